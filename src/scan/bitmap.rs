//! The exact scan: passes over windows of the keys.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytesize::ByteSize;
use permpoly_kernels::{Flaw, Funnel, Layout, Marker, Reader, Root, Sink};

use super::course::{Course, evaluation_seconds, find_key};
use super::ledger::{Ledger, Position};
use super::relay::{self, Relay};
use super::team::Team;
use crate::cost;
use crate::error::{Error, Setting};
use crate::run::monitor::{Halt, Monitor, YEAR, span};
use crate::run::watch;
use crate::shape::Collision;
use crate::store::checkpoint::{Checkpoint, Payload};

/// Scans this long are timed and announced before they start.
const ANNOUNCED_POINTS: u64 = 1 << 33;

pub struct Job<'a> {
    pub course: &'a dyn Course,
    pub monitor: &'a Monitor<'a>,
    pub team: &'a dyn Team,
    /// The keys that this scan is responsible for.
    pub keys: Range<u64>,
    /// For each member.
    pub memory: u64,
    /// The most seconds that it may be expected to take.
    pub horizon: f64,
}

pub enum Outcome {
    Collides(Collision),
    /// No key repeats. So many came, unless a checkpoint did not say.
    Distinct(Option<u64>),
}

struct Passes<'a> {
    job: Job<'a>,
    ledger: Option<Ledger<'a>>,
    relay: Option<Relay<'a>>,
    layout: Layout,
    /// The keys that the team covers in one pass.
    width: u64,
}

impl Job<'_> {
    pub fn run(self, checkpoint: Option<Checkpoint>) -> Result<Outcome, Halt> {
        watch::unwatched(|| self.run_unwatched(checkpoint))
    }

    fn run_unwatched(self, checkpoint: Option<Checkpoint>) -> Result<Outcome, Halt> {
        let team = self.team;
        // A member that has ended by another way is waiting to say so.
        team.together(Ok(()))?;
        let relay =
            (team.size() > 1).then(|| Relay::new(team, if self.course.is_dear() { 0 } else { self.memory }));
        let layout =
            team.together(self.layout(self.memory.saturating_sub(relay.as_ref().map_or(0, Relay::bytes))))?;
        let layout = if self.course.is_dear() { layout.with_short_chunks() } else { layout };
        let width = team.least(layout.width()) * team.size();
        let ledger = checkpoint.map(|checkpoint| Ledger::new(checkpoint, team));
        Passes { job: self, ledger, relay, layout, width }.run()
    }

    /// The layout with the most threads that fits.
    fn layout(&self, memory: u64) -> Result<Layout, Halt> {
        let keys = (self.keys.end - self.keys.start).div_ceil(self.team.size()).max(1);
        let most = rayon::current_num_threads().min((self.course.points() >> 15).max(1) as usize);
        let mut counts = std::iter::successors(Some(most), |&threads| (threads > 1).then_some(threads / 2));
        counts.find_map(|threads| Layout::within(keys, threads, memory)).ok_or_else(|| {
            let roomy = ByteSize(Layout::roomy(keys, most).bytes());
            Halt::Undecided(format!(
                "{} is too small for a scan: give it at least 8 MiB, or {roomy} for a single pass",
                Setting::Memory
            ))
        })
    }

    /// The collision behind a key that repeats among the points before `end`.
    fn locate(&self, key: u64, end: u64) -> Result<Collision, Halt> {
        let team = self.team;
        let own = team.together(find_key(self.course, key, team.member().of(end), 2, self.monitor))?;
        match [0, 1].map(|i| team.collect(own.get(i).copied())).concat()[..] {
            [first, second, ..] => Ok(self.course.collision(first, second)?),
            _ => Err(Error::internal("a repeated key was not found again").into()),
        }
    }
}

impl Passes<'_> {
    fn run(mut self) -> Result<Outcome, Halt> {
        let Job { course, team, .. } = self.job;
        let keys = self.job.keys.clone();
        let (mut state, mut payload) = self.resume()?;
        team.together(self.job.monitor.watch(|| self.announce(&state)))?;
        while state.window.start < keys.end {
            if payload.is_none() {
                state.window.end = keys.end.min(state.window.start + self.width);
            }
            let mut marker = team.together(self.marker(&state, payload.take()).map_err(Halt::from))?;
            match self.pass(&mut marker, &mut state)? {
                Some(Flaw::Root(root)) => return Ok(Outcome::Collides(course.root(root))),
                Some(Flaw::Repeat(key)) => {
                    drop(marker);
                    return self.job.locate(key, state.point).map(Outcome::Collides);
                }
                None => {}
            }
            let came =
                state.window.end - state.window.start - team.gather(marker.unmarked()).iter().sum::<u64>();
            state =
                Position::before(state.window.end, state.marked.map(|marked| marked.saturating_add(came)));
        }
        // The number of keys is known beforehand, so a yes is confirmed a second way.
        if keys == (0..course.key_bound()) && state.marked.is_some_and(|marked| marked != course.keys()) {
            return Err(Error::internal("no key repeated, yet their count is wrong").into());
        }
        if let Some(ledger) = &mut self.ledger {
            ledger.save(&state, &[])?;
        }
        Ok(Outcome::Distinct(state.marked))
    }

    fn marker(&self, state: &Position, payload: Option<Payload>) -> Result<Marker, Error> {
        let window = relay::owned(&state.window, self.job.team.member());
        let mut marker = Marker::new(self.layout, window, self.job.course.key_bound())
            .map_err(|error| Error::io(format_args!("allocate {}", ByteSize(self.layout.bytes())), &error))?;
        if let Some(payload) = payload {
            payload.read(marker.bitmap())?;
        }
        Ok(marker)
    }

    fn resume(&mut self) -> Result<(Position, Option<Payload>), Halt> {
        let Job { course, monitor, keys, .. } = &self.job;
        let fresh = Position::before(keys.start, Some(0));
        let Some(ledger) = &mut self.ledger else { return Ok((fresh, None)) };
        let Some((mut state, payload)) = ledger.load()? else {
            // Saving now reports an unusable path before any work is at stake.
            ledger.save(&fresh, &[])?;
            return Ok((fresh, None));
        };
        let Range { start, end } = state.window;
        if ![keys.start, start, end, keys.end].is_sorted() || state.point > course.points() {
            return Err(ledger.checkpoint().damaged().into());
        }
        if start == keys.start {
            state.marked = Some(0);
        }
        monitor.note("resuming from the checkpoint");
        if end - start > self.width {
            monitor.note("the checkpoint's bitmap does not fit the memory limit, so its pass starts again");
            return Ok((Position::before(start, state.marked), None));
        }
        Ok((state, payload))
    }

    fn announce(&self, state: &Position) -> Result<(), Halt> {
        let Job { course, monitor, team, memory, .. } = self.job;
        let keys = self.job.keys.end - state.window.start;
        let points = course.points();
        let passes = keys.div_ceil(self.width);
        if passes == 0 || (passes == 1 && points < ANNOUNCED_POINTS) {
            return Ok(());
        }
        let threads = self.layout.threads() as f64 * team.size() as f64;
        let evaluation = evaluation_seconds(course) / threads;
        let marking = if self.layout.width() >= 1 << 35 { cost::MARK_FAR } else { cost::MARK_NEAR };
        let evaluations = passes as f64 - state.point as f64 / points as f64;
        let marks =
            keys as f64 * course.keys() as f64 / course.key_bound() as f64 * evaluations / passes as f64;
        let seconds = evaluations * evaluation + marks * marking / 1e9 / threads;
        let plan = format!(
            "{passes} pass{} in {} and about {}",
            if passes == 1 { "" } else { "es" },
            ByteSize(self.layout.bytes().min(memory)),
            span(seconds)
        );
        if (self.job.horizon..=YEAR).contains(&seconds) {
            return Err(Halt::Undecided(format!(
                "a scan would take {plan}; a longer {} allows that",
                Setting::TimeLimit
            )));
        }
        if seconds > YEAR {
            let bitmap = ByteSize(keys / 8);
            let fingerprint =
                span(cost::FINGERPRINT_RATIO * evaluation * course.classes() as f64 / points as f64);
            return Err(Halt::Undecided(format!(
                "a scan would take {plan}; one pass needs {bitmap}, {} fingerprint takes about {fingerprint}, and {} splits either across machines",
                Setting::Method,
                Setting::Shard
            )));
        }
        monitor.note(&format!("the scan takes {plan}"));
        Ok(())
    }

    /// Marks the points from `state.point` on.
    fn pass(&mut self, marker: &mut Marker, state: &mut Position) -> Result<Option<Flaw>, Halt> {
        let Job { course, monitor, team, .. } = self.job;
        let points = course.points();
        let passes = |keys: u64| keys.div_ceil(self.width);
        let before = passes(state.window.start - self.job.keys.start).saturating_mul(points);
        let total =
            before.saturating_add((1 + passes(self.job.keys.end - state.window.end)).saturating_mul(points));
        let done = AtomicU64::new(before.saturating_add(state.point));
        let advance = |count: u64| {
            monitor.progress("scan", done.fetch_add(count, Relaxed).saturating_add(count), total)
        };
        // With a checkpoint or a team, a round must end in good order.
        let may_abandon = self.ledger.is_none() && self.relay.is_none();
        let is_abandoned = || may_abandon && monitor.poll().is_err();
        let reader = |_| Stoppable { inner: course.reader(), monitor: may_abandon.then_some(monitor) };
        let mut readers: Vec<_> =
            team.together(monitor.watch(|| Ok((0..self.layout.threads()).map(reader).collect())))?;
        while state.point < points {
            let checkpoint = self.ledger.as_ref().map(Ledger::checkpoint);
            let round = match &mut self.relay {
                Some(relay) => relay
                    .round(marker, &mut readers, &state.window, state.point..points)
                    .inspect(|round| advance(round.next - state.point))?,
                None => {
                    let go_on = |count| {
                        advance(count);
                        monitor.poll().is_ok() && !checkpoint.is_some_and(Checkpoint::is_due)
                    };
                    marker.round_unless(&mut readers, state.point..points, &go_on, &is_abandoned)
                }
            };
            team.together(course.audit().map_err(Halt::from))?;
            state.point = round.next;
            if round.flaw.is_some() {
                return Ok(round.flaw);
            }
            let go_on = team.together(monitor.poll());
            if let Some(ledger) = self.ledger.as_mut().filter(|ledger| go_on.is_err() || ledger.is_due()) {
                ledger.save(state, marker.bitmap())?;
            }
            go_on?;
        }
        Ok(None)
    }
}

/// A reader that leaves a chunk unfinished only once its monitor fails every poll, so no verdict follows.
struct Stoppable<'a> {
    inner: Box<dyn Reader + 'a>,
    monitor: Option<&'a Monitor<'a>>,
}

impl Stoppable<'_> {
    fn watched(&mut self, read: impl FnOnce(&mut dyn Reader) -> Result<(), Root>) -> Result<(), Root> {
        match self.monitor {
            Some(monitor) => monitor.watch(|| Ok(read(&mut *self.inner))).unwrap_or(Ok(())),
            None => read(&mut *self.inner),
        }
    }
}

impl Reader for Stoppable<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.watched(|inner| inner.read(points, sink))
    }

    fn pour(&mut self, points: Range<u64>, funnel: &mut dyn Funnel) -> Result<(), Root> {
        self.watched(|inner| inner.pour(points, funnel))
    }
}
