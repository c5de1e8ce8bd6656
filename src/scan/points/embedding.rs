//! The isomorphism from the user's field to the kernels' coordinates.

use num_traits::ToPrimitive;
use permpoly_kernels::{Pair, Shape, WordField};

use crate::algebra::{Dense, Field, Residue, Span, cyclic, roots};

/// The kernels' F_q if `projective`, else their copy of the whole field; `None` from 2^62 on.
pub fn word_field(field: &Field, projective: bool) -> Option<WordField> {
    WordField::new(field.characteristic().to_u64()?, field.degree() >> u8::from(projective))
}

/// The least code that generates the units.
pub fn primitive(words: &WordField) -> u64 {
    let p = words.characteristic();
    let units = words.order() - 1;
    let primes = num_prime::nt_funcs::factorize64(units);
    let is_primitive = |&code: &u64| primes.keys().all(|prime| words.pow(code, units / prime) != 1);
    let least = if words.order() > p { p } else { 1 };
    (least..words.order()).find(is_primitive).expect("the units of a field are cyclic")
}

/// Coordinates on the basis rho^i, g rho^i, ..., where rho is a root of the kernels' modulus.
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
        Some(if projective {
            Self::plane(field, words)
        } else {
            Self::over(field, words, &field.generator())
        })
    }

    /// F_{q^2} over `words`, which is a copy of F_q.
    pub fn plane(field: &Field, words: WordField) -> Self {
        let g = field.generator();
        let embedding = Self::over(field, words, &g);
        let conjugate = field.conjugate(&g);
        let [trace, norm] =
            [field.add(&g, &conjugate), field.mul(&g, &conjugate)].map(|a| embedding.code(&a));
        Self { shape: Shape::Projective { trace, norm }, ..embedding }
    }

    /// Over the subfield that `words` is a copy of, with this in the place of g.
    pub fn over(field: &Field, words: WordField, generator: &Residue) -> Self {
        let modulus: Vec<Residue> = words.modulus().iter().map(|&c| field.integer(&c.into())).collect();
        let root = roots::of_split(Dense::new(field, modulus));
        let basis: Vec<Residue> = cyclic::powers(field, root).take(words.degree()).collect();
        let multiples = |factor: Residue| basis.iter().map(move |power| field.mul(power, &factor));
        let vectors = cyclic::powers(field, generator.clone()).flat_map(multiples);
        let mut span = Span::new(field);
        for (image, vector) in field.basis().zip(vectors) {
            span.insert(vector, image);
        }
        Self { words, shape: Shape::Affine { power: 1 }, field: field.clone(), span, basis }
    }

    /// The codes of all the coordinates as the digits of one word, in a field below 2^62.
    pub fn digits(&self, a: &Residue) -> u64 {
        self.field.encode(&self.span.image(a)).to_u64().expect("the field is below 2^62")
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
