//! Every way of saving work against the plain search, on random small families.

use std::ops::ControlFlow;
use std::time::Duration;

use super::{Search, Shortcuts, Summary, join_classes, merge};
use crate::algebra::Random;
use crate::{Backend, Cancel, Checker, FieldSpec, Property};

const NONE: Shortcuts = Shortcuts {
    scaling: false,
    frobenius: false,
    exponents: false,
    sieve: false,
    is_eager: true,
    prefers_codes: false,
    ..Shortcuts::ALL
};
const EVERY: Shortcuts = Shortcuts { is_eager: true, ..Shortcuts::ALL };

/// Each alone, all together, and with a table that soon fills.
const CHOICES: [Shortcuts; 8] = [
    Shortcuts { scaling: true, ..NONE },
    Shortcuts { frobenius: true, ..NONE },
    Shortcuts { exponents: true, ..NONE },
    Shortcuts { sieve: true, ..NONE },
    Shortcuts { prefers_codes: true, ..NONE },
    EVERY,
    Shortcuts { table_len: 20, ..EVERY },
    Shortcuts::ALL,
];

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.word_below(choices.len() as u64) as usize]
}

fn random_search(random: &mut Random) -> Search {
    let fields =
        [("4", "2"), ("3", "2"), ("5", "2"), ("2", "3"), ("2", "4"), ("3", "3"), ("7", "1"), ("2", "2")];
    let with_a = [
        "aX^q",
        "aX^2",
        "a^2 X^k",
        "X^3/a",
        "Tr(aX)",
        "(X^p + aX)^3",
        "a",
        "gaX^(2q-1)",
        "1/(X + a)",
        "(aX)^k",
        "(X^q + X + a)^(k(q-1)+1)",
        "aX^(k(q-1)/2 + 2)",
    ];
    let with_b = [
        "bX",
        "bX^(q(q-1)+1)",
        "bX^(k+1)",
        "b(X^2 + aX)",
        "b Tr(X^3)",
        "b^2 X",
        "b",
        "abX^4",
        "bX^(q^2-2)",
        "bX^(1-k(q-1))",
    ];
    let plain = ["X", "0", "gX^p", "X^(2q-1)", "X^k", "X^5 + g", "X^q + g^2 X^(3q-2)"];
    let domains = ["field", "field*", "field", "field*", "subfield", "subfield*", "mu(p-1)", "0,1,g", "0..2"];
    let conditions = [
        "a^(q+1) == 1",
        "a == b",
        "b != g",
        "Tr(b/a) == 0",
        "is_square(ab, q)",
        "k > 1",
        "a^q == a or b^2 == a",
        "1/b == 1",
        "a^(k(q+1)) == b^2",
    ];
    let (q, extension) = pick(random, &fields);
    let family = [pick(random, &plain), pick(random, &with_a), pick(random, &with_b)].join(" + ");
    let mut loops =
        [("k", pick(random, &["1..3", "2"])), ("a", pick(random, &domains)), ("b", pick(random, &domains))];
    loops.rotate_left(pick(random, &[0, 0, 0, 1, 2]));
    let search = Search::new(FieldSpec::extension(q, extension), family);
    let mut search = loops.into_iter().fold(search, |search, (name, domain)| search.over(name, domain));
    if random.word_below(3) == 0 {
        search = search.filter(pick(random, &conditions));
    }
    if random.word_below(3) == 0 {
        search = search.expect(pick(random, &conditions));
    }
    let property =
        if random.word_below(2) == 0 { Property::Permutation } else { pick(random, Property::ALL) };
    search.checker(Checker::new().property(property))
}

/// Forcing a back end turns every means off, and the fast path too.
fn plain(search: &Search) -> Search {
    search.clone().checker(search.checker.clone().backend(Backend::Portable))
}

/// Without the witnesses, which depend on the route.
fn listed(search: &Search) -> (Vec<String>, Summary) {
    let mut hits = Vec::new();
    let summary = search.run_maps(|hit| {
        assert_eq!(hit.witness().is_some(), hit.failure().is_some());
        hits.push(format!(
            "{:?} {:?} {} {:?}",
            hit.parameters(),
            hit.failure(),
            hit.is_counterexample(),
            hit.0.class
        ));
        ControlFlow::Continue(())
    });
    (hits, summary.unwrap_or_else(|error| panic!("{error}: {search:?}")))
}

#[test]
fn each_means_gives_the_hits_of_the_plain_search() {
    let mut random = Random::seeded(16);
    let mut total = Summary::default().counts;
    let rounds = std::env::var("PERMPOLY_TEST_SCALE").map_or(1, |text| text.parse().unwrap());
    for round in 0..120 * rounds {
        let search = random_search(&mut random);
        let search = if round % 5 == 0 { search.limit(1 + random.word_below(20)) } else { search };
        let (hits, summary) = listed(&plain(&search));
        let classes = listed(&plain(&search).classes()).0;
        total += summary.counts;
        for shortcuts in CHOICES {
            let search = Search { shortcuts, ..search.clone() };
            let found = listed(&search);
            assert_eq!(
                (&found.0, found.1.counts, found.1.reasons()),
                (&hits, summary.counts, summary.reasons()),
                "{search:?}"
            );
            assert_eq!(search.count().unwrap().counts, summary.counts, "{search:?}");
            if shortcuts.scaling && shortcuts.frobenius {
                assert_eq!(listed(&search.clone().classes()).0, classes, "{search:?}");
            }
        }
    }
    let kinds =
        [total.hits, total.permutations - total.hits, total.skipped, total.filtered, total.counterexamples];
    assert!(kinds.iter().all(|&count| count > 100), "{total:?}");
}

/// The hits of a search in machine words, which must be those of the plain search.
fn hits_in_words(search: Search) -> u64 {
    let (hits, summary) = listed(&plain(&search));
    let found = listed(&Search { shortcuts: NONE, ..search.clone() });
    assert_eq!((&found.0, found.1.counts), (&hits, summary.counts), "{search:?}");
    assert_eq!(search.count().unwrap().counts, summary.counts, "{search:?}");
    summary.hits()
}

#[test]
fn powers_of_sums_are_decided_on_their_translates() {
    let families = [
        "(X^q + X + a)^k + X",
        "(X^q - X + a)^k + gX^q + X",
        "(X^q + aX + 1)^k - X",
        "(X^q + X + 1)^k + aX^q + X",
        "g(Tr(gX) + a)^(k(q-1)+1) + X^q",
        "(X^q + X + a)^k + (X^q - X)^2 + X",
        "((X + a)^q + X)^k (Tr(X) + g) + X",
        "1/(X^q + X + a)^k + aX",
        "(aX + 1)^k + X^q",
        "Tr((X^q + X + a)^k, q^2, p) + X",
        "(X^q + aX + 1)^k",
    ];
    let mut properties = Property::ALL.iter().filter(|property| !property.bounds_repeats()).cycle();
    for family in families {
        let search = |q| Search::new(FieldSpec::quadratic(q), family).over("a", "field").over("k", "0..5");
        let permutations: u64 = ["2", "3", "4", "5"].map(search).into_iter().map(hits_in_words).sum();
        assert!(permutations > 0, "{family}");
        for q in ["4", "5"] {
            hits_in_words(search(q).checker(Checker::new().property(*properties.next().unwrap())));
        }
    }
}

#[test]
fn dickson_polynomials_are_decided_by_their_recurrence() {
    for (order, family, degrees) in [
        ("7", "D_k(a, X)", "-1..50"),
        ("9", "E_k(X, a)", "0..40"),
        ("8", "D_k(X, a) + X^2", "0..40"),
        ("5", "D_(2k+1)(aX, 1/a) + E_k(X)", "0..30"),
        ("7", "D_k(X + a, 1)", "0..12"),
        ("131", "D_139(X, a) + kX", "0..1"),
    ] {
        let search = Search::new(FieldSpec::order(order), family).over("a", "field").over("k", degrees);
        assert!(hits_in_words(search) > 0, "{family}");
    }
}

#[test]
fn roots_are_counted_in_words_as_in_the_exact_layer() {
    for condition in [
        "roots(X^3 + X + a, q) == 0",
        "roots(aX^2 + bX + k, q^2) == 2",
        "1 < roots(X^k + a/b, p)",
        "roots(aX^(q+1) + b/X, q) >= roots(X^q - X, p^k)",
        "b == a and roots((X^2 + a)^p, q) != 1",
        "roots(X^2 + a, q) % 2 == 1",
    ] {
        for q in ["3", "4"] {
            let search = Search::new(FieldSpec::quadratic(q), "aX + bX^q + kX^(2q-1)");
            let search = search.over("k", "0..2").over("a", "field").over("b", "field");
            assert!(hits_in_words(search.clone().expect(condition)) > 0);
            hits_in_words(search.filter(condition));
        }
    }
}

fn two_coefficients(q: &str) -> Search {
    let search = Search::new(FieldSpec::quadratic(q), "X(1 + aX^(q(q-1)) + bX^(2(q-1)))");
    search.over("a", "field").over("b", "field*")
}

/// Cancels at each progress report, and resumes.
fn in_fits(
    search: &Search,
    run: impl Fn(&Search) -> (Vec<String>, Summary) + Sync,
) -> (Vec<String>, Summary, usize) {
    let directory = tempfile::tempdir().unwrap();
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for runs in 1.. {
        let cancel = Cancel::new();
        let checker = search
            .checker
            .clone()
            .checkpoint(directory.path().join("state"), Duration::MAX)
            .cancel_with(&cancel);
        let before = std::sync::atomic::AtomicU64::new(0);
        let checker = checker.on_event(move |event| {
            if matches!(event, crate::Event::Progress { .. })
                && before.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 2
            {
                cancel.cancel();
            }
        });
        let search = search.clone().checker(checker);
        let (hits, summary) = one_thread.install(|| run(&search));
        if summary.is_complete() {
            return (hits, summary, runs);
        }
    }
    unreachable!()
}

#[test]
fn a_search_by_classes_resumes_wherever_it_is_stopped() {
    let counted = |search: &Search| (Vec::new(), search.count().unwrap());
    let search = Search::new(FieldSpec::quadratic("2^6"), "X + aX^q + bX^(2q-1) + cX^(3q-2)");
    let search = search.over("a", "mu").over("b", "field").over("c", "subfield(8)").over("k", "1..2");
    let search = Search { shortcuts: Shortcuts { sieve: false, ..Shortcuts::ALL }, ..search };
    let filtered = search.clone().filter("k == 1");
    for (search, lists) in [(&search, false), (&search.clone().classes(), true), (&filtered, true)] {
        let run = |search: &Search| if lists { listed(search) } else { counted(search) };
        let whole = run(search);
        let (hits, summary, runs) = in_fits(search, run);
        assert!(runs > 1 && whole.1.hits() > 0, "{runs} runs");
        assert_eq!((hits, summary.counts), (whole.0, whole.1.counts));
    }
}

#[test]
fn a_checkpoint_that_only_counted_can_still_list() {
    let directory = tempfile::tempdir().unwrap();
    let stored = Checker::new().checkpoint(directory.path().join("state"), Duration::MAX);
    let search = two_coefficients("16").checker(stored);
    let counts = search.count().unwrap().counts;
    let (hits, summary) = listed(&search);
    assert_eq!((hits.len() as u64, summary.counts), (counts.hits, counts));
}

#[test]
fn shards_join_into_the_whole_search_and_its_classes() {
    for search in [two_coefficients("16"), two_coefficients("16").classes()] {
        let text = |search: Search| {
            let mut lines = Vec::new();
            let summary = search.run_maps(|hit| {
                lines.push(hit.to_json());
                ControlFlow::Continue(())
            });
            (lines, summary.unwrap())
        };
        let shards: Vec<String> = (0..3)
            .map(|index| text(search.clone().checker(Checker::new().shard(index, 3))))
            .map(|(lines, summary)| format!("{}\n{}", lines.join("\n"), summary.to_json()))
            .collect();
        let (lines, summary) = merge(shards.iter().map(|text| ("shard", text.as_str()))).unwrap();
        let whole = text(search);
        assert_eq!((join_classes(lines), summary.counts), (whole.0, whole.1.counts));
    }
}

/// The classes of binomials over GF(16), against orbits that are closed by brute force.
#[test]
fn classes_are_the_orbits_of_the_moves() {
    let search = Search::new(FieldSpec::order("16"), "aX^s + bX^t + X^u");
    let search = search
        .over("s", "1..15")
        .over("t", "s+1..15")
        .over("u", "t+1..15")
        .over("a", "field*")
        .over("b", "field*");
    let mut open = std::collections::BTreeSet::new();
    let number =
        |text: &String| if text == "1" { 0 } else { text.trim_start_matches("g^").parse::<u64>().unwrap() };
    let terms = |hit: &crate::search::Hit| {
        let [s, t, u, a, b] = hit.parameters() else { unreachable!() };
        let exponent = |(_, text): &(String, String)| text.parse::<u64>().unwrap() % 15;
        [(exponent(s), number(&a.1)), (exponent(t), number(&b.1)), (exponent(u), 0)]
    };
    // Sorted by exponent, with 0 last as it stands for 15, and monic.
    let normal = |mut terms: [(u64, u64); 3]| {
        terms.sort_by_key(|term| (term.0 + 14) % 15);
        terms.map(|(exponent, log)| (exponent, (log + 15 - terms[2].1) % 15))
    };
    let mut collect = |hit: &crate::search::Hit| {
        open.insert(terms(hit));
        ControlFlow::Continue(())
    };
    search.run(&mut collect).unwrap();
    let mut check = |hit: &crate::search::Hit| {
        let before = open.len();
        for (k, scale, power) in [1, 2, 4, 7, 8, 11, 13, 14]
            .into_iter()
            .flat_map(|k| (0..60).map(move |i| (k, i / 4, 1 << (i % 4))))
        {
            open.remove(&normal(terms(hit).map(|(e, log)| (e * k % 15, (log * power + e * scale) % 15))));
        }
        assert_eq!(hit.class_size(), Some((before - open.len()) as u64), "{hit:?}");
        ControlFlow::Continue(())
    };
    let summary = search.classes().run(&mut check).unwrap();
    assert!(open.is_empty() && summary.classes() > Some(1));
}
