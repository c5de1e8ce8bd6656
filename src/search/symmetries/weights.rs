//! Finds the moves that a family is invariant under.
//!
//! With a primitive element z and P a power of p, a move takes X to z^b X^P, and each parameter c that
//! goes through a subgroup to z^d c^P. A part of the family has *weight* w if the move takes its value
//! v to z^w v^P. Weights are linear in b, the d and 1 - P, and summands must have equal weights. If the
//! whole has a weight, the candidates before and after the move permute alike.

use num_integer::Integer;
use std::convert::Infallible;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::algebra::integer::modulo;
use crate::algebra::words::mul_mod;
use crate::algebra::{Field, Residue};
use crate::check::Property;
use crate::family::{Atom, Int, Number, Power, Template};
use crate::map::{Algebra, Trace};
use crate::notation::Predicate;
use crate::search::lattice::subtract;
use crate::search::{Lattice, Sizes, Vector};

/// The places of 1 - P and of b in a vector. Those of the inner loops follow.
pub const TWIST: usize = 0;
pub const SCALE: usize = 1;
pub const LOOPS: usize = 2;

/// The weights of the summands that have X, and of those that do not.
#[derive(Clone, Default)]
pub struct Weight {
    varying: Option<Vector>,
    constant: Option<Vector>,
}

pub struct Weights<'a> {
    pub field: &'a Field,
    pub sizes: Sizes,
    /// For each inner loop: its slot, and the logarithm of its generator, or 0 if it does not move.
    pub loops: Vec<(usize, u64)>,
    /// A constant's logarithm, where that is cheap.
    pub logarithm: &'a dyn Fn(&Residue) -> Option<u64>,
    /// The moves that are still possible. A loop's entry counts steps of its generator.
    pub moves: Lattice,
    /// P must be a power of p to this.
    pub degree: usize,
    /// Whether to use that an open exponent such as s(q-1) + 1 keeps its residue.
    pub uses_residues: bool,
}

impl Weights<'_> {
    /// Keeps the moves under which candidates have the property alike.
    pub fn require_family(&mut self, template: &Template, property: Property) {
        let Ok(weight) = template.evaluate(self);
        let scale = self.multiple(SCALE, 1);
        match property {
            Property::Permutation
            | Property::Apn
            | Property::Planar
            | Property::OPolynomial
            | Property::TwoToOne => {}
            Property::Complete | Property::Orthomorphism => drop(self.common(weight.varying, Some(scale))),
            Property::Involution => {
                let whole = self.whole(weight);
                self.common(Some(whole), Some(scale));
            }
        }
    }

    /// Keeps the moves that do not change the truth of a condition.
    pub fn require_condition(&mut self, condition: &Predicate<Number<Template>, Template>) {
        match condition {
            Predicate::All(parts) | Predicate::Any(parts) => {
                parts.iter().for_each(|part| self.require_condition(part));
            }
            Predicate::Not(part) => self.require_condition(part),
            Predicate::Integers(_, a, b) => [a, b].into_iter().for_each(|side| self.require_number(side)),
            Predicate::Equal(a, b) => {
                let (Ok(a), Ok(b)) = (a.evaluate(self), b.evaluate(self));
                self.common(a.constant, b.constant);
            }
            Predicate::IsPower { y, k, size } => {
                let units = self.known(size).and_then(|size| size.checked_sub(1)).filter(|&units| units > 0);
                let powers = units.zip(self.known(k)).map(|(units, k)| units / units.gcd(&k));
                self.require_power(y, powers.unwrap_or(1));
            }
            Predicate::IsRootOfUnity { y, k } => {
                let k = self.known(k);
                self.require_power(y, k.unwrap_or(1));
            }
        }
    }

    /// Keeps the moves that do not change a number.
    fn require_number(&mut self, number: &Number<Template>) {
        match number {
            Number::Integer(_) => {}
            Number::Order(y, _) => self.require_power(y, 1),
            Number::Roots(terms, ..) => {
                let mut shared = None;
                for term in terms {
                    let Ok(weight) = term.coefficient.evaluate(self);
                    shared = self.common(shared, weight.constant);
                }
            }
        }
    }

    /// The same, and gives its value if that is a positive constant.
    fn known(&mut self, number: &Number<Template>) -> Option<u64> {
        self.require_number(number);
        match number {
            Number::Integer(Int::Constant(value @ 1..)) => Some(*value as u64),
            _ => None,
        }
    }

    /// Keeps the moves that only conjugate y^`exponent`.
    fn require_power(&mut self, y: &Template, exponent: u64) {
        let Ok(weight) = y.evaluate(self);
        let weight = self.whole(weight);
        self.moves.require_zero(&self.times(&weight, exponent));
    }

    /// Keeps the powers of Frobenius that fix `c`.
    pub fn require_fixed(&mut self, c: &Residue) {
        let step = BigUint::from(self.sizes.p).pow(self.degree as u32);
        let conjugates =
            std::iter::successors(Some(self.field.pow(c, &step)), |c| Some(self.field.pow(c, &step)));
        self.degree *= 1 + conjugates.take_while(|conjugate| conjugate != c).count();
    }

    fn multiple(&self, place: usize, factor: u64) -> Vector {
        let mut vector = vec![0; LOOPS + self.loops.len()];
        vector[place] = factor % self.sizes.units;
        vector
    }

    fn times(&self, vector: &[u64], factor: u64) -> Vector {
        vector.iter().map(|&entry| mul_mod(entry, factor, self.sizes.units)).collect()
    }

    /// Makes two weights equal. Zero has none, since any will do for it.
    fn common(&mut self, a: Option<Vector>, b: Option<Vector>) -> Option<Vector> {
        if let (Some(a), Some(mut difference)) = (&a, b.clone()) {
            subtract(&mut difference, 1, a, self.sizes.units);
            self.moves.require_zero(&difference);
        }
        a.or(b)
    }

    fn whole(&mut self, weight: Weight) -> Vector {
        self.common(weight.varying, weight.constant).unwrap_or_else(|| self.multiple(SCALE, 0))
    }

    fn constant(&mut self, c: &Residue) -> Vector {
        // Every P fixes the prime field.
        let is_prime_field = self.field.leading(c).is_none_or(|(degree, _)| degree == 0);
        let log = if is_prime_field { Some(0) } else { (self.logarithm)(c) };
        if log.is_none() {
            self.require_fixed(c);
        }
        self.multiple(TWIST, log.unwrap_or(0))
    }

    fn raised(&mut self, base: Weight, exponent: u64) -> Weight {
        let has_x = base.varying.is_some();
        let weight = self.whole(base);
        Weight::single(self.times(&weight, exponent), has_x)
    }

    fn residue(&self, exponent: &num_bigint::BigInt) -> u64 {
        modulo(exponent, self.field.units()).to_u64().expect("the field is below 2^62")
    }
}

impl Weight {
    fn single(weight: Vector, has_x: bool) -> Self {
        if has_x {
            Self { varying: Some(weight), constant: None }
        } else {
            Self { varying: None, constant: Some(weight) }
        }
    }
}

type Weighed = Result<Weight, Infallible>;

impl Algebra for Weights<'_> {
    type Leaf = Atom;
    type Exponent = Power;
    type Value = Weight;
    type Error = Infallible;

    fn leaf(&mut self, atom: &Atom) -> Weighed {
        let terms = match atom {
            Atom::Terms(terms) => terms,
            Atom::Integer(_) => return Ok(Weight::single(self.multiple(SCALE, 0), false)),
            Atom::Dickson(_) => unreachable!("a row's own scope writes Dickson polynomials out"),
            Atom::Parameter(slot) => {
                let i = self.loops.iter().position(|each| each.0 == *slot).expect("it is an inner loop");
                return Ok(Weight::single(self.multiple(LOOPS + i, self.loops[i].1), false));
            }
        };
        let mut parts = Vec::new();
        for (exponent, c) in terms {
            let mut weight = self.constant(c);
            weight[SCALE] = self.residue(&exponent.clone().into());
            parts.push(Weight::single(weight, exponent.bits() > 0));
        }
        self.sum(parts.into_iter())
    }

    fn sum(&mut self, parts: impl Iterator<Item = Weight>) -> Weighed {
        let mut sum = Weight::default();
        for part in parts {
            sum.varying = self.common(sum.varying, part.varying);
            sum.constant = self.common(sum.constant, part.constant);
        }
        Ok(sum)
    }

    fn negation(&mut self, a: Weight) -> Weighed {
        Ok(a)
    }

    fn product(&mut self, a: Weight, b: Weight) -> Weighed {
        let has_x = a.varying.is_some() || b.varying.is_some();
        let units = self.sizes.units;
        let mut weight = self.whole(a);
        subtract(&mut weight, units - 1, &self.whole(b), units);
        Ok(Weight::single(weight, has_x))
    }

    fn power(&mut self, a: Weight, exponent: &Power) -> Weighed {
        let exponent = match exponent {
            Power::Known(exponent) => return Ok(self.raised(a, self.residue(exponent))),
            Power::Open(exponent) => exponent,
        };
        let (residue, divisor) =
            exponent.residue(self.sizes.units).filter(|_| self.uses_residues).unwrap_or((0, 1));
        let weight = self.whole(a.clone());
        self.moves.require_zero(&self.times(&weight, divisor));
        Ok(self.raised(a, residue))
    }

    fn reciprocal(&mut self, a: Weight) -> Weighed {
        Ok(self.raised(a, self.sizes.units - 1))
    }

    /// If the first two conjugates have one weight, all have.
    fn trace(&mut self, a: Weight, trace: &Trace) -> Weighed {
        let conjugate = self.raised(a.clone(), self.residue(&trace.step.clone().into()));
        self.sum([a, conjugate].into_iter())
    }
}
