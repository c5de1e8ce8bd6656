//! From a flaw to two elements that collide.

use num_bigint::BigUint;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::form::Form;
use crate::algebra::{Element, Polynomial, Residue, cyclic};
use crate::error::{Error, Result};

/// Two different elements with the same image, verified in exact arithmetic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    x: Element,
    y: Element,
    value: Element,
}

impl Witness {
    /// The only way to make a witness.
    pub(super) fn verify(polynomial: &Polynomial, x: Residue, y: Residue) -> Result<Self> {
        let (field, value) = (&polynomial.field, polynomial.at(&x));
        if x == y || polynomial.at(&y) != value {
            return Err(Error::internal("a witness is no collision"));
        }
        Ok(Self { x: field.wrap(x), y: field.wrap(y), value: field.wrap(value) })
    }

    /// One element.
    pub fn x(&self) -> &Element {
        &self.x
    }

    /// The other element.
    pub fn y(&self) -> &Element {
        &self.y
    }

    /// Their common image.
    pub fn value(&self) -> &Element {
        &self.value
    }
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        for (key, element) in [("x", &self.x), ("y", &self.y), ("value", &self.value)] {
            map.serialize_entry(key, &element.to_string())?;
        }
        map.end()
    }
}

/// Two elements that a method believes to collide.
pub struct Collision(pub Residue, pub Residue);

impl Collision {
    /// A root of the polynomial less its constant term collides with 0.
    pub fn root(z: Residue) -> Self {
        Self(Residue::zero(), z)
    }

    /// From units in different cosets of the s-th roots of unity whose values share a coset. Scaling
    /// the second by such a root c scales its value by c^r.
    pub fn of_cosets(form: &Form, s: &BigUint, first: Residue, second: Residue) -> Self {
        let (field, values) = (form.field, [form.at(&first), form.at(&second)]);
        if values[0].is_zero() || values[1].is_zero() {
            return Self::root(if values[0].is_zero() { first } else { second });
        }
        let scale = field.pow(&field.div(&values[0], &values[1]), &form.r.modinv(s).unwrap_or_default());
        Self(first, field.mul(&second, &scale))
    }

    /// From two roots of unity of order dividing q + 1 at which x^r h(x)^(q-1) agrees.
    pub fn on_circle(form: &Form, q: &BigUint, first: &Residue, second: &Residue) -> Self {
        Self::of_cosets(form, &(q - 1u32), cyclic::lift(form.field, first), cyclic::lift(form.field, second))
    }
}
