//! A function with one free coefficient, over the fields of one characteristic.

use num_bigint::BigUint;

use super::Function;
use crate::algebra::{Field, Functions};
use crate::classify::Problem;
use crate::notation::{Scope, Symbol};
use crate::search::Search;

/// Where the coefficient lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    /// F_q, which may be the whole field.
    Subfield,
    /// F_{q^K}, with K above 1.
    Whole,
    /// The (q+1)-th roots of unity in F_{q^2}.
    Circle,
}

#[derive(Clone, Copy)]
pub struct Family<'a> {
    /// Its function has [`COEFFICIENT`].
    pub problem: Problem<'a>,
    /// That of F_{p^K}, where the coefficient has no value.
    pub scope: &'a Scope,
    pub functions: &'a Functions,
    pub range: Range,
    pub has_zero: bool,
    /// As the user wrote it, without any loop or filter.
    pub search: &'a Search,
    pub name: &'a str,
}

pub const COEFFICIENT: Symbol = Symbol::Bound { index: 0, integer: false };

impl Family<'_> {
    pub fn prime_field(&self) -> &Field {
        &self.functions.0
    }

    pub fn p(&self) -> &BigUint {
        self.prime_field().order()
    }

    /// K.
    pub fn extension(&self) -> usize {
        self.problem.extension.unwrap_or(1)
    }

    /// The degree over F_q of the least field that has the whole range.
    pub fn range_extension(&self) -> usize {
        if self.range == Range::Subfield { 1 } else { self.extension() }
    }

    pub fn q(&self, n: u64) -> BigUint {
        self.p().pow(self.problem.progression.degree(n) as u32)
    }

    /// As a search takes it.
    pub fn domain(&self) -> String {
        let star = if self.has_zero { "" } else { "*" };
        match self.range {
            Range::Subfield if self.extension() > 1 => format!("subfield{star}"),
            Range::Subfield | Range::Whole => format!("field{star}"),
            Range::Circle => "mu".into(),
        }
    }
}

/// c(1/a), which is the conjugate of c(a) if a is a (q+1)-th root of unity.
pub fn conjugate(c: &Function) -> Function {
    c.mirrored()
}
