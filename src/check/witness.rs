//! Collisions that have been verified.

use serde::{Deserialize, Serialize, Serializer};

use crate::algebra::{Element, Residue};
use crate::error::Result;
use crate::map::Map;
use crate::shape::Collision;

/// Two different elements with the same image, verified in exact arithmetic.
///
/// Against an involution it is instead an x, with y = f(x) and a value f(y) that is not x.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    x: Element,
    y: Element,
    value: Element,
}

impl Witness {
    pub(super) fn verify(map: &Map, Collision(x, y): Collision) -> Result<Self> {
        let field = map.field();
        let value = map.at(&x);
        ensure!(x != y && map.at(&y) == value, internal!("a witness is no collision"));
        Ok(Self { x: field.wrap(x), y: field.wrap(y), value: field.wrap(value) })
    }

    pub(super) fn verify_stray(map: &Map, x: Residue) -> Result<Self> {
        let field = map.field();
        let y = map.at(&x);
        let value = map.at(&y);
        ensure!(value != x, internal!("a witness against an involution comes back to itself"));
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

/// A witness in JSON.
#[derive(Serialize, Deserialize)]
pub struct WitnessText {
    pub x: String,
    pub y: String,
    value: String,
}

impl From<&Witness> for WitnessText {
    fn from(Witness { x, y, value }: &Witness) -> Self {
        Self { x: x.to_string(), y: y.to_string(), value: value.to_string() }
    }
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        WitnessText::from(self).serialize(serializer)
    }
}
