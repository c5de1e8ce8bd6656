//! How properties and their failures are put in words.

use permpoly::{Element, Failure, Property, Witness};

/// What f is said to be.
pub fn noun(property: Property) -> &'static str {
    match property {
        Property::Complete => "a complete mapping",
        Property::Orthomorphism => "an orthomorphism",
        Property::Involution => "an involution",
        Property::Apn => "APN",
        Property::Planar => "planar",
        Property::OPolynomial => "an o-polynomial",
        Property::TwoToOne => "two-to-one",
        _ => "a permutation",
    }
}

/// What a hit does.
pub fn verb(property: Property) -> String {
    if property == Property::Permutation { "permutes".into() } else { format!("is {}", noun(property)) }
}

pub fn cause(failure: Failure) -> String {
    match failure {
        Failure::Square => "f(f(X)) is not X".into(),
        Failure::Derivative => "a derivative takes a value too often".into(),
        Failure::Line => "three points of its graph lie on a line".into(),
        Failure::Fibre => "a value has the wrong number of preimages".into(),
        _ => format!("{failure} does not permute"),
    }
}

/// The value at `x` of the part that fails.
pub fn applied(failure: Failure, x: &str) -> String {
    let term = if x.contains(' ') { format!("({x})") } else { x.into() };
    match failure {
        Failure::Sum => format!("f({x}) + {term}"),
        Failure::Difference => format!("f({x}) - {term}"),
        _ => format!("f({x})"),
    }
}

/// The witness as an equation.
pub fn equation(
    failure: Option<Failure>,
    witness: Option<&Witness>,
    show: impl Fn(&Element) -> String,
) -> Option<String> {
    let (failure, witness) = failure.zip(witness)?;
    let [x, y, value] = [witness.x(), witness.y(), witness.value()].map(&show);
    let points =
        [x.clone(), y.clone()].into_iter().chain(witness.z().map(&show)).collect::<Vec<_>>().join(", ");
    Some(match failure {
        Failure::Derivative => format!("f(X + {}) - f(X) = {value} at {points}", show(witness.a()?)),
        Failure::Line => format!("slope {value} through {points}"),
        Failure::Fibre if witness.z().is_some() => format!("f(X) = {value} at {points}"),
        Failure::Fibre if x == y => format!("f({x}) is taken once"),
        Failure::Fibre => format!("f({x}) and f({y}) are taken once"),
        Failure::Square => format!("f(f({x})) = {value}"),
        _ => format!("{} = {}", applied(failure, &x), applied(failure, &y)),
    })
}
