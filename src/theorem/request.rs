//! From a search's texts to a theorem.

use super::family::{COEFFICIENT, Family, Range};
use super::fields;
use super::prove::{Proof, prove};
use super::statement::{Condition, Dialect, Evidence, Statement, Theorem};
use super::symmetry::Symmetry;
use crate::algebra::{Field, Functions};
use crate::classify::fields::{Fields, extension};
use crate::classify::{Answer, Classes, Problem};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::family::{Generic, Recipe, Size, written};
use crate::notation::{Scope, Syntax};
use crate::run::limits;
use crate::search::Search;

impl Search {
    /// Proves for which fields, and which values of its one parameter, a candidate has the checker's property.
    ///
    /// The size of the field is a power such as `2^n`, without a loop for it. The parameter runs through `field`,
    /// `subfield`, either without 0, or `mu`. The checker's time limit is for the whole.
    ///
    /// ```
    /// use permpoly::FieldSpec;
    /// use permpoly::search::Search;
    ///
    /// let search = Search::new(FieldSpec::quadratic("2^n"), "X + aX^q + X^(2q-1)").over("a", "subfield*");
    /// assert_eq!(search.classify()?.condition(), Some("Tr(1/a, q, 2) == 0"));
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// If any text is invalid, the family has another form, or the work is cancelled. It takes no expectation, limit,
    /// classes, shard, checkpoint, modulus or integer codes. A case that cannot be proved is no error: the theorem leaves it open.
    pub fn classify(&self) -> Result<Theorem> {
        self.checker.options.validate()?;
        self.ensure_plain("classification")?;
        self.checker.options.limits.lend(|| self.theorem())
    }

    /// The theorem, if the search has the form that [`Search::classify`] takes and all of it is proved.
    pub(crate) fn proved_theorem(&self) -> Result<Option<Theorem>> {
        match self.theorem() {
            Err(error) if matches!(error.kind(), ErrorKind::Internal | ErrorKind::Cancelled) => Err(error),
            outcome => Ok(outcome.ok().filter(Theorem::is_proved)),
        }
    }

    fn theorem(&self) -> Result<Theorem> {
        self.checker.options.property.need_theorems()?;
        let is_of_size =
            |(name, _): &&(String, String)| name.trim().len() == 1 && self.field.size.contains(name.trim());
        let (of_size, others): (Vec<_>, Vec<_>) = self.loops.iter().partition(is_of_size);
        let [(name, domain)] = others[..] else {
            return Err(invalid!(
                "a classification takes one free coefficient; give the others in terms of it with {}",
                Setting::Let
            ));
        };
        let Fields { p, progression, scope } =
            limits::interruptible(|| Fields::read(&self.notation, &self.field.size, Some(name)))?;
        let p = p.ok_or_else(|| {
            invalid!("with a free coefficient, a classification needs one characteristic, as in 2^n")
        })?;
        let extension = self.field.extension.as_ref().map(|text| extension(&scope, text)).transpose()?;
        let (range, has_zero) = range(&scope, domain, extension)?;
        let reader = Generic {
            scope: &scope,
            p: Some(&p),
            progression: &progression,
            extension: extension.unwrap_or(1),
        };
        let expr = limits::interruptible(|| reader.read(&self.family))?;
        written::check_coefficients(&expr, false).map_err(|_| {
            invalid!(
                "beside the free coefficient, a classification needs coefficients that are decimal integers"
            )
        })?;
        let is_free = |node: &Syntax| matches!(node, Syntax::Symbol(COEFFICIENT));
        let in_exponent =
            |node: &Syntax| matches!(node, Syntax::Power(_, exponent) if exponent.contains(&is_free));
        ensure!(
            !expr.contains(&in_exponent),
            invalid!("the free coefficient is an element, so it cannot stand in an exponent")
        );
        let problem = Problem { progression: &progression, ..Problem::new(&expr, extension, &self.checker) };
        let mut in_field = problem.scope(&p, 1)?;
        in_field.names.clone_from(&scope.names);
        let family = Family {
            problem,
            scope: &in_field,
            functions: &Functions(Field::of_size(&p, None)?),
            range,
            has_zero,
            search: &Search { loops: Vec::new(), filters: Vec::new(), ..self.clone() },
            name: &scope.names[0].0,
        };
        let mut warnings = scope.take_warnings();
        if !of_size.is_empty() || !self.filters.is_empty() {
            warnings.push("the theorem is about every field and every value, whatever the other loops and the conditions leave out".into());
        }
        if p.bits() > 64 {
            warnings.push("the theorem assumes that the characteristic, a probable prime, is prime".into());
        }
        Theorem::new(&family, &scope, &self.family, evidence(&family)?, warnings)
    }
}

fn range(scope: &Scope, domain: &str, extension: Option<usize>) -> Result<(Range, bool)> {
    match (Recipe::parse(scope, domain).map_err(|error| error.about("in the domain"))?, extension) {
        (Recipe::Field { size: Size::Whole, with_zero }, None | Some(1)) => Ok((Range::Subfield, with_zero)),
        (Recipe::Field { size: Size::Whole, with_zero }, _) => Ok((Range::Whole, with_zero)),
        (Recipe::Field { size: Size::Q, with_zero }, Some(_)) => Ok((Range::Subfield, with_zero)),
        (Recipe::Roots(None), Some(2)) => Ok((Range::Circle, false)),
        _ => Err(invalid!(
            "a free coefficient runs through field or field*, or under {} through subfield, subfield* or mu",
            Setting::Q
        )),
    }
}

/// Directly if that proves anything, and else by the first symmetry that does.
fn evidence(family: &Family) -> Result<Evidence> {
    let mut proof = prove(family, Statement::default())?;
    let mut symmetry = None;
    for &candidate in Symmetry::all(family) {
        if proof.statement.is_all_open()
            && let Some(reduced) =
                limits::interruptible(|| through(candidate, family)).or_else(unless_limit)?
        {
            (proof, symmetry) = (reduced, Some(candidate));
        }
    }
    let Proof { statement, first, classes, .. } = &proof;
    let dialect = Dialect::of(family).through(symmetry);
    // The smaller range has been searched, so the guard of a symmetry starts at once.
    let start = if symmetry.is_some() { 1 } else { *first };
    let count = first - start + classes.classes.len() as u64;
    let tested = if statement.is_all_open() {
        fields::Tested::default()
    } else {
        fields::guard(family, statement, &dialect, start, count)?
    };
    Ok(Evidence { symmetry, proof, tested })
}

fn unless_limit(error: Error) -> Result<Option<Proof>> {
    error.into_reason().map(|_| None)
}

/// `None` if the family has the symmetry in no class of n, or if that proves nothing.
fn through(symmetry: Symmetry, family: &Family) -> Result<Option<Proof>> {
    let classes = Classes::find(family.p(), family.problem.progression, |mut exponents| {
        (symmetry.verify(family, &mut exponents), exponents)
    })?;
    if classes.classes.iter().all(Result::is_err) {
        return Ok(None);
    }
    let mut statement = Statement::default();
    for class in &classes.classes {
        if let Err(answer @ Answer::Undecided(reason)) = class {
            let is_alike = |n: u64| Some(classes.at(n).as_ref().err() == Some(answer));
            statement.leave_open(Condition::residues(classes.classes.len() as u64, is_alike), reason);
        }
    }
    let mut proof = prove(&symmetry.reduced(family), statement)?;
    let statement = &mut proof.statement;
    if statement.is_all_open() {
        return Ok(None);
    }
    // Before the classes start, the symmetry may be lacking.
    let dialect = Dialect::of(family).through(Some(symmetry));
    for n in 1..classes.first {
        if !fields::holds_in(family, statement, &dialect, n)? {
            statement.leave_open(Condition::single(vec![n]), "this field lacks the symmetry of the others");
        }
    }
    Ok(Some(proof))
}
