//! Moves through a row's candidates in machine words, with no allocation for any.

use num_integer::Integer;

use crate::algebra::WordRing;
use crate::family::{ConditionSpace, NeedsExact};
use crate::search::{Filtering, Program, Status};

/// A way to decide candidates in one ring.
pub trait Test {
    type Ring: WordRing;

    /// Says that a parameter other than the innermost has changed.
    fn forget(&mut self);
    fn status(&mut self, values: &[i64]) -> Result<Status, NeedsExact>;

    /// A quick test, once another candidate of the line has been decided. True proves that it does not permute.
    fn is_swept(&mut self, _values: &[i64]) -> bool {
        false
    }
}

pub struct Cursor<'a, T: Test> {
    program: &'a Program<T::Ring>,
    test: T,
    /// The candidate whose innermost place is 0, and whose other places are the current ones.
    line: Option<u64>,
    values: Vec<i64>,
    space: ConditionSpace,
}

impl<'a, T: Test> Cursor<'a, T> {
    /// The program has a loop.
    pub fn new(program: &'a Program<T::Ring>, test: T) -> Self {
        Self { program, test, line: None, values: program.values.clone(), space: ConditionSpace::default() }
    }

    #[inline]
    pub fn seek(&mut self, index: u64) {
        let innermost = &self.program.loops[self.program.loops.len() - 1];
        let place = match self.line.map(|line| index.wrapping_sub(line)) {
            Some(place) if place < innermost.len => place,
            _ => self.change_line(index),
        };
        self.values[innermost.slot] = innermost.values.get(&*self.program.family.ring, place);
    }

    /// Passes over the candidates from `index` on that the quick test refutes. Gives the first other one,
    /// or the end of the current line, or `end`.
    #[inline]
    pub fn sweep(&mut self, index: u64, end: u64) -> u64 {
        let innermost = &self.program.loops[self.program.loops.len() - 1];
        let Some(line) = self.line.filter(|&line| line <= index) else { return index };
        let end = end.min(line + innermost.len);
        let is_left = |index: &u64| {
            self.values[innermost.slot] = innermost.values.get(&*self.program.family.ring, index - line);
            !self.test.is_swept(&self.values)
        };
        (index..end).find(is_left).unwrap_or(end.max(index))
    }

    /// Gives the innermost place.
    #[inline(never)]
    fn change_line(&mut self, index: u64) -> u64 {
        let [outer @ .., innermost] = &self.program.loops[..] else { return 0 };
        let (mut rest, place) = index.div_rem(&innermost.len);
        for each in outer.iter().rev() {
            self.values[each.slot] = each.values.get(&*self.program.family.ring, rest % each.len);
            rest /= each.len;
        }
        self.line = Some(index - place);
        self.test.forget();
        place
    }

    #[inline]
    pub fn filtering(&mut self) -> Result<Filtering, NeedsExact> {
        let family = &*self.program.family;
        for filter in &family.filters {
            if !self.space.holds(filter, family.frame(&self.values))? {
                return Ok(Filtering::Filtered);
            }
        }
        let holds = |expectation| self.space.holds(expectation, family.frame(&self.values));
        family.expectation.as_ref().map(holds).transpose().map(Filtering::Wanted)
    }

    #[inline]
    pub fn status(&mut self) -> Result<Status, NeedsExact> {
        self.test.status(&self.values)
    }
}
