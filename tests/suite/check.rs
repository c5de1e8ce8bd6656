//! Whole checks: every route against the definition, and against each other.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use permpoly::construct::Generator;
use permpoly::{Backend, Cancel, Checker, ErrorKind, Event, Field, Method, Polynomial};

use crate::definition::{Dice, answer, permutes, rounds, word};

const TRINOMIAL: &str = "X^4 + X^(q+3) + X^(3q+1)";

fn parse(q: &str, text: &str) -> Polynomial {
    Polynomial::parse(&Field::quadratic(q).unwrap(), text).unwrap()
}

#[test]
fn every_route_agrees_with_the_definition() {
    let mut dice = Dice::new(1);
    let mut routes = BTreeSet::new();
    let plain = Checker::new().seed(1);
    let forced = plain.clone().backend(Backend::Portable);
    let checkers = [
        plain.clone(),
        plain.clone().method(Method::Scan),
        forced.clone(),
        forced.method(Method::Scan),
        plain.clone().method(Method::Structure),
    ];
    for order in [2, 3, 4, 5, 7, 8, 9, 13, 16, 25, 27, 49, 64, 81, 121, 125, 256] {
        let field = Field::with_order(&order.to_string()).unwrap();
        for step in (1..order).filter(|step| (order - 1) % step == 0) {
            for round in 0..rounds(24) {
                let polynomial = dice.polynomial(&field, round % 4, step);
                let polynomial = Polynomial::parse(&field, &format!("{polynomial} + {}", round % 2)).unwrap();
                let right = permutes(&polynomial);
                let fingerprint =
                    (round < 4 && order > 20).then(|| plain.clone().method(Method::Fingerprint));
                for checker in checkers.iter().chain(&fingerprint) {
                    let verdict = checker.check(&polynomial).unwrap();
                    if verdict.method() != "none" {
                        assert_eq!(answer(&verdict), right, "{polynomial:?} by {checker:?}");
                        routes.insert((verdict.method(), right));
                    }
                }
            }
        }
    }
    for route in ["scan", "roots", "structure", "fingerprint"] {
        assert!(routes.contains(&(route, true)) && routes.contains(&(route, false)), "{route} in {routes:?}");
    }
}

#[test]
fn linearized_polynomials_agree_with_the_definition() {
    let mut dice = Dice::new(3);
    let mut answers = BTreeSet::new();
    for order in ["2^7", "3^4", "5^3"].repeat(rounds(20) as usize) {
        let field = Field::with_order(order).unwrap();
        let terms = (0..3).map(|i| (field.characteristic().pow(i), dice.element(&field)));
        let polynomial = Polynomial::from_terms(&field, terms).unwrap();
        let verdict = Checker::new().check(&polynomial).unwrap();
        assert_eq!(answer(&verdict), permutes(&polynomial), "{polynomial:?}");
        answers.insert((verdict.method(), answer(&verdict)));
    }
    assert!(answers.is_superset(&[("linearized", true), ("linearized", false)].into()));
}

#[test]
fn structure_and_scan_never_disagree() {
    let mut dice = Dice::new(2);
    let mut counts = [0, 0];
    for (q, d) in [(23, 6), (31, 4), (32, 3), (37, 2), (49, 5), (64, 5), (71, 2), (81, 1), (107, 3)] {
        let field = Field::quadratic(&q.to_string()).unwrap();
        let outputs = Generator::new(&field, 1u32.into(), d).unwrap().random_bounded(2, Some(q)).unwrap();
        for output in outputs.take(rounds(20) as usize) {
            // Another r breaks the exponents. A self-dual factor keeps the monomials, and may add roots.
            let h = output.unwrap().h();
            let c = dice.element(&field);
            let stride = 1 + dice.below(q);
            for (r, factor) in [
                (1, "1".into()),
                (1 + dice.below(q), "1".into()),
                (1 + 2 * stride, format!("({c}) + X^{stride} + ({c})^q X^(2*{stride})")),
            ] {
                let reading = permpoly::Notation::new()
                    .read_r_h(&field, &r.to_string(), &format!("({h})({factor})"))
                    .unwrap();
                let [structure, scan] = [Method::Structure, Method::Scan].map(|method| {
                    answer(&Checker::new().method(method).check(reading.polynomial()).unwrap())
                });
                assert_eq!(structure, scan, "{:?}", reading.polynomial());
                counts[usize::from(scan)] += 1;
            }
        }
    }
    assert!(counts[0] > 50 && counts[1] > 50, "{counts:?}");
}

#[test]
fn structure_finds_a_root_that_needs_a_logarithm() {
    // 3^4 divides q + 1, and the roots of h are the ninth roots of an element of order 9.
    let verdict = Checker::new().check(&parse("2^27", "X^(5+9(q-1)) + g^((q^2-1)/9) X^5")).unwrap();
    assert_eq!((answer(&verdict), verdict.method()), (false, "structure"));
}

#[test]
fn a_gcd_finds_a_root_of_h_at_any_q() {
    // h = (X - w)(1 + gX + X^3) with w = g^(q-1), and the second factor spoils any coset structure.
    for q in ["2^80", "3^50", "2^89-1"] {
        let f = parse(q, "X (X^(q-1) - g^(q-1)) (1 + gX^(q-1) + X^(3(q-1)))");
        let verdict = Checker::new().check(&f).unwrap();
        assert_eq!((answer(&verdict), verdict.method()), (false, "root"), "{q}");
        assert_eq!(verdict.witness().unwrap().value().to_string(), "0");
    }
}

#[test]
fn root_finding_gives_a_second_preimage_at_any_q() {
    for (q, text) in [("2^81", TRINOMIAL), ("3^50", "X + gX^q + X^(3q-2)"), ("2^89-1", "X + gX^q + X^(3q-2)")]
    {
        let verdict = Checker::new().check(&parse(q, text)).unwrap();
        assert_eq!((answer(&verdict), verdict.method()), (false, "preimage"), "{q}");
    }
}

#[test]
fn the_routes_for_large_fields_agree_with_the_scan() {
    let field = Field::with_order("2^21").unwrap();
    let mut routes = BTreeSet::new();
    for text in [
        "X^5 (X^((q-1)/7) + g^3)",
        "X^5 (X^((q-1)/337) + g)",
        "X^2 (X^889 + g)",
        "X^8 + gX",
        "X^8 + g^7 X",
        "X^6 + X^4 + X^2",
        "(X^7 + X)^5",
    ] {
        let polynomial = Polynomial::parse(&field, text).unwrap();
        let [auto, scan] = [Method::Auto, Method::Scan]
            .map(|method| Checker::new().method(method).check(&polynomial).unwrap());
        assert_eq!(answer(&auto), answer(&scan), "{text}");
        routes.insert(auto.method());
    }
    assert!(routes.is_superset(&["roots", "linearized"].into()), "{routes:?}");
}

#[test]
fn many_roots_of_unity_are_sorted_on_the_kernels() {
    // X^5 after a map that is linear over F_{2^9}; both permute.
    let polynomial = Polynomial::parse(&Field::with_order("2^27").unwrap(), "(X^(2^9) + gX)^5").unwrap();
    let verdict = Checker::new().check(&polynomial).unwrap();
    assert_eq!(
        (answer(&verdict), verdict.method(), verdict.points()),
        (true, "roots", ((1 << 27) - 1) / 511)
    );
}

#[test]
fn a_scan_is_right_in_any_memory_on_any_threads() {
    for (threads, memory) in [(1, 1 << 30), (2, 1 << 30), (7, 1 << 30), (1, 3 << 20), (2, 6 << 20)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let checker = Checker::new().method(Method::Scan).memory(memory);
        // The second has two roots and no other flaw, so no sample finds it.
        for (q, text, right) in [("2^22", TRINOMIAL, true), ("2^21", "gX + (gX)^q + (gX)^(2q-1)", false)] {
            let verdict = pool.install(|| checker.check(&parse(q, text))).unwrap();
            assert_eq!((answer(&verdict), verdict.method()), (right, "scan"));
        }
    }
}

#[test]
fn a_scan_finds_the_pair_behind_one_repeated_key() {
    // h = 1 + (c - 1)(1 + X + ... + X^q) is c at 1 and 1 at the other roots of unity.
    let field = Field::quadratic("2^11").unwrap();
    let ones: Vec<String> = (0..=word(field.q())).map(|i| format!("X^{i}")).collect();
    for (c, right) in [("g", false), ("g^(q+1)", true)] {
        let reading = permpoly::Notation::new()
            .read_r_h(&field, "1", &format!("1 + ({c} - 1)({})", ones.join("+")))
            .unwrap();
        for method in [Method::Scan, Method::Fingerprint] {
            assert_eq!(answer(&Checker::new().method(method).check(reading.polynomial()).unwrap()), right);
        }
    }
}

#[test]
fn limits_leave_it_undecided_and_say_what_would_help() {
    let limited = [
        ("2^29", Checker::new().time_limit(Duration::ZERO), "option `time_limit`"),
        ("2^25", Checker::new().method(Method::Scan).memory(1000), "option `memory`"),
        ("2^128", Checker::new().method(Method::Scan), "2^62"),
    ];
    for (q, checker, hint) in limited {
        let verdict = checker.check(&parse(q, TRINOMIAL)).unwrap();
        assert!(
            verdict.is_permutation().is_none()
                && !verdict.is_proved()
                && verdict.reason().unwrap().contains(hint),
            "{verdict:?}"
        );
    }
    let wild =
        Checker::new().method(Method::Structure).check(&parse("2^40", "X^(3^20) + X^(5^25) + X^2 + X"));
    assert!(wild.unwrap().reason().unwrap().contains("option `method` auto"));
}

#[test]
fn progress_is_reported_and_cancelling_stops_the_scan() {
    let cancel = Cancel::new();
    let totals = std::sync::Arc::new(Mutex::new(Vec::new()));
    let switch = cancel.clone();
    let seen = totals.clone();
    let checker = Checker::new().method(Method::Scan).cancel_with(&cancel).on_event(move |event| {
        if let Event::Progress { total, .. } = event {
            seen.lock().unwrap().push(total);
            switch.cancel();
        }
    });
    assert_eq!(checker.check(&parse("2^28", TRINOMIAL)).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(totals.lock().unwrap()[0], (1 << 28) + 1);
}

#[test]
fn eight_threads_share_one_checker() {
    let checker = Checker::new();
    std::thread::scope(|scope| {
        for thread in 0..8 {
            let checker = &checker;
            scope.spawn(move || {
                for n in (0..54).map(|i| 1 + (i * 7 + thread) % 18) {
                    assert_eq!(
                        answer(&checker.check(&parse(&format!("2^{n}"), TRINOMIAL)).unwrap()),
                        n % 3 != 0
                    );
                }
            });
        }
    });
}
