//! The tree that text is read into.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigUint;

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
        hexadecimal: bool,
    },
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
    IsSquare,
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
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "inv" => Self::Inv,
            "gcd" => Self::Gcd,
            "lcm" => Self::Lcm,
            "Tr" | "tr" | "Tr_" | "tr_" => Self::Trace,
            "overline" => Self::Conjugate,
            "is_square" => Self::IsSquare,
            "Z" => Self::GapRoot,
            "ZmodpZObj" => Self::GapResidue,
            "Mod" => Self::PariMod,
            "Poly" => Self::GaloisPoly,
            "GF" => Self::FieldOfSize,
            _ => return None,
        })
    }

    /// The numbers of arguments that it takes.
    pub fn arities(self) -> &'static [usize] {
        match self {
            Self::Trace => &[1, 3],
            Self::Conjugate => &[1],
            Self::GapRoot | Self::FieldOfSize => &[1, 2],
            _ => &[2],
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Inv | Self::Gcd | Self::Lcm | Self::FieldOfSize)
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
        matches!(self, Self::Q | Self::P | Self::N | Self::Bound { integer: true, .. })
    }
}

impl Expr {
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        (0..).map_while(|i| match &self.node {
            Syntax::Number { .. } | Syntax::Symbol(_) => None,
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
        !self.contains(&|node| match node {
            Syntax::Symbol(symbol) => !symbol.is_integer(),
            Syntax::Call(function, _) => !function.is_integer(),
            Syntax::Compare(..) | Syntax::All(_) | Syntax::Any(_) | Syntax::Not(_) => true,
            _ => false,
        })
    }

    pub fn has_variable(&self) -> bool {
        self.contains(&|node| matches!(node, Syntax::Symbol(Symbol::Variable)))
    }
}
