//! Expressions as graphs with shared parts, and the one evaluator.

use num_bigint::{BigInt, BigUint};

use super::Call;

/// A node, by its place in its graph.
pub type Id = usize;

/// y + y^step + y^(step^2) + ..., where the step is a power of p.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Trace {
    pub step: BigUint,
    pub summands: usize,
}

impl Trace {
    /// For an algebra that has no better way.
    pub fn by_powers<A: Algebra<Exponent = BigInt>>(&self, algebra: &mut A, a: A::Value) -> Evaluated<A> {
        let mut conjugates = vec![a];
        for i in 1..self.summands {
            conjugates.push(algebra.power(conjugates[i - 1].clone(), &self.step.clone().into())?);
        }
        algebra.sum(conjugates.into_iter())
    }
}

type Evaluated<A> = Result<<A as Algebra>::Value, <A as Algebra>::Error>;

/// An operation on earlier nodes, over leaves `L` and exponents `E`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node<L, E> {
    Leaf(L),
    Sum(Vec<Id>),
    Negation(Id),
    Product(Id, Id),
    /// 0 to any power but the 0th is 0.
    Power(Id, E),
    /// A divisor's inverse, with 0 for 0. Unlike the power -1, it is never multiplied out.
    Reciprocal(Id),
    Trace(Id, Trace),
    /// Of y and a.
    Call(Call, Id, Id),
}

impl<L, E> Node<L, E> {
    pub fn operands(&self) -> impl Iterator<Item = Id> {
        let (first, rest) = match self {
            Self::Leaf(_) => (None, &[][..]),
            Self::Sum(parts) => (None, &parts[..]),
            Self::Product(a, b) | Self::Call(_, a, b) => (Some(*a), std::slice::from_ref(b)),
            Self::Negation(a) | Self::Reciprocal(a) => (Some(*a), &[][..]),
            Self::Power(a, _) | Self::Trace(a, _) => (Some(*a), &[][..]),
        };
        first.into_iter().chain(rest.iter().copied())
    }

    /// The same operation on other operands, with its leaf or its exponent converted.
    fn convert<M, F, Error>(
        &self,
        id: impl Fn(Id) -> Id,
        leaf: impl FnOnce(&L) -> Result<M, Error>,
        exponent: impl FnOnce(&E) -> Result<F, Error>,
    ) -> Result<Node<M, F>, Error> {
        Ok(match self {
            Self::Leaf(value) => Node::Leaf(leaf(value)?),
            Self::Sum(parts) => Node::Sum(parts.iter().map(|&part| id(part)).collect()),
            Self::Negation(a) => Node::Negation(id(*a)),
            Self::Product(a, b) => Node::Product(id(*a), id(*b)),
            Self::Power(a, power) => Node::Power(id(*a), exponent(power)?),
            Self::Reciprocal(a) => Node::Reciprocal(id(*a)),
            Self::Trace(a, trace) => Node::Trace(id(*a), trace.clone()),
            Self::Call(call, y, a) => Node::Call(call.clone(), id(*y), id(*a)),
        })
    }

    /// The node's value, given those of its operands.
    #[inline(always)]
    pub fn apply<A: Algebra<Leaf = L, Exponent = E>>(
        &self,
        algebra: &mut A,
        value: impl Fn(Id) -> A::Value,
    ) -> Evaluated<A> {
        match self {
            Self::Leaf(leaf) => algebra.leaf(leaf),
            Self::Sum(parts) => algebra.sum(parts.iter().map(|&part| value(part))),
            Self::Negation(a) => algebra.negation(value(*a)),
            Self::Product(a, b) => algebra.product(value(*a), value(*b)),
            Self::Power(a, exponent) => algebra.power(value(*a), exponent),
            Self::Reciprocal(a) => algebra.reciprocal(value(*a)),
            Self::Trace(a, trace) => algebra.trace(value(*a), trace),
            Self::Call(call, y, a) => algebra.call(call, value(*y), value(*a)),
        }
    }
}

/// Something to evaluate expressions in: exact elements, logarithms, sparse polynomials, gates for
/// the kernels, text, or a property such as homogeneity. Each method is the [`Node`] of its name.
pub trait Algebra: Sized {
    type Leaf;
    type Exponent;
    type Value: Clone;
    type Error;

    fn leaf(&mut self, leaf: &Self::Leaf) -> Result<Self::Value, Self::Error>;
    fn sum(&mut self, parts: impl Iterator<Item = Self::Value>) -> Result<Self::Value, Self::Error>;
    fn negation(&mut self, a: Self::Value) -> Result<Self::Value, Self::Error>;
    fn product(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Self::Error>;
    fn power(&mut self, a: Self::Value, exponent: &Self::Exponent) -> Result<Self::Value, Self::Error>;
    fn reciprocal(&mut self, a: Self::Value) -> Result<Self::Value, Self::Error>;
    fn trace(&mut self, a: Self::Value, trace: &Trace) -> Result<Self::Value, Self::Error>;

    fn call(&mut self, call: &Call, y: Self::Value, a: Self::Value) -> Result<Self::Value, Self::Error> {
        call.by_doubling(self, y, a)
    }
}

/// The last node is the result, and every other is needed for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph<L, E> {
    nodes: Vec<Node<L, E>>,
}

impl<L: Clone, E: Clone> Graph<L, E> {
    /// What `root` needs of `nodes`, where each comes after its operands.
    pub fn extract<'a>(node: impl Fn(Id) -> &'a Node<L, E>, root: Id) -> Self
    where
        L: 'a,
        E: 'a,
    {
        let mut needed = vec![false; root + 1];
        needed[root] = true;
        for id in (0..=root).rev() {
            if needed[id] {
                node(id).operands().for_each(|operand| needed[operand] = true);
            }
        }
        let mut places = vec![0; root + 1];
        let mut nodes = Vec::new();
        for id in (0..=root).filter(|&id| needed[id]) {
            places[id] = nodes.len();
            let leaf = |leaf: &L| Ok::<_, std::convert::Infallible>(leaf.clone());
            let Ok(copy) = node(id).convert(|operand| places[operand], leaf, |power| Ok(power.clone()));
            nodes.push(copy);
        }
        Self { nodes }
    }
}

impl<L, E> Graph<L, E> {
    pub fn leaf(leaf: L) -> Self {
        Self { nodes: vec![Node::Leaf(leaf)] }
    }

    pub fn nodes(&self) -> &[Node<L, E>] {
        &self.nodes
    }

    pub fn leaves(&self) -> impl Iterator<Item = &L> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Leaf(leaf) => Some(leaf),
            _ => None,
        })
    }

    /// The same graph over other leaves and exponents.
    pub fn convert<M, F, Error>(
        &self,
        leaf: impl Fn(&L) -> Result<M, Error>,
        exponent: impl Fn(&E) -> Result<F, Error>,
    ) -> Result<Graph<M, F>, Error> {
        let nodes = self.nodes.iter().map(|node| node.convert(|id| id, &leaf, &exponent));
        Ok(Graph { nodes: nodes.collect::<Result<_, _>>()? })
    }

    pub fn evaluate<A: Algebra<Leaf = L, Exponent = E>>(&self, algebra: &mut A) -> Evaluated<A> {
        self.evaluate_with(algebra, &mut Vec::new())
    }

    /// Like `evaluate`, in working space that can be used again.
    #[inline]
    pub fn evaluate_with<A: Algebra<Leaf = L, Exponent = E>>(
        &self,
        algebra: &mut A,
        values: &mut Vec<A::Value>,
    ) -> Evaluated<A> {
        if let [Node::Leaf(leaf)] = &self.nodes[..] {
            return algebra.leaf(leaf);
        }
        self.evaluate_nodes(algebra, values)
    }

    fn evaluate_nodes<A: Algebra<Leaf = L, Exponent = E>>(
        &self,
        algebra: &mut A,
        values: &mut Vec<A::Value>,
    ) -> Evaluated<A> {
        values.clear();
        for node in &self.nodes {
            let value = node.apply(algebra, |id| values[id].clone())?;
            values.push(value);
        }
        Ok(values.pop().expect("a graph has a node"))
    }
}
