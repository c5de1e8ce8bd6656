//! The name of a polynomial, between two affine maps.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Standard;
use crate::algebra::forms::{below_top, degree, leading};
use crate::algebra::sparse::{is_linearized, split_constant};
use crate::algebra::{Forms, Residue, Terms, dickson};

/// A polynomial is its leading coefficient times `standard` at X + `shift`, plus `constant`.
pub struct Named {
    pub standard: Standard,
    pub shift: Residue,
    pub constant: Residue,
}

/// For a separable polynomial.
pub fn name(forms: &Forms, polynomial: &Terms) -> Option<Named> {
    let field = forms.field();
    let monic = forms.monic(polynomial);
    let (varying, constant) = split_constant(&monic);
    let named = if !degree(&monic).is_multiple_of(field.characteristic()) {
        tame(forms, &monic)?
    } else if is_linearized(field, varying) {
        Named { standard: Standard::Additive(varying.to_vec()), shift: Residue::zero(), constant }
    } else {
        subadditive(forms, &monic)?
    };
    Some(Named { constant: field.mul(&named.constant, &leading(polynomial)), ..named })
}

/// A power or a Dickson polynomial. The top three coefficients give the shift and the parameter.
fn tame(forms: &Forms, monic: &Terms) -> Option<Named> {
    let field = forms.field();
    let degree = degree(monic);
    let n = field.integer(&degree);
    let shift = field.div(&below_top(monic, 1), &n);
    let centred = forms.translated(monic, &field.neg(&shift))?;
    let (varying, constant) = split_constant(&centred);
    if varying.len() == 1 {
        return Some(Named { standard: Standard::Power { degree, is_twisted: false }, shift, constant });
    }
    let minus_a = field.div(&below_top(&centred, 2), &n);
    let coefficients =
        dickson::first_kind(&degree, Some(field.characteristic()), 4 * varying.len() as u64 + 64)?;
    let term = |(i, c): (BigUint, BigUint)| {
        (&degree - 2u32 * &i, field.mul(&field.integer(&c), &field.pow(&minus_a, &i)))
    };
    let difference = forms.minus(&centred, &coefficients.into_iter().rev().map(term).collect());
    let (rest, constant) = split_constant(&difference);
    let standard = Standard::Dickson { degree, a: field.neg(&minus_a) };
    (rest.is_empty() && !minus_a.is_zero()).then_some(Named { standard, shift, constant })
}

/// The derivative of X h(X)^d is h(0) h^(d-1), which gives d and h.
fn subadditive(forms: &Forms, monic: &Terms) -> Option<Named> {
    let field = forms.field();
    let derivative = forms.monic(&forms.derivative(monic));
    let top = degree(monic) - 1u32;
    let own = Some(&top - degree(&derivative)).filter(|own| !own.is_zero() && top.is_multiple_of(own))?;
    let power = Some(&top / own).filter(|power| !power.is_one())?;
    let h = forms.root(&derivative, &(&power - 1u32))?;
    let raised = forms.pow(&h, &power)?;
    let shift = field.sub(&below_top(monic, 1), &below_top(&raised, 1));
    let linear = [(BigUint::ZERO, shift.clone()), (BigUint::one(), Residue::one())]
        .into_iter()
        .filter(|(_, c)| !c.is_zero());
    let difference = forms.minus(monic, &forms.times(&raised, &linear.collect())?);
    let (rest, constant) = split_constant(&difference);
    let h = forms.translated(&h, &field.neg(&shift))?;
    let linearized: Terms = h.iter().map(|(exponent, c)| (exponent * &power + 1u32, c.clone())).collect();
    let fits = rest.is_empty() && is_linearized(field, &linearized) && linearized[0].0.is_one();
    fits.then_some(Named { standard: Standard::Subadditive { h, power }, shift, constant })
}
