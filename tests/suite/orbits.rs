//! Scans by orbits of Frobenius, against the plain scan.

use permpoly::{Backend, Checker, ErrorKind, Field, Map, Method};

use crate::command::run;
use crate::definition::{Dice, answer, rounds, word};

/// Every field with a proper subfield, up to a few thousand points: quadratic ones, and the others whole.
fn small_fields() -> impl Iterator<Item = Field> {
    let sizes = [2u64, 3, 5, 7, 13, 47].into_iter().flat_map(|p| (2..=22).map(move |n| (p, n)));
    let is_small = |&(p, n): &(u64, u32)| p.saturating_pow(if n % 2 == 0 { n / 2 } else { n }) < 2300;
    sizes.filter(is_small).map(|(p, n)| Field::with_order(&format!("{p}^{n}")).unwrap())
}

/// The text of a random unit of the subfield of degree `k`, as a norm.
fn unit(dice: &mut Dice, field: &Field, k: usize) -> String {
    let index = (word(field.order()) - 1) / (word(field.characteristic()).pow(k as u32) - 1);
    let mut elements = std::iter::repeat_with(|| dice.element(field).to_string());
    format!("(({})^{index})", elements.find(|text| text != "0").unwrap())
}

/// The answer, if orbits and the plain scan agree on it.
fn agreed(field: &Field, text: &str, backend: Backend) -> bool {
    let map = Map::parse(field, text).unwrap();
    let [orbits, scan] =
        [Checker::new().method(Method::Orbits).backend(backend), Checker::new().method(Method::Scan)].map(
            |checker| {
                checker.check_map(&map).unwrap_or_else(|error| panic!("{text} over {field:?}: {error}"))
            },
        );
    assert_eq!(answer(&orbits), answer(&scan), "{text} over {field:?}");
    assert!(!answer(&orbits) || orbits.method() == "orbits");
    let checker = Checker::new().method(Method::OrbitFingerprint).backend(backend).seed(23);
    let probable = checker.check_map(&map).unwrap();
    assert_eq!(answer(&probable), answer(&scan), "{text} over {field:?}");
    assert_eq!(probable.is_proved(), !answer(&scan), "{text} over {field:?}");
    answer(&orbits)
}

#[test]
fn orbits_agree_with_the_scan_on_every_small_field() {
    let mut dice = Dice::new(1);
    let backends: Vec<Backend> =
        Backend::ALL.iter().copied().filter(|backend| backend.is_available()).collect();
    let mut counts = [0; 2];
    for field in small_fields() {
        let (p, n, units) = (word(field.characteristic()), field.degree(), word(field.order()) - 1);
        let q = if n % 2 == 0 { p.pow(n as u32 / 2) } else { 2 };
        for k in (1..n).filter(|k| n % k == 0).flat_map(|k| (0..rounds(1)).map(move |_| k)) {
            let [a, b] = [(); 2].map(|()| unit(&mut dice, &field, n));
            let [c, d] = [(); 2].map(|()| unit(&mut dice, &field, k));
            let [r, s, t] = [(); 3].map(|()| 1 + dice.below(units));
            let size = p.pow(k as u32);
            // This is 1 on the subfield and 0 off it, so adding it changes only the shortest orbits.
            let on_subfield = format!("(1 - (Y^{size} - Y)^{units})");
            let mut texts = vec![
                format!("{c}*Y^{r}"),
                format!("Y^{q} + {c}*Y"),
                format!("Y^{r}*(1 + {c}*Y^{} + {d}*Y^{})", s * (q - 1), t * (q - 1)),
                format!("Y^{q}*(Y^{} + {c})^{}/(Y^{} + {d})^{}", q - 1, q + 1, q - 1, q + 1),
            ];
            if units < 5000 {
                texts.extend([
                    format!("Y^{r} + {c}*Y^{s}"),
                    format!("1/(1/(Y + {c}) + {d})"),
                    format!("Y + {on_subfield}*{c}*Y^{r}"),
                    format!("Y + (1 - (Y - {c})^{units})*{d}"),
                ]);
            }
            for text in texts {
                let scaled = format!("{a}*({}) + {b}", text.replace('Y', &format!("({b}*X)")));
                let backend = backends[dice.below(backends.len() as u64) as usize];
                counts[usize::from(agreed(&field, &scaled, backend))] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn the_known_cases_pass_on_every_back_end() {
    let cases = crate::cases::cases("orbits");
    for backend in Backend::ALL.iter().filter(|backend| backend.is_available() && **backend != Backend::Auto)
    {
        let lines = run(
            &format!("check --json --method orbits --backend {backend} --batch tests/cases/orbits.jsonl"),
            &[],
        )
        .lines();
        assert_eq!(lines.len(), cases.len());
        for (line, case) in lines.iter().zip(&cases) {
            assert_eq!(line["permutation"], case["permutation"], "{backend}: {line}");
        }
    }
}

#[test]
fn a_flaw_that_no_sample_finds_has_a_witness() {
    // Two roots on mu; and one short orbit, in F_8, that is moved onto 1.
    let root = (Field::quadratic("2^13").unwrap(), "gX + (gX)^q + (gX)^(2q-1)");
    let shrunk = (Field::with_order("2^21").unwrap(), "X + (X + 1)(1 + (X^3 + X + 1)^(2^21 - 1))");
    for (field, text) in [root, shrunk] {
        let verdict =
            Checker::new().method(Method::Orbits).check_map(&Map::parse(&field, text).unwrap()).unwrap();
        assert_eq!((answer(&verdict), verdict.method()), (false, "orbits"), "{text}");
    }
}

#[test]
fn auto_takes_orbits_where_they_pay_and_pulls_witnesses_back_through_them() {
    let field = Field::with_order("2^23").unwrap();
    // Dobbertin's trinomial.
    let inner = "((gX)^(2^12+1) + (gX)^3 + gX)";
    for (method, text, right, name) in [
        (Method::Auto, inner.to_string(), true, "orbits"),
        (Method::Scan, inner.to_string(), true, "scan"),
        (Method::Auto, format!("g*{inner}^(2^22 - 5) + g^3*{inner}^(2^22 - 5 + 47)"), false, ""),
    ] {
        let verdict = Checker::new().method(method).check_map(&Map::parse(&field, &text).unwrap()).unwrap();
        assert!(answer(&verdict) == right && verdict.method().contains(name), "{verdict:?}");
    }
}

#[test]
fn without_a_symmetry_the_method_names_the_cause() {
    for (order, text, cause) in [
        ("2^7", "X^5 + X^3 + gX", "no proper subfield, even after scaling"),
        ("2^7", "X + 1/(X^2 + X + g)", "constants of this expression"),
        ("101", "X^3", "prime field"),
        ("4", "[0, 1, 3, 2]", "table"),
    ] {
        let map = Map::parse(&Field::with_order(order).unwrap(), text).unwrap();
        let error = Checker::new().method(Method::Orbits).check_map(&map).unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.message().contains(cause), "{error}");
    }
}
