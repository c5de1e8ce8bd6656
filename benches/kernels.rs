//! Each stage alone: the field product, evaluation and marking.

mod profiler;
mod workload;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use permpoly_kernels::stages::{self, Measure, Scrambled};
use permpoly_kernels::{KeyReader, Layout, Marker, Reader, Relations, Selection, WordField, candidates};

const FIELDS: [(u64, usize); 12] = [
    (2, 16),
    (2, 24),
    (2, 28),
    (2, 29),
    (2, 32),
    (2, 33),
    (268_435_399, 1),
    (4_294_967_311, 1),
    (3, 17),
    (5, 12),
    (47, 5),
    (65521, 2),
];

fn label(selection: &Selection) -> String {
    format!("{}-{}", selection.backend.name(), selection.kernel.name())
}

fn product(criterion: &mut Criterion) {
    for (p, n) in FIELDS {
        let field = WordField::new(p, n).unwrap();
        let mut group = criterion.benchmark_group(format!("product/{p}^{n}"));
        for selection in candidates(&field) {
            let a = &*selection.arithmetic;
            for (name, measure) in [("latency", Measure::Latency), ("throughput", Measure::Throughput)] {
                let mut work = stages::product(a, &field, measure);
                group.throughput(Throughput::Elements(work()));
                group.bench_function(format!("{name}/{}", label(&selection)), |bencher| {
                    bencher.iter(&mut work)
                });
            }
        }
    }
}

fn evaluate(criterion: &mut Criterion) {
    const POINTS: u64 = 1 << 16;
    for ((p, n), terms) in FIELDS.into_iter().flat_map(|field| [2, 3, 8, 64].map(|terms| (field, terms))) {
        let sequence = workload::distinct_keys(p, n, terms);
        let mut group = criterion.benchmark_group(format!("evaluate/{p}^{n}/{terms}-terms"));
        for selection in candidates(&sequence.field) {
            let relations = Relations::new(&sequence, &*selection.arithmetic);
            let mut reader = KeyReader::new(&sequence, &*selection.arithmetic, Some(&relations));
            let mut start = 0;
            group.throughput(Throughput::Elements(POINTS)).bench_function(label(&selection), |bencher| {
                bencher.iter(|| {
                    reader.read(start..start + POINTS, &mut |_, keys| _ = black_box(keys)).unwrap();
                    start = if start + 2 * POINTS > sequence.points() { 0 } else { start + POINTS };
                });
            });
        }
    }
}

/// The time for each key, over whole rounds.
fn mark(criterion: &mut Criterion) {
    for (bits, threads) in [16, 20, 24, 28, 32].into_iter().flat_map(|bits| [(bits, 1), (bits, 0)]) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let keys = 1u64 << bits;
        let mut readers: Vec<_> = (0..pool.current_num_threads()).map(|_| Scrambled(bits)).collect();
        let mut state = None;
        let mut group = criterion.benchmark_group(format!("mark/2^{bits}"));
        group.throughput(Throughput::Elements(1 << 16)).bench_function(
            if threads == 1 { "one-thread" } else { "all-threads" },
            |bencher| {
                bencher.iter_custom(|iterations| {
                    let mut done = 0;
                    let mut time = Duration::ZERO;
                    while done < iterations << 16 {
                        state.take_if(|(_, next)| *next == keys);
                        let (marker, next) = state.get_or_insert_with(|| {
                            (Marker::new(Layout::roomy(keys, readers.len()), 0..keys, keys).unwrap(), 0)
                        });
                        let started = Instant::now();
                        let round = pool.install(|| marker.round(&mut readers, *next..keys, &|_| true));
                        assert_eq!(round.flaw, None);
                        (done, time, *next) =
                            (done + round.next - *next, time + started.elapsed(), round.next);
                    }
                    time.mul_f64((iterations << 16) as f64 / done as f64)
                });
            },
        );
    }
}

criterion_group!(name = benches; config = profiler::criterion(); targets = product, evaluate, mark);
criterion_main!(benches);
