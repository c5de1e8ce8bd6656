//! From texts to a classification.

use num_bigint::BigUint;

use super::coefficients::{Root, with_one_root};
use super::fields::{Fields, extension};
use super::{Answer, ByDegree, Classification, Problem, Statement, degrees, sizes};
use crate::check::Checker;
use crate::error::Result;
use crate::family::{Generic, written};
use crate::notation::{FieldSpec, Notation, Symbol, Syntax};
use crate::run::limits;

impl Checker {
    /// Proves for which fields of a family a function permutes, or has the checker's [property](Checker::property).
    ///
    /// The size in `fields` is a power such as `2^n`, `4^n` or `2^(2m+1)`, or `q` for every prime power. Coefficients are
    /// integers, or in one characteristic roots of unity such as `g^((q^2-1)/3)`. The time limit is for the whole.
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
    /// If a text cannot be read, a coefficient is of neither kind, or the work is cancelled.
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
        options.limits.lend(|| self.derive(notation, fields, text))
    }

    fn derive(&self, notation: &Notation, fields: &FieldSpec, text: &str) -> Result<Classification> {
        self.options.property.need_theorems()?;
        let Fields { p, progression, scope } =
            limits::interruptible(|| Fields::read(notation, &fields.size, None))?;
        let extension = fields.extension.as_ref().map(|text| extension(&scope, text)).transpose()?;
        let reader = Generic {
            scope: &scope,
            p: p.as_ref(),
            progression: &progression,
            extension: extension.unwrap_or(1),
        };
        let as_written = limits::interruptible(|| reader.read(text))?;
        let may_have_root =
            p.is_some() && !as_written.contains(&|node| matches!(node, Syntax::Symbol(Symbol::Primitive)));
        let (expr, order) = match may_have_root {
            true => limits::interruptible(|| {
                with_one_root(&as_written, &mut reader.exponents(), reader.extension)
            })?,
            false => (as_written.clone(), None),
        };
        written::check_coefficients(&expr, order.is_some())?;
        let problem = Problem { progression: &progression, ..Problem::new(&expr, extension, self) };
        let statement = match (p, order) {
            (Some(p), Some(order)) => Statement::Degrees(for_every_root(&problem, &p, order)?),
            (Some(p), None) => Statement::Degrees(degrees::classify(&problem, &p)?),
            (None, _) => Statement::Sizes(sizes::classify(&problem)?),
        };
        Ok(Classification {
            plain: written::print(&as_written, progression.variable, ""),
            latex: scope.latex(&scope.parse_statement(text)?),
            extension,
            progression,
            property: self.options.property,
            has_generator: order.is_some(),
            statement,
            warnings: scope.take_warnings(),
        })
    }
}

/// What holds whichever root of unity of this order the coefficients are powers of.
fn for_every_root(problem: &Problem, p: &BigUint, order: u64) -> Result<ByDegree> {
    let roots = match limits::interruptible(|| Root::all(p, order)) {
        Ok(roots) => roots,
        Err(error) => return Ok(ByDegree::new(p, vec![Answer::of_error(error)?], Default::default())),
    };
    let each = roots.iter().map(|root| degrees::classify(&Problem { root: Some(root), ..*problem }, p));
    each.reduce(|first, second| first?.agreeing_with(&second?))
        .ok_or_else(|| internal!("no root of unity was found"))?
}
