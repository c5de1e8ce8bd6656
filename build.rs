//! Packs the Conway table, so that a look-up is a binary search and nothing is parsed at run time.
//!
//! The index has three little-endian `u32` for each polynomial, in order: p, the degree, and where
//! its coefficients start. Those are little-endian base-128 varints. A last entry marks the end.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=data/conway.txt");
    let (mut index, mut coefficients) = (Vec::<[u32; 3]>::new(), Vec::<u8>::new());
    for line in fs::read_to_string("data/conway.txt")?.lines().filter(|line| !line.starts_with('#')) {
        let (p, polynomials) = line.split_once(' ').ok_or("a prime without polynomials")?;
        for polynomial in polynomials.split(' ') {
            let (degree, list) = polynomial.split_once(':').ok_or("a polynomial without a degree")?;
            index.push([p.parse()?, degree.parse()?, coefficients.len().try_into()?]);
            for coefficient in list.split(',') {
                let mut rest: u32 = coefficient.parse()?;
                while rest >= 128 {
                    coefficients.push(rest as u8 | 128);
                    rest >>= 7;
                }
                coefficients.push(rest as u8);
            }
        }
    }
    index.push([u32::MAX, 0, coefficients.len().try_into()?]);
    assert!(index.is_sorted(), "data/conway.txt is out of order");

    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let index: Vec<u8> = index.iter().flatten().flat_map(|word| word.to_le_bytes()).collect();
    fs::write(out.join("conway.index"), index)?;
    fs::write(out.join("conway.coefficients"), coefficients)?;
    Ok(())
}
