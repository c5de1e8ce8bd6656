//! What `describe` and `invert` share: one function, read and studied under one clock.

use permpoly::{Checker, Map, Reading};
use serde_json::Value;

use crate::input::{FieldArgs, MachineArgs, PolynomialArgs, Request};
use crate::output::{Outcome, Progress, console};

#[derive(clap::Args)]
pub struct Inquiry {
    #[command(flatten)]
    polynomial: PolynomialArgs,
    #[command(flatten)]
    pub field: FieldArgs,
    #[command(flatten)]
    pub machine: MachineArgs,
}

impl Inquiry {
    pub fn request(&self) -> Outcome<Request<'_>> {
        Ok(Request::new(&self.field, self.polynomial.source(&self.machine.limits)?))
    }

    /// Reads a map, studies it, and shows what was found.
    pub fn run<T>(
        &self,
        output: (bool, &[&str]),
        study: impl FnOnce(&Checker, &Map) -> permpoly::Result<T>,
        show: impl FnOnce(&Reading<Map>, T) -> Outcome,
    ) -> Outcome {
        let work = |checker: &Checker| {
            let reading = self.request()?.read_map(checker)?;
            console::warn(reading.warnings());
            Ok((study(checker, reading.map())?, reading))
        };
        self.under_limits(output, work, |(found, reading)| show(&reading, found))
    }

    /// If a limit is reached before there is a function, JSON has the `missing` keys as null.
    pub fn under_limits<T>(
        &self,
        (json, missing): (bool, &[&str]),
        study: impl FnOnce(&Checker) -> Outcome<T>,
        show: impl FnOnce(T) -> Outcome,
    ) -> Outcome {
        let progress = Progress::default();
        let work = |checker: &Checker| {
            let found = study(checker);
            progress.clear();
            show(found?)
        };
        let outcome = progress.attach(self.machine.checker()).within_limits(|checker| Ok(work(checker)))?;
        if let Some(reason) =
            outcome.as_ref().err().and_then(|error| console::past_limit(&**error)).filter(|_| json)
        {
            let nulls = ["field", "polynomial"].iter().chain(missing).map(|&key| (key, Value::Null));
            console::print(permpoly::json_line(Value::from_iter(nulls.chain([("reason", reason.into())]))))?;
        }
        outcome
    }
}
