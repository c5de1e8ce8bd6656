//! Flags that several subcommands share.

use std::borrow::Cow;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use permpoly::{
    Backend, BigUint, Checker, Field, FieldSpec, Layout, Method, Notation, Property, Reading, System,
};

use super::text;
use crate::output::{Outcome, console};

/// A parser that lists the names in `--help`, in errors and in completions.
pub fn choice<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + std::str::FromStr<Err = permpoly::Error>,
{
    PossibleValuesParser::new(all.iter().map(|&variant| name(variant))).try_map(|text| text.parse())
}

pub fn systems() -> impl TypedValueParser<Value = System> {
    choice(System::ALL, System::name)
}

/// Splits `NAME=VALUE`.
pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.trim().into(), value.into())).ok_or("expected NAME=VALUE")
}

#[derive(Args)]
#[command(next_help_heading = "Field and notation")]
pub struct FieldArgs {
    /// Work over F_{q^2}; an expression such as 2^28 or 2^31-1
    #[arg(long, conflicts_with = "order")]
    pub q: Option<String>,
    /// With --q, work over F_{q^K} instead; q, Tr and subfield refer to F_q [default: 2]
    #[arg(long, value_name = "K", conflicts_with = "order")]
    pub extension: Option<String>,
    /// Work over the field with N elements
    #[arg(long, value_name = "N")]
    pub order: Option<String>,
    /// The whole field's defining polynomial over F_p [default: Conway's]
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    pub modulus: Option<String>,
    /// A step of a tower, such as 'u^2 - 2 - i'; repeat it. Elements and codes are then in the tower's basis
    #[arg(long, value_name = "POLY", allow_hyphen_values = true, conflicts_with = "modulus")]
    tower: Vec<String>,
    /// The generator's name [default: the modulus's variable, or g]
    #[arg(long = "gen", value_name = "NAME")]
    generator: Option<String>,
    /// The variable's name [default: X or x]
    #[arg(long = "var", value_name = "NAME")]
    variable: Option<String>,
    /// A parameter; it may use earlier ones
    #[arg(long = "let", value_name = "NAME=EXPR", value_parser = assignment)]
    definitions: Vec<(String, String)>,
    /// Read integer coefficients as base-p codes, not modulo p
    #[arg(long)]
    integer_codes: bool,
    /// How to read a table that has two readings
    #[arg(long = "layout", value_name = "LAYOUT", value_delimiter = ',', value_parser = choice(Layout::ALL, Layout::name))]
    layouts: Vec<Layout>,
}

#[derive(Args)]
#[command(next_help_heading = "Field and notation")]
pub struct RingArgs {
    /// Work over the ring Z/M in place of a field; give a large M as a product
    #[arg(long, value_name = "M", conflicts_with_all = ["q", "extension", "order", "modulus", "tower", "generator", "integer_codes"])]
    pub ring: Option<String>,
}

/// The texts that name a field.
#[derive(Clone, Copy)]
pub struct FieldTexts<'a> {
    pub q: Option<&'a str>,
    pub extension: Option<&'a str>,
    pub order: Option<&'a str>,
    pub modulus: Option<&'a str>,
    /// Used if there is no modulus.
    pub tower: &'a [String],
}

impl FieldTexts<'_> {
    pub fn spec(self) -> Outcome<FieldSpec> {
        let spec = match (self.q, self.extension, self.order) {
            (Some(q), extension, None) => FieldSpec::extension(q, extension.unwrap_or("2")),
            (None, None, Some(order)) => FieldSpec::order(order),
            (None, Some(_), Some(_)) => return Err("an extension goes with q, not with order".into()),
            (None, _, None) => return Err("no field is given: pass --q Q for F_{q^2}, or --order N".into()),
            (Some(_), _, Some(_)) => return Err("both q and order are given; keep one".into()),
        };
        Ok(self.with_modulus(spec))
    }

    pub fn with_modulus(self, spec: FieldSpec) -> FieldSpec {
        match self.modulus {
            Some(modulus) => spec.modulus(modulus),
            None => self.tower.iter().fold(spec, FieldSpec::tower),
        }
    }
}

impl FieldArgs {
    pub fn is_given(&self) -> bool {
        self.q.is_some() || self.order.is_some() || self.extension.is_some()
    }

    /// Whether the generator or the variable has another name than in plain notation.
    pub fn renames(&self) -> bool {
        self.generator.is_some() || self.variable.is_some()
    }

    pub fn texts(&self) -> FieldTexts<'_> {
        let [q, extension, order] = [&self.q, &self.extension, &self.order].map(Option::as_deref);
        FieldTexts { q, extension, order, modulus: self.modulus.as_deref(), tower: &self.tower }
    }

    /// The field as it was given, for a search in which it varies.
    pub fn describe(&self) -> String {
        match (&self.q, &self.order) {
            (Some(q), _) => format!("GF(q^{}) for q = {q}", self.extension.as_deref().unwrap_or("2")),
            (_, order) => format!("GF({})", order.as_deref().unwrap_or_default()),
        }
    }

    pub fn spec(&self) -> Outcome<FieldSpec> {
        self.texts().spec()
    }

    pub fn notation(&self) -> Notation {
        self.notation_without(&[])
    }

    /// Without the definitions of names that `own` has.
    pub fn notation_without(&self, own: &[(String, String)]) -> Notation {
        let mut notation = Notation::new().integer_codes(self.integer_codes);
        notation = self.layouts.iter().copied().fold(notation, Notation::layout);
        if let Some(name) = &self.generator {
            notation = notation.generator(name);
        }
        if let Some(name) = &self.variable {
            notation = notation.variable(name);
        }
        for (name, value) in
            self.definitions.iter().filter(|(name, _)| own.iter().all(|(other, _)| other != name))
        {
            notation = notation.define(name, value);
        }
        notation
    }

    pub fn field(&self) -> Outcome<Field> {
        Ok(self.notation().field(&self.spec()?)?)
    }

    /// The value of a flag such as `--r`, which may be an expression in q.
    pub fn natural(&self, field: &Field, flag: &str, text: &str) -> Outcome<BigUint> {
        let value = self.notation().integer(field, text).map_err(|error| format!("in {flag}: {error}"))?;
        Ok(value.try_into().map_err(|_| format!("{flag} must not be negative"))?)
    }

    /// Like `natural`, for a flag whose value must be small.
    pub fn small(&self, field: &Field, flag: &str, text: Option<&String>) -> Outcome<Option<usize>> {
        let value = text.map(|text| self.natural(field, flag, text)).transpose()?;
        Ok(value.map(usize::try_from).transpose().map_err(|_| format!("{flag} is too large"))?)
    }
}

#[derive(Args)]
pub struct PolynomialArgs {
    /// The polynomial, such as 'X^4 + X^(q+3) + X^(3q+1)'; all but `analyze` and `class` take any expression, or a table
    #[arg(value_name = "POLY", allow_hyphen_values = true, conflicts_with_all = ["h", "file"])]
    pub text: Option<String>,
    /// The r of X^r h(X^(q-1))
    #[arg(long, allow_hyphen_values = true)]
    pub r: Option<String>,
    /// The h of X^r h(X^(q-1))
    #[arg(long, requires = "r", allow_hyphen_values = true, conflicts_with = "file")]
    pub h: Option<String>,
    /// Read the polynomial from a file, or from standard input if PATH is -
    #[arg(long, value_name = "PATH")]
    pub file: Option<PathBuf>,
}

/// Catches a misspelt flag, which clap hands over because POLY may start with a minus sign.
pub fn not_a_flag(text: &str) -> Outcome<&str> {
    match text.strip_prefix("--") {
        Some(rest) if rest.starts_with(char::is_alphabetic) => {
            Err(format!("unknown flag {}; see --help", console::tame(text)).into())
        }
        _ => Ok(text),
    }
}

impl PolynomialArgs {
    pub fn is_given(&self) -> bool {
        self.text.is_some() || self.h.is_some() || self.file.is_some()
    }

    /// The texts, with any file read.
    pub fn source(&self, limits: &LimitArgs) -> Outcome<Source<'_>> {
        Ok(match (self.text.as_deref().map(not_a_flag).transpose()?, &self.r, &self.h, &self.file) {
            (_, Some(r), Some(h), _) => Source::Cofactor { r, h },
            (_, Some(_), None, _) => return Err("--r goes with --h, in place of a whole polynomial".into()),
            (Some(text), ..) => Source::Whole(text.into()),
            (.., Some(path)) => Source::Whole(text::read(path, limits.time_limit)?.into()),
            _ => return Err("no polynomial is given: pass POLY, or --r and --h, or --file".into()),
        })
    }

    /// Reads the polynomial, and prints its warnings.
    pub fn read(&self, args: &FieldArgs, limits: &LimitArgs) -> Outcome<Reading> {
        let reading = match self.source(limits)? {
            Source::Whole(text) => args.notation().read(&args.field()?, &text)?,
            Source::Cofactor { r, h } => args.notation().read_r_h(&args.field()?, r, h)?,
        };
        console::warn(reading.warnings());
        Ok(reading)
    }
}

/// A function as text.
pub enum Source<'a> {
    Whole(Cow<'a, str>),
    Cofactor { r: &'a str, h: &'a str },
}

#[derive(Args)]
#[command(next_help_heading = "Method and limits")]
pub struct EngineArgs {
    /// What to ask: complete and orthomorphism mean that f + X, or f - X, permutes as well
    #[arg(long, default_value = "permutation", value_parser = choice(Property::ALL, Property::name))]
    pub property: Property,
    /// How the verdict may be reached; auto never picks a fingerprint
    #[arg(long, default_value = "auto", value_parser = choice(Method::ALL, Method::name))]
    method: Method,
    #[command(flatten)]
    pub machine: MachineArgs,
    /// Fix the randomness of a fingerprint, or of a sample in a search
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Save progress to this file, and resume from it
    #[arg(long, value_name = "PATH")]
    pub checkpoint: Option<PathBuf>,
    /// The time between checkpoints
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "60s", requires = "checkpoint")]
    checkpoint_interval: Duration,
    /// Do part K of N, counted from 0, and print it as JSON for `permpoly merge`
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub shard: Option<(u64, u64)>,
}

/// The flags of every command that visits points.
#[derive(Args)]
#[command(next_help_heading = "Method and limits")]
pub struct MachineArgs {
    /// Force an instruction set
    #[arg(long, default_value = "auto", value_parser = choice(Backend::ALL, Backend::name))]
    backend: Backend,
    /// Force an arithmetic; `permpoly info` lists those for a field
    #[arg(long, default_value = "auto", value_name = "NAME")]
    kernel: String,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Method and limits")]
pub struct LimitArgs {
    /// A limit such as 256MiB [default: most of what this process may use]
    #[arg(long, value_name = "SIZE")]
    memory: Option<bytesize::ByteSize>,
    /// Give up as undecided after a time such as 90s or 2h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub time_limit: Option<Duration>,
}

/// A bare number is in seconds.
pub fn duration(text: &str) -> Outcome<Duration> {
    match text.parse() {
        Ok(seconds) => Ok(Duration::try_from_secs_f64(seconds)?),
        Err(_) => Ok(humantime::parse_duration(text)?),
    }
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
    parts.ok_or("expected K/N, such as 0/4")
}

impl LimitArgs {
    pub fn checker(&self) -> Checker {
        /// The library stops in good order well before the allocator refuses.
        const MARGIN: u64 = 14 << 20;
        let mut checker = Checker::new();
        if let Some(size) = self.memory {
            permpoly_kernels::meter::limit(size.as_u64().saturating_add(MARGIN));
            checker = checker.memory(size.as_u64());
        }
        if let Some(limit) = self.time_limit {
            checker = checker.time_limit(limit);
        }
        checker
    }

    /// Runs a command that has no checker of its own.
    pub fn within(&self, command: impl FnOnce() -> Outcome) -> Outcome {
        self.checker().within_limits(|_| Ok(command()))?
    }
}

impl MachineArgs {
    pub fn checker(&self) -> Checker {
        self.limits.checker().backend(self.backend).kernel(&self.kernel)
    }
}

impl EngineArgs {
    pub fn checker(&self) -> Checker {
        let mut checker = self.machine.checker().method(self.method).property(self.property);
        if let Some(seed) = self.seed {
            checker = checker.seed(seed);
        }
        if let Some(path) = &self.checkpoint {
            checker = checker.checkpoint(path, self.checkpoint_interval);
        }
        if let Some((index, count)) = self.shard {
            checker = checker.shard(index, count);
        }
        checker
    }
}
