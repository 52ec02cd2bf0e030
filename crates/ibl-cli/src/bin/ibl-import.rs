//! The `ibl-import` command.

fn main() -> std::process::ExitCode {
    ibl_cli::main(ibl_cli::import::run)
}
