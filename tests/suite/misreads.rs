//! Text that could be taken for another question. Each is read as it was meant, or is refused.

use crate::command::run;
use crate::pasted::read;

const AES: &str = "--order 256 --modulus 0x11b";

#[test]
fn layout_and_foreign_operators_have_their_meaning() {
    for (flags, text, plain) in [
        ("--order 16", r"x^{14} \oplus 0x3", "X^14 + g + 1"),
        ("--order 16", "x^{2^2+1} ⊕ gx ⊕ 1", "X^5 + gX + 1"),
        ("--order 7", r"f(x) &= x^5 \\ &+ 2x \\ & \quad + 1", "X^5 + 2X + 1"),
        ("--order 7", "f(x) & = & x^5 + & 1", "X^5 + 1"),
        ("--order 7", "x^5~+~2~x", "X^5 + 2X"),
        ("--order 7", "$x^5$ + $2x$", "X^5 + 2X"),
        ("--order 7", "x ^ 5 + 1_000_000x + 1_u8", "X^5 + X + 1"),
        ("--order 7", "{10}x + x^{10}", "X^4 + 3X"),
        ("--order 16", "x^2 + $.1", "X^2 + g"),
        ("--order 16", "$.1^3*x^2 + x", "g^3 X^2 + X"),
        ("--order 16", "f(t) = t + $.1", "X + g"),
        ("--order 7", "$.1^5 + 2*$.1", "X^5 + 2X"),
        ("--order 2^5", "x^3 + Tr_5(x^9)", "X^3 + Tr(X^9)"),
        ("--order 2^6", r"Tr_n(x^3) + \mathrm{Tr}_{q}(gx) + Tr_1(x^5)", "Tr(X^3 + gX + X^5)"),
        (AES, r"x^{10} + x^{\frac{20}{10}}", "X^10 + X^2"),
        ("--order 256 --let a=g --let b=g^2", "{ab}x", "g^3 X"),
    ] {
        assert_eq!(read(flags, text), (read(flags, plain).0, String::new()), "{text}");
    }
}

#[test]
fn a_reading_that_is_not_the_only_one_is_announced() {
    for (flags, text, plain, words) in [
        (AES, r"\{02\}x + \{63\}", "0x02*X + 0x63", "FIPS 197"),
        (AES, "{1b} • x^{10} ⊕ {02}{0e}", "0x1b*X^10 + 0x1c", "FIPS 197"),
        (AES, r"\mathtt{05}x^{254} + \texttt{63}", "0x05*X^254 + 0x63", "FIPS 197"),
        ("--order 8", "0306010507000402", "[3, 6, 1, 5, 7, 0, 4, 2]", "table of 8 values"),
        ("--order 16", "C56B90AD3EF84712", "C 5 6 B 9 0 A D 3 E F 8 4 7 1 2", "table of 16 values"),
        ("--order 7", "123456780", "123456780 % 7", "read as a constant"),
        ("--order 256", "6x^4 + 5x^2", "X^2", "Z/256"),
        ("--order 2^64", "x*(2x + 1)", "X", "Z/2^64"),
        ("--order 32", "x^0x1F", "X^31", "XOR"),
        ("--order 32", "(x^3)**3", "X^9", "XOR"),
        ("--order 16", "(x + g) ⊕ 1", "X + g + 1", "neither adds integers"),
        ("--order 101", "x^010", "X^10", "decimal"),
        ("--order 7", "x^5 + x (2)", "X^5 + 2X", "numbers an equation"),
        ("--order 16", "$.1^2 + $.1", "X^2 + X", "read as the variable"),
        ("--q 4", "x^2 over GF(4)", "X^2", "--order 4"),
    ] {
        let (polynomial, said) = read(flags, text);
        assert!(polynomial == read(flags, plain).0 && said.contains(words), "{text}: {polynomial}, {said}");
    }
    assert!(
        run("classify --order 2^n", &["x^3 over GF(q^2)"]).err.contains("not the one that is classified")
    );
    let done = run("classify --order 2^n", &["x^4 ⊕ x^2 ⊕ x over GF(q)"]);
    assert!(done.out.contains("not a multiple of 3") && done.err.is_empty(), "{}", done.err);
}

#[test]
fn what_a_field_cannot_mean_is_refused_with_the_right_spelling() {
    for (flags, text, words) in [
        ("--order 256", "(0x6A*x + 0x11) & 0xFF", "mask of bits"),
        ("--order 256", "x & -x", "mask of bits"),
        ("--order 256", "x + ~x", "complement"),
        ("--order 32", "(x ^ 0x1F)**3", "`+` for XOR"),
        ("--order 32", "(x ^ 31)**3", "`+` for XOR"),
        ("--order 32", "x ^ 0x1F", "`+` for XOR"),
        ("--order 32", "x ∧ 15", "AND"),
        ("--order 9", "x ⊕ 1", "only in characteristic 2"),
        ("--order 16", "x^(1 ⊕ 3)", "adds elements"),
        (AES, r"1d \cdot x^{254} + c3", "write 0x1d"),
        (AES, "x + c3", "write 0xc3"),
        (AES, "x + 63_{16}", "subscript"),
        (AES, "x + 0x63₁₆", "subscript"),
        (AES, "x + 1011_2", "subscript"),
        (AES, "x + 10_x", "subscript"),
        (AES, "x + $63", "never closed"),
        (AES, "X^$n", "never closed"),
        (AES, "x + 0×63", "letter x"),
        ("--order 7", r"x^3 \\ x^5", "sets this apart"),
        ("--order 7", r"x^5 + x \qquad (2)", "sets this apart"),
        ("--order 7", "$x^3$ $x^5$", "sets this apart"),
        ("--order 7", "x^5 \u{ad} x", "soft hyphen"),
        ("--order 7", "2\u{2062}3x", "operator is missing"),
        ("--order 7", "x^⌊7/2⌉", "expected `)`"),
        ("--order 7", "x[0] + x[1]", "index"),
        ("--order 7", "GF(7)(3)*x", "no coefficient"),
        ("--order 7", "f(g) = g^5", "function of `g`"),
        ("--order 7", "g^5 + g in GF(7)[g]", "function of `g`"),
        ("--order 7", "x + x_1", "GAP's variable"),
        ("--order 16", "$.1^7*$.1^2 + $.1", "which `$.1`"),
        ("--order 16 --modulus x^4+x^3+1", "x + $.1", "--gen"),
        ("--order 2^6", "Tr_3(x)", "one subscript"),
        ("--order 4", "(0, 3)(1, 2)", "cycle notation"),
        ("--order 4", "(0 3 1 2)", "cycle notation"),
        ("--order 4", "0, 1, 2, 2\ninverse = 0, 1, 2, 3", "no integer code"),
    ] {
        let done = run(&format!("check {flags}"), &[text]);
        assert!(done.code == 2 && done.err.contains(words), "{text}: {}", done.err);
    }
}

#[test]
fn a_box_with_narrow_values_has_the_nonlinearity_of_its_own_bits() {
    // S1 of FIPS 46-3. The outer bits of an argument pick the row.
    let rows = ["E4D12FB83A6C5907", "0F74E2D1A6CB9538", "41E8D62BFC973A50", "FC8249175B3EA06D"];
    let value = |x: usize| char::from(rows[x / 32 * 2 + x % 2].as_bytes()[x / 2 % 16]).to_digit(16).unwrap();
    let values: Vec<u32> = (0..64).map(value).collect();
    for text in [format!("{values:?}"), format!("SBox({values:?})")] {
        let found = run("describe --json --order 64", &[&text]).json();
        let measures =
            ["nonlinearity", "differential_uniformity", "output_bits"].map(|key| found[key].as_u64());
        assert_eq!(measures, [Some(14), Some(16), Some(4)]);
    }
    assert!(run("describe --order 64 Tr(x^3)", &[]).out.contains("nonlinearity: 0"));
}

#[test]
fn a_special_point_gives_no_second_copy_of_a_preimage() {
    let done = run("invert --q 7 X*Tr(X)/Tr(X) --at g", &[]);
    assert!(done.err.contains("1 preimage") && done.out == "g\n", "{}{}", done.out, done.err);
}

#[test]
fn an_inverse_says_how_it_was_proved() {
    for (flags, text, proof, words) in [
        ("--q 2^8", "X^4 + X^(q+3) + X^(3q+1) + g", "every-point", "at every point"),
        ("--order 3^40", "X^3 + gX + 1", "basis", "on a basis"),
        ("--q 2^10", "X^4 + X^(q+3) + X^(3q+1)", "cosets", "on every coset"),
        ("--order 2^64", "(X + 1)^7 + g", "construction", "sampled"),
    ] {
        assert_eq!(run(&format!("invert --json {flags}"), &[text]).json()["proof"], proof, "{text}");
        assert!(run(&format!("invert {flags}"), &[text]).err.contains(words), "{text}");
    }
}

#[test]
fn a_magma_script_prints_its_verdict_only_where_it_tests() {
    let script = run("check --order 13 --emit magma X^4+2X", &[]).out;
    let verdicts: Vec<&str> = script.lines().filter(|line| line.contains("verified")).collect();
    assert!(
        matches!(verdicts[..], [line] if line.starts_with("if x ne y and f(x) eq f(y) then")),
        "{script}"
    );
    assert_eq!(script.lines().find(|line| !line.starts_with("//")), Some("SetQuitOnError(true);"));
}
