//! Storage for elements.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

/// A cache line of elements, in the private layout of an [`Arithmetic`](super::Arithmetic).
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line([u64; 8]);

/// Some lines. Zero bits are the element 0.
#[derive(Default)]
pub struct Row(Vec<Line>);

impl Row {
    pub(super) fn zeroed(lines: usize) -> Self {
        Self(vec![Line::zeroed(); lines])
    }

    /// Adds zeros until there are at least so many lines.
    #[inline]
    pub(crate) fn reserve(&mut self, lines: usize) {
        if self.0.len() < lines {
            self.0.reserve_exact(lines - self.0.len());
            self.0.resize(lines, Line::zeroed());
        }
    }

    /// The first `len` values, after growing to hold them.
    #[inline]
    pub(super) fn room<V: Pod>(&mut self, len: usize) -> &mut [V] {
        self.reserve((len * size_of::<V>()).div_ceil(size_of::<Line>()));
        &mut view_mut(self)[..len]
    }
}

/// Lends the thread's row for unfinished products, which `work` must not ask for again. On the stack
/// it would have to be cleared, which costs as much as a product.
#[inline(always)]
pub(super) fn with_scratch(work: impl FnOnce(&mut Row)) {
    thread_local!(static SCRATCH: RefCell<Row> = RefCell::default());
    SCRATCH.with_borrow_mut(work);
}

impl Clone for Row {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl From<&[Line]> for Row {
    fn from(lines: &[Line]) -> Self {
        Self(lines.to_vec())
    }
}

impl Deref for Row {
    type Target = [Line];

    #[inline(always)]
    fn deref(&self) -> &[Line] {
        &self.0
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Line] {
        &mut self.0
    }
}

#[inline(always)]
pub(super) fn view<V: Pod>(lines: &[Line]) -> &[V] {
    bytemuck::cast_slice(lines)
}

#[inline(always)]
pub(super) fn view_mut<V: Pod>(lines: &mut [Line]) -> &mut [V] {
    bytemuck::cast_slice_mut(lines)
}

/// The multiples of `n` below `len`. The standard iterators divide, which a product would notice.
#[inline(always)]
pub(super) fn starts(len: usize, n: usize) -> impl Iterator<Item = usize> {
    (0..).map(move |group| group * n).take_while(move |&start| start < len)
}
