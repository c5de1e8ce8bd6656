//! LaTeX and Unicode, rewritten as plain characters that remember where they came from.

use unicode_normalization::char::decompose_compatible;

use crate::error::Result;
use crate::notation::layout;
use crate::notation::lex::MAX_NAME;
use crate::run::{limits, memory};

/// The longest text, in bytes.
pub const MAX_TEXT_BYTES: usize = 1 << 28;

/// Stands for `\frac`, which has no plain spelling.
pub const FRACTION: char = '\u{e000}';

/// The same for `\binom`, `\in`, and `\bmod` or `\pmod`.
pub const BINOMIAL: char = '\u{e001}';
pub const MEMBER: char = '\u{e002}';
pub const MODULO: char = '\u{e003}';

pub const XOR: char = '⊕';

/// Commands that only choose a font: those with an argument, and those that act to the end of their group.
const FONTS: [&str; 21] = [
    "text",
    "textrm",
    "textit",
    "texttt",
    "textbf",
    "textsf",
    "textnormal",
    "mathrm",
    "mathit",
    "mathtt",
    "mathbf",
    "mathsf",
    "mathbb",
    "Bbb",
    "mathcal",
    "boldsymbol",
    "bm",
    "operatorname",
    "mathop",
    "mbox",
    "hbox",
];
const SWITCHES: [&str; 6] = ["rm", "tt", "bf", "it", "sf", "sl"];

/// In the order of their code points, from U+03B1.
pub const GREEK: [&str; 25] = [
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

    /// Two digits in braces, as FIPS 197 writes a byte. The lexer decides whether they are one.
    fn byte(&mut self, digits: &str) {
        ["{", digits, "}"].into_iter().for_each(|part| self.put(part));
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
            '∈' => self.out.push((MEMBER, self.at)),
            '∑' | 'Σ' => self.word("sum"),
            '∏' => self.word("prod"),
            '⌊' => self.put(" floor("),
            '⌋' => self.put(")"),
            // Its brackets differ from the floor's, so that the rounding ⌊x⌉ is taken for neither.
            '⌈' => self.put(" ceil["),
            '⌉' => self.put("]"),
            '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{2061}' | '\u{feff}' => {}
            // MathML's invisible product.
            '\u{2062}' => self.put(" "),
            // These would decompose into digits that run into their neighbours.
            '¼'..='¾' | '⅐'..='↋' | '①'..='⓿' => self.out.push((c, self.at)),
            FRACTION..=MODULO => self.put("?"),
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
            "{" => match rest[1..].split_at_checked(2) {
                Some((digits, after)) if is_byte(digits) && after.starts_with("\\}") => {
                    self.byte(digits);
                    return Some(rest.len() - after.len() + 2);
                }
                _ => self.put("("),
            },
            "}" => self.put(")"),
            "cdot" | "times" | "ast" | "bullet" => self.put("*"),
            "oplus" => self.unicode(XOR),
            "%" => self.put("%"),
            "bmod" | "pmod" | "mod" => self.out.push((MODULO, self.at)),
            "in" => self.out.push((MEMBER, self.at)),
            "binom" | "dbinom" | "tbinom" => self.out.push((BINOMIAL, self.at)),
            "lfloor" => self.unicode('⌊'),
            "rfloor" => self.unicode('⌋'),
            "lceil" => self.unicode('⌈'),
            "rceil" => self.unicode('⌉'),
            "limits" | "nolimits" => {}
            "F" | "FF" | "GF" => self.word("GF"),
            "lt" => self.put("<"),
            "ne" | "neq" => self.put("!="),
            "le" | "leq" | "leqslant" => self.put("<="),
            "ge" | "geq" | "geqslant" => self.put(">="),
            "mapsto" => self.put("->"),
            "frac" | "dfrac" | "tfrac" => self.out.push((FRACTION, self.at)),
            "bar" | "overline" => self.word("overline"),
            "Tr" | "tr" | "gcd" | "sum" | "prod" | "ell" => self.word(if name == "ell" { "l" } else { name }),
            _ if FONTS.contains(&name) => {
                let argument = rest[letters..].strip_prefix('*').unwrap_or(&rest[letters..]).trim_start();
                let Some((word, after)) = braced_word(argument) else {
                    self.put(" ");
                    return Some(rest.len() - argument.len());
                };
                if name.ends_with("tt") && is_byte(word) {
                    self.byte(word)
                } else {
                    self.word(word)
                }
                return Some(rest.len() - after.len());
            }
            _ if SWITCHES.contains(&name) => self.put(" "),
            _ if GREEK.contains(&plain) => self.word(plain),
            _ => return None,
        }
        Some(name.len())
    }
}

pub fn is_byte(digits: &str) -> bool {
    digits.len() == 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
}

/// The word in a group such as `{Tr}` or `{\rm Tr}`, and what follows the group.
fn braced_word(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('{')?.trim_start();
    let switched = inner
        .strip_prefix('\\')
        .and_then(|rest| SWITCHES.iter().find_map(|switch| rest.strip_prefix(switch)));
    let inner = switched.filter(|rest| rest.starts_with(' ')).unwrap_or(inner);
    let (word, rest) =
        inner.split_at(inner.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b' ').count());
    Some((word, rest.strip_prefix('}')?))
}

/// Drops the braces of each group that holds only a name, where they cannot be a bracket: as in `{\tt x}`,
/// `{\rm Tr}` and `{z}_4`.
fn unwrap_names(text: &str, chars: &mut [Placed]) {
    let is_word = |placed: &&Placed| placed.0.is_alphanumeric() || placed.0 == ' ';
    for open in 0..chars.len() {
        if chars[open].0 != '{' {
            continue;
        }
        let inner: String =
            chars[open + 1..].iter().take(MAX_NAME).take_while(is_word).map(|placed| placed.0).collect();
        let close = open + 1 + inner.chars().count();
        let name = inner.trim();
        if chars.get(close).is_none_or(|placed| placed.0 != '}')
            || !name.starts_with(char::is_alphabetic)
            || name.contains(' ')
        {
            continue;
        }
        let has_font = text[chars[open].1 as usize..]
            .strip_prefix('{')
            .is_some_and(|rest| rest.trim_start().starts_with('\\'));
        let before = chars[..open].iter().rfind(|placed| placed.0 != ' ');
        let is_script = before.is_some_and(|placed| "_^".contains(placed.0));
        let has_subscript = chars.get(close + 1).is_some_and(|placed| placed.0 == '_');
        let is_name = ["Tr", "tr"].contains(&name) || has_subscript || (has_font && name.len() == 1);
        if is_name && !is_script {
            // The name moves to the end of the group, so that a subscript joins it.
            let at = chars[open].1;
            chars[open..=close].fill((' ', at));
            chars[open..=close].iter_mut().rev().zip(name.chars().rev()).for_each(|(placed, c)| placed.0 = c);
            if !has_subscript {
                chars[open..=close].rotate_left(1);
            }
        }
    }
}

/// The plain characters of `text`.
pub fn clean(text: &str) -> Result<Vec<Placed>> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(limit!("the text is too large: the limit is {MAX_TEXT_BYTES} bytes"));
    }
    let mut cleaner = Cleaner { out: memory::vector(text.len() as u64)?, at: 0 };
    let is_latex = text.contains(['\\', '$']) || text.contains("^{");
    let mut at = 0;
    let mut current = Level::Base;
    loop {
        limits::tick();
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
        let Some(c) = c else {
            unwrap_names(text, &mut cleaner.out);
            return Ok(cleaner.out);
        };
        let before = &text[..at];
        at += c.len_utf8();
        let rest = &text[at..];
        match c {
            '\\' => {
                let end = at + rest.bytes().take_while(u8::is_ascii_alphabetic).count();
                let unknown = || invalid!("this LaTeX command is not understood").at(at - 1..end);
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
            '$' | '&' | '~' => {
                layout::check(c, before, rest, is_latex)?;
                cleaner.put(" ");
            }
            '\u{ad}' => {
                let why =
                    "a soft hyphen stands here, which a PDF may use for a minus; write `-`, or delete it";
                return Err(invalid!("{why}").at(before.len()..at));
            }
            '×' if before.strip_suffix('0').is_some_and(|head| !head.ends_with(char::is_alphanumeric))
                && rest.starts_with(|c: char| c.is_ascii_hexdigit()) =>
            {
                let why = "is this the 0x of a hexadecimal number? Write the letter x, or `*` for a product";
                return Err(invalid!("{why}").at(before.len()..at));
            }
            _ if c.is_ascii() => cleaner.out.push((c, cleaner.at)),
            _ => cleaner.unicode(c),
        }
    }
}
