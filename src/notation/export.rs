//! Scripts for other systems. They hold only numbers that we print, never the user's text.

use num_bigint::BigUint;

use crate::algebra::print::Style;
use crate::algebra::{Element, Polynomial, Residue};

/// A system that [`Polynomial::export`] writes for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum System {
    /// SageMath; the script is also plain Python.
    Sage,
    /// Magma.
    Magma,
    /// GAP.
    Gap,
    /// PARI/GP.
    Pari,
    /// LaTeX, for a paper.
    Latex,
}

named!(System, "system", Sage = "sage", Magma = "magma", Gap = "gap", Pari = "pari", Latex = "latex");

/// What a script needs, with every element as its list of coefficients.
struct Parts {
    p: String,
    degree: usize,
    modulus: String,
    /// Exponents with their coefficients.
    terms: Vec<(String, String)>,
    witness: Option<[String; 2]>,
}

fn list(coefficients: &[BigUint]) -> String {
    let items: Vec<String> = coefficients.iter().map(BigUint::to_string).collect();
    format!("[{}]", if items.is_empty() { "0".into() } else { items.join(", ") })
}

impl Polynomial {
    /// A script that defines the field `F`, its generator `g`, the list `terms` and the function `f`.
    ///
    /// Given two elements that collide, the script verifies that they do, and fails otherwise.
    pub fn export(&self, system: System, collision: Option<(&Element, &Element)>) -> String {
        let field = &self.field;
        let element = |a: &Residue| format!("el({})", list(&field.coefficients(a)));
        let parts = Parts {
            p: field.characteristic().to_string(),
            degree: field.degree(),
            modulus: list(field.modulus_coefficients()),
            terms: self.terms.iter().rev().map(|(e, c)| (e.to_string(), element(c))).collect(),
            witness: collision.map(|(x, y)| [x, y].map(|a| format!("el({})", list(&a.coefficients())))),
        };
        let (comment, script) = match system {
            System::Sage => ("#", parts.sage()),
            System::Magma => ("//", parts.magma()),
            System::Gap => ("#", parts.gap()),
            System::Pari => ("\\\\", parts.pari()),
            System::Latex => return self.latex(collision),
        };
        format!("{comment} f(X) = {self}\n{comment} over {field} with modulus {}\n{script}", field.modulus())
    }

    fn latex(&self, collision: Option<(&Element, &Element)>) -> String {
        let (field, style) = (&self.field, Style { generator: "g", times: " ", braces: ["{", "}"] });
        let mut text = format!(
            "Let $\\mathbb{{F}}_{{{p}^{{{}}}}} = \\mathbb{{F}}_{{{p}}}(g)$, where ${} = 0$, and\n\\[ f(X) = {}. \\]\n",
            field.degree(),
            style.over_prime_field(field.modulus_coefficients()),
            style.polynomial(field, &self.terms),
            p = field.characteristic(),
        );
        if let Some((x, y)) = collision {
            let [x, y] = [x, y].map(|a| style.over_prime_field(&a.coefficients()));
            text += &format!("Then $f$ is not a permutation, since $f({x}) = f({y})$.\n");
        }
        text
    }
}

impl Parts {
    fn terms(&self, [open, close]: [char; 2], joint: &str) -> String {
        self.terms.iter().map(|(e, c)| format!("{open}{e}, {c}{close}")).collect::<Vec<_>>().join(joint)
    }

    fn check(&self, lines: impl FnOnce(&str, &str) -> String) -> String {
        self.witness.as_ref().map_or(String::new(), |[x, y]| lines(x, y))
    }

    fn sage(&self) -> String {
        let Self { p, degree, modulus, .. } = self;
        let check = self.check(|x, y| {
            format!("x, y = {x}, {y}\nassert x != y and f(x) == f(y)\nprint(\"witness verified\")\n")
        });
        format!(
            "F = GF({p}**{degree}, 'g', modulus=PolynomialRing(GF({p}), 't')({modulus}))\n\
             g = F.gen()\n\
             el = lambda v: sum((c * g**i for i, c in enumerate(v)), F(0))\n\
             terms = [{}]\n\
             f = lambda x: sum((c * x**e for e, c in terms), F(0))\n{check}",
            self.terms(['(', ')'], ",\n    ")
        )
    }

    fn magma(&self) -> String {
        let Self { p, degree, modulus, .. } = self;
        let field = match degree {
            1 => format!("F := GF({p}); g := -(F ! {modulus}[1]);"),
            _ => format!("F<g> := ext<GF({p}) | PolynomialRing(GF({p})) ! {modulus}>;"),
        };
        let check = self.check(|x, y| {
            format!("x := {x}; y := {y};\nassert x ne y and f(x) eq f(y);\nprint \"witness verified\";\n")
        });
        format!(
            "{field}\n\
             el := func<v | &+[F | v[i] * g^(i - 1) : i in [1..#v]]>;\n\
             terms := [{}];\n\
             f := func<x | &+[F | t[2] * x^t[1] : t in terms]>;\n{check}",
            self.terms(['<', '>'], ",\n    ")
        )
    }

    fn gap(&self) -> String {
        let Self { p, degree, modulus, .. } = self;
        let field = match degree {
            1 => format!("F := GF({p});; g := -{modulus}[1] * One(F);;"),
            _ => format!(
                "F := AlgebraicExtensionNC(GF({p}), UnivariatePolynomial(GF({p}), {modulus} * One(GF({p}))), \"g\");;\n\
                 g := RootOfDefiningPolynomial(F);;"
            ),
        };
        let check = self.check(|x, y| {
            format!("x := {x};; y := {y};;\nif x <> y and f(x) = f(y) then Print(\"witness verified\\n\"); else Error(\"no collision\"); fi;\n")
        });
        format!(
            "{field}\n\
             el := v -> Sum([1..Length(v)], i -> v[i] * g^(i - 1));;\n\
             terms := [{}];;\n\
             f := x -> Sum(terms, t -> t[2] * x^t[1], Zero(F));;\n{check}",
            self.terms(['[', ']'], ",\n    ")
        )
    }

    fn pari(&self) -> String {
        let Self { p, modulus, .. } = self;
        let check = self.check(|x, y| {
            format!("x1 = {x}; x2 = {y};\nif (x1 != x2 && f(x1) == f(x2), print(\"witness verified\"), error(\"no collision\"));\n")
        });
        format!(
            "g = ffgen(Mod(1, {p}) * Polrev({modulus}), 'g);\n\
             el(v) = sum(i = 1, #v, v[i] * g^(i - 1));\n\
             {{terms = [{}];}}\n\
             f(x) = sum(i = 1, #terms, terms[i][2] * x^terms[i][1], 0 * g);\n{check}",
            self.terms(['[', ']'], ",\n    ")
        )
    }
}
