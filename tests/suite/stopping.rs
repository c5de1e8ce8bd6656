//! Every command, in each of its stages, under a signal, a time limit and a memory limit.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::command::{command, feed, run};
use crate::limits::{random_terms, shell, signal, wait_for};

const TRINOMIAL: &str = "X^4+X^(q+3)+X^(3q+1)";

/// Each would go on for long in the stage that it is named for. Standard input stays open and silent.
const STAGES: [(&str, &str); 26] = [
    ("waiting for input", "check --q 4 --file - --checkpoint state"),
    ("reading a text", "check --q 2^20 --file text --checkpoint state"),
    ("reading a table", "check --order 2^23 --file table --checkpoint state"),
    ("testing a prime", "check --order 3*2^7559-1 X^5 --checkpoint state"),
    ("finding a modulus", "check --q 3^2500 X^7 --checkpoint state"),
    ("proving", "check --order 2^1279 (X+X^2+X^4)^9/X^8 --checkpoint state"),
    ("probing", "check --order 3^37 --file terms --checkpoint state"),
    ("marking", "check --q 2^31 --method scan X^4+X^(q+3)+X^(3q+1)"),
    ("marking with a checkpoint", "check --q 2^29 --method scan X^4+X^(q+3)+X^(3q+1) --checkpoint state"),
    ("fingerprint", "check --q 2^32 --method fingerprint X^4+X^(q+3)+X^(3q+1) --checkpoint state"),
    (
        "fingerprint by orbits",
        "check --q 2^37 --method orbit-fingerprint X^4+X^(q+3)+X^(3q+1) --checkpoint state",
    ),
    ("involution", "check --order 2^40 --property involution 1/X+(X^2+X)^(q-1)+1"),
    ("a search's field", "search --q 3^n --for n=2500 X^7"),
    ("a search's domain", "search --order p --for p=primes(2^4000..2^4000+16000) X^3"),
    ("a search's candidate", "search --q 2^n --for n=31 --method scan X^4+X^(q+3)+X^(3q+1)"),
    (
        "a conjecture",
        "conjecture --q 3^n --for a=field* --for b=field* --for c=field* X+aX^q+bX^(2q-1)+cX^(3q-2)",
    ),
    ("classifying", "classify --order (2^4423-1)^n X^5+X^3+X"),
    ("fibres", "describe --order 2^34 --only values 1/(X^3+X+g)+X"),
    ("cycles", "describe --order 2^29 --only cycles X+1/(X^2+X+1)"),
    ("S-box", "describe --order 3^10 --only sbox 1/(X^3+X+g)+X"),
    ("preimages", "invert --order 2^40 --at 0 X^(2^20)+X"),
    ("interpolating", "invert --order 2^22 (X+X^2+X^4)^9/X^8"),
    ("analysing", "analyze --q 3^2500 X^7"),
    ("constructing", "construct --q 3^2500 --r 1 --d 2 --random 1"),
    ("listing a class", "class 2 --q 3^2500 --random 1"),
    ("counting", "count --q 101 --d 3 --t 19 --tau 17"),
];

fn start(directory: &Path, flags: &str, more: &[&str]) -> Child {
    fs::remove_file(directory.join("state")).ok();
    command(flags, more).current_dir(directory).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

/// How it ends, or `None` if it outlasts `most`; and its peak memory in MiB.
fn watch(mut child: Child, most: Duration) -> (Option<ExitStatus>, u64) {
    let started = Instant::now();
    let mut peak = 0;
    while started.elapsed() < most {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kib = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak = peak.max(kib.unwrap_or(0u64) >> 10);
        if let Some(status) = child.try_wait().unwrap() {
            return (Some(status), peak);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    (None, peak)
}

/// A busy machine may delay any one try.
fn within_tries(mut stops: impl FnMut() -> bool) -> bool {
    (0..4).any(|_| stops())
}

#[test]
#[ignore = "takes about a minute"]
fn every_stage_stops_within_a_second_and_keeps_to_its_memory() {
    const SECOND: Duration = Duration::from_secs(1);
    const LIMIT: Duration = Duration::from_millis(200);
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    fs::write(directory.join("text"), "X+".repeat(3 << 20) + "X").unwrap();
    fs::write(directory.join("table"), (0..1 << 23).map(|code| format!("{code},")).collect::<String>())
        .unwrap();
    fs::write(directory.join("terms"), random_terms(20_000, 1 << 58)).unwrap();
    let mut failures = Vec::new();
    for (stage, flags) in STAGES {
        let by_signal = within_tries(|| {
            let child = start(directory, flags, &[]);
            std::thread::sleep(2 * LIMIT);
            signal("TERM", &child);
            watch(child, SECOND).0.is_some_and(|status| status.signal() == Some(15))
        });
        let by_time = within_tries(|| {
            let (status, _) = watch(start(directory, flags, &["--time-limit", "0.2"]), LIMIT + SECOND);
            status.is_some_and(|status| status.code() == Some(3))
        });
        let (status, peak) = watch(start(directory, flags, &["--memory", "16MiB"]), SECOND);
        // A description that leaves out only some of its parts ends with 0.
        let by_memory = peak <= 16 + 24 && status.is_none_or(|status| matches!(status.code(), Some(0 | 3)));
        if !(by_signal && by_time && by_memory) {
            failures.push(format!("{stage}: signal {by_signal}, time {by_time}, {peak} MiB, {status:?}"));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn a_signal_ends_a_search_whose_reader_has_stalled_and_its_checkpoint_loses_no_hit() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let job = "search --json --q 16 --for a=field* --for k=1..60 a*X^k";
    let mut child = command(job, &["--checkpoint", path.to_str().unwrap()]).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    signal("INT", &child);
    assert_eq!(watch(child, Duration::from_secs(60)).0.unwrap().signal(), Some(2));
    let resumed = run(job, &["--checkpoint", path.to_str().unwrap()]);
    assert!(resumed.err.contains("resuming") && resumed.out == run(job, &[]).out);
}

#[test]
fn a_signal_that_comes_twice_still_saves() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let child = start(
        directory.path(),
        &format!("check --q 2^26 --method scan --threads 1 {TRINOMIAL} --checkpoint state"),
        &[],
    );
    wait_for(&path);
    signal("TERM", &child);
    signal("TERM", &child);
    assert_eq!(watch(child, Duration::from_secs(60)).0.unwrap().signal(), Some(15));
    assert!(fs::metadata(&path).unwrap().len() > 1 << 23, "the bitmap was not saved");
}

#[test]
fn the_memory_that_a_refusal_names_is_enough() {
    for job in
        ["check --q 2^22 --method scan X^4+X^(q+3)+X^(3q+1)", "describe --order 2^20 --only cycles 1/(X+1)+g"]
    {
        let refused = run(job, &["--memory", "1KiB"]).out;
        let needed = refused.split_once("it needs ").unwrap().1.split_once(" of memory").unwrap().0;
        let granted = run(job, &["--memory", needed]);
        assert!(granted.code == 0 && !granted.out.contains("it needs"), "{needed}: {}", granted.out);
    }
}

#[test]
fn a_small_address_space_gives_an_answer_or_a_clear_refusal() {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("text"), "X+".repeat(5 << 20) + "X").unwrap();
    for job in [
        "ulimit -v 1000000; $0 check --threads 2 --q 8 --file text",
        "ulimit -v 60000; $0 describe --threads 2 --order 2^22 --only cycles '1/(X+1)+g'",
    ] {
        let output = shell(job, directory.path()).wait_with_output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let code = output.status.code();
        assert!(code == Some(0) || (matches!(code, Some(2 | 3)) && said.contains("memory")), "{job}: {said}");
    }
}

#[test]
fn only_a_scan_advises_a_checkpoint() {
    let advises = |flags: &str| run(flags, &["--time-limit", "1"]).out.contains("--checkpoint");
    assert!(within_tries(|| advises(&format!("check --q 2^29 --method fingerprint {TRINOMIAL}"))));
    assert!(!advises("check --order 2^40 --property involution 1/X+(X^2+X)^(q-1)+1"));
    assert!(!advises(&format!("describe --q 2^31 --only values {TRINOMIAL}")));
}

#[test]
fn an_array_on_one_line_is_answered_before_it_ends() {
    let mut child = command("check --json --batch -", &[]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let records = r#"{"q": 340282366920938463463374607431768211456, "id": 1.50, "f": "X^3"},"#.to_string()
        + &r#"{"q": 2, "id": "é,\"]", "f": "X"},"#.repeat(4500);
    let writer = std::thread::spawn(move || write!(input, "[{records}").map(|()| input));
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next().unwrap();
    assert!(first.starts_with(r#"{"line":1,"id":"1.50","schema":1,"permutation":false"#), "{first}");
    std::thread::spawn(|| write!(writer.join().unwrap().unwrap(), r#"{{"q": 2, "f": "X"}}]"#));
    assert_eq!(lines.filter(|line| line.contains(r#""permutation":true"#)).count(), 4501);
    assert!(child.wait().unwrap().success());
}

#[test]
fn merged_shards_keep_their_classes_and_certificates() {
    let directory = tempfile::tempdir().unwrap();
    let merged = |job: &str| {
        let paths = ["0", "1"].map(|k| {
            let path = directory.path().join(k);
            fs::write(&path, run(job, &["--shard", &format!("{k}/2")]).out).unwrap();
            path.to_str().unwrap().to_string()
        });
        (run("merge --json", &[&paths[0], &paths[1]]).json(), run(job, &["--json"]).json())
    };
    for count in ["", "--count"] {
        let (merged, whole) =
            merged(&format!("search --q 8 --for a=field* --for k=1..20 --classes {count} a*X+X^k"));
        assert!(whole["summary"]["classes"].as_u64() > Some(1));
        assert_eq!(merged, whole);
    }
    let (merged, whole) = merged(&format!("check --q 2^64 {TRINOMIAL}"));
    assert!(whole["certificate"].is_object());
    assert_eq!(merged["certificate"], whole["certificate"]);
}

#[test]
fn the_limit_on_names_counts_characters() {
    let code = |len: usize| {
        feed("check --order 5 --file -", &["--let", &format!("{}=2", "я".repeat(len))], b"X").code
    };
    assert_eq!([code(64), code(65)], [0, 2]);
}
