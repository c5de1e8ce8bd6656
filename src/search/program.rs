//! Expressions on machine words: integers as `i64`, and elements as logarithms.
//!
//! Evaluation gives `None` for anything unusual, such as an overflow or a division by zero. The
//! exact path then takes that candidate, and explains it.

use num_integer::Integer;

use crate::algebra::logs::{Logs, ZERO, add_mod};
use crate::notation::syntax::{Function, Operation, Relation};

/// The tables, and the inner parameters' values. An element's logarithm is stored by its bits.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub logs: &'a Logs,
    pub characteristic: i64,
    pub values: &'a [i64],
}

#[derive(Clone, Debug)]
pub enum Int {
    Constant(i64),
    Parameter(usize),
    Sum(Vec<(bool, Int)>),
    Product(Vec<(Operation, Int)>),
    Power(Box<[Int; 2]>),
    Call(Function, Box<[Int; 2]>),
}

#[derive(Clone, Debug)]
pub enum Elem {
    Constant(u64),
    Parameter(usize),
    Integer(Int),
    Sum(Vec<Elem>),
    Product(Vec<Elem>),
    /// Undefined for a negative power of zero.
    Power(Box<Elem>, Int),
}

/// The exponent of a term, as 0 for a constant and otherwise in 1..=N-1.
#[derive(Clone, Debug)]
pub enum Exponent {
    Constant(u64),
    Sum(Box<[Exponent; 2]>),
    Times(Box<Exponent>, Int),
}

#[derive(Clone, Debug)]
pub enum Test {
    Constant(bool),
    Integers(Relation, Int, Int),
    Equal(Elem, Elem),
    /// Whether the element is 0, or its logarithm a multiple of this.
    InSubgroup(Elem, u64),
    Not(Box<Test>),
    /// `and` if the flag is false, `or` if it is true.
    Until(bool, Vec<Test>),
}

impl Int {
    pub fn value(&self, frame: Frame) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Parameter(slot) => Some(frame.values[*slot]),
            Self::Sum(parts) => parts.iter().try_fold(0i64, |sum, (negative, part)| {
                if *negative {
                    sum.checked_sub(part.value(frame)?)
                } else {
                    sum.checked_add(part.value(frame)?)
                }
            }),
            Self::Product(parts) => parts.iter().try_fold(1i64, |product, (operation, part)| {
                match (operation, part.value(frame)?) {
                    (Operation::Times, factor) => product.checked_mul(factor),
                    (Operation::Over, divisor) => {
                        (product.checked_rem(divisor)? == 0).then(|| product / divisor)
                    }
                    (Operation::Remainder, divisor) => (divisor > 0).then(|| product.rem_euclid(divisor)),
                }
            }),
            Self::Power(parts) => parts[0].value(frame)?.checked_pow(parts[1].value(frame)?.try_into().ok()?),
            Self::Call(function, parts) => {
                let (a, b) = (parts[0].value(frame)?, parts[1].value(frame).filter(|&b| b > 0)?);
                let found = a.rem_euclid(b).extended_gcd(&b);
                match function {
                    Function::Gcd => Some(found.gcd),
                    Function::Inv => (found.gcd == 1).then(|| found.x.rem_euclid(b)),
                    _ => None,
                }
            }
        }
    }
}

impl Elem {
    #[inline]
    pub fn value(&self, frame: Frame) -> Option<u64> {
        match self {
            Self::Constant(log) => Some(*log),
            Self::Parameter(slot) => Some(frame.values[*slot] as u64),
            _ => self.compound_value(frame),
        }
    }

    fn compound_value(&self, frame: Frame) -> Option<u64> {
        let logs = frame.logs;
        match self {
            Self::Constant(_) | Self::Parameter(_) => self.value(frame),
            Self::Integer(integer) => {
                let n = integer.value(frame)?.rem_euclid(frame.characteristic);
                let bits = (0..i64::BITS - n.leading_zeros()).rev();
                Some(bits.fold(ZERO, |sum, bit| {
                    logs.add(logs.add(sum, sum), if (n >> bit) & 1 == 1 { 0 } else { ZERO })
                }))
            }
            Self::Sum(parts) => {
                parts.iter().try_fold(ZERO, |sum, part| Some(logs.add(sum, part.value(frame)?)))
            }
            Self::Product(parts) => {
                parts.iter().try_fold(0, |product, part| Some(logs.mul(product, part.value(frame)?)))
            }
            Self::Power(base, exponent) => match (base.value(frame)?, exponent.value(frame)?) {
                (_, 0) => Some(0),
                (ZERO, exponent) => (exponent > 0).then_some(ZERO),
                (base, exponent) => Some(logs.scale(base, exponent.rem_euclid(logs.units as i64) as u64)),
            },
        }
    }
}

impl Exponent {
    pub fn value(&self, frame: Frame) -> Option<u64> {
        let units = frame.logs.units;
        let positive = |rest: u64| if rest == 0 { units } else { rest };
        Some(match self {
            Self::Constant(exponent) => *exponent,
            Self::Sum(parts) => match (parts[0].value(frame)?, parts[1].value(frame)?) {
                (0, other) | (other, 0) => other,
                (a, b) => add_mod(a - 1, b, units) + 1,
            },
            Self::Times(exponent, factor) => match (exponent.value(frame)?, factor.value(frame)?) {
                (0, _) | (_, 0) => 0,
                (1, factor) => positive(factor.rem_euclid(units as i64) as u64),
                (exponent, factor) => {
                    positive(frame.logs.scale(exponent, factor.rem_euclid(units as i64) as u64))
                }
            },
        })
    }
}

impl Test {
    pub fn value(&self, frame: Frame) -> Option<bool> {
        match self {
            Self::Constant(truth) => Some(*truth),
            Self::Integers(relation, a, b) => Some(relation.holds(a.value(frame)?.cmp(&b.value(frame)?))),
            Self::Equal(a, b) => Some(a.value(frame)? == b.value(frame)?),
            Self::InSubgroup(element, index) => {
                element.value(frame).map(|log| log == ZERO || log % index == 0)
            }
            Self::Not(test) => test.value(frame).map(|truth| !truth),
            Self::Until(decisive, parts) => parts
                .iter()
                .map(|part| part.value(frame))
                .find(|value| *value != Some(!decisive))
                .unwrap_or(Some(!decisive)),
        }
    }
}
