//! What may follow a function: `\in F_q[X]`, `over GF(q)` or `mod p`. It is checked, never just dropped.

use num_bigint::BigUint;

use crate::algebra::integer::is_prime;
use crate::algebra::{Field, MAX_FIELD_BITS, Wrap};
use crate::error::{Result, Setting, brief};
use crate::notation::clean::{MEMBER, MODULO};
use crate::notation::lex::name_len;
use crate::notation::subscripts::{closing, nesting, skip_spaces};
use crate::notation::{Expr, Function, Named, Placed, Scope};

pub struct Trailer<'a> {
    /// `Over` or `Modulo`.
    pub function: Function,
    pub subject: &'a [Placed],
    /// What stands in the brackets of `F_q[X]`.
    pub variable: &'a [Placed],
}

fn trimmed(chars: &[Placed]) -> &[Placed] {
    let chars = &chars[skip_spaces(chars, 0)..];
    let last = chars.iter().rposition(|placed| !placed.0.is_whitespace() && placed.0 != ',');
    &chars[..last.map_or(0, |last| last + 1)]
}

fn after<'a>(chars: &'a [Placed], prefix: &str) -> Option<&'a [Placed]> {
    let (head, rest) = trimmed(chars).split_at_checked(prefix.len())?;
    head.iter().map(|placed| placed.0).eq(prefix.chars()).then_some(rest)
}

/// The n of `Z_n`, `Z/n`, `Z/nZ`, `Zmod(n)` or `mod n`.
pub fn residue_ring(chars: &[Placed]) -> Option<&[Placed]> {
    let quotient = after(chars, "Z").and_then(|rest| after(rest, "/")).map(trimmed);
    let quotient =
        quotient.map(|rest| rest.split_last().filter(|(last, _)| last.0 == 'Z').map_or(rest, |(_, n)| n));
    quotient.or_else(|| ["Z_", "Zmod", "mod "].iter().find_map(|prefix| after(chars, prefix)))
}

/// The keyword at the start of `chars`, and its length.
fn keyword(chars: &[Placed], is_declared: &dyn Fn(&str) -> bool) -> Option<(Function, usize)> {
    let len = name_len(chars);
    let is = |word: &str| chars[..len].iter().map(|placed| placed.0).eq(word.chars()) && !is_declared(word);
    match chars.first()?.0 {
        MEMBER => Some((Function::Over(Named::Domain), 1)),
        MODULO => Some((Function::Modulo, 1)),
        'i' | 'o' if is("in") || is("over") => Some((Function::Over(Named::Domain), len)),
        'm' if is("mod") || is("modulo") => Some((Function::Modulo, len)),
        _ => None,
    }
}

/// The function, and what follows it outside all brackets.
pub fn split<'a>(chars: &'a [Placed], is_name: &dyn Fn(&str) -> bool) -> (&'a [Placed], Option<Trailer<'a>>) {
    let mut depth = 0;
    for (i, &(c, _)) in chars.iter().enumerate() {
        let is_inside_word =
            c.is_alphabetic() && i > 0 && (chars[i - 1].0.is_alphanumeric() || chars[i - 1].0 == '_');
        let start = if c == '(' { skip_spaces(chars, i + 1) } else { i };
        let found =
            (depth == 0 && i > 0 && !is_inside_word).then(|| keyword(&chars[start..], is_name)).flatten();
        depth += nesting(c);
        let Some((mut function, len)) = found else { continue };
        let end = chars.len() - usize::from(c == '(' && closing(chars, i) == Some(chars.len() - 1));
        let mut subject = trimmed(&chars[start + len..end.max(start + len)]);
        let mut variable = &subject[..0];
        if function != Function::Modulo
            && let [head @ .., (']', _)] = subject
            && let Some(open) = head.iter().rposition(|placed| placed.0 == '[')
        {
            function = Function::Over(Named::Coefficients);
            (subject, variable) = (trimmed(&head[..open]), trimmed(&head[open + 1..]));
        }
        let is_bracketed =
            matches!(subject, [('(', _), ..]) && closing(subject, 0) == Some(subject.len() - 1);
        let bare = if is_bracketed { &subject[1..subject.len() - 1] } else { subject };
        let (function, subject) = residue_ring(bare).map_or((function, subject), |n| (Function::Modulo, n));
        return (trimmed(&chars[..i]), Some(Trailer { function, subject, variable }));
    }
    (chars, None)
}

/// Fails unless the integers modulo `n` are a field.
pub fn need_prime(n: &BigUint) -> Result<()> {
    if n.bits() > MAX_FIELD_BITS || is_prime(n) {
        return Ok(());
    }
    let n = brief(n);
    let advice = format!("{} {n} is the field with that many elements, if there is one", Setting::Order);
    Err(invalid!(
        "Z/{n} is no field, since {n} is not prime; {advice}, and {} {n} is the ring",
        Setting::Ring
    ))
}

impl Scope {
    pub(crate) fn check_trailer(&self, field: &Field, function: Function, subject: &Expr) -> Result<()> {
        let refusal = |why: String| Err(invalid!("{why}").at(subject.span.clone()));
        if function == Function::Modulo && !subject.is_integer() {
            return match self.polynomial(subject, Wrap::Function)?.is_empty() {
                true => Ok(()),
                false => refusal(format!(
                    "this is not 0 on all of {field}, so reducing by it would change the function"
                )),
            };
        }
        let size = self.natural(subject)?;
        let shown = brief(&size);
        if let Function::Over(named) = function {
            use Setting::{Extension, Q};
            let advice = format!("name the field by {Q} Q for F_{{q^2}}, with {Extension} K for F_{{q^K}}");
            let Ok(degree) = field.subfield_degree(&size) else {
                return refusal(format!("a field of {shown} elements does not lie in {field}; {advice}"));
            };
            if named == Named::Domain && degree < field.degree() {
                let advice = format!("for the field of {shown} elements, give {} {shown}", Setting::Order);
                self.warn(format!("the function is taken on all of {field}; {advice}"));
            }
            return Ok(());
        }
        if size != *field.characteristic() {
            need_prime(&size).map_err(|error| error.at(subject.span.clone()))?;
            let advice = format!("give {} {shown}", Setting::Order);
            return refusal(format!("this is modulo {shown}, but the field is {field}; {advice}"));
        }
        if field.degree() > 1 {
            let advice = format!("for F_{shown}, give {} {shown}", Setting::Order);
            self.warn(format!(
                "only the coefficients are read modulo {shown}, and the field is {field}; {advice}"
            ));
        }
        Ok(())
    }
}
