//! The one verdict of a sharded check.

use std::time::Duration;

use crate::algebra::Field;
use crate::check::routes::ROUTES;
use crate::check::visit::SAMPLE;
use crate::check::{
    Conclusion, Convention, Engine, FieldJson, Finding, Method, Proof, ShardResult, Share, Tally, Verdict,
    VerdictJson, Work,
};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::notation::{FieldSpec, Notation};
use crate::scan::embedding::word_field;
use crate::scan::fingerprint;
use crate::shape::Collision;
use crate::store::{Shard, shard};

type CheckShard = Shard<ShardResult, VerdictJson>;

fn damaged() -> Error {
    invalid!("a shard is damaged")
}

/// Joins the shards of one check. Each comes as a name for messages, and its [`Verdict::to_json`].
///
/// # Errors
/// If a shard is missing, repeated, unfinished, damaged, or from another job or seed, or if what was
/// checked is no polynomial; [`merge_maps`] takes those too.
pub fn merge<'a>(shards: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Verdict> {
    let verdict = merge_maps(shards)?.of_polynomial();
    verdict.ok_or_else(|| invalid!("these shards are of a map that is not multiplied out; use merge_maps"))
}

/// Like [`merge`], for any [`Map`].
///
/// # Errors
/// If a shard is missing, repeated, unfinished, damaged, or from another job or seed.
pub fn merge_maps<'a>(shards: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Verdict<Map>> {
    let open = |(name, line)| CheckShard::open(name, line, "a check");
    let mut shards = shards.into_iter().map(open).collect::<Result<Vec<_>>>()?;
    shard::complete(&mut shards, |shard| shard)?;

    let answering = |answer| shards.iter().find(|shard| shard.line.permutation == Some(answer));
    let line = match (answering(false), answering(true)) {
        (Some(no), Some(yes)) => {
            return Err(internal!("{} and {} disagree", no.name, yes.name));
        }
        (no, yes) => &no.or(yes).unwrap_or(&shards[0]).line,
    };
    let notation = Notation::new();
    let FieldJson { p, degree, modulus } = &line.field;
    let field = notation.field(&FieldSpec::order(format!("{p}^{degree}")).modulus(modulus))?;
    let mut map = Map::parse(&field, &line.polynomial)?;
    map.inverts = line.conventions.contains(&Convention::InverseOfZero);
    map.has_fractional_exponent = line.conventions.contains(&Convention::FractionalExponent);

    let finding = match (line.permutation, &line.witness) {
        (Some(true), _) => Finding::Permutes(Proof::Stored(
            line.certificate.iter().chain(&line.part_certificates).cloned().collect(),
        )),
        (Some(false), Some(witness)) => {
            let element = |text: &str| Ok::<_, Error>(notation.element(&field, text)?.value);
            Finding::Collides(Collision(element(&witness.x)?, element(&witness.y)?))
        }
        (Some(false), None) => return Err(damaged()),
        (None, _) => join(&field, &shards)?,
    };
    let conclusion = Conclusion::verify(&map, finding).map_err(|_| damaged())?;
    let mut names = ROUTES.iter().map(|&(name, _)| name).chain([SAMPLE]);
    let route = names.find(|name| name.0 == line.method).ok_or_else(damaged)?;
    let work = Work { route, engine: Engine::Shards, points: line.points.parse().map_err(|_| damaged())? };
    let seconds = shards.iter().map(|shard| shard.line.seconds).sum();
    let elapsed = Duration::try_from_secs_f64(seconds).map_err(|_| damaged())?;
    Ok(Verdict::new(map, conclusion, work, elapsed, None))
}

/// The finding when no shard decided alone.
fn join(field: &Field, shards: &[CheckShard]) -> Result<Finding> {
    let mut shares: Vec<&Share> = Vec::new();
    for shard in shards {
        let Some(ShardResult::Share(share)) = &shard.seal.result else { return Err(damaged()) };
        shares.push(share);
    }
    let tail = |share: &Share| share.fingerprint.as_ref().map(|partial| partial.tail.clone());
    if shares.iter().any(|share| share.plan != shares[0].plan || tail(share) != tail(shares[0])) {
        return Err(invalid!(
            "the shards number their points differently; run them all with one release and one method"
        ));
    }
    let tallies: Option<Vec<&Tally>> = shares.iter().map(|share| share.tally.as_ref()).collect();
    if tallies.is_some_and(|tallies| !Tally::is_complete(&tallies)) {
        return Err(internal!("no key repeated, yet their count is wrong"));
    }
    if shards.iter().any(|shard| shard.line.method == Method::OrbitFingerprint.name()) {
        let mut partials =
            shares.iter().map(|share| share.tally.as_ref().and(share.orbit_fingerprint.as_deref()));
        let first = partials.next().flatten().cloned();
        let whole = partials.fold(first, |whole, partial| whole?.joined(partial?)).ok_or_else(damaged)?;
        return Ok(Finding::Fingerprint { matches: whole.matches(), error_bound: whole.error_bound() });
    }
    let Some(first) = &shares[0].fingerprint else { return Ok(Finding::complete(None)) };
    let words = word_field(field, first.projective).ok_or_else(damaged)?;
    let (modulus, _) = first.open(&words).ok_or_else(damaged)?;
    let mut whole = modulus.empty();
    for partial in shares.iter().flat_map(|share| &share.fingerprint) {
        whole = modulus.combine(&whole, &partial.open(&words).ok_or_else(damaged)?.1);
    }
    let matches = modulus.matches(&whole, first.projective);
    Ok(Finding::Fingerprint { matches, error_bound: fingerprint::error_bound(words.order()) })
}
