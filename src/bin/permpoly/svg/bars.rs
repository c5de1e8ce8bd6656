//! The fibres and the cycles of a map as bars, in SVG.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use permpoly::{BigUint, Description};

use super::plot::{colour, escape};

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
        let bar = |(size, count): (&BigUint, &BigUint)| Bar {
            label: format!("{measure} {}", number(size)),
            count: count.clone(),
            elements: size * count,
        };
        let others = (!rest.is_empty()).then(|| Bar {
            label: format!("{} others", rest.len()),
            count: rest.iter().map(|(_, count)| *count).sum(),
            elements: rest.iter().map(|(size, count)| *size * *count).sum(),
        });
        Self { title, noun, bars: entries.into_iter().map(bar).chain(others).collect() }
    }
}

pub fn draw(description: &Description, titles: &[String]) -> Result<String, fmt::Error> {
    let panels = [
        description.fibres().map(|fibres| Panel::new("Fibres", ["size", "value"], fibres)),
        description.cycles().map(|cycles| Panel::new("Cycles", ["length", "cycle"], cycles)),
    ];
    let order = description.map().field().order();
    let mut body = String::new();
    let mut y = 6.0;
    for title in titles.iter().chain(description.reasons()) {
        y += ROW;
        writeln!(body, r#"<text x="20" y="{y}">{}</text>"#, escape(title))?;
    }
    for (series, panel) in
        panels.iter().enumerate().filter_map(|(series, panel)| Some((series, panel.as_ref()?)))
    {
        y += 2.0 * ROW;
        let heading = format!("{}: a bar is the share of the field's elements in them", panel.title);
        writeln!(body, r#"<text x="20" y="{y}" font-weight="bold">{heading}</text>"#)?;
        for bar in &panel.bars {
            y += ROW;
            let share = f64::from(u32::try_from(&bar.elements * 10_000u32 / order).unwrap_or(0)) / 1e4;
            let width = (FULL_BAR * share).max(1.0);
            let plural = if bar.count == 1u32.into() { "" } else { "s" };
            let note = format!("{} {}{plural}, {:.1}%", number(&bar.count), panel.noun, 100.0 * share);
            writeln!(body, r#"<text x="{}" y="{y}" text-anchor="end">{}</text>"#, LEFT - 8.0, bar.label)?;
            writeln!(
                body,
                r#"<rect x="{LEFT}" y="{}" width="{width:.1}" height="16" fill="{}"/>"#,
                y - 13.0,
                colour(series)
            )?;
            writeln!(body, r#"<text x="{:.1}" y="{y}">{note}</text>"#, LEFT + width + 8.0)?;
        }
    }
    let height = y + ROW;
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="13">"#
    )?;
    writeln!(svg, r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#)?;
    Ok(svg + &body + "</svg>\n")
}
