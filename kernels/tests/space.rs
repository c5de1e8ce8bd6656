//! The keys of a projective space, against its definition.

use permpoly_kernels::{ProjectiveSpace, WordField};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

fn space(field: &WordField, coordinates: u32) -> ProjectiveSpace {
    let units = field.order() - 1;
    let divisors: Vec<u64> = (1..units).filter(|&order| units.is_multiple_of(order)).collect();
    let primitive = (1..).find(|&code| divisors.iter().all(|&order| field.pow(code, order) != 1));
    ProjectiveSpace::new(field, primitive.unwrap(), coordinates)
}

fn multiple(field: &WordField, coordinates: u32, code: u64, factor: u64) -> u64 {
    let q = field.order();
    (0..coordinates).map(|i| field.mul(code / q.pow(i) % q, factor) * q.pow(i)).sum()
}

#[test]
fn each_key_belongs_to_exactly_one_line() {
    for (p, n, k) in [(3, 1, 3), (3, 1, 7), (2, 2, 3), (2, 3, 4), (3, 2, 3), (5, 1, 5), (17, 1, 3), (2, 4, 3)]
    {
        let field = WordField::new(p, n).unwrap();
        let space = space(&field, k);
        let q = field.order();
        let mut keys: Vec<u64> = (1..q.pow(k)).collect();
        space.name(&mut keys);
        let mut counts = vec![0; space.points() as usize];
        for (code, &key) in (1..).zip(&keys) {
            counts[key as usize] += 1;
            assert!(
                (1..q).all(|factor| space.key(multiple(&field, k, code, factor)) == key),
                "{code} over {q}"
            );
        }
        assert!(counts.iter().all(|&count| count == q - 1), "{q}^{k}");
    }
}

#[test]
fn the_largest_codes_split_into_their_coordinates() {
    let mut rng = ChaCha8Rng::seed_from_u64(23);
    for (p, n, k) in [(1_664_501, 1, 3), (2, 15, 4), (3, 1, 39), (46_337, 1, 4), (2, 2, 30)] {
        let field = WordField::new(p, n).unwrap();
        let space = space(&field, k);
        let q = field.order();
        let edges = (1..=k).flat_map(|i| [q.pow(i) - 1, q.pow(i - 1), q.pow(i) - q + 1]);
        let codes: Vec<u64> = edges.chain((0..500).map(|_| 1 + rng.next_u64() % (q.pow(k) - 1))).collect();
        let mut keys = codes.clone();
        space.name(&mut keys);
        for (code, key) in codes.into_iter().zip(keys) {
            let factor = 1 + rng.next_u64() % (q - 1);
            assert!(
                key < space.points() && key == space.key(multiple(&field, k, code, factor)),
                "{code} over {q}"
            );
        }
    }
}
