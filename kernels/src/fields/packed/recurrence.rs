//! The recurrences of a packed field.

use bytemuck::Zeroable;

use super::{MAX_COUNT, Packed};
use crate::fields::row::view_mut;
use crate::fields::{Line, Recurrence};
use crate::key_sink::Code;
use crate::lanes::Token;
use crate::memory;
use crate::scatter::{ScatterBatch, ScatterQueue, recurrences_scatter};
use crate::tuning::{CHAINS, GROUP_TERMS, HELD_PREFETCH_STEPS};

/// As [`Arithmetic::recurrence`](crate::fields::Arithmetic::recurrence).
pub fn new<'a, P: Packed>(field: P, constants: &[u64], is_palindrome: bool) -> Recurrence<'a> {
    let recur = match (constants.len(), is_palindrome) {
        (1, false) => recur::<P, 1, 1>,
        (2, false) => recur::<P, 2, 2>,
        (3, false) => recur::<P, 3, 3>,
        (4, false) => recur::<P, 4, 4>,
        (1, true) => recur::<P, 1, 2>,
        (2, true) => recur::<P, 2, 4>,
        (3, true) => recur::<P, 3, 6>,
        (4, true) => recur::<P, 4, 8>,
        (count, _) => unreachable!("a recurrence of {count} terms, where the most is {GROUP_TERMS}"),
    };
    let constants = constants.to_vec();
    Box::new(move |strip, queue| recur(field, &constants, strip, queue))
}

/// A recurrence with G constants. It is a palindrome if its order is 2G, and otherwise its order is G.
#[derive(Clone, Copy)]
struct Rule<P: Packed, const G: usize, const ORDER: usize> {
    field: P,
    constants: [P::V; G],
}

fn recur<P: Packed, const G: usize, const ORDER: usize>(
    field: P,
    codes: &[u64],
    strip: &mut [Line],
    queue: &mut dyn ScatterQueue,
) {
    enable!(field.token(), move || {
        let mut rule = Rule::<P, G, ORDER> { field, constants: [P::V::zeroed(); G] };
        for (constant, &code) in rule.constants.iter_mut().zip(codes) {
            *constant = field.load(&[code; MAX_COUNT][..P::COUNT]);
        }
        let strip = view_mut::<P::V>(strip);
        let keys = (strip.len() - ORDER * CHAINS) * Rule::<P, G, ORDER>::SCATTERED_KEYS;
        let mut batch = P::Code::lend(queue, keys);
        // Held chains wait for their own products, so they pay only with keys to fill that time.
        if P::HOLDS_RECURRENCES && 2 * batch.len() > keys {
            rule.in_registers(strip, &mut batch);
        } else {
            rule.in_memory(strip, &mut batch);
        }
    });
}

impl<P: Packed, const G: usize, const ORDER: usize> Rule<P, G, ORDER> {
    /// Keys to scatter for each vector. A palindrome comes with two coordinates, which share them.
    const SCATTERED_KEYS: usize = match (P::HOLDS_RECURRENCES, recurrences_scatter::<P::V>()) {
        (true, _) => P::COUNT * G / ORDER,
        (false, true) => P::COUNT / 2 * G / ORDER,
        (false, false) => 0,
    };

    /// The value after these, of which the oldest is `y(0)`.
    #[inline(always)]
    fn next(self, y: impl Fn(usize) -> P::V) -> P::V {
        let field = self.field;
        let mut pairs = [(P::V::zeroed(), P::V::zeroed()); G];
        for (i, pair) in pairs.iter_mut().enumerate() {
            let value = if ORDER == G {
                y(i)
            } else if i + 1 == G {
                y(G)
            } else {
                field.add_loosely(y(i + 1), y(ORDER - i - 1))
            };
            *pair = (self.constants[i], value);
        }
        if ORDER == G { field.dot(pairs) } else { field.dot_less(pairs, y(0)) }
    }

    /// Takes all the chains in turn, and loads what each needs.
    #[inline(always)]
    fn in_memory(self, strip: &mut [P::V], batch: &mut ScatterBatch<P::Code>) {
        for next in ORDER * CHAINS..strip.len() {
            let y = &mut strip[next - ORDER * CHAINS..next + 1];
            y[ORDER * CHAINS] = self.next(|i| y[i * CHAINS]);
            batch.run(Self::SCATTERED_KEYS);
        }
    }

    /// Takes two chains at a time down the whole strip, with no loads to compete with the keys' stores.
    #[inline(always)]
    fn in_registers(self, strip: &mut [P::V], batch: &mut ScatterBatch<P::Code>) {
        let (given, later) = strip.as_chunks_mut::<CHAINS>().0.split_at_mut(ORDER);
        for chain in (0..CHAINS - 1).step_by(2) {
            let mut left = std::array::from_fn(|i| given[i][chain]);
            let mut right = std::array::from_fn(|i| given[i][chain + 1]);
            // A loop over the two might not be unrolled, and they would then stay in memory.
            for step in &mut *later {
                self.advance(&mut left, &mut step[chain], batch);
                self.advance(&mut right, &mut step[chain + 1], batch);
            }
        }
    }

    /// Moves the latest values of a chain on by one, which goes to `out` too.
    #[inline(always)]
    fn advance(self, y: &mut [P::V; ORDER], out: &mut P::V, batch: &mut ScatterBatch<P::Code>) {
        memory::prefetch_near(std::ptr::from_ref(out).wrapping_add(HELD_PREFETCH_STEPS * CHAINS));
        *out = self.next(|i| y[i]);
        *y = std::array::from_fn(|i| y.get(i + 1).copied().unwrap_or(*out));
        batch.run(Self::SCATTERED_KEYS);
    }
}
