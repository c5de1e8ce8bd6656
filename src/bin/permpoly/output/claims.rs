//! How properties and their failures are put in words.

use permpoly::{Element, Failure, Property, Witness};

/// What f is said to be.
pub fn noun(property: Property) -> &'static str {
    match property {
        Property::Complete => "a complete mapping",
        Property::Orthomorphism => "an orthomorphism",
        Property::Involution => "an involution",
        _ => "a permutation",
    }
}

/// What a hit does.
pub fn verb(property: Property) -> String {
    if property == Property::Permutation { "permutes".into() } else { format!("is {}", noun(property)) }
}

pub fn cause(failure: Failure) -> String {
    if failure == Failure::Square { "f(f(X)) is not X".into() } else { format!("{failure} does not permute") }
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
    let [x, y, value] = [witness.x(), witness.y(), witness.value()].map(show);
    Some(match failure {
        Failure::Square => format!("f(f({x})) = {value}"),
        _ => format!("{} = {}", applied(failure, &x), applied(failure, &y)),
    })
}
