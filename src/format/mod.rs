//! Reading and writing automata, with one module for each file format.

mod att;
mod detect;
mod dot;
pub(crate) mod expression;
mod jflap;
mod json;
pub(crate) mod layout;
mod mata;
mod residue;
pub(crate) mod svg;
mod symbols;
mod table;
mod timbuk;

use std::path::Path;

pub(crate) use att::stream;
pub(crate) use detect::detect;
use symbols::is_empty_word;
pub(crate) use symbols::require_sure_symbols;

use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Kind};
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::text::{keywords, quote};

keywords! {
    /// A file format for automata.
    pub enum Format as "format" {
        /// A transition table as textbooks print it.
        Table = "table",
        /// JFLAP 7 and 8.
        Jflap = "jflap",
        /// Graphviz.
        Dot = "dot",
        /// samelang's own JSON, or that of Automatarium or automata-lib.
        Json = "json",
        /// AT&T text, as OpenFst and foma use it.
        Att = "att",
        /// Timbuk word automata.
        Timbuk = "timbuk",
        /// Mata, explicit or with bit vectors.
        Mata = "mata",
        /// One regular expression.
        Regex = "regex",
        /// A state diagram. It can be written but not read.
        Svg = "svg",
    }
}

impl Format {
    /// The format that a path's extension stands for.
    pub fn from_extension(path: impl AsRef<Path>) -> Option<Self> {
        Some(
            match path
                .as_ref()
                .extension()?
                .to_str()?
                .to_ascii_lowercase()
                .as_str()
            {
                "table" | "csv" | "tsv" | "md" => Self::Table,
                "jff" | "jflap" => Self::Jflap,
                "dot" | "gv" => Self::Dot,
                "json" | "ao" => Self::Json,
                "att" => Self::Att,
                "timbuk" | "tmb" => Self::Timbuk,
                "mata" => Self::Mata,
                "regex" | "re" => Self::Regex,
                "svg" => Self::Svg,
                _ => return None,
            },
        )
    }
}

keywords! {
    /// What a JFLAP label of several characters means.
    #[derive(Default)]
    pub enum Labels as "way to read labels" {
        /// What JFLAP takes it for: `0,1` is a word of three characters.
        #[default]
        Word = "word",
        /// What students often mean: `0,1` is 0 or 1, spaces are ignored, and a typed `λ` reads
        /// nothing.
        List = "list",
    }
}

/// How to read an operand. Start from [`ReadOptions::default`] and set what you need.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be detected.
    pub format: Option<Format>,
    /// The dialect of a pattern.
    pub dialect: Dialect,
    /// The flags of a pattern, in the dialect's own letters.
    pub flags: String,
    /// How to read JFLAP labels.
    pub labels: Labels,
    /// What "any symbol but these" ranges over, in a format that has such labels and stores no
    /// alphabet.
    pub alphabet: Vec<Symbol>,
}

/// Reads decoded text. A regular expression is read in the textbook dialect.
pub(crate) fn read(text: &str, format: Format, options: &ReadOptions) -> Result<Automaton> {
    let text = detect::unfenced(text);
    match format {
        Format::Table => table::read(text),
        Format::Jflap => jflap::read(text, options.labels),
        Format::Dot => dot::read(text),
        Format::Json => json::read(text, options),
        Format::Att => att::read(text),
        Format::Timbuk => timbuk::read(text),
        Format::Mata => mata::read(text),
        Format::Regex => expression::read(text, expression::Syntax::Textbook),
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
        if self.kind() != Kind::Acceptor
            && matches!(format, Format::Att | Format::Timbuk | Format::Mata)
        {
            return Err(cannot_hold(format, "a machine with outputs"));
        }
        if self.alphabet.bits().is_some() && format != Format::Mata {
            return self.spelled_out()?.to_text(format);
        }
        match format {
            Format::Table => table::write(self),
            Format::Jflap => jflap::write(self),
            Format::Dot => dot::write(self),
            Format::Json => json::write(self),
            Format::Att => att::write(self),
            Format::Timbuk => timbuk::write(self),
            Format::Mata => mata::write(self),
            Format::Regex => self.to_pattern(Dialect::default()),
            Format::Svg => svg::write(self),
        }
    }
}

/// The refusal of a conversion that would change what the automaton does.
fn cannot_hold(format: Format, what: &str) -> Error {
    Error::unsupported(format!("the {format} format cannot hold {what}"))
        .with_help("table, dot and json can")
}

/// Refuses a conversion if the format has no way to write one of the symbols.
fn require_symbols(
    automaton: &Automaton,
    format: Format,
    can_write: impl Fn(&Symbol) -> bool,
) -> Result<()> {
    let is_text = |symbol: &Symbol| {
        symbol
            .code_point()
            .is_none_or(|code| char::from_u32(code).is_some())
    };
    match automaton
        .alphabet()
        .iter()
        .find(|&symbol| !is_text(symbol) || !can_write(symbol))
    {
        Some(symbol) if !is_text(symbol) => Err(Error::unsupported(format!(
            "a text file cannot hold the surrogate {symbol}"
        ))),
        Some(symbol) => Err(cannot_hold(
            format,
            &format!("the symbol {}", quote(&symbol.to_string())),
        )),
        None => Ok(()),
    }
}
