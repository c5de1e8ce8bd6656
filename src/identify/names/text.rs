//! A name in JSON and in words.

use serde_json::{Value, json};

use super::{Kind, Name, OTHER};
use crate::algebra::Fraction;
use crate::curve::summary::{degree_json, line_json, named_json};

fn joined<const N: usize>(objects: [Value; N]) -> Value {
    objects.iter().filter_map(Value::as_object).flat_map(Clone::clone).collect()
}

impl Kind {
    fn json(&self) -> Value {
        let head = json!({ "kind": self.name(), "degree": degree_json(&self.degree()) });
        let fraction = |map: &Fraction| json!({ "numerator": map.above().to_string(), "denominator": map.below().to_string() });
        match self {
            Self::Named(named) => named_json(named),
            Self::Trivial(map) | Self::Other(map) => joined([head, fraction(map)]),
            Self::Lattes(map, order) => joined([head, fraction(map), json!({ "automorphisms": order })]),
            Self::Composition(parts) => {
                joined([head, json!({ "parts": parts.iter().map(Self::json).collect::<Value>() })])
            }
        }
    }
}

impl Name {
    /// With the keys that a certificate has.
    pub fn json(&self) -> Value {
        let head = json!({ "kind": self.kind(), "degree": degree_json(&self.degree()) });
        match self {
            Self::Monomial(_) => joined([head, json!({ "domain": "field", "k": "1", "frobenius": 0 })]),
            Self::OnLine(line) => joined([line.map.json(), line_json(line)]),
            Self::Parts(parts) => {
                joined([head, json!({ "parts": parts.iter().map(Self::json).collect::<Value>() })])
            }
        }
    }

    /// Such as "an additive map of degree 4 on the roots of unity".
    pub fn summary(&self) -> String {
        summary(&self.json())
    }

    /// The changes of variable, each on a line that starts with a line end.
    pub fn details(&self) -> String {
        details(&self.json(), "\n  ")
    }
}

/// A string without its quotes.
fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn summary(name: &Value) -> String {
    let kind = match name["kind"].as_str().unwrap_or_default() {
        "power" => "a power",
        "redei" => "a Rédei function",
        "dickson" => "a Dickson polynomial",
        "additive" => "an additive map",
        "subadditive" => "a subadditive map",
        "lattes" => "a Lattès map",
        "composition" => "a composition",
        "mobius" => "a Möbius map",
        "constant" => "a constant map",
        _ => "a rational map",
    };
    let place = match name["domain"].as_str() {
        Some("mu") => " on the roots of unity",
        Some("norm") => " on the norms",
        Some("trace") => " on the traces",
        _ => "",
    };
    let lack = if name["kind"] == OTHER { " with no name" } else { "" };
    format!("{kind} of degree {}{place}{lack}", plain(&name["degree"]))
}

fn details(name: &Value, start: &str) -> String {
    let value = |key: &str| Some(plain(&name[key])).filter(|_| !name[key].is_null());
    let lines = [
        value("k").filter(|k| k != "1").map(|k| format!("after X -> X^{k}")),
        value("frobenius").filter(|j| j != "0").map(|j| format!("after X -> X^(p^{j}) on its line")),
        value("inner").map(|map| format!("inner Möbius map: {map}")),
        value("parameter").map(|parameter| format!("parameter: {parameter}")),
        value("outer").map(|map| format!("outer Möbius map: {map}")),
        value("numerator")
            .zip(value("denominator"))
            .map(|(above, below)| format!("map: ({above})/({below})")),
        value("automorphisms")
            .map(|order| format!("a quotient by {order} automorphisms of an elliptic curve")),
    ];
    let parts = name["parts"].as_array().into_iter().flatten().enumerate();
    let parts = parts.map(|(i, part)| {
        format!(
            "{} {}{}",
            if i == 0 { "first" } else { "then" },
            summary(part),
            details(part, &format!("{start}  "))
        )
    });
    lines.into_iter().flatten().chain(parts).map(|line| format!("{start}{line}")).collect()
}
