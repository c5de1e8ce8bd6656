//! A table of a box, with a square for each entry that is not 0.

use crate::output::Outcome;
use crate::svg::canvas::{Canvas, colour};

/// The most entries.
const MAX_ENTRIES: usize = 1 << 16;

/// The longer side of the table, and its offsets from the left and the top, in pixels.
const SIDE: f64 = 768.0;
const LEFT: f64 = 70.0;
const TOP: f64 = 90.0;

/// A square of so many pixels has room for its number.
const LABELLED: f64 = 24.0;

/// `axes` name the rows and the columns. The entry at 0, 0 is the same for every box, so it does not set the scale.
pub fn draw(table: &[Vec<i32>], title: &str, axes: [&str; 2]) -> Outcome<String> {
    let (height, width) = (table.len(), table[0].len());
    if height * width > MAX_ENTRIES {
        return Err(format!("a plot has at most {MAX_ENTRIES} entries; name a CSV file instead").into());
    }
    let cell = SIDE / height.max(width).max(16) as f64;
    let most = table.iter().flatten().skip(1).map(|entry| entry.abs()).fold(1, i32::max);
    let mut canvas = Canvas::default();
    canvas.text([LEFT, 24.0], r#"font-weight="bold""#, title);
    let sign =
        if table.iter().flatten().any(|&entry| entry < 0) { ", blue above 0 and orange below" } else { "" };
    canvas.text([LEFT, 44.0], "", &format!("rows: {}; columns: {}", axes[0], axes[1]));
    canvas.text([LEFT, 62.0], "", &format!("darkest at a size of {most}{sign}"));
    let [x, y] = [LEFT, TOP].map(|start| move |place: usize| start + cell * place as f64);
    let middle = r#"text-anchor="middle""#;
    for (a, row) in table.iter().enumerate() {
        for (b, &entry) in row.iter().enumerate().filter(|(_, entry)| **entry != 0) {
            let opacity = 0.8 * (f64::from(entry.abs()) / f64::from(most)).min(1.0);
            let (left, top, fill) = (x(b), y(a), colour(usize::from(entry < 0)));
            canvas.shape(format!(
                r#"rect x="{left}" y="{top}" width="{cell}" height="{cell}" fill="{fill}" opacity="{opacity:.2}""#
            ));
            if cell >= LABELLED {
                canvas.text([left + cell / 2.0, top + cell / 2.0 + 5.0], middle, &entry.to_string());
            }
        }
    }
    let step = height.max(width).div_ceil(16);
    (0..width)
        .step_by(step)
        .for_each(|b| canvas.text([x(b) + cell / 2.0, TOP - 6.0], middle, &b.to_string()));
    let end = r#"text-anchor="end""#;
    (0..height)
        .step_by(step)
        .for_each(|a| canvas.text([LEFT - 6.0, y(a) + cell / 2.0 + 5.0], end, &a.to_string()));
    Ok(canvas.into_svg(LEFT + SIDE + 20.0, y(height) + 20.0))
}
