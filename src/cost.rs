//! Every estimate and threshold by which a method is chosen. Costs are rough nanoseconds.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::algebra::Field;

/// To set the kernels up.
const SETUP: f64 = 1e6;

/// For one product in the kernels.
const LANE: f64 = 0.5;

/// To mark a key, and to sort one.
pub const MARK: f64 = 3.0;
pub const SORT: f64 = 60.0;

/// To mark a key, in the estimates that users see: while a bucket's slice stays near the core, and
/// in a window of 2^35 keys or more, where it does not.
pub const MARK_NEAR: f64 = 3.5;
pub const MARK_FAR: f64 = 20.0;

/// A fingerprint's cost over that of evaluating the keys.
pub const FINGERPRINT_RATIO: f64 = 1.6;

/// A product in F_{q^2}, in products in F_q.
pub const QUADRATIC_PRODUCT: f64 = 3.0;

/// A batched inversion and a linear map, in products.
pub const INVERSE: usize = 4;
pub const LINEAR_MAP: usize = 2;

/// One bit of the degree of a Dickson polynomial or a Rédei function, in products.
pub const DOUBLING: usize = 6;

/// What each coordinate adds to the key of a line, in products.
pub const COORDINATE: usize = 2;

/// A shortcut may cost this share of the scan that it could save, and never more than 20 s.
const SHORTCUT_SHARE: f64 = 0.01;
pub const ROOT_BUDGET: f64 = 2e10;

/// A search for a name, for pieces or for a map of the plane is tried only with this budget.
pub const SEARCH: f64 = 2e7;

/// A rational map whose test for exceptionality would take longer is first tried for a name.
pub const QUICK_PROOF: f64 = 3e9;

/// The most that finding an expression's additive shape may cost.
pub const SHAPE_BUDGET: f64 = 2e9;

/// Products of terms that are always worth multiplying out, and the cost of each.
pub const QUICK_EXPANSION: usize = 1 << 11;
pub const TERM_PRODUCT: f64 = 300.0;

/// Logarithm tables this small are built at once; larger ones when their field keeps coming back.
pub const EAGER_TABLE_SIZE: u64 = 1 << 10;
pub const REUSED_TABLE_SIZE: u64 = 1 << 16;
pub const CHECKS_BEFORE_TABLES: u64 = 16;

/// Above this many points, or this many look-ups for a yes, the kernels beat the tables.
pub const MAX_TABLE_POINTS: u64 = 1 << 18;
pub const MAX_TABLE_WORK: u64 = 1 << 22;

/// The same for an expression, whose look-ups do not overlap.
pub const MAX_FORMULA_TABLE_WORK: u64 = 1 << 17;

/// The most points that the exact layer visits.
pub const MAX_EXACT_POINTS: u64 = 1 << 22;

/// Below this many points the scan is as quick as the probe. For a long polynomial, whose seeding
/// is most of the cost, that holds up to eight times as many.
pub const MIN_PROBED_POINTS: u64 = 1 << 14;
pub const LONG_TERMS: usize = 4096;

/// From this many points in a segment, recurrences by additions repay their search.
pub const MIN_RELATED_POINTS: u64 = 1 << 20;

/// From this many points, keys by logarithms repay their tables, and few rows have a coordinate that is 0.
pub const MIN_TOWER_POINTS: u64 = 1 << 23;

/// With fewer bytes for each thread, the bitmap makes better use of what they would remember.
pub const MIN_RELATED_MEMORY: u64 = 16 << 20;

/// With more terms than this, seeding costs a probe more than its points.
pub const DEAR_SEED_TERMS: usize = 64;

/// With more terms than this, a Dickson polynomial is cheaper by its recurrence.
pub const MAX_DICKSON_TERMS: u64 = 64;

/// Below this many points, a plain scan ends before a scan by orbits has been set up.
pub const MIN_ORBIT_POINTS: u64 = 1 << 21;

/// With more terms than this, splitting the points into cosets may save more than orbits do.
pub const SPLIT_TERMS: usize = 8;

/// To sift a position, and to name the orbit of a value.
const SIFT: f64 = 3.0;
const NAME: f64 = 5.0;

/// Below this q the probe finds whatever root finding could, and sooner.
pub const MIN_PREIMAGE_BITS: u64 = 36;

/// The highest degree of a rational map that is tested for exceptionality.
pub const MAX_PROVED_DEGREE: usize = 64;

/// Where nothing can be scanned, a witness is sought up to the first degree in any field, and up to
/// the second as the budget allows.
pub const ALWAYS_REFUTED_DEGREE: usize = 64;
pub const MAX_REFUTED_DEGREE: usize = 1024;

/// Fewer candidates in a field are not worth compiling for.
pub const MIN_COMPILED: u64 = 8;
/// Rows shorter than this share one compiled family, whose outer parameters stay open.
pub const SHORT_ROW: u64 = 64;
/// From so many keys on, the kernels beat the tables: where their products are cheap, and by one rank.
pub const KERNEL_KEYS: u64 = 1 << 18;
pub const RANK_KEYS: u64 = 1 << 10;
/// Tables up to this size are so quick to build that nothing need stand in for them.
pub const QUICK_TABLES: u64 = 1 << 14;
/// From this many keys on the fast path, and this q off it, a candidate gets all the threads and memory.
pub const HEAVY_KEYS: u64 = 1 << 26;
pub const HEAVY_Q: u64 = 1 << 22;
/// To pass over a candidate that the sieve has struck out.
pub const SIEVED_PLACE: f64 = 5.0;

/// A row of a search that takes less is not searched for symmetries; or gets no class pass.
pub const MIN_ROW_WORK: f64 = 2e5;
pub const MIN_CLASS_PASS_WORK: f64 = 4e6;

/// To evaluate a search's conditions, in words and exactly; and to start on a range of its last parameter.
pub const CONDITIONS: [f64; 2] = [30.0, 5000.0];
pub const INNER_RANGE: f64 = 400.0;

/// To count a key in a byte, and in a hash table; to store a value at a random place, and to take a step of a cycle.
pub const COUNT: f64 = 5.0;
pub const HASH: f64 = 100.0;
pub const STORE: f64 = 10.0;
pub const CYCLE_STEP: f64 = 10.0;

/// To find the logarithm of a value in F_{q^2}, from three slopes and five visits to random places.
pub const POLAR_POINT: f64 = 120.0;

/// One addition on logarithm tables.
pub const TABLE_SUM: f64 = 10.0;

/// A proof that takes longer is announced.
pub const LONG_PROOF: f64 = 2e10;

/// The most for checking an inverse on every coset, and for finding preimages as roots.
pub const COSET_CHECK_BUDGET: f64 = 1e9;
pub const PREIMAGE_BUDGET: f64 = 1e12;

/// One product in the exact layer.
pub fn product(field: &Field) -> f64 {
    let degree = field.degree() as f64;
    let words = field.order().bits().div_ceil(64) as f64;
    match field.characteristic().bits() {
        _ if field.is_binary() => 40.0 * words * words,
        0..=24 => 60.0 + 8.0 * degree + degree * degree / 2.0,
        _ => 300.0 * degree * degree + 6.0 * words * words,
    }
}

/// The products in a power.
pub fn power(exponent: &BigUint) -> f64 {
    1.5 * exponent.bits() as f64
}

/// To find the roots of unity among the roots of a polynomial.
pub fn root_test(field: &Field, degree: usize) -> f64 {
    2.0 * (degree * degree) as f64 * field.order().bits() as f64 * product(field)
}

/// A product of dense polynomials with so many coefficients each.
fn convolution(field: &Field, len: f64) -> f64 {
    let degree = field.degree() as f64;
    if field.is_binary() {
        let blocks = (degree / 128.0).ceil();
        let by_karatsuba = 8.0 * len.powf(1.6) * blocks * blocks;
        let by_transform = if len < 4096.0 { f64::INFINITY } else { 1600.0 * len * (degree / 32.0).ceil() };
        return 300.0 + 100.0 * len * blocks + by_karatsuba.min(by_transform);
    }
    let words = len * (2.0 * degree - 1.0) * (field.characteristic().bits() as f64 + 6.0) / 32.0;
    500.0 + len * product(field) + 15.0 * words.powf(1.35)
}

/// To find the roots of one fibre of a rational map.
pub fn fibre(field: &Field, degree: usize) -> f64 {
    3.0 * (field.order().bits() as f64 + degree as f64) * convolution(field, degree as f64)
}

/// To test a rational map for exceptionality, with the search for a witness that comes first.
pub fn proof(field: &Field, degree: usize) -> f64 {
    let d = degree.saturating_sub(1) as f64;
    let series = convolution(field, 8.0 * d * d) + 8.0 * d * convolution(field, d);
    3.0 * d * series + 6.0 * fibre(field, degree)
}

/// The highest degree, up to `most`, at which `cost` is within `budget`.
pub fn highest_degree(most: usize, budget: f64, cost: impl Fn(usize) -> f64) -> usize {
    let raise = |degree: usize, bit: u32| {
        Some(degree + (1 << bit)).filter(|&higher| higher <= most && cost(higher) <= budget).unwrap_or(degree)
    };
    (0..=most.ilog2()).rev().fold(0, raise)
}

/// The highest degree at which a proof beats the cheapest complete route.
pub fn provable_degree(field: &Field, complete: Option<f64>) -> usize {
    complete.map_or(MAX_PROVED_DEGREE, |cost| {
        highest_degree(MAX_PROVED_DEGREE, cost - SETUP, |degree| proof(field, degree))
    })
}

/// The highest degree at which a witness is worth seeking by root finding.
pub fn refutable_degree(field: &Field, complete: Option<f64>) -> usize {
    let degree =
        highest_degree(MAX_REFUTED_DEGREE, shortcut_budget(complete) / 4.0, |degree| fibre(field, degree));
    if complete.is_none() { degree.max(ALWAYS_REFUTED_DEGREE) } else { degree }
}

/// To restrict an h of so many terms to `d` cosets.
pub fn cosets(field: &Field, q: &BigUint, terms: usize, d: usize) -> f64 {
    (terms as f64 + d as f64 + 8.0 * q.bits() as f64) * product(field)
}

/// To find the matrix of a linearized polynomial, and its kernel.
pub fn kernel(field: &Field, terms: usize) -> f64 {
    let degree = field.degree() as f64;
    degree * (terms as f64 + degree / 8.0) * product(field)
}

/// To visit points on the kernels, each with so many products and `tally` for its key.
pub fn on_kernels(points: u64, products: f64, tally: f64) -> f64 {
    SETUP + points as f64 * (products * LANE + tally)
}

/// The factor by which a group of this order shrinks the points that are evaluated.
pub fn orbit_gain(order: usize) -> f64 {
    (order as f64 / 3.0).max((order as f64).powf(0.7))
}

/// To scan so many points by the orbits of a group of this order.
pub fn by_orbits(points: u64, products: f64, order: usize) -> f64 {
    let each = (products * LANE + SIFT) / orbit_gain(order) + (NAME + MARK) / order as f64;
    5.0 * SETUP + points as f64 * each
}

/// A product of the kernels' codes, where that of a binary field is 1.
fn code_product(field: &Field) -> f64 {
    if field.is_binary() { 1.0 } else { field.degree() as f64 / 2.0 }
}

/// To refute a candidate of a search on tables, with so many sums a point, or in a sweep without any.
pub fn table_candidate(keys: u64, is_direct: bool, sums: Option<usize>) -> f64 {
    let points = 1.25 * (keys as f64).sqrt();
    let sum = if is_direct { 3.0 } else { TABLE_SUM };
    sums.map_or(20.0 + points, |sums| 40.0 + points * sum * sums as f64)
}

/// The same on the kernels, by a repeat among so many keys, or by a rank without any.
pub fn kernel_candidate(field: &Field, keys: Option<u64>) -> f64 {
    code_product(field) * keys.map_or(1500.0, |keys| 2000.0 + 19.0 * (keys as f64).sqrt())
}

/// The same by a check.
pub fn exact_candidate(q: u64) -> f64 {
    20_000.0 + 1000.0 * (q as f64).sqrt().min(1e6)
}

/// The products until a key repeats, where a key is a value to this `power`. The power q - 1 is one quotient.
pub fn trial(keys: u64, terms: usize, power: u64, is_quotient: bool) -> f64 {
    let raising = if is_quotient && power > 1 { 7.0 } else { 1.3 * f64::from(power.ilog2()) };
    ((keys as f64).sqrt() + 256.0) * (terms as f64 + raising + 8.0)
}

/// A round of the sieve over a field of this order, for a family of so many operations.
pub fn sieve_round(field: &Field, order: u64, operations: usize) -> f64 {
    3e5 + order as f64 * (6.0 + code_product(field) * (4 + operations) as f64)
}

/// To find the values at so many cosets by a Fourier transform in the exact layer, and to compare them.
pub fn by_transform(field: &Field, points: u64) -> f64 {
    let stage = |(prime, times): (u64, usize)| {
        let each = (prime as f64 * product(field)).min(convolution(field, prime as f64) / prime as f64);
        times as f64 * (each + product(field))
    };
    let stages: f64 = num_prime::nt_funcs::factorize64(points).into_iter().map(stage).sum();
    SETUP + points as f64 * (stages + HASH + (3.0 + power(&(field.units() / points))) * product(field))
}

/// To visit points in the exact layer, if they are few enough.
pub fn exactly(field: &Field, points: u64, products: f64) -> Option<f64> {
    (points <= MAX_EXACT_POINTS).then(|| points as f64 * products * product(field))
}

/// What a shortcut may spend, given the cost of the cheapest complete route.
pub fn shortcut_budget(complete: Option<f64>) -> f64 {
    complete.map_or(ROOT_BUDGET, |cost| (SHORTCUT_SHARE * cost).min(ROOT_BUDGET))
}

/// The most for one linear system in the search for a rational inverse. A small field is better scanned.
pub fn relation_budget(field: &Field) -> f64 {
    (2e3 * field.order().to_f64().unwrap_or(f64::MAX)).clamp(1e7, 5e9)
}

/// The way that costs least, among those that have a cost. The earlier wins a tie.
pub fn cheapest<T>(ways: impl IntoIterator<Item = (Option<f64>, T)>) -> Option<(f64, T)> {
    ways.into_iter().filter_map(|(cost, way)| Some((cost?, way))).min_by(|a, b| a.0.total_cmp(&b.0))
}
