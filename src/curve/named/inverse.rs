//! The inverse of a function whose map of the line has a name.
//!
//! The formula goes from the value down to the line, back through the named map, and up to the field.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::{Class, NamedMap, Standard};
use crate::algebra::integer::{centered, gcd};
use crate::algebra::{
    Dense, Field, Mobius, Point, Polynomial, Residue, Subfield, Terms, forms, linearized, sparse,
};
use crate::curve::chart::Hyperplanes;
use crate::curve::patch::{self, Classes};
use crate::curve::{Chart, LineMap, LineRule, Source};
use crate::error::Result;
use crate::map::{Algebra, Builder, Call, Callee, Draft, Map};
use crate::shape::{Form, Homogeneity};

fn constant(c: &Residue) -> Draft {
    Draft::Terms(sparse::constant(c.clone()))
}

/// ax + b.
fn affine(builder: &mut Builder, x: Draft, a: &Residue, b: &Residue) -> Result<Draft> {
    let scaled = builder.product(constant(a), x)?;
    builder.sum([scaled, constant(b)].into_iter())
}

/// With x written once. It is wrong at the pole.
fn mobius(builder: &mut Builder, field: &Field, map: &Mobius, x: Draft) -> Result<Draft> {
    let [[a, b], [c, d]] = map.rows();
    if c.is_zero() {
        return affine(builder, x, &field.div(a, d), &field.div(b, d));
    }
    let [a, b, d] = [a, b, d].map(|entry| field.div(entry, c));
    let shifted = affine(builder, x, &Residue::one(), &d)?;
    let inverse = builder.reciprocal(shifted)?;
    affine(builder, inverse, &field.sub(&b, &field.mul(&a, &d)), &a)
}

fn inverse_polynomial(line: &Subfield, linearized: &Terms) -> Result<Terms> {
    let inverse =
        line.inverse_of(linearized).map_err(|_| internal!("a map to be inverted does not permute"))?;
    Ok(line.polynomial_of(&inverse))
}

/// The inverse at y of a map that is c L(z)^d at cz^d, for y of that form.
///
/// For y = cw^d it is y (z/w)^d, where z is the inverse of L at w. That quotient is a polynomial in w^d.
pub fn on_class(
    builder: &mut Builder,
    line: &Subfield,
    class: &Class,
    d: &BigUint,
    y: &Draft,
) -> Result<Draft> {
    let field = &line.field;
    let inverse = inverse_polynomial(line, &class.linearized)?;
    if d.is_one() {
        return builder.substitute(&inverse, y);
    }
    let units = &line.size - 1u32;
    let common = gcd(d, &units);
    let rest = &units / &common;
    let factor = (d / &common).modinv(&rest).unwrap_or_default();
    let term = |(exponent, a): &(BigUint, Residue)| {
        let exponent = (exponent - 1u32) / &common * &factor % &rest;
        (exponent.clone(), field.div(a, &field.pow(&class.c, &exponent)))
    };
    let quotient = builder.substitute(&sparse::normalize(field, inverse.iter().map(term).collect()), y)?;
    let power = builder.power(quotient, &d.clone().into())?;
    builder.product(y.clone(), power)
}

impl Standard {
    /// The value at a finite point, where that is finite.
    fn applied(&self, builder: &mut Builder, field: &Field, x: Draft) -> Result<Draft> {
        let call = |callee, degree: &BigUint| Call { callee, degree: degree.clone() };
        match self {
            Self::Power { degree, .. } => builder.power(x, &degree.clone().into()),
            Self::Dickson { degree, a } => builder.call(&call(Callee::Dickson, degree), x, constant(a)),
            // There is no square root to go by. With the trace s and the norm m of x - t, it is x + s + D_(k+1)(s, m) / D_k(s, m).
            Self::Redei { degree, quadratic } if field.is_binary() => {
                let trace = quadratic.coefficient(1);
                let norm = builder.substitute(&quadratic.terms(), &x)?;
                let [above, below] = [&(degree + 1u32), degree]
                    .map(|k| builder.call(&call(Callee::Dickson, k), constant(&trace), norm.clone()));
                let quotient =
                    builder.reciprocal(below?).and_then(|inverse| builder.product(above?, inverse))?;
                builder.sum([x, constant(&trace), quotient].into_iter())
            }
            Self::Redei { degree, quadratic } => {
                let half = field.div(&quadratic.coefficient(1), &field.integer(&2u32.into()));
                let a = field.sub(&field.mul(&half, &half), &quadratic.coefficient(0));
                let centred = affine(builder, x, &Residue::one(), &half)?;
                let value = builder.call(&call(Callee::Redei, degree), centred, constant(&a))?;
                affine(builder, value, &Residue::one(), &field.neg(&half))
            }
            Self::Additive(_) | Self::Subadditive { .. } => {
                Err(internal!("an additive map was taken for its own inverse"))
            }
        }
    }

    /// The inverse at `first`(y), as a value and an affine map that is still to be applied to it.
    ///
    /// Constants are moved into that map where they can be. There they cancel those of the chart.
    fn undone_after(
        &self,
        builder: &mut Builder,
        line: &Subfield,
        first: &Mobius,
        y: Draft,
    ) -> Result<(Draft, Mobius)> {
        let field = &line.field;
        let zero = Residue::zero();
        let [[a, b], [c, d]] = first.rows();
        let mut scaled = |scale: &Residue, shift: &Residue| {
            let rest = Mobius::affine(field, scale.clone(), shift.clone()).inverse().after(first);
            mobius(builder, field, &rest, y.clone())
        };
        let scale = field.div(if a.is_zero() { b } else { a }, if c.is_zero() { d } else { c });
        let (standard, degree) = match (self.inverse(line), self) {
            (Some(power @ Self::Power { .. }), _) => (power.clone(), power.degree()),
            (Some(Self::Dickson { degree, a }), _) => (
                Self::Dickson { degree: degree.clone(), a: field.div(&a, &field.mul(&scale, &scale)) },
                degree,
            ),
            (_, Self::Additive(terms)) => {
                let (scale, shift) = match c.is_zero() {
                    true => (scale, field.div(b, d)),
                    false => (
                        field.div(&field.sub(&field.mul(b, c), &field.mul(a, d)), &field.mul(c, c)),
                        field.div(a, c),
                    ),
                };
                let x = scaled(&scale, &shift)?;
                let inverse = inverse_polynomial(line, terms)?;
                let terms: Terms =
                    inverse.iter().map(|(e, c)| (e.clone(), field.mul(c, &field.pow(&scale, e)))).collect();
                let top = forms::leading(&terms);
                let monic = terms.into_iter().map(|(e, c)| (e, field.div(&c, &top))).collect();
                return Ok((
                    builder.substitute(&monic, &x)?,
                    Mobius::affine(field, top, sparse::evaluate(field, &inverse, &shift)),
                ));
            }
            _ => {
                let x = scaled(&Residue::one(), &zero)?;
                return Ok((self.undone(builder, line, x)?, Mobius::identity(field)));
            }
        };
        let x = scaled(&scale, &zero)?;
        Ok((standard.applied(builder, field, x)?, Mobius::affine(field, field.pow(&scale, &degree), zero)))
    }

    fn undone(&self, builder: &mut Builder, line: &Subfield, y: Draft) -> Result<Draft> {
        let field = &line.field;
        if let Some(inverse) = self.inverse(line) {
            return inverse.applied(builder, field, y);
        }
        let classes = self.classes(line).ok_or_else(|| internal!("a map to be inverted does not permute"))?;
        let d = if let Self::Subadditive { power, .. } = self { power.clone() } else { BigUint::one() };
        let index = (&line.size - 1u32) / classes.len();
        let mut parts = Vec::new();
        for class in &classes {
            let mut part = on_class(builder, line, class, &d, &y)?;
            if classes.len() > 1 {
                let character = builder.power(y.clone(), &index.clone().into())?;
                let distance =
                    affine(builder, character, &Residue::one(), &field.neg(&field.pow(&class.c, &index)))?;
                let is_inside = patch::indicator(builder, field, distance)?;
                part = builder.product(is_inside, part)?;
            }
            parts.push(part);
        }
        builder.sum(parts.into_iter())
    }
}

impl LineMap<NamedMap> {
    /// For a function that permutes.
    pub fn inverse(&self) -> Result<Map> {
        let field = self.field();
        let zero = Residue::zero();
        let trace;
        let (origin, classes) = match &self.chart {
            Chart::Field => (&zero, Classes::Elements),
            Chart::Circle(homogeneity) | Chart::Norm(homogeneity, _) => {
                (&self.origin, Classes::Multiples(homogeneity))
            }
            Chart::Trace(hyperplanes) => {
                trace = self.line.trace_terms(&hyperplanes.beta);
                (&zero, Classes::Translates(&trace))
            }
        };
        let usual = Map::built(field, |builder| self.usual_inverse(builder))?;
        // A formula fails where a point on the way is infinite.
        let mut points = self.special_points();
        points.push(self.map.inner.inverse().at(&Point::Infinity));
        points.extend(self.map.preimage(&self.line, &Point::Infinity, &[]));
        points.retain(|point| !matches!(point, Point::Finite(x) if !self.line.contains(x)));
        let special: Vec<Residue> = points.iter().filter_map(|point| self.element(point)).collect();
        patch::patched(&self.function, origin, usual, classes, &special)
    }

    /// `last` of the chart's variable, where `first` of `value` is the image of that point.
    fn undone(&self, builder: &mut Builder, value: Terms, first: &Mobius, last: &Mobius) -> Result<Draft> {
        let field = self.field();
        let NamedMap { inner, standard, outer, .. } = &self.map;
        let [_, root] = self.frobenius();
        let first = outer.inverse().after(first);
        let last = last.after(&inner.inverse().conjugated(&root));
        if standard.degree().is_one() && root.is_one() {
            return mobius(builder, field, &last.after(&first), Draft::Terms(value));
        }
        let (point, rest) = standard.undone_after(builder, &self.line, &first, Draft::Terms(value))?;
        let point = builder.power(point, &root.clone().into())?;
        mobius(builder, field, &last.after(&rest.conjugated(&root)), point)
    }

    fn usual_inverse(&self, builder: &mut Builder) -> Result<Draft> {
        let field = self.field();
        let same = Mobius::identity(field);
        let k = &self.twist.k;
        let power = |homogeneity: &Homogeneity| vec![(homogeneity.s.clone(), Residue::one())];
        match &self.chart {
            Chart::Field => {
                let y = self.undone(builder, sparse::x(), &same, &same)?;
                builder.power(y, &k.clone().into())
            }
            Chart::Norm(homogeneity, cofactor) => {
                let t = self.undone(builder, power(homogeneity), &same, &same)?;
                let [above, below] =
                    [cofactor.above(), cofactor.below()].map(|part| builder.substitute(&part.terms(), &t));
                let cofactor =
                    builder.reciprocal(below?).and_then(|inverse| builder.product(above?, inverse))?;
                patch::from_class(builder, field, homogeneity, cofactor, (t, k))
            }
            Chart::Circle(homogeneity) => self.circle_inverse(builder, homogeneity),
            Chart::Trace(hyperplanes) => self.trace_inverse(builder, hyperplanes),
        }
    }

    /// The function at `x`.
    fn function_at(&self, builder: &mut Builder, x: &Draft) -> Result<Draft> {
        builder.composed(&self.function.graph()?, x)
    }

    /// The point y has the root of unity (y + g)^(q-1).
    fn circle_inverse(&self, builder: &mut Builder, homogeneity: &Homogeneity) -> Result<Draft> {
        let field = self.field();
        let (q, k) = (&self.line.size, &self.twist.k);
        let g = field.generator();
        let [zero, pole] = [self.line.conjugate(&g), g.clone()].map(|c| Point::Finite(field.neg(&c)));
        let to_circle =
            Mobius::separating(field, &zero, &pole).ok_or_else(|| internal!("g lies in a subfield"))?;
        let value = vec![(homogeneity.s.clone(), Residue::one())];
        let polynomial = if self.source == Source::Formula { None } else { self.function.polynomial() };
        let Some(form) = polynomial.map(Form::of) else {
            // The function is worked out at one element of the line, which is then scaled.
            let z =
                self.undone(builder, value, &to_circle.inverse(), &Mobius::affine(field, Residue::one(), g))?;
            let x = builder.power(z, &k.clone().into())?;
            let found = self.function_at(builder, &x)?;
            let centred = affine(builder, found, &Residue::one(), &field.neg(&self.origin))?;
            let scale = patch::from_class(builder, field, homogeneity, centred, (Draft::one(), k))?;
            return builder.product(x, scale);
        };
        let w = self.undone(builder, value, &to_circle.inverse(), &to_circle)?;
        let mut terms = Vec::new();
        for (exponent, c) in form.h(q, form.r()) {
            let exponent = centered(&BigInt::from(exponent * k), &(q + 1u32));
            let power =
                if exponent.is_zero() { Draft::one() } else { builder.power(w.clone(), &exponent)? };
            terms.push(builder.product(constant(&c), power)?);
        }
        let h = builder.sum(terms.into_iter())?;
        patch::from_class(builder, field, &form.homogeneity.restricted(q - 1u32), h, (w, k))
    }

    /// The function is worked out at one element of the hyperplane, which is then moved.
    fn trace_inverse(&self, builder: &mut Builder, hyperplanes: &Hyperplanes) -> Result<Draft> {
        let field = self.field();
        let Hyperplanes { beta, w, inverse, change, .. } = hyperplanes;
        let same = Mobius::identity(field);
        let last = change.as_ref().map_or(&same, |change| &change.root);
        let mut t = self.undone(builder, self.line.trace_terms(beta), &same, last)?;
        if let Some(change) = change {
            let ratio = builder.power(t, &change.index.into())?;
            t = mobius(builder, field, &change.ratio.inverse(), ratio)?;
        }
        let x = builder.product(constant(w), t)?;
        let less = self.function_at(builder, &x).and_then(|found| builder.negation(found))?;
        let gap = builder.sum([Draft::Terms(sparse::x()), less].into_iter())?;

        let aside = self.line.with_unit_trace(beta);
        let within = |y: &Residue| field.sub(y, &field.mul(&self.line.trace(&field.mul(beta, y)), &aside));
        let gaps: Vec<Residue> = field.basis().map(|y| within(&y)).filter(|gap| !gap.is_zero()).collect();
        let factor = field.div(&inverse.image(&gaps[0]), &gaps[0]);
        let undo = match gaps.iter().all(|gap| inverse.image(gap) == field.mul(&factor, gap)) {
            true => Dense::x(field).scaled(&factor).terms(),
            false => Polynomial::new(field, linearized(field, |y| inverse.image(&within(y)))).terms,
        };
        let step = builder.substitute(&undo, &gap)?;
        builder.sum([x, step].into_iter())
    }
}
