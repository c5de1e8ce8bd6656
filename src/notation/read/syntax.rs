//! The tree that text is read into.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Zero;

use crate::algebra::dickson::Kind;

#[derive(Clone, Debug)]
pub struct Expr {
    pub node: Syntax,
    /// Bytes of the text as the user wrote it.
    pub span: Range<usize>,
}

/// Sums and products are flat, so the depth of a tree is the nesting of its text.
#[derive(Clone, Debug)]
pub enum Syntax {
    Number {
        value: BigUint,
        /// Whether it was written in hexadecimal, octal or binary.
        is_code: bool,
    },
    /// A number that was computed, and so is never a code.
    Integer(BigInt),
    Symbol(Symbol),
    /// Each summand, and whether it is subtracted.
    Sum(Vec<(bool, Expr)>),
    /// The first operation is `Times`.
    Product(Vec<(Operation, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    Call(Function, Vec<Expr>),
    Compare(Relation, Box<Expr>, Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    Not(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Variable,
    /// The generator to this power.
    Generator(usize),
    /// galois's name for its primitive element.
    Primitive,
    Q,
    P,
    N,
    /// The index of a sum, by its place among those of its text.
    Index(usize),
    /// A parameter, by its place in the scope.
    Bound {
        index: usize,
        integer: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Times,
    Over,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Inv,
    Gcd,
    Lcm,
    Trace,
    Conjugate,
    Norm,
    /// The parser makes it an `IsPower`.
    IsSquare,
    /// Its arguments are y, k and the size of a subfield.
    IsPower,
    /// Whether y^k = 1.
    IsRootOfUnity,
    /// Whether the first argument equals one of the others.
    IsAmong,
    /// The multiplicative order of an element, or 0 for 0.
    Order,
    /// Its argument, if a subfield has that size. Without one, the size of the domain `subfield`.
    SubfieldSize,
    /// GAP's `Z(size)` and `Z(p, degree)`.
    GapRoot,
    /// GAP's `ZmodpZObj(value, p)`.
    GapResidue,
    /// PARI's `Mod(value, modulus)`.
    PariMod,
    /// galois's `Poly(value, field)`.
    GaloisPoly,
    /// `GF(size)`, which stands for the size.
    FieldOfSize,
    Floor,
    Ceiling,
    Binomial,
    /// `a << b`.
    Shift,
    /// The number of roots of a polynomial in the set of a size.
    Roots(Set),
    /// A trace whose two scripts may be degrees, and not sizes.
    TraceBy(Scripts),
    /// Its arguments are the index, its first and last values, and the summand.
    Sum,
    /// The same for a product.
    Product,
    /// Its arguments are the degree, the variable and perhaps the parameter.
    Dickson(Kind),
    /// Magma's, without the variable.
    MagmaDickson(Kind),
    /// Its arguments are the degree, the variable and the parameter.
    Redei,
    /// A function, and the size of the field that is named after it.
    Over(Named),
    /// Summands joined by ⊕.
    Xor,
    /// A function, and what it is said to be taken modulo.
    Modulo,
}

/// A kind of set of elements, of which a field has at most one of each size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    Subfield,
    RootsOfUnity,
}

/// What a field that is named after a function is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Named {
    /// `\in F_q[X]`: it holds the coefficients.
    Coefficients,
    /// `over GF(q)`: papers also say this of the field that is permuted.
    Domain,
}

/// How the scripts of a trace were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scripts {
    /// `Tr_m^n`: degrees.
    Names,
    /// `Tr_2^4`: whichever has a meaning.
    Numbers,
    /// `Tr_{4/2}`: sizes if those have a meaning.
    Quotient,
    /// `Tr_5`: a size or a degree, which is given twice. It must mean the absolute trace however it is read.
    Single,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "inv" => Self::Inv,
            "gcd" => Self::Gcd,
            "lcm" => Self::Lcm,
            "Tr" | "tr" => Self::Trace,
            "overline" => Self::Conjugate,
            "Norm" => Self::Norm,
            "order" => Self::Order,
            "is_square" => Self::IsSquare,
            "is_power" => Self::IsPower,
            "Z" => Self::GapRoot,
            "ZmodpZObj" => Self::GapResidue,
            "Mod" => Self::PariMod,
            "Poly" => Self::GaloisPoly,
            "GF" => Self::FieldOfSize,
            "floor" | "Floor" => Self::Floor,
            "ceil" | "Ceiling" => Self::Ceiling,
            "binomial" | "Binomial" => Self::Binomial,
            "roots" => Self::Roots(Set::Subfield),
            "sum" | "Sum" => Self::Sum,
            "prod" => Self::Product,
            "dickson" | "Dickson" => Self::Dickson(Kind::First),
            "redei" | "Redei" => Self::Redei,
            "DicksonFirst" => Self::MagmaDickson(Kind::First),
            "DicksonSecond" => Self::MagmaDickson(Kind::Second),
            _ => return None,
        })
    }

    /// The numbers of arguments that it takes.
    pub fn arities(self) -> &'static [usize] {
        match self {
            Self::Trace | Self::TraceBy(_) | Self::Norm => &[1, 3],
            Self::Conjugate | Self::Floor | Self::Ceiling | Self::Order => &[1],
            Self::IsPower | Self::Redei => &[3],
            Self::GapRoot | Self::FieldOfSize => &[1, 2],
            Self::Dickson(_) => &[2, 3],
            Self::Sum | Self::Product => &[4],
            _ => &[2],
        }
    }

    pub fn is_integer(self) -> bool {
        use Function::*;
        matches!(self, Inv | Gcd | Lcm | FieldOfSize | Floor | Ceiling | Binomial | Shift | SubfieldSize)
            || self.counts()
    }

    /// Whether it gives an integer from elements.
    pub fn counts(self) -> bool {
        matches!(self, Self::Roots(_) | Self::Order)
    }

    pub fn is_condition(self) -> bool {
        matches!(self, Self::IsPower | Self::IsRootOfUnity | Self::IsAmong)
    }

    /// Whether it stands for a sum or a product that is written out before it is evaluated.
    pub fn is_unrolled(self) -> bool {
        matches!(self, Self::Sum | Self::Product | Self::Dickson(_))
    }

    /// The arguments that its length depends on.
    pub fn lengths(self, arguments: &[Expr]) -> &[Expr] {
        if matches!(self, Self::Dickson(_) | Self::Redei) { &arguments[..1] } else { &arguments[1..3] }
    }
}

/// A comparison, as the orderings that satisfy it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Relation {
    pub const EQUAL: Self = Self { less: false, equal: true, greater: false };

    pub fn holds(self, ordering: Ordering) -> bool {
        [self.less, self.equal, self.greater][(ordering as i8 + 1) as usize]
    }

    /// Whether it is `==` or `!=`, which need no order.
    pub fn is_equality(self) -> bool {
        self.less == self.greater
    }
}

impl Symbol {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Q | Self::P | Self::N | Self::Index(_) | Self::Bound { integer: true, .. })
    }
}

impl Expr {
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        (0..).map_while(|i| match &self.node {
            Syntax::Number { .. } | Syntax::Integer(_) | Syntax::Symbol(_) => None,
            Syntax::Sum(parts) => parts.get(i).map(|(_, part)| part),
            Syntax::Product(parts) => parts.get(i).map(|(_, part)| part),
            Syntax::Power(a, b) | Syntax::Compare(_, a, b) => [&**a, b].get(i).copied(),
            Syntax::Call(_, parts) | Syntax::All(parts) | Syntax::Any(parts) => parts.get(i),
            Syntax::Not(part) => (i == 0).then_some(&**part),
        })
    }

    /// Whether this node or one below it passes `test`.
    pub fn contains(&self, test: &impl Fn(&Syntax) -> bool) -> bool {
        test(&self.node) || self.children().any(|child| child.contains(test))
    }

    /// Whether it is built from integers alone, and so has a value outside the field.
    pub fn is_integer(&self) -> bool {
        match &self.node {
            Syntax::Symbol(symbol) => symbol.is_integer(),
            Syntax::Call(function, _) if function.counts() => true,
            Syntax::Call(Function::Sum | Function::Product, parts) => parts.iter().all(Self::is_integer),
            Syntax::Call(function, _) if !function.is_integer() => false,
            Syntax::Compare(..) | Syntax::All(_) | Syntax::Any(_) | Syntax::Not(_) => false,
            _ => self.children().all(Self::is_integer),
        }
    }

    /// Whether its own operation is one that only integers have, so that its operands are integers
    /// even in a coefficient.
    pub fn is_integer_operation(&self) -> bool {
        match &self.node {
            Syntax::Product(parts) => parts.iter().any(|part| part.0 == Operation::Remainder),
            Syntax::Call(function, _) => function.is_integer(),
            _ => false,
        }
    }

    /// Another node in its place.
    pub fn like(&self, node: Syntax) -> Self {
        Self { node, span: self.span.clone() }
    }

    /// An integer in its place.
    pub fn integer(&self, value: i32) -> Self {
        self.like(Syntax::Integer(value.into()))
    }

    pub fn plus(self, step: i32) -> Self {
        let step = self.integer(step);
        Self { span: self.span.clone(), node: Syntax::Sum(vec![(false, self), (false, step)]) }
    }

    /// With a value for a symbol, except where an inner sum takes that symbol for its index.
    pub fn with(&self, symbol: Symbol, value: &Syntax) -> Self {
        let is_symbol = |expr: &Self| matches!(expr.node, Syntax::Symbol(found) if found == symbol);
        let changed = |part: &Self| part.with(symbol, value);
        match &self.node {
            _ if is_symbol(self) => self.like(value.clone()),
            Syntax::Call(function @ (Function::Sum | Function::Product), parts) if is_symbol(&parts[0]) => {
                let parts = vec![parts[0].clone(), changed(&parts[1]), changed(&parts[2]), parts[3].clone()];
                self.like(Syntax::Call(*function, parts))
            }
            _ => {
                let Ok(expr) = self.try_map::<std::convert::Infallible>(&mut |part| Ok(changed(part)));
                expr
            }
        }
    }

    /// The same node over other children.
    pub fn try_map<E>(&self, change: &mut impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        let mut each = |parts: &[Self]| parts.iter().map(&mut *change).collect::<Result<Vec<_>, E>>();
        Ok(self.like(match &self.node {
            Syntax::Number { .. } | Syntax::Integer(_) | Syntax::Symbol(_) => self.node.clone(),
            Syntax::Call(function, parts) => Syntax::Call(*function, each(parts)?),
            Syntax::All(parts) => Syntax::All(each(parts)?),
            Syntax::Any(parts) => Syntax::Any(each(parts)?),
            Syntax::Sum(parts) => Syntax::Sum(
                parts.iter().map(|(sign, part)| Ok((*sign, change(part)?))).collect::<Result<_, E>>()?,
            ),
            Syntax::Product(parts) => Syntax::Product(
                parts.iter().map(|(how, part)| Ok((*how, change(part)?))).collect::<Result<_, E>>()?,
            ),
            Syntax::Power(a, b) => Syntax::Power(change(a)?.into(), change(b)?.into()),
            Syntax::Compare(how, a, b) => Syntax::Compare(*how, change(a)?.into(), change(b)?.into()),
            Syntax::Not(part) => Syntax::Not(change(part)?.into()),
        }))
    }

    /// Its value, if it is a quotient of two literals that is no integer.
    pub fn literal_fraction(&self) -> Option<BigRational> {
        /// Past this, reducing a fraction is slow.
        const MAX_BITS: u64 = 1 << 15;
        fn literal(expr: &Expr) -> Option<BigInt> {
            match &expr.node {
                Syntax::Number { value, .. } if value.bits() <= MAX_BITS => Some(value.clone().into()),
                Syntax::Sum(parts) if parts.len() == 1 => {
                    literal(&parts[0].1).map(|value| if parts[0].0 { -value } else { value })
                }
                _ => None,
            }
        }
        match &self.node {
            Syntax::Sum(parts) if parts.len() == 1 => {
                parts[0].1.literal_fraction().map(|value| if parts[0].0 { -value } else { value })
            }
            Syntax::Product(parts) => match &parts[..] {
                [(_, above), (Operation::Over, below)] => {
                    let below = literal(below).filter(|below| !below.is_zero())?;
                    Some(BigRational::new(literal(above)?, below)).filter(|fraction| !fraction.is_integer())
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub fn has_variable(&self) -> bool {
        self.contains(&|node| matches!(node, Syntax::Symbol(Symbol::Variable)))
    }
}
