//! Which positions of a batch of runs are the least of their orbits.
//!
//! A position and its images are compared as 32-bit fractions of the modulus, which go down a lane by
//! additions. Where two fractions are too close to tell apart, the integers decide.

use super::action::Action;
use crate::dispatch::InstructionSet;

/// Lanes that are compared at once, and so the bits in a mask.
pub const GROUP: usize = 32;

/// A fraction is rounded down twice. With this added, it is above the true one by at most as much.
const BIAS: u32 = 3;

/// Fractions this near to each other, or to a wrap, are in doubt.
const DOUBT: u32 = 2 * BIAS;

/// Multiplication by an integer, as seen in fractions of the modulus.
struct Multiplier {
    /// Its own fraction, in 128 bits.
    fraction: u128,
    /// How far the image of each step is from that of the first.
    ramp: Vec<u32>,
    /// An upper bound on that distance, with the doubt. It saturates where the images wrap.
    travel: u64,
}

/// A multiplier's images in one group of lanes.
struct Images<'a> {
    starts: [u32; GROUP],
    ramp: &'a [u32],
}

pub struct Sieve<'a> {
    action: &'a Action,
    backend: InstructionSet,
    negates: bool,
    /// Step t of a lane is `t * stride` past its start.
    stride: u64,
    steps: usize,
    /// The identity first.
    multipliers: Vec<Multiplier>,
}

fn fraction_at(fraction: u128, position: u64) -> u32 {
    (fraction.wrapping_mul(position.into()) >> 96) as u32
}

impl Multiplier {
    fn new(action: &Action, multiplier: i64, stride: u64, steps: usize) -> Self {
        let modulus = u128::from(action.modulus());
        let scaled = u128::from(action.image(multiplier, 1)) << 64;
        let fraction = (scaled / modulus) << 64 | (((scaled % modulus) << 64) / modulus);
        let ramp = (0..steps as u64).map(|t| fraction_at(fraction, t * stride)).collect();
        let distance = multiplier.unsigned_abs().saturating_mul(stride * steps as u64).min(action.modulus());
        let travel = ((u128::from(distance) << 32) / modulus) as u64 + u64::from(DOUBT);
        Self { fraction, ramp, travel }
    }

    /// Lanes past `starts` repeat the first.
    fn images(&self, starts: &[u64]) -> Images<'_> {
        let image = |lane: usize| fraction_at(self.fraction, *starts.get(lane).unwrap_or(&starts[0]));
        Images { starts: std::array::from_fn(|lane| image(lane).wrapping_add(BIAS)), ramp: &self.ramp }
    }
}

impl<'a> Sieve<'a> {
    pub fn new(action: &'a Action, backend: InstructionSet, stride: u64, steps: usize) -> Self {
        let multipliers =
            action.multipliers().into_iter().map(|c| Multiplier::new(action, c, stride, steps)).collect();
        Self { action, backend, negates: action.negates(), stride, steps, multipliers }
    }

    /// True only if one multiplier takes every position of the run from `start` lower.
    pub fn lowers_run(&self, start: u64) -> bool {
        let own = u64::from(fraction_at(self.multipliers[0].fraction, start));
        let mut slow = self.multipliers[1..].iter().take_while(|multiplier| multiplier.travel < own);
        slow.any(|Multiplier { fraction, travel, .. }| {
            let image = fraction_at(*fraction, start);
            match self.negates {
                true => u64::from((image as i32).unsigned_abs()) < own - travel,
                false => (*travel..own - travel).contains(&image.into()),
            }
        })
    }

    /// For each group of lanes in turn, `masks` gets the least lanes of each step.
    pub fn sift(&self, starts: &[u64], masks: &mut Vec<u32>) {
        masks.resize(self.steps * starts.len().div_ceil(GROUP), 0);
        for (starts, masks) in starts.chunks(GROUP).zip(masks.chunks_mut(self.steps)) {
            enable!(self.backend, || match self.negates {
                true => self.sift_group::<true>(starts, masks),
                false => self.sift_group::<false>(starts, masks),
            });
        }
    }

    #[inline(always)]
    fn sift_group<const NEGATES: bool>(&self, starts: &[u64], masks: &mut [u32]) {
        let own = self.multipliers[0].images(starts);
        let live = self.live(starts, &own);
        let used = u32::MAX >> (GROUP - starts.len());
        let mut margins = [u32::MAX; GROUP];
        for (t, mask) in masks.iter_mut().enumerate() {
            *mask = compare::<NEGATES>(&own, &live, t, &mut margins) & used;
        }
        // Past the modulus the fractions wrap, so they say nothing.
        let overruns =
            starts.iter().any(|start| start + self.stride * self.steps as u64 > self.action.modulus());
        if overruns || margins.iter().any(|&margin| margin <= DOUBT) {
            for (t, mask) in masks.iter_mut().enumerate() {
                margins = [if overruns { 0 } else { u32::MAX }; GROUP];
                compare::<NEGATES>(&own, &live, t, &mut margins);
                for (lane, start) in starts.iter().enumerate().filter(|&(lane, _)| margins[lane] <= DOUBT) {
                    let is_least = self.action.is_least(start + t as u64 * self.stride);
                    *mask = *mask & !(1 << lane) | u32::from(is_least) << lane;
                }
            }
        }
    }

    /// The images of the other multipliers, less those that stay clear above every position of the group.
    #[inline(always)]
    fn live(&self, starts: &[u64], own: &Images) -> Vec<Images<'_>> {
        // Without its bias, the fraction of a position cannot have wrapped.
        let highest = own.starts.iter().map(|start| start.wrapping_sub(BIAS)).max().unwrap_or(0);
        let highest = u64::from(highest) + self.multipliers[0].travel;
        let mut live = Vec::with_capacity(self.multipliers.len());
        for multiplier in &self.multipliers[1..] {
            let images = multiplier.images(starts);
            let low = multiplier.travel + highest;
            let high = u64::from(u32::MAX).saturating_sub(if self.negates { low } else { multiplier.travel });
            if images.starts.iter().any(|&start| !(low..high).contains(&start.into())) {
                live.push(images);
            }
        }
        live
    }
}

/// The lanes of step t that seem to be least. Each lane's margin falls to that of this comparison.
#[inline(always)]
fn compare<const NEGATES: bool>(own: &Images, live: &[Images], t: usize, margins: &mut [u32; GROUP]) -> u32 {
    let mut lowest = [if NEGATES { 1 << 31 } else { u32::MAX }; GROUP];
    for images in live {
        let moved = images.ramp[t];
        for (lowest, start) in lowest.iter_mut().zip(&images.starts) {
            let image = start.wrapping_add(moved);
            *lowest = (*lowest).min(if NEGATES { (image as i32).unsigned_abs() } else { image });
        }
    }
    let moved = own.ramp[t];
    let mut least = 0;
    for (lane, margin) in margins.iter_mut().enumerate() {
        let own = own.starts[lane].wrapping_add(moved);
        let lower = lowest[lane].min(own);
        least |= if lower == own { 1 << lane } else { 0 };
        *margin = (*margin).min(lower).min(lowest[lane].max(own).wrapping_sub(lower));
    }
    least
}

#[test]
fn a_run_that_is_lowered_has_no_least_position() {
    const RUN: u64 = 256;
    // The first two groups hold -1, and the last has negative multipliers without it.
    for (modulus, multiplier) in
        [((1 << 44) + 1, 2), (3u64.pow(25) + 1, 3), ((1 << 40) - 1, 2), ((1 << 41) + 1, 4)]
    {
        let action = Action::new(modulus, multiplier);
        let sieve = Sieve::new(&action, InstructionSet::Portable, 1, RUN as usize);
        let starts = (0..400u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) % (modulus >> (2 + i % 20)));
        let lowered: Vec<u64> = starts.filter(|&start| sieve.lowers_run(start)).collect();
        assert!(lowered.len() > 20, "{modulus}");
        assert!(
            !lowered.iter().flat_map(|&start| start..start + RUN).any(|i| action.is_least(i)),
            "{modulus}"
        );
    }
}
