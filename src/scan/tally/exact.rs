//! Visits classes in the exact layer, and so in a field of any size.

use std::collections::HashMap;

use crate::algebra::Residue;
use crate::error::Result;
use crate::run::{limits, memory};
use crate::scan::Induced;
use crate::shape::Collision;

/// The number of points taken, and a collision if there is one. `values` are those at each position.
pub fn scan(
    induced: &Induced,
    values: impl Iterator<Item = Residue>,
    stage: &'static str,
) -> Result<(u64, Option<Collision>)> {
    let count = induced.classes.count();
    let mut seen = HashMap::new();
    for (i, value) in (0..count).zip(values) {
        limits::check()?;
        let name = induced.classes.name(&value);
        if name.is_zero() {
            return Ok((i + 1, Some(induced.root(i))));
        }
        memory::grow(|| seen.try_reserve(1))?;
        if let Some(earlier) = seen.insert(name, i) {
            return Ok((i + 1, Some(induced.collision(earlier, i))));
        }
        if i % 1024 == 1023 {
            limits::progress(stage, i, count)?;
        }
    }
    Ok((count, None))
}

/// The x with f(x) = `image`, for an f that permutes.
pub fn preimage(induced: &Induced, image: &Residue) -> Result<Residue> {
    let target = induced.centred(image);
    let name = induced.classes.name(&target);
    if name.is_zero() {
        return Ok(induced.preimage(None, &target));
    }
    for i in 0..induced.classes.count() {
        limits::check()?;
        if induced.classes.name(&induced.value(i)) == name {
            return Ok(induced.preimage(Some(i), &target));
        }
    }
    Err(internal!("a permutation misses a value"))
}
