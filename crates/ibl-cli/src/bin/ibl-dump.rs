//! The `ibl-dump` command.

fn main() -> std::process::ExitCode {
    ibl_cli::main(ibl_cli::dump::run)
}
