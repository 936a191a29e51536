//! What a caller can say about a file: its format, and how to read it.

use std::path::Path;

use crate::alphabet::Symbol;
use crate::question::Dialect;
use crate::text::keywords;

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
        let extension = path.as_ref().extension()?.to_str()?;
        match extension.to_ascii_lowercase().as_str() {
            "table" | "csv" | "tsv" | "md" => Some(Self::Table),
            "jff" | "jflap" => Some(Self::Jflap),
            "dot" | "gv" => Some(Self::Dot),
            "json" | "ao" => Some(Self::Json),
            "att" => Some(Self::Att),
            "timbuk" | "tmb" => Some(Self::Timbuk),
            "mata" => Some(Self::Mata),
            "regex" | "re" => Some(Self::Regex),
            "svg" => Some(Self::Svg),
            _ => None,
        }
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
    /// alphabet, and what `Σ` stands for in a textbook's expression.
    pub alphabet: Vec<Symbol>,
    /// Whether a mark outside that alphabet is read as the operator that it is in some courses,
    /// such as `U` for union.
    pub(crate) accept_readings: bool,
}
