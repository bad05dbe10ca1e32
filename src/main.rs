//! The `newton-flow` program.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    heap::prepare();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    newton_flow::on_freed_memory(heap::give_back);
    newton_flow::run_program()
}
