//! Which changes are allowed to pass.
//!
//! An accepted edit is made in a copy of the old grammar, which is then compared again. So it
//! excuses exactly what follows from it, and nothing else that the same commit did.

use super::patch::{AcceptedEdit, patched};
use crate::error::Result;
use crate::grammar::compare::compare as compare_without_policy;
use crate::grammar::diff::{Diff, Edit, RuleDiff, worst};
use crate::grammar::entries::Entries;
use crate::grammar::model::{Grammar, fingerprint};
use crate::grammar::{Accept, Options};
use crate::question::{Relation, Verdict};

/// Compares two versions of a grammar, with their rules in parallel.
///
/// It fails only if the notations do not go together, or if an entry rule is in neither version.
pub fn compare(old: &Grammar, new: &Grammar, options: &Options) -> Result<Diff> {
    let entries = if options.rules.is_empty() {
        Entries::Default
    } else {
        Entries::Named(&options.rules)
    };
    let mut diff = compare_without_policy(old, new, &entries, options)?;
    apply(&mut diff, old, new, options)?;
    Ok(diff)
}

/// Sets the outcome of a comparison, and says of each part that is allowed why it is.
fn apply(diff: &mut Diff, old: &Grammar, new: &Grammar, options: &Options) -> Result<()> {
    if diff.verdict == Verdict::Same {
        return Ok(());
    }
    let accepted = accepted_edits(diff, options);
    // What is left to excuse once the accepted edits are made.
    let rest = if accepted.is_empty() {
        diff.clone()
    } else {
        let old = patched(old, new, diff, &accepted);
        compare_without_policy(&old, new, &Entries::Like(diff), options)?
    };
    let failing = rest
        .parts()
        .filter(|part| part.entry && part.verdict != Verdict::Same)
        .filter(|part| excuse(part, options).is_none());
    diff.outcome = worst(failing.map(|part| part.verdict).chain([Verdict::Holds]));
    explain(&mut diff.rules, &rest.rules, &accepted, options);
    explain(&mut diff.modes, &rest.modes, &accepted, options);
    explain(&mut diff.settings, &rest.settings, &accepted, options);
    Ok(())
}

/// The edits that the options accept. It warns where they accept only another edit of a rule.
fn accepted_edits<'o>(diff: &mut Diff, options: &'o Options) -> Vec<AcceptedEdit<'o>> {
    let mut accepted = Vec::new();
    let mut warnings = Vec::new();
    for part in diff.parts().filter(|part| part.edit != Edit::Unedited) {
        let mut named = options
            .accept
            .iter()
            .filter(|accept| accept.rule == part.name)
            .peekable();
        if named.peek().is_none() {
            continue;
        }
        if let Some(accept) = named.find(|accept| accept.id.is_none() || accept.id == part.id) {
            let edit = part.edit;
            accepted.push(AcceptedEdit { accept, edit });
        } else if let Some(id) = &part.id {
            let name = &part.name;
            warnings.push(format!(
                "the accepted edit of {name} is not this one, whose id is {id}"
            ));
        }
    }
    diff.warnings.extend(warnings);
    accepted
}

/// Why the options allow a change that is not accepted, if they do.
fn excuse(part: &RuleDiff, options: &Options) -> Option<&'static str> {
    match (part.verdict, part.relation) {
        (Verdict::Different, Some(Relation::Subset)) if options.allow_widening => {
            Some("widening is allowed")
        }
        (Verdict::Undecided, _) if options.allow_undecided => Some("undecided changes are allowed"),
        _ => None,
    }
}

/// Says why each part that changed is allowed. `rest` has the parts after the accepted edits.
fn explain(
    parts: &mut [RuleDiff],
    rest: &[RuleDiff],
    accepted: &[AcceptedEdit],
    options: &Options,
) {
    let has_changed = |part: &RuleDiff| part.verdict != Verdict::Same;
    for part in parts.iter_mut().filter(|part| has_changed(part)) {
        let remainder = rest
            .iter()
            .find(|other| other.name == part.name && has_changed(other));
        part.allowed = if let Some(remainder) = remainder {
            excuse(remainder, options).map(str::to_owned)
        } else if let Some(own) = accepted.iter().find(|own| own.accept.rule == part.name) {
            Some(accepted_because(&own.accept.reason))
        } else {
            Some("follows from an accepted edit".to_owned())
        };
    }
}

/// Lists of edits whose acceptance may make a failing comparison pass, the shorter first.
pub(super) fn candidates(diff: &Diff) -> Vec<Vec<Accept>> {
    let mut changed = Vec::new();
    let mut edited = Vec::new();
    for part in diff.parts().filter(|part| part.id.is_some()) {
        let edit = Accept {
            id: part.id.clone(),
            ..Accept::new(&part.name)
        };
        if part.verdict != Verdict::Same && part.allowed.is_none() {
            changed.push(edit.clone());
        }
        // An edit that leaves its rule the same may be making up for another, and so have to come
        // with it.
        edited.push(edit);
    }
    if changed == edited {
        vec![changed]
    } else {
        vec![changed, edited]
    }
}

/// The acceptance of everything that happened between two texts. It serves where edits cannot be
/// told apart. Users store its id, so that must stay as it is.
pub(super) fn whole_change(old: u64, new: u64) -> Accept {
    let id = fingerprint([old.to_string(), new.to_string()]) >> 16;
    Accept {
        id: Some(format!("{id:012x}")),
        ..Accept::new("*")
    }
}

/// Lets a comparison pass if the options accept its [`whole_change`].
pub(super) fn apply_to_whole(diff: &mut Diff, whole: &Accept, options: &Options) {
    if diff.outcome.is_proven() {
        return;
    }
    let mut accepts = options.accept.iter();
    let Some(accept) = accepts.find(|own| own.rule == whole.rule && own.id == whole.id) else {
        return;
    };
    diff.outcome = Verdict::Holds;
    for part in diff.parts_mut() {
        if part.verdict != Verdict::Same {
            part.allowed = Some(accepted_because(&accept.reason));
        }
    }
}

pub(super) fn accepted_because(reason: &Option<String>) -> String {
    match reason {
        Some(reason) => format!("accepted: {reason}"),
        None => "accepted".to_owned(),
    }
}
