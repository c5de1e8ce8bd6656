//! `&`, `~` and `$` only lay text out in LaTeX, but they are operators in source code. Each is passed
//! over only where it cannot be the operator.

use crate::error::Result;

/// Whether an operand must follow `before`.
fn expects_operand(before: &str) -> bool {
    before.trim_end().chars().next_back().is_none_or(|last| "+-*/^%=,([{".contains(last))
}

/// Fails unless the mark between `before` and `after` is layout.
pub fn check(mark: char, before: &str, after: &str, is_latex: bool) -> Result<()> {
    let why = match mark {
        '&' if !aligns(before, after, is_latex) => {
            "`&` is a mask of bits, which no field has. Arithmetic modulo 2^k is in the ring Z/2^k, and is not that of \
             GF(2^k); give such a function as a table of its values. For a product, write `*`"
        }
        '~' if !is_latex && negates(before) => {
            "`~` is the complement of bits; in GF(2^k), add the code whose k bits are all 1, as in x + 0xFF"
        }
        '$' if is_sigil(before, after) => {
            "this `$` is never closed; write 0x before a hexadecimal number, and a shell variable outside single quotes"
        }
        _ => return Ok(()),
    };
    Err(invalid!("{why}").at(before.len()..before.len() + 1))
}

/// A column starts at the edge of a row, beside `=`, or beside an operator. But `x & -x` is a mask.
fn aligns(before: &str, after: &str, is_latex: bool) -> bool {
    let [before, after] = [before.trim_end(), after.trim_start()];
    let starts_row = ["\\\\", "\\cr", "$", "\\[", "&"].iter().any(|end| before.ends_with(end));
    let ends_row = after.is_empty() || after.starts_with("\\\\");
    let is_by_relation = after.starts_with(['=', ':']) || before.ends_with("={}");
    let is_before_sign = after.starts_with('+') || (is_latex && after.starts_with('-'));
    starts_row || ends_row || is_by_relation || is_before_sign || expects_operand(before)
}

/// In `x~+~1` both are spaces.
fn negates(before: &str) -> bool {
    expects_operand(before) && before.chars().nth_back(1) != Some('~')
}

/// As in `x + $1B` and `X^$n`.
fn is_sigil(before: &str, after: &str) -> bool {
    let follows_operator = !before.trim_end().is_empty() && expects_operand(before);
    follows_operator && after.starts_with(char::is_alphanumeric) && !after.contains('$')
}
