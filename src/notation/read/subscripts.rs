//! Names that take a subscript or a superscript, and the indices of sums. Both are found in the
//! characters, since they change how names are read.

use std::ops::Range;

use crate::algebra::dickson::Kind;
use crate::notation::lex::name_len;
use crate::notation::{Function, Placed};

/// The function that a name stands for when it has scripts. `F_q` is one only where a field is named.
pub fn function(name: &str, names_fields: bool) -> Option<Function> {
    Some(match name {
        "Tr" | "tr" => Function::Trace,
        "sum" => Function::Sum,
        "prod" => Function::Product,
        "D" => Function::Dickson(Kind::First),
        "E" => Function::Dickson(Kind::Second),
        "F" | "GF" if names_fields => Function::FieldOfSize,
        _ => return None,
    })
}

/// The first place from `from` on that is no space.
pub fn skip_spaces(chars: &[Placed], from: usize) -> usize {
    from + chars[from.min(chars.len())..].iter().take_while(|placed| placed.0.is_whitespace()).count()
}

fn at(chars: &[Placed], i: usize) -> char {
    chars.get(i).map_or(' ', |placed| placed.0)
}

/// How a character changes the number of open brackets.
pub fn nesting(c: char) -> isize {
    isize::from("([{".contains(c)) - isize::from(")]}".contains(c))
}

/// The place of the bracket that closes the one at `open`.
pub fn closing(chars: &[Placed], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..chars.len()).find(|&i| {
        depth += nesting(chars[i].0);
        depth == 0
    })
}

/// A subscript or a superscript.
pub struct Script {
    /// `_` or `^`.
    pub mark: char,
    pub content: Range<usize>,
    /// Just past it, with any bracket.
    pub end: usize,
}

/// The scripts from `from` on, each kind at most once, with the subscript first; and where they end.
pub fn scripts(chars: &[Placed], from: usize) -> (Vec<Script>, usize) {
    let first = script(chars, from);
    let second =
        first.as_ref().and_then(|first| script(chars, first.end).filter(|second| second.mark != first.mark));
    let mut found: Vec<Script> = first.into_iter().chain(second).collect();
    let end = found.last().map_or(from, |last| last.end);
    found.sort_by_key(|script| script.mark != '_');
    (found, end)
}

fn script(chars: &[Placed], from: usize) -> Option<Script> {
    let place = skip_spaces(chars, from);
    let mark = Some(at(chars, place)).filter(|mark| "_^".contains(*mark))?;
    let start = skip_spaces(chars, place + 1);
    if nesting(at(chars, start)) > 0 {
        let close = closing(chars, start)?;
        return Some(Script { mark, content: start + 1..close, end: close + 1 });
    }
    let run = |test: fn(&char) -> bool| {
        chars[start.min(chars.len())..].iter().take_while(|placed| test(&placed.0)).count()
    };
    // As in LaTeX a bare superscript is one letter, but a Greek one has become a word after a space.
    let len = match at(chars, start) {
        _ if mark == '_' || start > place + 1 => run(char::is_ascii_alphanumeric),
        c if c.is_ascii_digit() => run(char::is_ascii_digit),
        c => usize::from(c.is_alphabetic()),
    };
    (len > 0).then_some(Script { mark, content: start..start + len, end: start + len })
}

fn text(chars: &[Placed]) -> String {
    chars.iter().map(|placed| placed.0).collect()
}

fn leading_name(chars: &[Placed]) -> Option<String> {
    let chars = &chars[skip_spaces(chars, 0)..];
    Some(text(&chars[..name_len(chars)])).filter(|name| !name.is_empty())
}

/// The index of a subscript such as `i = 0` or `0 <= i < k`.
pub fn index_of_subscript(chars: &[Placed]) -> Option<String> {
    match chars.iter().position(|placed| placed.0 == '<') {
        Some(less) => leading_name(&chars[less + 1 + usize::from(at(chars, less + 1) == '=')..]),
        None => leading_name(chars),
    }
}

/// The index among the arguments of `sum(i = A, B, y)`, `sum(y, i, A, B)`, `sum(y, i = A..B)` or
/// `sum(y for i in range(A, B))`.
pub fn index_of_arguments(chars: &[Placed]) -> Option<String> {
    let mut depth = 0;
    let outside = (0..chars.len()).filter(|&i| {
        depth += nesting(chars[i].0);
        depth == 0
    });
    let mut second = None;
    for i in outside {
        let is_for = chars[i..].iter().take(5).map(|placed| placed.0).eq(" for ".chars());
        match chars[i].0 {
            _ if is_for => return leading_name(&chars[i + 5..]),
            '=' if second.is_none() => return leading_name(chars),
            ',' if second.is_none() => second = Some(i + 1),
            _ => {}
        }
    }
    leading_name(&chars[second?..])
}
