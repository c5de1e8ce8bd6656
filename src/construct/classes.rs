//! The paper's families as tests: each has a shape, and conditions under which that shape permutes.
//!
//! The conditions are the paper's own formulas, with the corrections in `docs/mathematics.md`.

use std::collections::HashSet;
use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::output::{check_d, need_q, split};
use super::{Condition, Output};
use crate::algebra::integer::{coprime, gcd, modulo};
use crate::algebra::{Field, Polynomial, Residue, Terms, cyclic, sparse};
use crate::cost::ROOT_BUDGET;
use crate::error::Result;
use crate::notation::Spelling;
use crate::run::limits;
use crate::shape::cosets::MAX_D;
use crate::shape::{Cosets, Roots};

named! {
    /// A family of polynomials X^r h(X^(q-1)).
    pub enum Class as "class" {
        /// h = 1 + aX^l, with a^(q+1) = 1 or with X^l of small order (Section 3).
        Binomial = "binomial",
        /// h = 1 + aX^((q+1)/2) + bX^l, with a^(q-1) = -1.
        One = "1",
        /// h = 1 - X^((q+1)/2) + bX^l.
        Two = "2",
        /// h = 1 - X^(j(q+1)/3) + bX^l.
        Three = "3",
        /// Trinomials in X^((q+1)/6), for q = 5 or 11 modulo 18.
        Four = "4",
        /// h = 1 + X^2 + X^((q+1)/2) (a^q + aX^2) (Section 5).
        Quadrinomial = "quadrinomial",
        /// A self-dual h (Example 5.1).
        SelfDual = "self-dual",
        /// h = P + X^(q+1-tau) Q, with P and Q self-dual (Example 5.2).
        TwoPart = "two-part",
    }
}

/// A polynomial that has the shape of a class, with that class's conditions.
#[derive(Clone, Debug)]
pub struct Membership {
    class: Class,
    output: Output,
    conditions: Vec<Condition>,
}

impl Membership {
    /// The conditions.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    /// Whether they all hold, which is whether the polynomial permutes; `None` if one is open.
    pub fn is_permutation(&self) -> Option<bool> {
        Condition::all(&self.conditions)
    }

    /// What it displays as, in the writer's names.
    pub fn to_text(&self, spelling: &Spelling) -> String {
        let h = self.output.h_in(spelling);
        let shape = format!("r = {}, h = {h} has the shape of class {}", self.output.r, self.class);
        self.conditions.iter().fold(shape, |text, condition| format!("{text}\n{condition}"))
    }

    /// A batch line, with the class and its conditions.
    pub fn to_json(&self) -> String {
        let mut line = self.output.json();
        line["class"] = self.class.name().into();
        line["conditions"] = Condition::json(&self.conditions);
        line["permutation"] = self.is_permutation().into();
        line.to_string()
    }
}

impl fmt::Display for Membership {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(&Spelling::usual(self.output.polynomial.field())))
    }
}

impl Class {
    /// Tests `polynomial`, up to a constant factor and a shift between r and h. `None` means that it
    /// does not have this class's shape. `d` is for Classes 1 to 3, and defaults to the least.
    ///
    /// # Errors
    /// If the polynomial is not X^r h(X^(q-1)), or `d` does not divide q + 1.
    pub fn test(self, polynomial: &Polynomial, d: Option<usize>) -> Result<Option<Membership>> {
        limits::interruptible(|| {
            let output = split(polynomial, None)?;
            if let Some(d) = d {
                check_d(need_q(&polynomial.field)?, d)?;
            }
            Ok(self.test_output(&output, d))
        })
    }

    pub(super) fn test_output(self, output: &Output, d: Option<usize>) -> Option<Membership> {
        /// Each term of an h this short is tried as its constant term.
        const SHIFTED_TERMS: usize = 64;
        let field = &output.polynomial.field;
        let h = &output.h;
        let q = field.half()?;
        let circle = field.half()? + 1u32;
        h.iter().take(if h.len() <= SHIFTED_TERMS { SHIFTED_TERMS } else { 1 }).find_map(
            |(shift, leading)| {
                let r = &output.r + shift * (q - 1u32);
                let scale = field.inv(leading);
                let h = h.iter().map(|(i, c)| ((i + &circle - shift) % &circle, field.mul(&scale, c)));
                let h = sparse::normalize(field, h.collect());
                let conditions = self.conditions(&Member { field, q, r: &r, h: &h }, d)?;
                Some(Membership { class: self, output: Output::new(field, q, &r, h), conditions })
            },
        )
    }

    pub(super) fn conditions(self, member: &Member, d: Option<usize>) -> Option<Vec<Condition>> {
        let mut conditions = match self {
            Self::Binomial => member.binomial(),
            Self::One | Self::Two | Self::Three => member.trinomial(self, d.unwrap_or(self.period())),
            Self::Four => member.class_four(),
            Self::Quadrinomial => member.quadrinomial(),
            Self::SelfDual | Self::TwoPart => member.one_coset(self == Self::TwoPart),
        }?;
        conditions.insert(0, Condition::new("gcd(r, q - 1) = 1", coprime(member.r, &(member.q - 1u32))));
        Some(conditions)
    }

    /// What d must be a multiple of, in Classes 1 to 3.
    pub(super) fn period(self) -> usize {
        if self == Self::Three { 3 } else { 2 }
    }
}

/// X^r h(X^(q-1)), where h is not zero and has a constant term.
pub struct Member<'a> {
    pub field: &'a Field,
    pub q: &'a BigUint,
    pub r: &'a BigUint,
    pub h: &'a Terms,
}

/// The h of Class 4 for this q and r.
pub fn class_four_table(field: &Field, q: &BigUint, r: &BigUint) -> Vec<Terms> {
    // The rows for q = 11 modulo 18 are those for q = 5 with X^((q+1)/6) inverted.
    let Some(inverted) = [5u32, 11].iter().position(|&rest| q % 18u32 == rest.into()) else {
        return Vec::new();
    };
    let power = |j: u32| (q + 1u32) / 6u32 * if inverted == 1 { 6 - j } else { j };
    let trinomial = |(i, a), (j, b)| {
        sparse::normalize(field, vec![(BigUint::ZERO, Residue::one()), (power(i), a), (power(j), b)])
    };
    let rows = cyclic::roots_of_unity(field, 6).enumerate().flat_map(|(k, a)| {
        let signs = [field.mul(&a, &a), field.neg(&field.mul(&a, &a))];
        match (r % 3u32).to_u8() {
            Some(0) => vec![trinomial((1, a.clone()), (5, field.neg(&field.inv(&a))))],
            _ if k % 2 == 0 => Vec::new(),
            Some(1) => signs.map(|b| trinomial((4, a.clone()), (5, b))).to_vec(),
            _ => signs.map(|b| trinomial((2, a.clone()), (1, b))).to_vec(),
        }
    });
    rows.collect()
}

/// 1 + X^2 + X^((q+1)/2) (a^q + aX^2).
pub fn quadrinomial(field: &Field, q: &BigUint, a: &Residue) -> Terms {
    let half: BigUint = (q + 1u32) >> 1;
    let exponents = [BigUint::ZERO, 2u32.into(), half.clone(), half + 2u32];
    let terms = exponents.into_iter().zip([Residue::one(), Residue::one(), field.conjugate(a), a.clone()]);
    sparse::normalize(field, terms.collect())
}

impl Member<'_> {
    fn on_circle(&self, a: &Residue) -> bool {
        self.field.pow(a, &(self.q + 1u32)).is_one()
    }

    /// Whether r - `less` is coprime to `modulus`.
    fn is_unit(&self, less: &BigUint, modulus: &BigUint) -> bool {
        coprime((BigInt::from(self.r.clone()) - BigInt::from(less.clone())).magnitude(), modulus)
    }

    fn no_root(&self, cosets: &Cosets) -> Condition {
        let each = (0..cosets.d()).map(|k| match cosets.roots(&cosets.restrict(self.h, k), k, ROOT_BUDGET) {
            Roots::Unknown => Condition::new("", None),
            roots => Condition::new("", matches!(roots, Roots::None)),
        });
        Condition::new("gcd(h, X^(q+1) - 1) = 1", Condition::all(&each.collect::<Vec<_>>()))
    }

    fn binomial(&self) -> Option<Vec<Condition>> {
        let (field, circle, [_, (l, a)]) = (self.field, self.q + 1u32, &self.h[..]) else { return None };
        let order = &circle / gcd(l, &circle);
        if self.on_circle(a) {
            return Some(vec![
                Condition::new("gcd(r - l, q + 1) = 1", self.is_unit(l, &circle)),
                Condition::new("(-a)^((q+1)/gcd(q+1, l)) != 1", !field.pow(&field.neg(a), &order).is_one()),
            ]);
        }
        let cosets = Cosets::new(field, self.q, order.to_usize().filter(|&d| d <= MAX_D)?);
        let d = cosets.d();
        let index = field.units() / &order;
        let v = l / &cosets.m;
        let h = |x| field.add(&Residue::one(), &field.mul(a, &field.pow(x, &v)));
        let image = |x| field.mul(&field.pow(x, self.r), &field.pow(&h(x), &index));
        let images: HashSet<Residue> =
            cosets.epsilon.iter().map(image).filter(|image| !image.is_zero()).collect();
        Some(vec![
            Condition::new(format!("gcd(r, (q^2-1)/d) = 1, for d = {d}"), coprime(self.r, &index)),
            Condition::new("x^r (1 + ax^v)^((q^2-1)/d) permutes the d-th roots of unity", images.len() == d),
        ])
    }

    fn trinomial(&self, class: Class, d: usize) -> Option<Vec<Condition>> {
        let [_, first, second] = &self.h[..] else { return None };
        if !d.is_multiple_of(class.period()) || !((self.q + 1u32) % d).is_zero() {
            return None;
        }
        let cosets = Cosets::new(self.field, self.q, d);
        self.trinomial_in_order(class, &cosets, first, second)
            .or_else(|| self.trinomial_in_order(class, &cosets, second, first))
    }

    /// h = 1 + aX^(j1 m) + bX^l, with l = i2 + j2 m.
    fn trinomial_in_order(
        &self,
        class: Class,
        cosets: &Cosets,
        (place, a): &(BigUint, Residue),
        (l, b): &(BigUint, Residue),
    ) -> Option<Vec<Condition>> {
        let field = self.field;
        let m = &cosets.m;
        let d = cosets.d();
        let one = Residue::one();
        let circle = self.q + 1u32;
        if !(place * class.period() % &circle).is_zero() || (l % m).is_zero() {
            return None;
        }
        let small = |n: &BigUint| (n % d).to_usize().unwrap_or(0);
        let slope =
            |times: u32| small(&modulo(&(BigInt::from(self.r.clone()) - BigInt::from(l * times)), &d.into()));
        let once = slope(1);
        let twice = slope(2);
        let mut conditions = vec![Condition::new("gcd(r - i2, m) = 1", self.is_unit(l, m))];
        let images: HashSet<usize> = if class == Class::One {
            let fits =
                field.conjugate(a) == field.neg(a) && self.on_circle(&field.div(&field.sub(&one, a), b));
            if !fits {
                return None;
            }
            let v = cosets.index(&field.div(&field.add(&one, a), &field.sub(&one, a)))?;
            (0..d).map(|k| (once * k + k % 2 * v) % d).collect()
        } else {
            if *a != field.neg(&one) {
                return None;
            }
            conditions.push(Condition::new("gcd(r - 2 i2, m) = 1", self.is_unit(&(2u32 * l), m)));
            let eta = cosets.index(&field.div(&field.sub(&one, &cosets.epsilon[small(&(place / m))]), b))?;
            let summand =
                if class == Class::Three { small(&(&circle - place + &circle / (2 - d % 2))) } else { 0 };
            let image = |k: usize| match k % class.period() {
                0 => twice * k + summand + 2 * eta,
                1 => once * k + summand + eta,
                _ => once * k + eta,
            };
            (0..d).map(|k| image(k) % d).collect()
        };
        // This is the slow one, so it waits until the shape is known to fit.
        conditions.insert(0, self.no_root(cosets));
        conditions
            .push(Condition::new(format!("the class's map permutes Z/dZ, for d = {d}"), images.len() == d));
        Some(conditions)
    }

    fn class_four(&self) -> Option<Vec<Condition>> {
        let listed = self.h.len() == 3 && class_four_table(self.field, self.q, self.r).contains(self.h);
        listed
            .then(|| vec![Condition::new("gcd(r, (q+1)/3) = 1", coprime(self.r, &((self.q + 1u32) / 3u32)))])
    }

    fn quadrinomial(&self) -> Option<Vec<Condition>> {
        let (field, one, [_, _, _, (_, a)]) = (self.field, Residue::one(), &self.h[..]) else { return None };
        if !self.q.bit(0) || *self.h != quadrinomial(field, self.q, a) {
            return None;
        }
        let sign = if self.q.bit(1) { field.neg(&one) } else { one.clone() };
        let fits = [field.add(&one, a), field.sub(&one, a)]
            .iter()
            .all(|y| field.pow(y, &(field.units() >> 1)) == sign);
        // The paper claims nothing for other a.
        fits.then(|| {
            vec![Condition::new("gcd(r - 2, q + 1) = 1", self.is_unit(&2u32.into(), &(self.q + 1u32)))]
        })
    }

    fn one_coset(&self, two_part: bool) -> Option<Vec<Condition>> {
        let cosets = Cosets::new(self.field, self.q, 1);
        let monomial =
            cosets.monomial(self.r, self.h, 0).filter(|monomial| monomial.tau.is_zero() != two_part)?;
        let statement = if two_part { "gcd(r - t + tau, q + 1) = 1" } else { "gcd(r - t, q + 1) = 1" };
        Some(vec![Condition::new(statement, cosets.is_injective(&monomial)), self.no_root(&cosets)])
    }
}
