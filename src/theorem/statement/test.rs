//! Whether a polynomial whose coefficients depend on a has a root in a field, in the form that a paper would give.

use num_integer::Integer;

use super::Dialect;
use crate::algebra::{Coefficients, Dense, Field, Functions, Quotient, Residue, roots};
use crate::theorem::generic::{cleared, value};
use crate::theorem::special::Specials;
use crate::theorem::{Function, Poly};

#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub kind: Kind,
    pub argument: Argument,
    /// It is about the field with q to this power of elements.
    pub extension: usize,
}

/// What the polynomials of a test are polynomials in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Coefficient,
    /// a + 1/a.
    Trace,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// In characteristic 2, whether the absolute trace is 0.
    Trace { of: Function, is_zero: bool },
    /// In any other, whether it is a square or 0.
    Square { of: Dense, is_square: bool },
    /// That the polynomial with these coefficients has no root.
    NoRoot(Vec<Dense>),
    /// That each pair of `roots` that lies in the field as a pair, does so root by root.
    SplitPairs { pairs: Vec<Dense>, roots: Vec<Dense> },
}

/// What a test says of one value of a, in each field that holds its argument.
pub struct Pattern {
    /// The degree of the argument over F_p, and the extension of the test.
    degree: u64,
    extension: u64,
    /// By the degree of the field over that of the argument. `None` at a pole.
    truths: Vec<Option<bool>>,
}

impl Pattern {
    /// In the degree of q.
    pub fn period(&self) -> u64 {
        self.degree * self.truths.len() as u64
    }

    /// For q = p^`degree`.
    pub fn at(&self, degree: u64) -> Option<bool> {
        self.truths[(degree * self.extension / self.degree) as usize % self.truths.len()]
    }
}

impl Argument {
    pub fn function(self, functions: &Functions) -> Function {
        let a = functions.variable();
        if self == Self::Trace { a.plus(&a.pow(-1)) } else { a }
    }
}

impl Kind {
    /// For a monic polynomial of degree 2 or more, where its coefficients have values and its roots differ.
    pub fn no_root(minimal: &Poly, specials: &mut Specials) -> Self {
        match minimal.degree() {
            2 => Self::quadratic(minimal, false, specials),
            _ => Self::NoRoot(cleared(minimal.coefficients())),
        }
    }

    /// That such a quadratic `splits`, or that it does not.
    pub fn quadratic(minimal: &Poly, splits: bool, specials: &mut Specials) -> Self {
        let functions = minimal.field();
        let [c, b] = [0, 1].map(|i| minimal.coefficient(i));
        if functions.0.is_binary() {
            let quotient = c.times(&b.pow(-2));
            specials.add_roots(quotient.below());
            return Self::Trace { of: with_odd_poles(quotient), is_zero: splits };
        }
        let discriminant = b.pow(2).plus(&c.times(&functions.natural(4)).negated());
        specials.add_zeros_and_poles(&discriminant);
        Self::Square {
            of: without_squares(&(discriminant.above() * discriminant.below())),
            is_square: splits,
        }
    }
}

/// Less some v^2 + v, which keeps the trace wherever `u` has a value.
fn with_odd_poles(mut u: Function) -> Function {
    let field = &u.field().clone();
    let less = |u: &Function, v: Function| u.plus(&v.pow(2).plus(&v));
    for factor in roots::irreducible_factors(u.below()) {
        let ring = Quotient::new(&factor);
        while let (order, rest) = u.below().split_off(&factor)
            && order > 0
            && order.is_even()
            && let Some(inverse) = ring.inverse(&ring.reduce(rest))
        {
            let square = ring.mul(&ring.reduce(u.above().clone()), &inverse);
            let root = ring.pow(&square, &field.order().pow(factor.degree() as u32 - 1));
            u = less(&u, Function::new(root, factor.pow(order / 2)));
        }
    }
    for degree in (1..=u.above().degree() / 2).rev() {
        if !u.above().quotient(u.below()).coefficient(2 * degree).is_zero() {
            u = less(&u, Dense::one(field).raised(degree).into());
        }
    }
    u
}

/// Divided by a square, so that it is squarefree and its leading coefficient is 1 or -1 if it can be.
fn without_squares(polynomial: &Dense) -> Dense {
    let field = polynomial.field();
    let is_square = |c: &Residue| field.pow(c, &(field.units() / 2u32)).is_one();
    let mut units = [Residue::one(), field.neg(&Residue::one())]
        .into_iter()
        .chain((2u32..).map(|c| field.integer(&c.into())));
    let leading = units.find(|c| is_square(c) == is_square(&polynomial.leading())).unwrap_or_default();
    let odd = roots::irreducible_factors(polynomial)
        .into_iter()
        .filter(|factor| polynomial.split_off(factor).0.is_odd());
    odd.fold(Dense::constant(field, leading), |product, factor| &product * &factor)
}

impl Test {
    /// Whether it is the same for every a.
    pub fn is_constant(&self) -> bool {
        let are_constant = |list: &[Dense]| list.iter().all(|c| c.degree() == 0);
        match &self.kind {
            Kind::Trace { of, .. } => of.degree() == 0,
            Kind::Square { of, .. } => of.degree() == 0,
            Kind::NoRoot(coefficients) => are_constant(coefficients),
            Kind::SplitPairs { pairs, roots } => are_constant(pairs) && are_constant(roots),
        }
    }

    /// Whether one is the negation of the other.
    pub fn contradicts(&self, other: &Self) -> bool {
        let opposite = match self.kind.clone() {
            Kind::Trace { of, is_zero } => Kind::Trace { of, is_zero: !is_zero },
            Kind::Square { of, is_square } => Kind::Square { of, is_square: !is_square },
            _ => return false,
        };
        *other == Self { kind: opposite, ..self.clone() }
    }

    /// For the element `a` of `field`.
    pub fn pattern(&self, field: &Field, a: &Residue) -> Pattern {
        let x = &if self.argument == Argument::Trace { field.add(a, &field.inv(a)) } else { a.clone() };
        let degree = Dense::minimal(field, x).degree();
        let size = &field.characteristic().pow(degree as u32);
        // For each degree that an irreducible factor has, the number of their roots.
        let factors = |list: &[Dense]| -> Vec<(usize, usize)> {
            let polynomial = Dense::new(field, list.iter().map(|c| c.over(field).at(x)).collect());
            roots::by_degree(&polynomial, size)
                .into_iter()
                .map(|(degree, product)| (degree, product.degree()))
                .collect()
        };
        let count = |factors: &[(usize, usize)], j: usize| -> usize {
            factors.iter().filter(|(degree, _)| j.is_multiple_of(*degree)).map(|(_, count)| count).sum()
        };
        let period =
            |factors: &[(usize, usize)]| factors.iter().fold(1, |period, (degree, _)| period.lcm(degree));
        let truths = match &self.kind {
            _ if self.argument == Argument::Trace && a.is_zero() => vec![None],
            Kind::Trace { of, is_zero } => {
                let conjugates = |u| std::iter::successors(Some(u), |u| Some(field.mul(u, u))).take(degree);
                let trace = value(of, field, x).map(|u| field.sum(conjugates(u)));
                [true, false]
                    .map(|is_even| trace.as_ref().map(|trace| (is_even || trace.is_zero()) == *is_zero))
                    .into()
            }
            Kind::Square { of, is_square } => {
                let y = of.over(field).at(x);
                [true, y.is_zero() || field.pow(&y, &(size / 2u32)).is_one()]
                    .map(|holds| Some(holds == *is_square))
                    .into()
            }
            Kind::NoRoot(coefficients) => {
                let factors = factors(coefficients);
                (0..period(&factors)).map(|j| Some(count(&factors, j) == 0)).collect()
            }
            Kind::SplitPairs { pairs, roots } => {
                let [pairs, roots] = [factors(pairs), factors(roots)];
                (0..period(&pairs).lcm(&period(&roots)))
                    .map(|j| Some(2 * count(&pairs, j) == count(&roots, j)))
                    .collect()
            }
        };
        Pattern { degree: degree as u64, extension: self.extension as u64, truths }
    }

    pub fn text(&self, dialect: &Dialect) -> String {
        let dialect = &if self.argument == Argument::Trace { dialect.in_trace() } else { dialect.clone() };
        let size = if self.extension == 1 { "q".into() } else { format!("q^{}", self.extension) };
        let count = |coefficients: &[Dense]| {
            let scale = coefficients[0].field().inv(&coefficients[coefficients.len() - 1].leading());
            format!(
                "roots({}, {size})",
                dialect.polynomial(&coefficients.iter().map(|c| c.scaled(&scale)).collect::<Vec<_>>())
            )
        };
        match &self.kind {
            Kind::Trace { of, is_zero } => {
                format!("Tr({}, {size}, 2) == {}", dialect.function(of), u8::from(!is_zero))
            }
            Kind::Square { of, is_square } => {
                let negation = if *is_square { "" } else { dialect.not() };
                format!("{negation}is_square({}, {size})", dialect.function(&of.clone().into()))
            }
            Kind::NoRoot(coefficients) => format!("{} == 0", count(coefficients)),
            Kind::SplitPairs { pairs, roots } => format!("{} == 2*{}", count(roots), count(pairs)),
        }
    }
}
