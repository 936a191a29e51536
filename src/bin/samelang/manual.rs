//! `completions` and `man`.

use clap::Command;
use clap_complete::Shell;

use crate::output::{Failure, Status, print};

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell to write them for
    shell: Shell,
}

pub fn completions(args: CompletionsArgs, mut command: Command) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "samelang", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|()| Status::Same)
}

/// One page, with a section for each command.
pub fn man(mut command: Command) -> Result<Status, Failure> {
    command.build();
    let render = |page: &mut Vec<u8>| -> std::io::Result<()> {
        let whole = clap_mangen::Man::new(command.clone());
        whole.render_title(page)?;
        whole.render_name_section(page)?;
        whole.render_synopsis_section(page)?;
        whole.render_description_section(page)?;
        page.extend(format!(".PP\n{}\n", command.get_after_help().unwrap_or_default()).bytes());
        for one in command.get_subcommands() {
            let (part, mut text) = (clap_mangen::Man::new(one.clone()), Vec::new());
            part.render_synopsis_section(&mut text)?;
            part.render_description_section(&mut text)?;
            part.render_options_section(&mut text)?;
            let text = String::from_utf8_lossy(&text).replace(".SH ", ".SS ");
            page.extend(
                format!(".SH \"SAMELANG {}\"\n{text}", one.get_name().to_uppercase()).bytes(),
            );
        }
        Ok(())
    };
    let mut page = Vec::new();
    render(&mut page).map_err(|cause| Failure::Message(cause.to_string()))?;
    print(&String::from_utf8_lossy(&page)).map(|()| Status::Same)
}
