//! The inverse of a map, and the preimages of one value.

use num_traits::ToPrimitive;
use serde_json::{Value, json};

use crate::algebra::Element;
use crate::check::{Checker, FieldJson, Verdict, Witness};
use crate::error::Result;
use crate::map::table::{for_users, inverted};
use crate::map::{Body, Map};
use crate::run::limits;
use crate::store::json::json_line;
use crate::study::job::{attempt, prepared};
use crate::study::verification::verify;
use crate::study::{InverseProof, Job, Wanted, formulas, solve};

/// What [`Checker::invert`] found.
#[derive(Clone, Debug)]
pub struct Inversion {
    verdict: Verdict<Map>,
    /// `None` if the map does not permute.
    inverse: Option<Result<(Map, InverseProof), String>>,
    table: Option<Vec<u32>>,
}

/// What [`Checker::preimages`] found.
#[derive(Clone, Debug)]
pub struct Preimages {
    map: Map,
    value: Element,
    elements: Result<Vec<Element>, String>,
}

impl Checker {
    /// Finds the inverse of a permutation: in closed form at any q where its shape gives one, and else as
    /// a polynomial of at most 2^22 terms. [`Inversion::proof`] says how it was verified.
    ///
    /// ```
    /// use permpoly::{Checker, Field, Map};
    ///
    /// let f = Map::parse(&Field::with_order("11")?, "(X + 1)^3")?;
    /// let inversion = Checker::new().invert(&f)?;
    /// let x = f.field().element(&[5u32.into()]);
    /// assert_eq!(inversion.inverse().unwrap().evaluate(&f.evaluate(&x)?)?, x);
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Checker::describe`].
    pub fn invert(&self, map: &Map) -> Result<Inversion> {
        let checker = prepared(self)?;
        let verdict = checker.check_map(map)?;
        let find = || {
            verdict.decided()?;
            let job = Job::new(map, &checker).knowing(verdict.proof());
            let inverse = formulas::find(&job)?;
            verify(&job, &inverse).map(|proof| (inverse, proof))
        };
        let inverse =
            (verdict.is_permutation() != Some(false)).then(|| attempt(&checker, find)).transpose()?;
        let table = match map.body() {
            Body::Table(table) if verdict.is_permutation() == Some(true) => {
                Some(inverted(&for_users(map.field(), &table.codes)))
            }
            _ => None,
        };
        Ok(Inversion { verdict, inverse, table })
    }

    /// Finds every x with f(x) = `value`, up to 2^20 of them: at any q for a map of low degree, and else by
    /// a scan. Each is verified in exact arithmetic.
    ///
    /// # Errors
    /// As for [`Checker::describe`], and if `value` lies in another field.
    pub fn preimages(&self, map: &Map, value: &Element) -> Result<Preimages> {
        let checker = prepared(self)?;
        let field = map.field();
        let image = value.value_in(field)?;
        let find = || -> Result<_> {
            let job = Job::new(map, &checker);
            let mut elements = solve::preimages(&job, image, Wanted::List)?.elements;
            elements.sort_unstable_by(|x, y| {
                limits::tick();
                x.cmp_by_code(y)
            });
            if elements.windows(2).any(|pair| pair[0] == pair[1])
                || elements.iter().any(|x| map.at(x) != *image)
            {
                return Err(internal!("a preimage fails in exact arithmetic"));
            }
            if field.tower().is_some() {
                elements.sort_by_cached_key(|x| field.code(x));
            }
            Ok(elements.into_iter().map(|x| field.wrap(x)).collect())
        };
        Ok(Preimages { map: map.clone(), value: value.clone(), elements: attempt(&checker, find)? })
    }
}

/// A line of JSON about `map`, with more keys.
fn line(map: &Map, keys: impl IntoIterator<Item = (&'static str, Value)>, reason: Option<&str>) -> String {
    let polynomial = if reason.is_none() { map.canonical() } else { map.to_string() };
    let head = [("field", json!(FieldJson::of(map.field()))), ("polynomial", json!(polynomial))];
    let keys = head.into_iter().chain(keys).chain(reason.map(|reason| ("reason", json!(reason))));
    json_line(Value::from_iter(keys))
}

impl Inversion {
    /// The check of whether the map permutes.
    pub fn verdict(&self) -> &Verdict<Map> {
        &self.verdict
    }

    /// The inverse. It prints in plain notation, which [`Map::parse`] reads back.
    pub fn inverse(&self) -> Option<&Map> {
        self.inverse.as_ref()?.as_ref().ok().map(|(inverse, _)| inverse)
    }

    /// What shows that [`Inversion::inverse`] is right.
    pub fn proof(&self) -> Option<InverseProof> {
        self.inverse.as_ref()?.as_ref().ok().map(|&(_, proof)| proof)
    }

    /// The codes of the inverse, if the map is a table.
    pub fn table(&self) -> Option<&[u32]> {
        self.table.as_deref()
    }

    /// Two elements that collide, if the map does not permute.
    pub fn witness(&self) -> Option<&Witness> {
        self.verdict.witness()
    }

    /// Why there is neither an inverse nor a witness.
    pub fn reason(&self) -> Option<&str> {
        self.inverse.as_ref()?.as_ref().err().map(String::as_str)
    }

    /// The line that `permpoly invert --json` prints.
    pub fn to_json(&self) -> String {
        let keys = [
            ("permutation", json!(self.verdict.is_permutation())),
            ("inverse", json!(self.inverse().map(Map::to_string))),
            ("witness", json!(self.witness())),
            ("proof", json!(self.proof().map(InverseProof::name))),
        ];
        let table = self.table().map(|table| ("table", json!(table)));
        line(self.verdict.map(), keys.into_iter().chain(table), self.reason())
    }
}

impl Preimages {
    /// All of them, in the order of their codes, unless they are out of reach.
    pub fn elements(&self) -> Option<&[Element]> {
        self.elements.as_deref().ok()
    }

    /// Their codes, if the map is a table.
    pub fn codes(&self) -> Option<Vec<u32>> {
        let elements = self.elements().filter(|_| matches!(self.map.body(), Body::Table(_)))?;
        elements.iter().map(|x| self.map.field().code(&x.value).to_u32()).collect()
    }

    /// Why they are out of reach.
    pub fn reason(&self) -> Option<&str> {
        self.elements.as_ref().err().map(String::as_str)
    }

    /// The line that `permpoly invert --at --json` prints.
    pub fn to_json(&self) -> String {
        let texts =
            self.elements().map(|elements| elements.iter().map(Element::to_string).collect::<Vec<_>>());
        let keys = [("at", json!(self.value.to_string())), ("preimages", json!(texts))];
        let codes = self.codes().map(|codes| ("codes", json!(codes)));
        line(&self.map, keys.into_iter().chain(codes), self.reason())
    }
}
