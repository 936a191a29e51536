//! `samelang.toml`: the grammars of a repository, their entry rules, and the policy.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use serde::Deserialize;
use toml::Spanned;

use super::{Accept, Notation, Options, Parser};
use crate::error::{Error, Result};
use crate::text::{parse_settings, read_text};

pub(super) const FILE_NAME: &str = "samelang.toml";

const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<i64>,
    #[serde(default)]
    grammar: Vec<Section>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Section {
    #[serde(default)]
    paths: Vec<Spanned<String>>,
    #[serde(default)]
    exclude: Vec<Spanned<String>>,
    notation: Option<Notation>,
    #[serde(default)]
    rules: Vec<String>,
    #[serde(default)]
    allow_widening: bool,
    #[serde(default)]
    allow_undecided: bool,
    #[serde(default)]
    trust_code: bool,
    parser: Option<Parser>,
    #[serde(default)]
    accept: Vec<Accept>,
}

#[derive(Default)]
pub(super) struct Config {
    /// The folder that its paths start from.
    folder: PathBuf,
    /// Each section with its paths and its exclusions.
    sections: Vec<(Section, [Vec<GlobMatcher>; 2])>,
}

impl Config {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let (text, folder) =
            (read_text(path)?, super::git::resolved(path).parent().unwrap_or(Path::new("")).to_owned());
        Self::parse(&text, folder).map_err(|error| error.within(path.display()))
    }

    fn parse(text: &str, folder: PathBuf) -> Result<Self> {
        let file: File =
            parse_settings(text, VERSION).map_err(|error| match error.message().contains("expected a sequence") {
                true => error.with_help("sections are written [[grammar]], and paths and rules are lists"),
                false => error,
            })?;
        let matcher = |glob: &Spanned<String>| {
            let built = GlobBuilder::new(glob.get_ref().trim_start_matches("./").trim_end_matches('/'))
                .literal_separator(true)
                .build();
            built
                .map(|glob| glob.compile_matcher())
                .map_err(|cause| Error::syntax(cause.to_string()).at(text, glob.span().start))
        };
        let sections = file.grammar.into_iter().map(|section| {
            let [paths, exclude] =
                [&section.paths, &section.exclude].map(|globs| globs.iter().map(matcher).collect::<Result<_>>());
            Ok((section, [paths?, exclude?]))
        });
        Ok(Self { folder, sections: sections.collect::<Result<_>>()? })
    }

    /// The first section that covers a file, and whether it names the file itself and not just a folder above it.
    fn section(&self, path: &Path) -> Option<(&Section, bool)> {
        let path = path.strip_prefix(&self.folder).ok()?;
        let covers = |globs: &[GlobMatcher]| globs.iter().any(|glob| path.ancestors().any(|path| glob.is_match(path)));
        let (section, [paths, _]) = self
            .sections
            .iter()
            .find(|(_, [paths, exclude])| (paths.is_empty() || covers(paths)) && !covers(exclude))?;
        Some((section, paths.iter().any(|glob| glob.is_match(path) && !glob.glob().glob().ends_with('*'))))
    }

    /// Whether a changed file is to be checked, where its name alone would say `by_name`.
    pub(super) fn selects(&self, path: &Path, by_name: bool) -> bool {
        if self.sections.is_empty() {
            by_name
        } else {
            self.section(path).is_some_and(|(_, is_named)| is_named || by_name)
        }
    }

    /// The notation and the options for one file. What was given on the command line comes first.
    pub(super) fn settings(
        &self,
        path: &Path,
        notation: Option<Notation>,
        given: &Options,
    ) -> (Option<Notation>, Options) {
        let mut options = given.clone();
        let Some((section, _)) = self.section(path) else { return (notation, options) };
        if options.rules.is_empty() {
            options.rules.clone_from(&section.rules);
        }
        options.allow_widening |= section.allow_widening;
        options.allow_undecided |= section.allow_undecided;
        options.trust_code |= section.trust_code;
        options.parser = options.parser.or(section.parser);
        options.accept.extend(section.accept.iter().cloned());
        (notation.or(section.notation), options)
    }
}
