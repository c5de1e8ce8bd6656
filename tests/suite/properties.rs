//! Complete mappings, orthomorphisms and involutions, against their definitions.

use std::collections::HashSet;

use permpoly::{Checker, Failure, Field, Map, Method, Property};

use crate::definition::{Dice, decode, rounds, word};

/// The first part that fails.
fn by_definition(field: &Field, text: &str, property: Property) -> Option<Failure> {
    let points = || (0..word(field.order())).map(|code| decode(field, code));
    let collides = |text: String| {
        let map = Map::parse(field, &text).unwrap();
        let mut seen = HashSet::new();
        !points().all(|x| seen.insert(map.evaluate(&x).unwrap().coefficients()))
    };
    let map = Map::parse(field, text).unwrap();
    match property {
        _ if collides(text.into()) => Some(Failure::Function),
        Property::Complete => collides(format!("{text} + X")).then_some(Failure::Sum),
        Property::Orthomorphism => collides(format!("{text} - X")).then_some(Failure::Difference),
        Property::Involution => points()
            .any(|x| map.evaluate(&map.evaluate(&x).unwrap()).unwrap() != x)
            .then_some(Failure::Square),
        _ => None,
    }
}

#[test]
fn every_property_agrees_with_its_definition() {
    let shapes = [
        "cX^K",
        "c/X",
        "c - X",
        "cX^p + X",
        "c/(X - g) + g",
        "X + c Tr(X^K)",
        "X^(q-2) + c(X^(q-1) - 1)",
        "-X + c(X^p - X)^(q-1) - c",
        "X (c^2 + c X^((q-1)/(p-1)))",
    ];
    let mut dice = Dice::new(5);
    let mut seen = HashSet::new();
    for round in 0..rounds(360) as usize {
        let field = Field::with_order(["2", "5", "8", "9", "16", "81", "127", "256"][round % 8]).unwrap();
        let c = format!("({})", dice.element(&field));
        let text = shapes[round % 9].replace('c', &c).replace('K', &(1 + dice.below(12)).to_string());
        let map = Map::parse(&field, &text).unwrap();
        for property in
            [Property::Permutation, Property::Complete, Property::Orthomorphism, Property::Involution]
        {
            let right = by_definition(&field, &text, property);
            seen.insert((property, right));
            for method in [Method::Auto, Method::Scan] {
                let verdict = Checker::new().property(property).method(method).check_map(&map).unwrap();
                assert_eq!(
                    (verdict.holds(), verdict.failure()),
                    (Some(right.is_none()), right),
                    "{property} {map:?}"
                );
                assert_eq!(verdict.is_permutation(), Some(right != Some(Failure::Function)));
                assert!(verdict.is_proved() && verdict.witness().is_some() == right.is_some());
            }
        }
    }
    assert_eq!(seen.len(), 11, "{seen:?}");
}

#[test]
fn involutions_are_decided_in_large_fields() {
    for (order, text, holds) in [
        ("2^127 - 1", "5/X", true),
        ("2^127 - 1", "X^5", false),
        ("2^200", "X^(2^100)", true),
        ("2^20", "g/(X + g^3) + g^3", true),
        // It moves only 0, 1 and g, in a cycle.
        ("2^16", "X + (1 - X^(q-1)) + (g + 1)(1 - (X + 1)^(q-1)) + g(1 - (X + g)^(q-1))", false),
        ("2^16", "X + (g^9 + g^8)(2 - (X + g^8)^(q-1) - (X + g^9)^(q-1))", true),
        ("65537", "X + (1 - (X - 7)^(q-1)) + (1 - (X - 8)^(q-1)) - 2(1 - (X - 9)^(q-1))", false),
    ] {
        let map = Map::parse(&Field::with_order(order).unwrap(), text).unwrap();
        let verdict = Checker::new().property(Property::Involution).check_map(&map).unwrap();
        assert_eq!((verdict.is_permutation(), verdict.holds()), (Some(true), Some(holds)), "{text}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn a_no_names_the_part_that_fails() {
    use crate::command::run;

    for (property, table, code, words) in [
        ("complete", "[0,2,3,1]", 0, "yes: f is a complete mapping"),
        ("orthomorphism", "[0,1,2,3]", 1, "f(x) - x = f(y) - y = 0"),
        ("complete", "[0,0,2,3]", 1, "since f does not permute"),
        ("involution", "[0,2,3,1]", 1, "f(f(x)) = g + 1"),
    ] {
        let done = run(&format!("check --order 4 --property {property} {table}"), &[]);
        assert!(done.code == code && done.out.contains(words), "{}{}", done.out, done.err);
    }
    let line = &run("check --json --order 7 --property complete -X", &[]).lines()[0];
    assert_eq!([&line["permutation"], &line["holds"]], [true, false]);
    assert_eq!(line["fails"], "f + X");
}
