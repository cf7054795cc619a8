//! How much memory the process can have.

use simplex_core::Model;

/// A model with fewer nonzeros fits anywhere, and asking would cost a part of its solve.
const LEAST_NONZEROS: usize = 20_000;

/// What the process can ever have. What is free now would differ from run to run, and the pivots with it.
pub fn limit(model: &Model) -> Option<u64> {
    if model.matrix().nnz() < LEAST_NONZEROS {
        return None;
    }
    limits().into_iter().flatten().min()
}

/// The machine's memory, the limits on the address space and on data, and that of the cgroups.
#[cfg(unix)]
fn limits() -> [Option<u64>; 4] {
    let bytes = |count: i128| u64::try_from(count).ok();
    let resource_limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call writes to `limit` alone, which stays as it is if it fails.
        unsafe { libc::getrlimit(resource, &mut limit) };
        bytes(i128::from(limit.rlim_cur))
    };
    // SAFETY: the calls have no precondition.
    let (pages, page_size) = unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    let memberships = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    [
        bytes(i128::from(pages) * i128::from(page_size)).filter(|_| pages > 0),
        resource_limit(libc::RLIMIT_AS),
        resource_limit(libc::RLIMIT_DATA),
        cgroup_limit("/sys/fs/cgroup".as_ref(), &memberships),
    ]
}

#[cfg(not(unix))]
fn limits() -> [Option<u64>; 0] {
    []
}

/// The least limit of the process's own groups and of those above them, in either version of cgroups.
#[cfg(unix)]
fn cgroup_limit(root: &std::path::Path, memberships: &str) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (root.to_path_buf(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => (root.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |group| std::fs::read_to_string(mount.join(group).join(file)).ok()?.trim().parse().ok();
        std::path::Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    memberships.lines().filter_map(limit_of).min()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_on_the_way_up_from_the_own_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("slurm/job_7/step_0/memory.max", "max\n"),
            ("slurm/job_7/memory.max", "4000\n"),
            ("slurm/job_8/memory.max", "10\n"),
            ("slurm/memory.max", "9000\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
            ("memory/job/memory.limit_in_bytes", "3000\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limit = |memberships| cgroup_limit(root.path(), memberships);
        assert_eq!(limit("0::/slurm/job_7/step_0\n"), Some(4000));
        assert_eq!(limit("5:cpu,cpuacct:/\n4:memory:/job\n0::/\n"), Some(3000));
        assert_eq!(limit("4:memory:/docker/not-mounted\n"), Some(7000));
        assert_eq!(limit("0::/\nnonsense\n"), None);
    }
}
