//! The isomorphism from the user's field to the kernels' coordinates.

use num_traits::ToPrimitive;
use permpoly_kernels::{Pair, Shape, WordField};

use crate::algebra::{Dense, Field, Residue, Span, cyclic, roots};

/// The kernels' F_q if `projective`, else their copy of the whole field; `None` from 2^62 on.
pub fn word_field(field: &Field, projective: bool) -> Option<WordField> {
    WordField::new(field.characteristic().to_u64()?, field.degree() >> u8::from(projective))
}

/// Coordinates on the basis rho^i and g rho^i, where rho is a root of the kernels' modulus.
pub struct Embedding {
    pub words: WordField,
    pub shape: Shape,
    field: Field,
    /// Takes basis element i to g^i, so an image's coefficients are the coordinates.
    span: Span,
    /// The powers of rho, which are the kernels' basis.
    pub basis: Vec<Residue>,
}

impl Embedding {
    pub fn new(field: &Field, projective: bool) -> Option<Self> {
        let words = word_field(field, projective)?;
        let g = field.generator();
        let modulus: Vec<Residue> = words.modulus().iter().map(|&c| field.integer(&c.into())).collect();
        let degree = modulus.len() - 1;
        let root = roots::of_split(Dense::new(field, modulus));
        let basis: Vec<Residue> = cyclic::powers(field, root).take(degree).collect();
        let vectors = basis.iter().cloned().chain(basis.iter().map(|power| field.mul(power, &g)));
        let mut span = Span::new(field);
        for (vector, image) in vectors.take(field.degree()).zip(cyclic::powers(field, g.clone())) {
            span.insert(vector, image);
        }
        let mut embedding =
            Self { words, shape: Shape::Affine { power: 1 }, field: field.clone(), span, basis };
        if projective {
            let conjugate = field.conjugate(&g);
            let [trace, norm] =
                [field.add(&g, &conjugate), field.mul(&g, &conjugate)].map(|a| embedding.code(&a));
            embedding.shape = Shape::Projective { trace, norm };
        }
        Some(embedding)
    }

    /// The code of an element of the kernels' field.
    pub fn code(&self, a: &Residue) -> u64 {
        self.pair(a)[0]
    }

    /// The slope u / v of an element u + vg, with q for infinity. 0 has none.
    pub fn slope(&self, a: &Residue) -> Option<u64> {
        match self.pair(a) {
            [0, 0] => None,
            [_, 0] => Some(self.words.order()),
            [u, v] => Some(self.words.mul(u, self.words.inv(v))),
        }
    }

    pub fn pair(&self, a: &Residue) -> Pair {
        let p = self.field.characteristic();
        let coordinates = self.field.coefficients(&self.span.image(a));
        let word = |n: &num_bigint::BigUint| n.to_u64().expect("p is below 2^62");
        let mut parts = coordinates
            .chunks(self.basis.len())
            .map(|digits| digits.iter().rfold(0, |code, digit| code * word(p) + word(digit)));
        [(); 2].map(|()| parts.next().unwrap_or(0))
    }
}
