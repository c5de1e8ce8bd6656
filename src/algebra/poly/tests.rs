//! The quick arithmetic against the exact layer's single products.

use num_bigint::BigUint;
use permpoly_kernels::Multiplier;

use super::*;
use crate::algebra::{Carryless, Field, Random, Residue};

const ORDERS: &[&str] = &[
    "2",
    "2^7",
    "2^64",
    "2^65",
    "2^128",
    "2^129",
    "2^256",
    "2^409",
    "3",
    "3^41",
    "7^5",
    "16777213^3",
    "16777259^2",
    "2^64-2^32+1",
    "(2^127-1)^2",
];

const LENGTHS: &[(usize, usize)] =
    &[(1, 1), (2, 9), (11, 12), (12, 13), (23, 24), (24, 24), (25, 49), (51, 130)];

/// Random entries, with many of 0 and of the element whose digits are all the largest.
fn entries(random: &mut Random, field: &Field, len: usize) -> Vec<Residue> {
    let extremes = random.word_below(3);
    let entry = |_| match random.word_below(4) {
        0 if extremes > 0 => Residue::zero(),
        _ if extremes == 0 => field.decode(field.units()),
        _ => random.element(field),
    };
    (0..len).map(entry).collect()
}

fn by_definition(field: &Field, a: &[Residue], b: &[Residue]) -> Vec<Residue> {
    let mut product = vec![Residue::zero(); a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[i + j] = field.add(&product[i + j], &field.mul(x, y));
        }
    }
    product
}

#[test]
fn products_by_the_additive_transform_are_the_sums_of_short_ones() {
    let mut random = Random::seeded(2);
    for (n, short, long) in [
        (1, 1024, 1024),
        (32, 1023, 1026),
        (31, 1500, 3001),
        (33, 4096, 4097),
        (64, 4100, 4100),
        (97, 4097, 4097),
    ] {
        let field = Field::with_order(&format!("2^{n}")).unwrap();
        let [a, b] = [short, long].map(|len| entries(&mut random, &field, len));
        let mut right = vec![Residue::zero(); short + long - 1];
        for (i, part) in a.chunks(1000).enumerate() {
            let product = field.convolve(part, &b, usize::MAX);
            right[1000 * i..].iter_mut().zip(product).for_each(|(sum, c)| *sum = field.add(sum, &c));
        }
        assert_eq!(field.convolve(&a, &b, usize::MAX), right, "2^{n}");
        let bits = field.modulus_coefficients().iter().rfold(BigUint::ZERO, |bits, c| bits << 1u32 | c);
        assert_eq!(
            Carryless::new(Multiplier::Portable, &bits).convolve(&a, &b, long),
            right[..long],
            "2^{n}"
        );
    }
}

#[test]
fn products_agree_with_the_definition_on_every_multiplier() {
    let mut random = Random::seeded(1);
    for order in ORDERS {
        let field = Field::with_order(order).unwrap();
        for &(short, long) in LENGTHS {
            let [a, b] = [short, long].map(|len| entries(&mut random, &field, len));
            let right = by_definition(&field, &a, &b);
            assert_eq!(field.convolve(&a, &b, usize::MAX), right, "{order}: {short} by {long}");
            assert_eq!(field.convolve(&b, &a, long - 1), right[..long - 1], "{order}: {short} by {long}");
            let squares = field.sum(b.iter().map(|x| field.mul(x, x)));
            assert_eq!(field.dot(b.iter().zip(&b)), squares, "{order}: {long}");
            if field.is_binary() {
                let bits =
                    field.modulus_coefficients().iter().rfold(BigUint::ZERO, |bits, c| bits * 2u32 + c);
                let portable = Carryless::new(Multiplier::Portable, &bits);
                assert_eq!(portable.convolve(&a, &b, usize::MAX), right, "{order}: {short} by {long}");
            }
        }
    }
}

#[test]
fn a_long_product_has_the_right_values() {
    let mut random = Random::seeded(2);
    for order in ["2^101", "3^41", "2^255-19"] {
        let field = Field::with_order(order).unwrap();
        let [a, b] = [3000, 2500].map(|len| Dense::new(&field, entries(&mut random, &field, len)));
        let x = random.element(&field);
        assert_eq!((&a * &b).at(&x), field.mul(&a.at(&x), &b.at(&x)), "{order}");
    }
}

#[test]
fn remainders_inverses_and_roots_are_right() {
    let mut random = Random::seeded(3);
    for order in ["2^65", "3^41", "2^64-2^32+1"] {
        let field = Field::with_order(order).unwrap();
        let mut chosen: Vec<Residue> = (0..7).map(|_| random.element(&field)).collect();
        let factor = |root: &Residue| Dense::linear(&field, field.neg(root));
        let modulus = chosen.iter().fold(Dense::one(&field), |product, root| &product * &factor(root));
        let ring = Quotient::new(&modulus);
        for len in [3, 8, 15, 16, 40] {
            let a = Dense::new(&field, (0..len).map(|_| random.element(&field)).collect());
            let rest = ring.reduce(a.clone());
            assert!(rest.degree() < 7 && chosen.iter().all(|root| rest.at(root) == a.at(root)), "{order}");
            assert_eq!(ring.mul(&ring.inverse(&rest).unwrap(), &rest), Dense::one(&field));
        }
        assert_eq!(ring.inverse(&factor(&chosen[0])), None);
        let mut found = roots::all(&(&modulus * &factor(&chosen[1])), field.order());
        [&mut found, &mut chosen].into_iter().for_each(|roots| roots.sort_by_key(|root| field.encode(root)));
        assert_eq!(found, chosen, "{order}");
    }
}

#[test]
fn polynomials_fractions_and_matrices_work_over_a_function_field() {
    use crate::algebra::Coefficients;
    use crate::algebra::Echelon;
    use crate::algebra::Fraction;
    let field = crate::algebra::Functions(Field::with_order("7").unwrap());
    let a = Fraction::from(Dense::x(&field.0));
    let [plus, minus, other] = [a.clone(), a.negated(), a.pow(-1)].map(|c| Dense::linear(&field, c));
    let difference_of_squares =
        Dense::new(&field, vec![a.pow(2).negated(), field.natural(0), field.natural(1)]);
    assert_eq!(&plus * &minus, difference_of_squares);
    assert_eq!(
        Fraction::new(difference_of_squares, &plus * &other),
        Fraction::new(minus.clone(), other.clone())
    );
    let ring = Quotient::new(&(&plus * &minus));
    assert_eq!(ring.mul(&other, &ring.inverse(&other).unwrap()), Dense::one(&field));
    let mut echelon = Echelon::new(2);
    [plus.clone(), plus.scaled(&a)].into_iter().for_each(|row| echelon.insert_reduced(row));
    assert_eq!(echelon.kernel(&field), [[field.natural(1), a.negated()]]);
}
