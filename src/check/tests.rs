use std::sync::Arc;

use permpoly_kernels::{Reader, select};

use super::embedding::Embedding;
use super::form::Form;
use super::plan::Plan;
use crate::construct::Generator;
use crate::{Checker, Field, Method, Polynomial};

fn plan<'a>(form: &'a Form<'a>, points: u64) -> Plan<'a> {
    let embedding = Arc::new(Embedding::new(form.field, true).unwrap());
    let selection = select(&embedding.words, None, None).unwrap();
    Plan::new(form, embedding, selection, points)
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
    let segments = plan(&form, (1 << 20) + 1).sequence.segments;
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
    let form = Form::of(&polynomial);
    let mut plan = plan(&form, (1 << 14) + 1);
    for is_right in [true, false] {
        plan.reader().read(0..1000, &mut |_, _| {}).unwrap();
        assert_eq!(plan.audit().is_ok(), is_right);
        plan.sequence.segments[0].terms[0].first[1] ^= 0x55;
    }
}
