//! A field that was built in steps, and the basis that those steps give.
//!
//! Arithmetic stays in F_p\[g\]. A tower only changes how elements are read and printed.

use num_bigint::BigUint;

use crate::algebra::{Field, Residue, Span, Style, cyclic};

/// One extension: a root of an irreducible polynomial over the steps before.
#[derive(Clone)]
pub struct Step {
    /// The root's name in plain notation, and in LaTeX.
    pub names: [String; 2],
    /// The monic polynomial, likewise.
    pub polynomials: [String; 2],
    pub degree: usize,
    pub root: Residue,
}

pub struct Tower {
    pub steps: Vec<Step>,
    /// The same field, without a tower.
    flat: Field,
    /// The products of powers of the roots. Those of the first step vary fastest.
    basis: Vec<Residue>,
    /// Their texts in plain notation, and in LaTeX. That of 1 is empty.
    pub monomials: [Vec<String>; 2],
    /// Takes element k of the basis to g^k.
    coordinates: Span,
}

impl Tower {
    /// The steps may end at a subfield, and then only its elements have coordinates.
    pub fn new(flat: &Field, steps: Vec<Step>) -> Self {
        let mut basis = vec![Residue::one()];
        for step in &steps {
            let powers = cyclic::powers(flat, step.root.clone()).take(step.degree);
            basis = powers.flat_map(|power| basis.iter().map(move |b| flat.mul(b, &power))).collect();
        }
        let mut coordinates = Span::new(flat);
        for (element, power) in basis.iter().zip(flat.basis()) {
            coordinates.insert(element.clone(), power);
        }
        let monomials = [Style::PLAIN, Style::LATEX].map(|style| monomials(&steps, style));
        Self { steps, flat: flat.clone(), basis, monomials, coordinates }
    }

    /// Over F_p.
    pub fn degree(&self) -> usize {
        self.basis.len()
    }

    /// The element whose coefficients in g are the coordinates of `a` in the basis.
    pub fn coordinates(&self, a: &Residue) -> Residue {
        self.coordinates.image(a)
    }

    /// The inverse of [`Tower::coordinates`], if the basis is long enough.
    pub fn element(&self, coordinates: &Residue) -> Option<Residue> {
        let flat = &self.flat;
        let digits = flat.coefficients(coordinates);
        let terms = digits.iter().zip(&self.basis).map(|(digit, b)| flat.mul(&flat.integer(digit), b));
        (digits.len() <= self.degree()).then(|| flat.sum(terms))
    }

    /// Entry i is the code in g of the element whose code in the basis is i. The field fits a table.
    pub fn flat_codes(&self) -> Vec<u32> {
        let flat = &self.flat;
        let word = |n: &BigUint| u32::try_from(n).expect("the field is as small as a table");
        let p = word(flat.characteristic());
        let mut element = Residue::zero();
        let mut codes = vec![0];
        for code in 1..word(flat.order()) {
            // Each digit that changes rises by 1 modulo p.
            let carries =
                (1..).take_while(|&place| p.checked_pow(place).is_some_and(|unit| code % unit == 0));
            element = self.basis[..=carries.count()].iter().fold(element, |sum, b| flat.add(&sum, b));
            codes.push(word(&flat.encode(&element)));
        }
        codes
    }

    /// The steps as a modulus, which reads back in plain notation.
    pub fn text(&self, style: Style) -> String {
        let polynomials = self.steps.iter().map(|step| &*step.polynomials[usize::from(style.is_latex())]);
        // A lone step must not read back as a plain modulus.
        let mark = (self.steps.len() == 1 && !style.is_latex()).then_some("");
        mark.into_iter().chain(polynomials).collect::<Vec<_>>().join(if style.is_latex() {
            " = "
        } else {
            "; "
        })
    }
}

fn monomials(steps: &[Step], style: Style) -> Vec<String> {
    steps.iter().fold(vec![String::new()], |lower, step| {
        let name = &step.names[usize::from(style.is_latex())];
        let times_power = |exponent: usize, lower: &String| {
            let power = match exponent {
                0 => return lower.clone(),
                1 => name.clone(),
                _ => name.clone() + &style.exponent(&exponent.into()),
            };
            if lower.is_empty() { power } else { [lower, style.times, &power].concat() }
        };
        let pairs = (0..step.degree).flat_map(|exponent| lower.iter().map(move |lower| (exponent, lower)));
        pairs.map(|(exponent, lower)| times_power(exponent, lower)).collect()
    })
}
