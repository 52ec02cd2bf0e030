//! The `ibl-build` command.

fn main() -> std::process::ExitCode {
    ibl_cli::main(ibl_cli::build::run)
}
