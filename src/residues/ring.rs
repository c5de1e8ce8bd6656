//! The ring Z/M, with the factors of M.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::algebra::MAX_FIELD_BITS;
use crate::algebra::integer::{prime_divisors_by_rho, prime_power};
use crate::error::{Result, brief};
use crate::notation::{Expr, Notation, Operation, Scope, Syntax, clean, trailer};
use crate::run::limits;

/// The integers modulo M. Clones are cheap.
///
/// ```
/// use permpoly::{Checker, Notation};
///
/// let notation = Notation::new();
/// let f = notation.read_in_ring(&notation.ring("2^32")?, "x(2x + 1)")?;
/// assert_eq!(Checker::new().check_ring(&f)?.is_permutation(), Some(true));
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResidueRing {
    modulus: BigUint,
    factors: Arc<[Factor]>,
}

/// The power p^e of a prime that M has.
#[derive(Debug, PartialEq, Eq)]
pub struct Factor {
    pub p: BigUint,
    pub e: u32,
    pub power: BigUint,
}

impl Notation {
    /// Reads M, which may be written as `Z/M`. If it is a product, each factor is factored by itself.
    ///
    /// # Errors
    /// If it cannot be read or factored, is below 2, or is past the limit of 8200 bits.
    pub fn ring(&self, text: &str) -> Result<ResidueRing> {
        let read = || {
            let scope = self.early_scope()?;
            ResidueRing::new(&scope, &ResidueRing::parse(&scope, text)?).map_err(|error| error.within(text))
        };
        limits::interruptible(read).map_err(|error| error.about("in the ring"))
    }
}

/// Adds the primes of the parts that `expr` is a product of, as far as they are found.
fn add_primes(scope: &Scope, expr: &Expr, primes: &mut BTreeSet<BigUint>) {
    match &expr.node {
        Syntax::Power(base, _) => add_primes(scope, base, primes),
        Syntax::Product(parts) if parts.iter().all(|part| part.0 == Operation::Times) => {
            parts.iter().for_each(|(_, part)| add_primes(scope, part, primes))
        }
        _ => {
            let Some(n) = scope.natural(expr).ok().filter(|n| (2..=MAX_FIELD_BITS).contains(&n.bits()))
            else {
                return;
            };
            let alone = prime_power(&n).ok().map(|(p, _)| vec![p]);
            primes.extend(alone.or_else(|| prime_divisors_by_rho(&n)).into_iter().flatten())
        }
    }
}

impl ResidueRing {
    pub(crate) fn parse(scope: &Scope, text: &str) -> Result<Expr> {
        let chars = clean::clean(text).map_err(|error| error.within(text))?;
        let modulus = trailer::residue_ring(&chars).unwrap_or(&chars);
        scope.parse_chars(text, modulus, &mut crate::notation::ForeignNames::new(scope, text))
    }

    pub(crate) fn new(scope: &Scope, expr: &Expr) -> Result<Self> {
        let modulus = scope.natural(expr)?;
        ensure!(modulus.bits() > 1, undefined!("M must be at least 2"));
        ensure!(
            modulus.bits() <= MAX_FIELD_BITS,
            limit!("M is too large: the limit is {MAX_FIELD_BITS} bits")
        );
        let mut primes = BTreeSet::new();
        limits::stage("factoring", || add_primes(scope, &scope.written_out(expr), &mut primes));
        let mut rest = modulus.clone();
        let mut factors = Vec::new();
        for p in primes {
            let mut e = 0;
            while (&rest % &p).is_zero() {
                rest /= &p;
                e += 1;
            }
            factors.extend((e > 0).then(|| Factor { power: p.pow(e), p, e }));
        }
        ensure!(
            rest.is_one(),
            limit!("cannot factor {}; write M as a product of primes, such as 2^5 * 1009", brief(rest))
        );
        Ok(Self { modulus, factors: factors.into() })
    }

    /// M.
    pub fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    pub(super) fn factors(&self) -> &[Factor] {
        &self.factors
    }

    /// The element that is 1 modulo this factor, and 0 modulo the others.
    pub(super) fn idempotent(&self, factor: &Factor) -> BigUint {
        let others = &self.modulus / &factor.power;
        others.modinv(&factor.power).expect("powers of different primes are coprime") * others
    }

    /// Whether a factor is above 2^64, and so has only passed the Baillie-PSW test.
    pub(super) fn has_probable_prime(&self) -> bool {
        self.factors.iter().any(|factor| factor.p.bits() > 64)
    }
}

/// `Z/M`.
impl fmt::Display for ResidueRing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Z/{}", self.modulus)
    }
}
