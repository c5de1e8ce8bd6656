//! Takes a function, for a whole class of n, to a circuit in a and one variable that permutes a line when it does.

mod builder;
mod circuit;
mod homogeneous;
mod traces;

pub use builder::{Leaf, MAX_HEIGHT, too_high};
pub use circuit::{Circuit, Input, Watch};
pub use homogeneous::constant;

use super::family::{Family, Range};
use super::special::Specials;
use crate::error::Result;
use crate::family::Exponents;
use crate::notation::Expr;

/// What the variable of a circuit stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Chart {
    /// A root of X^(q-1), in F_{q^2}.
    Circle,
    /// A root of X.
    Whole,
    /// The trace of X to F_q.
    Trace,
    /// X - X^q, in F_{q^2} with q odd.
    Difference,
    /// A root of the norm of X to F_q.
    Norm,
}

/// The set that the variable runs through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line {
    /// F_{q^K}, for this K.
    Field(usize),
    /// The y with y^q = 1/y.
    Circle,
    /// The y with y^q = -y.
    Imaginary,
}

impl Chart {
    /// Those that may fit, from the commonest.
    pub fn all(family: &Family) -> Vec<Self> {
        let extension = family.extension();
        let descends = extension > 1 && family.range != Range::Whole;
        let fitting = [
            (Self::Circle, descends && extension == 2),
            (Self::Whole, true),
            (Self::Trace, descends),
            (Self::Difference, descends && extension == 2 && !family.prime_field().is_binary()),
            (Self::Norm, descends),
        ];
        fitting.into_iter().filter(|(_, fits)| *fits).map(|(chart, _)| chart).collect()
    }

    pub fn line(self, family: &Family) -> Line {
        match self {
            Self::Circle => Line::Circle,
            Self::Whole => Line::Field(family.extension()),
            Self::Trace | Self::Norm => Line::Field(1),
            Self::Difference => Line::Imaginary,
        }
    }

    /// `None` if the function never permutes. It is an error of the kind `Limit` if the chart does not fit.
    pub fn circuit(
        self,
        family: &Family,
        expr: &Expr,
        exponents: &mut Exponents,
        specials: &mut Specials,
    ) -> Result<Option<Circuit>> {
        match self {
            Self::Trace | Self::Difference => traces::circuit(self, family, expr, exponents, specials),
            _ => homogeneous::circuit(self, family, expr, exponents, specials),
        }
    }
}

impl Line {
    /// It has about q to this power of points.
    pub fn extension(self) -> usize {
        if let Self::Field(extension) = self { extension } else { 1 }
    }
}
