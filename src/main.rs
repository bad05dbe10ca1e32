//! The `newton-flow` program.

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    reuse_freed_memory();
    newton_flow::run_program()
}

/// glibc gives large blocks back to the system at once, so a solve would fault in afresh the pages that reading
/// the file has just freed. Keeping them makes a cold solve of thousands of buses about a tenth quicker.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn reuse_freed_memory() {
    // SAFETY: `mallopt` takes two plain numbers, and no other thread exists yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}
