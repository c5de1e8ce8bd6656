//! Arithmetic on discrete logarithms, for small fields.
//!
//! In F_{q^2} the tables have only about q entries: a logarithm c + (q+1)s names the element
//! gamma^c, whose two coordinates are tabulated, times an element of F_q.

use std::collections::HashMap;

use num_traits::ToPrimitive;

use crate::algebra::cyclic::{powers, word_transversal};
use crate::algebra::{Field, Residue, WordRing};

/// The logarithm that stands for zero.
pub const ZERO: u64 = u64::MAX;

/// The largest field, or subfield F_q, that is tabulated.
pub const MAX_BASE: u64 = 1 << 20;

/// The bits of a logarithm that one table of powers covers.
const WINDOW_BITS: usize = 10;

/// Up to this order, log(1 + x) is stored for every x.
const MAX_DIRECT: u64 = 1 << 18;

/// `a + b` modulo `n`, for `a` below `n` and `b` at most `n`.
#[inline]
pub fn add_mod(a: u64, b: u64, n: u64) -> u64 {
    (a + b).min((a + b).wrapping_sub(n))
}

/// Remainders by one divisor, at two products each.
#[derive(Clone, Copy)]
pub struct Divisor {
    value: u64,
    reciprocal: u64,
}

impl Divisor {
    pub fn new(value: u64) -> Self {
        Self { value, reciprocal: u64::MAX / value }
    }

    pub fn value(self) -> u64 {
        self.value
    }

    /// The quotient and the remainder. The estimate of the quotient is at most 1 too small.
    #[inline]
    pub fn div_rem(self, n: u64) -> (u64, u64) {
        let quotient = ((u128::from(n) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = n - quotient * self.value;
        (quotient + u64::from(rest >= self.value), rest.min(rest.wrapping_sub(self.value)))
    }

    #[inline]
    pub fn reduce(self, n: u64) -> u64 {
        self.div_rem(n).1
    }

    /// The remainder of `a * b`.
    #[inline]
    pub fn product(self, a: u64, b: u64) -> u64 {
        match a.checked_mul(b) {
            Some(product) => self.reduce(product),
            None => (u128::from(a) * u128::from(b) % u128::from(self.value)) as u64,
        }
    }
}

/// The sum of two elements, given log(1 + x) as a function of log x.
#[inline(always)]
fn sum(a: u64, b: u64, units: u64, zech: impl FnOnce(u64) -> u64) -> u64 {
    if a == ZERO || b == ZERO {
        return a.min(b);
    }
    product(a, zech(add_mod(b, units - a, units)), units)
}

#[inline]
fn product(a: u64, b: u64, units: u64) -> u64 {
    if a == ZERO || b == ZERO { ZERO } else { add_mod(a, b, units) }
}

/// A stored logarithm; -1 widens to `ZERO`.
#[inline]
fn widen(stored: i32) -> u64 {
    i64::from(stored) as u64
}

/// F_q, or the whole field if its degree is odd.
struct Base {
    units: u64,
    zech: Vec<i32>,
    log_of: HashMap<Residue, u32>,
}

impl Base {
    /// `None` if there is not the memory.
    fn new(field: &Field, generator: Residue, units: u64) -> Option<Self> {
        let mut log_of = HashMap::new();
        log_of.try_reserve(units as usize).ok()?;
        log_of.extend(powers(field, generator).zip(0..units as u32));
        let mut base = Self { units, zech: Vec::new(), log_of };
        let mut zech = vec![0; units as usize];
        for (x, &log) in &base.log_of {
            zech[log as usize] = base.log(&field.add(x, &Residue::one())) as i32;
        }
        base.zech = zech;
        Some(base)
    }

    fn log(&self, x: &Residue) -> u64 {
        self.log_of.get(x).map_or(ZERO, |&log| log.into())
    }

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        sum(a, b, self.units, |k| widen(self.zech[k as usize]))
    }
}

/// F_{q^2} over F_q, on the basis 1, gamma.
struct Tower {
    /// Those of gamma^c, for c up to q.
    coordinates: Vec<[i32; 2]>,
    /// The c whose coordinates have this quotient.
    class: Vec<u32>,
    /// 1 / (gamma - gamma^q).
    scale: Residue,
}

impl Tower {
    fn new(field: &Field, gamma: &Residue, base: &Base) -> Self {
        let conjugate = field.conjugate(gamma);
        let units = base.units;
        let trace = base.log(&field.add(gamma, &conjugate));
        let minus_norm = base.log(&field.neg(&field.mul(gamma, &conjugate)));
        let next =
            |&[u, v]: &[u64; 2]| Some([product(v, minus_norm, units), base.add(u, product(v, trace, units))]);
        let coordinates: Vec<[u64; 2]> =
            std::iter::successors(Some([0, ZERO]), next).take(units as usize + 2).collect();
        let mut class = vec![0; units as usize];
        for (c, &[u, v]) in coordinates.iter().enumerate().skip(2) {
            class[add_mod(u, units - v, units) as usize] = c as u32;
        }
        let coordinates = coordinates.iter().map(|pair| pair.map(|log| log as i32)).collect();
        Self { coordinates, class, scale: field.inv(&field.sub(gamma, &conjugate)) }
    }

    #[inline]
    fn log(&self, u: u64, v: u64, units: u64) -> u64 {
        match (u, v) {
            (ZERO, ZERO) => ZERO,
            (_, ZERO) => u * (units + 2),
            (ZERO, _) => 1 + v * (units + 2),
            _ => {
                let c = self.class[add_mod(u, units - v, units) as usize];
                u64::from(c) + add_mod(v, units - widen(self.coordinates[c as usize][1]), units) * (units + 2)
            }
        }
    }
}

/// Logarithms to the base gamma, a primitive element.
pub struct Logs {
    pub field: Field,
    pub units: u64,
    pub minus_one: u64,
    /// `units`, and the q + 1 of a tower.
    period: Divisor,
    circle: Divisor,
    gamma: Residue,
    base: Base,
    tower: Option<Tower>,
    direct: Vec<i32>,
    /// Entry b of table i is gamma^(b << (WINDOW_BITS * i)).
    windows: Vec<Vec<Residue>>,
}

impl Logs {
    /// The entries that the tables of `field` have, if that is at most `MAX_BASE`.
    pub fn size(field: &Field) -> Option<u64> {
        field.half().unwrap_or(field.order()).to_u64().filter(|&size| size <= MAX_BASE)
    }

    pub fn new(field: &Field) -> Option<Self> {
        let size = Self::size(field)?;
        let units = field.units().to_u64()?;
        let gamma = word_transversal(field, units);
        let base = Base::new(field, field.pow(&gamma, &(units / (size - 1)).into()), size - 1)?;
        let window = |shift: u32| {
            powers(field, field.pow(&gamma, &(1u64 << shift).into()))
                .take((1 << WINDOW_BITS).min((units >> shift) as usize + 1))
                .collect()
        };
        let mut logs = Self {
            field: field.clone(),
            units,
            minus_one: if units % 2 == 0 { units / 2 } else { 0 },
            tower: field.half().map(|_| Tower::new(field, &gamma, &base)),
            windows: (0..=units.ilog2()).step_by(WINDOW_BITS).map(window).collect(),
            period: Divisor::new(units),
            circle: Divisor::new(size + 1),
            direct: Vec::new(),
            gamma,
            base,
        };
        if units < MAX_DIRECT {
            logs.direct = (0..units).map(|k| logs.zech(k) as i32).collect();
        }
        Some(logs)
    }

    /// Whether `zech` is a single look-up.
    pub fn is_direct(&self) -> bool {
        !self.direct.is_empty()
    }

    /// log(1 + gamma^k), for k below `units`.
    #[inline(always)]
    pub fn zech(&self, k: u64) -> u64 {
        self.direct.get(k as usize).map_or_else(|| self.computed_zech(k), |&stored| widen(stored))
    }

    fn computed_zech(&self, k: u64) -> u64 {
        let Some(tower) = &self.tower else { return self.base.add(0, k) };
        let units = self.base.units;
        let (s, c) = self.circle.div_rem(k);
        let [u, v] = tower.coordinates[c as usize].map(|log| product(widen(log), s, units));
        tower.log(self.base.add(0, u), v, units)
    }

    #[inline(always)]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        sum(
            a,
            b,
            self.units,
            #[inline(always)]
            |k| self.zech(k),
        )
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        product(a, b, self.units)
    }

    /// The product of two integers modulo `units`.
    #[inline]
    pub fn scale(&self, a: u64, b: u64) -> u64 {
        self.period.product(a, b)
    }

    /// For an element u + v gamma of F_{q^2}, the logarithm of v in F_q.
    #[inline]
    pub fn ordinate(&self, log: u64) -> u64 {
        let Some(tower) = self.tower.as_ref().filter(|_| log != ZERO) else { return ZERO };
        let (s, c) = self.circle.div_rem(log);
        product(widen(tower.coordinates[c as usize][1]), s, self.base.units)
    }

    pub fn log(&self, x: &Residue) -> u64 {
        let (f, Some(tower)) = (&self.field, &self.tower) else { return self.base.log(x) };
        if x.is_one() {
            return 0;
        }
        let v = f.mul(&f.sub(x, &f.conjugate(x)), &tower.scale);
        tower.log(self.base.log(&f.sub(x, &f.mul(&v, &self.gamma))), self.base.log(&v), self.base.units)
    }

    pub fn exp(&self, log: u64) -> Residue {
        if log == ZERO {
            return Residue::zero();
        }
        let factor = |i: usize| &self.windows[i][(log >> (WINDOW_BITS * i)) as usize % (1 << WINDOW_BITS)];
        (1..self.windows.len()).fold(factor(0).clone(), |product, i| self.field.mul(&product, factor(i)))
    }
}

impl WordRing for Logs {
    const ZERO: u64 = ZERO;
    const ONE: u64 = 0;

    fn field(&self) -> &Field {
        &self.field
    }

    #[inline]
    fn units(&self) -> u64 {
        self.units
    }

    fn word(&self, x: &Residue) -> u64 {
        self.log(x)
    }

    #[inline]
    fn of_log(&self, log: u64) -> u64 {
        log
    }

    #[inline(always)]
    fn sum(&self, a: u64, b: u64) -> u64 {
        self.add(a, b)
    }

    #[inline]
    fn negation(&self, a: u64) -> u64 {
        self.mul(a, self.minus_one)
    }

    #[inline]
    fn product(&self, a: u64, b: u64) -> u64 {
        self.mul(a, b)
    }

    #[inline]
    fn power(&self, log: u64, exponent: i64) -> u64 {
        let power = self.scale(log, exponent.unsigned_abs());
        if exponent < 0 && power > 0 { self.units - power } else { power }
    }
}

#[test]
fn a_divisor_gives_exact_remainders() {
    for divisor in [1, 2, 3, 255, 1 << 20, (1 << 40) - 1] {
        for n in [0, 1, divisor - 1, divisor, 7 * divisor, 7 * divisor - 1, 1 << 63, u64::MAX - 1, u64::MAX] {
            assert_eq!(Divisor::new(divisor).div_rem(n), (n / divisor, n % divisor));
        }
    }
}
