use std::sync::Arc;

use permpoly_kernels::{Reader, Sequence, select};

use super::{Embedding, Induced, KeySource, Keying, Multiples, Scan, Split, TermEvaluator, terms};
use crate::construct::Generator;
use crate::shape::Form;
use crate::{Checker, Field, Map, Method, Polynomial};

fn on_the_line(form: &Form, points: u64) -> (Multiples, Arc<Embedding>, Sequence) {
    let multiples = Multiples::new(form.field, &form.homogeneity, points);
    let embedding = Arc::new(Embedding::new(form.field, true).unwrap());
    let sequence = terms::sequence(form, &embedding, &multiples, Split::Worthwhile);
    (multiples, embedding, sequence)
}

#[test]
fn a_constructed_polynomial_pays_only_for_the_terms_of_each_coset() {
    let field = Field::quadratic("2^20").unwrap();
    let output = Generator::new(&field, 1u32.into(), 17)
        .unwrap()
        .random_bounded(2, Some(1))
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let form = Form::of(output.polynomial());
    let segments = on_the_line(&form, (1 << 20) + 1).2.segments;
    assert_eq!((form.terms.len(), segments.len()), (17 * 17 * 3, 17));
    assert!(segments.iter().all(|segment| segment.terms.len() == 3));
    assert_eq!(
        Checker::new().method(Method::Scan).check(output.polynomial()).unwrap().is_permutation(),
        Some(true)
    );
}

#[test]
fn the_audit_catches_a_kernel_that_is_wrong() {
    let polynomial = Polynomial::parse(&Field::quadratic("2^14").unwrap(), "X + X^q + X^(2q-1)").unwrap();
    let (multiples, embedding, mut sequence) = on_the_line(&Form::of(&polynomial), (1 << 14) + 1);
    let map = Map::from(polynomial);
    for is_right in [true, false] {
        let evaluator =
            TermEvaluator::new(sequence.clone(), select(&embedding.words, None, None).unwrap(), || 0);
        let scan = Scan::new(Induced::new(&map, &multiples), Keying::Slope(embedding.clone()), evaluator);
        scan.reader().read(0..1000, &mut |_, _| {}).unwrap();
        assert_eq!(scan.audit().is_ok(), is_right);
        sequence.segments[0].terms[0].first[1] ^= 0x55;
    }
}
