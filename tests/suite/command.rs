//! Runs the command, and tests what is left of its contract.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Finished {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Finished {
    pub fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("{line}"))).collect()
    }

    pub fn json(&self) -> Value {
        self.lines().pop().unwrap_or_else(|| panic!("{}", self.err))
    }
}

/// The words of `flags`, and then `more` as they are.
pub fn command(flags: &str, more: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_permpoly"));
    command
        .args(flags.split_whitespace())
        .args(more)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn feed(flags: &str, more: &[&str], input: &[u8]) -> Finished {
    let mut child = command(flags, more).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let done = Finished {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    };
    assert!(!done.err.contains("panicked"), "{}", done.err);
    done
}

pub fn run(flags: &str, more: &[&str]) -> Finished {
    feed(flags, more, b"")
}

#[test]
fn the_json_of_a_check_has_the_promised_keys() {
    let mut line = run("check --json --q 8 X+X^q+X^(2q-1)", &[]).json();
    assert!(line["seconds"].take().is_number());
    let expected = r#"{"schema":1,"permutation":false,"proved":true,"method":"scan",
        "field":{"p":"2","degree":6,"modulus":"g^6 + g^4 + g^3 + g + 1"},"polynomial":"X^15 + X^8 + X",
        "witness":{"x":"0","y":"g^3","value":"0"},"backend":"portable","kernel":"table","points":"4","seconds":null}"#;
    assert_eq!(line, serde_json::from_str::<Value>(expected).unwrap());
}

#[test]
fn exit_codes_and_messages() {
    for (flags, code, words) in [
        ("check --q 2^16 --method fingerprint X+X^q+X^(2q-1)", 0, "probable yes"),
        ("check --q 5 -X^2", 1, "no: f is not"),
        ("check --method scan --q 2^128 X^4+X^(q+3)+X^(3q+1)", 3, "undecided"),
        ("check --q 5 --josn", 2, "unknown flag"),
        ("check X", 2, "--q"),
        ("check --order 7 1/(X+1)", 0, "where 1/0 = 0"),
        ("check --order 7 --json X^-1", 0, r#""conventions":["1/0 = 0"]"#),
        ("check --q 2^29 --time-limit 0 --json X^4+X^(q+3)+X^(3q+1)", 3, "raise --time-limit"),
        ("check --q 4 --extension 3 \\bar{X}", 2, "needs --q and no other"),
        ("analyze --q 4 --extension 4 X", 2, "not F_{q^4}"),
        ("check --q 3^9 --kernel clmul --method scan X", 2, "sliced on portable"),
        ("check --q 4 --shard 2/2 X", 2, "no shard"),
        ("check --q 4 --file /nonexistent", 2, "cannot read"),
        (
            "search --q 2^n --for n=1..4 --expect n>0 X+X^q+X^(2q-1)",
            1,
            "COUNTEREXAMPLE: does not permute; f(",
        ),
        ("search --method scan --q 2^n --for n=128 X^4+X^(q+3)+X^(3q+1)", 3, "1 undecided"),
        ("analyze --q 5 --r 3 --h 1-X^3+2X^2", 0, "known class: 2"),
        ("analyze --q 5 X+X^2", 2, "congruent"),
        ("class 4 --q 59 --r 25 --h 1-X^40+X^50", 1, "FAILS  gcd(r, (q+1)/3)"),
        ("class 3 --q 16", 2, "3 to divide"),
        ("construct --q 7 --r 3 --d 2 --all", 2, "gcd(r, q - 1) = 3"),
        ("count --q 101 --d 1 --t 70 --tau 50", 2, "limit"),
        ("info --q 47", 0, "g^2 + 45*g + 5"),
        ("bench --q 2^10", 0, "portable  sliced"),
        (
            "bench --q 3^5 --stage product,inversion,evaluation,marking --backend portable --kernel sliced",
            0,
            "latency",
        ),
        (
            "bench --q 101 --stage inversion --kernel montgomery --json",
            0,
            "\"stage\":\"inversion\",\"latency_ns\":",
        ),
        ("bench --q 101 --kernel clmul", 2, "nothing here runs as `clmul`"),
        ("completions zsh", 0, "#compdef permpoly"),
    ] {
        let done = run(flags, &[]);
        assert!(
            done.code == code && (done.out.contains(words) || done.err.contains(words)),
            "{flags}: {} {}{}",
            done.code,
            done.out,
            done.err
        );
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = command("construct --q 7 --r 1 --d 2 --all", &[]).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(141), &b""[..]));
}

#[test]
fn plots_keep_users_text_as_text() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("plot.svg");
    let done = run(
        "search --json --q 8 --for s=1..q --for a=mu --plot",
        &[path.to_str().unwrap(), "x -> X + aX^(s(q-1)+1) & + X^q"],
    );
    let svg = std::fs::read_to_string(&path).unwrap();
    assert!(svg.contains("x -&gt; X") && svg.contains("&amp;"));
    assert_eq!(svg.matches("<circle").count(), done.lines().len());
    assert!(
        svg.contains("GF(2^6) with modulus")
            && svg.contains("72 candidates")
            && svg.contains("k, where a = g^k")
    );
    run("analyze --q 5 --r 3 --h 1-X^3+2X^2 --plot", &[path.to_str().unwrap()]);
    assert_eq!(std::fs::read_to_string(&path).unwrap().matches("<circle").count(), 6 + 2);
    run("analyze --q 23 --r 7 --h 1-X^16+X^20 --d 12 --plot", &[path.to_str().unwrap()]);
    let svg = std::fs::read_to_string(&path).unwrap();
    assert!(
        svg.contains("f permutes") && svg.split("<circle").skip(1).all(|circle| circle.contains("fill=\"#"))
    );
    let picture = directory.path().join("plot.PNG");
    assert!(
        run("analyze --q 5 X^3 --plot", &[picture.to_str().unwrap()]).err.contains("writes SVG")
            && !picture.exists()
    );
}
