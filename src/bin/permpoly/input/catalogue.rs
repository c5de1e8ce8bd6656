//! The flag that adds a user's entries to the catalogue.

use std::path::PathBuf;

use permpoly::Catalogue;

use super::text;
use crate::output::{Outcome, console};

#[derive(clap::Args)]
pub struct CatalogueArgs {
    /// Add the entries of this file to the catalogue
    #[arg(long = "catalogue", value_name = "PATH")]
    pub files: Vec<PathBuf>,
}

impl CatalogueArgs {
    pub fn read(&self) -> Outcome<Catalogue> {
        self.files.iter().try_fold(Catalogue::standard(), |catalogue, path| {
            let name = console::tame(&path.display().to_string());
            catalogue.with(&text::read(path, None)?).map_err(|error| format!("{name}: {error}").into())
        })
    }
}
