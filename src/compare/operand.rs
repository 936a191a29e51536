//! One side of a comparison, from a file, from bytes or from a pattern.

use std::borrow::Cow;
use std::path::Path;

use crate::alphabet::{Alphabet, Symbol, Word};
use crate::automaton::{Automaton, Run};
use crate::error::{Error, Result};
use crate::format::{self, Format, ReadOptions};
use crate::limits::Limits;
use crate::question::{Dialect, Options};
use crate::regex::{self, Pattern};
use crate::text::{self, quote};

/// Something that describes a language: an automaton or a pattern. Any two can be
/// [compared](crate::compare::operands()).
#[derive(Clone, Debug)]
pub struct Operand {
    name: String,
    pub(crate) content: Content,
    /// Set if it was read as a pattern, even a textbook's that became an automaton.
    pub(crate) dialect: Option<Dialect>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Automaton(Box<Automaton>),
    Pattern(Box<Pattern>),
}

impl Operand {
    /// An operand as it is written on the command line: a path, `-` for standard input, or
    /// `re:PATTERN`.
    pub fn open(argument: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        match argument
            .as_ref()
            .to_str()
            .and_then(|argument| argument.strip_prefix("re:"))
        {
            Some(source) => Self::pattern(source, options.dialect, &options.flags),
            None => Self::read(argument, options),
        }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let (path, name) = (path.as_ref(), text::origin(path.as_ref()));
        match format::stream(path, options.format) {
            Some(automaton) => Ok(Self {
                name,
                ..automaton.into()
            }),
            None => Self::from_bytes(&text::read_bytes(path)?, &name, options),
        }
    }

    /// Reads the content of a file. Its name helps to tell the format, and appears in messages.
    pub fn from_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Self> {
        let read = || -> Result<Self> {
            let decoded = text::decode(bytes)?;
            if decoded.text.trim().is_empty() {
                return Err(Error::syntax("the file is empty"));
            }
            let mut operand = match options
                .format
                .map_or_else(|| format::detect(&decoded.text, Path::new(name)), Ok)?
            {
                Format::Regex => Self::parse(
                    decoded.text.trim_matches('\n'),
                    options.dialect,
                    &options.flags,
                )?,
                format => format::read(&decoded.text, format, options)?.into(),
            };
            if let (Content::Automaton(automaton), Some(warning)) =
                (&mut operand.content, decoded.warning)
            {
                format::require_sure_symbols(automaton)?;
                automaton.warnings.push(warning);
            }
            Ok(Self {
                name: name.to_owned(),
                ..operand
            })
        };
        read().map_err(|error| error.within(name))
    }

    /// Parses a pattern. `flags` are the dialect's own letters, such as `im`.
    pub fn pattern(source: &str, dialect: Dialect, flags: &str) -> Result<Self> {
        let name = format!("pattern {}", quote(source));
        match Self::parse(source, dialect, flags) {
            Ok(operand) => Ok(Self { name, ..operand }),
            Err(error) => Err(error.within(name)),
        }
    }

    fn parse(source: &str, dialect: Dialect, flags: &str) -> Result<Self> {
        let content = match dialect {
            Dialect::Textbook if !flags.is_empty() => {
                return Err(Error::usage("the textbook dialect has no flags"));
            }
            Dialect::Textbook => Content::Automaton(
                format::read(source, Format::Regex, &ReadOptions::default())?.into(),
            ),
            _ => Content::Pattern(Pattern::new(source, dialect, flags)?.into()),
        };
        Ok(Self {
            name: String::new(),
            content,
            dialect: Some(dialect),
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The automaton, unless this is a pattern in an engine's dialect.
    pub fn automaton(&self) -> Option<&Automaton> {
        if let Content::Automaton(automaton) = &self.content {
            Some(automaton)
        } else {
            None
        }
    }

    /// The automaton, which for a pattern is that of the strings that it matches as a whole.
    pub fn to_automaton(&self, limits: &Limits) -> Result<Cow<'_, Automaton>> {
        match &self.content {
            Content::Automaton(automaton) => Ok(Cow::Borrowed(automaton)),
            Content::Pattern(pattern) => pattern
                .to_automaton(None, limits)
                .map(Cow::Owned)
                .map_err(|error| error.within(&self.name)),
        }
    }

    /// The same, to keep. With an alphabet, it has just those symbols: any others are dropped.
    pub fn into_automaton(self, alphabet: Option<&[Symbol]>, limits: &Limits) -> Result<Automaton> {
        let alphabet = alphabet.map(|symbols| Alphabet::new(symbols.iter().cloned()));
        match (self.content, alphabet) {
            (Content::Pattern(pattern), alphabet) => pattern
                .to_automaton(alphabet.as_ref(), limits)
                .map_err(|error| error.within(&self.name)),
            (Content::Automaton(automaton), Some(alphabet)) => Ok(automaton.over(alphabet)),
            (Content::Automaton(automaton), None) => Ok(*automaton),
        }
    }

    /// Runs it on a word as people type it; see [`Automaton::word`]. A pattern must match all of
    /// it, and shows no path.
    pub fn run(&self, word: &str, limits: &Limits) -> Result<Run> {
        match &self.content {
            Content::Automaton(automaton) => automaton.run(&automaton.word(word)),
            Content::Pattern(pattern) => {
                let word = Word::from(word);
                let automaton = pattern
                    .to_automaton(Some(&Alphabet::new(word.symbols().iter().cloned())), limits)?;
                Ok(Run {
                    path: Vec::new(),
                    ..automaton.run(&word)?
                })
            }
        }
    }

    /// The minimal DFA of all words on which this and another disagree; see
    /// [`Automaton::difference`].
    ///
    /// For a pattern, one character stands for all that neither side tells from it, and a warning
    /// says so.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Automaton> {
        let [left, right] = Self::as_automata([self, other], options)?;
        let mut automaton = left.difference(
            &right,
            &Options {
                views: Vec::new(),
                ..options.clone()
            },
        )?;
        if self.automaton().and(other.automaton()).is_none() && options.alphabet.is_none() {
            automaton.warnings.push(
                "in the difference, each symbol stands for all characters that neither side tells from it".to_owned(),
            );
        }
        Ok(automaton)
    }

    /// Both as automata that are equivalent exactly when the operands are the same under the `full`
    /// view.
    pub(crate) fn as_automata<'a>(
        sides: [&'a Self; 2],
        options: &Options,
    ) -> Result<[Cow<'a, Automaton>; 2]> {
        let patterns: Vec<&Pattern> = sides
            .iter()
            .filter_map(|side| {
                if let Content::Pattern(pattern) = &side.content {
                    Some(&**pattern)
                } else {
                    None
                }
            })
            .collect();
        regex::require_faithful_automata(&patterns, options.alphabet.as_deref())?;
        let own = sides
            .iter()
            .filter_map(|side| side.automaton())
            .flat_map(Automaton::alphabet);
        let symbols: Vec<Symbol> = own
            .chain(options.alphabet.iter().flatten())
            .cloned()
            .collect();
        let mut compiled = if patterns.is_empty() {
            Vec::new()
        } else {
            regex::full_automata(&patterns, &symbols, &options.limits)?
        };
        Ok(sides.map(|side| {
            side.automaton()
                .map_or_else(|| Cow::Owned(compiled.remove(0)), Cow::Borrowed)
        }))
    }

    /// The operand whose states the first release's proofs name, if that is not this one.
    pub(crate) fn as_in_first_proofs(&self) -> Option<Self> {
        let Content::Pattern(pattern) = &self.content else {
            return None;
        };
        Some(Self {
            content: Content::Pattern(pattern.as_in_first_proofs()?.into()),
            ..self.clone()
        })
    }

    /// What the author may not have meant, each after the operand's name. An automaton that accepts
    /// no word is one such thing.
    pub fn warnings(&self) -> impl Iterator<Item = String> + '_ {
        let own = self
            .automaton()
            .into_iter()
            .flat_map(Automaton::warnings)
            .cloned();
        let emptiness = self
            .automaton()
            .and_then(Automaton::emptiness)
            .map(|what| format!("it {what}"));
        own.chain(emptiness)
            .map(|warning| format!("{}: {warning}", self.name))
    }
}

impl From<Automaton> for Operand {
    fn from(automaton: Automaton) -> Self {
        Self {
            name: "automaton".to_owned(),
            content: Content::Automaton(automaton.into()),
            dialect: None,
        }
    }
}

impl Automaton {
    /// Reads a file in any format, with the default [`ReadOptions`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Operand::read(path, &ReadOptions::default())?.into_automaton(None, &Limits::default())
    }

    /// Reads text in a given format. A regular expression is read in the default dialect.
    ///
    /// ```
    /// use samelang::{Automaton, Format};
    ///
    /// let ends_in_b = Automaton::parse("    a b\n->p p q\n *q p q", Format::Table)?;
    /// assert_eq!(ends_in_b.states(), 2);
    /// # Ok::<(), samelang::Error>(())
    /// ```
    pub fn parse(text: &str, format: Format) -> Result<Self> {
        let options = ReadOptions {
            format: Some(format),
            ..ReadOptions::default()
        };
        Operand::from_bytes(text.as_bytes(), format.name(), &options)?
            .into_automaton(None, &Limits::default())
    }
}
