//! From the text of a pattern to its [`Tree`].
//!
//! [`javascript`] and [`rust`] translate the trees of those languages' own parsers. Python, PCRE,
//! Java and Go share the parser in [`perl`], which also reads the body of a pattern of [`php`].
//! The patterns of grep and sed are read by [`posix`].

mod auto_possess;
mod javascript;
mod limits;
#[allow(dead_code)]
pub(crate) mod outline;
mod perl;
pub(crate) mod php;
mod php_faults;
pub(crate) mod posix;
mod reading;
mod rust;
mod rust_outline;
pub(crate) mod versions;
pub(crate) mod wrapping;

pub(crate) use reading::Reading;

use super::tree::Tree;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::text::quote;
use limits::{MAX_LENGTH, too_long};
use outline::Outline;
use perl::ruby;
use versions::{Rules, Version};

impl Dialect {
    /// Its name without a version.
    pub(crate) fn family(self) -> Self {
        Version::of(self).family
    }

    /// The letters of its flags.
    pub(crate) fn flags(self) -> &'static str {
        match self.family() {
            Self::Pcre => "imsxnuADJU",
            Self::Php => php::MODIFIERS,
            Self::Python => "aimsux",
            Self::JavaScript => "dgimsuvy",
            Self::Java => "dimsuxU",
            Self::Go => "imsU",
            Self::Rust => "imsuxRU",
            Self::Ere | Self::Bre => "ims",
            Self::Ruby => ruby::FLAGS,
            _ => "",
        }
    }
}

/// Parses a pattern with its dialect's own flag letters. It is never taken for a `/.../flags`
/// literal, so in PHP it is the body alone.
pub(crate) fn parse(source: &str, dialect: Dialect, flags: &str) -> Result<Tree> {
    let outline = &mut Outline::default();
    let rules = &Rules::new(Version::of(dialect));
    parse_bare(source, rules, flags, Reading::Current, outline)
}

/// Parses a pattern as a user gives it, which in PHP is a `/.../flags` literal, and in JavaScript
/// and Ruby may be one.
pub(crate) fn parse_as_written(
    source: &str,
    rules: &Rules,
    flags: &str,
    reading: Reading,
) -> Result<Tree> {
    parse_outlined(source, rules, flags, reading, &mut Outline::default())
}

/// The same, noting in `outline` where each item was written.
pub(crate) fn parse_outlined(
    source: &str,
    rules: &Rules,
    flags: &str,
    reading: Reading,
    outline: &mut Outline,
) -> Result<Tree> {
    if rules.family() == Dialect::Php {
        let php::Literal { body, modifiers } = php::Literal::split(source)?;
        let flags = modifiers + flags;
        let tree = parse_bare(&source[body.clone()], rules, &flags, reading, outline)
            .map_err(|error| error.in_whole(source, body.start))?;
        outline.place_within(body);
        return Ok(tree);
    }
    if rules.family() == Dialect::JavaScript
        && let Some((body, own_flags)) = javascript::split_literal(source)
    {
        let mut all_flags = own_flags.to_owned();
        all_flags.extend(flags.chars().filter(|&letter| !own_flags.contains(letter)));
        let tree = parse_bare(body, rules, &all_flags, reading, outline)?;
        outline.place_within(1..1 + body.len());
        return Ok(tree);
    }
    if rules.family() == Dialect::Ruby
        && let Some((body, own_flags)) = ruby::split_literal(source)
    {
        ruby::refuse_interpolation(source)?;
        let flags = format!("{own_flags}{flags}");
        let tree = parse_bare(&source[body.clone()], rules, &flags, reading, outline)
            .map_err(|error| error.in_whole(source, body.start))?;
        outline.place_within(body);
        return Ok(tree);
    }
    parse_bare(source, rules, flags, reading, outline)
}

/// Whether [`parse_as_written`] takes this for a literal.
pub(super) fn is_literal(source: &str, dialect: Dialect) -> bool {
    match dialect.family() {
        Dialect::JavaScript => javascript::split_literal(source).is_some(),
        Dialect::Ruby => ruby::split_literal(source).is_some(),
        // A quote is a delimiter to PHP, but more likely that of a string with a pattern in it.
        Dialect::Php => !php::is_quoted_literal(source),
        _ => false,
    }
}

/// The same for a pattern that is never a literal.
pub(super) fn parse_bare(
    source: &str,
    rules: &Rules,
    flags: &str,
    reading: Reading,
    outline: &mut Outline,
) -> Result<Tree> {
    if source.len() > MAX_LENGTH {
        return Err(too_long());
    }
    let dialect = rules.dialect();
    if dialect == Dialect::Textbook {
        let message = "a textbook expression is not a pattern of an engine";
        return Err(Error::usage(message));
    }
    check_flags(flags, dialect)?;
    match dialect.family() {
        Dialect::JavaScript => javascript::parse(source, flags, rules, outline),
        Dialect::Ruby => ruby::parse(source, flags, rules, outline),
        Dialect::Ere | Dialect::Bre => posix::parse(source, dialect, flags, outline),
        Dialect::Rust if outline.is_wanted() => rust_outline::parse(source, flags, outline),
        Dialect::Rust => rust::parse(source, flags),
        family @ (Dialect::Pcre | Dialect::Php) => {
            let mut tree = perl::parse(source, Dialect::Pcre, flags, rules, reading, outline)?;
            if reading == Reading::Current {
                auto_possess::note(&mut tree, source);
            }
            if family == Dialect::Php {
                php_faults::note(&mut tree, source, flags);
            }
            Ok(tree)
        }
        family => perl::parse(source, family, flags, rules, reading, outline),
    }
}

fn check_flags(flags: &str, dialect: Dialect) -> Result<()> {
    let known = dialect.flags();
    let Some(unknown) = flags.chars().find(|&letter| !known.contains(letter)) else {
        return Ok(());
    };
    let unknown = quote(&unknown.to_string());
    let letters: Vec<String> = known.chars().map(String::from).collect();
    let error = Error::usage(format!("the {dialect} dialect has no flag {unknown}"));
    Err(error.with_help(format!("its flags are {}", letters.join(", "))))
}
