//! `permpoly info`.

use permpoly::{Backend, Machine};
use serde_json::{Value, json};

use crate::input::FieldArgs;
use crate::output::{Outcome, Status, console};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  permpoly info\n  permpoly info --q 3^17 --json")]
pub struct Args {
    #[command(flatten)]
    field: FieldArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let machine = Machine::detect();
    let field = args.field.is_given().then(|| args.field.field()).transpose()?;
    let backends = || Backend::ALL.iter().filter(|&&backend| backend != Backend::Auto);
    let best = backends().rfind(|backend| backend.is_available()).unwrap_or(&Backend::Portable);
    let kernels = field.iter().flat_map(Backend::kernels_for);
    if json {
        let mut line = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "cpu": machine.cpu,
            "caches": machine.caches.iter().cloned().collect::<Value>(),
            "threads": machine.threads,
            "memory": machine.memory.to_string(),
            "backend": best.name(),
            "backends": backends().map(|backend| json!({"name": backend.name(), "available": backend.is_available()})).collect::<Value>(),
            "mpi": cfg!(feature = "mpi"),
        });
        if let Some(field) = &field {
            line["field"] = json!({"p": field.characteristic().to_string(), "degree": field.degree(), "modulus": field.modulus()});
            line["kernels"] = kernels
                .map(|(backend, kernel)| json!({"backend": backend.name(), "kernel": kernel}))
                .collect();
        }
        console::print(permpoly::json_line(line))?;
        return Ok(Status::Yes);
    }
    let names = |available: bool| {
        let chosen = backends().filter(|backend| backend.is_available() == available);
        chosen.map(|backend| backend.name()).collect::<Vec<_>>().join(", ")
    };
    let mpi = if cfg!(feature = "mpi") { " with MPI" } else { "" };
    let caches: Vec<String> = machine.caches.iter().map(|(name, size)| format!("{name} {size}")).collect();
    let mut rows = vec![
        ("version", format!("{}{mpi}", env!("CARGO_PKG_VERSION"))),
        ("cpu", machine.cpu),
        ("caches", caches.join(", ")),
        ("threads", machine.threads.to_string()),
        ("memory", format!("{} by default", bytesize::ByteSize(machine.memory))),
        ("back end", format!("{best} (available: {}; not here: {})", names(true), names(false))),
    ];
    if let Some(field) = &field {
        let kernels: Vec<String> =
            kernels.map(|(backend, kernel)| format!("{kernel} on {backend}")).collect();
        let none = "none: the field is too large to scan";
        let kernels = if kernels.is_empty() { none.into() } else { kernels.join(", ") };
        let modulus = args.field.notation().spelling(field)?.modulus();
        rows.extend([("field", field.to_string()), ("modulus", modulus), ("kernels", kernels)]);
    }
    rows.iter().try_for_each(|(name, value)| console::print(format_args!("{name:9} {value}")))?;
    Ok(Status::Yes)
}
