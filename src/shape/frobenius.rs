//! Maps that commute with Frobenius over a subfield K, perhaps only after scaling to a f(bX).
//!
//! At bX, each part of an expression is to be a factor u b^e times an expression over K. Parts that are
//! added must have the same factor up to K*, which ties b down.

use std::convert::Infallible;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Collision;
use crate::algebra::integer::modulo;
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Field, Polynomial, Residue, Terms, cyclic, sparse};
use crate::map::{Algebra, Formula, Graph, Map, Node, Trace};

/// a (f(bX) - f(0)) commutes with x -> x^(p^k).
#[derive(Clone, Debug)]
pub struct Symmetry {
    /// k, a proper divisor of the field's degree.
    pub subfield: usize,
    pub a: Residue,
    pub b: Residue,
}

impl Symmetry {
    /// With the smallest subfield.
    pub fn of_polynomial(polynomial: &Polynomial) -> Option<Self> {
        let mut factors = Factors { field: &polynomial.field, ties: Vec::new() };
        let Ok(value) = factors.leaf(&polynomial.terms);
        factors.solve(value)
    }

    /// As far as it shows without multiplying out.
    pub fn of_formula(formula: &Formula) -> Option<Self> {
        let mut factors = Factors { field: &formula.field, ties: Vec::new() };
        let Ok(value) = formula.graph.evaluate(&mut factors);
        factors.solve(value)
    }

    /// p^k.
    pub fn size(&self, field: &Field) -> BigUint {
        field.characteristic().pow(self.subfield as u32)
    }

    /// a f(bX).
    pub fn scale_polynomial(&self, polynomial: &Polynomial) -> Polynomial {
        let Polynomial { field, terms } = polynomial;
        Polynomial { field: field.clone(), terms: self.scale_terms(field, &self.a, terms) }
    }

    /// a f(bX), not multiplied out.
    pub fn scale_formula(&self, formula: &Formula) -> Map {
        let field = &formula.field;
        let leaf = |terms: &Terms| Ok::<_, Infallible>(self.scale_terms(field, &Residue::one(), terms));
        let Ok(inner) = formula.graph.convert(leaf, |exponent| Ok(exponent.clone()));
        let len = inner.nodes().len();
        let outer = [Node::Leaf(sparse::constant(self.a.clone())), Node::Product(len - 1, len)];
        let graph = Graph::extract(|id| inner.nodes().get(id).unwrap_or_else(|| &outer[id - len]), len + 1);
        Map::from_formula(Formula::new(field, graph, None))
    }

    /// The collision of f behind one of a f(bX).
    pub fn unscale(&self, field: &Field, Collision(x, y): &Collision) -> Collision {
        Collision(field.mul(&self.b, x), field.mul(&self.b, y))
    }

    fn scale_terms(&self, field: &Field, a: &Residue, terms: &Terms) -> Terms {
        let term =
            |(e, c): &(BigUint, Residue)| (e.clone(), field.mul(&field.mul(a, c), &field.pow(&self.b, e)));
        terms.iter().map(term).collect()
    }
}

/// u b^e, for a b that is still open.
#[derive(Clone)]
struct Factor {
    u: Residue,
    e: BigUint,
}

/// `constant`, plus any `factor` times an expression over K.
#[derive(Clone)]
struct Value {
    factor: Option<Factor>,
    constant: Residue,
}

struct Factors<'a> {
    field: &'a Field,
    /// What must lie in K*.
    ties: Vec<Factor>,
}

impl Factors<'_> {
    fn times(&self, x: &Factor, y: &Factor) -> Factor {
        Factor { u: self.field.mul(&x.u, &y.u), e: (&x.e + &y.e) % self.field.units() }
    }

    fn raised(&self, x: &Factor, exponent: &BigUint) -> Factor {
        Factor { u: self.field.pow(&x.u, exponent), e: &x.e * exponent % self.field.units() }
    }

    /// The first of some factors that must all agree.
    fn tie(&mut self, factors: impl IntoIterator<Item = Factor>) -> Option<Factor> {
        let mut factors = factors.into_iter().peekable();
        let first = factors.next()?;
        if factors.peek().is_some() {
            let inverse = self.raised(&first, &(self.field.units() - 1u32));
            let quotients: Vec<Factor> = factors.map(|factor| self.times(&factor, &inverse)).collect();
            self.ties.extend(quotients);
        }
        Some(first)
    }

    /// The factor of a value with its constant taken in. `None` for 0.
    fn whole(&mut self, Value { factor, constant }: Value) -> Option<Factor> {
        let constant = (!constant.is_zero()).then_some(Factor { u: constant, e: BigUint::ZERO });
        self.tie(factor.into_iter().chain(constant))
    }

    fn solve(&self, value: Value) -> Option<Symmetry> {
        let field = self.field;
        let mut subfields = (1..field.degree()).filter(|&k| field.degree().is_multiple_of(k));
        let (subfield, b) = subfields.find_map(|k| Some((k, self.scaling(k)?)))?;
        let a = value
            .factor
            .map_or(Residue::one(), |Factor { u, e }| field.inv(&field.mul(&u, &field.pow(&b, &e))));
        Some(Symmetry { subfield, a, b })
    }

    /// A b that puts every tie in the subfield of this degree.
    ///
    /// With c = b^(1 - p^k), a tie says that c^e = u^(p^k - 1). Euclid's algorithm on the exponents
    /// folds those into one equation c^degree = power.
    fn scaling(&self, subfield: usize) -> Option<Residue> {
        let field = self.field;
        let small_units = field.characteristic().pow(subfield as u32) - 1u32;
        let order = field.units() / &small_units;
        let mut degree = order.clone();
        let mut power = Residue::one();
        for Factor { u, e } in &self.ties {
            let e = e % &order;
            let wanted = field.pow(u, &small_units);
            if !e.is_multiple_of(&degree) {
                let bezout = BigInt::from(degree.clone()).extended_gcd(&e.clone().into());
                let [x, y] = [bezout.x, bezout.y].map(|n| modulo(&n, &order));
                let root = field.mul(&field.pow(&power, &x), &field.pow(&wanted, &y));
                if field.pow(&root, &(&degree / bezout.gcd.magnitude())) != power {
                    return None;
                }
                (degree, power) = (bezout.gcd.into_parts().1, root);
            }
            if field.pow(&power, &(e / &degree)) != wanted {
                return None;
            }
        }
        if power.is_one() {
            return Some(power);
        }
        cyclic::root(field, &field.inv(&power), &(degree * small_units), field.units())
    }
}

type Found = Result<Value, Infallible>;

impl Algebra for Factors<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = Value;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Found {
        let (terms, constant) = sparse::split_constant(terms);
        let factor = self.tie(terms.iter().map(|(e, c)| Factor { u: c.clone(), e: e.clone() }));
        Ok(Value { factor, constant })
    }

    fn sum(&mut self, parts: impl Iterator<Item = Value>) -> Found {
        let (factors, constants): (Vec<_>, Vec<_>) = parts.map(|part| (part.factor, part.constant)).unzip();
        Ok(Value { factor: self.tie(factors.into_iter().flatten()), constant: self.field.sum(constants) })
    }

    fn negation(&mut self, a: Value) -> Found {
        Ok(Value { constant: self.field.neg(&a.constant), ..a })
    }

    fn product(&mut self, a: Value, b: Value) -> Found {
        let (a, b) = if a.factor.is_none() { (b, a) } else { (a, b) };
        if b.factor.is_none() {
            let constant = self.field.mul(&a.constant, &b.constant);
            let factor = a.factor.zip(self.whole(b)).map(|(x, y)| self.times(&x, &y));
            return Ok(Value { factor, constant });
        }
        let factors = self.whole(a).zip(self.whole(b));
        Ok(Value { factor: factors.map(|(x, y)| self.times(&x, &y)), constant: Residue::zero() })
    }

    fn power(&mut self, a: Value, exponent: &BigInt) -> Found {
        let exponent = positive_equivalent(exponent, self.field.units());
        if exponent.is_zero() {
            return Ok(Value { factor: None, constant: Residue::one() });
        }
        let is_termwise = a.factor.is_none() || self.field.frobenius_index(&exponent).is_some();
        let base = if is_termwise { a } else { Value { factor: self.whole(a), constant: Residue::zero() } };
        let factor = base.factor.map(|factor| self.raised(&factor, &exponent));
        Ok(Value { factor, constant: self.field.pow(&base.constant, &exponent) })
    }

    fn reciprocal(&mut self, a: Value) -> Found {
        self.power(a, &-BigInt::one())
    }

    /// If the first two conjugates have one factor, all have.
    fn trace(&mut self, a: Value, trace: &Trace) -> Found {
        let conjugate =
            a.factor.as_ref().filter(|_| trace.summands > 1).map(|factor| self.raised(factor, &trace.step));
        let factor = self.tie(a.factor.into_iter().chain(conjugate));
        Ok(Value { factor, constant: trace.of(self.field, &a.constant) })
    }
}
