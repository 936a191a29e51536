//! A hash of an expression that cannot be evaluated, and of all in the file that it depends on.
//!
//! Layout, comments, quotes and the names of variables are left out.

use hashbrown::HashMap;

use super::pieces::{Fingerprint, Text};
use super::place::{Evaluator, Place};
use crate::grammar::model::fingerprint;
use crate::source::program::Argument;
use crate::source::syntax::{Kind, NodeId, Role};

/// How much of an expression a message shows.
const SHOWN: usize = 40;

/// A value that has been handed through more functions than this comes from the running program.
const MAX_HANDED: usize = 4;

#[derive(Default)]
struct Walk {
    /// How many parameters have been followed to all their arguments.
    handed: usize,
    hashes: [u64; 2],
    todo: Vec<Place>,
    /// The order in which each place was first met. Holding the place keeps its address its own.
    seen: HashMap<(NodeId, usize), (usize, Place)>,
}

impl Walk {
    fn add(&mut self, text: &str) {
        self.add_each([text, text]);
    }

    fn add_each(&mut self, texts: [&str; 2]) {
        for (hash, text) in self.hashes.iter_mut().zip(texts) {
            let mixed = (*hash ^ fingerprint([text])).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            *hash = mixed ^ (mixed >> 29);
        }
    }

    /// Whether a place is new. If not, it adds which one it is.
    fn meets(&mut self, place: &Place) -> bool {
        let count = self.seen.len();
        let entry = self.seen.entry(place.address());
        let order = entry.or_insert_with(|| (count, place.clone())).0;
        if order != count {
            self.add(&order.to_string());
        }
        order == count
    }

    fn follow(&mut self, place: &Place, nodes: &[NodeId]) {
        self.add(&nodes.len().to_string());
        self.todo
            .extend(nodes.iter().rev().map(|&node| place.at(node)));
    }
}

impl Evaluator<'_> {
    /// The string of which nothing is known but that it is the value of this place.
    pub(crate) fn unknown(&mut self, place: &Place) -> Text {
        let mut walk = Walk::default();
        // What is found while a fork is open is thrown away.
        if self.fork.is_none() || !self.takes_forks {
            walk.todo.push(place.clone());
            walk.todo.extend(self.chain_after_origin());
        }
        while let Some(next) = walk.todo.pop() {
            if !self.spend_on_file(1) {
                // Then it depends on the whole file.
                walk = Walk::default();
                walk.add(self.source);
            } else if walk.meets(&next) {
                self.visit(&next, &mut walk);
            }
        }
        let [by_name, mut by_place] = walk.hashes;
        if let Some(position) = self.part_of_argument(place) {
            by_place = position as u64;
        }
        let source = &self.source[self.tree[place.node].span.clone()];
        let line = source.lines().next().unwrap_or_default();
        let mut shown: String = line.chars().take(SHOWN).collect();
        if shown.len() < source.len() {
            shown.push_str("...");
        }
        Text::unknown(Fingerprint { by_name, by_place }, shown)
    }

    /// The position of a parameter, if a place is that or a member or an item of it, and no call in
    /// the file gives it a value. Then none of its text is in the file.
    fn part_of_argument(&mut self, place: &Place) -> Option<usize> {
        let (tree, program) = (self.tree, self.program);
        let mut whole = place.clone();
        while matches!(tree[whole.node].kind, Kind::Member | Kind::Index) {
            self.spend(1)?;
            let fork = self.fork.take();
            whole = self.resolve(&whole.at(tree.child(whole.node, Role::Object)?));
            self.fork = fork;
        }
        let [definition] = program.variables.of(whole.node)?.definitions[..] else {
            return None;
        };
        let parameter = tree.parent_as(definition, Kind::Parameter, Role::Target)?;
        let function = tree[parameter].parent?;
        let is_given = tree[function].role == Role::Argument
            || tree.child(parameter, Role::Value).is_some()
            || program
                .scoping
                .selves
                .contains(&tree[definition].text.as_str())
            || !program.callers(function).is_empty()
            || !self.mutations(whole.node).is_empty();
        (!is_given).then(|| tree.position(parameter))
    }

    /// In `edit(pattern).replace(a, b).build()`, the later calls can take part in the pattern.
    fn chain_after_origin(&self) -> Option<Place> {
        let tree = self.tree;
        if self.program.callees(self.origin).is_empty() {
            return None;
        }
        let mut last = self.origin;
        while let Some(member) = tree.parent_as(last, Kind::Member, Role::Object)
            && let Some(call) = tree.parent_as(member, Kind::Call, Role::Callee)
            && self
                .library
                .rows(&self.library.names(self.program, call))
                .iter()
                .all(|row| self.program.operand(call, row.pattern) != Argument::Given(last))
        {
            last = call;
        }
        (last != self.origin).then(|| Place::new(last))
    }

    fn visit(&mut self, place: &Place, walk: &mut Walk) {
        let (tree, program) = (self.tree, self.program);
        let node = &tree[place.node];
        let is_field = node.kind == Kind::Member && program.fields.owner(place.node).is_some();
        if node.kind == Kind::Name || is_field {
            return self.visit_variable(place, walk);
        }
        if matches!(node.kind, Kind::Member | Kind::Index) {
            // One entry of a table does not depend on the others.
            let fork = self.fork.take();
            let entry = self.step(place);
            self.fork = fork;
            if let Some(entry) = entry {
                return walk.todo.push(entry);
            }
            // Types are not known, so it may be any field of that name.
            if node.kind == Kind::Member {
                let definitions = program.definitions(place.node);
                self.spend_on_file(definitions.len());
                for definition in definitions {
                    self.visit_definition(&place.at(definition), walk);
                }
            }
        }
        match node.kind {
            Kind::Text => {
                self.consumed.insert(place.node);
                walk.add(if node.is_bytes { "bytes" } else { "text" });
                walk.add(&node.text);
            }
            Kind::Import => walk.add(&node.words),
            // Its members are followed where they are named.
            Kind::Class => return walk.add("class"),
            Kind::Function => return self.visit_function(place, walk),
            Kind::Declare => walk.add("="),
            _ => {
                walk.add(node.origin);
                walk.add(&node.words);
                walk.add(&node.text);
            }
        }
        let mut children = node.children.clone();
        // A string that is a statement of its own is documentation.
        children.retain(|&own| node.kind != Kind::Block || tree[own].kind != Kind::Text);
        walk.follow(place, &children);
    }

    /// A function counts for what it returns, and for what decides that.
    fn visit_function(&self, place: &Place, walk: &mut Walk) {
        let values = self.program.returned(place.node);
        for &value in &values {
            self.follow_conditions(&place.at(value), walk);
        }
        walk.follow(place, &values);
    }

    fn visit_variable(&mut self, place: &Place, walk: &mut Walk) {
        let (tree, program) = (self.tree, self.program);
        let name = &tree[place.node].text;
        let mut definitions = program.definitions(place.node);
        if program.scoping.selves.contains(&name.as_str()) {
            definitions.clear();
        }
        if definitions.is_empty() {
            walk.add(name);
        }
        let mutations = self.mutations(place.node);
        self.spend_on_file(definitions.len() + mutations.len());
        let is_constant = definitions.len() == 1 && mutations.is_empty();
        for &statement in definitions.iter().chain(mutations.iter()) {
            if !is_constant {
                self.follow_conditions(&place.at(statement), walk);
            }
        }
        for definition in definitions {
            self.visit_definition(&place.at(definition), walk);
        }
        if !mutations.is_empty() {
            walk.follow(place, &mutations);
        }
    }

    /// Follows what decides whether a statement runs, and how often.
    fn follow_conditions(&self, statement: &Place, walk: &mut Walk) {
        let tree = self.tree;
        for above in tree.ancestors(statement.node) {
            if tree[above].kind == Kind::Function {
                break;
            }
            if matches!(tree[above].kind, Kind::Branch | Kind::Loop)
                && !tree.is_within(self.origin, above)
            {
                let conditions = tree.children(above, Role::Condition);
                let heads: Vec<_> = conditions
                    .chain(tree.children(above, Role::Value))
                    .collect();
                walk.follow(statement, &heads);
            }
        }
    }

    fn visit_definition(&mut self, place: &Place, walk: &mut Walk) {
        let (tree, program) = (self.tree, self.program);
        let definition = place.node;
        if let Some(value) = program.assigned(definition) {
            return walk.todo.push(place.at(value));
        }
        let Some(binder) = program.binder(definition) else {
            return;
        };
        // Which part of the value it is.
        let mut part = definition;
        while let Some(whole) = tree[part].parent.filter(|&own| own != binder) {
            walk.add(tree[whole].origin);
            walk.add(&tree[whole].text);
            if tree[whole].kind != Kind::Map {
                walk.add(&tree.position(part).to_string());
            }
            part = whole;
        }
        let values: Vec<NodeId> = tree.children(binder, Role::Value).collect();
        match tree[binder].kind {
            Kind::Parameter => self.visit_parameter(&place.at(binder), definition, walk),
            Kind::Loop | Kind::Comprehension => match self.chosen(place, part) {
                Some(Some(item)) => walk.todo.push(item),
                _ => walk.follow(place, &values),
            },
            _ => walk.todo.push(place.at(binder)),
        }
    }

    fn visit_parameter(&mut self, place: &Place, name: NodeId, walk: &mut Walk) {
        let (tree, program) = (self.tree, self.program);
        let parameter = place.node;
        let Some(function) = tree[parameter].parent else {
            return;
        };
        if let Some(Some(item)) = self.chosen(place, parameter) {
            return walk.todo.push(item);
        }
        // The arguments of a function that is being walked are where it is called.
        let is_walked = walk.seen.contains_key(&place.at(function).address());
        let mut calls = Vec::new();
        if !is_walked {
            if tree.is_within(self.origin, function) || self.chosen(place, function).is_some() {
                calls.extend(self.call_of(place, function));
            } else if walk.handed < MAX_HANDED {
                walk.handed += 1;
                calls.extend(program.callers(function).iter().map(|&own| Place::new(own)));
            }
        }
        if calls.is_empty() {
            walk.add_each([&tree[name].text, &tree.position(parameter).to_string()]);
            // A callback is given what its call is about.
            if !is_walked
                && let Some(call) = tree.parent_as(function, Kind::Call, Role::Argument)
                && self.library.helper(program, call).is_some()
            {
                let subject = self.library.subject(program, call);
                walk.todo.extend(subject.map(|subject| place.at(subject)));
            }
        }
        let default = tree.child(parameter, Role::Value);
        walk.todo.extend(default.map(|default| place.at(default)));
        for call in calls {
            let argument = program.argument_for(call.node, parameter).node();
            walk.todo.extend(argument.map(|argument| call.at(argument)));
        }
    }
}
