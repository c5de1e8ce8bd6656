//! Text as papers and source code spell it, and text for people.

use permpoly::{FieldSpec, Notation};

use crate::command::{feed, run};

/// The polynomial in JSON, and what was said beside it.
pub fn read(flags: &str, text: &str) -> (String, String) {
    let done = run(&format!("check --json --time-limit 0 {flags}"), &[text]);
    assert_ne!(done.code, 2, "{text}: {}", done.err);
    (done.json()["polynomial"].as_str().unwrap().into(), done.err)
}

#[test]
fn spellings_mean_what_plain_notation_does() {
    for (flags, text, plain) in [
        ("--q 17 --let t=7", r"-{\tt x}+t{\tt x}^q+{\tt x}^{2q-1}", "-X + 7X^17 + X^33"),
        ("--q 17", r"f({\tt x}) = \mathbf{x}^3 + {\bf x} + \texttt x^2", "X^3 + X^2 + X"),
        ("--q 4", r"x + {\rm Tr}(x^3) + \mathop{\rm Tr}\nolimits(gx)", "X + Tr(X^3) + Tr(gX)"),
        ("--order 2^6 --let m=2", r"gTr_m^n(x^3)", "g*Tr(X^3, 64, 4)"),
        ("--order 2^6 --let m=3", r"\mathrm{Tr}^{2m}_{m}(x)+{\rm Tr}_{1}^{n}(gx)", "Tr(X, 64, 8) + Tr(gX)"),
        ("--order 2^6", "Tr₂⁶(x)", "Tr(X, 64, 4)"),
        ("--order 2^6", r"Tr_{6/3}(x) + Tr_{64/4}(gx)", "Tr(X, 64, 8) + Tr(gX, 64, 4)"),
        ("--order q^3 --let q=4", r"\mathrm{Tr}_{q}^{q^{3}}(X^3)", "Tr(X^3, 64, 4)"),
        ("--q 9", r"\operatorname{Tr}_{\mathbb{F}_{q^2}/\mathbb F_q}(x^2)", "X^2 + X^18"),
        ("--order 16", r"\left(z_{4}^{3} + z_{4}\right) x^{9} + {z_{4}} x", "(g^3 + g)X^9 + gX"),
        ("--order 16 --gen a4", r"a_{4}^{2} x", "g^2 X"),
        ("--q 4", r"f(X)=X+X^{13}\in\mathbb{F}_{q^2}[X].", "X + X^13"),
        ("--q 4", "x³ + x ∈ 𝔽₂[x]", "X^3 + X"),
        ("--order 7", "x^5 + 1 mod 7", "X^5 + 1"),
        ("--order 7", r"x^5 + 1 \pmod{p}", "X^5 + 1"),
        ("--order 7", "x^5 + 1 (mod x^7 - x)", "X^5 + 1"),
        ("--q 4", "X+gX^{q^2(q-1)+1}", "X + gX^49"),
        ("--q 4 --let m=2 --let k=3", "X^{2^mk}", "X^12"),
        ("--order 32", r"\sum_{i=0}^{2} x^{2^i} + x^3", "X + X^2 + X^4 + X^3"),
        ("--order 32", r"\sum\limits_{0\le i<n-3}\sum^i_{j=0}g^jx^{2^i}", "X + (1 + g)X^2"),
        ("--order 49", "sum(i = 1, 8, i*x^i)", "X + 2X^2 + 3X^3 + 4X^4 + 5X^5 + 6X^6 + X^8"),
        (
            "--order 32",
            "sum(x^k, k, 1, 2) + sum(x^k, k = 3..4) + sum(x^k for k in range(5, 7))",
            "X + X^2 + X^3 + X^4 + X^5 + X^6",
        ),
        (
            "--order 32",
            r"x^{\sum_{i=0}^{2} 2^i} + \prod_{i=0}^{1}(x + g^i) + \sum_{i=1}^{0} x",
            "X^7 + (X + 1)(X + g)",
        ),
        ("--order 27", r"x^{\lfloor q/2\rfloor} + x^ceil(n/2) + \binom{5}{2}x", "X^13 + X^2 + X"),
        ("--order 101", "D_5(x, 2)", "X^5 - 10X^3 + 20X"),
        ("--order 101", "dickson(4, x + 1) + E_{3}(x, 3)", "(X+1)^4 - 4(X+1)^2 + 2 + X^3 - 6X"),
        ("--order 101", "DicksonFirst(3, -1)", "X^3 + 3X"),
        ("--order 2^101", "D_{2^40+1}(x, 1)", r"x^{2^{40}+1} + \sum_{i=1}^{40} x^{2^{40}+1-2^i}"),
        ("--order 0xFFFF_FFFF_0000_0001", "x^1_000", "X^1000"),
        ("--order (1ULL<<8) --modulus 283", "0b101*x^3 + (1<<7)x", "(g^2 + 1)X^3 + g^7 X"),
    ] {
        assert_eq!(read(flags, text), (read(flags, plain).0, String::new()), "{text}");
    }
}

#[test]
fn readings_that_may_surprise_say_so() {
    for (flags, text, plain, words) in [
        ("--order 5^3", "x^(q^2) + x^q + x", "3X", "--extension"),
        ("--order 5^3 --let e=q-1", "x(1 + x^e)", "2X", "--extension"),
        ("--order 2^7", r"x^(1/6)+x^{\frac36}+x^(-1/2)", "X^106 + X^64 + X^63", "modulo 127"),
        ("--q 7", "x^5 mod 7", "X^5", "--order 7"),
        ("--order 2^6", "Tr_1^3(x)", "X + X^2 + X^4", "from F_8 to F_2"),
    ] {
        let (polynomial, said) = read(flags, text);
        assert!(polynomial == read(flags, plain).0 && said.contains(words), "{text}: {polynomial}, {said}");
    }
    for text in ["x^(q-2)", "((x + 1)^(q-2) + 2)^(q-2)", "x(x^((q-1)/2) + 2)", "1 - (x - 1)^(q-1)", "x^200"] {
        assert_eq!(read("--order 5^3", text).1, "", "{text}");
    }
    assert!(
        run("check --order 11 --json x^(1/3)", &[]).json()["conventions"][0]
            .as_str()
            .unwrap()
            .contains("exponent")
    );
    assert!(
        run("search --order 2^n --for n=5 --for a=field --count x^(q+2)+ax", &[]).err.contains("--extension")
    );
}

#[test]
fn refusals_name_the_cause() {
    for (flags, text, words) in [
        ("--order 256", "2x^2 + x mod 256", "Z/256 is no field"),
        ("--order 256", r"x \in \mathbb{Z}_{256}[x]", "Z/256 is no field"),
        ("--order Z/256", "x", "Z/256 is no field"),
        ("--order 256 --modulus 256", "x", "no field"),
        ("--order 11", "x^3 mod 7", "--order 7"),
        ("--order 16", r"x^3 \in F_{q^2}[x]", "does not lie in GF(2^4)"),
        ("--order 16", "x^3 mod x^2 + 1", "change the function"),
        ("--order 16", "Tr_2^4(x)", "sizes of the fields, or their degrees"),
        ("--order 16", "x^(1/3)", "no inverse modulo 15"),
        ("--order 16", "x^(q/3)", "inv("),
        ("--order 16", "2^x", "the variable is in an exponent"),
        ("--order 16 --let a=g", "x^a", "`a` is an element"),
        ("--order 16", "x^{2^2q}", "where does this exponent end"),
        ("--order 16", "X^q(q-1)", "where does this exponent end"),
        ("--order 16", r"\sum_{i=0}^{2} x^i + i", "outside its sum"),
        ("--order 16", r"\sum_{n=0}^{2} x^n", "another index"),
        ("--order 16", "sum(i = 0, 9999, sum(j = 0, 9999, x^j))", "limit"),
        ("--order 2^127-1", "E_{q}(x, 1) + E_{10^9}(x, 1)", "limit"),
        ("--order 1<<61-1", "x", "Bracket"),
        ("--order 16", "1\tx^7", "a tab"),
    ] {
        let done = run(&format!("check {flags}"), &[text]);
        assert!(done.code == 2 && done.err.contains(words), "{text}: {}", done.err);
    }
}

#[test]
fn classify_takes_the_new_spellings() {
    for (flags, text, words) in [
        ("--order q", "D_5(x, 1)", "modulo 5"),
        ("--order 2^n", r"\sum_{i=0}^{2} x^{2^i} \in F_2[x]", "not a multiple of 3"),
        ("--order 2^n", "x^(1/3)", "undefined when n is even"),
    ] {
        let done = run(&format!("classify {flags}"), &[text]);
        assert!(done.code == 0 && done.out.contains(words), "{text}: {}{}", done.out, done.err);
    }
}

#[test]
fn conditions_count_roots_and_domains_take_a_subfield() {
    // X^4 + aX^2 + bX is additive, so it permutes exactly when its cofactor has no root.
    let flags = "search --json --count --order 2^6 --for a=subfield(8) --for b=subfield(4)* --expect roots(x^3+ax+b,q)==0";
    let summary = &run(flags, &["x^4+ax^2+bx"]).json()["summary"];
    assert!(
        summary["candidates"] == 24 && summary["counterexamples"] == 0 && summary["permutations"] != 0,
        "{summary}"
    );
    let notation = Notation::new();
    for (order, text, right) in [
        ("3^4", "roots(x^9 - x, 81) + roots(x^2 + 1, 3) + roots(0, 9) + roots(1, 9)", 18),
        ("3^4", "roots(x^2 + 1, 9)", 2),
        ("2^127-1", "roots((x - 5)^2 (x + 7) x (x^2 + 1), q)", 3),
    ] {
        assert_eq!(
            notation.integer(&notation.field(&FieldSpec::order(order)).unwrap(), text).unwrap(),
            right.into(),
            "{text}"
        );
    }
}

#[test]
fn text_for_people_is_as_papers_print_it_and_reads_back() {
    for (flags, text, shown) in [
        ("--q 23", "1 + 22X^16", "f(X) = -X^16 + 1"),
        ("--q 2^20", "x^4 + x^1048579 + x^3145729", "f(x) = x^(3q+1) + x^(q+3) + x^4"),
        ("--q 3^20 --gen w", "f(t) = (2w + 1)t^((q^2+1)/2) + 2wt^q", "f(t) = -(w - 1)*t^((q^2+1)/2) - w*t^q"),
        ("--order 16", "z4*x", "f(x) = z4*x\nover GF(2^4) with modulus z4^4 + z4 + 1"),
        (
            "--order 2^61-1",
            "(1 - X)^(q-2) - X^2 * (X + 2)^(q-3) - X",
            "f(X) = (-X + 1)^(q-2) - X^2*(X + 2)^(q-3) - X",
        ),
        ("--order 1009 --let q=5", "X^1007", "f(X) = X^1007"),
    ] {
        let flags = format!("{flags} --method structure");
        let out = run(&format!("check {flags}"), &[text]).out;
        assert!(out.starts_with(shown), "{out}");
        assert_eq!(read(&flags, out.lines().next().unwrap()).0, read(&flags, text).0);
    }
    assert!(feed("check --q 4 --batch -", &[], b"x^3\n").out.contains("f = x^3 over"));
    assert!(run("search --order 7 --for k=1 X^k", &[]).out.contains("1 candidate: 1 permutation,"));
}
