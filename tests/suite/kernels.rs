//! Every kernel on every back end of this CPU, against the exact layer.

use std::io::Write;

use permpoly::{Backend, Checker, Field, FieldSpec, Map, Method, Notation, Polynomial};
use permpoly_kernels::{Line, WordField, candidates};

use crate::definition::{Dice, answer, decode, word};

/// The edges of each kernel's range.
#[rustfmt::skip]
const FIELDS: [(u64, usize); 50] = [
    (2, 1), (2, 2), (2, 8), (2, 28), (2, 31), (2, 32), (2, 33), (2, 61),
    (3, 1), (3, 2), (3, 10), (3, 13), (3, 17), (3, 30), (3, 31), (3, 39),
    (5, 3), (5, 12), (5, 13), (5, 14), (5, 26), (7, 7), (7, 22), (11, 9), (13, 11), (47, 5), (47, 11), (83, 6),
    (127, 3), (127, 4), (139, 2), (149, 2), (251, 1), (257, 4), (257, 5), (131, 8), (8191, 2), (8191, 4),
    (65521, 3), (1_664_501, 3), (2_147_483_647, 2), (2_147_483_629, 2),
    (268_435_399, 1), (268_435_459, 1), (2_147_483_647, 1), (2_147_483_659, 1), (4_294_967_311, 1), ((1 << 44) - 17, 1), ((1 << 50) - 27, 1), ((1 << 62) - 57, 1),
];

#[test]
fn rows_match_the_exact_layer() {
    for backend in Backend::ALL.iter().filter(|backend| !backend.is_available()) {
        // Written past the harness's capture, so that the skip is always seen.
        writeln!(std::io::stderr(), "skipped: this CPU cannot run {backend}").unwrap();
    }
    let mut dice = Dice::new(1);
    for (p, n) in FIELDS {
        let words = WordField::new(p, n).unwrap();
        let modulus: Vec<String> =
            words.modulus().iter().enumerate().map(|(i, c)| format!("{c}*g^{i}")).collect();
        let field =
            Notation::new().field(&FieldSpec::order(format!("{p}^{n}")).modulus(modulus.join("+"))).unwrap();
        let q = words.order();
        let exact = |c: u64, x: u64, plus: u64| {
            let line =
                Polynomial::from_terms(&field, [(1, decode(&field, c)), (0, decode(&field, plus))]).unwrap();
            line.evaluate(&decode(&field, x))
                .unwrap()
                .coefficients()
                .iter()
                .rfold(0, |code, digit| code * p + word(digit))
        };
        // The digits that are largest in each Montgomery form stress the lazy sums most.
        let radix = |bits: u32| words.inv(((1u128 << bits) % u128::from(p)) as u64);
        let edges =
            [0, 1, q - 1, q / 2, (q - 1) / (p - 1) * radix(16), (q - 1) / (p - 1) * (p - radix(32).max(1))];
        // A prime period puts each case in lanes of every kind.
        let cases: Vec<[u64; 9]> = (0..53)
            .map(|i| {
                std::array::from_fn(|j| if i < 36 { edges[[i / 6, i % 6][j % 2]] } else { dice.below(q) })
            })
            .collect();
        let sums = |x: &[u64; 9]| {
            let mut sum = exact(p - 1, x[8], 0);
            [0, 2, 4, 6].map(|j| {
                sum = exact(x[j], x[j + 1], sum);
                sum
            })
        };
        let expected: Vec<_> =
            cases.iter().map(|x| (sums(x), exact(1, x[0], x[1]), exact(x[0], x[1], 0))).collect();
        for (x, (_, sum, product)) in cases.iter().zip(&expected) {
            assert_eq!((words.add(x[0], x[1]), words.mul(x[0], x[1])), (*sum, *product), "{p}^{n}: {x:?}");
        }
        let scaled: Vec<u64> = cases.iter().map(|x| exact(cases[50][0], x[1], 0)).collect();
        for selection in candidates(&words) {
            let a = &*selection.arithmetic;
            let load = |j: usize| {
                let mut row = a.row();
                a.load(&mut row, &cases.iter().cycle().take(a.lanes()).map(|x| x[j]).collect::<Vec<_>>());
                row
            };
            let rows = std::array::from_fn::<_, 9, _>(load);
            let mut out = a.row();
            let agrees = |what: &str, row: &[Line], right: &dyn Fn(usize) -> u64| {
                let mut codes = vec![0; a.lanes()];
                a.store(row, &mut codes);
                for (lane, code) in codes.into_iter().enumerate() {
                    let i = lane % cases.len();
                    assert_eq!(
                        code,
                        right(i),
                        "{what} in {p}^{n}, {:?} on {:?}: {:?}",
                        selection.kernel,
                        selection.backend,
                        cases[i]
                    );
                }
            };
            for count in 1..=4 {
                a.dot(
                    &mut out,
                    &[0, 2, 4, 6].map(|j| (&rows[j][..], &rows[j + 1][..]))[..count],
                    Some(&rows[8]),
                );
                agrees("dot", &out, &|i| expected[i].0[count - 1]);
            }
            a.add(&mut out, &rows[0], &rows[1]);
            agrees("add", &out, &|i| expected[i].1);
            a.mul(&mut out, &rows[0], &rows[1]);
            agrees("mul", &out, &|i| expected[i].2);
            // A product by a constant is a linear map with a full matrix.
            let images: Vec<u64> = (0..n as u32).map(|i| exact(cases[50][0], p.pow(i), 0)).collect();
            a.linear(&images)(&mut out, &rows[1]);
            agrees("linear", &out, &|i| scaled[i]);
            agrees("splat", &a.constant(cases[50][0]), &|_| cases[50][0]);
        }
    }
}

#[test]
fn every_kernel_reaches_the_known_verdicts() {
    let families = [
        ("X^4 + X^(q+3) + X^(3q+1)", ["2^14", "2^15"]),
        ("X + X^q + X^(2q-1)", ["2^14", "2^13"]),
        ("X^(4q-1) + X^(2q+1) - X^3", ["3^7", "3^8"]),
        ("X^(q-2) + X^(q^2-q-1)", ["20021", "20011"]),
        ("X^q + gX", ["5^5", ""]),
        ("X^q + gX", ["7^4", ""]),
    ];
    for (text, sizes) in families {
        for (q, permutes) in sizes.into_iter().zip([true, false]).filter(|(q, _)| !q.is_empty()) {
            let field = Field::quadratic(q).unwrap();
            for (backend, kernel) in Backend::kernels_for(&field) {
                let checker = Checker::new().method(Method::Scan).backend(backend).kernel(kernel);
                let verdict = checker.check(&Polynomial::parse(&field, text).unwrap()).unwrap();
                assert_eq!(
                    (answer(&verdict), verdict.backend(), verdict.kernel()),
                    (permutes, backend.name(), kernel),
                    "{text} at {q}"
                );
            }
        }
    }
}

#[test]
fn every_kernel_scans_an_expression() {
    // X + 1/(X^p - X + b) permutes for p = 2 and 3 when Tr(b) != 0; the others are compositions.
    for (order, yes, no) in [
        ("2^13", "X + 1/(X^2 + X + 1)", "X + 1/(X^2 + X + g^2 + g)"),
        ("3^7", "X + 1/(X^3 - X + 1)", "X + 1/(X^3 - X + g^3 - g)"),
        ("5^5", "1/(X + g)^7", "X/(X + g)"),
        ("5003", "1/(X + g)^7", "X/(X + g)"),
    ] {
        let field = Field::with_order(order).unwrap();
        for (backend, kernel) in Backend::kernels_for(&field) {
            for (text, permutes) in [(yes, true), (no, false)] {
                let checker = Checker::new().method(Method::Scan).backend(backend).kernel(kernel);
                let verdict = checker.check_map(&Map::parse(&field, text).unwrap()).unwrap();
                let found = (answer(&verdict), verdict.backend(), verdict.kernel());
                assert_eq!(found, (permutes, backend.name(), kernel), "{text} at {order}");
            }
        }
    }
}
