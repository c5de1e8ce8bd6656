//! A scan with one key for each orbit of Frobenius, for a map that commutes with it.
//!
//! The image is then a union of orbits. So the map permutes exactly when it hits every orbit, which is
//! when no two orbits go to one.

use std::ops::Range;

use num_traits::ToPrimitive;
use permpoly_kernels::{Action, OrbitReader, OrbitSink, Orbits, Reader, Root, Sink, TermStrands};

use crate::algebra::{Field, Residue};
use crate::error::Result;
use crate::scan::kernel_scan::AUDIT_PERIOD;
use crate::scan::key_source::find_key;
use crate::scan::{Embedding, KeySource, Necklaces, Scan};
use crate::shape::{Collision, Symmetry};
use crate::store::digest;

/// Positions whose keys go into the digest, and at which the symmetry is confirmed.
const SAMPLES: u64 = 4;

pub struct OrbitScan<'a> {
    /// That of the scaled map, in one segment.
    scan: &'a Scan<'a>,
    symmetry: &'a Symmetry,
    necklaces: Necklaces,
    orbits: Orbits,
}

impl<'a> OrbitScan<'a> {
    pub fn new(
        scan: &'a Scan<'a>,
        embedding: &Embedding,
        symmetry: &'a Symmetry,
        packs_keys: bool,
    ) -> Result<Self> {
        let field = scan.induced.map.field();
        let size = symmetry.size(field);
        let commutes = |position: u64| {
            let x = scan.induced.classes.element(position);
            let conjugate = scan.induced.centred(&scan.induced.map.at(&field.pow(&x, &size)));
            conjugate == field.pow(&scan.induced.value(position), &size)
        };
        ensure!((1..=SAMPLES).all(commutes), internal!("a symmetry does not hold"));
        let multiplier = (size % scan.points()).to_u64().expect("it is below a word");
        let necklaces = Necklaces::new(field, embedding.words.degree(), symmetry.subfield);
        let action = Action::new(scan.points(), multiplier);
        let orbits = Orbits::new(action, embedding.words.clone(), necklaces.naming(embedding), packs_keys);
        Ok(Self { scan, symmetry, necklaces, orbits })
    }

    /// The x with f(x) = `image`, for an f that permutes.
    pub fn preimage(&self, image: &Residue) -> Result<Residue> {
        let induced = &self.scan.induced;
        let target = induced.centred(&self.field().mul(&self.symmetry.a, image));
        if target.is_zero() {
            return Ok(target);
        }
        match find_key(self, self.key(&target), 0..self.points(), 1)?[..] {
            [position] => Ok(self.field().mul(&self.symmetry.b, &self.in_orbit(position, &target)?)),
            _ => Err(internal!("a permutation misses a value")),
        }
    }

    /// The key of a value that is not 0, by the exact layer.
    fn key(&self, value: &Residue) -> u64 {
        self.orbits.key(self.necklaces.name(value))
    }

    /// The element with the value `target`, among the classes in the orbit of a position.
    fn in_orbit(&self, position: u64, target: &Residue) -> Result<Residue> {
        let induced = &self.scan.induced;
        let name = induced.classes.name(target);
        let mut orbit = self.orbits.action().orbit(position);
        let found = orbit.find(|&conjugate| induced.classes.name(&induced.value(conjugate)) == name);
        let found = found.ok_or_else(|| internal!("one key names two orbits"))?;
        Ok(induced.preimage(Some(found), target))
    }

    fn field(&self) -> &Field {
        self.scan.induced.map.field()
    }

    fn orbit_reader(&self) -> OrbitReader<'_> {
        let evaluator = &self.scan.evaluator;
        OrbitReader::new(&self.orbits, evaluator.strands(self.orbits.stride()), evaluator.key_selection())
    }

    /// Whether the positions alone give the keys of the orbits.
    pub fn has_own_keys(&self) -> bool {
        self.orbits.has_own_keys()
    }

    /// Gives `sink` the keys of the values, and beside them as many keys of the orbits themselves. Over all
    /// the points, those are the key of each orbit once. It must [have its own keys](Self::has_own_keys).
    pub fn read_with_own_keys(
        &self,
        points: Range<u64>,
        sink: &mut dyn FnMut([&[u64]; 2]),
    ) -> Result<(), Root> {
        let backend = self.scan.evaluator.key_selection().backend;
        let mut own_keys = Vec::new();
        let mut last_position = None;
        self.audited().read_orbits(points, &mut |positions, keys| {
            self.orbits.own_keys(backend, positions, &mut own_keys);
            last_position = positions.last().copied();
            sink([keys, &own_keys]);
        })?;
        if last_position.and_then(|position| self.orbits.own_key(position)) != own_keys.last().copied() {
            self.scan.fail_audit();
        }
        Ok(())
    }

    fn audited(&self) -> Audited<'_> {
        Audited { source: self, inner: self.orbit_reader(), reads: 0 }
    }
}

impl KeySource for OrbitScan<'_> {
    fn points(&self) -> u64 {
        self.orbits.points()
    }

    fn classes(&self) -> u64 {
        self.scan.points()
    }

    fn keys(&self) -> u64 {
        self.orbits.action().orbits()
    }

    fn key_bound(&self) -> u64 {
        self.orbits.key_bound()
    }

    fn digest(&self) -> String {
        let induced = &self.scan.induced;
        let Symmetry { subfield, a, b } = self.symmetry;
        let elements = [a, b, &induced.classes.element(1)].map(|x| self.field().show(x));
        let keys: Vec<u64> =
            (1..=SAMPLES).map(|position| self.key(&induced.classes.element(position))).collect();
        let described = serde_json::json!([subfield, elements, self.points(), self.key_bound(), keys]);
        digest(&["orbits", &described.to_string()])
    }

    fn bytes(&self, threads: usize) -> u64 {
        let evaluator = &self.scan.evaluator;
        let seeds = TermStrands::bytes(evaluator.terms(), self.classes());
        self.orbits.bytes() + (evaluator.reader_bytes() + seeds) * threads as u64
    }

    fn is_dear(&self) -> bool {
        self.scan.is_dear()
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self.audited())
    }

    fn finder(&self) -> Box<dyn Reader + '_> {
        Box::new(ByPosition(self.orbit_reader()))
    }

    fn audit(&self) -> Result<()> {
        self.scan.audit()
    }

    fn root(&self, position: u64) -> Collision {
        self.symmetry.unscale(self.field(), &self.scan.induced.root(position))
    }

    fn collision(&self, first: u64, second: u64) -> Result<Collision> {
        let induced = &self.scan.induced;
        let other = self.in_orbit(second, &induced.value(first))?;
        Ok(self.symmetry.unscale(self.field(), &Collision(induced.classes.element(first), other)))
    }
}

/// Compares a few of its keys with the exact layer.
struct Audited<'a> {
    source: &'a OrbitScan<'a>,
    inner: OrbitReader<'a>,
    reads: u64,
}

impl Audited<'_> {
    fn read_orbits(&mut self, points: Range<u64>, sink: &mut OrbitSink) -> Result<(), Root> {
        let mut last = None;
        self.inner.read(points, &mut |positions, keys| {
            last = positions.last().copied().zip(keys.last().copied());
            sink(positions, keys);
        })?;
        let source = self.source;
        if let Some((position, key)) = last {
            self.reads += 1;
            let exact_key = || source.key(&source.scan.induced.value(position));
            let is_right = || source.orbits.action().is_least(position) && exact_key() == key;
            if self.reads % AUDIT_PERIOD == 1 && !is_right() {
                source.scan.fail_audit();
            }
        }
        Ok(())
    }
}

/// Gives keys without their numbers.
impl Reader for Audited<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.read_orbits(points, &mut |_, keys| sink(0, keys))
    }
}

/// Numbers each key by its position.
struct ByPosition<'a>(OrbitReader<'a>);

impl Reader for ByPosition<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.0.read(points, &mut |positions, keys| {
            positions.iter().zip(keys).for_each(|(&position, &key)| sink(position, &[key]));
        })
    }
}
