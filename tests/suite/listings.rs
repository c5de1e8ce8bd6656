//! How hits are drawn and shown: samples, tables, groups and LaTeX.

use std::collections::BTreeSet;

use crate::command::run;

fn rows(text: &str) -> Vec<Vec<&str>> {
    text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split_whitespace().collect()).collect()
}

#[test]
fn elements_of_the_prime_field_are_numbers_for_people_and_unchanged_for_programs() {
    let job = "search --q 47 --for a=subfield* aX^3+X^(2q+1)";
    let done = run(job, &[]);
    let values: BTreeSet<&str> = rows(&done.out)[1..3].iter().map(|row| row[0]).collect();
    assert_eq!(values, ["1/3", "-1/3"].into());
    assert!(run(job, &["--json"]).lines()[0]["parameters"]["a"].as_str().unwrap().starts_with("g^"));
}

#[test]
fn counterexamples_come_first_or_alone() {
    let job = "search --q 2^n --for n=8,6,4,2 --expect n%4==0 X+X^q+X^(2q-1)";
    let done = run(job, &[]);
    assert_eq!(rows(&done.out)[1..5].iter().map(|row| row[0]).collect::<Vec<_>>(), ["2", "6", "8", "4"]);
    let alone = run(job, &["--counterexamples", "--json"]);
    assert_eq!((alone.code, alone.lines().len(), &alone.json()["summary"]["hits"]), (1, 3, &4.into()));
    assert_eq!(run(job, &["--counterexamples", "--json", "--limit", "1"]).lines()[0]["parameters"]["n"], "6");
}

#[test]
fn hits_are_counted_for_each_value() {
    let job = "search --order 11 --for k=1..4 --for a=field --group-by k aX^k";
    assert_eq!(rows(&run(job, &[]).out)[..3], [["k", "hits"], ["1", "10"], ["3", "10"]]);
    assert_eq!(run(job, &["--csv", "--expect", "k == 1"]).out, "k,hits,counterexamples\n1,10,1\n3,10,10\n");
    assert_eq!(run(job, &["--json"]).lines()[1]["group"]["k"], "3");
    assert!(run("search --order 11 --for a=field* --group-by a --csv aX", &[]).out.contains("\n(-1),1\n"));
    assert!(run("search --order 11 --for k=1..4 --group-by z X^k", &[]).err.contains("`z` is none"));
}

#[test]
fn a_sample_is_seeded_distinct_and_announced() {
    let values = |domain: &str, more: &[&str]| -> Vec<String> {
        let lines = run("search --json --q 2^70 --where 0==0 X --for", &[&[domain], more].concat()).lines();
        assert!(lines.last().unwrap()["summary"]["sample_seed"].is_string());
        lines.iter().filter_map(|line| Some(line["parameters"]["a"].as_str()?.into())).collect()
    };
    for domain in
        ["a=sample(9, field*)", "a=sample(9, mu)", "a=sample(9, 1..q)", "a=sample(9, primes(2..40))"]
    {
        let first = values(domain, &[]);
        assert_eq!(first.iter().collect::<BTreeSet<_>>().len(), 9, "{domain}");
        assert_eq!(first, values(domain, &["--seed", "0"]), "{domain}");
        assert_ne!(first, values(domain, &["--seed", "1"]), "{domain}");
    }
    assert_eq!(values("a=sample(9, 3..5)", &[]), ["3", "4", "5"]);
    let inside = run("search --count --q 2^70 --for a=sample(9,mu) --expect a^(q+1)==1 X", &[]);
    assert!(inside.code == 0 && inside.out.starts_with("a sample of 9 candidates"), "{}", inside.out);
    for (domain, words) in [
        ("a=sample(0,field)", "positive"),
        ("a=sample(2^40,field)", "too large"),
        ("a=sample(3)", "COUNT, DOMAIN"),
    ] {
        assert!(run("search --q 4 aX --for", &[domain]).err.contains(words), "{domain}");
    }
}

#[test]
fn latex_is_what_an_author_writes() {
    for (flags, text, latex) in [
        ("classify --order q", "D_7(X,1)", "f(X) = D_{7}(X, 1)."),
        ("classify --q q --let c=1", "c*X - Tr(X^(2q-1))/3", "f(X) = X - \\frac{\\mathrm{Tr}(X^{2q-1})}{3}."),
        (
            "classify --order 3^n",
            "-2X^((q+1)/2) + sum(i=1,2,X^(3^i))",
            "f(X) = -2X^{(q+1)/2} + \\sum_{i=1}^{2} X^{3^{i}}.",
        ),
        ("check --order 7", "X^5 + 6X", "On $\\mathbb{F}_{7}$, let\n\\[ f(X) = X^{5} - X. \\]"),
        (
            "search --q 47 --for alpha=subfield*",
            "alpha*X^3+X^(2q+1)",
            "\\begin{tabular}{l}\n$\\alpha$ \\\\\n\\hline\n",
        ),
        ("search --q 47 --for a=subfield*", "aX^3+X^(2q+1)", "$-\\frac{1}{3}$ \\\\\n"),
        ("search --q 4 --for a_1=field* --limit 9", "a_1*X", "$g^{8}$ \\\\\n\\end{tabular}\n"),
    ] {
        let done = run(flags, &["--emit", "latex", text]);
        assert!(done.out.contains(latex), "{flags}: {}{}", done.out, done.err);
    }
}
