//! The conditions that can be guessed. Each part has a value at a point, a text, and a length in bits.

mod component;
mod congruence;
mod integers;
mod sum;
mod test;

pub use component::{Component, Literal};
pub use congruence::Congruence;
pub use integers::{Exponent, Linear, Modulus, Power};
pub use sum::{MAX_VARIABLES, Monomial, Sum};
pub use test::Test;

/// The bits that it takes to write a small positive integer.
pub fn bits_of(magnitude: u64) -> f64 {
    1.0 + 1.5 * (magnitude.max(1) as f64).log2()
}

/// Terms with integer coefficients, where an empty text stands for 1. `spaced` is for text outside an exponent.
fn signed_sum(terms: impl IntoIterator<Item = (i64, String)>, is_spaced: bool) -> String {
    let mut text = String::new();
    for (c, term) in terms.into_iter().filter(|(c, _)| *c != 0) {
        text += match (text.is_empty(), is_spaced, c < 0) {
            (true, _, false) => "",
            (true, _, true) | (_, false, true) => "-",
            (_, false, false) => "+",
            (_, true, false) => " + ",
            (_, true, true) => " - ",
        };
        text += &match c.abs() {
            size if term.is_empty() || term.starts_with('/') => format!("{size}{term}"),
            1 => term,
            size => format!("{size}*{term}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

/// In brackets, unless it is one name or number.
fn enclosed(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || c == '_') { text.into() } else { format!("({text})") }
}
