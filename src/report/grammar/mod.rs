//! Reports on a change to a grammar. Each puts causes first: the edited rules, then what changed
//! only through them.

mod ci;
mod markdown;
mod text;

use super::comparison::shown;
use crate::grammar::{Diff, Edit, FileDiff, Report, RuleDiff, TrustedCode};
use crate::question::{Outcome, Relation, Verdict};
use crate::text::{count, keywords, listed, printable};

keywords! {
    /// A kind of report on grammar changes. The JSON is the serialised [`Report`].
    #[derive(Default)]
    pub enum Style as "report" {
        /// For a terminal or a log.
        #[default]
        Text = "text",
        /// For a comment on a pull request, or the summary of a job.
        Markdown = "markdown",
        /// JUnit XML, with a case for each entry rule.
        Junit = "junit",
        /// Annotations for GitHub Actions, on the line of each edited rule.
        Github = "github",
    }
}

/// The report in one style.
pub fn render(report: &Report, style: Style) -> String {
    match style {
        Style::Text => report.to_string(),
        Style::Markdown => markdown::render(report),
        Style::Junit => ci::junit(report),
        Style::Github => ci::github(report),
    }
}

/// A rule, a mode or a setting, as every report tells it.
struct Item<'a> {
    part: &'a RuleDiff,
    title: String,
    /// How it changed, in a word or two.
    change: &'static str,
    /// Strings, each with what became of it.
    examples: Vec<[String; 2]>,
}

/// The parts of one file that are worth telling.
struct Story<'a> {
    /// The rules and settings that were edited and are not the same.
    causes: Vec<Item<'a>>,
    /// The modes, and the entry rules, that changed through those.
    effects: Vec<Item<'a>>,
    /// Names alone, under a heading.
    lists: Vec<(&'static str, Vec<String>)>,
}

impl<'a> Item<'a> {
    fn new(part: &'a RuleDiff, is_mode: bool) -> Self {
        let sides = [&part.only_left, &part.only_right].map(Option::is_some);
        let change = match (part.verdict, part.edit, part.relation, sides) {
            (Verdict::Same, ..) => "same",
            (_, Edit::Added, ..) => "added",
            (_, Edit::Removed, ..) => "removed",
            (Verdict::Undecided, ..) => "undecided",
            (.., Some(Relation::Subset), _) => "wider",
            (.., Some(Relation::Superset), _) => "narrower",
            (.., [true, true]) => "wider and narrower",
            _ => "different",
        };
        let mut examples = Vec::new();
        if let Some(witness) = &part.witness
            && let (Outcome::Output(old), Outcome::Output(new)) = (&witness.left, &witness.right)
        {
            let nothing = if witness.offset.is_some() {
                "no match"
            } else {
                "no tokens"
            };
            let [old, new] = [old, new]
                .map(|output| printable(output.as_deref().unwrap_or(nothing)).into_owned());
            let place = match (&part.from_mode, witness.offset) {
                (Some(mode), _) => format!("starting in mode {}: ", printable(mode)),
                (_, Some(offset @ 1..)) => format!("at offset {offset}: "),
                _ => String::new(),
            };
            examples.push([
                shown(&witness.word),
                format!("{place}gave {old}, now gives {new}"),
            ]);
        }
        let verb = if part.lexical { "wins" } else { "matches" };
        for (side, (word, when)) in [(&part.only_left, "no longer"), (&part.only_right, "now")]
            .into_iter()
            .enumerate()
        {
            let condition = match [part.only_left_parser, part.only_right_parser][side] {
                Some(parser) => format!(", with the {parser} parser"),
                None if [part.only_left_in_tokens, part.only_right_in_tokens][side] => {
                    ", as tokens".to_owned()
                }
                None => String::new(),
            };
            examples.extend(
                word.as_ref()
                    .map(|word| [shown(word), format!("{when} {verb}{condition}")]),
            );
        }
        let name = printable(&part.name);
        Self {
            part,
            title: if is_mode {
                format!("lexer mode {name}")
            } else {
                name.into_owned()
            },
            change,
            examples,
        }
    }

    /// What there is to say besides the examples.
    fn remarks(&self) -> Vec<String> {
        let through = (!self.part.through.is_empty())
            .then(|| format!("through {}", listed(&self.part.through)));
        let reason = self
            .part
            .reason
            .clone()
            .filter(|_| through.is_none() || self.part.edit != Edit::Unedited);
        let through = through.filter(|_| {
            self.part.edit == Edit::Unedited || self.part.verdict == Verdict::Undecided
        });
        reason
            .into_iter()
            .chain(self.part.note.clone())
            .chain(through)
            .chain(self.part.allowed.clone())
            .map(|text| printable(&text).into_owned())
            .collect()
    }

    /// All of it as plain lines.
    fn lines(&self) -> String {
        let examples = self
            .examples
            .iter()
            .map(|[word, what]| format!("{word} {what}"));
        let heading = format!("{}: {}", self.title, self.change);
        [heading]
            .into_iter()
            .chain(examples)
            .chain(self.remarks())
            .collect::<Vec<_>>()
            .join("\n")
    }
}

impl<'a> Story<'a> {
    fn new(diff: &'a Diff) -> Self {
        let changed =
            |parts: &'a [RuleDiff]| parts.iter().filter(|part| part.verdict != Verdict::Same);
        let is_cause = |part: &RuleDiff| part.edit != Edit::Unedited;
        let causes = changed(&diff.rules)
            .chain(&diff.settings)
            .filter(|part| is_cause(part))
            .map(|part| Item::new(part, false));
        // Start conditions that share their rules all show the same thing.
        let is_shown_once = |mode: &&RuleDiff| {
            let text = |mode: &RuleDiff| {
                (
                    mode.witness
                        .clone()
                        .map(|shown| (shown.word, shown.left, shown.right)),
                    mode.reason.clone(),
                )
            };
            changed(&diff.modes)
                .find(|other| text(other) == text(mode))
                .is_some_and(|first| first.name == mode.name)
        };
        let (modes, more_modes): (Vec<_>, Vec<_>) = changed(&diff.modes).partition(is_shown_once);
        // A lexer rule that loses a text to another uses no edited rule, and is told in full.
        let indirect = changed(&diff.rules).filter(|part| !is_cause(part));
        let (told, listed): (Vec<_>, Vec<_>) = indirect.partition(|part| {
            part.entry || (part.through.is_empty() && part.verdict == Verdict::Different)
        });
        // Entry rules that changed through the same edits have one cause, which the first of them
        // shows.
        let is_first = |part: &&'a RuleDiff| {
            let cause = |part: &'a RuleDiff| {
                (
                    part.verdict,
                    &part.through,
                    part.reason.as_ref().filter(|_| part.through.is_empty()),
                )
            };
            let is_unexplained = part.through.is_empty() && part.reason.is_none();
            is_unexplained
                || told
                    .iter()
                    .find(|other| other.entry && cause(other) == cause(part))
                    .is_none_or(|first| first.name == part.name)
        };
        let (told, more_entries): (Vec<&RuleDiff>, Vec<_>) =
            told.iter().copied().partition(is_first);
        let effects = modes
            .into_iter()
            .map(|mode| Item::new(mode, true))
            .chain(told.into_iter().map(|part| Item::new(part, false)));
        let names = |parts: &[&RuleDiff], verdict| {
            parts
                .iter()
                .filter(|part| part.verdict == verdict)
                .map(|part| part.name.clone())
                .collect()
        };
        let edited: Vec<&RuleDiff> = diff
            .rules
            .iter()
            .filter(|part| part.edit == Edit::Edited)
            .collect();
        let mut lists = vec![
            (
                "Entry rules with the same cause",
                more_entries.iter().map(|part| part.name.clone()).collect(),
            ),
            ("Also changed", names(&listed, Verdict::Different)),
            ("Also undecided", names(&listed, Verdict::Undecided)),
            (
                "Modes with the same result",
                more_modes.iter().map(|mode| mode.name.clone()).collect(),
            ),
            ("Edited, but the same", names(&edited, Verdict::Same)),
            (
                "Code taken to behave as it did",
                diff.trusted.iter().map(placed).collect(),
            ),
            ("Added", diff.added.clone()),
            ("Removed", diff.removed.clone()),
            (
                "Renamed",
                diff.renamed
                    .iter()
                    .map(|(old, new)| format!("{old} to {new}"))
                    .collect(),
            ),
        ];
        lists.retain(|list: &(_, Vec<String>)| !list.1.is_empty());
        Self {
            causes: causes.collect(),
            effects: effects.collect(),
            lists,
        }
    }
}

fn placed(code: &TrustedCode) -> String {
    code.line.map_or_else(
        || code.name.clone(),
        |line| format!("{} (line {line})", code.name),
    )
}

/// What a result rests on, if any code was passed over.
const TRUSTED: &str = ", if the changed code behaves as it did";

/// What follows the verdict and its colon.
fn headline(diff: &Diff) -> String {
    let counts = |part: &&RuleDiff| part.entry && part.verdict == diff.verdict;
    let rules: Vec<&RuleDiff> = diff
        .rules
        .iter()
        .chain(&diff.settings)
        .filter(counts)
        .collect();
    let lexer = diff
        .modes
        .iter()
        .any(|mode| counts(&mode))
        .then(|| "the lexer".to_owned());
    let subjects = match &rules[..] {
        _ if rules.len() > 3 => vec![count(rules.len(), "entry rule")],
        rules => rules
            .iter()
            .map(|rule| printable(&rule.name).into_owned())
            .collect(),
    };
    let mut subjects: Vec<String> = lexer.into_iter().chain(subjects).collect();
    let (last, several) = (
        subjects.pop().unwrap_or_default(),
        !subjects.is_empty() || rules.len() > 1,
    );
    let subject = if subjects.is_empty() {
        last
    } else {
        format!("{} and {last}", subjects.join(", "))
    };
    let ending = if several { "" } else { "s" };
    let text = match (diff.verdict, diff.relation) {
        (Verdict::Same, _) if diff.parts().all(|part| part.verdict == Verdict::Same) => {
            "no rule changed its language".to_owned()
        }
        (Verdict::Same, _) if diff.rules.iter().any(|rule| rule.entry) => {
            "some rules changed, but no entry rule did".to_owned()
        }
        (Verdict::Same, _) => "some rules changed, but the tokens did not".to_owned(),
        (Verdict::Undecided, _) if subject.is_empty() => {
            printable(diff.reason.as_deref().unwrap_or_default()).into_owned()
        }
        (Verdict::Undecided, _) => format!("{subject} may have changed"),
        (_, Some(Relation::Subset)) => format!("{subject} accept{ending} more"),
        (_, Some(Relation::Superset)) => format!("{subject} accept{ending} less"),
        _ => format!("{subject} changed"),
    };
    let text = if diff.outcome.is_proven() && !diff.trusted.is_empty() {
        text + TRUSTED
    } else {
        text
    };
    if diff.outcome == Verdict::Holds {
        format!("{text}, which the policy allows")
    } else {
        text
    }
}

/// The verdict of many files, a colon, and what it means.
fn summary(report: &Report) -> String {
    let base = printable(report.base.as_deref().unwrap_or_default());
    let (errors, verdict) = (report.errors().count(), report.verdict());
    let matching = report
        .files
        .iter()
        .filter(|file| matches!(&file.diff, Some(Ok(diff)) if diff.verdict == verdict))
        .count();
    let (some, allowed) = (
        count(matching, "grammar"),
        if report.outcome() == Verdict::Holds {
            ", which the policy allows"
        } else {
            ""
        },
    );
    let trusts = report
        .files
        .iter()
        .any(|file| matches!(&file.diff, Some(Ok(diff)) if !diff.trusted.is_empty()));
    match verdict {
        _ if errors > 0 => format!(
            "error: {} could not be compared with {base}",
            count(errors, "grammar")
        ),
        Verdict::Same if report.files.is_empty() => {
            format!("same: no grammar was edited since {base}")
        }
        Verdict::Same if trusts => format!("same: no entry rule changed since {base}{TRUSTED}"),
        Verdict::Same => format!("same: no entry rule changed since {base}"),
        Verdict::Undecided => format!("undecided: {some} may have changed since {base}{allowed}"),
        _ => format!("different: {some} changed since {base}{allowed}"),
    }
}

/// A file's verdict, a colon, and what it means.
fn file_headline(file: &FileDiff) -> String {
    match &file.diff {
        Some(Ok(diff)) => format!("{}: {}", diff.verdict, headline(diff)),
        Some(Err(error)) => format!("error: {error}"),
        None => format!("{}: there is nothing to compare it with", file.edit),
    }
}
