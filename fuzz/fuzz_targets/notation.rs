//! Any text is read or refused, and what is read prints to text that reads the same.
#![no_main]

use std::sync::LazyLock;

use permpoly::{Field, FieldSpec, Map, Notation, Polynomial};

static FIELDS: LazyLock<[Field; 4]> =
    LazyLock::new(|| ["2", "9", "16", "7"].map(|q| Field::quadratic(q).unwrap()));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let field = &FIELDS[text.len() % 4];
    let (definition, body) = text.split_once('@').unwrap_or(("g", text));
    let notation = Notation::new().define("a", definition).integer_codes(text.len().is_multiple_of(7));
    for reading in [notation.read(field, body), notation.read_r_h(field, definition, body)] {
        match reading {
            Ok(reading) => assert_eq!(
                Polynomial::parse(field, &reading.polynomial().to_string()).as_ref(),
                Ok(reading.polynomial())
            ),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    if let Ok(reading) = notation.read_map(field, body) {
        let echo = Map::parse(field, &reading.map().to_string()).expect("an answer reads back");
        let x = field.element(&[2u32.into(), 1u32.into()]);
        assert_eq!(echo.evaluate(&x), reading.map().evaluate(&x));
        let spelling = reading.spelling();
        let names = Notation::new().variable(spelling.variable()).generator(spelling.generator());
        if let Ok(echo) = names.read_map(field, &spelling.map(reading.map())) {
            assert_eq!(echo.map().evaluate(&x), reading.map().evaluate(&x));
        }
    }
    let ring = notation.ring("360").expect("it factors");
    if let Ok(f) = notation.read_in_ring(&ring, body) {
        assert_eq!(
            Notation::new().read_in_ring(&ring, &f.to_string()).map(|echo| echo.to_string()),
            Ok(f.to_string())
        );
    }
    let _ = notation.field(&FieldSpec::order("16").tower(definition).tower(body));
    let _ = notation.size(&FieldSpec::order(body));
    let _ = notation.field(&FieldSpec::quadratic("9").modulus(body));
});
