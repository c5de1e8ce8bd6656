//! Keys and fingerprints from the vector kernels, against the definition one point at a time.

use std::collections::BTreeMap;

use permpoly_kernels::{
    Counter, Fingerprint, KeyReader, Layout, Reader, Relations, Root, Segment, Sequence, Shape, Strands,
    Term, TermStrands, WordField, candidates,
};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// F_{q^2} over `field`, with theta of order q + 1 modulo F_q*.
fn line(field: &WordField) -> Sequence {
    let q = field.order();
    let mut lines = (0..q * q).map(|i| Sequence {
        field: field.clone(),
        shape: Shape::Projective { trace: 1 + i / q, norm: i % q },
        segments: Vec::new(),
    });
    lines
        .find(|line| {
            (1..=q + 1)
                .filter(|&k| (q + 1).is_multiple_of(k))
                .all(|k| (line.pow([0, 1], k)[1] == 0) == (k == q + 1))
        })
        .unwrap()
}

fn random_sequence(
    field: &WordField,
    shape: Shape,
    terms: usize,
    lens: &[u64],
    rng: &mut ChaCha8Rng,
) -> Sequence {
    let q = field.order();
    let mut sequence = Sequence { field: field.clone(), shape, segments: Vec::new() };
    let projective = u64::from(matches!(shape, Shape::Projective { .. }));
    for &len in lens {
        let mut pair = || [1 + rng.next_u64() % (q - 1), projective * (rng.next_u64() % q)];
        // Projective ratios must share their norm, so they differ by (q - 1)-th powers.
        let base = pair();
        let terms = (0..terms).map(|_| Term {
            first: pair(),
            ratio: sequence.mul(base, sequence.pow(pair(), if projective == 1 { q - 1 } else { 1 })),
        });
        sequence.segments.push(Segment { terms: terms.collect(), len });
    }
    sequence
}

#[test]
fn keys_match_the_definition_across_blocks_and_segments() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // In the small fields v = 0 and roots are common, in the larger ones runs are long.
    for (p, n, terms) in [
        (2, 1, 1),
        (2, 6, 1),
        (2, 11, 3),
        (2, 12, 9),
        (2, 9, 130),
        (3, 6, 4),
        (5, 4, 5),
        (1021, 1, 2),
        (257, 2, 3),
    ] {
        let field = WordField::new(p, n).unwrap();
        for shape in [line(&field).shape, Shape::Affine { power: 1 }, Shape::Affine { power: 21 }] {
            let sequence =
                random_sequence(&field, shape, terms, &[if terms > 9 { 700 } else { 33_000 }, 300], &mut rng);
            for selection in candidates(&field) {
                let lanes = selection.arithmetic.lanes() as u64;
                let points = sequence.points();
                let mut reader = KeyReader::new(&sequence, &*selection.arithmetic, None);
                let label = format!("{p}^{n}, {shape:?}, {:?} on {:?}", selection.kernel, selection.backend);
                for range in [
                    0..1,
                    1..lanes,
                    lanes..2 * lanes,
                    2 * lanes..3 * lanes + 1,
                    5..64 * lanes + 6,
                    points - 400..points,
                ] {
                    let range = range.start.min(points)..range.end.min(points);
                    let mut keys = vec![None; points as usize];
                    let read = reader.read(range.clone(), &mut |start, run| {
                        run.iter()
                            .zip(start as usize..)
                            .for_each(|(&key, i)| assert_eq!(keys[i].replace(key), None, "{label}"));
                    });
                    if let Err(Root(point)) = read {
                        assert!(range.contains(&point) && sequence.key_at(point).is_none(), "{label}");
                        continue;
                    }
                    assert_eq!(keys.iter().flatten().count() as u64, range.end - range.start, "{label}");
                    let infinities =
                        range.clone().filter(|&i| keys[i as usize] == Some(field.order())).take(8);
                    for i in range
                        .clone()
                        .step_by(lanes as usize * 5 + 1)
                        .chain(range.clone().rev().take(3))
                        .chain(infinities)
                    {
                        assert_eq!(keys[i as usize], sequence.key_at(i), "{label}, point {i}");
                    }
                }
            }
        }
    }
}

/// Some F_{q^2} over `field`: theta has its norm in F_q, and is not in F_q.
fn plane(field: &WordField) -> Shape {
    let q = field.order();
    let is_field = |&shape: &Shape| {
        let plane = Sequence { field: field.clone(), shape, segments: Vec::new() };
        plane.pow([0, 1], q + 1)[1] == 0 && plane.pow([0, 1], q) != [0, 1]
    };
    (1..).map(|i| Shape::Projective { trace: 1, norm: i * 7919 % q }).find(is_field).unwrap()
}

#[test]
fn additions_give_the_keys_that_products_do() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (p, n, terms) in [(2, 21, 3), (2, 24, 7), (2, 33, 1), (3, 13, 2), (5, 9, 2), (5, 12, 1)] {
        let field = WordField::new(p, n).unwrap();
        let mut related = 0;
        for shape in [plane(&field), Shape::Affine { power: 1 }] {
            let sequence = random_sequence(&field, shape, terms, &[70_000, 900], &mut rng);
            let keys_by = |reader: &mut KeyReader| {
                let mut keys = vec![0; sequence.points() as usize];
                // The second range continues the first, and the third starts at an odd point.
                for range in [0..2048, 2048..4099, 4099..sequence.points()] {
                    reader.read(range, &mut |start, run| {
                        keys[start as usize..][..run.len()].copy_from_slice(run)
                    })?;
                }
                Ok::<_, Root>(keys)
            };
            let best = candidates(&field).next().unwrap();
            let right = keys_by(&mut KeyReader::new(&sequence, &*best.arithmetic, None)).unwrap();
            assert_eq!(Some(right[69_999]), sequence.key_at(69_999));
            for selection in candidates(&field) {
                let relations = Relations::new(&sequence, &*selection.arithmetic);
                if relations.count() > 0 {
                    related += 1;
                    let keys =
                        keys_by(&mut KeyReader::new(&sequence, &*selection.arithmetic, Some(&relations)));
                    assert!(
                        keys.as_ref() == Ok(&right),
                        "{p}^{n}, {shape:?}, {:?} on {:?}",
                        selection.kernel,
                        selection.backend
                    );
                }
            }
        }
        assert!(related > 0, "no term over {p}^{n} has a relation");
    }
}

#[test]
fn keys_that_are_scattered_between_products_all_arrive() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let layout = |width| Layout::exact(width, 14, 1, 1 << 19, 1 << 15);
    // A prime field's recurrences have loops of their own for this, one for each number of terms.
    let primes = (1..=4).map(|terms| (1_048_573, 1, terms));
    for (p, n, terms) in [(2, 20, 1), (2, 33, 1), (3, 12, 1), (17, 5, 1)].into_iter().chain(primes) {
        let field = WordField::new(p, n).unwrap();
        let points = 70_001;
        for shape in [plane(&field), Shape::Affine { power: 1 }] {
            let varied = random_sequence(&field, shape, terms, &[points], &mut rng);
            // A constant map sends every key to one bucket.
            let mut constant = varied.clone();
            constant.segments[0].terms.iter_mut().for_each(|term| term.ratio = [1, 0]);
            for sequence in [varied, constant] {
                let start = sequence.key_at(0).unwrap() >> 21 << 21;
                let window = start..sequence.key_bound().min(start + (1 << 21));
                let mut right = BTreeMap::new();
                let best = candidates(&field).next().unwrap();
                let mut count = |_, keys: &[u64]| {
                    for &key in keys.iter().filter(|key| window.contains(key)) {
                        *right.entry(key).or_insert(0) += 1;
                    }
                };
                KeyReader::new(&sequence, &*best.arithmetic, None).read(0..points, &mut count).unwrap();
                for selection in candidates(&field) {
                    let label =
                        format!("{p}^{n}, {shape:?}, {:?} on {:?}", selection.kernel, selection.backend);
                    let mut readers = [KeyReader::new(&sequence, &*selection.arithmetic, None)];
                    let mut counter =
                        Counter::new(layout(window.end - start), window.clone(), sequence.key_bound())
                            .unwrap();
                    assert_eq!(counter.round(&mut readers, 0..points, &|_| true), Some(points), "{label}");
                    assert!(right.iter().all(|(&key, &count)| counter.count(key) == Some(count)), "{label}");
                    assert_eq!(counter.histogram().values().sum::<u64>(), right.len() as u64, "{label}");
                }
            }
        }
    }
}

#[test]
fn strands_match_the_definition_in_every_lane() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for (p, n, terms) in [(2, 32, 3), (2, 40, 5), (3, 19, 2), (5, 12, 1), (47, 5, 4), (2_147_483_647, 1, 40)]
    {
        let field = WordField::new(p, n).unwrap();
        for shape in [plane(&field), Shape::Affine { power: 1 }] {
            let sequence = random_sequence(&field, shape, terms, &[field.order()], &mut rng);
            for (i, selection) in candidates(&field).enumerate() {
                let mut strands = TermStrands::new(&sequence, &*selection.arithmetic, [1, 1, 2][i % 3]);
                let lanes = strands.lanes();
                // Far apart, and so near that they share their high bits.
                let spread = [field.order() / 2, 1000][i % 2];
                let starts: Vec<u64> =
                    (0..lanes).map(|_| field.order() / 3 + rng.next_u64() % spread).collect();
                let mut keys = vec![0; 11 * lanes];
                strands
                    .read(&starts, 11, &mut |place, run| {
                        keys[place as usize..][..run.len()].copy_from_slice(run)
                    })
                    .unwrap();
                for place in (0..11).map(|t| t * lanes + t * (lanes - 1) / 10) {
                    let position = starts[place % lanes] + (place / lanes) as u64 * strands.stride();
                    assert_eq!(
                        Some(keys[place]),
                        sequence.key_at(position),
                        "{p}^{n}, {:?} on {:?}",
                        selection.kernel,
                        selection.backend
                    );
                }
            }
        }
    }
}

#[test]
fn the_fingerprint_catches_a_single_collision() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (p, n) in [(2, 13), (3, 7), (5, 5), (4099, 1)] {
        let field = WordField::new(p, n).unwrap();
        let q = field.order();
        let mut sequence = line(&field);
        let tails =
            std::iter::repeat_with(|| (0..Fingerprint::degree_for(q)).map(|_| rng.next_u64() % q).collect());
        let fingerprint = tails.filter_map(|tail| Fingerprint::new(&field, tail)).next().unwrap();
        // Every point of the line, but with theta^`instead` in the place of theta^`place`.
        for (place, instead) in [(700, 700), (700, 701), (1, q), (q - 1, 0), (512, 256)] {
            let run = |from: u64, len: u64| Segment {
                terms: vec![Term { first: sequence.pow([0, 1], from), ratio: [0, 1] }],
                len,
            };
            sequence.segments = vec![run(0, place), run(instead, 1), run(place + 1, q - place)];
            for selection in
                candidates(&field).filter(|selection| place == 700 || selection.backend as u8 > 0)
            {
                let parts = [0..1000, 1000..q + 1]
                    .map(|part| fingerprint.product(&sequence, &*selection.arithmetic, None, part).unwrap());
                assert_eq!(
                    fingerprint.matches(&fingerprint.combine(&parts[0], &parts[1]), true),
                    place == instead,
                    "{p}^{n}"
                );
            }
        }
    }
}

#[test]
fn the_fingerprint_has_the_least_prime_degree_that_meets_its_bound() {
    assert_eq!([2, 1 << 16, (1 << 32) - 5, 1 << 32, 1 << 61].map(Fingerprint::degree_for), [67, 5, 5, 3, 3]);
}

#[test]
fn every_small_characteristic_has_a_modulus_in_every_degree() {
    for p in [2u64, 3, 5, 7, 11, 13, 251, 65521, 2_147_483_647] {
        for n in (1..).take_while(|&n| p.checked_pow(n).is_some_and(|q| q < 1 << 62)) {
            assert!(
                WordField::new(p, n as usize).is_some_and(|field| candidates(&field).next().is_some()),
                "{p}^{n}"
            );
        }
    }
}
