//! Expressions and tables: every route and back end against the definition.

use std::collections::{BTreeSet, HashSet};

use permpoly::{
    Backend, Checker, Element, ErrorKind, Field, FieldSpec, Map, Method, Notation, Polynomial, Verdict,
};

use crate::definition::{Dice, answer, decode, rounds, word};

/// A small field on integer codes, which shares nothing with the evaluator of expressions.
struct Model {
    field: Field,
    p: u64,
    order: u64,
    exp: Vec<u64>,
    log: Vec<u64>,
}

/// A text, and its value at each code.
#[derive(Clone)]
struct Function(String, Vec<u64>);

fn code(element: &Element) -> u64 {
    let p = word(element.field().characteristic());
    element.coefficients().iter().rfold(0, |code, digit| code * p + word(digit))
}

impl Model {
    /// The generator of each of these fields is primitive.
    fn new(order: u64) -> Self {
        let field = Field::with_order(&order.to_string()).unwrap();
        let times_g = Polynomial::parse(&field, "gX").unwrap();
        let powers = std::iter::successors(Some(decode(&field, 1)), |x| times_g.evaluate(x).ok());
        let exp: Vec<u64> = powers.take(order as usize - 1).map(|x| code(&x)).collect();
        let mut log = vec![0; order as usize];
        exp.iter().zip(0..).for_each(|(&x, i)| log[x as usize] = i);
        Self { p: word(field.characteristic()), field, order, exp, log }
    }

    fn add(&self, a: u64, b: u64) -> u64 {
        let places = (0..self.field.degree() as u32).map(|i| self.p.pow(i));
        places.map(|place| (a / place + b / place) % self.p * place).sum()
    }

    fn mul(&self, a: u64, b: u64) -> u64 {
        let log = (self.log[a as usize] + self.log[b as usize]) % (self.order - 1);
        if a == 0 || b == 0 { 0 } else { self.exp[log as usize] }
    }

    fn pow(&self, a: u64, exponent: i64) -> u64 {
        let log = (self.log[a as usize] as i64 * exponent).rem_euclid(self.order as i64 - 1);
        if a == 0 { u64::from(exponent == 0) } else { self.exp[log as usize] }
    }

    fn x(&self) -> Function {
        Function("X".into(), (0..self.order).collect())
    }

    fn unit(&self, dice: &mut Dice) -> Function {
        let log = dice.below(self.order - 1);
        Function(format!("g^{log}"), vec![self.exp[log as usize]; self.order as usize])
    }

    fn join(&self, a: &Function, sign: char, b: &Function) -> Function {
        let value = |(&x, &y): (&u64, &u64)| match sign {
            '+' => self.add(x, y),
            '-' => self.add(x, self.mul(y, self.p - 1)),
            '*' => self.mul(x, y),
            _ => self.mul(x, self.pow(y, -1)),
        };
        Function(format!("({}) {sign} ({})", a.0, b.0), a.1.iter().zip(&b.1).map(value).collect())
    }

    fn power(&self, a: &Function, exponent: i64) -> Function {
        Function(format!("({})^({exponent})", a.0), a.1.iter().map(|&x| self.pow(x, exponent)).collect())
    }

    /// The size of some subfield; a proper one, if there is any.
    fn subfield(&self, dice: &mut Dice) -> u64 {
        let degree = self.field.degree();
        let degrees: Vec<usize> = (1..degree.max(2)).filter(|&k| degree.is_multiple_of(k)).collect();
        self.p.pow(degrees[dice.below(degrees.len() as u64) as usize] as u32)
    }

    fn trace(&self, a: &Function, to: u64) -> Function {
        let steps = || (0..self.order.ilog(to)).map(|i| to.pow(i) as i64);
        let value = |&x: &u64| steps().fold(0, |sum, step| self.add(sum, self.pow(x, step)));
        Function(format!("Tr({}, {}, {to})", a.0, self.order), a.1.iter().map(value).collect())
    }

    fn exponent(&self, dice: &mut Dice) -> i64 {
        let order = self.order as i64;
        let any = dice.below(3 * self.order) as i64 - order;
        [any, any, any, -1, order - 2, order - 1, self.p as i64, 5][dice.below(8) as usize]
    }

    /// Any expression in `x`.
    fn any(&self, dice: &mut Dice, x: &Function, depth: u32) -> Function {
        if depth == 0 {
            return self.join(&self.join(&self.unit(dice), '*', x), '+', &self.unit(dice));
        }
        let a = self.any(dice, x, depth - 1);
        match dice.below(8) {
            0..3 => self.power(&a, self.exponent(dice)),
            3 => self.trace(&a, self.subfield(dice)),
            sign => {
                let depth = dice.below(depth.into()) as u32;
                self.join(&a, ['+', '-', '*', '/'][sign as usize - 4], &self.any(dice, x, depth))
            }
        }
    }

    /// An expression in `x` with some shape. Many of these permute.
    fn shaped(&self, dice: &mut Dice, x: &Function) -> Function {
        let q = self.subfield(dice);
        let circle = ((self.order - 1) / (q - 1)) as i64;
        let into_subfield =
            |dice: &mut Dice, a: &Function| self.power(&self.join(&self.unit(dice), '/', a), circle);
        match dice.below(7) {
            0 => self.any(dice, x, 2),
            1 => self.power(&self.any(dice, x, 0), self.exponent(dice)),
            2 => {
                let y = self.power(x, self.exponent(dice));
                self.join(&self.power(&y, q as i64), '+', &self.join(&self.unit(dice), '*', &y))
            }
            // X plus a function of X^q - X, which permutes if that function's values lie in F_q.
            kind @ (3 | 4) => {
                let inner = self.any(dice, &self.join(&self.power(x, q as i64), '-', x), 1);
                let outer = if kind == 3 { into_subfield(dice, &inner) } else { inner };
                self.join(&outer, '+', x)
            }
            // X^r times a function of X^(q-1), which permutes for many r if its values lie in F_q*.
            kind => {
                let inner = self.any(dice, &self.power(x, q as i64 - 1), kind as u32 - 5);
                let h = if dice.below(3) > 0 { into_subfield(dice, &inner) } else { inner };
                self.join(&self.power(x, 1 + dice.below(7) as i64), '*', &h)
            }
        }
    }

    /// The map, once it is seen to have the function's values, also when read back from its text.
    fn read(&self, dice: &mut Dice, Function(text, values): &Function) -> Option<Map> {
        let map = match Map::parse(&self.field, text) {
            Err(error) if error.message().contains("division by zero") => return None,
            other => other.unwrap(),
        };
        let echo = Map::parse(&self.field, &map.to_string()).unwrap();
        for x in [0, 1, dice.below(self.order), dice.below(self.order)] {
            let at = |map: &Map| code(&map.evaluate(&decode(&self.field, x)).unwrap());
            assert_eq!([at(&map), at(&echo)], [values[x as usize]; 2], "{text} at {x}, read as {map:?}");
        }
        Some(map)
    }
}

fn checkers(field: &Field) -> Vec<Checker> {
    let plain = Checker::new().seed(1);
    let mut checkers =
        [Method::Auto, Method::Scan, Method::Structure].map(|method| plain.clone().method(method)).to_vec();
    let backends: HashSet<Backend> =
        Backend::kernels_for(field).into_iter().map(|(backend, _)| backend).collect();
    for &backend in Backend::ALL.iter().filter(|backend| backends.contains(backend)) {
        checkers
            .extend([Method::Auto, Method::Scan].map(|method| plain.clone().backend(backend).method(method)));
    }
    if *field.order() > 100u32.into() {
        checkers.push(plain.method(Method::Fingerprint));
    }
    checkers
}

#[test]
fn random_graphs_agree_with_the_definition() {
    let mut dice = Dice::new(1);
    let mut seen = BTreeSet::new();
    for order in [2, 3, 4, 7, 9, 16, 27, 64, 101, 625, 729, 1331, 2048, 4096, 4099, 6561, 16384, 17161] {
        let model = Model::new(order);
        let checkers = checkers(&model.field);
        for round in 0..rounds(24) {
            let function = match round % 4 {
                0 => model.any(&mut dice, &model.x(), 3),
                1 | 2 => model.shaped(&mut dice, &model.x()),
                _ => {
                    let inner = model.shaped(&mut dice, &model.x());
                    model.shaped(&mut dice, &inner)
                }
            };
            let Some(map) = model.read(&mut dice, &function) else { continue };
            let permutes = function.1.iter().collect::<HashSet<_>>().len() as u64 == order;
            for checker in &checkers {
                let verdict =
                    checker.check_map(&map).unwrap_or_else(|error| panic!("{error}: {map:?} by {checker:?}"));
                if verdict.method() == "none" {
                    assert!(verdict.reason().unwrap().contains("structure"), "{verdict:?}");
                    continue;
                }
                assert_eq!(answer(&verdict), permutes, "{map:?} by {checker:?}");
                let means =
                    if ["exact", "table"].contains(&verdict.kernel()) { verdict.kernel() } else { "kernel" };
                seen.insert((verdict.method(), means, permutes));
            }
        }
    }
    let ways = ["scan table", "scan kernel", "roots exact", "composition exact", "composition kernel"];
    for way in ways.into_iter().chain(["additive exact", "additive kernel"]) {
        let (route, means) = way.split_once(' ').unwrap();
        assert!(seen.is_superset(&[(route, means, true), (route, means, false)].into()), "{way} in {seen:?}");
    }
    assert!(
        seen.is_superset(&[("fingerprint", "kernel", true), ("sample", "kernel", false)].into()),
        "{seen:?}"
    );
}

fn check(spec: FieldSpec, text: &str) -> Verdict<Map> {
    let field = Notation::new().field(&spec).unwrap();
    Checker::new().check_map(&Map::parse(&field, text).unwrap()).unwrap()
}

#[test]
fn shapes_decide_fields_that_no_scan_could() {
    let trinomial = "X^4 + X^(q+3) + X^(3q+1)";
    let by_structure = "X^7 (g^(q-1) + X^(2(q-1)))";
    for (spec, text, route, right) in [
        (FieldSpec::order("2^64-2^32+1"), "(X+3)^7".into(), "composition", true),
        (FieldSpec::order("2^64-2^32+1"), "((X+3)^7 + 1)^5".into(), "composition", false),
        (FieldSpec::order("2^571"), "1/(X+1)^4 + 1/(X+1)^2 + 1/(X+1)".into(), "composition", true),
        (FieldSpec::order("2^571"), "X^(-2) + gX^(-1) + 1".into(), "composition", false),
        (FieldSpec::order("3^301"), "X^(-3) + X^(-1)".into(), "composition", true),
        (FieldSpec::order("3^301"), "((X^3 + X + g)^5 + 1)^2".into(), "composition", false),
        (FieldSpec::quadratic("2^20"), format!("1/({trinomial} + 1)"), "composition", true),
        (FieldSpec::quadratic("2^89-1"), format!("({by_structure} + 1)^2"), "composition", false),
        (FieldSpec::order("2^301"), "X + (g^2 + g)/Tr(X)".into(), "additive", true),
        (FieldSpec::order("2^301"), "X + 1/Tr(X)".into(), "additive", false),
        (FieldSpec::order("5^100"), "X^5 - X + 1/(Tr(X) + g)".into(), "additive", false),
        (FieldSpec::quadratic("2^18"), "X (X^(q-1) + g)^(12345(q+1))".into(), "scan", true),
        (FieldSpec::extension("2^8", "3"), "X (X^(q-1) + g)^(-(q^2+q+1))".into(), "roots", true),
        (FieldSpec::order("2^302"), "X/(X^((q-1)/3) + g)^(q-1)".into(), "roots", true),
        (FieldSpec::order("2^302"), "X^3/(X^3 + g)".into(), "gcd", false),
    ] {
        let verdict = check(spec, &text);
        assert_eq!((verdict.method(), answer(&verdict)), (route, right), "{text}");
    }
}

#[test]
fn a_collision_is_pulled_back_through_a_part_that_was_scanned() {
    // The outer part has one collision, which no sample of the whole would find.
    for (spec, inner) in [
        (FieldSpec::quadratic("2^10"), "X^4 + X^(q+3) + X^(3q+1)"),
        (FieldSpec::quadratic("2^10"), "(X^q + X + g)^(2q-1) + X"),
        (FieldSpec::extension("2^7", "3"), "X (X^(q-1) + g)^(-(q^2+q+1))"),
    ] {
        let verdict = check(spec, &format!("({inner}) / ({inner} + g)"));
        assert!(!answer(&verdict), "{inner}");
        let verdict = check(FieldSpec::quadratic("2^10"), &format!("(({inner})^(-1) + g)^3"));
        assert!(!answer(&verdict), "{inner}");
    }
}

#[test]
fn an_extension_gives_q_and_the_trace_their_meaning() {
    let field = Notation::new().field(&FieldSpec::extension("3^2", "3")).unwrap();
    let read = |text: &str| Polynomial::parse(&field, text).unwrap().to_string();
    assert_eq!(read("Tr(X) + X^(n + q^2*p)"), "X^245 + X^81 + X^9 + X");
    assert_eq!((field.extension(), field.is_quadratic(), field.degree()), (Some(3), false, 6));
    let h = Notation::new().read_map_r_h(&field, "2", "X^-1 + 1/(X + 1)").unwrap().into_map();
    assert_eq!(h.to_string(), "X^2*(1/(X^8 + 1) + X^720)");
    for (k, kind) in [("0", ErrorKind::Undefined), ("10^30", ErrorKind::Limit), ("g", ErrorKind::Invalid)] {
        assert_eq!(Notation::new().field(&FieldSpec::extension("4", k)).unwrap_err().kind(), kind);
    }
}

#[test]
fn what_multiplies_out_keeps_its_polynomial() {
    let field = Field::quadratic("2^6").unwrap();
    for text in ["(X^q + X + g)^(2q-1) + X", "Tr(X^3 + 1)^5 (X + g)", "(X + 1)^(-1)", "\\overline{X + g}^3"] {
        let map = Map::parse(&field, text).unwrap();
        assert_eq!(map.polynomial(), Some(&Polynomial::parse(&field, text).unwrap()), "{text}");
        let notation = Notation::new();
        let whole = notation.read_r_h(&field, "5", text).unwrap().into_polynomial();
        assert_eq!(
            notation.read_map_r_h(&field, "5", text).unwrap().map().polynomial(),
            Some(&whole),
            "{text}"
        );
    }
}

#[test]
fn deep_nesting_is_checked_and_a_larger_graph_is_refused() {
    let field = Field::with_order("10007").unwrap();
    let rounds = |count: usize| format!("{}X{}", "(".repeat(count), " + 1)^3".repeat(count));
    let cipher = Map::parse(&field, &rounds(250)).unwrap();
    for method in [Method::Auto, Method::Scan] {
        assert!(answer(&Checker::new().method(method).check_map(&cipher).unwrap()));
    }
    assert_eq!(cipher.to_string(), Map::parse(&field, &cipher.to_string()).unwrap().to_string());

    let sum = |term: fn(u32) -> String| (1..40_000).map(term).collect::<Vec<_>>().join(" + ");
    let stacked = Notation::new().define("a", rounds(200)).define("b", rounds(100).replace('X', "a"));
    let refused = [
        Map::parse(&field, &rounds(257)),
        Map::parse(&field, &sum(|i| format!("1/(X^{i} + {i})"))),
        stacked.read_map(&field, "b").map(|reading| reading.into_map()),
    ];
    for result in refused {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
    }
    assert!(Map::parse(&field, &sum(|i| format!("(X + {i})(X^{i} + 1)"))).unwrap().polynomial().is_some());
}

#[test]
fn tables_are_read_as_people_write_them() {
    let field = Field::with_order("16").unwrap();
    let present = "[12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]";
    for text in [
        present,
        "12 5 6 11 9 0 10 13\n3 14 15 8 4 7 1 2\n",
        "SBox(12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2)",
        "[[12,5,6,11], [9,0,10,13],\n [3,14,15,8], [4,7,1,2]]",
        "\"12\";\"5\";6;11;9;0;10;13;;\n3;14;15;8;4;7;1;2;;\n",
        "// PRESENT\nuint8_t s[16] = { /* x + 1 */ 0xC, 0x5, 0x6, 0xb, 9, 0, 0XA, 13,\n 3, 14, 15, 8, 4, 7, 1, 2, };",
        "C 5 6 B 9 0 A D 3 E F 8 4 7 1 2",
        "0c & 05 & 06 & 0b & 09 & 00 & 0a & 0d \\\\ 03 & 0e & 0f & 08 & 04 & 07 & 01 & 02",
    ] {
        let map = Map::parse(&field, text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(map.to_string(), present);
        assert!(answer(&Checker::new().check_map(&map).unwrap()));
    }
    let ternary = Map::from_table(&Field::with_order("9").unwrap(), [0, 1, 2, 3, 4, 5, 6, 7, 5]).unwrap();
    let verdict = Checker::new().check_map(&ternary).unwrap();
    assert_eq!((answer(&verdict), verdict.witness().unwrap().y().to_string()), (false, "2*g + 2".into()));

    let field = Field::with_order("4").unwrap();
    for (text, words) in [
        ("[0, 1, 2]", "3 values"),
        ("[0, 1, 2, 4]", "from 0 to 3"),
        ("[0, 1, g, g+1]", "value 3"),
        ("[-1, 0, 1, 2]", "value 1"),
        ("0, 1,, 2, 3", "empty place"),
    ] {
        assert!(Map::parse(&field, text).unwrap_err().message().contains(words), "{text}");
    }
    let padded: Vec<String> = (0..32).map(|i| format!("{:02}", i % 10 + i / 31 * 10)).collect();
    let error = Map::parse(&Field::with_order("32").unwrap(), &padded.join(" ")).unwrap_err();
    assert!(error.message().contains("decimal or hexadecimal"));
    assert_eq!(Map::parse(&field, "(1)(1)[X]").unwrap().to_string(), "X");
}
