//! Gates, and circuits of them.

use std::sync::Arc;

use crate::ProjectiveSpace;
use crate::scalar::WordField;

/// The output of a gate, by that gate's place in its circuit.
pub type Wire = usize;

/// One operation. Constants are codes, and operands are earlier gates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// The same element at every position.
    Constant(u64),
    /// `first * ratio^i` at position i.
    Geometric {
        /// The value at position 0.
        first: u64,
        /// Not zero.
        ratio: u64,
    },
    /// The element with the digits that `ratio^i` has in a smaller field. With a primitive ratio,
    /// this goes through the nonzero vectors of a subspace by one linear map a row.
    Digits {
        /// Of the circuit's characteristic.
        field: WordField,
        /// Not zero.
        ratio: u64,
    },
    /// A sum.
    Add(Wire, Wire),
    /// A product.
    Mul(Wire, Wire),
    /// The inverse, with 0 for 0.
    Inverse(Wire),
    /// The F_p-linear map with these images of 1, x, x^2, ...
    Linear(Wire, Vec<u64>),
}

impl Gate {
    pub(super) fn operands(&self) -> impl DoubleEndedIterator<Item = Wire> {
        let operands = match *self {
            Self::Add(a, b) | Self::Mul(a, b) => [Some(a), Some(b)],
            Self::Inverse(a) | Self::Linear(a, _) => [Some(a), None],
            Self::Constant(_) | Self::Geometric { .. } | Self::Digits { .. } => [None, None],
        };
        operands.into_iter().flatten()
    }
}

/// How the wires give a point's key.
#[derive(Clone, Debug)]
pub enum Tap {
    /// The key is this wire's code. Zero is a root.
    Code(Wire),
    /// The same, but zero is a key like any other.
    Value(Wire),
    /// The key is that of the line through the vector with this wire's code. Zero is a root.
    Line(Wire, Arc<ProjectiveSpace>),
    /// The key is the code of `slope`, or `infinity` where `denominator` is zero.
    Slope {
        /// Zero wherever `denominator` is.
        slope: Wire,
        /// What the slope was divided by.
        denominator: Wire,
        /// Zero is a root.
        value: Wire,
        /// The key after those of the slopes.
        infinity: u64,
    },
}

impl Tap {
    pub(super) fn wires(&self) -> Vec<Wire> {
        match *self {
            Self::Code(wire) | Self::Value(wire) | Self::Line(wire, _) => vec![wire],
            Self::Slope { slope, denominator, value, .. } => vec![slope, denominator, value],
        }
    }
}

/// A function from positions to keys.
#[derive(Clone, Debug)]
pub struct Circuit {
    /// The field that the gates compute in.
    pub field: WordField,
    /// Those that the tap does not need cost nothing.
    pub gates: Vec<Gate>,
    /// The output.
    pub tap: Tap,
}

/// The positions `first + i * stride`, for i below `len`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The first position.
    pub first: u64,
    /// The step.
    pub stride: u64,
    /// The number of positions.
    pub len: u64,
}
