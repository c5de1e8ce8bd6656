//! What a search's checkpoint holds beside its totals: the hits, and the candidates that are still open.

use crate::search::Status;

/// A record's bytes: a position, its outcome, and whether it contradicts the expectation.
const RECORD_BYTES: usize = 10;

/// The outcome of a record that has, in the place of a position, the size of the next one's class.
const SIZE: u8 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// It has the property, or contradicts the expectation.
    Hit { status: Status, contradicts: bool },
    /// It was past a limit, so a resumed search tries it again.
    Open,
    /// It was open, and has turned out to be no hit.
    Closed,
}

/// An entry, for the candidate at `position` and the rest of a class of `size`.
#[derive(Clone, Copy)]
pub struct Record {
    pub position: u64,
    pub size: u64,
    pub entry: Entry,
}

/// Records in the order of their positions.
#[derive(Default)]
pub struct Journal {
    bytes: Vec<u8>,
    /// The bytes that this run has dealt with.
    replayed: usize,
}

impl Entry {
    fn code(self) -> [u8; 2] {
        match self {
            Self::Hit { status: Status::Collides, contradicts } => [0, contradicts.into()],
            Self::Hit { status: Status::Holds, contradicts } => [1, contradicts.into()],
            Self::Open => [2, 0],
            Self::Closed => [3, 0],
            Self::Hit { status: Status::Permutes, contradicts } => [4, contradicts.into()],
            Self::Hit { status: Status::HoldsAlone, contradicts } => [6, contradicts.into()],
        }
    }

    fn of_code(outcome: u8, contradicts: bool) -> Self {
        match outcome {
            0 => Self::Hit { status: Status::Collides, contradicts },
            1 => Self::Hit { status: Status::Holds, contradicts },
            2 => Self::Open,
            4 => Self::Hit { status: Status::Permutes, contradicts },
            6 => Self::Hit { status: Status::HoldsAlone, contradicts },
            _ => Self::Closed,
        }
    }
}

impl Journal {
    pub fn from_bytes(bytes: Vec<u8>) -> Option<Self> {
        bytes.len().is_multiple_of(RECORD_BYTES).then_some(Self { bytes, replayed: 0 })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Those that have not been replayed, each with where it ends.
    fn records_with_ends(&self) -> impl Iterator<Item = (Record, usize)> {
        let mut size = 1;
        let chunks = self.bytes[self.replayed..].as_chunks::<RECORD_BYTES>().0.iter().zip(1..);
        chunks.filter_map(move |(&[number @ .., outcome, contradicts], count)| {
            let position = u64::from_le_bytes(number);
            let size = std::mem::replace(&mut size, if outcome == SIZE { position } else { 1 });
            let record = Record { position, size, entry: Entry::of_code(outcome, contradicts == 1) };
            (outcome != SIZE).then_some((record, self.replayed + count * RECORD_BYTES))
        })
    }

    /// Those that have not been replayed.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        self.records_with_ends().map(|(record, _)| record)
    }

    /// The open candidates that have not been replayed.
    pub fn open(&self) -> u64 {
        let open = self.records().filter(|record| record.entry == Entry::Open);
        open.fold(0, |sum, record| sum.saturating_add(record.size))
    }

    /// Moves past the next record, whose entry becomes `entry`.
    pub fn replay(&mut self, entry: Entry) {
        let Some((_, end)) = self.records_with_ends().next() else { return };
        self.bytes[end - 2..end].copy_from_slice(&entry.code());
        self.replayed = end;
    }

    pub fn push(&mut self, record: Record) {
        if record.size != 1 {
            self.bytes.extend(record.size.to_le_bytes().into_iter().chain([SIZE, 0]));
        }
        self.bytes.extend(record.position.to_le_bytes().into_iter().chain(record.entry.code()));
        self.replayed = self.bytes.len();
    }
}
