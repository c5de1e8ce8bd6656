//! The scan of a small field, on logarithm tables.

use std::convert::Infallible;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::roots::ROOTS;
use super::scan::SCAN;
use crate::algebra::Residue;
use crate::algebra::logs::{Divisor, Logs, ZERO};
use crate::algebra::sparse::Terms;
use crate::check::options::Method;
use crate::check::route::{Context, Cost, Engine, Finding, Name, Request, Route, Work};
use crate::check::subject::{Subject, misrouted};
use crate::cost;
use crate::map::formula::Formula;
use crate::map::words::{OnWords, Point, value_at, word_exponent, word_terms};
use crate::run::monitor::Halt;
use crate::scan::classes::{Induced, Multiples};
use crate::scan::exact;
use crate::scan::logs::{Clash, Stamps, values_in_order};
use crate::shape::Collision;
use crate::shape::form::Form;
use crate::shape::homogeneous::Homogeneity;

pub struct Logarithms;

impl Route for Logarithms {
    fn name(&self) -> Name {
        SCAN
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        Logs::size(subject.field)?;
        (request.options.allows_tables() && request.storage.is_none()).then_some(Cost::Glance)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let field = subject.field;
        let homogeneity = subject.homogeneity().ok_or_else(misrouted)?;
        let is_reused = context.tables.count_check() >= cost::CHECKS_BEFORE_TABLES;
        let largest = if is_reused { cost::REUSED_TABLE_SIZE } else { cost::EAGER_TABLE_SIZE };
        let points = points(subject, homogeneity, context.options().method);
        let is_short = |&points: &u64| points <= cost::MAX_TABLE_POINTS && Logs::size(field) <= Some(largest);
        let Some(points) = points.to_u64().filter(is_short) else { return Ok(Finding::Open) };
        let form =
            subject.form.as_ref().filter(|form| points * form.terms.len() as u64 <= cost::MAX_TABLE_WORK);
        let lookups = |formula: &Formula| points * (formula.terms() + formula.graph.nodes().len()) as u64;
        let formula =
            subject.map.formula().filter(|formula| lookups(formula) <= cost::MAX_FORMULA_TABLE_WORK);
        if form.is_none() && formula.is_none() {
            return Ok(Finding::Open);
        }
        let Some(logs) = context.tables.logs(field) else { return Ok(Finding::Open) };
        let r = (&homogeneity.r % logs.units).to_u64().unwrap_or(0);
        let found = match form {
            Some(form) => by_terms(logs, form, r, points),
            None => as_written(logs, formula.ok_or_else(misrouted)?, r, points),
        };
        context.work.set(Work {
            route: if all_points(subject, homogeneity) == points.into() { SCAN } else { ROOTS },
            engine: Engine::Table,
            points: found.as_ref().map_or(points, |(clash, _)| clash.point + 1),
        });
        Ok(Finding::complete(found.map(|(_, collision)| collision)))
    }

    fn preimage(&self, subject: &Subject, context: &Context, image: &Residue) -> Result<Residue, Halt> {
        let homogeneity = subject.homogeneity().ok_or_else(misrouted)?;
        let points = homogeneity.d(subject.field).to_u64().ok_or_else(misrouted)?;
        let multiples = Multiples::new(subject.field, homogeneity, points);
        exact::preimage(&Induced::new(subject.map, &multiples), image, context.monitor)
    }
}

fn all_points(subject: &Subject, homogeneity: &Homogeneity) -> BigUint {
    homogeneity.projective(subject.field).map_or_else(|| subject.field.units().clone(), |q| q + 1u32)
}

fn points(subject: &Subject, homogeneity: &Homogeneity, method: Method) -> BigUint {
    if method == Method::Scan { all_points(subject, homogeneity) } else { homogeneity.d(subject.field) }
}

fn first_clash(points: u64, mut value: impl FnMut(u64) -> u64) -> Option<Clash> {
    let Ok(clash) =
        Stamps::default().first_clash(Divisor::new(points), points, |i| Ok::<_, Infallible>(value(i)));
    clash
}

fn by_terms(logs: &Logs, form: &Form, r: u64, points: u64) -> Option<(Clash, Collision)> {
    let terms = word_terms(logs, form.terms);
    let clash = first_clash(points, values_in_order(logs, terms.clone()))?;
    Some((clash, clash.collision(logs, r, points, |x| value_at(logs, &terms, x))))
}

fn as_written(logs: &Logs, formula: &Formula, r: u64, points: u64) -> Option<(Clash, Collision)> {
    let leaf = |terms: &Terms| Ok::<_, Infallible>(word_terms(logs, terms));
    let Ok(graph) = formula.graph.convert(leaf, |exponent: &BigInt| Ok(word_exponent(&logs.field, exponent)));
    let mut values = Vec::new();
    let mut image = |x: u64| {
        let Ok(image) =
            graph.evaluate_with(&mut OnWords { ring: logs, inputs: Point { ring: logs, x } }, &mut values);
        image
    };
    let minus_origin = logs.mul(image(ZERO), logs.minus_one);
    let mut value = |x: u64| logs.add(image(x), minus_origin);
    let clash = first_clash(points, &mut value)?;
    Some((clash, clash.collision(logs, r, points, value)))
}
