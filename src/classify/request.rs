//! From texts to a classification.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Classification, Problem, Statement, degrees, sizes};
use crate::algebra::MAX_FIELD_BITS;
use crate::algebra::integer::is_prime;
use crate::check::{Checker, Property};
use crate::error::{Result, Setting, brief};
use crate::family::{Generic, written};
use crate::notation::{Expr, FieldSpec, Notation, Scope, Symbol, Syntax};
use crate::run::limits;

/// The largest K of F_{q^K}.
const MAX_EXTENSION: usize = 64;

impl Checker {
    /// Proves for which fields of a family a function permutes.
    ///
    /// The size in `fields` is a power such as `2^n`, or `q` for every prime power. Coefficients are
    /// integers. The time limit is for the whole.
    ///
    /// ```
    /// use permpoly::{Answer, Checker, FieldSpec, Notation};
    ///
    /// let fields = FieldSpec::quadratic("2^n");
    /// let theorem = Checker::new().classify(&Notation::new(), &fields, "X^4 + X^(q+3) + X^(3q+1)")?;
    /// assert!(theorem.to_string().contains("permutes exactly when n is not a multiple of 3"));
    /// assert_eq!(theorem.at(&2u32.into(), 1000), Answer::Permutes);
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a text cannot be read, a coefficient is outside the prime field, or the work is cancelled.
    /// A class that cannot be proved is no error: it is undecided, with the reason.
    pub fn classify(&self, notation: &Notation, fields: &FieldSpec, text: &str) -> Result<Classification> {
        self.options.validate()?;
        let options = &self.options;
        if fields.modulus.is_some()
            || notation.integer_codes
            || options.shard.is_some()
            || options.checkpoint.is_some()
        {
            return Err(invalid!("a classification takes no modulus, integer codes, shard or checkpoint"));
        }
        if options.property != Property::Permutation {
            return Err(invalid!("a classification is of permutations, and takes no other property"));
        }
        options.limits.lend(|| self.derive(notation, fields, text))
    }

    fn derive(&self, notation: &Notation, fields: &FieldSpec, text: &str) -> Result<Classification> {
        let mut scope = notation.bare_scope(None)?;
        notation.definitions.iter().try_for_each(|(name, text)| scope.define(name, text))?;
        let p = limits::interruptible(|| {
            characteristic(&scope, &fields.size).map_err(|error| error.about("in the size of the field"))
        })?;
        let extension = fields.extension.as_ref().map(|text| extension(&scope, text)).transpose()?;
        let reader = Generic { scope: &scope, p: p.as_ref(), extension: extension.unwrap_or(1) };
        let expr = limits::interruptible(|| reader.read(text))?;
        written::check_coefficients(&expr)?;
        let problem = Problem { expr: &expr, extension, checker: self };
        let statement = match p {
            Some(p) => Statement::Degrees(degrees::classify(&problem, &p)?),
            None => Statement::Sizes(sizes::classify(&problem)?),
        };
        let plain = written::print(&expr);
        let latex = scope.latex(&scope.parse_statement(text)?);
        Ok(Classification { plain, latex, extension, statement, warnings: scope.take_warnings() })
    }
}

/// The P of P^n, or `None` for every prime power.
fn characteristic(scope: &Scope, size: &str) -> Result<Option<BigUint>> {
    let is = |expr: &Expr, symbol: Symbol| matches!(expr.node, Syntax::Symbol(found) if found == symbol);
    let expr = scope.written_out(&scope.parse(size)?);
    match &expr.node {
        Syntax::Symbol(Symbol::Q) => Ok(None),
        Syntax::Power(base, n) if is(n, Symbol::N) && is(base, Symbol::P) => Ok(None),
        Syntax::Power(base, n) if is(n, Symbol::N) => match scope.natural(base)? {
            p if p.bits() <= MAX_FIELD_BITS && is_prime(&p) => Ok(Some(p)),
            p => Err(invalid!("{} is not a prime of at most {MAX_FIELD_BITS} bits", brief(p))),
        },
        _ => Err(invalid!(
            "give {} or {} a prime's power n, such as 2^n, or q for every prime power",
            Setting::Q,
            Setting::Order
        )),
    }
}

fn extension(scope: &Scope, text: &str) -> Result<usize> {
    let k = scope.read_natural(text).map_err(|error| error.about("in the extension"))?;
    let outside = || limit!("a classification needs an extension from 1 to {MAX_EXTENSION}");
    k.to_usize().filter(|k| (1..=MAX_EXTENSION).contains(k)).ok_or_else(outside)
}
