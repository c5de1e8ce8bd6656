//! An expression in X that is kept as it was written.

use std::collections::HashSet;
use std::fmt;
use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::{At, Bulk, Graph, Node, Printer};
use crate::algebra::expander::MAX_EXPANSION;
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Expander, Field, Polynomial, Residue, Style, Terms, Wrap, cyclic};
use crate::cost::{self, QUICK_EXPANSION};

/// The highest order of a root of unity that is recognised in print.
const LOW_ORDER: usize = 64;

/// The h of X^r h(X^(q-1)), whose exponents wrap round sooner than those of the whole.
#[derive(Clone, Debug)]
pub struct Cofactor {
    pub r: BigUint,
    pub h: Graph<Terms, BigInt>,
}

#[derive(Debug)]
pub struct Formula {
    pub field: Field,
    pub graph: Graph<Terms, BigInt>,
    /// Present if that is how it was written; it is then multiplied out in that form.
    cofactor: Option<Cofactor>,
    /// As [`Style::powers`].
    powers: Vec<(Residue, BigUint)>,
    quick: OnceLock<Option<Polynomial>>,
    full: OnceLock<Option<Polynomial>>,
}

impl Formula {
    pub fn new(field: &Field, graph: Graph<Terms, BigInt>, cofactor: Option<Cofactor>) -> Self {
        let (quick, full) = (OnceLock::new(), OnceLock::new());
        Self { field: field.clone(), graph, cofactor, powers: Vec::new(), quick, full }
    }

    /// The same, printing its roots of unity of low order as powers of the generator where that is shorter.
    pub fn with_short_roots(&self) -> Self {
        let field = &self.field;
        let constants: HashSet<_> = self.graph.leaves().flatten().map(|(_, c)| c).collect();
        let as_power = |c: &Residue| {
            let order =
                1 + cyclic::powers(field, c.clone()).skip(1).take(LOW_ORDER).position(|x| x.is_one())?;
            let step = field.units() / order;
            let root = field.pow(&field.generator(), &step);
            let power = step * cyclic::powers(field, root).take(order).position(|x| x == *c)?;
            (format!("g^{power}").len() < field.show(c).len()).then(|| (c.clone(), power))
        };
        let is_sum_in_g = |c: &&Residue| field.tower().is_none() && field.weight(c) > 1;
        let powers = constants.into_iter().filter(is_sum_in_g).filter_map(as_power).collect();
        Self { powers, ..Self::new(field, self.graph.clone(), self.cofactor.clone()) }
    }

    pub fn at(&self, x: &Residue) -> Residue {
        let Ok(value) = self.graph.evaluate(&mut At { field: &self.field, x });
        value
    }

    /// The expansion, if it takes next to no time.
    pub fn quick_expansion(&self) -> Option<&Polynomial> {
        self.quick.get_or_init(|| self.expand(QUICK_EXPANSION)).as_ref()
    }

    /// The expansion, unless it is past the limit. Finding that out can take a second.
    pub fn expansion(&self) -> Option<&Polynomial> {
        self.quick_expansion().or_else(|| self.full.get_or_init(|| self.expand(MAX_EXPANSION)).as_ref())
    }

    /// The expansion, if it takes at most so many products of terms.
    pub fn expansion_within(&self, products: usize) -> Option<&Polynomial> {
        match products {
            ..=QUICK_EXPANSION => self.quick_expansion(),
            MAX_EXPANSION.. => self.expansion(),
            _ => {
                let polynomial = self.expand(products)?;
                self.full.get_or_init(|| Some(polynomial)).as_ref()
            }
        }
    }

    /// Roughly the products that a value takes, where inversions are batched and a term costs one.
    pub fn products(&self) -> f64 {
        let units = self.field.units();
        let products = |node: &Node<Terms, BigInt>| match node {
            Node::Leaf(_) | Node::Sum(_) => 0.0,
            Node::Negation(_) | Node::Product(..) => 1.0,
            Node::Reciprocal(_) => cost::INVERSE as f64,
            Node::Trace(..) => cost::LINEAR_MAP as f64,
            Node::Call(call, ..) => (cost::DOUBLING * call.degree.bits() as usize + cost::INVERSE) as f64,
            Node::Power(_, exponent) => {
                let exponent = positive_equivalent(exponent, units);
                cost::power(&exponent).min(cost::power(&(units - &exponent)) + cost::INVERSE as f64)
            }
        };
        self.terms() as f64 + self.graph.nodes().iter().map(products).sum::<f64>()
    }

    /// The same in the exact layer, where each operation may be a whole power.
    pub fn exact_products(&self) -> f64 {
        let doublings =
            |node: &Node<_, _>| if let Node::Call(call, ..) = node { call.degree.bits() } else { 0 };
        let in_calls = cost::DOUBLING as u64 * self.graph.nodes().iter().map(doublings).sum::<u64>();
        (self.terms() + self.graph.nodes().len()) as f64 * cost::power(self.field.units()) / 2.0
            + in_calls as f64
    }

    fn expand(&self, products: usize) -> Option<Polynomial> {
        let field = &self.field;
        let Some(Cofactor { r, h }) = &self.cofactor else {
            let terms = self.graph.evaluate(&mut Expander::within(field, Wrap::Function, products)).ok()?;
            return Some(Polynomial { field: field.clone(), terms });
        };
        let h = h.evaluate(&mut Expander::within(field, Wrap::cofactor(field), products)).ok()?;
        Some(Polynomial::from_r_h(field, field.q(), r, &h))
    }

    /// The number of terms in its leaves that have X.
    pub fn terms(&self) -> usize {
        self.graph.leaves().flatten().filter(|(exponent, _)| !exponent.is_zero()).count()
    }

    pub fn bulk(&self) -> Bulk {
        self.printer(Style::PLAIN).bulk()
    }

    pub fn printer<'a>(&'a self, style: Style<'a>) -> Printer<'a> {
        Printer { field: &self.field, graph: &self.graph, style: Style { powers: &self.powers, ..style } }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.printer(Style::PLAIN).write(f)
    }
}
