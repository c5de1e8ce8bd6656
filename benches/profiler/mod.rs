//! Criterion's settings. With `--profile-time`, each benchmark leaves a flame graph.

use std::time::Duration;

use criterion::Criterion;

#[cfg(unix)]
struct FlameGraph(Option<pprof::ProfilerGuard<'static>>);

#[cfg(unix)]
impl criterion::profiler::Profiler for FlameGraph {
    fn start_profiling(&mut self, _: &str, _: &std::path::Path) {
        let builder = pprof::ProfilerGuardBuilder::default()
            .frequency(499)
            .blocklist(&["libc", "libgcc", "pthread", "vdso"]);
        self.0 = Some(builder.build().expect("the profiler starts"));
    }

    fn stop_profiling(&mut self, _: &str, directory: &std::path::Path) {
        let report = self.0.take().expect("it was started").report().build().expect("the samples resolve");
        std::fs::create_dir_all(directory).expect("the directory is writable");
        let file =
            std::fs::File::create(directory.join("flamegraph.svg")).expect("the directory is writable");
        report.flamegraph(file).expect("the graph is written");
    }
}

pub fn criterion() -> Criterion {
    let criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    #[cfg(unix)]
    let criterion = criterion.with_profiler(FlameGraph(None));
    criterion
}
