//! Any family and condition: the hot path and the exact path count the same.
#![no_main]

use permpoly::search::Search;
use permpoly::{Backend, Checker, FieldSpec};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (condition, family) = text.split_once('@').unwrap_or(("k < 2", text));
    let search = Search::new(FieldSpec::quadratic(["3", "4"][text.len() % 2]), family).expect(condition);
    let search = search.over("k", "-1..2").over("a", "field");
    let counts = [Backend::Auto, Backend::Portable].map(|backend| {
        let summary = search.clone().checker(Checker::new().backend(backend)).count().ok()?;
        Some((summary.undecided(), summary.permutations(), summary.skipped(), summary.counterexamples()))
    });
    assert_eq!(counts[0], counts[1]);
});
