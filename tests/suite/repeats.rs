//! APN maps, planar maps, o-polynomials and two-to-one maps, against their definitions.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use permpoly::search::Search;
use permpoly::{BigUint, Checker, Field, FieldSpec, Map, Method, Property, Verdict};

use crate::definition::{Dice, decode, rounds, word};

const PROPERTIES: [Property; 4] =
    [Property::Apn, Property::Planar, Property::OPolynomial, Property::TwoToOne];

/// A field by the tables of its codes.
struct Arithmetic {
    field: Field,
    codes: HashMap<Vec<BigUint>, usize>,
    differences: Vec<Vec<usize>>,
    products: Vec<Vec<usize>>,
}

impl Arithmetic {
    fn new(order: u64) -> Self {
        let field = Field::with_order(&order.to_string()).unwrap();
        let codes = (0..order).map(|code| (decode(&field, code).coefficients(), code as usize)).collect();
        let mut this = Self { field, codes, differences: Vec::new(), products: Vec::new() };
        let table =
            |sign: &str| (0..order).map(|a| this.values(&this.map(&format!("{a:#x} {sign} X")))).collect();
        (this.differences, this.products) = (table("-"), table("*"));
        this
    }

    fn map(&self, text: &str) -> Map {
        Map::parse(&self.field, text).unwrap()
    }

    fn values(&self, map: &Map) -> Vec<usize> {
        (0..word(self.field.order()))
            .map(|x| self.codes[&map.evaluate(&decode(&self.field, x)).unwrap().coefficients()])
            .collect()
    }

    fn has(&self, f: &[usize], property: Property) -> bool {
        let (len, minus) = (f.len(), |a: usize, b: usize| self.differences[a][b]);
        let fibres = |value: &dyn Fn(usize) -> usize| {
            let mut sizes = vec![0; len];
            (0..len).for_each(|x| sizes[value(x)] += 1);
            sizes
        };
        let uniformity = || (1..len).flat_map(|a| fibres(&|x| minus(f[x], f[minus(x, a)]))).max().unwrap();
        let area = |x: usize, y: usize, z: usize| self.products[minus(f[y], f[x])][minus(z, x)];
        let is_arc = || (0..len).all(|x| (0..x).all(|y| (0..y).all(|z| area(x, y, z) != area(x, z, y))));
        let count = |size| fibres(&|x| f[x]).into_iter().filter(|&found| found == size).count();
        match property {
            Property::Apn => uniformity() <= 2,
            Property::Planar => uniformity() == 1,
            Property::OPolynomial => count(1) == len && is_arc(),
            _ => count(2) == len / 2,
        }
    }
}

#[test]
fn every_method_agrees_with_the_definitions() {
    let shapes = [
        "cX^K + c",
        "X^K + cX",
        "X^K + cX^(p+1)",
        "X^2 + cX^(p^K + p)",
        "X^6 + X^4 + X^2",
        "c",
        "1/(X + c)",
        "X^K + Tr(cX^3)",
    ];
    let mut dice = Dice::new(7);
    let mut seen = HashSet::new();
    for arithmetic in [2, 3, 4, 5, 7, 8, 9, 16, 25, 27, 32, 64].map(Arithmetic::new) {
        for round in 0..rounds(48) as usize {
            let c = format!("({})", dice.element(&arithmetic.field));
            let text = shapes[round % 8].replace('c', &c).replace('K', &(1 + dice.below(14)).to_string());
            let map = arithmetic.map(&text);
            let values = arithmetic.values(&map);
            let table = arithmetic.map(&format!("{values:?}"));
            for property in PROPERTIES {
                let right = arithmetic.has(&values, property);
                for (map, method) in [
                    (&map, Method::Auto),
                    (&map, Method::Scan),
                    (&map, Method::Structure),
                    (&table, Method::Auto),
                ] {
                    let verdict = Checker::new().property(property).method(method).check_map(map).unwrap();
                    if method == Method::Structure && verdict.holds().is_none() {
                        continue;
                    }
                    assert_eq!(
                        (verdict.holds(), verdict.witness().is_none()),
                        (Some(right), right),
                        "{property} {map:?}"
                    );
                    seen.insert((property, verdict.method(), right));
                }
            }
        }
    }
    let ways =
        [(0, "ranks"), (0, "derivatives"), (1, "ranks"), (1, "derivatives"), (2, "slopes"), (3, "fibres")];
    for (i, way) in ways {
        assert!([true, false].iter().all(|&right| seen.contains(&(PROPERTIES[i], way, right))), "{way}");
    }
}

fn check(order: &str, text: &str, property: Property) -> Verdict<Map> {
    Checker::new()
        .property(property)
        .check_map(&Map::parse(&Field::with_order(order).unwrap(), text).unwrap())
        .unwrap()
}

#[test]
fn the_shape_decides_in_large_fields() {
    use Property::*;

    for (order, text, property, method, right) in [
        ("2^127", "X^9", Apn, "ranks", true),
        ("2^126", "X^9", Apn, "ranks", false),
        ("2^127", "X^3 + gX^9", Apn, "ranks", false),
        ("2^127", "X^7", Apn, "sample", false),
        ("2^19", "X^13", Apn, "derivatives", true),
        ("2^20", "1/X", Apn, "derivatives", false),
        ("3^41", "X^10", Planar, "ranks", true),
        ("3^40", "X^10", Planar, "ranks", false),
        ("2^127 - 1", "X^2 + X", Planar, "ranks", true),
        ("2^127", "X^8", OPolynomial, "gcd", true),
        ("2^127", "X^5", OPolynomial, "sample", false),
        ("2^19", "X^6", OPolynomial, "slopes", true),
        ("2^127", "X^2 + X", TwoToOne, "fibres", true),
        ("2^126", "X^4 + X", TwoToOne, "sample", false),
        ("2^127 - 1", "X^2", TwoToOne, "fibres", true),
        ("2^127", "X^3", TwoToOne, "sample", false),
    ] {
        let verdict = check(order, text, property);
        assert_eq!(
            (verdict.holds(), verdict.method()),
            (Some(right), method),
            "{text} over {order}: {:?}",
            verdict.reason()
        );
    }
    assert!(check("2^127", "X^13", Apn).reason().unwrap().contains("2^28 elements"));
}

#[test]
fn searches_count_and_gather_only_by_moves_that_keep_the_property() {
    for (order, property) in
        [(32, 0), (27, 1), (8, 2), (16, 3), (9, 3)].map(|(order, i)| (order, PROPERTIES[i]))
    {
        let arithmetic = Arithmetic::new(order);
        let search = Search::new(FieldSpec::order(order.to_string()), "X^k + aX^2");
        let search = search.over("k", "1..q-1").over("a", "field").checker(Checker::new().property(property));
        let maps = (1..order).flat_map(|k| (0..order).map(move |a| format!("X^{k} + {a:#x}*X^2")));
        let right = maps
            .filter(|text| arithmetic.has(&arithmetic.values(&arithmetic.map(text)), property))
            .count() as u64;
        let mut gathered = 0;
        let summary = search.clone().classes().run_maps(|hit| {
            assert!(hit.failure().is_none() && arithmetic.has(&arithmetic.values(hit.map()), property));
            gathered += hit.class_size().unwrap();
            ControlFlow::Continue(())
        });
        assert_eq!(
            [search.count().unwrap().hits(), summary.unwrap().hits(), gathered],
            [right; 3],
            "{property}"
        );
        assert!(right > 0);
    }
    // X^3 and X^5 differ by X -> X^k, but as APN maps they are not one.
    let powers = Search::new(FieldSpec::order("32"), "X^k").over("k", "3, 5").classes();
    assert_eq!(powers.checker(Checker::new().property(Property::Apn)).count().unwrap().classes(), Some(2));
}
