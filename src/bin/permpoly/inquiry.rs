//! What `describe` and `invert` share: one function, read and studied under one clock.

use permpoly::{Checker, Map, Reading};

use crate::console::{self, Outcome, Progress};
use crate::options::{FieldArgs, LimitArgs, PolynomialArgs};

#[derive(clap::Args)]
pub struct Inquiry {
    #[command(flatten)]
    polynomial: PolynomialArgs,
    #[command(flatten)]
    pub field: FieldArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Inquiry {
    /// If the time runs out before there is a function, JSON has the `missing` keys as null.
    pub fn run<T>(
        &self,
        (json, missing): (bool, &[&str]),
        study: impl FnOnce(&Checker, &Map) -> permpoly::Result<T>,
    ) -> Outcome<(Reading<Map>, T)> {
        let source = self.polynomial.source()?;
        let progress = Progress::default();
        let work = |checker: &Checker| -> Outcome<_> {
            let reading = source.read_map(&self.field)?;
            console::warn(reading.warnings());
            let found = study(checker, reading.map())?;
            Ok((reading, found))
        };
        let checker = progress.attach(self.limits.checker());
        let outcome =
            checker.within_limits(|checker| Ok(work(checker))).unwrap_or_else(|error| Err(error.into()));
        progress.clear();
        if let Some(reason) =
            outcome.as_ref().err().and_then(|error| console::timed_out(&**error)).filter(|_| json)
        {
            let mut line = serde_json::json!({"schema": 1, "field": null, "polynomial": null});
            missing.iter().for_each(|key| line[key] = serde_json::Value::Null);
            line["reason"] = console::with_flags(reason).into();
            console::print(line)?;
        }
        outcome
    }
}
