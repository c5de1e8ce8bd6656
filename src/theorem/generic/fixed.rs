//! Which roots of a polynomial over F_p(a) lie on the line, as a test on a.

use super::cleared;
use super::curve::height;
use crate::algebra::{Algebraic, Coefficients, Dense, Functions};
use crate::error::Result;
use crate::theorem::family::conjugate;
use crate::theorem::reduce::Line;
use crate::theorem::special::Specials;
use crate::theorem::statement::{Argument, Kind, Test};
use crate::theorem::{Function, Poly};

/// What the power q does to the points of the line and to the coefficient, as an involution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mirror {
    pub line: Line,
    /// Whether it takes a to 1/a. Otherwise a lies in the line's field.
    pub inverts_coefficient: bool,
}

impl Mirror {
    fn of_function(self, c: &Function) -> Function {
        if self.inverts_coefficient { conjugate(c) } else { c.clone() }
    }

    /// On its coefficients.
    pub fn of_polynomial(self, polynomial: &Poly) -> Poly {
        polynomial.mapped(polynomial.field(), |c| self.of_function(c))
    }

    /// On X and Y, in a square of coefficients.
    pub fn of_factor(self, coefficients: &[Poly]) -> Vec<Poly> {
        let side = coefficients.len().isqrt();
        let signed =
            |(place, c): (usize, &Poly)| if (place / side + place % side) % 2 == 1 { -c } else { c.clone() };
        match self.line {
            Line::Field(_) => coefficients.to_vec(),
            Line::Circle => coefficients.iter().rev().cloned().collect(),
            Line::Imaginary => coefficients.iter().enumerate().map(signed).collect(),
        }
    }

    /// On the root of a field.
    pub fn of_point(self, field: &Algebraic<Functions>) -> Poly {
        match self.line {
            Line::Field(_) => field.root(),
            Line::Circle => field.inv(&field.root()),
            Line::Imaginary => -&field.root(),
        }
    }

    /// The test that no root z of a separable, irreducible polynomial has z^q = `image`(z). `None` if one always has.
    pub fn no_fixed_root(
        self,
        minimal: &Poly,
        image: &Poly,
        specials: &mut Specials,
    ) -> Result<Option<Test>> {
        let field = Algebraic::new(minimal);
        let test = |kind: Kind, argument| Test { kind, argument, extension: self.line.extension() };
        if minimal.degree() == 1 {
            return Ok(None);
        }
        specials.add_meetings(minimal, &minimal.derivative());
        if self.inverts_coefficient {
            let invariant = self.invariant(&field, image, minimal.degree())?;
            let functions = minimal.field();
            let in_trace = invariant.coefficients().iter().map(in_trace).collect::<Result<_>>()?;
            let in_trace = Poly::new(functions, in_trace);
            let mut traces = Specials::default();
            traces.add_meetings(&in_trace, &in_trace.derivative());
            let kind = Kind::no_root(&in_trace, &mut traces);
            specials.extend(&traces.before(&Argument::Trace.function(functions)));
            // There a and 1/a meet.
            specials.add_roots(
                Function::from(Dense::x(&functions.0)).pow(2).plus(&functions.natural(1).negated()).above(),
            );
            return Ok(Some(test(kind, Argument::Trace)));
        }
        let kind = match minimal.degree() {
            _ if *image == field.root() => Kind::no_root(minimal, specials),
            // The roots are swapped, so each is fixed unless both lie in F_q.
            2 => Kind::quadratic(minimal, true, specials),
            degree => {
                let pairs = self.invariant(&field, image, degree / 2)?;
                specials.add_meetings(&pairs, &pairs.derivative());
                Kind::SplitPairs {
                    pairs: cleared(pairs.coefficients()),
                    roots: cleared(minimal.coefficients()),
                }
            }
        };
        Ok(Some(test(kind, Argument::Coefficient)))
    }

    /// The minimal polynomial, of this degree, of an element that the involution z -> `image` fixes.
    fn invariant(self, field: &Algebraic<Functions>, image: &Poly, degree: usize) -> Result<Poly> {
        let (z, a) = (field.root(), field.base().variable());
        let product = field.mul(&z, image);
        let sum = |c: &Function| &z.scaled(c) + &image.scaled(&self.of_function(c));
        let sums = [0, 1, -1, 2].map(|power| sum(&a.pow(power)));
        let candidates = sums.iter().flat_map(|sum| [sum.clone(), sum + &product]).chain([product.clone()]);
        let polynomials = candidates
            .map(|candidate| field.minimal(&candidate))
            .filter(|minimal| minimal.degree() == degree);
        let shortest = polynomials.min_by_key(|minimal| height(&cleared(minimal.coefficients())));
        shortest.ok_or_else(|| limit!("no generator was found for the constants that lie in F_q"))
    }
}

/// A function that 1/a does not change, as one of a + 1/a.
fn in_trace(c: &Function) -> Result<Function> {
    let field = c.field();
    let square = Dense::one(field).raised(2).plus_constant(&field.natural(1));
    let half = c.degree() / 2;
    let part = |palindrome: &Dense| {
        let mut rest = palindrome.clone();
        let mut coefficients = vec![field.natural(0); half + 1];
        for j in (0..=half).rev() {
            coefficients[j] = rest.coefficient(half + j);
            rest = &rest - &square.pow(j).raised(half - j).scaled(&coefficients[j]);
        }
        ensure!(rest.is_zero(), internal!("an invariant is no function of a + 1/a"));
        Ok(Dense::new(field, coefficients))
    };
    Ok(Function::new(part(c.above())?, part(c.below())?))
}
