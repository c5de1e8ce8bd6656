//! The whole answers to `tests/cases`: routes, points, polynomials and witnesses as well as verdicts.
//!
//! After a change that is meant to alter them, run with `UPDATE_SNAPSHOTS=1` and read the diff.

use std::fs;

use serde_json::Value;

use crate::cases::{arguments, cases};
use crate::command::run;

fn compare(name: &str, lines: Vec<String>) {
    let path = format!("tests/snapshots/{name}.txt");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(&path, lines.join("\n") + "\n").unwrap();
    }
    let stored = fs::read_to_string(&path).unwrap();
    assert_eq!(stored.lines().count(), lines.len(), "{path}");
    for (stored, line) in stored.lines().zip(lines) {
        assert_eq!(stored, line, "{path}");
    }
}

fn checksum(text: impl ToString) -> String {
    format!("{:08x}", crc32fast::hash(text.to_string().as_bytes()))
}

fn summarise(answer: &Value) -> String {
    let shown = ["permutation", "proved", "method", "points"].map(|key| answer[key].to_string());
    let summed = ["field", "polynomial", "witness"].map(|key| format!("{key}={}", checksum(&answer[key])));
    [&shown[..], &summed[..]].concat().join(" ").replace('"', "")
}

/// On one thread, so that the witnesses do not depend on timing.
fn batch(name: &str, method: &str) {
    let flags = format!("check --json --threads 1 --method {method} --batch tests/cases/{name}.jsonl");
    compare(&format!("{name}-{method}"), run(&flags, &[]).lines().iter().map(summarise).collect());
}

#[test]
fn checks_answer_as_before() {
    for name in ["small", "paper", "general"] {
        batch(name, "auto");
        batch(name, "scan");
    }
    batch("structure", "auto");
}

#[test]
#[ignore = "slow in a debug build; run with -- --ignored"]
fn large_checks_answer_as_before() {
    batch("large", "auto");
    batch("refutations", "auto");
}

#[test]
fn spellings_answer_as_before() {
    let answer = |case: &Value| summarise(&run("check --json --threads 1", &arguments(case)).json());
    compare("spellings", cases("spellings").iter().map(answer).collect());
}

#[test]
fn searches_list_the_same_hits() {
    let hits = |case: &Value| {
        let mut lines = run("search --json --threads 1", &arguments(case)).lines();
        lines.pop();
        format!("{} hits={}", lines.len(), checksum(Value::from(lines)))
    };
    compare("searches", cases("searches").iter().map(hits).collect());
}
