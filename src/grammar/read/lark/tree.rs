//! The syntax tree of a Lark file.

use super::literal::Literal;
use crate::error::Error;
use crate::grammar::model::{Count, Source};

/// The ids of edits, which users store, are made from how this prints with `{:?}`. So its variants
/// and their fields must stay as they are.
#[derive(Clone, Debug)]
pub(super) enum Node {
    Name(String),
    Literal(Literal),
    /// A use of a template, and its arguments.
    Template(String, Vec<Node>),
    Seq(Vec<Node>),
    Alt(Vec<Node>),
    Repeat(Box<Node>, Count),
    /// In a rule, what stands in round brackets or, with `true`, in square ones.
    Group(Box<Node>, bool),
}

impl Node {
    fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Template(_, items) | Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat(body, _) | Self::Group(body, _) => std::slice::from_mut(body),
            Self::Name(_) | Self::Literal(_) => &mut [],
        }
    }

    /// Puts a body in the place of each mention of a name.
    pub(super) fn substitute(&mut self, name: &str, body: &Self) {
        if matches!(self, Self::Name(own) if own == name) {
            *self = body.clone();
            return;
        }
        for child in self.children_mut() {
            child.substitute(name, body);
        }
    }

    /// Visits the names of rules, terminals and templates, from left to right.
    pub(super) fn each_name(&mut self, visit: &mut impl FnMut(&mut String)) {
        if let Self::Name(name) | Self::Template(name, _) = self {
            visit(name);
        }
        for child in self.children_mut() {
            child.each_name(visit);
        }
    }
}

pub(super) enum Statement {
    Define(Definition),
    Override(Definition),
    Extend(Definition),
    Ignore(Ignored),
    Import(Import),
}

pub(super) struct Definition {
    pub(super) name: String,
    pub(super) source: Source,
    /// Empty unless it is a template.
    pub(super) parameters: Vec<String>,
    pub(super) priority: Option<String>,
    /// Nothing for a terminal that is only declared.
    pub(super) body: Option<Node>,
}

impl Definition {
    /// A definition with neither parameters nor a priority.
    pub(super) fn plain(name: String, source: Source, body: Option<Node>) -> Self {
        Self {
            name,
            source,
            parameters: Vec::new(),
            priority: None,
            body,
        }
    }
}

/// What `%ignore` names or spells out, and where.
pub(super) struct Ignored {
    pub(super) node: Node,
    pub(super) source: Source,
}

#[derive(Clone)]
pub(super) struct Import {
    /// With a leading dot if it is relative.
    pub(super) module: String,
    pub(super) names: Vec<ImportedName>,
}

#[derive(Clone)]
pub(super) struct ImportedName {
    /// What the module calls it.
    pub(super) name: String,
    /// What the importing file calls it.
    pub(super) alias: String,
}

/// Goes by the first letter of the name, after any `module__` that an import put before it.
pub(super) fn is_terminal(name: &str) -> bool {
    let own = name.rsplit("__").next().unwrap_or_default();
    own.trim_start_matches('_').starts_with(char::is_uppercase)
}

/// The error, on the line of a statement if that is in the file itself.
pub(super) fn placed(error: Error, source: &Source) -> Error {
    match source.line() {
        Some(line) => error.on_line(line),
        None => error,
    }
}
