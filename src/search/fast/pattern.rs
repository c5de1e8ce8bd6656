//! What the exponents of a sum of terms say about it, whatever the coefficients are.

use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::algebra::Field;
use crate::algebra::words::mul_mod;
use crate::cost;

/// The sizes of a field below 2^62.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub p: u64,
    pub degree: usize,
    pub units: u64,
    /// q - 1 in F_{q^2}, and otherwise 1.
    pub s: u64,
}

impl Sizes {
    pub fn of(field: &Field) -> Option<Self> {
        let units = field.units().to_u64().filter(|&units| units < (1 << 62) - 1)?;
        let s = field.half().map_or(Some(1), |q| q.to_u64().map(|q| q - 1))?;
        Some(Self { p: field.characteristic().to_u64()?, degree: field.degree(), units, s })
    }

    /// The keys that logarithm tables would mark.
    pub fn keys(self, exponents: &[u64]) -> u64 {
        let is_projective = exponents.iter().all(|exponent| exponent % self.s == exponents[0] % self.s);
        if is_projective { self.units / self.s } else { self.units }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Some root of unity changes no value.
    Flawed,
    /// L(X^r) for a unit r, where term i of L has the exponent p^k for the i-th of these k.
    Linearized(Vec<usize>),
    /// It permutes if its values to this power differ at the first `keys` powers of a primitive element.
    Cosets { power: u64, keys: u64 },
}

impl Pattern {
    /// The exponents are positive.
    pub fn of(sizes: Sizes, exponents: &[u64]) -> Self {
        let units = sizes.units;
        let Some(&r) = exponents.first() else { return Self::Flawed };
        let s = exponents.iter().fold(units, |s, exponent| s.gcd(&exponent.abs_diff(r)));
        let conjugates = std::iter::successors(Some(r % units), |&e| Some(mul_mod(e, sizes.p, units)));
        let index =
            |exponent: &u64| conjugates.clone().take(sizes.degree).position(|e| e == exponent % units);
        match exponents.iter().map(index).collect() {
            Some(indices) if r.gcd(&units) == 1 => return Self::Linearized(indices),
            Some(_) => return Self::Flawed,
            None if r.gcd(&s) > 1 => return Self::Flawed,
            None => {}
        }
        let cost = |&power: &u64| cost::trial(units / power, exponents.len(), power, power == sizes.s);
        let powers = [s, sizes.s, 1].into_iter().filter(|&power| s.is_multiple_of(power));
        let power = powers.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(s);
        Self::Cosets { power, keys: units / power }
    }
}
