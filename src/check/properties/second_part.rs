//! The part of a property that is left once f permutes.

use std::time::Instant;

use crate::check::{
    Conclusion, Involution, Options, Proof, Property, SecondPart, Verdict, Witness, Work, job,
};
use crate::error::Result;
use crate::map::Map;
use crate::scan::{Processes, Tables};
use crate::store::lock::with_suffix;

/// Ends the name of the second scan's checkpoint.
const CHECKPOINT_SUFFIX: &str = ".second";

/// Decides `options.property`. Both parts share one clock.
pub fn run<F>(map: Map, options: &Options, tables: &Tables, processes: &dyn Processes) -> Result<Verdict<F>> {
    let started = Instant::now();
    let mut options = Options { limits: options.limits.started(), ..options.clone() };
    let verdict: Verdict<F> = job::run(map, &options, tables, processes)?;
    if verdict.is_permutation() != Some(true) {
        return Ok(verdict.with_property(options.property, None, started.elapsed()));
    }
    if let Some((path, _)) = &mut options.checkpoint {
        *path = with_suffix(path, CHECKPOINT_SUFFIX);
    }
    let second_part = match options.property.companion(verdict.map())? {
        Some(companion) => job::run::<Map>(companion, &options, tables, processes)?.into_second_part(),
        None => involution(verdict.map(), &options, tables)?,
    };
    Ok(verdict.with_property(options.property, Some(second_part), started.elapsed()))
}

/// For a map that is known to permute.
pub fn involution_alone(map: &Map, options: &Options, tables: &Tables) -> Result<Verdict<Map>> {
    let started = Instant::now();
    let second_part = involution(map, options, tables)?;
    let known =
        Verdict::new(map.clone(), Conclusion::Yes(Proof::Plain), Work::default(), started.elapsed(), None);
    Ok(known.with_property(Property::Involution, Some(second_part), started.elapsed()))
}

fn involution(map: &Map, options: &Options, tables: &Tables) -> Result<SecondPart> {
    let decide = || match (Involution { map, options, tables }).decide()? {
        (None, work) => Ok((Conclusion::Yes(Proof::Plain), work)),
        (Some(x), work) => Ok((Conclusion::No(Some(Witness::verify_stray(map, x)?)), work)),
    };
    let (conclusion, work) = match options.limits.enforce(decide) {
        Ok(found) => found,
        Err(error) => (Conclusion::stopped_by(error)?, Work::default()),
    };
    Ok(SecondPart { companion: None, conclusion, work })
}
