//! One function over many fields.

use num_bigint::BigUint;

use super::Answer;
use crate::algebra::{Field, MAX_FIELD_BITS};
use crate::check::Checker;
use crate::error::Result;
use crate::notation::{Expr, Notation, Scope};
use crate::run::limits;

#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// With its definitions written out.
    pub expr: &'a Expr,
    pub extension: Option<usize>,
    pub checker: &'a Checker,
}

impl Problem<'_> {
    pub fn scope(&self, p: &BigUint, n: u64) -> Result<Scope> {
        let size = p.pow(n.min(MAX_FIELD_BITS + 1) as u32);
        Notation::new().scope(&Field::of_size(&size, self.extension)?)
    }

    /// The verdict at q = p^n.
    pub fn at(&self, p: &BigUint, n: u64) -> Result<Answer> {
        let map = match limits::check()
            .and_then(|()| limits::interruptible(|| self.scope(p, n)?.map(self.expr, None)))
        {
            Ok(map) => map,
            Err(error) => return Answer::of_error(error),
        };
        let verdict = self.checker.nested(limits::current()).check_map(&map)?;
        Ok(match verdict.is_permutation().filter(|_| verdict.is_proved()) {
            Some(true) => Answer::Permutes,
            Some(false) => Answer::Collides,
            None => Answer::Undecided(format!("at n = {n}, {}", verdict.reason().unwrap_or("no proof"))),
        })
    }
}
