//! Which changes are allowed to pass.
//!
//! An accepted edit is made in a copy of the old grammar, which is then compared again. So it
//! excuses exactly what follows from it, and nothing else that the same commit did.

use crate::error::Result;
use crate::grammar::compare;
use crate::grammar::diff::{Diff, Edit, RuleDiff, worst};
use crate::grammar::entries::Entries;
use crate::grammar::model::{Entry, Expr, Grammar, Mode, Rule, RuleId, Source, fingerprint};
use crate::grammar::read::AT_END;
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
    let mut diff = compare::compare(old, new, &entries, options)?;
    apply(&mut diff, old, new, options)?;
    Ok(diff)
}

/// Sets the outcome of a comparison, and says of each part that is allowed why it is.
fn apply(diff: &mut Diff, old: &Grammar, new: &Grammar, options: &Options) -> Result<()> {
    if diff.verdict == Verdict::Same {
        return Ok(());
    }
    let mut accepted: Vec<(&Accept, Edit)> = Vec::new();
    for part in diff
        .modes
        .iter()
        .chain(&diff.rules)
        .chain(&diff.settings)
        .filter(|part| part.edit != Edit::Unedited)
    {
        let named = || {
            options
                .accept
                .iter()
                .filter(|accept| accept.rule == part.name)
        };
        if let Some(accept) = named().find(|accept| accept.id.is_none() || accept.id == part.id) {
            accepted.push((accept, part.edit));
        } else if let Some(id) = part.id.as_ref().filter(|_| named().next().is_some()) {
            diff.warnings.push(format!(
                "the accepted edit of {} is not this one, whose id is {id}",
                part.name
            ));
        }
    }
    let rest = match accepted.is_empty() {
        true => diff.clone(),
        false => compare::compare(
            &patched(old, new, diff, &accepted),
            new,
            &Entries::Like(diff),
            options,
        )?,
    };
    let excuse = |part: &RuleDiff| match (part.verdict, part.relation) {
        (Verdict::Different, Some(Relation::Subset)) if options.allow_widening => {
            Some("widening is allowed")
        }
        (Verdict::Undecided, _) if options.allow_undecided => Some("undecided changes are allowed"),
        _ => None,
    };
    let left = rest
        .parts()
        .filter(|part| part.entry && part.verdict != Verdict::Same && excuse(part).is_none());
    diff.outcome = worst(left.map(|part| part.verdict).chain([Verdict::Holds]));
    for (parts, others) in [
        (&mut diff.rules, &rest.rules),
        (&mut diff.modes, &rest.modes),
        (&mut diff.settings, &rest.settings),
    ] {
        for part in parts
            .iter_mut()
            .filter(|part| part.verdict != Verdict::Same)
        {
            let own = accepted.iter().find(|(accept, _)| accept.rule == part.name);
            part.allowed = match (
                own,
                others
                    .iter()
                    .find(|other| other.name == part.name && other.verdict != Verdict::Same),
            ) {
                (_, Some(other)) => excuse(other).map(str::to_owned),
                (Some((accept, _)), None) => Some(accepted_because(accept)),
                (None, None) => Some("follows from an accepted edit".to_owned()),
            };
        }
    }
    Ok(())
}

/// Lists of edits whose acceptance may make a failing comparison pass, the shorter first.
pub(super) fn candidates(diff: &Diff) -> Vec<Vec<Accept>> {
    let (mut changed, mut edited) = (Vec::new(), Vec::new());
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
/// told apart.
pub(super) fn whole_change(old: u64, new: u64) -> Accept {
    let id = fingerprint([old.to_string(), new.to_string()]) >> 16;
    Accept {
        id: Some(format!("{id:012x}")),
        ..Accept::new("*")
    }
}

/// Lets a comparison pass if the options accept its [`whole_change`].
pub(super) fn apply_to_whole(diff: &mut Diff, whole: &Accept, options: &Options) {
    let accept = options
        .accept
        .iter()
        .find(|accept| accept.rule == whole.rule && accept.id == whole.id);
    let Some(accept) = accept.filter(|_| !diff.outcome.is_proven()) else {
        return;
    };
    diff.outcome = Verdict::Holds;
    for part in diff
        .modes
        .iter_mut()
        .chain(&mut diff.rules)
        .chain(&mut diff.settings)
    {
        if part.verdict != Verdict::Same {
            part.allowed = Some(accepted_because(accept));
        }
    }
}

fn accepted_because(accept: &Accept) -> String {
    accept.reason.as_ref().map_or_else(
        || "accepted".to_owned(),
        |reason| format!("accepted: {reason}"),
    )
}

/// The old grammar with the accepted edits made.
fn patched(old: &Grammar, new: &Grammar, diff: &Diff, accepted: &[(&Accept, Edit)]) -> Grammar {
    let mut patch = Patch {
        grammar: old.clone(),
        new,
        renamed: &diff.renamed,
        todo: Vec::new(),
    };
    for &(Accept { rule: name, .. }, edit) in accepted {
        patch.grammar.accepted.push(name.clone());
        if name == AT_END {
            patch.copy_ends();
        }
        let own = patch.grammar.find(patch.old_name(name));
        patch
            .grammar
            .modes
            .iter_mut()
            .for_each(|mode| mode.entries.retain(|entry| Some(entry.rule) != own));
        match (own, new.find(name)) {
            (Some(own), _) if edit == Edit::Removed => {
                patch.grammar.rules[own].body = Expr::NOTHING
            }
            (_, Some(rule)) => {
                patch.todo.push(rule);
                patch.copy_entries(rule);
            }
            _ => {}
        }
    }
    // A Lark terminal holds a copy of the patterns that it is made of.
    let is_accepted = |name: &String| accepted.iter().any(|(accept, _)| accept.rule == *name);
    let made_of = diff
        .rules
        .iter()
        .filter(|rule| rule.edit == Edit::Unedited && !rule.through.is_empty());
    let made_of = made_of
        .filter(|rule| rule.through.iter().all(is_accepted))
        .filter_map(|rule| new.find(&rule.name));
    patch
        .todo
        .extend(made_of.filter(|&rule| new.rules[rule].pattern.is_some()));
    while let Some(rule) = patch.todo.pop() {
        let (own, rule) = (patch.own(rule), &new.rules[rule]);
        let name = patch.grammar.rules[own].name.clone();
        patch.grammar.rules[own] = Rule {
            name,
            ..rule.translated(|used| patch.own(used))
        };
    }
    patch.grammar
}

struct Patch<'a> {
    grammar: Grammar,
    new: &'a Grammar,
    renamed: &'a [(String, String)],
    /// The new rules that are still to be copied.
    todo: Vec<RuleId>,
}

impl<'a> Patch<'a> {
    fn old_name(&self, name: &'a str) -> &'a str {
        self.renamed
            .iter()
            .find(|names| names.1 == name)
            .map_or(name, |names| &names.0)
    }

    /// The old rule for a new one. A helper that the old grammar lacks is copied too.
    fn own(&mut self, rule: RuleId) -> RuleId {
        let name = self.old_name(&self.new.rules[rule].name);
        if self.grammar.find(name).is_none() && self.new.rules[rule].source != Source::Undefined {
            self.todo.push(rule);
        }
        self.grammar.mention(name)
    }

    fn translated(&mut self, body: &Expr) -> Expr {
        let mut body = body.clone();
        body.rewrite(&mut |expr| {
            if let Expr::Rule(used) = expr {
                *used = self.own(*used);
            }
        });
        body
    }

    /// Takes over what runs at the end of the input, in the modes where either side has code for
    /// that.
    fn copy_ends(&mut self) {
        for mode in &mut self.grammar.modes {
            let Some(new) = self
                .new
                .mode(&mode.name)
                .map(|position| &self.new.modes[position].at_end)
            else {
                continue;
            };
            if mode.at_end.iter().chain(new).any(|action| action.code != 0) {
                mode.at_end.clone_from(new);
            }
        }
    }

    /// Puts each entry of a lexer rule after the one that it follows in the new grammar.
    fn copy_entries(&mut self, rule: RuleId) {
        for mode in &self.new.modes {
            for (position, entry) in mode
                .entries
                .iter()
                .enumerate()
                .filter(|(_, entry)| entry.rule == rule)
            {
                let copy = Entry {
                    rule: self.own(rule),
                    body: self.translated(&entry.body),
                    ..entry.clone()
                };
                let name = self.old_name(&mode.name);
                let own = self.grammar.mode(name).unwrap_or_else(|| {
                    self.grammar.modes.push(Mode {
                        name: name.to_owned(),
                        entries: Vec::new(),
                        at_end: mode.at_end.clone(),
                    });
                    self.grammar.modes.len() - 1
                });
                let place = mode.entries[..position].iter().rev().find_map(|earlier| {
                    let earlier = self
                        .grammar
                        .find(self.old_name(&self.new.rules[earlier.rule].name))?;
                    let rank = mode.entries[..position].iter().filter(|other| {
                        self.new.rules[other.rule].name == self.grammar.rules[earlier].name
                    });
                    let places = self.grammar.modes[own]
                        .entries
                        .iter()
                        .enumerate()
                        .filter(|(_, other)| other.rule == earlier);
                    places
                        .take(rank.count().max(1))
                        .last()
                        .map(|(place, _)| place + 1)
                });
                self.grammar.modes[own]
                    .entries
                    .insert(place.unwrap_or(0), copy);
            }
        }
    }
}
