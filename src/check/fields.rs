//! The one cache: recent fields, by their names, with their tables.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::algebra::Field;
use crate::error::{ErrorKind, Result};
use crate::notation::{FieldSize, FieldSpec};
use crate::scan::Tables;

/// Fields that are kept, and how many of the latest keep their tables too.
const KEPT_FIELDS: usize = 256;
const KEPT_TABLES: usize = 16;

struct Kept {
    name: Option<(FieldSpec, FieldSize)>,
    /// A name that fails is remembered too, since that can take as long to find out.
    field: Result<Field>,
    tables: Option<Arc<Tables>>,
}

/// The latest first.
#[derive(Default)]
pub struct Fields(Mutex<Vec<Kept>>);

/// Moves the first entry that passes `test` to the front, and gives it.
fn recall(kept: &mut [Kept], test: impl Fn(&Kept) -> bool) -> Option<&mut Kept> {
    let place = kept.iter().position(test)?;
    kept[..=place].rotate_right(1);
    Some(&mut kept[0])
}

fn remember(kept: &mut Vec<Kept>, entry: Kept) {
    kept.truncate(KEPT_FIELDS - 1);
    kept.insert(0, entry);
}

impl Fields {
    fn lock(&self) -> MutexGuard<'_, Vec<Kept>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn named(&self, spec: &FieldSpec, size: FieldSize) -> Result<Field> {
        let has_name =
            |entry: &Kept| entry.name.as_ref().is_some_and(|name| name.1 == size && name.0 == *spec);
        if let Some(entry) = recall(&mut self.lock(), has_name) {
            return entry.field.clone();
        }
        // Other threads go on while the field is built.
        let field = spec.build(&size);
        if field.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfMemory) {
            return field;
        }
        let name = Some((spec.clone(), size));
        remember(&mut self.lock(), Kept { name, field: field.clone(), tables: None });
        field
    }

    /// Equal fields share their tables, however they were named.
    pub fn tables(&self, field: &Field) -> Arc<Tables> {
        let mut kept = self.lock();
        let is_field = |entry: &Kept| entry.field.as_ref() == Ok(field);
        let entry = recall(&mut kept, |entry| entry.tables.is_some() && is_field(entry));
        if let Some(tables) = entry.and_then(|entry| entry.tables.clone()) {
            return tables;
        }
        for entry in kept.iter_mut().filter(|entry| entry.tables.is_some()).skip(KEPT_TABLES - 1) {
            entry.tables = None;
        }
        if recall(&mut kept, is_field).is_none() {
            remember(&mut kept, Kept { name: None, field: Ok(field.clone()), tables: None });
        }
        kept[0].tables.insert(Arc::default()).clone()
    }
}
