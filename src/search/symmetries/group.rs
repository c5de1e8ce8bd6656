//! The classes of a row's candidates under scaling and Frobenius. The least candidate stands for its class.
//!
//! A loop over a subgroup has the exponent of its generator as a coordinate. Scalings translate the
//! coordinates, and an echelon form of them *reduces* each below a modulus. Frobenius is an affine map.

use smallvec::SmallVec;

use crate::algebra::Divisor;
use crate::algebra::Random;
use crate::algebra::logs::add_mod;
use crate::algebra::words::mul_mod;
use crate::search::weights::LOOPS;
use crate::search::{Lattice, Vector};
use crate::store::digest;

/// Candidates that stand in for all, to estimate the order and to name the group.
const SAMPLES: u64 = 8;

/// An inner loop.
#[derive(Clone, Copy)]
pub enum Axis {
    /// So many values, which no move changes.
    Fixed(u64),
    /// Perhaps 0, and then the powers of an element of this order.
    Cycle { with_zero: bool, order: u64 },
}

impl Axis {
    fn len(self) -> u64 {
        match self {
            Self::Fixed(len) => len,
            Self::Cycle { with_zero, order } => order + u64::from(with_zero),
        }
    }

    /// The place of coordinate 0. The places before it stay as they are.
    fn origin(self) -> u64 {
        match self {
            Self::Fixed(len) => len,
            Self::Cycle { with_zero, .. } => with_zero.into(),
        }
    }

    fn order(self) -> u64 {
        self.len() - self.origin()
    }
}

/// Takes each coordinate t to `multiplier` * t + `shift`.
pub struct Frobenius {
    pub multiplier: u64,
    pub shift: Vector,
}

/// The scalings that fix the places of the earlier loops, as they act on one loop.
struct Link {
    /// They move its coordinate by the multiples of this, as `pivot` does once.
    modulus: u64,
    pivot: Vector,
    /// The next loop's link if this one's place stays, and if it moves.
    next: [usize; 2],
}

/// A place in each loop.
type Places = SmallVec<[u64; 8]>;

pub struct Group {
    axes: Vec<Axis>,
    /// The first loop's is the last.
    links: Vec<Link>,
    frobenius: Option<Frobenius>,
}

/// The candidates that differ only in the innermost place, where the other places are the least possible.
#[derive(Clone, Copy)]
pub struct InnerRange {
    /// The index of the first.
    pub start: u64,
    /// No later place is the least of its class.
    pub limit: u64,
    origin: u64,
    /// The size of the class of a place that stays, and of a coordinate that only scalings move.
    sizes: [u64; 2],
    /// What is left of Frobenius on the reduced coordinates.
    modulus: Divisor,
    twist: Option<(u64, u64)>,
}

impl InnerRange {
    /// The size of the class, if the candidate at `place` is its least.
    #[inline]
    pub fn class_size(&self, place: u64) -> Option<u64> {
        let Some(first) = place.checked_sub(self.origin) else { return Some(self.sizes[0]) };
        let mut size = self.sizes[1];
        let mut coordinate = self.twisted(first);
        while coordinate > first {
            size += self.sizes[1];
            coordinate = self.twisted(coordinate);
        }
        (coordinate == first).then_some(size)
    }

    #[inline]
    fn twisted(&self, coordinate: u64) -> u64 {
        let Some((multiplier, shift)) = self.twist else { return coordinate };
        add_mod(self.modulus.product(coordinate, multiplier), shift, self.modulus.value())
    }

    /// About how many classes start in it.
    pub fn classes(&self) -> u64 {
        let first = self.modulus.value() / 8 * 5;
        let later = std::iter::successors(Some(self.twisted(first)), |&t| Some(self.twisted(t)));
        self.limit / (1 + later.take_while(|&t| t != first).count() as u64)
    }
}

impl Group {
    /// There is an axis, and `scalings` has an entry for each from `LOOPS` on.
    pub fn new(axes: Vec<Axis>, scalings: Lattice, frobenius: Option<Frobenius>) -> Self {
        let mut group = Self { axes, links: Vec::new(), frobenius };
        group.link(0, scalings);
        group
    }

    /// The group in which each candidate is alone.
    pub fn trivial(axes: &[Axis]) -> Self {
        let axes = axes.iter().map(|axis| Axis::Fixed(axis.len())).collect();
        Self::new(axes, Lattice::whole(1, 0), None)
    }

    /// Adds the links from loop `i` on, and gives the first.
    fn link(&mut self, i: usize, mut scalings: Lattice) -> usize {
        let Some(&axis) = self.axes.get(i) else { return 0 };
        let stays = if axis.origin() > 0 { self.link(i + 1, scalings.clone()) } else { 0 };
        let link = match axis {
            Axis::Fixed(_) => Link { modulus: 0, pivot: Vec::new(), next: [stays; 2] },
            Axis::Cycle { order, .. } => {
                let pivot = scalings.split_off(LOOPS + i, order);
                let next = [stays, self.link(i + 1, scalings)];
                Link { modulus: pivot.value, pivot: pivot.vector[LOOPS..].to_vec(), next }
            }
        };
        self.links.push(link);
        self.links.len() - 1
    }

    pub fn is_trivial(&self) -> bool {
        self.axes.iter().all(|axis| matches!(axis, Axis::Fixed(_)))
    }

    pub fn line_len(&self) -> u64 {
        self.axes[self.axes.len() - 1].len()
    }

    fn places(&self, mut index: u64) -> Places {
        let mut places: Places = self.axes.iter().map(|axis| axis.len()).collect();
        for place in places.iter_mut().rev() {
            (index, *place) = (index / *place, index % *place);
        }
        places
    }

    fn index(&self, places: &[u64]) -> u64 {
        self.axes.iter().zip(places).fold(0, |index, (axis, place)| index * axis.len() + place)
    }

    /// Each loop's link, and whether its place moves. No move changes that.
    fn path(&self, places: &[u64]) -> SmallVec<[(&Link, bool); 8]> {
        let mut next = self.links.len() - 1;
        let step = |(axis, &place): (&Axis, &u64)| {
            let link = &self.links[next];
            let moves = place >= axis.origin();
            next = link.next[usize::from(moves)];
            (link, moves)
        };
        self.axes.iter().zip(places).map(step).collect()
    }

    /// Takes each coordinate t to `multiplier` * t + `times` * `shift`, or with minus if `times` is negative.
    fn apply(&self, places: &mut [u64], multiplier: u64, times: i64, shift: &[u64]) {
        for ((place, axis), &shift) in places.iter_mut().zip(&self.axes).zip(shift) {
            let Some(coordinate) = place.checked_sub(axis.origin()) else { continue };
            let order = axis.order();
            let shift = mul_mod(times.unsigned_abs(), shift, order);
            let shift = if times < 0 { order - shift } else { shift };
            *place = axis.origin() + add_mod(mul_mod(coordinate, multiplier, order), shift, order);
        }
    }

    fn reduce(&self, places: &mut [u64], path: &[(&Link, bool)]) {
        for (i, (link, _)) in path.iter().enumerate().filter(|(_, (_, moves))| *moves) {
            let times = (places[i] - self.axes[i].origin()) / link.modulus;
            if times > 0 {
                self.apply(places, 1, -(times as i64), &link.pivot);
            }
        }
    }

    /// The next conjugate, reduced along `path`.
    fn conjugate(&self, places: &mut [u64], path: &[(&Link, bool)]) {
        if let Some(frobenius) = &self.frobenius {
            self.apply(places, frobenius.multiplier, 1, &frobenius.shift);
            self.reduce(places, path);
        }
    }

    /// The number of candidates that the scalings make of one.
    fn scalings(&self, path: &[(&Link, bool)]) -> u64 {
        let moving = self.axes.iter().zip(path).filter(|(_, (_, moves))| *moves);
        moving.map(|(axis, (link, _))| axis.order() / link.modulus).product()
    }

    /// The start of the first line from that of `index` on whose outer places are reduced.
    pub fn reduced_line(&self, index: u64) -> Option<u64> {
        let last = self.axes.len() - 1;
        let mut places = self.places(index);
        places[last] = 0;
        loop {
            let path = self.path(&places);
            let is_past = |&i: &usize| places[i] >= self.axes[i].origin() + path[i].0.modulus;
            let Some(i) = (0..last).find(is_past) else { return Some(self.index(&places)) };
            places[i..].fill(0);
            places[i.checked_sub(1)?] += 1;
        }
    }

    /// The reduced line that starts at `start`, unless Frobenius takes it to an earlier one.
    pub fn line(&self, start: u64) -> Option<InnerRange> {
        let last = self.axes.len() - 1;
        let axis = self.axes[last];
        let mut first = self.places(start);
        first[last] = axis.origin().min(axis.len() - 1);
        let path = self.path(&first);
        let modulus = Divisor::new(path[last].0.modulus.max(1));
        let mut places = first.clone();
        let mut multiplier = 1;
        let mut conjugates = 0;
        while conjugates == 0 || places[..last] > first[..last] {
            self.conjugate(&mut places, &path);
            multiplier = modulus.product(multiplier, self.frobenius.as_ref().map_or(1, |map| map.multiplier));
            conjugates += 1;
        }
        let twist = (multiplier, places[last] - first[last]);
        (places[..last] == first[..last]).then(|| InnerRange {
            start,
            limit: axis.origin() + path[last].0.modulus,
            origin: axis.origin(),
            sizes: [&path[..last], &path[..]].map(|path| conjugates * self.scalings(path)),
            modulus,
            twist: Some(twist).filter(|&twist| twist != (modulus.reduce(1), 0)),
        })
    }

    /// The reduced candidates of the class of `index`.
    fn conjugates(&self, index: u64) -> Vec<Places> {
        let mut places = self.places(index);
        let path = self.path(&places);
        self.reduce(&mut places, &path);
        let mut conjugates = Vec::new();
        while conjugates.first() != Some(&places) {
            conjugates.push(places.clone());
            self.conjugate(&mut places, &path);
        }
        conjugates
    }

    pub fn least(&self, index: u64) -> u64 {
        self.conjugates(index).iter().map(|places| self.index(places)).min().unwrap_or(index)
    }

    pub fn class_size(&self, index: u64) -> u64 {
        self.conjugates(index).len() as u64 * self.scalings(&self.path(&self.places(index)))
    }

    /// A candidate of the same class that every kind of move has had a part in.
    pub fn partner(&self, index: u64) -> u64 {
        let mut places = self.places(index);
        let path = self.path(&places);
        self.conjugate(&mut places, &path);
        for (link, _) in path.iter().filter(|(_, moves)| *moves) {
            self.apply(&mut places, 1, 1, &link.pivot);
        }
        self.index(&places)
    }

    /// The image of a candidate under a random scaling.
    pub fn scaled(&self, index: u64, random: &mut Random) -> u64 {
        let mut places = self.places(index);
        for (axis, (link, _)) in self.axes.iter().zip(self.path(&places)).filter(|(_, (_, moves))| *moves) {
            self.apply(&mut places, 1, random.word_below(axis.order() / link.modulus) as i64, &link.pivot);
        }
        self.index(&places)
    }

    /// Gives `visit` each candidate of the class of `index`.
    pub fn members(&self, index: u64, visit: &mut impl FnMut(u64)) {
        for places in self.conjugates(index) {
            self.scale(&self.path(&places), 0, places, visit);
        }
    }

    fn scale(&self, path: &[(&Link, bool)], i: usize, mut places: Places, visit: &mut impl FnMut(u64)) {
        match path.get(i) {
            None => visit(self.index(&places)),
            Some((_, false)) => self.scale(path, i + 1, places, visit),
            Some((link, true)) => {
                for _ in 0..self.axes[i].order() / link.modulus {
                    self.scale(path, i + 1, places.clone(), visit);
                    self.apply(&mut places, 1, 1, &link.pivot);
                }
            }
        }
    }

    fn samples(&self) -> impl Iterator<Item = u64> {
        sample_indices(self.axes.iter().map(|axis| axis.len()).product(), SAMPLES)
    }

    /// The size of a typical class.
    pub fn order(&self) -> u64 {
        self.samples().map(|index| self.class_size(index)).max().unwrap_or(1)
    }

    /// A name for checkpoints. It depends on the classes alone, and not on how they were found.
    pub fn name(&self) -> String {
        let classes: Vec<_> =
            self.samples().map(|index| [index, self.least(index), self.class_size(index)]).collect();
        digest(&[&serde_json::json!(classes).to_string()])
    }
}

/// So many numbers below `len`, spread by the golden ratio so that they follow no loop.
pub fn sample_indices(len: u64, count: u64) -> impl Iterator<Item = u64> {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    (1..=count).map(move |i| ((u128::from(i.wrapping_mul(GOLDEN)) * u128::from(len)) >> 64) as u64)
}
