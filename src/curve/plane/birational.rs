//! A function whose map of the plane has a rational inverse.
//!
//! Away from some special elements, the value names its argument. So the function permutes exactly when
//! no special element collides.

use num_bigint::{BigInt, BigUint};

use super::{Cover, PlaneMap, Relation};
use crate::algebra::multi::Powers;
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Multi, Polynomial, Residue};
use crate::curve::patch::{self, Classes};
use crate::error::Result;
use crate::map::{Algebra, Builder, Draft, Map};
use crate::shape::{Collision, Homogeneity};

#[derive(Clone, Debug)]
pub struct Birational {
    pub map: PlaneMap,
    pub relation: Relation,
    /// It holds the zeros of the divisors, and of the relation's denominator.
    pub cover: Cover,
    /// The arguments on those curves, and 0.
    special: Vec<Residue>,
}

impl Birational {
    /// For a map that keeps its lines apart. `None` unless the special elements are finitely many, or finitely many lines.
    pub fn new(map: &PlaneMap, relation: Relation) -> Option<Self> {
        let mut cover = map.special_curves()?;
        cover.add(&map.model.space, &relation.pulled_back)?;
        let special = std::iter::once(Residue::zero()).chain(map.arguments(&cover)).collect();
        Some(Self { map: map.clone(), relation, cover, special })
    }

    /// The power that undoes that of the relation.
    fn root(&self) -> BigUint {
        let field = self.map.field();
        if self.relation.power() == 1 { 1u32.into() } else { field.order() / field.characteristic() }
    }

    /// The only element that is not special and may have this centred value, up to a factor in F_q.
    fn named_by(&self, value: &Residue) -> Option<Residue> {
        let (field, space) = (self.map.field(), &self.map.model.space);
        let conjugates = space.conjugates(value);
        let below = Some(self.relation.below.at(&conjugates)).filter(|below| !below.is_zero())?;
        let name = field.pow(&field.div(&self.relation.above.at(&conjugates), &below), &self.root());
        let z = if self.relation.names_line() { space.element(&name)? } else { name };
        Some(field.pow(&z, &self.map.twist))
    }

    fn preimages(&self, value: &Residue) -> impl Iterator<Item = Residue> {
        self.special.iter().cloned().chain(self.named_by(value)).filter_map(move |x| self.map.lift(&x, value))
    }

    /// Without one, the function permutes.
    pub fn collision(&self) -> Option<Collision> {
        self.special
            .iter()
            .find_map(|x| Some(Collision(x.clone(), self.preimages(&self.map.centred(x)).find(|y| y != x)?)))
    }

    /// For a function that permutes.
    pub fn only_preimage(&self, value: &Residue) -> Option<Residue> {
        self.preimages(&self.map.field().sub(value, &self.map.model.constant)).next()
    }

    /// For a function that permutes.
    pub fn inverse(&self) -> Result<Map> {
        let PlaneMap { function, model, twist, homogeneity, .. } = &self.map;
        let field = function.field();
        let s = BigInt::from(model.space.step.clone());
        let in_one_variable = |polynomial: &Multi, exponent: &dyn Fn(Powers) -> BigInt| {
            let terms = polynomial
                .terms()
                .map(|(powers, c)| (positive_equivalent(&exponent(powers), field.units()), c.clone()));
            Polynomial::new(field, terms).terms
        };
        let usual = Map::built(field, |builder: &mut Builder| {
            let of_value =
                |polynomial| Draft::Terms(in_one_variable(polynomial, &|[a, b, c]| a + &s * (b + &s * c)));
            let inverse = builder.reciprocal(of_value(&self.relation.below))?;
            let quotient = builder.product(of_value(&self.relation.above), inverse)?;
            if !self.relation.names_line() {
                return builder
                    .power(quotient, &(self.root() * twist % field.units()).max(1u32.into()).into());
            }
            // With t = x1/x0, the value is x0^degree times the model at (1, t, t^(q+1)).
            let t = builder.power(quotient, &self.root().into())?;
            let [above, below] = [&model.values[0].above, &model.values[0].below].map(|polynomial| {
                builder.substitute(&in_one_variable(polynomial, &|[_, b, c]| b + (&s + 1) * c), &t)
            });
            let cofactor = builder.reciprocal(below?).and_then(|inverse| builder.product(above?, inverse))?;
            let r = positive_equivalent(&model.degree().into(), field.units());
            let z = patch::from_class(
                builder,
                field,
                &Homogeneity { r, s: &model.space.step - 1u32 },
                cofactor,
                (t, &1u32.into()),
            )?;
            builder.power(z, &twist.clone().into())
        })?;
        let classes = homogeneity.as_ref().map_or(Classes::Elements, Classes::Multiples);
        patch::patched(function, &model.constant, usual, classes, &self.special)
    }
}
