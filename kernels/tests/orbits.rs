//! The cover, the sieve and the names of orbits, against enumeration.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use permpoly_kernels::{
    Action, Naming, OrbitReader, Orbits, Root, Selection, Sink, Strands, WordField, candidates,
};

/// Gives each position a scrambled key, up to and including `order`.
struct Scrambled {
    order: u64,
    lanes: usize,
    stride: u64,
}

fn scrambled(position: u64, order: u64) -> u64 {
    match position {
        0..3 => order - position,
        _ => position.wrapping_mul(0x9e37_79b9_7f4a_7c15) % order,
    }
}

impl Strands for Scrambled {
    fn lanes(&self) -> usize {
        self.lanes
    }

    fn stride(&self) -> u64 {
        self.stride
    }

    fn read(&mut self, starts: &[u64], steps: usize, sink: &mut Sink) -> Result<(), Root> {
        for t in (0..steps as u64).rev() {
            let keys: Vec<u64> =
                starts.iter().map(|start| scrambled(start + t * self.stride, self.order)).collect();
            sink(t * self.lanes as u64, &keys);
        }
        Ok(())
    }
}

/// Positions modulo `modulus`, with keys in F_q that are named by their own digits.
fn orbits(field: &WordField, modulus: u64, step: usize, digits: usize) -> Orbits {
    let p = field.characteristic();
    let images = (0..field.degree() as u32).map(|i| p.pow(i)).collect();
    let multiplier =
        (0..step).fold(1, |power, _| (u128::from(power) * u128::from(p) % u128::from(modulus)) as u64);
    let naming = Naming { centre: None, images, constant: 0, digits, has_odd_parity: false };
    Orbits::new(Action::new(modulus, multiplier), field.clone(), naming, true)
}

fn read(
    orbits: &Orbits,
    field: &WordField,
    selection: &Selection,
    shape: (usize, u64),
    cuts: &[Range<u64>],
) -> Vec<(u64, u64)> {
    let strands = Scrambled { order: field.order(), lanes: shape.0, stride: shape.1 };
    let mut reader = OrbitReader::new(orbits, Box::new(strands), selection);
    let mut found = Vec::new();
    for points in cuts {
        reader
            .read(points.clone(), &mut |positions, keys| {
                found.extend(positions.iter().copied().zip(keys.iter().copied()))
            })
            .unwrap();
    }
    found.sort_unstable();
    found
}

/// `None` for infinity.
fn least_rotation(field: &WordField, digits: usize, code: u64) -> Option<u64> {
    let base = field.characteristic().pow(digits as u32);
    let rotations =
        std::iter::successors(Some(code), |code| Some(code / base + code % base * (field.order() / base)));
    rotations.take(field.degree() / digits).min().filter(|_| code < field.order())
}

fn check_keys(orbits: &Orbits, field: &WordField, digits: usize, found: &[(u64, u64)]) {
    let mut names = HashMap::new();
    for &(position, key) in found {
        let name = least_rotation(field, digits, scrambled(position, field.order()));
        assert!(key < orbits.key_bound() && key == orbits.key(name), "{field:?} at {position}");
        assert_eq!(*names.entry(key).or_insert(name), name, "two names share a key in {field:?}");
    }
}

#[test]
fn each_orbit_is_read_once_at_its_least_position() {
    let sizes = [2u64, 3, 5, 7, 17, 257]
        .into_iter()
        .flat_map(|p| (1..).map(move |n| (p, n)).take_while(|&(p, n)| p.pow(n) < 140_000));
    for (p, n) in sizes {
        let field = WordField::new(p, n as usize).unwrap();
        let (q, n) = (field.order(), n as usize);
        let selections: Vec<_> = candidates(&field).collect();
        for (modulus, degree) in [(q + 1, 2 * n), (q - 1, n)] {
            for k in (1..degree).filter(|k| degree % k == 0) {
                let digits = if n % k == 0 { k } else { k / 2 };
                let orbits = orbits(&field, modulus, k, digits);
                let mut seen = HashSet::new();
                let is_new = |&first: &u64| {
                    let orbit = std::iter::successors(Some(first), |i| {
                        Some(i * (p.pow(k as u32) % modulus) % modulus)
                    });
                    orbit.take_while(|&i| seen.insert(i)).count() > 0
                };
                let least: Vec<u64> = (0..modulus).filter(is_new).collect();
                assert_eq!(orbits.action().orbits(), least.len() as u64, "{p}^{k} modulo {modulus}");
                let cut = orbits.points() / 3;
                for (selection, shape) in
                    selections.iter().zip([(64, 1), (8, 2), (256, 2)].into_iter().cycle())
                {
                    let found = read(&orbits, &field, selection, shape, &[cut..orbits.points(), 0..cut]);
                    assert!(
                        found.iter().map(|&(position, _)| position).eq(least.iter().copied()),
                        "{p}^{k} modulo {modulus}"
                    );
                    check_keys(&orbits, &field, digits, &found);
                }
            }
        }
    }
}

#[test]
fn fractions_decide_as_integers_do_in_large_fields() {
    for (p, n, k, sign) in [
        (2, 31, 1, -1),
        (2, 32, 1, 1),
        (2, 33, 2, 1),
        (2, 61, 1, 1),
        (3, 19, 1, 1),
        (3, 20, 2, -1),
        (7, 22, 1, -1),
        (65521, 2, 1, 1),
    ] {
        let field = WordField::new(p, n).unwrap();
        let digits = if n % k == 0 { k } else { k / 2 };
        let orbits = orbits(&field, field.order().wrapping_add_signed(sign), k, digits);
        let last = orbits.points() - 256;
        for start in [0, last / 1000, last / 3, last / 2, last].map(|point| point / 256 * 256) {
            let mut least = None;
            for selection in candidates(&field) {
                let found =
                    read(&orbits, &field, &selection, (32, 1), std::slice::from_ref(&(start..start + 256)));
                let Some(&(first, _)) = found.first() else { continue };
                let run = first / 256 * 256..(first / 256 + 1) * 256;
                let least = least
                    .get_or_insert_with(|| run.filter(|&i| orbits.action().is_least(i)).collect::<Vec<_>>());
                assert!(found.iter().map(|(position, _)| position).eq(least.iter()), "{p}^{n} from {first}");
                check_keys(&orbits, &field, digits, &found);
            }
            assert!(least.is_some() || start > 0);
        }
    }
}
