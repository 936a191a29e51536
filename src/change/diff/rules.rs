//! The `[[regex]]` sections of `samelang.toml`.

use std::collections::BTreeMap;
use std::mem;
use std::num::NonZeroUsize;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use crate::change::config::{self, Config};
use crate::change::sections::Sections;
use crate::error::{Error, Result};
use crate::question::{Dialect, Groups, View};
use crate::source::{Function, Language, Settings};

/// The other keys have been checked with the grammars.
#[derive(Deserialize)]
struct File {
    #[serde(default)]
    regex: Vec<Section>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Section {
    paths: Vec<Spanned<String>>,
    exclude: Vec<Spanned<String>>,
    pub(super) language: Option<Language>,
    pub(super) check_generated: bool,
    dialects: BTreeMap<Language, Dialect>,
    functions: Vec<WrittenFunction>,
    keys: Vec<String>,
    #[serde(rename = "match")]
    views: Vec<View>,
    groups: Option<Groups>,
    pub(super) allow_widening: bool,
    pub(super) allow_undecided: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenFunction {
    name: Spanned<String>,
    pattern: Option<NonZeroUsize>,
    flags: Option<NonZeroUsize>,
    #[serde(default, rename = "match")]
    views: Vec<View>,
}

pub(super) struct Rules {
    pub(super) sections: Sections<Section>,
    /// For a file that no section covers.
    default: Section,
}

impl Rules {
    pub(super) fn read(config: &Config) -> Result<Self> {
        let document = &config.document;
        let file: File = config::parse(document).map_err(with_help)?;
        let is_source = |path: &Path| Language::of(path).is_some() || path.extension().is_none();
        let mut sections = Sections::new(document, "source file", is_source);
        for mut section in file.regex {
            for function in &section.functions {
                if let Some(cause) = function.mistake() {
                    let error = Error::usage(cause).at(&document.text, function.name.span().start);
                    return Err(error.within(&document.origin));
                }
            }
            let [paths, exclude] = [&mut section.paths, &mut section.exclude].map(mem::take);
            sections.add(document, &paths, &exclude, section)?;
        }
        Ok(Self {
            sections,
            default: Section::default(),
        })
    }

    /// The section of a file, by its path from the top of the file system.
    pub(super) fn section(&self, path: &Path) -> &Section {
        self.sections.covering(path).next().unwrap_or(&self.default)
    }
}

fn with_help(error: Error) -> Error {
    if error.message().contains("unknown field `accept`") {
        error.with_help("an edit of a pattern is accepted by a line of its own: [accept.ID]")
    } else if error.message().contains("expected struct WrittenFunction") {
        error.with_help("a function is written { name = \"compile\" }")
    } else {
        error
    }
}

impl Section {
    /// What was given on the command line comes first.
    pub(super) fn settings(&self, given: &Settings) -> Settings {
        let mut settings = given.clone();
        if settings.views.is_empty() {
            settings.views.clone_from(&self.views);
        }
        settings.groups = settings.groups.or(self.groups);
        for (&language, &dialect) in &self.dialects {
            settings.dialects.entry(language).or_insert(dialect);
        }
        let functions = self.functions.iter().map(WrittenFunction::to_function);
        settings.functions.extend(functions);
        settings.keys.extend(self.keys.iter().cloned());
        settings
    }
}

impl WrittenFunction {
    fn to_function(&self) -> Function {
        Function {
            pattern: self.pattern.map_or(1, NonZeroUsize::get),
            flags: self.flags.map(NonZeroUsize::get),
            views: self.views.clone(),
            ..Function::new(self.name.get_ref())
        }
    }

    /// Why it would fit no call, so that the patterns it was meant for would go unseen.
    fn mistake(&self) -> Option<&'static str> {
        let function = self.to_function();
        let is_foreign = |c: char| c.is_whitespace() || "()*".contains(c);
        if function.name.is_empty() || function.name.contains(is_foreign) {
            Some("expected the name of a function, such as \"compile\" or \"util.compile\"")
        } else if function.flags == Some(function.pattern) {
            Some("its pattern and its flags are the same argument; they are counted from 1")
        } else {
            None
        }
    }
}
