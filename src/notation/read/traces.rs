//! Which trace a text means.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::algebra::Field;
use crate::error::{Result, brief};
use crate::map::Trace;
use crate::notation::{Expr, Function, Scope, Scripts};

impl Scope {
    pub(crate) fn trace(&self, field: &Field, function: Function, arguments: &[Expr]) -> Result<Trace> {
        let [_, from, to] = arguments else {
            return Ok(match field.extension() {
                Some(summands) => Trace { step: field.q().clone(), summands },
                None => absolute(field),
            });
        };
        let [from, to] = [self.natural(from)?, self.natural(to)?];
        if function == Function::TraceBy(Scripts::Single) {
            return by_one_script(field, &from);
        }
        let by_sizes = between(field, &from, &to);
        let Function::TraceBy(scripts) = function else { return by_sizes };
        let size = |degree: &BigUint| {
            let degree =
                degree.to_usize().filter(|&degree| degree > 0 && field.degree().is_multiple_of(degree));
            degree.map(|degree| field.characteristic().pow(degree as u32))
        };
        let no_degrees =
            || undefined!("{field} has no subfields of degrees {} and {}", brief(&from), brief(&to));
        let sizes = size(&from).zip(size(&to)).ok_or_else(no_degrees);
        let by_degrees = sizes.and_then(|(from, to)| between(field, &from, &to));
        let trace = match (scripts, by_sizes, by_degrees) {
            (Scripts::Numbers, Ok(a), Ok(b)) if a != b => {
                return Err(invalid!(
                    "are these the sizes of the fields, or their degrees? Write Tr(y, FROM, TO) with the sizes"
                ));
            }
            (Scripts::Quotient, Ok(trace), _) => return Ok(trace),
            (Scripts::Numbers, Ok(trace), _) | (_, _, Ok(trace)) => trace,
            (Scripts::Quotient, Err(error), _) | (_, _, Err(error)) => return Err(error),
        };
        let from = trace.step.pow(trace.summands as u32);
        if from != *field.order() {
            let [from, to] = [&from, &trace.step].map(brief);
            self.warn(format!(
                "a trace is read as that from F_{from} to F_{to}, and not from all of {field}"
            ));
        }
        Ok(trace)
    }
}

/// The trace between the subfields of these sizes.
fn between(field: &Field, from: &BigUint, to: &BigUint) -> Result<Trace> {
    match (field.subfield_degree(from)?, field.subfield_degree(to)?) {
        (above, below) if above % below == 0 => Ok(Trace { step: to.clone(), summands: above / below }),
        _ => Err(undefined!("a field of {} elements has no subfield of {}", brief(from), brief(to))),
    }
}

fn absolute(field: &Field) -> Trace {
    Trace { step: field.characteristic().clone(), summands: field.degree() }
}

/// Papers write `Tr_m` both for the trace from a subfield and for the trace onto it. If that subfield is the
/// whole field or the prime field, one of the two is the identity, which nobody means.
fn by_one_script(field: &Field, script: &BigUint) -> Result<Trace> {
    let as_degree = script.to_usize().filter(|&degree| degree > 0 && field.degree().is_multiple_of(degree));
    let degrees: Vec<usize> = as_degree.into_iter().chain(field.subfield_degree(script).ok()).collect();
    if !degrees.is_empty() && degrees.iter().all(|degree| [1, field.degree()].contains(degree)) {
        return Ok(absolute(field));
    }
    Err(invalid!(
        "one subscript does not say which trace this is; write a trace as Tr_{{FROM/TO}}(y) or Tr(y, FROM, TO) with \
         field sizes, or as Tr_m^n(y) with degrees"
    ))
}
