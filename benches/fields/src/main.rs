//! Times field products beside Plonky3's, and prints a table for docs/performance.md.
//!
//! Both sides multiply a row of 2 KiB by another, again and again, on AVX2. They take turns, and each keeps its best time.

use std::hint::black_box;
use std::time::Instant;

use p3_baby_bear::BabyBear;
use p3_binary_field::{BinaryField32, Poly64};
use p3_field::{Field, PackedValue};
use p3_mersenne_31::Mersenne31;
use permpoly_kernels::stages::{self, Measure, Work};
use permpoly_kernels::{InstructionSet, WordField, select};

const ROW_BYTES: usize = 2048;
const CALLS: u32 = 20_000;
const TURNS: u32 = 30;

fn peer<F: Field>() -> Work<'static> {
    let row = |first: u64| -> Vec<F::Packing> {
        let vector =
            |i: usize| F::Packing::from_fn(|lane| F::GENERATOR.exp_u64(first + (97 * i + lane) as u64));
        (0..ROW_BYTES / size_of::<F::Packing>()).map(vector).collect()
    };
    let [factors, mut values, mut out] = [1 << 20, 1 << 21, 0].map(row);
    Box::new(move || {
        for ((out, &value), &factor) in out.iter_mut().zip(&values).zip(&factors) {
            *out = value * factor;
        }
        std::mem::swap(&mut values, &mut out);
        black_box(&values);
        (values.len() * F::Packing::WIDTH) as u64
    })
}

fn nanoseconds(work: &mut Work) -> f64 {
    let started = Instant::now();
    let products: u64 = (0..CALLS).map(|_| work()).sum();
    started.elapsed().as_secs_f64() * 1e9 / products as f64
}

fn main() {
    let rows = [
        ("GF(2^31 - 2^27 + 1)", (2_013_265_921, 1), "BabyBear", peer::<BabyBear>()),
        ("GF(2^31 - 1)", ((1 << 31) - 1, 1), "Mersenne31", peer::<Mersenne31>()),
        ("GF(2^32)", (2, 32), "BinaryField32, a scalar tower", peer::<BinaryField32>()),
        ("GF(2^61)", (2, 61), "Poly64, which is GF(2^64)", peer::<Poly64>()),
    ];
    println!("| field | permpoly | Plonky3 | its type |\n|---|---|---|---|");
    for (name, (p, n), peer_name, mut theirs) in rows {
        let field = WordField::new(p, n).expect("the field is below 2^62");
        let selection = select(&field, Some(InstructionSet::Avx2), None).expect("every field has a kernel");
        let mut ours = stages::product(&*selection.arithmetic, &field, Measure::Throughput);
        let turns = (0..TURNS).map(|_| [nanoseconds(&mut ours), nanoseconds(&mut theirs)]);
        let [ours, theirs] =
            turns.fold([f64::INFINITY; 2], |best, turn| [0, 1].map(|i| best[i].min(turn[i])));
        println!("| {name} | {ours:.3} | {theirs:.3} (we take {:.2}x) | {peer_name} |", ours / theirs);
    }
}
