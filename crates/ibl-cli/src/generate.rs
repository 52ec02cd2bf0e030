//! Shell completions and man pages, from the definitions of the command lines.

use crate::failure::Result;
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, Command, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use std::io::{self, Write};

/// The name of the option that every command has.
pub(crate) const OPTION: &str = "generate";

const EXIT_STATUS: &str = "0 on success, 1 for bad input or a failed check, and 2 for wrong usage.";

pub(crate) fn option() -> Arg {
    let shells = Shell::value_variants()
        .iter()
        .filter_map(Shell::to_possible_value);
    Arg::new(OPTION)
        .long(OPTION)
        .value_name("WHAT")
        .value_parser(PossibleValuesParser::new(
            [PossibleValue::new("man")].into_iter().chain(shells),
        ))
        .exclusive(true)
        .help_heading(None)
        .help("Print the man page, or the completions for a shell")
}

pub(crate) fn run(mut command: Command, what: &str) -> Result<()> {
    // The generators panic if they cannot write, so they write to memory.
    let mut text = Vec::new();
    let name = command.get_name().to_owned();
    match Shell::from_str(what, false) {
        Ok(shell) => clap_complete::generate(shell, &mut command, name, &mut text),
        Err(_) => man_page(command, &mut text)?,
    }
    Ok(io::stdout().write_all(&text)?)
}

/// One page, which has the subcommands too.
fn man_page(mut command: Command, out: &mut Vec<u8>) -> io::Result<()> {
    command.build();
    let man = Man::new(command.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_description_section(out)?;
    man.render_options_section(out)?;
    if command.has_subcommands() {
        Roff::new().control("SH", ["COMMANDS"]).to_writer(out)?;
    }
    for subcommand in command.get_subcommands() {
        subcommand_section(subcommand, out)?;
    }
    examples_section(&command, out)?;
    Roff::new()
        .control("SH", ["EXIT STATUS"])
        .text([roman(EXIT_STATUS)])
        .to_writer(out)
}

fn subcommand_section(subcommand: &Command, out: &mut Vec<u8>) -> io::Result<()> {
    let about = subcommand.get_about().unwrap_or_default().to_string();
    Roff::new()
        .control("SS", [subcommand.get_name()])
        .text([roman(about)])
        .to_writer(out)?;
    let without_help = subcommand.clone().mut_arg("help", |help| help.hide(true));
    let mut options = Vec::new();
    Man::new(without_help).render_options_section(&mut options)?;
    // The options' own heading would end the section of commands.
    for line in options.split_inclusive(|&byte| byte == b'\n') {
        if !line.starts_with(b".SH") {
            out.extend_from_slice(line);
        }
    }
    Ok(())
}

fn examples_section(command: &Command, out: &mut Vec<u8>) -> io::Result<()> {
    let examples = command.get_after_help().unwrap_or_default().to_string();
    let mut roff = Roff::new();
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    // The first line is the heading that `--help` shows.
    for line in examples.lines().skip(1) {
        roff.text([roman(line.trim_start())]);
    }
    roff.control("fi", []).to_writer(out)
}
