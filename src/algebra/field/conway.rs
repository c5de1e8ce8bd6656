//! Frank Lübeck's table of Conway polynomials, as `build.rs` packs it.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

static INDEX: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/conway.index"));
static COEFFICIENTS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/conway.coefficients"));

fn words(entry: &[u8; 12]) -> [usize; 3] {
    std::array::from_fn(|i| u32::from_le_bytes(entry.as_chunks().0[i]) as usize)
}

/// The Conway polynomial of a degree of at least 2, constant first, if the table has it.
pub fn lookup(p: &BigUint, degree: usize) -> Option<Vec<BigUint>> {
    let entries = INDEX.as_chunks::<12>().0;
    let p = p.to_usize()?;
    let found =
        entries.binary_search_by_key(&(p, degree), |entry| (words(entry)[0], words(entry)[1])).ok()?;
    let bytes = &COEFFICIENTS[words(&entries[found])[2]..words(entries.get(found + 1)?)[2]];
    let varint =
        |bytes: &[u8]| bytes.iter().rev().fold(0u32, |value, byte| (value << 7) | u32::from(byte & 127));
    let mut modulus: Vec<BigUint> =
        bytes.split_inclusive(|&byte| byte < 128).map(|bytes| varint(bytes).into()).collect();
    modulus.resize(degree, BigUint::ZERO);
    modulus.push(BigUint::one());
    Some(modulus)
}
