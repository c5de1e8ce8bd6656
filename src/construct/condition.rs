//! The conditions of theorems.

use std::fmt;

use serde_json::{Value, json};

/// One condition of a theorem, as it applies to a polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub(super) statement: String,
    pub(super) holds: Option<bool>,
}

impl Condition {
    pub(super) fn new(statement: impl Into<String>, holds: impl Into<Option<bool>>) -> Self {
        Self { statement: statement.into(), holds: holds.into() }
    }

    /// What it says.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// `None` if it could not be decided.
    pub fn holds(&self) -> Option<bool> {
        self.holds
    }

    /// False if any fails; otherwise `None` if any is open.
    pub(super) fn all(conditions: &[Self]) -> Option<bool> {
        let has = |value| conditions.iter().any(|condition| condition.holds == value);
        if has(Some(false)) { Some(false) } else { (!has(None)).then_some(true) }
    }

    pub(super) fn json(conditions: &[Self]) -> Value {
        let json = |Self { statement, holds }: &Self| json!({"statement": statement, "holds": holds});
        conditions.iter().map(json).collect()
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = self.holds.map_or("open", |holds| if holds { "holds" } else { "FAILS" });
        write!(f, "{state:5}  {}", self.statement)
    }
}
