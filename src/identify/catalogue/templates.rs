//! An entry in one field: its outline for each value of the integers, and for each set of elements that are 0.

use num_bigint::{BigInt, BigUint};

use super::entry::{Entry, Texts};
use super::integers::Affine;
use crate::algebra::{Field, Residue};
use crate::error::{ErrorKind, Result};
use crate::family::Text;
use crate::identify::moves::{Expansion, Outline};
use crate::notation::{Binding, FieldSpec, Notation};
use crate::run::limits;

/// The most values of the integers that are tried for one entry.
const MAX_VALUES: u64 = 1 << 14;

#[derive(Clone)]
pub struct Template {
    /// Each parameter's value, or that it is an open unit.
    pub values: Vec<Binding>,
    pub outline: Outline,
    /// The places of the open parameters, and the orders of their groups.
    pub open: Vec<usize>,
    pub orders: Vec<BigUint>,
}

pub struct InField {
    pub entry: Entry,
    pub(super) texts: Texts,
    pub(super) templates: Vec<Template>,
    /// The families whose exponents are solved for.
    pub(super) affine: Vec<Affine>,
    /// Why some members cannot be compared.
    pub(super) gap: Option<String>,
}

/// The same field and modulus, with another meaning of q.
pub fn viewed(field: &Field, extension: Option<usize>) -> Result<Field> {
    if field.extension() == extension {
        return Ok(field.clone());
    }
    let size = format!("{}^{}", field.characteristic(), field.degree() / extension.unwrap_or(1));
    let spec = FieldSpec::of_size(size, extension);
    Notation::new().field(&if field.degree() == 1 { spec } else { spec.modulus(field.modulus()) })
}

impl InField {
    /// `None` if the entry has no member in this field. `views` keeps the meanings of q that have been built.
    pub fn new(entry: &Entry, field: &Field, views: &mut Vec<Field>) -> Result<Option<Self>> {
        let fields = entry.fields()?;
        let extension = entry.extension();
        let k = extension.unwrap_or(1);
        let fits =
            field.degree().is_multiple_of(k) && fields.p.as_ref().is_none_or(|p| p == field.characteristic());
        let Some(place) = fields.progression.place_of((field.degree() / k) as u64).filter(|_| fits) else {
            return Ok(None);
        };
        let view = match views.iter().find(|view| view.extension() == extension) {
            Some(known) => known.clone(),
            None => viewed(field, extension).inspect(|view| views.push(view.clone()))?,
        };
        let texts = entry.texts(fields, Some(&view), place)?;
        let mut found =
            Self { entry: entry.clone(), texts, templates: Vec::new(), affine: Vec::new(), gap: None };
        if !found.may_apply()? {
            return Ok(None);
        }
        if found.texts.f.is_some() {
            let mut room = MAX_VALUES;
            let outcome = found.enumerate(0, &mut room);
            found.note(outcome)?;
        }
        Ok(Some(found))
    }

    /// A member that has no value is none, and one that is past a limit leaves a gap.
    pub(super) fn note<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(error) if error.kind() == ErrorKind::Undefined => Ok(None),
            Err(error) if error.kind() == ErrorKind::Limit => {
                self.gap.get_or_insert(error.message().into());
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    pub(super) fn bind(&mut self, place: usize, value: Binding) {
        self.texts.scope.names[self.texts.parameters[place].0].1 = value;
    }

    pub(super) fn values(&self) -> Vec<Binding> {
        self.texts.parameters.iter().map(|(slot, _)| self.texts.scope.names[*slot].1.clone()).collect()
    }

    pub(super) fn restore(&mut self, values: &[Binding]) {
        values.iter().enumerate().for_each(|(place, value)| self.bind(place, value.clone()));
    }

    /// One that has no value does not hold.
    pub(super) fn holds(&self, condition: &Text) -> Result<bool> {
        match condition.truth(&self.texts.scope) {
            Err(error) if error.kind() == ErrorKind::Undefined => Ok(false),
            truth => truth,
        }
    }

    /// Whether each premise holds that has no open parameter.
    pub(super) fn may_apply(&self) -> Result<bool> {
        let closed = self.texts.filters.iter().filter(|filter| !self.texts.scope.is_open(&filter.expr));
        closed.into_iter().try_fold(true, |all, filter| Ok(all && self.holds(filter)?))
    }

    /// Gives each integer from `place` on its values, unless its exponents can be solved for.
    fn enumerate(&mut self, place: usize, room: &mut u64) -> Result<()> {
        limits::check()?;
        let Some((_, recipe)) = self.texts.parameters.get(place) else {
            *room = room
                .checked_sub(1)
                .ok_or_else(|| limit!("its integers have more than {MAX_VALUES} values"))?;
            let templates = self.with_zeros()?;
            self.templates.extend(templates);
            return Ok(());
        };
        if !recipe.is_integer() {
            return self.enumerate(place + 1, room);
        }
        if let Some(affine) = Affine::of(self, place)? {
            self.affine.push(affine);
            return Ok(());
        }
        let domain = self.texts.parameters[place].1.evaluate(&self.texts.scope, 0)?;
        for index in 0..domain.len() {
            self.bind(place, domain.value(index, None));
            self.enumerate(place + 1, room)?;
        }
        self.bind(place, Binding::Open { integer: true });
        Ok(())
    }

    /// The templates for the values that the integers have now.
    pub(super) fn with_zeros(&mut self) -> Result<Vec<Template>> {
        let mut templates = Vec::new();
        let groups: Result<Vec<_>> =
            self.texts.parameters.iter().map(|(_, recipe)| recipe.group(&self.texts.scope)).collect();
        let Some(groups) = self.note(groups)? else { return Ok(templates) };
        let optional: Vec<usize> =
            (0..groups.len()).filter(|&place| matches!(groups[place], Some((_, true)))).collect();
        let before = self.values();
        for zeros in 0..1usize << optional.len() {
            let zeros: Vec<usize> =
                (0..optional.len()).filter(|i| zeros >> i & 1 == 1).map(|i| optional[i]).collect();
            zeros.iter().for_each(|&place| self.bind(place, Binding::Element(Residue::zero())));
            let units = groups.iter().enumerate().filter(|(place, _)| !zeros.contains(place));
            let (open, orders): (Vec<_>, Vec<_>) =
                units.filter_map(|(place, group)| Some((place, group.clone()?.0))).unzip();
            if self.may_apply()? {
                let outline = self.outline(&open);
                let outline = self.note(outline)?;
                templates.extend(outline.map(|outline| Template {
                    values: self.values(),
                    outline,
                    open,
                    orders,
                }));
            }
            self.restore(&before);
        }
        Ok(templates)
    }

    /// With the parameters at these places open, and without its constant.
    pub(super) fn outline(&self, open: &[usize]) -> Result<Outline> {
        let Texts { scope, parameters, f, .. } = &self.texts;
        let f = f.as_ref().ok_or_else(|| internal!("an entry has no family"))?;
        let slots: Vec<usize> = open.iter().map(|&place| parameters[place].0).collect();
        Expansion::of_expression(scope, &f.expr, &slots)
            .map(Outline::without_constant)
            .map_err(|error| error.within(&f.text))
    }

    /// Gives integers to the parameters at these places.
    pub(super) fn bind_integers(&mut self, places: &[usize], values: &[BigInt]) {
        places
            .iter()
            .zip(values)
            .for_each(|(&place, value)| self.bind(place, Binding::Integer(value.clone())));
    }
}
