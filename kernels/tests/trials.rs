//! Trials and ranks, against the definitions one element at a time.

use std::collections::HashSet;
use std::ops::ControlFlow;

use permpoly_kernels::{Progression, Trials, WordField, candidates};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[test]
fn trials_give_the_powers_of_sums_across_blocks() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (p, n) in
        [(2, 2), (2, 9), (2, 32), (2, 60), (3, 2), (3, 14), (5, 4), (139, 2), (1021, 1), ((1 << 44) - 17, 1)]
    {
        let field = WordField::new(p, n).unwrap();
        let quotient = p.pow(n as u32 / 2).max(2) - 1;
        for selection in candidates(&field) {
            let lanes = selection.arithmetic.lanes() as u64;
            let mut trials = Trials::new(&field, &*selection.arithmetic);
            for (terms, power, count) in
                [(3, 1, 1), (1, quotient, lanes), (4, quotient, 17 * lanes + 1), (2, 5, 2 * lanes - 1)]
            {
                let mut unit = || 1 + rng.next_u64() % (field.order() - 1);
                let terms: Vec<_> =
                    (0..terms).map(|_| Progression { first: unit(), ratio: unit() }).collect();
                let mut keys = Vec::new();
                let flow = trials.read(&terms, power, count, &mut |run| {
                    keys.extend_from_slice(run);
                    ControlFlow::Continue(())
                });
                assert!(flow.is_continue() && keys.len() as u64 == count);
                for i in (0..count).step_by(lanes as usize / 3 + 1).chain([count - 1]) {
                    let values = terms.iter().map(|term| field.mul(term.first, field.pow(term.ratio, i)));
                    let sum = values.fold(0, |sum, value| field.add(sum, value));
                    assert_eq!(
                        keys[i as usize],
                        field.pow(sum, power),
                        "{p}^{n}, {:?}, position {i}",
                        selection.kernel
                    );
                }
            }
        }
    }
}

#[test]
fn independent_elements_span_the_most() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (p, n) in [(2, 1), (2, 6), (3, 4), (7, 2), (11, 1)] {
        let field = WordField::new(p, n).unwrap();
        for count in (0..200).map(|round| n - 1 + round % 3) {
            let codes: Vec<u64> = (0..count).map(|_| rng.next_u64() % field.order()).collect();
            let mut span = HashSet::from([0]);
            for &code in &codes {
                let multiples: Vec<u64> = (0..p).map(|factor| field.mul(code, factor)).collect();
                span = span
                    .iter()
                    .flat_map(|&old| multiples.iter().map(move |&new| (old, new)))
                    .map(|(a, b)| field.add(a, b))
                    .collect();
            }
            let is_full = span.len() as u64 == p.pow(count as u32);
            assert_eq!(field.are_independent(codes.iter().copied()), is_full, "{p}^{n}: {codes:?}");
        }
    }
}
