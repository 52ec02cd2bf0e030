//! The `ibl-analyze` command.

fn main() -> std::process::ExitCode {
    ibl_cli::main(ibl_cli::analyze::run)
}
