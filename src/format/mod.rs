//! Reading and writing automata, with one module for each file format.
//!
//! [`detect()`] tells a file's format, and [`read`] and [`Automaton::to_text`] hand over to its
//! module. Neither direction may change the behaviour in silence: a reader reports what it could
//! not place ([`residue`]), and a writer refuses what its format cannot hold ([`refusal`]).

mod att;
mod detect;
mod dot;
pub(crate) mod expression;
mod jflap;
mod json;
pub(crate) mod layout;
mod mata;
mod options;
mod refusal;
mod residue;
pub(crate) mod svg;
mod symbols;
mod table;
mod timbuk;

pub(crate) use att::stream;
pub(crate) use detect::detect;
pub use options::{Format, Labels, ReadOptions};
pub(crate) use symbols::{is_empty_word, require_sure_symbols};

use refusal::cannot_hold;

use crate::automaton::{Automaton, Kind};
use crate::error::{Error, Result};
use crate::question::Dialect;

/// Reads decoded text. A regular expression is read in the textbook dialect.
pub(crate) fn read(text: &str, format: Format, options: &ReadOptions) -> Result<Automaton> {
    let text = detect::unfenced(text);
    match format {
        Format::Table => table::read(text),
        Format::Jflap => jflap::read(text, options),
        Format::Dot => dot::read(text),
        Format::Json => json::read(text, options),
        Format::Att => att::read(text),
        Format::Timbuk => timbuk::read(text),
        Format::Mata => mata::read(text),
        Format::Regex => expression::read(text, expression::Syntax::Textbook, options),
        Format::Svg => Err(Error::unsupported("an SVG diagram cannot be read back")
            .with_help("use the file it was made from")),
    }
}

impl Automaton {
    /// The automaton as the text of a file. It fails if the format cannot express the same
    /// behaviour.
    ///
    /// A regular expression is written in the default dialect; see [`Automaton::to_pattern`] for
    /// the others.
    pub fn to_text(&self, format: Format) -> Result<String> {
        let holds_only_acceptors = matches!(format, Format::Att | Format::Timbuk | Format::Mata);
        if holds_only_acceptors && self.kind() != Kind::Acceptor {
            return Err(cannot_hold(format, "a machine with outputs"));
        }
        // Only Mata has labels that stand for sets of bit vectors.
        if self.alphabet.bits().is_some() && format != Format::Mata {
            return self.spelled_out()?.to_text(format);
        }
        match format {
            Format::Table => table::write(self),
            Format::Jflap => jflap::write(self),
            Format::Dot => dot::write(self),
            Format::Json => Ok(json::write(self)),
            Format::Att => att::write(self),
            Format::Timbuk => timbuk::write(self),
            Format::Mata => mata::write(self),
            Format::Regex => self.to_pattern(Dialect::default()),
            Format::Svg => svg::write(self),
        }
    }
}
