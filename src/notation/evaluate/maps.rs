//! From a tree to a map.

use num_bigint::BigUint;

use crate::algebra::dickson::Kind;
use crate::algebra::{Field, Polynomial, Residue, Terms, Wrap};
use crate::error::{Error, ErrorKind, Result};
use crate::map::{Algebra, Builder, Cofactor, Draft, Formula, Graph, Map};
use crate::notation::clean::MAX_TEXT_BYTES;
use crate::notation::parse::MAX_DEPTH;
use crate::notation::{Binding, Expr, Function, Scope, Syntax};

impl Scope {
    /// The function that `expr` stands for. With an `r`, `expr` is the h of X^r h(X^(q-1)).
    pub fn map(&self, expr: &Expr, r: Option<&BigUint>) -> Result<Map> {
        let field = self.need_field()?;
        let wrap = if r.is_some() { Wrap::cofactor(field) } else { Wrap::Function };
        if !self.calls_dickson && self.has_wrapping_dickson(field, expr) {
            return self.calling_dickson().map(expr, r);
        }
        self.warn_of_wrapping(expr);
        let mut builder = Builder::new(field, wrap.clone());
        let as_written = self.value(&mut builder, expr).and_then(|draft| match draft {
            Draft::Terms(terms) => Ok(of_terms(field, r, terms)),
            draft => of_graph(field, r, builder.graph(draft)?),
        });
        let mut map = match as_written {
            // A very long sum of short products is past the limit as a graph, but multiplies out.
            Err(error) if error.kind() == ErrorKind::Limit => {
                self.renew_budget();
                match self.polynomial(expr, wrap) {
                    Ok(terms) => of_terms(field, r, terms),
                    Err(_) if self.has_dickson(expr) && !self.calls_dickson => {
                        return self.calling_dickson().map(expr, r).map_err(|_| error);
                    }
                    Err(_) => return Err(error),
                }
            }
            other => other?,
        };
        map.inverts = builder.inverts();
        map.has_fractional_exponent = self.notes().has_fractional_exponent;
        map.short_form = r.is_none().then(|| self.by_recurrences(field, expr)).flatten().map(Into::into);
        Ok(map)
    }

    fn calling_dickson(&self) -> Self {
        let mut calling = self.clone();
        calling.calls_dickson = true;
        calling
    }

    /// Whether a Dickson polynomial would lose its name to the reduction of its exponents, in a field too large to scan.
    fn has_wrapping_dickson(&self, field: &Field, expr: &Expr) -> bool {
        let wraps = |degree: &Expr| self.natural(degree).is_ok_and(|degree| degree >= *field.order());
        let is_wrapping = |node: &Syntax| matches!(node, Syntax::Call(Function::Dickson(Kind::First), parts) if wraps(&parts[0]));
        field.order().bits() > 62 && expr.contains(&is_wrapping)
    }

    /// Whether it has a Dickson polynomial, or may have one through a definition.
    fn has_dickson(&self, expr: &Expr) -> bool {
        let is_dickson = |node: &Syntax| matches!(node, Syntax::Call(Function::Dickson(_), _));
        let is_defined_so = |(_, binding): &(_, Binding)| matches!(binding, Binding::Defined(definition) if definition.expr.contains(&is_dickson));
        expr.contains(&is_dickson) || self.names.iter().any(is_defined_so)
    }

    /// The same function, with each long Dickson polynomial by its recurrence.
    fn by_recurrences(&self, field: &Field, expr: &Expr) -> Option<Map> {
        if !self.has_dickson(expr) {
            return None;
        }
        let mut short = self.clone();
        short.shortens_dickson = true;
        Map::built(field, |builder| short.value(builder, expr)).ok()
    }
}

fn of_terms(field: &Field, r: Option<&BigUint>, terms: Terms) -> Map {
    match r {
        Some(r) => Polynomial::from_r_h(field, field.q(), r, &terms).into(),
        None => Polynomial { field: field.clone(), terms }.into(),
    }
}

fn of_graph(field: &Field, r: Option<&BigUint>, graph: Graph<Terms, num_bigint::BigInt>) -> Result<Map> {
    let formula = match r {
        None => Formula::new(field, graph, None),
        Some(r) => {
            let substitute =
                |terms: &Terms| Ok(Polynomial::from_r_h(field, field.q(), &BigUint::ZERO, terms).terms);
            let mut builder = Builder::new(field, Wrap::Function);
            let h = graph
                .convert(substitute, |exponent| Ok::<_, Error>(exponent.clone()))?
                .evaluate(&mut builder)?;
            let whole = builder.product(Draft::Terms(vec![(r.clone(), Residue::one())]), h)?;
            Formula::new(field, builder.graph(whole)?, Some(Cofactor { r: r.clone(), h: graph }))
        }
    };
    // The answer repeats the expression without its definitions, and that text must read back.
    if !reads_back(&formula) {
        return Err(limit!(
            "written out, the expression is too large: the limit is {MAX_DEPTH} levels and {MAX_TEXT_BYTES} bytes"
        ));
    }
    Ok(Map::from_formula(formula))
}

fn reads_back(formula: &Formula) -> bool {
    let bulk = formula.bulk();
    bulk.depth <= MAX_DEPTH && bulk.bytes <= MAX_TEXT_BYTES as u64
}

/// Whether the text of an expression is within the limits of the notation.
pub fn is_readable(map: &Map) -> bool {
    map.formula().is_none_or(reads_back)
}
