//! Descriptions, inverses and preimages.

use std::ffi::{CString, c_char};

use permpoly::{Element, Map, Notation};

use crate::boundary::{Failure, c_string, free, give, handle, text};
use crate::{PermpolyAnswer, PermpolyChecker, PermpolyPolynomial, PermpolyStatus, answer};

/// A description, an inverse, or preimages.
pub struct PermpolyReport {
    answer: PermpolyAnswer,
    items: Vec<CString>,
    json: CString,
}

impl PermpolyReport {
    fn new(found: Option<bool>, items: impl IntoIterator<Item = String>, json: String) -> Self {
        Self { answer: answer(found), items: items.into_iter().map(c_string).collect(), json: c_string(json) }
    }
}

/// Finds the values, fibres, fixed points and cycles. The report's JSON has them, and it has no items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_describe(
    checker: *const PermpolyChecker,
    polynomial: *const PermpolyPolynomial,
    out: *mut *mut PermpolyReport,
) -> PermpolyStatus {
    let describe = |this: &PermpolyChecker, map: &Map| {
        let description = this.run(|checker| checker.describe(map))?;
        Ok(PermpolyReport::new((!description.is_empty()).then_some(true), [], description.to_json()))
    };
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || describe(handle(checker)?, &handle(polynomial)?.map)) }
}

/// Finds the inverse, which is the report's one item; `permpoly_polynomial_new` reads it back. If the
/// answer is NO, the items are two elements that collide.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_invert(
    checker: *const PermpolyChecker,
    polynomial: *const PermpolyPolynomial,
    out: *mut *mut PermpolyReport,
) -> PermpolyStatus {
    let invert = |this: &PermpolyChecker, map: &Map| {
        let inversion = this.run(|checker| checker.invert(map))?;
        let collision = inversion.witness().into_iter().flat_map(|witness| [witness.x(), witness.y()]);
        let items =
            inversion.inverse().map(Map::to_string).into_iter().chain(collision.map(Element::to_string));
        let found = inversion.verdict().is_permutation().filter(|_| inversion.reason().is_none());
        Ok(PermpolyReport::new(found, items, inversion.to_json()))
    };
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || invert(handle(checker)?, &handle(polynomial)?.map)) }
}

/// Finds the preimages of `value`, which are the report's items. Text that has a warning is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_preimages(
    checker: *const PermpolyChecker,
    polynomial: *const PermpolyPolynomial,
    value: *const c_char,
    out: *mut *mut PermpolyReport,
) -> PermpolyStatus {
    let solve = |this: &PermpolyChecker, map: &Map, value: &str| {
        let (value, mut warnings) = Notation::new().value_of(map, value)?;
        if let Some(warning) = warnings.pop() {
            return Err(Failure::invalid(warning));
        }
        let preimages = this.run(|checker| checker.preimages(map, &value))?;
        let items = preimages.elements().unwrap_or_default().iter().map(Element::to_string);
        Ok(PermpolyReport::new(preimages.elements().map(|_| true), items, preimages.to_json()))
    };
    // SAFETY: the caller passes null or valid pointers.
    unsafe { give(out, || solve(handle(checker)?, &handle(polynomial)?.map, text(value)?)) }
}

/// YES if there is an answer, NO if there is no inverse, UNDECIDED if it is out of reach, and ERROR for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_report_answer(report: *const PermpolyReport) -> PermpolyAnswer {
    // SAFETY: the caller passes null or a live handle.
    unsafe { report.as_ref() }.map_or(PermpolyAnswer::Error, |report| report.answer)
}

/// An item in plain notation, counted from 0; null past the last. The handle owns the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_report_item(report: *const PermpolyReport, index: usize) -> *const c_char {
    // SAFETY: the caller passes null or a live handle.
    unsafe { report.as_ref() }
        .and_then(|report| report.items.get(index))
        .map_or(std::ptr::null(), |item| item.as_ptr())
}

/// The line that the command prints with `--json`. The handle owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_report_json(report: *const PermpolyReport) -> *const c_char {
    // SAFETY: the caller passes null or a live handle.
    unsafe { report.as_ref() }.map_or(std::ptr::null(), |report| report.json.as_ptr())
}

/// Frees a report. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permpoly_report_free(report: *mut PermpolyReport) {
    // SAFETY: the caller passes null, or a live handle that it gives up.
    unsafe { free(report) }
}

#[test]
fn a_map_is_described_inverted_and_solved() {
    use std::ffi::CStr;
    use std::ptr::{null, null_mut};

    use crate::*;

    // SAFETY: every pointer is null or valid, and each handle is freed once.
    unsafe {
        let (mut field, mut checker, mut cube, mut square, mut report) =
            (null_mut(), null_mut(), null_mut(), null_mut(), null_mut());
        permpoly_field_new(c"11".as_ptr(), false, null(), &mut field);
        permpoly_checker_new(&mut checker);
        permpoly_polynomial_new(field, c"X^3".as_ptr(), &mut cube);
        permpoly_polynomial_new(field, c"X^2".as_ptr(), &mut square);
        let take = |report: *mut PermpolyReport| {
            let items = (0..).map(|i| permpoly_report_item(report, i)).take_while(|item| !item.is_null());
            let items: Vec<String> =
                items.map(|item| CStr::from_ptr(item).to_string_lossy().into()).collect();
            let json = CStr::from_ptr(permpoly_report_json(report)).to_string_lossy().to_string();
            let found = (permpoly_report_answer(report) as i32, items.join(" "), json);
            permpoly_report_free(report);
            found
        };
        permpoly_describe(checker, square, &mut report);
        assert!(take(report).2.contains(r#""values":"6""#));
        permpoly_invert(checker, cube, &mut report);
        assert_eq!(take(report).1, "X^7");
        permpoly_invert(checker, square, &mut report);
        assert_eq!(take(report).0, 0);
        permpoly_preimages(checker, square, c"4".as_ptr(), &mut report);
        assert_eq!(take(report).1, "2 9");
        assert!(permpoly_preimages(checker, square, null(), &mut report) == PermpolyStatus::Invalid);
        [cube, square].into_iter().for_each(|f| permpoly_polynomial_free(f));
        permpoly_checker_free(checker);
        permpoly_field_free(field);
    }
}
