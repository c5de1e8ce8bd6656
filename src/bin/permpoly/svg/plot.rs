//! Scatter plots as SVG.

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};

use crate::output::{Outcome, console};
use crate::svg::canvas::Canvas;

/// The most points that are drawn.
pub const MAX_POINTS: usize = 200_000;

/// The plotted square, and its offsets from the left and the top, in pixels.
const SIDE: f64 = 560.0;
const LEFT: f64 = 90.0;
const TOP: f64 = 100.0;

const MAX_LEGEND: usize = 24;

/// A place and the number of its series.
pub type Dot = ([f64; 2], usize);

pub struct Plot {
    path: PathBuf,
    /// The function, and then the field and the verdict.
    pub titles: Vec<String>,
    pub axes: [String; 2],
    legend: Vec<String>,
}

/// Pictures in other formats, which a file of SVG must not pose as.
const OTHER_FORMATS: [&str; 13] =
    ["png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "avif", "pdf", "eps", "ps", "svgz"];

/// The ends of an axis, and a round step between its ticks.
fn scale(values: impl Iterator<Item = f64> + Clone) -> (f64, f64, f64) {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.reduce(f64::max).unwrap_or(1.0);
    let margin = ((high - low) * 0.03).max(0.5).max(high.abs() * 1e-9);
    let rough = ((high - low) / 8.0).max(1.0);
    let unit = 10f64.powf(rough.log10().floor());
    let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= rough).unwrap_or(10.0);
    (low - margin, high + margin, factor * unit)
}

/// Fails now, rather than after long work, if the file cannot be written.
pub fn claim(path: &Path) -> Outcome<()> {
    let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    if let Some(format) = extension.filter(|extension| OTHER_FORMATS.contains(&extension.as_str())) {
        let better = path.with_extension("svg");
        return Err(format!("--plot writes SVG, not {format}; name the file {}", better.display()).into());
    }
    let file = OpenOptions::new().append(true).create(true).open(path);
    file.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    Ok(())
}

pub fn write(path: &Path, svg: &str) -> Outcome<()> {
    Ok(fs::write(path, svg).map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

impl Plot {
    pub fn create(path: &Path, title: &str, axes: [String; 2], legend: Vec<String>) -> Outcome<Self> {
        claim(path)?;
        Ok(Self { path: path.to_path_buf(), titles: vec![title.to_string()], axes, legend })
    }

    pub fn save(&self, points: &[Dot]) -> Outcome<()> {
        if points.len() > MAX_POINTS {
            console::say(format_args!("warning: only the first {MAX_POINTS} points are drawn"));
        }
        write(&self.path, &self.draw(&points[..points.len().min(MAX_POINTS)]))
    }

    fn draw(&self, points: &[Dot]) -> String {
        const CENTRED: &str = r#"text-anchor="middle""#;
        let mut canvas = Canvas::default();
        let right = LEFT + SIDE;
        let bottom = TOP + SIDE;
        let scales = [0, 1].map(|axis| scale(points.iter().map(|(place, _)| place[axis])));
        let pixel = |axis: usize, value: f64| {
            let share = (value - scales[axis].0) / (scales[axis].1 - scales[axis].0);
            if axis == 0 { LEFT + SIDE * share } else { bottom - SIDE * share }
        };
        for (line, title) in self.titles.iter().enumerate() {
            let size = if line == 0 { r#"font-size="15""# } else { "" };
            canvas.text([LEFT, 26.0 + 20.0 * line as f64], size, title);
        }
        for (axis, (low, high, step)) in scales.into_iter().enumerate() {
            let ticks = (0..12).map(|i| ((low / step).ceil() + f64::from(i)) * step);
            for tick in ticks.filter(|tick| *tick <= high) {
                let at = pixel(axis, tick);
                let label = if tick.abs() < 1e7 { format!("{}", tick + 0.0) } else { format!("{tick:.2e}") };
                let (line, place, anchor) = match axis {
                    0 => (format!("M{at:.1} {TOP}v{SIDE}"), [at, bottom + 18.0], CENTRED),
                    _ => (format!("M{LEFT} {at:.1}h{SIDE}"), [LEFT - 8.0, at + 4.0], r#"text-anchor="end""#),
                };
                canvas.shape(format!(r##"path d="{line}" stroke="#e4e4e4""##));
                canvas.text(place, anchor, &label);
            }
        }
        canvas
            .shape(format!(r##"path d="M{LEFT} {TOP}H{right}V{bottom}H{LEFT}z" fill="none" stroke="#666""##));
        canvas.text([LEFT + SIDE / 2.0, bottom + 44.0], CENTRED, &self.axes[0]);
        let upright = format!(r#"transform="rotate(-90)" {CENTRED}"#);
        canvas.text([-TOP - SIDE / 2.0, 20.0], &upright, &self.axes[1]);
        let radius = (60.0 / (points.len() as f64).sqrt()).clamp(1.0, 4.5);
        for &([x, y], series) in points {
            canvas.dot([pixel(0, x), pixel(1, y)], radius, series);
        }
        let row = |series: usize| TOP + 12.0 + 22.0 * series as f64;
        for (series, name) in self.legend.iter().take(MAX_LEGEND).enumerate() {
            canvas.dot([right + 20.0, row(series)], 5.0, series);
            canvas.text([right + 32.0, row(series) + 4.0], "", name);
        }
        if let Some(more @ 1..) = self.legend.len().checked_sub(MAX_LEGEND) {
            canvas.text([right + 32.0, row(MAX_LEGEND) + 4.0], "", &format!("and {more} more"));
        }
        canvas.into_svg(right + 170.0, bottom + 60.0)
    }
}
