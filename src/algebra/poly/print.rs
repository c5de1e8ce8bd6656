//! Polynomials and elements as text.

use std::fmt::Write;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Signed, Zero};

use crate::algebra::integer::centered;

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
    pub variable: &'a str,
    pub generator: &'a str,
    /// With it, a polynomial's coefficients above half of it are written as negative.
    pub p: Option<&'a BigUint>,
    /// With it, an exponent is written in terms of q where that is shorter.
    pub q: Option<&'a BigUint>,
}

/// A coefficient, as what follows its sign.
struct Coefficient {
    is_negative: bool,
    is_sum: bool,
    text: String,
}

impl Style<'static> {
    pub const PLAIN: Self = Self {
        times: "*",
        braces: ["", ""],
        trace: |from, to| ("Tr(".into(), format!(", {from}, {to})")),
        variable: "X",
        generator: "g",
        p: None,
        q: None,
    };
    pub const LATEX: Self = Self {
        times: " ",
        braces: ["{", "}"],
        trace: |from, to| (format!("\\mathrm{{Tr}}_{{{from}/{to}}}("), ")".into()),
        ..Self::PLAIN
    };
}

impl Style<'_> {
    /// Appends ` + coefficient*name`, leaving out what is redundant.
    fn term(self, text: &mut String, coefficient: &Coefficient, name: Option<&str>) {
        text.push_str(
            [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(coefficient.is_negative)],
        );
        if coefficient.is_sum && (name.is_some() || coefficient.is_negative) {
            text.extend(["(", &coefficient.text, ")"]);
        } else if coefficient.text != "1" || name.is_none() {
            text.push_str(&coefficient.text);
        }
        if let Some(name) = name {
            text.extend([if coefficient.text == "1" { "" } else { self.times }, name]);
        }
    }

    /// `^exponent`, with the brackets that it needs.
    pub fn exponent(self, exponent: &BigInt) -> String {
        let enclosed = |text: String| {
            let is_bare =
                !self.braces[0].is_empty() || text == "q" || text.bytes().all(|b| b.is_ascii_digit());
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
        Self { p: None, ..self }.coefficient(coefficients).text
    }

    /// Its sign is that of its leading digit.
    fn coefficient(self, digits: &[BigUint]) -> Coefficient {
        let is_high = |digit: &BigUint| self.p.is_some_and(|p| digit * 2u32 > *p);
        let is_negative = digits.last().is_some_and(is_high);
        let mut text = String::new();
        let mut count = 0;
        for (i, digit) in digits.iter().enumerate().rev().filter(|(_, digit)| !digit.is_zero()) {
            let size = match self.p.filter(|_| is_high(digit)) {
                Some(p) => (p - digit).to_string(),
                None if digit.is_one() => "1".into(),
                None => digit.to_string(),
            };
            let coefficient =
                Coefficient { is_negative: is_high(digit) != is_negative, is_sum: false, text: size };
            self.term(&mut text, &coefficient, (i > 0).then_some(self.generator));
            if i > 1 {
                write!(text, "^{}{i}{}", self.braces[0], self.braces[1]).expect("writing to a string");
            }
            count += 1;
        }
        Coefficient { is_negative, is_sum: count > 1, text: if text.is_empty() { "0".into() } else { text } }
    }

    /// A polynomial in X, from exponents in rising order and the digits of their coefficients.
    pub fn terms<'a>(self, terms: impl DoubleEndedIterator<Item = (&'a BigUint, Vec<BigUint>)>) -> String {
        let mut text = String::new();
        for (exponent, digits) in terms.rev() {
            self.term(&mut text, &self.coefficient(&digits), (!exponent.is_zero()).then_some(self.variable));
            if exponent.bits() > 1 {
                text += &self.exponent(&exponent.clone().into());
            }
        }
        if text.is_empty() { "0".into() } else { text }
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
