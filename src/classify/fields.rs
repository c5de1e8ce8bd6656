//! Reads the size of a family's fields, such as `2^n`, `4^n`, `3^(2h+1)` or `q`.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::algebra::MAX_FIELD_BITS;
use crate::algebra::integer::prime_power;
use crate::error::{Error, Result, Setting, brief};
use crate::family::{Exponents, Progression};
use crate::notation::{Binding, Expr, Notation, Scope, Symbol, Syntax};

/// The most that a and |b| of p^(an + b) may be.
const MAX_STEP: u64 = 64;

/// The largest K of F_{q^K}.
const MAX_EXTENSION: usize = 64;

pub struct Fields {
    /// `None` for every prime power.
    pub p: Option<BigUint>,
    pub progression: Progression,
    /// In its trees, [`Symbol::N`] is the family's own variable.
    pub scope: Scope,
}

fn misshapen() -> Error {
    invalid!(
        "give {} or {} a power such as 2^n, 4^n or 2^(2m+1), or q for every prime power",
        Setting::Q,
        Setting::Order
    )
}

impl Fields {
    /// The scope has the free `coefficient`, if there is one, as its only parameter without a value.
    pub fn read(notation: &Notation, size: &str, coefficient: Option<&str>) -> Result<Self> {
        let is_defined = |letter: char| notation.definitions.iter().any(|(name, _)| name.contains(letter));
        let variable = size.chars().find(|&c| c.is_ascii_alphabetic() && !"pq".contains(c) && !is_defined(c));
        let variable = variable.filter(|_| !size.contains('\\')).unwrap_or('n');
        let scope_with = |degree: Option<&Progression>| -> Result<Scope> {
            let mut scope = notation.bare_scope(None)?;
            coefficient.map_or(Ok(()), |name| scope.bind(name, Binding::Open { integer: false }))?;
            if variable != 'n' {
                scope.define(&variable.to_string(), "n")?;
                degree
                    .filter(|_| !is_defined('n'))
                    .map_or(Ok(()), |degree| scope.define("n", &degree.to_string()))?;
            }
            notation.definitions.iter().try_for_each(|(name, text)| scope.define(name, text))?;
            Ok(scope)
        };
        let found = power(&scope_with(None)?, size, variable)
            .map_err(|error| error.about("in the size of the field"))?;
        let (p, progression) =
            found.map_or((None, Progression::EVERY), |(p, progression)| (Some(p), progression));
        Ok(Self { p, scope: scope_with(Some(&progression))?, progression })
    }
}

/// The K of F_{q^K}.
pub fn extension(scope: &Scope, text: &str) -> Result<usize> {
    let k = scope.read_natural(text).map_err(|error| error.about("in the extension"))?;
    let outside = || limit!("a classification needs an extension from 1 to {MAX_EXTENSION}");
    k.to_usize().filter(|k| (1..=MAX_EXTENSION).contains(k)).ok_or_else(outside)
}

/// `None` for every prime power.
fn power(scope: &Scope, size: &str, variable: char) -> Result<Option<(BigUint, Progression)>> {
    let is = |expr: &Expr, symbol: Symbol| matches!(expr.node, Syntax::Symbol(found) if found == symbol);
    let expr = scope.written_out(&scope.parse(size)?);
    let (base, exponent) = match &expr.node {
        Syntax::Symbol(Symbol::Q) => return Ok(None),
        Syntax::Power(base, n) if is(n, Symbol::N) && is(base, Symbol::P) => return Ok(None),
        Syntax::Power(base, exponent) if !is(base, Symbol::P) => (scope.natural(base)?, exponent),
        _ => return Err(misshapen()),
    };
    let degree = Exponents::new(None).in_n(exponent).map_err(|_| misshapen())?;
    ensure!(degree.degree() == 1 && degree.denominator() == 1.into(), misshapen());
    let no_power =
        || invalid!("{} is not a prime, or a prime's power, of at most {MAX_FIELD_BITS} bits", brief(&base));
    ensure!(base.bits() <= MAX_FIELD_BITS, no_power());
    let (p, times) = prime_power(&base).map_err(|_| no_power())?;
    let [offset, slope] = [0, 1].map(|i| {
        (degree.coefficient(i).to_integer() * times).to_i64().filter(|c| c.unsigned_abs() <= MAX_STEP)
    });
    let (offset, slope) =
        offset.zip(slope).ok_or_else(|| limit!("in p^(an + b), the limit for a and b is {MAX_STEP}"))?;
    ensure!(
        slope > 0 && slope + offset > 0,
        invalid!("the exponent must be positive for {variable} = 1, and grow with {variable}")
    );
    Ok(Some((p, Progression { variable, slope: slope.unsigned_abs(), offset })))
}
