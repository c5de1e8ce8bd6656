//! `permpoly bench`.

use std::time::Duration;

use permpoly::construct::{Class, Family};
use permpoly::{Backend, Checker, Field, Machine, Method, Verdict};

use crate::output::{Outcome, Status, console};

/// One field for each kind of kernel, each with a few million points.
const SIZES: [&str; 6] = ["2^22", "4194301", "3^14", "5^9", "47^4", "2039^2"];

/// The time that all the runs share.
const BUDGET: Duration = Duration::from_secs(45);

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  permpoly bench --threads 1\n  permpoly bench --q 3^12 --json")]
pub struct Args {
    /// Compare over F_{q^2} [default: one field for each kind of kernel]
    #[arg(long)]
    q: Option<String>,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let sizes = args.q.as_deref().map_or(SIZES.to_vec(), |q| vec![q]);
    let fields = sizes.iter().map(|q| Field::quadratic(q)).collect::<Result<Vec<_>, _>>()?;
    if fields.iter().any(|field| field.q().bits() > 33 || field.q().bits() < 4) {
        return Err("a benchmark scans every point, so q must lie from 8 to 2^33".into());
    }
    let machine = Machine::detect();
    let runs = fields.iter().map(|field| Backend::kernels_for(field).len() as u32).sum::<u32>();
    let share = BUDGET / runs;
    if !json {
        let Machine { cpu, threads, .. } = &machine;
        console::print(format_args!("{cpu}, {threads} thread(s): a whole scan of a permutation trinomial"))?;
        console::print(format_args!("{:12}{:10}{:14}{:>11}", "q", "back end", "kernel", "ns a point"))?;
    }
    for (size, field) in sizes.iter().zip(&fields) {
        let mut members = Family::new(Class::SelfDual, field).degree(2).random(Some(1))?;
        let member = members.next().ok_or("no permutation was found")??;
        let checker = Checker::new().method(Method::Scan).time_limit(share);
        for (backend, kernel) in Backend::kernels_for(field) {
            let time =
                best_time(&checker.clone().backend(backend).kernel(kernel), member.polynomial(), share)?;
            console::print(if json {
                let q = field.q().to_string();
                let threads = machine.threads;
                permpoly::json_line(
                    serde_json::json!({"cpu": machine.cpu, "threads": threads, "q": q, "backend": backend.name(), "kernel": kernel, "ns_per_point": time}),
                )
            } else {
                let time =
                    time.map_or(format!("over {:.1} s", share.as_secs_f64()), |time| format!("{time:.2}"));
                format!("{size:12}{backend:10}{kernel:14}{time:>11}")
            })?;
        }
    }
    Ok(Status::Yes)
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
    let error = best_time(&Checker::new(), &cube, BUDGET).unwrap_err();
    assert!(error.to_string().contains("refutes a known permutation"));
}
