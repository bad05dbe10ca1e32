//! The `newton-flow` program.

fn main() -> std::process::ExitCode {
    newton_flow::run_program()
}
