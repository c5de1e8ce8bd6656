//! The fused loops of every kernel against `WordField`, where their lazy sums are largest.

use permpoly_kernels::{Arithmetic, Idle, Output, Relation, WordField, candidates, widening};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// A prime, so that each case meets lanes of every kind.
const CASES: usize = 13;

/// For each degree, the largest characteristics that 16-bit lanes take, and the edges of the other kernels.
fn fields() -> impl Iterator<Item = WordField> {
    let primes = || (3..256u64).rev().filter(|&p| (2..p).all(|divisor| p % divisor != 0));
    let fits = |p: u64, n: u64| n * p * p < 1 << 16 && p.checked_pow(n as u32).is_some_and(|q| q < 1 << 62);
    let narrow = (2..=17)
        .flat_map(move |n| primes().filter(move |&p| fits(p, n)).take(2).map(move |p| (p, n as usize)));
    let small = [
        (2, 1),
        (2, 2),
        (2, 8),
        (2, 25),
        (2, 31),
        (2, 32),
        (2, 33),
        (2, 40),
        (2, 41),
        (2, 48),
        (2, 61),
        (3, 17),
        (3, 20),
        (3, 21),
        (5, 8),
        (5, 12),
        (7, 6),
        (7, 16),
        (71, 5),
        (97, 5),
        (8191, 4),
        (65521, 3),
        ((1 << 31) - 1, 2),
    ];
    let primes = [
        3,
        (1 << 25) - 39,
        (1 << 28) - 57,
        (1 << 28) + 3,
        (1 << 31) - 1,
        (1 << 43) + 29,
        (1 << 44) - 17,
        (1 << 50) - 27,
        (1 << 62) - 57,
    ];
    let ternary = [12, 13, 14, 15, 22, 39].map(|n| (3, n));
    narrow
        .chain(ternary)
        .chain(small)
        .chain(primes.map(|p| (p, 1)))
        .map(|(p, n)| WordField::new(p, n).unwrap())
}

/// Units with the largest digits, plain and in each Montgomery form, and then random ones.
fn units(field: &WordField, rng: &mut ChaCha8Rng) -> [u64; CASES] {
    let q = field.order();
    let p = field.characteristic();
    let largest = |bits: u32| field.mul(q - 1, field.inv(((1u128 << bits) % u128::from(p)).max(1) as u64));
    let edges = [1, q - 1, q / 2, largest(16), largest(32), largest(64)];
    std::array::from_fn(|i| edges.get(i).copied().unwrap_or_else(|| 1 + rng.next_u64() % (q - 1)))
}

/// Steps whose lanes go round the cases.
fn spread(a: &dyn Arithmetic, steps: &[[u64; CASES]]) -> Vec<u64> {
    steps.iter().flat_map(|step| step.iter().copied().cycle().take(a.step())).collect()
}

#[test]
fn recurrences_match_the_definition() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for field in fields() {
        let selections: Vec<_> = candidates(&field).collect();
        for (g, is_palindrome) in (1..=4).flat_map(|g| [(g, false), (g, true)]) {
            let order = g << u8::from(is_palindrome);
            let constants = if g % 2 == 0 {
                vec![field.order() - 1; g]
            } else {
                units(&field, &mut rng)[CASES - g..].to_vec()
            };
            let mut steps: Vec<_> = (0..order).map(|_| units(&field, &mut rng)).collect();
            for start in 0..2 * order {
                let next = std::array::from_fn(|case| {
                    let y = |i: usize| steps[start + i][case];
                    let factor = |i: usize| match is_palindrome {
                        false => y(i),
                        true if i + 1 == g => y(g),
                        true => field.add(y(i + 1), y(order - i - 1)),
                    };
                    let first = if is_palindrome { field.neg(y(0)) } else { 0 };
                    (0..g).fold(first, |sum, i| field.add(sum, field.mul(constants[i], factor(i))))
                });
                steps.push(next);
            }
            for selection in &selections {
                let a = &*selection.arithmetic;
                let mut strip = a.zeros(steps.len() * a.step());
                a.load(&mut strip[..a.lines(order * a.step())], &spread(a, &steps[..order]));
                a.recurrence(&constants, is_palindrome)(&mut strip, &mut Idle);
                assert!(
                    a.codes(&strip) == spread(a, &steps),
                    "{field:?}, order {order}, {:?} on {:?}",
                    selection.kernel,
                    selection.backend
                );
            }
        }
    }
}

#[test]
fn linear_maps_match_the_definition() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for field in fields().chain((3..=32).map(|n| WordField::new(2, n).unwrap())) {
        let (p, q) = (field.characteristic(), field.order());
        let images: Vec<u64> = (0..field.degree()).map(|_| rng.next_u64() % q).collect();
        let x = units(&field, &mut rng);
        let image = |code: u64| {
            let digits = (0..).map(|place| code / p.pow(place) % p);
            images.iter().zip(digits).fold(0, |sum, (&image, digit)| field.add(sum, field.mul(image, digit)))
        };
        for selection in candidates(&field) {
            let a = &*selection.arithmetic;
            let mut out = a.zeros(a.step());
            a.linear(&images)(&mut out, &a.elements(&spread(a, &[x])));
            assert!(
                a.codes(&out) == spread(a, &[x.map(image)]),
                "{field:?}, {:?} on {:?}",
                selection.kernel,
                selection.backend
            );
        }
    }
}

/// Points that a term of [`additions_match_the_definition_with_every_number_of_summands`] is given.
const PAST: usize = 4096;

/// Values in which each after the first `PAST` is the sum of those `plus` before it, less one `minus` before it.
fn related(field: &WordField, plus: &[usize], minus: usize, len: usize, rng: &mut ChaCha8Rng) -> Vec<u64> {
    let q = field.order();
    // The largest sums come from summands of q - 1, less 0.
    let pick = |_| [0, q - 1, q - 1, rng.next_u64() % q][rng.next_u32() as usize % 4];
    let mut values: Vec<u64> = (0..PAST).map(pick).collect();
    for i in PAST..PAST + len {
        let less = field.neg(values[i - minus]);
        values.push(plus.iter().fold(less, |sum, distance| field.add(sum, values[i - distance])));
    }
    values
}

#[test]
fn additions_match_the_definition_with_every_number_of_summands() {
    // The least distance is four of the widest vectors of bits.
    const TERMS: [(&[usize], usize); 4] = [
        (&[2048, 2056, 3000, 3584], 3592),
        (&[2048, 2560], 2560),
        (&[2048, 2120, 2312, 3000, 4088, PAST], PAST),
        (&[2056, 2312, 3064], 3072),
    ];
    // Below the reach and above it, and not always whole steps. Wide planes run out of tape.
    const LENS: [usize; 5] = [512, 1536, 2560, 16384, 4096];
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for (p, n) in
        [(2, 32), (2, 33), (2, 36), (2, 37), (2, 40), (3, 7), (5, 6), (5, 7), (5, 8), (5, 9), (7, 7), (31, 6)]
    {
        let field = WordField::new(p, n).unwrap();
        let len = LENS.iter().sum();
        let terms = TERMS.map(|(plus, minus)| [(); 2].map(|()| related(&field, plus, minus, len, &mut rng)));
        let total = |axis: usize, i: usize| terms.iter().fold(0, |sum, term| field.add(sum, term[axis][i]));
        let right = [0, 1].map(|axis| (PAST..PAST + len).map(|i| total(axis, i)).collect::<Vec<_>>());
        for selection in candidates(&field) {
            let a = &*selection.arithmetic;
            let Some(spacing) = a.spacing() else { continue };
            let bytes = |&distance: &usize| distance / spacing.points * spacing.bytes;
            let mut additions = a.additions().unwrap();
            for ((plus, minus), term) in TERMS.iter().zip(&terms) {
                let relation = Relation { plus: plus.iter().map(bytes).collect(), minus: bytes(minus) };
                let [u, v] = term.each_ref().map(|values| a.elements(&values[..PAST]));
                additions.push(&relation, &[&u, &v]);
            }
            let mut sums = [Vec::new(), Vec::new()];
            for len in LENS {
                let mut rows = [a.zeros(len), a.zeros(len)];
                additions.advance(&mut rows, a.lines(len), Output::Elements);
                sums.iter_mut().zip(&rows).for_each(|(sums, row)| sums.extend(a.codes(row)));
            }
            assert!(sums == right, "{p}^{n}, {:?} on {:?}", selection.kernel, selection.backend);
        }
    }
}

#[test]
fn batched_quotients_match_the_definition() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for field in fields() {
        let u: Vec<_> = (0..3).map(|_| units(&field, &mut rng)).collect();
        let mut v: Vec<_> = (0..3).map(|_| units(&field, &mut rng)).collect();
        v[2].rotate_left(1);
        let product: [u64; CASES] =
            std::array::from_fn(|i| v.iter().fold(1, |product, v| field.mul(product, v[i])));
        let quotient = |(u, v): (&[u64; CASES], &[u64; CASES])| {
            std::array::from_fn(|i| field.mul(u[i], field.inv(v[i])))
        };
        let quotients: Vec<_> = u.iter().zip(&v).map(quotient).collect();
        let inverse = product.map(|code| field.inv(code));
        for selection in candidates(&field) {
            let a = &*selection.arithmetic;
            let label = format!("{field:?}, {:?} on {:?}", selection.kernel, selection.backend);
            let denominators = a.elements(&spread(a, &v));
            let mut prefixes = a.zeros(u.len() * a.step());
            let mut running = a.repeat(1, a.step());
            a.prefix_products(
                &mut prefixes,
                &a.elements(&spread(a, &u)),
                &denominators,
                &mut running,
                &mut Idle,
            );
            assert!(a.codes(&running) == spread(a, &[product]), "{label}");
            let mut codes = vec![0; u.len() * a.step()];
            let keep = |first: u64, run: &[u64]| codes[first as usize..][..run.len()].copy_from_slice(run);
            a.finish_quotients(
                &prefixes,
                &denominators,
                a.elements(&spread(a, &[inverse])),
                &mut widening(keep),
            );
            assert!(codes == spread(a, &quotients), "{label}");
        }
    }
}

#[test]
fn products_match_the_definition_with_every_kind_of_modulus() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let characteristics = [3, 5, 7, 11, 13, 17, 31, 47, 127, 131, 65521];
    let fields = characteristics.into_iter().flat_map(|p| (2..).map_while(move |n| WordField::new(p, n)));
    for field in fields {
        let mut x = units(&field, &mut rng);
        x[CASES - 1] = 0;
        let mut turned = x;
        turned.rotate_left(3);
        let products = [x, turned].map(|y| std::array::from_fn(|i| field.mul(x[i], y[i])));
        for selection in candidates(&field) {
            let a = &*selection.arithmetic;
            let mut out = a.zeros(2 * a.step());
            a.mul(&mut out, &a.elements(&spread(a, &[x, x])), &a.elements(&spread(a, &[x, turned])));
            assert!(
                a.codes(&out) == spread(a, &products),
                "{field:?}, {:?} on {:?}",
                selection.kernel,
                selection.backend
            );
        }
    }
}
