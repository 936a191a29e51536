//! Telling source files from grammars, and one language from another.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::grammar::read;
use crate::source::Language;
use crate::text::{decode, origin};

/// The language that reads both versions of a file, if there is one.
pub(super) fn common_language(old: Language, new: Language) -> Option<Language> {
    use Language::{JavaScript, Json, Tsx, TypeScript, Yaml};
    match (old, new) {
        _ if old == new => Some(new),
        (JavaScript | TypeScript, Tsx) | (Tsx, JavaScript | TypeScript) => Some(Tsx),
        (JavaScript, TypeScript) | (TypeScript, JavaScript) => Some(TypeScript),
        (Json, Yaml) | (Yaml, Json) => Some(Yaml),
        _ => None,
    }
}

/// The language of two named files, or nothing if they are grammars. One telling name is enough.
pub(super) fn language_of_both(
    paths: [&Path; 2],
    contents: &[Vec<u8>; 2],
) -> Result<Option<Language>> {
    let texts = contents.iter().filter_map(|bytes| decode(bytes).ok());
    let mut texts = texts.map(|decoded| decoded.text);
    let language = match paths.map(Language::of) {
        [Some(old), Some(new)] => common_language(old, new).ok_or_else(|| {
            let cause = format!("the old file is {old}, and the new one is {new}");
            let help = "to check a port, use `samelang regex --left-dialect A --right-dialect B`";
            Error::usage(cause).with_help(help)
        })?,
        [Some(only), None] | [None, Some(only)] => only,
        [None, None] => {
            let has_name = paths.iter().any(|path| read::by_name(path).is_some());
            if has_name || texts.any(|text| read::by_content(&text).is_some()) {
                return Ok(None);
            }
            let choices: Vec<&str> = Language::ALL.iter().map(|own| own.name()).collect();
            let help = format!(
                "name it with --from: {}, or a grammar's notation",
                choices.join(", ")
            );
            let error = Error::usage("cannot tell the file's language from its name");
            return Err(error.within(origin(paths[1])).with_help(help));
        }
    };
    if language == Language::Json && texts.any(|text| is_tree_sitter(&text)) {
        return Ok(None);
    }
    Ok(Some(language))
}

/// Whether JSON has the shape of tree-sitter's `grammar.json`. A schema has the same words in it,
/// so they alone do not tell.
fn is_tree_sitter(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Grammar {
        rules: BTreeMap<String, Rule>,
    }
    #[derive(Deserialize)]
    struct Rule {
        r#type: String,
    }
    let is_node = |rule: &Rule| !rule.r#type.contains(char::is_lowercase);
    serde_json::from_str::<Grammar>(text)
        .is_ok_and(|grammar| !grammar.rules.is_empty() && grammar.rules.values().all(is_node))
}
