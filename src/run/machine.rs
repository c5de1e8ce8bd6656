//! What this process may use.

use std::fs;
use std::path::Path;

use sysinfo::{CpuRefreshKind, MemoryRefreshKind, System};

/// A description of the machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Machine {
    /// The CPU's name.
    pub cpu: String,
    /// Each cache's name and size, where the system tells them.
    pub caches: Vec<(String, String)>,
    /// Threads in the current rayon pool.
    pub threads: usize,
    /// The default memory limit, in bytes.
    pub memory: u64,
}

impl Machine {
    /// Asks the operating system.
    pub fn detect() -> Self {
        let mut system = System::new();
        system.refresh_cpu_list(CpuRefreshKind::nothing());
        let cache = |index: usize| {
            let read = |name: &str| {
                fs::read_to_string(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{name}")).ok()
            };
            let name = format!("L{} {}", read("level")?.trim(), read("type")?.trim().to_lowercase());
            Some((name, read("size")?.trim().to_string()))
        };
        let cpu = system.cpus().first().map_or(std::env::consts::ARCH, |cpu| cpu.brand().trim()).into();
        let caches = (0..).map_while(cache).collect();
        Self { cpu, caches, threads: rayon::current_num_threads(), memory: default_memory() }
    }
}

/// Three quarters of what is free, of the cgroup's limit, or of what the process's own limits leave.
pub fn default_memory() -> u64 {
    shared_memory(1)
}

/// The same for one of so many processes on a machine.
pub fn shared_memory(processes: u64) -> u64 {
    /// Assumed where the system does not say.
    const FALLBACK: u64 = 1 << 30;
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    // On macOS, sysinfo takes the compressed pages off what is available, though they were never in it.
    let unused = system.total_memory().saturating_sub(system.used_memory());
    let free = if cfg!(target_os = "macos") { unused } else { system.available_memory() };
    let free = Some(free).filter(|&bytes| bytes > 0).unwrap_or(FALLBACK);
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let cgroup = cgroup_limit(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup"));
    let share = cgroup.into_iter().fold(free, u64::min) / processes;
    headroom(&read("/proc/self/limits"), &read("/proc/self/status")).into_iter().fold(share, u64::min) / 4 * 3
}

/// What is left under the limits on address space and on data.
fn headroom(limits: &str, status: &str) -> Option<u64> {
    let number = |text: &str, label: &str| -> Option<u64> {
        text.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse().ok())
    };
    let left =
        |(limit, used)| Some(number(limits, limit)?.saturating_sub(number(status, used).unwrap_or(0) << 10));
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(left).min()
}

/// The least limit on the process's own cgroup or any above it, in either version of cgroups.
fn cgroup_limit(membership: &str, root: &Path) -> Option<u64> {
    let groups = membership.lines().flat_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        // Past memory.high a process is not killed, but it nearly stops.
        [_, "", group] => ["memory.max", "memory.high"].map(|file| (root.to_owned(), group, file)).into(),
        [_, kinds, group] if kinds.split(',').any(|kind| kind == "memory") => {
            vec![(root.join("memory"), group, "memory.limit_in_bytes")]
        }
        _ => Vec::new(),
    });
    let files = groups.flat_map(|(root, group, file)| {
        Path::new(group.trim_start_matches('/')).ancestors().map(move |group| root.join(group).join(file))
    });
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_cgroup_counts() {
        let root = tempfile::tempdir().unwrap();
        let files = [
            ("job/step/memory.max", "max"),
            ("job/memory.max", "5000"),
            ("other/memory.max", "max"),
            ("other/memory.high", "1"),
            ("memory/old/memory.limit_in_bytes", "700"),
        ];
        for (file, limit) in files {
            fs::create_dir_all(root.path().join(file).parent().unwrap()).unwrap();
            fs::write(root.path().join(file), format!("{limit}\n")).unwrap();
        }
        assert_eq!(cgroup_limit("0::/job/step\n", root.path()), Some(5000));
        assert_eq!(cgroup_limit("5:cpu:/other\n4:memory:/old\n", root.path()), Some(700));
        assert_eq!(cgroup_limit("0::/other\n", root.path()), Some(1));
        assert_eq!(cgroup_limit("0::/\n", root.path()), None);
    }

    #[test]
    fn what_is_in_use_comes_off_each_limit() {
        let status = "VmSize:\t    5 kB\nVmData:\t    2 kB\n";
        let limits = |space, data| {
            format!("Max data size  {data}  unlimited\nMax address space  {space}  unlimited\n")
        };
        assert_eq!(headroom(&limits("9000", "unlimited"), status), Some(9000 - 5120));
        assert_eq!(headroom(&limits("9000", "3000"), status), Some(3000 - 2048));
        assert_eq!(headroom(&limits("unlimited", "unlimited"), status), None);
    }
}
