//! The scan of a small field, on logarithm tables.

use std::convert::Infallible;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{ROOTS, SCAN};
use crate::algebra::logs::ZERO;
use crate::algebra::{Divisor, Logs, Residue, Terms};
use crate::check::{Context, Cost, Engine, Finding, Method, Plan, Subject, Work};
use crate::cost;
use crate::map::words::{value_at, word_exponent, word_terms};
use crate::map::{Formula, OnWords, Point};
use crate::scan::logs::values_in_order;
use crate::scan::{Clash, Induced, Multiples, Stamps, exact};
use crate::shape::{Collision, Form, Homogeneity};

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let size =
        Logs::size(subject.field).filter(|_| context.options.allows_tables() && context.storage.is_none())?;
    let homogeneity = subject.homogeneity()?;
    let preimage = move |_: &Context, image: &Residue| {
        let cosets = homogeneity.d(subject.field).to_u64().unwrap_or(size - 1);
        let multiples = Multiples::new(subject.field, homogeneity, cosets);
        exact::preimage(&Induced::new(subject.map, &multiples), image)
    };
    let run = move |context: &Context| Ok(run(subject, homogeneity, size, context).unwrap_or(Finding::Open));
    Some(Plan::new(Cost::Cheap, run).with_preimage(preimage))
}

/// `None` if the tables do not pay.
fn run(subject: &Subject, homogeneity: &Homogeneity, size: u64, context: &Context) -> Option<Finding> {
    let is_reused = context.tables.count_check() >= cost::CHECKS_BEFORE_TABLES;
    let largest = if is_reused { cost::REUSED_TABLE_SIZE } else { cost::EAGER_TABLE_SIZE };
    let all = all_points(subject, homogeneity);
    let points =
        if context.options.method == Method::Scan { all.clone() } else { homogeneity.d(subject.field) };
    let points = points.to_u64().filter(|&points| points <= cost::MAX_TABLE_POINTS && size <= largest)?;
    let lookups = |formula: &Formula| points * (formula.terms() + formula.graph.nodes().len()) as u64;
    let r = (&homogeneity.r % subject.field.units()).to_u64()?;
    let logs = || context.tables.logs(subject.field);
    let found = match (&subject.form, subject.map.formula()) {
        (Some(form), _) if points * form.terms.len() as u64 <= cost::MAX_TABLE_WORK => {
            by_terms(logs()?, form, r, points)
        }
        (_, Some(formula)) if lookups(formula) <= cost::MAX_FORMULA_TABLE_WORK => {
            as_written(logs()?, formula, r, points)
        }
        _ => return None,
    };
    let route = if all == points.into() { SCAN } else { ROOTS };
    let points = found.as_ref().map_or(points, |(clash, _)| clash.point + 1);
    context.log.work.set(Work { route, engine: Engine::Table, points });
    Some(Finding::complete(found.map(|(_, collision)| collision)))
}

fn all_points(subject: &Subject, homogeneity: &Homogeneity) -> BigUint {
    homogeneity.projective(subject.field).map_or_else(|| subject.field.units().clone(), |q| q + 1u32)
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
