//! The name of a rational map A/B, from where it ramifies.
//!
//! A power has two totally ramified points, so A'B - AB' is a power of a quadratic. The other names have
//! one, and are polynomials once that is moved to infinity. Whatever is guessed is then checked exactly.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{NamedMap, Standard, polynomials};
use crate::algebra::forms::{below_top, degree, leading};
use crate::algebra::{Dense, Field, Forms, Mobius, Point, Residue, Subfield, Terms, roots};

/// Products of terms for one kind of guess, in a large field.
const BUDGET: usize = 1 << 22;

/// Up to this degree, A and B are also handled as dense polynomials.
const DENSE_DEGREE: usize = 1 << 12;

/// The most powers that are tried for a factor which A and B share.
const MAX_SHARED: usize = 512;

/// The derivatives that are tried for the totally ramified point, the most that are used, and the most points.
const DERIVATIVES: usize = 64;
const USED_DERIVATIVES: usize = 6;
const MAX_POINTS: usize = 8;

/// A small field is better scanned.
fn budget(field: &Field) -> usize {
    field.order().to_usize().map_or(BUDGET, |order| order.saturating_mul(8).clamp(1 << 14, BUDGET))
}

/// The first entries of the last rows of Pascal's triangle up to row n, that row first.
fn last_binomials(field: &Field, n: usize) -> Vec<Vec<Residue>> {
    let mut first = vec![Residue::zero(); DERIVATIVES + 1];
    first[0] = Residue::one();
    let next = |row: &Vec<Residue>| {
        Some(
            std::iter::once(Residue::one())
                .chain(row.windows(2).map(|pair| field.add(&pair[0], &pair[1])))
                .collect(),
        )
    };
    let mut rows: Vec<_> =
        std::iter::successors(Some(first), next).take(n + 1).skip(n.saturating_sub(DERIVATIVES)).collect();
    rows.reverse();
    rows
}

/// For a separable map over F_Q that is not constant. A and B may share factors at totally ramified points.
pub fn recognise(line: &Subfield, pair: &[Terms; 2]) -> Option<NamedMap> {
    let field = &line.field;
    let forms = Forms::within(field, budget(field));
    let [above, below] = pair;
    let cross = |a, b| forms.times(&forms.derivative(a), b);
    let wronskian = forms.monic(&forms.minus(&cross(above, below)?, &cross(below, above)?));
    let map = || Pencil::new(line, pair);
    if wronskian.is_empty() {
        return None;
    }
    let linear =
        base_of_power(&forms, &wronskian, 1).map(|linear| Point::Finite(field.neg(&linear.coefficient(0))));
    base_of_power(&forms, &wronskian, 2)
        .and_then(|quadratic| map().with_two_points(&quadratic))
        .or_else(|| map().with_one_point(&Point::Infinity))
        .or_else(|| map().with_one_point(linear.as_ref()?))
        .or_else(|| map().with_point_at_infinity(linear.as_ref()?, &(degree(&wronskian) + 1u32)))
        .or_else(|| map().ramified_points(&wronskian)?.iter().find_map(|point| map().with_one_point(point)))
}

/// The only monic polynomial of degree 1 or 2 that `monic` can be a positive power of.
fn base_of_power(forms: &Forms, monic: &Terms, own: u32) -> Option<Dense> {
    let field = forms.field();
    let (index, rest) = degree(monic).div_rem(&own.into());
    let (tame, index) =
        forms.tame_part(monic.clone(), index).filter(|(_, index)| rest.is_zero() && !index.is_zero())?;
    let first = field.div(&below_top(&tame, 1), &field.integer(&index));
    if own == 1 {
        return Some(Dense::linear(field, first));
    }
    let pairs = field.integer(&(&index * (&index - 1u32) / 2u32));
    let second = field.sub(&below_top(&tame, 2), &field.mul(&pairs, &field.mul(&first, &first)));
    Some(Dense::new(field, vec![field.div(&second, &field.integer(&index)), first, Residue::one()]))
}

/// The numbers below half of `total` whose digits in base p are at most its own, or only 0 if they are many.
fn lower_parts(field: &Field, total: &BigUint) -> Vec<BigUint> {
    let p = field.characteristic();
    let mut parts = vec![BigUint::ZERO];
    let (mut rest, mut place) = (total.clone(), BigUint::one());
    while !rest.is_zero() {
        let (higher, digit) = rest.div_rem(p);
        let Some(digit) = digit.to_usize().filter(|&digit| digit < MAX_SHARED / parts.len()) else {
            return vec![BigUint::ZERO];
        };
        parts = (0..=digit)
            .flat_map(|d| parts.iter().map(|part| part + &place * d).collect::<Vec<_>>())
            .collect();
        (rest, place) = (higher, place * p);
    }
    parts.retain(|part| part * 2u32 < *total);
    parts
}

struct Pencil<'a> {
    forms: Forms<'a>,
    line: &'a Subfield,
    pair: &'a [Terms; 2],
    degree: BigUint,
}

impl<'a> Pencil<'a> {
    /// With a budget of its own.
    fn new(line: &'a Subfield, pair: &'a [Terms; 2]) -> Self {
        let degree = degree(&pair[0]).max(degree(&pair[1]));
        Self { forms: Forms::within(&line.field, budget(&line.field)), line, pair, degree }
    }

    /// The Möbius map that takes the quotient of two polynomials to A/B, if A and B lie in their span.
    fn outer(&self, [first, second]: &[Terms; 2]) -> Option<Mobius> {
        let row = |part| self.forms.coordinates(part, [first, second]);
        Mobius::new(&self.line.field, [row(&self.pair[0])?, row(&self.pair[1])?])
    }

    fn with_two_points(&self, quadratic: &Dense) -> Option<NamedMap> {
        let field = &self.line.field;
        match &roots::all(quadratic, field.order())[..] {
            [] => self.redei(quadratic),
            [zero, pole] => {
                let inner =
                    Mobius::separating(field, &Point::Finite(zero.clone()), &Point::Finite(pole.clone()))?;
                let is_twisted = !self.line.contains(zero);
                let power =
                    |shared: BigUint| self.power(&inner, is_twisted, [&self.degree - &shared, shared]);
                lower_parts(field, &self.degree).into_iter().find_map(power)
            }
            _ => None,
        }
    }

    /// A power that is also totally ramified at infinity, where the two exponents have this sum.
    fn with_point_at_infinity(&self, zero: &Point, total: &BigUint) -> Option<NamedMap> {
        let inner = Mobius::separating(&self.line.field, zero, &Point::Infinity)?;
        let is_between = *total >= self.degree && *total < &self.degree * 2u32;
        is_between.then(|| self.power(&inner, false, [self.degree.clone(), total - &self.degree]))?
    }

    /// If A and B are spanned by u^a v^b and u^b v^a, where `inner` is u/v.
    fn power(&self, inner: &Mobius, is_twisted: bool, [a, b]: [BigUint; 2]) -> Option<NamedMap> {
        let forms = &self.forms;
        let [u, v] = inner.forms().map(|form| form.terms());
        let form = |first, second| forms.times(&forms.pow(&u, first)?, &forms.pow(&v, second)?);
        let outer = self.outer(&[form(&a, &b)?, form(&b, &a)?])?;
        let standard = Standard::Power { degree: a - &b, is_twisted };
        Some(NamedMap {
            line: self.line.clone(),
            inner: inner.clone(),
            standard,
            outer,
            shared: [b.clone(), b],
        })
    }

    /// Where the roots of the quadratic lie outside the whole field.
    fn redei(&self, quadratic: &Dense) -> Option<NamedMap> {
        let field = &self.line.field;
        let degree = self.degree.to_usize().filter(|&degree| degree <= DENSE_DEGREE)?;
        // The pair (a, b) stands for a + bt, where t^2 = -q1 t - q0.
        let times = |[a, b]: &[Dense; 2], [c, d]: &[Dense; 2]| {
            let square = b * d;
            let less = |i: usize| square.scaled(&quadratic.coefficient(i));
            [&(a * c) - &less(0), &(&(a * d) + &(b * c)) - &less(1)]
        };
        let one = [Dense::one(field), Dense::zero(field)];
        let [u, minus_v] =
            crate::algebra::power(one, &[Dense::x(field), -&Dense::one(field)], &degree.into(), times);
        let outer = self.outer(&[u.terms(), (-&minus_v).terms()])?;
        let standard = Standard::Redei { degree: self.degree.clone(), quadratic: quadratic.clone() };
        Some(NamedMap {
            line: self.line.clone(),
            inner: Mobius::identity(field),
            standard,
            outer,
            shared: Default::default(),
        })
    }

    fn with_one_point(&self, point: &Point) -> Option<NamedMap> {
        let field = &self.line.field;
        let forms = &self.forms;
        // In the variable 1 / (X - point), a factor at that point only lowers the degree.
        let (to_infinity, moved) = match point {
            Point::Infinity => (Mobius::identity(field), self.pair.clone()),
            Point::Finite(x) if self.line.contains(x) => {
                let reversed = |part| {
                    let terms = forms.translated(part, x)?.into_iter().rev();
                    Some(terms.map(|(exponent, c)| (&self.degree - exponent, c)).collect::<Terms>())
                };
                (
                    Mobius::separating(field, &Point::Infinity, point)?,
                    [reversed(&self.pair[0])?, reversed(&self.pair[1])?],
                )
            }
            Point::Finite(_) => return None,
        };
        let polynomial =
            moved.iter().max_by_key(|part| degree(part)).filter(|part| !degree(part).is_zero())?;
        let affine = Pencil::new(self.line, &moved).outer(&[polynomial.clone(), forms.one()])?;
        let polynomials::Named { standard, shift, constant } = polynomials::name(forms, polynomial)?;
        Some(NamedMap {
            line: self.line.clone(),
            inner: Mobius::affine(field, Residue::one(), shift).after(&to_infinity),
            outer: affine.after(&Mobius::affine(field, leading(polynomial), constant)),
            shared: [BigUint::ZERO, &self.degree - standard.degree()],
            standard,
        })
    }

    /// The finite points that may be totally ramified. At one, the Hasse derivatives of (A, B) of every order
    /// below the degree are multiples of (A, B).
    fn ramified_points(&self, wronskian: &Terms) -> Option<Vec<Point>> {
        let field = &self.line.field;
        let is_cheap = |&n: &usize| n <= DENSE_DEGREE && n.pow(2) <= budget(field);
        let n = self.degree.to_usize().filter(is_cheap)?;
        let binomials = last_binomials(field, n);
        let [above, below, wronskian] = [&self.pair[0], &self.pair[1], wronskian]
            .map(|part| Dense::of_terms(field, part, 2 * DENSE_DEGREE));
        let (above, below) = above.zip(below)?;
        let minor = |order: usize| {
            let binomial = |j: usize| &binomials[n - j][j - order];
            let derivative = |a: &Dense| {
                Dense::new(field, (order..=n).map(|j| field.mul(binomial(j), &a.coefficient(j))).collect())
            };
            &(&derivative(&above) * &below) - &(&derivative(&below) * &above)
        };
        let minors = (1..n).rev().take(DERIVATIVES).map(minor).filter(|minor| !minor.is_zero());
        let common = minors.take(USED_DERIVATIVES).fold(wronskian?, |common, minor| common.gcd(&minor));
        let split =
            Some(roots::split_part(&common, &self.line.size)).filter(|split| split.degree() <= MAX_POINTS)?;
        Some(roots::all(&split, &self.line.size).into_iter().map(Point::Finite).collect())
    }
}
