//! A map as the table of its codes, for a field of at most 2^32 elements.

use std::ops::Range;

use num_traits::ToPrimitive;

use crate::algebra::{Residue, cyclic};
use crate::cost;
use crate::error::Result;
use crate::map::{Body, Map};
use crate::run::memory::filled;
use crate::run::{limits, memory};
use crate::scan::Gates;
use crate::scan::Values;
use crate::study::{Cosetwise, Job};

/// What an element's code is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coding {
    /// Its coefficients, as in a table that a user gives.
    Coefficients,
    /// Any that is the same for arguments and values.
    Quickest,
}

/// The nanoseconds that the table takes, if there can be one. The greatest word is no code.
pub fn cost(job: &Job) -> Option<f64> {
    let order = job.field.order().to_u32()?;
    Some(job.on_kernels(order.into(), cost::STORE))
}

/// Entry i is the code of the value at the element with code i.
pub fn table(job: &Job, coding: Coding) -> Result<Vec<u32>> {
    let field = job.field;
    if let Body::Table(table) = job.map.body() {
        return Ok(table.codes.clone());
    }
    let units = job.units().ok_or_else(|| internal!("a table was made in too large a field"))?;
    memory::reserve(units * size_of::<u32>() as u64)?;
    let encode = |a: &Residue| field.encode(a).to_u64().unwrap_or(0);
    if cost_by_cosets(job).is_some_and(|exact| Some(exact) < cost(job)) {
        return by_cosets(job, units);
    }
    let whole = job.embedding(false)?;
    let code = |a: &Residue| if coding == Coding::Quickest { whole.code(a) } else { encode(a) };
    let z = cyclic::word_transversal(field, units);
    let encode = |gates: &mut Gates, wire| match coding {
        Coding::Quickest => wire,
        Coding::Coefficients => gates.linear_to_code(wire, code),
    };
    let values = |map: &Map| job.values((map, &z, units), encode, code);
    let (arguments, images) = (values(&Map::identity(field))?, values(job.map)?);
    let mut table = filled(code(&job.origin) as u32, units + 1)?;
    let pairs = |piece: Range<u64>| {
        [&arguments, &images].map(|values| collect(values, piece.clone(), |code| code as u32))
    };
    images.in_pieces(units, "tabulating", pairs, |[arguments, images]| {
        arguments.into_iter().zip(images).for_each(|(x, y)| table[x as usize] = y);
        Ok(false)
    })?;
    Ok(table)
}

/// The same in the exact layer, where a transform finds the values of a long polynomial.
pub fn cost_by_cosets(job: &Job) -> Option<f64> {
    Some(Cosetwise::cost(job)? + cost::exactly(job.field, job.units()?, 2.0)?)
}

fn by_cosets(job: &Job, units: u64) -> Result<Vec<u32>> {
    let field = job.field;
    let code = |a: &Residue| field.encode(a).to_u32().unwrap_or(0);
    let cosetwise = Cosetwise::new(job)?;
    let cosets = cosetwise.values.len() as u64;
    let root = cyclic::primitive_root(field, units / cosets);
    let factor = field.pow(&root, &job.homogeneity.r);
    let mut table = filled(code(&job.origin), units + 1)?;
    for (mut x, mut value) in cosetwise.points().zip(cosetwise.values.iter().cloned()) {
        limits::check()?;
        for _ in 0..units / cosets {
            table[code(&x) as usize] = code(&field.add(&value, &job.origin));
            (x, value) = (field.mul(&x, &root), field.mul(&value, &factor));
        }
    }
    Ok(table)
}

/// What `convert` makes of each code of a piece.
pub fn collect<T>(values: &Values, piece: Range<u64>, convert: impl Fn(u64) -> T) -> Vec<T> {
    let mut items = Vec::with_capacity((piece.end - piece.start) as usize);
    values.read(piece, &mut |_, codes| items.extend(codes.iter().map(|&code| convert(code))));
    items
}
