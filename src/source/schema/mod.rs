//! The patterns of JSON Schema and OpenAPI: each `pattern`, and the keys of `patternProperties`.
//!
//! Other files use those words too, so its text or something around it has to show that one is a regex.

mod json;
mod yaml;

use super::engine::looks_like_pattern;
use super::language::Language;
use super::program::Exposure;
use super::settings::Settings;
use super::site::{Certainty, Found, Survey};
use super::syntax::strings::spell_surrogates;
use super::syntax::{Kind, NodeId, Role, Tree, parse};
use super::uses::Uses;
use super::value::{Form, Text};
use crate::question::View;

/// What lies under one of these keywords is a schema, or a map of them.
const SCHEMA_KEYS: [&str; 9] = [
    "properties",
    "patternProperties",
    "propertyNames",
    "additionalProperties",
    "definitions",
    "$defs",
    "schema",
    "schemas",
    "openAPIV3Schema",
];

/// The keys of a map under one of these are names, not keywords.
const NAME_KEYS: [&str; 5] = [
    "properties",
    "patternProperties",
    "definitions",
    "$defs",
    "schemas",
];

/// What lies under one of these keywords is data.
const DATA_KEYS: [&str; 5] = ["example", "examples", "default", "const", "enum"];

pub(super) fn survey(source: &str, language: Language, settings: &Settings) -> Survey {
    let parsed = match language {
        Language::Yaml => Ok(yaml::parse(source)),
        _ => parse(source, &json::GRAMMAR),
    };
    let mut survey = Survey::default();
    let tree = match parsed {
        Ok(tree) => tree,
        Err(reason) => {
            survey.gaps.push((0..source.len(), reason));
            return survey;
        }
    };
    for pair in tree
        .walk(Tree::ROOT)
        .filter(|&node| tree[node].kind == Kind::Pair)
    {
        let (Some(key), Some(value)) = (tree.written_key(pair), tree.child(pair, Role::Value))
        else {
            continue;
        };
        let inside = tree[value].children.iter().copied();
        let is_own_key = settings.keys.iter().any(|own| own == key);
        let texts: Vec<NodeId> = match (key, tree[value].kind) {
            (_, Kind::List) if is_own_key => inside.collect(),
            _ if is_own_key => vec![value],
            _ if !matches!(key, "pattern" | "patternProperties") => continue,
            _ if is_data(&keys_above(&tree, pair)) => continue,
            ("pattern", Kind::Text) => vec![value],
            ("patternProperties", Kind::Map) => inside
                .filter_map(|own| tree.child(own, Role::Key))
                .collect(),
            _ => continue,
        };
        for text in texts
            .into_iter()
            .filter(|&own| tree[own].kind == Kind::Text)
        {
            survey.sites.push(site(&tree, pair, text, is_own_key));
        }
    }
    survey.gaps.extend(
        tree.errors
            .iter()
            .map(|bytes| (bytes.clone(), "it does not parse")),
    );
    survey
}

fn site(tree: &Tree, pair: NodeId, text: NodeId, is_own_key: bool) -> Found {
    let pattern = spell_surrogates(&tree[text].text, true);
    // These mean something only with the flag `u`, which the standard recommends.
    let needs_unicode = [r"\p{", r"\P{", r"\u{"]
        .iter()
        .any(|sign| pattern.contains(sign));
    let mut path = keys_above(tree, pair);
    path.extend(
        tree.written_key(pair)
            .filter(|&key| key != "pattern" || path.is_empty()),
    );
    let mut uses = Uses::of_views(&[View::Search]);
    if is_own_key {
        uses.exposure = Exposure::Exported;
    }
    let certainty = if is_own_key || tree[text].role == Role::Key || is_in_schema(tree, pair) {
        Certainty::Sure
    } else if looks_like_pattern(&pattern) {
        Certainty::Guessed
    } else {
        Certainty::Doubtful
    };
    Found {
        forms: vec![Form {
            pattern: Text::new(&pattern),
            flags: Text::new(if needs_unicode && !is_own_key {
                "u"
            } else {
                ""
            }),
        }],
        holder: Some(path.join(".")),
        scope: Vec::new(),
        span: tree[text].span.clone(),
        uses,
        certainty,
        other_engine: None,
    }
}

/// The keys that lead to a pair, the outermost first.
fn keys_above(tree: &Tree, pair: NodeId) -> Vec<&str> {
    let pairs = tree
        .ancestors(pair)
        .filter(|&above| tree[above].kind == Kind::Pair);
    let mut keys: Vec<&str> = pairs.filter_map(|above| tree.written_key(above)).collect();
    keys.reverse();
    keys
}

fn is_data(keys: &[&str]) -> bool {
    let mut is_name = false;
    for (position, key) in keys.iter().enumerate() {
        // The default response of an operation is no default value.
        let is_response = position > 0 && keys[position - 1] == "responses";
        if !is_name && !is_response && DATA_KEYS.contains(key) {
            return true;
        }
        is_name = !is_name && NAME_KEYS.contains(key);
    }
    false
}

fn is_in_schema(tree: &Tree, pair: NodeId) -> bool {
    let keys = keys_above(tree, pair);
    let shows_schema = |&other: &NodeId| {
        let value = tree.child(other, Role::Value).unwrap_or(other);
        match tree.written_key(other) {
            Some("$schema") => tree[value].text.contains("json-schema.org"),
            Some("openapi" | "swagger" | "asyncapi") => true,
            Some("type") => {
                tree[other].parent == tree[pair].parent
                    && tree.walk(value).any(|own| tree[own].text == "string")
            }
            _ => false,
        }
    };
    let mut maps = tree
        .ancestors(pair)
        .filter(|&above| tree[above].kind == Kind::Map);
    keys.iter().any(|key| SCHEMA_KEYS.contains(key))
        || maps.any(|map| tree[map].children.iter().any(shows_schema))
}
