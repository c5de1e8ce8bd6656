//! Checkpoint files: a line that names the format, a line of JSON, a payload, and a CRC-32 of all that.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Lock, lock};
use crate::error::{Error, Result};

const MAGIC: &str = "permpoly checkpoint ";
const VERSION: &str = "1";
const MAX_HEADER_BYTES: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
struct Header<S> {
    job: String,
    payload_bytes: u64,
    state: S,
}

/// The checkpoint of one job.
pub struct Checkpoint {
    path: PathBuf,
    job: String,
    interval: Duration,
    saved: Instant,
    /// Held from the first load on.
    lock: OnceLock<Option<Lock>>,
}

/// The rest of a checkpoint whose checksum has been verified.
pub struct Payload {
    path: PathBuf,
    reader: BufReader<File>,
    pub len: u64,
}

impl Payload {
    /// Fills `buffer`, which has the payload's length.
    pub fn read(mut self, buffer: &mut [u8]) -> Result<()> {
        ensure!(buffer.len() as u64 == self.len, refusal(&self.path, "is damaged"));
        self.reader
            .read_exact(buffer)
            .map_err(|error| Error::io(format_args!("read {}", self.path.display()), &error))
    }
}

fn refusal(path: &Path, why: &str) -> Error {
    let path = path.display();
    invalid!("the checkpoint {path} {why}; it was left untouched, so move it away or name another")
}

impl Checkpoint {
    pub fn new(path: &Path, job: String, interval: Duration) -> Self {
        Self { path: lock::resolved(path), job, interval, saved: Instant::now(), lock: OnceLock::new() }
    }

    pub fn is_due(&self) -> bool {
        self.saved.elapsed() >= self.interval
    }

    pub fn restart_interval(&mut self) {
        self.saved = Instant::now();
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Another file of this job, whose name ends with `suffix`.
    pub fn beside(&self, suffix: &str) -> Self {
        Self::new(&lock::with_suffix(&self.path, suffix), self.job.clone(), self.interval)
    }

    /// Removes the file, if it is this job's.
    pub fn discard(&self) {
        if self.is_stored() {
            fs::remove_file(&self.path).ok();
        }
    }

    /// The error for a file that cannot be used, for a reason such as `is damaged`.
    pub fn refusal(&self, why: &str) -> Error {
        refusal(&self.path, why)
    }

    /// The error for a state that cannot be this job's.
    pub fn damaged(&self) -> Error {
        self.refusal("is damaged")
    }

    /// Whether there is a file, and its header names this job. It may still be damaged.
    pub fn is_stored(&self) -> bool {
        stored_job(&self.path).is_some_and(|job| job == self.job)
    }

    /// The stored state, or `None` if there is no file yet.
    pub fn load<S: DeserializeOwned>(&self) -> Result<Option<(S, Payload)>> {
        if self.lock.get().is_none() {
            let advice = "wait for that, or name another";
            let taken =
                |_| invalid!("the checkpoint {} is in use by another run; {advice}", self.path.display());
            self.lock.set(Lock::claim(&self.path).map_err(taken)?).ok();
        }
        let failed =
            |error: io::Error| Error::io(format_args!("read the checkpoint {}", self.path.display()), &error);
        match fs::metadata(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Ok(metadata) if !metadata.is_file() => return Err(refusal(&self.path, "is not a regular file")),
            other => other.map_err(failed)?,
        };
        let mut reader = BufReader::new(File::open(&self.path).map_err(failed)?);
        let mut line = || {
            let mut line = Vec::new();
            reader.by_ref().take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).map(|_| line).map_err(failed)
        };
        let first = line()?;
        let second = line()?;
        match first.strip_prefix(MAGIC.as_bytes()).map(<[u8]>::trim_ascii) {
            None => return Err(refusal(&self.path, "is not one of permpoly's")),
            Some(version) if version != VERSION.as_bytes() => {
                return Err(refusal(&self.path, "has a newer format, or is damaged"));
            }
            _ if !checksum_holds(&self.path).map_err(failed)? => return Err(self.damaged()),
            _ => {}
        }
        let header: Header<serde_json::Value> =
            serde_json::from_slice(&second).map_err(|_| self.damaged())?;
        ensure!(header.job == self.job, refusal(&self.path, "belongs to another job, method, shard or seed"));
        ensure!(header.payload_bytes <= reader.get_ref().metadata().map_err(failed)?.len(), self.damaged());
        let state = serde_json::from_value(header.state).map_err(|_| self.damaged())?;
        Ok(Some((state, Payload { path: self.path.clone(), reader, len: header.payload_bytes })))
    }

    /// Replaces the file atomically. On any failure the last checkpoint stays.
    pub fn save<S: Serialize>(&mut self, state: &S, payload: &[u8]) -> Result<()> {
        let draft = lock::with_suffix(&self.path, ".permpoly-draft");
        let header = Header { job: self.job.clone(), payload_bytes: payload.len() as u64, state };
        let write = || {
            let head = format!("{MAGIC}{VERSION}\n{}\n", serde_json::to_string(&header)?);
            let mut file = File::create(&draft)?;
            let mut checksum = crc32fast::Hasher::new();
            for part in [head.as_bytes(), payload] {
                checksum.update(part);
                file.write_all(part)?;
            }
            file.write_all(&checksum.finalize().to_le_bytes())?;
            sync(&file)?;
            fs::rename(&draft, &self.path)?;
            // This makes the rename outlast a power cut, where a directory can be opened.
            File::open(self.path.with_file_name(".")).map_or(Ok(()), |directory| sync(&directory))
        };
        write().map_err(|error| {
            fs::remove_file(&draft).ok();
            let path = self.path.display();
            Error::io(format_args!("write the checkpoint {path} (any earlier one is intact)"), &error)
        })?;
        self.restart_interval();
        Ok(())
    }
}

/// Waits for the disk, where the file system can.
fn sync(file: &File) -> io::Result<()> {
    /// ENOTTY and ENOTSUP, with which network shares on macOS refuse `F_FULLFSYNC`.
    const REFUSALS: &[i32] = if cfg!(target_vendor = "apple") { &[25, 45] } else { &[] };
    file.sync_all().or_else(|error| {
        let is_unsupported = matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
            || error.raw_os_error().is_some_and(|code| REFUSALS.contains(&code));
        if is_unsupported { Ok(()) } else { Err(error) }
    })
}

/// The job that the header of a file names.
pub fn stored_job(path: &Path) -> Option<String> {
    let file = File::open(Some(path).filter(|path| path.is_file())?).ok()?;
    let line = BufReader::new(file.take(MAX_HEADER_BYTES)).lines().nth(1)?.ok()?;
    Some(serde_json::from_str::<Header<serde::de::IgnoredAny>>(&line).ok()?.job)
}

fn checksum_holds(path: &Path) -> io::Result<bool> {
    /// The CRC-32 of any data followed by its own CRC-32.
    const RESIDUE: u32 = 0x2144_df1c;
    let mut file = File::open(path)?;
    let mut checksum = crc32fast::Hasher::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(checksum.finalize() == RESIDUE),
            len => checksum.update(&buffer[..len]),
        }
    }
}
