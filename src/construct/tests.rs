use std::collections::{HashMap, HashSet};

use num_bigint::BigUint;
use num_integer::Integer;
use serde_json::Value;

use super::*;
use super::{Code, Counting, Space};
use crate::algebra::Random;
use crate::{Checker, Field, Method, Notation, Polynomial};

const EXAMPLE: &str = include_str!("../../tests/samples/spec-1.json");

fn field(q: usize) -> Field {
    Field::quadratic(&q.to_string()).unwrap()
}

fn scan(polynomial: &Polynomial) -> bool {
    static CHECKER: std::sync::LazyLock<Checker> =
        std::sync::LazyLock::new(|| Checker::new().method(Method::Scan));
    CHECKER.check(polynomial).unwrap().is_permutation().unwrap()
}

fn divisors(n: usize) -> impl Iterator<Item = usize> {
    (1..=n).filter(move |&d| n.is_multiple_of(d))
}

fn total(q: usize, d: usize, r: usize) -> BigUint {
    count_outputs(&q.into(), &d.into(), &r.into()).unwrap()
}

#[test]
fn example_5_4_forwards_and_backwards() {
    let paper: Value = serde_json::from_str(EXAMPLE).unwrap();
    let mut bare = paper.clone();
    bare.as_object_mut().unwrap().retain(|key, _| !["a", "epsilon"].contains(&key.as_str()));
    bare["cosets"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|coset| coset.as_object_mut().unwrap().retain(|key, _| ["s", "L"].contains(&key.as_str())));
    let built = Analysis::from_spec(&bare.to_string()).unwrap().output;
    assert_eq!(Analysis::from_spec(EXAMPLE).unwrap().output, built);

    let found: Value = serde_json::from_str(
        &Analysis::of(built.polynomial(), Some(built.r()), Some(6)).unwrap().unwrap().to_json(),
    )
    .unwrap();
    assert_eq!(found["a"], paper["a"]);
    let read = |value: &Value| {
        Notation::new()
            .read(built.polynomial().field(), value.to_string().trim_matches('"'))
            .unwrap()
            .into_polynomial()
    };
    for (k, key) in (0..6).flat_map(|k| ["s", "t", "tau", "e", "pi", "lambda", "L"].map(|key| (k, key))) {
        assert_eq!(read(&found["cosets"][k][key]), read(&paper["cosets"][k][key]), "{key} of coset {k}");
    }
}

#[test]
fn a_broken_condition_is_named_with_its_coset() {
    for (place, value, words) in [
        ("/cosets/1/tau", "4", "coset 1: tau"),
        ("/cosets/2/lambda", "1", "coset 2: lambda"),
        ("/cosets/3/L", "1 + gX", "coset 3: L~/L"),
        ("/cosets/4/s", "8", "coset 4: s + deg L"),
        ("/cosets/5/L", "X", "coset 5: L(0)"),
        ("/a/7/5", "0", "a[7][5]"),
        ("/epsilon", "-1", "order"),
        ("/r", "23", "gcd(r, q - 1)"),
    ] {
        let mut spec: Value = serde_json::from_str(EXAMPLE).unwrap();
        *spec.pointer_mut(place).unwrap() = value.into();
        let error = Analysis::from_spec(&spec.to_string()).unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
    for (l, words) in [
        ("1 - X^2", "no root on its coset (not on coset 0)"),
        ("g + g^q X", "gcd(e_k, m) = 1 (not on coset 0)"),
        ("g", "coset 0 and coset 1"),
    ] {
        let error =
            Analysis::from_spec(&format!(r#"{{"q":7,"r":1,"d":2,"cosets":[{{"L":"{l}"}},{{"L":1}}]}}"#))
                .unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn all_gives_each_output_once() {
    for (q, d) in (2..=5)
        .flat_map(|q| divisors(q + 1).map(move |d| (q, d)))
        .filter(|&(q, d)| total(q, d, 1) < 300_000u32.into())
    {
        let mut distinct = HashSet::new();
        let mut count = 0usize;
        for output in Generator::new(&field(q), 1u32.into(), d).unwrap().all().unwrap().map(Result::unwrap) {
            assert!(scan(output.polynomial()), "{output:?}");
            distinct.insert(output.h());
            count += 1;
        }
        assert_eq!((count.into(), distinct.len()), (total(q, d, 1), count), "q = {q}, d = {d}");
    }
}

#[test]
fn samples_permute_and_round_trip_through_analysis() {
    let mut branches = HashSet::new();
    for (q, d) in
        [2, 3, 4, 5, 7, 8, 9, 11, 16, 23, 27].into_iter().flat_map(|q| divisors(q + 1).map(move |d| (q, d)))
    {
        let generator = Generator::new(&field(q), (1 + (q - 1) * d).into(), d).unwrap();
        let streams = [
            generator.random(Some(1)),
            generator.random_bounded(1, Some(2)),
            generator.random_bounded(q, Some(3)),
        ];
        for output in streams.into_iter().flat_map(|stream| stream.unwrap().take(4)).map(Result::unwrap) {
            assert!(scan(output.polynomial()), "{output:?}");
            let analysis = Analysis::of(output.polynomial(), Some(output.r()), Some(d)).unwrap().unwrap();
            assert_eq!(Analysis::from_spec(&analysis.to_json()).unwrap().output, output);
            branches.extend(analysis.monomials.iter().map(|monomial| monomial.tau == BigUint::ZERO));
        }
    }
    assert_eq!(branches.len(), 2);
}

#[test]
fn samples_are_uniform_and_a_seed_fixes_them() {
    for d in [1, 2] {
        let generator = Generator::new(&field(3), 1u32.into(), d).unwrap();
        for stream in [generator.random(Some(1)), generator.random_bounded(3, Some(1))] {
            let mut counts = HashMap::<String, f64>::new();
            stream
                .unwrap()
                .take(128 * 50)
                .for_each(|output| *counts.entry(output.unwrap().h()).or_default() += 1.0);
            // With 127 degrees of freedom, chi-squared passes 200 once in 25,000 tries.
            let chi_squared: f64 = counts.values().map(|count| (count - 50.0).powi(2) / 50.0).sum();
            assert!(counts.len() == 128 && chi_squared < 200.0, "{} outputs, {chi_squared}", counts.len());
        }
    }
    let generator = Generator::new(&field(3), 1u32.into(), 2).unwrap();
    assert_eq!(
        [generator.random(Some(7)), generator.random_bounded(1, Some(7))].map(|stream| stream
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .h()),
        ["(g + 1)*X^3 + X", "(g + 2)*X^2"]
    );
}

#[test]
fn each_class_agrees_with_the_scan_in_both_directions() {
    let settings: [(Class, &[usize], &[usize]); 8] = [
        (Class::Binomial, &[2, 4, 5, 7, 8, 9], &[0, 2, 3]),
        (Class::One, &[3, 5, 7, 9, 11], &[0, 4, 6]),
        (Class::Two, &[5, 7, 9, 11, 13], &[0, 4, 6]),
        (Class::Three, &[5, 8, 11, 17], &[0, 6, 9]),
        (Class::Four, &[5, 11, 23, 29, 41, 47, 59], &[0]),
        (Class::Quadrinomial, &[5, 7, 9, 11, 13], &[0]),
        (Class::SelfDual, &[3, 4, 5, 8], &[0]),
        (Class::TwoPart, &[3, 4, 5, 7], &[0]),
    ];
    for (class, sizes, cosets) in settings {
        let mut seen = [0, 0];
        for (&q, &d) in sizes
            .iter()
            .flat_map(|q| cosets.iter().map(move |d| (q, d)))
            .filter(|&(q, &d)| d == 0 || (q + 1) % d == 0)
        {
            let family =
                if d > 0 { Family::new(class, &field(q)).d(d) } else { Family::new(class, &field(q)) };
            for (i, (output, predicted)) in Space::new(&family).unwrap().candidates().enumerate() {
                assert_eq!(predicted, Some(scan(output.polynomial())), "class {class}, d = {d}: {output:?}");
                seen[usize::from(predicted == Some(true))] += 1;
                if i % 50 == 0 {
                    assert_eq!(
                        class
                            .test(output.polynomial(), (d > 0).then_some(d))
                            .unwrap()
                            .unwrap()
                            .is_permutation(),
                        predicted
                    );
                }
            }
        }
        assert!(seen[0] > 0 && seen[1] > 0, "class {class}: {seen:?}");
    }
}

#[test]
fn sampled_members_are_proved_at_a_large_q() {
    let field = Field::quadratic("3434209646396736659").unwrap();
    for &class in Class::ALL.iter().filter(|&&class| class != Class::TwoPart) {
        let output = Family::new(class, &field).random(Some(1)).unwrap().next().unwrap().unwrap();
        assert_eq!(
            Checker::new().check(output.polynomial()).unwrap().is_permutation(),
            Some(true),
            "class {class}"
        );
    }
}

#[test]
fn lemma_5_3_has_two_fewer_when_q_is_1_modulo_4() {
    let members = |q| Family::new(Class::Quadrinomial, &field(q)).r(1u32.into()).all().unwrap().count();
    assert_eq!([5, 7, 9, 11, 13].map(members), [4, 12, 18, 30, 40]);
}

#[test]
fn the_closed_form_equals_the_sum_2_15() {
    for (q, d) in [3, 4, 5, 7, 8, 9, 11]
        .into_iter()
        .flat_map(|q| divisors(q + 1).map(move |d| (q, d)))
        .filter(|(q, d)| (q + 1) / d <= 10)
    {
        let m = (q + 1) / d;
        let r = 2 * q - 1;
        let shapes = (0..m).flat_map(|t| [0].into_iter().chain(m - t..=t).map(move |tau| (t, tau)));
        let term = |(t, tau): (usize, usize)| {
            let choices = (0..m - t).filter(|s| (r + tau + 2 * m - 2 * s - t).gcd(&m) == 1).count();
            count_polynomials(&q.into(), &d.into(), &t.into(), &tau.into()).unwrap() * choices
        };
        let sum = (shapes.map(term).sum::<BigUint>() * m).pow(d as u32)
            * (1..=d).map(BigUint::from).product::<BigUint>();
        assert_eq!(sum, total(q, d, r), "q = {q}, d = {d}");
    }
}

#[test]
fn the_three_ways_to_count_a_code_agree() {
    let mut random = Random::seeded(1);
    for (q, length, dimension) in [(2, 6, 3), (3, 7, 4), (4, 6, 2), (5, 5, 5), (9, 5, 1), (7, 4, 0)] {
        let field = field(q);
        let mut entry = |i: usize, j: usize| match j.cmp(&i) {
            std::cmp::Ordering::Greater => field.pow(&random.element(&field), &(q + 1).into()),
            order => field.integer(&u32::from(order.is_eq()).into()),
        };
        let code = Code::new(
            &field,
            length,
            (0..dimension).map(|i| (0..length).map(|j| entry(i, j)).collect()).collect(),
        );
        assert_eq!(
            [Counting::Words, Counting::Dual].map(|route| code.count_by(route)),
            [(); 2].map(|()| code.count_by(Counting::Zeros))
        );
    }
}
