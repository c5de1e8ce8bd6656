//! A map as a chain of maps. It permutes exactly when each of them does.

use std::collections::HashMap;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use crate::algebra::integer::coprime;
use crate::algebra::{Field, Polynomial, Residue, Terms, Wrap, sparse};
use crate::error::{Error, Result};
use crate::map::{Builder, Draft, Formula, Graph, Id, Map, Node};

/// The parts, the innermost first. There is one if the map does not split.
pub fn parts(map: &Map) -> Vec<Map> {
    let split = |part: Map| {
        part.quick_polynomial().and_then(linearized_after_power).map_or_else(|| vec![part], Vec::from)
    };
    written_parts(map).into_iter().flat_map(split).collect()
}

/// Those of the parts that show in the expression as it was written.
pub fn written_parts(map: &Map) -> Vec<Map> {
    match map.formula().and_then(|formula| of_formula(formula).ok()) {
        Some(parts) if parts.len() > 1 => parts,
        _ => vec![map.clone()],
    }
}

fn of_formula(formula: &Formula) -> Result<Vec<Map>> {
    let field = &formula.field;
    let Some(base) = common_base(formula) else {
        let parts = between_cuts(field, &formula.graph)?;
        return Ok(after_power(formula).filter(|_| parts.len() < 2).map_or(parts, Vec::from));
    };
    let in_base = |terms: &Terms| Ok::<_, Error>(affine_in(field, terms, base).unwrap_or_default());
    let mut builder = Builder::new(field, Wrap::Function);
    let outer = formula.graph.convert(in_base, |exponent| Ok(exponent.clone()))?.evaluate(&mut builder)?;
    let mut parts = between_cuts(field, &builder.graph(outer)?)?;
    parts.insert(0, Polynomial { field: field.clone(), terms: base.clone() }.into());
    Ok(parts)
}

fn has_x(terms: &Terms) -> bool {
    sparse::as_constant(terms).is_none()
}

/// The first polynomial that is raised to a power, if it is not X and every leaf is affine in it.
fn common_base(formula: &Formula) -> Option<&Terms> {
    let nodes = formula.graph.nodes();
    let base = nodes.iter().find_map(|node| match node {
        Node::Power(base, _) | Node::Reciprocal(base) => match &nodes[*base] {
            Node::Leaf(terms) if has_x(terms) => Some(terms),
            _ => None,
        },
        _ => None,
    })?;
    let is_common = formula.graph.leaves().all(|terms| affine_in(&formula.field, terms, base).is_some());
    (is_common && *base != sparse::x()).then_some(base)
}

/// The aX + b with `terms` = a `base` + b.
fn affine_in(field: &Field, terms: &Terms, base: &Terms) -> Option<Terms> {
    let (varying, constant) = sparse::split_constant(terms);
    let (base, base_constant) = sparse::split_constant(base);
    let Some((_, first)) = varying.first() else { return Some(terms.clone()) };
    let a = field.div(first, &base[0].1);
    let is_multiple = varying.len() == base.len()
        && varying.iter().zip(base).all(|((i, c), (j, d))| i == j && *c == field.mul(&a, d));
    let b = field.sub(&constant, &field.mul(&a, &base_constant));
    is_multiple.then(|| sparse::normalize(field, vec![(BigUint::ZERO, b), (BigUint::one(), a)]))
}

/// The nodes that lie on every path from the result to X.
fn cuts(graph: &Graph<Terms, BigInt>) -> Vec<Id> {
    let nodes = graph.nodes();
    let is_constant = |id: Id| matches!(&nodes[id], Node::Leaf(terms) if !has_x(terms));
    let last_leaf = nodes.iter().rposition(|node| matches!(node, Node::Leaf(terms) if has_x(terms)));
    let mut last_use = vec![0; nodes.len()];
    for (id, node) in nodes.iter().enumerate() {
        node.operands().for_each(|operand| last_use[operand] = id);
    }
    // The last node that X reaches past the current one.
    let mut reach = last_leaf.unwrap_or(0);
    let mut cuts = Vec::new();
    for id in (0..nodes.len()).filter(|&id| !is_constant(id)) {
        if reach <= id {
            cuts.push(id);
        }
        reach = reach.max(last_use[id]);
    }
    cuts
}

fn between_cuts(field: &Field, graph: &Graph<Terms, BigInt>) -> Result<Vec<Map>> {
    let nodes = graph.nodes();
    let x = Draft::Terms(sparse::x());
    let mut drafts: Vec<Draft> = Vec::new();
    let mut parts = Vec::new();
    for cut in cuts(graph) {
        let mut builder = Builder::new(field, Wrap::Function);
        for node in &nodes[drafts.len()..=cut] {
            drafts.push(node.apply(&mut builder, |id| drafts[id].clone())?);
        }
        // From here on the cut is the variable, and only constants are used from before it.
        let part = std::mem::replace(&mut drafts[cut], x.clone());
        if part != x {
            parts.push(Map::from_formula(Formula::new(field, builder.graph(part)?, None)));
        }
    }
    Ok(parts)
}

/// Writes polynomials as L(X^r), for an affine L.
struct InPower<'a> {
    field: &'a Field,
    r: &'a BigUint,
    /// Takes r p^i to p^i.
    powers: HashMap<BigUint, BigUint>,
}

impl<'a> InPower<'a> {
    /// `None` if r is a power of p.
    fn new(field: &'a Field, r: &'a BigUint) -> Option<Self> {
        let p = field.characteristic();
        let conjugates = std::iter::successors(Some((r.clone(), BigUint::one())), |(exponent, power)| {
            Some((exponent * p % field.units(), power * p))
        });
        let powers = || conjugates.take(field.degree()).chain([(BigUint::ZERO, BigUint::ZERO)]).collect();
        field.frobenius_index(r).is_none().then(|| Self { field, r, powers: powers() })
    }

    fn inner(&self) -> Map {
        Polynomial::new(self.field, [(self.r.clone(), Residue::one())]).into()
    }

    fn outer(&self, terms: &Terms) -> Option<Polynomial> {
        let terms = terms.iter().map(|(exponent, c)| Some((self.powers.get(exponent)?.clone(), c.clone())));
        Some(Polynomial::new(self.field, terms.collect::<Option<Terms>>()?))
    }
}

/// X^r and L, if the polynomial is L(X^r) for an affine L that is no monomial, and r is no power of p.
fn linearized_after_power(polynomial: &Polynomial) -> Option<[Map; 2]> {
    let (terms, _) = sparse::split_constant(&polynomial.terms);
    let (r, _) = terms.first().filter(|_| (2..=polynomial.field.degree()).contains(&terms.len()))?;
    let power = InPower::new(&polynomial.field, r)?;
    Some([power.inner(), power.outer(&polynomial.terms)?.into()])
}

/// X^r and the rest, if X^r permutes and each leaf is affine in it.
fn after_power(formula: &Formula) -> Option<[Map; 2]> {
    let field = &formula.field;
    let (r, _) = formula.graph.leaves().flatten().find(|(exponent, _)| exponent.bits() > 0)?;
    let power = InPower::new(field, r).filter(|_| coprime(r, field.units()))?;
    let leaf = |terms: &Terms| power.outer(terms).map(|outer| outer.terms).ok_or(());
    let graph = formula.graph.convert(leaf, |exponent| Ok(exponent.clone())).ok()?;
    Some([power.inner(), Map::from_formula(Formula::new(field, graph, None))])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_compose_to_the_map() {
        let field = Field::with_order("7^2").unwrap();
        for (text, count) in [
            ("1/(X^3 + 2X + 1) + 3X^3 + 6X + g", 2),
            ("1/(X^3 + 2X + 1) + 3X^3 + 5X", 1),
            ("1/(X^3 + 2X + 1) + 3X^4 + 6X^2", 1),
            ("1/(X^3 + 2X + 1) + X^3 + 2X^2", 1),
            ("1/(X^3 + 2X + 1) + 2X", 1),
            ("1/(1/(X^2 + X) + g)", 2),
            ("X^35 + g*X^5 + 1", 2),
            ("1/(X^35 + X^5 + g) + X^5", 2),
            ("1/(X^21 + X^3 + g) + X^3", 1),
            ("X^36 + g*X^5 + 1", 1),
        ] {
            let map = Map::parse(&field, text).unwrap();
            let parts = parts(&map);
            assert_eq!(parts.len().min(2), count, "{text}");
            for x in (0..49u32).map(|code| field.decode(&code.into())) {
                assert_eq!(parts.iter().fold(x.clone(), |y, part| part.at(&y)), map.at(&x), "{text}");
            }
        }
    }
}
