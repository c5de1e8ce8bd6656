//! One function over many fields.

use num_bigint::BigUint;

use super::result::Answer;
use crate::algebra::{Field, MAX_FIELD_BITS};
use crate::check::Checker;
use crate::error::{ErrorKind, Result};
use crate::notation::syntax::Expr;
use crate::notation::{Notation, Scope};
use crate::run::monitor::{Halt, Monitor};

#[derive(Clone, Copy)]
pub struct Family<'a> {
    /// With its definitions written out.
    pub expr: &'a Expr,
    pub extension: Option<usize>,
    pub checker: &'a Checker,
    pub monitor: &'a Monitor<'a>,
}

impl Family<'_> {
    pub fn scope(&self, p: &BigUint, n: u64) -> Result<Scope> {
        let size = p.pow(n.min(MAX_FIELD_BITS + 1) as u32);
        let field = Field::new(Field::shape(&size, self.extension)?, self.extension, None, None)?;
        Notation::new().scope(&field)
    }

    /// The verdict at q = p^n.
    pub fn at(&self, p: &BigUint, n: u64) -> Result<Answer> {
        if let Err(halt) = self.monitor.poll() {
            return Answer::from_halt(halt);
        }
        let map = match self.monitor.watch(|| Ok(self.scope(p, n)?.map(self.expr, None)?)) {
            Ok(map) => map,
            Err(Halt::Failed(error)) if error.kind() == ErrorKind::Undefined => return Ok(Answer::Undefined),
            Err(halt) => return Answer::from_halt(halt),
        };
        let mut checker = self.checker.clone();
        checker.options.started = Some(self.monitor.started);
        checker.options.time_limit = self.monitor.time_limit;
        let verdict = checker.check_map(&map)?;
        Ok(match verdict.is_permutation().filter(|_| verdict.is_proved()) {
            Some(true) => Answer::Permutes,
            Some(false) => Answer::Collides,
            None => Answer::Undecided(format!(
                "at n = {n}, {}",
                verdict.reason().unwrap_or("the yes is only probable")
            )),
        })
    }
}
