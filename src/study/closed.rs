//! The inverse of X^r h(X^(q-1)), where it is a monomial on each of d cosets of the roots of unity.
//!
//! For f(x) = y, the power t = x^(q-1) is a monomial in w = y^(q-1) on each coset. And x^r = y / h(t).
//! So with ar + b(q-1) = 1, x = (y / h(t))^a t^b. An indicator picks the coset that w lies in.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::job::Job;
use crate::algebra::integer::{modulo, small_divisors};
use crate::algebra::sparse::{self, Terms, positive_equivalent};
use crate::algebra::{Polynomial, Residue};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::map::builder::{Builder, Draft};
use crate::map::graph::Algebra;
use crate::run::monitor::Halt;
use crate::shape::cosets::{Cosets, MAX_D, Monomial};

/// A map with a monomial on each coset.
pub struct Piecewise {
    cosets: Cosets,
    r: BigUint,
    pieces: Vec<Piece>,
}

impl Piecewise {
    /// With the fewest cosets. `None` if the map has no such cosets.
    pub fn of(job: &Job) -> Result<Option<Self>, Halt> {
        let Some((form, q)) = job.subject.projective_form() else { return Ok(None) };
        let h = form.h(q, form.r());
        for d in small_divisors(&(q + 1u32), MAX_D) {
            job.monitor.poll()?;
            let cosets = Cosets::new(job.field, q, d);
            let piece = |k: usize| {
                let column = cosets.restrict(&h, k);
                Some(Piece { monomial: cosets.monomial(form.r(), &column, k)?, column, k })
            };
            if let Some(pieces) = (0..d).map(piece).collect() {
                return Ok(Some(Self { cosets, r: form.r().clone(), pieces }));
            }
        }
        Ok(None)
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

/// The map on the coset A_k, where h is `column`.
struct Piece {
    k: usize,
    column: Terms,
    monomial: Monomial,
}

impl Piece {
    /// The inverse on the image of A_k, and 0 elsewhere.
    fn inverse(&self, cosets: &Cosets, r: &BigUint, builder: &mut Builder) -> Result<Draft> {
        let Cosets { field, q, m, .. } = cosets;
        let units = field.units();
        let s = q - 1u32;
        let no_permutation = || Error::internal("a map that was to be inverted does not permute");
        // t = factor w^power, since both t / point and w / image are m-th roots of unity.
        let power = modulo(&self.monomial.e, m).modinv(m).ok_or_else(no_permutation)?;
        let point = cosets.point(self.k);
        let image =
            field.mul(&self.monomial.lambda, &field.pow(&point, &modulo(&self.monomial.e, &(q + 1u32))));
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
