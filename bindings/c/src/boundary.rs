//! Pointers, errors and panics at the boundary with C.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use permpoly::ErrorKind;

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

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub struct Failure(PermpolyStatus, String);

impl Failure {
    pub fn invalid(message: String) -> Self {
        Self(PermpolyStatus::Invalid, message)
    }

    pub fn null() -> Self {
        Self::invalid("an argument is a null pointer".into())
    }
}

impl From<permpoly::Error> for Failure {
    fn from(error: permpoly::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Invalid => PermpolyStatus::Invalid,
            ErrorKind::Undefined => PermpolyStatus::Undefined,
            ErrorKind::Limit | ErrorKind::TimedOut | ErrorKind::OutOfMemory => PermpolyStatus::Limit,
            ErrorKind::Io => PermpolyStatus::Io,
            ErrorKind::Cancelled => PermpolyStatus::Cancelled,
            _ => PermpolyStatus::Internal,
        };
        Self(status, error.to_string())
    }
}

pub fn c_string(text: String) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

pub fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Runs `work`, and turns an error or a panic into a status and a message.
pub fn guard(work: impl FnOnce() -> Result<(), Failure>) -> PermpolyStatus {
    let panicked =
        |_| Err(Failure(PermpolyStatus::Internal, "permpoly panicked; please report this as a bug".into()));
    let Err(Failure(status, message)) = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(panicked) else {
        return PermpolyStatus::Ok;
    };
    LAST_ERROR.try_with(|last| last.replace(c_string(message))).ok();
    status
}

/// Stores a new handle in `out`, or null on failure. `out` is null or valid for writes.
pub unsafe fn give<T>(out: *mut *mut T, make: impl FnOnce() -> Result<T, Failure>) -> PermpolyStatus {
    guard(|| {
        let out = std::ptr::NonNull::new(out).ok_or_else(Failure::null)?;
        // SAFETY: `out` is not null, so it is valid for writes.
        let store = |handle| unsafe { out.write(handle) };
        store(std::ptr::null_mut());
        store(Box::into_raw(Box::new(make()?)));
        Ok(())
    })
}

/// `pointer` is null, or a handle from `give` that is not used again.
pub unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        // SAFETY: it came from `Box::into_raw` in `give`, and this is its last use.
        drop(unsafe { Box::from_raw(pointer) });
    }
}

/// `pointer` is null, or a live handle.
pub unsafe fn handle<'a, T>(pointer: *const T) -> Result<&'a T, Failure> {
    // SAFETY: as the caller promises.
    unsafe { pointer.as_ref() }.ok_or_else(Failure::null)
}

/// `pointer` is null, or a string that ends in NUL.
pub unsafe fn optional_text<'a>(pointer: *const c_char) -> Result<Option<&'a str>, Failure> {
    // SAFETY: as the caller promises.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_str());
    text.transpose().map_err(|_| Failure::invalid("a string is not UTF-8".into()))
}

/// `pointer` is null, or a string that ends in NUL.
pub unsafe fn text<'a>(pointer: *const c_char) -> Result<&'a str, Failure> {
    // SAFETY: as the caller promises.
    unsafe { optional_text(pointer) }?.ok_or_else(Failure::null)
}

/// `pointer` is null, or points to `len` values.
pub unsafe fn array<'a, T>(pointer: *const T, len: usize) -> Result<&'a [T], Failure> {
    if pointer.is_null() {
        return Err(Failure::null());
    }
    // SAFETY: as the caller promises.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}
