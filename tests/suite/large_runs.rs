//! Checkpoints and shards, and the stored samples that every release must open.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::command::{Finished, command, run};
use crate::definition::Dice;

const TRINOMIAL: &str = "X^4+X^(q+3)+X^(3q+1)";
const ADDITIVE: &str = "(X^q+X+g)^(2q-1)+X";
/// Its stored samples are those of a scan of its terms.
const EXPANDED: &str = "(X^q+X+g)^(3(q+1))+X";
/// It has its symmetry only after scaling.
const SCALED: &str = "(gX)^4+(gX)^(q+3)+(gX)^(3q+1)";
const SEARCH: &str = "search --json --q 2^n --for n=2..5 --for a=field --for b=field* --expect a==b X(1+aX^(q(q-1))+bX^(2(q-1)))";

const WIDE: &str = "search --json --q 2^8 --for a=field* --for b=field X(1+aX^(q(q-1))+bX^(2(q-1)))";

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// Kills the job at 20 random moments, on changing threads and back ends, and then lets it finish.
fn with_kills(flags: &str, backends: &[&str]) -> (Finished, Finished) {
    let directory = tempfile::tempdir().unwrap();
    let mut dice = Dice::new(1);
    let started = Instant::now();
    let unbroken = run(flags, &[]);
    let path = directory.path().join("state");
    let length = started.elapsed();
    let mut states = std::collections::HashSet::new();
    let flags = format!("{flags} --checkpoint-interval 0 --checkpoint");
    for kill in 0..20 {
        let more = [
            text(&path),
            "--threads",
            ["1", "2", "3"][kill % 3],
            "--backend",
            backends[kill % backends.len()],
        ];
        let mut child = command(&flags, &more).stdout(std::process::Stdio::null()).spawn().unwrap();
        // The first wait lasts until there is progress to lose, however slow the machine is.
        let deadline = Instant::now() + Duration::from_secs(60);
        while states.len() < 2 && Instant::now() < deadline {
            states.extend(fs::read(&path));
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(length * dice.below(150) as u32 / 1000);
        child.kill().unwrap();
        assert_ne!(child.wait().unwrap().code(), Some(2));
    }
    let resumed = run(&flags, &[text(&path)]);
    assert!(resumed.err.contains("resuming") && resumed.code == unbroken.code, "{}", resumed.err);
    (unbroken, resumed)
}

#[test]
fn killed_checks_resume() {
    for flags in [
        format!("--q 2^23 --method scan --memory 5MiB {TRINOMIAL}"),
        format!("--q 2^26 --method orbits --memory 5MiB {SCALED}"),
        format!("--q 2^23 --method fingerprint {TRINOMIAL}"),
        format!("--q 2^26 --method orbit-fingerprint {SCALED}"),
    ] {
        let (unbroken, resumed) = with_kills(&format!("check --json {flags}"), &["auto", "portable"]);
        assert_eq!(
            (&resumed.json()["permutation"], resumed.json()["proved"].clone()),
            (&Value::Bool(true), unbroken.json()["proved"].clone())
        );
    }
}

#[test]
fn killed_searches_lose_and_repeat_no_hit() {
    let (unbroken, resumed) = with_kills(SEARCH, &["auto"]);
    assert_eq!(unbroken.out, resumed.out);
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_the_hits_so_far() {
    use std::io::{BufRead, BufReader};
    for signal in ["-INT", "-TERM"] {
        let mut child =
            command("search --json --method scan --q 2^n --for n=1..40", &[TRINOMIAL]).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        lines.next().unwrap();
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {signal} {}", child.id())])
            .status()
            .unwrap();
        assert!(lines.last().unwrap().contains("\"complete\":false"));
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.code().is_none()
                && String::from_utf8(output.stderr).unwrap().contains("interrupted after")
        );
    }
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    let directory = tempfile::tempdir().unwrap();
    let good = fs::read("tests/samples/scan-1.checkpoint").unwrap();
    let path = directory.path().join("state");
    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    for (bytes, q, words) in [
        (&flipped[..], "2^17", "damaged"),
        (&good[..good.len() - 1], "2^17", "damaged"),
        (b"my notes", "2^17", "not one of"),
        (&good, "2^16", "another job"),
    ] {
        fs::write(&path, bytes).unwrap();
        let done = run(&format!("check --q {q} {TRINOMIAL} --checkpoint"), &[text(&path)]);
        assert!(
            done.code == 2 && done.err.contains(words) && fs::read(&path).unwrap() == bytes,
            "{}",
            done.err
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_keeps_the_last_checkpoint() {
    let directory = tempfile::tempdir().unwrap();
    let good = fs::read("tests/samples/scan-1.checkpoint").unwrap();
    let path = directory.path().join("state");
    fs::write(&path, &good).unwrap();
    std::os::unix::fs::symlink("/dev/full", directory.path().join("state.permpoly-draft")).unwrap();
    let done = run(&format!("check --q 2^17 {TRINOMIAL} --checkpoint"), &[text(&path)]);
    assert!(
        done.code == 2 && done.err.contains("No space left") && fs::read(&path).unwrap() == good,
        "{}",
        done.err
    );
}

#[test]
fn stored_checkpoints_of_format_1_resume() {
    let jobs = [
        ("scan", format!("check --json --q 2^17 {TRINOMIAL}"), "/permutation"),
        (
            "fingerprint",
            format!("check --json --q 2^28 --method fingerprint --shard 3/4 --seed 1 {TRINOMIAL}"),
            "/shard/result/fingerprint/product",
        ),
        ("orbits", format!("check --json --q 2^20 {SCALED}"), "/permutation"),
        ("space", "check --json --q 2^8 --extension 3 X+X^q+X^(q^2+q-1)".into(), "/permutation"),
        (
            "orbit-fingerprint",
            format!("check --json --q 2^28 --method orbit-fingerprint --shard 1/2 --seed 1 {SCALED}"),
            "/shard/result/orbit_fingerprint",
        ),
        ("expanded", format!("check --json --q 2^9 {EXPANDED}"), "/permutation"),
        ("additive", format!("check --json --q 2^18 {ADDITIVE}"), "/permutation"),
        ("search", format!("{SEARCH} --limit 40"), ""),
        ("weighed", format!("{WIDE} --classes"), ""),
        ("surveyed", format!("{WIDE} --limit 600"), ""),
    ];
    // Each job names the part of its lines that holds the result.
    for (name, flags, result) in jobs {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("state");
        fs::copy(format!("tests/samples/{name}-1.checkpoint"), &path).unwrap();
        let [resumed, unbroken] = [run(&flags, &["--checkpoint", text(&path)]), run(&flags, &[])];
        let results = |done: &Finished| -> Vec<Value> {
            done.lines().iter().filter_map(|line| line.pointer(result).cloned()).collect()
        };
        assert!(resumed.err.contains("resuming"), "{}", resumed.err);
        assert!(results(&resumed).first().is_some_and(|first| !first.is_null()), "{name}: {}", resumed.out);
        assert_eq!(results(&resumed), results(&unbroken), "{name}");
    }
}

#[test]
fn auto_keeps_to_the_order_of_stored_work() {
    let directory = tempfile::tempdir().unwrap();
    let job = "check --json --order 2^23 X^(2^12+1)+X^3+X";
    assert_eq!(run(job, &[]).json()["method"], "orbits");
    assert_eq!(run(job, &["--shard", "0/2"]).json()["method"], "scan");
    for method in ["scan", "orbits"] {
        let path = directory.path().join(method);
        assert_eq!(run(job, &["--method", method, "--checkpoint", text(&path)]).code, 0);
        let resumed = run(job, &["--checkpoint", text(&path)]);
        assert!(resumed.err.contains("resuming") && resumed.json()["method"] == method, "{}", resumed.err);
    }
}

#[test]
fn stored_shards_of_format_1_merge() {
    for (name, words) in [
        ("scan", "\"permutation\":true,\"proved\":true"),
        ("fingerprint", "\"permutation\":true,\"proved\":false"),
        ("orbits", "\"proved\":true,\"method\":\"orbits\""),
        ("orbit-fingerprint", "\"proved\":false,\"method\":\"orbit-fingerprint\""),
        ("additive", "\"permutation\":true,\"proved\":true"),
        ("search", "\"permutations\":3,"),
    ] {
        let done =
            run(&format!("merge --json tests/samples/{name}-1.shard0 tests/samples/{name}-1.shard1"), &[]);
        assert!(done.code == 0 && done.out.contains(words), "{}{}", done.out, done.err);
    }
}

fn merge(shards: &[&String]) -> Finished {
    let directory = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..shards.len()).map(|i| directory.path().join(i.to_string())).collect();
    paths.iter().zip(shards).for_each(|(path, shard)| fs::write(path, shard).unwrap());
    run("merge --json", &paths.iter().map(|path| text(path)).collect::<Vec<_>>())
}

#[test]
fn a_shard_of_an_expression_joins_stored_ones_of_its_terms() {
    let [a, b] = [0, 1].map(|k| fs::read_to_string(format!("tests/samples/expanded-1.shard{k}")).unwrap());
    let last = run(&format!("check --q 2^9 --method scan --shard 2/3 {EXPANDED}"), &[]).out;
    assert_eq!(merge(&[&a, &b, &last]).json()["permutation"], true);
}

#[test]
fn killed_scans_of_expressions_resume() {
    let flags = "check --json --method scan --order 2^23 X+1/(X^2+X+1)";
    assert_eq!(with_kills(flags, &["auto", "portable"]).1.json()["permutation"], true);
}

fn shards(flags: &str) -> [String; 3] {
    [0, 1, 2].map(|k| {
        run(
            &format!(
                "{flags} --shard {k}/3 --threads {} --backend {}",
                k + 1,
                ["auto", "auto", "portable"][k % if flags == SEARCH { 2 } else { 3 }]
            ),
            &[],
        )
        .out
    })
}

#[test]
fn shards_merge_into_the_one_result() {
    for method in ["auto", "scan", "fingerprint --seed 7"] {
        for job in [
            format!("--q 2^17 {TRINOMIAL}"),
            format!("--q 2^9 {TRINOMIAL}"),
            "--q 2^17 X+X^q+X^(2q-1)".into(),
            "--order 3^7 X^3-gX".into(),
            "--q 2 X".into(),
            "--order 2^17 X+1/(X^2+X+1)".into(),
            "--order 100003 X/(X+1)".into(),
            format!("--q 2^8 1/({TRINOMIAL}+1)"),
            "--q 2^15 X/(X^(q-1)+g)^(q+1)".into(),
            "--q 5 --extension 3 X+1/Tr(X)".into(),
            "--order 4 [0,1,3,1]".into(),
        ] {
            let flags = format!("check --json --method {method} {job}");
            let [a, b, c] = &shards(&flags);
            let whole = run(&flags, &[]);
            let merged = merge(&[c, a, b]);
            assert_eq!(
                (merged.code, &merged.json()["proved"]),
                (whole.code, &whole.json()["proved"]),
                "{flags}"
            );
        }
    }
    let [a, b, c] = &shards(SEARCH);
    assert_eq!(merge(&[b, c, a]).out, run(SEARCH, &[]).out);
    let cut = b.split_once('\n').unwrap().1.to_string();
    assert!(merge(&[a, &cut, c]).err.contains("damaged"));
}

#[test]
fn shards_of_a_fingerprint_by_orbits_merge_into_its_answer() {
    for (job, code) in [
        (format!("--q 2^20 {SCALED}"), 0),
        ("--q 2^9 X^3+X^(q+2)+X^(4q-1)".into(), 1),
        ("--order 3^7 X^5".into(), 0),
    ] {
        let flags = format!("check --json --method orbit-fingerprint --seed 7 {job}");
        let [a, b, c] = &shards(&flags);
        for done in [merge(&[c, a, b]), run(&flags, &[])] {
            assert_eq!((done.code, done.json()["proved"].as_bool()), (code, Some(code == 1)), "{flags}");
        }
    }
}

#[test]
fn merge_refuses_anything_but_one_whole_job() {
    let flags = |seed: u32| format!("check --q 2^16 --method fingerprint --seed {seed} {TRINOMIAL}");
    let [a, b, c] = &shards(&flags(1));
    let [_, other, _] = &shards(&flags(2));
    let unfinished = run(&format!("{} --shard 1/3 --time-limit 0", flags(1)), &[]).out;
    let edited = b.replace("\"permutation\":null", "\"permutation\":true");
    let cut = b[..b.len() / 2].to_string();
    for (middle, words) in [
        (a, "repeats"),
        (other, "another job or seed"),
        (&edited, "damaged"),
        (&cut, "damaged"),
        (&unfinished, "did not finish"),
    ] {
        let done = merge(&[a, middle, c]);
        assert!(done.code == 2 && done.err.contains(words), "{words}: {}", done.err);
    }
    assert!(merge(&[a, c]).err.contains("shard 1/3 is missing"));
}
