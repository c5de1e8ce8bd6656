//! Short sums of monomials in the coefficients and their conjugates. Exponents may be negative.

use num_integer::Integer;
use smallvec::SmallVec;

use super::{bits_of, enclosed, signed_sum};
use crate::algebra::Logs;
use crate::algebra::logs::{ZERO, add_mod};
use crate::conjecture::{Parameters, Table, Variable};

pub const MAX_VARIABLES: usize = 8;

/// The exponent of each variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial([i8; MAX_VARIABLES]);

impl Monomial {
    pub const ONE: Self = Self([0; MAX_VARIABLES]);

    /// The sum of the sizes of its exponents.
    pub fn degree(self) -> u32 {
        self.0.iter().map(|exponent| u32::from(exponent.unsigned_abs())).sum()
    }

    /// All in so many variables, by rising degree, up to the highest degree of which there are at most `most`.
    pub fn all(variables: usize, has_inverses: bool, max_degree: u32, most: usize) -> Vec<Self> {
        let mut all = vec![Self::ONE];
        let mut latest = all.clone();
        for degree in 1..=max_degree {
            let steps: &[i8] = if has_inverses { &[1, -1] } else { &[1] };
            let mut next = Vec::new();
            for (monomial, i) in
                latest.iter().flat_map(|monomial| (0..variables).map(move |i| (*monomial, i)))
            {
                next.extend(steps.iter().map(|step| monomial.with(i, monomial.0[i] + step)));
            }
            next.retain(|monomial| monomial.degree() == degree);
            next.sort_unstable_by(|a, b| b.cmp(a));
            next.dedup();
            if all.len() + next.len() > most {
                break;
            }
            all.extend(&next);
            latest = next;
        }
        all
    }

    fn with(mut self, i: usize, exponent: i8) -> Self {
        self.0[i] = exponent;
        self
    }

    /// Its power q.
    pub fn conjugate(self, variables: &[Variable]) -> Self {
        let place = |parameter, conjugate| {
            variables.iter().position(|other| (other.parameter, other.conjugate) == (parameter, conjugate))
        };
        variables.iter().zip(self.0).fold(Self::ONE, |image, (variable, exponent)| {
            let next = place(variable.parameter, variable.conjugate + 1).or(place(variable.parameter, 0));
            image.with(next.expect("a parameter is a variable"), exponent)
        })
    }

    /// The exponent of each parameter that it has, as the coefficients of 1, q, q^2, ...
    fn powers(self, variables: &[Variable]) -> impl Iterator<Item = (usize, SmallVec<[i8; 8]>)> {
        let mut exponents = self.0.into_iter();
        let each = variables.chunk_by(|a, b| a.parameter == b.parameter);
        let powers = each.map(move |conjugates| {
            (conjugates[0].parameter, exponents.by_ref().take(conjugates.len()).collect::<SmallVec<_>>())
        });
        powers.filter(|(_, digits)| digits.iter().any(|&digit| digit != 0))
    }

    /// Empty for 1, and with a leading `/` for a reciprocal.
    fn text(self, parameters: &Parameters) -> String {
        let mut sides = [Vec::new(), Vec::new()];
        for (parameter, digits) in self.powers(&parameters.variables) {
            let is_below = digits.iter().all(|&digit| digit <= 0);
            let term = |(i, &digit): (usize, &i8)| {
                let power = ["", "q"].get(i).map_or_else(|| format!("q^{i}"), ToString::to_string);
                (i64::from(if is_below { -digit } else { digit }), power)
            };
            let mut terms: Vec<_> = digits.iter().enumerate().rev().map(term).collect();
            terms.sort_by_key(|(digit, _)| *digit < 0);
            let name = &parameters.names[parameter];
            sides[usize::from(is_below)].push(match signed_sum(terms, false) {
                exponent if exponent == "1" => name.clone(),
                exponent => format!("{name}^{}", enclosed(&exponent)),
            });
        }
        let [above, below] = sides;
        match below.len() {
            0 => above.join("*"),
            1 => format!("{}/{}", above.join("*"), below[0]),
            _ => format!("{}/({})", above.join("*"), below.join("*")),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sum(SmallVec<[(i32, Monomial); 4]>);

impl Sum {
    /// With like terms joined, and the rest in their order.
    pub fn new(terms: impl IntoIterator<Item = (i32, Monomial)>) -> Self {
        let mut joined: SmallVec<[(i32, Monomial); 4]> = SmallVec::new();
        for (c, monomial) in terms {
            match joined.iter_mut().find(|term| term.1 == monomial) {
                Some(term) => term.0 += c,
                None => joined.push((c, monomial)),
            }
        }
        joined.retain(|term| term.0 != 0);
        Self(joined)
    }

    pub fn constant(c: i32) -> Self {
        Self::new([(c, Monomial::ONE)])
    }

    /// The sum of each part times its factor.
    pub fn combination<'a>(parts: impl IntoIterator<Item = (i32, &'a Self)>) -> Self {
        Self::new(
            parts
                .into_iter()
                .flat_map(|(factor, part)| part.0.iter().map(move |&(c, monomial)| (factor * c, monomial))),
        )
    }

    /// One form for all the multiples of an equation. `None` if nothing is left of it.
    pub fn as_equation(&self, characteristic: Option<u64>) -> Option<Self> {
        let reduced = |c: i32| match characteristic.and_then(|p| i32::try_from(p).ok()) {
            Some(p) => Some(c.rem_euclid(p)).filter(|&rest| rest <= p / 2).unwrap_or(c.rem_euclid(p) - p),
            None => c,
        };
        let Self(mut terms) = Self::new(self.0.iter().map(|&(c, monomial)| (reduced(c), monomial)));
        terms.sort_unstable_by_key(|&(_, monomial)| std::cmp::Reverse((monomial.degree(), monomial)));
        let content = terms.iter().fold(0, |content, term| term.0.gcd(&content)) * terms.first()?.0.signum();
        let common = (0..MAX_VARIABLES).map(|i| terms.iter().map(|term| term.1.0[i]).min().unwrap_or(0));
        let common: SmallVec<[i8; MAX_VARIABLES]> =
            common.map(|least| if terms.len() > 1 { least } else { 0 }).collect();
        let divided = |&(c, monomial): &(i32, Monomial)| {
            (c / content, Monomial(std::array::from_fn(|i| monomial.0[i] - common[i])))
        };
        Some(Self::new(terms.iter().map(divided))).filter(|sum| sum.0[0].1 != Monomial::ONE)
    }

    /// Whether it is a polynomial in one variable, with three terms or more and a small rational root. Its factors
    /// then make plainer components.
    pub fn has_rational_root(&self) -> bool {
        let is_used = |&i: &usize| self.0.iter().any(|term| term.1.0[i] != 0);
        let degree = self.0.iter().map(|term| term.1.degree()).max().unwrap_or(0);
        let is_root = |above: i128, below: i128| {
            let term = |&(c, monomial): &(i32, Monomial)| {
                i128::from(c) * above.pow(monomial.degree()) * below.pow(degree - monomial.degree())
            };
            self.0.iter().map(term).sum::<i128>() == 0
        };
        self.0.len() > 2
            && (0..MAX_VARIABLES).filter(is_used).count() == 1
            && (1..=9).any(|below| (-9..=9).any(|above| is_root(above, below)))
    }

    pub fn bits(&self, parameters: &Parameters) -> f64 {
        let each = 1.0 + 0.7 * (parameters.variables.len() as f64).log2();
        let has_signs = parameters.characteristic() != Some(2);
        let coefficient = |c: i32| if has_signs { bits_of(c.unsigned_abs().into()) } else { 0.0 };
        self.0.iter().map(|&(c, monomial)| 1.5 + coefficient(c) + each * f64::from(monomial.degree())).sum()
    }

    pub fn text(&self, parameters: &Parameters) -> String {
        let mut terms = self.0.clone();
        if let Some(first_positive) = terms.iter().position(|term| term.0 > 0) {
            terms[..=first_positive].rotate_right(1);
        }
        signed_sum(terms.iter().map(|&(c, monomial)| (c.into(), monomial.text(parameters))), true)
    }

    /// Two sides that are equal where it vanishes. A binomial has a term on each.
    pub fn sides(&self, parameters: &Parameters) -> [String; 2] {
        let [first, (c, second)] = self.0[..] else { return [self.text(parameters), "0".into()] };
        let c = if parameters.characteristic() == Some(2) { c } else { -c };
        [first, (c, second)].map(|term| Self::new([term]).text(parameters))
    }

    /// The parameters that it divides by.
    pub fn divisors(&self, parameters: &Parameters) -> Vec<usize> {
        let powers = self.0.iter().flat_map(|term| term.1.powers(&parameters.variables));
        powers
            .filter(|(_, digits)| digits.iter().any(|&digit| digit < 0))
            .map(|(parameter, _)| parameter)
            .collect()
    }

    pub fn in_field<'a>(&self, parameters: &Parameters, table: &'a Table) -> InField<'a> {
        let logs = table.logs();
        let factor = |(parameter, digits): (usize, SmallVec<[i8; 8]>)| {
            let exponent =
                digits.iter().rfold(0, |sum, &digit| sum * i128::from(table.size.q) + i128::from(digit));
            let divides = digits.iter().any(|&digit| digit < 0);
            Factor { parameter, exponent: exponent.rem_euclid(logs.units.into()) as u64, divides }
        };
        let term = |&(c, monomial): &(i32, Monomial)| {
            (table.integer(c), monomial.powers(&parameters.variables).map(factor).collect())
        };
        InField { logs, terms: self.0.iter().map(term).collect() }
    }
}

struct Factor {
    parameter: usize,
    exponent: u64,
    divides: bool,
}

/// A [`Sum`] on the logarithms of one field.
pub struct InField<'a> {
    logs: &'a Logs,
    terms: Vec<(u64, SmallVec<[Factor; 2]>)>,
}

impl InField<'_> {
    /// `None` where it divides by 0.
    #[inline]
    pub fn at(&self, point: &[u64]) -> Option<u64> {
        let mut sum = ZERO;
        for (c, factors) in &self.terms {
            let mut term = *c;
            for factor in factors {
                term = match point[factor.parameter] {
                    ZERO if factor.divides => return None,
                    y if y == ZERO || term == ZERO => ZERO,
                    y => add_mod(term, self.logs.scale(y, factor.exponent), self.logs.units),
                };
            }
            sum = self.logs.add(sum, term);
        }
        Some(sum)
    }
}
