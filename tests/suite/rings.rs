//! Polynomials over Z/M, against all their values.

use std::ops::ControlFlow;

use permpoly::search::Search;
use permpoly::{BigUint, Checker, Notation, RingPolynomial};

use crate::definition::{Dice, rounds, word};

fn read(modulus: &str, text: &str) -> RingPolynomial {
    let notation = Notation::new();
    notation.read_in_ring(&notation.ring(modulus).unwrap(), text).unwrap()
}

fn values(coefficients: &[u64], m: u64) -> Vec<u64> {
    (0..m).map(|x| coefficients.iter().rfold(0, |sum, c| (sum * x + c) % m)).collect()
}

fn permutes(values: &[u64]) -> bool {
    values.iter().collect::<std::collections::HashSet<_>>().len() == values.len()
}

#[test]
fn verdicts_inverses_and_preimages_agree_with_every_value() {
    let mut dice = Dice::new(28);
    let mut answers = [0; 2];
    // Each with the product of its primes.
    let rings = [
        (2, 2),
        (4, 2),
        (7, 7),
        (27, 3),
        (40, 10),
        (256, 2),
        (360, 30),
        (625, 5),
        (1001, 1001),
        (4489, 67),
        (536, 134),
    ];
    for round in 0..rounds(1100) as usize {
        let (m, radical) = rings[round % rings.len()];
        // Most are near a power, which may permute.
        let power = [1, 1, 3, 5, 7][dice.below(5) as usize];
        let scale = [1, radical, radical, m][dice.below(4) as usize];
        let mut coefficients: Vec<u64> = (0..9).map(|_| dice.below(m) * scale % m * dice.below(2)).collect();
        coefficients[power] += dice.below(m);
        coefficients[0] = dice.below(m);
        let terms: Vec<String> = coefficients.iter().zip(0..).map(|(c, e)| format!("{c}x^{e}")).collect();
        let f = read(&m.to_string(), &terms.join(" + "));
        let table = values(&coefficients, m);
        let right = permutes(&table);
        answers[usize::from(right)] += 1;

        let inversion = Checker::new().invert_ring(&f).unwrap();
        assert_eq!(inversion.verdict().is_permutation(), Some(right), "{f:?}");
        match inversion.verdict().witness().map(|witness| witness.map(|x| word(&x) as usize)) {
            Some([x, y, value]) => assert!(x != y && [table[x], table[y]] == [value as u64; 2], "{f:?}"),
            None => {
                let inverse = read(&m.to_string(), &inversion.inverse().unwrap().to_string());
                assert!((0..m).all(|x| inverse.evaluate(&table[x as usize].into()) == x.into()), "{f:?}");
            }
        }
        let target = [dice.below(m), table[dice.below(m) as usize]][round % 2];
        let solutions: Vec<BigUint> =
            (0..m).filter(|&x| table[x as usize] == target).map(Into::into).collect();
        let found = Checker::new().ring_preimages(&f, &target.into()).unwrap();
        assert_eq!(found.elements(), Some(&solutions[..]), "{f:?} at {target}");
    }
    assert!(answers.iter().all(|&count| count > 200), "{answers:?}");
}

#[test]
fn large_rings_are_decided_and_inverted() {
    for (modulus, text, right) in [
        ("2^64", "x(2x + 1) mod 2^64", true),
        ("Z/2^256", "(2x + 1)^5 x + 2x^(2^70)", true),
        ("2^64", "x^3 + x", false),
        ("(2^61 - 1)^3 * 10", "3x + 10(2^61 - 1)x^4", true),
        ("(2^127 - 1)(2^89 - 1)", "x^13 + 1/5", true),
        ("(2^127 - 1)(2^89 - 1)", "x^17", false),
        ("(2^127 - 1)^2", "(x - 1000)^5", false),
    ] {
        let f = read(modulus, text);
        let inversion = Checker::new().invert_ring(&f).unwrap();
        assert_eq!(inversion.verdict().is_permutation(), Some(right), "{text}");
        let x = BigUint::from(3u32).pow(500) % f.ring().modulus();
        let found = Checker::new().ring_preimages(&f, &f.evaluate(&x)).unwrap();
        assert!(!right || found.elements() == Some(std::slice::from_ref(&x)), "{text}");
        // The inverse of x^13 + c is a power of a sum, which is too long to multiply out.
        let back = inversion.inverse().map(|inverse| inverse.evaluate(&f.evaluate(&x)));
        assert_eq!(back, (right && !text.contains("1/5")).then_some(x), "{text}");
    }
}

#[test]
fn a_search_counts_as_a_loop_does() {
    let search = Search::in_ring("m", "ax + bx^2").over("m", "1..24").over("a", "ring").over("b", "ring");
    let mut hits = 0;
    let summary = search.run_in_ring(|_| {
        hits += 1;
        ControlFlow::Continue(())
    });
    let pairs = |m: u64| (0..m * m).filter(|i| permutes(&values(&[0, i / m, i % m], m))).count() as u64;
    let right: u64 = (2..=24).map(pairs).sum();
    let summary = summary.unwrap();
    assert_eq!([hits, summary.permutations(), summary.skipped()], [right, right, 1]);
    // Rivest, Permutation polynomials modulo 2^w.
    let rivest =
        Search::in_ring("2^64", "ax + bx^2 + cx^3").over("a", "0..3").over("b", "0..3").over("c", "0..3");
    let summary = rivest.expect("a % 2 == 1 and b % 2 == 0 and c % 2 == 0").count().unwrap();
    assert_eq!([summary.permutations(), summary.counterexamples()], [8, 0]);
}

#[cfg(feature = "cli")]
#[test]
fn the_command_takes_rings_and_names_what_is_wrong() {
    use crate::command::{feed, run};

    let unfactored = (BigUint::from(2u32).pow(127) - 1u32) * (BigUint::from(2u32).pow(89) - 1u32);
    for (flags, text, code, words) in [
        ("check --ring 9", "x^3", 1, "f(x) = f(y) = 0"),
        ("invert --ring 16 --at 1", "x^2", 0, "1\n7\n9\n15\n"),
        ("check --order 256", "2x^2 + x", 0, "--ring"),
        ("check --order Z/256", "x", 2, "--ring 256"),
        (&*format!("check --ring {unfactored}"), "x", 2, "cannot factor"),
        ("check --ring 16", "x(x + 1)/2", 2, "2 has no inverse in Z/16"),
        ("check --ring 16", "011x", 0, "warning"),
        ("check --ring 16", "1/x", 2, "only a constant"),
        ("check --ring 16", "x + g", 2, "no meaning over Z/16"),
        ("check --ring 16", "x mod 8", 2, "the ring is Z/16"),
        ("check --ring 16 --property complete", "x", 2, "--property"),
        ("check --ring 2^9000", "x", 2, "limit"),
        ("check --ring 1009", "(x + 2)^100000000", 2, "limit"),
    ] {
        let done = run(flags, &[text]);
        assert!(
            done.code == code && (done.out.clone() + &done.err).contains(words),
            "{flags}: {}{}",
            done.out,
            done.err
        );
    }
    // A listing is a batch, and so are a batch's answers.
    let listing = run("search --ring 8 --for a=ring --csv", &["ax + 2x^2"]).out;
    let answers = feed("check --batch - --csv", &[], listing.as_bytes()).out;
    let lines = feed("check --batch - --json", &[], answers.as_bytes()).lines();
    assert!(
        lines.len() == 4 && lines.iter().all(|line| line["ring"] == "8" && line["permutation"] == true),
        "{answers}"
    );
}
