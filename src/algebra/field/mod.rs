//! Fields of any size, and their representations.

mod binary;
mod carryless;
pub mod conway;
pub mod cyclic;
mod finite_field;
mod kronecker;
pub mod logs;
pub mod modulus;
mod odd;
pub mod ring;
mod screen;
mod tower;
pub mod words;

pub use binary::BinaryRing;
pub use carryless::Carryless;
pub use finite_field::{Element, Field, MAX_FIELD_BITS};
pub use kronecker::Packed;
pub use logs::{Divisor, Logs};
pub use odd::{Big, OddRing, Small};
pub use ring::{DigitWords, Limbs, Pairs, Residue, Ring, power};
pub use screen::Screen;
pub use tower::{Step, Tower};
pub use words::WordRing;
