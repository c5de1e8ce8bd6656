//! Circuits on the vector kernels, against their gates one position at a time.

use permpoly_kernels::{Circuit, CircuitReader, Gate, Root, Run, Tap, WordField, candidates};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

fn key_at(circuit: &Circuit, p: u64, position: u64) -> Option<u64> {
    let f = &circuit.field;
    let mut values: Vec<u64> = Vec::new();
    for gate in &circuit.gates {
        values.push(match gate {
            Gate::Constant(code) => *code,
            Gate::Geometric { first, ratio } => f.mul(*first, f.pow(*ratio, position)),
            Gate::Digits { field, ratio } => field.pow(*ratio, position),
            Gate::Add(a, b) => f.add(values[*a], values[*b]),
            Gate::Mul(a, b) => f.mul(values[*a], values[*b]),
            Gate::Inverse(a) if values[*a] == 0 => 0,
            Gate::Inverse(a) => f.inv(values[*a]),
            Gate::Linear(a, images) => {
                let digit = |i: u32| values[*a] / p.pow(i) % p;
                images.iter().zip(0..).fold(0, |sum, (&image, i)| f.add(sum, f.mul(image, digit(i))))
            }
        });
    }
    match circuit.tap {
        Tap::Line(wire, ref space) => (values[wire] != 0).then(|| space.key(values[wire])),
        Tap::Code(wire) => Some(values[wire]).filter(|&key| key != 0),
        Tap::Value(wire) => Some(values[wire]),
        Tap::Slope { denominator, value, infinity, .. } if values[denominator] == 0 => {
            (values[value] != 0).then_some(infinity)
        }
        Tap::Slope { slope, .. } => Some(values[slope]),
    }
}

/// Its inverse meets zeros at many positions. It has roots only if `tap` is 0.
fn random_circuit(p: u64, n: usize, tap: usize, rng: &mut ChaCha8Rng) -> Circuit {
    let field = WordField::new(p, n).unwrap();
    let small = WordField::new(p, n.div_ceil(2)).unwrap();
    let mut unit = |field: &WordField| 1 + rng.next_u64() % (field.order() - 1);
    let gates = vec![
        Gate::Geometric { first: unit(&field), ratio: unit(&field) },
        Gate::Digits { ratio: unit(&small), field: small },
        Gate::Constant(unit(&field)),
        Gate::Linear(0, (0..n).map(|i| if i < 2 { unit(&field) } else { 0 }).collect()),
        Gate::Linear(1, (0..n).map(|i| if i % 3 == 0 { field.order() - 1 } else { unit(&field) }).collect()),
        Gate::Inverse(3),
        Gate::Inverse(2),
        Gate::Mul(4, 6),
        Gate::Add(7, 0),
        Gate::Mul(8, 5),
        Gate::Add(9, 2),
    ];
    let slope = Tap::Slope { slope: 9, denominator: 3, value: 0, infinity: field.order() };
    Circuit { tap: [Tap::Code(10), slope, Tap::Value(9)][tap].clone(), field, gates }
}

#[test]
fn keys_match_the_gates_across_blocks_and_strides() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let binary = [(2, 1), (2, 9), (2, 32), (2, 33), (2, 61)];
    let odd =
        [(3, 2), (3, 26), (5, 7), (139, 2), (65521, 3), (2_147_483_647, 2), (1021, 1), ((1 << 44) - 17, 1)];
    for ((p, n), tap) in binary.into_iter().chain(odd).flat_map(|field| [(field, 0), (field, 1), (field, 2)])
    {
        let circuit = random_circuit(p, n, tap, &mut rng);
        for selection in candidates(&circuit.field) {
            let lanes = selection.arithmetic.lanes() as u64;
            let label = format!("{p}^{n}, {:?} on {:?}", selection.kernel, selection.backend);
            let mut reader = CircuitReader::new(&circuit, &*selection.arithmetic);
            for (first, stride, len) in
                [(0, 1, 1), (3, 1, lanes - 1), (9, 1, lanes), (1 << 40, 77, 65 * lanes + 1)]
            {
                let mut keys = Vec::new();
                let read = reader.read(Run { first, stride, len }, &mut |start, run| {
                    assert_eq!(start, keys.len() as u64, "{label}");
                    keys.extend_from_slice(run);
                });
                match read {
                    Err(Root(i)) => {
                        assert!(i < len && key_at(&circuit, p, first + i * stride).is_none(), "{label}")
                    }
                    Ok(()) => assert_eq!(keys.len() as u64, len, "{label}"),
                }
                let places = (0..keys.len()).step_by(lanes as usize + 1).chain((0..keys.len()).rev().take(3));
                for i in places {
                    assert_eq!(
                        Some(keys[i]),
                        key_at(&circuit, p, first + i as u64 * stride),
                        "{label}, position {i}"
                    );
                }
            }
        }
    }
}
