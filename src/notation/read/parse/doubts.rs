//! Text that is valid here, but may mean something else where it was copied from. It is refused if the other
//! meaning is the likely one, and gets a warning if not.

use std::ops::Range;

use super::Parser;
use crate::error::{Result, brief};
use crate::notation::{Expr, Function, Syntax, Token};

/// LaTeX that ends a formula, or sets the next one apart.
const BREAKS: [&str; 7] = ["\\\\", "\\cr", "\\quad", "\\qquad", "$", "\\)", "\\]"];

impl Parser<'_> {
    fn warn(&mut self, warning: String) {
        // A long text may repeat its doubt very often.
        if self.warnings.len() < crate::notation::scope::MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The next token starts a factor, with no operator before it.
    pub(super) fn doubt_product(&mut self) -> Result<()> {
        let gap = self.text.get(self.end..self.span().start).unwrap_or_default();
        let why = "a tab stands here with no operator; a table belongs in a batch, with a header";
        ensure!(!gap.contains('\t'), self.error(why));
        let why = "a new line starts here with no operator; several polynomials belong in a batch";
        ensure!(!gap.contains(['\n', '\r']), self.error(why));
        if let Some(mark) = BREAKS.iter().find(|mark| gap.contains(**mark)) {
            return Err(self.error(format!(
                "`{mark}` sets this apart, with no operator; write `*` for a product, or delete what is no part of the function"
            )));
        }
        let is_byte = self.source(self.span()).starts_with(['{', '\\']);
        let after_bracket = self.source(0..self.end).ends_with([')', ']', '}']);
        match &self.tokens[..] {
            [.., (Token::Number { is_code, .. }, _)] if !(after_bracket || *is_code && is_byte) => {
                Err(self.error("an operator is missing before this number; was a `^` lost in copying?"))
            }
            [.., (Token::Mark(']'), _), (Token::Number { .. }, _), (Token::Mark('['), _)]
                if gap.is_empty() =>
            {
                Err(self.error(
                    "this looks like an index, but an element has no entries; write `*` for a product",
                ))
            }
            [_, (Token::Mark(')'), _), (Token::Number { .. }, number), (Token::Mark('('), _)]
                if !gap.is_empty() =>
            {
                let number = brief(self.source(number.clone()));
                self.warn(format!(
                    "the ({number}) at the end is read as a factor; delete it if it numbers an equation"
                ));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The next token starts an exponent, after the operator at `caret`.
    pub(super) fn doubt_power(&mut self, caret: Range<usize>) -> Result<()> {
        let sign = self.source(caret.clone());
        if !["^", "∧"].contains(&sign) {
            return Ok(());
        }
        let is_spaced = self.text[..caret.start].ends_with(' ') && self.text[caret.end..].starts_with(' ');
        let is_code = matches!(self.peek(), Token::Number { is_code: true, .. });
        let signs_of_xor =
            [is_spaced, is_code, self.has_double_star].into_iter().filter(|&sign| sign).count();
        let why = match sign {
            "∧" if is_spaced || is_code => {
                "is this `∧` a power or AND? Write `^` for a power; a field has no AND"
            }
            "^" if signs_of_xor >= 2 => {
                "is this `^` a power or XOR? Write `**` for a power, and `+` for XOR, which is the sum in characteristic 2"
            }
            _ => {
                if self.has_double_star {
                    self.warn("`^` is read as a power, as `**` is; for XOR, write `+`".into());
                }
                return Ok(());
            }
        };
        Err(invalid!("{why}").at(caret))
    }

    /// The latest token, which began at `start`, was a number.
    pub(super) fn doubt_number(&mut self, start: usize, is_code: bool) {
        let written = self.text.get(start..self.end).unwrap_or_default().trim();
        let has_prefix = || written.starts_with(|c: char| c.is_ascii_digit());
        if is_code && !has_prefix() && !written.contains("0x") {
            let what = "two digits in braces or in typewriter type";
            self.warn(format!("{what} are read as a hexadecimal byte, as in FIPS 197"));
        }
        // With one digit that counts, every base gives the same integer.
        if !is_code && written.starts_with('0') && written.trim_start_matches('0').len() > 1 {
            let written = brief(written);
            self.warn(format!(
                "`{written}` is read as decimal; for another base, write 0x, 0o or 0b before it"
            ));
        }
    }

    /// Where XOR is written ⊕, `+` is often the addition of integers.
    pub(super) fn doubt_sums(&mut self, whole: &Expr) {
        let is_xor = |node: &Syntax| matches!(node, Syntax::Call(Function::Xor, _));
        let is_sum = |node: &Syntax| matches!(node, Syntax::Sum(parts) if parts.len() > 1 && parts.iter().any(|part| !part.1.is_integer()));
        if whole.contains(&is_xor) && whole.contains(&is_sum) {
            self.warn("both `+` and `⊕` are read as the field's addition; neither adds integers".into());
        }
    }
}
