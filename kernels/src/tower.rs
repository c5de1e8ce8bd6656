//! Keys as logarithms of slopes, where F_q is a quadratic extension of a field K that is small enough for tables.
//!
//! The modulus is a polynomial in x^2, so the even and the odd digits of an element are its coordinates a + bx
//! over K. Its logarithm is that of b plus that of a/b + x. Three look-ups thus replace two products.

use crate::evaluate::Block;
use crate::lanes::QuickShifts;
use crate::{KeySink, Keys, Root, Row, WordField, memory};

/// The logarithm of 0 in K.
const ZERO: u16 = u16::MAX;

/// Look-ups that a loop takes at once.
const RUN: usize = 8;

/// Coordinates that are tested for a zero at once.
const ZERO_RUN: usize = 256;

/// Above the order of K. A mask then does the work of a check of bounds.
const TABLE_LEN: usize = 1 << 15;

/// The tables of one field.
pub struct Tower {
    field: WordField,
    /// The number of units of K.
    units: u32,
    /// By the code of an element of K, to the base gamma^(units + 2), where gamma generates the units of F_q.
    logs: Box<[u16; TABLE_LEN]>,
    /// To the base gamma, that of t + x by the logarithm of t; and last that of x.
    line_logs: Box<[u32; TABLE_LEN]>,
}

impl Tower {
    /// F_q on a modulus that suits, if its tables are small and its products dear.
    pub fn field(p: u64, n: usize) -> Option<WordField> {
        let is_small = p.checked_pow(n as u32 / 2).is_some_and(|order| order < TABLE_LEN as u64);
        (p >= 5 && n >= 4 && is_small).then(|| WordField::on_even_modulus(p, n))?
    }

    /// For a field from [`Tower::field`], whose units `primitive` generates.
    pub fn new(field: &WordField, primitive: u64) -> Self {
        let units = field.order.isqrt() as u32 - 1;
        let powers = |base: u64| std::iter::successors(Some(1), move |&power| Some(field.mul(power, base)));
        let mut tower =
            Self { field: field.clone(), units, logs: Box::new([ZERO; _]), line_logs: Box::new([0; _]) };
        for (log, power) in (0..units as u16).zip(powers(field.pow(primitive, u64::from(units) + 2))) {
            let [a, _] = tower.coordinates(power);
            tower.logs[a as usize] = log;
        }
        // These powers lie on different lines over K, and only 1 lies in K.
        for (log, power) in (0..units + 2).zip(powers(primitive)).skip(1) {
            let [a, b] = tower.coordinates(power).map(|code| tower.logs[code as usize]);
            let place = tower.line(a, b);
            tower.line_logs[place] = tower.quotient(log, tower.in_field(b));
        }
        tower
    }

    /// The memory of the tables.
    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.logs[..]) + size_of_val(&self.line_logs[..])) as u64
    }

    /// The key of a slope, which is a code or else q for infinity. That of 0 is q - 1, and q keeps its own.
    pub fn key(&self, slope: u64) -> u64 {
        if slope == self.field.order {
            return slope;
        }
        self.log(self.coordinates(slope)).map_or(self.field.order - 1, u64::from)
    }

    fn coordinates(&self, code: u64) -> [u32; 2] {
        let digits = self.field.digits(code);
        let pairs = digits[..self.field.degree].chunks(2);
        [0, 1].map(|half| pairs.clone().rfold(0, |code, pair| code * self.field.p + pair[half]) as u32)
    }

    fn log(&self, coordinates: [u32; 2]) -> Option<u32> {
        match coordinates.map(|code| self.logs[code as usize]) {
            [ZERO, ZERO] => None,
            [a, ZERO] => Some(self.in_field(a)),
            [a, b] => {
                Some(self.quotient(self.line_logs[self.line(a, b)], self.quotient(0, self.in_field(b))))
            }
        }
    }

    /// The place in `line_logs` of a + bx, for a b that is not 0.
    fn line(&self, a: u16, b: u16) -> usize {
        (if a == ZERO { self.units } else { difference(a.into(), b.into(), self.units) }) as usize
    }

    /// From a logarithm in K to that in F_q.
    fn in_field(&self, log: u16) -> u32 {
        u32::from(log) * (self.units + 2)
    }

    fn quotient(&self, above: u32, below: u32) -> u32 {
        difference(above, below, self.field.order as u32 - 1)
    }

    /// The key of the value with these coordinates of u and of v, or `None` for a root.
    fn key_of(&self, [a, b, c, d]: [u32; 4]) -> Option<u32> {
        match (self.log([a, b]), self.log([c, d])) {
            (None, None) => None,
            (None, _) => Some(self.field.order as u32 - 1),
            (_, None) => Some(self.field.order as u32),
            (Some(u), Some(v)) => Some(self.quotient(u, v)),
        }
    }

    /// The same for whole runs of values, in stages that vectorise apart from the look-ups. It uses up the coordinates.
    /// A value with a coordinate that is 0 gets a wrong key.
    #[inline(always)]
    fn keys_of(&self, [a, b, c, d]: [&mut [u16]; 4], keys: &mut [u32]) {
        let len = keys.len();
        let [a, b, c, d] = [&mut a[..len], &mut b[..len], &mut c[..len], &mut d[..len]];
        let Self { units, ref logs, ref line_logs, .. } = *self;
        // Look-ups are slower in vectors, whether gathered or taken lane by lane.
        let place = |code: u16| memory::opaque(code.into()) % TABLE_LEN;
        for codes in [&mut *a, &mut *b, &mut *c, &mut *d] {
            for run in codes.as_chunks_mut::<RUN>().0 {
                run.iter_mut().for_each(|code| *code = logs[place(*code)]);
            }
        }
        for i in 0..len {
            [a[i], c[i], b[i]] =
                [[a[i], b[i]], [c[i], d[i]], [b[i], d[i]]].map(|[x, y]| short_difference(x, y, units as u16));
        }
        let runs = a.as_chunks::<RUN>().0.iter().zip(c.as_chunks::<RUN>().0);
        for (keys, (a, c)) in keys.as_chunks_mut::<RUN>().0.iter_mut().zip(runs) {
            for i in 0..RUN {
                keys[i] = line_logs[place(c[i])].wrapping_sub(line_logs[place(a[i])]);
            }
        }
        let all = units * (units + 2);
        for i in 0..len {
            keys[i] = difference(u32::from(b[i]) * (units + 2), difference(keys[i], 0, all), all);
        }
    }
}

/// Gives the places of the coordinates that are 0, which are rare.
#[inline(always)]
fn find_zeros(coordinates: &[u16], mut found: impl FnMut(usize)) {
    for (i, run) in coordinates.chunks(ZERO_RUN).enumerate() {
        if run.iter().fold(u16::MAX, |least, &code| least.min(code)) == 0 {
            (ZERO_RUN * i..).zip(run).filter(|(_, code)| **code == 0).for_each(|(place, _)| found(place));
        }
    }
}

/// Modulo a number below 2^31, which must exceed the size of the difference.
#[inline(always)]
fn difference(a: u32, b: u32, modulus: u32) -> u32 {
    let difference = a.wrapping_sub(b);
    difference.min(difference.wrapping_add(modulus))
}

/// The same below 2^15, for twice as many lanes.
#[inline(always)]
fn short_difference(a: u16, b: u16, modulus: u16) -> u16 {
    let difference = a.wrapping_sub(b);
    difference.min(difference.wrapping_add(modulus))
}

/// Gives the keys of blocks of values, on one thread.
pub struct TowerKeyer<'a> {
    tower: &'a Tower,
    keys: Vec<u32>,
}

impl<'a> TowerKeyer<'a> {
    pub fn new(tower: &'a Tower) -> Self {
        Self { tower, keys: Vec::new() }
    }

    /// `halves` has those of u and of v, for so many lanes.
    pub fn keys(
        &mut self,
        halves: &mut [Row],
        lanes: usize,
        block: Block,
        sink: &mut dyn KeySink,
    ) -> Result<(), Root> {
        let Self { tower, keys } = self;
        let [u, v] = halves else { unreachable!("a projective value has two coordinates") };
        let [u, v] = [u, v].map(|row| &mut bytemuck::cast_slice_mut::<_, u16>(row)[..2 * lanes]);
        let ((a, b), (c, d)) = (u.split_at_mut(lanes), v.split_at_mut(lanes));
        let mut rare = Vec::new();
        enable!(QuickShifts, || {
            for codes in [&*a, &*b, &*c, &*d] {
                find_zeros(&codes[..block.len], |i| rare.push((i, [a[i], b[i], c[i], d[i]].map(u32::from))));
            }
        });
        // So the first root is the one that is reported.
        rare.sort_unstable();
        keys.resize(block.len.next_multiple_of(RUN), 0);
        enable!(QuickShifts, || tower.keys_of([a, b, c, d], keys));
        for (i, coordinates) in rare {
            keys[i] = tower.key_of(coordinates).ok_or(Root(block.start + i as u64))?;
        }
        sink.take(block.start, Keys::Narrow(&keys[..block.len]));
        Ok(())
    }
}
