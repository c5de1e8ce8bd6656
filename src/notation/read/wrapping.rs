//! Warns where `q` is the whole order, but the text reads as if it meant a subfield.

use num_bigint::BigUint;

use crate::error::{Setting, brief};
use crate::notation::{Binding, Expr, Operation, Scope, Symbol, Syntax};

/// The highest power of X in a part, where powers of sums count as new variables.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Degree {
    value: BigUint,
    depends_on_q: bool,
}

struct Wraps;

impl Scope {
    pub fn warn_of_wrapping(&self, expr: &Expr) {
        let Some(field) = self.field.as_ref().filter(|field| field.extension().is_none()) else { return };
        if self.mentions_q(expr) && self.clone().degree(expr, field.order()).is_err() {
            self.warn(format!(
                "with {}, q is the whole order {}, so X^q = X and exponents here wrap round; if F_q is a subfield, give {} and {}",
                Setting::Order, brief(field.order()), Setting::Q, Setting::Extension
            ));
        }
    }

    fn mentions_q(&self, expr: &Expr) -> bool {
        let is_q = |node: &Syntax| matches!(node, Syntax::Symbol(Symbol::Q));
        let defines = |slot: usize| matches!(&self.names[slot].1, Binding::Defined(definition) if definition.expr.contains(&is_q));
        expr.contains(&is_q) || ((0..self.names.len()).any(defines) && self.uses(expr, &defines))
    }

    /// Parts without a value count as constants; reading reports them.
    fn degree(&self, expr: &Expr, order: &BigUint) -> Result<Degree, Wraps> {
        let degree = match &expr.node {
            Syntax::Symbol(Symbol::Variable) => Degree { value: 1u32.into(), depends_on_q: false },
            Syntax::Symbol(Symbol::Bound { index, .. }) => match &self.names[*index].1 {
                Binding::Defined(definition) => self.degree(&definition.expr, order)?,
                _ => Degree::default(),
            },
            Syntax::Call(function, parts) if function.is_unrolled() => {
                match self.unrolled(*function, parts, expr) {
                    Ok(unrolled) => self.degree(&unrolled, order)?,
                    Err(_) => Degree::default(),
                }
            }
            Syntax::Product(parts) => {
                parts.iter().try_fold(Degree::default(), |sum, (operation, part)| {
                    let part = Some(self.degree(part, order)?)
                        .filter(|_| *operation == Operation::Times)
                        .unwrap_or_default();
                    let depends_on_q = sum.depends_on_q || part.depends_on_q;
                    Ok(Degree { value: sum.value + part.value, depends_on_q })
                })?
            }
            Syntax::Power(base, exponent) => {
                let inner = self.degree(base, order)?;
                let power = self.integer(exponent).unwrap_or_default();
                let uses_q = self.mentions_q(exponent);
                if uses_q && power.magnitude() >= order && !base.is_integer() {
                    return Err(Wraps);
                }
                match (&base.node, power.to_biguint()) {
                    (Syntax::Symbol(Symbol::Variable) | Syntax::Power(..), Some(power))
                        if inner.value < *order =>
                    {
                        Degree { value: inner.value * power, depends_on_q: inner.depends_on_q || uses_q }
                    }
                    _ => Degree::default(),
                }
            }
            _ => expr
                .children()
                .try_fold(Degree::default(), |most, part| Ok(most.max(self.degree(part, order)?)))?,
        };
        if degree.depends_on_q && degree.value >= *order { Err(Wraps) } else { Ok(degree) }
    }
}
