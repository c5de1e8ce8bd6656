//! The test for exceptionality, without factoring in two variables.
//!
//! For a separable A/B of degree d + 1, the curve is F = (A(X)B(Y) - A(Y)B(X)) / (X - Y). Its branches
//! over x0 are the roots of F(x0, Z). The *constants* are the functions on those branches that agree
//! on the branches of each absolute factor. docs/mathematics.md has the proofs.

use num_bigint::BigUint;

use crate::algebra::{Coefficients, Dense, Echelon, Fraction, Quotient, Residue, Series};
use crate::error::Result;

/// Base points tried. At most 2d^2 are bad, so only a small field runs out.
const BASE_POINTS: usize = 64;

pub struct Constants {
    pub base: Residue,
    /// F_Q\[Z\] / F(x0, Z).
    ring: Quotient,
    pub basis: Vec<Dense>,
}

/// The coefficients of F in Y.
pub fn curve<K: Coefficients>(map: &Fraction<K>) -> Vec<Dense<K>> {
    let (a, b) = (map.above(), map.below());
    let mut coefficients = vec![Dense::zero(map.field()); map.degree() + 1];
    for j in (1..=map.degree()).rev() {
        let cross = &b.scaled(&a.coefficient(j)) - &a.scaled(&b.coefficient(j));
        coefficients[j - 1] = &coefficients[j].raised(1) + &cross;
    }
    coefficients.truncate(map.degree());
    coefficients
}

/// F(x0, Z).
pub fn fibre(curve: &[Dense], base: &Residue) -> Dense {
    Dense::new(curve[0].field(), curve.iter().map(|c| c.at(base)).collect())
}

/// Vectors whose rank is at most d less the number of absolute factors. Each is a coefficient of t^i, for an i below
/// `precision`, in F / (Y - y). `None` unless F(x0, Z) is squarefree of degree d, which is not 0.
pub fn conditions(
    curve: &[Dense],
    base: &Residue,
    is_polynomial: bool,
    precision: usize,
) -> Result<Option<Vec<Dense>>> {
    let fibre = fibre(curve, base);
    if fibre.coefficients().len() < curve.len() {
        return Ok(None);
    }
    let ring = Quotient::new(&fibre);
    let Some(slope) = ring.inverse(&fibre.derivative()) else { return Ok(None) };
    let curve = curve.iter().map(|c| c.translated(base)).collect();
    Branches { curve, ring: &ring, slope, is_polynomial }.conditions(precision).map(Some)
}

impl Constants {
    /// For a separable map that is not constant. `None` if each point that was tried is ramified.
    pub fn of(map: &Fraction, mut point: impl FnMut() -> Residue) -> Result<Option<Self>> {
        let curve = curve(map);
        for _ in 0..BASE_POINTS {
            let base = point();
            let fibre = fibre(&curve, &base);
            if fibre.coefficients().len() < curve.len() {
                continue;
            }
            let ring = Quotient::new(&fibre);
            if ring.degree() == 0 {
                return Ok(Some(Self { base, ring, basis: Vec::new() }));
            }
            let Some(slope) = ring.inverse(&fibre.derivative()) else { continue };
            let curve = curve.iter().map(|c| c.translated(&base)).collect();
            let is_polynomial = map.below().degree() == 0;
            let basis = Branches { curve, ring: &ring, slope, is_polynomial }.constants()?;
            return Ok(Some(Self { base, ring, basis }));
        }
        Ok(None)
    }

    /// The number of branches on the absolute factor through (x0, y).
    pub fn branches_with(&self, y: &Residue) -> usize {
        let field = self.ring.field();
        let differences = self.basis.iter().map(|c| c.clone().plus_constant(&field.neg(&c.at(y))));
        differences.fold(self.ring.modulus().clone(), |common, difference| common.gcd(&difference)).degree()
    }

    /// Whether each absolute factor has exactly two branches. Then 1 and Z span the functions over the constants.
    pub fn are_pairs(&self) -> bool {
        let mut span = Echelon::new(self.ring.degree());
        let multiples = self.basis.iter().flat_map(|c| [c.clone(), self.ring.reduce(c.raised(1))]);
        2 * self.basis.len() == self.ring.degree()
            && multiples.into_iter().all(|row| span.insert(row).is_ok())
    }

    /// c -> c^size, where the curve and x0 lie over the field of that size.
    fn frobenius(&self, size: &BigUint) -> impl Fn(&Dense) -> Dense {
        self.ring.substitution(&self.ring.pow(&Dense::x(self.ring.field()), size))
    }

    /// Whether no absolute factor is defined over the field of `size` elements.
    pub fn is_exceptional(&self, size: &BigUint) -> bool {
        let frobenius = self.frobenius(size);
        let fixed =
            self.basis.iter().fold(self.ring.modulus().clone(), |fixed, c| fixed.gcd(&(&frobenius(c) - c)));
        fixed.degree() == 0
    }

    /// The lengths of the cycles in which that field's Frobenius moves the absolute factors, each once.
    pub fn cycle_lengths(&self, size: &BigUint) -> Vec<usize> {
        let frobenius = self.frobenius(size);
        let mut rest = self.ring.modulus().clone();
        let mut images = self.basis.clone();
        let mut lengths = Vec::new();
        for length in 1..=self.basis.len() {
            images = images.iter().map(&frobenius).collect();
            let moves = images.iter().zip(&self.basis).map(|(image, c)| image - c);
            let fixed = moves.fold(rest.clone(), |fixed, change| fixed.gcd(&change));
            if fixed.degree() > 0 {
                lengths.push(length);
                rest = rest.quotient(&fixed);
            }
        }
        lengths
    }
}

/// The curve near x0.
struct Branches<'a> {
    /// The coefficients of F(x0 + t, Y) in Y.
    curve: Vec<Dense>,
    ring: &'a Quotient,
    /// 1 / F_Y(x0, Z).
    slope: Dense,
    is_polynomial: bool,
}

impl<'a> Branches<'a> {
    /// Too little precision leaves false constants. At the first precision here, a space that is
    /// closed under products has none, by Bezout's theorem. At the last, no space has any.
    fn constants(&self) -> Result<Vec<Dense>> {
        let d = self.ring.degree();
        let mut precision = if self.is_polynomial { 2 * d - 1 } else { 4 * d - 1 };
        loop {
            let candidates = self.candidates(precision)?;
            if self.is_closed(&candidates) {
                return Ok(candidates.rows().cloned().collect());
            }
            ensure!(precision <= 2 * d * d, internal!("the constants of a curve form no ring"));
            precision = (2 * precision).min(2 * d * d + 1);
        }
    }

    fn is_closed(&self, space: &Echelon) -> bool {
        let spans = |a: &Dense, b: &Dense| space.reduce(self.ring.mul(a, b)).is_zero();
        space.rows().enumerate().all(|(i, a)| space.rows().skip(i).all(|b| spans(a, b)))
    }

    /// The coefficients of the high powers of t in F / (Y - y), to this precision.
    fn conditions(&self, precision: usize) -> Result<Vec<Dense>> {
        let d = self.ring.degree();
        let mut conditions = Vec::new();
        let remainder = self.divide(&self.root(precision), |j, coefficient| {
            let allowed = if self.is_polynomial { d - 1 - j } else { d };
            conditions.extend(coefficient.coefficients().iter().skip(allowed + 1).cloned());
        });
        ensure!(remainder.is_zero(), internal!("a branch of a curve does not lie on it"));
        Ok(conditions)
    }

    /// The c for which the trace of c F / (Y - y) has no high power of t, to this precision.
    fn candidates(&self, precision: usize) -> Result<Echelon> {
        let field = self.ring.field();
        let d = self.ring.degree();
        let mut conditions = Echelon::new(d);
        self.conditions(precision)?.into_iter().for_each(|row| conditions.insert_reduced(row));
        // A vector of the kernel lists the traces of c, cZ, cZ^2, ..., and Euler's formula gives c.
        let modulus = self.ring.modulus().coefficients();
        let mut candidates = Echelon::new(d);
        for traces in conditions.kernel(field) {
            let numerator = (1..=d).map(|i| field.dot(modulus[i..].iter().zip(&traces))).collect();
            candidates.insert_reduced(self.ring.mul(&Dense::new(field, numerator), &self.slope));
        }
        Ok(candidates)
    }

    /// Divides F by Y - y. It shows the coefficients of the quotient, from the top, and gives F(y).
    fn divide(&self, y: &Series<'a>, mut show: impl FnMut(usize, &Series<'a>)) -> Series<'a> {
        let d = self.ring.degree();
        let mut sum = Series::zero(self.ring, y.precision()).plus_scalars(&self.curve[d]);
        for j in (0..d).rev() {
            show(j, &sum);
            sum = sum.times(y).plus_scalars(&self.curve[j]);
        }
        sum
    }

    /// The y with y(0) = Z and F(x0 + t, y) = 0, by Newton's iteration.
    fn root(&self, precision: usize) -> Series<'a> {
        let halves = std::iter::successors(Some(precision), |known| Some(known.div_ceil(2)));
        let steps: Vec<usize> = halves.take_while(|&step| step > 1).collect();
        let one = Dense::one(self.ring.field());
        let mut y = Series::constant(self.ring, Dense::x(self.ring.field()));
        let mut inverse = Series::constant(self.ring, self.slope.clone());
        for next in steps.into_iter().rev() {
            let known = y.precision();
            let mut derivative = Series::zero(self.ring, known);
            y = y.resized(next);
            let value = self.divide(&y, |_, coefficient| derivative = derivative.times(&y).plus(coefficient));
            inverse = inverse.resized(known);
            let error = derivative.times(&inverse).plus_scalars(&-&one);
            inverse = inverse.minus(&inverse.times(&error));
            y = y.minus(&value.times(&inverse));
        }
        y
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Field;

    #[test]
    fn a_base_point_with_a_branch_at_infinity_is_passed_over() {
        // X / (X^3 + 2) is 0 at both 0 and infinity.
        let field = Field::with_order("101").unwrap();
        let x = Dense::x(&field);
        let map = Fraction::new(x.clone(), x.pow(3).plus_constant(&field.integer(&2u32.into())));
        let mut points = [0u32, 5].into_iter().map(|c| field.integer(&c.into()));
        let constants = Constants::of(&map, || points.next().unwrap()).unwrap().unwrap();
        assert_eq!(constants.base, field.integer(&5u32.into()));
    }

    #[test]
    fn too_little_precision_leaves_false_constants_and_they_form_no_ring() {
        // The curve of this quintic is absolutely irreducible, so its only constant is 1.
        let field = Field::with_order("101").unwrap();
        let map = Dense::new(&field, [0u32, 3, 7, 1, 0, 1].map(|c| field.integer(&c.into())).to_vec()).into();
        let base = field.integer(&5u32.into());
        let curve: Vec<Dense> = curve(&map).iter().map(|c| c.translated(&base)).collect();
        let ring = Quotient::new(&Dense::new(&field, curve.iter().map(|c| c.coefficient(0)).collect()));
        let slope = ring.inverse(&ring.modulus().derivative()).unwrap();
        let branches = Branches { curve, ring: &ring, slope, is_polynomial: true };
        let rough = branches.candidates(3).unwrap();
        assert!(rough.rows().count() > 1 && !branches.is_closed(&rough));
        assert_eq!(branches.constants().unwrap(), [Dense::one(&field)]);
    }
}
