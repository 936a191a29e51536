//! SARIF 2.1.0, which code scanning reads.
//!
//! Only what fails is a result. Each result opens an alert, and code scanning does not heed
//! `suppressions`, so what passes is a notification instead.

use std::path::Path;

use serde_json::{Value, json};

use super::annotation::{Annotation, Level, Topic};
use crate::grammar::model::fingerprint;
use crate::text::printable;

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

const ACCEPT_PATTERN: &str =
    "If the change is intended, add the line that the message gives to the end of samelang.toml.";

const ACCEPT_GRAMMAR: &str = "If the change is intended, add the section that ends the text report \
                              to the end of samelang.toml.";

/// The description of a topic. Alerts are kept by its id, so that must stay as it is.
struct Rule {
    topic: Topic,
    id: &'static str,
    short: &'static str,
    full: &'static str,
    help: &'static str,
}

const RULES: [Rule; 5] = [
    Rule {
        topic: Topic::PatternChanged,
        id: "pattern-changed",
        short: "A regex changed what it matches",
        full: "The old and the new pattern differ on a string, in a way that their calls can see.",
        help: ACCEPT_PATTERN,
    },
    Rule {
        topic: Topic::PatternUndecided,
        id: "pattern-undecided",
        short: "A regex may have changed what it matches",
        full: "The edit of a pattern could be neither proven harmless nor shown to matter.",
        help: ACCEPT_PATTERN,
    },
    Rule {
        topic: Topic::GrammarChanged,
        id: "grammar-changed",
        short: "A grammar changed its language",
        full: "The old and the new version of a rule differ on a string.",
        help: ACCEPT_GRAMMAR,
    },
    Rule {
        topic: Topic::GrammarUndecided,
        id: "grammar-undecided",
        short: "A grammar may have changed its language",
        full: "The edit of a grammar could be neither proven harmless nor shown to matter.",
        help: ACCEPT_GRAMMAR,
    },
    Rule {
        topic: Topic::Unreadable,
        id: "unreadable-file",
        short: "A changed file cannot be read",
        full: "The file could not be compared with its old version.",
        help: "Mend what the message names, or exclude the file in samelang.toml.",
    },
];

pub(super) fn render<'a>(
    annotations: &[Annotation<'_>],
    warnings: impl Iterator<Item = &'a String>,
) -> String {
    let mut results = Vec::new();
    let mut notifications = Vec::new();
    for warning in warnings {
        notifications.push(json!({"level": "warning", "message": message(warning)}));
    }
    for annotation in annotations {
        let mut entry = json!({
            "level": level(annotation.level),
            "message": message(&format!("{}.\n{}", annotation.title, annotation.message)),
            "locations": [location(annotation)],
        });
        if annotation.level == Level::Notice {
            notifications.push(entry);
            continue;
        }
        if let Some(index) = RULES.iter().position(|rule| rule.topic == annotation.topic) {
            entry["ruleId"] = RULES[index].id.into();
            entry["ruleIndex"] = index.into();
        }
        let edit = annotation.id.unwrap_or(&annotation.title);
        let digest = fingerprint([annotation.path, edit]);
        entry["partialFingerprints"] = json!({"samelangEdit/v1": format!("{digest:016x}")});
        results.push(entry);
    }
    let is_complete = annotations.iter().all(|own| own.topic != Topic::Unreadable);
    let log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "samelang",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": RULES.map(descriptor),
            }},
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": is_complete,
                "toolExecutionNotifications": notifications,
            }],
            "results": results,
        }],
    });
    format!("{log:#}\n")
}

fn descriptor(rule: Rule) -> Value {
    json!({
        "id": rule.id,
        "shortDescription": {"text": rule.short},
        "fullDescription": {"text": rule.full},
        "help": {"text": rule.help},
    })
}

fn level(level: Level) -> &'static str {
    match level {
        Level::Notice => "note",
        Level::Warning => "warning",
        Level::Error => "error",
    }
}

/// Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link. Braces are
/// doubled. Brackets have no escape outside a link, so a space of no width keeps them apart.
fn message(text: &str) -> Value {
    let lines: Vec<_> = text.trim_end().split('\n').map(printable).collect();
    let text = lines.join("\n").replace('{', "{{").replace('}', "}}");
    json!({"text": text.replace("](", "]\u{200b}(")})
}

fn location(annotation: &Annotation<'_>) -> Value {
    let line = annotation.line.max(1);
    let column = annotation.column.unwrap_or(1).max(1);
    json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(annotation.path)},
        "region": {"startLine": line, "startColumn": column, "endLine": line},
    }})
}

/// A path as a URI reference, which is relative if the path is.
fn uri(path: &str) -> String {
    let mut uri = String::new();
    let path = if Path::new(path).is_absolute() {
        uri += "file:///";
        path.trim_start_matches('/')
    } else {
        path.trim_start_matches("./")
    };
    for byte in path.replace(std::path::MAIN_SEPARATOR, "/").bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_pattern_is_neither_a_placeholder_nor_a_link() {
        let message = super::message("[a](1){0}\x1b");
        assert_eq!(message["text"], "[a]\u{200b}(1){{0}}\\x1b");
    }

    #[test]
    fn a_path_cannot_become_a_scheme_a_query_or_a_fragment() {
        assert_eq!(super::uri("./a:b/ä #?.py"), "a%3Ab/%C3%A4%20%23%3F.py");
    }
}
