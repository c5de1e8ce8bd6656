//! The elements of a picture.

/// The palette of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#b8a800"];
/// The characters that fit across a picture.
const MAX_CHARS: usize = 84;

/// In hexadecimal, which every renderer knows. Past the palette, hues go round by the golden angle.
pub fn colour(series: usize) -> String {
    let channel = |offset: f64| (110.0 + 85.0 * (series as f64 * 137.5 + offset).to_radians().cos()) as u8;
    let [red, green, blue] = [0.0, 240.0, 120.0].map(channel);
    COLOURS.get(series).map_or_else(|| format!("#{red:02x}{green:02x}{blue:02x}"), |&colour| colour.into())
}

#[derive(Default)]
pub struct Canvas(String);

impl Canvas {
    /// An element without content, from its name and attributes.
    pub fn shape(&mut self, element: String) {
        self.0 += &format!("<{element}/>\n");
    }

    pub fn dot(&mut self, [x, y]: [f64; 2], radius: f64, series: usize) {
        self.shape(format!(r#"circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{}""#, colour(series)));
    }

    /// A bar on a line of text, with a label before it and a note after it.
    pub fn bar(&mut self, [left, y]: [f64; 2], width: f64, series: usize, [label, note]: [&str; 2]) {
        let width = width.max(1.0);
        let (top, fill) = (y - 13.0, colour(series));
        self.text([left - 8.0, y], r#"text-anchor="end""#, label);
        self.shape(format!(r#"rect x="{left}" y="{top}" width="{width:.1}" height="16" fill="{fill}""#));
        self.text([left + width + 8.0, y], "", note);
    }

    /// `text` may be the user's, so it is escaped.
    pub fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        let dots = if text.chars().nth(MAX_CHARS).is_some() { "..." } else { "" };
        let printable = |c: char| if c.is_control() || c > '\u{fffd}' { ' ' } else { c };
        let text: String = text.chars().take(MAX_CHARS).map(printable).collect();
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{text}{dots}</text>\n");
    }

    pub fn into_svg(self, width: f64, height: f64) -> String {
        let size = format!(r#"width="{width}" height="{height}""#);
        let style = r#"xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="13""#;
        format!("<svg {style} {size}>\n<rect {size} fill=\"white\"/>\n{}</svg>\n", self.0)
    }
}
