//! The verdict on every class of candidates, and not only on the hits.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::{ErrorKind, Result};
use crate::run::limits;
use crate::search::{
    Candidate, Group, Keeping, Parsed, PreparedRow, Preparer, Row, Search, Shared, Sieve, Symmetries, Walk,
    Work, strategy, symmetry,
};

/// The classes of one row that pass the filters and have a value.
pub struct Census {
    pub row: Arc<Row>,
    pub group: Arc<Group>,
    /// Those that lack the property, and those that have it.
    pub classes: [Vec<Candidate>; 2],
}

struct Taker<'a> {
    shared: Shared<'a>,
    preparer: Preparer,
    /// The classes that may still be taken.
    room: u64,
    rows: Vec<Census>,
}

/// Keeps to the limits of this thread. It is an error if a candidate is undecided, or if there are more than
/// about `most` classes.
pub fn take(search: &Search, most: u64) -> Result<Vec<Census>> {
    // Against this expectation, each candidate is either a hit or a counterexample, so none is left out.
    let search = search.clone().expect("0 == 0");
    let parsed = Parsed::new(&search)?;
    let mut taker =
        Taker { shared: Shared::new(&parsed), preparer: Preparer::default(), room: most, rows: Vec::new() };
    Walk::new(&parsed, false).run(&mut |row| taker.row(row).map(ControlFlow::Continue)).map(drop)?;
    Ok(taker.rows)
}

impl Taker<'_> {
    fn row(&mut self, row: Row) -> Result<()> {
        let Shared { parsed, checker, .. } = &self.shared;
        let parsed = *parsed;
        match &row.inner {
            Err(error) if error.kind() != ErrorKind::Undefined => return Err(error.clone()),
            Ok(_) if row.len > 0 => {}
            _ => return Ok(()),
        }
        if strategy::should_split(parsed, &row) {
            return (0..row.domains()[0].len()).try_for_each(|place| self.row(row.part(parsed, place)));
        }
        let row = Arc::new(row);
        let template = symmetry::template(parsed, &row);
        let group = template.as_ref().and_then(|template| {
            symmetry::group(parsed, &row, template, Keeping::VerdictsAndConditions, None)
        });
        let group = Arc::new(group.unwrap_or_else(|| Group::trivial(&symmetry::axes(&row))));
        self.room = self
            .room
            .checked_sub(row.len / group.order())
            .ok_or_else(|| limit!("there are too many classes"))?;
        let decider = self.preparer.decider(parsed, checker, &row);
        let sieve = template.and_then(|template| Sieve::new(parsed, &row, &template, decider.nanoseconds));
        let symmetries = Symmetries { group: group.clone(), sieve: sieve.map(Arc::new) };
        let prepared = PreparedRow { row, base: 0, decider };
        let classes = self.decide(&prepared, &symmetries)?;
        self.rows.push(Census { row: prepared.row, group, classes });
        Ok(())
    }

    fn decide(&self, prepared: &PreparedRow, symmetries: &Symmetries) -> Result<[Vec<Candidate>; 2]> {
        let mut segmenter = prepared.segmenter(symmetries, 0..prepared.row.len);
        let work = |segments| Work::CountClasses(symmetries.group.clone(), segments);
        let mut classes: [Vec<Candidate>; 2] = Default::default();
        loop {
            let tasks = prepared.next_batch(&self.shared, &mut segmenter, &work)?;
            if tasks.is_empty() {
                return Ok(classes);
            }
            for result in self.shared.run_all(&tasks) {
                let result = result?;
                limits::check()?;
                ensure!(result.open.is_empty(), limit!("a candidate is undecided"));
                for hit in result.pending {
                    classes[usize::from(hit.status.holds())].push(hit.candidate);
                }
            }
        }
    }
}
