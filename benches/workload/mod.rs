//! Sequences for timing the kernels alone.

use permpoly_kernels::{Segment, Sequence, Shape, Term, WordField};

/// A projective sequence of `terms` terms whose q + 1 keys all differ.
///
/// The terms share their ratio, so their sum is geometric. The kernels do not know that, and do
/// the same work as for any other terms.
pub fn distinct_keys(p: u64, n: usize, terms: u64) -> Sequence {
    let field = WordField::new(p, n).expect("q is below 2^62");
    let q = field.order();
    let primes: Vec<u64> = num_prime::nt_funcs::factorize64(q + 1).into_keys().collect();
    let shapes =
        (1..).map(|i: u64| Shape::Projective { trace: 1, norm: i.wrapping_mul(0x9e37_79b9_7f4a_7c15) % q });
    // Theta has order q + 1 modulo F_q* only if its polynomial is irreducible.
    let generates = |sequence: &Sequence| {
        let is_scalar = |exponent| sequence.pow([0, 1], exponent)[1] == 0;
        is_scalar(q + 1) && primes.iter().all(|prime| !is_scalar((q + 1) / prime))
    };
    let terms = (0..terms).map(|j| Term { first: [u64::from(j == 0), q / (j + 2)], ratio: [0, 1] }).collect();
    let segments = vec![Segment { terms, len: q + 1 }];
    let mut sequences =
        shapes.map(|shape| Sequence { field: field.clone(), shape, segments: segments.clone() });
    sequences.find(generates).expect("the search is endless")
}
