//! All that is to be asked about one pair of patterns, and the same in words.

use super::program::Exposure;
use super::questions::{self, Counterparts, Question, label};
use super::settings::Settings;
use super::site::{Certainty, Found};
use super::uses::{Reads, Use};
use crate::question::{Groups, View};
use crate::text::listed;

/// For a pattern whose calls cannot be seen.
pub(super) const DEFAULT_VIEWS: [View; 3] = [View::Full, View::Search, View::Span];

pub(super) struct Plan {
    pub(super) questions: Vec<Question>,
    /// How the pattern is used, as a clause.
    pub(super) usage: String,
    pub(super) is_visible: bool,
    /// Whether other files could use it too, though nothing says that they do.
    pub(super) is_reachable: bool,
    /// Why it is not the same even if every answer is.
    pub(super) doubt: Option<&'static str>,
    /// Each call that has become another, as in "match to search". It goes into the id of the edit.
    pub(super) changed_calls: Vec<String>,
}

impl Plan {
    /// There is none if neither the pattern nor the way that it is run has changed.
    pub(super) fn new(
        sites: [&Found; 2],
        flags: [&str; 2],
        is_edited: bool,
        settings: &Settings,
    ) -> Option<Self> {
        let mut plan = Self {
            questions: Vec::new(),
            usage: String::new(),
            is_visible: sites.iter().all(|site| site.uses.are_visible()),
            is_reachable: false,
            doubt: None,
            changed_calls: Vec::new(),
        };
        if !settings.views.is_empty() {
            plan.add(
                settings
                    .views
                    .iter()
                    .map(|&view| Question::plain(view, None)),
            );
            let views: Vec<&str> = settings.views.iter().map(|view| view.name()).collect();
            plan.usage = format!("compared under --match {}", views.join(","));
            plan.add_groups(settings.groups);
            return is_edited.then_some(plan);
        }

        let calls = sites.map(|site| &site.uses.calls[..]);
        let has_new_flags = ['g', 'y']
            .iter()
            .any(|&flag| flags[0].contains(flag) != flags[1].contains(flag));
        let changed = questions::changed_calls(calls, has_new_flags);
        plan.doubt = doubt_about_state(sites, has_new_flags, plan.is_visible);
        if !is_edited && changed.is_empty() {
            return None;
        }
        let mut clauses = Vec::new();
        for counterparts in &changed {
            plan.add(questions::of_counterparts(counterparts));
            plan.changed_calls.push(format!(
                "{} to {}",
                counterparts[0].call, counterparts[1].call
            ));
            clauses.push(change_in_words(counterparts));
        }
        if is_edited {
            for counterparts in questions::kept_calls(calls, !changed.is_empty()) {
                plan.add(questions::of_counterparts(&counterparts));
                clauses.push(use_in_words(&counterparts));
            }
            if plan.is_visible {
                plan.is_reachable = sites[1].uses.exposure == Exposure::Reachable;
                if sites.iter().all(|site| site.certainty != Certainty::Sure) {
                    clauses.push(
                        "it was read as JSON Schema would, though nothing shows a schema"
                            .to_owned(),
                    );
                }
            } else {
                plan.add_defaults(flags);
                clauses.push(unseen_in_words(sites, flags));
            }
        }
        plan.add_groups(settings.groups);
        clauses.retain(|clause| !clause.is_empty());
        clauses.dedup();
        plan.usage = clauses.join("; ");
        Some(plan)
    }

    fn add(&mut self, questions: impl IntoIterator<Item = Question>) {
        for question in questions {
            if !self.questions.contains(&question) {
                self.questions.push(question);
            }
        }
    }

    /// JavaScript's flags say something of the calls that cannot be seen.
    fn add_defaults(&mut self, flags: [&str; 2]) {
        self.add(DEFAULT_VIEWS.map(|view| Question::plain(view, None)));
        if flags.iter().any(|own| own.contains('g')) {
            let uses = flags.map(|own| {
                Use::of_view(if own.contains('g') {
                    View::All
                } else {
                    View::Span
                })
            });
            self.add(questions::of_counterparts(&uses));
        }
        if flags.iter().any(|own| own.contains('y')) {
            self.add([Question::plain(View::Offsets, None)]);
        }
    }

    /// Asks each question again with these groups.
    fn add_groups(&mut self, groups: Option<Groups>) {
        if groups.is_none() {
            return;
        }
        for mut question in self.questions.clone() {
            if matches!(question.view, View::Search | View::Groups) {
                question.view = View::Span;
            }
            question.groups = groups;
            for call in &mut question.calls {
                call.groups = None;
            }
            self.add([question]);
        }
    }
}

/// With `g` or `y`, JavaScript's `test` and `exec` begin where the last call ended, even in another
/// string. No one string shows that.
fn doubt_about_state(
    sites: [&Found; 2],
    has_new_flags: bool,
    is_visible: bool,
) -> Option<&'static str> {
    let [old, new] = sites.map(|site| site.uses.calls.iter().any(|own| own.keeps_place));
    let reason = "its flag g or y changed, and with that whether test and exec go on from where \
                  their last match ended";
    (has_new_flags && (old != new || !is_visible)).then_some(reason)
}

fn change_in_words([old, new]: &Counterparts) -> String {
    match (old.is_all, new.is_all) {
        (false, true) => format!(
            "{} now goes through every match, not only the first",
            new.call
        ),
        (true, false) => format!("{} now stops at the first match", new.call),
        _ => format!("its call changed from {} to {}", old.call, new.call),
    }
}

fn use_in_words([old, new]: &Counterparts) -> String {
    let names: Vec<&str> = new.call.split_whitespace().collect();
    if names.is_empty() {
        return String::new();
    }
    let names = listed(&names);
    if !old.reads.span || !new.reads.span {
        return format!("only whether it matches counts, in {names}");
    }
    let matches = if new.is_all {
        "every match"
    } else {
        "the match"
    };
    let groups = if old.reads.has_groups() {
        groups_in_words(&new.reads)
    } else {
        String::new()
    };
    format!("{names} gives the program {matches}{groups}")
}

fn groups_in_words(reads: &Reads) -> String {
    let labels: Vec<String> = reads.groups.iter().map(label).collect();
    match &labels[..] {
        _ if reads.all_numbered => " and its groups".to_owned(),
        _ if reads.all_named => " and its named groups".to_owned(),
        [] => String::new(),
        [only] => format!(" and group {only}"),
        _ => format!(" and groups {}", listed(&labels)),
    }
}

fn unseen_in_words(sites: [&Found; 2], flags: [&str; 2]) -> String {
    let why = if sites.iter().all(|site| site.certainty != Certainty::Sure) {
        "only its name says that it is a pattern, and its flags and calls are not in this file"
    } else {
        "it may be used where this file does not show"
    };
    let matches = if flags.iter().any(|own| own.contains('g')) {
        "all matches"
    } else {
        "first matches"
    };
    format!("{why}, so whole strings, searches and {matches} were compared, without groups")
}
