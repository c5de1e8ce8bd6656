//! Scatter plots as SVG.

use std::fmt::{self, Write};
use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};

use crate::output::{Outcome, console};

/// The most points that are drawn.
pub const MAX_POINTS: usize = 200_000;

/// The plotted square, and its offsets from the left and the top, in pixels.
const SIDE: f64 = 560.0;
const LEFT: f64 = 90.0;
const TOP: f64 = 100.0;

/// The palette of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#b8a800"];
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

/// The characters that fit across the plot.
const MAX_CHARS: usize = 84;

pub fn escape(text: &str) -> String {
    let dots = if text.chars().nth(MAX_CHARS).is_some() { "..." } else { "" };
    let shown = text.chars().take(MAX_CHARS).map(|c| if c.is_control() || c > '\u{fffd}' { ' ' } else { c });
    shown.collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;") + dots
}

/// In hexadecimal, which every renderer knows. Past the palette, hues go round by the golden angle.
pub fn colour(series: usize) -> String {
    let channel = |offset: f64| (110.0 + 85.0 * (series as f64 * 137.5 + offset).to_radians().cos()) as u8;
    let [red, green, blue] = [0.0, 240.0, 120.0].map(channel);
    COLOURS
        .get(series)
        .map_or_else(|| format!("#{red:02x}{green:02x}{blue:02x}"), |colour| colour.to_string())
}

/// The ends of an axis, and a round step between its ticks.
fn scale(values: impl Iterator<Item = f64> + Clone) -> (f64, f64, f64) {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.reduce(f64::max).unwrap_or(1.0);
    let margin = ((high - low) * 0.03).max(0.5).max(high.abs() * 1e-9);
    let rough = ((high - low) / 8.0).max(1.0);
    let unit = 10f64.powf(rough.log10().floor());
    (
        low - margin,
        high + margin,
        [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= rough).unwrap_or(10.0) * unit,
    )
}

/// Fails now, rather than after long work, if the file cannot be written.
pub fn claim(path: &Path) -> Outcome<()> {
    let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    if let Some(format) = extension.filter(|extension| OTHER_FORMATS.contains(&extension.as_str())) {
        return Err(format!(
            "--plot writes SVG, not {format}; name the file {}",
            path.with_extension("svg").display()
        )
        .into());
    }
    OpenOptions::new()
        .append(true)
        .create(true)
        .open(path)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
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
        let mut svg = String::new();
        self.draw(&mut svg, &points[..points.len().min(MAX_POINTS)])?;
        write(&self.path, &svg)
    }

    fn draw(&self, svg: &mut String, points: &[Dot]) -> fmt::Result {
        let right = LEFT + SIDE;
        let bottom = TOP + SIDE;
        let width = right + 170.0;
        let height = bottom + 60.0;
        let scales = [0, 1].map(|axis| scale(points.iter().map(|(place, _)| place[axis])));
        let pixel = |axis: usize, value: f64| {
            let share = (value - scales[axis].0) / (scales[axis].1 - scales[axis].0);
            if axis == 0 { LEFT + SIDE * share } else { bottom - SIDE * share }
        };
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">"#
        )?;
        writeln!(svg, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for (line, title) in self.titles.iter().enumerate() {
            let size = if line == 0 { 15 } else { 13 };
            writeln!(
                svg,
                r#"<text x="{LEFT}" y="{}" font-size="{size}">{}</text>"#,
                26 + 20 * line,
                escape(title)
            )?;
        }
        for (axis, (low, high, step)) in scales.into_iter().enumerate() {
            for tick in
                (0..12).map(|i| ((low / step).ceil() + f64::from(i)) * step).filter(|tick| *tick <= high)
            {
                let at = pixel(axis, tick);
                let label = if tick.abs() < 1e7 { format!("{}", tick + 0.0) } else { format!("{tick:.2e}") };
                let (line, x, y, anchor) = match axis {
                    0 => (format!("M{at:.1} {TOP}v{SIDE}"), at, bottom + 18.0, "middle"),
                    _ => (format!("M{LEFT} {at:.1}h{SIDE}"), LEFT - 8.0, at + 4.0, "end"),
                };
                writeln!(
                    svg,
                    r##"<path d="{line}" stroke="#e4e4e4"/><text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{label}</text>"##
                )?;
            }
        }
        writeln!(
            svg,
            r##"<rect x="{LEFT}" y="{TOP}" width="{SIDE}" height="{SIDE}" fill="none" stroke="#666"/>"##
        )?;
        let [across, up] = [0, 1].map(|axis| escape(&self.axes[axis]));
        writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="middle">{across}</text>"#,
            LEFT + SIDE / 2.0,
            bottom + 44.0
        )?;
        writeln!(
            svg,
            r#"<text transform="translate(20 {}) rotate(-90)" text-anchor="middle">{up}</text>"#,
            TOP + SIDE / 2.0
        )?;
        let radius = (60.0 / (points.len() as f64).sqrt()).clamp(1.0, 4.5);
        for ([x, y], series) in points {
            writeln!(
                svg,
                r#"<circle cx="{:.1}" cy="{:.1}" r="{radius:.1}" fill="{}"/>"#,
                pixel(0, *x),
                pixel(1, *y),
                colour(*series)
            )?;
        }
        for (series, name) in self.legend.iter().take(MAX_LEGEND).enumerate() {
            let x = right + 20.0;
            let y = TOP + 12.0 + 22.0 * series as f64;
            writeln!(
                svg,
                r#"<circle cx="{x}" cy="{y}" r="5" fill="{}"/><text x="{}" y="{}">{}</text>"#,
                colour(series),
                x + 12.0,
                y + 4.0,
                escape(name)
            )?;
        }
        if let Some(more) = self.legend.len().checked_sub(MAX_LEGEND).filter(|&more| more > 0) {
            let y = TOP + 16.0 + 22.0 * MAX_LEGEND as f64;
            writeln!(svg, r#"<text x="{}" y="{y}">and {more} more</text>"#, right + 32.0)?;
        }
        writeln!(svg, "</svg>")
    }
}
