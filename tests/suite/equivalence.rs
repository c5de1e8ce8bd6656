//! Equivalence, against a search through every move.

use permpoly::{BigUint, Checker, Element, Field, FieldSpec, Map, Move, Moves, Notation};

use crate::any_q::parsed;
use crate::definition::{Dice, decode, rounds, word};

/// A small field by the codes of its elements.
struct Tables {
    field: Field,
    size: usize,
    products: Vec<Vec<usize>>,
    differences: Vec<Vec<usize>>,
}

fn code(x: &Element) -> usize {
    let p = word(x.field().characteristic());
    x.coefficients().iter().rfold(0, |code, digit| code * p + word(digit)) as usize
}

impl Tables {
    fn new(order: &str) -> Self {
        let field = Field::with_order(order).unwrap();
        let mut tables =
            Self { size: word(field.order()) as usize, field, products: Vec::new(), differences: Vec::new() };
        let rows = |sign: &str| {
            (0..tables.size)
                .map(|a| tables.values(&tables.read(&format!("({}) {sign} X", tables.text(a)))))
                .collect()
        };
        (tables.products, tables.differences) = (rows("*"), rows("-"));
        tables
    }

    fn text(&self, code: usize) -> String {
        decode(&self.field, code as u64).to_string()
    }

    fn read(&self, text: &str) -> Map {
        Map::parse(&self.field, text).unwrap()
    }

    fn values(&self, map: &Map) -> Vec<usize> {
        (0..self.size as u64).map(|x| code(&map.evaluate(&decode(&self.field, x)).unwrap())).collect()
    }

    fn power(&self, x: usize, exponent: usize) -> usize {
        (0..exponent).fold(1, |product, _| self.products[product][x])
    }

    /// The constant h(x) - a f(bx^k)^(p^j), if it is one.
    fn gap(&self, [f, h]: [&[usize]; 2], [a, b, k, j]: [usize; 4]) -> Option<usize> {
        let frobenius = word(self.field.characteristic()).pow(j as u32) as usize;
        let gap = |x: usize| {
            self.differences[h[x]]
                [self.products[a][self.power(f[self.products[b][self.power(x, k)]], frobenius)]]
        };
        (1..self.size).all(|x| gap(x) == gap(0)).then(|| gap(0))
    }

    fn exponents(&self) -> Vec<usize> {
        let is_unit = |&k: &usize| (2..=k).all(|d| k % d != 0 || !(self.size - 1).is_multiple_of(d));
        (1..self.size).filter(is_unit).collect()
    }

    fn has_move(&self, tables: [&[usize]; 2], moves: Moves) -> bool {
        let units = if moves == Moves::Multiplicative { 1..2 } else { 1..self.size };
        let conjugations = if moves == Moves::All { self.field.degree() } else { 1 };
        let fits = |found| self.gap(tables, found).is_some_and(|c| c == 0 || moves == Moves::All);
        let inner = |k: usize| {
            units.clone().any(|a| units.clone().any(|b| (0..conjugations).any(|j| fits([a, b, k, j]))))
        };
        self.exponents().into_iter().any(inner)
    }

    fn is_right(&self, tables: [&[usize]; 2], found: &Move, moves: Moves) -> bool {
        let [a, b, c] = [found.a(), found.b(), found.c()].map(code);
        let (k, j) = (word(found.k()) as usize, found.frobenius());
        let is_allowed = match moves {
            Moves::Multiplicative => (a, b, c, j) == (1, 1, 0, 0),
            Moves::QuasiMultiplicative => (c, j) == (0, 0),
            _ => true,
        };
        is_allowed && a * b > 0 && self.exponents().contains(&k) && self.gap(tables, [a, b, k, j]) == Some(c)
    }

    /// With coefficients that are often 0 or 1, and exponents that often share a factor with the number of units.
    fn sum(&self, dice: &mut Dice, exponents: &[u64], x: &str) -> String {
        let mut term = |exponent: &u64| {
            let bound = if dice.below(3) == 0 { 2 } else { self.size as u64 };
            format!("({})*({x})^{exponent}", self.text(dice.below(bound) as usize))
        };
        exponents.iter().map(&mut term).collect::<Vec<_>>().join(" + ")
    }
}

#[test]
fn every_answer_agrees_with_a_search_through_all_the_moves() {
    let mut counts = [0; 2];
    for order in ["2", "3", "4", "7", "8", "9", "13", "16", "17", "25", "27", "32"] {
        let tables = Tables::new(order);
        let size = tables.size as u64;
        let mut dice = Dice::new(size);
        for round in 0..rounds(30) {
            let step = 1 + dice.below(4);
            let count = if round % 10 == 0 { size } else { 1 + dice.below(4) };
            let exponents: Vec<u64> = (0..count).map(|_| dice.below(size) * step).collect();
            let (seed, power) = (dice.below(1 << 30), dice.below(size));
            let family = |seed: u64, x: &str| match round % 4 {
                0 => format!("{x} + ({} + {x})^{power}", tables.sum(&mut Dice::new(seed), &exponents, x)),
                _ => tables.sum(&mut Dice::new(seed), &exponents, x),
            };
            let mut element = |least: u64| {
                tables
                    .text(if dice.below(2) == 0 { least } else { least + dice.below(size - least) } as usize)
            };
            let [a, b, c] = [element(1), element(1), element(0)];
            let k = tables.exponents()[dice.below(tables.exponents().len() as u64) as usize];
            let j = dice.below(2) * dice.below(tables.field.degree() as u64);
            // Half have other coefficients on the same exponents.
            let moved = family(seed + dice.below(2), &format!("({b})*X^{k}"));
            let f = tables.read(&family(seed, "X"));
            let mut h = tables.read(&format!("({a})*({moved})^(p^{j}) + {c}"));
            let values = [tables.values(&f), tables.values(&h)];
            if round % 7 == 0 {
                h = Map::from_table(&tables.field, values[1].iter().map(|&code| code as u64)).unwrap();
            }
            for &moves in Moves::ALL {
                let found = Checker::new().equivalent(&f, &h, moves).unwrap();
                let truth = tables.has_move([&values[0], &values[1]], moves);
                assert_eq!(found.is_equivalent(), Some(truth), "{f:?}, {h:?}, {moves}");
                assert!(
                    found.found_move().is_none_or(|found| tables.is_right(
                        [&values[0], &values[1]],
                        found,
                        moves
                    )),
                    "{found}"
                );
                counts[usize::from(truth)] += 1;
            }
        }
    }
    println!("{} equivalent, {} not", counts[1], counts[0]);
    assert!(counts.iter().all(|&count| count > rounds(200)));
}

#[test]
fn the_cases_have_their_answers() {
    for case in include_str!("../cases/equivalences.jsonl").lines().map(parsed) {
        let text = |key: &str| case[key].as_str();
        let spec = text("q").map_or_else(|| FieldSpec::order(text("order").unwrap()), FieldSpec::quadratic);
        let field =
            Notation::new().field(&text("modulus").into_iter().fold(spec, FieldSpec::modulus)).unwrap();
        let f = Map::parse(&field, text("f").unwrap()).unwrap();
        if let Some(other) = text("to") {
            let found =
                Checker::new().equivalent(&f, &Map::parse(&field, other).unwrap(), Moves::All).unwrap();
            assert_eq!(found.is_equivalent(), case["equivalent"].as_bool(), "{case}");
        } else {
            let found = Checker::new().identify(&f, &permpoly::Catalogue::standard()).unwrap();
            assert!(case["kinds"].as_array().unwrap().contains(&found.kind().into()), "{found}");
            assert_eq!(found.degree(), case["degree"].as_u64().map(BigUint::from));
        }
    }
}

#[test]
fn a_no_names_its_invariant_and_what_is_out_of_reach_is_undecided() {
    let field = Field::quadratic("2^64").unwrap();
    let compare = |f: &str, h: &str| {
        let [f, h] = [f, h].map(|text| Map::parse(&field, text).unwrap());
        Checker::new().equivalent(&f, &h, Moves::All).unwrap()
    };
    let power = "(X^q + X + g)^(2q-1) + X";
    for (f, h, invariant) in [
        ("X^3 + X", "X^3 + X^2 + X", "terms"),
        ("X^3 + X", "X^5 + X", "orders"),
        ("X^7 + X", "X^11 + X", "exponents"),
        ("X^7 + X^2 + X", "X^7 + gX^2 + X", "coefficients"),
        (power, "(X^q + X + g)^(3q-1) + X", "permutation"),
    ] {
        assert_eq!(compare(f, h).invariant(), Some(invariant), "{f}, {h}");
    }
    let moved = compare(power, "g*((g^3*X^7)^q + g^3*X^7 + g)^(4(2q-1)) + g^13*X^28 + 1");
    assert_eq!(moved.is_equivalent(), Some(true));
    assert!(moved.to_latex().contains("h(X) = ") && parsed(&moved.to_json())["c"] == "1");
    let open = compare(power, "(X^q + X + g^5)^(2q-1) + X");
    assert!(
        open.is_equivalent().is_none() && open.reason().is_some_and(|reason| reason.contains("too large"))
    );
    let other = Map::parse(&Field::with_order("7").unwrap(), "X").unwrap();
    assert!(Checker::new().equivalent(&Map::parse(&field, "X").unwrap(), &other, Moves::All).is_err());
}
