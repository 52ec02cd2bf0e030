//! How the C library's allocator treats large blocks.

/// Lets every large block go back to the system when it is freed.
///
/// By default glibc keeps blocks as large as the largest that it has freed. Each step of a large build then adds to the
/// memory of the one before, which makes the peak a sixth higher.
#[allow(unsafe_code)]
pub(crate) fn return_large_blocks() {
    // SAFETY: `mallopt` takes two integers, and no other thread has started.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
    }
}
