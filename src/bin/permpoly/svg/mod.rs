//! Plots.

pub mod bars;
mod canvas;
pub mod chart;
pub mod heat;
pub mod plot;
pub mod times;

pub use chart::Chart;
pub use plot::Plot;
