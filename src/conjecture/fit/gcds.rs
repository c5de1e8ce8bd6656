//! Tests of integer parameters, such as gcd(r - d, q + 1) = 1.

use crate::conjecture::{Linear, Modulus, Parameters, Test};

/// Only so many parameters are combined in pairs.
const MAX_PAIRED: usize = 6;

pub fn propose(parameters: &Parameters) -> Vec<Test> {
    let mut forms = Vec::new();
    for (i, &k) in parameters.integers.iter().enumerate() {
        let alone = (1..=3).flat_map(|factor| (-8..=8).map(move |constant| (factor, constant)));
        forms.extend(alone.map(|(factor, constant)| Linear { terms: vec![(factor, k)], constant }));
        for &other in parameters.integers.iter().take(MAX_PAIRED).skip(i + 1) {
            for (first, second) in [(1, -1), (1, 1), (1, -2), (2, -1), (1, 2), (2, 1)] {
                forms.extend(
                    (-2..=2).map(|constant| Linear { terms: vec![(first, k), (second, other)], constant }),
                );
            }
        }
    }
    let moduli = [Modulus::all(parameters), [2, 3, 5].map(Modulus::Constant).into()].concat();
    let pairs = forms.iter().flat_map(|form| moduli.iter().map(move |&modulus| (form, modulus)));
    // One parameter that is pinned to a value is left to the patterns.
    let is_wide = |(form, modulus): &(&Linear, Modulus)| {
        form.terms.len() > 1 || matches!(modulus, Modulus::Constant(_))
    };
    let multiples =
        pairs.clone().filter(is_wide).map(|(form, modulus)| Test::IsMultiple(form.clone(), modulus));
    pairs.map(|(form, modulus)| Test::Coprime(form.clone(), modulus)).chain(multiples).collect()
}
