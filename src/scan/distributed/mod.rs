//! A scan that several processes share.

pub mod exchange;
mod processes;

pub use exchange::KeyExchange;
pub use processes::{Alone, Processes};
