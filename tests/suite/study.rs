//! Descriptions, inverses and preimages, against their definitions and against published values.

use std::collections::{BTreeMap, HashMap};

use permpoly::construct::Generator;
use permpoly::{Aspect, BigUint, Checker, Description, Element, Field, FieldSpec, Map, Notation};

use crate::definition::{Dice, decode, rounds, word};

fn code(x: &Element) -> u64 {
    let p = word(x.field().characteristic());
    x.coefficients().iter().rfold(0, |code, digit| code * p + word(digit))
}

fn table(map: &Map) -> Vec<u64> {
    let field = map.field();
    (0..word(field.order())).map(|x| code(&map.evaluate(&decode(field, x)).unwrap())).collect()
}

fn histogram(sizes: impl IntoIterator<Item = u64>) -> BTreeMap<BigUint, BigUint> {
    let mut histogram = BTreeMap::new();
    sizes.into_iter().for_each(|size| *histogram.entry(size.into()).or_default() += 1u32);
    histogram
}

fn counts(values: impl IntoIterator<Item = u64>) -> impl Iterator<Item = u64> {
    let mut counts = HashMap::new();
    values.into_iter().for_each(|value| *counts.entry(value).or_default() += 1);
    counts.into_values()
}

fn cycles(table: &[u64]) -> BTreeMap<BigUint, BigUint> {
    let mut seen = vec![false; table.len()];
    let length = |first: usize| {
        let orbit = std::iter::successors(Some(first), |&x| Some(table[x] as usize));
        orbit.take_while(|&x| !std::mem::replace(&mut seen[x], true)).count() as u64
    };
    histogram((0..table.len()).map(length).filter(|&length| length > 0))
}

/// `a + sign b` on codes.
fn sum(field: &Field, a: u64, sign: u64, b: u64) -> u64 {
    let p = word(field.characteristic());
    (0..field.degree() as u32)
        .map(|i| p.pow(i))
        .map(|place| (a / place + sign * (b / place % p)) % p * place)
        .sum()
}

/// Everything but the measures of an S-box.
fn agrees_with_definition(map: &Map, checker: &Checker, dice: &mut Dice) -> bool {
    let field = map.field();
    let table = table(map);
    let aspects = [Aspect::Values, Aspect::FixedPoints, Aspect::Cycles, Aspect::Complete];
    let found = checker.describe_only(map, &aspects).unwrap_or_else(|error| panic!("{error}: {map:?}"));
    let permutes = counts(table.iter().copied()).count() == table.len();
    assert_eq!(found.fibres(), Some(&histogram(counts(table.iter().copied()))), "{map:?}");
    assert_eq!(
        found.fixed_points(),
        Some(&(0..).zip(&table).filter(|(x, y)| x == *y).count().into()),
        "{map:?}"
    );
    assert_eq!(found.cycles(), permutes.then(|| cycles(&table)).as_ref(), "{map:?}");
    let is_complete = counts((0..).zip(&table).map(|(x, &y)| sum(field, y, 1, x))).count() == table.len();
    assert_eq!(found.is_complete(), permutes.then_some(is_complete), "{map:?}");
    for value in [0, table[0], table[dice.below(table.len() as u64) as usize], dice.below(table.len() as u64)]
    {
        let preimages =
            checker.preimages(map, &decode(field, value)).unwrap_or_else(|error| panic!("{error}: {map:?}"));
        let right: Vec<u64> = (0..).zip(&table).filter(|(_, y)| **y == value).map(|(x, _)| x).collect();
        assert_eq!(
            preimages.elements().map(|found| found.iter().map(code).collect()),
            Some(right),
            "{map:?} at {value}"
        );
    }
    let inversion = checker.invert(map).unwrap_or_else(|error| panic!("{error}: {map:?}"));
    assert_eq!(
        (inversion.inverse().is_some(), inversion.witness().is_some()),
        (permutes, !permutes),
        "{map:?}"
    );
    if let Some(inverse) = inversion.inverse() {
        let inverse = Map::parse(field, &inverse.to_string()).unwrap();
        for x in (0..table.len()).step_by(table.len() / 64 + 1) {
            assert_eq!(code(&inverse.evaluate(&decode(field, table[x])).unwrap()), x as u64, "{map:?}");
        }
    }
    permutes
}

const SHAPES: [&str; 14] = [
    "cX^K",
    "cX^K + g",
    "X^p + cX + g",
    "X^K (c + X^(q-1))",
    "cX + X^q + X^(2q-1)",
    "X^K (1 + cX^(q-1) + X^(3(q-1)))",
    "X + X^K (X^q - X)^K",
    "((X + c)^(q^2-2) + 1)^K + g",
    "X + 1/(X^p - X + c)",
    "X^(2q) / (X + cX^q + 1 - X^((p-1)(q^6-1)))",
    "X^5 - 5X^3 + 5X + c",
    "X (g + X^((p^2-1)(p^2+1)))",
    "X^K + cX^7 + X^2",
    "X + cX^K Tr(X)",
];

/// A choice for which a divisor vanishes is made again.
fn random_map(field: &Field, shape: &str, dice: &mut Dice) -> Map {
    let choose = |_| {
        let c = if dice.below(3) == 0 { "1".into() } else { format!("({})", dice.element(field)) };
        Map::parse(field, &shape.replace('c', &c).replace('K', &(1 + dice.below(12)).to_string())).ok()
    };
    (0..64).find_map(choose).unwrap()
}

#[test]
fn small_fields_agree_with_the_definitions() {
    let mut dice = Dice::new(17);
    let checker = Checker::new();
    let fields = [
        ("2", "1"),
        ("3", "1"),
        ("2", "2"),
        ("2", "5"),
        ("3", "2"),
        ("8", "2"),
        ("7", "2"),
        ("5", "3"),
        ("73", "1"),
    ];
    let mut permutations = 0;
    for round in 0..rounds(378) as usize {
        let (q, extension) = fields[round % fields.len()];
        let field = Notation::new().field(&FieldSpec::extension(q, extension)).unwrap();
        let map = random_map(&field, SHAPES[round % SHAPES.len()], &mut dice);
        permutations += usize::from(agrees_with_definition(&map, &checker, &mut dice));
        if round % 5 == 0 {
            agrees_with_definition(&Map::from_table(&field, table(&map)).unwrap(), &checker, &mut dice);
        }
    }
    assert!(permutations > 60, "{permutations}");
}

/// Large enough for the kernels to be the cheapest way.
#[test]
fn the_kernels_agree_with_the_definitions() {
    let mut dice = Dice::new(18);
    for (round, shape) in SHAPES.iter().cycle().take(rounds(14) as usize).enumerate() {
        let field = Field::quadratic(["2^7", "5^3", "131"][round % 3]).unwrap();
        agrees_with_definition(&random_map(&field, shape, &mut dice), &Checker::new(), &mut dice);
    }
}

fn measures(description: &Description) -> [Option<u64>; 3] {
    [description.algebraic_degree(), description.differential_uniformity(), description.nonlinearity()]
}

#[test]
fn the_measures_of_an_sbox_agree_with_their_definitions() {
    let mut dice = Dice::new(19);
    for round in 0..rounds(56) as usize {
        let field = Field::with_order(["2", "4", "16", "32", "27", "25", "13", "64"][round % 8]).unwrap();
        let map = random_map(&field, SHAPES[dice.below(14) as usize], &mut dice);
        let values = table(&map);
        let order = values.len() as u64;
        let p = word(field.characteristic());
        let differences = |a: u64| {
            (0..order)
                .map(move |x| (x, a))
                .map(|(x, a)| sum(&field, values[sum(&field, x, 1, a) as usize], p - 1, values[x as usize]))
        };
        let uniformity = (1..order).flat_map(|a| counts(differences(a))).max();
        let distance = |a: u64, b: u64| {
            (0..).zip(&values).filter(|&(x, y): &(u64, _)| ((a & x) ^ (b & y)).count_ones() % 2 == 1).count()
                as u64
        };
        let distances = (0..order).flat_map(|a| (1..order).map(move |b| (a, b))).map(|(a, b)| distance(a, b));
        let nonlinearity = distances.map(|distance| distance.min(order - distance)).min().filter(|_| p == 2);
        let [found, tabulated] = [map, Map::from_table(&field, values.clone()).unwrap()]
            .map(|map| Checker::new().describe(&map).unwrap());
        assert_eq!(measures(&found)[1..], [uniformity, nonlinearity], "{found:?}");
        assert_eq!(measures(&tabulated), measures(&found), "{found:?}");
        assert_eq!(table(&tabulated.polynomial().unwrap().clone().into()), values);
    }
}

#[test]
fn published_sboxes_have_their_published_measures() {
    let describe = |field: FieldSpec, text: &str| {
        let map = Map::parse(&Notation::new().field(&field).unwrap(), text).unwrap();
        Checker::new().describe(&Map::from_table(map.field(), table(&map)).unwrap()).unwrap()
    };
    // The S-box of AES, by its polynomial.
    let aes = "0x63 + 0x8f X^127 + 0xb5 X^191 + X^223 + 0xf4 X^239 + 0x25 X^247 + 0xf9 X^251 + 0x09 X^253 + 0x05 X^254";
    let aes = describe(FieldSpec::order("256").modulus("g^8 + g^4 + g^3 + g + 1"), aes);
    assert_eq!(table(aes.map())[..4], [0x63, 0x7c, 0x77, 0x7b]);
    assert_eq!(measures(&aes), [7, 4, 112].map(Some));
    assert_eq!(
        (aes.cycles(), aes.polynomial().unwrap().terms().len()),
        (Some(&histogram([2, 27, 59, 81, 87])), 9)
    );
    let present = describe(FieldSpec::order("16"), "[12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]");
    assert_eq!(measures(&present), [3, 4, 4].map(Some));
    assert_eq!(measures(&describe(FieldSpec::order("2^7"), "X^3")), [2, 2, 56].map(Some), "Gold");
    assert_eq!(
        measures(&describe(FieldSpec::order("2^6"), "X^3 + X^10 + gX^24")),
        [2, 2, 24].map(Some),
        "Kim"
    );
    assert_eq!(
        measures(&describe(FieldSpec::order("3^5"), "X^14")),
        [Some(4), Some(1), None],
        "Coulter and Matthews"
    );
    let inverse = Map::parse(&Field::with_order("2^16").unwrap(), "1/X").unwrap();
    assert_eq!(
        measures(&Checker::new().describe(&inverse).unwrap()),
        [15, 4, (1 << 15) - (1 << 8)].map(Some)
    );
}

#[test]
fn closed_forms_and_low_degrees_work_at_any_q() {
    let mut dice = Dice::new(20);
    let parse = |q: &str, text: &str| Map::parse(&Field::quadratic(q).unwrap(), text).unwrap();
    let mut maps = vec![
        parse("2^127 - 1", "g(X + 1)^5 + 2"),
        parse("2^65", "1/(X^4 + gX^2 + X + g^7)^7 + g"),
        parse("3^41", "X^3 + gX^(3^50) + X"),
    ];
    maps.retain(|map| Checker::new().check_map(map).unwrap().is_permutation() == Some(true));
    for (q, r, d) in [("2^127", 5u32, 3), ("2^61 - 1", 17, 8), ("3^41", 7, 4), ("2^9", 5, 9)] {
        let generator = Generator::new(&Field::quadratic(q).unwrap(), r.into(), d).unwrap();
        maps.extend(
            generator
                .random_bounded(2, Some(1))
                .unwrap()
                .take(2)
                .map(|output| output.unwrap().polynomial().clone().into()),
        );
    }
    assert!(maps.len() > 8);
    for map in maps {
        let inversion = Checker::new().invert(&map).unwrap();
        let inverse = inversion.inverse().unwrap_or_else(|| panic!("{:?}", inversion.reason()));
        let x = dice.element(map.field());
        let y = map.evaluate(&x).unwrap();
        assert_eq!(
            Map::parse(map.field(), &inverse.to_string()).unwrap().evaluate(&y).unwrap(),
            x,
            "{map:?}"
        );
        let preimages = Checker::new().preimages(&map, &y).unwrap();
        assert_eq!(preimages.elements(), Some(&[x][..]), "{map:?}: {:?}", preimages.reason());
    }
    for (q, text, most) in [
        ("2^63", "X^4 + X^(q+3) + X^(3q+1)", 4),
        ("2^89 - 1", "X + 1/(X^2 + g)", 5),
        ("2^64", "X^3 + X^(q+2)", 9),
    ] {
        let map = parse(q, text);
        let x = dice.element(map.field());
        let preimages = Checker::new().preimages(&map, &map.evaluate(&x).unwrap()).unwrap();
        assert!(
            preimages.elements().is_some_and(|found| found.contains(&x) && found.len() <= most),
            "{preimages:?}"
        );
    }
}

#[test]
fn what_is_out_of_reach_is_left_out_with_the_reason() {
    let field = Field::quadratic("2^61").unwrap();
    let found = Checker::new().describe(&Map::parse(&field, "X^4 + X^(q+3) + X^(3q+1)").unwrap()).unwrap();
    assert_eq!(
        (found.values().as_ref(), found.cycles(), found.is_involution()),
        (Some(field.order()), None, Some(false))
    );
    assert!(found.fixed_points().is_some() && found.reasons()[0].starts_with("cycles: "), "{found:?}");

    let power = Map::parse(&Field::with_order("2^127 - 1").unwrap(), "X^5").unwrap();
    let order = Checker::new().describe(&power).unwrap().order().unwrap();
    assert_eq!(BigUint::from(5u32).modpow(&order, &(power.field().order() - 1u32)), 1u32.into());

    let map = Map::parse(&Field::with_order("2^23").unwrap(), "X^5 + X^3 + X + 1").unwrap();
    let found =
        Checker::new().memory(16 << 20).describe_only(&map, &[Aspect::Values, Aspect::Cycles]).unwrap();
    assert!(found.values().is_some() && found.reasons()[0].contains("memory"), "{:?}", found.reasons());
}

#[test]
fn counting_in_several_passes_gives_the_same_fibres() {
    for (q, text) in [("2^24", "X + gX^q + X^(5q-4)"), ("2^18", "X^3 + gX^(q+2) + X^(5q-2)")] {
        let map = Map::parse(&Field::quadratic(q).unwrap(), text).unwrap();
        let [roomy, tight] = [1 << 30, 16 << 20]
            .map(|memory| Checker::new().memory(memory).describe_only(&map, &[Aspect::Values]).unwrap());
        assert!(
            roomy.fibres().is_some_and(|fibres| fibres.len() > 2) && roomy.fibres() == tight.fibres(),
            "{tight:?}"
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_commands_answer_the_cases() {
    use crate::command::run;

    for case in crate::cases::cases("descriptions") {
        let flags = ["q", "order", "modulus", "at"]
            .into_iter()
            .filter_map(|key| Some(format!("--{key}={}", case.get(key)?.as_str()?)));
        let arguments: Vec<String> = flags.chain(case["f"].as_str().map(Into::into)).collect();
        let command = if case.get("description").is_some() {
            "describe --json --only values,fixed-points,cycles,complete"
        } else {
            "invert --json"
        };
        let done = run(command, &arguments.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(done.code, 0, "{case}: {}{}", done.out, done.err);
        let answer = done.json();
        match (case.get("description").and_then(|keys| keys.as_object()), case.get("preimages")) {
            (Some(keys), _) => {
                assert!(keys.iter().all(|(key, value)| answer[key] == *value), "{case}: {answer}")
            }
            (_, Some(count)) => assert_eq!(*count, answer["preimages"].as_array().unwrap().len(), "{case}"),
            _ => assert!(answer["inverse"].is_string(), "{case}"),
        }
    }
    for (line, code, words) in [
        ("invert --order 7 X^2", 1, "f(x) = f(y)"),
        ("invert --order 8 [0,1,3,6,7,4,5,2]", 0, "[0, 1, 7, 2, 5, 6, 3, 4]"),
        ("invert --order 8 [0,1,3,6,7,4,5,2] --at 6", 0, "3"),
        ("invert --json --order 2^67 (X+X^2+X^4)^9/X^8", 3, r#""inverse":null"#),
        ("describe --only values --q 2^63 X^4+X^(q+3)+X^(3q+1)", 3, "left out: values"),
    ] {
        let done = run(line, &[]);
        assert!(done.code == code && done.out.contains(words), "{line}: {}{}", done.out, done.err);
    }
}

#[test]
fn an_inverse_writes_a_cube_root_of_unity_as_a_power_and_reads_back() {
    let field = Field::quadratic("2^64").unwrap();
    let f = Map::parse(&field, "X + X^(2q-1) + X^(q^2-q+1)").unwrap();
    let text = Checker::new().invert(&f).unwrap().inverse().unwrap().to_string();
    assert!(text.len() < 700, "{text}");
    let x = field.element(&[1u32, 0, 1, 1].map(BigUint::from));
    assert_eq!(Map::parse(&field, &text).unwrap().evaluate(&f.evaluate(&x).unwrap()).unwrap(), x);
}
