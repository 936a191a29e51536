//! `completions` and `man`.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::output::print;
use crate::status::{Failure, Status};

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell to write them for
    shell: Shell,
}

pub fn completions(args: CompletionsArgs, mut command: Command) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "samelang", &mut script);
    print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Same)
}

pub fn man(mut command: Command) -> Result<Status, Failure> {
    command.build();
    let page = render_page(&command).map_err(|cause| Failure::message(cause.to_string()))?;
    print(&String::from_utf8_lossy(&page))?;
    Ok(Status::Same)
}

/// One page in roff, with a section for each command.
fn render_page(command: &Command) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let man = Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    writeln!(
        page,
        ".PP\n{}",
        command.get_after_help().unwrap_or_default()
    )?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"SAMELANG {}\"",
            subcommand.get_name().to_uppercase()
        )?;
        page.write_all(render_subsections(subcommand)?.as_bytes())?;
    }
    Ok(page)
}

/// The sections of a command's own page, each one level lower.
fn render_subsections(subcommand: &Command) -> io::Result<String> {
    let mut sections = Vec::new();
    let man = Man::new(subcommand.clone());
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    Ok(String::from_utf8_lossy(&sections).replace(".SH ", ".SS "))
}
