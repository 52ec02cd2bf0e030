//! The `ibl-lookup` command.

fn main() -> std::process::ExitCode {
    ibl_cli::main(ibl_cli::lookup::run)
}
