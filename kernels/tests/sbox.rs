//! The measures of tables, against their definitions.

use permpoly_kernels::{Components, Differences};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// A random table, an affine one, a constant one, and one that is affine on half of its arguments.
fn tables(bits: u32, rng: &mut ChaCha8Rng) -> [Vec<u16>; 4] {
    let len = 1u32 << bits;
    let random: Vec<u16> = (0..len).map(|_| (rng.next_u32() % len) as u16).collect();
    let affine = (0..len).map(|x| (x ^ (x >> 1) ^ 1) as u16).collect();
    let mixed = (0..len).map(|x| if x < len / 2 { x as u16 } else { random[x as usize] }).collect();
    [random, affine, vec![1; len as usize], mixed]
}

#[test]
fn differences_are_counted_as_defined() {
    let mut rng = ChaCha8Rng::seed_from_u64(23);
    for bits in 1..=16 {
        for table in tables(bits, &mut rng) {
            let last = table.len() as u32 - 1;
            let steps: Vec<u32> = (1..=last.min(8)).chain([last, 1 + rng.next_u32() % last]).collect();
            let by_definition = |&step: &u32| {
                let mut counts = vec![0; table.len()];
                (0..table.len()).for_each(|x| counts[usize::from(table[x] ^ table[x ^ step as usize])] += 1);
                counts.into_iter().max().unwrap()
            };
            let differences = Differences::new(&table);
            let wanted: Vec<u32> = steps.iter().map(by_definition).collect();
            assert_eq!(steps.iter().map(|&step| differences.most(&[step])).collect::<Vec<_>>(), wanted);
            assert_eq!(Some(differences.most(&steps)), wanted.into_iter().max(), "{bits} bits");
        }
    }
}

fn greatest_bias(table: &[u16], mask: u32) -> u32 {
    let sign = |&value: &u16| 1 - 2 * ((u32::from(value) & mask).count_ones() as i32 % 2);
    let mut spectrum: Vec<i32> = table.iter().map(sign).collect();
    for distance in (0..table.len().ilog2()).map(|bit| 1 << bit) {
        for x in (0..table.len()).filter(|x| x & distance == 0) {
            let [a, b] = [spectrum[x], spectrum[x + distance]];
            [spectrum[x], spectrum[x + distance]] = [a + b, a - b];
        }
    }
    spectrum.into_iter().map(i32::unsigned_abs).max().unwrap() / 2
}

#[test]
fn biases_are_those_of_the_plain_transform() {
    let mut rng = ChaCha8Rng::seed_from_u64(23);
    for bits in 1..=16 {
        for table in tables(bits, &mut rng) {
            let last = table.len() as u32 - 1;
            let components = Components::new(&table);
            let masks = [1, last, 1 + rng.next_u32() % last];
            let wanted = masks.map(|mask| greatest_bias(&table, mask));
            assert_eq!(masks.map(|mask| components.greatest_bias(&[mask])), wanted, "{bits} bits");
            assert_eq!(Some(components.greatest_bias(&masks)), wanted.into_iter().max());
        }
    }
}
