//! The verdicts in one field, on a few members of each class of candidates.

use std::sync::{Arc, Mutex, PoisonError};

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::{Family, Size};
use crate::algebra::logs::ZERO;
use crate::algebra::{Logs, Random, Residue};
use crate::error::Result;
use crate::family::Domain;
use crate::notation::Binding;
use crate::run::{Limits, memory};
use crate::search::Row;
use crate::search::census::{self, Census};

/// Up to so many classes of one verdict get more members each. Those show whether a test is the same on a whole class.
const FEW_CLASSES: usize = 1 << 11;

/// The integers up to this size have their logarithms at hand.
const INTEGERS: i32 = 64;

/// A *point* is a candidate's parameters: an element as its logarithm, and an integer as its bits.
pub struct Table {
    pub size: Size,
    /// One of the rows of its search.
    pub row: Arc<Row>,
    /// Absent if no parameter is an element.
    logs: Option<Arc<Logs>>,
    integers: Vec<u64>,
    width: usize,
    /// The points that lack the property, and those that have it. Points 2i and 2i + 1 of the latter share a class.
    points: [Vec<u64>; 2],
    /// The points that each class has.
    members: [usize; 2],
    /// The candidates that have the property.
    pub hits: u64,
    /// By a name for the function, its values on F_q in the order of [`Table::place`].
    functions: Mutex<FxHashMap<Vec<i32>, Arc<[u8]>>>,
}

impl Table {
    /// `None` if the field has no candidate.
    pub fn new(
        family: &Family,
        size: &Size,
        limits: &Limits,
        most_classes: u64,
        random: &mut Random,
    ) -> Result<Option<Self>> {
        let search = family.search_in(size, limits);
        let rows = census::take(&search, most_classes)?;
        let counts =
            [0, 1].map(|verdict| rows.iter().map(|census| census.classes[verdict].len()).sum::<usize>());
        let Some(Census { row, .. }) = rows.last().filter(|_| counts != [0, 0]) else { return Ok(None) };
        let field = row.scope.need_field()?;
        let has_elements = row
            .places(0)
            .iter()
            .any(|(domain, _)| matches!(domain, Domain::Subgroup { .. } | Domain::Elements(_)));
        let too_large = || limit!("the field is too large for logarithms");
        let logs = has_elements
            .then(|| search.checker.tables(field).logs(field).cloned().ok_or_else(too_large))
            .transpose()?;
        let members = [0, 1]
            .map(|verdict| if has_elements && counts[verdict] <= FEW_CLASSES { 4 } else { 1 + verdict });
        let width = search.loops.len() - family.depth;
        let mut points = [Vec::new(), Vec::new()];
        for verdict in [0, 1] {
            points[verdict] = memory::vector((counts[verdict] * members[verdict] * width) as u64)?;
            for Census { row, group, classes } in &rows {
                for class in
                    classes[verdict].iter().flat_map(|class| std::iter::repeat_n(class, members[verdict]))
                {
                    for &(domain, place) in &row.places(group.scaled(class.index, random))[family.depth..] {
                        points[verdict].push(word(domain, place, logs.as_deref())?);
                    }
                }
            }
        }
        let log = |logs: &Logs, c: i32| {
            logs.log(&field.integer(&i64::from(c).rem_euclid(size.p as i64).unsigned_abs().into()))
        };
        Ok(Some(Self {
            size: size.clone(),
            row: row.clone(),
            integers: logs.iter().flat_map(|logs| (-INTEGERS..=INTEGERS).map(|c| log(logs, c))).collect(),
            hits: rows.iter().flat_map(|census| &census.classes[1]).map(|class| class.size).sum(),
            logs,
            width,
            points,
            members,
            functions: Mutex::default(),
        }))
    }

    /// For a family with an element among its parameters.
    pub fn logs(&self) -> &Logs {
        self.logs.as_ref().expect("only elements are computed with")
    }

    /// The logarithm of a small integer.
    pub fn integer(&self, c: i32) -> u64 {
        self.integers[(c + INTEGERS) as usize]
    }

    pub fn len(&self, is_hit: bool) -> usize {
        self.points[usize::from(is_hit)].len() / self.width
    }

    #[inline]
    pub fn point(&self, is_hit: bool, i: u32) -> &[u64] {
        &self.points[usize::from(is_hit)][i as usize * self.width..][..self.width]
    }

    pub fn points(&self, is_hit: bool) -> impl Iterator<Item = &[u64]> {
        self.points[usize::from(is_hit)].chunks(self.width)
    }

    /// The classes that so many points stand for.
    pub fn classes(&self, is_hit: bool, points: usize) -> f64 {
        points as f64 / self.members[usize::from(is_hit)] as f64
    }

    pub fn class_of_hit(&self, i: u32) -> usize {
        i as usize / self.members[1]
    }

    pub fn all_classes(&self) -> f64 {
        self.classes(false, self.len(false)) + self.classes(true, self.len(true))
    }

    /// The bits that it takes to point out one of so many classes of hits, with one for saying that there is one.
    pub fn surprise(&self, hits: f64) -> f64 {
        1.0 + (self.all_classes() / hits.max(1.0)).log2()
    }

    /// The logarithm of a generator of F_q.
    pub fn step(&self) -> u64 {
        (self.size.order - 1) / (self.size.q - 1)
    }

    /// An element's place among those of F_q, where 0 is last.
    #[inline]
    pub fn place(&self, y: u64) -> Option<usize> {
        if y == ZERO {
            return Some(self.size.q as usize - 1);
        }
        let step = self.step();
        y.is_multiple_of(step).then(|| (y / step) as usize)
    }

    /// The elements of F_q, by their places.
    pub fn subfield(&self) -> impl Iterator<Item = u64> {
        let step = self.step();
        (0..self.size.q - 1).map(move |i| i * step).chain([ZERO])
    }

    /// The values of a function on F_q, which are made only once.
    pub fn function(&self, name: Vec<i32>, make: impl FnOnce() -> Vec<u8>) -> Arc<[u8]> {
        self.functions
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(name)
            .or_insert_with(|| make().into())
            .clone()
    }
}

fn word(domain: &Domain, place: u64, logs: Option<&Logs>) -> Result<u64> {
    let too_large = || limit!("an integer parameter is above 2^62");
    let log = |element: &Residue| logs.map_or(ZERO, |logs| logs.log(element));
    match domain {
        Domain::Subgroup { with_zero, step, .. } => {
            let step = step.to_u64().ok_or_else(too_large)?;
            Ok(place.checked_sub((*with_zero).into()).map_or(ZERO, |i| i * step))
        }
        _ => match domain.value(place, None) {
            Binding::Element(element) => Ok(log(&element)),
            Binding::Integer(integer) => integer
                .to_i64()
                .filter(|word| word.unsigned_abs() < 1 << 62)
                .map(|word| word as u64)
                .ok_or_else(too_large),
            Binding::Defined(_) | Binding::Open { .. } => unreachable!("a domain has values"),
        },
    }
}
