//! Dickson polynomials and Rédei functions that are not written out.

use num_bigint::BigUint;

use super::Algebra;
use super::dickson::bits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// D_k(y, a).
    Dickson,
    /// A / B, where (y + sqrt a)^k = A + B sqrt a.
    Redei,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub callee: Callee,
    /// At least 1.
    pub degree: BigUint,
}

impl Callee {
    /// In plain notation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dickson => "dickson",
            Self::Redei => "redei",
        }
    }
}

type Evaluated<A> = Result<<A as Algebra>::Value, <A as Algebra>::Error>;

impl Call {
    /// In a few products for each bit of the degree.
    pub fn by_doubling<A: Algebra>(&self, algebra: &mut A, y: A::Value, a: A::Value) -> Evaluated<A> {
        match self.callee {
            Callee::Dickson => self.dickson(algebra, y, a),
            Callee::Redei => self.redei(algebra, y, a),
        }
    }

    /// D_(2n) = D_n^2 - 2a^n, and D_(2n+1) = D_n D_(n+1) - y a^n.
    fn dickson<A: Algebra>(&self, algebra: &mut A, y: A::Value, a: A::Value) -> Evaluated<A> {
        let doubled = |algebra: &mut A, value: &A::Value, power: &A::Value| {
            let square = algebra.product(value.clone(), value.clone())?;
            let less = algebra.negation(power.clone())?;
            algebra.sum([square, less.clone(), less].into_iter())
        };
        // D_n, D_(n+1) and a^n.
        let (mut this, mut next, mut power) = (y.clone(), doubled(algebra, &y, &a)?, a.clone());
        for bit in bits(&self.degree).skip(1) {
            let product = algebra.product(this.clone(), next.clone())?;
            let less = algebra.product(y.clone(), power.clone()).and_then(|less| algebra.negation(less))?;
            let middle = algebra.sum([product, less].into_iter())?;
            let factor = if bit { algebra.product(power.clone(), a.clone())? } else { power.clone() };
            (this, next) = match bit {
                true => (middle, doubled(algebra, &next, &factor)?),
                false => (doubled(algebra, &this, &factor)?, middle),
            };
            power = algebra.product(power, factor)?;
        }
        Ok(this)
    }

    fn redei<A: Algebra>(&self, algebra: &mut A, y: A::Value, a: A::Value) -> Evaluated<A> {
        // `None` stands for the first B, which is 1.
        let times = |algebra: &mut A, factor: &A::Value, below: &Option<A::Value>| match below {
            Some(below) => algebra.product(factor.clone(), below.clone()),
            None => Ok(factor.clone()),
        };
        let (mut above, mut below) = (y.clone(), None);
        for bit in bits(&self.degree).skip(1) {
            let cross = times(algebra, &above, &below)?;
            let scaled = times(algebra, &a, &below)?;
            let squares = [algebra.product(above.clone(), above)?, times(algebra, &scaled, &below)?];
            above = algebra.sum(squares.into_iter())?;
            below = Some(algebra.sum([cross.clone(), cross].into_iter())?);
            if bit {
                let parts = [algebra.product(above.clone(), y.clone())?, times(algebra, &a, &below)?];
                let rest = times(algebra, &y, &below)?;
                below = Some(algebra.sum([above, rest].into_iter())?);
                above = algebra.sum(parts.into_iter())?;
            }
        }
        let Some(below) = below else { return Ok(above) };
        let inverse = algebra.reciprocal(below)?;
        algebra.product(above, inverse)
    }
}
