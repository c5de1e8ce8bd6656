//! The one error type.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::run::{Cause, Reason};

/// An [`Error`] of that kind, with a message as `format!` takes it. So are the next two.
macro_rules! invalid {
    ($($message:tt)+) => { $crate::Error::new($crate::ErrorKind::Invalid, format!($($message)+)) };
}
macro_rules! undefined {
    ($($message:tt)+) => { $crate::Error::new($crate::ErrorKind::Undefined, format!($($message)+)) };
}
macro_rules! limit {
    ($($message:tt)+) => { $crate::Error::new($crate::ErrorKind::Limit, format!($($message)+)) };
}

/// The error of a self-check that failed.
macro_rules! internal {
    ($($what:tt)+) => { $crate::Error::self_check(&format!($($what)+)) };
}

/// Returns the error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $error:expr) => {
        if !$condition {
            return Err($error);
        }
    };
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that cannot be read, or a request that makes no sense.
    Invalid,
    /// Well-formed input without a value: a division by zero, a fractional exponent, a size that is
    /// no prime power.
    Undefined,
    /// Input past a documented limit.
    Limit,
    /// A file or the operating system failed.
    Io,
    /// The caller cancelled the work.
    Cancelled,
    /// A self-check failed. This is a bug or a hardware fault; no verdict was given.
    Internal,
    /// The time limit ran out before there was a function to give a verdict on.
    TimedOut,
    /// The memory ran out before there was a function to give a verdict on.
    OutOfMemory,
}

/// An error whose text names the cause and, for bad notation, points at the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    span: Option<Range<usize>>,
    excerpt: Option<String>,
    reason: Option<Reason>,
}

/// Characters shown on each side of the place.
const CONTEXT: usize = 36;

impl Error {
    /// What went wrong, for programs.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause on one line, without the excerpt of the input.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), span: None, excerpt: None, reason: None }))
    }

    pub(crate) fn self_check(what: &str) -> Self {
        Self::new(ErrorKind::Internal, format!("self-check failed: {what}; please report this as a bug"))
    }

    pub(crate) fn io(action: impl fmt::Display, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {error}"))
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "interrupted")
    }

    /// Why the question is undecided, if the error is only that of a limit. Any other error comes back.
    pub(crate) fn into_reason(self) -> Result<Reason> {
        match self.0.reason {
            Some(reason) => Ok(reason),
            None if self.kind() == ErrorKind::Limit => Ok(Reason::out_of_reach(self.0.message)),
            None => Err(self),
        }
    }

    /// Says which part of the input the error is about.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    /// Sets the place, in bytes, unless an inner one is known.
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Attaches the part of `text` around the place.
    pub(crate) fn within(mut self, text: &str) -> Self {
        let Some(span) = self.0.span.clone().filter(|_| self.0.excerpt.is_none()) else { return self };
        let (Some(before), Some(rest)) = (text.get(..span.start), text.get(span.start..)) else {
            return self;
        };
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let skipped = before.chars().count().saturating_sub(CONTEXT);
        let dots = if skipped > 0 { "..." } else { "" };
        let lead: String = dots.chars().chain(before.chars().skip(skipped).map(shown)).collect();
        let width = text.get(span).map_or(1, |part| part.chars().count()).clamp(1, CONTEXT);
        let tail: String = rest.chars().take(width + CONTEXT).map(shown).collect();
        let dots = if rest.chars().nth(width + CONTEXT).is_some() { "..." } else { "" };
        let indent = " ".repeat(lead.chars().count());
        self.0.excerpt = Some(format!("    {lead}{tail}{dots}\n    {indent}{}", "^".repeat(width)));
        self
    }
}

impl From<Reason> for Error {
    fn from(reason: Reason) -> Self {
        let kind = match reason.cause {
            Cause::Time(..) => ErrorKind::TimedOut,
            Cause::Memory(_) => ErrorKind::OutOfMemory,
            Cause::OutOfReach(_) => ErrorKind::Limit,
        };
        let mut error = Self::new(kind, reason.to_string());
        error.0.reason = Some(reason);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        self.0.excerpt.iter().try_for_each(|excerpt| write!(f, "\n{excerpt}"))
    }
}

impl std::error::Error for Error {}

/// A value for a message, with the middle of a long one left out.
pub(crate) fn brief(value: impl fmt::Display) -> String {
    let chars: Vec<char> = value.to_string().chars().collect();
    match chars.len() {
        0..=60 => chars.iter().collect(),
        len => chars[..30].iter().chain(&['.'; 3]).chain(&chars[len - 15..]).collect(),
    }
}

/// Users' text on one line, so that it cannot pose as ours.
pub(crate) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Something that the caller can set, as messages name it: "option `time_limit`", or `--time-limit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Checkpoint,
    Degree,
    Expect,
    Extension,
    Gen,
    IntegerCodes,
    Layout,
    Let,
    Memory,
    Method,
    Modulus,
    Order,
    OutputBits,
    Property,
    Q,
    Random,
    Ring,
    Seed,
    Shard,
    TimeLimit,
    Var,
    Where,
}

static NAMES_FLAGS: AtomicBool = AtomicBool::new(false);

/// For the `permpoly` command alone: makes every later message name its flags.
#[doc(hidden)]
pub fn name_settings_as_flags() {
    NAMES_FLAGS.store(true, Relaxed);
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::IntegerCodes => "integer_codes".into(),
            Self::OutputBits => "output_bits".into(),
            Self::TimeLimit => "time_limit".into(),
            one_word => format!("{one_word:?}").to_lowercase(),
        };
        if NAMES_FLAGS.load(Relaxed) {
            write!(f, "--{}", name.replace('_', "-"))
        } else {
            write!(f, "option `{name}`")
        }
    }
}
