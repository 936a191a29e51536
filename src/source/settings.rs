//! What a project can say about how its patterns are found and compared.

use std::collections::BTreeMap;

use super::language::Language;
use crate::limits::Limits;
use crate::question::{Dialect, Groups, View};

/// The settings of [`compare`](super::compare). Start from [`Settings::default`] and set what you
/// need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// If not empty, every pair is compared under these views, whatever its calls imply.
    pub views: Vec<View>,
    /// If set, every pair must also agree on these groups, whatever its calls read.
    pub groups: Option<Groups>,
    /// Bounds on the comparison of each two patterns.
    pub limits: Limits,
    /// The engine of a language, such as `python@3.11`, where it is not the bare dialect.
    /// TypeScript falls back on the entry for JavaScript, and YAML on that for JSON.
    pub dialects: BTreeMap<Language, Dialect>,
    /// The project's own functions that take patterns.
    pub functions: Vec<Function>,
    /// The keys, fields and keyword arguments whose strings are patterns.
    pub keys: Vec<String>,
}

/// A function or constructor that takes a pattern, and is defined where it cannot be seen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Function {
    /// Its name, or the last parts of it: `compile` and `lazy.compile` both fit the call
    /// `util.lazy.compile(...)`.
    pub name: String,
    /// Which argument is the pattern, from 1.
    pub pattern: usize,
    /// Which argument holds the flags, from 1.
    pub flags: Option<usize>,
    /// What its patterns must agree on. If empty, it is taken to return the compiled pattern, and
    /// the uses of that decide.
    pub views: Vec<View>,
}

impl Function {
    /// A function whose first argument is the pattern.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            pattern: 1,
            flags: None,
            views: Vec::new(),
        }
    }
}
