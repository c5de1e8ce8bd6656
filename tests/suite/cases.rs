//! Inputs with answers that were found elsewhere: on FLINT, or by published theorems.

use permpoly::{FieldSpec, Notation};
use serde_json::Value;

use crate::command::{feed, run};

pub fn cases(name: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(format!("tests/cases/{name}.jsonl")).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn arguments(case: &Value) -> Vec<&str> {
    case["args"]
        .as_array()
        .unwrap()
        .iter()
        .chain([&case["text"]])
        .map(|word| word.as_str().unwrap())
        .collect()
}

fn verdicts(name: &str, flags: &str) {
    let lines = run(&format!("check --json --batch tests/cases/{name}.jsonl {flags}"), &[]).lines();
    assert_eq!(lines.len(), cases(name).len());
    for (line, case) in lines.iter().zip(cases(name)) {
        assert_eq!(line["permutation"], case["permutation"], "{} with {flags}: {line}", case["id"]);
    }
}

#[test]
fn small_fields() {
    for name in ["small", "paper", "general"] {
        for flags in ["", "--method scan", "--method scan --backend portable --threads 7"] {
            verdicts(name, flags);
        }
    }
}

#[test]
fn expressions() {
    // Without JSON, which would multiply each one out as far as the limit.
    let done = run("check --batch tests/cases/expressions.jsonl", &[]);
    assert_eq!(done.out.lines().count(), cases("expressions").len(), "{}", done.err);
    for (line, case) in done.out.lines().zip(cases("expressions")) {
        assert!(line.contains(if case["permutation"] == true { "): yes: " } else { "): no: " }), "{line}");
    }
}

#[test]
fn proofs_by_structure() {
    verdicts("structure", "");
}

#[test]
#[ignore = "a minute in a debug build; run with -- --ignored"]
fn large_fields() {
    verdicts("large", "");
    verdicts("large", "--method scan --memory 16MiB");
    verdicts("large", "--method fingerprint");
    verdicts("refutations", "");
}

#[test]
fn proofs_at_any_q() {
    verdicts("any-q", "");
}

#[test]
fn classifications() {
    for case in cases("classifications") {
        let key = if case["q"].is_null() { "order" } else { "q" };
        let texts = [key, "f"].map(|key| case[key].as_str().unwrap());
        let said = run(&format!("classify --json --{key}"), &texts).json();
        assert_eq!(said["period"], case["period"], "{said}");
        for (n, right) in case["truth"].as_object().unwrap() {
            let residue = n.parse::<usize>().unwrap() % said["by_residue"].as_array().unwrap().len();
            assert_eq!(
                said["exceptions"].get(n).unwrap_or(&said["by_residue"][residue]),
                right,
                "{n}: {said}"
            );
        }
    }
}

#[test]
fn spellings() {
    for case in cases("spellings") {
        let done = run("check --json", &arguments(&case));
        let same = |key: &str| case["same_as"][key].as_str();
        let spec = same("q").map_or_else(|| FieldSpec::order(same("order").unwrap()), FieldSpec::quadratic);
        let field =
            Notation::new().field(&same("modulus").into_iter().fold(spec, FieldSpec::modulus)).unwrap();
        assert_eq!(
            done.json()["polynomial"],
            permpoly::Polynomial::parse(&field, same("f").unwrap()).unwrap().to_string(),
            "{}",
            case["id"]
        );
        assert_eq!(!done.err.is_empty(), case["warns"] == true, "{}: {}", case["id"], done.err);
    }
}

#[test]
fn refusals() {
    for case in cases("refusals") {
        let done = run("check", &arguments(&case));
        let named = case["mentions_one_of"]
            .as_array()
            .unwrap()
            .iter()
            .any(|words| done.err.contains(words.as_str().unwrap()));
        assert!(done.code == 2 && named, "{}: {}", case["id"], done.err);
    }
}

#[test]
fn searches() {
    summaries(cases("searches"));
}

/// Those that a debug build finishes in seconds.
#[test]
fn wide_searches() {
    summaries(cases("wide-searches").into_iter().filter(|case| case["seconds"].as_u64() <= Some(10)));
}

#[test]
#[ignore = "a minute in a debug build; run with -- --ignored"]
fn widest_searches() {
    summaries(cases("wide-searches").into_iter().filter(|case| case["seconds"].as_u64() > Some(10)));
}

fn summaries(cases: impl IntoIterator<Item = Value>) {
    for case in cases {
        let summary = &run("search --json", &arguments(&case)).json()["summary"];
        assert!(
            case["summary"].as_object().unwrap().iter().all(|(key, count)| summary[key] == *count),
            "{}: {summary}",
            case["id"]
        );
    }
}

#[test]
fn ciphers_and_stored_tables() {
    for case in [cases("ciphers"), cases("tables")].concat() {
        let texts = |key: &str| {
            case[key].as_array().into_iter().flatten().filter_map(Value::as_str).collect::<Vec<_>>()
        };
        let text = |key: &str| case[key].as_str().unwrap_or_default();
        if case["argv"].is_array() {
            let done = feed("", &texts("argv"), text("stdin").as_bytes());
            assert!(case["exit"][0] == done.code && (done.out + &done.err).contains(text("says")), "{case}");
        } else if let Some(right) = case["description"].as_object() {
            let said = run("describe --json", &[texts("flags"), vec![text("f")]].concat()).json();
            assert!(right.iter().all(|(key, value)| said[key] == *value), "{said}");
        } else {
            summaries([case]);
        }
    }
}

#[test]
fn counts() {
    for case in cases("counts") {
        let keys = case.as_object().unwrap().iter().filter(|(key, _)| *key != "count");
        let flags: String =
            keys.map(|(key, value)| format!(" --{key}={}", value.to_string().trim_matches('"'))).collect();
        assert_eq!(run(&format!("count{flags}"), &[]).out.trim(), case["count"], "{flags}");
    }
}
