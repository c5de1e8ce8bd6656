//! Prints the nanoseconds a point that each stage of a one-thread scan takes, for `compare.py`.
//!
//! Usage: `cargo bench --bench stages -- P N`, for q = P^N.

mod workload;

use std::hint::black_box;
use std::sync::Mutex;
use std::time::Instant;

use permpoly_kernels::{KeyReader, Layout, Marker, Reader, Relations, key_sink, select};

/// The scan is cut short after about this many points.
const POINTS: u64 = 1 << 25;

fn main() {
    let numbers: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let [p, n] = numbers[..] else { return };
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("this is the first pool");
    let sequence = workload::distinct_keys(p, n as usize, 3);
    let selection = select(&sequence.field, None, None).expect("a portable kernel exists");
    let keys = sequence.key_bound();
    let relations = Relations::new(&sequence, &*selection.arithmetic);
    let mut readers = [KeyReader::new(&sequence, &*selection.arithmetic, Some(&relations))];
    let mut marker = Marker::new(Layout::roomy(keys, 1), 0..keys, keys).expect("there is memory");

    let mut done = 0;
    let mut seconds = [0.0; 3];
    // The first round pays for page faults, so it is not counted.
    let first = marker.round(&mut readers, 0..keys, &|_| true).next;
    while done < POINTS && first + done < keys {
        let started = Instant::now();
        let scattered = Mutex::new(Instant::now());
        let round = marker.round(&mut readers, first + done..keys, &|_| {
            *scattered.lock().unwrap() = Instant::now();
            true
        });
        assert_eq!(round.flaw, None);
        let scattered = scattered.into_inner().unwrap();
        let marked = Instant::now();
        readers[0]
            .read_into(first + done..round.next, &mut key_sink(|_, keys| _ = black_box(keys)))
            .expect("there is no root");
        let evaluation = marked.elapsed();
        for (sum, time) in seconds.iter_mut().zip([
            evaluation,
            (scattered - started).saturating_sub(evaluation),
            marked - scattered,
        ]) {
            *sum += time.as_secs_f64();
        }
        done = round.next - first;
    }
    let [evaluate, scatter, mark] = seconds.map(|seconds| seconds * 1e9 / done as f64);
    println!("{}", serde_json::json!({"evaluate": evaluate, "scatter": scatter, "mark": mark}));
}
