//! `permpoly analyze`.

use std::path::{Path, PathBuf};

use permpoly::Spelling;
use permpoly::construct::Analysis;

use crate::input::{FieldArgs, LimitArgs, PolynomialArgs};
use crate::output::{Outcome, Status, console};
use crate::svg::Plot;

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
    #[command(flatten)]
    pub limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let reading = args.polynomial.read(&args.field, &args.limits)?;
    let d = args.field.small(reading.polynomial().field(), "--d", args.d.as_ref())?;
    let Some(analysis) = Analysis::of(reading.polynomial(), reading.r(), d)? else {
        let tried = d.map_or("any d up to 1024".into(), |d| format!("d = {d}"));
        console::say(format_args!(
            "x^r h(x)^(q-1) is not a monomial on every coset for {tried}; `permpoly check` may still decide it"
        ));
        return Ok(Status::Undecided);
    };
    if let Some(path) = &args.plot {
        draw(&analysis, reading.spelling(), path)?;
    }
    console::print(if json { analysis.to_json() } else { analysis.to_text(reading.spelling()) })?;
    Ok(Status::Yes)
}

fn draw(analysis: &Analysis, spelling: &Spelling, path: &Path) -> Outcome<()> {
    let map = analysis.map()?;
    let output = analysis.output();
    let field = output.polynomial().field();
    let x = spelling.variable();
    let title = format!("f = {x}^{} h({x}^(q-1)), where h = {}", output.r(), output.h_in(spelling));
    let roots = if map.iter().any(|(_, image)| image.is_none()) { " (-1 where h(x) = 0)" } else { "" };
    let axes = [
        format!("i, where x = u^i, and u generates the {} roots of x^(q+1) = 1", map.len()),
        format!("j, where x^{} h(x)^(q-1) = u^j{roots}", output.r()),
    ];
    let mut plot =
        Plot::create(path, &title, axes, (0..analysis.d()).map(|k| format!("coset {k}")).collect())?;
    let verdict = analysis
        .is_permutation()
        .map_or("is undecided", |permutes| if permutes { "permutes" } else { "does not permute" });
    plot.titles.push(format!("over {field} with modulus {}, so q = {}", spelling.modulus(), map.len() - 1));
    let d = analysis.d();
    plot.titles.push(format!("f {verdict}; on each of the d = {d} cosets, x^r h(x)^(q-1) is a monomial"));
    let point = |(i, (coset, image)): (usize, &(usize, Option<usize>))| {
        ([i as f64, image.map_or(-1.0, |j| j as f64)], *coset)
    };
    plot.save(&map.iter().enumerate().map(point).collect::<Vec<_>>())
}
