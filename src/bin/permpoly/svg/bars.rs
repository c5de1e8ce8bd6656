//! The fibres and the cycles of a map as bars, in SVG.

use std::collections::BTreeMap;

use permpoly::{BigUint, Description};

use crate::svg::canvas::Canvas;

/// The most bars in a panel. The rest are gathered in one more.
const MAX_BARS: usize = 32;

/// In pixels.
const WIDTH: f64 = 820.0;
const LEFT: f64 = 190.0;
const FULL_BAR: f64 = 400.0;
const ROW: f64 = 22.0;

/// The digits of a number that is written in full.
const MAX_DIGITS: usize = 12;

struct Bar {
    label: String,
    count: BigUint,
    elements: BigUint,
}

struct Panel {
    title: &'static str,
    noun: &'static str,
    bars: Vec<Bar>,
}

fn number(n: &BigUint) -> String {
    let digits = n.to_string();
    if digits.len() <= MAX_DIGITS {
        digits
    } else {
        format!("{}.{}e{}", &digits[..1], &digits[1..4], digits.len() - 1)
    }
}

impl Panel {
    /// The sizes that hold the most elements get bars of their own.
    fn new(
        title: &'static str,
        [measure, noun]: [&'static str; 2],
        histogram: &BTreeMap<BigUint, BigUint>,
    ) -> Self {
        let mut entries: Vec<_> = histogram.iter().collect();
        entries.sort_by_cached_key(|(size, count)| std::cmp::Reverse(*size * *count));
        let rest = entries.split_off(entries.len().min(MAX_BARS));
        entries.sort();
        let label = |size| format!("{measure} {}", number(size));
        let bar =
            |(size, count)| Bar { label: label(size), count: BigUint::clone(count), elements: size * count };
        let others = (!rest.is_empty()).then(|| Bar {
            label: format!("{} others", rest.len()),
            count: rest.iter().map(|(_, count)| *count).sum(),
            elements: rest.iter().map(|(size, count)| *size * *count).sum(),
        });
        Self { title, noun, bars: entries.into_iter().map(bar).chain(others).collect() }
    }
}

pub fn draw(description: &Description, titles: &[String]) -> String {
    let panels = [
        description.fibres().map(|fibres| Panel::new("Fibres", ["size", "value"], fibres)),
        description.cycles().map(|cycles| Panel::new("Cycles", ["length", "cycle"], cycles)),
    ];
    let order = description.map().field().order();
    let mut canvas = Canvas::default();
    let mut y = 6.0;
    for title in titles.iter().chain(description.reasons()) {
        y += ROW;
        canvas.text([20.0, y], "", title);
    }
    for (series, panel) in panels.iter().enumerate() {
        let Some(panel) = panel else { continue };
        y += 2.0 * ROW;
        let heading = format!("{}: a bar is the share of the field's elements in them", panel.title);
        canvas.text([20.0, y], r#"font-weight="bold""#, &heading);
        for bar in &panel.bars {
            y += ROW;
            let share = f64::from(u32::try_from(&bar.elements * 10_000u32 / order).unwrap_or(0)) / 1e4;
            let plural = if bar.count == 1u32.into() { "" } else { "s" };
            let note = format!("{} {}{plural}, {:.1}%", number(&bar.count), panel.noun, 100.0 * share);
            canvas.bar([LEFT, y], FULL_BAR * share, series, [&bar.label, &note]);
        }
    }
    canvas.into_svg(WIDTH, y + ROW)
}
