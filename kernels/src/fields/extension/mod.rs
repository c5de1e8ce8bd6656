//! F_{p^n} as n vectors of coefficients, over any representation of those coefficients.

mod matrix;
mod product;
mod trinomial;

use product::Product;
use trinomial::Trinomial;

use super::arithmetic::recurrence_by_rows;
use super::coefficients::Digits;
use super::row::{view, view_mut};
use super::{Additions, Arithmetic, Grain, Line, LinearMap, Recurrence, Spacing};
use crate::lanes::Token;
use crate::scalar::WordField;

/// Lines hold groups of n digit vectors.
struct Extension<C: Digits> {
    digits: C,
    field: WordField,
    product: Product<C>,
    trinomial: Option<Trinomial<C>>,
}

pub fn new<C: Digits>(digits: C, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    let product = Product::new(digits, field)?;
    Some(Box::new(Extension {
        digits,
        field: field.clone(),
        product,
        trinomial: Trinomial::new(digits, field),
    }))
}

impl<C: Digits> Arithmetic for Extension<C> {
    fn grain(&self) -> Grain {
        let groups = size_of::<Line>().div_ceil(size_of::<C::D>());
        let bytes = groups * self.field.degree * size_of::<C::D>();
        Grain { lanes: groups * C::COUNT, lines: bytes / size_of::<Line>() }
    }

    fn spacing(&self) -> Option<Spacing> {
        self.digits.spacing(self.field.degree)
    }

    fn additions(&self) -> Option<Box<dyn Additions>> {
        self.digits.additions(self.field.degree)
    }

    fn load(&self, out: &mut [Line], codes: &[u64]) {
        let groups = view_mut(out).chunks_exact_mut(self.field.degree).zip(codes.chunks_exact(C::COUNT));
        self.digits.token().enable(
            #[inline(always)]
            move || {
                for (digits, codes) in groups {
                    self.digits.load(codes, digits);
                }
            },
        );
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
        let groups = view(elements).chunks_exact(self.field.degree).zip(codes.chunks_exact_mut(C::COUNT));
        self.digits.token().enable(
            #[inline(always)]
            move || {
                for (digits, codes) in groups {
                    self.digits.store(digits, codes);
                }
            },
        );
    }

    fn add(&self, out: &mut [Line], a: &[Line], b: &[Line]) {
        let c = self.digits;
        let out = view_mut::<C::D>(out);
        c.token().enable(
            #[inline(always)]
            move || {
                for ((sum, &a), &b) in out.iter_mut().zip(view(a)).zip(view(b)) {
                    *sum = c.add(a, b);
                }
            },
        );
    }

    fn linear(&self, images: &[u64]) -> LinearMap<'_> {
        matrix::linear(self.digits, &self.field, images)
    }

    fn recurrence(&self, constants: &[u64], is_palindrome: bool) -> Recurrence<'_> {
        matrix::recurrence(self.digits, &self.field, constants, is_palindrome, self.step() / C::COUNT)
            .unwrap_or_else(|| recurrence_by_rows(self, constants, is_palindrome))
    }

    fn dot(&self, out: &mut [Line], pairs: &[(&[Line], &[Line])], minus: Option<&[Line]>) {
        match (&self.trinomial, pairs, minus) {
            (Some(trinomial), &[(a, b)], None) => trinomial.mul(out, a, b),
            _ => self.product.dot(out, pairs, minus),
        }
    }
}
