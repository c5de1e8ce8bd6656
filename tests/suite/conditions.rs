//! The words of `--where` and `--expect`, against their definitions.

use permpoly::search::Search;
use permpoly::{Checker, FieldSpec, Method};

use crate::command::run;

/// The a in F_{q^2} that meet a condition: with classes, one by one in words, and in the exact layer.
fn meeting(q: u64, condition: &str) -> u64 {
    let search = |checker: Checker| {
        Search::new(FieldSpec::quadratic(q.to_string()), "aX").checker(checker).filter(condition)
    };
    let count = |search: Search| search.count().unwrap_or_else(|error| panic!("{condition}: {error}"));
    let summary = count(search(Checker::new()).over("a", "field"));
    assert_eq!(summary.skipped(), 0, "{condition}");
    assert_eq!(
        count(search(Checker::new().method(Method::Scan)).over("a", "field")).candidates(),
        summary.candidates(),
        "{condition}"
    );
    // A row of one candidate is not compiled.
    let alone = |k: u64| {
        count(search(Checker::new()).over("a", if k == 0 { "0".into() } else { format!("g^{k}") } + "*g^0"))
            .candidates()
    };
    assert_eq!((0..q * q).map(alone).sum::<u64>(), summary.candidates(), "{condition}");
    summary.candidates()
}

#[test]
fn each_word_takes_the_elements_that_its_definition_counts() {
    for (q, condition, count) in [
        (8, "a in mu(3)", 3),
        (8, "a in mu", 9),
        (8, "a not in mu(4)", 63),
        (9, "a ∈ subfield", 9),
        (9, "a in subfield*", 8),
        (9, "a in subfield*(3) or a in subfield(3)*", 2),
        (9, "a in {1, -1, g}", 3),
        (7, "2 in mu(3) and q % 4 in {1, 3}", 49),
        (7, "Norm(a) == 2", 8),
        (4, "Norm(a, 16, 2) == 1", 15),
        (7, "order(a) == 16", 8),
        (7, "order(a) < 3", 3),
        (7, "is_power(a, 3, q)", 3),
        (7, "is_power(a, 5, q^2)", 49),
        (7, "a in subfield implies a == 0", 43),
        (7, "roots(X^2 - a, mu) == 2", 4),
        (8, "roots(X^3 + a, mu(3)) > 0", 1),
        (7, "roots(aX^2 - aX, subfield) == 2", 48),
        (7, "roots(a*X, mu) == 8", 1),
        (7, "q % 2 == 0 and Tr(a, q, 2) == 0 or a == 1", 1),
    ] {
        assert_eq!(meeting(q, condition), count, "{condition}");
    }
}

#[test]
fn counting_by_classes_keeps_every_condition() {
    for condition in [
        "roots(X^3 + X + a^(q+1), q) == 0",
        "roots(bX^2 + aX + 1, mu) == 0",
        "order(a*b) > 20",
        "a^2*b in mu(3) implies is_power(Norm(b), 3, q)",
    ] {
        let search = Search::new(FieldSpec::quadratic("16"), "X(1 + aX^(q(q-1)) + bX^(2(q-1)))");
        let search = search.over("a", "field*").over("b", "field*").expect(condition);
        let one_by_one = search.clone().checker(Checker::new().method(Method::Scan));
        let [counted, each] = [search, one_by_one].map(|search| search.count().unwrap().to_json());
        assert_eq!(counted, each, "{condition}");
    }
}

#[test]
fn the_new_words_leave_old_names_alone() {
    assert_eq!(run("check --order 7 --let mu=2 --let order=5 mu*X^order", &[]).code, 0);
}

#[test]
fn a_misused_word_is_explained() {
    for (condition, words) in [
        ("a in field", "needs a set"),
        ("a in mu(0)", "must be positive"),
        ("a == 1 implies a == 2 implies a == 3", "does not chain"),
        ("a not 1", "expected `in`"),
        ("is_power(a, q)", "takes 3 arguments"),
        ("roots(X + a) == 0", "takes 2 arguments"),
        ("(a in mu) + 1 == 2", "not a condition"),
    ] {
        let done = run("search --q 7 --for a=field --count aX --where", &[condition]);
        assert!(done.code > 1 && done.err.contains(words), "{condition}: {}", done.err);
    }
}
