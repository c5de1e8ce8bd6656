//! The equations f(x) = v and f(x) = x, and their solutions in one coset.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::integer::gcd;
use crate::algebra::{Residue, cyclic};
use crate::error::{Result, brief};
use crate::run::memory;
use crate::study::Job;

/// The most solutions that are listed.
pub const MAX_LISTED: usize = 1 << 20;

/// What a listed solution takes at the peak, with its key for sorting and its text.
const LISTED_BYTES: u64 = 160;

/// What f(x) - f(0) is to equal.
#[derive(Clone)]
pub enum Target {
    Constant(Residue),
    /// x itself, where f(0) = 0.
    Variable,
}

impl Target {
    pub fn at(&self, x: &Residue) -> Residue {
        match self {
            Self::Constant(value) => value.clone(),
            Self::Variable => x.clone(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Constant(value) if value.is_zero())
    }

    /// The power of c by which f(cx) - f(0) over the target changes, for c^s = 1.
    pub fn weight(&self, job: &Job, s: &BigUint) -> BigUint {
        (&job.homogeneity.r + s - u32::from(matches!(self, Self::Variable))) % s
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Count,
    List,
}

pub struct Solutions {
    pub count: BigUint,
    /// Empty unless they are to be listed.
    pub elements: Vec<Residue>,
    pub wanted: Wanted,
}

impl Solutions {
    pub fn none(wanted: Wanted) -> Self {
        Self { count: BigUint::ZERO, elements: Vec::new(), wanted }
    }

    /// Adds so many, which `list` gives if it is asked.
    pub fn add<I: IntoIterator<Item = Residue>>(
        &mut self,
        count: &BigUint,
        list: impl FnOnce() -> Result<I>,
    ) -> Result<()> {
        self.count += count;
        match self.wanted {
            Wanted::Count => {}
            Wanted::List if self.count <= MAX_LISTED.into() => {
                let count = count.to_usize().unwrap_or(MAX_LISTED);
                memory::reserve(count as u64 * LISTED_BYTES)?;
                memory::grow(|| self.elements.try_reserve(count))?;
                self.elements.extend(list()?);
            }
            Wanted::List => {
                let count = brief(&self.count);
                return Err(limit!("there are at least {count} preimages, and the limit is {MAX_LISTED}"));
            }
        }
        Ok(())
    }

    pub fn push(&mut self, x: Residue) -> Result<()> {
        self.add(&BigUint::one(), || Ok([x]))
    }

    /// Adds those among the cx with c^s = 1, given the `value` of f - f(0) at the unit `x`.
    pub fn add_coset(
        &mut self,
        job: &Job,
        target: &Target,
        s: &BigUint,
        (x, value): (&Residue, &Residue),
    ) -> Result<()> {
        let field = job.field;
        let multiples = |first: Residue, count: &BigUint| {
            cyclic::roots_of_unity(field, count.to_u64().unwrap_or(0)).map(move |c| field.mul(&c, &first))
        };
        if target.is_zero() || value.is_zero() {
            let is_solved = target.is_zero() && value.is_zero();
            return if is_solved { self.add(s, || Ok(multiples(x.clone(), s))) } else { Ok(()) };
        }
        // c^weight must be this.
        let ratio = field.div(&target.at(x), value);
        let weight = target.weight(job, s);
        let count = gcd(&weight, s);
        let rest = s / &count;
        if !field.pow(&ratio, &rest).is_one() {
            return Ok(());
        }
        self.add(&count, || {
            let root = cyclic::root(field, &ratio, &count, s)
                .ok_or_else(|| limit!("a preimage needs a discrete logarithm modulo a large prime"))?;
            let inverse = (&weight / &count).modinv(&rest).unwrap_or_default();
            let exponent = if weight.is_zero() { BigUint::one() } else { inverse };
            Ok(multiples(field.mul(x, &field.pow(&root, &exponent)), &count))
        })
    }
}
