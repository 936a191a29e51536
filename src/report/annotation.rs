//! Something to say about one line of a file. GitHub's annotations and SARIF are both made of
//! these.

/// How much an annotation matters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// It passes.
    Notice,
    Warning,
    Error,
}

/// What an annotation is about. SARIF calls this a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    PatternChanged,
    PatternUndecided,
    GrammarChanged,
    GrammarUndecided,
    Unreadable,
}

pub(super) struct Annotation<'a> {
    pub(super) level: Level,
    pub(super) topic: Topic,
    pub(super) path: &'a str,
    /// From 1.
    pub(super) line: usize,
    /// In characters, from 1.
    pub(super) column: Option<usize>,
    pub(super) title: String,
    /// It may have several lines.
    pub(super) message: String,
    /// The id of the edit, if it has one.
    pub(super) id: Option<&'a str>,
}

impl<'a> Annotation<'a> {
    pub(super) fn new(
        level: Level,
        topic: Topic,
        (path, line): (&'a str, usize),
        title: &str,
        message: &str,
    ) -> Self {
        Self {
            level,
            topic,
            path,
            line,
            column: None,
            title: title.to_owned(),
            message: message.to_owned(),
            id: None,
        }
    }
}
