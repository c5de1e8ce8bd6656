//! The one verdict of a sharded check.

use std::time::Duration;

use serde_json::Value;

use super::embedding::word_field;
use super::fingerprint::Partial;
use super::route::Outcome;
use super::verdict::Verdict;
use super::witness::Collision;
use crate::algebra::{Field, Polynomial};
use crate::error::{Error, Result};
use crate::notation::{FieldSpec, Notation};
use crate::run::record::{self, Record};

/// The methods that can end a shard, so that a stored name can become a static one.
const METHODS: [&str; 10] = [
    "constant",
    "gcd",
    "monomial",
    "linearized",
    "structure",
    "root",
    "preimage",
    "sample",
    "scan",
    "fingerprint",
];

fn damaged() -> Error {
    Error::invalid("a shard is damaged")
}

fn text(value: &Value) -> Result<&str> {
    value.as_str().ok_or_else(damaged)
}

/// Joins the shards of one check. Each comes as a name for messages, and its [`Verdict::to_json`].
///
/// # Errors
/// If a shard is missing, repeated, unfinished, damaged, or from another job or seed.
pub fn merge<'a>(shards: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Verdict> {
    let open = |(name, line): (&str, &str)| {
        Record::open(line)
            .map(|(record, line)| (name.to_string(), record, line))
            .map_err(|error| error.about(name))
    };
    let mut shards = shards.into_iter().map(open).collect::<Result<Vec<_>>>()?;
    record::complete(&mut shards)?;

    let (first, notation) = (&shards[0].2, Notation::new());
    let order = format!("{}^{}", text(&first["field"]["p"])?, first["field"]["degree"]);
    let field = notation.field(&FieldSpec::order(order).modulus(text(&first["field"]["modulus"])?))?;
    let mut verdict = Verdict::blank(&Polynomial::parse(&field, text(&first["polynomial"])?)?);

    let deciding = shards
        .iter()
        .find(|shard| shard.2["permutation"] == false)
        .or(shards.iter().find(|shard| shard.2["permutation"] == true));
    let line = deciding.map_or(first, |shard| &shard.2);
    let outcome = match line["permutation"].as_bool() {
        Some(true) => Outcome::Permutes,
        Some(false) => {
            let element =
                |key: &str| Ok::<_, Error>(notation.element(&field, text(&line["witness"][key])?)?.value);
            Outcome::Collides(Collision(element("x")?, element("y")?))
        }
        None => join(&field, &shards.iter().map(|shard| &shard.1.result).collect::<Vec<_>>())?,
    };
    verdict.conclude(Ok(outcome)).map_err(|_| damaged())?;
    verdict.method = METHODS.into_iter().find(|&method| line["method"] == method).ok_or_else(damaged)?;
    (verdict.backend, verdict.kernel) = ("shards", "shards");
    verdict.points = text(&line["points"])?.parse().map_err(|_| damaged())?;
    let seconds = shards.iter().filter_map(|shard| shard.2["seconds"].as_f64()).sum();
    verdict.elapsed = Duration::try_from_secs_f64(seconds).map_err(|_| damaged())?;
    Ok(verdict)
}

/// The outcome when no shard decided alone.
fn join(field: &Field, results: &[&Value]) -> Result<Outcome> {
    let layout = |result: &Value| (result["plan"].clone(), result["fingerprint"]["tail"].clone());
    if results.iter().any(|result| result["plan"].is_null() || layout(result) != layout(results[0])) {
        return Err(Error::invalid(
            "the shards number their points differently; run them all with one release",
        ));
    }
    if results[0]["fingerprint"].is_null() {
        return Ok(Outcome::Permutes);
    }
    let partial = |result: &Value| serde_json::from_value::<Partial>(result["fingerprint"].clone()).ok();
    let first = partial(results[0]).ok_or_else(damaged)?;
    let words = word_field(field, first.projective).ok_or_else(damaged)?;
    let (modulus, _) = first.open(&words).ok_or_else(damaged)?;
    let whole = results.iter().try_fold(modulus.empty(), |whole, result| {
        Some(modulus.combine(&whole, &partial(result)?.open(&words)?.1))
    });
    Ok(Outcome::Fingerprint(modulus.matches(&whole.ok_or_else(damaged)?, first.projective), words.order()))
}
