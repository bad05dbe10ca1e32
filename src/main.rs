//! The `newton-flow` program.

// A double click is to open the window alone.
#![cfg_attr(all(windows, feature = "gui"), windows_subsystem = "windows")]

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;

fn main() -> std::process::ExitCode {
    #[cfg(windows)]
    print_to_the_terminal();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    heap::prepare();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    newton_flow::on_freed_memory(heap::give_back);
    newton_flow::run_program()
}

/// A program with no console of its own borrows that of the terminal that started it, if one did.
#[cfg(windows)]
fn print_to_the_terminal() {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: it takes a plain number, and fails harmlessly where there is no console.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
}
