//! Theorems beyond one rational map with integer coefficients, against scans.

use std::collections::BTreeMap;

use permpoly::{Answer, Checker, Classification, ErrorKind, FieldSpec, Method, Notation, Property};

use crate::definition::{Dice, rounds};

const CUBE_ROOT: &str = "g^((q^2-1)/3)";

/// The fields of degree `extension` over q = p^(slope m + offset).
#[derive(Clone, Copy, Debug)]
struct Family {
    p: u64,
    slope: u32,
    offset: i32,
    extension: u32,
    property: Property,
}

fn over(p: u64, extension: u32) -> Family {
    Family { p, slope: 1, offset: 0, extension, property: Property::Permutation }
}

impl Family {
    fn spec(self, size: String) -> FieldSpec {
        match self.extension {
            1 => FieldSpec::order(size),
            extension => FieldSpec::extension(size, extension.to_string()),
        }
    }

    fn classify(self, size: String, text: &str) -> Classification {
        let checker = Checker::new().property(self.property);
        checker
            .classify(&Notation::new(), &self.spec(size), text)
            .unwrap_or_else(|error| panic!("{self:?} {text}: {error}"))
    }

    fn theorem(self, text: &str) -> Classification {
        self.classify(format!("{}^({}m + {})", self.p, self.slope, self.offset), text)
    }

    /// Compares the decided answers with scans, in each field of at most `most` elements.
    fn agrees_with_scans(self, theorem: &Classification, text: &str, most: u64) {
        let scanner = Checker::new().method(Method::Scan).property(self.property);
        let degrees = (1..).map(|m: u32| (m, (self.slope * m).saturating_add_signed(self.offset)));
        for (m, n) in degrees
            .take_while(|(_, n)| self.p.checked_pow(n * self.extension).is_some_and(|size| size <= most))
        {
            let notation = Notation::new().define("m", m.to_string());
            let field = notation.field(&self.spec(format!("{}^{n}", self.p))).unwrap();
            let right = match notation.read_map(&field, text) {
                Ok(f) if scanner.check_map(f.map()).unwrap().holds().unwrap() => Answer::Permutes,
                Ok(_) => Answer::Collides,
                Err(error) => {
                    assert!(
                        matches!(error.kind(), ErrorKind::Undefined | ErrorKind::Invalid),
                        "{text}: {error}"
                    );
                    Answer::Undefined
                }
            };
            let said = theorem.at(&self.p.into(), n.into());
            assert!(
                said == right || matches!(said, Answer::Undecided(_)),
                "{self:?} {text} at m = {m}: {theorem}"
            );
        }
    }
}

#[test]
fn published_theorems_are_proved() {
    let odd = Family { slope: 2, offset: 1, ..over(2, 1) };
    let with = |property, family| Family { property, ..family };
    for (family, text, words) in [
        (over(2, 2), "(X^q + X + W)^(2q-1) + X", "permutes for every m. Here g is any generator"),
        (
            over(2, 2),
            "(X^q + X + W)^(inv(3, q+1)(q-1)+1) + X",
            "undefined when m is odd; f permutes for every other m",
        ),
        (over(5, 2), "X + 1/(X^q - X + 1/2)", "permutes for every m"),
        (with(Property::Complete, over(2, 2)), "W*X^(q+2)", "is a complete mapping exactly when m is odd"),
        (over(2, 2), "W*X + X^(3q-2)", "exactly when m is not a multiple of 2 or 3"),
        (odd, "X + X^(2^(m+1)-1) + X^(q-2^(m+1)+1)", "For q = 2^(2m + 1), f permutes for every m"),
        (Family { offset: -1, ..odd }, "X^(2^m + 1)", "permutes for every m"),
        (Family { offset: 0, ..odd }, "X^(2^m + 2)", "exactly when m is odd"),
        (over(2, 1), "X^(2^((n+1)/2) + 2)", "undefined when m is even"),
        (over(3, 3), "X + Tr(X^((q^2+1)/2))", "permutes for every m"),
        (over(2, 1), "redei(4, X, 1) + X", "permutes for every m"),
        (over(2, 1), "dickson(67, X, 1)", "exactly when m is not a multiple of 33"),
        (with(Property::Involution, over(2, 1)), "1/(X + 1) + 1", "is an involution for every m"),
        (
            with(Property::Involution, over(2, 1)),
            "X^4",
            "for no m, except that it is an involution for m = 1",
        ),
        (with(Property::Orthomorphism, over(3, 1)), "-X^3", "is an orthomorphism exactly when m is odd"),
    ] {
        let text = &text.replace('W', CUBE_ROOT);
        let theorem = family.theorem(text);
        assert!(theorem.is_complete() && theorem.to_string().contains(words), "{theorem}");
        family.agrees_with_scans(&theorem, text, 1 << 18);
    }
}

#[test]
fn an_answer_that_depends_on_the_generator_is_no_theorem() {
    let theorem = over(2, 3).theorem("X^(q^2+q+2) + g^((q^3-1)/7)*X");
    assert!(
        !theorem.is_complete() && theorem.to_string().contains("depends on which generator g is"),
        "{theorem}"
    );
}

#[test]
fn a_size_that_is_no_progression_is_refused() {
    for size in ["6^n", "2^(n^2)", "2^(1-n)", "2^(n-1)", "2^(n/2)", "2^8", "2^(100n)", "p^(2n)", "2^(a+b)"] {
        assert!(Checker::new().classify(&Notation::new(), &FieldSpec::order(size), "X^3").is_err(), "{size}");
    }
    let theorem = Checker::new().classify(&Notation::new(), &FieldSpec::order("4^n"), "X^(2^n + 3)").unwrap();
    assert!(theorem.to_json().contains(r#""degree":"2n""#));
    assert_eq!(theorem.at(&2u32.into(), 6), Answer::Permutes);
    assert!(matches!(theorem.at(&2u32.into(), 5), Answer::Undecided(_)));
}

/// In a template, C and D are small integers, and A and B are those or roots of unity.
fn member(dice: &mut Dice, template: &str, roots: &[&str]) -> String {
    let mut text = template.to_string();
    for letter in ['A', 'B', 'C', 'D'] {
        let integer = (1 + dice.below(4)).to_string();
        let root = roots.get(dice.below(2 * roots.len().max(1) as u64) as usize).filter(|_| letter < 'C');
        text = text.replace(letter, root.unwrap_or(&integer.as_str()));
    }
    text
}

#[test]
fn random_families_agree_with_scans() {
    let in_extension = [
        "(X^q - X + A)^(Cq-1) + B*X",
        "(X^q + X + A)^(inv(2*C+1, q+1)(q-1)+1) + X",
        "X + B/(X^q - X + A)",
        "X + A*Tr(X)^C + B*Tr(X)^(q-1)",
        "X^q + (Tr(A*X) + B)^(q+C)",
        "X + Tr(X)^(q-1)*(Tr(X) + A)^(q-2)",
        "X^C*(Norm(X) + A)",
        "X*(Norm(X)^2 + A*Norm(X) + B)^(q-1)",
        "X^C*(1 + A*X^(q-1) + B*X^(D(q-1)))",
        "X^C/(X^q + A*X)",
    ];
    let on_field = [
        "X^C + A*X^D",
        "X + A/(X^p - X + B)",
        "(X^C + A)^(q-2) + B",
        "X^(p^m + C)",
        "X*(X^2 + A*X + B)^(q-1)",
    ];
    let mut dice = Dice::new(25);
    let mut counts: BTreeMap<bool, u64> = BTreeMap::new();
    for round in 0..rounds(40) {
        let (p, extension) = ([2, 2, 3, 5][dice.below(4) as usize], [1, 2, 2, 3][dice.below(4) as usize]);
        let (slope, offset) = [(1, 0), (1, 0), (2, 1), (2, -1), (2, 0), (3, 1)][dice.below(6) as usize];
        let property = [Property::Complete, Property::Involution]
            .get(dice.below(12) as usize)
            .copied()
            .unwrap_or_default();
        let family = Family { p, slope, offset, extension, property };
        let roots = [3, 4, 5].map(|order| format!("g^((q^{extension}-1)/{order})"));
        let roots: Vec<&str> = roots
            .iter()
            .zip([3, 4, 5])
            .filter(|(_, order)| order % p != 0)
            .map(|(root, _)| root.as_str())
            .take(1)
            .collect();
        let templates = if extension == 1 { &on_field[..] } else { &in_extension };
        let text = member(&mut dice, templates[round as usize % templates.len()], &roots);
        let theorem = family.theorem(&text);
        family.agrees_with_scans(&theorem, &text, 1 << 18);
        *counts.entry(theorem.is_complete()).or_default() += 1;
    }
    println!("{counts:?}");
    assert!(counts[&true] > rounds(40) / 2, "{counts:?}");
}

#[test]
fn named_maps_for_every_q_agree_with_scans() {
    let mut dice = Dice::new(25);
    let templates = [
        (1, "redei(C+1, X, A)"),
        (1, "redei(2*C+1, X + B, -A) + D"),
        (1, "X^3/(X^3 - (X + A)^3)"),
        (1, "1/(dickson(2*C+1, X, A) + B)"),
        (1, "X^5/(1 - 5A*X^2 + 5A^2*X^4)"),
        (2, "X^(2*C+1)*(X^(D(q-1)) + 1)"),
        (2, "X^(Cq) + A*X^C"),
        (2, "A*X^3 + X^(2q+1)"),
        (2, "X - Tr(X^(2q-1))/C"),
        (2, "A*X + B*X^q + X^(2q-1)"),
    ];
    let mut proved = 0;
    for (extension, template) in templates.into_iter().cycle().take(rounds(10) as usize) {
        let text = member(&mut dice, template, &[]);
        let theorem = over(2, extension).classify("q".into(), &text);
        for p in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 131, 137, 139, 149] {
            over(p, extension).agrees_with_scans(&theorem, &text, 1 << 15);
        }
        proved += u64::from(theorem.is_complete());
    }
    println!("{proved} proved");
    assert!(proved > rounds(10) / 2, "{proved}");
    let theorem = over(2, 1).classify("q".into(), "(X^3 - 3X)/(3X^2 - 1)");
    assert!(theorem.to_string().contains("exactly when q is 5 or 7 modulo 12"), "{theorem}");
}
