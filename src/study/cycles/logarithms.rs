//! A permutation X^r h(X^(q-1)) in logarithms, from q + 1 points on the kernels.
//!
//! For a primitive z, it takes z^i to z^(next + (q+1) shift). An element u + vg is known by its slope u / v,
//! which gives the coset of F_q*, and by the logarithm of v in F_q.

use permpoly_kernels::Gate;

use crate::algebra::{Divisor, Residue, cyclic};
use crate::cost;
use crate::error::Result;
use crate::map::Map;
use crate::run::memory::{self, filled};
use crate::scan::Gates;
use crate::scan::{Embedding, Values};
use crate::study::codes::collect;
use crate::study::{Hop, Job};

/// The bytes of the three tables, for each point.
const POINT_BYTES: u64 = 20;

const STAGE: &str = "tabulating";

/// The nanoseconds that the hops take, if the map has them.
pub fn cost(job: &Job) -> Option<f64> {
    let q = job.units().and(job.line()).filter(|&q| q > 2 && job.origin.is_zero())?;
    Some(job.on_kernels(q + 1, cost::POLAR_POINT))
}

pub fn hops(job: &Job, q: u64) -> Result<Vec<Hop>> {
    let field = job.field;
    memory::reserve(POINT_BYTES * (q + 1))?;
    let plane = job.embedding(true)?;
    let z = cyclic::word_transversal(field, q * q - 1);
    let identity = Map::identity(field);
    let mut logs = filled(0u32, q)?;
    let norm = field.pow(&z, &(q + 1).into());
    let code = |a: &Residue| plane.code(a);
    let subfield =
        job.values((&identity, &norm, q - 1), |gates, wire| gates.linear_to_code(wire, code), code)?;
    in_order(&subfield, q - 1, |log, code| logs[code as usize] = log as u32)?;

    // For each slope: the point that has it, and the logarithm of that point's v.
    let mut slopes = filled(Hop { next: 0, shift: 0 }, q + 1)?;
    let note = |i, slope: usize, v: usize| slopes[slope] = Hop { next: i as u32, shift: logs[v] };
    polar(job, &plane, (&identity, &z), note)?;
    let mut hops = filled(Hop { next: 0, shift: 0 }, q + 1)?;
    let s = q as u32 - 1;
    polar(job, &plane, (job.map, &z), |i, slope, v| {
        let Hop { next, shift } = slopes[slope];
        hops[i as usize] = Hop { next, shift: (logs[v] + s - shift) % s };
    })?;
    let last = hops[q as usize];
    if job.map.at(&field.pow(&z, &q.into()))
        != field.pow(&z, &(u64::from(last.next) + (q + 1) * u64::from(last.shift)).into())
    {
        return Err(internal!("the logarithms of a map disagree with exact arithmetic"));
    }
    Ok(hops)
}

fn in_order(values: &Values, count: u64, mut take: impl FnMut(u64, u64)) -> Result<()> {
    let codes = |piece: std::ops::Range<u64>| (piece.start, collect(values, piece, |code| code));
    values.in_pieces(count, STAGE, codes, |(start, codes)| {
        (start..).zip(codes).for_each(|(position, code)| take(position, code));
        Ok(false)
    })
}

/// Gives `take` each position with the slope and the v of its value. At infinity those are q and u.
fn polar(
    job: &Job,
    plane: &Embedding,
    (map, z): (&Map, &Residue),
    mut take: impl FnMut(u64, usize, usize),
) -> Result<()> {
    let q = Divisor::new(plane.words.order());
    let values = packed(job, plane, map, z)?;
    in_order(&values, q.value() + 1, |position, code| {
        let (v, slope) = match q.div_rem(code) {
            (0, _) => (plane.code(&map.at(&job.field.pow(z, &position.into()))), q.value()),
            both => both,
        };
        take(position, slope as usize, v as usize);
    })
}

/// The codes slope + qv, with 0 where v is.
fn packed(job: &Job, plane: &Embedding, map: &Map, z: &Residue) -> Result<Values> {
    let words = &plane.words;
    let on_gates = |gates: &mut Gates, value| {
        let (_, slope) = gates.slope(value, plane);
        let high = gates.linear_to_code(value, |a| words.order() * plane.pair(a)[1]);
        gates.gate(Gate::Add(slope, high))
    };
    let exactly = |value: &Residue| match plane.pair(value) {
        [_, 0] => 0,
        [u, v] => words.mul(u, words.inv(v)) + words.order() * v,
    };
    job.values((map, z, words.order() + 1), on_gates, exactly)
}
