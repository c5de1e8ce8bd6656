//! `permpoly analyze`.

use std::path::{Path, PathBuf};

use permpoly::construct::Analysis;

use crate::console::{self, Outcome, Status};
use crate::options::{FieldArgs, PolynomialArgs};
use crate::plot::Plot;

const EXAMPLES: &str = "\
Examples:
  permpoly analyze --q 5 --r 3 --h '1 - X^3 + 2X^2'
  permpoly analyze --q 23 --r 7 --h '1 - X^16 + X^20' --d 6 --plot map.svg

Exit status: 0 the table was found, whether or not its conditions hold; 2 an error; 3 no d works.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    polynomial: PolynomialArgs,
    /// The number of cosets [default: the least that works, up to 1024]
    #[arg(long)]
    d: Option<String>,
    /// Draw the map on the roots of unity, coloured by coset
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    field: FieldArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let reading = args.polynomial.read(&args.field)?;
    let d = args.field.small(reading.polynomial().field(), "--d", args.d.as_ref())?;
    let Some(analysis) = Analysis::of(reading.polynomial(), reading.r(), d)? else {
        let tried = d.map_or("any d up to 1024".into(), |d| format!("d = {d}"));
        console::say(format_args!(
            "x^r h(x)^(q-1) is not a monomial on every coset for {tried}; `permpoly check` may still decide it"
        ));
        return Ok(Status::Undecided);
    };
    if let Some(path) = &args.plot {
        draw(&analysis, path)?;
    }
    console::print(if json { analysis.to_json() } else { analysis.to_string() })?;
    Ok(Status::Yes)
}

fn draw(analysis: &Analysis, path: &Path) -> Outcome<()> {
    let map = analysis.map()?;
    let output = analysis.output();
    let title =
        format!("x^{} h(x)^(q-1) on the {} roots of unity, d = {}", output.r(), map.len(), analysis.d());
    let axes = ["i, where x = w^i".into(), "j, where the image is w^j (-1 at a root of h)".into()];
    let points = map
        .iter()
        .enumerate()
        .map(|(i, (coset, image))| ([i as f64, image.map_or(-1.0, |j| j as f64)], *coset));
    Plot::create(path, &title, axes, (0..analysis.d()).map(|k| format!("coset {k}")).collect())?
        .save(&points.collect::<Vec<_>>())
}
