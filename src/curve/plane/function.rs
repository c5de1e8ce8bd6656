//! A function on one field as a map of the plane, and its preimages by elimination.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::model::MAX_SPREAD;
use super::{Cover, Model, Space};
use crate::algebra::integer::{coprime, modulo};
use crate::algebra::{Field, Multi, Random, Residue};
use crate::curve::Source;
use crate::curve::conjugates::OneField;
use crate::map::{Algebra, Map};
use crate::shape::{Collision, Homogeneity, Subject};

/// The conjugation whose square is x -> x^p is tried up to this characteristic.
pub const MAX_WRAP: i64 = 7;

#[derive(Clone, Debug)]
pub struct PlaneMap {
    pub function: Map,
    pub source: Source,
    pub model: Model,
    /// X is the model's variable to this power.
    pub twist: BigUint,
    /// That of f - f(0) under F_q^*, if the model is homogeneous.
    pub homogeneity: Option<Homogeneity>,
}

/// x -> x^q on F_{q^3} or F_{q^2}; and on a field of odd degree, the one whose square is x -> x^p.
fn spaces(field: &Field) -> Vec<Space> {
    let n = field.degree();
    let p = field.characteristic();
    let space =
        |count, times: usize, wrap| Space { field: field.clone(), step: p.pow(times as u32), count, wrap };
    let cubic = n.is_multiple_of(3).then(|| space(3, n / 3, 1)).filter(|space| space.step > 2u32.into());
    let quadratic = match p.to_i64() {
        _ if n.is_multiple_of(2) => Some(space(2, n / 2, 1)),
        Some(p @ ..=MAX_WRAP) if n > 1 => Some(space(2, n.div_ceil(2), p)),
        _ => None,
    };
    cubic.into_iter().chain(quadratic).collect()
}

impl PlaneMap {
    pub fn find(subject: &Subject) -> Option<Self> {
        let field = subject.field;
        let graph = subject.map.graph().ok()?;
        spaces(field).into_iter().find_map(|space| {
            let mut conjugation = OneField {
                field: field.clone(),
                s: space.step.clone(),
                count: space.count,
                limit: MAX_SPREAD as usize,
            };
            let from_terms = subject.polynomial.and_then(|polynomial| {
                Model::find(&mut conjugation, &space, |algebra| algebra.leaf(&polynomial.terms)).ok()
            });
            let (source, model) = match from_terms {
                Some(model) => (Source::Terms, model),
                None => (
                    Source::Formula,
                    Model::find(&mut conjugation, &space, |algebra| graph.evaluate(algebra)).ok()?,
                ),
            };
            let twist = model.twist.leading().to_integer().to_biguint()?;
            let s = &space.step - 1u32;
            let weight = modulo(
                &BigInt::from(twist.modinv(&s).unwrap_or_default() * model.degree().unsigned_abs()),
                &s,
            );
            let r = if model.degree() < 0 { &s - weight } else { weight };
            let homogeneity = space.is_projective().then_some(Homogeneity { r, s });
            // Only terms show that the rest is homogeneous once a constant is taken out.
            let is_centred = homogeneity.is_none() || source == Source::Terms || model.constant.is_zero();
            is_centred.then(|| Self { function: subject.map.clone(), source, model, twist, homogeneity })
        })
    }

    pub fn field(&self) -> &Field {
        self.function.field()
    }

    /// Whether it is one-to-one on each line, if it is homogeneous.
    pub fn keeps_lines_apart(&self) -> bool {
        self.homogeneity.as_ref().is_none_or(|Homogeneity { r, s }| coprime(r, s))
    }

    /// The value at x, less the model's constant.
    pub fn centred(&self, x: &Residue) -> Residue {
        self.field().sub(&self.function.at(x), &self.model.constant)
    }

    /// The units on some curves, as arguments of the function.
    pub fn arguments(&self, cover: &Cover) -> Vec<Residue> {
        cover.elements(&self.model.space).iter().map(|z| self.field().pow(z, &self.twist)).collect()
    }

    /// The curves on which the function may differ from its model.
    pub fn special_curves(&self) -> Option<Cover> {
        let mut cover = Cover::default();
        self.model.divisors.iter().try_for_each(|divisor| cover.add(&self.model.space, divisor))?;
        Some(cover)
    }

    /// Distinct units among which are all those with this centred value. For a homogeneous map they
    /// lie on different lines, and are right up to a factor in F_q.
    pub fn candidates(&self, value: &Residue) -> Option<Vec<Residue>> {
        let Model { space, values, .. } = &self.model;
        let times = |a: &Multi, c: &Residue| a.scaled([0; 3], c);
        let equation = if space.is_projective() && !value.is_zero() {
            let cross = |i: usize, j: usize| {
                times(&values[i].above.times(&values[j].below), &space.conjugates(value)[j])
            };
            cross(0, 1).minus(&cross(1, 0))
        } else {
            values[0].above.minus(&times(&values[0].below, value))
        };
        let mut cover = self.special_curves()?;
        cover.add(space, &equation)?;
        Some(self.arguments(&cover))
    }

    /// The element that has this centred value and is `x`, or lies on its line.
    pub fn lift(&self, x: &Residue, value: &Residue) -> Option<Residue> {
        let x = match &self.homogeneity {
            Some(homogeneity) if !value.is_zero() => {
                homogeneity.rescale(self.field(), x, &self.centred(x), value)
            }
            _ => x.clone(),
        };
        (self.centred(&x) == *value).then_some(x)
    }

    /// A second preimage of the value at a random point, for a map that keeps its lines apart.
    /// The error says that the preimages cannot be found.
    pub fn collision_at_random(&self, random: &mut Random) -> Result<Option<Collision>, Unsolved> {
        let x = random.unit(self.field());
        let value = self.centred(&x);
        let candidates = self.candidates(&value).ok_or(Unsolved)?.into_iter().chain([Residue::zero()]);
        Ok(candidates.filter_map(|y| self.lift(&y, &value)).find(|y| *y != x).map(|y| Collision(x, y)))
    }
}

/// A fibre may have a curve that is its own conjugate, or its degree is too high.
pub struct Unsolved;
