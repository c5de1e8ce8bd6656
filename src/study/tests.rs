//! The ways on the kernels against the exact layer, in fields where the choice by cost would not take them.

use num_bigint::BigUint;

use super::job::prepared;
use super::{Job, Way, cycle_type, sizes};
use crate::{Backend, Checker, Field, Map};

fn on_every_back_end(q: &str, text: &str, test: impl Fn(&Job)) {
    let map = Map::parse(&Field::quadratic(q).unwrap(), text).unwrap();
    for &backend in Backend::ALL.iter().filter(|backend| backend.is_available()) {
        test(&Job::new(&map, &prepared(&Checker::new().backend(backend)).unwrap()));
    }
}

#[test]
fn every_way_finds_the_same_cycles() {
    for (q, text) in [
        ("2^8", "g(X^4 + X^(q+3) + X^(3q+1))"),
        ("3^4", "X^7"),
        ("257", "g/X"),
        ("2^6", "gX^q + X"),
        ("5", "-X"),
    ] {
        on_every_back_end(q, text, |job| {
            let [exact, line, whole] =
                [Way::Exactly, Way::OnLine, Way::OnWholeField].map(|way| cycle_type::by(job, way).unwrap());
            assert!(exact == line && exact == whole, "{text}");
        });
    }
}

#[test]
fn every_way_finds_the_same_fibres() {
    use sizes::Way::*;
    // Some have many roots, one value on many cosets, or a constant term.
    for (q, text) in [
        ("2^9", "X + gX^q + X^(5q-4)"),
        ("3^6", "X + X^(1 + (q^2-1)/2) + g"),
        ("521", "X (X^q + X)^2 (1 - X^((q^2-1)/3))"),
        ("2^9", "X^(q+1) + (X^q + X)^2"),
        ("2", "X^2 + gX"),
    ] {
        on_every_back_end(q, text, |job| {
            let [exact, line, hashed, whole] =
                [Exactly, OnLine, Hashed, OnWholeField].map(|way| sizes::by(job, way, 0.0).unwrap());
            assert!(exact == line && exact == hashed && exact == whole, "{text}");
            assert_eq!(exact.iter().map(|(size, count)| size * count).sum::<BigUint>(), *job.field.order());
        });
    }
}

#[test]
fn every_way_finds_the_same_solutions() {
    use crate::study::Equation;
    use crate::study::Target;
    use crate::study::Wanted;

    for (q, text) in [
        ("2^6", "X^4 + X^(q+3) + X^(3q+1)"),
        ("5^2", "X^3 + 2X^(q+2)"),
        ("31", "X + X^q + gX^(2q-1)"),
        ("3^3", "X^(q+1)"),
    ] {
        on_every_back_end(q, text, |job| {
            let values =
                [0u32, 1, 7, 100].map(|code| Target::Constant(job.map.at(&job.field.decode(&code.into()))));
            for target in values.into_iter().chain([Target::Variable]) {
                let equation = Equation { job, target, wanted: Wanted::List };
                let exact = equation.exactly().unwrap();
                let others = [
                    ("line", equation.on_line().unwrap()),
                    ("kernels", Some(equation.on_kernels().unwrap())),
                    ("roots", equation.by_roots(1e12).unwrap()),
                ];
                let sorted = |elements: &[_]| {
                    elements.iter().map(|x| job.field.encode(x)).collect::<std::collections::BTreeSet<_>>()
                };
                for (way, other) in others {
                    // For the norm, the equation holds on every line or on none, so it may have no roots to find.
                    if way == "roots" && text == "X^(q+1)" && other.is_none() {
                        continue;
                    }
                    let other = other.unwrap_or_else(|| panic!("the {way} give no answer for {text}"));
                    assert_eq!(
                        (other.count, sorted(&other.elements)),
                        (exact.count.clone(), sorted(&exact.elements)),
                        "{text}"
                    );
                }
            }
        });
    }
}
