//! Theorems for whole families, against scans.

use std::collections::BTreeMap;
use std::time::Duration;

use permpoly::{Answer, Checker, Classification, ErrorKind, FieldSpec, Method, Notation};

use crate::any_q::{TRINOMIAL, parsed, read};
use crate::definition::{Dice, answer, rounds};
use crate::families::Trees;

type Spec = fn(String) -> FieldSpec;

fn classify(spec: FieldSpec, text: &str) -> Classification {
    Checker::new().classify(&Notation::new(), &spec, text).unwrap()
}

/// The answer at q = p^n, from every value.
fn scanned(scanner: &Checker, spec: Spec, text: &str, p: u64, n: u32) -> Answer {
    match read(&spec(format!("{p}^{n}")), text) {
        Ok(f) if answer(&scanner.check_map(&f).unwrap()) => Answer::Permutes,
        Ok(_) => Answer::Collides,
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Undefined, "{text} at {p}^{n}: {error}");
            Answer::Undefined
        }
    }
}

/// Compares a theorem with scans, for every p^n up to `most`.
fn agrees_with_scans(theorem: &Classification, spec: Spec, text: &str, p: u64, most: u64) {
    let scanner = Checker::new().method(Method::Scan);
    for n in (1..).take_while(|&n| p.pow(n) <= most) {
        let right = scanned(&scanner, spec, text, p, n);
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
        // The values at special points decide these.
        (order, 3, "X + (X^(q-1) - 1)^((q-1)/2) + X^(q-1) - 1", "exactly when n is even"),
        (order, 2, "X*(1 + X*(X^2+X+1)/(X^2+X+1) + X)^((q-1)/3)", "undefined when n is odd"),
        (quadratic, 2, "X*(1 - (X^(5*(q-1)) - 1)^(q^2-1))", "for no n, except that it permutes for n = 2"),
        (order, 2, "X + X^((q+2)/3)*(1 - (X^2+X+1)^(q-1))", "undefined when n is odd"),
        (order, 2, "(2^n % 3)*X", "exactly when n is even"),
        (order, 3, "X^3 + gcd(q-1, 4)/2*X + q*X^2", "exactly when n is odd"),
        (order, 2, "X + (X^64 + X)^(2-q) + X^64 + X", "it is undefined for n = 6"),
        (order, 5, "X/0", "f is undefined"),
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
        (order, "X^5 - 10X^3/2 + 5X", "exactly when q is not 1 or 4 modulo 5"),
        (quadratic, "X^5 - 15X^3 + 45X", "For q = 5^n"),
        (order, "(3X^7 + 1)^3", "q is not 1 modulo 3 and q is not 1 modulo 7"),
        (order, "X^15 - 5X^9 + 5X^3", "q is not 1 modulo 3 and q is not 1 or 4 modulo 5"),
        (order, "X^3 + X", "For q = 3^n, f permutes exactly when n is odd"),
        (order, "X^2 + X", "In every characteristic, f permutes for no q"),
        (order, "(X + 1/2)^3", "undefined"),
        (order, "X/0", "In every characteristic, f is undefined"),
        (order, "1/(X^2 + X)", "it is undefined for n = 1"),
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

/// Each family turns on one step of a proof: a root of an exponent, a class that must be split, a constant
/// power, a zero on the roots of unity, a shifted Dickson polynomial, or a prime with a rule of its own.
#[test]
fn theorems_that_rest_on_one_step_agree_with_scans() {
    let (order, quadratic): (Spec, Spec) = (FieldSpec::order, FieldSpec::quadratic);
    for (spec, size, texts) in [
        (
            order,
            "2^n",
            &[
                "X^(q-8)",
                "X^((q-16)/4)",
                "(X^2+X+1)^(8-q)+X",
                "X^(4^n+2)",
                "X^(8^n+4^(n-1)*3)",
                "X^gcd(15,q-1)",
                "X^gcd(q+1,9)",
                "X^inv(-5,q-1)",
                "X^inv(q+6,q-1)",
                "X^(q/(q-q))",
                "X^((q+1)/3)",
                "X^((q+7)/9)",
                "X^((q+16)/32*3)",
                "X⊕X^2⊕X^4",
                "X*(X^3+X+1)^(q-1)",
                "X^(8*(q%3))+X^2+X",
                "X^2+(q%3-1)*X",
                "(X+1)^((q+20)/3)",
            ][..],
        ),
        (
            order,
            "3^n",
            &[
                "X^(27-q)",
                "X^(p+2)",
                "X^(p^(n-1)+2)",
                "X^inv(7,2q+1)",
                "X^3+X mod 3",
                "X^3+X mod p",
                "X*(X^2+1)^(q-1)",
            ],
        ),
        (order, "5^n", &["X^((q+3)/4)", "X^3*(2^((q-1)/4)+1)"]),
        (order, "7^n", &["X*(3^((q-1)/6)-2)"]),
        (
            quadratic,
            "2^n",
            &[
                "X*(X^(2(q-1))+X^(q-1)+1)^(q-1)",
                "X*(X^(3(q-1))+X^(q-1)+1)",
                "X^3*(X^(3(q-1))+X^(q-1)+1)",
                "X*(X^(2(q-1))+X^(q-1)+1)^(1-q)",
                "X^5*(X^(4(q-1))+X^(3(q-1))+X^(2(q-1))+X^(q-1)+1)",
            ],
        ),
        (quadratic, "3^n", &["X*(X^(2(q-1))+X^(q-1)+2)^q", "X^3*(X^(2(q-1))+1)"]),
        (quadratic, "5^n", &["X*(X^(q-1)+2)^(q+2)"]),
        (quadratic, "7^n", &["X^(q^2-7q+7)", "(X+1)^(q^2-7q+7)"]),
        (
            order,
            "q",
            &[
                "(X+2)^5-15(X+2)^3+45(X+2)",
                "X^5+10X^4+25X^3-10X^2-55X+2",
                "X^9+9X^8+36X^7+87X^6+144X^5+171X^4+147X^3+90X^2+36X+8",
                "X^7+14X^6+70X^5+140X^4+56X^3-112X^2-56X",
                "0*X^3",
                "(X^3)^0",
                "(X-X)^3",
                "1/(X^3-X)",
                "(X^3-X)^(-1)",
                "X^(q-4)",
                "X^(q-1)",
                "X^3/6+1/35",
                "3X^5",
                "X^5/7",
            ],
        ),
        (quadratic, "q", &["X^(q+1)"]),
    ] {
        let primes =
            size.strip_suffix("^n").map_or(vec![2, 3, 5, 7, 11, 13, 29], |p| vec![p.parse().unwrap()]);
        for text in texts {
            let theorem = classify(spec(size.into()), text);
            assert!(theorem.is_complete(), "{theorem}");
            let most = if primes.len() > 1 { 256 } else { 1 << 13 };
            primes.iter().for_each(|&p| agrees_with_scans(&theorem, spec, text, p, most));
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
        (FieldSpec::order("2^n"), "floor(2^n / 3) * X", "depends on n"),
        (FieldSpec::quadratic("2^n"), "X*Tr(X)^(q-1) + (1 - Tr(X)^(q-1))*X^3", "few zeros"),
        (FieldSpec::quadratic("2^n"), "X + X^q + X^(49(q-1)+1)", "degree 97"),
        (FieldSpec::order("2^n"), "X^1001 + X", "limit of 512"),
        (FieldSpec::order("2^n"), "X + (1 + X + X^2)^((q+2)/3)", "no rational map"),
        (FieldSpec::order("2^n"), "X + (1 + X + X^2)^((q^2+1)/5)", "no rational map"),
        (FieldSpec::order("2^n"), "X + (1 + X + X^2)^(q/2)", "no rational map"),
        (FieldSpec::quadratic("2^n"), "X + (1 + X + X^2)^q", "no inverse of degree"),
    ] {
        let theorem = classify(spec, text);
        assert!(theorem.to_string().to_lowercase().contains("nothing is proved"), "{theorem}");
        let line = parsed(&theorem.to_json());
        assert!(line["by_residue"].is_null() && line["reason"].as_str().unwrap().contains(why), "{line}");
    }
}

#[test]
fn a_request_that_would_be_misread_is_refused() {
    let refusal = |checker: Checker, notation: Notation, size: &str, text: &str| {
        checker.classify(&notation, &FieldSpec::order(size), text).unwrap_err().message().to_string()
    };
    for (size, text, cause) in [
        ("2^n", "gX", "prime field"),
        ("6^n", "X", "6 is not a prime, or"),
        ("16", "X", "such as 2^n"),
        ("2^4", "X", "such as 2^n"),
    ] {
        let message = refusal(Checker::new(), Notation::new(), size, text);
        assert!(message.contains(cause), "{message}");
    }
    for (checker, notation) in [
        (Checker::new(), Notation::new().integer_codes(true)),
        (Checker::new().shard(0, 2), Notation::new()),
        (Checker::new().checkpoint("unused", Duration::MAX), Notation::new()),
    ] {
        assert!(refusal(checker, notation, "2^n", "X").contains("takes no modulus"));
    }
}

#[test]
fn a_theorem_states_its_assumptions() {
    let for_every_q = classify(FieldSpec::order("p^n"), "X + 1").to_string();
    let line = parsed(&classify(FieldSpec::order("q"), "X^3").to_json());
    assert_eq!((&line["period"], line["by_residue"].to_string()), (&3.into(), "[true,false,true]".into()));
    assert!(for_every_q.ends_with("In every characteristic, f permutes for every q."), "{for_every_q}");
    for (size, is_probable) in [("(2^64-59)^n", false), ("(2^89-1)^n", true)] {
        let theorem = classify(FieldSpec::order(size), "X").to_string();
        assert_eq!(theorem.contains("a probable prime"), is_probable, "{theorem}");
    }
    let latex = classify(FieldSpec::quadratic("2^n"), TRINOMIAL).to_latex();
    assert!(latex.contains("X^{4} + X^{q+3} + X^{3q+1}") && latex.contains("$n$ is not a multiple of 3"));
    let inverse = classify(FieldSpec::quadratic("2^n"), "X^(1-q)").to_latex();
    assert!(inverse.contains("with $1/0 = 0$"), "{inverse}");
}

#[test]
fn only_a_fraction_of_literals_is_a_root() {
    let fields = FieldSpec::order("2^n");
    let notation = Notation::new().define("k", "3").define("e", "1/3");
    for text in ["sum(i=1,1,X^(i/3))", "X^(1/k)", "X^e"] {
        let error = Checker::new().classify(&notation, &fields, text).unwrap_err();
        assert!(error.message().contains("1/3 is not an integer"), "{text}: {error}");
    }
    let root = classify(fields, "X^(1/3)").to_string();
    assert!(root.contains("undefined when n is even; f permutes for every other n"), "{root}");
}

/// Run it with `--nocapture` to see how many families were proved.
#[test]
fn random_degenerate_families_agree_with_scans() {
    let cubic: Spec = |q| FieldSpec::extension(q, "3");
    let kinds: [(Spec, u32); 5] = [
        (FieldSpec::order, 1),
        (FieldSpec::order, 1),
        (FieldSpec::quadratic, 2),
        (FieldSpec::quadratic, 2),
        (cubic, 3),
    ];
    let scanner = Checker::new().method(Method::Scan);
    let prover = Checker::new().time_limit(Duration::from_secs(5));
    let mut counts = BTreeMap::new();
    let families = rounds(100);
    for seed in 0..families {
        let mut dice = Dice::new(seed);
        let (spec, extension) = kinds[dice.below(5) as usize];
        let primes =
            [&[2][..], &[2], &[2], &[3], &[3], &[5], &[7], &[2, 3, 5, 7, 11]][dice.below(8) as usize];
        let size = if let [p] = primes { format!("{p}^n") } else { "q".into() };
        let text = Trees::new(dice, extension, primes.len() > 1).family();
        let theorem = prover.classify(&Notation::new(), &spec(size.clone()), &text);
        let theorem = theorem.unwrap_or_else(|error| panic!("seed {seed}, q = {size}, {text}: {error}"));
        let mut seen = Vec::new();
        for &p in primes {
            for n in (1..).take_while(|n| u64::pow(p, n * extension) <= 1 << 16) {
                let claim = theorem.at(&p.into(), n.into());
                if !matches!(claim, Answer::Undecided(_)) {
                    assert_eq!(
                        claim,
                        scanned(&scanner, spec, &text, p, n),
                        "seed {seed}, {p}^{n}: {theorem}"
                    );
                    seen.push(claim);
                }
            }
        }
        let outcome = match [Answer::Permutes, Answer::Collides].map(|answer| seen.contains(&answer)) {
            _ if !theorem.is_complete() => "undecided",
            [true, true] => "proved, with both answers",
            _ => "proved, with one answer",
        };
        *counts.entry(outcome).or_insert(0) += 1;
    }
    println!("{counts:?}");
    assert!(counts["proved, with both answers"] > families / 20, "{counts:?}");
}
