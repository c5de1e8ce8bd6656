//! The times of a benchmark as bars, in SVG.

use crate::svg::canvas::Canvas;

/// In pixels.
const WIDTH: f64 = 820.0;
const LEFT: f64 = 190.0;
const FULL_BAR: f64 = 380.0;
const ROW: f64 = 22.0;

/// In nanoseconds.
pub struct Bar {
    pub label: String,
    pub each: f64,
    pub latency: Option<f64>,
}

/// Each panel has a title, and a scale of its own.
pub fn draw(cpu: &str, panels: &[(String, Vec<Bar>)]) -> String {
    let mut canvas = Canvas::default();
    let mut y = ROW + 6.0;
    canvas.text([20.0, y], "", &format!("Nanoseconds for each point or element, on {cpu}"));
    for (series, (title, bars)) in panels.iter().filter(|(_, bars)| !bars.is_empty()).enumerate() {
        y += 2.0 * ROW;
        canvas.text([20.0, y], r#"font-weight="bold""#, title);
        let longest = bars.iter().map(|bar| bar.each).fold(0.0, f64::max);
        for Bar { label, each, latency } in bars {
            y += ROW;
            let latency = latency.map(|time| format!(" (latency {time:.1})")).unwrap_or_default();
            canvas.bar([LEFT, y], FULL_BAR * each / longest, series, [label, &format!("{each:.2}{latency}")]);
        }
    }
    canvas.into_svg(WIDTH, y + ROW)
}
