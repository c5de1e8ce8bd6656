//! The elements whose conjugates lie on a plane curve.
//!
//! Such a point also lies on the conjugate curve. If the two share no factor, they meet in finitely many points.

use super::Space;
use super::factors::factors;
use crate::algebra::{Dense, Multi, Random, Residue, roots};

/// A curve of at most this degree is not factored unless it must be.
const SMALL_DEGREE: i64 = 8;

/// The highest degree of a curve that is factored, and of one that is eliminated.
const MAX_DEGREE: i64 = 160;
const MAX_FACTOR_DEGREE: i64 = 24;

/// Curves that hold all the zeros of some polynomials, and that each have finitely many elements.
#[derive(Clone, Debug, Default)]
pub struct Cover {
    /// Each with polynomials in the first coordinate, one of which vanishes at each of those elements.
    pub curves: Vec<(Multi, Vec<Dense>)>,
}

impl Cover {
    /// Adds the zeros of a polynomial. `None` if those are not shown to be finitely many.
    pub fn add(&mut self, space: &Space, polynomial: &Multi) -> Option<()> {
        let mut curve =
            Some(polynomial.normalized()).filter(|curve| !curve.is_zero() && curve.degree() <= MAX_DEGREE)?;
        for (known, _) in &self.curves {
            while let Some(quotient) = curve.quotient(known) {
                curve = quotient;
            }
        }
        if curve.is_unit() {
            return Some(());
        }
        if let Some(eliminants) =
            (curve.degree() <= SMALL_DEGREE).then(|| eliminants(space, &curve)).flatten()
        {
            self.curves.push((curve, eliminants));
            return Some(());
        }
        for factor in factors(space, &curve) {
            let eliminants = (factor.degree() <= MAX_FACTOR_DEGREE).then(|| eliminants(space, &factor))??;
            self.curves.push((factor, eliminants));
        }
        Some(())
    }

    /// The units on the curves, each once; of a homogeneous one, one of each line.
    pub fn elements(&self, space: &Space) -> Vec<Residue> {
        let mut elements = Vec::new();
        for (curve, eliminants) in &self.curves {
            let names = eliminants.iter().flat_map(|eliminant| roots::all(eliminant, space.field.order()));
            for x in names.filter_map(|name| space.element(&name)) {
                if curve.at(&space.conjugates(&x)).is_zero() && !elements.contains(&x) {
                    elements.push(x);
                }
            }
        }
        elements
    }
}

impl Space {
    /// The unit with this first coordinate, if there is one. For a line, that coordinate is x^(q-1), and
    /// Hilbert's Theorem 90 gives an x.
    pub fn element(&self, name: &Residue) -> Option<Residue> {
        let field = &self.field;
        if name.is_zero() || !self.is_projective() {
            return Some(name.clone()).filter(|name| !name.is_zero());
        }
        let [first, second, third] = &self.conjugates(name)[..] else { return None };
        let product = field.mul(first, second);
        let weights = [Residue::one(), field.inv(first), field.inv(&product)];
        let mut random = Random::seeded(0);
        let mut sums =
            std::iter::repeat_with(|| field.dot(weights.iter().zip(&self.conjugates(&random.unit(field)))));
        field.mul(&product, third).is_one().then(|| sums.find(|sum| !sum.is_zero()))?
    }
}

/// Euclid's algorithm in the second coordinate. A common zero of two remainders is one of the next, or of
/// the content that was taken out of it. `None` if the curve shares a factor with its conjugate.
fn eliminants(space: &Space, curve: &Multi) -> Option<Vec<Dense>> {
    let [inner, outer] = space.coordinates();
    let mut contents = Vec::new();
    let mut primitive = |coefficients: Vec<Dense>| {
        let content = coefficients.iter().fold(Dense::zero(&space.field), |content, c| content.gcd(c));
        let coefficients: Vec<Dense> = coefficients.iter().map(|c| c.quotient(&content)).collect();
        contents.extend((content.degree() > 0).then_some(content));
        coefficients
    };
    let mut high = primitive(curve.nested(inner, outer));
    let mut low = primitive(space.conjugate(curve).normalized().nested(inner, outer));
    while high.len().min(low.len()) > 1 {
        let rest = Some(pseudo_remainder(high, &low)).filter(|rest| !rest.is_empty())?;
        high = std::mem::replace(&mut low, primitive(rest));
    }
    Some(contents)
}

fn pseudo_remainder(mut a: Vec<Dense>, b: &[Dense]) -> Vec<Dense> {
    let (leading, lower) = b.split_last().expect("a divisor is not 0");
    while a.len() >= b.len() {
        let top = a.pop().expect("it is as long as the divisor");
        let shift = a.len() - lower.len();
        a.iter_mut().for_each(|c| *c = &*c * leading);
        for (c, other) in a[shift..].iter_mut().zip(lower) {
            *c = &*c - &(&top * other);
        }
        a.truncate(a.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
    }
    a
}
