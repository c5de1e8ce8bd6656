//! The values of a table in a program: integer literals, among casts and the names of types.

/// Names of types and of containers, in lower case and without their digits. No name of a polynomial ring is
/// here, since its list would be of coefficients.
const TYPES: [&str; 45] = [
    "array",
    "arrayof",
    "arrays",
    "as",
    "asarray",
    "aslist",
    "byte",
    "bytearray",
    "bytearrayof",
    "bytes",
    "char",
    "const",
    "dtype",
    "from",
    "fromhex",
    "hline",
    "int",
    "int_t",
    "intarrayof",
    "integer",
    "isize",
    "list",
    "listof",
    "long",
    "new",
    "np",
    "numpy",
    "of",
    "sbox",
    "sbyte",
    "short",
    "std",
    "tobyte",
    "tuple",
    "ubyte",
    "uint",
    "uint_t",
    "uintarray",
    "unsigned",
    "usize",
    "ushort",
    "vec",
    "vec!",
    "vector",
    "word",
];

/// What may end a literal, the longest first.
const SUFFIXES: [&str; 17] = [
    "usize", "u16", "u32", "u64", "i16", "i32", "i64", "ull", "u8", "i8", "ul", "ll", "uy", "u", "l", "n",
    ".tobyte",
];

/// A word of a table's text.
#[derive(Clone, Debug, PartialEq)]
pub enum Word {
    /// Digits without a radix, as written.
    Bare(String),
    /// A literal that names its radix.
    Value(u64),
    /// A byte with a sign, as Java has them.
    Negative(u8),
    Other,
}

fn is_type(word: &str) -> bool {
    let is_width = word.strip_prefix(['u', 'i']).is_some_and(|bits| ["8", "16", "32", "64"].contains(&bits));
    let letters = word.replace(|c: char| c.is_ascii_digit(), "");
    let is_name =
        word.starts_with(char::is_alphabetic) && letters.split('.').all(|part| TYPES.contains(&part));
    is_width || is_name
}

/// `0x1f`, `0b101`, `0o17`, Verilog's `8'h1f`, and an assembler's `$1f` or `1fh`.
fn with_radix(word: &str) -> Option<u64> {
    let is_size = |(size, _): &(&str, &str)| size.bytes().all(|byte| byte.is_ascii_digit());
    let (digits, radix) = match word.split_once('\'').filter(is_size) {
        Some((_, based)) => {
            let radix = [("h", 16), ("d", 10), ("o", 8), ("b", 2)]
                .into_iter()
                .find(|(mark, _)| based.starts_with(mark))?;
            (&based[1..], radix.1)
        }
        None => {
            let prefixed = |(prefix, radix): (&str, u32)| Some((word.strip_prefix(prefix)?, radix));
            // Bare hexadecimal has `0b` too, but then at most one digit follows.
            let prefixes =
                [("0x", 16), ("$", 16), ("0o", 8)].into_iter().chain((word.len() > 3).then_some(("0b", 2)));
            let suffixed =
                || word.strip_suffix('h').filter(|_| word.starts_with(|c: char| c.is_ascii_digit()));
            prefixes.into_iter().find_map(prefixed).or_else(|| Some((suffixed()?, 16)))?
        }
    };
    u64::from_str_radix(digits, radix).ok().filter(|_| super::is_numeral(digits, radix))
}

/// `word` is in lower case.
fn literal(word: &str) -> Word {
    let word = word.replace('_', "");
    let bare = SUFFIXES.iter().find_map(|suffix| word.strip_suffix(suffix));
    let (word, has_suffix) = (bare.unwrap_or(&word), bare.is_some());
    let is_whole = |(_, fraction): &(&str, &str)| fraction.bytes().all(|byte| byte == b'0');
    let whole = word.split_once('.').filter(is_whole).map(|(whole, _)| whole);
    let decimal = |digits: &str| digits.parse().ok().filter(|_| super::is_numeral(digits, 10));
    if let Some(value) = with_radix(word).or_else(|| decimal(whole.or(has_suffix.then_some(word))?)) {
        return Word::Value(value);
    }
    // As NumPy and spreadsheets write numbers.
    let scientific = word.parse().ok().filter(|value: &f64| word.contains("e+") && value.fract() == 0.0);
    if let Some(value) = scientific.filter(|value| (0.0..=u32::MAX.into()).contains(value)) {
        return Word::Value(value as u64);
    }
    match word.strip_prefix('-').and_then(decimal) {
        Some(size @ 1..=128) => Word::Negative((256 - size) as u8),
        _ if !has_suffix && super::is_numeral(word, 16) => Word::Bare(word.into()),
        _ => Word::Other,
    }
}

/// Without the lengths in types such as `[16]byte` and `byte[4][4]`.
fn without_lengths(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some(open) = rest.find('[') {
        plain += &rest[..open];
        rest = &rest[open..];
        let mut after = rest;
        while let Some(inside) = after.strip_prefix('[')
            && let Some(next) =
                inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').strip_prefix(']')
        {
            after = next;
        }
        let is_typed = plain.ends_with(char::is_alphanumeric) || after.starts_with(char::is_alphabetic);
        let end = (rest.len() - after.len()).max(1);
        plain += if is_typed && end > 1 { " " } else { &rest[..end] };
        rest = &rest[end..];
    }
    plain + rest
}

/// The digits in a call such as `bytes.fromhex("637c")`, or nothing.
pub fn lone_run(text: &str) -> String {
    let digits = |word: Word| if let Word::Bare(digits) = word { Some(digits + " ") } else { None };
    rows(text)
        .flatten()
        .map(digits)
        .collect::<Option<_>>()
        .filter(|_| text.contains(['"', '\'']))
        .unwrap_or_default()
}

/// The words of each row that has any. A row ends with its line, or with a list within the list.
pub fn rows(text: &str) -> impl Iterator<Item = Vec<Word>> {
    // The label S[x] must not end a row.
    let text = text.to_lowercase().replace("[x]", "(x)").replace("[i]", "(i)");
    // Python's b'\x63' and VHDL's x"63".
    let text = if text.contains("\\x") { text.replace("b'", " ").replace("b\"", " ") } else { text };
    let text = without_lengths(&text.replace("\\x", " 0x").replace("x\"", "0x"));
    let words = |row: &str| -> Vec<Word> {
        let is_gap = |c: char| c != '\'' && (super::is_gap(c) || ",;:=<>`".contains(c));
        let words = row.split(is_gap).map(|word| word.trim_matches('\'')).filter(|word| !word.is_empty());
        let is_rule = |word: &str| word.len() > 1 && word.bytes().all(|byte| b"-+".contains(&byte));
        // In a title such as `SBox 1`, the number is no value.
        let is_title = row.split_whitespace().count() == 2
            && row.starts_with(char::is_alphabetic)
            && !row.contains(['(', '[', '{', ',']);
        let is_kept = |word: &&str| !is_rule(word) && (is_title || !is_type(word.trim_start_matches('.')));
        words.filter(is_kept).map(literal).collect()
    };
    let rows: Vec<String> = text.split(['\n', '\r', ']', '}']).map(Into::into).collect();
    rows.into_iter()
        .inspect(|_| crate::run::limits::tick())
        .map(move |row| words(&row))
        .filter(|row| !row.is_empty())
}
