//! What every kernel provides.

use super::additions::{Additions, Spacing};
use super::row::{Line, Row};
use crate::key_sink::{KeySink, Keys};
use crate::scatter::ScatterQueue;
use crate::tuning::{GROUP_TERMS, ROW_BYTES};

/// Sets its first argument to the image of its second.
pub type LinearMap<'a> = Box<dyn Fn(&mut [Line], &[Line]) + Send + 'a>;

/// Continues a recurrence from the first steps of a strip to its end.
pub type Recurrence<'a> = Box<dyn Fn(&mut [Line], &mut dyn ScatterQueue) + Send + 'a>;

/// The fewest elements that an operation takes. Any multiple will do.
#[derive(Clone, Copy, Debug)]
pub struct Grain {
    /// A power of two, at least 2.
    pub lanes: usize,
    /// The lines that they fill.
    pub lines: usize,
}

/// Lane-by-lane arithmetic in one field, on one instruction set.
///
/// An operation covers as many elements as `out` or `codes` holds.
pub trait Arithmetic: Send + Sync {
    /// The least size of an operand.
    fn grain(&self) -> Grain;
    /// Fills `out` from one code a lane.
    fn load(&self, out: &mut [Line], codes: &[u64]);
    /// Fills every lane of `out` with one code.
    fn splat(&self, out: &mut [Line], code: u64);
    /// Writes one code a lane.
    fn store(&self, elements: &[Line], codes: &mut [u64]);
    /// The same in the kernel's own width. `room` has one word a lane.
    fn keys<'a>(&self, elements: &[Line], room: &'a mut [u64]) -> Keys<'a>;
    /// `out = a + b`.
    fn add(&self, out: &mut [Line], a: &[Line], b: &[Line]);
    /// `out` = the sum of one to four products, less `minus`.
    fn dot(&self, out: &mut [Line], pairs: &[(&[Line], &[Line])], minus: Option<&[Line]>);
    /// The F_p-linear map with these images of 1, x, x^2, ..., one for each digit.
    fn linear(&self, images: &[u64]) -> LinearMap<'_>;
    /// The rule by which each step follows from those before it, for one to four constants c, G in all.
    ///
    /// The next value is the sum of c(i) y(i) over i below G. In a palindrome it is
    /// c(G-1) y(G) - y(0), plus the sum of c(i-1) (y(i) + y(2G-i)) over 0 < i < G.
    fn recurrence(&self, constants: &[u64], is_palindrome: bool) -> Recurrence<'_>;

    /// The way out of a batched division. Each step of `out` becomes that of `u` times `running`,
    /// which then takes in that of `v`. Only `finish_quotients` can read `out`.
    fn prefix_products(
        &self,
        out: &mut [Line],
        u: &[Line],
        v: &[Line],
        running: &mut Row,
        queue: &mut dyn ScatterQueue,
    );
    /// The way back, with `running` inverted: `sink` gets the codes of u / v by their places, the last first.
    fn finish_quotients(&self, prefixes: &[Line], v: &[Line], running: Row, key_sink: &mut dyn KeySink);

    /// How far apart points must be for a recurrence by additions, if that beats one by products.
    fn spacing(&self) -> Option<Spacing>;
    /// An empty sum of such recurrences, where there is a spacing.
    fn additions(&self) -> Option<Box<dyn Additions>>;

    /// Writes the *halves* of some elements in 16 bits each: the codes of their even digits, and then those of
    /// their odd digits. All come multiplied by one unit of F_p.
    ///
    /// It needs an even degree, halves below 2^15, and digits in lanes of their own.
    fn halve(&self, _out: &mut [Line], _elements: &[Line]) {
        unreachable!("only digits have halves")
    }

    /// The product by a constant as a linear map, where that is quicker than `mul`.
    fn scaling(&self, _code: u64) -> Option<LinearMap<'_>> {
        None
    }

    /// Elements in a row: a power of two.
    fn lanes(&self) -> usize {
        let grain = self.grain();
        grain.lanes << (ROW_BYTES / size_of::<Line>() / grain.lines).max(1).ilog2()
    }

    /// Elements in a step, which are the chains that run side by side down a block. It divides a row.
    fn step(&self) -> usize {
        self.lanes()
    }

    /// `out = a * b`.
    fn mul(&self, out: &mut [Line], a: &[Line], b: &[Line]) {
        self.dot(out, &[(a, b)], None);
    }

    /// The lines that hold so many elements, a multiple of the grain.
    fn lines(&self, lanes: usize) -> usize {
        let grain = self.grain();
        lanes / grain.lanes * grain.lines
    }

    /// So many zeros.
    fn zeros(&self, lanes: usize) -> Row {
        Row::zeroed(self.lines(lanes))
    }

    /// A row of zeros.
    fn row(&self) -> Row {
        self.zeros(self.lanes())
    }

    /// One code so many times.
    fn repeat(&self, code: u64, lanes: usize) -> Row {
        let mut row = self.zeros(lanes);
        self.splat(&mut row, code);
        row
    }

    /// A row with one code in every lane.
    fn constant(&self, code: u64) -> Row {
        self.repeat(code, self.lanes())
    }

    /// The elements with these codes.
    fn elements(&self, codes: &[u64]) -> Row {
        let mut row = self.zeros(codes.len());
        self.load(&mut row, codes);
        row
    }

    /// The code in each lane.
    fn codes(&self, elements: &[Line]) -> Vec<u64> {
        let grain = self.grain();
        let mut codes = vec![0; elements.len() / grain.lines * grain.lanes];
        self.store(elements, &mut codes);
        codes
    }
}

/// [`Arithmetic::recurrence`] by one call of `dot` for each step.
pub fn recurrence_by_rows<'a>(a: &'a dyn Arithmetic, codes: &[u64], is_palindrome: bool) -> Recurrence<'a> {
    let codes: Vec<Row> = codes.iter().map(|&code| a.repeat(code, a.step())).collect();
    let step = a.lines(a.step());
    let g = codes.len();
    let order = g << u8::from(is_palindrome);
    Box::new(move |strip, _| {
        let mut sums = vec![a.zeros(a.step()); order.saturating_sub(g + 1)];
        for start in (0..strip.len() - order * step).step_by(step) {
            let (past, next) = strip[start..].split_at_mut(order * step);
            let y = |i: usize| &past[i * step..][..step];
            let mut pairs = [(y(0), y(0)); GROUP_TERMS];
            for (i, constant) in codes.iter().enumerate() {
                pairs[i] = (constant, y(i + usize::from(is_palindrome)));
            }
            for (i, sum) in sums.iter_mut().enumerate() {
                a.add(sum, y(i + 1), y(order - i - 1));
                pairs[i].1 = sum;
            }
            a.dot(&mut next[..step], &pairs[..g], is_palindrome.then(|| y(0)));
        }
    })
}
