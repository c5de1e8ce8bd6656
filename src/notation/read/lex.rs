//! Plain characters to tokens, with every name resolved.

use std::ops::Range;

use num_bigint::BigUint;

use crate::error::{Error, Result, Setting, brief};
use crate::notation::clean::{BINOMIAL, FRACTION, MEMBER, MODULO, XOR, clean, is_byte};
use crate::notation::parse::MAX_DEPTH;
use crate::notation::{Function, Numeral, Placed, Relation, Script, Set, Symbol, numeral, subscripts};
use crate::run::{limits, memory};

/// The longest run of letters, in bytes.
pub const MAX_NAME: usize = 64;

/// The most sums in a text.
const MAX_SUMS: usize = 1000;

pub const SUM_FORMS: &str =
    "write a sum as \\sum_{i=0}^{k} y, sum(i = 0, k, y), sum(y, i, 0, k) or sum(y for i in range(k))";

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number {
        value: BigUint,
        is_code: bool,
    },
    Symbol(Symbol),
    Function(Function),
    /// One of `+ - * / % ^ _ ,`, a bracket, `XOR`, `FRACTION` or `BINOMIAL`.
    Mark(char),
    /// `<<`.
    Shift,
    /// The `..` of a range, and Python's `for`, `in` and `range`, all only inside a sum.
    Keyword(Keyword),
    Relation(Relation),
    And,
    Or,
    Not,
    Implies,
    /// `in`, before a set or a list.
    In,
    /// `mu` or `subfield`, after `in` or in `roots`.
    Set(Set),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keyword {
    Dots,
    For,
    In,
    Range,
}

pub type Spanned = (Token, Range<usize>);

/// The names that a text may use.
pub trait Names {
    /// A name that the user declared, or that is built in.
    fn declared(&self, name: &str) -> Option<Symbol>;
    /// A name from another system. It is tried only when `name` is no product of declared ones.
    fn foreign(&mut self, name: &str) -> Result<Symbol>;
    /// Whether the field's elements are bytes, which are often written in hexadecimal without `0x`.
    fn has_bytes(&self) -> bool {
        false
    }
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
        Some(&(c, _)) if starts_name(c) => (1..chars.len()).find(|&i| !continues(i)).unwrap_or(chars.len()),
        _ => 0,
    }
}

/// `end` is the length of the original text. With `names_fields`, `F_q` is the size q.
pub fn tokens(
    chars: &[Placed],
    end: usize,
    names: &mut dyn Names,
    names_fields: bool,
) -> Result<Vec<Spanned>> {
    let out = Vec::with_capacity(chars.len() / 2 + 2);
    let mut lexer =
        Lexer { names, out, indices: Vec::new(), sums: 0, depth: 0, has_fraction: false, has_roots: false };
    lexer.run(chars, end, names_fields)?;
    lexer.out.push((Token::End, end..end));
    Ok(lexer.out)
}

struct Lexer<'a> {
    names: &'a mut dyn Names,
    out: Vec<Spanned>,
    /// The names of the indices of the sums so far.
    indices: Vec<String>,
    sums: usize,
    /// Of scripts within scripts.
    depth: usize,
    /// Whether `\frac` or `\binom` has been seen, so that a group may be its argument.
    has_fraction: bool,
    /// Whether `roots` has been seen, so that a set may be its argument.
    has_roots: bool,
}

/// Some characters, with the offset in the text that follows them.
#[derive(Clone, Copy)]
struct Source<'a> {
    chars: &'a [Placed],
    end: usize,
    names_fields: bool,
}

impl Source<'_> {
    fn place(&self, i: usize) -> usize {
        self.chars.get(i).map_or(self.end, |placed| placed.1 as usize)
    }

    fn span(&self, range: Range<usize>) -> Range<usize> {
        self.place(range.start)..self.place(range.end)
    }

    fn word(&self, range: Range<usize>) -> String {
        self.chars[range].iter().map(|placed| placed.0).collect()
    }

    /// The place of a bracket that opens at or after `from`, past any spaces.
    fn bracket(&self, from: usize) -> Option<usize> {
        Some(subscripts::skip_spaces(self.chars, from))
            .filter(|&i| self.chars.get(i).is_some_and(|next| subscripts::nesting(next.0) > 0))
    }
}

fn set_named(word: &str) -> Option<Set> {
    match word {
        "mu" => Some(Set::RootsOfUnity),
        "subfield" => Some(Set::Subfield),
        _ => None,
    }
}

/// What a token takes at the peak, with its nodes in the tree.
const TOKEN_BYTES: u64 = 120;

impl Lexer<'_> {
    fn run(&mut self, chars: &[Placed], end: usize, names_fields: bool) -> Result<()> {
        let source = Source { chars, end, names_fields };
        // A run of digits or of spaces makes one token at most.
        let starts =
            chars.chunk_by(|a, b| (a.0.is_ascii_digit() && b.0.is_ascii_digit()) || b.0.is_whitespace());
        memory::reserve(TOKEN_BYTES * starts.count() as u64)?;
        let mut i = 0;
        while let Some(&(c, _)) = chars.get(i) {
            limits::tick();
            i = if c.is_whitespace() {
                i + 1
            } else if starts_name(c) {
                self.word(source, i)?
            } else {
                let (token, len) = self.sign(source, i).map_err(|error| error.at(source.span(i..i + 1)))?;
                self.has_fraction |= matches!(token, Token::Mark(FRACTION | BINOMIAL));
                self.out.push((token, source.span(i..i + len)));
                i + len
            };
        }
        Ok(())
    }

    /// A number or a mark, and its length.
    fn sign(&self, source: Source, start: usize) -> Result<(Token, usize)> {
        let rest = &source.chars[start..];
        if let Some(byte) = self.byte(rest) {
            return Ok((Token::Number { value: byte.into(), is_code: true }, 4));
        }
        if rest[0].0 == MEMBER && self.precedes_set(source, start + 1) {
            return Ok((Token::In, 1));
        }
        if !rest[0].0.is_ascii_digit() {
            return mark(rest, !self.indices.is_empty());
        }
        let Numeral { value, is_code, len } = numeral::read(rest)?;
        let after = start + len..start + len + name_len(&rest[len..]);
        let suffix = if (2..=5).contains(&after.len()) { source.word(after) } else { String::new() };
        let has_suffix = numeral::SUFFIXES.contains(&&*suffix)
            && self.declared(&suffix[..1]).or(self.declared(&suffix)).is_none();
        Ok((Token::Number { value, is_code }, len + if has_suffix { suffix.len() } else { 0 }))
    }

    /// Whether a set or a list in braces follows. Elsewhere `in` belongs to a sum, or names the field.
    fn precedes_set(&self, source: Source, from: usize) -> bool {
        let start = subscripts::skip_spaces(source.chars, from);
        let word = source.word(start..start + name_len(&source.chars[start..]).min(MAX_NAME));
        let is_list = start > from && source.chars.get(start).is_some_and(|next| next.0 == '{');
        is_list || (set_named(&word).is_some() && self.declared(&word).is_none())
    }

    /// A word that has its meaning only in some places of a condition.
    fn word_of_condition(&self, source: Source, range: Range<usize>) -> Option<Token> {
        let word = (range.len() > 1)
            .then(|| source.word(range.clone()))
            .filter(|word| self.declared(word).is_none())?;
        match (&*word, self.out.last().map(|last| &last.0)) {
            ("implies", _) => Some(Token::Implies),
            ("in", _) => self.precedes_set(source, range.end).then_some(Token::In),
            (_, Some(Token::In)) => set_named(&word).map(Token::Set),
            (_, Some(Token::Mark(','))) if self.has_roots => set_named(&word).map(Token::Set),
            _ => None,
        }
    }

    /// FIPS 197's `{1b}`, unless the braces are LaTeX's or hold names.
    fn byte(&self, chars: &[Placed]) -> Option<u8> {
        let [('{', _), (high, _), (low, _), ('}', _), ..] = *chars else { return None };
        let digits = String::from_iter([high, low]);
        let is_argument = match self.out.last().map(|last| &last.0) {
            Some(Token::Mark('^' | '{' | FRACTION | BINOMIAL) | Token::Function(_) | Token::In) => true,
            None | Some(Token::Mark('+' | '-' | '*' | '/' | '(' | '[' | XOR)) => false,
            Some(_) => self.has_fraction,
        };
        let is_name = |name: &str| self.declared(name).is_some();
        if !is_byte(&digits) || !self.names.has_bytes() || is_argument || self.depth > 0 {
            return None;
        }
        let has_names = is_name(&digits) || (high != '0' && is_name(&digits[1..]));
        u8::from_str_radix(&digits, 16).ok().filter(|_| !has_names)
    }

    /// The error for a name without a value, if it looks like a byte such as `1d` or `c3`.
    fn bare_byte(&self, source: Source, name: Range<usize>) -> Option<Error> {
        let digits = source.chars[..name.start].iter().rev().take_while(|placed| placed.0.is_ascii_digit());
        let range = name.start - digits.count()..name.end;
        let word = source.word(range.clone());
        (self.names.has_bytes() && is_byte(&word)).then(|| {
            let advice =
                format!("if it is hexadecimal, write 0x{word}, and 0x before every other such coefficient");
            let why = format!("`{word}` has no value: {advice}; if it is a parameter, set {}", Setting::Let);
            invalid!("{why}").at(source.span(range))
        })
    }

    fn declared(&self, name: &str) -> Option<Symbol> {
        let index = self.indices.iter().position(|index| index == name).map(Symbol::Index);
        // Sage sets its name z4 as z_{4}.
        let joined =
            || name.split_once('_').and_then(|(head, tail)| self.names.declared(&[head, tail].concat()));
        index.or_else(|| self.names.declared(name)).or_else(joined)
    }

    /// Reads the run of letters at `start`, and gives the place after it.
    fn word(&mut self, source: Source, start: usize) -> Result<usize> {
        let end = start + name_len(&source.chars[start..]);
        let whole = |error: Error| error.at(source.span(start..end));
        if end - start > MAX_NAME {
            let name = brief(source.word(start..end));
            return Err(whole(limit!("the name `{name}` is too long: the limit is {MAX_NAME} characters")));
        }
        if let Some(token) = self.word_of_condition(source, start..end) {
            self.out.push((token, source.span(start..end)));
            return Ok(end);
        }
        if let Some(after) = self.scripted(source, start..end).map_err(whole)? {
            return Ok(after);
        }
        let bracket = source.bracket(end);
        self.pieces(source, start..end, bracket.is_some())?;
        self.has_roots |= matches!(self.out.last(), Some((Token::Function(Function::Roots(_)), _)));
        if let (Some((Token::Function(Function::Sum | Function::Product), _)), Some(open)) =
            (self.out.last(), bracket)
        {
            let close = subscripts::closing(source.chars, open).unwrap_or(source.chars.len());
            self.declare(subscripts::index_of_arguments(&source.chars[open + 1..close])).map_err(whole)?;
        }
        Ok(end)
    }

    fn pieces(&mut self, source: Source, range: Range<usize>, is_called: bool) -> Result<()> {
        let word = source.word(range.clone());
        let mut i = range.start;
        let pieces = self.resolve(&word, is_called);
        let explained = |error: Error| self.bare_byte(source, range.clone()).unwrap_or(error);
        for (token, piece) in pieces.map_err(|error| explained(error).at(source.span(range.clone())))? {
            let len = piece.chars().count();
            self.out.push((token, source.span(i..i + len)));
            i += len;
        }
        Ok(())
    }

    /// Reads a word that ends in a function with scripts, as `aTr_m^n` does. `None` if it is no such word.
    fn scripted(&mut self, source: Source, range: Range<usize>) -> Result<Option<usize>> {
        let stem_end = range.clone().find(|&i| source.chars[i].0 == '_').unwrap_or(range.end);
        let named = |start: usize| {
            Some((start, subscripts::function(&source.word(start..stem_end), source.names_fields)?))
        };
        // Most words are one letter, which needs a subscript to be a function.
        let may_be = range.len() > 1;
        let Some((start, function)) =
            (range.start.max(stem_end.saturating_sub(4))..stem_end).filter(|_| may_be).find_map(named)
        else {
            return Ok(None);
        };
        let (scripts, end) = subscripts::scripts(source.chars, stem_end);
        let is_series = matches!(function, Function::Sum | Function::Product);
        let has_argument = is_series || function == Function::FieldOfSize || source.bracket(end).is_some();
        let is_declared =
            (range.start..=start).any(|from| self.declared(&source.word(from..range.end)).is_some());
        if scripts.first().is_none_or(|script| script.mark != '_') || !has_argument || is_declared {
            return Ok(None);
        }
        let most = MAX_DEPTH / 8;
        ensure!(self.depth < most, limit!("scripts are nested too deeply: the limit is {most} levels"));
        if start > range.start {
            self.pieces(source, range.start..start, false)?;
        }
        self.out.push((Token::Function(function), source.span(start..stem_end)));
        if is_series {
            self.declare(subscripts::index_of_subscript(&source.chars[scripts[0].content.clone()]))?;
        }
        self.depth += 1;
        for Script { mark, content, .. } in scripts {
            let [first, last] = [content.start, content.end].map(|i| source.place(i));
            self.out.extend([(Token::Mark(mark), first..first), (Token::Mark('{'), first..first)]);
            self.run(&source.chars[content], last, function == Function::Trace)?;
            self.out.push((Token::Mark('}'), last..source.place(end).max(last)));
        }
        self.depth -= 1;
        Ok(Some(end))
    }

    /// Makes a name the index of a sum, for the rest of the text.
    fn declare(&mut self, index: Option<String>) -> Result<()> {
        let index = index.ok_or_else(|| invalid!("{SUM_FORMS}"))?;
        self.sums += 1;
        ensure!(self.sums <= MAX_SUMS, limit!("there are too many sums: the limit is {MAX_SUMS}"));
        let taken = || invalid!("`{}` already has a meaning; give this sum another index", brief(&index));
        ensure!(self.names.declared(&index).is_none(), taken());
        if !self.indices.contains(&index) {
            self.indices.push(index);
        }
        Ok(())
    }

    /// Reads a run of letters as one name, or as the only product of names that spells it.
    fn resolve<'a>(&mut self, word: &'a str, is_called: bool) -> Result<Vec<(Token, &'a str)>> {
        let piece = |start: usize, end: usize| {
            let name = word.get(start..end)?;
            let fits = |&f: &Function| end == word.len() && (is_called || f == Function::Conjugate);
            let function = || Function::named(name).filter(fits);
            Some((self.declared(name).map(Token::Symbol).or_else(|| function().map(Token::Function))?, name))
        };
        let keyword = match word {
            "and" => Some(Token::And),
            "or" => Some(Token::Or),
            "not" => Some(Token::Not),
            _ if self.declared(word).is_some() => None,
            "mod" => Some(Token::Mark('%')),
            _ if self.indices.is_empty() => None,
            "for" => Some(Token::Keyword(Keyword::For)),
            "in" => Some(Token::Keyword(Keyword::In)),
            "range" => Some(Token::Keyword(Keyword::Range)),
            _ => None,
        };
        if let Some(whole) = keyword.map(|token| (token, word)).or_else(|| piece(0, word.len())) {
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
            0 if word == "in" => Err(invalid!(
                "`in` needs a set after it: mu, mu(K), subfield, subfield(SIZE) or a list such as {{1, 2}}"
            )),
            0 => Ok(vec![(Token::Symbol(self.names.foreign(word)?), word)]),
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
            _ => Err(invalid!("`{word}` is a product of names in more than one way; write `*` between them")),
        }
    }
}

fn mark(chars: &[Placed], has_sum: bool) -> Result<(Token, usize)> {
    let relation = |less, equal, greater| Token::Relation(Relation { less, equal, greater });
    Ok(match (chars[0].0, chars.get(1).map_or(' ', |placed| placed.0)) {
        ('*', '*') => (Token::Mark('^'), 2),
        ('=', '=') => (relation(false, true, false), 2),
        ('!', '=') | ('<', '>') => (relation(true, false, true), 2),
        ('<', '=') => (relation(true, true, false), 2),
        ('>', '=') => (relation(false, true, true), 2),
        ('|', '|') => (Token::Or, 2),
        ('<', '<') => (Token::Shift, 2),
        ('.', '.') if has_sum => (Token::Keyword(Keyword::Dots), 2),
        (MODULO, _) => (Token::Mark('%'), 1),
        (MEMBER, _) => {
            return Err(invalid!("a field may be named only at the end, as in `\\in F_q[X]`"));
        }
        ('=', _) => (relation(false, true, false), 1),
        ('<', _) => (relation(true, false, false), 1),
        ('>', _) => (relation(false, false, true), 1),
        (c @ (XOR | FRACTION | BINOMIAL), _) => (Token::Mark(c), 1),
        (c, _) if "+-*/%^,()[]{}".contains(c) => (Token::Mark(c), 1),
        (c, _) => return Err(invalid!("unexpected character {c:?}")),
    })
}

/// The plain spelling of a name that the user declares, such as `gamma` for `\gamma`.
pub fn plain_name(text: &str) -> Result<String> {
    let plain: String =
        clean(text).map_err(|error| error.within(text))?.iter().map(|placed| placed.0).collect();
    let plain = plain.trim();
    let valid = plain.starts_with(starts_name)
        && plain.chars().skip(1).all(|c| c.is_alphanumeric() || "_.".contains(c))
        && plain.chars().count() <= MAX_NAME
        && !["and", "or", "not"].contains(&plain);
    if valid { Ok(plain.to_string()) } else { Err(invalid!("`{}` is not a name", brief(text))) }
}
