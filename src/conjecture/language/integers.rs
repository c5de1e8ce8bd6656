//! What is said of integer parameters: their values as fractions, and the moduli that those are read by.

use num_integer::Integer;

use super::{bits_of, enclosed, signed_sum};
use crate::conjecture::{Parameters, Size};

/// The most values of a free integer that are tried in one field.
const MAX_FREE: u64 = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modulus {
    Constant(u8),
    /// A multiple of n.
    Degree(u8),
    /// q^k - 1.
    Units(u32),
    /// 1 + q + ... + q^(k-1).
    Lines(u32),
}

impl Modulus {
    /// Those that depend on the field, about from the smallest up.
    pub fn all(parameters: &Parameters) -> Vec<Self> {
        let k = parameters.sizes[0].extension() as u32;
        let degrees = [1, k as u8, 2 * k as u8]
            .map(Self::Degree)
            .into_iter()
            .filter(|_| parameters.sizes[0].n.is_some());
        let mut all = Vec::new();
        for modulus in degrees.chain([
            Self::Units(1),
            Self::Lines(2),
            Self::Lines(k.max(2)),
            Self::Units(k),
            Self::Units(2 * k),
        ]) {
            if !all.contains(&modulus) {
                all.push(modulus);
            }
        }
        all
    }

    pub fn value(self, size: &Size) -> i128 {
        let q = i128::from(size.q);
        match self {
            Self::Constant(value) => value.into(),
            Self::Degree(times) => i128::from(times) * i128::from(size.n.unwrap_or(1).max(1)),
            Self::Units(k) => q.pow(k) - 1,
            Self::Lines(k) => (q.pow(k) - 1) / (q - 1),
        }
    }

    pub fn text(self) -> String {
        let power = |k: u32| ["", "q"].get(k as usize).map_or_else(|| format!("q^{k}"), ToString::to_string);
        match self {
            Self::Constant(value) => value.to_string(),
            Self::Degree(times) => signed_sum([(times.into(), "n".into())], false),
            Self::Units(k) => power(k) + "-1",
            Self::Lines(k) => signed_sum((0..k).rev().map(|i| (1, power(i))), false),
        }
    }
}

/// Integer parameters with their factors, and a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    pub terms: Vec<(i8, usize)>,
    pub constant: i8,
}

impl Linear {
    pub fn at(&self, point: &[u64]) -> i128 {
        let terms =
            self.terms.iter().map(|&(c, parameter)| i128::from(c) * i128::from(point[parameter] as i64));
        terms.sum::<i128>() + i128::from(self.constant)
    }

    pub fn bits(&self) -> f64 {
        let factors = self.terms.iter().map(|term| term.0).chain([self.constant]).filter(|&c| c != 0);
        factors.map(|c| 1.0 + bits_of(c.unsigned_abs().into())).sum()
    }

    pub fn text(&self, parameters: &Parameters) -> String {
        let terms = self.terms.iter().map(|&(c, parameter)| (c.into(), parameters.names[parameter].clone()));
        signed_sum(terms.chain([(self.constant.into(), String::new())]), true)
    }
}

/// The P in an [`Exponent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Power {
    Absent,
    /// p^(n/2), with n rounded up to an even number.
    Half,
    /// p^k for any k.
    Any,
    /// Any integer k, and no power at all.
    Free,
}

impl Power {
    /// Whether it has many values in one field.
    pub fn has_k(self) -> bool {
        matches!(self, Self::Any | Self::Free)
    }

    /// Its values in one field, each with its k.
    pub fn values(self, size: &Size) -> Vec<(u32, i128)> {
        let exponents = match (self, size.n) {
            (Self::Absent, _) => 0..1,
            (Self::Free, _) => return (1..=size.q.min(MAX_FREE) as u32).map(|k| (k, k.into())).collect(),
            (Self::Half, Some(n)) if n <= 62 && size.p.checked_pow(n as u32) == Some(size.q) => {
                (n as u32).div_ceil(2)..(n as u32).div_ceil(2) + 1
            }
            (Self::Half, _) => 0..0,
            (Self::Any, _) => 1..size.order.ilog(size.p),
        };
        exponents.map(|k| (k, i128::from(size.p).pow(k))).collect()
    }

    /// `k` is the name of its exponent.
    pub fn text(self, parameters: &Parameters, k: &str) -> String {
        let p = parameters.characteristic().map_or("p".into(), |p| p.to_string());
        match self {
            Self::Absent => String::new(),
            Self::Half if parameters.sizes.iter().all(|size| size.n.is_some_and(|n| n % 2 == 1)) => {
                format!("{p}^((n+1)/2)")
            }
            Self::Half => format!("{p}^ceil(n/2)"),
            Self::Any => format!("{p}^{k}"),
            Self::Free => k.into(),
        }
    }
}

/// (u P + v) / (u' P + v') modulo the period of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exponent {
    pub above: [i8; 2],
    pub below: [i8; 2],
}

impl Exponent {
    /// `None` if the denominator has no inverse. Without a period it must be 1.
    pub fn value(self, power: i128, period: Option<i128>) -> Option<i128> {
        let [above, below] = [self.above, self.below].map(|[u, v]| i128::from(u) * power + i128::from(v));
        let Some(period) = period else { return (below == 1).then_some(above) };
        let found = below.rem_euclid(period).extended_gcd(&period);
        (found.gcd == 1)
            .then(|| above.rem_euclid(period).checked_mul(found.x.rem_euclid(period)))?
            .map(|product| product % period)
    }

    pub fn bits(self) -> f64 {
        let parts = [self.above, self.below].into_iter().flatten().filter(|&c| c != 0);
        parts.map(|c| bits_of(c.unsigned_abs().into())).sum()
    }

    /// The numerator and the denominator, given the text of P.
    pub fn sides(self, power: &str) -> [String; 2] {
        [self.above, self.below]
            .map(|[u, v]| signed_sum([(u.into(), power.into()), (v.into(), String::new())], false))
    }

    /// As a fraction, for people.
    pub fn text(self, power: &str) -> String {
        let [above, below] = self.sides(power);
        let above = if self.above.contains(&0) || below == "1" { above } else { enclosed(&above) };
        if below == "1" { above } else { format!("{above}/{}", enclosed(&below)) }
    }

    /// As an integer, for a command.
    pub fn integer_text(self, power: &str, period: Option<Modulus>) -> String {
        let [above, below] = self.sides(power);
        match period.filter(|_| below != "1") {
            Some(period) if above == "1" => format!("inv({below},{})", period.text()),
            Some(period) => format!("{}*inv({below},{})", enclosed(&above), period.text()),
            None => above,
        }
    }
}
