//! The C interface. `include/permpoly.h` is generated from this file.
//!
//! Every pointer argument is null or valid: strings end in NUL, and handles come from this library
//! and have not been freed. A null where a value is needed is an error, not a crash.

#![allow(clippy::missing_safety_doc, reason = "the one rule above covers every function")]

mod boundary;

use std::ffi::{CString, c_char, c_long};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use boundary::{Failure, free, give, guard, handle, optional_text, text};
use permpoly::{Cancel, Checker, Field, FieldSpec, Notation, Polynomial, Reading};

/// The outcome of a call. After any but OK, `permpoly_last_error` says why. More may be added.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PermpolyStatus {
    /// It worked.
    Ok = 0,
    /// Text that cannot be read, or a null pointer.
    Invalid = 1,
    /// Input without a value, such as a size that is no prime power.
    Undefined = 2,
    /// Input past a limit.
    Limit = 3,
    /// The operating system failed.
    Io = 4,
    /// `permpoly_checker_cancel` stopped the check.
    Cancelled = 5,
    /// A bug in the library.
    Internal = 6,
}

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

/// A polynomial. It keeps its own reference to its field.
pub struct PermpolyPolynomial {
    polynomial: Polynomial,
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
    witness: Vec<CString>,
    json: CString,
}

fn answer(permutation: Option<bool>) -> PermpolyAnswer {
    permutation
        .map_or(PermpolyAnswer::Undecided, |yes| if yes { PermpolyAnswer::Yes } else { PermpolyAnswer::No })
}

fn field(size: &str, quadratic: bool, modulus: Option<&str>) -> Result<Field, Failure> {
    let spec = if quadratic { FieldSpec::quadratic(size) } else { FieldSpec::order(size) };
    Ok(Notation::new()
        .field(&modulus.filter(|text| !text.is_empty()).into_iter().fold(spec, FieldSpec::modulus))?)
}

impl From<Reading> for PermpolyPolynomial {
    fn from(reading: Reading) -> Self {
        Self {
            warnings: boundary::c_string(reading.warnings().join("\n")),
            polynomial: reading.into_polynomial(),
        }
    }
}

/// The message of this thread's latest failure. It lives until the thread's next one.
#[unsafe(no_mangle)]
pub extern "C" fn permpoly_last_error() -> *const c_char {
    boundary::last_error()
}

/// Makes F_{size^2} if `quadratic`, and else F_size. `size` is an expression such as "2^28". A null
/// or empty `modulus` gives the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_field_new(
    size: *const c_char,
    quadratic: bool,
    modulus: *const c_char,
    out: *mut *mut PermpolyField,
) -> PermpolyStatus {
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || Ok(PermpolyField(field(text(size)?, quadratic, optional_text(modulus)?)?))) }
}

/// Frees a field. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_field_free(field: *mut PermpolyField) {
    // SAFETY: the caller passes null, or a live handle that it gives up.
    unsafe { free(field) }
}

/// Reads a polynomial such as "X^4 + X^(q+3) + X^(3q+1)".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_polynomial_new(
    field: *const PermpolyField,
    f: *const c_char,
    out: *mut *mut PermpolyPolynomial,
) -> PermpolyStatus {
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || Ok(Notation::new().read(&handle(field)?.0, text(f)?)?.into())) }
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
    unsafe { give(out, || Ok(Notation::new().read_r_h(&handle(field)?.0, text(r)?, text(h)?)?.into())) }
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

/// Sets "method", "backend", "kernel", "threads", "memory" (bytes), "time_limit" (seconds) or
/// "seed". No other thread may be using the checker.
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
        let (bad, old) =
            (|| Failure::invalid(format!("{value:?} is no value for {option}")), this.checker.clone());
        this.checker = match option {
            "method" => old.method(value.parse()?),
            "backend" => old.backend(value.parse()?),
            "kernel" => old.kernel(value),
            "memory" => old.memory(value.parse().map_err(|_| bad())?),
            "seed" => old.seed(value.parse().map_err(|_| bad())?),
            "time_limit" => old.time_limit(
                value
                    .parse()
                    .ok()
                    .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
                    .ok_or_else(bad)?,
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

/// Decides whether the polynomial permutes its field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_check(
    checker: *const PermpolyChecker,
    polynomial: *const PermpolyPolynomial,
    out: *mut *mut PermpolyVerdict,
) -> PermpolyStatus {
    let check = |this: &PermpolyChecker, polynomial: &Polynomial| {
        let checker =
            this.checker.clone().cancel_with(&this.cancel.lock().unwrap_or_else(PoisonError::into_inner));
        let verdict = this
            .pool
            .as_ref()
            .map_or_else(|| checker.check(polynomial), |pool| pool.install(|| checker.check(polynomial)))?;
        let elements =
            verdict.witness().into_iter().flat_map(|witness| [witness.x(), witness.y(), witness.value()]);
        Ok(PermpolyVerdict {
            answer: answer(verdict.is_permutation()),
            proved: verdict.is_proved(),
            witness: elements.map(|element| boundary::c_string(element.to_string())).collect(),
            json: boundary::c_string(verdict.to_json()),
        })
    };
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || check(handle(checker)?, &handle(polynomial)?.polynomial)) }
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

/// Part 0 or 1 is an element that collides with the other, and part 2 is their image. Null if there
/// is no witness. The handle owns the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_verdict_witness(
    verdict: *const PermpolyVerdict,
    part: std::ffi::c_uint,
) -> *const c_char {
    // SAFETY: the caller passes null or a live handle.
    unsafe { verdict.as_ref() }
        .and_then(|verdict| verdict.witness.get(part as usize))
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
        let reading = Notation::new().read(&field(order, false, modulus)?, f)?;
        reading.warnings().first().map_or(Ok(()), |warning| Err(Failure::invalid(warning.clone())))?;
        found = answer(Checker::new().check(reading.polynomial())?.is_permutation());
        Ok(())
    });
    found as c_long
}

#[test]
fn the_header_is_up_to_date() {
    let directory = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let (config, mut header) =
        (cbindgen::Config::from_file(directory.join("cbindgen.toml")).unwrap(), Vec::new());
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
