//! Every estimate and threshold by which a route is chosen. Costs are rough nanoseconds.

use num_bigint::BigUint;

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
pub const MARK_NEAR: f64 = 7.0;
pub const MARK_FAR: f64 = 20.0;

/// A fingerprint's cost over that of evaluating the keys.
pub const FINGERPRINT_RATIO: f64 = 1.6;

/// A product in F_{q^2}, in products in F_q.
pub const QUADRATIC_PRODUCT: f64 = 3.0;

/// A batched inversion and a linear map, in products.
pub const INVERSE: usize = 4;
pub const LINEAR_MAP: usize = 2;

/// A shortcut may cost this share of the scan that it could save, and never more than 20 s.
const SHORTCUT_SHARE: f64 = 0.01;
pub const ROOT_BUDGET: f64 = 2e10;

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

/// With more terms than this, seeding costs a probe more than its points.
pub const DEAR_SEED_TERMS: usize = 64;

/// Below this q the probe finds whatever root finding could, and sooner.
pub const MIN_PREIMAGE_BITS: u64 = 36;

/// One product in the exact layer.
pub fn product(field: &Field) -> f64 {
    let degree = field.degree() as f64;
    let words = field.order().bits().div_ceil(64) as f64;
    match field.characteristic().bits() {
        _ if *field.characteristic() == 2u32.into() => 40.0 * words * words,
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

/// To visit points in the exact layer, if they are few enough.
pub fn exactly(field: &Field, points: u64, products: f64) -> Option<f64> {
    (points <= MAX_EXACT_POINTS).then(|| points as f64 * products * product(field))
}

/// What a shortcut may spend, given the cost of the cheapest complete route.
pub fn shortcut_budget(complete: Option<f64>) -> f64 {
    complete.map_or(ROOT_BUDGET, |cost| (SHORTCUT_SHARE * cost).min(ROOT_BUDGET))
}
