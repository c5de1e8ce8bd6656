//! Visits classes in the exact layer, and so in a field of any size.

use std::collections::HashMap;

use super::classes::Induced;
use crate::algebra::Residue;
use crate::error::Error;
use crate::run::monitor::{Halt, Monitor};
use crate::shape::Collision;

/// The number of points taken, and a collision if there is one. `values` are those at each position.
pub fn scan(
    induced: &Induced,
    values: impl Iterator<Item = Residue>,
    stage: &'static str,
    monitor: &Monitor,
) -> Result<(u64, Option<Collision>), Halt> {
    let count = induced.classes.count();
    let mut seen = HashMap::new();
    for (i, value) in (0..count).zip(values) {
        monitor.poll()?;
        let name = induced.classes.name(&value);
        if name.is_zero() {
            return Ok((i + 1, Some(induced.root(i))));
        }
        seen.try_reserve(1).map_err(|_| Error::out_of_memory("the table of values"))?;
        if let Some(earlier) = seen.insert(name, i) {
            return Ok((i + 1, Some(induced.collision(earlier, i))));
        }
        if i % 1024 == 1023 {
            monitor.progress(stage, i, count);
        }
    }
    Ok((count, None))
}

/// The x with f(x) = `image`, for an f that permutes.
pub fn preimage(induced: &Induced, image: &Residue, monitor: &Monitor) -> Result<Residue, Halt> {
    let target = induced.centred(image);
    let name = induced.classes.name(&target);
    if name.is_zero() {
        return Ok(induced.preimage(None, &target));
    }
    for i in 0..induced.classes.count() {
        monitor.poll()?;
        if induced.classes.name(&induced.value(i)) == name {
            return Ok(induced.preimage(Some(i), &target));
        }
    }
    Err(Error::internal("a permutation misses a value").into())
}
