//! The sizes q = p^(an + b) of a family, for n = 1, 2, and so on.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progression {
    /// What its author calls n.
    pub variable: char,
    /// a, which is positive, as a + b is.
    pub slope: u64,
    pub offset: i64,
}

impl Progression {
    /// q = p^n.
    pub const EVERY: Self = Self { variable: 'n', slope: 1, offset: 0 };

    /// That of F_q over F_p.
    pub fn degree(&self, n: u64) -> u64 {
        self.slope.saturating_mul(n).saturating_add_signed(self.offset)
    }

    /// The n that has this degree.
    pub fn place_of(&self, degree: u64) -> Option<u64> {
        let multiple = degree.checked_add_signed(-self.offset)?;
        (multiple > 0 && multiple.is_multiple_of(self.slope)).then(|| multiple / self.slope)
    }

    pub fn is_one_letter(&self) -> bool {
        (self.slope, self.offset) == (1, 0)
    }
}

/// The degree, such as `2m + 1`.
impl fmt::Display for Progression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slope = if self.slope == 1 { String::new() } else { self.slope.to_string() };
        write!(f, "{slope}{}", self.variable)?;
        match self.offset {
            0 => Ok(()),
            offset => write!(f, " {} {}", if offset < 0 { '-' } else { '+' }, offset.unsigned_abs()),
        }
    }
}
