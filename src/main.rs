//! The `pairlab` program.

fn main() -> std::process::ExitCode {
    pairlab::internal::main(std::env::args_os())
}
