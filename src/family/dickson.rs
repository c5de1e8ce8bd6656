//! A Dickson polynomial of a family that is not written out, so that its degree may be open.

use crate::algebra::dickson::Kind;
use crate::algebra::{Residue, WordRing, sparse};
use crate::error::Result;
use crate::family::parameters::too_wide;
use crate::family::{Atom, Compiler, Frame, Int, NeedsExact, Template, WordGraph};
use crate::map::dickson::{self, Arguments};
use crate::map::{Inputs, Node, OnWords};
use crate::notation::{Expr, Scope};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dickson<G> {
    pub kind: Kind,
    pub degree: Int,
    /// A higher degree is left to the exact layer, which may have no room to write it out.
    pub max_degree: u64,
    /// Its x and its a.
    pub arguments: [G; 2],
}

impl Dickson<Template> {
    /// From the degree, x, and perhaps a.
    pub fn read(scope: &Scope, kind: Kind, parts: &[Expr]) -> Result<Self> {
        let compiler = Compiler { scope, field: scope.need_field()? };
        let one = || Ok(Template::leaf(sparse::constant(Residue::one()).into()));
        let x = compiler.template(&parts[1])?;
        let a = parts.get(2).map_or_else(one, |a| compiler.template(a))?;
        let degree = Int::read(scope, &parts[0])?;
        let max_degree = scope.reserve_degree(&parts[1..]);
        let is_too_high = matches!(degree, Int::Constant(known) if known as u64 > max_degree);
        let dickson = Self { kind, degree, max_degree, arguments: [x, a] };
        ensure!(dickson.has_short_arguments() && !is_too_high, too_wide());
        Ok(dickson)
    }

    /// Whether each argument is one term for any parameters. Written out, it is then a plain sum of terms.
    fn has_short_arguments(&self) -> bool {
        let is_short = |node: &Node<Atom, _>| match node {
            Node::Leaf(Atom::Terms(terms)) => terms.len() <= 1,
            Node::Leaf(Atom::Dickson(_)) | Node::Sum(_) | Node::Trace(..) => false,
            _ => true,
        };
        self.arguments.iter().flat_map(Template::nodes).all(is_short)
    }

    pub fn convert(&self, words: impl Fn(&Template) -> Result<WordGraph>) -> Result<Dickson<WordGraph>> {
        let Self { kind, max_degree, ref degree, arguments: [ref x, ref a] } = *self;
        Ok(Dickson { kind, degree: degree.clone(), max_degree, arguments: [words(x)?, words(a)?] })
    }
}

impl Dickson<WordGraph> {
    pub fn value<R: WordRing>(&self, frame: Frame<R>) -> Result<u64, NeedsExact> {
        let degree = u64::try_from(frame.exponent(&self.degree)?).map_err(|_| NeedsExact)?;
        ensure!(degree <= self.max_degree, NeedsExact);
        let argument = |graph| frame.value(graph, &mut Vec::new());
        let arguments =
            Arguments { x: argument(&self.arguments[0])?, a: argument(&self.arguments[1])?, one: R::ONE };
        let bits = (0..u64::BITS - degree.leading_zeros()).rev().map(|place| (degree >> place) & 1 == 1);
        dickson::value(&mut OnWords { ring: frame.ring, inputs: frame }, self.kind, bits, arguments)
    }
}
