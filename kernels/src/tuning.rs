//! Every tuning constant, with its reason.

/// Bytes in a row: enough to hide the indirect call, few enough that one step stays in L1.
pub const ROW_BYTES: usize = 2048;

/// Vectors in a step of a packed field: enough independent products to hide their latency.
pub const CHAINS: usize = 8;

/// How many steps ahead a chain whose recurrence stays in registers prefetches its places.
pub const HELD_PREFETCH_STEPS: usize = 4;

/// Keys that a packed field hands over at once: 4 KiB, which stays in L1.
pub const KEY_BATCH: usize = 512;

/// The fewest steps whose keys an extension finishes at once, since a step of bit slices may fill a batch.
pub const MIN_BATCH_STEPS: usize = 4;

/// Bytes in a coordinate of a block, which shares one true inversion. Three fit in L2.
pub const BLOCK_BYTES: usize = 128 << 10;

/// The fewest steps in a block, so that the true inversion stays a small part.
pub const MIN_BLOCK_STEPS: usize = 128;

/// Points in a block whose keys are logarithms: enough to repay bringing each table into L1.
pub const TOWER_BLOCK_POINTS: u64 = 1 << 12;

/// From this degree on, an odd field inverts through its norm, which repays building the Frobenius maps.
pub const MIN_NORM_DEGREE: usize = 12;

/// Terms that share one recurrence, and so one reduction. Four products of 31-bit residues are the
/// most that 64 bits can sum.
pub const GROUP_TERMS: usize = 4;

/// Above this many groups the recurrences are seeded afresh for each block, to bound their memory.
pub const KEPT_GROUPS: usize = 32;

/// Bytes in a coordinate of a block when each block pays for its own seeds.
pub const RESEEDED_BLOCK_BYTES: usize = 256 << 10;

/// From this degree on, multiplying digits in pairs saves more than pairing them costs.
pub const MIN_PAIRED_DEGREE: usize = 6;

/// From this degree on, digits in 16-bit lanes advance quicker by additions than by products.
pub const MIN_ADDED_DEGREE: usize = 6;

/// What a term may remember for its relation.
pub const RELATION_BYTES: usize = 256 << 10;

/// What all the terms that advance by additions may remember.
pub const ADDITIONS_BYTES: usize = 768 << 10;

/// Vectors by which a term advances at once, while the sums of all the terms stay in registers.
pub const ADDED_VECTORS: usize = 4;

/// Room for the planes of additions to slide in, so that they are seldom moved back: as much as they fill,
/// within these bounds.
pub const MIN_TAPE_SLACK_BYTES: usize = 64 << 10;
pub const MAX_TAPE_SLACK_BYTES: usize = 192 << 10;

/// The newest summand of a relation lies this far back, so that its stores have left the core. That is at
/// least [`ADDED_VECTORS`].
pub const fn relation_gap_bytes(vector_bytes: usize) -> usize {
    if vector_bytes < 64 { 128 } else { 384 }
}

/// Up to so many bits, a binary term has a relation of two summands, which beats a carry-less product.
pub const MAX_ADDED_BITS: u32 = 35;

/// The greatest index in the search for a relation, whose time grows with its square: 3 ms a term, and in a
/// long scan a thousandth of the scan's time.
pub fn max_relation_index(points: u64) -> usize {
    (points.isqrt() / 16).clamp(2048, 8192) as usize
}

/// More bounds on that search. The first keeps its table within 2 MiB, and past that order it would nearly always fail.
pub const RELATION_TABLE_INDEX: usize = 256;
pub const MAX_RELATED_ORDER: u64 = 1 << 37;
pub const MAX_RELATED_TERMS: usize = 32;

/// Base-2 logarithm of the bits in a bucket's slice of the bitmap: 128 KiB, which stays in L2.
pub const SLICE_BITS: u32 = 20;

/// Fewer buckets make consecutive keys wait on one counter.
pub const MIN_BUCKETS: u64 = 64;

/// More buckets push the lines at their cursors out of L1, which doubles the cost of scattering.
pub const MAX_BUCKETS: u64 = 512;

/// From so many slices on, the buckets double all the same: a bucket's part of the bitmap would fill L2.
pub const MIN_CROWDED_SLICES: u64 = 1 << 12;

/// Buckets that may take a new huge page between two looks at the limits. A page that a virtual machine has
/// never used can take 4 ms.
pub const BUCKETS_PER_STOP_CHECK: usize = 32;

/// Keys that are scattered, at least, for each cursor whose room is checked.
pub const KEYS_PER_CURSOR_CHECK: usize = 8;

/// Keys that may wait to be scattered during the next block: as many as the longest block has.
pub const WAITING_KEYS: u64 = 1 << 15;

/// Keys that may wait where the kernel scatters none of them.
pub const UNASKED_KEYS: usize = 2048;

/// How far past its cursor a bucket is prefetched.
pub const SCATTER_AHEAD_BYTES: usize = 64;

/// One key in so many prefetches its bucket. A line takes enough keys that hardly any is left out.
pub const KEYS_A_PREFETCH: usize = 4;

/// How far past the key being marked the spill is prefetched: a few times the latency of memory.
pub const SPILL_AHEAD_BYTES: usize = 4096;

/// With more words in a slice than this for each key, testing the keys is cheaper than counting bits.
pub const WORDS_PER_COUNTED_KEY: usize = 16;

/// Bits of bitmap for each key of a round. At 32 the spill is at most as large as the bitmap, and a round
/// sets 16 bits in each line that it loads.
pub const BITS_PER_ROUND_KEY: u64 = 32;

/// Rounds of up to so many keys are twice as long, which makes marking a fifth quicker.
pub const MAX_DOUBLED_ROUND_KEYS: u64 = 1 << 26;

/// Counters for each key of a round. At 4 the spill is at most as large as they are, and a round adds 16 keys
/// to each line that it loads.
pub const BYTES_PER_COUNTED_KEY: u64 = 4;

/// The most bits for each key when memory is short. Past this, sweeping the bitmap costs more than another pass.
pub const MAX_BITS_PER_ROUND_KEY: u64 = 300;

/// The least keys in a round when memory allows, so that small scans seldom synchronise.
pub const MIN_ROUND_KEYS: u64 = 1 << 21;

/// Points that a thread takes at once: long enough to hide the seeding of the recurrences.
pub const CHUNK_POINTS: u64 = 1 << 20;

/// The shortest chunk, for small scans and tight memory.
pub const MIN_CHUNK_POINTS: u64 = 1 << 15;

/// An upper estimate of the blocks that one thread's evaluator holds, in bytes.
pub const EVALUATOR_BYTES: u64 = 1 << 20;

/// Rows in all the registers of a circuit together, so that a block stays in L2.
pub const CIRCUIT_ROWS: usize = 192;

/// Rows in a circuit's block. With fewer, true inversions would be much of the work.
pub const MIN_CIRCUIT_BLOCK_ROWS: usize = 8;
pub const MAX_CIRCUIT_BLOCK_ROWS: usize = 64;

/// Bits of a position that one table of seeds takes, and what all the tables of a thread may hold.
pub const MAX_SEED_WINDOW_BITS: u32 = 8;
pub const SEED_TABLE_BYTES: u64 = 256 << 10;
