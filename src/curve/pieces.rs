//! A polynomial that is a shorter one on each coset of the d-th powers.
//!
//! With a generator z of the cosets, coset i is the z^i x^d. If f - f(0) is c G(x)^d there, and G is a
//! permutation that fixes 0, then f takes that coset onto the coset of c.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

use super::finder::telling_degree;
use super::named::{Class, on_class};
use super::patch;
use crate::algebra::integer::{centered, coprime, gcd, modulo, small_divisors};
use crate::algebra::sparse::{is_linearized, normalize, split_constant};
use crate::algebra::{
    Dense, Field, Forms, Polynomial, Random, Residue, Subfield, Terms, cyclic, forms, roots, sparse,
};
use crate::cost;
use crate::error::Result;
use crate::map::{Algebra, Builder, Draft, Map};
use crate::shape::Collision;

/// The most cosets, and the highest degree of a piece that is no monomial.
pub const MAX_COSETS: usize = 64;
pub const MAX_DEGREE: usize = 256;

/// Products of terms for the root of a piece.
const BUDGET: usize = 1 << 20;

#[derive(Clone, Debug)]
pub struct Pieces {
    pub function: Map,
    /// f(0).
    pub origin: Residue,
    /// z.
    pub step: Residue,
    pub pieces: Vec<Piece>,
}

/// f - f(0) on one coset, as X^`low` times a polynomial that is not 0 at 0. A piece that is 0 has none.
#[derive(Clone, Debug)]
pub struct Piece {
    /// z^i.
    pub first: Residue,
    low: BigInt,
    rest: Dense,
}

/// The c and G of a piece.
#[derive(Clone, Debug)]
pub struct Root {
    pub c: Residue,
    pub map: Map,
}

impl Piece {
    /// `None` if its degree is too high.
    fn new(field: &Field, terms: &[(BigUint, Residue)], first: Residue, size: &BigUint) -> Option<Self> {
        let reduced =
            terms.iter().map(|(e, c)| (e % size, field.mul(c, &field.pow(&first, &(e - e % size)))));
        let reduced = normalize(field, reduced.collect());
        let Some((anchor, _)) = reduced.first() else {
            return Some(Self { first, low: BigInt::ZERO, rest: Dense::zero(field) });
        };
        let near = |exponent: &BigUint| {
            centered(&BigInt::from(anchor.clone()), size) + centered(&BigInt::from(exponent - anchor), size)
        };
        let low = reduced.iter().map(|(exponent, _)| near(exponent)).min()?;
        let term = |(exponent, c): &(BigUint, Residue)| {
            let moved = modulo(&(BigInt::from(exponent.clone()) - near(exponent)), field.units());
            ((near(exponent) - &low).magnitude().clone(), field.mul(c, &field.pow(&first, &moved)))
        };
        let most = telling_degree(size).min(MAX_DEGREE);
        let rest = Dense::of_terms(field, &normalize(field, reduced.iter().map(term).collect()), most)?;
        (rest.degree() == 0 || *low.magnitude() <= most.into()).then_some(Self { first, low, rest })
    }

    fn terms(&self) -> Terms {
        let field = self.rest.field();
        let exponent = |i: BigUint| modulo(&(&self.low + BigInt::from(i) - 1), field.units()) + 1u32;
        normalize(field, self.rest.terms().into_iter().map(|(i, c)| (exponent(i), c)).collect())
    }
}

impl Pieces {
    /// With the fewest cosets, which are at least two.
    pub fn find(function: &Map, polynomial: &Polynomial) -> Option<Self> {
        let field = function.field();
        let (terms, origin) = split_constant(&polynomial.terms);
        small_divisors(field.units(), MAX_COSETS)
            .filter(|&d| d > 1 && terms.len() <= d * (MAX_DEGREE + 1))
            .find_map(|d| {
                let step = cyclic::word_transversal(field, d as u64);
                let piece = |first| Piece::new(field, terms, first, &(field.units() / d));
                let pieces: Vec<Piece> =
                    cyclic::powers(field, step.clone()).take(d).map(piece).collect::<Option<_>>()?;
                let is_one_polynomial =
                    pieces.iter().all(|piece| (&piece.low, &piece.rest) == (&pieces[0].low, &pieces[0].rest));
                (!is_one_polynomial).then(|| Self {
                    function: function.clone(),
                    origin: origin.clone(),
                    step,
                    pieces,
                })
            })
    }

    /// Nanoseconds to find the preimages of one value.
    pub fn fibre_cost(&self) -> f64 {
        self.pieces.iter().map(|piece| cost::fibre(self.field(), 2 * piece.rest.degree().max(1))).sum()
    }

    fn field(&self) -> &Field {
        self.function.field()
    }

    /// That of a coset.
    fn size(&self) -> BigUint {
        self.field().units() / self.pieces.len()
    }

    /// The root of unity that names the coset of a unit.
    pub fn coset_of(&self, x: &Residue) -> Residue {
        self.field().pow(x, &self.size())
    }

    /// The element of a piece's coset that an argument of its G stands for.
    pub fn element(&self, piece: &Piece, x: &Residue) -> Residue {
        self.field().mul(&piece.first, &self.field().pow(x, &self.pieces.len().into()))
    }

    /// `None` unless the piece is a power of X times a d-th power.
    pub fn root(&self, piece: &Piece) -> Option<Root> {
        let field = self.field();
        let d = BigUint::from(self.pieces.len());
        let forms = Forms::within(field, BUDGET);
        let rest = Some(piece.rest.terms()).filter(|rest| !rest.is_empty())?;
        let h = forms.root(&forms.monic(&rest), &d)?;
        let mut low = modulo(&(&piece.low - 1), field.units()) + 1u32;
        // On its coset, a monomial has d exponents to choose from.
        if h.len() == 1 {
            let exponents = (0..self.pieces.len()).map(|j| &low + self.size() * j);
            low = exponents.into_iter().find(|exponent| coprime(exponent, field.units())).unwrap_or(low);
        }
        let terms = h.iter().map(|(e, c)| (&low + e * &d, field.mul(c, &field.pow(&piece.first, e))));
        let c =
            field.mul(&forms::leading(&rest), &field.pow(&piece.first, &modulo(&piece.low, field.units())));
        Some(Root { c, map: Polynomial::new(field, terms).into() })
    }

    /// Those in one coset, of a centred value. `None` if they may be too many to list.
    fn preimages_in(&self, piece: &Piece, value: &Residue) -> Option<Vec<Residue>> {
        let field = self.field();
        let size = self.size();
        let candidates = if piece.rest.degree() > 0 {
            let places = piece.low.magnitude().to_usize()?;
            let (above, below) = if piece.low > BigInt::ZERO { (places, 0) } else { (0, places) };
            roots::all(
                &(&piece.rest.raised(above) - &Dense::constant(field, value.clone()).raised(below)),
                field.order(),
            )
        } else if value.is_zero() != piece.rest.is_zero() {
            Vec::new()
        } else {
            let at_first = sparse::evaluate(field, &piece.terms(), &piece.first);
            let power = modulo(&piece.low, &size).modinv(&size).filter(|_| !value.is_zero())?;
            vec![field.mul(&piece.first, &field.pow(&field.div(value, &at_first), &power))]
        };
        let is_preimage = |x: &Residue| {
            self.coset_of(x) == self.coset_of(&piece.first)
                && field.sub(&self.function.at(x), &self.origin) == *value
        };
        Some(candidates.into_iter().filter(is_preimage).collect())
    }

    /// `None` if a piece is a monomial that is not one-to-one.
    pub fn preimages(&self, value: &Residue) -> Option<Vec<Residue>> {
        let centred = self.field().sub(value, &self.origin);
        let mut found: Vec<Residue> = centred.is_zero().then(Residue::zero).into_iter().collect();
        for piece in &self.pieces {
            found.extend(self.preimages_in(piece, &centred)?);
        }
        Some(found)
    }

    /// One within a coset on which it is a monomial, or 0.
    pub fn monomial_collision(&self) -> Option<Collision> {
        let field = self.field();
        self.pieces.iter().filter(|piece| piece.rest.degree() == 0).find_map(|piece| {
            if piece.rest.is_zero() {
                return Some(Collision::root(piece.first.clone()));
            }
            let common = Some(gcd(piece.low.magnitude(), &self.size())).filter(|common| !common.is_one())?;
            Some(Collision(
                piece.first.clone(),
                field.mul(&piece.first, &cyclic::root_of_unity(field, &common)),
            ))
        })
    }

    /// A second preimage of the value at `x`.
    pub fn collision_at(&self, x: &Residue) -> Option<Collision> {
        let other = self.preimages(&self.function.at(x))?.into_iter().find(|y| y != x)?;
        Some(Collision(x.clone(), other))
    }

    pub fn random(&self, piece: &Piece, random: &mut Random) -> Residue {
        self.element(piece, &random.unit(self.field()))
    }

    /// For a permutation, from the roots of its pieces. `invert` gives the inverse of a permutation in closed form, if it can.
    pub fn inverse(
        &self,
        roots: &[Root],
        invert: impl Fn(&Map) -> Result<Option<Map>>,
    ) -> Result<Option<Map>> {
        let field = self.field();
        let mut parts = Vec::new();
        for (piece, root) in self.pieces.iter().zip(roots) {
            let Some(part) = self.inverse_on(piece, root, &invert)? else { return Ok(None) };
            parts.push((part, self.coset_of(&root.c)));
        }
        let centred = Map::built(field, |builder| {
            let mut summands = Vec::new();
            for (part, coset) in &parts {
                // The mean of the powers of X^size / coset is 1 on that coset, and 0 on the others.
                let share = field.inv(&field.integer(&self.pieces.len().into()));
                let factors = cyclic::powers(field, field.inv(coset)).map(|c| field.mul(&c, &share));
                let terms = (0..self.pieces.len()).map(|j| self.size() * j).zip(factors);
                let value = part.graph()?.evaluate(builder)?;
                summands.push(builder.product(Draft::Terms(terms.collect()), value)?);
            }
            builder.sum(summands.into_iter())
        })?;
        let patched = patch::patched(
            &self.function,
            &self.origin,
            centred,
            patch::Classes::Elements,
            &[Residue::zero()],
        )?;
        Ok(Some(patched))
    }

    /// A map that undoes a piece on the coset of its values.
    fn inverse_on(
        &self,
        piece: &Piece,
        root: &Root,
        invert: impl Fn(&Map) -> Result<Option<Map>>,
    ) -> Result<Option<Map>> {
        let field = self.field();
        let size = self.size();
        let d = BigUint::from(self.pieces.len());
        let terms = root.map.quick_polynomial().map_or(&[][..], |polynomial| &polynomial.terms);
        let scaled = |exponent: BigUint, c: &Residue| -> Map {
            let factor = field.div(&piece.first, &field.pow(c, &exponent));
            Polynomial::new(field, [(exponent, factor)]).into()
        };
        if let [(exponent, _)] = terms {
            return Ok(exponent.modinv(&size).map(|inverse| scaled(inverse.max(BigUint::one()), &root.c)));
        }
        if is_linearized(field, terms) && terms[0].0.is_one() {
            let class = Class { c: piece.first.clone(), linearized: terms.to_vec() };
            let y = Draft::Terms(vec![(BigUint::one(), field.div(&piece.first, &root.c))]);
            let line = Subfield::new(field, field.degree());
            return Map::built(field, |builder: &mut Builder| on_class(builder, &line, &class, &d, &y))
                .map(Some);
        }
        // Where a power gives a d-th root, G's own inverse does the rest.
        if let Some((power, inverse)) = d.modinv(&size).zip(invert(&root.map)?) {
            let dth_root = Polynomial::new(field, [(power.clone(), field.inv(&field.pow(&root.c, &power)))]);
            let outer: Map = Polynomial::new(field, [(d, piece.first.clone())]).into();
            return outer.after(&inverse.after(&dth_root.into())?).map(Some);
        }
        invert(&Polynomial { field: field.clone(), terms: piece.terms() }.into())
    }
}
