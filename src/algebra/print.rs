//! Polynomials and elements as text.

use std::fmt::{Display, Write};

use num_bigint::BigUint;
use num_traits::{One, Zero};

/// How products and powers are written.
#[derive(Clone, Copy)]
pub struct Style {
    pub times: &'static str,
    /// What encloses an exponent.
    pub braces: [&'static str; 2],
    /// What encloses the argument of a trace, given the sizes of both fields.
    pub trace: fn(&BigUint, &BigUint) -> (String, String),
}

impl Style {
    pub const PLAIN: Self =
        Self { times: "*", braces: ["", ""], trace: |from, to| ("Tr(".into(), format!(", {from}, {to})")) };
    pub const LATEX: Self = Self {
        times: " ",
        braces: ["{", "}"],
        trace: |from, to| (format!("\\mathrm{{Tr}}_{{{from}/{to}}}("), ")".into()),
    };

    /// Appends ` + coefficient*name^exponent`, leaving out what is redundant.
    fn term<E: Display + Zero + One + PartialEq>(
        self,
        text: &mut String,
        coefficient: &str,
        name: &str,
        exponent: &E,
    ) {
        if !text.is_empty() {
            text.push_str(" + ");
        }
        if exponent.is_zero() {
            return text.push_str(coefficient);
        }
        if coefficient.contains(" + ") {
            text.extend(["(", coefficient, ")", self.times]);
        } else if coefficient != "1" {
            text.extend([coefficient, self.times]);
        }
        text.push_str(name);
        if !exponent.is_one() {
            write!(text, "^{}{exponent}{}", self.braces[0], self.braces[1]).expect("writing to a string");
        }
    }

    /// A polynomial in the generator, from its coefficients, constant first.
    pub fn over_prime_field(self, coefficients: &[BigUint]) -> String {
        let mut text = String::new();
        for (i, c) in coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()) {
            if c.is_one() {
                self.term(&mut text, "1", "g", &i);
            } else {
                self.term(&mut text, &c.to_string(), "g", &i);
            }
        }
        if text.is_empty() { "0".into() } else { text }
    }

    /// A polynomial in X, from exponents in rising order and the digits of their coefficients.
    pub fn terms<'a>(self, terms: impl DoubleEndedIterator<Item = (&'a BigUint, Vec<BigUint>)>) -> String {
        let mut text = String::new();
        for (exponent, digits) in terms.rev() {
            self.term(&mut text, &self.over_prime_field(&digits), "X", exponent);
        }
        if text.is_empty() { "0".into() } else { text }
    }
}
