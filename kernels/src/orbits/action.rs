//! A cyclic group that acts on positions by multiplication.

use std::iter::successors;

use num_integer::Integer;

/// The powers of one multiplier, modulo the number of positions.
#[derive(Clone, Debug)]
pub struct Action {
    modulus: u64,
    /// From 1 on, each once.
    powers: Vec<u64>,
}

impl Action {
    /// `multiplier` is a unit of small order.
    pub fn new(modulus: u64, multiplier: u64) -> Self {
        let next = |&power: &u64| Some(product(power, multiplier, modulus)).filter(|&next| next > 1);
        Self { modulus, powers: successors(Some(1), next).collect() }
    }

    /// The number of positions.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The order of the group.
    pub fn order(&self) -> usize {
        self.powers.len()
    }

    /// The images of a position under the whole group, itself first.
    pub fn orbit(&self, position: u64) -> impl Iterator<Item = u64> {
        self.powers.iter().map(move |&power| product(power, position, self.modulus))
    }

    /// Whether it is the least position of an orbit.
    pub fn is_least(&self, position: u64) -> bool {
        self.orbit(position).all(|image| image >= position)
    }

    /// The number of orbits, by Burnside's lemma: a multiplier c fixes gcd(c - 1, modulus) positions.
    pub fn orbits(&self) -> u64 {
        let fixed: u128 = self.powers.iter().map(|power| u128::from((power - 1).gcd(&self.modulus))).sum();
        (fixed / self.order() as u128) as u64
    }

    /// Whether the group holds -1. A position then only has to be compared with distances from 0.
    pub(super) fn negates(&self) -> bool {
        self.powers.contains(&(self.modulus - 1))
    }

    /// Whether the group holds 2. Half of an even position is then in its orbit, so only 0 is even and least.
    pub(super) fn doubles(&self) -> bool {
        self.powers.contains(&2)
    }

    /// The multipliers as the integers nearest 0, from 1 outwards. If the group negates, only the positive ones.
    pub(super) fn multipliers(&self) -> Vec<i64> {
        let negates = self.negates();
        let centred = self.powers.iter().map(|&power| self.centred(power));
        let mut multipliers: Vec<i64> = centred.filter(|&c| c > 0 || !negates).collect();
        multipliers.sort_unstable_by_key(|c| c.abs());
        multipliers
    }

    /// The image of a position under one of the `multipliers`.
    pub(super) fn image(&self, multiplier: i64, position: u64) -> u64 {
        let residue =
            if multiplier < 0 { self.modulus - multiplier.unsigned_abs() } else { multiplier as u64 };
        product(residue, position, self.modulus)
    }

    pub(super) fn centred(&self, residue: u64) -> i64 {
        if residue > self.modulus / 2 { residue as i64 - self.modulus as i64 } else { residue as i64 }
    }
}

fn product(a: u64, b: u64, modulus: u64) -> u64 {
    a.checked_mul(b)
        .map_or_else(|| (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64, |short| short % modulus)
}
