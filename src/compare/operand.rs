//! One side of a comparison, from a file, from bytes or from a pattern.

use std::borrow::Cow;
use std::path::Path;

use crate::alphabet::{Alphabet, Symbol};
use crate::automaton::{Automaton, Run};
use crate::error::{Error, Result};
use crate::format::{self, Format, ReadOptions};
use crate::limits::Limits;
use crate::question::{Attempts, Comparison, Dialect, Options};
use crate::regex::{self, Pattern};
use crate::text::{self, Decoded, quote};

/// Something that describes a language: an automaton or a pattern. Any two can be
/// [compared](crate::compare()).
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

/// Two operands, either of which may have been read again.
pub(super) type Pair<'a> = [Cow<'a, Operand>; 2];

impl Operand {
    /// An operand as it is written on the command line: a path, `-` for standard input, or
    /// `re:PATTERN`.
    pub fn open(argument: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = argument.as_ref();
        match path.to_str().and_then(|text| text.strip_prefix("re:")) {
            Some(source) => Self::pattern_with(source, options),
            None => Self::read(path, options),
        }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let name = text::origin(path);
        match format::stream(path, options.format) {
            Some(automaton) => Ok(Self::from(automaton).named(name)),
            None => Self::from_bytes(&text::read_bytes(path)?, &name, options),
        }
    }

    /// Reads the content of a file. Its name helps to tell the format, and appears in messages.
    pub fn from_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Self> {
        let decoded = text::decode(bytes).map_err(|error| error.within(name))?;
        Self::from_text(decoded, name, options)
    }

    pub(crate) fn from_text(decoded: Decoded, name: &str, options: &ReadOptions) -> Result<Self> {
        match Self::parse_file(decoded, Path::new(name), options) {
            Ok(operand) => Ok(operand.named(name.to_owned())),
            Err(error) => Err(error.within(name)),
        }
    }

    fn parse_file(decoded: Decoded, path: &Path, options: &ReadOptions) -> Result<Self> {
        if decoded.text.trim().is_empty() {
            return Err(Error::syntax("the file is empty"));
        }
        let format = match options.format {
            Some(format) => format,
            None => format::detect(&decoded.text, path)?,
        };
        let mut operand = if format == Format::Regex {
            let source = decoded.text.trim_matches('\n');
            Self::parse_pattern(source, options)?
        } else {
            format::read(&decoded.text, format, options)?.into()
        };
        if let Content::Automaton(automaton) = &mut operand.content
            && let Some(warning) = decoded.warning
        {
            format::require_sure_symbols(automaton)?;
            automaton.warnings.push(warning);
        }
        Ok(operand)
    }

    /// Parses a pattern. `flags` are the dialect's own letters, such as `im`.
    pub fn pattern(source: &str, dialect: Dialect, flags: &str) -> Result<Self> {
        let options = ReadOptions {
            dialect,
            flags: flags.to_owned(),
            ..ReadOptions::default()
        };
        Self::pattern_with(source, &options)
    }

    pub(crate) fn pattern_with(source: &str, options: &ReadOptions) -> Result<Self> {
        let name = format!("pattern {}", quote(source));
        match Self::parse_pattern(source, options) {
            Ok(operand) => Ok(operand.named(name)),
            Err(error) => Err(error.within(name)),
        }
    }

    fn parse_pattern(source: &str, options: &ReadOptions) -> Result<Self> {
        let (dialect, flags) = (options.dialect, &options.flags);
        let content = match dialect {
            Dialect::Textbook if !flags.is_empty() => {
                return Err(Error::usage("the textbook dialect has no flags"));
            }
            Dialect::Textbook => {
                Content::Automaton(format::read(source, Format::Regex, options)?.into())
            }
            _ => Content::Pattern(Pattern::new(source, dialect, flags)?.into()),
        };
        Ok(Self {
            name: String::new(),
            content,
            dialect: Some(dialect),
        })
    }

    #[cfg(feature = "source")]
    pub(crate) fn from_pattern(pattern: Pattern) -> Self {
        Self {
            name: format!("pattern {}", quote(pattern.source())),
            dialect: Some(pattern.named()),
            content: Content::Pattern(pattern.into()),
        }
    }

    fn named(self, name: String) -> Self {
        Self { name, ..self }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The automaton, unless this is a pattern in an engine's dialect.
    pub fn automaton(&self) -> Option<&Automaton> {
        match &self.content {
            Content::Automaton(automaton) => Some(automaton),
            Content::Pattern(_) => None,
        }
    }

    /// The pattern, if this is one in an engine's dialect.
    pub(super) fn engine_pattern(&self) -> Option<&Pattern> {
        match &self.content {
            Content::Pattern(pattern) => Some(pattern),
            Content::Automaton(_) => None,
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
            Content::Pattern(pattern) => pattern.run(word, limits),
        }
    }

    /// The minimal DFA of all words on which this and another disagree; see
    /// [`Automaton::difference`].
    ///
    /// For a pattern, one character stands for all that neither side tells from it, and a warning
    /// says so.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Automaton> {
        let [left, right] = Self::as_automata([self, other], options)?;
        let without_views = options.for_whole_strings();
        let mut automaton = left.difference(&right, &without_views)?;
        let has_pattern = self.engine_pattern().is_some() || other.engine_pattern().is_some();
        if has_pattern && options.alphabet.is_none() {
            let warning = "in the difference, each symbol stands for all characters that neither \
                           side tells from it";
            automaton.warnings.push(warning.to_owned());
        }
        Ok(automaton)
    }

    /// How each side goes through the witness of their comparison, if both are patterns.
    pub(crate) fn attempts(sides: [&Self; 2], result: &Comparison) -> Result<Option<Attempts>> {
        let sides = Self::in_one_version(sides)?;
        let [Some(left), Some(right)] = sides.each_ref().map(|side| side.engine_pattern()) else {
            return Ok(None);
        };
        Ok(regex::attempts(left, right, result))
    }

    /// The sides, with two patterns of one bare name read in the oldest version that accepts both.
    pub(super) fn in_one_version(sides: [&Self; 2]) -> Result<Pair<'_>> {
        let [Some(left), Some(right)] = sides.map(Self::engine_pattern) else {
            return Ok(sides.map(Cow::Borrowed));
        };
        if left.named() != right.named() || left.version() == right.version() {
            return Ok(sides.map(Cow::Borrowed));
        }
        let name = left.named();
        let mut readings = name
            .versions()
            .map(|version| Self::reread(sides, name, version));
        readings.find_map(Result::ok).ok_or_else(|| {
            let message = format!("no one version of {name} accepts both patterns");
            Error::usage(message)
                .with_help("give each side a version with --left-dialect and --right-dialect")
        })
    }

    /// The sides, with the patterns of a bare name read in one of its versions. It fails with the first
    /// side that the version refuses.
    pub(super) fn reread(
        sides: [&Self; 2],
        name: Dialect,
        version: Dialect,
    ) -> Result<Pair<'_>, usize> {
        let mut pair = sides.map(Cow::Borrowed);
        for side in 0..2 {
            if let Some(pattern) = sides[side].engine_pattern()
                && pattern.named() == name
            {
                let pattern = pattern.in_version(version).map_err(|_| side)?;
                pair[side] = Cow::Owned(sides[side].with_pattern(pattern));
            }
        }
        Ok(pair)
    }

    /// Both as automata that are equivalent exactly when the operands are the same under the `full`
    /// view.
    pub(crate) fn as_automata<'a>(
        sides: [&'a Self; 2],
        options: &Options,
    ) -> Result<[Cow<'a, Automaton>; 2]> {
        let aligned = Self::in_one_version(sides)?;
        let patterns: Vec<&Pattern> = aligned
            .iter()
            .filter_map(|side| side.engine_pattern())
            .collect();
        regex::require_faithful_automata(&patterns, options.alphabet.as_deref())?;

        // The symbols that the patterns' automata must keep apart from all others.
        let mut symbols: Vec<Symbol> = Vec::new();
        for automaton in sides.into_iter().filter_map(Self::automaton) {
            symbols.extend_from_slice(automaton.alphabet());
        }
        if let Some(chosen) = &options.alphabet {
            symbols.extend_from_slice(chosen);
        }
        let mut compiled = Vec::new();
        if !patterns.is_empty() {
            compiled = regex::full_automata(&patterns, &symbols, &options.limits)?;
        }
        Ok(sides.map(|side| match side.automaton() {
            Some(automaton) => Cow::Borrowed(automaton),
            None => Cow::Owned(compiled.remove(0)),
        }))
    }

    /// The operand whose states the first release's proofs name, if that is not this one.
    pub(crate) fn as_in_first_proofs(&self) -> Option<Self> {
        let earlier = self.engine_pattern()?.as_in_first_proofs()?;
        Some(self.with_pattern(earlier))
    }

    fn with_pattern(&self, pattern: Pattern) -> Self {
        Self {
            content: Content::Pattern(pattern.into()),
            ..self.clone()
        }
    }

    /// What the author may not have meant, each after the operand's name. An automaton that accepts
    /// no word is one such thing.
    pub fn warnings(&self) -> impl Iterator<Item = String> + '_ {
        let mut warnings = Vec::new();
        if let Some(automaton) = self.automaton() {
            for warning in automaton.warnings() {
                warnings.push(format!("{}: {warning}", self.name));
            }
            if let Some(emptiness) = automaton.emptiness() {
                warnings.push(format!("{}: it {emptiness}", self.name));
            }
        }
        warnings.into_iter()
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
