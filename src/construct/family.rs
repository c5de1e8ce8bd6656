//! The members of a class: its parameters are the digits of one number, counted through or drawn.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::classes::{class_four_table, quadrinomial};
use super::output::{advance, check_d, check_r, need_q};
use super::{Class, Condition, Member, Output, Outputs};
use crate::algebra::{Field, Random, Residue, Span, Terms, cyclic, sparse};
use crate::error::{Result, Setting};

/// The highest degree of a self-dual or two-part h.
const MAX_DEGREE: usize = 256;

/// The most parameter sets that a listing goes through.
const MAX_LISTED: u64 = 1 << 32;

/// Sampling gives up after this many draws in a row, or fewer in a large field.
const MAX_DRAWS: u64 = 20_000;

/// The members of a [`Class`] over one field.
///
/// ```
/// use permpoly::construct::{Class, Family};
///
/// let field = permpoly::Field::quadratic("23")?;
/// assert_eq!(Family::new(Class::Four, &field).r(7u32.into()).all()?.count(), 6);
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Family {
    class: Class,
    field: Field,
    r: Option<BigUint>,
    d: Option<usize>,
    degree: Option<usize>,
}

impl Family {
    /// The whole class, with r from 1 to q + 1.
    pub fn new(class: Class, field: &Field) -> Self {
        Self { class, field: field.clone(), r: None, d: None, degree: None }
    }

    /// Fixes r.
    pub fn r(self, r: BigUint) -> Self {
        Self { r: Some(r), ..self }
    }

    /// Sets d for Classes 1 to 3. For binomials it asks for any a, with X^l of order dividing d.
    pub fn d(self, d: usize) -> Self {
        Self { d: Some(d), ..self }
    }

    /// Sets the degree of a self-dual or two-part h. The default is 2, or the least possible.
    pub fn degree(self, degree: usize) -> Self {
        Self { degree: Some(degree), ..self }
    }

    /// The member for each set of parameters that meets the conditions.
    ///
    /// # Errors
    /// If the class does not exist for these settings, or has over 2^32 sets of parameters.
    pub fn all(&self) -> Result<Outputs> {
        let space = Space::new(self)?;
        if space.radices.iter().product::<BigUint>() > MAX_LISTED.into() {
            return Err(limit!(
                "the class is too large to list: the limit is {MAX_LISTED} sets of parameters; sample it with {}",
                Setting::Random
            ));
        }
        Ok(Outputs(Box::new(
            space.candidates().filter(|(_, verdict)| *verdict == Some(true)).map(|(output, _)| Ok(output)),
        )))
    }

    /// Members with independent uniform parameters.
    ///
    /// # Errors
    /// If the class does not exist for these settings. The stream gives an error if it seems empty.
    pub fn random(&self, seed: Option<u64>) -> Result<Outputs> {
        let space = Space::new(self)?;
        let mut random = Random::new(seed)?;
        let draws = (MAX_DRAWS * 16 / self.field.order().bits().max(16)).max(200);
        Ok(Outputs(Box::new(std::iter::repeat_with(move || {
            let mut candidates = (0..draws).filter_map(|_| {
                space.candidate(&space.radices.iter().map(|radix| random.below(radix)).collect::<Vec<_>>())
            });
            let member = candidates.find(|(_, verdict)| *verdict == Some(true));
            member
                .map(|(output, _)| output)
                .ok_or_else(|| limit!("no member was found in {draws} draws; there may be none"))
        }))))
    }
}

pub struct Space {
    family: Family,
    q: BigUint,
    degree: usize,
    /// A basis of F_q over F_p.
    basis: Vec<Residue>,
    /// The first is that of r.
    radices: Vec<BigUint>,
}

impl Space {
    pub fn new(family: &Family) -> Result<Self> {
        let Family { class, field, .. } = family;
        let q = need_q(&family.field)?;
        if let Some(r) = &family.r {
            check_r(q, r)?;
        }
        if let Some(d) = family.d {
            check_d(q, d)?;
        }
        let circle = q + 1u32;
        let order = field.order();
        let small = |n: usize| BigUint::from(n);
        let half = circle.div_ceil(&small(2)).to_usize().unwrap_or(usize::MAX);
        let least = if *class == Class::TwoPart { half } else { 0 };
        let degree = family.degree.unwrap_or(least.max(2));
        let period = class.period();
        let need = |holds: bool, what: &str| {
            if holds { Ok(()) } else { Err(invalid!("class {class} needs {what}")) }
        };
        let mut radices = vec![if family.r.is_some() { BigUint::one() } else { circle.clone() }];
        match class {
            Class::Binomial => {
                radices.extend(family.d.map_or([circle.clone(), circle], |d| [small(d), order.clone()]))
            }
            Class::One | Class::Two | Class::Three => {
                let divides = (&circle % period).is_zero() && family.d.is_none_or(|d| d % period == 0);
                need(divides, &format!("{period} to divide d and q + 1"))?;
                let last = if *class == Class::One { q.clone() } else { small(period - 1) };
                radices.extend([circle.clone(), circle, last]);
            }
            Class::Four => {
                need([small(5), small(11)].contains(&(q % 18u32)), "q = 5 or 11 modulo 18")?;
                radices.push(small(6));
            }
            Class::Quadrinomial => {
                need(q.bit(0) && *q >= small(5), "an odd q of at least 5")?;
                radices.push(order.clone());
            }
            Class::SelfDual | Class::TwoPart => {
                need(degree <= MAX_DEGREE, &format!("a degree within the limit of {MAX_DEGREE}"))?;
                need(degree >= least && small(degree) <= *q, &format!("a degree from {least} to q"))?;
                // Each self-dual part of degree n takes n + 1 elements of F_q.
                let m = circle.to_usize().filter(|_| least > 0);
                let (shapes, count) = m.map_or((1, degree + 1), |m| (2 * degree + 1 - m, 2 * degree + 2 - m));
                radices.extend([small(shapes)].into_iter().chain(vec![q.clone(); count]));
            }
        }
        let mut span = Span::new(field);
        let traces = cyclic::powers(field, field.generator()).map(|x| field.add(&x, &field.conjugate(&x)));
        let independent = traces.filter(|trace| span.insert(trace.clone(), Residue::zero()).is_none());
        let basis = independent.take(field.degree() / 2).collect();
        Ok(Self { family: family.clone(), q: q.clone(), degree, basis, radices })
    }

    /// Every polynomial of the class's shape, with what its conditions say.
    pub fn candidates(self) -> impl Iterator<Item = (Output, Option<bool>)> {
        let mut next = Some(vec![BigUint::ZERO; self.radices.len()]);
        let each = std::iter::from_fn(move || {
            let mut digits = next.take()?;
            let candidate = self.candidate(&digits);
            next = advance(&mut digits, &self.radices).then_some(digits);
            Some(candidate)
        });
        each.flatten()
    }

    /// Element number `index` of F_q.
    fn scalar(&self, index: &BigUint) -> Residue {
        let field = &self.family.field;
        let digits = field.coefficients(&field.decode(index));
        field.sum(digits.iter().zip(&self.basis).map(|(digit, x)| field.mul(&field.integer(digit), x)))
    }

    /// Root of unity number `index`: 1, or (t + g)^(q-1) for t in F_q. This needs no generator.
    fn unit(&self, index: &BigUint) -> Residue {
        if index.is_zero() {
            return Residue::one();
        }
        let field = &self.family.field;
        field.pow(&field.add(&self.scalar(&(index - 1u32)), &field.generator()), &(&self.q - 1u32))
    }

    /// X^shift times the self-dual polynomial of degree `digits.len() - 1`, unless its degree drops.
    fn self_dual(&self, shift: usize, digits: &[BigUint]) -> Option<Terms> {
        let field = &self.family.field;
        let degree = digits.len() - 1;
        let part = |i: usize| self.scalar(&digits[i]);
        let lower = |i: usize| field.add(&part(i), &field.mul(&field.generator(), &part(degree - i)));
        let coefficient = |i: usize| match (2 * i).cmp(&degree) {
            std::cmp::Ordering::Less => lower(i),
            std::cmp::Ordering::Equal => self.scalar(&digits[i]),
            std::cmp::Ordering::Greater => field.conjugate(&lower(degree - i)),
        };
        (!coefficient(0).is_zero())
            .then(|| (0..=degree).map(|i| ((shift + i).into(), coefficient(i))).collect())
    }

    fn candidate(&self, digits: &[BigUint]) -> Option<(Output, Option<bool>)> {
        let Family { class, field, d, .. } = &self.family;
        let q = &self.q;
        let r = self.family.r.clone().unwrap_or(&digits[0] + 1u32);
        let digits = &digits[1..];
        let one = Residue::one();
        let circle = q + 1u32;
        let with_one = |terms: Terms| {
            let count = terms.len();
            let h =
                sparse::normalize(field, terms.into_iter().chain([(BigUint::ZERO, one.clone())]).collect());
            (h.len() == count + 1).then_some(h)
        };
        let h = match class {
            Class::Binomial => with_one(vec![match d {
                Some(d) => (&digits[0] * &circle / *d, field.decode(&digits[1])),
                None => (digits[0].clone(), self.unit(&digits[1])),
            }])?,
            Class::One => {
                let g = field.generator();
                let a = field.mul(&field.sub(&g, &field.conjugate(&g)), &self.scalar(&digits[2]));
                let b = field.mul(&field.sub(&one, &a), &self.unit(&digits[1]));
                with_one(vec![(&circle / 2u32, a), (digits[0].clone(), b)])?
            }
            Class::Two | Class::Three => {
                let period = class.period();
                let j = &digits[2] + 1u32;
                let root = cyclic::primitive_root(field, period as u64);
                let b = field.mul(&field.sub(&one, &root), &self.unit(&digits[1]));
                with_one(vec![(j * &circle / period, field.neg(&one)), (digits[0].clone(), b)])?
            }
            Class::Four => class_four_table(field, q, &r).swap_remove(digits[0].to_usize()?),
            Class::Quadrinomial => quadrinomial(field, q, &field.decode(&digits[0])),
            Class::SelfDual => sparse::normalize(field, self.self_dual(0, &digits[1..])?),
            Class::TwoPart => {
                let (low, high) = digits[1..].split_at(digits[0].to_usize()? + 1);
                let high = self.self_dual(self.degree + 1 - high.len(), high)?;
                sparse::normalize(field, [self.self_dual(0, low)?, high].concat())
            }
        };
        let verdict = Condition::all(&class.conditions(&Member { field, q, r: &r, h: &h }, *d)?);
        Some((Output::new(field, q, &r, h), verdict))
    }
}
