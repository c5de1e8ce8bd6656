//! Proofs at any q.

use std::time::Duration;

use permpoly::{Cancel, Checker, ErrorKind, FieldSpec, Map, Notation, Verdict};
use serde_json::{Value, json};

use crate::definition::answer;

pub const TRINOMIAL: &str = "X^4 + X^(q+3) + X^(3q+1)";

pub fn read(spec: &FieldSpec, text: &str) -> permpoly::Result<Map> {
    Map::parse(&Notation::new().field(spec)?, text)
}

fn check(spec: FieldSpec, text: &str) -> Verdict<Map> {
    Checker::new().check_map(&read(&spec, text).unwrap()).unwrap()
}

pub fn parsed(line: &str) -> Value {
    serde_json::from_str(line).unwrap()
}

#[test]
fn maps_in_disguise_are_found() {
    let (order, quadratic) = (FieldSpec::order, FieldSpec::quadratic);
    for (spec, text, route, right) in [
        (quadratic("2^64"), TRINOMIAL, "exceptional", true),
        (quadratic("2^25"), TRINOMIAL, "exceptional", true),
        (order("2^64-2^32+1"), "X^2 + X", "preimage", false),
        (order("2^127-1"), "X^5 - 5X^3 + 5X", "exceptional", true),
        (order("2^101"), "X^(5*12345) + X^(3*12345) + X^12345", "exceptional", true),
        (order("2^101"), "X^(5*2^50) + X^(3*2^50) + X^(2^50)", "exceptional", true),
        (order("2^101"), "X^(-5) + X^(-3) + X^(-1)", "exceptional", true),
        (order("2^101"), "X + 1/(X^2 + X + 1)", "exceptional", true),
        (order("2^102"), "X + 1/(X^2 + X + 1)", "preimage", false),
        (order("2^101"), "X^5 + X^3 + X + X^(q-1)", "preimage", false),
        (order("2^101"), "X^64 + X^63 + gX", "preimage", false),
        (quadratic("2^64"), "X^4/(1 + X^(q-1) + X^(3(q-1)))^(-1)", "exceptional", true),
        (quadratic("2^64"), "X^(-4)/(1 + X^(q-1) + X^(3(q-1)))", "exceptional", true),
        (order("2^101"), "((X^5 + X^3 + X + 1)^3 + g)/((X^5 + X^3 + X + 1)^3 + 1)", "composition", false),
    ] {
        let verdict = check(spec, text);
        let method =
            if verdict.to_json().contains("part_certificates") { "exceptional" } else { verdict.method() };
        assert_eq!((method, answer(&verdict)), (route, right), "{text}");
    }
}

#[test]
fn a_yes_has_its_certificate_and_a_limit_its_reason() {
    let line = parsed(&check(FieldSpec::order("2^127-1"), "X^5 + 5X^3 + 5X").to_json());
    let certificate = &line["certificate"];
    assert_eq!((&certificate["numerator"], &certificate["k"]), (&json!("X^5 + 5*X^3 + 5*X"), &json!("1")));
    assert_eq!((certificate["basis"].as_array().unwrap().len(), &line["probable_prime"]), (2, &json!(true)));
    let named = parsed(&check(FieldSpec::order("2^127"), "dickson(101, X, 1)").to_json());
    assert_eq!(
        (&named["certificate"]["kind"], &named["certificate"]["degree"]),
        (&json!("dickson"), &json!(101))
    );
    let high = check(FieldSpec::order("2^101"), "X^(2^40+1) + X^(2^17+3) + X^(3^50) + X");
    assert!(high.reason().unwrap().contains("no rational map of degree at most"));
}

#[test]
fn a_proof_stops_when_it_is_told_to() {
    let f = read(&FieldSpec::quadratic("2^64"), TRINOMIAL).unwrap();
    let late = Checker::new().time_limit(Duration::ZERO);
    assert!(late.check_map(&f).unwrap().reason().unwrap().contains("time limit"));
    assert!(!late.classify(&Notation::new(), &FieldSpec::quadratic("2^n"), TRINOMIAL).unwrap().is_complete());
    let cancel = Cancel::new();
    cancel.cancel();
    let stopped =
        Checker::new().cancel_with(&cancel).classify(&Notation::new(), &FieldSpec::order("q"), "X^3 + X");
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_named_map_keeps_the_basis_in_its_certificate_though_the_test_is_slow() {
    let verdict = check(FieldSpec::order("2^127-1"), "dickson(37, X, 1)");
    let expanded = check(FieldSpec::order("2^127-1"), &verdict.map().canonical());
    let certificate = &parsed(&expanded.to_json())["certificate"];
    assert_eq!(certificate["basis"].as_array().map(Vec::len), Some(18));
}
