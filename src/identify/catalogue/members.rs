//! The member of an entry that a map is equivalent to.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::InField;
use super::templates::Template;
use crate::algebra::integer::small_divisors;
use crate::algebra::{Polynomial, sparse};
use crate::construct::Class;
use crate::error::{ErrorKind, Result};
use crate::identify::moves::{Matching, Move, Moves, Outline, fits_within};
use crate::map::Map;
use crate::notation::Binding;
use crate::run::limits;

/// The solutions that are tried for a condition that is only sufficient, since a move may not keep that.
const TRIES: usize = 64;

/// The moves keep a class, but for sixth roots of unity.
const CLASS_TRIES: usize = 6;

/// The most values of the elements that are tried, where a coefficient is a sum of their products.
const MAX_VALUES: u64 = 1 << 16;

/// The largest d that a class is tested with.
const MAX_D: usize = 64;

/// A map, with each outline that it has.
pub struct Target<'a> {
    pub map: &'a Map,
    /// Without their constants.
    pub outlines: Vec<Outline>,
    pub polynomial: Option<&'a Polynomial>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub parameters: Vec<(String, Binding)>,
    pub map: Map,
    /// From the member to the target.
    pub found: Move,
}

pub enum Comparison {
    Member(Box<Member>),
    Absent,
    /// The family or the map has a power of a sum, which another spelling would hide.
    AbsentAsWritten,
    /// Some members could not be compared, for this reason.
    Open(String),
}

impl InField {
    pub fn compare(&mut self, target: &Target) -> Result<Comparison> {
        let (gap, values) = (self.gap.clone(), self.values());
        let found = self.member(target);
        let found = self.note(found)?.flatten();
        self.restore(&values);
        let has_power = self.templates.iter().any(|template| template.outline.exponent.is_some());
        let has_terms = target.outlines.iter().any(|outline| outline.exponent.is_none());
        Ok(match (found, std::mem::replace(&mut self.gap, gap)) {
            (Some(member), _) => Comparison::Member(member.into()),
            (None, Some(reason)) => Comparison::Open(reason),
            (None, None) if has_power || !has_terms => Comparison::AbsentAsWritten,
            (None, None) => Comparison::Absent,
        })
    }

    fn member(&mut self, target: &Target) -> Result<Option<Member>> {
        if self.texts.f.is_none() {
            return self.by_class_alone(target);
        }
        for outline in &target.outlines {
            let fits = |template: &&Template| template.outline.terms.len() >= outline.terms.len();
            let is_exact = |template: &&Template| {
                template.outline.terms.len() == outline.terms.len() || !template.outline.has_only_monomials()
            };
            let mut templates: Vec<Template> =
                self.templates.iter().filter(fits).filter(is_exact).cloned().collect();
            for affine in self.affine.clone() {
                for integers in affine.candidates(outline) {
                    self.restore(&affine.values);
                    self.bind_integers(&affine.places, &integers);
                    templates.extend(self.with_zeros()?);
                }
            }
            for template in &templates {
                self.restore(&template.values);
                let found = self.by_template(template, target.map, outline);
                if let Some(member) = self.note(found)?.flatten() {
                    return Ok(Some(member));
                }
            }
        }
        Ok(None)
    }

    fn by_template(&mut self, template: &Template, map: &Map, outline: &Outline) -> Result<Option<Member>> {
        let field = map.field();
        let is_kept = self.entry.is_necessary()
            && !self.texts.filters.iter().any(|filter| self.texts.scope.is_open(&filter.expr));
        let tries = match self.entry.class {
            Some(_) => CLASS_TRIES,
            None if is_kept && template.outline.has_only_monomials() => 1,
            None => TRIES,
        };
        let matching =
            Matching { field, family: &template.outline, orders: &template.orders, moves: Moves::All, tries };
        let found = matching.find(outline, &mut |solution| {
            template
                .open
                .iter()
                .zip(solution.parameters)
                .for_each(|(&place, value)| self.bind(place, Binding::Element(value)));
            self.as_bound(map, outline)
        })?;
        if found.is_ok()
            || template.outline.has_only_monomials()
            || !fits_within(field, &template.outline, outline)?
        {
            return Ok(found.ok());
        }
        self.by_trial(template, map, outline)
    }

    /// Tries each value of the open parameters.
    fn by_trial(&mut self, template: &Template, map: &Map, outline: &Outline) -> Result<Option<Member>> {
        let count = template.orders.iter().product::<BigUint>().to_u64().filter(|&count| count <= MAX_VALUES);
        count.ok_or_else(|| {
            limit!(
                "a coefficient is a sum of products of its parameters, and they have over {MAX_VALUES} values"
            )
        })?;
        let domains =
            template.open.iter().map(|&place| self.texts.parameters[place].1.evaluate(&self.texts.scope, 0));
        let domains = domains.collect::<Result<Vec<_>>>()?;
        for mut index in 0..domains.iter().map(|domain| domain.len()).product() {
            limits::check()?;
            for (&place, domain) in template.open.iter().zip(&domains) {
                self.bind(place, domain.value(index % domain.len(), self.texts.scope.field.as_ref()));
                index /= domain.len();
            }
            if let Some(member) = self.as_bound(map, outline)? {
                return Ok(Some(member));
            }
        }
        Ok(None)
    }

    /// The member with the values that the parameters have now, if it meets the condition and is equivalent to the map.
    fn as_bound(&self, map: &Map, outline: &Outline) -> Result<Option<Member>> {
        let scope = &self.texts.scope;
        let Some(f) = &self.texts.f else { return Ok(None) };
        if !self.may_apply()?
            || !self.texts.condition.as_ref().map_or(Ok(true), |condition| self.holds(condition))?
        {
            return Ok(None);
        }
        let (member, own) = match scope.map(&f.expr, None).and_then(|member| Ok((member, self.outline(&[])?)))
        {
            Err(error) if error.kind() == ErrorKind::Undefined => return Ok(None),
            both => both?,
        };
        if let Some(class) = self.entry.class
            && !member.polynomial().map_or(Ok(false), |polynomial| passes(class, polynomial))?
        {
            return Ok(None);
        }
        let Ok(found) = Move::find([&member, map], [&own, outline], Moves::All)? else { return Ok(None) };
        let names = self.texts.parameters.iter().map(|(slot, _)| scope.names[*slot].0.clone());
        Ok(Some(Member { parameters: names.zip(self.values()).collect(), map: member, found }))
    }

    /// For a class that has any number of terms, and that the moves keep.
    fn by_class_alone(&self, target: &Target) -> Result<Option<Member>> {
        let (Some(class), Some(polynomial)) = (self.entry.class, target.polynomial) else { return Ok(None) };
        let terms = sparse::split_constant(&polynomial.terms).0.to_vec();
        let member = Polynomial { field: self.texts.scope.need_field()?.clone(), terms };
        if !passes(class, &member)? {
            return Ok(None);
        }
        let outline = Outline::of(&member);
        let member = Map::from(member);
        let found = Move::find([&member, target.map], [&outline, &outline], Moves::All)?;
        Ok(found.ok().map(|found| Member { parameters: Vec::new(), map: member, found }))
    }
}

/// Whether it has the shape of the class and meets its conditions, for some d.
fn passes(class: Class, polynomial: &Polynomial) -> Result<bool> {
    let step = polynomial.field.q() - 1u32;
    let Some(((first, _), others)) = polynomial.terms.split_first() else { return Ok(false) };
    if others.is_empty() || others.iter().any(|(exponent, _)| !((exponent - first) % &step).is_zero()) {
        return Ok(false);
    }
    let has_d = matches!(class, Class::One | Class::Two | Class::Three);
    let cycle = polynomial.field.q() + 1u32;
    for d in [None].into_iter().chain(small_divisors(&cycle, MAX_D).filter(|_| has_d).map(Some)) {
        match class.test(polynomial, d)?.map(|membership| membership.is_permutation()) {
            Some(Some(permutes)) => return Ok(permutes),
            Some(None) => return Err(limit!("a condition of its class is out of reach")),
            None => {}
        }
    }
    Ok(false)
}
