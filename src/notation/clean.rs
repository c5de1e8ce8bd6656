//! LaTeX and Unicode, rewritten as plain characters that remember where they came from.

use unicode_normalization::char::decompose_compatible;

use crate::error::{Error, Result};

/// The longest text, in bytes.
pub const MAX_TEXT_BYTES: usize = 1 << 28;

/// Stands for `\frac`, which has no plain spelling.
pub const FRACTION: char = '\u{e000}';

/// In the order of their code points, from U+03B1.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu",
    "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// A character, with the byte offset of its source.
pub type Placed = (char, u32);

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Base,
    Raised,
    Lowered,
}

fn level(c: char) -> Level {
    match c as u32 {
        0xb2 | 0xb3 | 0xb9 | 0xaa | 0xba | 0x2b0..=0x2b8 | 0x2e0..=0x2e4 | 0x2070..=0x207f => Level::Raised,
        0x1d2c..=0x1d61 | 0x1d78 | 0x1d9b..=0x1dbf | 0x2c7d | 0xa7f2..=0xa7f4 | 0x10780..=0x107ba => {
            Level::Raised
        }
        0x2080..=0x209c | 0x1d62..=0x1d6a | 0x2c7c => Level::Lowered,
        _ => Level::Base,
    }
}

struct Cleaner {
    out: Vec<Placed>,
    at: u32,
}

impl Cleaner {
    fn put(&mut self, text: &str) {
        self.out.extend(text.chars().map(|c| (c, self.at)));
    }

    /// A name that must not run into its neighbours.
    fn word(&mut self, name: &str) {
        [" ", name, " "].into_iter().for_each(|part| self.put(part));
    }

    /// Joins a subscript to the name before it.
    fn underscore(&mut self) {
        while self.out.pop_if(|last| last.0 == ' ').is_some() {}
        self.put("_");
    }

    fn unicode(&mut self, c: char) {
        match c {
            '−' | '–' | '‐' | '‑' | '‒' => self.put("-"),
            '·' | '⋅' | '∙' | '×' | '∗' | '•' => self.put("*"),
            '⁄' | '∕' | '÷' => self.put("/"),
            'ˆ' | '∧' => self.put("^"),
            '≠' => self.put("!="),
            '≤' => self.put("<="),
            '≥' => self.put(">="),
            '↦' | '→' => self.put("->"),
            '≔' => self.put(":="),
            '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2062}' | '\u{feff}' | '\u{ad}' => {}
            // These would decompose into digits that run into their neighbours.
            '¼'..='¾' | '⅐'..='↋' | '①'..='⓿' | FRACTION => {
                self.out.push((if c == FRACTION { '?' } else { c }, self.at))
            }
            _ => decompose_compatible(c, |plain| match plain {
                'α'..='ω' => self.word(GREEK[plain as usize - 'α' as usize]),
                '−' => self.put("-"),
                _ => self.out.push((plain, self.at)),
            }),
        }
    }

    /// Rewrites the command at the start of `rest`, just after its backslash; gives the bytes used.
    fn command(&mut self, rest: &str) -> Option<usize> {
        let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let name = &rest[..if letters > 0 { letters } else { rest.chars().next()?.len_utf8() }];
        let plain = name.strip_prefix("var").unwrap_or(name);
        match name {
            // GAP breaks a long line anywhere, even inside a number.
            "\n" => {}
            "\r" => return Some(1 + usize::from(rest[1..].starts_with('\n'))),
            "left" | "right" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "bigr" | "Bigl" | "Bigr"
            | "biggl" | "biggr" | "Biggl" | "Biggr" | "quad" | "qquad" | "displaystyle" | "textstyle"
            | "cr" | "nonumber" | "," | ";" | ":" | "!" | " " | "\\" | "(" | ")" | "[" | "]" => self.put(" "),
            "{" => self.put("("),
            "}" => self.put(")"),
            "cdot" | "times" | "ast" => self.put("*"),
            "%" | "bmod" => self.put("%"),
            "ne" | "neq" => self.put("!="),
            "le" | "leq" => self.put("<="),
            "ge" | "geq" => self.put(">="),
            "mapsto" => self.put("->"),
            "frac" | "dfrac" | "tfrac" => self.out.push((FRACTION, self.at)),
            "bar" | "overline" => self.word("overline"),
            "Tr" | "tr" | "gcd" | "ell" => self.word(if name == "ell" { "l" } else { name }),
            "text" | "mathrm" | "operatorname" | "textrm" | "mathit" | "textit" | "mathsf" => {
                let (inner, _) = rest[letters..].strip_prefix('{')?.split_once('}')?;
                if !inner.bytes().all(|b| b.is_ascii_alphanumeric() || b == b' ') {
                    return None;
                }
                self.word(inner);
                return Some(letters + inner.len() + 2);
            }
            _ if GREEK.contains(&plain) => self.word(plain),
            _ => return None,
        }
        Some(name.len())
    }
}

/// The plain characters of `text`.
pub fn clean(text: &str) -> Result<Vec<Placed>> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(Error::limit(format!("the text is too large: the limit is {MAX_TEXT_BYTES} bytes")));
    }
    let mut cleaner = Cleaner { out: Vec::with_capacity(text.len()), at: 0 };
    let mut at = 0;
    let mut current = Level::Base;
    loop {
        let c = text[at..].chars().next();
        cleaner.at = at as u32;
        let next = c.map_or(Level::Base, level);
        if next != current {
            cleaner.put(["", ")", " "][current as usize]);
            match next {
                Level::Raised => cleaner.put("^("),
                Level::Lowered => cleaner.underscore(),
                Level::Base => {}
            }
            current = next;
        }
        let Some(c) = c else { return Ok(cleaner.out) };
        at += c.len_utf8();
        let rest = &text[at..];
        match c {
            '\\' => {
                let end = at + rest.bytes().take_while(u8::is_ascii_alphabetic).count();
                let unknown = || Error::invalid("this LaTeX command is not understood").at(at - 1..end);
                at += cleaner.command(rest).ok_or_else(unknown)?;
            }
            '_' => {
                cleaner.underscore();
                let braced = rest.strip_prefix('{').unwrap_or("");
                let len = braced.bytes().take_while(u8::is_ascii_alphanumeric).count();
                if len > 0 && braced[len..].starts_with('}') {
                    cleaner.put(&braced[..len]);
                    cleaner.put(" ");
                    at += len + 2;
                }
            }
            // Magma's `$.1` is a name; any other dollar sign is LaTeX's.
            '$' if rest.starts_with('.') && rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                cleaner.put("$")
            }
            '&' if rest.starts_with('&') => {
                cleaner.word("and");
                at += 1;
            }
            '$' | '&' | '~' => cleaner.put(" "),
            _ if c.is_ascii() => cleaner.out.push((c, cleaner.at)),
            _ => cleaner.unicode(c),
        }
    }
}
