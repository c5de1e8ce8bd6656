//! A function with the texts that name its field, from the command line or from a record of a batch.

use permpoly::{Checker, Field, FieldSpec, Map, Notation, Reading, RingPolynomial};

use super::options::Source;
use super::{Entry, FieldArgs, FieldTexts, Key};
use crate::output::Outcome;

pub struct Request<'a> {
    pub notation: Notation,
    pub texts: FieldTexts<'a>,
    pub source: Source<'a>,
}

impl<'a> Request<'a> {
    pub fn new(args: &'a FieldArgs, source: Source<'a>) -> Self {
        Self { notation: args.notation(), texts: args.texts(), source }
    }

    /// What `read` gives for a record. A column whose name happens to occur in the text need not be a parameter, so
    /// it may be left out.
    pub fn with_parameters<T>(
        entry: &'a Entry,
        args: &'a FieldArgs,
        read: impl Fn(Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let with = |parameters| read(Self::of_record(entry, args, parameters)?);
        with(&entry.parameters).or_else(|error| {
            let is_builtin = |(name, _): &(String, String)| ["n", "p", "q"].contains(&name.as_str());
            let may_be_left_out = !entry.parameters.is_empty() && !entry.parameters.iter().any(is_builtin);
            may_be_left_out.then(|| with(&[]).ok()).flatten().ok_or(error)
        })
    }

    fn of_record(entry: &'a Entry, args: &'a FieldArgs, parameters: &[(String, String)]) -> Outcome<Self> {
        let flags = args.texts();
        let (q, order) = match (entry.get(Key::Q), entry.get(Key::Order)) {
            (None, None) => (flags.q, flags.order),
            own => own,
        };
        let extension = entry.get(Key::Extension).or(q.and(flags.extension));
        let texts =
            FieldTexts { q, extension, order, modulus: entry.get(Key::Modulus).or(flags.modulus), ..flags };
        let mut notation = args.notation_without(&entry.parameters);
        for (name, value) in parameters.iter().chain(&entry.definitions) {
            notation = notation.define(name, value);
        }
        let source = match [Key::F, Key::R, Key::H].map(|key| entry.get(key)) {
            [Some(f), None, None] => Source::Whole(f.into()),
            [None, Some(r), Some(h)] => Source::Cofactor { r, h },
            [None, None, None] => return Err("the record has no function: give it f, or both r and h".into()),
            _ => return Err("a record needs either f, or both r and h".into()),
        };
        Ok(Self { notation, texts, source })
    }

    /// If no size is given, a table's length is the order.
    fn spec(&self) -> Outcome<FieldSpec> {
        let FieldTexts { q, extension, order, .. } = self.texts;
        match &self.source {
            Source::Whole(text) if [q, extension, order] == [None; 3] => {
                match self.notation.field_of_table(text)? {
                    Some(spec) => Ok(self.texts.with_modulus(spec)),
                    None => self
                        .texts
                        .spec()
                        .map_err(|error| format!("{error}; only a whole table needs none").into()),
                }
            }
            _ => self.texts.spec(),
        }
    }

    pub fn field(&self, checker: &Checker) -> Outcome<Field> {
        Ok(checker.field(&self.notation, &self.spec()?)?)
    }

    pub fn read_map(&self, checker: &Checker) -> Outcome<Reading<Map>> {
        self.read_map_over(&self.field(checker)?)
    }

    pub fn read_map_over(&self, field: &Field) -> Outcome<Reading<Map>> {
        Ok(match &self.source {
            Source::Whole(text) => self.notation.read_map(field, text)?,
            Source::Cofactor { r, h } => self.notation.read_map_r_h(field, r, h)?,
        })
    }

    pub fn read_in_ring(&self, modulus: &str) -> Outcome<RingPolynomial> {
        let Source::Whole(text) = &self.source else {
            return Err("r and h need a field; over a ring, give the whole polynomial".into());
        };
        Ok(self.notation.read_in_ring(&self.notation.ring(modulus)?, text)?)
    }
}
