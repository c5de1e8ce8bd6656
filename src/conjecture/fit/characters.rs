//! Traces, residues and counts of roots, of short expressions that lie in F_q at the hits.

use rustc_hash::FxHashSet;

use super::Data;
use super::screen::Sample;
use crate::conjecture::{Monomial, Parameters, Sum, Test};

const MAX_DEGREE: u32 = 6;
const MAX_MONOMIALS: usize = 1400;

/// The share of the hits at which an expression must lie in F_q. The others may be of other components.
const MIN_SHARE: f64 = 0.3;

/// The shortest expressions that are taken alone, in pairs, and in threes.
const TAKEN: [usize; 3] = [40, 14, 7];

pub fn propose(data: Data, sample: &Sample) -> Vec<Test> {
    let parameters = data.parameters;
    if parameters.variables.is_empty() {
        return Vec::new();
    }
    let monomials = Monomial::all(parameters.variables.len(), true, MAX_DEGREE, MAX_MONOMIALS);
    let Bases { in_subfield, invariant } = Bases::new(parameters, sample, &monomials[1..]);
    let has = |wanted: &dyn Fn(u64) -> bool| sample.0.iter().any(|part| wanted(part.table.size.p));
    let mut tests = residues(parameters, &in_subfield, &invariant);
    for p in [2, 3].into_iter().filter(|&p| has(&|other| other == p)) {
        tests.extend(traces(p, &invariant));
    }
    if has(&|p| p > 2) {
        tests.extend(squares(parameters, &invariant));
    }
    let has_conjugates = parameters.variables.iter().any(|variable| variable.conjugate > 0);
    if has_conjugates && parameters.sizes[0].extension().is_multiple_of(2) {
        tests.extend(powers_of_roots(parameters, &monomials[1..]));
    }
    tests.extend(one_parameter_roots(parameters, &invariant));
    tests.extend(two_parameter_roots(sample, &in_subfield));
    tests
}

/// A test that has done well, with those that differ from it at few points.
pub fn variants(test: Test) -> Vec<Test> {
    match test {
        Test::Power { y, k, .. } => {
            [true, false].map(|allows_zero| Test::Power { y: y.clone(), k, allows_zero }).into()
        }
        other => vec![other],
    }
}

/// Expressions that differ on the sample, from the shortest.
struct Bases {
    in_subfield: Vec<Sum>,
    /// Those that the family's scalings leave as they are. Only these can be added to a constant.
    invariant: Vec<Sum>,
}

impl Bases {
    fn new(parameters: &Parameters, sample: &Sample, monomials: &[Monomial]) -> Self {
        let trace = |&monomial: &Monomial| {
            let conjugates = std::iter::successors(Some(monomial), |last| {
                Some(last.conjugate(&parameters.variables)).filter(|&next| next != monomial)
            });
            Sum::new(conjugates.map(|conjugate| (1, conjugate)))
        };
        let traces = monomials.iter().filter(|monomial| monomial.degree() <= 3).map(trace);
        let mut all: Vec<Sum> =
            monomials.iter().map(|&monomial| Sum::new([(1, monomial)])).chain(traces).collect();
        all.sort_by(|a, b| a.bits(parameters).total_cmp(&b.bits(parameters)));
        let mut bases = Self { in_subfield: Vec::new(), invariant: Vec::new() };
        let mut seen = FxHashSet::default();
        for sum in all {
            let (mut values, mut hits, mut inside, mut kept) = (Vec::new(), 0.0, 0.0, 0.0);
            for part in &sample.0 {
                let (table, sum) = (part.table, sum.in_field(parameters, part.table));
                values.extend(part.points[0].iter().take(8).map(|&i| sum.at(table.point(false, i))));
                for &i in &part.points[1] {
                    let value = sum.at(table.point(true, i));
                    let is_inside = value.and_then(|value| table.place(value)).is_some();
                    hits += 1.0;
                    inside += f64::from(is_inside);
                    kept += f64::from(is_inside && value == sum.at(table.point(true, i ^ 1)));
                    values.push(value);
                }
            }
            if inside >= MIN_SHARE * hits && seen.insert(values) {
                bases.invariant.extend((kept >= 0.95 * inside).then(|| sum.clone()));
                bases.in_subfield.push(sum);
            }
            if bases.invariant.len() == TAKEN[0] {
                break;
            }
        }
        bases.in_subfield.truncate(TAKEN[0]);
        bases
    }
}

fn pairs(bases: &[Sum], taken: usize) -> impl Iterator<Item = (&Sum, &Sum)> {
    let bases = &bases[..bases.len().min(taken)];
    bases
        .iter()
        .enumerate()
        .flat_map(move |(i, later)| bases[..i].iter().map(move |earlier| (earlier, later)))
}

/// `constant` + `factor` y.
fn affine(constant: i32, factor: i32, y: &Sum) -> Sum {
    Sum::combination([(constant, &Sum::constant(1)), (factor, y)])
}

fn traces(p: u64, bases: &[Sum]) -> Vec<Test> {
    let signs: &[i32] = if p == 2 { &[1] } else { &[1, -1] };
    let mut sums = bases.to_vec();
    for &sign in signs {
        sums.extend(pairs(bases, TAKEN[1]).map(|(a, b)| Sum::combination([(1, a), (sign, b)])));
    }
    for (i, c) in bases.iter().enumerate().take(TAKEN[2]) {
        sums.extend(pairs(bases, i).map(|(a, b)| Sum::combination([(1, a), (1, b), (1, c)])));
    }
    let few = || bases.iter().take(TAKEN[1]);
    let belows = few().flat_map(|y| signs.iter().map(move |&sign| affine(1, sign, y)));
    let belows: Vec<Sum> = belows
        .chain(
            pairs(bases, TAKEN[2]).map(|(a, b)| Sum::combination([(1, &Sum::constant(1)), (1, a), (1, b)])),
        )
        .collect();
    let aboves: Vec<Sum> = few().cloned().chain([Sum::constant(1)]).collect();
    let mut tests = Vec::new();
    for (constant, value) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        tests.extend(sums.iter().map(|y| Test::Trace {
            whole: affine(constant, 1, y),
            quotient: None,
            p,
            value,
        }));
        for (above, below) in aboves.iter().flat_map(|above| belows.iter().map(move |below| (above, below))) {
            tests.push(Test::Trace {
                whole: Sum::constant(constant),
                quotient: Some([above.clone(), below.clone()]),
                p,
                value,
            });
        }
    }
    tests
}

fn residues(parameters: &Parameters, in_subfield: &[Sum], invariant: &[Sum]) -> Vec<Test> {
    let coefficients = parameters.coefficients(3);
    let multiples = in_subfield.iter().flat_map(|y| coefficients.iter().map(move |&c| affine(0, c, y)));
    let shifted =
        invariant.iter().take(TAKEN[1]).flat_map(|y| coefficients.iter().map(move |&c| affine(c, 1, y)));
    let orders = || (2..=7).filter(|&k| parameters.characteristic() != Some(u64::from(k)));
    multiples
        .chain(shifted)
        .flat_map(|y| orders().map(move |k| Test::Power { y: y.clone(), k, allows_zero: true }))
        .collect()
}

fn squares(parameters: &Parameters, bases: &[Sum]) -> Vec<Test> {
    let small = parameters.coefficients(4);
    let is_smooth = |c: &i32| c.abs() <= 9 || [12, 16, 27].contains(&c.abs());
    let large: Vec<i32> = parameters.coefficients(27).into_iter().filter(is_smooth).collect();
    let small_pairs = || small.iter().flat_map(|&c| small.iter().map(move |&d| (c, d)));
    let mut sums = Vec::new();
    for (i, y) in bases.iter().enumerate() {
        let factors = if i < TAKEN[1] { &large } else { &small };
        sums.extend(small.iter().flat_map(|&c| factors.iter().map(move |&d| affine(c, d, y))));
    }
    for (a, b) in pairs(bases, TAKEN[2] + 1) {
        sums.extend(small_pairs().map(|(c, d)| Sum::combination([(c, a), (d, b)])));
    }
    for ((a, b), constant) in
        pairs(bases, TAKEN[2] - 2).flat_map(|pair| small.iter().map(move |&c| (pair, c)))
    {
        sums.extend(small_pairs().map(|(c, d)| affine(constant, 1, &Sum::combination([(c, a), (d, b)]))));
    }
    sums.into_iter().map(|y| Test::Power { y, k: 2, allows_zero: true }).collect()
}

fn powers_of_roots(parameters: &Parameters, monomials: &[Monomial]) -> Vec<Test> {
    let coefficients = parameters.coefficients(4);
    let multiples = monomials
        .iter()
        .take(TAKEN[0])
        .flat_map(|&monomial| coefficients.iter().map(move |&c| Sum::new([(c, monomial)])));
    multiples.flat_map(|y| (2..=7).map(move |k| Test::PowerOfRoot { y: y.clone(), k })).collect()
}

/// Cubic and quartic trinomials with one coefficient that is free.
fn one_parameter_roots(parameters: &Parameters, bases: &[Sum]) -> Vec<Test> {
    let coefficients: Vec<i32> = parameters.coefficients(3).into_iter().filter(|c| c.abs() != 2).collect();
    let signs = parameters.coefficients(1);
    let few = || bases.iter().take(if signs.len() == 1 { TAKEN[0] } else { TAKEN[2] });
    let values = few().flat_map(|y| parameters.coefficients(2).into_iter().map(move |c| affine(0, c, y)));
    let values: Vec<Sum> =
        values.chain(few().flat_map(|y| signs.iter().map(move |&c| affine(c, 1, y)))).collect();
    let mut tests = Vec::new();
    for (degree, middle) in [(3, 1), (3, 2), (4, 1), (4, 2), (4, 3)] {
        for (c, [fixed, open]) in coefficients.iter().flat_map(|&c| [(c, [middle, 0]), (c, [0, middle])]) {
            for (u, count) in values.iter().flat_map(|u| [(u, 0), (u, 1)]) {
                tests.push(Test::Roots {
                    fixed: vec![(1, degree), (c, fixed)],
                    open: vec![(u.clone(), open)],
                    count,
                });
            }
        }
    }
    tests
}

/// X^3 + uX + v and X^4 + uX + v. Each answer takes q steps, so there are few of these, and none in large fields.
fn two_parameter_roots(sample: &Sample, bases: &[Sum]) -> Vec<Test> {
    const MAX_Q: u64 = 1 << 11;
    if sample.0.iter().any(|part| part.table.size.q > MAX_Q) {
        return Vec::new();
    }
    let ordered = pairs(bases, 4).flat_map(|(a, b)| [(a, b), (b, a)]);
    let test = |(u, v): (&Sum, &Sum), degree| Test::Roots {
        fixed: vec![(1, degree)],
        open: vec![(u.clone(), 1), (v.clone(), 0)],
        count: 0,
    };
    ordered.flat_map(|pair| [test(pair, 3), test(pair, 4)]).collect()
}
