//! A congruence with some tests, all of which must hold. A condition is a union of these.

use indexmap::IndexSet;

use super::{Congruence, Test};
use crate::conjecture::{Parameters, Size};

/// A test, and the answer that it must give.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub test: Test,
    pub answer: bool,
}

impl Literal {
    pub fn bits(&self, parameters: &Parameters) -> f64 {
        1.0 + self.test.bits(parameters) + 0.5 * f64::from(!self.answer)
    }
}

#[derive(Clone)]
pub struct Component {
    pub congruence: Congruence,
    pub literals: Vec<Literal>,
}

impl Component {
    pub fn bits(&self, parameters: &Parameters) -> f64 {
        self.congruence.bits() + self.literals.iter().map(|literal| literal.bits(parameters)).sum::<f64>()
    }

    /// Whether a candidate of this field may meet it.
    pub fn applies_in(&self, size: &Size) -> bool {
        self.congruence.holds(size) && self.literals.iter().all(|literal| literal.test.suits(size))
    }

    /// Whether it says anything of a coefficient.
    pub fn has_elements(&self) -> bool {
        self.literals.iter().any(|literal| literal.test.has_elements())
    }

    /// In the language of `search --expect`. Each part has a meaning wherever those before it hold.
    pub fn text(&self, parameters: &Parameters) -> String {
        let mut parts: IndexSet<String> = self.congruence.text().into_iter().collect();
        let sizes: Vec<&Size> = parameters.sizes.iter().filter(|size| self.congruence.holds(size)).collect();
        let mut literals: Vec<&Literal> = self.literals.iter().collect();
        literals.sort_by_key(|literal| {
            (!matches!(literal.test, Test::Vanishes(_) | Test::Equals { .. }), !literal.answer)
        });
        let restricting =
            literals.iter().filter(|literal| !sizes.iter().all(|size| literal.test.suits(size)));
        for (modulus, residue) in restricting.filter_map(|literal| literal.test.restriction()) {
            parts.extend(Congruence::of_size(modulus, residue).text());
        }
        for Literal { test, answer } in literals {
            parts.extend(test.premises(parameters));
            parts.insert(test.text(*answer, parameters));
        }
        if parts.is_empty() { "q > 1".into() } else { Vec::from_iter(parts).join(" and ") }
    }
}
