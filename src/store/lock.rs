//! Where a checkpoint really lies, and the claim of one run to it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// The file that `path` names, even if that does not exist yet. Replacing it leaves links as they are.
pub fn resolved(path: &Path) -> PathBuf {
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_path_buf()), follow).take(MAX_LINKS).last().unwrap_or_default()
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// A lock on a file beside the checkpoint, which is itself replaced at each save. The system frees it
/// when a process dies.
pub struct Lock {
    path: PathBuf,
    _file: File,
}

/// Another run holds the lock.
pub struct Taken;

impl Lock {
    /// `None` where the file system has no locks, or saving will fail anyway.
    pub fn claim(checkpoint: &Path) -> Result<Option<Self>, Taken> {
        let path = with_suffix(checkpoint, ".permpoly-lock");
        loop {
            // Windows cannot lock a file that is open only for appending.
            let Ok(file) = File::options().create(true).read(true).append(true).open(&path) else {
                return Ok(None);
            };
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Err(Taken),
                Err(TryLockError::Error(_)) => {
                    fs::remove_file(&path).ok();
                    return Ok(None);
                }
                Ok(()) if is_linked(&file) => return Ok(Some(Self { path, _file: file })),
                // Its last holder removed it just now.
                Ok(()) => {}
            }
        }
    }
}

#[cfg(unix)]
fn is_linked(file: &File) -> bool {
    !file.metadata().is_ok_and(|metadata| std::os::unix::fs::MetadataExt::nlink(&metadata) == 0)
}

#[cfg(not(unix))]
fn is_linked(_: &File) -> bool {
    true
}

impl Drop for Lock {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}
