//! What every report says about one rule, mode or setting.

use crate::alphabet::Word;
use crate::grammar::{Edit, Parser, RuleDiff};
use crate::question::{Outcome, Relation, Verdict};
use crate::report::words::shown;
use crate::text::{listed, printable};

/// A rule, a mode or a setting, put into words.
pub(super) struct Item<'a> {
    pub(super) part: &'a RuleDiff,
    pub(super) title: String,
    /// How it changed, in a word or two.
    pub(super) change: &'static str,
    pub(super) examples: Vec<Example>,
}

/// A string that shows a change.
pub(super) struct Example {
    /// In quotes, and escaped.
    pub(super) word: String,
    /// What became of it, such as "no longer matches".
    pub(super) fate: String,
}

impl<'a> Item<'a> {
    /// For a rule or a setting.
    pub(super) fn of_rule(part: &'a RuleDiff) -> Self {
        Self::new(part, printable(&part.name).into_owned())
    }

    pub(super) fn of_mode(part: &'a RuleDiff) -> Self {
        Self::new(part, format!("lexer mode {}", printable(&part.name)))
    }

    fn new(part: &'a RuleDiff, title: String) -> Self {
        Self {
            part,
            title,
            change: change(part),
            examples: examples(part),
        }
    }

    /// Its line in the new file, or else the first.
    pub(super) fn line(&self) -> usize {
        self.part.line.unwrap_or(1)
    }

    /// What there is to say besides the examples.
    pub(super) fn remarks(&self) -> Vec<String> {
        let part = self.part;
        let uses_edited_rules = !part.through.is_empty();
        // The rules that it changed through are then all the reason that it needs.
        let is_only_affected = uses_edited_rules && part.edit == Edit::Unedited;
        let mut remarks = Vec::new();
        let mut add = |remark: &str| remarks.push(printable(remark).into_owned());
        if let Some(reason) = &part.reason
            && !is_only_affected
        {
            add(reason);
        }
        if let Some(note) = &part.note {
            add(note);
        }
        if is_only_affected || (uses_edited_rules && part.verdict == Verdict::Undecided) {
            add(&format!("through {}", listed(&part.through)));
        }
        if let Some(allowed) = &part.allowed {
            add(allowed);
        }
        remarks
    }

    /// All of it as plain lines. The first has the title and the change.
    pub(super) fn plain_text(&self) -> String {
        let mut lines = vec![format!("{}: {}", self.title, self.change)];
        for example in &self.examples {
            lines.push(format!("{} {}", example.word, example.fate));
        }
        lines.extend(self.remarks());
        lines.join("\n")
    }
}

fn change(part: &RuleDiff) -> &'static str {
    if part.verdict == Verdict::Same {
        "same"
    } else if part.edit == Edit::Added {
        "added"
    } else if part.edit == Edit::Removed {
        "removed"
    } else if part.verdict == Verdict::Undecided {
        "undecided"
    } else if part.relation == Some(Relation::Subset) {
        "wider"
    } else if part.relation == Some(Relation::Superset) {
        "narrower"
    } else if part.only_left.is_some() && part.only_right.is_some() {
        "wider and narrower"
    } else {
        "different"
    }
}

fn examples(part: &RuleDiff) -> Vec<Example> {
    let mut examples = Vec::from_iter(changed_output(part));
    let verb = if part.lexical { "wins" } else { "matches" };
    let mut add = |word: &Word, when: &str, condition: String| {
        examples.push(Example {
            word: shown(word),
            fate: format!("{when} {verb}{condition}"),
        });
    };
    if let Some(word) = &part.only_left {
        let condition = condition(part.only_left_parser, part.only_left_in_tokens);
        add(word, "no longer", condition);
    }
    if let Some(word) = &part.only_right {
        let condition = condition(part.only_right_parser, part.only_right_in_tokens);
        add(word, "now", condition);
    }
    examples
}

/// How an example must be read, if it is not plain source text for every parser.
fn condition(parser: Option<Parser>, is_in_tokens: bool) -> String {
    match parser {
        Some(parser) => format!(", with the {parser} parser"),
        None if is_in_tokens => ", as tokens".to_owned(),
        None => String::new(),
    }
}

/// The witness, if it shows a lexer that gives other tokens than before.
fn changed_output(part: &RuleDiff) -> Option<Example> {
    let witness = part.witness.as_ref()?;
    let (Outcome::Output(old), Outcome::Output(new)) = (&witness.left, &witness.right) else {
        return None;
    };
    let nothing = match witness.offset {
        Some(_) => "no match",
        None => "no tokens",
    };
    let old = printable(old.as_deref().unwrap_or(nothing));
    let new = printable(new.as_deref().unwrap_or(nothing));
    let place = match (&part.from_mode, witness.offset) {
        (Some(mode), _) => format!("starting in mode {}: ", printable(mode)),
        (None, Some(offset)) if offset > 0 => format!("at offset {offset}: "),
        (None, _) => String::new(),
    };
    Some(Example {
        word: shown(&witness.word),
        fate: format!("{place}gave {old}, now gives {new}"),
    })
}
