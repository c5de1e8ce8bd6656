//! `permpoly count`.

use permpoly::construct::{count_outputs, count_polynomials};
use permpoly::{FieldSpec, Notation};

use crate::input::LimitArgs;
use crate::output::{Outcome, Status, console};

const EXAMPLES: &str = "\
Examples:
  permpoly count --q 47 --d 6 --r 3
  permpoly count --q 13 --d 2 --t 5 --tau 3";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Count over F_{q^2}
    #[arg(long)]
    q: String,
    /// The number of cosets, a divisor of q + 1
    #[arg(long)]
    d: String,
    /// Count the construction's outputs for this r
    #[arg(long, required_unless_present = "t", conflicts_with_all = ["t", "tau"])]
    r: Option<String>,
    /// Count l(t, tau), the choices of L of this degree on one coset
    #[arg(long, requires = "tau")]
    t: Option<String>,
    /// The tau of l(t, tau)
    #[arg(long, requires = "t")]
    tau: Option<String>,
    #[command(flatten)]
    pub limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    // A count needs no field, so each flag is read as a size, with q as a parameter.
    let q = Notation::new().size(&FieldSpec::quadratic(&args.q))?;
    let natural = |flag: &str, text: &Option<String>| {
        let notation = Notation::new().define("q", q.to_string());
        notation.natural(text.as_deref().unwrap_or_default()).map_err(|error| format!("in {flag}: {error}"))
    };
    let d = natural("--d", &Some(args.d.clone()))?;
    let count = match args.r {
        Some(_) => count_outputs(&q, &d, &natural("--r", &args.r)?)?,
        None => count_polynomials(&q, &d, &natural("--t", &args.t)?, &natural("--tau", &args.tau)?)?,
    };
    let count = count.to_string();
    console::print(if json { permpoly::json_line(serde_json::json!({"count": count})) } else { count })?;
    Ok(Status::Yes)
}
