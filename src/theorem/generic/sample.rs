//! Guesses identities over F_p(a) from one value of a, in a field of high degree.
//!
//! One equation there is as many equations over F_p as the field has digits. Callers verify each guess.

use crate::algebra::{Dense, Field, Functions, Random, Residue, Span, cyclic};
use crate::error::Result;
use crate::theorem::{Function, Poly};

/// The degrees that are tried in turn. Each number up to 16 divides one, since constants may need that.
const DEGREES: [usize; 7] = [24, 48, 70, 90, 143, 168, 240];

/// A false relation is found with a chance of about 2 to the minus this.
const SAFETY_BITS: u64 = 20;

pub struct Sample {
    pub field: Field,
    /// It generates the field.
    pub a: Residue,
    functions: Functions,
}

/// The fields to sample in, from the smallest.
pub fn fields(prime_field: &Field) -> impl Iterator<Item = Result<Field>> {
    let degrees = DEGREES.into_iter().filter(|&degree| degree > 2 * margin(prime_field));
    degrees.map(|degree| Field::of_size(&prime_field.order().pow(degree as u32), None))
}

/// A field of degree at least 2 that has well over `points` elements.
pub fn plentiful(prime_field: &Field, points: usize) -> Result<Field> {
    let sizes = (2..).map(|degree| prime_field.order().pow(degree));
    let size = sizes.into_iter().find(|size| *size > (2 * points).max(1 << 12).into());
    Field::of_size(&size.unwrap_or_default(), None)
}

/// The equations that are kept beyond the unknowns.
fn margin(field: &Field) -> usize {
    SAFETY_BITS.div_ceil(field.characteristic().bits() - 1) as usize
}

impl Sample {
    pub fn new(functions: &Functions, field: &Field, random: &mut Random) -> Self {
        loop {
            let a = random.element(field);
            let mut span = Span::new(field);
            let mut powers = cyclic::powers(field, a.clone()).take(field.degree());
            if powers.all(|power| span.insert(power, Residue::zero()).is_none()) {
                return Self { field: field.clone(), a, functions: functions.clone() };
            }
        }
    }

    /// Polynomials c(j) in a, of the least degree, for which the sum of the c(j) `elements`(j) is 0.
    fn relation(&self, elements: &[Residue]) -> Option<Vec<Function>> {
        let (field, prime_field) = (&self.field, &self.functions.0);
        let rounds = (field.degree() - margin(field)) / elements.len();
        let powers = cyclic::powers(field, self.a.clone()).take(rounds);
        let products = powers.flat_map(|power| elements.iter().map(move |x| field.mul(&power, x)));
        let mut span = Span::new(field);
        let code = products.zip(field.basis()).find_map(|(product, unit)| span.insert(product, unit))?;
        let digits: Vec<Residue> =
            field.coefficients(&code).iter().map(|digit| prime_field.integer(digit)).collect();
        let factor = |j: usize| digits.iter().skip(j).step_by(elements.len()).cloned().collect();
        Some((0..elements.len()).map(|j| Dense::new(prime_field, factor(j)).into()).collect())
    }

    /// A monic polynomial with the root `z`, whose degree is at most `most`.
    ///
    /// It is irreducible even if the guess is false, since a factor would have been found first.
    pub fn minimal(&self, z: &Residue, most: usize) -> Option<Poly> {
        let powers: Vec<Residue> = cyclic::powers(&self.field, z.clone()).take(most + 1).collect();
        let relation = (2..=powers.len()).find_map(|len| self.relation(&powers[..len]))?;
        Some(Poly::new(&self.functions, relation).monic())
    }

    /// `x` as a polynomial in `z`, whose minimal polynomial has this degree.
    pub fn in_terms_of(&self, x: &Residue, z: &Residue, degree: usize) -> Option<Poly> {
        let powers = cyclic::powers(&self.field, z.clone()).take(degree);
        let mut relation = self.relation(&powers.chain([x.clone()]).collect::<Vec<_>>())?;
        let denominator = relation.pop().filter(|c| !c.is_zero())?;
        Some(Poly::new(&self.functions, relation).scaled(&denominator.negated().pow(-1)))
    }
}
