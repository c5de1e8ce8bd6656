//! Flags, files and the records of a batch.

mod catalogue;
mod family;
pub mod files;
pub mod options;
pub mod records;
mod request;
pub mod text;

pub use catalogue::CatalogueArgs;
pub use family::FamilyArgs;
pub use files::Lines;
pub use options::{EngineArgs, FieldArgs, FieldTexts, LimitArgs, MachineArgs, PolynomialArgs, RingArgs};
pub use records::{Entry, Key, Record};
pub use request::Request;
