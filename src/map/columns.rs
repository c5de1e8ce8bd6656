//! Evaluation on machine words at several points at once, so that their look-ups overlap.

use std::array::from_fn;

use super::{Algebra, Inputs, OnWords, Trace};
use crate::algebra::WordRing;

pub const COLUMN: usize = 8;

/// A word for each point.
pub type Column = [u64; COLUMN];

/// The inputs at each point. They differ in X alone.
pub struct OnColumns<'a, R, I>(pub [OnWords<'a, R, I>; COLUMN]);

type Value<I> = Result<Column, <I as Inputs>::Error>;

impl<R: WordRing, I: Inputs> OnColumns<'_, R, I> {
    #[inline(always)]
    fn each(&mut self, value: impl Fn(&mut OnWords<R, I>, usize) -> Result<u64, I::Error>) -> Value<I> {
        let mut column = [R::ZERO; COLUMN];
        for (i, words) in self.0.iter_mut().enumerate() {
            column[i] = value(words, i)?;
        }
        Ok(column)
    }
}

impl<R: WordRing, I: Inputs> Algebra for OnColumns<'_, R, I> {
    type Leaf = I::Leaf;
    type Exponent = I::Exponent;
    type Value = Column;
    type Error = I::Error;

    fn leaf(&mut self, leaf: &I::Leaf) -> Value<I> {
        self.each(|words, _| words.leaf(leaf))
    }

    fn sum(&mut self, parts: impl Iterator<Item = Column>) -> Value<I> {
        let ring = self.0[0].ring;
        let sum = parts.reduce(|sum, part| from_fn(|i| ring.sum(sum[i], part[i])));
        Ok(sum.unwrap_or([R::ZERO; COLUMN]))
    }

    fn negation(&mut self, a: Column) -> Value<I> {
        self.each(|words, i| words.negation(a[i]))
    }

    fn product(&mut self, a: Column, b: Column) -> Value<I> {
        self.each(|words, i| words.product(a[i], b[i]))
    }

    fn power(&mut self, a: Column, exponent: &I::Exponent) -> Value<I> {
        let exponent = self.0[0].inputs.exponent(exponent)?;
        self.each(|words, i| words.raise(a[i], exponent))
    }

    fn reciprocal(&mut self, a: Column) -> Value<I> {
        self.each(|words, i| words.reciprocal(a[i]))
    }

    fn trace(&mut self, a: Column, trace: &Trace) -> Value<I> {
        self.each(|words, i| words.trace(a[i], trace))
    }
}
