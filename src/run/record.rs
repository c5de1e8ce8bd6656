//! Shards: the split of a job, and the sealed line of JSON that each part leaves for `merge`.

use std::fmt::Write;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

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
            return Err(Error::invalid(format!(
                "there is no shard {index}/{count}: K counts from 0 and is below N, and N is at most {MAX_SHARDS}"
            )));
        }
        Ok(self)
    }

    /// This part of 0..`total`.
    pub fn of(self, total: u64) -> Range<u64> {
        let bound = |index: u64| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        bound(self.index)..bound(self.index + 1)
    }
}

/// A name for a job, from everything that determines its result.
pub fn digest(parts: &[&str]) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..16].iter().fold(String::new(), |mut text, byte| {
        write!(text, "{byte:02x}").expect("writing to a string");
        text
    })
}

/// The keys are sorted first, since a tool that passes JSON on may reorder them.
fn checksum_of(mut line: Value) -> String {
    line.sort_all_objects();
    digest(&[&line.to_string()])
}

/// The `shard` key of a sealed line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    version: u32,
    pub job: String,
    pub index: u64,
    pub count: u64,
    /// What the part found; `null` if it did not finish.
    pub result: Value,
}

impl Record {
    pub fn new(job: String, part: Part, result: Value) -> Self {
        Self { version: VERSION, job, index: part.index, count: part.count, result }
    }

    /// The text of the object `line`, with this record and a checksum of both.
    pub fn seal(&self, mut line: Value) -> String {
        line["shard"] = serde_json::json!(self);
        line["checksum"] = checksum_of(line.clone()).into();
        line.to_string()
    }

    /// The record of a sealed line, and the whole line.
    pub fn open(text: &str) -> Result<(Self, Value)> {
        let damaged = || Error::invalid("it is damaged or cut short");
        let mut line: Value = serde_json::from_str(text).map_err(|_| damaged())?;
        let checksum = line.as_object_mut().and_then(|keys| keys.shift_remove("checksum"));
        let checksum = checksum
            .ok_or_else(|| Error::invalid("it does not end with the last line of a run with --shard"))?;
        if checksum != checksum_of(line.clone()) {
            return Err(damaged());
        }
        if line["shard"]["version"] != VERSION {
            return Err(Error::invalid("it has a newer format"));
        }
        let record: Self = serde_json::from_value(line["shard"].clone()).map_err(|_| damaged())?;
        Part { index: record.index, count: record.count }.validate()?;
        Ok((record, line))
    }
}

/// Sorts named shards, and makes sure that they are all the parts of one job, once each.
pub fn complete<T>(shards: &mut [(String, Record, T)]) -> Result<()> {
    shards.sort_by_key(|shard| shard.1.index);
    let (first_name, first, _) = shards.first().ok_or_else(|| Error::invalid("there are no shards"))?;
    for (i, (name, record, _)) in shards.iter().enumerate() {
        let complaint = match i.checked_sub(1).map(|before| &shards[before]) {
            _ if (&record.job, record.count) != (&first.job, first.count) => {
                format!("is from another job or seed than {first_name}")
            }
            Some((other, before, _)) if before.index == record.index => {
                format!("repeats shard {}, as in {other}", record.index)
            }
            _ if record.result.is_null() => "did not finish; run that shard again".into(),
            _ => continue,
        };
        return Err(Error::invalid(format!("{name} {complaint}")));
    }
    match (0..first.count)
        .find(|&index| shards.get(index as usize).is_none_or(|shard| shard.1.index != index))
    {
        Some(index) => Err(Error::invalid(format!(
            "shard {index}/{} is missing ({} missing in all)",
            first.count,
            first.count - shards.len() as u64
        ))),
        None => Ok(()),
    }
}
