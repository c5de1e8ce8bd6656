//! Finds permutation binomials, and explains each by the construction.

use std::ops::ControlFlow;

use permpoly::FieldSpec;
use permpoly::construct::Analysis;
use permpoly::search::Search;

fn main() -> permpoly::Result<()> {
    let mut hits = Vec::new();
    let summary =
        Search::new(FieldSpec::quadratic("29"), "aX + X^(3q-2)").over("a", "field*").run(|hit| {
            hits.push(hit.clone());
            ControlFlow::Continue(())
        })?;
    println!("{} of {} candidates permute", summary.permutations(), summary.candidates());
    for hit in hits {
        let cosets = Analysis::of(hit.polynomial(), None, None)?.map(|analysis| analysis.d());
        println!(
            "a = {}: a monomial on each of {} cosets",
            hit.parameters()[0].1,
            cosets.unwrap_or_default()
        );
    }
    Ok(())
}
