//! `permpoly class`.

use permpoly::construct::{Class, Family};

use super::StreamArgs;
use crate::input::options::choice;
use crate::input::{FieldArgs, LimitArgs, PolynomialArgs};
use crate::output::{Outcome, Status, console};

const EXAMPLES: &str = "\
Each class is a shape of h in X^r h(X^(q-1)), with conditions under which that shape permutes F_{q^2}:
  binomial      1 + aX^l, with a^(q+1) = 1 or with X^l of small order
  1             1 + aX^((q+1)/2) + bX^l, with a^(q-1) = -1
  2             1 - X^((q+1)/2) + bX^l
  3             1 - X^(j(q+1)/3) + bX^l
  4             a trinomial in X^((q+1)/6), for q = 5 or 11 modulo 18
  quadrinomial  1 + X^2 + X^((q+1)/2) (a^q + aX^2)
  self-dual     an h whose reversed coefficients are a multiple of their conjugates
  two-part      P + X^(q+1-tau) Q, with P and Q self-dual

Examples:
  permpoly class 4 --q 23 --r 7
  permpoly class 2 --q 2^61-1 --random 2 --seed 1 --json
  permpoly class self-dual --q 16 --degree 4 --random 3
  permpoly class 2 --q 5 --r 3 --h '1 - X^3 + 2X^2'

With a polynomial, it tests membership. Exit status: 0 a member, 1 not one, 2 an error, 3 undecided.
Without one, it lists the members, for the given --r or for every r up to q + 1.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The family; each is explained below
    #[arg(value_parser = choice(Class::ALL, Class::name))]
    class: Class,
    #[command(flatten)]
    polynomial: PolynomialArgs,
    /// The number of cosets in Classes 1 to 3; for binomials, the order of X^l
    #[arg(long)]
    d: Option<String>,
    /// The degree of a self-dual or two-part h
    #[arg(long, value_name = "T")]
    degree: Option<usize>,
    #[command(flatten)]
    stream: StreamArgs,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    if args.polynomial.is_given() {
        return test(args, json);
    }
    let field = args.field.field()?;
    let mut family = Family::new(args.class, &field);
    if let Some(r) = &args.polynomial.r {
        family = family.r(args.field.natural(&field, "--r", r)?);
    }
    if let Some(d) = args.field.small(&field, "--d", args.d.as_ref())? {
        family = family.d(d);
    }
    if let Some(degree) = args.degree {
        family = family.degree(degree);
    }
    let members = if args.stream.random.is_some() { family.random(args.stream.seed) } else { family.all() };
    args.stream.print(members?, &args.field.notation().spelling(&field)?, json)
}

fn test(args: &Args, json: bool) -> Outcome {
    if args.stream.random.is_some() || args.stream.all {
        return Err("a polynomial is tested, so --random and --all do not apply".into());
    }
    let reading = args.polynomial.read(&args.field, &args.limits)?;
    let polynomial = reading.polynomial();
    let found = args.class.test(polynomial, args.field.small(polynomial.field(), "--d", args.d.as_ref())?)?;
    let text = match &found {
        Some(membership) if json => membership.to_json(),
        Some(membership) => {
            let verdict = match membership.is_permutation() {
                Some(true) => "It is a member, and a permutation.",
                Some(false) => "It is not a member, and not a permutation.",
                None => "Undecided.",
            };
            format!("{}\n{verdict}", membership.to_text(reading.spelling()))
        }
        None if json => {
            let field = polynomial.field();
            permpoly::json_line(
                serde_json::json!({"order": field.order().to_string(), "modulus": field.modulus(), "f": polynomial.to_string(), "class": null}),
            )
        }
        None => format!("It does not have the shape of class {}; it may still be a permutation.", args.class),
    };
    match args.stream.emit {
        Some(system) => {
            console::say(text);
            console::print(polynomial.export(system, None).trim_end())?;
        }
        None => console::print(text)?,
    }
    Ok(found.map_or(Status::No, |membership| membership.is_permutation().into()))
}
