//! Proofs at any q, and theorems for whole families.

use std::time::Duration;

use permpoly::{
    Answer, Cancel, Checker, Classification, ErrorKind, FieldSpec, Map, Method, Notation, Verdict,
};
use serde_json::{Value, json};

use crate::definition::answer;

type Spec = fn(String) -> FieldSpec;

const TRINOMIAL: &str = "X^4 + X^(q+3) + X^(3q+1)";

fn read(spec: &FieldSpec, text: &str) -> permpoly::Result<Map> {
    Map::parse(&Notation::new().field(spec)?, text)
}

fn check(spec: FieldSpec, text: &str) -> Verdict<Map> {
    Checker::new().check_map(&read(&spec, text).unwrap()).unwrap()
}

fn classify(spec: FieldSpec, text: &str) -> Classification {
    Checker::new().classify(&Notation::new(), &spec, text).unwrap()
}

fn parsed(line: &str) -> Value {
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

/// Compares a theorem with scans, for every p^n up to `most`.
fn agrees_with_scans(theorem: &Classification, spec: Spec, text: &str, p: u64, most: u64) {
    let scanner = Checker::new().method(Method::Scan);
    for n in (1..).take_while(|&n| p.pow(n) <= most) {
        let right = match read(&spec(format!("{p}^{n}")), text) {
            Ok(f) if answer(&scanner.check_map(&f).unwrap()) => Answer::Permutes,
            Ok(_) => Answer::Collides,
            Err(_) => Answer::Undefined,
        };
        assert_eq!(theorem.at(&p.into(), n.into()), right, "{text} at {p}^{n}: {theorem}");
    }
}

#[test]
fn theorems_for_all_n_agree_with_scans() {
    let (order, quadratic): (Spec, Spec) = (FieldSpec::order, FieldSpec::quadratic);
    for (spec, p, text, words) in [
        (quadratic, 2, TRINOMIAL, "permutes exactly when n is not a multiple of 3."),
        (quadratic, 2, "X + X^q + X^(2q-1) + 1", "permutes exactly when n is even"),
        (quadratic, 2, "X(1 + X^(-inv(3, q+1)(q-1)) + X^(4inv(3, q+1)(q-1)))", "undefined when n is odd"),
        (quadratic, 2, "X^(q+2)", "exactly when n is odd"),
        (quadratic, 2, "X^3/(X^(q-1) + X^(2(q-1)) + 1)", "permutes"),
        (quadratic, 3, "X^(2q-1) + 2X", "permutes"),
        (order, 7, "X^4 + 3X", "for no n, except that it permutes for n = 1"),
        (order, 2, "X + 1/(X^2 + X + 1)", "exactly when n is odd"),
        (order, 2, "X^(2^(n-1)) + X^(3*2^(n-1)) + X^(5*2^(n-1))", "exactly when n is odd"),
        (order, 2, "(X^21 + 1)^(q-2)", "not a multiple of 2 or 3"),
        (order, 2, "X^(q/4)", "for every n, except that it is undefined for n = 1"),
        (order, 3, "X^3 + X", "exactly when n is odd"),
        (order, 2, "X^(2q-1) + X^2 + X^4", "not a multiple of 3"),
    ] {
        let theorem = classify(spec(format!("{p}^n")), text);
        assert!(theorem.to_string().contains(words), "{theorem}");
        agrees_with_scans(&theorem, spec, text, p, 1 << 16);
    }
}

#[test]
fn theorems_for_all_q_agree_with_scans() {
    let (order, quadratic): (Spec, Spec) = (FieldSpec::order, FieldSpec::quadratic);
    for (spec, text, words) in [
        (order, "X^5 - 5X^3 + 5X", "exactly when q is not 1 or 4 modulo 5"),
        (quadratic, "X^5 - 15X^3 + 45X", "For q = 5^n"),
        (order, "(3X^7 + 1)^3", "q is not 1 modulo 3 and q is not 1 modulo 7"),
        (order, "X^15 - 5X^9 + 5X^3", "q is not 1 modulo 3 and q is not 1 or 4 modulo 5"),
        (order, "X^3 + X", "For q = 3^n, f permutes exactly when n is odd"),
        (order, "X^2 + X", "In every characteristic, f permutes for no q"),
        (order, "(X + 1/2)^3", "undefined"),
        (order, "X^(q-2)", "it does not permute for n = 1"),
        (quadratic, "X^(2q+5)", "q is not 2 modulo 3 and q is not 1 modulo 7"),
    ] {
        let theorem = classify(spec("q".into()), text);
        assert!(theorem.is_complete() && theorem.to_string().contains(words), "{theorem}");
        for p in [2, 3, 5, 7, 11, 13, 29, 43] {
            agrees_with_scans(&theorem, spec, text, p, 256);
        }
    }
}

#[test]
fn what_is_not_proved_is_said_and_never_listed() {
    for (spec, text, why) in [
        (FieldSpec::order("3^n"), "X^((q+1)/2) + X^2", "no rational map"),
        (FieldSpec::order("2^n"), "X^n + X", "no polynomial in q"),
        (FieldSpec::order("3^n"), "X^3 + nX", "depends on n"),
        (FieldSpec::order("q"), "X^4 + 3X", "no composition"),
    ] {
        let line = parsed(&classify(spec, text).to_json());
        assert!(line["by_residue"].is_null() && line["reason"].as_str().unwrap().contains(why), "{line}");
    }
    for (size, text, cause) in [("2^n", "gX", "prime field"), ("6^n", "X", "not a prime"), ("16", "X", "2^n")]
    {
        let error = Checker::new().classify(&Notation::new(), &FieldSpec::order(size), text).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
    let latex = classify(FieldSpec::quadratic("2^n"), TRINOMIAL).to_latex();
    assert!(
        latex.contains("X^{4} + X^{q + 3} + X^{3 q + 1}") && latex.contains("$n$ is not a multiple of 3")
    );
}
