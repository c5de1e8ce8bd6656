//! Reading text: what is read, what is refused, and the default modulus.

use permpoly::{ErrorKind, Field, FieldSpec, Notation, Polynomial, System};

use crate::definition::{Dice, rounds};

fn notation() -> Notation {
    Notation::new().define("a", "g^3").define("k", "2").define("b_1", "a + 1").define("\\beta", "g^5")
}

#[test]
fn printing_and_reading_changes_nothing() {
    let mut dice = Dice::new(1);
    for order in ["2", "7", "2^8", "3^5", "2^130", "5^40", "(2^61-1)^2", "2^127-1"] {
        let field = Field::with_order(order).unwrap();
        for round in 0..rounds(30) {
            let polynomial = dice.polynomial(&field, round % 6, 1);
            let reading = Notation::new().read(&field, &polynomial.to_string()).unwrap();
            assert_eq!((reading.polynomial(), reading.warnings()), (&polynomial, &[][..]));
            let latex = polynomial.export(System::Latex, None);
            assert_eq!(
                Polynomial::parse(&field, latex.lines().nth(1).unwrap()).unwrap(),
                polynomial,
                "{latex}"
            );
        }
    }
}

#[test]
fn spellings_mean_what_they_say() {
    let field = Field::quadratic("9").unwrap();
    for (text, plain) in [
        ("a^qX^2 + kb_{1}x", "g^27*X^2 + 2*(g^3+1)*X"),
        ("𝑥²·β + b₁𝑥⁻¹", "g^5*X^2 + (g^3+1)*X^79"),
        ("\\frac12 x + \\overline{x}\\bar a", "2*X + g^27*X^9"),
        ("\\mathrm{Tr}_{q^2/p}(x)", "X + X^3 + X^9 + X^27"),
        ("f(t) = t^{2^k} - t;", "X^4 + 2*X"),
        ("x \\mapsto (x+1)^{q+1}.", "X^10 + X^9 + X + 1"),
        ("X^(q^2-1) + X^(2(q^2-1)) + X^0", "2*X^80 + 1"),
        ("-X^2^2 + X^(7 % 4)", "2*X^4 + X^3"),
        ("X^5/X^2 + X/g", "X^3 + g^79*X"),
        ("Mod(Mod(1, 3)*g, g^4 + 2*g^3 + 2)*x", "g*X"),
        ("X^3 +\r\n X", "X^3 + X"),
    ] {
        assert_eq!(
            notation().read(&field, text).unwrap().polynomial(),
            &Polynomial::parse(&field, plain).unwrap(),
            "{text}"
        );
    }
}

#[test]
fn nothing_is_guessed() {
    let field = Field::quadratic("9").unwrap();
    for (text, words) in [
        ("X^2k+1", "X^(2k+1)"),
        ("X^2(q-1)", "X^(2(q-1))"),
        ("x2 + x", "unknown name `x2`"),
        ("x 2", "operator is missing"),
        ("1/2X", "divisor"),
        ("X/(X+1)", "not a polynomial"),
        ("X^3\nX^5", "batch"),
        ("X + x_1 + x", "unknown name"),
        ("X + X^2 + ...", "unexpected"),
        ("z2*x", "unknown name"),
        ("X^a", "integer"),
        ("1.5X", "exact integer"),
        ("(X]", "expected `)`"),
        ("\\sum X", "write a sum as"),
        ("\\int X", "LaTeX"),
        ("X = X^2", "condition"),
        ("Mod(1, 5)*x", "5 elements"),
        ("Poly(x, GF(2^8))", "256 elements"),
        ("0x100*X", "no element"),
        ("½X", "unexpected"),
    ] {
        let error = notation().read(&field, text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
    let other = Notation::new().field(&FieldSpec::quadratic("3").modulus("x^2+1")).unwrap();
    assert!(Polynomial::parse(&other, "Z(9)*x").unwrap_err().message().contains("Conway"));
    let ambiguous = Notation::new().define("a", "1").define("b", "1").define("ab", "g").read(&field, "abX");
    assert!(ambiguous.unwrap_err().message().contains("more than one way"));
}

#[test]
fn doubtful_text_gets_a_warning() {
    for (text, words) in
        [("X^(q+1)/2", "divides the term"), ("X^2*q + X", "bracket"), ("5X", "option `integer_codes`")]
    {
        assert!(
            notation().read(&Field::quadratic("9").unwrap(), text).unwrap().warnings()[0].contains(words),
            "{text}"
        );
    }
}

#[test]
fn errors_point_at_the_place() {
    let error = Polynomial::parse(&Field::quadratic("4").unwrap(), "x² + γx").unwrap_err();
    assert!(error.to_string().ends_with("    x² + γx\n         ^"), "{error}");
}

#[test]
fn limits_are_refused() {
    let field = Field::quadratic("2^20").unwrap();
    let doubling = (1..60).fold(Notation::new().define("a0", "g"), |notation, i| {
        notation.define(format!("a{i}"), format!("a{0} + a{0}", i - 1))
    });
    assert_eq!(doubling.read(&field, "X").unwrap_err().kind(), ErrorKind::Limit);
    let texts = [
        "-".repeat(9999) + "X",
        "X^".repeat(9999) + "2",
        "Tr(".repeat(9999),
        "9".repeat(200_000),
        "X^(2^(2^40))".into(),
        "(X+g)^(q^2-2)".into(),
    ];
    for text in texts {
        assert_eq!(Polynomial::parse(&field, &text).unwrap_err().kind(), ErrorKind::Limit, "{:.20}", text);
    }
    assert_eq!(
        Polynomial::parse(&field, &format!("{}X{}", "(1*".repeat(250), "^1+0)".repeat(250)))
            .unwrap()
            .to_string(),
        "X"
    );
}

#[test]
fn large_fields_obey_the_laws_of_a_field() {
    let mut dice = Dice::new(2);
    for order in ["2^65", "2^128", "2^129", "2^192", "2^409", "2^1000", "3^80", "7^100", "(2^64+13)^3"] {
        let field = Field::with_order(order).unwrap();
        let notation = Notation::new()
            .define("a", dice.element(&field).to_string())
            .define("b", dice.element(&field).to_string());
        for zero in [
            "a^(q-2) - 1/a",
            "a a^(q-2) - 1",
            "(a+b)^2 - a(a+b) - b(a+b)",
            "(a+b)^p - a^p - b^p",
            field.modulus(),
        ] {
            assert_eq!(notation.element(&field, zero).unwrap().to_string(), "0", "{zero} in {field}");
        }
    }
}

#[test]
fn long_polynomials_are_ordinary() {
    let text: Vec<String> = (1..=100_000).map(|e| format!("g*X^{e}")).collect();
    assert_eq!(
        Polynomial::parse(&Field::quadratic("2^16").unwrap(), &text.join(" + ")).unwrap().terms().len(),
        100_000
    );
}

/// These are a promise: `g` must mean the same in every release.
#[test]
fn the_default_modulus_never_changes() {
    for (order, modulus) in [
        ("7", "g + 4"),
        ("2^8", "g^8 + g^4 + g^3 + g^2 + 1"),
        ("47^2", "g^2 + 45*g + 5"),
        ("2^93", "g^93 + g^2 + 1"),
        ("2^256", "g^256 + g^10 + g^5 + g^2 + 1"),
        ("3^80", "g^80 + g^5 + 2*g^4 + g^2 + 2"),
        ("268435399^2", "g^2 + 2*g + 3"),
        ("(2^127-1)^2", "g^2 + 1"),
    ] {
        assert_eq!(Field::with_order(order).unwrap().modulus(), modulus);
    }
}
