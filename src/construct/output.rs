//! What the construction gives: X^r h(X^(q-1)), assembled from its restrictions to the cosets.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigUint;
use num_traits::Zero;
use serde_json::{Value, json};

use crate::algebra::integer::gcd;
use crate::algebra::{Field, Polynomial, Residue, Style, Terms, sparse};
use crate::error::{Result, brief};
use crate::notation::Spelling;
use crate::run::limits;
use crate::shape::cosets::MAX_D;
use crate::shape::{Cosets, Form};
use crate::store::json::envelope;

/// A polynomial X^r h(X^(q-1)).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Output {
    pub(super) r: BigUint,
    pub(super) h: Terms,
    pub(super) polynomial: Polynomial,
}

impl Output {
    pub(super) fn new(field: &Field, q: &BigUint, r: &BigUint, h: Terms) -> Self {
        Self { r: r.clone(), polynomial: Polynomial::from_r_h(field, q, r, &h), h }
    }

    /// Steps 4 and 5 of Algorithm 2.4: the h that is `columns[k]` on each coset A_k.
    pub(super) fn assemble(cosets: &Cosets, r: &BigUint, columns: &[Terms]) -> Self {
        let field = &cosets.field;
        let d = cosets.d();
        let scale = field.inv(&field.integer(&d.into()));
        let mut rows = BTreeMap::<&BigUint, Vec<Residue>>::new();
        for (k, column) in columns.iter().enumerate() {
            for (i, c) in column {
                let c = field.mul(&scale, c);
                let row = rows.entry(i).or_insert_with(|| vec![Residue::zero(); d]);
                for (j, entry) in row.iter_mut().enumerate() {
                    *entry = field.add(entry, &field.mul(&c, &cosets.epsilon[(d - k) * j % d]));
                }
            }
        }
        let terms = rows
            .into_iter()
            .flat_map(|(i, row)| row.into_iter().enumerate().map(move |(j, c)| (i + j * &cosets.m, c)));
        Self::new(field, &cosets.q, r, sparse::normalize(field, terms.collect()))
    }

    /// The r.
    pub fn r(&self) -> &BigUint {
        &self.r
    }

    /// The h, of degree at most q, in plain notation.
    pub fn h(&self) -> String {
        Style::PLAIN.polynomial(&self.polynomial.field, &self.h)
    }

    /// The h, for people.
    pub fn h_in(&self, spelling: &Spelling) -> String {
        spelling.style().polynomial(&self.polynomial.field, &self.h)
    }

    /// The whole polynomial.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// A batch line.
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    pub(super) fn json(&self) -> Value {
        let field = &self.polynomial.field;
        let q = field.half().map(BigUint::to_string);
        json!(envelope(json!({"q": q, "modulus": field.modulus(), "r": self.r.to_string(), "h": self.h()})))
    }
}

/// A stream of outputs. A random one is endless, unless it gives an error.
pub struct Outputs(pub(super) Box<dyn Iterator<Item = Result<Output>> + Send + Sync>);

impl Iterator for Outputs {
    type Item = Result<Output>;

    fn next(&mut self) -> Option<Self::Item> {
        limits::interruptible(|| self.0.next().transpose()).transpose()
    }
}

impl fmt::Debug for Outputs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outputs").finish_non_exhaustive()
    }
}

/// r and h, for a polynomial that has them.
pub fn split(polynomial: &Polynomial, r: Option<&BigUint>) -> Result<Output> {
    let q = need_q(&polynomial.field)?;
    let form = Form::of(polynomial);
    ensure!(
        form.projective().is_some() && form.terms.len() == polynomial.terms.len() && !form.terms.is_empty(),
        invalid!("this is not X^r h(X^(q-1)): its exponents must be positive, and congruent modulo q - 1")
    );
    let r = r.unwrap_or(form.r());
    if r.is_zero() || r % (q - 1u32) != form.r() % (q - 1u32) {
        return Err(invalid!("r must be positive, and congruent to the exponents modulo q - 1"));
    }
    Ok(Output { r: r.clone(), h: form.h(q, r), polynomial: polynomial.clone() })
}

/// The q of F_{q^2}.
pub fn need_q(field: &Field) -> Result<&BigUint> {
    if let Some(k) = field.extension().filter(|&k| k != 2) {
        return Err(invalid!("the construction needs a field F_{{q^2}}, not F_{{q^{k}}}"));
    }
    field
        .half()
        .ok_or_else(|| invalid!("the construction needs a field F_{{q^2}}, and {field} has odd degree"))
}

pub fn check_r(q: &BigUint, r: &BigUint) -> Result<()> {
    match gcd(r, &(q - 1u32)) {
        _ if r.is_zero() => Err(invalid!("r must be positive")),
        common if common == 1u32.into() => Ok(()),
        common => Err(invalid!("gcd(r, q - 1) = {}, not 1", brief(common))),
    }
}

pub fn check_d(q: &BigUint, d: usize) -> Result<()> {
    if d == 0 || !((q + 1u32) % d).is_zero() {
        return Err(invalid!("d = {d} does not divide q + 1 = {}", brief(q + 1u32)));
    }
    ensure!(d <= MAX_D, limit!("d = {d} is too large: the limit is {MAX_D}"));
    Ok(())
}

/// Counts up in mixed radix, last digit first; false after the last value.
pub fn advance<T: PartialOrd + Default + std::ops::AddAssign<u64>>(digits: &mut [T], radices: &[T]) -> bool {
    digits.iter_mut().zip(radices).rev().any(|(digit, radix)| {
        *digit += 1;
        let carries = *digit >= *radix;
        if carries {
            *digit = T::default();
        }
        !carries
    })
}

/// The permutation with this Lehmer code.
pub fn permutation(code: impl ExactSizeIterator<Item = u64>) -> Vec<usize> {
    let mut left: Vec<usize> = (0..code.len()).collect();
    code.map(|digit| left.remove(digit as usize)).collect()
}
