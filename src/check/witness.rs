//! Collisions that have been verified.

use itertools::Itertools;
use serde::{Deserialize, Serialize, Serializer};

use super::Property;
use crate::algebra::{Element, Field, Residue};
use crate::error::Result;
use crate::map::Map;
use crate::shape::Collision;

/// Two different elements with the same image, verified in exact arithmetic.
///
/// Against other properties it depends on the [`Failure`](crate::Failure):
///
/// - `Square`: an x, with y = f(x) and a value f(y) that is not x.
/// - `Derivative`: f(X + a) - f(X) has the value at x and y, and against APN at z too.
/// - `Line`: the points of the graph over x, y and z lie on a line, whose slope is the value.
/// - `Fibre`: f has the value at x, y and z. Without a z, a complete count found no other element with the value
///   f(x), and none with f(y). In a field of even order one such element is too many, so y is x.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    x: Element,
    y: Element,
    value: Element,
    z: Option<Element>,
    a: Option<Element>,
}

/// Points at which a value comes too often or too seldom, before they are verified.
pub struct Excess {
    step: Option<Residue>,
    points: Vec<Residue>,
}

impl Excess {
    pub fn derivative(step: Residue, points: Vec<Residue>) -> Self {
        Self { step: Some(step), points }
    }

    pub fn among(points: Vec<Residue>) -> Self {
        Self { step: None, points }
    }
}

impl Witness {
    fn new(field: &Field, [x, y, value]: [Residue; 3]) -> Self {
        Self { x: field.wrap(x), y: field.wrap(y), value: field.wrap(value), z: None, a: None }
    }

    pub(crate) fn verify_excess(
        map: &Map,
        property: Property,
        Excess { step, points }: Excess,
    ) -> Result<Self> {
        let field = map.field();
        let wrong = || internal!("a witness against the property {property} shows nothing");
        let (x, others) = points.split_first().ok_or_else(wrong)?;
        let rise = |from: &Residue, to: &Residue| field.sub(&map.at(to), &map.at(from));
        let values: Vec<Residue> = match (property, &step) {
            (Property::OPolynomial, _) => {
                others.iter().map(|y| field.div(&rise(x, y), &field.sub(y, x))).collect()
            }
            (Property::TwoToOne, _) => points.iter().map(|x| map.at(x)).collect(),
            (_, Some(a)) if !a.is_zero() => points.iter().map(|x| rise(x, &field.add(x, a))).collect(),
            _ => return Err(wrong()),
        };
        let is_crowded =
            values.iter().all_equal() && points.len() == 3 - usize::from(property == Property::Planar);
        let is_lone = property == Property::TwoToOne
            && values.iter().all_unique()
            && points.len() == 2 - usize::from(field.is_binary());
        ensure!(points.iter().all_unique() && (is_crowded || is_lone), wrong());
        let [z, a] = [points.get(2).cloned(), step].map(|element| element.map(|element| field.wrap(element)));
        Ok(Self {
            z,
            a,
            ..Self::new(field, [x, others.first().unwrap_or(x), &values[0]].map(Residue::clone))
        })
    }

    pub(super) fn verify(map: &Map, Collision(x, y): Collision) -> Result<Self> {
        let field = map.field();
        let value = map.at(&x);
        ensure!(x != y && map.at(&y) == value, internal!("a witness is no collision"));
        Ok(Self::new(field, [x, y, value]))
    }

    pub(super) fn verify_stray(map: &Map, x: Residue) -> Result<Self> {
        let field = map.field();
        let y = map.at(&x);
        let value = map.at(&y);
        ensure!(value != x, internal!("a witness against an involution comes back to itself"));
        Ok(Self::new(field, [x, y, value]))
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

    /// A third element, where two show nothing.
    pub fn z(&self) -> Option<&Element> {
        self.z.as_ref()
    }

    /// The a of a derivative f(X + a) - f(X).
    pub fn a(&self) -> Option<&Element> {
        self.a.as_ref()
    }
}

/// A witness in JSON.
#[derive(Serialize, Deserialize)]
pub struct WitnessText {
    pub x: String,
    pub y: String,
    value: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    z: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    a: Option<String>,
}

impl From<&Witness> for WitnessText {
    fn from(Witness { x, y, value, z, a }: &Witness) -> Self {
        let [z, a] = [z, a].map(|element| element.as_ref().map(Element::to_string));
        Self { x: x.to_string(), y: y.to_string(), value: value.to_string(), z, a }
    }
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        WitnessText::from(self).serialize(serializer)
    }
}
