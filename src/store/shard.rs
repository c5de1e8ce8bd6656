//! Shards: the split of a job, and the sealed line of JSON that each part leaves for `merge`.

use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::digest::digest;
use crate::error::{Result, Setting};

const VERSION: u32 = 1;

/// The most shards of one job.
pub const MAX_SHARDS: u64 = 1 << 20;

/// Part `index` of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub index: u64,
    pub count: u64,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn validate(self) -> Result<Self> {
        let Self { index, count } = self;
        if index >= count || count > MAX_SHARDS {
            return Err(invalid!(
                "there is no shard {index}/{count}: K counts from 0 and is below N, and N is at most {MAX_SHARDS}"
            ));
        }
        Ok(self)
    }

    /// This part of 0..`total`.
    pub fn of(self, total: u64) -> Range<u64> {
        let bound = |index: u64| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        bound(self.index)..bound(self.index + 1)
    }

    pub fn of_range(self, range: Range<u64>) -> Range<u64> {
        let part = self.of(range.end - range.start);
        range.start + part.start..range.start + part.end
    }
}

/// The keys are sorted first, since a tool that passes JSON on may reorder them.
fn checksum_of(mut line: Value) -> String {
    line.sort_all_objects();
    digest(&[&line.to_string()])
}

/// The `shard` key of a sealed line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Seal<R> {
    version: u32,
    job: String,
    index: u64,
    count: u64,
    /// What the part found; `None` if it did not finish.
    pub result: Option<R>,
}

impl<R: Serialize> Seal<R> {
    pub fn new(job: String, part: Part, result: Option<R>) -> Self {
        Self { version: VERSION, job, index: part.index, count: part.count, result }
    }

    /// The object `line`, with this seal and a checksum of both.
    pub fn close(&self, line: impl Serialize) -> Value {
        let mut line = serde_json::json!(line);
        line["shard"] = serde_json::json!(self);
        line["checksum"] = checksum_of(line.clone()).into();
        line
    }
}

/// A sealed line that has been read back.
pub struct Shard<R, L> {
    /// For messages.
    pub name: String,
    pub seal: Seal<R>,
    pub line: L,
}

impl<R: DeserializeOwned, L: DeserializeOwned> Shard<R, L> {
    /// `kind` says what the line should be from, such as `a check`.
    pub fn open(name: &str, text: &str, kind: &str) -> Result<Self> {
        let refusal = |why: &str| invalid!("{why}").about(name);
        let damaged = || refusal("it is damaged or cut short");
        let foreign = |_| refusal(&format!("it is not from {kind}"));
        let mut line: Value = serde_json::from_str(text).map_err(|_| damaged())?;
        let Some(checksum) = line.as_object_mut().and_then(|keys| keys.shift_remove("checksum")) else {
            let flag = Setting::Shard;
            return Err(refusal(&format!("it does not end with the last line of a run with {flag}")));
        };
        ensure!(checksum == checksum_of(line.clone()), damaged());
        ensure!(line["shard"]["version"] == VERSION, refusal("it has a newer format"));
        let seal = Seal::deserialize(&line["shard"]).map_err(foreign)?;
        Part { index: seal.index, count: seal.count }.validate().map_err(|error| error.about(name))?;
        Ok(Self { name: name.to_string(), seal, line: L::deserialize(&line).map_err(foreign)? })
    }
}

/// Sorts shards, and makes sure that they are all the parts of one job, once each.
pub fn complete<T, R, L>(items: &mut [T], shard_of: impl Fn(&T) -> &Shard<R, L>) -> Result<()> {
    items.sort_by_key(|item| shard_of(item).seal.index);
    let shards: Vec<&Shard<R, L>> = items.iter().map(shard_of).collect();
    let first = *shards.first().ok_or_else(|| invalid!("there are no shards"))?;
    let count = first.seal.count;
    for (i, Shard { name, seal, .. }) in shards.iter().enumerate() {
        let complaint = match shards[..i].last() {
            _ if seal.job != first.seal.job || seal.count != count => {
                format!("is from another job or seed than {}", first.name)
            }
            Some(before) if before.seal.index == seal.index => {
                format!("repeats shard {}, as in {}", seal.index, before.name)
            }
            _ if seal.result.is_none() => "did not finish; run that shard again".into(),
            _ => continue,
        };
        return Err(invalid!("{name} {complaint}"));
    }
    let is_missing = |&index: &u64| shards.get(index as usize).is_none_or(|shard| shard.seal.index != index);
    if let Some(index) = (0..count).find(is_missing) {
        let missing = count - shards.len() as u64;
        return Err(invalid!("shard {index}/{count} is missing ({missing} missing in all)"));
    }
    Ok(())
}
