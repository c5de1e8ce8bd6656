//! Seeded inputs, and the definition of a permutation as the oracle.

use std::collections::HashSet;

use permpoly::{BigUint, Element, Field, Polynomial, Verdict};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.0.next_u64() % bound
    }

    pub fn element(&mut self, field: &Field) -> Element {
        field.element(&(0..field.degree()).map(|_| self.0.next_u64().into()).collect::<Vec<_>>())
    }

    /// `terms` terms whose exponents are congruent modulo `step`.
    pub fn polynomial(&mut self, field: &Field, terms: u64, step: u64) -> Polynomial {
        let r = 1 + self.below(step);
        let terms: Vec<_> = (0..terms)
            .map(|_| (BigUint::from(self.below(1 << 40)) * step + r, self.element(field)))
            .collect();
        Polynomial::from_terms(field, terms).unwrap()
    }
}

/// `PERMPOLY_TEST_SCALE=20` makes the property tests twenty times as long.
pub fn rounds(usual: u64) -> u64 {
    usual * std::env::var("PERMPOLY_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

pub fn word(n: &BigUint) -> u64 {
    n.try_into().unwrap()
}

/// The element whose coefficients are the base-p digits of `code`.
pub fn decode(field: &Field, code: u64) -> Element {
    let p = word(field.characteristic());
    field.element(&(0..field.degree() as u32).map(|i| (code / p.pow(i) % p).into()).collect::<Vec<_>>())
}

pub fn permutes(polynomial: &Polynomial) -> bool {
    let field = polynomial.field();
    let mut seen = HashSet::new();
    (0..word(field.order()))
        .all(|code| seen.insert(polynomial.evaluate(&decode(field, code)).unwrap().coefficients()))
}

/// The answer, once any witness has been checked.
pub fn answer<F: std::fmt::Debug>(verdict: &Verdict<F>) -> bool {
    let map = verdict.map();
    let answer = verdict.is_permutation().unwrap_or_else(|| panic!("{verdict:?}"));
    match verdict.witness() {
        Some(witness) => {
            assert!(!answer && witness.x() != witness.y());
            assert_eq!(
                [witness.x(), witness.y()].map(|x| map.evaluate(x).unwrap()),
                [(); 2].map(|()| witness.value().clone())
            );
        }
        None => assert!(answer || verdict.method().ends_with("fingerprint")),
    }
    answer
}
