//! What a language's library does with patterns, matches, strings and lists, as tables.
//!
//! A row has one or more names, separated by spaces. `re.compile` is a function, known by its path
//! once imports are undone. `.sub` is a method or property of anything.

use super::program::{Argument, Operand, Program};
use super::syntax::{Kind, NodeId, Role};

pub(crate) struct Library {
    pub(crate) calls: &'static [Call],
    /// The paths of flags, and their letters.
    pub(crate) flags: &'static [(&'static str, &'static str)],
    /// The numbers that flags are, where a program may write those.
    pub(crate) flag_bits: &'static [(u32, &'static str)],
    /// The members of a match. Any other reads everything.
    pub(crate) reads: &'static [(&'static str, Read)],
    /// The characters that begin a reference to a group in a replacement.
    pub(crate) sigils: &'static str,
    /// Whether a replacing function is given the groups one by one, and not the match.
    pub(crate) callbacks_get_groups: bool,
    /// The methods of a builder that turn a flag on or off, and their letters.
    pub(crate) setters: &'static [(&'static str, &'static str)],
    /// What is written to read the latest match without being given it, such as `$1`.
    pub(crate) latest_match: &'static [&'static str],
    /// The text that a pattern with some flags becomes when it is put into a string.
    pub(crate) embed: Option<fn(&str, &str) -> Option<String>>,
    pub(crate) strings: &'static [(&'static str, StringOperation)],
    pub(crate) helpers: &'static [(&'static str, Helper)],
    /// Modules with the calls of another, and an engine that is not modelled: `("regex", "re")`.
    pub(crate) other_engines: &'static [(&'static str, &'static str)],
}

impl Library {
    /// What a language starts from.
    pub(crate) const EMPTY: Self = Self {
        calls: &[],
        flags: &[],
        flag_bits: &[],
        reads: &[],
        sigils: "$",
        callbacks_get_groups: false,
        setters: &[],
        latest_match: &[],
        embed: None,
        strings: &[],
        helpers: &[],
        other_engines: &[],
    };
}

/// Where a call lets a match lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Anchor {
    Anywhere,
    Start,
    Whole,
}

/// What a call accepts as its pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takes {
    /// A string, or a compiled pattern.
    Text,
    /// Only a compiled pattern. A string means something else.
    Compiled,
    /// Like `Text`, but other classes have a method of this name, so a string counts only if it
    /// looks like a pattern.
    LikelyText,
}

/// Which matches a call visits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visits {
    First,
    All,
    /// All if the pattern has the flag `g`.
    AllIfGlobal,
    /// With the flag `g`, each call goes on from the match of the last.
    NextIfGlobal,
    /// Each call goes on from the match of the last, on one matcher.
    Next,
}

/// What a call returns or does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gives {
    /// The compiled pattern.
    Pattern,
    /// An object that is both the pattern and its latest match.
    Matcher,
    /// Whether there is a match.
    Test,
    /// Where the match starts, or -1.
    Position,
    /// The matched text, or where it lies.
    Span,
    /// Something that depends on every group, by number.
    Groups,
    /// The same if this operand is given, and else what `Span` does.
    GroupsIfGiven(Operand),
    /// Every group of every match, or of one that is attempted at any offset.
    Scanned,
    Match,
    /// The match, or with the flag `g` the text of every match.
    MatchOrTexts,
    /// A list of matches.
    Matches,
    /// Whether there is a match, which goes into this variable if that is given.
    MatchInto(Operand),
    /// The text with this string or function applied to the matches.
    Replaced(Operand),
}

/// A function or method that is given a pattern.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub(crate) names: &'static str,
    pub(crate) pattern: Operand,
    pub(crate) takes: Takes,
    pub(crate) gives: Gives,
    pub(crate) anchor: Anchor,
    pub(crate) visits: Visits,
    pub(crate) flags: Option<Operand>,
    /// Where in the text to begin.
    pub(crate) offset: Option<Operand>,
}

impl Call {
    /// A function whose first argument is a pattern as a string, and that searches once.
    pub(crate) const fn function(names: &'static str, gives: Gives) -> Self {
        Self {
            names,
            pattern: Operand::Argument(0, "pattern"),
            takes: Takes::Text,
            gives,
            anchor: Anchor::Anywhere,
            visits: Visits::First,
            flags: None,
            offset: None,
        }
    }

    /// A method of a compiled pattern that searches once.
    pub(crate) const fn method(names: &'static str, gives: Gives) -> Self {
        Self::function(names, gives).taking(Takes::Compiled, Operand::Receiver)
    }

    /// A method of a string, whose first argument is the pattern.
    pub(crate) const fn of_string(names: &'static str, takes: Takes, gives: Gives) -> Self {
        Self::function(names, gives).taking(takes, Operand::Argument(0, ""))
    }

    /// The same call, going through every match.
    pub(crate) const fn all(self) -> Self {
        self.visiting(Visits::All)
    }

    pub(crate) const fn taking(mut self, takes: Takes, pattern: Operand) -> Self {
        self.takes = takes;
        self.pattern = pattern;
        self
    }

    pub(crate) const fn anchored(mut self, anchor: Anchor) -> Self {
        self.anchor = anchor;
        self
    }

    pub(crate) const fn visiting(mut self, visits: Visits) -> Self {
        self.visits = visits;
        self
    }

    pub(crate) const fn flags_at(mut self, place: usize) -> Self {
        self.flags = Some(Operand::Argument(place, "flags"));
        self
    }

    pub(crate) const fn offset_at(mut self, place: usize, keyword: &'static str) -> Self {
        self.offset = Some(Operand::Argument(place, keyword));
        self
    }
}

/// What a member reads from a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Read {
    Nothing,
    Span,
    /// The groups that its arguments name, or the span if there are none.
    Group,
    /// Every group, by number.
    Numbered,
    /// A map of the named groups.
    Named,
}

/// A way to make a string.
#[derive(Clone, Copy)]
pub(crate) enum StringOperation {
    /// The operand itself.
    Same(Operand),
    /// The receiver and the arguments, in turn.
    Concatenate,
    /// The items, with the separator between them.
    Join { separator: Operand, items: Operand },
    /// The template with the other arguments in its `{}`.
    Format(Operand),
    /// The template with the other arguments for its `%s`.
    Printf(Operand),
    /// A function of the operand, such as escaping it.
    Map(Operand, fn(&str) -> String),
    /// The receiver with its first argument, a string, replaced by the second.
    Replace { is_all: bool },
    /// A choice among the arguments, or the items of the only one. This escapes a string.
    Union(fn(&str) -> String),
    /// The text of the pattern that is the receiver.
    Source,
}

/// What a general function does with a value that it is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Helper {
    /// It returns its receiver, or else its first argument.
    Same,
    /// It returns what the function that it is given returns.
    Lazy,
    /// It looks only at whether the value, or any or all of its items, is there.
    Test,
    /// It returns the number of items.
    Count,
    /// It returns one of the items, perhaps after a function has tested them.
    Item,
    /// It gives each item to a function, and returns the list of the results.
    Map,
    /// It gives each item to a function, tests the results, and may return items.
    Filter,
    /// It gives each item to a function, and at most tests the results.
    Each,
    /// It changes its receiver, or else its first argument.
    Mutate,
}

/// The names that a call or a member goes by in the tables.
pub(crate) struct Names<'a> {
    paths: Vec<String>,
    member: Option<&'a str>,
    /// The module that it comes from, if that is one of the other engines.
    pub(crate) other_engine: Option<&'static str>,
}

impl Names<'_> {
    fn has_path(&self, names: &str) -> bool {
        // `Regex.new` is that whichever module it has come through.
        let has = |name: &str| match name.find('.') {
            None => self.paths.iter().any(|path| path == name),
            Some(0) => false,
            Some(_) => self.has_path_ending(name),
        };
        !self.paths.is_empty() && names.split_whitespace().any(has)
    }

    fn has_member(&self, names: &str) -> bool {
        let has = |name: &str| name.strip_prefix('.') == self.member;
        self.member.is_some() && names.split_whitespace().any(has)
    }

    /// The first row for its path, or else the first for its member.
    pub(crate) fn find<T: Copy>(&self, rows: &[(&str, T)]) -> Option<T> {
        let by_path = rows.iter().find(|row| self.has_path(row.0));
        let row = by_path.or_else(|| rows.iter().find(|row| self.has_member(row.0)))?;
        Some(row.1)
    }

    /// Whether one of its paths is `name`, or ends in a dot and that.
    fn has_path_ending(&self, name: &str) -> bool {
        self.paths.iter().any(|path| {
            let before = path.strip_suffix(name);
            before.is_some_and(|before| before.is_empty() || before.ends_with('.'))
        })
    }
}

impl Library {
    /// The names of what a call calls, or of any other expression.
    pub(crate) fn names<'a>(&self, program: &Program<'a>, node: NodeId) -> Names<'a> {
        let tree = program.tree;
        let node = tree.child(node, Role::Callee).unwrap_or(node);
        let mut names = Names {
            paths: program.paths(node),
            member: (tree[node].kind == Kind::Member).then_some(&tree[node].text),
            other_engine: None,
        };
        for path in &mut names.paths {
            for &(module, model) in self.other_engines {
                if let Some(rest) = path.strip_prefix(module).filter(|own| own.starts_with('.')) {
                    *path = format!("{model}{rest}");
                    names.other_engine = Some(module);
                    break;
                }
            }
        }
        names
    }

    /// The rows for a call: those for its path if there are any, and else those for its method.
    pub(crate) fn rows(&self, names: &Names) -> Vec<&'static Call> {
        let all = || self.calls.iter();
        let by_path: Vec<_> = all().filter(|row| names.has_path(row.names)).collect();
        if !by_path.is_empty() {
            return by_path;
        }
        all().filter(|row| names.has_member(row.names)).collect()
    }

    /// The row by which a call runs a node as its pattern, if it does.
    pub(crate) fn runner(
        &self,
        program: &Program,
        call: NodeId,
        node: NodeId,
    ) -> Option<&'static Call> {
        let mut rows = self.rows(&self.names(program, call)).into_iter();
        rows.find(|row| program.operand(call, row.pattern) == Argument::Given(node))
    }

    pub(crate) fn helper(&self, program: &Program, call: NodeId) -> Option<Helper> {
        if !program.callees(call).is_empty() {
            return None;
        }
        self.names(program, call).find(self.helpers)
    }

    /// The value that a helper works on: its receiver if it is a method, and else its first
    /// argument that is not a function.
    pub(crate) fn subject(&self, program: &Program, call: NodeId) -> Option<NodeId> {
        let names = self.names(program, call);
        if self.helpers.iter().any(|row| names.has_path(row.0)) {
            let mut arguments = program.tree.children(call, Role::Argument);
            return arguments.find(|&own| program.functions(own).is_empty());
        }
        match program.operand(call, Operand::Receiver) {
            Argument::Given(receiver) => Some(receiver),
            _ => None,
        }
    }
}
