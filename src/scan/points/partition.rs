//! Divisions of a field into classes, such that a map permutes exactly when it permutes the classes.
//!
//! Here a *value* is one of f - f(0). The class of 0 is always fixed, and is not visited.

use num_traits::ToPrimitive;
use permpoly_kernels::WordField;

use crate::algebra::{Field, Residue, Span, cyclic};
use crate::map::Map;
use crate::scan::embedding::primitive;
use crate::shape::{Collision, Homogeneity, Quotients};

pub trait Partition: Sync {
    /// The number of classes, apart from that of 0.
    fn count(&self) -> u64;
    /// An element of each class in turn, for positions below `count`.
    fn element(&self, position: u64) -> Residue;
    /// A name for the class of a value. That of 0 is 0.
    fn name(&self, value: &Residue) -> Residue;
    /// The element of the class of `x` whose value is `target`, given `value` at x in the same class.
    fn adjust(&self, x: &Residue, value: &Residue, target: &Residue) -> Residue;
}

/// The cosets of the s-th roots of unity, at the powers of z.
pub struct Multiples {
    field: Field,
    pub homogeneity: Homogeneity,
    pub z: Residue,
    count: u64,
}

impl Multiples {
    /// `count` is a multiple of the d of `homogeneity`, and divides the number of units.
    pub fn new(field: &Field, homogeneity: &Homogeneity, count: u64) -> Self {
        let homogeneity = homogeneity.restricted(field.units() / count);
        Self { field: field.clone(), homogeneity, z: cyclic::word_transversal(field, count), count }
    }
}

impl Partition for Multiples {
    fn count(&self) -> u64 {
        self.count
    }

    fn element(&self, position: u64) -> Residue {
        self.field.pow(&self.z, &position.into())
    }

    fn name(&self, value: &Residue) -> Residue {
        self.field.pow(value, &self.homogeneity.s)
    }

    fn adjust(&self, x: &Residue, value: &Residue, target: &Residue) -> Residue {
        self.homogeneity.rescale(&self.field, x, value, target)
    }
}

/// The cosets of a subspace. Their coordinates are the digits of the powers of a primitive element.
pub struct Translates<'a> {
    field: &'a Field,
    pub quotients: &'a Quotients,
    /// The field with as many elements as there are cosets.
    pub words: WordField,
    pub primitive: u64,
    /// From coordinates to the complement.
    section: Span,
}

impl<'a> Translates<'a> {
    /// `None` unless there are from 2 to 2^62 cosets.
    pub fn new(field: &'a Field, quotients: &'a Quotients) -> Option<Self> {
        let p = field.characteristic().to_u64()?;
        let words = WordField::new(p, quotients.complement.len())?;
        let primitive = primitive(&words);
        let section = Span::of_images(field, quotients.complement.iter().cloned());
        Some(Self { field, quotients, words, primitive, section })
    }
}

impl Partition for Translates<'_> {
    fn count(&self) -> u64 {
        self.words.order() - 1
    }

    fn element(&self, position: u64) -> Residue {
        self.section.image(&self.field.decode(&self.words.pow(self.primitive, position).into()))
    }

    fn name(&self, value: &Residue) -> Residue {
        self.quotients.projection.image(value)
    }

    fn adjust(&self, x: &Residue, value: &Residue, target: &Residue) -> Residue {
        self.field.add(x, &self.quotients.inverse.image(&self.field.sub(target, value)))
    }
}

/// A map on its classes, in the exact layer.
pub struct Induced<'a> {
    pub map: &'a Map,
    pub classes: &'a dyn Partition,
    /// f(0).
    pub origin: Residue,
}

impl<'a> Induced<'a> {
    pub fn new(map: &'a Map, classes: &'a dyn Partition) -> Self {
        Self { map, classes, origin: map.at(&Residue::zero()) }
    }

    /// The value that stands for an image of f.
    pub fn centred(&self, image: &Residue) -> Residue {
        self.map.field().sub(image, &self.origin)
    }

    pub fn value(&self, position: u64) -> Residue {
        self.centred(&self.map.at(&self.classes.element(position)))
    }

    /// The element of a class whose value is `target`. `None` is the class of 0.
    pub fn preimage(&self, position: Option<u64>, target: &Residue) -> Residue {
        match position {
            Some(i) => self.classes.adjust(&self.classes.element(i), &self.value(i), target),
            None => self.classes.adjust(&Residue::zero(), &Residue::zero(), target),
        }
    }

    /// From a class that is mapped to that of 0.
    pub fn root(&self, position: u64) -> Collision {
        Collision::root(self.preimage(Some(position), &Residue::zero()))
    }

    /// From two classes with one image.
    pub fn collision(&self, first: u64, second: u64) -> Collision {
        Collision(self.classes.element(first), self.preimage(Some(second), &self.value(first)))
    }
}
