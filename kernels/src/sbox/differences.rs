//! Rows of the table of differences.

use crate::lanes::QuickShifts;

/// A counter for each value.
type Counts = [u8; 1 << 16];

/// Values in a word.
const WORD: usize = 4;

/// The differences of a table, in characteristic 2.
pub struct Differences<'a> {
    table: &'a [u16],
    /// The table, with the first of each four values lowest.
    words: Vec<u64>,
}

impl<'a> Differences<'a> {
    /// The table's length is a power of two, and its values are below that.
    pub fn new(table: &'a [u16]) -> Self {
        let word = |values: &[u16]| values.iter().rfold(0, |word, &value| word << 16 | u64::from(value));
        Self { table, words: table.chunks_exact(WORD).map(word).collect() }
    }

    /// The most x that have one f(x + a) + f(x), for any a among `steps`. No step is 0.
    pub fn most(&self, steps: &[u32]) -> u32 {
        let mut counts: Box<Counts> = vec![0; size_of::<Counts>()].try_into().expect("it has that length");
        let mut most = 0;
        for step in steps.iter().map(|&step| step as usize) {
            let fits_nibbles = step >= WORD && self.table.len() == counts.len() && most < 15;
            let in_nibbles = fits_nibbles.then(|| self.most_pairs::<true>(step, &mut counts)).flatten();
            let in_bytes = || (step >= WORD).then(|| self.most_pairs::<false>(step, &mut counts)).flatten();
            most = most.max(in_nibbles.or_else(in_bytes).unwrap_or_else(|| self.by_definition(step)));
        }
        2 * most
    }

    fn by_definition(&self, step: usize) -> u32 {
        let mut counts = vec![0; self.table.len()];
        for x in (0..self.table.len()).filter(|x| *x < x ^ step) {
            counts[usize::from(self.table[x] ^ self.table[x ^ step])] += 1;
        }
        counts.into_iter().max().unwrap_or(0)
    }

    /// `None` if a counter has wrapped, which their sum shows. It leaves them all 0.
    ///
    /// With `NIBBLES`, the values from 2^15 on count in the high halves of the bytes, which then fit the first cache.
    fn most_pairs<const NIBBLES: bool>(&self, step: usize, counts: &mut Counts) -> Option<u32> {
        enable!(QuickShifts, || {
            match step % WORD {
                0 => self.count::<NIBBLES, 0>(step / WORD, counts),
                1 => self.count::<NIBBLES, 1>(step / WORD, counts),
                2 => self.count::<NIBBLES, 2>(step / WORD, counts),
                _ => self.count::<NIBBLES, 3>(step / WORD, counts),
            }
            let mut most = 0;
            // A counter that has wrapped lowers the sum, and there are fewer than 2^16 pairs.
            let mut pairs = 0u16;
            for count in &mut counts[..self.table.len() >> u8::from(NIBBLES)] {
                let [low, high] = if NIBBLES { [*count % 16, *count / 16] } else { [*count, 0] };
                most = most.max(low.max(high));
                pairs = pairs.wrapping_add((low + high).into());
                *count = 0;
            }
            (usize::from(pairs) == self.table.len() / 2).then_some(most.into())
        })
    }

    /// Pairs each word with the one `distance` away, and each value in it with the one `TURN` away.
    #[inline(always)]
    fn count<const NIBBLES: bool, const TURN: usize>(&self, distance: usize, counts: &mut Counts) {
        const EVEN: u64 = 0x0000_ffff_0000_ffff;
        const ONES: u64 = 0x0001_0001_0001_0001;
        let half = 1 << distance.ilog2();
        let last = self.words.len() - 1;
        let words = &self.words[..=last];
        for i in 0..words.len() / 2 {
            let place = i + (i & !(half - 1));
            let other = words[(place ^ distance) & last].rotate_left(32 * (TURN as u32 / 2));
            let other = if TURN % 2 == 1 { (other & EVEN) << 16 | (other >> 16) & EVEN } else { other };
            let differences = words[place & last] ^ other;
            let high = if NIBBLES { differences & (ONES << 15) } else { 0 };
            let units = ONES + 15 * (high >> 15);
            for shift in [0, 16, 32, 48] {
                let count = &mut counts[usize::from(((differences ^ high) >> shift) as u16)];
                *count = count.wrapping_add((units >> shift) as u8);
            }
        }
    }
}
