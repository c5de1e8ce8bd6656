//! The C interface. `include/permpoly.h` is generated from this crate.
//!
//! Every pointer argument is null or valid: strings end in NUL, and handles come from this library
//! and have not been freed. A null where a value is needed is an error, not a crash.

#![allow(clippy::missing_safety_doc, reason = "the one rule above covers every function")]

mod boundary;
mod report;

use std::ffi::{CString, c_char, c_long};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

pub use boundary::PermpolyStatus;
use boundary::{Failure, free, give, guard, handle, optional_text, text};
use permpoly::{Cancel, Checker, Field, FieldSpec, Map, Notation, Reading};

/// Whether a polynomial permutes its field.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum PermpolyAnswer {
    /// It does not.
    No = 0,
    /// It does.
    Yes = 1,
    /// The limits ran out first.
    Undecided = -1,
    /// There is no answer; see `permpoly_last_error`.
    Error = -2,
}

/// A finite field.
pub struct PermpolyField(Field);

/// A polynomial, or any other function. It keeps its own reference to its field.
pub struct PermpolyPolynomial {
    map: Map,
    warnings: CString,
}

/// Options, and tables to reuse. Threads may share one for checking and cancelling.
pub struct PermpolyChecker {
    checker: Checker,
    pool: Option<rayon::ThreadPool>,
    cancel: Mutex<Cancel>,
}

/// The result of a check.
pub struct PermpolyVerdict {
    answer: PermpolyAnswer,
    proved: bool,
    witness: Vec<Option<CString>>,
    json: CString,
}

impl PermpolyChecker {
    /// Runs `work` in this checker's pool, where `permpoly_checker_cancel` can stop it.
    fn run<T: Send>(&self, work: impl FnOnce(&Checker) -> permpoly::Result<T> + Send) -> Result<T, Failure> {
        let checker =
            self.checker.clone().cancel_with(&self.cancel.lock().unwrap_or_else(PoisonError::into_inner));
        Ok(match &self.pool {
            Some(pool) => pool.install(|| work(&checker)),
            None => work(&checker),
        }?)
    }
}

fn answer(permutation: Option<bool>) -> PermpolyAnswer {
    permutation
        .map_or(PermpolyAnswer::Undecided, |yes| if yes { PermpolyAnswer::Yes } else { PermpolyAnswer::No })
}

fn field(spec: FieldSpec, modulus: Option<&str>) -> Result<Field, Failure> {
    let spec = match modulus {
        None | Some("") => spec,
        Some(modulus) => spec.modulus(modulus),
    };
    Ok(Notation::new().field(&spec)?)
}

impl From<Reading<Map>> for PermpolyPolynomial {
    fn from(reading: Reading<Map>) -> Self {
        Self { warnings: boundary::c_string(reading.warnings().join("\n")), map: reading.into_map() }
    }
}

/// The message of this thread's latest failure. It lives until the thread's next one.
#[unsafe(no_mangle)]
pub extern "C" fn permpoly_last_error() -> *const c_char {
    boundary::last_error()
}

/// Makes F_{size^2} if `quadratic`, and else F_size. `size` is an expression such as "2^28". A null
/// or empty `modulus` gives the default. Steps with `;` between them, such as "i^2 + 1; u^2 - 2 - i", give a tower,
/// whose basis texts and codes are then in.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_field_new(
    size: *const c_char,
    quadratic: bool,
    modulus: *const c_char,
    out: *mut *mut PermpolyField,
) -> PermpolyStatus {
    let spec = |size| if quadratic { FieldSpec::quadratic(size) } else { FieldSpec::order(size) };
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || field(spec(text(size)?), optional_text(modulus)?).map(PermpolyField)) }
}

/// Makes F_{q^k}, in which `q` and `Tr` refer to F_q. The rest is as for `permpoly_field_new`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_field_new_extension(
    q: *const c_char,
    k: std::ffi::c_uint,
    modulus: *const c_char,
    out: *mut *mut PermpolyField,
) -> PermpolyStatus {
    let spec = |q| FieldSpec::extension(q, k.to_string());
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || field(spec(text(q)?), optional_text(modulus)?).map(PermpolyField)) }
}

/// Frees a field. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_field_free(field: *mut PermpolyField) {
    // SAFETY: the caller passes null, or a live handle that it gives up.
    unsafe { free(field) }
}

/// Reads a polynomial such as "X^4 + X^(q+3) + X^(3q+1)", an expression such as "X + 1/(X^2 + X + g)",
/// or a table of values such as "[0, 1, 3, 2]".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_polynomial_new(
    field: *const PermpolyField,
    f: *const c_char,
    out: *mut *mut PermpolyPolynomial,
) -> PermpolyStatus {
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || Ok(Notation::new().read_map(&handle(field)?.0, text(f)?)?.into())) }
}

/// Reads X^r h(X^(q-1)).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_polynomial_from_r_h(
    field: *const PermpolyField,
    r: *const c_char,
    h: *const c_char,
    out: *mut *mut PermpolyPolynomial,
) -> PermpolyStatus {
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || Ok(Notation::new().read_map_r_h(&handle(field)?.0, text(r)?, text(h)?)?.into())) }
}

/// The function whose value at the element with code i has the code `codes[i]`. A code has an
/// element's coefficients as digits in base p. `codes` points to `len` integers, one for each element.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_polynomial_from_table(
    field: *const PermpolyField,
    codes: *const u32,
    len: usize,
    out: *mut *mut PermpolyPolynomial,
) -> PermpolyStatus {
    let make = |field: &Field, codes: &[u32]| {
        let map = Map::from_table(field, codes.iter().copied().map(u64::from))?;
        Ok(PermpolyPolynomial { map, warnings: CString::default() })
    };
    // SAFETY: the caller passes null or valid pointers, and `len` integers at `codes`.
    unsafe { give(out, || make(&handle(field)?.0, boundary::array(codes, len)?)) }
}

/// Warnings about the polynomial's text, one a line; empty if there are none. The handle owns them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_polynomial_warnings(
    polynomial: *const PermpolyPolynomial,
) -> *const c_char {
    // SAFETY: the caller passes null or a live handle.
    unsafe { polynomial.as_ref() }.map_or(c"".as_ptr(), |polynomial| polynomial.warnings.as_ptr())
}

/// Frees a polynomial. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_polynomial_free(polynomial: *mut PermpolyPolynomial) {
    // SAFETY: the caller passes null, or a live handle that it gives up.
    unsafe { free(polynomial) }
}

/// Makes a checker with the default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_checker_new(out: *mut *mut PermpolyChecker) -> PermpolyStatus {
    // SAFETY: the caller passes null or a valid pointer.
    unsafe {
        give(out, || Ok(PermpolyChecker { checker: Checker::new(), pool: None, cancel: Mutex::default() }))
    }
}

/// Sets "method", "property", "backend", "kernel", "threads", "memory" (bytes), "time_limit" (seconds)
/// or "seed". No other thread may be using the checker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_checker_set(
    checker: *mut PermpolyChecker,
    option: *const c_char,
    value: *const c_char,
) -> PermpolyStatus {
    guard(|| {
        // SAFETY: the caller passes null or valid pointers, and does not share the checker meanwhile.
        let (this, option, value) =
            unsafe { (checker.as_mut().ok_or_else(Failure::null)?, text(option)?, text(value)?) };
        let bad = || Failure::invalid(format!("{value:?} is no value for {option}"));
        let old = this.checker.clone();
        this.checker = match option {
            "method" => old.method(value.parse()?),
            "property" => old.property(value.parse()?),
            "backend" => old.backend(value.parse()?),
            "kernel" => old.kernel(value),
            "memory" => old.memory(value.parse().map_err(|_| bad())?),
            "seed" => old.seed(value.parse().map_err(|_| bad())?),
            "time_limit" => old.time_limit(
                Duration::try_from_secs_f64(value.parse().map_err(|_| bad())?).map_err(|_| bad())?,
            ),
            "threads" => {
                let threads =
                    value.parse().ok().filter(|threads| (1..=4096).contains(threads)).ok_or_else(bad)?;
                this.pool =
                    Some(rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|_| bad())?);
                old
            }
            _ => return Err(Failure::invalid(format!("there is no option {option:?}"))),
        };
        Ok(())
    })
}

/// Stops the checks that other threads are running on this checker. Later checks run as usual.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_checker_cancel(checker: *const PermpolyChecker) {
    // SAFETY: the caller passes null or a live handle.
    if let Some(checker) = unsafe { checker.as_ref() } {
        std::mem::take(&mut *checker.cancel.lock().unwrap_or_else(PoisonError::into_inner)).cancel();
    }
}

/// Frees a checker. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_checker_free(checker: *mut PermpolyChecker) {
    // SAFETY: the caller passes null, or a live handle that it gives up.
    unsafe { free(checker) }
}

/// Decides whether the polynomial permutes its field, or has the checker's "property".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_check(
    checker: *const PermpolyChecker,
    polynomial: *const PermpolyPolynomial,
    out: *mut *mut PermpolyVerdict,
) -> PermpolyStatus {
    let check = |this: &PermpolyChecker, map: &Map| {
        let verdict = this.run(|checker| checker.check_map(map))?;
        let elements = verdict.witness().into_iter().flat_map(|witness| {
            [Some(witness.x()), Some(witness.y()), Some(witness.value()), witness.z(), witness.a()]
        });
        Ok(PermpolyVerdict {
            answer: answer(verdict.holds()),
            proved: verdict.is_proved(),
            witness: elements.map(|element| Some(boundary::c_string(element?.to_string()))).collect(),
            json: boundary::c_string(verdict.to_json()),
        })
    };
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || check(handle(checker)?, &handle(polynomial)?.map)) }
}

/// Decides whether the polynomial `f` permutes the ring Z/M. `modulus` is M, such as "2^32" or "3 * 1009". Text
/// that has a warning is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_check_ring(
    checker: *const PermpolyChecker,
    modulus: *const c_char,
    f: *const c_char,
    out: *mut *mut PermpolyVerdict,
) -> PermpolyStatus {
    let check = |this: &PermpolyChecker, modulus: &str, f: &str| {
        let notation = Notation::new();
        let decide =
            |checker: &Checker| checker.check_ring(&notation.read_in_ring(&notation.ring(modulus)?, f)?);
        let verdict = this.run(|checker| checker.within_limits(decide))?;
        if let Some(warning) = verdict.polynomial().warnings().first() {
            return Err(Failure::invalid(warning.clone()));
        }
        let residues = verdict.witness().into_iter().flatten();
        Ok(PermpolyVerdict {
            answer: answer(verdict.is_permutation()),
            proved: verdict.is_permutation().is_some(),
            witness: residues.map(|residue| Some(boundary::c_string(residue.to_string()))).collect(),
            json: boundary::c_string(verdict.to_json()),
        })
    };
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || check(handle(checker)?, text(modulus)?, text(f)?)) }
}

/// The answer; ERROR for a null verdict.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_verdict_answer(verdict: *const PermpolyVerdict) -> PermpolyAnswer {
    // SAFETY: the caller passes null or a live handle.
    unsafe { verdict.as_ref() }.map_or(PermpolyAnswer::Error, |verdict| verdict.answer)
}

/// False when undecided, and for a fingerprint's yes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_verdict_is_proved(verdict: *const PermpolyVerdict) -> bool {
    // SAFETY: the caller passes null or a live handle.
    unsafe { verdict.as_ref() }.is_some_and(|verdict| verdict.proved)
}

/// Part 0 or 1 is an element that collides with the other, and part 2 is their image. Parts 3 and 4 are the
/// z and the a of a witness against another property. Null if there is no such part. The handle owns the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_verdict_witness(
    verdict: *const PermpolyVerdict,
    part: std::ffi::c_uint,
) -> *const c_char {
    // SAFETY: the caller passes null or a live handle.
    unsafe { verdict.as_ref() }
        .and_then(|verdict| verdict.witness.get(part as usize)?.as_ref())
        .map_or(std::ptr::null(), |text| text.as_ptr())
}

/// The line that `permpoly check --json` prints. The handle owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_verdict_json(verdict: *const PermpolyVerdict) -> *const c_char {
    // SAFETY: the caller passes null or a live handle.
    unsafe { verdict.as_ref() }.map_or(std::ptr::null(), |verdict| verdict.json.as_ptr())
}

/// Frees a verdict. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_verdict_free(verdict: *mut PermpolyVerdict) {
    // SAFETY: the caller passes null, or a live handle that it gives up.
    unsafe { free(verdict) }
}

/// A whole check over the field with `order` elements, in one call and without handles. It gives a
/// PermpolyAnswer as a long, which suits PARI/GP's `install`. Text that has a warning is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_is_permutation(
    order: *const c_char,
    modulus: *const c_char,
    f: *const c_char,
) -> c_long {
    let mut found = PermpolyAnswer::Error;
    guard(|| {
        // SAFETY: the caller passes null or valid strings.
        let (order, modulus, f) = unsafe { (text(order)?, optional_text(modulus)?, text(f)?) };
        let reading = Notation::new().read_map(&field(FieldSpec::order(order), modulus)?, f)?;
        if let Some(warning) = reading.warnings().first() {
            return Err(Failure::invalid(warning.clone()));
        }
        found = answer(Checker::new().check_map(reading.map())?.is_permutation());
        Ok(())
    });
    found as c_long
}

#[test]
fn expressions_and_tables_are_checked() {
    use std::ptr::{null, null_mut};

    // SAFETY: every pointer is null or valid, and each handle is freed once.
    unsafe {
        let mut field = null_mut();
        let mut checker = null_mut();
        assert!(permpoly_field_new_extension(c"2".as_ptr(), 3, null(), &mut field) == PermpolyStatus::Ok);
        permpoly_checker_new(&mut checker);
        let answer = |f: *mut PermpolyPolynomial| {
            let mut verdict = null_mut();
            permpoly_check(checker, f, &mut verdict);
            let answer = permpoly_verdict_answer(verdict) as i32;
            permpoly_verdict_free(verdict);
            permpoly_polynomial_free(f);
            answer
        };
        let mut f = null_mut();
        for (text, right) in [(c"1/(X + Tr(g))", 1), (c"X/(X + 1)", 0), (c"[0, 1]", -2)] {
            permpoly_polynomial_new(field, text.as_ptr(), &mut f);
            assert_eq!(answer(f), right, "{text:?}");
        }
        for (last, right) in [(2, 1), (3, 0), (8, -2)] {
            permpoly_polynomial_from_table(field, [0, 1, 3, 6, 7, 4, 5, last].as_ptr(), 8, &mut f);
            assert_eq!(answer(f), right, "{last}");
        }
        permpoly_checker_free(checker);
        permpoly_field_free(field);
    }
}

#[test]
fn rings_and_towers_are_checked() {
    use std::ptr::null_mut;

    // SAFETY: every pointer is null or valid, and each handle is freed once.
    unsafe {
        let (mut checker, mut field, mut f, mut verdict) = (null_mut(), null_mut(), null_mut(), null_mut());
        permpoly_checker_new(&mut checker);
        let take = |verdict: *mut PermpolyVerdict| {
            let part = |part| {
                optional_text(permpoly_verdict_witness(verdict, part)).ok().flatten().map(str::to_string)
            };
            let found =
                (permpoly_verdict_answer(verdict) as i32, [0, 1].map(part).map(Option::unwrap_or_default));
            permpoly_verdict_free(verdict);
            found
        };
        for (modulus, text, answer, witness) in
            [(c"2^32", c"x(2x + 1)", 1, ["", ""]), (c"9", c"x^3", 0, ["0", "3"]), (c"1", c"x", -2, ["", ""])]
        {
            permpoly_check_ring(checker, modulus.as_ptr(), text.as_ptr(), &mut verdict);
            assert_eq!(take(verdict), (answer, witness.map(String::from)), "{text:?}");
        }
        permpoly_field_new(c"16".as_ptr(), false, c"s^2 + s + 1; t^2 + s*t + 1".as_ptr(), &mut field);
        permpoly_polynomial_new(field, c"X^2 + 0x8*X".as_ptr(), &mut f);
        permpoly_check(checker, f, &mut verdict);
        let (answer, mut witness) = take(verdict);
        witness.sort();
        assert_eq!((answer, witness), (0, ["0", "s*t"].map(String::from)));
        permpoly_polynomial_free(f);
        permpoly_field_free(field);
        permpoly_checker_free(checker);
    }
}

#[test]
fn the_header_is_up_to_date() {
    let directory = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(directory.join("cbindgen.toml")).unwrap();
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(directory.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut header);
    let path = directory.join("include/permpoly.h");
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == header, "run `UPDATE_HEADER=1 cargo test -p permpoly-c`");
}
