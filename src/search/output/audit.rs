//! Holds verdicts that no check gave against `check`. A disagreement is an error, never a verdict.

use std::time::Duration;

use crate::check::{Checker, Witness};
use crate::error::{Error, Result, brief};
use crate::map::Map;
use crate::run::Limits;
use crate::search::Status;

/// The first so many hits are audited, and then about as many each time that their number doubles.
const AUDITS: u64 = 8;

const LEAST_TIME: Duration = Duration::from_millis(500);
const LEAST_MEMORY: u64 = 8 << 20;

/// Whether hit `number`, counted from 1, is audited. Where a check is dear, only the first is.
pub fn is_due(number: u64, is_dear: bool) -> bool {
    if is_dear { number == 1 } else { number.is_multiple_of(number.div_ceil(AUDITS).next_power_of_two()) }
}

/// The error for a hit that has no value in the exact layer.
pub fn lost(error: Error) -> Error {
    internal!("a hit of the search cannot be read again ({})", error.message())
}

/// Makes sure that `check` agrees, and gives the witness of a no. The error of a limit means that it
/// could not tell.
pub fn confirm(checker: &Checker, map: &Map, status: Status) -> Result<Option<Witness>> {
    // Machine words decide small candidates under any limits, so their checks get a little of each.
    let outer = checker.options.limits.clone();
    let time = outer.time.map(|time| time.max(LEAST_TIME));
    let memory = outer.memory.map(|bytes| bytes.max(LEAST_MEMORY));
    let verdict = checker.nested(Limits { time, memory, ..outer }).check_map(map)?;
    ensure!(Status::of(&verdict)? == status, internal!("the search and a check disagree on {}", brief(map)));
    Ok(verdict.witness().cloned())
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::time::Duration;

    use crate::search::{Parsed, Search, Summary};
    use crate::store::Checkpoint;
    use crate::{Checker, ErrorKind, FieldSpec};

    /// A checkpoint's hits take the same way as the fast path's, so one can plant a false hit.
    #[test]
    fn a_hit_that_check_contradicts_is_an_error() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("state");
        let search = Search::new(FieldSpec::order("7"), "X^k").over("k", "1..6").expect("k > 0");
        let search = search.checker(Checker::new().checkpoint(&path, Duration::MAX));
        // X permutes and X^2 does not.
        for (position, permutes, is_true) in
            [(0u64, true, true), (0, false, false), (1, true, false), (1, false, true)]
        {
            let state = serde_json::json!({"next": 6, "summary": Summary::default()});
            let hit = [&position.to_le_bytes()[..], &[permutes.into(), (!permutes).into()]].concat();
            Checkpoint::new(&path, Parsed::new(&search).unwrap().name(""), Duration::MAX)
                .save(&state, &hit)
                .unwrap();
            for result in [search.count(), search.run(|_| ControlFlow::Continue(()))] {
                assert_eq!(result.err().map(|error| error.kind()), (!is_true).then_some(ErrorKind::Internal));
            }
        }
    }
}
