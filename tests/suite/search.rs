//! The search's hot path against `check`, and its bookkeeping.

use std::ops::ControlFlow;

use permpoly::search::{Search, Summary};
use permpoly::{Backend, Checker, FieldSpec, Notation};

use crate::definition::{Dice, permutes, rounds};

fn run(search: &Search) -> (Vec<String>, Summary) {
    let mut hits = Vec::new();
    let summary = search.run_maps(|hit| {
        assert_eq!(hit.witness().is_none(), hit.is_permutation());
        hits.push(format!(
            "{:?} {} {} {}",
            hit.parameters(),
            hit.map().canonical(),
            hit.is_permutation(),
            hit.is_counterexample()
        ));
        ControlFlow::Continue(())
    });
    (hits, summary.unwrap())
}

#[test]
fn the_hot_path_agrees_with_check() {
    let pieces = [
        "X",
        "aX^q",
        "bX^(k(q-1)+1)",
        "bX^(2q-1)",
        "(a+b)X^k",
        "X^(k-2)/a",
        "kX^3",
        "a^k X^(q^2-q+1)",
        "Tr(aX^k)",
        "(X^p - X + b)^(k+1)",
        "X^((q+1)/k)",
        "X(1 + cX^(q-1))",
        "b",
        "-(bX)^k",
        "X^inv(k, q+1)",
        "bX",
        "1/(aX + b)",
        "b/(X^k + X)",
        "(aX^q + X)^(p^2) (X + 1)^2",
        "(X + a)^(-k)",
    ];
    let conditions = [
        "a^q == b",
        "k % 2 == 1 or b == 0",
        "is_square(a - b, q) and not k > 1",
        "Tr(b/a) != 0",
        "gcd(k, q-1) == 1",
    ];
    let mut dice = Dice::new(1);
    let mut totals = [0; 3];
    for round in 0..rounds(90) as usize {
        let family: Vec<&str> =
            (0..2 + round % 2).map(|_| pieces[dice.below(pieces.len() as u64) as usize]).collect();
        let field = [
            FieldSpec::quadratic("3"),
            FieldSpec::quadratic("4"),
            FieldSpec::quadratic("5"),
            if round % 2 == 0 { FieldSpec::order("8") } else { FieldSpec::extension("2", "3") },
            FieldSpec::quadratic("3").modulus("g^2+1"),
        ];
        let search = Search::new(field[round % 5].clone(), family.join(" + "))
            .notation(Notation::new().define("c", "a^2 + k"));
        let mut loops = [("k", "0..3"), ("a", "0,1,g,g+1"), ("b", "field")];
        loops.rotate_left(round / 5 % 3);
        let search = loops.into_iter().fold(search, |search, (name, domain)| search.over(name, domain));
        let search = search.expect(conditions[dice.below(5) as usize]);
        let search = if round % 4 == 0 { search.filter(conditions[dice.below(5) as usize]) } else { search };
        // Forcing a back end turns the hot path off.
        let hot = run(&search);
        let exact = run(&search.clone().checker(Checker::new().backend(Backend::Portable)));
        assert_eq!(
            (&hot.0, hot.1.reasons(), hot.1.candidates(), hot.1.skipped()),
            (&exact.0, exact.1.reasons(), exact.1.candidates(), exact.1.skipped()),
            "{search:?}"
        );
        totals =
            [totals[0] + hot.1.permutations(), totals[1] + hot.1.skipped(), totals[2] + hot.1.filtered()];
    }
    assert!(totals.iter().all(|&total| total > 100), "{totals:?}");
}

#[test]
fn sweeps_and_large_tables_agree_with_check() {
    for (q, family, domain) in [
        ("13", "X^q + aX + X^(2q-1)", "field"),
        ("32", "X + a X^(3q-2)", "field*"),
        ("1031", "X^7 + aX^(7+2(q-1))", "mu(24)"),
        ("2^11", "X + X^(a(q-1)+1) + X^q", "-20..20"),
    ] {
        let search = Search::new(FieldSpec::quadratic(q), family).over("a", domain);
        let hot = run(&search).0;
        assert!(!hot.is_empty(), "{family}");
        assert_eq!(hot, run(&search.checker(Checker::new().backend(Backend::Portable))).0);
    }
}

#[test]
fn a_shared_checker_keeps_the_two_meanings_of_a_trace_apart() {
    let checker = Checker::new();
    // X + Tr(aX) permutes unless Tr(a) = -1.
    for (field, permutations) in [(FieldSpec::quadratic("4"), 12), (FieldSpec::order("16"), 8)] {
        let search = Search::new(field, "X + Tr(aX)").over("a", "field").checker(checker.clone());
        assert_eq!(search.count().unwrap().permutations(), permutations);
    }
}

#[test]
fn hits_come_in_one_order_and_a_limit_cuts_exactly() {
    let search = Search::new(FieldSpec::quadratic("q"), "X + X^(s(q-1)+1) + X^(t(q-1)+1)")
        .over("q", "prime_powers(2..16)")
        .over("s", "1..q")
        .over("t", "s+1..q");
    let on = |threads, search: &Search| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| run(search))
    };
    let (all, summary) = on(1, &search);
    assert_eq!(
        summary.candidates(),
        [2, 3, 4, 5, 7, 8, 9, 11, 13, 16].map(|q| q * (q - 1) / 2).iter().sum::<u64>()
    );
    assert_eq!(on(7, &search).0, all);
    let [one, seven] = [1, 7].map(|threads| on(threads, &search.clone().limit(5)));
    assert_eq!(
        (&one.0[..], one.1.permutations(), one.1.is_complete(), one.1.to_json()),
        (&all[..5], 5, false, seven.1.to_json())
    );
    search
        .run(|hit| if permutes(hit.polynomial()) { ControlFlow::Continue(()) } else { panic!("{hit:?}") })
        .unwrap();
}

#[test]
fn undefined_candidates_are_skipped_and_large_ones_undecided() {
    let summary =
        run(&Search::new(FieldSpec::quadratic("m"), "X^((q+1)/3) + X/(m-5)").over("m", "2..8, 2^5000")).1;
    assert_eq!((summary.candidates(), summary.skipped(), summary.undecided()), (8, 5, 1));
    let reasons = summary.reasons().join("\n");
    assert!(
        ["m = 3: 4/3 is not an integer", "m = 5: division by zero", "m = 6: 6 = 2 * 3", "too large"]
            .iter()
            .all(|words| reasons.contains(words)),
        "{reasons}"
    );
}

#[test]
fn bad_text_is_an_error_and_not_a_skip() {
    for (q, family, domain) in [
        ("12", "aX", "field"),
        ("4", "bX", "field"),
        ("4", "X^a", "field"),
        ("4", "aX", "feild"),
        ("a", "X", "field"),
    ] {
        assert!(
            Search::new(FieldSpec::quadratic(q), family).over("a", domain).count().is_err(),
            "{q} {family} {domain}"
        );
    }
}

#[test]
fn hits_that_do_not_multiply_out_are_listed() {
    let search = Search::new(FieldSpec::order("10007"), "(X+1)^k").over("k", "5000..5010");
    let (hits, summary) = run(&search);
    assert_eq!((hits.len(), summary.permutations()), (4, 4));
    assert!(hits[0].contains("(X + 1)^5001"), "{hits:?}");
    assert_eq!(search.run(|_| ControlFlow::Continue(())).unwrap_err().kind(), permpoly::ErrorKind::Limit);
}

#[test]
fn an_extension_may_vary_and_its_subfield_is_that_of_q() {
    // X + aTr(X) permutes F_{q^k} unless ka = -1.
    let search =
        Search::new(FieldSpec::extension("5", "k"), "X + aTr(X)").over("k", "1..5").over("a", "subfield");
    let summary = search.expect("k a != -1").count().unwrap();
    assert_eq!((summary.candidates(), summary.permutations(), summary.counterexamples()), (25, 21, 0));
}
