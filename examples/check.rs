//! One checker for many polynomials, in a thread pool of our own.

use permpoly::{Checker, Field, Polynomial};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let checker = Checker::new();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    for n in 18..=22 {
        let field = Field::quadratic(&format!("2^{n}"))?;
        let f = Polynomial::parse(&field, "X^4 + X^(q+3) + X^(3q+1)")?;
        let verdict = pool.install(|| checker.check(&f))?;
        match (verdict.is_permutation(), verdict.witness()) {
            (Some(true), _) => println!("n = {n}: it permutes {field}"),
            (_, Some(witness)) => println!("n = {n}: f({}) = f({})", witness.x(), witness.y()),
            _ => println!("n = {n}: undecided"),
        }
    }
    Ok(())
}
