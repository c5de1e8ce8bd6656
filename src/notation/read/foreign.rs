//! The names and constructors that Sage, Magma, GAP, PARI/GP and galois print.

use num_bigint::BigUint;
use num_traits::{One, Pow, ToPrimitive};

use crate::algebra::{Field, Residue, Wrap, integer, sparse};
use crate::error::{Result, Setting, brief};
use crate::notation::lex::SUM_FORMS;
use crate::notation::{Expr, Function, Names, Placed, Scope, Spanned, Symbol, Syntax, Token, lex, trailer};

/// GAP writes elements as polynomials in `z` only in fields larger than this.
const GAP_TABLE_LIMIT: u32 = 1 << 16;

/// What GAP and Magma print for a variable without a name. Magma prints the same for such a generator.
const GAP_UNNAMED: &str = "x_1";
const MAGMA_UNNAMED: &str = "$.1";

pub struct ForeignNames<'a> {
    scope: &'a Scope,
    text: &'a str,
    /// The variable that `f(t) =` names.
    pub heading_variable: Option<String>,
    /// Whether Sage's generator, and whether one of GAP's powers, has been seen.
    seen: [bool; 2],
    /// Each use of a variable without a name.
    unnamed: Vec<&'static str>,
}

impl<'a> ForeignNames<'a> {
    pub fn new(scope: &'a Scope, text: &'a str) -> Self {
        Self { scope, text, heading_variable: None, seen: [false; 2], unnamed: Vec::new() }
    }

    /// `x_1` or `$.1` is the variable if the text has no other. Beside another, `$.1` is the generator.
    pub fn tokens(&mut self, chars: &[Placed]) -> Result<Vec<Spanned>> {
        let text = self.text;
        let mut tokens = lex::tokens(chars, text.len(), self, false)?;
        let Some(&name) = self.unnamed.first() else { return Ok(tokens) };
        let variable = Token::Symbol(Symbol::Variable);
        let uses = tokens.iter().filter(|(token, _)| *token == variable).count();
        let has_another =
            uses > self.unnamed.len() || self.scope.variable.is_some() || self.heading_variable.is_some();
        if self.unnamed.contains(&GAP_UNNAMED) && (has_another || self.unnamed.contains(&MAGMA_UNNAMED)) {
            let why = "it is GAP's variable, but the text has another; if it is a parameter, set";
            return Err(invalid!("unknown name `{GAP_UNNAMED}`: {why} {}", Setting::Let));
        }
        if !has_another {
            self.heading_variable = Some(name.into());
            return Ok(tokens);
        }
        self.scope.field.as_ref().map(need_conway).transpose()?;
        for (token, _) in tokens
            .iter_mut()
            .filter(|(token, span)| *token == variable && text[span.start..].starts_with('$'))
        {
            *token = Token::Symbol(Symbol::Generator(1));
        }
        Ok(tokens)
    }

    /// Where `$.1` was taken for the variable, some of its uses may be the generator.
    pub fn check_unnamed(&self, function: &Expr) -> Result<()> {
        let may_be_generator = self.heading_variable.as_deref() == Some(MAGMA_UNNAMED)
            && self.scope.generator.is_none()
            && self.scope.field.as_ref().is_some_and(|field| field.degree() > 1);
        if !may_be_generator {
            return Ok(());
        }
        let advice =
            "Magma prints a generator without a name in the same way, so name both, as in F<g> and P<x>";
        let has_two = |node: &Syntax| matches!(node, Syntax::Product(parts) if parts.iter().filter(|part| part.1.has_variable()).count() > 1);
        ensure!(!function.contains(&has_two), invalid!("which `{MAGMA_UNNAMED}` is the variable? {advice}"));
        self.scope.warn(format!("every `{MAGMA_UNNAMED}` is read as the variable. {advice}"));
        Ok(())
    }

    /// Sage's name for the generator, if the text has used it.
    pub fn sage_generator(&self) -> Option<String> {
        self.scope.field.as_ref().filter(|_| self.seen[0]).map(|field| format!("z{}", field.degree()))
    }

    /// `z4` is Sage's generator in a field of degree 4, and GAP's z^4 in a larger one.
    fn z(&mut self, field: &Field, digits: &str) -> Option<Result<Symbol>> {
        // Sage's LaTeX has z_{4}.
        let is_subscript = digits.starts_with('_');
        let digits = digits.strip_prefix('_').unwrap_or(digits);
        let power = if digits.is_empty() { 1 } else { digits.parse().ok().filter(|&power| power > 1)? };
        let sage = power == field.degree() && power > 1;
        let gap = !is_subscript && power < field.degree() && *field.order() > GAP_TABLE_LIMIT.into();
        if !sage && !gap {
            return None;
        }
        self.seen[usize::from(gap)] = true;
        if self.seen == [true; 2] {
            return Some(Err(invalid!(
                "this mixes the generators of two fields; write them as powers of one"
            )));
        }
        if gap && field.degree().is_multiple_of(power) {
            self.scope.warn(format!("`z{digits}` is read as GAP's screen form of g^{power}"));
        }
        Some(need_conway(field).map(|()| Symbol::Generator(if sage { 1 } else { power })))
    }
}

impl Names for ForeignNames<'_> {
    fn declared(&self, name: &str) -> Option<Symbol> {
        match (&self.heading_variable, self.scope.declared(name)) {
            (Some(variable), _) if variable == name => Some(Symbol::Variable),
            (Some(_), Some(Symbol::Variable)) => None,
            (_, symbol) => symbol,
        }
    }

    fn has_bytes(&self) -> bool {
        self.scope.field.as_ref().is_some_and(|field| *field.order() == 256u32.into())
    }

    fn foreign(&mut self, name: &str) -> Result<Symbol> {
        let galois = self.text.trim_start().starts_with("Poly(");
        // galois writes `z` for the generator when that is not primitive, which Conway's always is.
        if galois && name == "z" && self.scope.field.as_ref().is_some_and(|field| !field.is_conway()) {
            return Ok(Symbol::Generator(1));
        }
        let digits = name.strip_prefix('z').filter(|_| !galois);
        let z = self.scope.field.as_ref().zip(digits).and_then(|(field, digits)| self.z(field, digits));
        match name {
            GAP_UNNAMED | MAGMA_UNNAMED => {
                self.unnamed.push(if name == GAP_UNNAMED { GAP_UNNAMED } else { MAGMA_UNNAMED });
                Ok(Symbol::Variable)
            }
            "alpha" if galois => Ok(Symbol::Primitive),
            "sum" | "prod" => Err(invalid!("{SUM_FORMS}")),
            _ => z.unwrap_or_else(|| {
                Err(invalid!(
                    "unknown name `{name}`: give a parameter its value with {}, or name the generator with {} or the variable with {}", Setting::Let, Setting::Gen, Setting::Var
                ))
            }),
        }
    }
}

fn need_conway(field: &Field) -> Result<()> {
    if field.is_conway() {
        return Ok(());
    }
    let why = "this names a root of the Conway polynomial, which is not the modulus";
    Err(invalid!("{why}; if it means the generator, name it with {}", Setting::Gen))
}

/// galois takes the primitive element with the least code.
pub fn galois_primitive(field: &Field) -> Result<Residue> {
    let primes = integer::unit_group_primes(field.characteristic(), field.degree()).ok_or_else(|| {
        limit!("the group is too large to find galois's primitive element; name it with {}", Setting::Let)
    })?;
    let first = if field.degree() > 1 { field.characteristic().clone() } else { BigUint::one() };
    let mut elements = (0u64..).map(|offset| field.decode(&(&first + offset)));
    Ok(elements.find(|a| field.has_order(a, field.units(), &primes)).unwrap_or_default())
}

/// What a constructor of another system comes to.
pub enum Constructed<'a> {
    Element(Residue),
    Argument(&'a Expr),
    /// An argument whose integers are codes.
    Codes(&'a Expr),
}

impl Scope {
    pub(crate) fn construct<'a>(&self, function: Function, arguments: &'a [Expr]) -> Result<Constructed<'a>> {
        let field = self.need_field()?;
        let first = &arguments[0];
        let last = &arguments[arguments.len() - 1];
        let elsewhere =
            |size: &BigUint| invalid!("this is over a field of {} elements, not {field}", brief(size));
        match function {
            Function::GapRoot => self.gap_root(field, arguments).map(Constructed::Element),
            Function::GaloisPoly => {
                let size = self.natural(last)?;
                let has_primitive = first.contains(&|node| matches!(node, Syntax::Symbol(Symbol::Primitive)));
                if size != *field.order() && (size != *field.characteristic() || has_primitive) {
                    return Err(elsewhere(&size));
                }
                Ok(Constructed::Codes(first))
            }
            _ if last.is_integer() => match self.natural(last)? {
                p if p == *field.characteristic() => Ok(Constructed::Argument(first)),
                other => trailer::need_prime(&other).and(Err(elsewhere(&other))),
            },
            // PARI's Mod(a, T) is an element of this field exactly when T(g) = 0.
            _ => {
                let at_generator = |expr| {
                    Ok(sparse::evaluate(field, &self.polynomial(expr, Wrap::Function)?, &field.generator()))
                };
                if !at_generator(last)?.is_zero() {
                    let modulus = brief(field.modulus());
                    return Err(invalid!("this modulus is not {modulus}; pass it with {}", Setting::Modulus));
                }
                at_generator(first).map(Constructed::Element)
            }
        }
    }

    fn gap_root(&self, field: &Field, arguments: &[Expr]) -> Result<Residue> {
        let degree = arguments.get(1).map_or(Ok(BigUint::one()), |degree| self.natural(degree))?;
        let base = self.natural(&arguments[0])?;
        let degree =
            degree.to_u16().filter(|&degree| base.bits() * u64::from(degree) <= 2 * field.order().bits());
        let degree = degree.ok_or_else(|| undefined!("{field} has no such subfield"))?;
        let size: BigUint = Pow::pow(base, degree);
        if field.subfield_degree(&size)? == 1 {
            let prime_field = Field::new((size, 1), None, None, None)?;
            need_conway(&prime_field)?;
            return Ok(field.integer(&prime_field.encode(&prime_field.generator())));
        }
        need_conway(field)?;
        Ok(field.pow(&field.generator(), &(field.units() / (size - 1u32))))
    }
}
