//! What a search's checkpoint holds beside its totals: the hits, and the candidates that are still open.

/// An entry's bytes: its position, its outcome, and whether it contradicts the expectation.
const ENTRY_BYTES: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Hit {
        permutes: bool,
        contradicts: bool,
    },
    /// It was past a limit, so a resumed search tries it again.
    Open,
    /// It was open, and has turned out to be no hit.
    Closed,
}

/// Entries in the order of their positions.
#[derive(Default)]
pub struct Journal {
    bytes: Vec<u8>,
    /// The entries that this run has dealt with.
    replayed: usize,
}

impl Entry {
    fn code(self) -> [u8; 2] {
        match self {
            Self::Hit { permutes, contradicts } => [permutes.into(), contradicts.into()],
            Self::Open => [2, 0],
            Self::Closed => [3, 0],
        }
    }
}

impl Journal {
    pub fn from_bytes(bytes: Vec<u8>) -> Option<Self> {
        bytes.len().is_multiple_of(ENTRY_BYTES).then_some(Self { bytes, replayed: 0 })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn entries(&self) -> impl Iterator<Item = (u64, Entry)> {
        self.bytes.as_chunks::<ENTRY_BYTES>().0[self.replayed..].iter().map(
            |&[position @ .., outcome, contradicts]| {
                let entry = match outcome {
                    0 | 1 => Entry::Hit { permutes: outcome == 1, contradicts: contradicts == 1 },
                    2 => Entry::Open,
                    _ => Entry::Closed,
                };
                (u64::from_le_bytes(position), entry)
            },
        )
    }

    /// The open entries that have not been replayed.
    pub fn open(&self) -> u64 {
        self.entries().filter(|(_, entry)| *entry == Entry::Open).count() as u64
    }

    pub fn next(&self) -> Option<(u64, Entry)> {
        self.entries().next()
    }

    /// Moves past the next entry, which becomes `entry`.
    pub fn replay(&mut self, entry: Entry) {
        self.replayed += 1;
        self.bytes[self.replayed * ENTRY_BYTES - 2..][..2].copy_from_slice(&entry.code());
    }

    pub fn push(&mut self, position: u64, entry: Entry) {
        self.bytes.extend(position.to_le_bytes().into_iter().chain(entry.code()));
        self.replayed = self.bytes.len() / ENTRY_BYTES;
    }
}
