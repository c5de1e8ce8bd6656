//! The boomerang uniformity of a permutation of bits.
//!
//! With T(x) = x + S^-1(S(x) + b), the entry of a and b in the boomerang connectivity table is the number of x with
//! T(x) = T(x + a). So a column counts the differences within the fibres of T.

use super::measures::greatest;
use crate::algebra::bits::walsh;
use crate::error::Result;
use crate::map::table::inverted;

/// The most entries of the table that are found.
const MAX_ENTRIES: usize = 1 << 24;

/// The greatest entry with a != 0 in these columns.
pub fn uniformity(table: &[u32], columns: &[u32]) -> Result<u32> {
    let len = table.len();
    ensure!(columns.len() * len <= MAX_ENTRIES, limit!("the limit is 12 bits, or 16 for a power"));
    let inverse = inverted(table);
    let most = |columns: &[u32]| {
        let mut column = Column::new(len);
        let most = |&b: &u32| column.most((0..).zip(table).map(|(x, y)| x ^ inverse[(y ^ b) as usize]));
        columns.iter().map(most).max().unwrap_or(0)
    };
    greatest("boomerangs", columns, len, most)
}

/// The memory for one column after another.
struct Column {
    /// For each value of T, its last argument. For each argument, the one before it in its fibre.
    last: Vec<u32>,
    before: Vec<u32>,
    fibre: Vec<u32>,
    entries: Vec<u32>,
}

impl Column {
    const NONE: u32 = u32::MAX;

    fn new(len: usize) -> Self {
        Self { last: vec![0; len], before: vec![0; len], fibre: Vec::new(), entries: vec![0; len] }
    }

    /// From the values of T.
    fn most(&mut self, values: impl Iterator<Item = u32>) -> u32 {
        self.last.fill(Self::NONE);
        self.entries.fill(0);
        for (x, value) in (0..).zip(values) {
            self.before[x as usize] = std::mem::replace(&mut self.last[value as usize], x);
        }
        for value in 0..self.last.len() {
            self.fibre.clear();
            let mut x = self.last[value];
            while x != Self::NONE {
                self.fibre.push(x);
                x = self.before[x as usize];
            }
            add_differences(&mut self.entries, &self.fibre);
        }
        self.entries[1..].iter().copied().max().unwrap_or(0)
    }
}

/// Counts the sum of each ordered pair of different members. Entry 0 is left without meaning.
fn add_differences(entries: &mut [u32], members: &[u32]) {
    let len = entries.len();
    if members.len().pow(2) <= 4 * len * len.ilog2() as usize {
        for (i, x) in members.iter().enumerate() {
            members[..i].iter().for_each(|y| entries[(x ^ y) as usize] += 2);
        }
        return;
    }
    // A large fibre's pairs are its convolution with itself.
    let mut spectrum = vec![0; len];
    members.iter().for_each(|&x| spectrum[x as usize] = 1);
    walsh(&mut spectrum);
    spectrum.iter_mut().for_each(|sum| *sum *= *sum);
    walsh(&mut spectrum);
    entries.iter_mut().zip(spectrum).for_each(|(entry, sum)| *entry += (sum / len as i64) as u32);
}
