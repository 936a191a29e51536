//! The JSON of a tree-sitter grammar.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;

use crate::error::{Error, Result};

pub(super) fn parse(text: &str) -> Result<File> {
    serde_json::from_str(text).map_err(|cause| located(&cause, text))
}

/// An error of serde, with its place taken out of the message and shown as for any other file.
fn located(cause: &serde_json::Error, text: &str) -> Error {
    let lines_before = text
        .split_inclusive('\n')
        .take(cause.line().saturating_sub(1));
    let line_start: usize = lines_before.map(str::len).sum();
    let message = cause.to_string();
    let message = message.split(" at line ").next().unwrap_or_default();
    Error::syntax(message)
        .at(text, line_start + cause.column().saturating_sub(1))
        .with_help("give the src/grammar.json that `tree-sitter generate` writes, not grammar.js")
}

#[derive(Deserialize)]
pub(super) struct File {
    #[serde(deserialize_with = "in_order")]
    pub(super) rules: Vec<(String, Node)>,
    #[serde(default)]
    pub(super) extras: Vec<Node>,
    #[serde(default)]
    pub(super) externals: Vec<Node>,
    #[serde(default)]
    pub(super) word: Value,
    pub(super) conflicts: Option<Vec<Vec<String>>>,
    #[serde(default)]
    pub(super) precedences: Value,
    #[serde(default)]
    pub(super) reserved: Value,
    pub(super) inline: Option<Vec<String>>,
    #[serde(default)]
    pub(super) supertypes: Vec<Value>,
    #[serde(flatten)]
    pub(super) others: BTreeMap<String, Value>,
}

impl File {
    /// The line of each rule in the `text` that this was parsed from. It is exact only for the
    /// layout that `tree-sitter generate` writes.
    pub(super) fn rule_lines(&self, text: &str) -> Vec<usize> {
        let (before, mut rest) = text.split_at(text.find("\"rules\"").unwrap_or(0));
        let mut line = 1 + before.matches('\n').count();
        let mut lines = Vec::new();
        for (name, _) in &self.rules {
            if let Some(offset) = rest.find(&format!("\"{name}\": {{")) {
                line += rest[..offset].matches('\n').count();
                rest = &rest[offset..];
            }
            lines.push(line);
        }
        lines
    }
}

#[derive(Deserialize)]
pub(super) struct Node {
    #[serde(rename = "type")]
    pub(super) kind: Kind,
    pub(super) name: Option<String>,
    #[serde(default)]
    pub(super) value: Value,
    #[serde(default)]
    pub(super) named: bool,
    flags: Option<String>,
    pub(super) context_name: Option<String>,
    pub(super) content: Option<Box<Node>>,
    #[serde(default)]
    pub(super) members: Vec<Node>,
}

/// The names of the variants appear in the names of tokens, from which stored ids are made.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Kind {
    Blank,
    String,
    Pattern,
    Symbol,
    Seq,
    Choice,
    Repeat,
    Repeat1,
    Alias,
    Field,
    Token,
    ImmediateToken,
    Prec,
    PrecLeft,
    PrecRight,
    PrecDynamic,
    Reserved,
}

/// The first rule is the start rule, so the order of the keys matters.
fn in_order<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, Node)>, D::Error> {
    struct Rules;
    impl<'de> Visitor<'de> for Rules {
        type Value = Vec<(String, Node)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object of rules")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let mut rules = Vec::new();
            while let Some(rule) = map.next_entry()? {
                rules.push(rule);
            }
            Ok(rules)
        }
    }
    deserializer.deserialize_map(Rules)
}

impl Node {
    pub(super) fn content(&self) -> Result<&Node> {
        self.content
            .as_deref()
            .ok_or_else(|| Error::syntax(format!("a {:?} has no \"content\"", self.kind)))
    }

    pub(super) fn text(&self) -> Result<&str> {
        self.value
            .as_str()
            .ok_or_else(|| Error::syntax(format!("a {:?} has no text as its \"value\"", self.kind)))
    }

    pub(super) fn flags(&self) -> &str {
        self.flags.as_deref().unwrap_or_default()
    }

    /// The name that it mentions, if it is a symbol.
    pub(super) fn symbol(&self) -> Option<&str> {
        match self.kind {
            Kind::Symbol => self.name.as_deref(),
            _ => None,
        }
    }

    pub(super) fn children(&self) -> impl Iterator<Item = &Node> {
        self.content.as_deref().into_iter().chain(&self.members)
    }

    pub(super) fn is_token(&self) -> bool {
        matches!(
            self.kind,
            Kind::String | Kind::Pattern | Kind::Token | Kind::ImmediateToken
        )
    }

    /// How `grammar.js` would write it, more or less. This names a token that has no rule of its
    /// own.
    pub(super) fn title(&self) -> String {
        let inner: Vec<String> = self.children().map(Self::title).collect();
        match (self.kind, self.value.as_str()) {
            (Kind::Symbol, _) => self.name.clone().unwrap_or_default(),
            (Kind::String, _) => self.value.to_string(),
            (Kind::Pattern, Some(source)) => format!("/{source}/{}", self.flags()),
            (Kind::Token | Kind::ImmediateToken | Kind::Alias | Kind::Field, _) => inner.concat(),
            _ if self.value.is_null() => format!("{:?}({})", self.kind, inner.join(", ")),
            _ => format!("{:?}({}, {})", self.kind, self.value, inner.join(", ")),
        }
    }
}
