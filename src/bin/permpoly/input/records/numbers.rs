//! Integers as spreadsheets and data frames save them.

/// The digits that a double always keeps.
const EXACT_DIGITS: usize = 15;

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of `16.0`, `16,0` or `2.56E+02`, where every digit of the integer is shown.
pub fn exact(cell: &str) -> Option<String> {
    let cell = cell.trim();
    let (sign, cell) = cell.strip_prefix('-').map_or(("", cell), |rest| ("-", rest));
    let (mantissa, shift) = match cell.split_once(['E', 'e']) {
        Some((mantissa, shift)) => (mantissa, shift.parse::<usize>().ok()?),
        None => (cell, 0),
    };
    let (whole, fraction) = mantissa.split_once(['.', ','])?;
    let (moved, zeros) = fraction.split_at_checked(shift)?;
    // 2.000 may be two thousand.
    let may_be_grouped = mantissa == cell && fraction.len() == 3 && whole.len() <= 3;
    let is_exact = is_digits(whole) && is_digits(fraction) && zeros.bytes().all(|byte| byte == b'0');
    (is_exact && !may_be_grouped && whole.len() + shift <= EXACT_DIGITS)
        .then(|| [sign, whole, moved].concat())
}

/// The digits of `65,536`, `65.536` or `65 536`, for a number that can only be an integer.
pub fn grouped(cell: &str) -> Option<String> {
    let cell = cell.trim();
    let separator = cell.chars().find(|c| ",.' \u{a0}\u{202f}\u{2019}".contains(*c))?;
    let groups: Vec<&str> = cell.split(separator).collect();
    let is_grouped = groups.iter().all(|group| is_digits(group))
        && groups[0].len() <= 3
        && groups[1..].iter().all(|group| group.len() == 3);
    (is_grouped && groups[1..] != ["000"]).then(|| groups.concat())
}
