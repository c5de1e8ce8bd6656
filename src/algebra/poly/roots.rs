//! Roots of dense polynomials.

use num_bigint::BigUint;

use crate::algebra::{Dense, Quotient, Random, Residue, Subfield};

/// The product of the X - x over the roots x of `a` in the subfield of `size` elements. `a` is not zero.
pub fn split_part(a: &Dense, size: &BigUint) -> Dense {
    let x = Dense::x(a.field());
    a.gcd(&(&Quotient::new(a).pow(&x, size) - &x))
}

/// The roots, in the subfield of `size` elements, of a polynomial that is not zero.
pub fn all(a: &Dense, size: &BigUint) -> Vec<Residue> {
    let mut rest = split_part(a, size);
    let mut roots = Vec::new();
    while rest.degree() > 0 {
        let root = of_split(rest.clone());
        rest = rest.quotient(&Dense::linear(a.field(), a.field().neg(&root)));
        roots.push(root);
    }
    roots
}

/// A root with x^order = value, of a polynomial that is not zero. `order` divides the number of
/// units, and `value` is such a power, so all those x lie in the field.
pub fn in_coset(a: &Dense, order: &BigUint, value: &Residue) -> Option<Residue> {
    let field = a.field();
    let power = Quotient::new(a).pow(&Dense::x(field), order);
    let common = a.gcd(&power.plus_constant(&field.neg(value)));
    (common.degree() > 0).then(|| of_split(common))
}

/// A root of a monic product of distinct linear factors. Stored scans rely on its being always the
/// same one.
///
/// Tr(aX) + b takes values in F_p at the roots, and separates any two of them for about half of
/// all a and b. Its powers of X are found once.
pub fn of_split(mut a: Dense) -> Residue {
    let field = &a.field().clone();
    let p = field.characteristic();
    let mut random = Random::seeded(0);
    let mut powers = vec![Dense::x(field)];
    let whole = Quotient::new(&a);
    while a.degree() > 1 && powers.len() < field.degree() {
        powers.push(whole.pow(&powers[powers.len() - 1], p));
    }
    while a.degree() > 1 {
        let mut trace = Dense::constant(field, field.integer(&random.below(p)));
        let mut scale = random.element(field);
        for power in &powers {
            trace = &trace + &power.scaled(&scale);
            scale = field.pow(&scale, p);
        }
        let character = Quotient::new(&a).pow(&trace, &(p >> 1));
        let factor = a.gcd(&(&character - &Dense::one(field)));
        if (1..a.degree()).contains(&factor.degree()) {
            let cofactor = a.quotient(&factor);
            a = if factor.degree() <= cofactor.degree() { factor } else { cofactor };
        }
    }
    field.neg(&a.coefficient(0))
}

/// The monic irreducible factors, each once, of a polynomial that is not zero.
pub fn irreducible_factors(a: &Dense) -> Vec<Dense> {
    factors_over(a, &Subfield::new(a.field(), a.field().degree()))
}

/// The same over a subfield that has its coefficients, by Cantor and Zassenhaus's method.
pub fn factors_over(a: &Dense, subfield: &Subfield) -> Vec<Dense> {
    let field = a.field();
    let p = field.characteristic();
    let mut random = Random::seeded(0);
    let mut factors = Vec::new();
    let mut products = by_degree(a, &subfield.size);
    while let Some((degree, product)) = products.pop() {
        if product.degree() == degree {
            factors.push(product);
            continue;
        }
        let ring = Quotient::new(&product);
        let element =
            Dense::new(field, (0..product.degree()).map(|_| subfield.random(&mut random)).collect());
        let conjugates = std::iter::successors(Some(element), |c| Some(ring.pow(c, p)))
            .take(degree * field.degree() / subfield.index());
        let trace = conjugates.fold(Dense::zero(field), |sum, c| &sum + &c);
        let factor = product.gcd(&(&ring.pow(&trace, &(p >> 1)) - &Dense::one(field)));
        let parts = [product.quotient(&factor), factor];
        products.extend(parts.into_iter().filter(|part| part.degree() > 0).map(|part| (degree, part)));
    }
    factors
}

/// Each degree that an irreducible factor has, with the product of those factors. The polynomial is not zero, and
/// lies over the subfield of this size.
pub fn by_degree(a: &Dense, size: &BigUint) -> Vec<(usize, Dense)> {
    let x = Dense::x(a.field());
    let ring = Quotient::new(a);
    let mut rest = a.clone();
    let mut power = x.clone();
    let mut degrees = Vec::new();
    for degree in 1..=a.degree() {
        if rest.degree() == 0 {
            break;
        }
        power = ring.pow(&power, size);
        let common = rest.gcd(&(&power - &x));
        if common.degree() > 0 {
            rest = rest.without(&common);
            degrees.push((degree, common));
        }
    }
    degrees
}
