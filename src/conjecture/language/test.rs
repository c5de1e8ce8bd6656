//! One question about a candidate, such as whether a trace is 0.

use num_integer::Integer;

use super::{Exponent, Linear, Modulus, Power, Sum, bits_of, enclosed, signed_sum};
use crate::algebra::WordRing;
use crate::algebra::logs::ZERO;
use crate::conjecture::{Parameters, Size, Table};
use crate::family::count_roots;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Vanishes(Sum),
    /// Whether the trace of `whole` + `above` / `below`, from F_q to F_p, is 0 or 1 as `value` says.
    Trace {
        whole: Sum,
        quotient: Option<[Sum; 2]>,
        p: u64,
        value: u8,
    },
    /// Whether y is a k-th power in F_q.
    Power {
        y: Sum,
        k: u8,
        allows_zero: bool,
    },
    /// Whether y is a k-th power among the q + 1 roots of unity.
    PowerOfRoot {
        y: Sum,
        k: u8,
    },
    /// Whether a polynomial has `count` roots in F_q. Each term is a coefficient and an exponent.
    Roots {
        fixed: Vec<(i32, u8)>,
        open: Vec<(Sum, u8)>,
        count: u8,
    },
    Coprime(Linear, Modulus),
    IsMultiple(Linear, Modulus),
    /// Whether an integer parameter has this value, modulo its period if it has one.
    Equals {
        parameter: usize,
        value: Exponent,
        power: Power,
        period: Option<Modulus>,
    },
}

/// The answer at a point of one field, or `None` where there is none.
pub type Answer<'a> = Box<dyn Fn(&[u64]) -> Option<bool> + 'a>;

impl Test {
    /// A modulus and the residue that q must have, for its text to have a meaning.
    pub fn restriction(&self) -> Option<(u64, u64)> {
        match *self {
            Self::Trace { p, .. } => Some((p, 0)),
            Self::PowerOfRoot { k, .. } => Some((k.into(), u64::from(k) - 1)),
            _ => None,
        }
    }

    pub fn suits(&self, size: &Size) -> bool {
        self.restriction().is_none_or(|(modulus, residue)| size.q % modulus == residue)
    }

    pub fn in_field<'a>(&'a self, parameters: &Parameters, table: &'a Table) -> Answer<'a> {
        let Size { q, .. } = table.size;
        let read = |sum: &Sum| sum.in_field(parameters, table);
        let has_order = move |y: u64, order: u64| y != ZERO && table.logs().scale(y, order) == 0;
        match self {
            _ if !self.suits(&table.size) => Box::new(|_| None),
            Self::Vanishes(sum) => {
                let sum = read(sum);
                Box::new(move |point| Some(sum.at(point)? == ZERO))
            }
            Self::Trace { whole, quotient, value, .. } => {
                let (logs, traces) = (table.logs(), traces(table));
                let (whole, quotient) =
                    (read(whole), quotient.as_ref().map(|sides| sides.each_ref().map(read)));
                Box::new(move |point| {
                    let mut y = whole.at(point)?;
                    if let Some([above, below]) = &quotient {
                        let below = below.at(point).filter(|&below| below != ZERO)?;
                        y = logs.add(y, logs.mul(above.at(point)?, logs.power(below, -1)));
                    }
                    Some(table.place(y).is_some_and(|place| traces[place] == *value))
                })
            }
            Self::Power { y, k, allows_zero } => {
                let (y, order) = (read(y), (q - 1) / (q - 1).gcd(&(*k).into()));
                Box::new(move |point| {
                    y.at(point).map(|y| if y == ZERO { *allows_zero } else { has_order(y, order) })
                })
            }
            Self::PowerOfRoot { y, k } => {
                let (y, order) = (read(y), (q + 1) / u64::from(*k));
                Box::new(move |point| Some(has_order(y.at(point)?, order)))
            }
            Self::Roots { fixed, open, count } => {
                if let [(u, exponent)] = &open[..] {
                    let (u, counts) = (read(u), root_counts(table, fixed, *exponent));
                    return Box::new(move |point| {
                        Some(table.place(u.at(point)?).map_or(0, |place| counts[place]) == *count)
                    });
                }
                let open: Vec<_> = open.iter().map(|(c, exponent)| (read(c), u64::from(*exponent))).collect();
                Box::new(move |point| {
                    let fixed = fixed.iter().map(|&(c, exponent)| Some([table.integer(c), exponent.into()]));
                    let terms: Option<Vec<_>> = fixed
                        .chain(open.iter().map(|(c, exponent)| Some([c.at(point)?, *exponent])))
                        .collect();
                    Some(count_roots(table.logs(), q - 1, true, &terms?) == i64::from(*count))
                })
            }
            Self::Coprime(form, modulus) => {
                let modulus = modulus.value(&table.size);
                Box::new(move |point| Some(form.at(point).gcd(&modulus) == 1))
            }
            Self::IsMultiple(form, modulus) => {
                let modulus = modulus.value(&table.size);
                Box::new(move |point| Some(form.at(point) % modulus == 0))
            }
            Self::Equals { parameter, value, power, period } => {
                let period = period.map(|period| period.value(&table.size));
                let power = power.values(&table.size).first().map_or(0, |&(_, power)| power);
                let [above, below] =
                    [value.above, value.below].map(|[u, v]| i128::from(u) * power + i128::from(v));
                Box::new(move |point| {
                    let difference = below * i128::from(point[*parameter] as i64) - above;
                    Some(period.map_or(difference, |period| difference % period) == 0)
                })
            }
        }
    }

    fn sums(&self) -> Vec<&Sum> {
        match self {
            Self::Vanishes(y) | Self::Power { y, .. } | Self::PowerOfRoot { y, .. } => vec![y],
            Self::Trace { whole, quotient, .. } => quotient.iter().flatten().chain([whole]).collect(),
            Self::Roots { open, .. } => open.iter().map(|(c, _)| c).collect(),
            Self::Coprime(..) | Self::IsMultiple(..) | Self::Equals { .. } => Vec::new(),
        }
    }

    pub fn has_elements(&self) -> bool {
        !self.sums().is_empty()
    }

    /// Whether a component may ask for this answer. A common factor says too little: where the modulus is prime, it
    /// is a congruence, and elsewhere it is chance.
    pub fn allows(&self, answer: bool) -> bool {
        answer || !matches!(self, Self::Coprime(..))
    }

    /// About the logarithm of the number of tests that are no longer.
    pub fn bits(&self, parameters: &Parameters) -> f64 {
        let own = match self {
            Self::Vanishes(_) => 0.0,
            Self::Trace { value, quotient, .. } => {
                2.0 + f64::from(*value) + 2.0 * f64::from(quotient.is_some())
            }
            Self::Power { k, allows_zero, .. } => bits_of((*k).into()) + 0.5 * f64::from(!allows_zero),
            Self::PowerOfRoot { k, .. } => 1.0 + bits_of((*k).into()),
            Self::Roots { fixed, open, count } => {
                let fixed: f64 = fixed
                    .iter()
                    .map(|&(c, exponent)| bits_of(c.unsigned_abs().into()) + 0.3 * f64::from(exponent))
                    .sum();
                3.0 + fixed
                    + open.iter().map(|term| 0.2 * f64::from(term.1)).sum::<f64>()
                    + f64::from(*count > 0)
            }
            Self::Coprime(form, _) | Self::IsMultiple(form, _) => 4.0 + form.bits(),
            Self::Equals { value, power, .. } => {
                1.0 + value.bits() + 2.0 * f64::from(*power != Power::Absent)
            }
        };
        own + self.sums().iter().map(|sum| sum.bits(parameters)).sum::<f64>()
    }

    /// The conditions under which it has an answer.
    pub fn premises(&self, parameters: &Parameters) -> Vec<String> {
        let divisors = self.sums().into_iter().flat_map(|sum| sum.divisors(parameters));
        let mut premises: Vec<String> = divisors
            .filter(|&i| parameters.can_vanish[i])
            .map(|i| format!("{} != 0", parameters.names[i]))
            .collect();
        if let Self::Trace { quotient: Some([_, below]), .. } = self {
            premises.push(below.sides(parameters).join(" != "));
        }
        premises
    }

    /// That the answer is `answer`.
    pub fn text(&self, answer: bool, parameters: &Parameters) -> String {
        let sign = if answer { "==" } else { "!=" };
        let text = |sum: &Sum| sum.text(parameters);
        match self {
            Self::Vanishes(sum) => sum.sides(parameters).join(&format!(" {sign} ")),
            Self::Trace { whole, quotient, p, value } => {
                let quotient = quotient
                    .iter()
                    .map(|[above, below]| format!("{}/({})", enclosed(&text(above)), text(below)));
                let parts: Vec<String> =
                    Some(text(whole)).filter(|whole| whole != "0").into_iter().chain(quotient).collect();
                format!("Tr({}, q, {p}) {sign} {value}", parts.join(" + "))
            }
            Self::Power { y, k, allows_zero } => {
                let power = if *k == 2 {
                    format!("is_square({}, q)", text(y))
                } else {
                    format!("is_power({}, {k}, q)", text(y))
                };
                match (answer, allows_zero) {
                    (true, true) => power,
                    (false, true) => format!("not {power}"),
                    (true, false) => format!("{} != 0 and {power}", text(y)),
                    (false, false) => format!("({} == 0 or not {power})", text(y)),
                }
            }
            Self::PowerOfRoot { y, k } => format!("{}^((q+1)/{k}) {sign} 1", enclosed(&text(y))),
            Self::Roots { fixed, open, count } => {
                format!("roots({}, q) {sign} {count}", polynomial(parameters, fixed, open))
            }
            Self::Coprime(form, modulus) => {
                format!("gcd({}, {}) {sign} 1", form.text(parameters), modulus.text())
            }
            Self::IsMultiple(form, modulus) => {
                format!("{} % {} {sign} 0", enclosed(&form.text(parameters)), enclosed(&modulus.text()))
            }
            Self::Equals { parameter, value, power, period } => {
                let [above, below] = value.sides(&power.text(parameters, ""));
                let name = &parameters.names[*parameter];
                let multiple =
                    if below == "1" { name.clone() } else { format!("{}*{name}", enclosed(&below)) };
                let Some(period) = period else { return format!("{multiple} {sign} {above}") };
                let difference = match (value.above, above.strip_prefix('-')) {
                    ([0, 0], _) => multiple,
                    ([0, _], Some(size)) => format!("{multiple} + {size}"),
                    _ => format!("{multiple} - {}", enclosed(&above)),
                };
                format!("{} % {} {sign} 0", enclosed(&difference), enclosed(&period.text()))
            }
        }
    }
}

fn polynomial(parameters: &Parameters, fixed: &[(i32, u8)], open: &[(Sum, u8)]) -> String {
    let x = &parameters.unknown;
    let power = |exponent: u8| {
        ["", x].get(usize::from(exponent)).map_or_else(|| format!("{x}^{exponent}"), ToString::to_string)
    };
    let fixed = fixed.iter().map(|&(c, exponent)| (exponent, c.into(), power(exponent)));
    let open = open.iter().map(|(c, exponent)| match c.text(parameters) {
        text if *exponent > 0 => (*exponent, 1, format!("{}*{}", enclosed(&text), power(*exponent))),
        text => (0, 1, if text.starts_with('-') { enclosed(&text) } else { text }),
    });
    let mut terms: Vec<(u8, i64, String)> = fixed.chain(open).collect();
    terms.sort_by_key(|term| std::cmp::Reverse(term.0));
    signed_sum(terms.into_iter().map(|(_, c, text)| (c, text)), true)
}

/// For each element of F_q: 0 or 1 if that is its trace to F_p, and otherwise 2.
fn traces(table: &Table) -> std::sync::Arc<[u8]> {
    let (logs, Size { p, q, .. }) = (table.logs(), &table.size);
    let trace = |y: u64| {
        let conjugates =
            std::iter::successors(Some(y), |&y| Some(if y == ZERO { y } else { logs.scale(y, *p) }));
        match conjugates.take(q.ilog(*p) as usize).fold(ZERO, |sum, y| logs.add(sum, y)) {
            ZERO => 0,
            0 => 1,
            _ => 2,
        }
    };
    table.function(Vec::new(), || table.subfield().map(trace).collect())
}

/// For each u in F_q, the roots there of the `fixed` terms plus u X^`exponent`. One of the terms is a constant.
fn root_counts(table: &Table, fixed: &[(i32, u8)], exponent: u8) -> std::sync::Arc<[u8]> {
    let logs = table.logs();
    let make = || {
        let mut counts = vec![0; table.size.q as usize];
        for x in table.subfield() {
            let power = |exponent: u8| {
                if x != ZERO {
                    logs.scale(x, exponent.into())
                } else if exponent == 0 {
                    0
                } else {
                    ZERO
                }
            };
            let rest = fixed.iter().fold(ZERO, |sum, &(c, exponent)| {
                logs.add(sum, logs.mul(table.integer(-c), power(exponent)))
            });
            match power(exponent) {
                ZERO if rest == ZERO => counts.iter_mut().for_each(|count| *count += 1),
                ZERO => {}
                factor => {
                    counts[table.place(logs.mul(rest, logs.power(factor, -1))).expect("F_q is a field")] += 1
                }
            }
        }
        counts
    };
    table.function(
        fixed.iter().flat_map(|&(c, exponent)| [c, exponent.into()]).chain([exponent.into()]).collect(),
        make,
    )
}
