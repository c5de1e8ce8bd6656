//! Keys for the points of a projective space over a small field.

use crate::WordField;
use crate::lanes::QuickShifts;

/// The logarithm of 0. It stays above every other after one of those is taken off.
const ZERO_LOG: u32 = 1 << 30;

/// Codes that go through the stages together.
const BATCH: usize = 64;

/// The lines through 0 in F_q^k, numbered from 0.
///
/// A vector comes as a code, whose digits in base q are the codes of its coordinates. Its key has the
/// logarithms of their quotients by the highest that is not 0. Stored bitmaps depend on this numbering.
#[derive(Clone, Debug)]
pub struct ProjectiveSpace {
    q: u64,
    /// The k of F_q^k.
    coordinates: u32,
    logs: Vec<u32>,
    /// The high word of a product with this, shifted, is a quotient by q.
    reciprocal: u64,
    shift: u32,
}

impl ProjectiveSpace {
    /// `primitive` generates the units of `field`, which has from 3 to 2^21 elements, and q^k is below 2^62.
    pub fn new(field: &WordField, primitive: u64, coordinates: u32) -> Self {
        let q = field.order;
        let mut logs = vec![ZERO_LOG; q as usize];
        let mut power = 1;
        for log in 0..q as u32 - 1 {
            logs[power as usize] = log;
            power = field.mul(power, primitive);
        }
        let shift = (q - 1).ilog2();
        let reciprocal = (1u128 << (64 + shift)).div_ceil(q.into()) as u64;
        Self { q, coordinates, logs, reciprocal, shift }
    }

    /// The number of lines.
    pub fn points(&self) -> u64 {
        self.lines_within(self.coordinates)
    }

    /// The memory of the table.
    pub fn bytes(&self) -> u64 {
        size_of_val(&self.logs[..]) as u64
    }

    /// The key of a vector that is not 0.
    pub fn key(&self, code: u64) -> u64 {
        let lower = code.ilog(self.q);
        self.lines_within(lower) + self.quotients(code, lower)
    }

    /// Replaces the codes of vectors that are not 0 with their keys.
    pub fn name(&self, codes: &mut [u64]) {
        enable!(QuickShifts, || match self.coordinates {
            3 if self.q.pow(3) <= 1 << 48 => {
                for batch in codes.chunks_mut(BATCH) {
                    self.name_in_plane(batch);
                }
            }
            4 => self.name_with(codes, 3),
            more => self.name_with(codes, more - 1),
        });
    }

    /// For a projective plane, in stages that vectorise apart from the look-ups. Codes are exact in an `f64`.
    #[inline(always)]
    fn name_in_plane(&self, codes: &mut [u64]) {
        const ROUNDER: f64 = (1u64 << 52) as f64;
        let q = self.q as f64;
        let reciprocal = 1.0 / q;
        let over_q = |code: f64| ((code + 0.5) * reciprocal).floor();
        let integer = |real: f64| (real + ROUNDER).to_bits() as u32;
        let mut digits = [[0u32; BATCH]; 3];
        for (i, code) in codes.iter().enumerate().take(BATCH) {
            let code = f64::from_bits(code | ROUNDER.to_bits()) - ROUNDER;
            let upper = over_q(code);
            let leading = over_q(upper);
            [digits[0][i], digits[1][i], digits[2][i]] =
                [code - upper * q, upper - leading * q, leading].map(integer);
        }
        let is_usual = digits[2].iter().fold(true, |all, &leading| all & (leading != 0));
        if !is_usual {
            return self.name_with(codes, 2);
        }
        digits.as_flattened_mut().iter_mut().for_each(|digit| *digit = self.logs[*digit as usize]);
        let units = self.q as u32 - 1;
        let quotient = |log: u32, leading: u32| {
            let sum = log + units - leading;
            u64::from(sum.min(sum.wrapping_sub(units)).min(units))
        };
        for (i, code) in codes.iter_mut().enumerate().take(BATCH) {
            let [low, middle] = [0, 1].map(|place| quotient(digits[place][i], digits[2][i]));
            *code = self.q + 1 + low * u64::from(self.q as u32) + middle;
        }
    }

    /// Most vectors have a last coordinate that is not 0.
    #[inline(always)]
    fn name_with(&self, codes: &mut [u64], lower: u32) {
        let least = self.q.pow(lower);
        let first = self.lines_within(lower);
        for code in codes {
            *code = if *code >= least { first + self.quotients(*code, lower) } else { self.key(*code) };
        }
    }

    /// The lines in the span of the first coordinates.
    fn lines_within(&self, coordinates: u32) -> u64 {
        (self.q.pow(coordinates) - 1) / (self.q - 1)
    }

    /// For a vector whose highest coordinate has so many below it. The quotient 0 counts as q - 1.
    #[inline(always)]
    fn quotients(&self, mut code: u64, lower: u32) -> u64 {
        let units = self.q as u32 - 1;
        let over_q =
            |code: u64| ((u128::from(code) * u128::from(self.reciprocal)) >> 64) as u64 >> self.shift;
        let leading = (0..lower).fold(code, |rest, _| over_q(rest));
        let inverse = units - self.logs[leading as usize];
        let mut key = 0;
        for _ in 0..lower {
            let rest = over_q(code);
            let sum = self.logs[(code - rest * self.q) as usize] + inverse;
            key = key * self.q + u64::from(sum.min(sum.wrapping_sub(units)).min(units));
            code = rest;
        }
        key
    }
}
