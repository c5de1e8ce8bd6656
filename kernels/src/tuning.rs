//! Every tuning constant, with its reason.

/// Bytes in a row: enough to hide the indirect call, few enough that one step stays in L1.
pub const ROW_BYTES: usize = 2048;

/// Rows that share one true inversion. Three such blocks must fit in L2.
pub const BLOCK_ROWS: usize = 64;

/// Terms that share one recurrence, and so one reduction. Four products of 31-bit residues are the
/// most that 64 bits can sum.
pub const GROUP_TERMS: usize = 4;

/// Above this many groups the recurrences are seeded afresh for each block, to bound their memory.
pub const KEPT_GROUPS: usize = 32;

/// Rows in a block when each block pays for its own seeds.
pub const RESEEDED_BLOCK_ROWS: usize = 128;

/// Base-2 logarithm of the bits in a bucket's slice of the bitmap: 128 KiB, which stays in L2.
pub const SLICE_BITS: u32 = 20;

/// Fewer buckets make consecutive keys wait on one counter.
pub const MIN_BUCKETS: u64 = 64;

/// More buckets push their staging lines out of L2.
pub const MAX_BUCKETS: u64 = 1024;

/// Keys gathered for a bucket before they are written out: two cache lines.
pub const STAGED_KEYS: usize = 32;

/// Keys in a page of the spill. A bucket takes pages as it needs them, so skew costs nothing.
pub const PAGE_KEYS: usize = 1024;

/// Bits of bitmap for each key of a round. At 32 the spill is as large as the bitmap, and a round
/// sets 16 bits in each line that it loads.
pub const BITS_PER_ROUND_KEY: u64 = 32;

/// The same when memory is short. Past this, sweeping the bitmap costs more than another pass.
pub const MAX_BITS_PER_ROUND_KEY: u64 = 300;

/// The least keys in a round when memory allows, so that small scans seldom synchronise.
pub const MIN_ROUND_KEYS: u64 = 1 << 21;

/// Points that a thread takes at once: long enough to hide the seeding of the recurrences.
pub const CHUNK_POINTS: u64 = 1 << 20;

/// The shortest chunk, for small scans and tight memory.
pub const MIN_CHUNK_POINTS: u64 = 1 << 15;

/// An upper estimate of the rows that one thread's evaluator holds, in bytes.
pub const EVALUATOR_BYTES: u64 = 1 << 20;

/// Rows in all the registers of a circuit together, so that a block stays in L2.
pub const CIRCUIT_ROWS: usize = 192;

/// The fewest rows in a circuit's block. With fewer, true inversions would be most of the work.
pub const MIN_CIRCUIT_BLOCK_ROWS: usize = 8;
