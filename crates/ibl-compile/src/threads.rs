//! How many threads a process can afford.

/// More threads than this would only take memory.
const MAX_THREADS: usize = 256;
/// The stack of a thread that compiles.
pub(crate) const STACK: usize = 16 << 20;
/// The address space that glibc reserves for the allocations of each thread.
const ARENA: usize = 64 << 20;

/// The number of threads for a request, where 0 is one for each core.
///
/// Under a cap on the address space (`ulimit -v`), what threads reserve without using it is kept to a fifth of the cap.
pub fn affordable(requested: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let wanted = if requested == 0 {
        cores()
    } else {
        requested.min(MAX_THREADS)
    };
    if wanted == 1 {
        return 1;
    }
    address_space().map_or(wanted, |cap| (cap / 5 / (STACK + ARENA)).clamp(1, wanted))
}

fn address_space() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits
        .lines()
        .find_map(|line| line.strip_prefix("Max address space"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}
