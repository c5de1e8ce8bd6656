//! Plots.

pub mod bars;
pub mod chart;
pub mod plot;

pub use chart::Chart;
pub use plot::Plot;
