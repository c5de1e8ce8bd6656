//! The test for exceptionality, without factoring in two variables.
//!
//! For a separable A/B of degree d + 1, the curve is F = (A(X)B(Y) - A(Y)B(X)) / (X - Y). Its branches
//! over x0 are the roots of F(x0, Z). The *constants* are the functions on those branches that agree
//! on the branches of each absolute factor. docs/mathematics.md has the proofs.

use num_bigint::BigUint;

use crate::algebra::Residue;
use crate::dense::{Dense, Echelon, Fraction, Quotient, Series};
use crate::error::Error;
use crate::run::monitor::{Halt, Monitor};

/// Base points tried. At most 2d^2 are bad, so only a small field runs out.
const BASE_POINTS: usize = 64;

pub struct Constants {
    pub base: Residue,
    /// F_Q\[Z\] / F(x0, Z).
    ring: Quotient,
    pub basis: Vec<Dense>,
}

/// The coefficients of F in Y.
fn curve(map: &Fraction) -> Vec<Dense> {
    let (a, b) = (map.above(), map.below());
    let mut coefficients = vec![Dense::zero(map.field()); map.degree() + 1];
    for j in (1..=map.degree()).rev() {
        let cross = &b.scaled(&a.coefficient(j)) - &a.scaled(&b.coefficient(j));
        coefficients[j - 1] = &coefficients[j].raised(1) + &cross;
    }
    coefficients.truncate(map.degree());
    coefficients
}

impl Constants {
    /// For a separable map that is not constant. `None` if each point that was tried is ramified.
    pub fn of(
        map: &Fraction,
        mut point: impl FnMut() -> Residue,
        monitor: &Monitor,
    ) -> Result<Option<Self>, Halt> {
        let curve = curve(map);
        for _ in 0..BASE_POINTS {
            monitor.poll()?;
            let base = point();
            let fibre = Dense::new(map.field(), curve.iter().map(|c| c.at(&base)).collect());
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
            let basis = Branches { curve, ring: &ring, slope, is_polynomial, monitor }.constants()?;
            return Ok(Some(Self { base, ring, basis }));
        }
        Ok(None)
    }

    /// c -> c^size, where the curve and x0 lie over the field of that size.
    fn frobenius(&self, size: &BigUint, monitor: &Monitor) -> Result<impl Fn(&Dense) -> Dense, Halt> {
        Ok(self.ring.substitution(&self.ring.pow(&Dense::x(self.ring.field()), size, &|| monitor.poll())?))
    }

    /// Whether no absolute factor is defined over the field of `size` elements.
    pub fn is_exceptional(&self, size: &BigUint, monitor: &Monitor) -> Result<bool, Halt> {
        let frobenius = self.frobenius(size, monitor)?;
        let fixed =
            self.basis.iter().fold(self.ring.modulus().clone(), |fixed, c| fixed.gcd(&(&frobenius(c) - c)));
        Ok(fixed.degree() == 0)
    }

    /// The lengths of the cycles in which that field's Frobenius moves the absolute factors, each once.
    pub fn cycle_lengths(&self, size: &BigUint, monitor: &Monitor) -> Result<Vec<usize>, Halt> {
        let frobenius = self.frobenius(size, monitor)?;
        let mut rest = self.ring.modulus().clone();
        let mut images = self.basis.clone();
        let mut lengths = Vec::new();
        for length in 1..=self.basis.len() {
            monitor.poll()?;
            images = images.iter().map(&frobenius).collect();
            let moves = images.iter().zip(&self.basis).map(|(image, c)| image - c);
            let fixed = moves.fold(rest.clone(), |fixed, change| fixed.gcd(&change));
            if fixed.degree() > 0 {
                lengths.push(length);
                rest = rest.quotient(&fixed);
            }
        }
        Ok(lengths)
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
    monitor: &'a Monitor<'a>,
}

impl<'a> Branches<'a> {
    /// Too little precision leaves false constants. At the first precision here, a space that is
    /// closed under products has none, by Bezout's theorem. At the last, no space has any.
    fn constants(&self) -> Result<Vec<Dense>, Halt> {
        let d = self.ring.degree();
        let mut precision = if self.is_polynomial { 2 * d - 1 } else { 4 * d - 1 };
        loop {
            let candidates = self.candidates(precision)?;
            if self.is_closed(&candidates)? {
                return Ok(candidates.rows().to_vec());
            }
            if precision > 2 * d * d {
                return Err(Error::internal("the constants of a curve form no ring").into());
            }
            precision = (2 * precision).min(2 * d * d + 1);
        }
    }

    fn is_closed(&self, space: &Echelon) -> Result<bool, Halt> {
        for (i, a) in space.rows().iter().enumerate() {
            self.monitor.poll()?;
            if !space.rows()[i..].iter().all(|b| space.spans(&self.ring.mul(a, b))) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The c for which the trace of c F / (Y - y) has no high power of t, to this precision.
    fn candidates(&self, precision: usize) -> Result<Echelon, Halt> {
        let field = self.ring.field();
        let d = self.ring.degree();
        let mut conditions = Echelon::new(field, d);
        let remainder = self.divide(&self.root(precision)?, |j, coefficient| {
            let allowed = if self.is_polynomial { d - 1 - j } else { d };
            coefficient.coefficients().iter().skip(allowed + 1).for_each(|term| conditions.insert(term));
        })?;
        if !remainder.is_zero() {
            return Err(Error::internal("a branch of a curve does not lie on it").into());
        }
        // A vector of the kernel lists the traces of c, cZ, cZ^2, ..., and Euler's formula gives c.
        let modulus = self.ring.modulus().coefficients();
        let mut candidates = Echelon::new(field, d);
        for traces in conditions.kernel() {
            let numerator = (1..=d).map(|i| field.dot(modulus[i..].iter().zip(&traces))).collect();
            candidates.insert(&self.ring.mul(&Dense::new(field, numerator), &self.slope));
        }
        Ok(candidates)
    }

    /// Divides F by Y - y. It shows the coefficients of the quotient, from the top, and gives F(y).
    fn divide(&self, y: &Series<'a>, mut show: impl FnMut(usize, &Series<'a>)) -> Result<Series<'a>, Halt> {
        let d = self.ring.degree();
        let mut sum = Series::zero(self.ring, y.precision()).plus_scalars(&self.curve[d]);
        for j in (0..d).rev() {
            self.monitor.poll()?;
            show(j, &sum);
            sum = sum.times(y).plus_scalars(&self.curve[j]);
        }
        Ok(sum)
    }

    /// The y with y(0) = Z and F(x0 + t, y) = 0, by Newton's iteration.
    fn root(&self, precision: usize) -> Result<Series<'a>, Halt> {
        let halves = std::iter::successors(Some(precision), |known| Some(known.div_ceil(2)));
        let steps: Vec<usize> = halves.take_while(|&step| step > 1).collect();
        let one = Dense::one(self.ring.field());
        let mut y = Series::constant(self.ring, Dense::x(self.ring.field()));
        let mut inverse = Series::constant(self.ring, self.slope.clone());
        for next in steps.into_iter().rev() {
            let known = y.precision();
            let mut derivative = Series::zero(self.ring, known);
            y = y.resized(next);
            let value =
                self.divide(&y, |_, coefficient| derivative = derivative.times(&y).plus(coefficient))?;
            inverse = inverse.resized(known);
            let error = derivative.times(&inverse).plus_scalars(&-&one);
            inverse = inverse.minus(&inverse.times(&error));
            y = y.minus(&value.times(&inverse));
        }
        Ok(y)
    }
}
