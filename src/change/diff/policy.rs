//! Which edits of patterns are allowed to pass.

use super::edit::{FileEdit, Skip};
use super::report::{Judged, SourceFile};
use crate::change::config::Config;
use crate::change::policy::accepted_because;
use crate::grammar::Options;
use crate::grammar::model::fingerprint;
use crate::question::Verdict;
use crate::source::{Effect, PatternChange, SourceDiff, Unresolved};

pub(super) struct Policy<'a> {
    pub(super) config: &'a Config,
    /// What was given on the command line.
    pub(super) given: &'a Options,
}

impl Policy<'_> {
    pub(super) fn compared(&self, edit: &FileEdit, diff: SourceDiff) -> SourceFile {
        let mut file = SourceFile::new(&edit.paths, Some(edit.language));
        for change in diff.changes {
            file.changes.push(self.change(edit, change));
        }
        for unresolved in diff.unresolved {
            file.unresolved.push(self.unresolved(edit, unresolved));
        }
        file.added = diff.added;
        file.removed = diff.removed;
        for warning in diff.warnings {
            file.warnings.push(format!("{}: {warning}", file.path));
        }
        file
    }

    pub(super) fn skipped(&self, edit: &FileEdit, skip: &Skip) -> SourceFile {
        let mut whole = self.unresolved(edit, edit.unresolved(skip));
        if let Some(excuse) = skip.excuse {
            whole.allowed = Some(excuse.to_owned());
        }
        SourceFile {
            checked: false,
            unresolved: vec![whole],
            ..SourceFile::new(&edit.paths, Some(edit.language))
        }
    }

    pub(super) fn change(&self, edit: &FileEdit, change: PatternChange) -> Judged<PatternChange> {
        let id = id(edit, change.name.as_deref(), &change.identity);
        let allows_widening = self.given.allow_widening || edit.section.allow_widening;
        let excuse = match change.comparison.verdict {
            Verdict::Undecided => self.excuse_for_undecided(edit),
            _ if allows_widening && change.effect == Some(Effect::More) => {
                Some("widening is allowed".to_owned())
            }
            _ => None,
        };
        let allowed = self.acceptance(&id, change.name.as_deref()).or(excuse);
        Judged {
            allowed: allowed.filter(|_| change.comparison.verdict != Verdict::Same),
            finding: change,
            moved_from: None,
            id,
        }
    }

    pub(super) fn unresolved(&self, edit: &FileEdit, finding: Unresolved) -> Judged<Unresolved> {
        let id = id(edit, finding.name.as_deref(), &finding.identity);
        let accepted = self.acceptance(&id, finding.name.as_deref());
        Judged {
            allowed: accepted.or_else(|| self.excuse_for_undecided(edit)),
            finding,
            moved_from: None,
            id,
        }
    }

    fn excuse_for_undecided(&self, edit: &FileEdit) -> Option<String> {
        let is_allowed = self.given.allow_undecided || edit.section.allow_undecided;
        is_allowed.then(|| "undecided changes are allowed".to_owned())
    }

    /// What to say if the edit is accepted. On the command line, an id may stand for a name.
    fn acceptance(&self, id: &str, name: Option<&str>) -> Option<String> {
        if let Some(accepted) = self.config.accepted.get(id) {
            return Some(accepted_because(&accepted.reason));
        }
        let accept = self.given.accept.iter().find(|accept| match &accept.id {
            Some(own) => own == id,
            None => accept.rule == id || Some(accept.rule.as_str()) == name,
        })?;
        Some(accepted_because(&accept.reason))
    }
}

/// Users store ids, so what goes into one must stay as it is. The line does not, nor the verdict.
fn id(edit: &FileEdit, name: Option<&str>, identity: &str) -> String {
    let path = edit.paths.path().trim_start_matches("./");
    let digest = fingerprint([path, name.unwrap_or_default(), identity]);
    format!("{:012x}", digest >> 16)
}
