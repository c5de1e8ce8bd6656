//! The route `exceptional` against the scan.

use std::collections::BTreeMap;

use super::{Chart, Finder};
use crate::algebra::integer::coprime;
use crate::algebra::{Dense, Field, Fraction, Point, Polynomial, Random, Residue};
use crate::shape::tests::for_random_expressions;
use crate::{Checker, Map, Method};

/// Draws maps of the line over F_q.
struct Maps<'a> {
    field: &'a Field,
    random: Random,
}

fn compose(outer: &Fraction, inner: &Fraction) -> Fraction {
    let n = outer.degree();
    let form = |part: &Dense| {
        let term =
            |i: usize| (&inner.above().pow(i) * &inner.below().pow(n - i)).scaled(&part.coefficient(i));
        (0..=n).fold(Dense::zero(part.field()), |sum, i| &sum + &term(i))
    };
    Fraction::new(form(outer.above()), form(outer.below()))
}

impl Maps<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.word_below(bound as u64) as usize
    }

    fn element(&mut self) -> Residue {
        let x = self.random.element(self.field);
        if self.field.is_quadratic() { self.field.add(&x, &self.field.conjugate(&x)) } else { x }
    }

    fn polynomial(&mut self, degree: usize) -> Dense {
        Dense::new(self.field, (0..=degree).map(|_| self.element()).collect())
    }

    fn mobius(&mut self) -> Fraction {
        loop {
            let map = Fraction::new(self.polynomial(1), self.polynomial(1));
            if map.degree() == 1 {
                return map;
            }
        }
    }

    /// From a family that is exceptional for some parameters, or a random map.
    fn piece(&mut self) -> Fraction {
        let x = Dense::x(self.field);
        let a = self.element();
        let p = usize::try_from(self.field.characteristic()).unwrap().min(7);
        match self.below(7) {
            0 | 1 => x.pow(2 + self.below(6)).into(),
            2 => {
                let first = [Dense::constant(self.field, self.field.integer(&2u32.into())), x.clone()];
                let next =
                    |[lower, upper]: [Dense; 2], _| [upper.clone(), &(&x * &upper) - &lower.scaled(&a)];
                (1..3 + self.below(5)).fold(first, next)[1].clone().into()
            }
            3 => (&x.pow(if p == 2 { 2 << self.below(3) } else { p }) + &x.scaled(&a)).into(),
            4 if p == 2 => (&x * &x.clone().plus_constant(&a).pow(3)).into(),
            4 => (&x * &x.pow(2).plus_constant(&a).pow(p / 2)).into(),
            5 => Fraction::from(x.clone()).plus(&Fraction::from((&x.pow(p) - &x).plus_constant(&a)).pow(-1)),
            _ => Fraction::new(self.polynomial(3), self.polynomial(2)),
        }
    }

    fn map(&mut self, most: usize) -> Fraction {
        loop {
            let mut map = self.piece();
            if self.below(3) == 0 {
                map = compose(&map, &compose(&self.mobius(), &self.piece()));
            }
            if self.below(6) == 0 {
                let change = Dense::constant(self.field, self.element()).raised(self.below(map.degree() + 1));
                map = Fraction::new(map.above() + &change, map.below().clone());
            }
            if (2..=most).contains(&map.degree()) {
                return if self.below(4) == 0 {
                    map
                } else {
                    compose(&self.mobius(), &compose(&map, &self.mobius()))
                };
            }
        }
    }

    /// A quotient whose value at a pole is usually the one that is missing.
    fn on_field(&mut self, mut map: Fraction) -> Map {
        if let (Point::Finite(value), 1..) = (map.at(&Point::Infinity), self.below(8)) {
            map = map.plus(&Fraction::constant(self.field, self.field.neg(&value)));
        }
        // In a tiny field the denominator may vanish everywhere.
        let quotient = Map::parse(self.field, &format!("({})/({})", map.above(), map.below()));
        quotient.or_else(|_| Map::parse(self.field, &map.above().to_string())).unwrap()
    }

    /// X^r h(X^(q-1)) that acts on the roots of unity as the map does, after X -> X^k.
    fn on_circle(&mut self, map: Fraction) -> Map {
        let (field, q) = (self.field, self.field.q());
        let g = field.generator();
        let line = |a: Residue, b: &Residue| Dense::new(field, vec![a, field.neg(b)]);
        let chart = Fraction::new(
            line(field.conjugate(&g), &g),
            line(field.neg(&Residue::one()), &field.neg(&Residue::one())),
        );
        let moved = compose(&map, &chart);
        let h = moved.above() + &moved.below().scaled(&g);
        let r = (0u32..64).map(|j| (q + 1u32) * j + map.degree()).find(|r| coprime(r, &(q - 1u32)));
        let r = r.unwrap_or(map.degree().into());
        let k = std::iter::repeat_with(|| self.random.below(field.units()))
            .find(|k| coprime(k, field.units()))
            .unwrap();
        let terms = h.coefficients().iter().enumerate().map(|(i, c)| ((&r + (q - 1u32) * i) * &k, c.clone()));
        Polynomial::new(field, terms).into()
    }
}

/// The counts of what the structure routes said, by route.
fn compare(fields: &[(&str, usize)], rounds: u64) -> BTreeMap<(&'static str, Option<bool>), u64> {
    let checker = Checker::new();
    let mut counts = BTreeMap::new();
    for &(size, most) in fields {
        for field in [Field::with_order(size).unwrap(), Field::quadratic(size).unwrap()] {
            let one = |seed: u64| {
                let mut maps = Maps { field: &field, random: Random::seeded(seed) };
                let map = maps.map(most);
                let f = if field.is_quadratic() { maps.on_circle(map) } else { maps.on_field(map) };
                let [proof, scan] = [Method::Structure, Method::Scan]
                    .map(|method| checker.clone().method(method).check_map(&f).unwrap());
                assert!(
                    proof.is_permutation().is_none_or(|said| Some(said) == scan.is_permutation()),
                    "{f:?}"
                );
                (proof.method(), proof.is_permutation())
            };
            for outcome in crate::run::parallel::map(0..rounds, |round| Ok(one(round))).map(Result::unwrap) {
                *counts.entry(outcome).or_default() += 1;
            }
        }
    }
    println!("{counts:?}");
    counts
}

fn rounds() -> u64 {
    20 * std::env::var("PERMPOLY_TEST_SCALE").map_or(1, |text| text.parse().unwrap())
}

#[test]
fn past_weils_bound_every_map_is_decided_as_the_scan_does() {
    let fields = [
        ("2^14", 8),
        ("2^15", 9),
        ("3^8", 6),
        ("3^9", 8),
        ("5^5", 5),
        ("5^6", 7),
        ("7^5", 8),
        ("10007", 7),
        ("16381", 7),
    ];
    let counts = compare(&fields, rounds());
    assert!(counts.keys().all(|(_, verdict)| verdict.is_some()), "{counts:?}");
    assert!(counts[&("exceptional", Some(true))] > rounds() && counts[&("preimage", Some(false))] > rounds());
}

#[test]
fn below_it_no_answer_is_wrong() {
    let sizes = ["2", "3", "4", "5", "7", "8", "9", "11", "16", "25", "27", "32", "64"];
    let counts = compare(&sizes.map(|size| (size, 9)), rounds());
    assert!(counts[&("exceptional", Some(true))] > rounds() / 2);
}

#[test]
fn a_random_expression_has_the_values_and_the_preimages_of_its_rational_map() {
    let mut lines = [0; 2];
    for_random_expressions(&["7", "8", "9"], 300, |function, elements| {
        let field = function.field();
        // A constant map is refuted at once, and on the circle it may have no image at all.
        let Some(line) = (Finder { function, limit: 9 }).find(None).filter(|line| line.map.degree() > 0)
        else {
            return;
        };
        let is_circle = matches!(line.chart, Chart::Circle(_));
        let special = line.special_points();
        for x in elements.iter().filter(|x| !is_circle || field.conjugate(x) == **x) {
            let point = Point::Finite(x.clone());
            let agrees = line.image(&point).is_ok_and(|image| image == line.map.at(&point));
            assert!(agrees || special.contains(&point), "{function:?}");
        }
        let value = function.at(&field.generator());
        if let Some(preimages) = line.preimages(&value) {
            let count = elements.iter().filter(|x| function.at(x) == value).count();
            assert_eq!(preimages.len(), count, "{function:?}");
            lines[usize::from(is_circle)] += 1;
        }
    });
    assert!(lines.iter().all(|&count| count > 20), "{lines:?}");
}

#[test]
fn a_function_and_its_rational_map_differ_only_at_special_points() {
    let field = Field::quadratic("2^5").unwrap();
    for text in [
        "X*(X^(2(q-1)) + X^(q-1) + 1)",
        "X*(X^(2(q-1)) + X^(q-1) + 1)^(q-1)",
        "X^2*(X^(q-1) + 1)^2/(X^q + X)",
        "X + X*(X^(q-1) + 1)^(q^2-1) + X^q",
        "X + (X^2 + X + 1)^(q^2-1)",
        "(X^2 + X + 1)/(X^2 + X + 1) + X^3",
    ] {
        let function = Map::parse(&field, text).unwrap();
        let mut random = Random::seeded(1);
        for polynomial in [None, function.quick_polynomial()] {
            let Some(line) = (Finder { function: &function, limit: 9 }).find(polynomial) else { continue };
            let special = line.special_points();
            for point in (0..8000).map(|_| Point::Finite(line.line.random(&mut random))) {
                let agrees = line.image(&point).is_ok_and(|image| image == line.map.at(&point));
                assert!(agrees || special.contains(&point), "{text}");
            }
        }
        assert!(
            Finder { function: &function, limit: 9 }.find(function.quick_polynomial()).is_some(),
            "{text}"
        );
    }
}
