//! `permpoly invert`.

use permpoly::{BigUint, Checker, InverseProof, Inversion, Map, Preimages, RingPolynomial, Spelling, System};

use super::Inquiry;
use crate::input::RingArgs;
use crate::input::options::systems;
use crate::output::console::counted;
use crate::output::{Outcome, Status, answer, console, rings};

const EXAMPLES: &str = "\
Examples:
  permpoly invert --order 2^127-1 '(X + 1)^5 + 2'
  permpoly invert --q 16 'X^4 + X^(q+3) + X^(3q+1)' --emit pari
  permpoly invert --q 2^61 'X^4 + X^(q+3) + X^(3q+1)' --at g
  permpoly invert --ring 2^8 'x(2x + 1)'
  permpoly invert '[0, 1, 3, 6, 7, 4, 5, 2]'

Standard output has only the inverse, which `check` reads back, or the preimages, one a line.
Exit status: 0 it answered, 1 f does not permute, 2 bad input or another error, 3 it is out of reach.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// List the preimages of this value instead; f need not permute
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    at: Option<String>,
    /// Print a script for another system, in which f is the inverse
    #[arg(long, value_name = "SYSTEM", value_parser = systems(), conflicts_with_all = ["json", "at", "ring"])]
    emit: Option<System>,
    #[command(flatten)]
    inquiry: Inquiry,
    #[command(flatten)]
    ring: RingArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    if let Some(modulus) = &args.ring.ring {
        let read = |checker: &Checker| {
            let f = args.inquiry.request()?.read_in_ring(modulus)?;
            console::warn(f.warnings());
            Ok((checker.clone(), f))
        };
        return args.inquiry.under_limits(
            (json, &["inverse", "preimages"]),
            read,
            |(checker, f)| match &args.at {
                Some(at) => preimages_in_ring(
                    &checker,
                    &f,
                    &args.inquiry.field.notation().residue(f.ring(), at)?,
                    json,
                ),
                None => inverse_in_ring(&checker, &f, json),
            },
        );
    }
    let Some(at) = &args.at else {
        return args.inquiry.run((json, &["inverse"]), Checker::invert, |reading, inversion| {
            show_inverse(args, &inversion, reading.spelling(), json)
        });
    };
    let find = |checker: &Checker, map: &Map| {
        let (value, warnings) = args.inquiry.field.notation().value_of(map, at)?;
        console::warn(&warnings);
        checker.preimages(map, &value)
    };
    args.inquiry.run((json, &["preimages"]), find, |reading, preimages| {
        if json {
            console::print(preimages.to_json())?;
        } else {
            let spelling = reading.spelling();
            show_preimages(&preimages, &answer::setting(reading.map(), spelling), spelling)?;
        }
        Ok(if preimages.elements().is_some() { Status::Yes } else { Status::Undecided })
    })
}

fn inverse_in_ring(checker: &Checker, f: &RingPolynomial, json: bool) -> Outcome {
    let inversion = checker.invert_ring(f)?;
    let answer = inversion.verdict().is_permutation().filter(|_| inversion.reason().is_none());
    let text = match (inversion.inverse(), inversion.reason()) {
        _ if json => inversion.to_json(),
        (Some(inverse), _) => {
            console::say(format_args!("the inverse {}, proved by its construction:", rings::setting(f)));
            inverse.to_string()
        }
        (None, Some(reason)) => {
            console::say(format_args!("undecided: {reason}"));
            return Ok(Status::Undecided);
        }
        (None, None) => rings::paragraph(inversion.verdict()),
    };
    answer::conclude(text, answer)
}

fn preimages_in_ring(checker: &Checker, f: &RingPolynomial, value: &BigUint, json: bool) -> Outcome {
    let preimages = checker.ring_preimages(f, value)?;
    match preimages.elements() {
        _ if json => console::print(preimages.to_json())?,
        Some(elements) => {
            console::say(format_args!(
                "{} {}",
                counted(elements.len() as u64, "preimage"),
                rings::setting(f)
            ));
            elements.iter().try_for_each(console::print)?;
        }
        None => console::say(format_args!("undecided: {}", preimages.reason().unwrap_or_default())),
    }
    Ok(if preimages.elements().is_some() { Status::Yes } else { Status::Undecided })
}

fn show_inverse(args: &Args, inversion: &Inversion, spelling: &Spelling, json: bool) -> Outcome {
    let emit = args.emit;
    // It must read back under the same flags.
    let written = |map: &Map| if args.inquiry.field.renames() { spelling.map(map) } else { map.to_string() };
    let status = match inversion.reason() {
        Some(_) if inversion.table().is_none() => Status::Undecided,
        _ => inversion.verdict().is_permutation().into(),
    };
    if json {
        console::print(inversion.to_json())?;
        return Ok(status);
    }
    if inversion.witness().is_some() {
        return answer::show(inversion.verdict(), spelling, false, emit);
    }
    let table = inversion.table().map(|table| format!("{table:?}"));
    let text = match (inversion.inverse(), emit) {
        (Some(inverse), Some(system)) => Some(inverse.export(system, None).trim_end().to_string()),
        (None, Some(_)) => None,
        (inverse, None) => table.or_else(|| inverse.map(written)),
    };
    let Some(text) = text else {
        console::say(format_args!("undecided: {}", inversion.reason().unwrap_or_default()));
        return Ok(Status::Undecided);
    };
    let map = inversion.inverse().unwrap_or(inversion.verdict().map());
    let proof = match inversion.proof() {
        Some(InverseProof::EveryPoint) => "checked at every point",
        Some(InverseProof::Basis) => "proved by a check on a basis",
        Some(InverseProof::Cosets) => "proved by a check on every coset",
        Some(_) => "proved by its construction, and sampled at 18 points",
        None => "read off the table at every point",
    };
    console::say(format_args!("the inverse {}, {proof}:", answer::setting(map, spelling)));
    console::print(text)?;
    Ok(status)
}

fn show_preimages(preimages: &Preimages, setting: &str, spelling: &Spelling) -> Outcome<()> {
    let Some(elements) = preimages.elements() else {
        console::say(format_args!("undecided: {}", preimages.reason().unwrap_or_default()));
        return Ok(());
    };
    console::say(format_args!("{} {setting}", counted(elements.len() as u64, "preimage")));
    Ok(match preimages.codes() {
        Some(codes) => codes.iter().try_for_each(console::print),
        None => elements.iter().try_for_each(|x| console::print(spelling.element(x))),
    }?)
}
