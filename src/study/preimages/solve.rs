//! Finds the preimages of a value, or the fixed points.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::algebra::integer::gcd;
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Polynomial, Residue, Terms, cyclic, sparse};
use crate::cost::{self, cheapest};
use crate::curve::Finder;
use crate::curve::pieces::Pieces;
use crate::curve::plane::PlaneMap;
use crate::error::Result;
use crate::map::{Algebra, Body, Map};
use crate::shape::{Form, Piecewise, Subject};
use crate::study::job::afford;
use crate::study::{Cosetwise, Job, OnLine, Solutions, Target, Wanted, sparse_roots};

/// The most cosets that the line may leave for the exact layer to solve.
const MAX_CANDIDATES: usize = 1 << 14;

/// The most preimages under an outer part that the inner parts are solved for.
const MAX_BRANCHES: usize = 64;

pub fn fixed_points(job: &Job) -> Result<BigUint> {
    if let Body::Table(table) = job.map.body() {
        return Ok((0..).zip(&table.codes).filter(|(x, y)| x == *y).count().into());
    }
    let is_affine = job.subject.form.as_ref().is_some_and(Form::is_linearized);
    if job.origin.is_zero() && !is_affine {
        let equation = Equation { job, target: Target::Variable, wanted: Wanted::Count };
        return Ok(equation.solve()?.count);
    }
    Ok(preimages(&Job::new(&less_x(job)?, job.checker), &Residue::zero(), Wanted::Count)?.count)
}

fn less_x(job: &Job) -> crate::Result<Map> {
    job.map.plus(&job.field.neg(&Residue::one()), &Map::identity(job.field))
}

pub fn preimages(job: &Job, value: &Residue, wanted: Wanted) -> Result<Solutions> {
    let field = job.field;
    let mut solutions = Solutions::none(wanted);
    let centred = field.sub(value, &job.origin);
    if let Body::Table(table) = job.map.body() {
        let code = field.encode(value).to_u32();
        let places = table.codes.iter().enumerate().filter(|(_, other)| Some(**other) == code);
        places.into_iter().try_for_each(|(x, _)| solutions.push(field.decode(&x.into())))?;
        return Ok(solutions);
    }
    if let Some(matrix) = job.matrix()? {
        let x = matrix.inverse.image(&centred);
        if job.centred(&x) == centred {
            solutions.add(&matrix.kernel_size(), || Ok(translates(job, x, &matrix.kernel)))?;
        }
        return Ok(solutions);
    }
    if let Some(x) = by_inverse(job, &centred)? {
        return solutions.push(x).map(|()| solutions);
    }
    match through_parts(job, value, wanted) {
        Ok(Some(solutions)) => return Ok(solutions),
        Ok(None) => {}
        Err(error) => error.into_reason().map(drop)?,
    }
    Equation { job, target: Target::Constant(centred), wanted }.solve()
}

/// The preimage under f - f(0), if that is a permutation with a monomial on each coset.
fn by_inverse(job: &Job, value: &Residue) -> Result<Option<Residue>> {
    let has_many_cosets = job.cosets().is_none_or(|cosets| cosets > MAX_CANDIDATES as u64);
    let applies = |(form, q): &(&Form, &BigUint)| has_many_cosets && gcd(form.r(), &(*q - 1u32)).is_one();
    let Some((form, q)) = job.subject.projective_form().filter(applies) else { return Ok(None) };
    Ok(Piecewise::decide(form, q, cost::ROOT_BUDGET)?.and_then(|decided| decided.ok()?.preimage(value)))
}

/// `x` plus each element that `basis` spans.
fn translates(job: &Job, x: Residue, basis: &[Residue]) -> Vec<Residue> {
    let p = job.field.characteristic().to_usize().unwrap_or(0);
    basis.iter().fold(vec![x], |elements, vector| {
        let line = |x: Residue| std::iter::successors(Some(x), |x| Some(job.field.add(x, vector))).take(p);
        elements.into_iter().flat_map(line).collect()
    })
}

/// From the outermost part of a composition inwards, if that needs few scans.
fn through_parts(job: &Job, value: &Residue, wanted: Wanted) -> Result<Option<Solutions>> {
    let Some(parts) = job.parts() else { return Ok(None) };
    let mut solutions = Solutions::none(Wanted::List);
    solutions.push(value.clone())?;
    for (i, (part, proof)) in parts.into_iter().enumerate().rev() {
        let values =
            std::mem::replace(&mut solutions, Solutions::none(if i == 0 { wanted } else { Wanted::List }))
                .elements;
        if values.len() > MAX_BRANCHES {
            return Ok(None);
        }
        let job = Job::new(&part, job.checker).knowing(proof);
        for value in values {
            let more = preimages(&job, &value, solutions.wanted)?;
            solutions.add(&more.count, || Ok(more.elements))?;
        }
    }
    Ok(Some(solutions))
}

pub struct Equation<'a> {
    pub job: &'a Job<'a>,
    pub target: Target,
    pub wanted: Wanted,
}

enum Way {
    Exactly,
    OnLine,
    OnKernels,
}

impl Equation<'_> {
    /// With 0, if that is a solution.
    fn start(&self) -> Result<Solutions> {
        let mut solutions = Solutions::none(self.wanted);
        if self.target.at(&Residue::zero()).is_zero() {
            solutions.push(Residue::zero())?;
        }
        Ok(solutions)
    }

    /// From one element of each coset of the s-th roots of unity that may have a solution.
    fn in_cosets(&self, s: &BigUint, elements: Vec<Residue>) -> Result<Solutions> {
        let mut solutions = self.start()?;
        for x in elements {
            solutions.add_coset(self.job, &self.target, s, (&x, &self.job.centred(&x)))?;
        }
        Ok(solutions)
    }

    fn solve(&self) -> Result<Solutions> {
        let job = self.job;
        let on_kernels =
            job.units().and(job.cosets()).map(|d| job.on_kernels(d, cost::power(&job.homogeneity.s)));
        let exactly = Cosetwise::cost(job).map(|cost| 3.0 * cost);
        let on_line = OnLine::cost(job, 0.0).map(|cost| cost / 2.0);
        let mut ways = vec![(exactly, Way::Exactly), (on_kernels, Way::OnKernels), (on_line, Way::OnLine)];
        let scan_cost = ways.iter().filter_map(|way| way.0).reduce(f64::min);
        let budget =
            scan_cost.map_or(cost::PREIMAGE_BUDGET, |scan_cost| scan_cost.min(cost::PREIMAGE_BUDGET));
        if let Some(solutions) = self.by_roots(budget)? {
            return Ok(solutions);
        }
        if let Some(solutions) = (cost::shortcut_budget(scan_cost) >= cost::SEARCH)
            .then(|| self.by_shapes(budget))
            .transpose()?
            .flatten()
        {
            return Ok(solutions);
        }
        loop {
            let (cost, way) = cheapest(ways.iter().map(|(cost, way)| (*cost, way))).ok_or_else(|| {
                limit!("f has no low degree that could be found, and a scan needs fewer than 2^62 points")
            })?;
            afford(cost)?;
            match way {
                Way::Exactly => return self.exactly(),
                Way::OnKernels => return self.on_kernels(),
                Way::OnLine => match self.on_line()? {
                    Some(solutions) => return Ok(solutions),
                    None => drop(ways.pop()),
                },
            }
        }
    }

    pub fn exactly(&self) -> Result<Solutions> {
        let cosetwise = Cosetwise::new(self.job)?;
        let mut solutions = self.start()?;
        for (x, value) in cosetwise.points().zip(&cosetwise.values) {
            solutions.add_coset(self.job, &self.target, &self.job.homogeneity.s, (&x, value))?;
        }
        Ok(solutions)
    }

    /// (f - f(0)) over the target on the units, or f - f(0) if the target is 0.
    fn quotient(&self, form: &Form) -> Terms {
        let field = self.job.field;
        let lowered = |exponent: &BigUint| {
            positive_equivalent(&BigInt::from(exponent + field.units() - 1u32), field.units())
        };
        let term = |(exponent, c): &(BigUint, Residue)| match &self.target {
            Target::Constant(value) if value.is_zero() => (exponent.clone(), c.clone()),
            Target::Constant(value) => (exponent.clone(), field.div(c, value)),
            Target::Variable => (lowered(exponent), c.clone()),
        };
        sparse::normalize(field, form.terms.iter().map(term).collect())
    }

    /// A solution's coset of F_q* has its quotients in F_q. `None` if too many have.
    pub fn on_line(&self) -> Result<Option<Solutions>> {
        let job = self.job;
        let q = job.line().ok_or_else(|| internal!("a map that is not projective was solved on the line"))?;
        let quotient = Polynomial { field: job.field.clone(), terms: self.quotient(job.need_form()?) };
        let candidates = OnLine::new(job, &Form::of(&quotient), q)?.with_rational_values(MAX_CANDIDATES)?;
        candidates.map(|elements| self.in_cosets(&(q - 1).into(), elements)).transpose()
    }

    /// A coset has solutions where f - f(0) and the target have one power.
    pub fn on_kernels(&self) -> Result<Solutions> {
        let job = self.job;
        let field = job.field;
        let s = &job.homogeneity.s;
        let d = job.cosets().ok_or_else(|| internal!("too many cosets were left to the kernels"))?;
        let z = cyclic::word_transversal(field, d);
        let each = if self.target.is_zero() { s.clone() } else { gcd(&self.target.weight(job, s), s) };
        let power = BigInt::from(s / &each);
        let difference = Map::built(field, |builder| {
            let value = job.map.graph()?.evaluate(builder)?;
            let origin = builder.leaf(&sparse::constant(field.neg(&job.origin)))?;
            let centred = builder.sum([value, origin].into_iter())?;
            let target = builder.leaf(&match &self.target {
                Target::Constant(value) => sparse::constant(value.clone()),
                Target::Variable => sparse::x(),
            })?;
            let left = builder.power(centred, &power)?;
            let right = builder.power(target, &power).and_then(|right| builder.negation(right))?;
            builder.sum([left, right].into_iter())
        })?;
        let whole = job.embedding(false)?;
        let values = job.values((&difference, &z, d), |_, wire| wire, |value| whole.code(value))?;
        let zeros = |piece| {
            let mut zeros = Vec::new();
            values.read(piece, &mut |start, codes| {
                zeros.extend(
                    (start..).zip(codes).filter(|(_, code)| **code == 0).map(|(position, _)| position),
                );
            });
            zeros
        };
        let mut solutions = self.start()?;
        let mut added = Ok(());
        values.in_pieces(d, "solving", zeros, |zeros: Vec<u64>| {
            added = match self.wanted {
                Wanted::Count => solutions.add(&(&each * zeros.len()), || Ok([])),
                Wanted::List => zeros
                    .into_iter()
                    .map(|position| field.pow(&z, &position.into()))
                    .try_for_each(|x| solutions.add_coset(job, &self.target, s, (&x, &job.centred(&x)))),
            };
            Ok(added.is_err())
        })?;
        added.map(|()| solutions)
    }

    /// At any q, if the degree is low enough for `budget` nanoseconds.
    pub fn by_roots(&self, budget: f64) -> Result<Option<Solutions>> {
        let job = self.job;
        let Some(form) = &job.subject.form else { return self.by_rational_map(budget) };
        let field = job.field;
        let mut terms = self.quotient(form);
        let Some(q) = form.projective().filter(|&q| *q > 2u32.into()) else {
            terms.extend((!self.target.is_zero()).then(|| (BigUint::ZERO, field.neg(&Residue::one()))));
            let roots = sparse_roots::roots(job, &terms, field.units(), budget)?;
            return roots.map(|roots| self.in_cosets(&BigUint::one(), roots)).transpose();
        };
        // The quotient less its conjugate is a power of X times a polynomial in X^(q-1).
        if !self.target.is_zero() {
            let conjugate =
                |(exponent, c): &(BigUint, Residue)| (exponent * q, field.neg(&field.conjugate(c)));
            terms.extend(terms.iter().map(conjugate).collect::<Terms>());
        }
        let on_circle = terms.into_iter().map(|(exponent, c)| (exponent / (q - 1u32) % (q + 1u32), c));
        let roots =
            sparse_roots::roots(job, &sparse::normalize(field, on_circle.collect()), &(q + 1u32), budget)?;
        let lifted = |roots: Vec<Residue>| roots.iter().map(|y| cyclic::lift(field, y)).collect();
        roots.map(|roots| self.in_cosets(&(q - 1u32), lifted(roots))).transpose()
    }

    /// The function that is to have one value, and that value.
    fn with_constant_target(&self) -> Result<(Map, Residue)> {
        let job = self.job;
        Ok(match &self.target {
            Target::Constant(value) => (job.map.clone(), job.field.add(value, &job.origin)),
            Target::Variable => (less_x(job)?, Residue::zero()),
        })
    }

    fn listed(&self, elements: Option<Vec<Residue>>) -> Result<Option<Solutions>> {
        let Some(elements) = elements else { return Ok(None) };
        let mut solutions = Solutions::none(self.wanted);
        solutions.add(&elements.len().into(), || Ok(elements))?;
        Ok(Some(solutions))
    }

    fn by_rational_map(&self, budget: f64) -> Result<Option<Solutions>> {
        let (function, value) = self.with_constant_target()?;
        let limit = cost::highest_degree(cost::MAX_REFUTED_DEGREE, budget / 4.0, |degree| {
            cost::fibre(self.job.field, degree)
        });
        let line = Finder { function: &function, limit }.find_any(&Subject::new(&function, None));
        self.listed(line.and_then(|line| line.preimages(&value)))
    }

    /// At any q: on a subfield, piece by piece, by elimination, or from a proof that the map permutes.
    pub fn by_shapes(&self, budget: f64) -> Result<Option<Solutions>> {
        if let Some(solutions) =
            self.job.subject.form.as_ref().map(|_| self.by_rational_map(budget)).transpose()?.flatten()
        {
            return Ok(Some(solutions));
        }
        let (function, value) = self.with_constant_target()?;
        let job = Job::new(&function, self.job.checker);
        let pieces = job.subject.polynomial.and_then(|polynomial| Pieces::find(&function, polynomial));
        if let Some(elements) = pieces.and_then(|pieces| pieces.preimages(&value)) {
            return self.listed(Some(elements));
        }
        if let Some(map) = PlaneMap::find(&job.subject)
            && let Some(candidates) = map.candidates(&job.field.sub(&value, &map.model.constant))
        {
            let s = map.homogeneity.map_or_else(BigUint::one, |homogeneity| homogeneity.s);
            if job.homogeneity.s.is_multiple_of(&s) {
                let target = Target::Constant(job.field.sub(&value, &job.origin));
                return Equation { job: &job, target, wanted: self.wanted }
                    .in_cosets(&s, candidates)
                    .map(Some);
            }
        }
        self.listed(job.certified()?.and_then(|certified| Some(vec![certified.preimage(&value)?])))
    }
}
