//! Whether two maps are one, up to the usual moves.

use std::fmt;

use serde_json::{Value, json};

use super::moves::{Difference, Expansion, Outline};
use super::{Move, Moves};
use crate::algebra::Style;
use crate::check::{Checker, FieldJson, Method};
use crate::error::{ErrorKind, Result};
use crate::map::Map;
use crate::notation::{Spelling, spelling};
use crate::store::json::json_line;
use crate::study::job::{attempt, prepared};
use crate::study::{Cosetwise, Job};

/// What [`Checker::equivalent`] found. It prints as a sentence.
#[derive(Clone, Debug)]
pub struct Equivalence {
    maps: [Map; 2],
    moves: Moves,
    /// Or why it is undecided.
    outcome: Result<Result<Move, Difference>, String>,
}

impl Checker {
    /// Decides whether `second` comes from `first` by the given moves, in a field of any size.
    ///
    /// ```
    /// use permpoly::{Checker, Field, Map, Moves};
    ///
    /// let field = Field::with_order("2^61")?;
    /// let [f, h] = ["X^3 + X", "gX^15 + X^5 + 1"].map(|text| Map::parse(&field, text));
    /// let found = Checker::new().equivalent(&f?, &h?, Moves::All)?;
    /// assert_eq!(found.is_equivalent(), Some(true));
    /// assert_eq!(*found.found_move().unwrap().k(), 5u32.into());
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the maps have different fields, and as for [`Checker::describe`].
    pub fn equivalent(&self, first: &Map, second: &Map, moves: Moves) -> Result<Equivalence> {
        ensure!(
            first.field() == second.field(),
            invalid!("the two maps must have the same field and modulus")
        );
        let checker = prepared(self)?;
        let outcome = attempt(&checker, || decide([first, second], moves, &checker))?;
        Ok(Equivalence { maps: [first.clone(), second.clone()], moves, outcome })
    }
}

/// `None` past a limit of size.
pub(super) fn within_reach<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        other => other.map(Some),
    }
}

/// As it was written, if that is a polynomial and at most one power of a sum.
pub(super) fn as_written(map: &Map) -> Result<Option<Outline>> {
    match map.formula() {
        Some(formula) => within_reach(Expansion::of_formula(formula)),
        None => Ok(map.quick_polynomial().map(Outline::of)),
    }
}

/// The reduced polynomial, by multiplying out or from the values.
pub(super) fn as_polynomial(map: &Map, checker: &Checker) -> Result<Option<Outline>> {
    if let Some(polynomial) = map.polynomial() {
        return Ok(Some(Outline::of(polynomial)));
    }
    within_reach(Cosetwise::new(&Job::new(map, checker)).map(|values| Outline::of(&values.polynomial())))
}

fn decide(maps: [&Map; 2], moves: Moves, checker: &Checker) -> Result<Result<Move, Difference>> {
    if let [Some(first), Some(second)] = [as_written(maps[0])?, as_written(maps[1])?] {
        let outcome = Move::find(maps, [&first, &second], moves)?;
        // Only a polynomial has one outline, so only there is a no proved.
        if outcome.is_ok() || first.exponent.is_none() && second.exponent.is_none() {
            return Ok(outcome);
        }
    }
    if let Some(first) = as_polynomial(maps[0], checker)?
        && let Some(second) = as_polynomial(maps[1], checker)?
    {
        return Move::find(maps, [&first, &second], moves);
    }
    let verdict = |map: &Map| {
        checker.clone().method(Method::Structure).check_map(map).map(|verdict| verdict.is_permutation())
    };
    match [verdict(maps[0])?, verdict(maps[1])?] {
        [Some(first), Some(second)] if first != second => Ok(Err(Difference::Permutation)),
        _ => Err(limit!(
            "a map is too large to multiply out, and no move takes one to the other as they are written"
        )),
    }
}

impl Equivalence {
    /// `None` if it is undecided. Both answers are proved.
    pub fn is_equivalent(&self) -> Option<bool> {
        self.outcome.as_ref().ok().map(Result::is_ok)
    }

    /// What takes the first map to the second.
    pub fn found_move(&self) -> Option<&Move> {
        self.outcome.as_ref().ok()?.as_ref().ok()
    }

    /// The invariant in which they differ: `terms`, `orders`, `exponents`, `coefficients` or `permutation`.
    pub fn invariant(&self) -> Option<&'static str> {
        self.outcome.as_ref().ok()?.as_ref().err().map(|difference| difference.name())
    }

    /// Why it is undecided.
    pub fn reason(&self) -> Option<&str> {
        self.outcome.as_ref().err().map(String::as_str)
    }

    /// What it displays as, in the writer's names.
    pub fn to_text(&self, spelling: &Spelling) -> String {
        match &self.outcome {
            Ok(Ok(found)) => {
                let [a, b, c] = [found.a(), found.b(), found.c()].map(|x| spelling.element(x));
                let (x, k, j) = (spelling.variable(), found.k(), found.frobenius());
                format!(
                    "yes: h({x}) = a f(b {x}^k)^(p^j) + c (verified exactly)\na = {a}\nb = {b}\nc = {c}\nk = {k}\nj = {j}"
                )
            }
            Ok(Err(difference)) => format!("no: they are not equivalent (proved; {difference})"),
            Err(reason) => format!("undecided: {reason}"),
        }
    }

    /// The two maps and the identity, for a paper. If it is undecided, it is a comment that says why.
    pub fn to_latex(&self) -> String {
        let field = self.maps[0].field();
        let spelling = Spelling::usual(field);
        let style = spelling.dress(Style::LATEX);
        let [f, h] = self.maps.each_ref().map(|map| spelling::written(map, style));
        let (order, modulus) = (field.order(), style.modulus(field));
        let root = if field.degree() > 1 { format!(", where ${modulus} = 0$") } else { String::new() };
        let size =
            if (f.clone() + &h).contains('q') { format!(" and $q = {}$", field.q()) } else { String::new() };
        let setting = format!(
            "On $\\mathbb{{F}}_{{{order}}}${root}{size}, let\n\\[ f(X) = {f}, \\qquad h(X) = {h}. \\]"
        );
        match &self.outcome {
            Ok(Ok(found)) => {
                format!("{setting}\nThen\n\\[ h(X) = {}. \\]\n", found.text("f", Style { q: None, ..style }))
            }
            Ok(Err(difference)) => {
                format!("{setting}\nThen $f$ and $h$ are not equivalent.\n% {difference}\n")
            }
            Err(reason) => format!("% undecided: {reason}\n"),
        }
    }

    /// The line that `permpoly equivalent --json` prints.
    pub fn to_json(&self) -> String {
        let [first, second] = self
            .maps
            .each_ref()
            .map(|map| if self.outcome.is_ok() { map.canonical() } else { map.to_string() });
        let head = [
            ("field", json!(FieldJson::of(self.maps[0].field()))),
            ("polynomial", json!(first)),
            ("other", json!(second)),
            ("moves", json!(self.moves.name())),
            ("equivalent", json!(self.is_equivalent())),
        ];
        let tail = [("invariant", json!(self.invariant())), ("reason", json!(self.reason()))];
        json_line(Value::from_iter(head.into_iter().chain(Move::keys(self.found_move())).chain(tail)))
    }
}

impl fmt::Display for Equivalence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(&Spelling::usual(self.maps[0].field())))
    }
}
