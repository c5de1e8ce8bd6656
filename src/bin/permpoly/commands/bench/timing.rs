//! The time of one stage, on one kernel.

use std::time::{Duration, Instant};

use permpoly::construct::{Class, Family};
use permpoly::{Backend, Checker, Field, Method, Verdict};
use permpoly_kernels::stages::{self, Measure, Trinomial, Work};
use permpoly_kernels::{WordField, candidates};

use crate::output::Outcome;

/// A stage is timed in slices of this length, and the quickest counts.
const SLICE: Duration = Duration::from_millis(10);
const SLICES: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Stage {
    /// A whole scan of a permutation trinomial, on all threads
    Scan,
    /// A product in F_q
    Product,
    /// An inversion in F_q
    Inversion,
    /// The key of a trinomial at a root of unity
    Evaluation,
    /// Marking a key in the bitmap, which is the same for all kernels
    Marking,
}

/// In nanoseconds.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    /// For each point or element, among many. `None` if a scan did not fit its share of the time.
    pub each: Option<f64>,
    pub latency: Option<f64>,
}

impl Stage {
    pub fn name(self) -> &'static str {
        ["scan", "product", "inversion", "evaluation", "marking"][self as usize]
    }

    /// Over F_{q^2}, with one of the field's kernels. A scan may take `share`.
    pub fn time(self, field: &Field, (backend, kernel): (Backend, &str), share: Duration) -> Outcome<Timing> {
        let words = WordField::new(field.characteristic().try_into()?, field.degree() / 2);
        let words = words.ok_or("the kernels do not have that field")?;
        let selection = candidates(&words)
            .find(|found| (found.backend.name(), found.kernel.name()) == (backend.name(), kernel));
        let a = &*selection.ok_or("the field does not have that kernel")?.arithmetic;
        let [each, latency] = match self {
            Self::Scan => [scan(field, Checker::new().backend(backend).kernel(kernel), share)?, None],
            Self::Product => both(|measure| stages::product(a, &words, measure)),
            Self::Inversion => both(|measure| stages::inversion(a, &words, measure)),
            Self::Evaluation => {
                let trinomial = Trinomial::new(a, &words);
                both(|measure| trinomial.evaluation(a, measure))
            }
            Self::Marking => [Some(quickest(stages::marking(words.order().ilog2().min(32))?)), None],
        };
        Ok(Timing { each, latency })
    }
}

fn both<'a>(work: impl Fn(Measure) -> Work<'a>) -> [Option<f64>; 2] {
    [Measure::Throughput, Measure::Latency].map(|measure| Some(quickest(work(measure))))
}

fn quickest(mut work: Work) -> f64 {
    let mut best = f64::INFINITY;
    // The clock is read once for this many calls, which grows until that takes a slice.
    let mut calls = 1;
    let mut slices = 0;
    while slices < SLICES {
        let started = Instant::now();
        let count: u64 = (0..calls).map(|_| work()).sum();
        let time = started.elapsed();
        if time < SLICE / 2 {
            calls *= 2;
            continue;
        }
        best = best.min(time.as_secs_f64() * 1e9 / count as f64);
        slices += 1;
    }
    best
}

fn scan(field: &Field, checker: Checker, share: Duration) -> Outcome<Option<f64>> {
    let mut members = Family::new(Class::SelfDual, field).degree(2).random(Some(1))?;
    let member = members.next().ok_or("no permutation was found")??;
    best_time(&checker.method(Method::Scan).time_limit(share), member.polynomial(), share)
}

/// Nanoseconds a point in the best of up to three runs; `None` if one does not fit `share`.
fn best_time(checker: &Checker, polynomial: &permpoly::Polynomial, share: Duration) -> Outcome<Option<f64>> {
    let mut best = None::<f64>;
    let mut spent = Duration::ZERO;
    for _ in 0..3 {
        let verdict = checker.check(polynomial)?;
        if !finished(&verdict)? {
            break;
        }
        let time = verdict.elapsed().as_secs_f64() * 1e9 / verdict.points() as f64;
        best = Some(best.map_or(time, |best| best.min(time)));
        spent += verdict.elapsed();
        if spent + verdict.elapsed() > share {
            break;
        }
    }
    Ok(best)
}

/// Whether the scan ended in time. The polynomial permutes by a theorem, so a no is a fault.
fn finished(verdict: &Verdict) -> Outcome<bool> {
    match verdict.is_permutation() {
        Some(false) => {
            let fault = format!("{} on {} refutes a known permutation", verdict.kernel(), verdict.backend());
            Err(format!("self-check failed: {fault}; please report this as a bug").into())
        }
        answer => Ok(answer.is_some()),
    }
}

#[test]
fn a_no_is_an_error_and_not_a_time() {
    let cube = permpoly::Polynomial::parse(&Field::quadratic("16").unwrap(), "X^3").unwrap();
    let error = best_time(&Checker::new(), &cube, Duration::MAX).unwrap_err();
    assert!(error.to_string().contains("refutes a known permutation"));
}
