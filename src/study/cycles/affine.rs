//! The cycles of t -> at + b on the integers modulo s, for a unit a.
//!
//! They depend on b only through gcd(b, s). Modulo a prime power the lengths divide one another, so the
//! fixed points of a few iterates give them all. The whole is the product of those parts.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::algebra::Field;
use crate::algebra::integer::{coprime_part, gcd, prime_divisors_by_rho, unit_group_primes};
use crate::error::{Result, brief};
use crate::run::limits;
use crate::study::Histogram;

/// The most lengths of cycles.
const MAX_LENGTHS: usize = 1 << 16;

/// A modulus with its factors.
pub struct Modulus {
    parts: Vec<Part>,
}

struct Part {
    prime: BigUint,
    power: BigUint,
    /// Those that divide `prime` - 1.
    lower_primes: Vec<BigUint>,
}

impl Modulus {
    /// `s` divides the number of units.
    pub fn new(field: &Field, s: &BigUint) -> Result<Self> {
        let unfactored = |n: &BigUint| limit!("they need the factors of {}", brief(n));
        let primes =
            unit_group_primes(field.characteristic(), field.degree()).or_else(|| prime_divisors_by_rho(s));
        let part = |prime: BigUint| {
            let lower_primes =
                prime_divisors_by_rho(&(&prime - 1u32)).ok_or_else(|| unfactored(&(&prime - 1u32)))?;
            Ok(Part { power: s / coprime_part(s.clone(), &prime), prime, lower_primes })
        };
        let primes = primes.ok_or_else(|| unfactored(s))?.into_iter().filter(|prime| s.is_multiple_of(prime));
        primes.map(part).collect::<Result<_>>().map(|parts| Self { parts })
    }

    pub fn primes(&self) -> impl Iterator<Item = &BigUint> {
        self.parts.iter().map(|part| &part.prime)
    }

    pub fn cycles(&self, a: &BigUint, b: &BigUint) -> Result<Histogram> {
        let mut cycles = Histogram::from([(BigUint::one(), BigUint::one())]);
        for part in &self.parts {
            let mut product = Histogram::new();
            for (other, times) in part.cycles(a, b) {
                for (length, count) in &cycles {
                    limits::tick();
                    *product.entry(length.lcm(&other)).or_default() += count * &times * gcd(length, &other);
                }
            }
            cycles = within_limit(product)?;
        }
        Ok(cycles)
    }
}

pub fn within_limit(cycles: Histogram) -> Result<Histogram> {
    ensure!(cycles.len() <= MAX_LENGTHS, limit!("they have over {MAX_LENGTHS} lengths"));
    Ok(cycles)
}

impl Part {
    fn cycles(&self, a: &BigUint, b: &BigUint) -> Histogram {
        let mut cycles = Histogram::new();
        let mut counted = BigUint::ZERO;
        let order = self.order_modulo_prime(a);
        let longer = std::iter::successors(Some(order), |length| Some(length * &self.prime));
        for length in [BigUint::one()].into_iter().chain(longer) {
            let fixed = self.fixed_points(a, b, &length);
            if fixed > counted {
                cycles.insert(length.clone(), (&fixed - &counted) / length);
            }
            if fixed == self.power {
                break;
            }
            counted = fixed;
        }
        cycles
    }

    fn order_modulo_prime(&self, a: &BigUint) -> BigUint {
        let mut order = &self.prime - 1u32;
        for prime in &self.lower_primes {
            while order.is_multiple_of(prime) && a.modpow(&(&order / prime), &self.prime).is_one() {
                order /= prime;
            }
        }
        order
    }

    /// Those of an iterate, which is t -> a^j t + (1 + a + ... + a^(j-1)) b.
    fn fixed_points(&self, a: &BigUint, b: &BigUint, j: &BigUint) -> BigUint {
        // Above the modulus, so that a - 1 is not 0.
        let a = a % &self.power + &self.power;
        let wide = (&a - 1u32) * &self.power;
        let less_one = (a.modpow(j, &wide) + &wide - 1u32) % &wide;
        let solutions = gcd(&less_one, &self.power);
        let sum = less_one / (a - 1u32);
        if (sum * b % &solutions).is_zero() { solutions } else { BigUint::ZERO }
    }
}

#[test]
fn the_cycles_are_those_that_a_walk_finds() {
    let field = Field::with_order("433").unwrap();
    for s in [1u32, 2, 8, 16, 27, 54, 432] {
        let Ok(modulus) = Modulus::new(&field, &s.into()) else { panic!("{s} has small factors") };
        for (a, b) in (0..s).filter(|a| a.gcd(&s) == 1).flat_map(|a| [0, 1, 2, 6, 9, 36].map(|b| (a, b))) {
            let mut points = Histogram::new();
            for first in 0..s {
                let later = std::iter::successors(Some((a * first + b) % s), |t| Some((a * t + b) % s));
                *points.entry((1 + later.take_while(|&t| t != first).count()).into()).or_default() += 1u32;
            }
            let walked: Histogram =
                points.into_iter().map(|(length, points)| (length.clone(), points / length)).collect();
            assert_eq!(
                modulus.cycles(&a.into(), &b.gcd(&s).into()).ok(),
                Some(walked),
                "{a} t + {b} mod {s}"
            );
        }
    }
}
