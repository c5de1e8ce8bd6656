//! One file for each subcommand.

pub mod analyze;
pub mod batch;
pub mod bench;
pub mod catalogue;
pub mod check;
mod check_batch;
pub mod class;
pub mod classify;
pub mod conjecture;
pub mod construct;
pub mod count;
pub mod describe;
pub mod equivalent;
pub mod identify;
pub mod info;
pub mod inquiry;
pub mod invert;
pub mod merge;
pub mod search;

pub use construct::StreamArgs;
pub use inquiry::Inquiry;
