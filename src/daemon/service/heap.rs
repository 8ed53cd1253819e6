//! glibc keeps what a search has freed, which for a large day is many times what an idle daemon needs.

/// Hands free memory back to the system.
pub fn trim() {
    #[cfg(target_env = "gnu")]
    {
        #[allow(unsafe_code, reason = "the function has no precondition, and no crate wraps it safely")]
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
