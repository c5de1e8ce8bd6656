//! Keys by logarithms, against the slopes.

use std::collections::HashSet;

use permpoly_kernels::{
    KeyReader, Reader, Relations, Root, Segment, Sequence, Shape, Term, Tower, WordField, candidates,
};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

fn tower(p: u64, n: usize) -> (WordField, Tower) {
    let field = Tower::field(p, n).unwrap();
    let units = field.order() - 1;
    let small = (2..=units.isqrt() + 2).filter(|&divisor| units.is_multiple_of(divisor)).collect::<Vec<_>>();
    let primitive = (p..).find(|&code| small.iter().all(|divisor| field.pow(code, units / divisor) != 1));
    let tower = Tower::new(&field, primitive.unwrap());
    (field, tower)
}

#[test]
fn every_slope_has_a_key_of_its_own() {
    for (p, n) in [(5, 4), (7, 4), (5, 6)] {
        let (field, tower) = tower(p, n);
        let keys: HashSet<u64> = (0..=field.order()).map(|slope| tower.key(slope)).collect();
        assert_eq!(keys, (0..=field.order()).collect());
    }
}

#[test]
fn a_reader_gives_the_keys_of_the_slopes() {
    let mut rng = ChaCha8Rng::seed_from_u64(23);
    let mut roots = 0;
    let mut related = 0;
    for (p, n) in
        [(5, 4), (5, 4), (7, 4), (5, 6), (7, 6), (5, 10), (5, 12), (13, 8), (31, 6), (127, 4), (181, 4)]
    {
        let (field, tower) = tower(p, n);
        let mut unit = || 1 + rng.next_u64() % (field.order() - 1);
        let shape = Shape::Projective { trace: unit(), norm: unit() };
        let mut sequence = Sequence { field: field.clone(), shape, segments: Vec::new() };
        // Theta and its conjugate have one norm. These terms cancel at the point 0.
        let Shape::Projective { trace, .. } = shape else { unreachable!() };
        let first = [unit(), unit()];
        let terms = vec![
            Term { first, ratio: [0, 1] },
            Term { first: first.map(|c| field.neg(c)), ratio: [trace, p - 1] },
        ];
        sequence.segments.push(Segment { terms, len: 6000 });
        for selection in candidates(&field) {
            let relations = Relations::new(&sequence, &*selection.arithmetic);
            related += u32::from(relations.count() == 2);
            let reads = [0..5, 1..2, 1..600].map(|points| (points, None));
            let longer = [None, Some(&relations)].map(|relations| (700..6000, relations));
            for (points, relations) in reads.into_iter().chain(longer) {
                let mut reader =
                    KeyReader::new(&sequence, &*selection.arithmetic, relations).by_logarithms(&tower);
                let mut count = 0;
                let read = reader.read(points.clone(), &mut |start, keys| {
                    count += keys.len() as u64;
                    for (point, &key) in (start..).zip(keys).step_by(if n == 4 && p < 9 { 1 } else { 61 }) {
                        assert_eq!(
                            sequence.key_at(point).map(|slope| tower.key(slope)),
                            Some(key),
                            "{p}^{n}"
                        );
                    }
                });
                match read {
                    Err(Root(point)) => assert_eq!(sequence.key_at(point), None),
                    Ok(()) => assert_eq!(count, points.end - points.start),
                }
                roots += u32::from(read.is_err());
            }
        }
    }
    assert!(roots > 8 && related > 3);
}
