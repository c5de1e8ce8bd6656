//! X^r h(X^(q-1)), where it is a monomial on each of d cosets of the roots of unity: whether it permutes,
//! and its inverse. A *value* is one of f - f(0), and r is coprime to q - 1.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::cosets::MAX_D;
use super::{Collision, Cosets, Form, Homogeneity, Monomial, Roots};
use crate::algebra::integer::{gcd, modulo, small_divisors};
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Polynomial, Residue, Terms, cyclic, sparse};
use crate::cost;
use crate::error::Result;
use crate::map::{Algebra, Builder, Draft, Map};
use crate::run::limits;

#[derive(Debug)]
pub struct Piecewise {
    cosets: Cosets,
    r: BigUint,
    pieces: Vec<Piece>,
}

/// The map on the coset A_k, where h is `column`.
#[derive(Debug)]
struct Piece {
    k: usize,
    column: Terms,
    monomial: Monomial,
}

impl Piecewise {
    /// On d cosets. It fails at the first without a monomial, and gives a point of that if h is 0 there.
    fn on(form: &Form, q: &BigUint, h: &Terms, d: usize) -> Result<Self, Option<Residue>> {
        let cosets = Cosets::new(form.field, q, d);
        let piece = |k: usize| {
            let column = cosets.restrict(h, k);
            let monomial = cosets
                .monomial(form.r(), &column, k)
                .ok_or_else(|| column.is_empty().then(|| cosets.point(k)))?;
            Ok(Piece { k, column, monomial })
        };
        let pieces = (0..d).map(piece).collect::<Result<_, Option<Residue>>>()?;
        Ok(Self { cosets, r: form.r().clone(), pieces })
    }

    /// With the fewest cosets, for a map that is known to permute.
    pub fn of(form: &Form, q: &BigUint) -> Option<Self> {
        let h = form.h(q, form.r());
        small_divisors(&(q + 1u32), MAX_D).find_map(|d| Self::on(form, q, &h, d).ok())
    }

    /// The pieces of a permutation, or a collision, if either is found within `budget` nanoseconds.
    pub fn decide(form: &Form, q: &BigUint, mut budget: f64) -> Result<Option<Result<Self, Collision>>> {
        let h = form.h(q, form.r());
        let root = |x: &Residue| Ok(Some(Err(Collision::root(cyclic::lift(form.field, x)))));
        'divisors: for d in small_divisors(&(q + 1u32), MAX_D) {
            budget -= cost::cosets(form.field, q, h.len(), d);
            if budget < 0.0 {
                break;
            }
            limits::check()?;
            let piecewise = match Self::on(form, q, &h, d) {
                Ok(piecewise) => piecewise,
                Err(Some(x)) => return root(&x),
                Err(None) => continue,
            };
            if let Some((first, second)) = piecewise.equal_images() {
                return Ok(Some(Err(form.collision_on_circle(q, &first, &second))));
            }
            for piece in &piecewise.pieces {
                match piecewise.cosets.roots(&piece.monomial.l, piece.k, budget / d as f64) {
                    Roots::None => {}
                    Roots::Some(Some(x)) => return root(&x),
                    // Smaller cosets may bring the degree down.
                    Roots::Some(None) | Roots::Unknown => continue 'divisors,
                }
            }
            return Ok(Some(Ok(piecewise)));
        }
        Ok(None)
    }

    /// Two points that the monomials send to one, if they do not permute the roots of unity.
    fn equal_images(&self) -> Option<(Residue, Residue)> {
        let Self { cosets, pieces, .. } = self;
        if let Some(Piece { k, monomial, .. }) =
            pieces.iter().find(|piece| !cosets.is_injective(&piece.monomial))
        {
            let twist = cyclic::root_of_unity(&cosets.field, &gcd(monomial.e.magnitude(), &cosets.m));
            return Some((cosets.point(*k), cosets.field.mul(&cosets.point(*k), &twist)));
        }
        let (j, k) = cosets.clash(pieces.iter().map(|piece| &piece.monomial))?;
        let other = pieces[k].solve(cosets, &pieces[j].image(cosets));
        Some((cosets.point(j), other.expect("the monomial is one-to-one")))
    }

    /// The element with this value, for a permutation.
    pub fn preimage(&self, value: &Residue) -> Option<Residue> {
        let Self { cosets: cosets @ Cosets { field, q, .. }, r, pieces } = self;
        if value.is_zero() {
            return Some(Residue::zero());
        }
        let on_circle = field.div(&field.conjugate(value), value);
        let coset = cosets.index(&on_circle)?;
        let piece = pieces.iter().find(|piece| cosets.image(&piece.monomial, piece.k) == coset)?;
        let t = piece.solve(cosets, &on_circle)?;
        let z = cyclic::lift(field, &t);
        let at_z = field.mul(&field.pow(&z, r), &sparse::evaluate(field, &piece.column, &t));
        Some(Homogeneity { r: r.clone(), s: q - 1u32 }.rescale(field, &z, &at_z, value))
    }

    /// That of f - f(0), for a permutation f.
    pub fn inverse(&self) -> Result<Map> {
        Map::built(&self.cosets.field, |builder| {
            let parts = self.pieces.iter().map(|piece| piece.inverse(&self.cosets, &self.r, builder));
            let parts: Vec<Draft> = parts.collect::<Result<_>>()?;
            builder.sum(parts.into_iter())
        })
    }
}

impl Piece {
    /// The image of the first point of A_k.
    fn image(&self, cosets: &Cosets) -> Residue {
        let power = cosets.field.pow(&cosets.point(self.k), &modulo(&self.monomial.e, &(&cosets.q + 1u32)));
        cosets.field.mul(&self.monomial.lambda, &power)
    }

    /// The point of A_k that is sent to `target`, which lies in the image of A_k.
    fn solve(&self, cosets: &Cosets, target: &Residue) -> Option<Residue> {
        let field = &cosets.field;
        let inverse = modulo(&self.monomial.e, &cosets.m).modinv(&cosets.m)?;
        Some(field.mul(&cosets.point(self.k), &field.pow(&field.div(target, &self.image(cosets)), &inverse)))
    }

    /// The inverse on the image of A_k, and 0 elsewhere.
    ///
    /// For f(x) = y, the power t = x^(q-1) is a monomial in w = y^(q-1). And x^r = y / h(t). So with
    /// ar + b(q-1) = 1, x = (y / h(t))^a t^b. An indicator picks the coset that w lies in.
    fn inverse(&self, cosets: &Cosets, r: &BigUint, builder: &mut Builder) -> Result<Draft> {
        let Cosets { field, q, m, .. } = cosets;
        let units = field.units();
        let s = q - 1u32;
        let no_permutation = || internal!("a map that was to be inverted does not permute");
        // t = factor w^power, since both t / point and w / image are m-th roots of unity.
        let power = modulo(&self.monomial.e, m).modinv(m).ok_or_else(no_permutation)?;
        let point = cosets.point(self.k);
        let image = self.image(cosets);
        let factor = field.div(&point, &field.pow(&image, &power));
        let in_y = |exponent: &BigUint| exponent * &power % (q + 1u32) * &s;
        let h = self.column.iter().map(|(i, c)| (in_y(i), field.mul(c, &field.pow(&factor, i))));
        let h = Draft::Terms(sparse::normalize(field, h.collect()));

        let a = r.modinv(&s).ok_or_else(no_permutation)?;
        let a = if a.is_zero() { s.clone() } else { a };
        let b = modulo(&((BigInt::one() - BigInt::from(&a * r)) / BigInt::from(s.clone())), &(q + 1u32));
        let monomial = Polynomial::new(field, [(in_y(&b) + &a, field.pow(&factor, &b))]);
        let divisor = builder.power(h, &positive_equivalent(&-BigInt::from(a), units).into())?;
        let value = builder.product(Draft::Terms(monomial.terms), divisor)?;
        if cosets.d() == 1 {
            return Ok(value);
        }
        let epsilon = &cosets.epsilon[cosets.image(&self.monomial, self.k)];
        let distance = Draft::Terms(vec![(BigUint::ZERO, field.neg(epsilon)), (m * &s, Residue::one())]);
        let is_outside =
            builder.power(distance, &units.clone().into()).and_then(|power| builder.negation(power))?;
        let is_inside = builder.sum([Draft::one(), is_outside].into_iter())?;
        builder.product(is_inside, value)
    }
}
