//! Roots of dense polynomials.

use num_bigint::BigUint;

use super::{Dense, Quotient, go_on};
use crate::algebra::Residue;
use crate::algebra::random::Random;

/// The product of the X - x over the roots x of `a` in the subfield of `size` elements. `a` is not zero.
pub fn split_part<E>(a: &Dense, size: &BigUint, poll: &impl Fn() -> Result<(), E>) -> Result<Dense, E> {
    let x = Dense::x(a.field());
    Ok(a.gcd(&(&Quotient::new(a).pow(&x, size, poll)? - &x)))
}

/// The roots, in the subfield of `size` elements, of a polynomial that is not zero.
pub fn all<E>(a: &Dense, size: &BigUint, poll: &impl Fn() -> Result<(), E>) -> Result<Vec<Residue>, E> {
    let mut rest = split_part(a, size, poll)?;
    let mut roots = Vec::new();
    while rest.degree() > 0 {
        let root = of_split(rest.clone(), poll)?;
        rest = rest.quotient(&Dense::linear(a.field(), a.field().neg(&root)));
        roots.push(root);
    }
    Ok(roots)
}

/// A root with x^order = value, of a polynomial that is not zero. `order` divides the number of
/// units, and `value` is such a power, so all those x lie in the field.
pub fn in_coset(a: &Dense, order: &BigUint, value: &Residue) -> Option<Residue> {
    let field = a.field();
    let Ok(power) = Quotient::new(a).pow(&Dense::x(field), order, &go_on);
    let common = a.gcd(&power.plus_constant(&field.neg(value)));
    (common.degree() > 0).then_some(common).and_then(|common| of_split(common, &go_on).ok())
}

/// A root of a monic product of distinct linear factors. Stored scans rely on its being always the
/// same one.
///
/// Tr(aX) + b takes values in F_p at the roots, and separates any two of them for about half of
/// all a and b. Its powers of X are found once.
pub fn of_split<E>(mut a: Dense, poll: &impl Fn() -> Result<(), E>) -> Result<Residue, E> {
    let field = &a.field().clone();
    let p = field.characteristic();
    let mut random = Random::seeded(0);
    let mut powers = vec![Dense::x(field)];
    let whole = Quotient::new(&a);
    while a.degree() > 1 && powers.len() < field.degree() {
        powers.push(whole.pow(&powers[powers.len() - 1], p, poll)?);
    }
    while a.degree() > 1 {
        let mut trace = Dense::constant(field, field.integer(&random.below(p)));
        let mut scale = random.element(field);
        for power in &powers {
            poll()?;
            trace = &trace + &power.scaled(&scale);
            scale = field.pow(&scale, p);
        }
        let character = Quotient::new(&a).pow(&trace, &(p >> 1), poll)?;
        let factor = a.gcd(&(&character - &Dense::one(field)));
        if (1..a.degree()).contains(&factor.degree()) {
            let cofactor = a.quotient(&factor);
            a = if factor.degree() <= cofactor.degree() { factor } else { cofactor };
        }
    }
    Ok(field.neg(&a.coefficient(0)))
}

/// The degrees of the irreducible factors of a polynomial that is not zero, each once.
pub fn factor_degrees<E>(a: &Dense, poll: &impl Fn() -> Result<(), E>) -> Result<Vec<usize>, E> {
    let x = Dense::x(a.field());
    let ring = Quotient::new(a);
    let mut rest = a.clone();
    let mut power = x.clone();
    let mut degrees = Vec::new();
    for degree in 1..=a.degree() {
        if rest.degree() == 0 {
            break;
        }
        power = ring.pow(&power, a.field().order(), poll)?;
        let common = rest.gcd(&(&power - &x));
        if common.degree() > 0 {
            degrees.push(degree);
            rest = rest.without(&common);
        }
    }
    Ok(degrees)
}
