//! The part of a property that is left once f permutes.

use std::time::Instant;

use super::involution::Involution;
use super::job;
use super::options::Options;
use super::property::Property;
use super::route::Work;
use super::verdict::{Conclusion, Further, Verdict};
use super::witness::Witness;
use crate::error::Result;
use crate::map::Map;
use crate::run::monitor::Halt;
use crate::scan::tables::Tables;
use crate::scan::team::Team;
use crate::store::lock::with_suffix;

/// Ends the name of the second scan's checkpoint.
const CHECKPOINT_SUFFIX: &str = ".second";

/// Decides `options.property`. Both parts share one clock.
pub fn run<F>(map: Map, options: &Options, tables: &Tables, team: &dyn Team) -> Result<Verdict<F>> {
    let started = Instant::now();
    let mut options = Options { started: options.started.or(Some(started)), ..options.clone() };
    let verdict: Verdict<F> = job::run(map, &options, tables, team)?;
    if verdict.is_permutation() != Some(true) {
        return Ok(verdict.with_property(options.property, None, started.elapsed()));
    }
    if let Some((path, _)) = &mut options.checkpoint {
        *path = with_suffix(path, CHECKPOINT_SUFFIX);
    }
    let further = match options.property.companion(verdict.map())? {
        Some(companion) => job::run::<Map>(companion, &options, tables, team)?.into_further(),
        None => involution(verdict.map(), &options, tables)?,
    };
    Ok(verdict.with_property(options.property, Some(further), started.elapsed()))
}

/// For a map that is known to permute.
pub fn involution_alone(map: &Map, options: &Options, tables: &Tables) -> Result<Verdict<Map>> {
    let started = Instant::now();
    let further = involution(map, options, tables)?;
    let known = Verdict::new(map.clone(), Conclusion::Yes(Vec::new()), Work::NONE, started.elapsed(), None);
    Ok(known.with_property(Property::Involution, Some(further), started.elapsed()))
}

fn involution(map: &Map, options: &Options, tables: &Tables) -> Result<Further> {
    let monitor = options.monitor();
    let (conclusion, work) =
        match monitor.watch(|| Involution { map, options, tables, monitor: &monitor }.decide()) {
            Ok((None, work)) => (Conclusion::Yes(Vec::new()), work),
            Ok((Some(x), work)) => (Conclusion::No(Some(Witness::verify_stray(map, x)?)), work),
            Err(Halt::Undecided(reason)) => (Conclusion::Undecided(reason), Work::NONE),
            Err(Halt::Failed(error)) => return Err(error),
        };
    Ok(Further { companion: None, conclusion, work })
}
