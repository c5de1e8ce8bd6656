//! The named map that a function comes to.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::recognise::recognise;
use super::{NamedMap, Standard};
use crate::algebra::integer::{self, centered, coprime};
use crate::algebra::sparse::{as_constant, normalize};
use crate::algebra::{Dense, Field, Forms, Mobius, Point, Residue, Subfield, Terms, roots, sparse};
use crate::curve::twist::{self, range};
use crate::curve::{Chart, LineMap, Source, Twist};
use crate::map::{Callee, Map, Node};
use crate::shape::Subject;

/// Products of terms for the map of a sparse polynomial on the roots of unity.
const BUDGET: usize = 1 << 18;

/// The same on a short line, where every function has a modest degree.
const SMALL_BUDGET: usize = 1 << 12;

/// A substitution X -> X^k is seen through if it leaves a degree of at most this; or, on the roots of unity,
/// if it turns one of the first exponents into 1.
const TWISTED_DEGREE: usize = 1 << 16;
const TWISTED_EXPONENTS: usize = 6;

pub fn of_line(line: &LineMap) -> Option<LineMap<NamedMap>> {
    let pair = [line.map.above(), line.map.below()].map(Dense::terms);
    Some(line.with_map(recognise(&line.line, &pair)?))
}

fn on(
    function: &Map,
    source: Source,
    (chart, twist, depth): (Chart, Twist, u32),
    map: NamedMap,
) -> LineMap<NamedMap> {
    let field = function.field();
    let mut line = LineMap {
        function: function.clone(),
        source,
        chart,
        line: map.line.clone(),
        twist,
        depth,
        origin: function.at(&Residue::zero()),
        divisors: vec![Dense::x(field)],
        map,
    };
    // A factor that the numerator and the denominator share vanishes only where the inner map is 0 or infinite.
    line.divisors.extend(line.map.inner.conjugated(&line.frobenius()[1]).forms());
    line
}

/// For dickson(k, X, a) or redei(k, X, a), with a constant a.
pub fn of_call(function: &Map) -> Option<LineMap<NamedMap>> {
    let field = function.field();
    let nodes = function.formula()?.graph.nodes();
    let Some(Node::Call(call, y, a)) = nodes.last() else { return None };
    let (Node::Leaf(y), Node::Leaf(a)) = (&nodes[*y], &nodes[*a]) else { return None };
    let a = as_constant(a).filter(|_| *y == sparse::x())?;
    let degree = call.degree.clone();
    let mut inner = Mobius::identity(field);
    let standard = match call.callee {
        Callee::Dickson if a.is_zero() => Standard::Power { degree, is_twisted: false },
        Callee::Dickson => Standard::Dickson { degree, a },
        Callee::Redei => {
            let quadratic = Dense::new(field, vec![field.neg(&a), Residue::zero(), Residue::one()]);
            match &roots::all(&quadratic, field.order())[..] {
                [] => Standard::Redei { degree, quadratic },
                [zero, pole] => {
                    inner = Mobius::separating(
                        field,
                        &Point::Finite(zero.clone()),
                        &Point::Finite(pole.clone()),
                    )?;
                    Standard::Power { degree, is_twisted: false }
                }
                _ => return None,
            }
        }
    };
    let map = NamedMap {
        line: Subfield::new(field, field.degree()),
        outer: inner.inverse(),
        inner,
        standard,
        shared: Default::default(),
    };
    Some(on(function, Source::Call, (Chart::Field, Twist::none(), 0), map))
}

/// On the roots of unity or on the field, at any degree.
pub fn of_sparse_terms(subject: &Subject) -> Option<LineMap<NamedMap>> {
    let terms = &subject.polynomial?.terms;
    let field = subject.field;
    let named = |chart: Chart, line: &Subfield, twist: Twist, pair: [Terms; 2]| {
        let (pair, depth) = separable(field, pair)?;
        Some(on(subject.map, Source::SparseTerms, (chart, twist, depth), recognise(line, &pair)?))
    };
    let on_circle =
        subject.projective_form().filter(|(form, q)| coprime(form.r(), &(*q - 1u32)) && **q > 2u32.into());
    let on_circle = on_circle.and_then(|(form, q)| {
        let line = Subfield::new(field, field.degree() / 2);
        let chart = Chart::Circle(form.homogeneity.restricted(q - 1u32));
        let (r, _) = form.terms.first()?;
        let h = form.h(q, r);
        circle_twists(&h, r, q).into_iter().find_map(|k| {
            let pair = circle_pair(&line, &h, r, &k)?;
            named(chart.clone(), &line, Twist { k, shift: BigUint::ZERO }, pair)
        })
    });
    on_circle.or_else(|| {
        let line = Subfield::new(field, field.degree());
        let units = field.units();
        let exponents: Vec<BigUint> = terms.iter().map(|(exponent, _)| exponent.clone()).collect();
        let as_written =
            named(Chart::Field, &line, Twist::none(), [terms.clone(), sparse::constant(Residue::one())]);
        as_written.or_else(|| {
            let k = twist::best(&exponents, units, TWISTED_DEGREE, |residues| {
                range(residues).1 - range(residues).0
            });
            let k = k.filter(|k| !k.is_zero()).unwrap_or_else(BigUint::one);
            let twisted: Vec<BigInt> =
                exponents.iter().map(|exponent| centered(&(exponent * &k).into(), units)).collect();
            let low = twisted.iter().cloned().fold(BigInt::zero(), BigInt::min);
            let above = twisted
                .iter()
                .zip(terms)
                .map(|(exponent, (_, c))| ((exponent - &low).magnitude().clone(), c.clone()));
            let pair = [normalize(field, above.collect()), vec![(low.magnitude().clone(), Residue::one())]];
            named(Chart::Field, &line, Twist { k, shift: BigUint::ZERO }, pair)
        })
    })
}

/// The pair in the highest power X^(p^j) that it can be written in, and that j. `None` for two constants.
fn separable(field: &Field, mut pair: [Terms; 2]) -> Option<([Terms; 2], u32)> {
    let p = field.characteristic();
    let mut depth = 0;
    pair.iter().flatten().find(|(exponent, _)| !exponent.is_zero())?;
    while pair.iter().flatten().all(|(exponent, _)| exponent.is_multiple_of(p)) {
        pair.iter_mut().flatten().for_each(|(exponent, _)| *exponent /= p);
        depth += 1;
    }
    Some((pair, depth))
}

fn circle_twists(h: &Terms, r: &BigUint, q: &BigUint) -> Vec<BigUint> {
    let cycle = q + 1u32;
    let exponents: Vec<&BigUint> = h.iter().map(|(exponent, _)| exponent).take(TWISTED_EXPONENTS).collect();
    let gaps =
        exponents.iter().enumerate().flat_map(|(i, &high)| exponents[..i].iter().map(move |&low| high - low));
    let inverses = gaps.chain([r % &cycle]).filter_map(|gap| gap.modinv(&cycle));
    std::iter::once(BigUint::one()).chain(inverses).collect()
}

/// The number of terms in a power of a binomial, by Lucas's theorem.
fn binomial_terms(field: &Field, exponent: &BigUint) -> f64 {
    let digits = integer::digits(exponent, field.characteristic());
    digits.map(|digit| digit.to_f64().unwrap_or(f64::MAX) + 1.0).product()
}

/// The coordinates of the value at (y + g)^k, up to a factor in F_q.
///
/// With z = y + g and w = z^(q-1), that value is z^r h(w). Multiples of the norm of z clear the negative powers.
fn circle_pair(line: &Subfield, h: &Terms, r: &BigUint, k: &BigUint) -> Option<[Terms; 2]> {
    let field = &line.field;
    let budget =
        usize::try_from(&line.size * 16u32).map_or(BUDGET, |budget| budget.clamp(SMALL_BUDGET, BUDGET));
    let forms = Forms::within(field, budget);
    let cycle = &line.size + 1u32;
    let twisted = |exponent: &BigUint| centered(&(exponent * k).into(), &cycle);
    let exponents: Vec<BigInt> = h.iter().map(|(exponent, _)| twisted(exponent)).collect();
    let (low, high) = (exponents.iter().min()?, exponents.iter().max()?);
    let excess = centered(&(BigInt::from(r * k) - low - high), &cycle);
    let (more, fewer) =
        if excess.is_negative() { (BigInt::zero(), -&excess) } else { (excess, BigInt::zero()) };
    let degrees = |j: &BigInt| [high - j + &more, j - low + &fewer].map(|degree| degree.magnitude().clone());
    let products =
        |j: &BigInt| degrees(j).iter().map(|degree| binomial_terms(field, degree)).product::<f64>();
    if exponents.iter().map(products).sum::<f64>() > budget as f64 {
        return None;
    }
    let g = field.generator();
    let conjugate = line.conjugate(&g);
    let [z, other] = [&g, &conjugate].map(|c| Dense::linear(field, c.clone()).terms());
    let mut value = Terms::new();
    for (j, (_, c)) in exponents.iter().zip(h) {
        let [of_z, of_other] = degrees(j);
        let powers = [forms.pow(&z, &of_z)?, forms.pow(&other, &of_other)?];
        value.extend(forms.combined([(c, &forms.times(&powers[0], &powers[1])?)]));
    }
    let value = normalize(field, value);
    let mirrored: Terms = value.iter().map(|(exponent, c)| (exponent.clone(), line.conjugate(c))).collect();
    // Dividing by g - g^q puts both over F_q.
    let scale = field.inv(&field.sub(&g, &conjugate));
    let above = forms.combined([
        (&field.mul(&g, &scale), &mirrored),
        (&field.neg(&field.mul(&conjugate, &scale)), &value),
    ]);
    Some([above, forms.combined([(&scale, &forms.minus(&value, &mirrored))])])
}
