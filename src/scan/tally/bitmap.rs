//! The exact scan: passes over windows of the keys.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytesize::ByteSize;
use permpoly_kernels::{Flaw, KeySink, Layout, Marker, Reader, Root, Sink};

use crate::cost;
use crate::error::{Error, Result, Setting};
use crate::run::reason::{YEAR, span};
use crate::run::{Advice, Limits, Reason, limits, memory, parallel};
use crate::scan::key_source::{evaluation_seconds, find_key};
use crate::scan::{KeyExchange, KeySource, Position, Processes, ScanCheckpoint, exchange};
use crate::shape::Collision;
use crate::store::{Checkpoint, Payload};

/// Scans this long are timed and announced before they start.
const ANNOUNCED_POINTS: u64 = 1 << 33;

pub struct BitmapScan<'a> {
    pub source: &'a dyn KeySource,
    pub processes: &'a dyn Processes,
    /// The keys that this scan is responsible for.
    pub keys: Range<u64>,
    /// For each member.
    pub memory: u64,
}

pub enum Marked {
    Collides(Collision),
    /// No key repeats. So many came, unless a checkpoint did not say.
    Distinct(Option<u64>),
}

struct Passes<'a> {
    job: BitmapScan<'a>,
    saved: Option<ScanCheckpoint<'a>>,
    exchange: Option<KeyExchange<'a>>,
    layout: Layout,
    /// The keys that the processes cover in one pass.
    width: u64,
}

/// About the fewest bytes in which so many keys can be marked.
pub fn least_memory(keys: u64) -> u64 {
    (16..63).map(|bits| 1 << bits).find(|&bytes| Layout::within(keys, 1, bytes).is_some()).unwrap_or(0)
}

impl BitmapScan<'_> {
    pub fn run(self, checkpoint: Option<Checkpoint>) -> Result<Marked> {
        limits::uninterrupted(|| self.run_passes(checkpoint))
    }

    fn run_passes(self, checkpoint: Option<Checkpoint>) -> Result<Marked> {
        let processes = self.processes;
        // A member that has ended by another way is waiting to say so.
        processes.together(Ok(()))?;
        let exchange = (processes.size() > 1)
            .then(|| KeyExchange::new(processes, if self.source.is_dear() { 0 } else { self.memory }));
        let layout = processes.together(
            self.layout(self.memory.saturating_sub(exchange.as_ref().map_or(0, KeyExchange::bytes))),
        )?;
        let layout = if self.source.is_dear() { layout.with_short_chunks() } else { layout };
        let width = processes.least(layout.width()) * processes.size();
        let saved = checkpoint.map(|checkpoint| ScanCheckpoint::new(checkpoint, processes));
        Passes { job: self, saved, exchange, layout, width }.run()
    }

    /// The layout with the most threads that fits.
    fn layout(&self, memory: u64) -> Result<Layout> {
        let keys = (self.keys.end - self.keys.start).div_ceil(self.processes.size()).max(1);
        let most = rayon::current_num_threads().min((self.source.points() >> 15).max(1) as usize);
        let mut counts = std::iter::successors(Some(most), |&threads| (threads > 1).then_some(threads / 2));
        let layout = counts.find_map(|threads| Layout::within(keys, threads, memory));
        layout.ok_or_else(|| {
            memory::shortage(self.source.bytes(rayon::current_num_threads()) + least_memory(keys))
        })
    }

    /// The collision behind a key that repeats among the points before `end`.
    fn locate(&self, key: u64, end: u64) -> Result<Collision> {
        let processes = self.processes;
        let own = processes.together(find_key(self.source, key, processes.member().of(end), 2))?;
        match [0, 1].map(|i| processes.collect(own.get(i).copied())).concat()[..] {
            [first, second, ..] => Ok(self.source.collision(first, second)?),
            _ => Err(internal!("a repeated key was not found again")),
        }
    }
}

impl Passes<'_> {
    fn run(mut self) -> Result<Marked> {
        let BitmapScan { source, processes, .. } = self.job;
        let keys = self.job.keys.clone();
        let (mut state, mut payload) = self.resume()?;
        processes.together(limits::interruptible(|| self.announce(&state)))?;
        while state.window.start < keys.end {
            if payload.is_none() {
                state.window.end = keys.end.min(state.window.start + self.width);
            }
            let mut marker = processes.together(self.marker(&state, payload.take()))?;
            match self.pass(&mut marker, &mut state)? {
                Some(Flaw::Root(root)) => return Ok(Marked::Collides(source.root(root))),
                Some(Flaw::Repeat(key)) => {
                    drop(marker);
                    return self.job.locate(key, state.point).map(Marked::Collides);
                }
                None => {}
            }
            let came = state.window.end
                - state.window.start
                - processes.gather(marker.unmarked()).iter().sum::<u64>();
            state =
                Position::before(state.window.end, state.marked.map(|marked| marked.saturating_add(came)));
        }
        // The number of keys is known beforehand, so a yes is confirmed a second way.
        if keys == (0..source.key_bound()) && state.marked.is_some_and(|marked| marked != source.keys()) {
            return Err(internal!("no key repeated, yet their count is wrong"));
        }
        if let Some(saved) = &mut self.saved {
            saved.save(&state, &[])?;
        }
        Ok(Marked::Distinct(state.marked))
    }

    fn marker(&self, state: &Position, payload: Option<Payload>) -> Result<Marker, Error> {
        let window = exchange::owned(&state.window, self.job.processes.member());
        let mut marker = Marker::new(self.layout, window, self.job.source.key_bound())
            .map_err(|error| Error::io(format_args!("allocate {}", ByteSize(self.layout.bytes())), &error))?;
        if let Some(payload) = payload {
            payload.read(marker.bitmap())?;
        }
        Ok(marker)
    }

    fn resume(&mut self) -> Result<(Position, Option<Payload>)> {
        let BitmapScan { source, keys, .. } = &self.job;
        let fresh = Position::before(keys.start, Some(0));
        let Some(saved) = &mut self.saved else { return Ok((fresh, None)) };
        let Some((mut state, payload)) = saved.load()? else {
            // Saving now reports an unusable path before any work is at stake.
            saved.save(&fresh, &[])?;
            return Ok((fresh, None));
        };
        let Range { start, end } = state.window;
        if ![keys.start, start, end, keys.end].is_sorted() || state.point > source.points() {
            return Err(saved.checkpoint().damaged());
        }
        if start == keys.start {
            state.marked = Some(0);
        }
        limits::note("resuming from the checkpoint");
        if end - start > self.width {
            limits::note("the checkpoint's bitmap does not fit the memory limit, so its pass starts again");
            return Ok((Position::before(start, state.marked), None));
        }
        Ok((state, payload))
    }

    fn announce(&self, state: &Position) -> Result<()> {
        let BitmapScan { source, processes, memory, .. } = self.job;
        let keys = self.job.keys.end - state.window.start;
        let points = source.points();
        let passes = keys.div_ceil(self.width);
        if passes == 0 || (passes == 1 && points < ANNOUNCED_POINTS) {
            return Ok(());
        }
        let threads = self.layout.threads() as f64 * processes.size() as f64;
        let evaluation = evaluation_seconds(source) / threads;
        let marking = if self.layout.width() >= 1 << 35 { cost::MARK_FAR } else { cost::MARK_NEAR };
        let evaluations = passes as f64 - state.point as f64 / points as f64;
        let marks =
            keys as f64 * source.keys() as f64 / source.key_bound() as f64 * evaluations / passes as f64;
        let seconds = evaluations * evaluation + marks * marking / 1e9 / threads;
        let noun = if passes == 1 { "pass" } else { "passes" };
        let bytes = ByteSize(self.layout.bytes().min(memory));
        let estimate = format!("{passes} {noun} in {bytes} and about {}", span(seconds));
        if seconds > YEAR {
            let bitmap = ByteSize(keys / 8);
            let fingerprint =
                span(cost::FINGERPRINT_RATIO * evaluation * source.classes() as f64 / points as f64);
            let costs =
                format!("one pass needs {bitmap}, {} fingerprint takes about {fingerprint}", Setting::Method);
            let advice =
                Advice::Alternative(format!("{costs}, and {} splits either across machines", Setting::Shard));
            return Err(Reason::out_of_reach(format!("a scan would take {estimate}"))
                .advising(advice)
                .into());
        }
        limits::afford(seconds)?;
        limits::note(&format!("the scan takes {estimate}"));
        Ok(())
    }

    /// Marks the points from `state.point` on.
    fn pass(&mut self, marker: &mut Marker, state: &mut Position) -> Result<Option<Flaw>> {
        let BitmapScan { source, processes, .. } = self.job;
        let points = source.points();
        let passes = |keys: u64| keys.div_ceil(self.width);
        let before = passes(state.window.start - self.job.keys.start).saturating_mul(points);
        let total =
            before.saturating_add((1 + passes(self.job.keys.end - state.window.end)).saturating_mul(points));
        let done = AtomicU64::new(before.saturating_add(state.point));
        // Memory can be freed again, so only the limits that stay passed may leave a chunk unfinished.
        let limits = Limits { memory: None, ..limits::current() };
        let advance =
            |count: u64| limits.progress("scan", done.fetch_add(count, Relaxed).saturating_add(count), total);
        // With a checkpoint or a group of processes, a round must end in good order.
        let may_abandon = self.saved.is_none() && self.exchange.is_none();
        let is_abandoned = || may_abandon && limits.check().is_err();
        let reader = |_| Stoppable { inner: source.reader(), limits: may_abandon.then_some(&limits) };
        let mut readers: Vec<_> =
            processes.together(limits.enforce(|| Ok((0..self.layout.threads()).map(reader).collect())))?;
        while state.point < points {
            let checkpoint = self.saved.as_ref().map(ScanCheckpoint::checkpoint);
            let go_on = |count| {
                advance(count);
                limits.check().is_ok() && !checkpoint.is_some_and(Checkpoint::is_due)
            };
            let round = parallel::on_kernels(|_| match &mut self.exchange {
                Some(exchange) => exchange
                    .round(marker, &mut readers, &state.window, state.point..points)
                    .inspect(|round| advance(round.next - state.point)),
                None => Ok(marker.round_unless(&mut readers, state.point..points, &go_on, &is_abandoned)),
            })?;
            processes.together(source.audit())?;
            state.point = round.next;
            if round.flaw.is_some() {
                return Ok(round.flaw);
            }
            let go_on = processes.together(limits::check());
            if let Some(saved) = self.saved.as_mut().filter(|saved| go_on.is_err() || saved.is_due()) {
                saved.save(state, marker.bitmap())?;
            }
            go_on?;
        }
        Ok(None)
    }
}

/// A reader that leaves a chunk unfinished only once every check of its limits fails, so no verdict follows.
struct Stoppable<'a> {
    inner: Box<dyn Reader + 'a>,
    limits: Option<&'a Limits>,
}

impl Stoppable<'_> {
    fn watched(&mut self, read: impl FnOnce(&mut dyn Reader) -> Result<(), Root>) -> Result<(), Root> {
        match self.limits {
            Some(limits) => limits.enforce(|| Ok(read(&mut *self.inner))).unwrap_or(Ok(())),
            None => read(&mut *self.inner),
        }
    }
}

impl Reader for Stoppable<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.watched(|inner| inner.read(points, sink))
    }

    fn read_into(&mut self, points: Range<u64>, key_sink: &mut dyn KeySink) -> Result<(), Root> {
        self.watched(|inner| inner.read_into(points, key_sink))
    }
}
