//! Linear equations in a cyclic group, solved by Euclid's algorithm and roots, with no logarithm.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::algebra::integer::modulo;
use crate::algebra::{Field, Random, Residue, cyclic};

/// A cyclic group, written with products.
pub trait Cyclic {
    type Element: Clone + PartialEq;

    fn size(&self) -> &BigUint;
    fn identity(&self) -> Self::Element;
    fn times(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn power(&self, a: &Self::Element, exponent: &BigUint) -> Self::Element;
    /// For a `degree` that divides the size, of an element that has such a root. `None` if it is out of reach.
    fn root(&self, a: &Self::Element, degree: &BigUint) -> Option<Self::Element>;
    fn random(&self, random: &mut Random) -> Self::Element;

    /// One whose order divides `order`.
    fn random_of_order(&self, order: &BigUint, random: &mut Random) -> Self::Element {
        self.power(&self.random(random), &(self.size() / order))
    }
}

/// Its units.
impl Cyclic for Field {
    type Element = Residue;

    fn size(&self) -> &BigUint {
        self.units()
    }

    fn identity(&self) -> Residue {
        Residue::one()
    }

    fn times(&self, a: &Residue, b: &Residue) -> Residue {
        self.mul(a, b)
    }

    fn power(&self, a: &Residue, exponent: &BigUint) -> Residue {
        if a.is_one() { Residue::one() } else { self.pow(a, exponent) }
    }

    fn root(&self, a: &Residue, degree: &BigUint) -> Option<Residue> {
        if a.is_one() || degree.is_one() {
            Some(a.clone())
        } else {
            cyclic::root(self, a, degree, self.units())
        }
    }

    fn random(&self, random: &mut Random) -> Residue {
        random.unit(self)
    }
}

/// The integers modulo this one, under addition.
pub struct Residues(pub BigUint);

impl Cyclic for Residues {
    type Element = BigUint;

    fn size(&self) -> &BigUint {
        &self.0
    }

    fn identity(&self) -> BigUint {
        BigUint::ZERO
    }

    fn times(&self, a: &BigUint, b: &BigUint) -> BigUint {
        (a + b) % &self.0
    }

    fn power(&self, a: &BigUint, exponent: &BigUint) -> BigUint {
        a * exponent % &self.0
    }

    fn root(&self, a: &BigUint, degree: &BigUint) -> Option<BigUint> {
        Some(a / degree)
    }

    fn random(&self, random: &mut Random) -> BigUint {
        random.below(&self.0)
    }
}

/// The product of the unknowns, each to its exponent, is `value`.
#[derive(Clone)]
struct Equation<E> {
    exponents: Vec<BigUint>,
    value: E,
}

/// Equations in triangular form. Each unknown starts with the one that says that its order divides the size.
pub struct System<'a, G: Cyclic> {
    group: &'a G,
    pivots: Vec<Equation<G::Element>>,
}

impl<'a, G: Cyclic> System<'a, G> {
    pub fn new(group: &'a G, unknowns: usize) -> Self {
        let pivot = |place: usize| {
            let exponents =
                (0..unknowns).map(|i| if i == place { group.size().clone() } else { BigUint::ZERO });
            Equation { exponents: exponents.collect(), value: group.identity() }
        };
        Self { group, pivots: (0..unknowns).map(pivot).collect() }
    }

    fn combined(&self, parts: [(&Equation<G::Element>, BigInt); 2]) -> Equation<G::Element> {
        let group = self.group;
        let [(first, x), (second, y)] =
            parts.map(|(equation, factor)| (equation, modulo(&factor, group.size())));
        let exponents =
            first.exponents.iter().zip(&second.exponents).map(|(e, f)| (e * &x + f * &y) % group.size());
        let value = group.times(&group.power(&first.value, &x), &group.power(&second.value, &y));
        Equation { exponents: exponents.collect(), value }
    }

    /// Adds an equation, and gives what is left of its value once no unknown is left.
    /// There is a solution exactly when each of those is the identity.
    pub fn add(&mut self, exponents: &[BigUint], value: G::Element) -> G::Element {
        let exponents = exponents.iter().map(|exponent| exponent % self.group.size()).collect();
        let mut rest = Equation { exponents, value };
        for place in 0..self.pivots.len() {
            let pivot = &self.pivots[place];
            let [old, new] = [pivot, &rest].map(|equation| BigInt::from(equation.exponents[place].clone()));
            if new.is_zero() {
                continue;
            }
            let bezout = old.extended_gcd(&new);
            let reduced = self.combined([(&rest, &old / &bezout.gcd), (pivot, -&new / &bezout.gcd)]);
            if bezout.gcd != old {
                self.pivots[place] = self.combined([(pivot, bezout.x), (&rest, bezout.y)]);
            }
            rest = reduced;
        }
        rest.value
    }

    /// For each unknown, the number of values that it may have once the later ones have theirs.
    pub fn freedoms(&self) -> impl Iterator<Item = &BigUint> {
        self.pivots.iter().enumerate().map(|(place, pivot)| &pivot.exponents[place])
    }

    /// For a system that has one. From the last unknown back, each is a root times what `choose` gives for its place and its freedom,
    /// which is a root of unity of that order. `None` if a root is out of reach.
    pub fn solution(&self, mut choose: impl FnMut(usize, &BigUint) -> G::Element) -> Option<Vec<G::Element>> {
        let group = self.group;
        let mut values = vec![group.identity(); self.pivots.len()];
        for (place, Equation { exponents, value }) in self.pivots.iter().enumerate().rev() {
            let later = exponents.iter().zip(&values).skip(place + 1);
            let power = later.fold(value.clone(), |rest, (exponent, x)| {
                group.times(&rest, &group.power(x, &(group.size() - exponent)))
            });
            let degree = &exponents[place];
            values[place] = group.times(&group.root(&power, degree)?, &choose(place, degree));
        }
        Some(values)
    }
}
