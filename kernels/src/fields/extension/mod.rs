//! F_{p^n} as n vectors of coefficients, over any representation of those coefficients.

pub mod hankel;
mod matrix;
mod product;
mod unrolled;

use std::convert::identity;
use std::mem::swap;
use std::ops::Range;

use bytemuck::cast_slice;
use hankel::{Hankel, Stages};
use product::Product;

use super::arithmetic::recurrence_by_rows;
use super::coefficients::Digits;
use super::row::{starts, view, view_mut};
use super::{Additions, Arithmetic, Grain, Line, LinearMap, Recurrence, Row, Spacing};
use crate::key_sink::{Code, KeySink, Keys};
use crate::lanes::Token;
use crate::scalar::WordField;
use crate::scatter::ScatterQueue;
use crate::tuning::{KEY_BATCH, MIN_BATCH_STEPS};

/// Some steps of a division, in which each gives `out = u * running`, and then `running *= v`.
pub struct Turn<'a> {
    out: &'a mut [Line],
    u: &'a [Line],
    v: &'a [Line],
    /// Whether the last step comes first.
    is_backwards: bool,
}

impl Turn<'_> {
    /// Where each step lies, in their order, if it is so many of `len` items.
    #[inline(always)]
    fn places(&self, len: usize, step: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let is_backwards = self.is_backwards;
        starts(len, step).map(move |start| {
            if is_backwards { len - step - start..len - start } else { start..start + step }
        })
    }
}

/// Lines hold groups of n digit vectors.
struct Extension<C: Digits> {
    digits: C,
    field: WordField,
    product: Product<C>,
    hankel: Option<Hankel>,
}

pub fn new<C: Digits>(digits: C, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    with_stages(digits, field, unrolled::new(digits, field))
}

/// A single product goes by `stages`, where there are any.
pub fn with_stages<C: Digits>(
    digits: C,
    field: &WordField,
    stages: Option<Box<dyn Stages>>,
) -> Option<Box<dyn Arithmetic>> {
    let product = Product::new(digits, field)?;
    let hankel = stages.map(|stages| Hankel::new(stages, grain::<C>(field.degree).lines));
    Some(Box::new(Extension { digits, field: field.clone(), product, hankel }))
}

fn grain<C: Digits>(degree: usize) -> Grain {
    let groups = size_of::<Line>().div_ceil(size_of::<C::D>());
    let bytes = groups * degree * size_of::<C::D>();
    Grain { lanes: groups * C::COUNT, lines: bytes / size_of::<Line>() }
}

/// Writes the low 16 bits of `C::COUNT` lanes.
#[inline(always)]
fn write_lanes<C: Digits>(vector: &C::D, codes: &mut [u16]) {
    let vector = std::slice::from_ref(vector);
    match size_of::<C::D>() / C::COUNT {
        2 => codes.copy_from_slice(cast_slice(vector)),
        4 => codes.iter_mut().zip(cast_slice::<_, u32>(vector)).for_each(|(code, &lane)| *code = lane as u16),
        _ => codes.iter_mut().zip(cast_slice::<_, u64>(vector)).for_each(|(code, &lane)| *code = lane as u16),
    }
}

impl<C: Digits> Extension<C> {
    fn has_narrow_codes(&self) -> bool {
        self.field.order <= 1 << u32::BITS
    }

    fn store_as<T: Code>(&self, elements: &[Line], codes: &mut [T]) {
        let c = self.digits;
        self.join(
            elements,
            #[inline(always)]
            |digit| c.reduce(digit),
            codes,
        );
    }

    /// As [`Digits::join`], for each group.
    fn join<T: Code>(&self, elements: &[Line], unscale: impl Fn(C::D) -> C::D + Copy, codes: &mut [T]) {
        let c = self.digits;
        let groups = view(elements).chunks_exact(self.field.degree).zip(codes.chunks_exact_mut(C::COUNT));
        enable!(c.token(), move || {
            for (digits, codes) in groups {
                c.join(digits, unscale, codes);
            }
        });
    }

    fn turn(&self, turn: Turn, running: &mut Row, queue: &mut dyn ScatterQueue) {
        let Some(hankel) = &self.hankel else {
            let mut spare = running.clone();
            for step in turn.places(turn.u.len(), running.len()) {
                self.mul(&mut turn.out[step.clone()], &turn.u[step.clone()], running);
                self.mul(&mut spare, &turn.v[step], running);
                swap(running, &mut spare);
            }
            return;
        };
        let keys = hankel.scattered_keys(turn.u.len() / running.len() * self.step());
        hankel.turn(turn, running, &mut u32::lend(queue, keys));
    }

    /// The chains are unscaled once, so every quotient comes out in plain digits.
    fn quotients_to<T: Code>(&self, prefixes: &[Line], v: &[Line], mut running: Row, sink: &mut dyn KeySink) {
        let c = self.digits;
        let step = running.len();
        let mut codes = vec![T::zeroed(); KEY_BATCH.max(MIN_BATCH_STEPS * self.step())];
        let mut quotients = self.zeros(codes.len());
        enable!(c.token(), || {
            for digit in view_mut(&mut running) {
                *digit = c.reduce(*digit);
            }
        });
        let batch = quotients.len();
        for (k, (prefixes, v)) in prefixes.chunks(batch).zip(v.chunks(batch)).enumerate().rev() {
            let start = k * codes.len();
            let count = prefixes.len() / step;
            let codes = &mut codes[..count * self.step()];
            let turn = Turn { out: &mut quotients[..v.len()], u: prefixes, v, is_backwards: true };
            self.turn(turn, &mut running, sink);
            self.join(&quotients, identity, codes);
            // A witness depends on the order of the keys, so that does not follow the size of a batch.
            let run = KEY_BATCH.max(self.step());
            for (i, codes) in codes.chunks(run).enumerate().rev() {
                sink.take((start + i * run) as u64, T::keys(codes));
            }
        }
    }
}

impl<C: Digits> Arithmetic for Extension<C> {
    fn grain(&self) -> Grain {
        grain::<C>(self.field.degree)
    }

    fn spacing(&self) -> Option<Spacing> {
        self.digits.spacing(self.field.degree)
    }

    fn additions(&self) -> Option<Box<dyn Additions>> {
        self.digits.additions(self.field.degree)
    }

    fn load(&self, out: &mut [Line], codes: &[u64]) {
        let groups = view_mut(out).chunks_exact_mut(self.field.degree).zip(codes.chunks_exact(C::COUNT));
        enable!(self.digits.token(), move || {
            for (digits, codes) in groups {
                self.digits.load(codes, digits);
            }
        });
    }

    fn splat(&self, out: &mut [Line], code: u64) {
        let n = self.field.degree;
        let digits = self.field.digits(code);
        let out = view_mut::<C::D>(out);
        for (vector, &digit) in out.iter_mut().zip(&digits[..n]) {
            *vector = self.digits.splat(digit);
        }
        for group in 1..out.len() / n {
            out.copy_within(..n, group * n);
        }
    }

    fn store(&self, elements: &[Line], codes: &mut [u64]) {
        self.store_as(elements, codes);
    }

    fn keys<'a>(&self, elements: &[Line], room: &'a mut [u64]) -> Keys<'a> {
        if self.has_narrow_codes() {
            let codes = u32::within(room);
            self.store_as(elements, codes);
            return Keys::Narrow(codes);
        }
        self.store(elements, room);
        Keys::Wide(room)
    }

    fn add(&self, out: &mut [Line], a: &[Line], b: &[Line]) {
        let c = self.digits;
        let out = view_mut::<C::D>(out);
        enable!(c.token(), move || {
            for ((sum, &a), &b) in out.iter_mut().zip(view(a)).zip(view(b)) {
                *sum = c.add(a, b);
            }
        });
    }

    fn linear(&self, images: &[u64]) -> LinearMap<'_> {
        matrix::linear(self.digits, &self.field, images)
    }

    fn scaling(&self, code: u64) -> Option<LinearMap<'_>> {
        let field = &self.field;
        let images =
            std::iter::successors(Some(code), |&image| Some(field.mul(image, field.p))).take(field.degree);
        (2..=C::UNROLLED).contains(&field.degree).then(|| self.linear(&images.collect::<Vec<_>>()))
    }

    fn halve(&self, out: &mut [Line], elements: &[Line]) {
        let c = self.digits;
        if const { size_of::<C::D>() < C::COUNT } {
            unreachable!("bit slices have no lanes");
        }
        let p = c.integer(self.field.p);
        let groups = view::<C::D>(elements).chunks_exact(self.field.degree);
        let (even, odd) = view_mut::<u16>(out).split_at_mut(groups.len() * C::COUNT);
        enable!(c.token(), move || {
            let codes = even.chunks_exact_mut(C::COUNT).zip(odd.chunks_exact_mut(C::COUNT));
            for (digits, (even, odd)) in groups.zip(codes) {
                let Some((&top, lower)) = digits.as_chunks::<2>().0.split_last() else { continue };
                let mut halves = top;
                for pair in lower.iter().rev() {
                    halves = [c.mul_add(pair[0], halves[0], p), c.mul_add(pair[1], halves[1], p)];
                }
                write_lanes::<C>(&halves[0], even);
                write_lanes::<C>(&halves[1], odd);
            }
        });
    }

    fn recurrence(&self, constants: &[u64], is_palindrome: bool) -> Recurrence<'_> {
        matrix::recurrence(self.digits, &self.field, constants, is_palindrome, self.step() / C::COUNT)
            .unwrap_or_else(|| recurrence_by_rows(self, constants, is_palindrome))
    }

    fn prefix_products(
        &self,
        out: &mut [Line],
        u: &[Line],
        v: &[Line],
        running: &mut Row,
        queue: &mut dyn ScatterQueue,
    ) {
        self.turn(Turn { out, u, v, is_backwards: false }, running, queue);
    }

    fn finish_quotients(&self, prefixes: &[Line], v: &[Line], running: Row, key_sink: &mut dyn KeySink) {
        if self.has_narrow_codes() {
            self.quotients_to::<u32>(prefixes, v, running, key_sink);
        } else {
            self.quotients_to::<u64>(prefixes, v, running, key_sink);
        }
    }

    fn dot(&self, out: &mut [Line], pairs: &[(&[Line], &[Line])], minus: Option<&[Line]>) {
        match (&self.hankel, pairs, minus) {
            (Some(hankel), &[(a, b)], None) => hankel.mul(out, a, b),
            _ => self.product.dot(out, pairs, minus),
        }
    }
}
