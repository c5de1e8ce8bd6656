//! What each shape claims, against the values of random expressions.

use num_traits::ToPrimitive;

use super::{Additivity, Homogeneity, Symmetry, composition};
use crate::algebra::{Field, Random, Residue, cyclic};
use crate::map::Map;

/// A text from these leaves, with few operations, so that it often has a shape.
fn random_text(random: &mut Random, leaves: &[&str], depth: u32) -> String {
    let mut pick = |choices: &[&str]| choices[random.word_below(choices.len() as u64) as usize].to_string();
    if depth == 0 {
        return pick(leaves);
    }
    let exponent = pick(&["2", "3", "p", "q", "q-1", "q+1", "1-q", "2q-1", "-1", "q^2-1", "0"]);
    let shapes =
        ["A + B", "A - B", "A*B", "A/B", "A^(E)", "A^(E) + B", "A^(E)*B", "g - A", "g*A", "Tr(A)", "A"];
    let shape = pick(&shapes).replace('E', &exponent);
    let [a, b] =
        [depth - 1, (depth - 1) / 2].map(|depth| format!("({})", random_text(random, leaves, depth)));
    shape.replace('A', &a).replace('B', &b)
}

/// Expressions over small fields F_{q^2} of both parities, each with all the elements of its field.
pub fn for_random_expressions(sizes: &[&str], count: u32, mut visit: impl FnMut(&Map, &[Residue])) {
    let leaves: [&[&str]; 4] = [
        &["X", "X + 1", "X^2 + X", "2"],
        &["X^q + X", "X^q + X + g", "X^q - X", "g"],
        &["X", "X^q + gX", "X^(q-1) + 1", "X^(1-q) + g", "X^(2q-1) - X"],
        &["gX", "gX + 1", "g^2 X^2 - 1", "X - X"],
    ];
    let mut random = Random::seeded(21);
    for size in sizes {
        let field = Field::quadratic(size).unwrap();
        let codes = 0..field.order().to_u32().unwrap();
        let elements: Vec<Residue> = codes.map(|code| field.decode(&code.into())).collect();
        for round in 0..count {
            let text = random_text(&mut random, leaves[round as usize % 4], 1 + round % 3);
            let text = if round % 5 == 0 { text + " + X" } else { text };
            if let Some(map) = Map::parse(&field, &text).ok().filter(|map| map.formula().is_some()) {
                visit(&map, &elements);
            }
        }
    }
}

const SIZES: [&str; 4] = ["3", "4", "5", "8"];

fn centred(map: &Map, x: &Residue) -> Residue {
    map.field().sub(&map.at(x), &map.at(&Residue::zero()))
}

#[test]
fn a_homogeneous_map_scales_as_claimed() {
    let mut claims = 0;
    for_random_expressions(&SIZES, 300, |map, elements| {
        let field = map.field();
        let Homogeneity { r, s } = Homogeneity::of_formula(map.formula().unwrap());
        let c = cyclic::primitive_root(field, s.to_u64().unwrap());
        let scales = |x| centred(map, &field.mul(&c, x)) == field.mul(&field.pow(&c, &r), &centred(map, x));
        assert!(elements.iter().all(scales), "{map:?}");
        claims += u32::from(!c.is_one());
    });
    assert!(claims > 100, "{claims}");
}

#[test]
fn a_symmetric_map_commutes_with_frobenius() {
    let mut scaled = 0;
    let mut confirm = |map: &Map, elements: &[Residue]| {
        let field = map.field();
        let Some(symmetry) = Symmetry::of_formula(map.formula().unwrap()) else { return };
        let value = |x: &Residue| field.mul(&symmetry.a, &centred(map, &field.mul(&symmetry.b, x)));
        let conjugate = |x: &Residue| field.pow(x, &symmetry.size(field));
        assert!(elements.iter().all(|x| value(&conjugate(x)) == conjugate(&value(x))), "{map:?}");
        let written = symmetry.scale_formula(map.formula().unwrap());
        assert!(elements.iter().all(|x| centred(&written, x) == value(x)), "{map:?}");
        scaled += u32::from(!symmetry.b.is_one());
    };
    for_random_expressions(&SIZES, 300, &mut confirm);
    // A sign decides whether the constants cancel, and then two ties fix only a power of the scale.
    let field = Field::quadratic("7").unwrap();
    let elements: Vec<Residue> = (0..49u32).map(|code| field.decode(&code.into())).collect();
    confirm(&Map::parse(&field, "1/(1 - (1/(X^3 + X) + g) - g) + X").unwrap(), &elements);
    for (i, j) in (0..8).flat_map(|i| (0..8).map(move |j| (i, j))) {
        confirm(&Map::parse(&field, &format!("1/(X^2 + g^{i}*X^4 + g^{j}*X^8)")).unwrap(), &elements);
    }
    assert!(scaled > 30, "{scaled}");
}

#[test]
fn an_additive_map_collapses_or_descends_as_claimed() {
    let mut claims = [0; 2];
    for_random_expressions(&SIZES, 300, |map, elements| {
        let field = map.field();
        let Some(additivity) = Additivity::of(map.formula().unwrap()) else { return };
        let moves_by = |u: &Residue, change: &Residue| {
            elements.iter().all(|x| map.at(&field.add(x, u)) == field.add(&map.at(x), change))
        };
        match &additivity {
            Additivity::Collapses(u) => assert!(!u.is_zero() && moves_by(u, &Residue::zero()), "{map:?}"),
            Additivity::Descends(quotients) => {
                let changes: Vec<_> =
                    elements.iter().filter(|y| quotients.projection.image(y).is_zero()).collect();
                let cosets = field.characteristic().pow(quotients.complement.len() as u32);
                assert_eq!(cosets * changes.len(), *field.order(), "{map:?}");
                assert!(
                    changes.iter().all(|change| moves_by(&quotients.inverse.image(change), change)),
                    "{map:?}"
                );
            }
        }
        claims[usize::from(matches!(additivity, Additivity::Descends(_)))] += 1;
    });
    assert!(claims.iter().all(|&count| count > 20), "{claims:?}");
}

#[test]
fn the_parts_of_a_map_compose_to_it() {
    let mut chains = 0;
    for_random_expressions(&SIZES, 300, |map, elements| {
        let parts = composition::written_parts(map);
        let composed = |x: &Residue| parts.iter().fold(x.clone(), |x, part| part.at(&x));
        assert!(elements.iter().all(|x| composed(x) == map.at(x)), "{map:?}");
        chains += u32::from(parts.len() > 1);
    });
    assert!(chains > 100, "{chains}");
}
