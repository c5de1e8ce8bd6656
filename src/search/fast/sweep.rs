//! Lanes across candidates, for a family in which only one coefficient varies.
//!
//! At a point where the other terms sum to S, the value is S (1 + c x^e / S). Its key is a look-up
//! at log c plus an offset, so consecutive logarithms read consecutive entries. The first few points
//! of 64 candidates are compared pairwise in vectors, which refutes nearly all of them.

use crate::algebra::Logs;
use crate::algebra::logs::{ZERO, add_mod};

const LANES: usize = 64;

/// The most keys: past this, comparing pairs costs more than marking.
const MAX_KEYS: u64 = 1024;

/// The key of 1 + x, by log x.
pub struct Keys {
    count: u16,
    /// Repeated, so that no index needs reducing. A root gets an arbitrary key, which is harmless:
    /// its candidate has a flaw whether or not that key collides.
    table: Vec<i16>,
}

impl Keys {
    pub fn new(logs: &Logs, count: u64) -> Option<Self> {
        let key = |k: u64| (logs.zech(k % logs.units) % count) as i16;
        let table = || (0..2 * logs.units + LANES as u64).map(key).collect();
        (logs.is_direct() && count <= MAX_KEYS).then(|| Self { count: count as u16, table: table() })
    }

    /// How many points to compare; a random map then survives with probability about 2%.
    pub fn points(&self) -> u64 {
        u64::from(self.count).min((8 * u64::from(self.count)).isqrt())
    }
}

/// What is known for one choice of the other terms.
#[derive(Default)]
pub struct Sweep {
    /// For each point: its offset in the table, and the key of S.
    points: Vec<(usize, i16)>,
    /// For each 64 logarithms, a bit for each that has a collision.
    flawed: Vec<Option<u64>>,
    rows: Vec<[i16; LANES]>,
}

impl Sweep {
    pub fn clear(&mut self) {
        self.points.clear();
        self.flawed.clear();
    }

    /// Starts from the logarithms of S at the first points, and the varying term's exponent.
    pub fn start(&mut self, logs: &Logs, keys: &Keys, sums: &[u64], exponent: u64) {
        let offset = |sum, i| add_mod(logs.scale(exponent, i), logs.units - sum, logs.units) as usize;
        let point = |(&sum, i): (&u64, u64)| (offset(sum, i), (sum % u64::from(keys.count)) as i16);
        self.points.extend(sums.iter().zip(0..).filter(|(sum, _)| **sum != ZERO).map(point));
        self.flawed.resize((logs.units as usize).div_ceil(LANES), None);
    }

    /// True proves that the candidate with this coefficient does not permute.
    #[inline]
    pub fn refutes(&mut self, keys: &Keys, log: u64) -> bool {
        let block = (log / LANES as u64) as usize;
        let flawed = match self.flawed.get(block) {
            None => return false,
            Some(Some(flawed)) => *flawed,
            Some(None) => self.compare(keys, block),
        };
        (flawed >> (log % LANES as u64)) & 1 == 1
    }

    #[inline(never)]
    fn compare(&mut self, keys: &Keys, block: usize) -> u64 {
        let count = keys.count as i16;
        let mut equal = [0i16; LANES];
        self.rows.clear();
        for &(offset, base) in &self.points {
            let entries = &keys.table[block * LANES + offset..][..LANES];
            let row: [i16; LANES] = std::array::from_fn(|lane| {
                entries[lane] + base - if entries[lane] + base >= count { count } else { 0 }
            });
            for earlier in &self.rows {
                for lane in 0..LANES {
                    equal[lane] |= -i16::from(row[lane] == earlier[lane]);
                }
            }
            self.rows.push(row);
        }
        *self.flawed[block].insert(equal.iter().rfold(0, |bits, &lane| (bits << 1) | (lane & 1) as u64))
    }
}
