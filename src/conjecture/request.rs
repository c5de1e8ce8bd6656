//! The rounds of a conjecture: search some fields, fit a condition, test it in larger ones, and go on if it fails.

use std::time::Duration;

use super::fit::{self, Data};
use super::report::{self, Statement};
use super::result::{Conjecture, Finding, Recurring};
use super::trial::Trial;
use super::{Component, Family, Parameters, Table, patterns, trial};
use crate::algebra::Random;
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Limits, limits, memory};
use crate::search::{Parsed, Search};

const DEFAULT_TIME: Duration = Duration::from_secs(60);

/// The share of the time in which a family with one free coefficient may be proved.
const PROOF_SHARE: f64 = 0.3;

/// What a round may use. Each share is of the time that is left when its step begins.
struct Round {
    classes: f64,
    /// In a family of one characteristic, whose fields grow much faster, and in any other.
    fields: [usize; 2],
    /// To search, to fit and to test.
    shares: [f64; 3],
}

const ROUNDS: [Round; 3] = [
    Round { classes: 3e5, fields: [12, 72], shares: [0.06, 0.3, 0.25] },
    Round { classes: 1.5e6, fields: [16, 160], shares: [0.2, 0.45, 0.6] },
    Round { classes: 4e6, fields: [18, 320], shares: [0.2, 0.45, 0.7] },
];

/// What a class takes at the peak, in a census, a table and the regions of a fit.
const CLASS_BYTES: u64 = 160;

/// The most candidates that are listed for one field: where they are sporadic, and where they are unexplained.
const MAX_SPORADIC: u64 = 1000;
const MAX_LEFT: u64 = 5;

impl Search {
    /// Guesses the condition under which a candidate has the checker's property, and tests it in larger fields.
    ///
    /// The size of the field may be `2^n`, `p^n`, or `q` for every prime power, without a loop for it. The checker's time
    /// limit is for the whole, and is a minute if it has none. How many fields are searched depends on the machine's speed.
    ///
    /// ```
    /// use permpoly::FieldSpec;
    /// use permpoly::search::Search;
    ///
    /// let search = Search::new(FieldSpec::order("q"), "X^((q+1)/2) + aX").over("q", "primes(3..60)");
    /// let conjecture = search.over("a", "field").conjecture()?;
    /// assert_eq!(conjecture.condition(), Some("a^2 - 1 != 0 and is_square(a^2 - 1, q)"));
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// If any text is invalid, the family has too few fields or no free parameter, or the work is cancelled. It takes no
    /// expectation, limit, classes, shard, checkpoint, modulus or integer codes.
    pub fn conjecture(&self) -> Result<Conjecture> {
        let options = &self.checker.options;
        self.ensure_plain("conjecture")?;
        let limits = Limits { time: options.limits.time.or(Some(DEFAULT_TIME)), ..options.limits.started() };
        let family = limits.enforce(|| Family::new(self))?;
        let parsed = limits.enforce(|| Parsed::new(&family.search))?;
        let for_proof = Limits { time: limits.time.map(|time| time.mul_f64(PROOF_SHARE)), ..limits.clone() };
        let theorem = for_proof.lend(|| self.proved_theorem())?;
        let random = Random::seeded(options.seed.unwrap_or(0));
        let mut guesser = Guesser {
            family: &family,
            parsed: &parsed,
            limits: &limits,
            random,
            tables: Vec::new(),
            next: 0,
            end: family.sizes.len() - (family.sizes.len() / 5).max(1),
            latest: None,
            recurring: Vec::new(),
            stop: None,
        };
        limits.lend(|| {
            let finding = guesser.run()?;
            Ok(Conjecture {
                statement: Statement::new(self, &family, &parsed, &finding)?,
                finding,
                theorem,
                warnings: parsed.scope.take_warnings().into_iter().chain(family.warning(&parsed)).collect(),
            })
        })
    }
}

struct Guesser<'a> {
    family: &'a Family,
    parsed: &'a Parsed<'a>,
    limits: &'a Limits,
    random: Random,
    tables: Vec<Table>,
    /// The first size that has not been searched for a table.
    next: usize,
    /// The sizes from here on are left for the test.
    end: usize,
    /// The components of the latest finding, and what they speak of.
    latest: Option<(Parameters, Vec<Component>)>,
    /// The exponents that recur in the latest tables, unless a condition explains them.
    recurring: Vec<Recurring>,
    /// Why the latest step ended early.
    stop: Option<Error>,
}

impl Guesser<'_> {
    fn run(&mut self) -> Result<Finding> {
        let mut best: Option<Finding> = None;
        for round in &ROUNDS {
            let known = self.tables.len();
            self.survey(round)?;
            if self.tables.len() == known {
                continue;
            }
            let mut attempt = self.attempt(round)?;
            if attempt.is_none() && best.is_none() && self.give_up_largest() {
                attempt = self.attempt(round)?;
            }
            let Some(finding) = attempt else {
                best = best.filter(|_| self.latest_stands());
                continue;
            };
            let is_settled = finding.is_complete() || finding.hits_end();
            best = Some(finding);
            if is_settled {
                break;
            }
        }
        let mut finding = best.unwrap_or_else(|| Finding::cut_short(self.stop.as_ref()));
        finding.patterns = std::mem::take(&mut self.recurring);
        self.add_examples(&mut finding)?;
        Ok(finding)
    }

    /// Leaves the largest field of the fit to the test, since the next is out of reach. False if too few would be left.
    fn give_up_largest(&mut self) -> bool {
        let Some(largest) = self.tables.pop().filter(|_| self.tables.len() > 1) else { return false };
        self.next = self.family.sizes.partition_point(|size| size.order < largest.size.order);
        self.end = self.next;
        true
    }

    /// Whether the latest finding agrees with the tables that were made after it.
    fn latest_stands(&self) -> bool {
        self.latest.iter().all(|(parameters, components)| {
            let data = Data { parameters, tables: &self.tables };
            limits::without(|| {
                components.iter().all(|component| fit::is_contradicted(data, component) == Ok(false))
            })
        })
    }

    /// The limits of a step that may take this share of the time that is left.
    fn slice(&self, share: f64) -> Limits {
        let used = self.limits.elapsed();
        let left = self.limits.time.unwrap_or_default().saturating_sub(used);
        Limits { time: Some(used + left.mul_f64(share)), ..self.limits.clone() }
    }

    /// `None` if the work was past a limit.
    fn affordable<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if trial::is_past_limit(&error) => {
                self.stop = Some(error);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Makes more tables.
    fn survey(&mut self, round: &Round) -> Result<()> {
        let (family, slice) = (self.family, self.slice(round.shares[0]));
        let fields = round.fields[usize::from(family.sizes.iter().any(|size| size.p != family.sizes[0].p))];
        let classes = round.classes.min((memory::available(u64::MAX) / CLASS_BYTES) as f64);
        while self.next < self.end && self.tables.len() < fields {
            let room = classes - self.tables.iter().map(Table::all_classes).sum::<f64>();
            let size = &family.sizes[self.next];
            let table = slice.enforce(|| Table::new(family, size, &slice, room as u64, &mut self.random));
            // A search audits its verdicts, which a table does not. That also shows whether a test can afford the field.
            let audited = |table: Option<Table>| {
                let hits = trial::count(&family.search_in(size, &slice))?.hits();
                let agrees = hits == table.as_ref().map_or(0, |table| table.hits);
                ensure!(agrees, internal!("a search and its classes give different numbers of hits"));
                Ok(table)
            };
            let table = table.and_then(audited);
            let Some(table) = self.affordable(table)? else { break };
            self.tables.extend(table);
            self.next += 1;
            self.limits.progress("fields", self.tables.len() as u64, fields as u64);
        }
        Ok(())
    }

    /// `None` if there was not the time to test it.
    fn attempt(&mut self, round: &Round) -> Result<Option<Finding>> {
        let hits: u64 = self.tables.iter().map(|table| table.hits).sum();
        let sizes: Vec<u64> = self.tables.iter().map(|table| table.size.q).collect();
        limits::note(&format!("fitting {hits} hits in {}", report::fields(&sizes)));
        let parameters = Parameters::new(self.family, self.parsed, &self.tables)?;
        let slice = self.slice(round.shares[1]);
        let data = Data { parameters: &parameters, tables: &self.tables };
        let patterns = match slice.enforce(|| patterns::find(data, self.parsed, &mut self.random)) {
            Err(error) if error.kind() == ErrorKind::TimedOut => None,
            found => Some(found?),
        };
        let starts = patterns.as_ref().map_or(&[][..], |patterns| &patterns.starts);
        let latest =
            self.latest.iter().filter(|(earlier, _)| earlier.variables.len() == parameters.variables.len());
        let earlier =
            latest.flat_map(|(_, components)| components).map(|component| component.literals.clone());
        let all_starts: Vec<_> = starts.iter().cloned().chain(earlier).collect();
        let mut components = slice.lend(|| fit::fit(data, &all_starts, &mut self.random))?;
        let is_general = !components.is_empty()
            && components.iter().all(|component| !starts.contains(&component.literals));
        limits::note(if components.is_empty() {
            "no condition fits; searching larger fields"
        } else {
            "testing a condition in larger fields"
        });
        if let Some(patterns) = &patterns {
            self.recurring = report::patterns(self.family, &parameters, patterns);
        }
        let trial = Trial {
            family: self.family,
            parameters: &parameters,
            tables: &self.tables,
            later: &self.family.sizes[self.next..],
            // Without one larger field there is no answer, so that may take most of the time.
            needed: self.slice(0.7),
            optional: self.slice(round.shares[2]),
        };
        let Some(finding) = self.affordable(trial.run(&mut components))? else { return Ok(None) };
        if is_general && finding.is_complete() {
            self.recurring.clear();
        }
        self.latest = Some((parameters, components));
        Ok(Some(finding))
    }

    /// Lists the sporadic candidates, or else a few of the hits that are left.
    fn add_examples(&mut self, finding: &mut Finding) -> Result<()> {
        let condition = trial::union(&finding.components);
        let are_sporadic = finding.is_complete() || finding.hits_end();
        let slice = self.slice(0.9);
        let mut shown = 0;
        let middle = finding.fitted.len() / 2;
        for (place, outcome) in finding.fitted.iter_mut().chain(&mut finding.tested).enumerate() {
            let most = match (are_sporadic || outcome.wrong > 0, outcome.left + outcome.wrong) {
                (_, 0) => continue,
                (true, _) => MAX_SPORADIC,
                (false, _) if place < middle || shown >= 2 * MAX_LEFT as usize => continue,
                (false, _) => MAX_LEFT,
            };
            let Some(examples) =
                self.affordable(trial::examples(self.family, &outcome.size, &condition, most, &slice))?
            else {
                break;
            };
            shown += if most == MAX_LEFT { examples.len() } else { 0 };
            outcome.examples = examples;
        }
        Ok(())
    }
}
