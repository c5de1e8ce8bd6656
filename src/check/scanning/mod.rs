//! What the routes that visit points share.

mod scan_plan;
pub mod visit;

pub use scan_plan::ScanPlan;
