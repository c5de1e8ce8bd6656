//! Names for jobs. They are stored, so what goes into one never changes.

use sha2::{Digest, Sha256};

/// A name for a job, from everything that determines its result.
pub fn digest(parts: &[&str]) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}
