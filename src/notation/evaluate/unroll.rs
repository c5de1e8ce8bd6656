//! Sums, products and Dickson polynomials, written out as trees.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::dickson::{self, Kind};
use crate::error::{Error, Result};
use crate::notation::{Expr, Function, Operation, Scope, Syntax};
use crate::run::limits;

/// The most nodes that writing out may add to what a scope reads.
const MAX_NODES: u64 = 1 << 21;

/// A Rédei function is written out only below this degree.
const MAX_REDEI_DEGREE: u64 = 1 << 10;

fn too_long() -> Error {
    limit!("written out, this is too long: the limit is {MAX_NODES} numbers, names and operations")
}

fn nodes(expr: &Expr) -> u64 {
    1 + expr.children().map(nodes).sum::<u64>()
}

impl Scope {
    /// What the call `whole` stands for. Its `function` is one that is unrolled, or Rédei's.
    pub fn unrolled(&self, function: Function, arguments: &[Expr], whole: &Expr) -> Result<Expr> {
        let node = match function {
            Function::Dickson(kind) => self.dickson(kind, arguments),
            Function::Redei => self.redei(arguments),
            _ => self.series(function, arguments),
        };
        node.map(|node| whole.like(node)).map_err(|error| error.at(whole.span.clone()))
    }

    /// The copies of some expressions that are still within the budget.
    fn room(&self, parts: &[Expr]) -> (u64, u64) {
        let each = parts.iter().map(|part| nodes(part) + self.added_bytes(part) as u64 + 2).sum::<u64>();
        (MAX_NODES.saturating_sub(self.notes().unrolled) / each, each)
    }

    /// A degree up to which a Dickson polynomial with these arguments can surely be written out. That much of
    /// the budget is then spent.
    pub fn reserve_degree(&self, arguments: &[Expr]) -> u64 {
        let (most, each) = self.room(arguments);
        let degree = most / 2;
        self.notes().unrolled += (degree / 2 + 1) * each;
        degree
    }

    fn series(&self, function: Function, arguments: &[Expr]) -> Result<Syntax> {
        let [Expr { node: Syntax::Symbol(index), .. }, first, last, part] = arguments else {
            return Err(internal!("a sum has no index"));
        };
        let first = self.integer(first)?;
        let count = (self.integer(last)? + 1u32 - &first).max(BigInt::ZERO);
        let (most, each) = self.room(std::slice::from_ref(part));
        let count = count.to_u64().filter(|&count| count <= most).ok_or_else(too_long)?;
        self.notes().unrolled += count * each;
        let parts =
            (0..count).inspect(|_| limits::tick()).map(|i| part.with(*index, &Syntax::Integer(&first + i)));
        Ok(match function {
            Function::Sum if count == 0 => Syntax::Integer(BigInt::zero()),
            Function::Sum => Syntax::Sum(parts.map(|part| (false, part)).collect()),
            _ if count == 0 => Syntax::Integer(BigInt::one()),
            _ => Syntax::Product(parts.map(|part| (Operation::Times, part)).collect()),
        })
    }

    /// The terms of (y + sqrt a)^k go above and below in turn.
    fn redei(&self, arguments: &[Expr]) -> Result<Syntax> {
        let (most, each) = self.room(&arguments[1..]);
        let degree = self.natural(&arguments[0])?.to_u64().filter(|&k| k < most.min(MAX_REDEI_DEGREE));
        let degree = degree.ok_or_else(too_long)?;
        ensure!(degree > 0, invalid!("the degree of `redei` must be positive"));
        self.notes().unrolled += (degree + 1) * each;
        let like = |node| arguments[0].like(node);
        let power = |base: &Expr, k: u64| {
            like(Syntax::Power(base.clone().into(), like(Syntax::Integer(k.into())).into()))
        };
        let term = |i: u64| {
            let binomial = like(Syntax::Integer(num_integer::binomial(BigInt::from(degree), i.into())));
            let powers =
                [(&arguments[2], i / 2), (&arguments[1], degree - i)].into_iter().filter(|(_, k)| *k > 0);
            let factors = std::iter::once(binomial).chain(powers.map(|(base, k)| power(base, k)));
            (false, like(Syntax::Product(factors.map(|factor| (Operation::Times, factor)).collect())))
        };
        let [above, below] =
            [0, 1].map(|first| like(Syntax::Sum((first..=degree).step_by(2).map(term).collect())));
        Ok(Syntax::Product(vec![(Operation::Times, above), (Operation::Over, below)]))
    }

    fn dickson(&self, kind: Kind, arguments: &[Expr]) -> Result<Syntax> {
        let degree = self.natural(&arguments[0])?;
        let (most, each) = self.room(&arguments[1..]);
        let p = self.field.as_ref().map(|field| field.characteristic());
        let coefficients = match kind {
            Kind::First => dickson::first_kind(&degree, p, most),
            Kind::Second => dickson::second_kind(&degree, p, most),
        };
        let coefficients = coefficients.ok_or_else(too_long)?;
        self.notes().unrolled += coefficients.len() as u64 * each;
        let like = |node| arguments[0].like(node);
        let raised =
            |base: &Expr, k| like(Syntax::Power(base.clone().into(), like(Syntax::Integer(k)).into()));
        let power = |base: &Expr, k: BigUint| (!k.is_zero()).then(|| raised(base, k.into()));
        let term = |(i, c): (BigUint, BigUint)| {
            let is_negative = i.bit(0);
            let variable = power(&arguments[1], &degree - 2u32 * &i);
            let factors =
                [Some(like(Syntax::Integer(c.into()))), arguments.get(2).and_then(|a| power(a, i)), variable];
            let factors = factors.into_iter().flatten().map(|factor| (Operation::Times, factor));
            (is_negative, like(Syntax::Product(factors.collect())))
        };
        let terms: Vec<_> = coefficients.into_iter().map(term).collect();
        Ok(if terms.is_empty() { Syntax::Integer(BigInt::zero()) } else { Syntax::Sum(terms) })
    }
}
