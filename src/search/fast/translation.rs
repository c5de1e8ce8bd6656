//! Decides a candidate G(L(X)) + M(X) over F_{q^2} at q points, where L and M are linear over F_q.
//!
//! If L(u) = 0, then f(x + cu) = f(x) + c M(u) for every c in F_q. So f permutes exactly when M(u) is not 0, and
//! f permutes the q translates of the lines through u and M(u) (Akbary, Ghioca and Wang).

use crate::algebra::logs::ZERO;
use crate::algebra::{Logs, WordRing};
use crate::family::{Frame, Int, WordGraph, WordLeaf};
use crate::map::{Algebra, Inputs, OnWords, Trace};

/// What adding a multiple of u to X does to a value.
#[derive(Clone, Copy)]
pub enum Drift {
    /// Nothing: it is this logarithm.
    Constant(u64),
    /// It adds the same multiple of a u + b u^q, given the logarithms of a and b.
    Linear([u64; 2]),
}

const STILL: [u64; 2] = [ZERO; 2];

impl Drift {
    fn coefficients(self) -> [u64; 2] {
        if let Self::Linear(coefficients) = self { coefficients } else { STILL }
    }
}

/// The logarithms of u and of M(u).
#[derive(Clone, Copy)]
pub struct Translation {
    pub step: u64,
    pub image: u64,
}

impl Translation {
    /// `None` unless the candidate in `frame` has that shape as it is written.
    pub fn of(graph: &WordGraph, frame: Frame<Logs>, q: u64, space: &mut Vec<Drift>) -> Option<Self> {
        let mut drifts = Drifts { words: OnWords { ring: frame.ring, inputs: frame }, q, step: None };
        let whole = graph.evaluate_with(&mut drifts, space).ok()?;
        let step = drifts.step.unwrap_or(0);
        Some(Self { step, image: drifts.at(whole.coefficients(), step) })
    }
}

struct Drifts<'a> {
    words: OnWords<'a, Logs, Frame<'a, Logs>>,
    q: u64,
    /// The u, once a part has fixed it.
    step: Option<u64>,
}

/// The candidate has no such shape, or no value in words.
struct Opaque;

type Drifted = Result<Drift, Opaque>;

fn constant<E>(value: Result<u64, E>) -> Drifted {
    value.map(Drift::Constant).map_err(|_| Opaque)
}

impl Drifts<'_> {
    fn at(&self, [a, b]: [u64; 2], u: u64) -> u64 {
        let logs = self.words.ring;
        logs.add(logs.mul(a, u), logs.mul(b, logs.scale(u, self.q)))
    }

    /// Makes sure that an operand of something that is not linear stays as it is.
    fn pin(&mut self, operand: Drift) -> Drifted {
        let logs = self.words.ring;
        let [a, b] = operand.coefficients();
        if [a, b] != STILL {
            ensure!(a != ZERO && b != ZERO, Opaque);
            // u^(q-1) = -a / b, if it has a solution.
            let quotient = logs.mul(logs.negation(a), logs.power(b, -1));
            let step = *self.step.get_or_insert(quotient / (self.q - 1));
            ensure!(self.at([a, b], step) == ZERO, Opaque);
        }
        Ok(Drift::Linear(STILL))
    }

    fn conjugate(&self, [a, b]: [u64; 2]) -> Drift {
        Drift::Linear([b, a].map(|log| if log == ZERO { ZERO } else { self.words.ring.scale(log, self.q) }))
    }
}

impl Algebra for Drifts<'_> {
    type Leaf = WordLeaf;
    type Exponent = Int;
    type Value = Drift;
    type Error = Opaque;

    fn leaf(&mut self, leaf: &WordLeaf) -> Drifted {
        let terms = match leaf {
            WordLeaf::Terms(terms) => terms,
            WordLeaf::Dickson(_) => return Err(Opaque),
            _ => return constant(self.words.leaf(leaf)),
        };
        let mut coefficients = STILL;
        for term in terms.iter().filter(|term| term.exponent > 0) {
            ensure!(term.exponent == 1 || term.exponent == self.q, Opaque);
            coefficients[usize::from(term.exponent == self.q)] = term.value;
        }
        Ok(Drift::Linear(coefficients))
    }

    fn sum(&mut self, parts: impl Iterator<Item = Drift>) -> Drifted {
        let logs = self.words.ring;
        Ok(parts.fold(Drift::Constant(ZERO), |sum, part| match (sum, part) {
            (Drift::Constant(a), Drift::Constant(b)) => Drift::Constant(logs.add(a, b)),
            _ => Drift::Linear([0, 1].map(|i| logs.add(sum.coefficients()[i], part.coefficients()[i]))),
        }))
    }

    fn negation(&mut self, a: Drift) -> Drifted {
        self.product(Drift::Constant(self.words.ring.minus_one), a)
    }

    fn product(&mut self, a: Drift, b: Drift) -> Drifted {
        let logs = self.words.ring;
        match (a, b) {
            (Drift::Constant(a), Drift::Constant(b)) => Ok(Drift::Constant(logs.mul(a, b))),
            (Drift::Constant(c), Drift::Linear(coefficients))
            | (Drift::Linear(coefficients), Drift::Constant(c)) => {
                Ok(Drift::Linear(coefficients.map(|log| logs.mul(c, log))))
            }
            _ => self.pin(a).and(self.pin(b)),
        }
    }

    fn power(&mut self, a: Drift, exponent: &Int) -> Drifted {
        match a {
            Drift::Constant(c) => constant(self.words.power(c, exponent)),
            Drift::Linear(coefficients) => match self.words.inputs.exponent(exponent).map_err(|_| Opaque)? {
                1 => Ok(a),
                power if power == self.q as i64 => Ok(self.conjugate(coefficients)),
                _ => self.pin(a),
            },
        }
    }

    fn reciprocal(&mut self, a: Drift) -> Drifted {
        self.power(a, &Int::Constant(-1))
    }

    fn trace(&mut self, a: Drift, trace: &Trace) -> Drifted {
        match a {
            Drift::Constant(c) => constant(self.words.trace(c, trace)),
            Drift::Linear(coefficients) if trace.summands == 2 && trace.step == self.q.into() => {
                self.sum([a, self.conjugate(coefficients)].into_iter())
            }
            Drift::Linear(_) => self.pin(a),
        }
    }
}
