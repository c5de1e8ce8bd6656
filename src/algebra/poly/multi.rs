//! Polynomials in up to three variables, whose exponents may be negative.

use std::collections::BTreeMap;

use crate::algebra::{Dense, Field, Residue};

pub const MAX_VARIABLES: usize = 3;

/// The exponent of each variable.
pub type Powers = [i64; MAX_VARIABLES];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multi {
    field: Field,
    /// No coefficient is 0.
    terms: BTreeMap<Powers, Residue>,
}

pub fn added(a: Powers, b: Powers) -> Powers {
    std::array::from_fn(|i| a[i] + b[i])
}

impl Multi {
    /// Terms with the same powers are added.
    pub fn new(field: &Field, terms: impl IntoIterator<Item = (Powers, Residue)>) -> Self {
        let mut sums = BTreeMap::<Powers, Residue>::new();
        for (powers, c) in terms {
            let sum = sums.entry(powers).or_default();
            *sum = field.add(sum, &c);
        }
        sums.retain(|_, c| !c.is_zero());
        Self { field: field.clone(), terms: sums }
    }

    pub fn constant(field: &Field, c: Residue) -> Self {
        Self::new(field, [(Powers::default(), c)])
    }

    pub fn one(field: &Field) -> Self {
        Self::constant(field, Residue::one())
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Powers, &Residue)> + Clone {
        self.terms.iter().map(|(powers, c)| (*powers, c))
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether it is one term, and so has no zero whose coordinates are units.
    pub fn is_unit(&self) -> bool {
        self.terms.len() == 1
    }

    /// The highest sum of the exponents of a term.
    pub fn degree(&self) -> i64 {
        self.terms.keys().map(|powers| powers.iter().sum()).max().unwrap_or(0)
    }

    /// Changes each term.
    pub fn map(&self, change: impl Fn(Powers, &Residue) -> (Powers, Residue)) -> Self {
        Self::new(&self.field, self.terms().map(|(powers, c)| change(powers, c)))
    }

    /// Times one term.
    pub fn scaled(&self, by: Powers, factor: &Residue) -> Self {
        self.map(|powers, c| (added(powers, by), self.field.mul(c, factor)))
    }

    /// The multiple by one term that is a monic polynomial, and that no variable divides.
    pub fn normalized(&self) -> Self {
        let lowest = std::array::from_fn(|i| -self.terms.keys().map(|powers| powers[i]).min().unwrap_or(0));
        self.scaled(lowest, &self.field.inv(self.terms.values().last().unwrap_or(&Residue::one())))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::new(&self.field, self.terms().chain(other.terms()).map(|(powers, c)| (powers, c.clone())))
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.map(|powers, c| (powers, self.field.neg(c))))
    }

    pub fn times(&self, other: &Self) -> Self {
        let products = |(a, c)| other.terms().map(move |(b, d)| (added(a, b), self.field.mul(c, d)));
        Self::new(&self.field, self.terms().flat_map(products))
    }

    /// `None` unless the divisor goes into it. Neither has a negative exponent, and the divisor is not 0.
    pub fn quotient(&self, divisor: &Self) -> Option<Self> {
        let field = &self.field;
        let (leading, c) = divisor.terms.last_key_value()?;
        let scale = field.inv(c);
        let mut rest = self.terms.clone();
        let mut quotient = Vec::new();
        while let Some((powers, c)) = rest.last_key_value() {
            let powers = added(*powers, leading.map(|power| -power));
            if powers.iter().any(|&power| power < 0) {
                return None;
            }
            let factor = field.mul(c, &scale);
            for (other, c) in divisor.terms() {
                let place = added(powers, other);
                let difference = field.sub(&rest.remove(&place).unwrap_or_default(), &field.mul(&factor, c));
                rest.extend((!difference.is_zero()).then_some((place, difference)));
            }
            quotient.push((powers, factor));
        }
        Some(Self::new(field, quotient))
    }

    /// Only a unit may have a negative power.
    pub fn at(&self, point: &[Residue]) -> Residue {
        let field = &self.field;
        let power = |x: &Residue, power: i64| match power {
            0.. => field.pow(x, &power.unsigned_abs().into()),
            _ => field.inv(&field.pow(x, &power.unsigned_abs().into())),
        };
        let term = |(powers, c): (Powers, &Residue)| {
            point.iter().zip(powers).fold(c.clone(), |product, (x, e)| field.mul(&product, &power(x, e)))
        };
        field.sum(self.terms().map(term))
    }

    /// The coefficient of each power of variable `outer`, as a polynomial in variable `inner`. Any third
    /// variable is set to 1. No exponent is negative.
    pub fn nested(&self, inner: usize, outer: usize) -> Vec<Dense> {
        let mut rows: Vec<Vec<Residue>> = Vec::new();
        for (powers, c) in self.terms() {
            let [i, j] = [inner, outer].map(|variable| powers[variable] as usize);
            rows.resize(rows.len().max(j + 1), Vec::new());
            let row = &mut rows[j];
            row.resize(row.len().max(i + 1), Residue::zero());
            row[i] = self.field.add(&row[i], c);
        }
        rows.into_iter().map(|row| Dense::new(&self.field, row)).collect()
    }
}
