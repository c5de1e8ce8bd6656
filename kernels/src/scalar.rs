//! F_q one element at a time, for seeds, constants and spot checks.

/// The most digits that an element can have: q is below 2^62.
pub const MAX_DEGREE: usize = 61;

/// F_q for q = p^n below 2^62, on a sparse modulus that depends on p and n alone.
///
/// An element is its *code*: the coefficients read as digits in base p.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WordField {
    pub(crate) p: u64,
    pub(crate) degree: usize,
    pub(crate) order: u64,
    /// x^n as a sum of `coefficient * x^exponent`; no exponent is above n/2.
    pub(crate) tail: Vec<(usize, u64)>,
}

impl WordField {
    /// The number of elements.
    pub fn order(&self) -> u64 {
        self.order
    }

    /// The prime p.
    pub fn characteristic(&self) -> u64 {
        self.p
    }

    /// The n in q = p^n.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The monic modulus, constant first.
    pub fn modulus(&self) -> Vec<u64> {
        let mut coefficients = vec![0; self.degree + 1];
        coefficients[self.degree] = 1;
        for &(exponent, coefficient) in &self.tail {
            coefficients[exponent] = self.p - coefficient;
        }
        coefficients
    }

    pub(crate) fn digits(&self, mut code: u64) -> [u64; MAX_DEGREE] {
        let mut digits = [0; MAX_DEGREE];
        for digit in &mut digits[..self.degree] {
            (code, *digit) = (code / self.p, code % self.p);
        }
        digits
    }

    fn code(&self, digit: impl Fn(usize) -> u64) -> u64 {
        (0..self.degree).rev().fold(0, |code, i| code * self.p + digit(i) % self.p)
    }

    /// `a + b`.
    pub fn add(&self, a: u64, b: u64) -> u64 {
        if self.p == 2 {
            return a ^ b;
        }
        if self.degree == 1 {
            return (a + b) % self.p;
        }
        let a = self.digits(a);
        let b = self.digits(b);
        self.code(|i| a[i] + b[i])
    }

    /// `-a`.
    pub fn neg(&self, a: u64) -> u64 {
        if self.p == 2 {
            return a;
        }
        let a = self.digits(a);
        self.code(|i| self.p - a[i])
    }

    /// `a - b`.
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        self.add(a, self.neg(b))
    }

    /// `a * b`.
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        let n = self.degree;
        if n == 1 {
            let wide = || (u128::from(a) * u128::from(b) % u128::from(self.p)) as u64;
            return a.checked_mul(b).map_or_else(wide, |product| product % self.p);
        }
        if self.p == 2 {
            // No exponent in the tail is above n/2, so shifts give the exact quotient.
            let product = carryless_product(a, b);
            let top = (product >> n) as u64;
            let quotient = self.tail.iter().fold(top, |sum, &(e, _)| sum ^ (top >> (n - e)));
            return self.tail.iter().fold(product as u64, |sum, &(e, _)| sum ^ (quotient << e))
                & (self.order - 1);
        }
        // A sum has at most n products and one fold a tail term. Only n = 2 has p near 2^31, and
        // then that is at most four terms below 2^62.
        let a = self.digits(a);
        let b = self.digits(b);
        let mut sums = [0u64; 2 * MAX_DEGREE];
        for (i, &x) in a[..n].iter().enumerate() {
            for (sum, &y) in sums[i..].iter_mut().zip(&b[..n]) {
                *sum += x * y;
            }
        }
        for k in (n..2 * n - 1).rev() {
            let top = sums[k] % self.p;
            for &(exponent, coefficient) in &self.tail {
                sums[k - n + exponent] += top * coefficient;
            }
        }
        self.code(|i| sums[i])
    }

    /// `a` to the power `exponent`.
    pub fn pow(&self, a: u64, exponent: u64) -> u64 {
        power(1, &a, exponent, |x, y| self.mul(*x, *y))
    }

    /// The images of 1, x, x^2, ... under so many p-th powers, fewer than n.
    pub(crate) fn frobenius_images(&self, times: usize) -> Vec<u64> {
        let image = self.pow(self.p, self.p.pow(times as u32));
        std::iter::successors(Some(1), |&power| Some(self.mul(power, image))).take(self.degree).collect()
    }

    /// `1 / a`, for `a` not zero.
    pub fn inv(&self, a: u64) -> u64 {
        self.pow(a, self.order - 2)
    }
}

/// Square and multiply in any monoid.
pub(crate) fn power<T>(one: T, base: &T, exponent: u64, mul: impl Fn(&T, &T) -> T) -> T {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(one, |result, bit| {
        let square = mul(&result, &result);
        if (exponent >> bit) & 1 == 1 { mul(&square, base) } else { square }
    })
}

/// The product in F_2\[x\].
#[inline]
pub(crate) fn carryless_product(a: u64, b: u64) -> u128 {
    let half = |a: u64, b: u64| u128::from(half_product(a as u32, b as u32));
    let low = half(a, b);
    if (a | b) >> 32 == 0 {
        return low;
    }
    let high = half(a >> 32, b >> 32);
    low ^ ((low ^ high ^ half(a ^ (a >> 32), b ^ (b >> 32))) << 32) ^ (high << 64)
}

/// Integer products of every fourth bit. At most eight ones meet, so no carry reaches the next place.
#[inline]
fn half_product(a: u32, b: u32) -> u64 {
    const SPACED: u64 = 0x1111_1111_1111_1111;
    let part = |x: u32, i: u32| u64::from(x) & (SPACED << (i % 4));
    (0..4).fold(0, |product, k| {
        product | ((0..4).fold(0, |sum, i| sum ^ (part(a, i) * part(b, k + 4 - i))) & (SPACED << k))
    })
}
