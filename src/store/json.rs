//! What all our JSON shares.

use std::fmt::Write;

use serde::Serialize;

/// The version of the keys of an answer.
const SCHEMA: u32 = 1;

/// A line of output: its schema, and then the keys of `body`.
#[derive(Serialize)]
pub struct Envelope<T> {
    schema: u32,
    #[serde(flatten)]
    body: T,
}

/// For the `permpoly` command too: `body` as a line of output.
#[doc(hidden)]
pub fn json_line(body: impl Serialize) -> String {
    serde_json::to_string(&envelope(body)).expect("an answer has only strings, numbers and booleans")
}

pub fn envelope<T>(body: T) -> Envelope<T> {
    Envelope { schema: SCHEMA, body }
}

/// For the `permpoly` command too: JSON with quotes round each number that a machine word would change,
/// so that it stays as it was written.
#[doc(hidden)]
pub fn quote_numbers(json: &str) -> serde_json::Result<String> {
    serde_json::from_str::<serde::de::IgnoredAny>(json)?;
    let mut quoted = String::new();
    let mut rest = json;
    while let Some(start) = rest.find(|c: char| c == '"' || c == '-' || c.is_ascii_digit()) {
        let (before, token) = rest.split_at(start);
        let is_string = token.starts_with('"');
        let mut is_escaped = false;
        let ends_string = |c: char| {
            let is_end = !is_escaped && c == '"';
            is_escaped = !is_escaped && c == '\\';
            is_end
        };
        let ends_number = |c: char| !c.is_ascii_digit() && !"+-.eE".contains(c);
        let len =
            if is_string { token[1..].find(ends_string).map(|i| i + 2) } else { token.find(ends_number) };
        let (token, after) = token.split_at(len.unwrap_or(token.len()));
        let quote =
            if is_string || token.parse::<i64>().is_ok_and(|n| n != 0 || token == "0") { "" } else { "\"" };
        write!(quoted, "{before}{quote}{token}{quote}").expect("writing to a string");
        rest = after;
    }
    Ok(quoted + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_number_is_rounded() {
        let text =
            r#"{"a\"1.5": [7, -3, 2.50, 1e400, 340282366920938463463374607431768211457], "b\\": true}"#;
        let numbers = serde_json::json!([7, -3, "2.50", "1e400", "340282366920938463463374607431768211457"]);
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&quote_numbers(text).unwrap()).unwrap(),
            serde_json::json!({"a\"1.5": numbers, "b\\": true})
        );
        assert!(quote_numbers("[1-2]").is_err());
    }
}
