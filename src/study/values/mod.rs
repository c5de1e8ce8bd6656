//! The values of a map: on its cosets, on the projective line, or on the whole field.

pub mod codes;
pub mod cosetwise;
mod projective;

pub use codes::Coding;
pub use cosetwise::Cosetwise;
pub use projective::OnLine;
