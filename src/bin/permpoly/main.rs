//! The `permpoly` command. Each subcommand has a file; none holds any mathematics.

#![forbid(unsafe_code)]

mod commands;
mod input;
mod output;
mod ranks;
mod signals;
mod svg;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use commands::{
    analyze, bench, catalogue, check, class, classify, conjecture, construct, count, describe, equivalent,
    identify, info, invert, merge, search,
};
use output::console::{self, Outcome, Status};
use output::stream;
use permpoly_kernels::meter::Meter;

const EXAMPLES: &str = "\
Examples:
  permpoly check --q 2^20 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly search --q 2^n --for n=1..12 'X + X^q + X^(2q-1)'

Exit status: 0 it permutes, 1 it does not, 2 bad input or another error, 3 undecided.";

/// Decides whether a polynomial permutes a finite field.
#[derive(Parser)]
#[command(name = "permpoly", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print JSON, one object a line
    #[arg(long, global = true)]
    json: bool,

    /// Threads to use [default: the cores that this process may use]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Decide whether a polynomial permutes the field
    Check(check::Args),
    /// Find the permutations in a family, or test a conjecture about them
    Search(search::Args),
    /// Guess the condition on a family's parameters from its hits, and test it
    Conjecture(conjecture::Args),
    /// Prove for which n, or for which q, a function permutes
    Classify(classify::Args),
    /// Decide whether one function is another in disguise
    Equivalent(equivalent::Args),
    /// Name the map that a function comes to, and look it up among published families
    Identify(identify::Args),
    /// List, search or test the published families that identify knows
    Catalogue(catalogue::Args),
    /// Count the values, fibres, fixed points and cycles of a function, and measure an S-box
    Describe(describe::Args),
    /// Find the inverse of a permutation, or the preimages of one value
    Invert(invert::Args),
    /// Explain X^r h(X^(q-1)) coset by coset
    Analyze(analyze::Args),
    /// Build permutations by the algorithm of Hou and Pallozzi Lavorante
    Construct(construct::Args),
    /// List, sample or test a known family
    Class(class::Args),
    /// Count the outputs of the construction
    Count(count::Args),
    /// Join the shards of a check or a search
    Merge(merge::Args),
    /// Compare the back ends on this machine
    Bench(bench::Args),
    /// Describe this machine, and a field
    Info(info::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  permpoly completions bash > permpoly.bash")]
    Completions { shell: clap_complete::Shell },
}

fn run(Cli { command, json, threads }: Cli) -> Outcome {
    if let Some(threads) = threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    match command {
        Command::Check(args) => check::run(&args, json),
        Command::Search(args) => search::run(&args, json),
        Command::Conjecture(args) => conjecture::run(&args, json),
        Command::Classify(args) => classify::run(&args, json),
        Command::Equivalent(args) => equivalent::run(&args, json),
        Command::Identify(args) => identify::run(&args, json),
        Command::Catalogue(args) => catalogue::run(&args, json),
        Command::Describe(args) => describe::run(&args, json),
        Command::Invert(args) => invert::run(&args, json),
        Command::Analyze(args) => args.limits.within(|| analyze::run(&args, json)),
        Command::Construct(args) => args.limits.within(|| construct::run(&args, json)),
        Command::Class(args) => args.limits.within(|| class::run(&args, json)),
        Command::Count(args) => args.limits.within(|| count::run(&args, json)),
        Command::Merge(args) => merge::run(&args, json),
        Command::Bench(args) => bench::run(&args, json),
        Command::Info(args) => info::run(&args, json),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "permpoly", &mut script);
            io::stdout().write_all(&script)?;
            Ok(Status::Yes)
        }
    }
}

#[global_allocator]
static ALLOCATOR: Meter = Meter { on_refusal: console::out_of_memory };

fn main() -> ExitCode {
    permpoly::name_settings_as_flags();
    let status = run(Cli::parse()).unwrap_or_else(|error| console::report(&*error));
    stream::flush().ok();
    signals::die_if_received();
    ExitCode::from(status as u8)
}
