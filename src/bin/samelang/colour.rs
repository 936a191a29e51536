//! Colouring the verdict that begins a report.

use std::env;
use std::io::{self, Write};

use anstream::AutoStream;
use anstream::stream::{AsLockedWrite, RawStream};
use clap::builder::styling::{AnsiColor, Style};

/// Writes text. The word before its first colon is coloured if it is a verdict, and if the stream
/// is a terminal that wants colour.
///
/// `anstream` makes the colour work on any terminal, but does not choose whether to use it. It
/// would scan all piped output for escapes to strip, and `CLICOLOR_FORCE` would colour a pipe.
pub fn write_coloured(mut stream: impl RawStream + AsLockedWrite, text: &str) -> io::Result<()> {
    let is_wanted =
        stream.is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if is_wanted
        && let Some((word, rest)) = text.split_once(':')
        && let Some(style) = style_of(word)
    {
        let mut terminal = AutoStream::always(stream);
        terminal.write_all(format!("{style}{word}{style:#}:{rest}").as_bytes())?;
        return terminal.flush();
    }
    stream.write_all(text.as_bytes())?;
    stream.flush()
}

fn style_of(word: &str) -> Option<Style> {
    let colour = match word {
        "same" | "holds" | "valid" => AnsiColor::Green,
        "different" | "fails" | "error" | "invalid" => AnsiColor::Red,
        "undecided" | "warning" => AnsiColor::Yellow,
        _ => return None,
    };
    Some(colour.on_default().bold())
}
