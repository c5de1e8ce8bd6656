//! Tests an entry by search in small fields.

use num_bigint::BigUint;

use super::Entry;
use crate::algebra::Field;
use crate::algebra::integer::prime_power;
use crate::check::Checker;
use crate::construct::{Class, Family};
use crate::error::{ErrorKind, Result};
use crate::family::Recipe;
use crate::notation::{Binding, FieldSpec, Notation};
use crate::run::limits;
use crate::search::Search;

/// The largest q that is tried, and the largest field.
const MAX_Q: u64 = 1 << 11;
const MAX_ORDER: u64 = 1 << 18;

/// The most candidates in one field, and the fields with a candidate after which it ends.
const MAX_CANDIDATES: u64 = 1 << 18;
const MAX_FIELDS: usize = 12;

/// The members of a class that are checked in one field.
const CLASS_MEMBERS: usize = 256;

/// What [`Entry::confirm`] found.
#[derive(Clone, Debug, Default)]
pub struct Confirmation {
    fields: Vec<u64>,
    members: u64,
    refuted_in: Option<u64>,
}

impl Confirmation {
    /// The q of the fields that were searched, and that have a candidate.
    pub fn fields(&self) -> &[u64] {
        &self.fields
    }

    /// The permutations in them that meet the condition.
    pub fn members(&self) -> u64 {
        self.members
    }

    /// The first q at which the entry is false.
    pub fn refuted_in(&self) -> Option<u64> {
        self.refuted_in
    }
}

/// The candidates, those that permute, and those that contradict the entry.
type Counts = [u64; 3];

impl Entry {
    /// Searches its first few fields. A sufficient condition must take in only permutations, and a necessary one all of them.
    /// Of a class, it checks the first members that the construction lists.
    ///
    /// # Errors
    /// If a text has no meaning in a field, or a limit of the checker is reached.
    pub fn confirm(&self, checker: &Checker) -> Result<Confirmation> {
        checker.options.limits.enforce(|| {
            let mut found = Confirmation::default();
            let fields = self.fields()?;
            for q in (2..=MAX_Q).take_while(|q| {
                q.checked_pow(self.extension().unwrap_or(1) as u32).is_some_and(|order| order <= MAX_ORDER)
            }) {
                let Ok((p, degree)) = prime_power(&q.into()) else { continue };
                let place = fields
                    .progression
                    .place_of(degree as u64)
                    .filter(|_| fields.p.as_ref().is_none_or(|own| *own == p));
                let Some(place) = place else { continue };
                let field = Field::of_size(&q.into(), self.extension())?;
                let [candidates, members, wrong] = match self.class {
                    Some(class) => listed(class, &field, checker)?,
                    None => self.searched(&field, place, checker)?,
                };
                found.fields.extend((candidates > 0).then_some(q));
                found.members += members;
                found.refuted_in = (wrong > 0).then_some(q);
                if wrong > 0 || found.fields.len() == MAX_FIELDS {
                    break;
                }
            }
            Ok(found)
        })
    }

    /// An upper bound, where each domain is as long as with the last values of the earlier integers.
    fn candidates(&self, field: &Field, place: u64) -> Result<BigUint> {
        let mut texts = self.texts(self.fields()?, Some(field), place)?;
        let mut count = BigUint::from(1u32);
        for (slot, recipe) in &texts.parameters {
            let domain = recipe.evaluate(&texts.scope, 0)?;
            count *= domain.len();
            let last = domain.len().checked_sub(1).filter(|_| matches!(recipe, Recipe::List(_)));
            texts.scope.names[*slot].1 =
                last.map_or(Binding::Integer(0.into()), |last| domain.value(last, None));
        }
        Ok(count)
    }

    fn searched(&self, field: &Field, place: u64, checker: &Checker) -> Result<Counts> {
        match self.candidates(field, place) {
            Err(error) if error.kind() != ErrorKind::Undefined => return Err(error),
            Ok(count) if count <= MAX_CANDIDATES.into() => {}
            _ => return Ok([0; 3]),
        }
        let spec = FieldSpec::of_size(field.q().to_string(), self.extension());
        let notation = self
            .definitions()?
            .into_iter()
            .fold(Notation::new(), |notation, (name, text)| notation.define(name, text));
        let mut search = Search::new(spec, self.stored.f.clone().unwrap_or_default())
            .notation(notation)
            .checker(checker.nested(limits::current()));
        search = search.over(self.fields()?.progression.variable, place.to_string());
        search = self.loops()?.into_iter().fold(search, |search, (name, domain)| search.over(name, domain));
        search = self.stored.filters.iter().fold(search, Search::filter);
        let condition = self.stored.condition.as_deref().unwrap_or("q > 0");
        let summary = if self.is_necessary() {
            search.expect(condition)
        } else {
            search.filter(condition).expect("q > 0")
        }
        .count()?;
        limits::check()?;
        ensure!(summary.undecided() == 0, limit!("a search left a candidate undecided"));
        Ok([summary.candidates() - summary.skipped(), summary.hits(), summary.counterexamples()])
    }
}

fn listed(class: Class, field: &Field, checker: &Checker) -> Result<Counts> {
    // The class has no member in most fields.
    let Ok(members) = Family::new(class, field).all() else { return Ok([0; 3]) };
    let checker = checker.nested(limits::current());
    let permutes = members
        .take(CLASS_MEMBERS)
        .map(|member| Ok(checker.check(member?.polynomial())?.is_permutation() == Some(true)));
    let verdicts = permutes.collect::<Result<Vec<_>>>()?;
    let hits = verdicts.iter().filter(|&&permutes| permutes).count() as u64;
    Ok([verdicts.len() as u64, hits, verdicts.len() as u64 - hits])
}
