//! The values that a parameter takes.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use super::sample;
use crate::algebra::integer::{is_prime, prime_power};
use crate::algebra::{Field, Residue, cyclic};
use crate::error::{Error, Result, brief};
use crate::notation::{Binding, Expr, Scope, Spelling};

/// The widest range that is sifted for primes: below 2^64, and above.
const MAX_SIFTED: [u64; 2] = [1 << 24, 1 << 14];

/// A text and its tree.
pub struct Text {
    pub text: String,
    pub expr: Expr,
}

impl Text {
    pub fn parse(scope: &Scope, text: &str) -> Result<Self> {
        Ok(Self { text: text.to_string(), expr: scope.parse(text)? })
    }

    pub fn truth(&self, scope: &Scope) -> Result<bool> {
        scope.truth(&self.expr).map_err(|error| error.within(&self.text))
    }

    pub fn integer(&self, scope: &Scope) -> Result<BigInt> {
        scope.integer(&self.expr).map_err(|error| error.within(&self.text))
    }
}

/// A domain as written.
pub enum Recipe {
    /// Single values, and ranges with their upper ends.
    List(Vec<(Text, Option<Text>)>),
    /// The primes in a range, perhaps with their powers.
    Primes { ends: [Text; 2], powers: bool },
    /// The elements of the field, or of a subfield.
    Field { size: Size, with_zero: bool },
    /// The roots of unity of this order, or of order q + 1.
    Roots(Option<Text>),
    /// So many different values of another domain, at random.
    Sample { count: Text, of: Box<Recipe> },
}

/// Which subfield a domain is.
pub enum Size {
    Whole,
    Q,
    Given(Text),
}

/// A domain with its values known.
#[derive(Clone)]
pub enum Domain {
    /// Each run's first integer, and how many values there are up to its end.
    Runs(Vec<(BigInt, u64)>),
    /// The primes or prime powers, by their distances from `start`.
    Sifted { start: BigInt, offsets: Vec<u32> },
    /// Those of a list.
    Elements(Vec<Residue>),
    /// Perhaps 0, and then base^(step * i) for i below `order`.
    Subgroup { with_zero: bool, order: u64, base: Residue, step: BigUint },
}

/// Splits at the commas that no bracket encloses.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0i64;
    text.split(move |c| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == ',' && depth == 0
    })
}

/// What is in the brackets of `name(...)`.
fn argument_of<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.strip_prefix(name)?.trim_start().strip_prefix('(')?.strip_suffix(')')
}

fn too_many() -> Error {
    limit!("the domain is too large: the limit is 2^64 values")
}

impl Recipe {
    pub fn parse(scope: &Scope, text: &str) -> Result<Self> {
        let text = text.trim();
        let source = |text: &str| Text::parse(scope, text);
        let argument = |name| argument_of(text, name);
        if let Some((range, powers)) = argument("primes")
            .map(|range| (range, false))
            .or(argument("prime_powers").map(|range| (range, true)))
        {
            let (low, high) = range
                .split_once("..")
                .ok_or_else(|| invalid!("a range such as 2..100 is needed in the brackets"))?;
            return Ok(Self::Primes { ends: [source(low)?, source(high)?], powers });
        }
        if let Some(arguments) = argument("sample") {
            let count = items(arguments).next().unwrap_or_default();
            let of = arguments.get(count.len() + 1..).filter(|of| argument_of(of.trim(), "sample").is_none());
            let of = of.ok_or_else(|| {
                invalid!("write a sample as sample(COUNT, DOMAIN), such as sample(1000, field*)")
            })?;
            return Ok(Self::Sample { count: source(count)?, of: Self::parse(scope, of)?.into() });
        }
        if let Some(order) = argument("mu") {
            return Ok(Self::Roots(Some(source(order)?)));
        }
        let starless = text
            .strip_suffix('*')
            .map_or_else(|| text.replacen("subfield*", "subfield", 1), |rest| rest.trim_end().into());
        if let Some(size) = argument_of(&starless, "subfield") {
            return Ok(Self::Field { size: Size::Given(source(size)?), with_zero: starless == text });
        }
        let item = |item: &str| match item.split_once("..") {
            Some((low, high)) => Ok((source(low)?, Some(source(high)?))),
            None => Ok((source(item)?, None)),
        };
        match text.strip_suffix('*').unwrap_or(text) {
            "mu" => Ok(Self::Roots(None)),
            "field" => Ok(Self::Field { size: Size::Whole, with_zero: starless == text }),
            "subfield" => Ok(Self::Field { size: Size::Q, with_zero: starless == text }),
            _ => items(text).map(item).collect::<Result<_>>().map(Self::List),
        }
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Self::List(items) => items.iter().all(|(first, last)| last.is_some() || first.expr.is_integer()),
            Self::Sample { of, .. } => of.is_integer(),
            other => matches!(other, Self::Primes { .. }),
        }
    }

    pub fn expressions(&self) -> Vec<&Expr> {
        let sources: Vec<&Text> = match self {
            Self::List(items) => {
                items.iter().flat_map(|(first, last)| [Some(first), last.as_ref()]).flatten().collect()
            }
            Self::Primes { ends, .. } => ends.iter().collect(),
            Self::Field { size: Size::Given(size), .. } => vec![size],
            Self::Field { .. } => Vec::new(),
            Self::Roots(order) => order.iter().collect(),
            Self::Sample { count, of } => return [vec![&count.expr], of.expressions()].concat(),
        };
        sources.into_iter().map(|source| &source.expr).collect()
    }

    /// The order of a domain that is a group of units, and whether it has 0 as well.
    pub fn group(&self, scope: &Scope) -> Result<Option<(BigUint, bool)>> {
        let too_early =
            || invalid!("a domain of elements must come after the parameters of the field's size");
        let field = || scope.field.as_ref().ok_or_else(too_early);
        let subfield = |given: Option<&Text>| {
            field()?;
            let size = scope.subfield_size(given.map(|given| &given.expr));
            size.map_err(|error| given.into_iter().fold(error, |error, given| error.within(&given.text)))
        };
        let roots = |order: BigInt| {
            let field = field()?;
            let exists = order.is_positive() && (field.units() % order.magnitude()).is_zero();
            ensure!(exists, undefined!("{field} has no group of {} roots of unity", brief(&order)));
            Ok((order.magnitude().clone(), false))
        };
        Ok(Some(match self {
            Self::Field { size: Size::Whole, with_zero } => (field()?.units().clone(), *with_zero),
            Self::Field { size: Size::Q, with_zero } => (subfield(None)? - 1u32, *with_zero),
            Self::Field { size: Size::Given(size), with_zero } => (subfield(Some(size))? - 1u32, *with_zero),
            Self::Roots(None) => roots((subfield(None)? + 1u32).into())?,
            Self::Roots(Some(order)) => roots(order.integer(scope)?)?,
            Self::List(_) | Self::Primes { .. } | Self::Sample { .. } => return Ok(None),
        }))
    }

    /// Only a sample depends on `seed`.
    pub fn evaluate(&self, scope: &Scope, seed: u64) -> Result<Domain> {
        let integer = |source: &Text| source.integer(scope);
        let count =
            |low: &BigInt, high: BigInt| (high + 1u32 - low).max(BigInt::ZERO).to_u64().ok_or_else(too_many);
        match self {
            Self::List(items) if self.is_integer() => {
                let mut total = 0u64;
                let runs = items.iter().map(|(first, last)| {
                    let start = integer(first)?;
                    total = total
                        .checked_add(last.as_ref().map_or(Ok(1), |last| count(&start, integer(last)?))?)
                        .ok_or_else(too_many)?;
                    Ok((start, total))
                });
                runs.collect::<Result<_>>().map(Domain::Runs)
            }
            Self::List(items) if items.iter().any(|(_, last)| last.is_some()) => {
                Err(invalid!("a list of elements cannot hold a range"))
            }
            Self::List(items) => {
                let element = |(item, _): &(Text, _)| {
                    scope.element(&item.expr).map_err(|error| error.within(&item.text))
                };
                items.iter().map(element).collect::<Result<_>>().map(Domain::Elements)
            }
            Self::Primes { ends, powers } => {
                let start = integer(&ends[0])?.max(2.into());
                let end = integer(&ends[1])?;
                let limit = MAX_SIFTED[usize::from(end.bits() > 64)];
                let bits = end.bits();
                let len = Some(count(&start, end)?)
                    .filter(|&len| len <= limit && bits <= crate::algebra::MAX_FIELD_BITS);
                let len = len.ok_or_else(|| {
                    limit!("the range is too large to sift for primes: the limit is {limit} integers")
                })?;
                let wanted = |n: BigUint| is_prime(&n) || (*powers && is_proper_prime_power(&n));
                let offsets = (0..len as u32).filter(|&offset| wanted(start.magnitude() + offset)).collect();
                Ok(Domain::Sifted { start, offsets })
            }
            Self::Field { .. } | Self::Roots(_) => {
                let (order, with_zero) = self.group(scope)?.expect("these are groups");
                subgroup(scope.need_field()?, &order, with_zero)
            }
            Self::Sample { count, of } => sample::draw(scope, of, &integer(count)?, seed),
        }
    }
}

fn is_proper_prime_power(n: &BigUint) -> bool {
    n.to_u64().is_none_or(|word| num_prime::nt_funcs::factorize64(word).len() == 1) && prime_power(n).is_ok()
}

/// In a field that logarithm tables could serve, the base is theirs, so both paths agree on the order.
fn subgroup(field: &Field, order: &BigUint, with_zero: bool) -> Result<Domain> {
    let count = order.to_u64().filter(|&count| count < u64::MAX).ok_or_else(too_many)?;
    let base = cyclic::word_transversal(field, field.units().to_u64().unwrap_or(count));
    Ok(Domain::Subgroup { with_zero, order: count, base, step: field.units() / order })
}

impl Domain {
    pub fn len(&self) -> u64 {
        match self {
            Self::Runs(runs) => runs.last().map_or(0, |run| run.1),
            Self::Sifted { offsets, .. } => offsets.len() as u64,
            Self::Elements(elements) => elements.len() as u64,
            Self::Subgroup { with_zero, order, .. } => order + u64::from(*with_zero),
        }
    }

    /// Value number `index`.
    pub fn value(&self, index: u64, field: Option<&Field>) -> Binding {
        match self {
            Self::Runs(runs) => {
                let run = runs.partition_point(|run| run.1 <= index);
                Binding::Integer(
                    &runs[run].0 + (index - run.checked_sub(1).map_or(0, |before| runs[before].1)),
                )
            }
            Self::Sifted { start, offsets } => Binding::Integer(start + offsets[index as usize]),
            Self::Elements(elements) => Binding::Element(elements[index as usize].clone()),
            Self::Subgroup { with_zero, base, step, .. } => {
                let power = field
                    .zip(index.checked_sub((*with_zero).into()))
                    .map(|(field, i)| field.pow(base, &(step * i)));
                Binding::Element(power.unwrap_or_default())
            }
        }
    }

    /// Two factors of the exponent of g in value number `index`, where that is known and the value is not 1.
    fn logarithm(&self, index: u64, field: &Field) -> Option<(&BigUint, u64)> {
        let Self::Subgroup { with_zero, base, step, .. } = self else { return None };
        let place = index.checked_sub((*with_zero).into()).filter(|&place| place > 0)?;
        (field.degree() > 1 && *base == field.generator() && field.tower().is_none()).then_some((step, place))
    }

    /// Value number `index`, for people.
    pub fn spell(&self, index: u64, spelling: &Spelling) -> String {
        let field = spelling.field();
        let is_outside_prime_field =
            |exponent: &BigUint| !(exponent * (field.characteristic() - 1u32) % field.units()).is_zero();
        let exponent = self.logarithm(index, field).map(|(step, place)| step * place);
        if let Some(exponent) = exponent.filter(is_outside_prime_field) {
            return spelling.power(&exponent);
        }
        match self.value(index, Some(field)) {
            Binding::Element(value) => spelling.parameter(&value),
            _ => self.show(index, None),
        }
    }

    /// Value number `index` in plain notation, as a power of g where that is known.
    pub fn show(&self, index: u64, field: Option<&Field>) -> String {
        if let Some((step, place)) = field.and_then(|field| self.logarithm(index, field)) {
            // A listing shows millions of values, so a big integer is the last resort.
            return match step.to_u64().and_then(|step| step.checked_mul(place)) {
                Some(word) => String::with_capacity(24) + "g^" + itoa::Buffer::new().format(word),
                None => format!("g^{}", step * place),
            };
        }
        match (self.value(index, field), field) {
            (Binding::Integer(value), _) => value.to_string(),
            (Binding::Element(value), Some(field)) => field.show(&value),
            _ => String::new(),
        }
    }
}
