//! The marker finds exactly one duplicate wherever it lies, and nothing when there is none.

use std::ops::Range;

use permpoly_kernels::{Flaw, KeySink, Keys, Layout, Marker, Reader, Root, Sink};

/// Not a power of two, so that the last bucket is short. The last key plays infinity.
const KEYS: u64 = 20_001;
const LANES: usize = 64;
const CHUNK: u64 = 1024;
const SPILL: u64 = 4096;
const SHIFT: u32 = 11;

struct Listed<'a>(&'a [u64]);

impl Reader for Listed<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        let keys = &self.0[points.start as usize..points.end as usize];
        keys.chunks(LANES)
            .enumerate()
            .rev()
            .for_each(|(row, keys)| sink(points.start + (row * LANES) as u64, keys));
        Ok(())
    }

    /// Every other row is narrow, if its keys allow. Batches are of every size, and are left at every stage.
    fn read_into(&mut self, points: Range<u64>, key_sink: &mut dyn KeySink) -> Result<(), Root> {
        self.read(points, &mut |start, keys| {
            let row = start as usize / LANES;
            match keys.iter().map(|&key| u32::try_from(key)).collect::<Result<Vec<_>, _>>() {
                Ok(narrow) if row.is_multiple_of(2) => key_sink.take(start, Keys::Narrow(&narrow)),
                _ => key_sink.take(start, Keys::Wide(keys)),
            }
            key_sink.narrow(row % 7 * 9).run(row % 5);
            key_sink.wide(row % 11 * 5).part(row % 13).run(2);
        })
    }
}

/// The first flaw over all windows of `width` keys, and how many keys never came.
fn scan(keys: &[u64], threads: usize, width: u64) -> (Option<Flaw>, u64) {
    let layout = Layout::exact(width, SHIFT, threads, SPILL, CHUNK);
    let mut unmarked = 0;
    let mut readers: Vec<Listed> = (0..threads).map(|_| Listed(keys)).collect();
    for start in (0..KEYS).step_by(width as usize) {
        let mut marker = Marker::new(layout, start..KEYS.min(start + width), KEYS).unwrap();
        let mut next = 0;
        while next < keys.len() as u64 {
            let round = marker.round(&mut readers, next..keys.len() as u64, &|_| true);
            if round.flaw.is_some() {
                return (round.flaw, unmarked);
            }
            next = round.next;
        }
        unmarked += marker.unmarked();
    }
    (None, unmarked)
}

fn scrambled() -> Vec<u64> {
    (0..KEYS).map(|i| i * 7919 % KEYS).collect()
}

#[test]
fn distinct_keys_fill_the_bitmap() {
    // In rising order, whole rounds go to one bucket.
    for keys in [scrambled(), (0..KEYS).collect()] {
        for (threads, width) in [(1, KEYS), (2, KEYS), (7, KEYS), (2, 3001), (1, 64)] {
            assert_eq!(scan(&keys, threads, width), (None, 0));
            assert_eq!(scan(&keys[1..], threads, width), (None, 1));
        }
    }
}

#[test]
fn one_duplicate_across_each_boundary_of_the_points() {
    // Cache lines, lanes, chunks (which are the threads' shares), and rounds for 1, 2 and 3 threads.
    let edges = [
        1,
        32,
        LANES,
        CHUNK as usize,
        SPILL as usize,
        2 * SPILL as usize,
        3 * SPILL as usize,
        KEYS as usize - 1,
    ];
    for (edge, threads) in edges.into_iter().flat_map(|edge| [1, 2, 3].map(|threads| (edge, threads))) {
        for (from, to) in [(edge - 1, edge), (0, edge), (edge, 0), (edge - 1, KEYS as usize - 1)] {
            let mut keys = scrambled();
            keys[to] = keys[from];
            assert_eq!(
                scan(&keys, threads, KEYS).0,
                Some(Flaw::Repeat(keys[from])),
                "points {from} and {to}"
            );
        }
    }
}

#[test]
fn one_duplicate_at_each_boundary_of_the_keys() {
    // Words, buckets, windows and infinity.
    for key in [0, 63, 64, (1 << SHIFT) - 1, 1 << SHIFT, 3000, 3001, KEYS - 2, KEYS - 1] {
        let mut keys = scrambled();
        let other = (keys.iter().position(|&found| found == key).unwrap() + 9000) % keys.len();
        keys[other] = key;
        for (threads, width) in [(1, KEYS), (2, KEYS), (2, 3001)] {
            assert_eq!(scan(&keys, threads, width).0, Some(Flaw::Repeat(key)));
        }
    }
}

#[test]
fn duplicates_that_cancel_are_found() {
    // A key that comes three times flips its bit on, and one that comes again in a later round flips it off.
    for copies in [vec![10, 20], vec![10, 20, 30], vec![10, 3 * SPILL as usize]] {
        for (mut keys, threads) in [(scrambled(), 1), (scrambled(), 2), ((0..KEYS).collect(), 2)] {
            let key = keys[0];
            copies.iter().for_each(|&point| keys[point] = key);
            assert_eq!(scan(&keys, threads, KEYS).0, Some(Flaw::Repeat(key)), "{copies:?}");
        }
    }
}

#[test]
fn a_bucket_keeps_every_bit_of_its_widest_keys() {
    // On either side of the three bytes that a spill prefers, with few keys and with enough to be counted.
    for (shift, count) in [24, 25].into_iter().flat_map(|shift| [(shift, 100), (shift, 1 << 18)]) {
        let width = 2 << shift;
        let distinct = (0..count).map(|i| i * 0x9e37_79b9 % width);
        // Each of these differs from a key in one bit, and would be a repeat if that were lost.
        let neighbours = (0..=shift).map(|bit| (width - 1) ^ (1 << bit));
        let mut keys: Vec<u64> = distinct.chain(neighbours).chain([width - 1]).collect();
        let mut seen = std::collections::HashSet::new();
        keys.retain(|&key| seen.insert(key));
        let flaw = |keys: &[u64]| {
            let mut marker =
                Marker::new(Layout::exact(width, shift, 1, 1 << 19, CHUNK), 0..width, width).unwrap();
            let round = marker.round(&mut [Listed(keys)], 0..keys.len() as u64, &|_| true);
            assert_eq!(round.next, keys.len() as u64);
            round.flaw
        };
        assert_eq!(flaw(&keys), None);
        keys.push(width - 1);
        assert_eq!(flaw(&keys), Some(Flaw::Repeat(width - 1)));
    }
}

#[test]
fn a_restored_bitmap_counts_as_marked() {
    let keys = scrambled();
    let mut marker = Marker::new(Layout::exact(KEYS, SHIFT, 1, SPILL, CHUNK), 0..KEYS, KEYS).unwrap();
    marker.bitmap()[keys[77] as usize / 8] = 1 << (keys[77] % 8);
    assert_eq!(marker.round(&mut [Listed(&keys)], 0..KEYS, &|_| true).flaw, Some(Flaw::Repeat(keys[77])));
}

#[test]
fn an_abandoned_round_stops_before_its_buckets_all_take_a_page() {
    let keys = scrambled();
    let read = |is_abandoned: bool| {
        let mut marker = Marker::new(Layout::exact(KEYS, 6, 1, SPILL, CHUNK), 0..KEYS, KEYS).unwrap();
        marker.round_unless(&mut [Listed(&keys)], 0..KEYS, &|_| true, &|| is_abandoned).next
    };
    assert_eq!([read(true), read(false)], [0, SPILL]);
}

#[test]
fn all_keys_equal() {
    for (key, threads) in [(0, 1), (4097, 2), (KEYS - 1, 7)] {
        assert_eq!(scan(&vec![key; KEYS as usize], threads, KEYS).0, Some(Flaw::Repeat(key)));
    }
}

#[test]
fn layouts_keep_to_their_memory() {
    for (keys, memory) in
        [(1 << 32, 248 << 20), (1 << 26, 8 << 20), (1 << 36, 17 << 30), (1 << 61, 1 << 30), (3, 4 << 20)]
    {
        let layout = Layout::within(keys + 1, 2, memory).unwrap();
        assert!(layout.bytes() <= memory && layout.width() >= keys.min(2 * memory), "{layout:?}");
    }
    assert!(Layout::roomy((1 << 32) + 1, 64).bytes() <= 1500 << 20);
    assert!(Layout::within(1 << 30, 2, 1 << 16).is_none());
}

#[test]
fn a_counter_agrees_with_a_hash_table() {
    use std::collections::BTreeMap;

    // Even keys, some that come hundreds of times, and one that fills whole rounds.
    let skewed = |i: u64| match i % 4 {
        0 => KEYS - 1,
        1 => i % 7 * 1000,
        _ => (i * i) % KEYS,
    };
    let keys: Vec<u64> = (0..3 * KEYS).map(skewed).collect();
    let mut right = BTreeMap::<u64, u64>::new();
    keys.iter().for_each(|&key| *right.entry(key).or_default() += 1);
    for (threads, window) in [(1, 0..KEYS), (3, 0..KEYS), (2, 999..KEYS / 2)] {
        let layout = Layout::exact(window.end - window.start, SHIFT, threads, SPILL, CHUNK);
        let mut counter = permpoly_kernels::Counter::new(layout, window.clone(), KEYS).unwrap();
        let mut readers: Vec<Listed> = (0..threads).map(|_| Listed(&keys)).collect();
        let mut next = 0;
        while next < keys.len() as u64 {
            next = counter.round(&mut readers, next..keys.len() as u64, &|_| true).unwrap();
        }
        let mut histogram = BTreeMap::new();
        for (&key, &count) in right.range(window) {
            assert_eq!(counter.count(key), Some(count));
            *histogram.entry(count).or_default() += 1;
        }
        assert_eq!(counter.histogram(), histogram);
    }
}
