//! The identity that takes one map to another.

use num_bigint::BigUint;
use num_traits::One;
use serde_json::{Value, json};

use super::{Difference, Matching, Moves, Outline};
use crate::algebra::{Element, Random, Residue, Style};
use crate::error::Result;
use crate::map::Map;

/// The points at which the maps themselves are compared, in case their outlines were read wrongly.
const POINTS: usize = 4;

/// The a, b, c, k and j of an identity H(X) = a F(bX^k)^(p^j) + c.
#[derive(Clone, Debug)]
pub struct Move {
    a: Element,
    b: Element,
    c: Element,
    k: BigUint,
    frobenius: usize,
}

impl Move {
    /// From F to H, each with its outline. Every term has been compared.
    pub(crate) fn find(
        [f, h]: [&Map; 2],
        outlines: [&Outline; 2],
        moves: Moves,
    ) -> Result<Result<Self, Difference>> {
        let field = h.field();
        let [family, target] = outlines.map(|outline| {
            if moves == Moves::All { outline.clone().without_constant() } else { outline.clone() }
        });
        let matching = Matching { field, family: &family, orders: &[], moves, tries: 1 };
        matching.find(&target, &mut |solution| {
            let power = field.characteristic().pow(solution.frobenius as u32);
            let gap = |x: &Residue| {
                let value = f.at(&field.mul(&solution.b, &field.pow(x, &solution.k)));
                field.sub(&h.at(x), &field.mul(&solution.a, &field.pow(&value, &power)))
            };
            let c = gap(&Residue::zero());
            let mut random = Random::seeded(0);
            let agrees =
                (0..POINTS).all(|_| gap(&random.element(field)) == c) && (c.is_zero() || moves == Moves::All);
            ensure!(agrees, internal!("a move takes the terms of a map to another's, but not its values"));
            let [a, b, c] = [solution.a, solution.b, c].map(|x| field.wrap(x));
            Ok(Some(Self { a, b, c, k: solution.k, frobenius: solution.frobenius }))
        })
    }

    /// The outer factor, which is not 0.
    pub fn a(&self) -> &Element {
        &self.a
    }

    /// The inner factor, which is not 0.
    pub fn b(&self) -> &Element {
        &self.b
    }

    /// The summand.
    pub fn c(&self) -> &Element {
        &self.c
    }

    /// The exponent, which is prime to the number of units.
    pub fn k(&self) -> &BigUint {
        &self.k
    }

    /// j, which is below the degree of the field.
    pub fn frobenius(&self) -> usize {
        self.frobenius
    }

    pub(crate) fn keys(found: Option<&Self>) -> [(&'static str, Value); 5] {
        let text = |part: fn(&Self) -> String| json!(found.map(part));
        [
            ("a", text(|found| found.a.to_string())),
            ("b", text(|found| found.b.to_string())),
            ("c", text(|found| found.c.to_string())),
            ("k", text(|found| found.k.to_string())),
            ("frobenius", json!(found.map(Self::frobenius))),
        ]
    }

    /// The right side, for an F with this name, and without what changes nothing.
    pub(crate) fn text(&self, name: &str, style: Style) -> String {
        let field = self.a.field();
        let term = |exponent: &BigUint, c: &Element, style: Style| {
            style.polynomial(field, &[(exponent.clone(), c.value.clone())])
        };
        let mut call = format!("{name}({})", term(&self.k, &self.b, style));
        if self.frobenius > 0 {
            call += &style.exponent(&field.characteristic().pow(self.frobenius as u32).into());
        }
        let scaled = term(&BigUint::one(), &self.a, Style { variable: &call, ..style });
        match self.c.value.is_zero() {
            true => scaled,
            false => format!("{scaled} + {}", term(&BigUint::ZERO, &self.c, Style { p: None, ..style })),
        }
    }
}
