//! Scripts for other systems. They hold only numbers that we print. The names in a tower stay in comments.

use super::script::joined;
use super::{Dialect, Script, Work};
use crate::algebra::{Element, Polynomial, Style};
use crate::map::{Body, Map};
use crate::notation::{Spelling, spelling};

named! {
    /// A system that [`Polynomial::export`] and [`Map::export`] write for.
    pub enum System as "system" {
        /// SageMath; the script is also plain Python.
        Sage = "sage",
        /// Magma.
        Magma = "magma",
        /// GAP.
        Gap = "gap",
        /// PARI/GP.
        Pari = "pari",
        /// LaTeX, for a paper.
        Latex = "latex",
    }
}

impl Polynomial {
    /// A script that defines the field `F`, its generator `g`, the list `terms` and the function `f`.
    ///
    /// Given two elements that collide, the script verifies that they do, and fails otherwise.
    pub fn export(&self, system: System, collision: Option<(&Element, &Element)>) -> String {
        Map::from(self.clone()).export(system, collision)
    }
}

impl Map {
    /// As [`Polynomial::export`]. There is no list `terms` unless [`Map::polynomial`] gives one.
    pub fn export(&self, system: System, collision: Option<(&Element, &Element)>) -> String {
        let dialect = match system {
            System::Sage => Dialect::Sage,
            System::Magma => Dialect::Magma,
            System::Gap => Dialect::Gap,
            System::Pari => Dialect::Pari,
            System::Latex => return self.latex(collision),
        };
        let script = Script { dialect, field: self.field() };
        let definition = script.definition(self);
        match collision {
            Some((x, y)) => {
                script.whole(self, &(definition + &script.collision(&x.value, &y.value)), Work::Light)
            }
            None => script.whole(self, &definition, Work::None),
        }
    }

    fn latex(&self, collision: Option<(&Element, &Element)>) -> String {
        let field = self.field();
        let spelling = Spelling::usual(field);
        let style = spelling.dress(Style::LATEX);
        let function = spelling::written(self, style);
        let p = field.characteristic();
        let setting = match field.degree() {
            1 => format!("On $\\mathbb{{F}}_{{{p}}}$, let"),
            degree => {
                let modulus = style.modulus(field);
                let roots = field
                    .tower()
                    .map_or("g".into(), |tower| joined(tower.steps.iter().map(|step| &step.names[1]), ", "));
                format!(
                    "Let $\\mathbb{{F}}_{{{p}^{{{degree}}}}} = \\mathbb{{F}}_{{{p}}}({roots})$, where ${modulus} = 0$, and"
                )
            }
        };
        let mut text = format!("{setting}\n\\[ f(X) = {function}. \\]\n");
        if function.contains('q') {
            text += &format!("Here $q = {}$.\n", field.q());
        }
        if self.inverts() {
            text += "Here $1/0 = 0$.\n";
        }
        if let Body::Table(_) = self.body() {
            text += "The list gives the values in order, where an integer stands for the element with its digits as coefficients.\n";
        }
        if let Some((x, y)) = collision {
            let [x, y] = [x, y].map(|a| style.element(field, &a.value));
            text += &format!("Then $f$ is not a permutation, since $f({x}) = f({y})$.\n");
        }
        text
    }
}
