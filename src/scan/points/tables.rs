//! What scans over one field can share.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use num_traits::ToPrimitive;
use permpoly_kernels::Tower;

use crate::algebra::{Field, Logs};
use crate::error::Result;
use crate::scan::embedding::primitive;
use crate::scan::{Codes, Embedding};

/// Each part is built at most once.
#[derive(Default)]
pub struct Tables {
    checks: AtomicU64,
    logs: OnceLock<Option<Arc<Logs>>>,
    codes: OnceLock<Option<Arc<Codes>>>,
    whole: OnceLock<Option<Arc<Embedding>>>,
    projective: OnceLock<Option<Arc<Embedding>>>,
    tower: OnceLock<Option<(Arc<Embedding>, Arc<Tower>)>>,
}

impl Tables {
    /// Counts a check that could use logarithms, and gives the number before it.
    pub fn count_check(&self) -> u64 {
        self.checks.fetch_add(1, Relaxed)
    }

    pub fn logs(&self, field: &Field) -> Option<&Arc<Logs>> {
        self.logs.get_or_init(|| Logs::new(field).map(Arc::new)).as_ref()
    }

    /// `None` from 2^62 on.
    pub fn codes(&self, field: &Field) -> Option<&Arc<Codes>> {
        let build = || Some(Arc::new(Codes::new(field, self.embedding(field, false).ok()?)));
        self.codes.get_or_init(build).as_ref()
    }

    /// F_{q^2} over a copy of F_q whose logarithms are quick, if it has one.
    pub fn tower(&self, field: &Field) -> Option<(Arc<Embedding>, Arc<Tower>)> {
        let build = || {
            let words = Tower::field(field.characteristic().to_u64()?, field.degree() / 2)?;
            let tower = Tower::new(&words, primitive(&words));
            Some((Embedding::plane(field, words).into(), tower.into()))
        };
        self.tower.get_or_init(build).clone()
    }

    pub fn embedding(&self, field: &Field, projective: bool) -> Result<Arc<Embedding>> {
        let slot = if projective { &self.projective } else { &self.whole };
        let embedding = slot.get_or_init(|| Embedding::new(field, projective).map(Arc::new));
        embedding.clone().ok_or_else(|| internal!("no sparse modulus was found"))
    }
}
