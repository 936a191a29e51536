//! Numbers for the rules of two lexers, and labels for what their matches do.

use hashbrown::HashMap;
use index_vec::IndexVec;

use crate::automaton::Label;
use crate::grammar::model::{Action, AtomKind, Entry, RuleId};
use crate::id::id_type;

id_type! {
    /// The number of a rule with its effect. The two sides share it if their rules are partners and
    /// have the same effect.
    pub(super) struct Key;
}

/// All that tells two matches of one text apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Effect<'a> {
    pub(super) action: &'a Action,
    pub(super) has_trailing_context: bool,
}

impl<'a> Effect<'a> {
    pub(super) fn of_entry(entry: &'a Entry) -> Self {
        Self {
            action: &entry.action,
            has_trailing_context: entry.body.contains_atom(|atom| atom.kind == AtomKind::Cut),
        }
    }

    /// That of an action that runs at the end of the input.
    pub(super) fn at_end(action: &'a Action) -> Self {
        Self {
            action,
            has_trailing_context: false,
        }
    }
}

#[derive(Default)]
pub(super) struct Keys<'a> {
    pub(super) labels: IndexVec<Key, Label>,
    /// The rule that each key stands for on each side.
    pub(super) rules: IndexVec<Key, [Option<RuleId>; 2]>,
    /// The effect of each label from 1 on, since 0 is [`Label::REJECT`].
    effects: Vec<Effect<'a>>,
    known_labels: HashMap<Effect<'a>, Label>,
    known_keys: HashMap<([Option<RuleId>; 2], Label), Key>,
}

impl<'a> Keys<'a> {
    pub(super) fn intern_label(&mut self, effect: Effect<'a>) -> Label {
        *self.known_labels.entry(effect).or_insert_with(|| {
            self.effects.push(effect);
            Label::new(self.effects.len())
        })
    }

    pub(super) fn intern(&mut self, rules: [Option<RuleId>; 2], effect: Effect<'a>) -> Key {
        let label = self.intern_label(effect);
        *self.known_keys.entry((rules, label)).or_insert_with(|| {
            self.labels.push(label);
            self.rules.push(rules)
        })
    }

    pub(super) fn effect(&self, key: Key) -> Effect<'a> {
        self.effects[self.labels[key].index() - 1]
    }

    pub(super) fn action(&self, key: Key) -> &'a Action {
        self.effect(key).action
    }

    /// The label of an effect that has been interned.
    pub(super) fn label_of(&self, effect: Effect) -> Label {
        match self.effects.iter().position(|&known| known == effect) {
            Some(position) => Label::new(position + 1),
            None => Label::REJECT,
        }
    }
}
