//! Names for the orbits of values under Frobenius.
//!
//! A class has an *invariant* in the field of the keys, whose conjugates are the invariants of its
//! orbit. In a normal basis those are the rotations of one string of digits, and the least is the name.

use std::iter::successors;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;
use permpoly_kernels::Naming;

use crate::algebra::{Field, Random, Residue, Span, cyclic};
use crate::map::Trace;
use crate::scan::Embedding;

/// The invariant of a value w, whose conjugate over F_q is w'. It is infinite where it divides by 0.
enum Invariant {
    /// w itself, on a whole field.
    Value,
    /// w w' / (w + w')^2, where the group takes w to w' and p is 2.
    NormOverTrace,
    /// ((w + w') / (w - w'))^2, where it does so and p is odd.
    SquaredSlope,
    /// Where it does not: u / v for w = u + v theta, with this theta that the group fixes.
    Slope(Residue),
}

pub struct Necklaces {
    field: Field,
    invariant: Invariant,
    /// From the field of the keys to coordinates in its normal basis.
    normal: Span,
    /// The degree of that field, and the places by which the group rotates.
    degree: usize,
    digits: usize,
}

impl Necklaces {
    /// For Frobenius over the subfield of this degree, on a field whose keys have `degree` digits.
    pub fn new(field: &Field, degree: usize, subfield: usize) -> Self {
        let invariant = match degree.is_multiple_of(subfield) {
            _ if degree == field.degree() => Invariant::Value,
            true if field.is_binary() => Invariant::NormOverTrace,
            true => Invariant::SquaredSlope,
            false => {
                let is_new = |theta: &Residue| field.conjugate(theta) != *theta;
                Invariant::Slope(elements(field, subfield).find(is_new).expect("the stream is endless"))
            }
        };
        let coordinates = |alpha: Residue| {
            let conjugates = successors(Some(alpha), |x| Some(field.pow(x, field.characteristic())));
            let mut span = Span::new(field);
            let mut pairs = conjugates.take(degree).zip(cyclic::powers(field, field.generator()));
            pairs.all(|(vector, image)| span.insert(vector, image).is_none()).then_some(span)
        };
        let normal = elements(field, degree).find_map(coordinates).expect("the stream is endless");
        Self { field: field.clone(), invariant, normal, degree, digits: subfield.gcd(&degree) }
    }

    /// The name of a value's orbit by the exact layer, or `None` for that of infinity.
    pub fn name(&self, value: &Residue) -> Option<u64> {
        let step = self.field.characteristic().pow(self.digits as u32);
        let conjugates = successors(self.invariant(value), |x| Some(self.field.pow(x, &step)));
        conjugates.take(self.degree / self.digits).map(|x| self.code(&x)).min()
    }

    /// The same for the kernels, from the key s of the value s, or of s + g on a line.
    pub fn naming(&self, embedding: &Embedding) -> Naming {
        let f = &self.field;
        let g = f.generator();
        let at = |s: &Residue| self.invariant(&f.add(s, &g)).expect("g is not in F_q");
        let images = |image: &dyn Fn(&Residue) -> Residue| {
            embedding.basis.iter().map(|s| self.code(&image(s))).collect()
        };
        let (centre, images, constant) = match self.invariant {
            Invariant::Value => (None, images(&Residue::clone), 0),
            Invariant::SquaredSlope => {
                let centre = f.div(&f.add(&g, &f.conjugate(&g)), &f.integer(&BigUint::from(2u32)));
                let scale = at(&f.sub(&Residue::one(), &centre));
                (Some(embedding.code(&centre)), images(&|square| f.mul(square, &scale)), 0)
            }
            Invariant::NormOverTrace | Invariant::Slope(_) => {
                let origin = at(&Residue::zero());
                (None, images(&|s| f.sub(&at(s), &origin)), self.code(&origin))
            }
        };
        // X^2 + X + w w' / (w + w')^2 is irreducible, so that invariant has trace 1.
        let has_odd_parity = matches!(self.invariant, Invariant::NormOverTrace);
        Naming { centre, images, constant, digits: self.digits, has_odd_parity }
    }

    fn invariant(&self, w: &Residue) -> Option<Residue> {
        let f = &self.field;
        let off_line = || Some(f.sub(w, &f.conjugate(w))).filter(|difference| !difference.is_zero());
        let square = |x: Residue| f.mul(&x, &x);
        Some(match &self.invariant {
            Invariant::Value => w.clone(),
            Invariant::NormOverTrace => f.div(&f.mul(w, &f.conjugate(w)), &square(off_line()?)),
            Invariant::SquaredSlope => square(f.div(&f.add(w, &f.conjugate(w)), &off_line()?)),
            Invariant::Slope(theta) => {
                let v = f.div(&off_line()?, &f.sub(theta, &f.conjugate(theta)));
                f.sub(&f.div(w, &v), theta)
            }
        })
    }

    fn code(&self, x: &Residue) -> u64 {
        self.field.encode(&self.normal.image(x)).to_u64().expect("keys are below 2^62")
    }
}

/// A fixed endless stream that is spread evenly over the subfield of this degree.
fn elements(field: &Field, degree: usize) -> impl Iterator<Item = Residue> {
    let trace = Trace { step: field.characteristic().pow(degree as u32), summands: field.degree() / degree };
    let mut random = Random::seeded(0);
    std::iter::repeat_with(move || trace.of(field, &random.element(field)))
}
