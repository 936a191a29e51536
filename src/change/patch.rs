//! Making the accepted edits in a copy of the old grammar.

use crate::grammar::Accept;
use crate::grammar::diff::{Diff, Edit};
use crate::grammar::model::{Entry, Expr, Grammar, Mode, Rule, RuleId, Source};
use crate::grammar::read::AT_END;

pub(super) struct AcceptedEdit<'o> {
    pub(super) accept: &'o Accept,
    pub(super) edit: Edit,
}

/// The old grammar with the accepted edits made.
pub(super) fn patched(
    old: &Grammar,
    new: &Grammar,
    diff: &Diff,
    accepted: &[AcceptedEdit],
) -> Grammar {
    let mut patch = Patch {
        grammar: old.clone(),
        new,
        renamed: &diff.renamed,
        todo: Vec::new(),
    };
    for own in accepted {
        patch.make(&own.accept.rule, own.edit);
    }
    // A Lark terminal holds a copy of the patterns that it is made of, and so must follow them.
    let is_accepted = |name: &String| accepted.iter().any(|own| own.accept.rule == *name);
    for part in &diff.rules {
        let only_follows = part.edit == Edit::Unedited
            && !part.through.is_empty()
            && part.through.iter().all(is_accepted);
        if only_follows
            && let Some(rule) = new.find(&part.name)
            && new.rules[rule].pattern.is_some()
        {
            patch.todo.push(rule);
        }
    }
    while let Some(rule) = patch.todo.pop() {
        patch.copy_rule(rule);
    }
    patch.grammar
}

struct Patch<'a> {
    /// The old grammar, with the edits so far.
    grammar: Grammar,
    new: &'a Grammar,
    renamed: &'a [(String, String)],
    /// The new rules that are still to be copied.
    todo: Vec<RuleId>,
}

impl<'a> Patch<'a> {
    /// Makes the edit of one rule or setting. The body of a rule is only queued.
    fn make(&mut self, name: &'a str, edit: Edit) {
        self.grammar.accepted.push(name.to_owned());
        if name == AT_END {
            self.copy_ends();
        }
        if let Some(old) = self.grammar.find(self.old_name(name)) {
            for mode in &mut self.grammar.modes {
                mode.entries.retain(|entry| entry.rule != old);
            }
            if edit == Edit::Removed {
                self.grammar.rules[old].body = Expr::NOTHING;
                return;
            }
        }
        if let Some(rule) = self.new.find(name) {
            self.todo.push(rule);
            self.copy_entries(rule);
        }
    }

    fn old_name(&self, name: &'a str) -> &'a str {
        match self.renamed.iter().find(|(_, new)| new == name) {
            Some((old, _)) => old,
            None => name,
        }
    }

    /// The old rule for a new one. A helper that the old grammar lacks is copied too.
    fn old_rule(&mut self, rule: RuleId) -> RuleId {
        let rule_in_new = &self.new.rules[rule];
        let name = self.old_name(&rule_in_new.name);
        if self.grammar.find(name).is_none() && rule_in_new.source != Source::Undefined {
            self.todo.push(rule);
        }
        self.grammar.mention(name)
    }

    /// Gives the old rule the definition of a new one. It keeps its name.
    fn copy_rule(&mut self, rule: RuleId) {
        let old = self.old_rule(rule);
        let name = self.grammar.rules[old].name.clone();
        let copy = self.new.rules[rule].translated(|used| self.old_rule(used));
        self.grammar.rules[old] = Rule { name, ..copy };
    }

    fn translated(&mut self, body: &Expr) -> Expr {
        let mut body = body.clone();
        body.rewrite(&mut |expr| {
            if let Expr::Rule(used) = expr {
                *used = self.old_rule(*used);
            }
        });
        body
    }

    /// Takes over what runs at the end of the input, in the modes where either side has code for
    /// that.
    fn copy_ends(&mut self) {
        for mode in &mut self.grammar.modes {
            let Some(position) = self.new.mode(&mode.name) else {
                continue;
            };
            let new = &self.new.modes[position].at_end;
            if mode.at_end.iter().chain(new).any(|action| action.code != 0) {
                mode.at_end.clone_from(new);
            }
        }
    }

    /// Puts each entry of a lexer rule after the one that it follows in the new grammar.
    fn copy_entries(&mut self, rule: RuleId) {
        for mode in &self.new.modes {
            for (position, entry) in mode.entries.iter().enumerate() {
                if entry.rule != rule {
                    continue;
                }
                let copy = Entry {
                    rule: self.old_rule(rule),
                    body: self.translated(&entry.body),
                    ..entry.clone()
                };
                let old_mode = self.old_mode(mode);
                let old_entries = &self.grammar.modes[old_mode].entries;
                let place = self.place_after(&mode.entries[..position], old_entries);
                self.grammar.modes[old_mode].entries.insert(place, copy);
            }
        }
    }

    /// The position of the old mode for a new one. If there is none, it is added without entries.
    fn old_mode(&mut self, mode: &'a Mode) -> usize {
        let name = self.old_name(&mode.name);
        if let Some(position) = self.grammar.mode(name) {
            return position;
        }
        self.grammar.modes.push(Mode {
            name: name.to_owned(),
            entries: Vec::new(),
            at_end: mode.at_end.clone(),
        });
        self.grammar.modes.len() - 1
    }

    /// The place among some old entries that comes right after the last of the `earlier` new
    /// entries that is among them.
    fn place_after(&self, earlier: &[Entry], old_entries: &[Entry]) -> usize {
        let name = |entry: &Entry| self.new.rules[entry.rule].name.as_str();
        for neighbour in earlier.iter().rev() {
            let Some(old) = self.grammar.find(self.old_name(name(neighbour))) else {
                continue;
            };
            // A rule may have several entries. The neighbour is as far down among them on each
            // side.
            let old_name = &self.grammar.rules[old].name;
            let count = earlier
                .iter()
                .filter(|entry| name(entry) == old_name)
                .count();
            let places = (0..old_entries.len()).filter(|&place| old_entries[place].rule == old);
            if let Some(place) = places.take(count.max(1)).last() {
                return place + 1;
            }
        }
        0
    }
}
