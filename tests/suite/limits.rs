//! Time limits, signals, limits on memory and shared files, with real processes.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use permpoly::{Cancel, Checker, ErrorKind, Field};

use crate::command::{feed, run};
use crate::definition::Dice;

const PROGRAM: &str = env!("CARGO_BIN_EXE_permpoly");
const TRINOMIAL: &str = "X^4+X^(q+3)+X^(3q+1)";

/// `line` runs in a shell, with the program as `$0`.
pub fn shell(line: &str, directory: &Path) -> Child {
    let mut command = Command::new("bash");
    command
        .args(["-c", line, PROGRAM])
        .current_dir(directory)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

pub fn signal(name: &str, child: &Child) {
    assert!(
        Command::new("bash")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

pub fn wait_for(path: &Path) {
    assert!((0..60_000).any(|_| {
        std::thread::sleep(Duration::from_millis(1));
        path.exists()
    }));
}

pub fn random_terms(count: usize, order: u64) -> String {
    let mut dice = Dice::new(1);
    (0..count).map(|_| format!("X^{}", 1 + dice.below(order - 1))).collect::<Vec<_>>().join("+")
}

/// Unstopped, each of these would run for minutes.
#[test]
fn the_time_limit_stops_every_stage_and_names_it() {
    for (flags, stage) in [
        ("check --q 3^2500 X^7", "default modulus"),
        ("check --json --q 3^2500 X^7", r#""permutation":null"#),
        ("check --order 2^7993+3135 X^5", "time limit"),
        ("check --q 2^4000 --modulus x^8000+x^16+x^3+x+1 g^(3^5000)*X+g^(5^3000)*X^2", "time limit"),
        ("search --q 3^2500 --for k=1..2 X^k", "default modulus"),
        ("search --q 3^n --for n=2500 X^7", "1 undecided"),
        ("search --order p --for p=primes(2^4000..2^4000+16000) X^3", "listing a domain"),
        ("classify --order (2^4423-1)^n X^3", "time limit"),
    ] {
        let done = run(flags, &["--time-limit", "0.1"]);
        assert!(
            done.code == 3 && (done.out.clone() + &done.err).contains(stage),
            "{flags}: {}{}",
            done.out,
            done.err
        );
    }
    let batch = feed("check --json --time-limit 0.1 --batch -", &[], b"q,f\n3^2500,X^7\n4,X^7\n");
    assert!(
        batch.code == 3
            && batch.lines()[0]["permutation"].is_null()
            && batch.lines()[1]["permutation"] == true
    );
    let many =
        feed("check --order 3^37 --time-limit 1 --file -", &[], random_terms(20_000, 1 << 58).as_bytes());
    assert!(many.code == 3 && many.out.contains("time limit"), "{}", many.err);
}

#[test]
fn a_slow_stage_says_what_it_does_and_a_signal_stops_it() {
    let directory = tempfile::tempdir().unwrap();
    for job in ["check --q 3^2500 --checkpoint state X^7", "search --q 3^n --for n=2500 --for k=1..2 X^k"] {
        let mut child = shell(&format!("exec $0 {job}"), directory.path());
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "still finding the default modulus");
        signal("INT", &child);
        assert!(lines.any(|line| line.unwrap().starts_with("interrupted")));
        assert_eq!(child.wait().unwrap().signal(), Some(2));
    }
    let cancel = Cancel::new();
    cancel.cancel();
    let stopped = Checker::new().cancel_with(&cancel).within_limits(|_| Field::quadratic("3^2500"));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn many_random_terms_are_refuted_in_little_memory() {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("f"), random_terms(2000, 1 << 32)).unwrap();
    for flags in ["", "--checkpoint state"] {
        let child = shell(
            &format!("ulimit -d 60000; $0 check --threads 2 --q 2^16 --file f {flags}"),
            directory.path(),
        );
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn limits_on_memory_never_abort() {
    let directory = tempfile::tempdir().unwrap();
    let wild = "--q 2^46 X^4+gX^(12345678901(q-1)+4)+X^(98765432109(q-1)+4)+g^7X^(5555555555(q-1)+4)";
    for (limit, flags, code) in [
        ("-v 200000", format!("--time-limit 3 {wild}"), None),
        ("-d 100000", format!("--time-limit 3 {wild}"), None),
        ("-v 200000", format!("--time-limit 3 --memory 8GiB {wild}"), None),
        ("-v 200000", format!("--method scan --memory 8GiB --q 2^32 {TRINOMIAL}"), Some(2)),
    ] {
        let flags = flags.replace('(', "\\(").replace(')', "\\)");
        let output = shell(&format!("ulimit {limit}; $0 check --threads 2 {flags}"), directory.path())
            .wait_with_output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        match code {
            Some(_) => assert!(output.status.code() == code && said.contains("cannot allocate"), "{said}"),
            None => assert!(matches!(output.status.code(), Some(1 | 3)), "{limit} {flags}: {said}"),
        }
    }
}

#[test]
fn a_hang_up_stops_a_run_unless_it_was_ignored() {
    let directory = tempfile::tempdir().unwrap();
    for (prefix, status) in [("nohup", 0), ("env --default-signal=HUP", 1)] {
        let job = format!(
            "exec {prefix} $0 check --q 2^26 --method scan --threads 1 --checkpoint {status} '{TRINOMIAL}'"
        );
        let child = shell(&job, directory.path());
        wait_for(&directory.path().join(status.to_string()));
        signal("HUP", &child);
        assert_eq!(child.wait_with_output().unwrap().status.into_raw(), status);
    }
}

#[test]
fn a_checkpoint_keeps_its_link_and_has_one_user() {
    let directory = tempfile::tempdir().unwrap();
    let [link, target] = ["link", "target"].map(|name| directory.path().join(name));
    std::os::unix::fs::symlink("target", &link).unwrap();
    let job = format!("check --q 2^31 --method scan --threads 1 {TRINOMIAL} --checkpoint");
    let first =
        shell(&format!("exec $0 {} link", job.replace('(', "\\(").replace(')', "\\)")), directory.path());
    wait_for(&target);
    let second = run(&job, &[target.to_str().unwrap()]);
    assert!(second.code == 2 && second.err.contains("in use by another run"), "{}", second.err);
    signal("KILL", &first);
    first.wait_with_output().unwrap();
    let third = run(&job, &[link.to_str().unwrap(), "--time-limit", "3"]);
    assert!(third.err.contains("resuming") && link.is_symlink(), "{}", third.err);
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 2);
}

#[test]
fn a_resumed_search_tries_its_undecided_candidates_again() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let job = format!("search --json --method scan --q 2^n --for n=2,19,4,21,20,5 {TRINOMIAL}");
    let stored = |limit| run(&job, &["--checkpoint", path.to_str().unwrap(), "--time-limit", limit]);
    assert_eq!([stored("0").code, stored("0").code], [3, 3]);
    let unbroken = run(&job, &[]);
    for resumed in [stored("1h"), stored("0")] {
        assert!(
            resumed.code == 0 && resumed.out == unbroken.out && resumed.err.contains("resuming"),
            "{}",
            resumed.out
        );
    }
}

#[test]
fn the_slurm_script_publishes_only_finished_shards() {
    let directory = tempfile::tempdir().unwrap();
    let script = fs::canonicalize("scripts/shards.sbatch").unwrap();
    for (name, job) in [("check", "check --q 2^20"), ("search", "search --q 2^n --for n=20")] {
        for (limit, code) in [("0", 3), ("1h", 0)] {
            let setting = format!("PERMPOLY=$0 SHARD_DIR={name} SLURM_ARRAY_TASK_ID=0 SHARDS=1");
            let line = format!(
                "{setting} bash '{}' {job} --method scan --time-limit {limit} '{TRINOMIAL}'",
                script.display()
            );
            assert_eq!(shell(&line, directory.path()).wait_with_output().unwrap().status.code(), Some(code));
            assert_eq!(directory.path().join(name).join("0.json").exists(), code == 0);
        }
    }
}

#[test]
fn a_search_that_skips_everything_is_undecided() {
    assert_eq!(run("search --order 2^n --for n=3,5 --for a=subfield* --expect a==1 x^3+a*x", &[]).code, 3);
    assert_eq!(run("search --order 2^n --for n=3,4 --for a=subfield* x^3+a*x", &[]).code, 0);
}

#[test]
fn a_word_near_the_top_factors_and_the_smallest_field_has_a_fingerprint() {
    assert_eq!(run("check --order 2^64-1755 X^2", &[]).code, 1);
    assert_eq!(run("check --order 2 --method fingerprint X+1", &[]).code, 0);
}
