//! glibc keeps what a search has freed, which for a large day is many times what an idle daemon needs.

#[cfg(target_env = "gnu")]
#[allow(unsafe_code, reason = "the functions have no precondition, and no crate wraps them safely")]
unsafe extern "C" {
    safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
    safe fn mallopt(parameter: std::ffi::c_int, value: std::ffi::c_int) -> std::ffi::c_int;
}

/// Left to itself, glibc raises these limits with each large block that is freed. Each thread's arena may then keep
/// tens of megabytes, which [`trim`] does not reach.
pub fn keep_little() {
    #[cfg(target_env = "gnu")]
    {
        mallopt(libc::M_TRIM_THRESHOLD, 256 << 10);
        mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
    }
}

/// Hands free memory back to the system.
pub fn trim() {
    #[cfg(target_env = "gnu")]
    malloc_trim(0);
}
