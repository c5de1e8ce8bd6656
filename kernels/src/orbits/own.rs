//! The keys of the orbits themselves, from the digits of their positions alone.
//!
//! The positions are paired with the codes in a normal basis so that the group's multiplier becomes its
//! rotation. That is not the pairing which the field makes, so only the set of all keys is the same.

use super::action::Action;
use super::namer::Naming;
use crate::scalar::WordField;

/// A code for each position, or q for infinity. Positions share a code only within an orbit.
#[derive(Clone, Copy)]
pub enum OwnCodes {
    /// Modulo q - 1, a product by p rotates the digits. The position 0 stands for q - 1.
    Digits { order: u64 },
    /// Modulo q + 1 with q even, doubling i rotates the bits of i - 1 and flips the one that wraps. So it only
    /// rotates the differences of neighbouring bits, and those have odd parity.
    Differences { order: u64 },
}

impl OwnCodes {
    pub fn new(action: &Action, field: &WordField, naming: &Naming) -> Option<Self> {
        let order = field.order;
        match action.modulus() == order - 1 {
            true => Some(Self::Digits { order }),
            false => naming.has_odd_parity.then_some(Self::Differences { order }),
        }
    }

    #[inline(always)]
    pub fn code(self, position: u64) -> u64 {
        match self {
            Self::Digits { order } if position == 0 => order - 1,
            Self::Digits { .. } => position,
            Self::Differences { order } if position == 0 => order,
            Self::Differences { order } => {
                let bits = position - 1;
                let doubled = bits << 1 | u64::from(bits & (order / 2) == 0);
                (bits ^ doubled) & (order - 1)
            }
        }
    }
}
