//! Rational functions, as maps of the projective line.

use num_traits::ToPrimitive;

use crate::algebra::{Coefficients, Dense, Field, Residue};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    Finite(Residue),
    Infinity,
}

impl Point {
    pub fn ratio(field: &Field, above: &Residue, below: &Residue) -> Self {
        if below.is_zero() { Self::Infinity } else { Self::Finite(field.div(above, below)) }
    }
}

/// In lowest terms, with a monic denominator. The constant map to infinity is 1/0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction<K: Coefficients = Field> {
    above: Dense<K>,
    below: Dense<K>,
}

impl<K: Coefficients> Fraction<K> {
    pub fn new(above: Dense<K>, below: Dense<K>) -> Self {
        if below.is_zero() {
            return Self { above: Dense::one(above.field()), below };
        }
        let common =
            if below.degree() == 0 { below.clone() } else { above.gcd(&below).scaled(&below.leading()) };
        Self { above: above.quotient(&common), below: below.quotient(&common) }
    }

    pub fn constant(field: &K, c: K::Element) -> Self {
        Dense::constant(field, c).into()
    }

    pub fn above(&self) -> &Dense<K> {
        &self.above
    }

    pub fn below(&self) -> &Dense<K> {
        &self.below
    }

    pub fn field(&self) -> &K {
        self.above.field()
    }

    pub fn degree(&self) -> usize {
        self.above.degree().max(self.below.degree())
    }

    pub fn is_zero(&self) -> bool {
        self.above.is_zero()
    }

    fn each(&self, change: impl Fn(&Dense<K>) -> Dense<K>) -> Self {
        Self { above: change(&self.above), below: change(&self.below) }
    }

    /// R(1/X).
    pub fn mirrored(&self) -> Self {
        Self::new(self.above.reversed(self.degree()), self.below.reversed(self.degree()))
    }

    pub fn negated(&self) -> Self {
        Self { above: -&self.above, below: self.below.clone() }
    }

    pub fn plus(&self, other: &Self) -> Self {
        if self.below == other.below {
            return Self::new(&self.above + &other.above, self.below.clone());
        }
        Self::new(&(&self.above * &other.below) + &(&other.above * &self.below), &self.below * &other.below)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(&self.above * &other.above, &self.below * &other.below)
    }

    /// A'B - AB', whose roots are the finite critical points of A / B.
    pub fn wronskian(&self) -> Dense<K> {
        &(&self.above.derivative() * &self.below) - &(&self.above * &self.below.derivative())
    }

    /// R(`inner`), which is not constant.
    pub fn after(&self, inner: &Self) -> Self {
        let homogeneous = |part: &Dense<K>| {
            let mut sum = Dense::zero(self.field());
            let mut power = Dense::one(self.field());
            for i in (0..=self.degree()).rev() {
                sum = &(&sum * &inner.above) + &power.scaled(&part.coefficient(i));
                power = &power * &inner.below;
            }
            sum
        };
        Self::new(homogeneous(&self.above), homogeneous(&self.below))
    }

    /// The separable or constant S, and the j, with R = S(X^(p^j)).
    pub fn separable_in(mut self, p: &num_bigint::BigUint) -> (Self, u32) {
        let p = p.to_usize().unwrap_or(usize::MAX);
        let mut depth = 0;
        while self.degree() > 0
            && let Some((above, below)) = self.above.deflated(p).zip(self.below.deflated(p))
        {
            self = Self { above, below };
            depth += 1;
        }
        (self, depth)
    }

    /// Zero has no negative power.
    pub fn pow(&self, exponent: i64) -> Self {
        let base = if exponent < 0 { &self.reciprocal() } else { self };
        base.each(|part| part.pow(exponent.unsigned_abs() as usize))
    }

    /// It is in lowest terms already, which spares a gcd.
    fn reciprocal(&self) -> Self {
        if self.is_zero() {
            return Self::new(self.below.clone(), self.above.clone());
        }
        let scale = self.field().inv(&self.above.leading());
        Self { above: self.below.scaled(&scale), below: self.above.scaled(&scale) }
    }
}

impl<K: Coefficients> From<Dense<K>> for Fraction<K> {
    fn from(above: Dense<K>) -> Self {
        Self { below: Dense::one(above.field()), above }
    }
}

impl Fraction {
    /// With each coefficient raised to a power of p.
    pub fn conjugated(&self, power: &num_bigint::BigUint) -> Self {
        let field = self.field();
        self.each(|part| Dense::new(field, part.coefficients().iter().map(|c| field.pow(c, power)).collect()))
    }

    pub fn conjugate(&self) -> Self {
        self.each(Dense::conjugate)
    }

    pub fn at(&self, point: &Point) -> Point {
        let value = |part: &Dense| match point {
            Point::Finite(x) => part.at(x),
            Point::Infinity => part.coefficient(self.degree()),
        };
        Point::ratio(self.field(), &value(&self.above), &value(&self.below))
    }

    /// The polynomial whose roots are the finite points with this image.
    pub fn fibre(&self, image: &Point) -> Dense {
        match image {
            Point::Finite(y) => &self.above - &self.below.scaled(y),
            Point::Infinity => self.below.clone(),
        }
    }

    /// As [`Fraction::separable_in`].
    pub fn separable(self) -> (Self, u32) {
        let field = self.field().clone();
        self.separable_in(field.characteristic())
    }
}
