//! Whether f(f(x)) = x for every x.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use crate::algebra::{Random, Residue, cyclic};
use crate::check::routes::{ROOTS, SCAN};
use crate::check::visit::{SAMPLE, word};
use crate::check::{Engine, Method, Name, Options, Subject, Work};
use crate::cost;
use crate::error::{Error, Result, Setting};
use crate::map::{Body, Map};
use crate::run::limits;
use crate::scan::{Tables, Values};
use crate::shape::Homogeneity;

/// Random points that are tried first.
const SAMPLES: usize = 8;

/// Up to this many points, the exact layer is as quick as the kernels.
const FEW_POINTS: u64 = 64;

pub struct Involution<'a> {
    pub map: &'a Map,
    pub options: &'a Options,
    pub tables: &'a Tables,
}

/// An x with f(f(x)) != x, if there is one, and how that is known.
type Stray = (Option<Residue>, Work);

impl Involution<'_> {
    pub fn decide(&self) -> Result<Stray> {
        let field = self.map.field();
        if let Body::Table(table) = self.map.body() {
            let stray = (0..).zip(&table.codes).find(|&(x, &y): &(u32, _)| table.codes[y as usize] != x);
            let work = Work { route: SCAN, engine: Engine::Table, points: table.codes.len() as u64 };
            return Ok((stray.map(|(x, _)| field.decode(&x.into())), work));
        }
        let mut random = Random::seeded(0);
        let samples = (0..SAMPLES).map(|_| random.element(field));
        let sampled = self.among(SAMPLE, [Residue::zero(), Residue::one()].into_iter().chain(samples))?;
        if sampled.0.is_some() {
            return Ok(sampled);
        }
        let subject = Subject::of(self.map);
        if !self.options.may_prove() {
            return self.on_cosets(&BigUint::one());
        }
        // f(f(X)) - X is affine if f is, and it vanishes at 0.
        if subject.form.as_ref().is_some_and(|form| form.is_linearized()) {
            return self.among(Name("linearized"), field.basis());
        }
        match subject.homogeneity().filter(|_| self.map.at(&Residue::zero()).is_zero()) {
            // f(f(cx)) = c^(r^2) f(f(x)), and f(f(1)) = 1.
            Some(Homogeneity { r, s }) if r * r % s != BigUint::one() % s => {
                let moved = |z: &Residue| field.pow(z, &(r * r)) != *z;
                let index = field.units() / s;
                let roots = cyclic::candidates(field).map(|z| field.pow(&z, &index));
                self.among(Name("gcd"), roots.filter(moved).take(1))
            }
            Some(homogeneity) => self.on_cosets(&homogeneity.s),
            None => self.on_cosets(&BigUint::one()),
        }
    }

    fn among(&self, route: Name, points: impl Iterator<Item = Residue>) -> Result<Stray> {
        let mut work = Work::by(route);
        for x in points {
            limits::check()?;
            work.points += 1;
            if self.map.at(&self.map.at(&x)) != x {
                return Ok((Some(x), work));
            }
        }
        Ok((None, work))
    }

    /// Tries one point of each coset of the s-th roots of unity.
    fn on_cosets(&self, s: &BigUint) -> Result<Stray> {
        let field = self.map.field();
        let points = (field.units() / s).to_u64().unwrap_or(u64::MAX);
        let in_exact_layer = || {
            let powers = cyclic::powers(field, cyclic::word_transversal(field, points));
            self.among(if s.is_one() { SCAN } else { ROOTS }, powers.take(points as usize))
        };
        if points <= FEW_POINTS {
            return in_exact_layer();
        }
        let square = self.map.after(self.map).ok();
        let difference = square
            .map(|square| square.plus(&field.neg(&Residue::one()), &Map::identity(field)))
            .transpose()?;
        let expansion = difference.as_ref().and_then(Map::quick_polynomial);
        if self.options.may_prove() && expansion.is_some_and(|polynomial| polynomial.terms.is_empty()) {
            return Ok((None, Work::by(Name("expansion"))));
        }
        match difference.filter(|_| word(field.order()).is_some()) {
            _ if self.options.method == Method::Structure => Err(limit!(
                "no proof by structure was found that f(f(X)) is X; {} auto may scan",
                Setting::Method
            )),
            Some(difference) => self.on_kernels(&difference, points),
            None if points <= cost::MAX_EXACT_POINTS => in_exact_layer(),
            None => Err(limit!(
                "f(f(x)) = x at every point tried, but a proof needs a field of fewer than 2^62 elements"
            )),
        }
    }

    fn on_kernels(&self, difference: &Map, points: u64) -> Result<Stray> {
        let field = self.map.field();
        let whole = self.tables.embedding(field, false)?;
        let z = cyclic::word_transversal(field, points);
        let audited =
            |map| Values::of_map(map, &whole, (&z, points), &|words| self.options.select_any(words));
        // The difference should be 0 everywhere, so by itself it would pass a kernel that gives only zeros.
        audited(self.map)?;
        let values = audited(difference)?;
        let first_stray = |piece| {
            let mut found = None;
            values.read(piece, &mut |start, codes| {
                found = found.or_else(|| Some(start + codes.iter().position(|&code| code != 0)? as u64));
            });
            found
        };
        let mut stray = None;
        values.in_pieces(points, "involution", first_stray, |found| {
            stray = found;
            Ok::<_, Error>(stray.is_some())
        })?;
        let selection = values.selection();
        let engine = Engine::Kernel(selection.backend, selection.kernel);
        let work = Work { route: SCAN, engine, points: stray.map_or(points, |position| position + 1) };
        Ok((stray.map(|position| field.pow(&z, &position.into())), work))
    }
}
