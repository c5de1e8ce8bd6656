//! `permpoly bench`.

mod timing;

use std::path::PathBuf;
use std::time::Duration;

use permpoly::{Backend, Field, Machine};

use self::timing::{Stage, Timing};
use crate::output::{Outcome, Status, console};
use crate::svg::{plot, times};

/// One field for each kind of kernel, each with a few million points.
const SIZES: [&str; 6] = ["2^22", "4194301", "3^14", "5^9", "47^4", "2039^2"];

/// The time that all the scans share.
const BUDGET: Duration = Duration::from_secs(45);

#[derive(clap::Args)]
#[command(after_help = "Examples:
  permpoly bench --threads 1
  permpoly bench --q 3^12 --json
  permpoly bench --q 2^28 --stage product,inversion --kernel clmul --plot kernels.svg")]
pub struct Args {
    /// Compare over F_{q^2} [default: one field for each kind of kernel]
    #[arg(long)]
    q: Option<String>,
    /// What to time, separated by commas
    #[arg(long, value_delimiter = ',', default_value = "scan")]
    stage: Vec<Stage>,
    /// Only these instruction sets [default: all that this CPU has]
    #[arg(long, value_delimiter = ',')]
    backend: Vec<Backend>,
    /// Only these arithmetics [default: all that a field has]
    #[arg(long, value_delimiter = ',', value_name = "NAME")]
    kernel: Vec<String>,
    /// Draw the times as bars, in SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// A back end, and the name of a kernel.
type Pair = (Backend, &'static str);

impl Args {
    fn pairs(&self, field: &Field) -> Vec<Pair> {
        let has_backend = |backend| {
            self.backend.is_empty()
                || self.backend.iter().any(|chosen| [backend, Backend::Auto].contains(chosen))
        };
        let has_kernel = |kernel| {
            self.kernel.is_empty() || self.kernel.iter().any(|chosen| chosen == kernel || chosen == "auto")
        };
        Backend::kernels_for(field)
            .into_iter()
            .filter(|&(backend, kernel)| has_backend(backend) && has_kernel(kernel))
            .collect()
    }

    /// Refuses a choice that would time nothing.
    fn validate(&self, fields: &[Field]) -> Outcome<()> {
        if fields.iter().any(|field| field.q().bits() > 33 || field.q().bits() < 4) {
            return Err("a benchmark scans every point, so q must lie from 8 to 2^33".into());
        }
        let chosen: Vec<Pair> = fields.iter().flat_map(|field| self.pairs(field)).collect();
        let kernels = self.kernel.iter().map(String::as_str);
        let mut names = self.backend.iter().map(|backend| backend.name()).chain(kernels);
        let is_unused = |name: &&str| {
            *name != "auto" && !chosen.iter().any(|pair| [pair.0.name(), pair.1].contains(name))
        };
        let Some(name) = names.find(is_unused) else { return Ok(()) };
        let mut all: Vec<String> = Vec::new();
        for (backend, kernel) in fields.iter().flat_map(Backend::kernels_for) {
            all.extend(Some(format!("{kernel} on {backend}")).filter(|pair| !all.contains(pair)));
        }
        Err(format!("nothing here runs as `{}`; these do: {}", console::tame(name), all.join(", ")).into())
    }
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let sizes = args.q.as_deref().map_or(SIZES.to_vec(), |q| vec![q]);
    let fields = sizes.iter().map(|q| Field::quadratic(q)).collect::<Result<Vec<_>, _>>()?;
    args.validate(&fields)?;
    args.plot.as_deref().map(plot::claim).transpose()?;
    let machine = Machine::detect();
    let share = BUDGET / fields.iter().map(|field| args.pairs(field).len() as u32).sum::<u32>();
    let mut panels = Vec::new();
    for &stage in &args.stage {
        if !json {
            print_heading(&machine, stage)?;
        }
        for (size, field) in sizes.iter().zip(&fields) {
            let mut bars = Vec::new();
            for pair in
                args.pairs(field).into_iter().take(if stage == Stage::Marking { 1 } else { usize::MAX })
            {
                let timing = stage.time(field, pair, share)?;
                let names = if stage == Stage::Marking { ["any"; 2] } else { [pair.0.name(), pair.1] };
                console::print(if json {
                    json_line(&machine, field, stage, names, timing)
                } else {
                    row(size, names, timing, share)
                })?;
                bars.extend(timing.each.map(|each| times::Bar {
                    label: names.join(" "),
                    each,
                    latency: timing.latency,
                }));
            }
            panels.push((format!("{}, q = {size}", stage.name()), bars));
        }
    }
    if let Some(path) = &args.plot {
        plot::write(path, &times::draw(&machine.cpu, &panels))?;
    }
    Ok(Status::Yes)
}

fn print_heading(Machine { cpu, threads, .. }: &Machine, stage: Stage) -> Outcome<()> {
    let (title, columns) = match stage {
        Stage::Scan => {
            (format!("{threads} thread(s): a whole scan of a permutation trinomial"), " ns a point")
        }
        Stage::Marking => ("1 thread: marking".into(), "    ns each"),
        _ => (format!("1 thread: {}", stage.name()), "    ns each   latency, ns"),
    };
    console::print(format_args!("{cpu}, {title}"))?;
    Ok(console::print(format_args!("{:12}{:10}{:14}{columns}", "q", "back end", "kernel"))?)
}

fn row(size: &str, [backend, kernel]: [&str; 2], timing: Timing, share: Duration) -> String {
    let each = timing.each.map_or(format!("over {:.1} s", share.as_secs_f64()), |time| format!("{time:.2}"));
    let latency = timing.latency.map(|time| format!("{time:>14.1}")).unwrap_or_default();
    format!("{size:12}{backend:10}{kernel:14}{each:>11}{latency}")
}

fn json_line(
    machine: &Machine,
    field: &Field,
    stage: Stage,
    [backend, kernel]: [&str; 2],
    timing: Timing,
) -> String {
    permpoly::json_line(serde_json::json!({
        "cpu": machine.cpu,
        "threads": if stage == Stage::Scan { machine.threads } else { 1 },
        "q": field.q().to_string(),
        "backend": backend,
        "kernel": kernel,
        "ns_per_point": timing.each,
        "stage": stage.name(),
        "latency_ns": timing.latency,
    }))
}
