//! Routes that only larger fields would choose, run on small ones against the definition.

use std::collections::HashSet;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{scan, space, transform};
use crate::algebra::{Polynomial, Random, Residue, sparse};
use crate::check::{Context, Finding, Log, Options, Route, Subject};
use crate::scan::{Alone, Tables};
use crate::{Backend, Field, FieldSpec, Map, Notation};

/// The route's answer, after holding it, its witness and a preimage against the values of the map.
fn confirmed(route: Route, subject: &Subject, backend: Backend) -> bool {
    let Subject { map, field, .. } = *subject;
    let options = Options { backend, ..Options::default() };
    let (tables, log) = (Tables::default(), Log::default());
    let context = Context::new(&options, &tables, &Alone, &log);
    let plan = route(subject, &context).unwrap_or_else(|| panic!("no plan for {map:?}"));
    let mut seen = HashSet::new();
    let mut elements = (0..field.order().to_u64().unwrap()).map(|code| field.decode(&code.into()));
    let permutes = elements.all(|x| seen.insert(map.at(&x)));
    match (plan.run)(&context).unwrap() {
        Finding::Collides(collision) => {
            assert!(collision.0 != collision.1 && map.at(&collision.0) == map.at(&collision.1), "{map:?}");
        }
        Finding::Permutes(_) => {
            assert!(permutes, "{map:?}");
            let x = field.generator();
            assert_eq!(plan.preimage.unwrap()(&context, &map.at(&x)).unwrap(), x, "{map:?}");
        }
        _ => panic!("no answer for {map:?}"),
    }
    permutes
}

/// The routes for a homogeneous map come after the one that tests gcd(r, s).
fn has_coprime_weight(subject: &Subject) -> bool {
    subject.homogeneity().is_some_and(|homogeneity| homogeneity.r.modinv(&homogeneity.s).is_some())
}

fn extension(q: u64, k: u64) -> Field {
    Notation::new().field(&FieldSpec::extension(q.to_string(), k.to_string())).unwrap()
}

#[test]
fn lines_over_a_subfield_decide_as_the_definition_does() {
    let mut random = Random::seeded(23);
    let mut backends = Backend::ALL.iter().copied().filter(|backend| backend.is_available()).cycle();
    let mut counts = [0; 2];
    for (q, k) in [(3, 3), (3, 7), (4, 3), (4, 5), (5, 4), (7, 3), (8, 3), (9, 3), (13, 3), (16, 3)] {
        let field = extension(q, k);
        for _ in 0..3 {
            let [a, b] = [(); 2].map(|()| field.show(&random.unit(&field)));
            let [s, t] = [(); 2].map(|()| 1 + (q - 1) * random.word_below(200));
            for text in [
                format!("X^{s} + ({a})X^{t} + {b}"),
                format!("(X^q + ({a})X)^{s}"),
                format!("(X^q + ({a})X)^{s} + ({b})(X^q + ({a})X)^({s}q)"),
                format!("X + ({a})Tr(X^{s})"),
                format!("X^2/(X^q + ({a})X)"),
                format!("X^{s} Tr(X)^(q-1) + ({a})X^{s}(1 - Tr(X)^(q-1))"),
            ] {
                let map = Map::parse(&field, &text).unwrap();
                for subject in
                    [Subject::of(&map), Subject::new(&map, None)].into_iter().filter(has_coprime_weight)
                {
                    counts[usize::from(confirmed(space::plan, &subject, backends.next().unwrap()))] += 1;
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn a_transform_decides_as_the_definition_does() {
    let mut random = Random::seeded(23);
    let mut counts = [0; 2];
    for order in ["2^7", "2^9", "3^5", "5^4", "227", "257", "127^2"] {
        let field = Field::with_order(order).unwrap();
        let texts = match order {
            "127^2" => ["(X^q + gX)^125", "(X^q + gX)^97 + g", "(X^q + gX)^125 + X^125"],
            _ => ["(X + g)^(q-2)", "(X + 1)^(q-2) + g", "(X + g)^(q-2) + X"],
        };
        let dense = (0..100u32).map(|e| (BigUint::from(e), random.element(&field))).collect();
        let dense = Polynomial { field: field.clone(), terms: sparse::normalize(&field, dense) };
        let field_of_text = if order == "127^2" { extension(127, 2) } else { field };
        let expanded = |text| Map::parse(&field_of_text, text).unwrap().polynomial().unwrap().clone();
        for map in texts.map(expanded).into_iter().chain([dense]).map(Map::from) {
            let subject = Subject::of(&map);
            if has_coprime_weight(&subject) && subject.form.as_ref().unwrap().terms.len() > 64 {
                counts[usize::from(confirmed(transform::plan, &subject, Backend::Auto))] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 8), "{counts:?}");
}

#[test]
fn a_dickson_polynomial_has_the_same_values_by_its_recurrence() {
    let mut counts = [0; 2];
    for order in ["1021", "67^2", "79"] {
        let field = Field::with_order(order).unwrap();
        for text in
            ["D_149(X, 3)", "D_401(X + 1, g)", "D_150(X, 2) + X", "E_155(X, g)", "D_229(1, X)", "D_139(X, 0)"]
        {
            let map = Map::parse(&field, text).unwrap();
            let short = map.short_form.as_ref().unwrap();
            let points = [Residue::zero(), Residue::one(), field.generator()];
            assert!(points.iter().all(|x| short.at(x) == map.at(x)), "{map:?}");
            let subject = Subject::of(&map);
            if has_coprime_weight(&subject) {
                counts[usize::from(confirmed(scan::plan, &subject, Backend::Auto))] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 2), "{counts:?}");
}
