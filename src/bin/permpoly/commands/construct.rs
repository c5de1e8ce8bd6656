//! `permpoly construct`.

use std::io::{self, Write};
use std::path::PathBuf;

use permpoly::construct::{Analysis, Generator, Outputs};
use permpoly::{Spelling, System};

use crate::input::options::systems;
use crate::input::{FieldArgs, LimitArgs, text};
use crate::output::{Outcome, Status, console};

const EXAMPLES: &str = "\
Examples:
  permpoly construct --q 47 --r 3 --d 6 --random 2 --seed 1
  permpoly construct --q 2^127 --r 5 --d 3 --degree 2 --random 1 --json
  permpoly construct --q 2 --r 1 --d 3 --all
  permpoly analyze --q 5 --r 3 --h '1 - X^3 + 2X^2' --json | permpoly construct --spec -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Read the choices for each coset from a JSON file, or from standard input if FILE is -
    #[arg(long, value_name = "FILE", conflicts_with_all = ["q", "extension", "order", "modulus", "r", "d", "random", "all", "degree"])]
    spec: Option<PathBuf>,
    /// The r of X^r h(X^(q-1))
    #[arg(long, required_unless_present = "spec")]
    r: Option<String>,
    /// The number of cosets, a divisor of q + 1
    #[arg(long, required_unless_present = "spec")]
    d: Option<String>,
    /// Sample sparse outputs, whose L_k have at most this degree
    #[arg(long, visible_alias = "max-degree", value_name = "T", requires = "random")]
    degree: Option<usize>,
    #[command(flatten)]
    stream: StreamArgs,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

/// Which polynomials to print, and how.
#[derive(clap::Args)]
pub struct StreamArgs {
    /// Print N random ones
    #[arg(long, value_name = "N", conflicts_with = "all")]
    pub random: Option<usize>,
    /// Make the sample reproducible
    #[arg(long, value_name = "S", requires = "random")]
    pub seed: Option<u64>,
    /// Print every one
    #[arg(long)]
    pub all: bool,
    /// Print scripts for another system
    #[arg(long, value_name = "SYSTEM", value_parser = systems(), conflicts_with = "json")]
    pub emit: Option<System>,
}

impl StreamArgs {
    pub fn print(&self, outputs: Outputs, spelling: &Spelling, json: bool) -> Outcome {
        let mut out = io::stdout().lock();
        let mut none = true;
        for output in outputs.take(self.random.unwrap_or(usize::MAX)) {
            let output = output?;
            let first = std::mem::take(&mut none);
            let field = output.polynomial().field();
            match self.emit {
                Some(system) => write!(out, "{}", output.polynomial().export(system, None))?,
                None if json => writeln!(out, "{}", output.to_json())?,
                None => {
                    if first {
                        let (x, modulus) = (spelling.variable(), spelling.modulus());
                        writeln!(out, "# {x}^r h({x}^(q-1)) over {field} with modulus {modulus}")?;
                    }
                    writeln!(out, "r = {}, h = {}", output.r(), output.h_in(spelling))?;
                }
            }
        }
        if none {
            console::say("there are none");
        }
        Ok(Status::Yes)
    }
}

pub fn run(args: &Args, json: bool) -> Outcome {
    if let Some(path) = &args.spec {
        let analysis = Analysis::from_spec(&text::read(path, args.limits.time_limit)?)?;
        console::print(match args.stream.emit {
            Some(system) => analysis.output().polynomial().export(system, None).trim_end().to_string(),
            None if json => analysis.to_json(),
            None => analysis.to_string(),
        })?;
        return Ok(Status::Yes);
    }
    let field = args.field.field()?;
    let r = args.field.natural(&field, "--r", args.r.as_deref().unwrap_or_default())?;
    let generator =
        Generator::new(&field, r, args.field.small(&field, "--d", args.d.as_ref())?.unwrap_or_default())?;
    let outputs = match (args.stream.random, args.degree) {
        (Some(_), Some(degree)) => generator.random_bounded(degree, args.stream.seed)?,
        (Some(_), None) => generator.random(args.stream.seed)?,
        (None, _) if args.stream.all => generator.all()?,
        (None, _) => return Err("say which outputs to print: --random N, or --all".into()),
    };
    args.stream.print(outputs, &args.field.notation().spelling(&field)?, json)
}
