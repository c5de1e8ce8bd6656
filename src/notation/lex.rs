//! Plain characters to tokens, with every name resolved.

use std::ops::Range;

use num_bigint::BigUint;

use super::clean::{FRACTION, Placed, clean};
use super::syntax::{Function, Relation, Symbol};
use crate::error::{Error, Result, brief};

/// The longest run of letters, in bytes.
pub const MAX_NAME: usize = 64;

/// The most digits in a number.
const MAX_DIGITS: usize = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number {
        value: BigUint,
        hexadecimal: bool,
    },
    Symbol(Symbol),
    Function(Function),
    /// One of `+ - * / % ^ ,`, a bracket, or `FRACTION`.
    Mark(char),
    Relation(Relation),
    And,
    Or,
    Not,
    End,
}

pub type Spanned = (Token, Range<usize>);

/// The names that a text may use.
pub trait Names {
    /// A name that the user declared, or that is built in.
    fn declared(&self, name: &str) -> Option<Symbol>;
    /// A name from another system. It is tried only when `name` is no product of declared ones.
    fn foreign(&mut self, name: &str) -> Result<Symbol>;
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '$'
}

/// The length of the run of letters, digits and subscripts at the start of `chars`.
pub fn name_len(chars: &[Placed]) -> usize {
    let continues = |i: usize| match chars[i].0 {
        '.' => chars.get(i + 1).is_some_and(|next| next.0.is_ascii_digit()),
        c => c.is_alphanumeric() || c == '_',
    };
    match chars.first() {
        Some(first) if starts_name(first.0) => {
            (1..chars.len()).find(|&i| !continues(i)).unwrap_or(chars.len())
        }
        _ => 0,
    }
}

/// `end` is the length of the original text.
pub fn tokens(chars: &[Placed], end: usize, names: &mut dyn Names) -> Result<Vec<Spanned>> {
    let place = |i: usize| chars.get(i).map_or(end, |placed| placed.1 as usize);
    let mut out = Vec::with_capacity(chars.len() / 2 + 2);
    let mut i = 0;
    let mut word = String::new();
    while let Some(&(c, _)) = chars.get(i) {
        let rest = &chars[i..];
        if c.is_whitespace() {
            i += 1;
        } else if starts_name(c) {
            let len = name_len(rest);
            word.clear();
            word.extend(rest[..len].iter().map(|placed| placed.0));
            let called =
                rest[len..].iter().find(|next| next.0 != ' ').is_some_and(|next| "({[".contains(next.0));
            let pieces = resolve(&word, called, names).map_err(|error| error.at(place(i)..place(i + len)))?;
            for (token, piece) in pieces {
                let len = piece.chars().count();
                out.push((token, place(i)..place(i + len)));
                i += len;
            }
        } else {
            let (token, len) = if c.is_ascii_digit() { number(rest) } else { mark(rest) }
                .map_err(|error| error.at(place(i)..place(i + 1)))?;
            out.push((token, place(i)..place(i + len)));
            i += len;
        }
    }
    out.push((Token::End, place(i)..place(i)));
    Ok(out)
}

fn number(chars: &[Placed]) -> Result<(Token, usize)> {
    let at = |i: usize| chars.get(i).map_or(' ', |placed| placed.0);
    let hexadecimal = at(0) == '0' && "xX".contains(at(1)) && at(2).is_ascii_hexdigit();
    let (skip, radix) = if hexadecimal { (2, 16) } else { (0, 10) };
    let digits: Vec<u8> =
        chars[skip..].iter().map_while(|placed| placed.0.to_digit(radix)).map(|d| d as u8).collect();
    let len = skip + digits.len();
    if digits.len() > MAX_DIGITS {
        return Err(Error::limit(format!("the number is too large: the limit is {MAX_DIGITS} digits")));
    }
    let scientific = at(len) == 'E' && "+-".contains(at(len + 1)) && at(len + 2).is_ascii_digit();
    if scientific || (at(len) == '.' && at(len + 1).is_ascii_digit()) {
        return Err(Error::invalid("this is no exact integer; a spreadsheet may have rounded it"));
    }
    Ok((
        Token::Number { value: BigUint::from_radix_be(&digits, radix).unwrap_or_default(), hexadecimal },
        len,
    ))
}

fn mark(chars: &[Placed]) -> Result<(Token, usize)> {
    let relation = |less, equal, greater| Token::Relation(Relation { less, equal, greater });
    Ok(match (chars[0].0, chars.get(1).map_or(' ', |placed| placed.0)) {
        ('*', '*') => (Token::Mark('^'), 2),
        ('=', '=') => (relation(false, true, false), 2),
        ('!', '=') | ('<', '>') => (relation(true, false, true), 2),
        ('<', '=') => (relation(true, true, false), 2),
        ('>', '=') => (relation(false, true, true), 2),
        ('|', '|') => (Token::Or, 2),
        ('=', _) => (relation(false, true, false), 1),
        ('<', _) => (relation(true, false, false), 1),
        ('>', _) => (relation(false, false, true), 1),
        (c, _) if "+-*/%^,()[]{}".contains(c) || c == FRACTION => (Token::Mark(c), 1),
        (c, _) => return Err(Error::invalid(format!("unexpected character {c:?}"))),
    })
}

/// Reads a run of letters as one name, or as the only product of names that spells it.
fn resolve<'a>(word: &'a str, called: bool, names: &mut dyn Names) -> Result<Vec<(Token, &'a str)>> {
    if word.len() > MAX_NAME {
        return Err(Error::limit(format!(
            "the name `{}` is too long: the limit is {MAX_NAME} bytes",
            brief(word)
        )));
    }
    let piece = |start: usize, end: usize| {
        let name = word.get(start..end)?;
        let function =
            || Function::named(name).filter(|&f| end == word.len() && (called || f == Function::Conjugate));
        Some((names.declared(name).map(Token::Symbol).or_else(|| function().map(Token::Function))?, name))
    };
    let keyword =
        [("and", Token::And), ("or", Token::Or), ("not", Token::Not)].into_iter().find(|k| k.0 == word);
    if let Some(whole) = keyword.map(|(_, token)| (token, word)).or_else(|| piece(0, word.len())) {
        return Ok(vec![whole]);
    }
    // ways[i] counts the readings of word[i..].
    let mut ways = vec![0u8; word.len() + 1];
    ways[word.len()] = 1;
    for start in (0..word.len()).rev() {
        let ends = (start + 1..=word.len()).filter(|&end| ways[end] > 0 && piece(start, end).is_some());
        ways[start] = ends.fold(0, |sum: u8, end| sum.saturating_add(ways[end]));
    }
    match ways[0] {
        0 => Ok(vec![(Token::Symbol(names.foreign(word)?), word)]),
        1 => {
            let mut pieces = Vec::new();
            let mut start = 0;
            while let Some(next) =
                (start + 1..=word.len()).filter(|&end| ways[end] > 0).find_map(|end| piece(start, end))
            {
                start += next.1.len();
                pieces.push(next);
            }
            Ok(pieces)
        }
        _ => Err(Error::invalid(format!(
            "`{word}` is a product of names in more than one way; write `*` between them"
        ))),
    }
}

/// The plain spelling of a name that the user declares, such as `gamma` for `\gamma`.
pub fn plain_name(text: &str) -> Result<String> {
    let plain: String =
        clean(text).map_err(|error| error.within(text))?.iter().map(|placed| placed.0).collect();
    let plain = plain.trim();
    let valid = plain.starts_with(starts_name)
        && plain.chars().skip(1).all(|c| c.is_alphanumeric() || "_.".contains(c))
        && plain.len() <= MAX_NAME
        && !["and", "or", "not"].contains(&plain);
    if valid {
        Ok(plain.to_string())
    } else {
        Err(Error::invalid(format!("`{}` is not a name", brief(text))))
    }
}
