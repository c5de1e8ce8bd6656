//! Guessed conditions, against published ones and against families that have none.

use serde_json::Value;

use crate::command::{Finished, run};
use crate::definition::{Dice, rounds};

/// The fields are named and the time is ample, so that the answer does not depend on the machine.
fn guess(flags: &str, family: &str) -> Finished {
    run(&format!("conjecture --json --time-limit 1h {flags}"), &[family])
}

fn sizes(line: &Value, key: &str) -> Vec<u64> {
    line[key].as_array().unwrap().iter().map(|q| q.as_str().unwrap().parse().unwrap()).collect()
}

#[test]
fn a_guess_holds_in_larger_fields_than_it_has_seen() {
    let two = "--for a=field* --for b=field*";
    for (field, [seen, larger], loops, family, words) in [
        ("--q 2^n", ["n=1..7", "n=8"], two, "X(1+aX^(q(q-1))+bX^(2(q-1)))", "Tr("),
        ("--q 2^n", ["n=1..14", "n=15,16"], "--for a=field*", "aX+X^(3q-2)", "(q+1)/3"),
        (
            "--q 2^n",
            ["n=1..9", "n=10,12"],
            "--for a=subfield* --for b=subfield*",
            "X^7+aX^(2q+5)+bX^(8q-1)",
            "n % 3 != 0",
        ),
        (
            "--q q --where gcd(q,6)==1",
            ["q=prime_powers(5..300)", "q=prime_powers(300..500)"],
            "--for a=subfield*",
            "aX^3+X^(2q+1)",
            "q % 12 == 11",
        ),
        (
            "--order q --where q%2==1",
            ["q=prime_powers(3..60)", "q=243,257"],
            "--for a=field",
            "X^((q+1)/2)+aX",
            "is_square(a^2 - 1, q)",
        ),
        ("--q 2^n --extension 3", ["n=1..6", "n=7"], "--for a=field*", "X^(q^2+q+2)+aX", "a^(q^2)"),
        ("--q 2^n --property complete", ["n=1..14", "n=15,16"], "--for b=field*", "X^(q+2)/b", "b^"),
        (
            "--order q",
            ["q=prime_powers(2..30)", "q=49,64"],
            "--for k=1..30 --for a=field*",
            "D_k(X,a)",
            "gcd(k, q^2-1) == 1",
        ),
    ] {
        let done = guess(&format!("{field} --for {seen} {loops}"), family);
        let line = done.json();
        assert_eq!(
            (done.code, &line["proved"], &line["complete"]),
            (0, &false.into(), &true.into()),
            "{line}"
        );
        assert!(sizes(&line, "fitted").last() < sizes(&line, "tested").first(), "{line}");
        let condition = line["condition"].as_str().unwrap();
        assert!(condition.contains(words) && condition.len() < 200, "{condition}");
        let tried = run(
            &format!("search --json --count {field} --for {larger} {loops} --expect"),
            &[condition, family],
        );
        assert_eq!((tried.code, &tried.json()["summary"]["skipped"]), (0, &0.into()), "{condition}");
    }
}

#[test]
fn every_contradiction_is_listed() {
    let flags = "--q 2^n --for n=1..14 --for a=field*";
    let line = guess(flags, "aX+X^(3q-2)").json();
    let tried = run(
        &format!("search --json --count {flags} aX+X^(3q-2) --expect"),
        &[line["condition"].as_str().unwrap()],
    );
    let listed: usize = line["exceptions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|field| field["examples"].as_array().unwrap().len())
        .sum();
    assert_eq!(
        (listed, &tried.json()["summary"]["counterexamples"], &line["from_q"]),
        (9, &9.into(), &"16".into())
    );
}

#[test]
fn random_families_have_no_condition() {
    for seed in 0..rounds(3) {
        let mut dice = Dice::new(seed);
        let (r, k) = (2 + dice.below(9), 11 + 2 * dice.below(20));
        // The factor of X vanishes at about every second a, in a way that jumps from field to field.
        let (flags, family) = match seed % 3 {
            0 => {
                ("--order p --for p=primes(11..120)", format!("X*(1 + (a^{r} + a^{k} + {k}a + 1)^((p-1)/2))"))
            }
            1 => ("--order 2^n --for n=3..11", format!("X*Tr(a^{k} + (a + g)^{r}/g)")),
            _ => ("--order p --for p=primes(3..150)", format!("X^{k} + aX^{r} + X")),
        };
        let done = guess(&format!("{flags} --for a=field* --seed {seed}"), &family);
        let line = done.json();
        assert!(done.code == 3 && line["condition"].is_null(), "{family}: {line}");
        assert!(line["reason"].as_str().unwrap().starts_with("no condition was found"), "{line}");
    }
}

#[test]
fn a_part_is_given_with_its_share_and_what_is_left() {
    let flags = "conjecture --time-limit 1h --order p --for p=primes(11..120) --for a=field*";
    let done = run(flags, &["X*(1 - (a^2 + 3)^(p-1) + 1 - (a^13 + 5a^7 + 11a^2 + 7a + 19)^(p-1))"]);
    assert_eq!(done.code, 3, "{}", done.out);
    for words in ["f permutes if\n     a^2 == -3\n", "explains only", "some of what is left:\n  q = "] {
        assert!(done.out.contains(words), "{}", done.out);
    }
}

#[test]
fn recurring_exponents_come_with_a_command_that_proves_them() {
    let line =
        guess("--q 2^n --for n=2..8 --for s=1..q --for t=s+1..q", "X + X^(s(q-1)+1) + X^(t(q-1)+1)").json();
    let patterns = line["patterns"].as_array().unwrap();
    let has = |pattern: &&Value, value: &str| ["s", "t"].iter().any(|name| pattern["values"][name] == value);
    assert!(patterns.iter().any(|pattern| has(&pattern, "-1/(2^k-1)")), "{line}");
    let pattern = patterns
        .iter()
        .find(|pattern| has(pattern, "-1") && has(pattern, "2"))
        .unwrap_or_else(|| panic!("{line}"));
    assert_eq!(pattern["modulo"]["s"], "q+1");
    let words: Vec<&str> = pattern["command"].as_str().unwrap().split('\'').collect();
    let proved = run(&words[..words.len() - 2].concat()["permpoly".len()..], &[words[words.len() - 2]]);
    assert!(proved.code == 0 && proved.out.contains("permutes for every n"), "{}{}", proved.out, proved.err);
}

#[test]
fn the_latex_is_a_conjecture_in_words() {
    let flags =
        "conjecture --emit latex --time-limit 1h --q 2^n --for n=1..10 --for a=subfield* X+aX^q+X^(2q-1)";
    let latex = run(flags, &[]).out;
    for words in [
        "\\begin{conjecture}",
        "$a \\in \\mathbb{F}_{q}^*$",
        "if and only if $\\mathrm{Tr}_{q/2}(\\frac{1}{a}) = 0$.",
    ] {
        assert!(latex.contains(words), "{latex}");
    }
}

#[test]
fn what_is_no_family_is_refused() {
    for (flags, words) in [
        ("--q 16 --for a=field", "many fields"),
        ("--q 2^n --for n=1..9 --let a=1", "free parameter"),
        ("--q 2^n --for n=3,4 --for a=field", "three fields"),
        ("--q 2^n --for k=1..2 --for n=1..9 --for a=field", "must come first"),
        ("--q 2^n --for a=sample(5,field)", "no sample"),
        ("--q 6^n --for a=field", "three fields"),
        ("--q 2^n --for a=field --where b==1", "`b`"),
    ] {
        let done = run(&format!("conjecture {flags} aX"), &[]);
        assert!(done.code == 2 && done.err.contains(words), "{flags}: {}", done.err);
    }
    let done = run("conjecture --q 2^n --for a=field --time-limit 0 aX", &[]);
    assert!(done.code == 3 && (done.out + &done.err).contains("time"));
}
