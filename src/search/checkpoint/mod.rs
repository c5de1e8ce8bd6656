//! What a search stores.

mod journal;
mod state;

pub use journal::{Entry, Journal, Record};
pub use state::{ClassPass, Progress};
