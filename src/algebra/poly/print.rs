//! Polynomials and elements as text.

use std::ops::Sub;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::integer::centered;
use crate::algebra::{Field, Residue};

/// The largest denominator of an exponent such as (q+1)/2.
const MAX_DENOMINATOR: u32 = 6;

/// How products and powers are written.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub times: &'static str,
    /// What encloses an exponent.
    pub braces: [&'static str; 2],
    /// What encloses the argument of a trace, given the sizes of both fields.
    pub trace: fn(&BigUint, &BigUint) -> (String, String),
    /// What opens the arguments of the function with this name and degree.
    pub call: fn(&str, &BigUint) -> String,
    pub variable: &'a str,
    pub generator: &'a str,
    /// With it, a polynomial's coefficients above half of it are written as negative.
    pub p: Option<&'a BigUint>,
    /// With it, an exponent is written in terms of q where that is shorter.
    pub q: Option<&'a BigUint>,
    /// Coefficients to write as powers of the generator, each with its exponent.
    pub powers: &'a [(Residue, BigUint)],
    /// A tower's basis, in the place of the powers of the generator.
    pub monomials: &'a [String],
}

/// A coefficient of an element over F_p. Words are much quicker to print.
trait Digit: Zero + One + PartialOrd + Clone + Sub<Output = Self> {
    fn of(p: &BigUint) -> Self;
    fn write(&self, text: &mut String);
}

impl Digit for u64 {
    fn of(p: &BigUint) -> u64 {
        p.to_u64().unwrap_or(u64::MAX)
    }

    fn write(&self, text: &mut String) {
        text.push_str(itoa::Buffer::new().format(*self));
    }
}

impl Digit for BigUint {
    fn of(p: &BigUint) -> BigUint {
        p.clone()
    }

    fn write(&self, text: &mut String) {
        text.push_str(&self.to_string());
    }
}

/// One letter needs no call to copy it.
#[inline(always)]
fn write_if(text: &mut String, is_wanted: bool, part: &str) {
    match part.as_bytes() {
        _ if !is_wanted => {}
        &[letter] => text.push(char::from(letter & 0x7f)),
        _ => text.push_str(part),
    }
}

/// Starts a summand.
#[inline(always)]
fn write_sign(text: &mut String, is_first: bool, is_negative: bool) {
    match (is_first, is_negative) {
        (true, false) => {}
        (true, true) => text.push('-'),
        (false, false) => text.push_str(" + "),
        (false, true) => text.push_str(" - "),
    }
}

/// From the highest down. A mask spares the branch on each digit, which cannot be predicted.
fn nonzero_places<D: Digit>(digits: &[D]) -> impl Iterator<Item = usize> {
    digits.chunks(64).enumerate().rev().flat_map(|(i, chunk)| {
        let mut mask = chunk.iter().rfold(0u64, |mask, digit| mask << 1 | u64::from(!digit.is_zero()));
        std::iter::from_fn(move || {
            let bit = mask.checked_ilog2()?;
            mask ^= 1 << bit;
            Some(64 * i + bit as usize)
        })
    })
}

impl Style<'static> {
    pub const PLAIN: Self = Self {
        call: |name, degree| format!("{name}({degree}, "),
        times: "*",
        braces: ["", ""],
        trace: |from, to| ("Tr(".into(), format!(", {from}, {to})")),
        variable: "X",
        generator: "g",
        p: None,
        q: None,
        powers: &[],
        monomials: &[],
    };
    pub const LATEX: Self = Self {
        call: |name, degree| format!("{}_{{{degree}}}(", name[..1].to_uppercase()),
        times: " ",
        braces: ["{", "}"],
        trace: |from, to| (format!("\\mathrm{{Tr}}_{{{from}/{to}}}("), ")".into()),
        ..Self::PLAIN
    };
}

impl<'a> Style<'a> {
    pub fn is_latex(self) -> bool {
        !self.braces[0].is_empty()
    }

    fn in_basis_of(self, field: &'a Field) -> Self {
        field
            .tower()
            .map_or(self, |tower| Self { monomials: &tower.monomials[usize::from(self.is_latex())], ..self })
    }

    pub fn element(self, field: &'a Field, a: &Residue) -> String {
        self.in_basis_of(field).over_prime_field(&field.coefficients(&field.as_printed(a)))
    }

    pub fn modulus(self, field: &Field) -> String {
        field
            .tower()
            .map_or_else(|| self.over_prime_field(field.modulus_coefficients()), |tower| tower.text(self))
    }

    /// `^exponent`, with the brackets that it needs.
    pub fn exponent(self, exponent: &BigInt) -> String {
        let enclosed = |text: String| {
            let is_bare = self.is_latex() || text == "q" || text.bytes().all(|b| b.is_ascii_digit());
            let [open, close] = if is_bare { self.braces } else { ["(", ")"] };
            format!("^{open}{text}{close}")
        };
        let q = self.q.filter(|&q| exponent.magnitude().bits() + 2 >= q.bits() && q.bits() > 2);
        let in_q = q.into_iter().flat_map(|q| {
            (1..=MAX_DENOMINATOR).map(move |below| match in_terms_of(q, exponent * below) {
                text if below == 1 => text,
                text if text == "q" => format!("q/{below}"),
                text => format!("({text})/{below}"),
            })
        });
        let texts = [exponent.to_string()].into_iter().chain(in_q).map(enclosed);
        texts.min_by_key(String::len).unwrap_or_default()
    }

    /// A polynomial in the generator, from its coefficients, constant first.
    pub fn over_prime_field(self, coefficients: &[BigUint]) -> String {
        let mut text = String::new();
        Self { p: None, ..self }.write_digits(&mut text, coefficients, false);
        if text.is_empty() { "0".into() } else { text }
    }

    /// A polynomial in X, from terms in rising order.
    pub fn polynomial(self, field: &'a Field, terms: &[(BigUint, Residue)]) -> String {
        let style = self.in_basis_of(field);
        let mut text = String::with_capacity(128);
        for (exponent, c) in terms.iter().rev() {
            let printed = field.as_printed(c);
            match (self.as_power(c), field.digit_words(&printed)) {
                (Some(power), _) => style.write_power_term(&mut text, exponent, power),
                (None, Some(digits)) => style.write_term(&mut text, exponent, &digits),
                (None, None) => style.write_term(&mut text, exponent, &field.coefficients(&printed)),
            }
        }
        if text.is_empty() { "0".into() } else { text }
    }

    /// The exponent of a coefficient that is written as a power of the generator.
    pub fn as_power(&self, c: &Residue) -> Option<&BigUint> {
        self.powers.iter().find(|(known, _)| known == c).map(|(_, power)| power)
    }

    /// Appends ` + g^power*X^exponent`.
    fn write_power_term(self, text: &mut String, exponent: &BigUint, power: &BigUint) {
        write_sign(text, text.is_empty(), false);
        text.extend([self.generator, &self.exponent(&power.clone().into())]);
        write_if(text, !exponent.is_zero(), self.times);
        self.write_monomial(text, exponent);
    }

    /// Appends ` + coefficient*X^exponent`, leaving out what is redundant. Its sign is that of the leading digit.
    fn write_term<D: Digit>(self, text: &mut String, exponent: &BigUint, digits: &[D]) {
        let (is_negative, leading) = digits.last().map_or((false, D::zero()), |digit| self.signed(digit));
        let is_sum = digits.iter().filter(|digit| !digit.is_zero()).count() > 1;
        let has_x = !exponent.is_zero();
        write_sign(text, text.is_empty(), is_negative);
        if !(has_x && digits.len() == 1 && leading.is_one()) {
            let has_brackets = is_sum && (has_x || is_negative);
            write_if(text, has_brackets, "(");
            self.write_digits(text, digits, is_negative);
            write_if(text, has_brackets, ")");
            write_if(text, has_x, self.times);
        }
        self.write_monomial(text, exponent);
    }

    #[inline]
    fn write_monomial(&self, text: &mut String, exponent: &BigUint) {
        write_if(text, !exponent.is_zero(), self.variable);
        match exponent.to_u64() {
            Some(0 | 1) => {}
            Some(word) if self.q.is_none() => self.write_exponent(text, word),
            _ => *text += &self.exponent(&exponent.clone().into()),
        }
    }

    /// Whether a digit is written as negative, and its size then.
    fn signed<D: Digit>(self, digit: &D) -> (bool, D) {
        let opposite = self.p.map(|p| D::of(p) - digit.clone()).filter(|opposite| opposite < digit);
        opposite.map_or_else(|| (false, digit.clone()), |size| (true, size))
    }

    /// Appends a polynomial in the generator, or its negative.
    fn write_digits<D: Digit>(self, text: &mut String, digits: &[D], is_negated: bool) {
        let start = text.len();
        for place in nonzero_places(digits) {
            let (is_negative, size) = self.signed(&digits[place]);
            write_sign(text, text.len() == start, is_negative != is_negated);
            if place == 0 || !size.is_one() {
                size.write(text);
                write_if(text, place > 0, self.times);
            }
            if let Some(monomial) = self.monomials.get(place) {
                text.push_str(monomial);
                continue;
            }
            write_if(text, place > 0, self.generator);
            if place > 1 {
                self.write_exponent(text, place as u64);
            }
        }
    }

    #[inline(always)]
    fn write_exponent(&self, text: &mut String, exponent: u64) {
        text.push('^');
        match (self.braces, exponent) {
            (["", ""], ..10) => text.push(char::from(b'0' + exponent as u8)),
            (["", ""], _) => text.push_str(itoa::Buffer::new().format(exponent)),
            ([open, close], _) => text.extend([open, itoa::Buffer::new().format(exponent), close]),
        }
    }
}

/// With digits in base q that are as near 0 as can be, such as `q^2-3q+1`.
fn in_terms_of(q: &BigUint, mut rest: BigInt) -> String {
    let mut terms = Vec::new();
    while !rest.is_zero() {
        let digit = centered(&rest, q);
        rest = (rest - &digit) / BigInt::from(q.clone());
        let power = match terms.len() {
            0 => String::new(),
            1 => "q".into(),
            place @ ..10 => format!("q^{place}"),
            place => format!("q^{{{place}}}"),
        };
        let size =
            if digit.abs().is_one() && !power.is_empty() { String::new() } else { digit.abs().to_string() };
        terms.push(match digit.sign() {
            Sign::NoSign => String::new(),
            Sign::Minus => format!("-{size}{power}"),
            Sign::Plus => format!("+{size}{power}"),
        });
    }
    terms.reverse();
    terms.concat().trim_start_matches('+').into()
}
