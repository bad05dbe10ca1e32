//! The `newton-flow` program.

// A double click is to open the window alone.
#![cfg_attr(all(windows, feature = "gui"), windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    #[cfg(windows)]
    print_to_the_terminal();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    reuse_freed_memory();
    newton_flow::run_program()
}

/// A program with no console of its own borrows that of the terminal that started it, if one did.
#[cfg(windows)]
fn print_to_the_terminal() {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: it takes a plain number, and fails harmlessly where there is no console.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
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
