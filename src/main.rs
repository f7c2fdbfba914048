//! The `pairlab` program.

fn main() -> std::process::ExitCode {
    pairlab::internal::main()
}
