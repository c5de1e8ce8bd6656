//! Numbers, as papers and source code spell them.

use num_bigint::BigUint;

use crate::error::Result;
use crate::notation::Placed;

/// The most digits in a number.
const MAX_DIGITS: usize = 100_000;

/// The types that C and Rust put after a number.
pub const SUFFIXES: [&str; 13] =
    ["ULL", "ull", "UL", "ul", "LL", "ll", "u8", "u16", "u32", "u64", "u128", "i64", "usize"];

pub struct Numeral {
    pub value: BigUint,
    /// Whether it is in hexadecimal, octal or binary.
    pub is_code: bool,
    /// In characters.
    pub len: usize,
}

/// The number at the start of `chars`, which is a digit.
pub fn read(chars: &[Placed]) -> Result<Numeral> {
    let at = |i: usize| chars.get(i).map_or(' ', |placed| placed.0);
    let prefixed = [("xX", 16), ("bB", 2), ("o", 8)]
        .into_iter()
        .find(|&(letters, radix)| at(0) == '0' && letters.contains(at(1)) && at(2).is_digit(radix));
    let (mut len, radix) = prefixed.map_or((0, 10), |(_, radix)| (2, radix));
    let mut digits = Vec::new();
    while let Some(digit) = at(len).to_digit(radix) {
        digits.push(digit as u8);
        len += 1;
        if at(len) == '_' && at(len + 1).is_alphanumeric() {
            check_separator(&chars[len - 1..], radix)?;
            len += 1;
        }
    }
    ensure!(digits.len() <= MAX_DIGITS, limit!("the number is too large: the limit is {MAX_DIGITS} digits"));
    let is_scientific = at(len) == 'E' && "+-".contains(at(len + 1)) && at(len + 2).is_ascii_digit();
    if is_scientific || (at(len) == '.' && at(len + 1).is_ascii_digit()) {
        return Err(invalid!("this is no exact integer; a spreadsheet may have rounded it"));
    }
    let value = BigUint::from_radix_be(&digits, radix).unwrap_or_default();
    Ok(Numeral { value, is_code: prefixed.is_some(), len })
}

/// `chars` starts with a digit and `_`. That may group digits as in `1_000`, but may not be the subscript
/// of `63_{16}` or `10_x`, which names a base.
fn check_separator(chars: &[Placed], radix: u32) -> Result<()> {
    let is_typed = chars[0].1 + 1 == chars[1].1 && chars[1].1 + 1 == chars[2].1;
    let group = chars[2..].iter().take_while(|placed| placed.0.is_digit(radix)).count();
    let is_last = chars.get(2 + group).is_none_or(|placed| placed.0 != '_');
    let starts_suffix =
        |suffix: &&str| chars[2..].iter().map(|placed| placed.0).take(suffix.len()).eq(suffix.chars());
    let groups_digits = group > 0 && (radix != 10 || group >= 3 || !is_last);
    if is_typed && (groups_digits || SUFFIXES.iter().any(starts_suffix)) {
        return Ok(());
    }
    Err(invalid!("this number has a subscript; for another base, write 0x, 0o or 0b before it"))
}
