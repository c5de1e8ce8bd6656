//! A classification, and its JSON.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use serde_json::{Map, Value, json};

use super::period::{joined, order};
use crate::check::Property;
use crate::error::{Error, ErrorKind, Result};
use crate::family::Progression;
use crate::store::json::json_line;

/// The longest period in q that JSON lists by residue.
const MAX_LISTED_PERIOD: u64 = 1 << 16;

/// What a [`Classification`] says of one field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// It is a permutation, and has the property that was asked for.
    Permutes,
    /// It is not, or has not.
    Collides,
    /// The function has no value there, as when an exponent is no integer.
    Undefined,
    /// Nothing was proved, for this reason.
    Undecided(String),
}

impl Answer {
    /// A limit leaves a class undecided, and a value that is missing leaves it undefined. Any other error
    /// ends the work.
    pub(crate) fn of_error(error: Error) -> Result<Self> {
        match error.kind() {
            ErrorKind::Undefined => Ok(Self::Undefined),
            _ => Ok(Self::Undecided(error.into_reason()?.cause.to_string())),
        }
    }

    pub(crate) fn is_decided(&self) -> bool {
        !matches!(self, Self::Undecided(_))
    }

    fn json(&self) -> Value {
        match self {
            Self::Permutes => true.into(),
            Self::Collides => false.into(),
            Self::Undefined => Value::Null,
            Self::Undecided(reason) => json!({ "undecided": reason }),
        }
    }
}

/// For q = p^n.
#[derive(Clone, Debug)]
pub struct ByDegree {
    pub p: BigUint,
    /// Over the least period.
    pub by_residue: Vec<Answer>,
    pub exceptions: BTreeMap<u64, Answer>,
}

impl ByDegree {
    pub fn new(p: &BigUint, mut by_residue: Vec<Answer>, exceptions: BTreeMap<u64, Answer>) -> Self {
        let len = by_residue.len();
        let repeats = |&period: &usize| {
            len.is_multiple_of(period) && by_residue[period..] == by_residue[..len - period]
        };
        by_residue.truncate((1..len).find(repeats).unwrap_or(len));
        Self { p: p.clone(), by_residue, exceptions }
    }

    pub fn at(&self, n: u64) -> Answer {
        let usual = &self.by_residue[(n % self.by_residue.len() as u64) as usize];
        self.exceptions.get(&n).unwrap_or(usual).clone()
    }

    /// Where the two differ, the answer depends on a choice that was left open.
    pub fn agreeing_with(&self, other: &Self) -> Result<Self> {
        let common = |a: &Answer, b: &Answer| match (a, b) {
            (Answer::Undecided(_), _) => a.clone(),
            (_, Answer::Undecided(_)) => b.clone(),
            _ if a == b => a.clone(),
            _ => Answer::Undecided("the answer depends on which generator g is".into()),
        };
        let period = joined(self.by_residue.len() as u64, other.by_residue.len() as u64)?;
        let pairs = self.by_residue.iter().cycle().zip(other.by_residue.iter().cycle());
        let by_residue: Vec<Answer> = pairs.take(period as usize).map(|(a, b)| common(a, b)).collect();
        let single = self
            .exceptions
            .keys()
            .chain(other.exceptions.keys())
            .map(|&n| (n, common(&self.at(n), &other.at(n))));
        let exceptions = single.filter(|(n, answer)| *answer != by_residue[(n % period) as usize]).collect();
        Ok(Self::new(&self.p, by_residue, exceptions))
    }

    fn is_complete(&self) -> bool {
        self.by_residue.iter().chain(self.exceptions.values()).all(Answer::is_decided)
    }

    fn json(&self) -> Value {
        let by_residue: Vec<Value> = self.by_residue.iter().map(Answer::json).collect();
        let exceptions: Map<_, _> =
            self.exceptions.iter().map(|(n, answer)| (n.to_string(), answer.json())).collect();
        let classes =
            json!({ "period": by_residue.len(), "by_residue": by_residue, "exceptions": exceptions });
        // An undecided class must not be taken for true, or for undefined.
        if self.is_complete() {
            classes
        } else {
            json!({ "period": null, "by_residue": null, "exceptions": null, "partial": classes })
        }
    }
}

#[derive(Clone, Debug)]
pub enum Rule {
    Always(Answer),
    /// It permutes unless q has one of these residues modulo one of these numbers.
    Unless(BTreeMap<BigUint, BTreeSet<BigUint>>),
}

impl Rule {
    pub fn at(&self, p: &BigUint, n: u64) -> Answer {
        match self {
            Self::Always(answer) => answer.clone(),
            Self::Unless(excluded)
                if excluded
                    .iter()
                    .any(|(prime, residues)| residues.contains(&p.modpow(&n.into(), prime))) =>
            {
                Answer::Collides
            }
            Self::Unless(_) => Answer::Permutes,
        }
    }

    /// Whether it already says all that is known of one characteristic.
    pub fn covers(&self, classes: &ByDegree) -> bool {
        let moduli =
            if let Self::Unless(excluded) = self { excluded.keys().product() } else { BigUint::one() };
        let period = order(&classes.p, &moduli).and_then(|own| joined(own, classes.by_residue.len() as u64));
        // The first powers of p may differ from the later ones modulo a multiple of p.
        let agrees =
            |period: u64| (1..=period + moduli.bits()).all(|n| self.at(&classes.p, n) == classes.at(n));
        classes.exceptions.is_empty() && period.is_ok_and(agrees)
    }

    fn json(&self) -> Value {
        let none = BTreeMap::new();
        let excluded = if let Self::Unless(excluded) = self { excluded } else { &none };
        let listed = |(prime, residues): (&BigUint, &BTreeSet<BigUint>)| {
            (prime.to_string(), residues.iter().map(BigUint::to_string).collect::<Value>())
        };
        let is_decided = !matches!(self, Self::Always(Answer::Undecided(_)));
        let period = excluded.keys().product::<BigUint>().to_u64();
        let period = period.filter(|&period| is_decided && period <= MAX_LISTED_PERIOD);
        let by_residue =
            period.map(|period| (0..period).map(|q| self.at(&q.into(), 1).json()).collect::<Value>());
        json!({ "period": period, "by_residue": by_residue, "excluded": excluded.iter().map(listed).collect::<Map<_, _>>() })
    }
}

/// For every prime power q.
#[derive(Clone, Debug)]
pub struct BySize {
    pub rule: Rule,
    /// Those that the rule does not cover.
    pub characteristics: Vec<ByDegree>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Degrees(ByDegree),
    Sizes(BySize),
}

/// For which fields of a family a function permutes. It prints as a theorem.
#[derive(Clone, Debug)]
pub struct Classification {
    pub(super) plain: String,
    pub(super) latex: String,
    pub(super) extension: Option<usize>,
    pub(super) progression: Progression,
    pub(super) property: Property,
    /// Whether a coefficient is a power of g.
    pub(super) has_generator: bool,
    pub(super) statement: Statement,
    pub(super) warnings: Vec<String>,
}

impl Classification {
    pub(super) fn characteristics(&self) -> &[ByDegree] {
        match &self.statement {
            Statement::Degrees(classes) => std::slice::from_ref(classes),
            Statement::Sizes(sizes) => &sizes.characteristics,
        }
    }

    /// What it says for q = p^n, where p is prime and n is positive.
    pub fn at(&self, p: &BigUint, n: u64) -> Answer {
        match (self.characteristics().iter().find(|classes| classes.p == *p), &self.statement) {
            (Some(classes), _) => match self.progression.place_of(n) {
                Some(place) => classes.at(place),
                None => Answer::Undecided("the family has no field of this size".into()),
            },
            (None, Statement::Sizes(sizes)) => sizes.rule.at(p, n),
            (None, Statement::Degrees(_)) => Answer::Undecided("the family has another p".into()),
        }
    }

    /// Whether no field of the family is undecided.
    pub fn is_complete(&self) -> bool {
        let is_open = |sizes: &BySize| matches!(sizes.rule, Rule::Always(Answer::Undecided(_)));
        let has_rule = !matches!(&self.statement, Statement::Sizes(sizes) if is_open(sizes));
        has_rule && self.characteristics().iter().all(ByDegree::is_complete)
    }

    /// Places where the text may not mean what its writer meant. Show these to users.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The line that `permpoly classify --json` prints.
    pub fn to_json(&self) -> String {
        let mut line = json!({ "polynomial": self.plain, "complete": self.is_complete() });
        let classes = match &self.statement {
            Statement::Degrees(classes) => {
                line["variable"] = self.progression.variable.to_string().into();
                if !self.progression.is_one_letter() {
                    line["degree"] = self.progression.to_string().into();
                }
                line["p"] = classes.p.to_string().into();
                classes.json()
            }
            Statement::Sizes(sizes) => {
                let entry = |classes: &ByDegree| (classes.p.to_string(), classes.json());
                line["variable"] = "q".into();
                line["characteristics"] =
                    sizes.characteristics.iter().map(entry).collect::<Map<_, _>>().into();
                sizes.rule.json()
            }
        };
        for (key, value) in classes.as_object().into_iter().flatten() {
            line[key] = value.clone();
        }
        if self.property != Property::Permutation {
            line["property"] = self.property.to_string().into();
        }
        line["theorem"] = self.sentences(false).into();
        if !self.is_complete() {
            line["reason"] = line["theorem"].clone();
        }
        json_line(line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_covers_a_characteristic_only_if_they_agree_for_every_n() {
        use Answer::{Collides, Permutes};
        // 2^n is 1 modulo 7 exactly when 3 divides n.
        let rule = Rule::Unless([(7u32.into(), [1u32.into()].into())].into());
        let covers = |by_residue: &[Answer], exceptions: &[(u64, Answer)]| {
            rule.covers(&ByDegree::new(&2u32.into(), by_residue.into(), exceptions.iter().cloned().collect()))
        };
        assert!(covers(&[Collides, Permutes, Permutes], &[]));
        assert!(!covers(&[Collides, Permutes, Permutes], &[(5, Collides)]));
        assert!(!covers(&[Permutes, Collides, Permutes], &[]));
        assert!(!covers(&[Permutes], &[]));
    }
}
