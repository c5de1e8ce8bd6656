//! Finite fields and their elements.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::algebra::{DigitWords, Residue, Ring, Tower, cyclic, integer, modulus, print, ring};
use crate::error::{Result, brief};
use crate::run::limits;

/// The most bits in the order of a field.
pub const MAX_FIELD_BITS: u64 = 8200;

/// A product of polynomials with this many bits each is long enough to look at the clock for.
const LONG_PRODUCT_BITS: u64 = 1 << 14;

/// A finite field F_p\[g\] / (modulus). Clones are cheap, and share their data.
///
/// Two fields are equal when they have the same characteristic and modulus. A tower is a basis of the
/// field on the default modulus, and equals that field.
///
/// ```
/// let field = permpoly::Field::quadratic("2^3")?;
/// assert_eq!(field.order().to_string(), "64");
/// assert_eq!(field.modulus(), "g^6 + g^4 + g^3 + g + 1");
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone)]
pub struct Field(Arc<Shared>);

struct Shared {
    p: BigUint,
    modulus: Vec<BigUint>,
    ring: Box<dyn Ring>,
    generator: Residue,
    order: BigUint,
    units: BigUint,
    /// The square root of the order, if the degree is even.
    half: Option<BigUint>,
    /// The K of F_{q^K}, unless the user named the field by its order.
    extension: Option<usize>,
    q: BigUint,
    generator_name: Option<String>,
    tower: Option<Tower>,
    modulus_text: OnceLock<String>,
    is_conway: OnceLock<bool>,
}

impl Field {
    /// The characteristic and the degree of the field that `size` names.
    pub(crate) fn shape(size: &BigUint, extension: Option<usize>) -> Result<(BigUint, usize)> {
        let factor = extension.unwrap_or(1);
        // The first two tests keep the power in the third small.
        let is_too_large = size.bits().saturating_sub(1).saturating_mul(factor as u64) > MAX_FIELD_BITS
            || factor as u64 > MAX_FIELD_BITS
            || size.pow(factor as u32).bits() > MAX_FIELD_BITS;
        if is_too_large {
            return Err(limit!("the field is too large: the limit is {MAX_FIELD_BITS} bits in its order"));
        }
        limits::stage("testing whether the size is a prime power", || integer::prime_power(size))
            .map(|(p, n)| (p, n * factor))
    }

    /// The field of a size, or its extension, on the default modulus.
    pub(crate) fn of_size(size: &BigUint, extension: Option<usize>) -> Result<Self> {
        Self::new(Self::shape(size, extension)?, extension, None, None)
    }

    /// `modulus` has the given degree, coefficients below p, and is not yet known to be monic.
    pub(crate) fn new(
        (p, degree): (BigUint, usize),
        extension: Option<usize>,
        modulus: Option<Vec<BigUint>>,
        generator_name: Option<String>,
    ) -> Result<Self> {
        let given = modulus.is_some();
        let modulus = match modulus {
            Some(modulus) => {
                let scale = modulus[degree].modinv(&p).unwrap_or_default();
                modulus.iter().map(|c| c * &scale % &p).collect()
            }
            None => limits::stage("finding the default modulus", || {
                modulus::conway(&p, degree).unwrap_or_else(|| modulus::first_in_order(&p, degree))
            }),
        };
        let ring = modulus::ring_of(&p, &modulus);
        if given && !limits::stage("testing the modulus", || modulus::is_irreducible(&*ring, &p, &modulus)) {
            let text = brief(print::Style::PLAIN.over_prime_field(&modulus));
            return Err(invalid!("the modulus {text} is reducible over F_{}", brief(&p)));
        }
        let order = p.pow(degree as u32);
        Ok(Self(Arc::new(Shared {
            generator: ring::generator(&*ring, &modulus),
            units: &order - 1u32,
            half: degree.is_even().then(|| p.pow(degree as u32 / 2)),
            q: p.pow((degree / extension.unwrap_or(1)) as u32),
            p,
            modulus,
            ring,
            order,
            extension,
            generator_name,
            tower: None,
            modulus_text: OnceLock::new(),
            is_conway: OnceLock::new(),
        })))
    }

    /// The same field, whose elements are read and printed in the basis of `tower`.
    pub(crate) fn with_tower(&self, tower: Tower) -> Self {
        let Shared { p, modulus, generator, order, units, half, extension, q, .. } = &*self.0;
        Self(Arc::new(Shared {
            p: p.clone(),
            modulus: modulus.clone(),
            ring: modulus::ring_of(p, modulus),
            generator: generator.clone(),
            order: order.clone(),
            units: units.clone(),
            half: half.clone(),
            extension: *extension,
            q: q.clone(),
            generator_name: None,
            tower: Some(tower),
            modulus_text: OnceLock::new(),
            is_conway: OnceLock::new(),
        }))
    }

    pub(crate) fn tower(&self) -> Option<&Tower> {
        self.0.tower.as_ref()
    }

    /// The prime p.
    pub fn characteristic(&self) -> &BigUint {
        &self.0.p
    }

    /// The degree over F_p.
    pub fn degree(&self) -> usize {
        self.0.modulus.len() - 1
    }

    /// The number of elements.
    pub fn order(&self) -> &BigUint {
        &self.0.order
    }

    /// The monic modulus, in plain notation in `g`. For a tower it is the steps, with `;` between them.
    pub fn modulus(&self) -> &str {
        self.0.modulus_text.get_or_init(|| print::Style::PLAIN.modulus(self))
    }

    /// What `q` means in notation: the size that the field was named by.
    pub fn q(&self) -> &BigUint {
        &self.0.q
    }

    pub(crate) fn is_binary(&self) -> bool {
        !self.characteristic().bit(0)
    }

    /// Whether the field was named as F_{q^2}, rather than by its order or as another extension.
    pub fn is_quadratic(&self) -> bool {
        self.extension() == Some(2)
    }

    /// The K of a field that was named as F_{q^K}; `None` if it was named by its order.
    pub fn extension(&self) -> Option<usize> {
        self.0.extension
    }

    /// The element with these coefficients of 1, g, g^2, ..., each read modulo p. In a tower they are its
    /// coordinates in the tower's basis.
    pub fn element(&self, coefficients: &[BigUint]) -> Element {
        let g = self.generator();
        let value = coefficients
            .iter()
            .rfold(Residue::zero(), |sum, c| self.add(&self.mul(&sum, &g), &self.integer(c)));
        self.wrap(self.tower().and_then(|tower| tower.element(&value)).unwrap_or(value))
    }

    pub(crate) fn wrap(&self, value: Residue) -> Element {
        Element { field: self.clone(), value }
    }

    pub(crate) fn modulus_coefficients(&self) -> &[BigUint] {
        &self.0.modulus
    }

    pub(crate) fn generator_name(&self) -> Option<&str> {
        self.0.generator_name.as_deref()
    }

    pub(crate) fn is_conway(&self) -> bool {
        let Shared { p, modulus, is_conway, tower, .. } = &*self.0;
        *is_conway
            .get_or_init(|| tower.is_none() && modulus::conway(p, self.degree()).as_ref() == Some(modulus))
    }

    /// The order of the multiplicative group.
    pub(crate) fn units(&self) -> &BigUint {
        &self.0.units
    }

    /// The q with q^2 elements in this field, however the field was named.
    pub(crate) fn half(&self) -> Option<&BigUint> {
        self.0.half.as_ref()
    }

    /// The degree over F_p of the subfield with `size` elements.
    pub(crate) fn subfield_degree(&self, size: &BigUint) -> Result<usize> {
        let mut degrees = (1..=self.degree()).filter(|&k| self.degree().is_multiple_of(k));
        degrees
            .find(|&k| self.0.p.pow(k as u32) == *size)
            .ok_or_else(|| undefined!("{self} has no subfield of {} elements", brief(size)))
    }

    pub(crate) fn generator(&self) -> Residue {
        self.0.generator.clone()
    }

    /// 1, g, g^2, ..., a basis over F_p.
    pub(crate) fn basis(&self) -> impl Iterator<Item = Residue> {
        cyclic::powers(self, self.generator()).take(self.degree())
    }

    pub(crate) fn integer(&self, n: &BigUint) -> Residue {
        self.0.ring.pack(&[n % &self.0.p])
    }

    /// The element whose coefficients are the base-p digits of `code`, which is below the order.
    pub(crate) fn decode(&self, code: &BigUint) -> Residue {
        let mut rest = code.clone();
        let mut digits = Vec::new();
        while !rest.is_zero() {
            let (quotient, digit) = rest.div_rem(&self.0.p);
            digits.push(digit);
            rest = quotient;
        }
        self.0.ring.pack(&digits)
    }

    /// The inverse of `decode`.
    pub(crate) fn encode(&self, a: &Residue) -> BigUint {
        self.coefficients(a).iter().rfold(BigUint::ZERO, |code, digit| code * &self.0.p + digit)
    }

    /// The element that has this code for users. In a tower, its digits are coordinates in the tower's basis.
    pub(crate) fn of_code(&self, code: &BigUint) -> Option<Residue> {
        let flat = (code < self.order()).then(|| self.decode(code))?;
        self.tower().map_or(Some(flat.clone()), |tower| tower.element(&flat))
    }

    /// The inverse of `of_code`.
    pub(crate) fn code(&self, a: &Residue) -> BigUint {
        self.encode(&self.as_printed(a))
    }

    /// The element whose coefficients are those that `a` is printed with.
    #[inline]
    pub(crate) fn as_printed<'a>(&self, a: &'a Residue) -> Cow<'a, Residue> {
        self.tower().map_or(Cow::Borrowed(a), |tower| Cow::Owned(tower.coordinates(a)))
    }

    /// How many summands it is printed with.
    pub(crate) fn weight(&self, a: &Residue) -> usize {
        self.coefficients(&self.as_printed(a)).iter().filter(|c| !c.is_zero()).count()
    }

    /// The k below the degree for which the power `exponent` is the power p^k, if there is one.
    pub(crate) fn frobenius_index(&self, exponent: &BigUint) -> Option<usize> {
        let mut power = BigUint::one();
        let mut k = 0;
        while power < *exponent {
            power *= &self.0.p;
            k += 1;
        }
        (power == *exponent).then_some(k % self.degree())
    }

    pub(crate) fn coefficients(&self, a: &Residue) -> Vec<BigUint> {
        limits::tick();
        self.0.ring.unpack(a)
    }

    /// The same in words, if p fits one.
    pub(crate) fn digit_words(&self, a: &Residue) -> Option<DigitWords> {
        self.0.ring.unpack_words(a)
    }

    pub(crate) fn leading(&self, a: &Residue) -> Option<(usize, Residue)> {
        self.0.ring.leading(a)
    }

    pub(crate) fn add(&self, a: &Residue, b: &Residue) -> Residue {
        self.0.ring.add(a, b)
    }

    pub(crate) fn sum(&self, parts: impl IntoIterator<Item = Residue>) -> Residue {
        parts.into_iter().fold(Residue::zero(), |sum, part| self.add(&sum, &part))
    }

    pub(crate) fn neg(&self, a: &Residue) -> Residue {
        self.0.ring.neg(a)
    }

    pub(crate) fn sub(&self, a: &Residue, b: &Residue) -> Residue {
        self.add(a, &self.neg(b))
    }

    pub(crate) fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        limits::tick();
        self.0.ring.mul(a, b)
    }

    /// The sum of the products. Even for one pair it can be much quicker than `mul`.
    pub(crate) fn dot<'a>(&self, pairs: impl IntoIterator<Item = (&'a Residue, &'a Residue)>) -> Residue {
        limits::tick();
        self.0.ring.dot(&mut pairs.into_iter())
    }

    /// The first `len` coefficients of the product of two polynomials, or as many as it has.
    pub(crate) fn convolve(&self, a: &[Residue], b: &[Residue], len: usize) -> Vec<Residue> {
        limits::tick();
        if a.len().min(b.len()) as u64 * self.order().bits() > LONG_PRODUCT_BITS {
            limits::look();
        }
        let [a, b] = [a, b].map(|factor| &factor[..len.min(factor.len())]);
        if a.is_empty() || b.is_empty() { Vec::new() } else { self.0.ring.convolve(a, b, len) }
    }

    /// Whether p is known to be prime, and did not just pass a test.
    pub(crate) fn has_proved_prime(&self) -> bool {
        self.0.p.bits() <= 64
    }

    /// `1 / a`, with 0 for 0.
    pub(crate) fn inv(&self, a: &Residue) -> Residue {
        limits::tick();
        self.0.ring.inverse(a).unwrap_or_default()
    }

    /// `a / b`, with 0 for b = 0.
    pub(crate) fn div(&self, a: &Residue, b: &Residue) -> Residue {
        self.mul(a, &self.inv(b))
    }

    /// `a` to any power, with 0^0 = 1.
    pub(crate) fn pow(&self, a: &Residue, exponent: &BigUint) -> Residue {
        if exponent > self.units() {
            return self.0.ring.pow(a, &((exponent - 1u32) % self.units() + 1u32));
        }
        self.0.ring.pow(a, exponent)
    }

    /// a^q in F_{q^2}; the identity in a field of odd degree.
    pub(crate) fn conjugate(&self, a: &Residue) -> Residue {
        self.pow(a, self.half().unwrap_or(&BigUint::one()))
    }

    /// Whether `a`, whose order divides `order`, has exactly that order; `primes` are its primes.
    pub(crate) fn has_order(&self, a: &Residue, order: &BigUint, primes: &[BigUint]) -> bool {
        modulus::has_order(&*self.0.ring, a, order, primes)
    }

    /// Plain notation.
    pub(crate) fn show(&self, a: &Residue) -> String {
        print::Style::PLAIN.element(self, a)
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.p == other.0.p && self.0.modulus == other.0.modulus)
    }
}

impl Eq for Field {}

impl Hash for Field {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.order.hash(state);
    }
}

/// `GF(p^k)`.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.degree() {
            1 => write!(f, "GF({})", self.0.p),
            degree => write!(f, "GF({}^{degree})", self.0.p),
        }
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} modulo {}", self.modulus())
    }
}

/// An element of a [`Field`]. It prints as a polynomial in `g`, or in the roots of a tower.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Element {
    pub(crate) field: Field,
    pub(crate) value: Residue,
}

impl Element {
    /// The field that it lies in.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The coefficients of 1, g, g^2, ..., up to the last that is not zero. In a tower they are its
    /// coordinates in the tower's basis.
    pub fn coefficients(&self) -> Vec<BigUint> {
        self.field.coefficients(&self.field.as_printed(&self.value))
    }

    /// Its value, unless it lies in another field.
    pub(crate) fn value_in(&self, field: &Field) -> Result<&Residue> {
        ensure!(self.field == *field, invalid!("{self} lies in {:?}, not in {field:?}", self.field));
        Ok(&self.value)
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.field.show(&self.value))
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} in {}", self.field)
    }
}
