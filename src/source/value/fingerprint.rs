//! A hash of an expression that cannot be evaluated, and of all in the file that it depends on.
//!
//! Layout, comments, quotes and the names of variables are left out. If no string of the file goes
//! into the value, all of its text comes from the running program. Then it is known only by where it
//! comes from and what it passes through, so that the code around it is free to change.

use super::digest::{Digest, Path};
use super::pieces::Text;
use super::place::{Evaluator, Place};
use crate::source::syntax::{Kind, NodeId, Role};

/// How much of an expression a message shows.
const SHOWN: usize = 30;

/// A value that has been handed through more functions than this comes from the running program.
const MAX_HANDED: usize = 4;

impl Evaluator<'_> {
    /// The string of which nothing is known but that it is the value of this place.
    pub(crate) fn unknown(&mut self, place: &Place) -> Text {
        let mut walk = Digest::default();
        // What is found while a fork is open is thrown away.
        if self.fork.is_none() || !self.takes_forks {
            walk.push(place.clone());
            let calls = self
                .choices
                .iter()
                .flat_map(|(_, way)| way)
                .map(|way| way.node);
            for call in calls.chain([self.origin]) {
                walk.extend(self.chain_after(call));
            }
        }
        while let Some(next) = walk.next_place() {
            if self.spend_on_file(1) {
                self.visit(&next, &mut walk);
            } else {
                // Then it depends on the whole file.
                walk = Digest::default();
                walk.add_string(self.source);
            }
        }
        let node = &self.tree[place.node];
        let source = Some(&self.source[node.span.clone()]).filter(|source| !source.is_empty());
        let source = source.unwrap_or(&node.text);
        let line = source.lines().next().unwrap_or_default();
        let mut shown: String = line.chars().take(SHOWN).collect();
        if shown.len() < source.len() {
            shown.push_str("...");
        }
        Text::unknown(walk.finish(), shown)
    }

    /// In `edit(pattern).replace(a, b).build()`, the later calls can take part in the pattern.
    fn chain_after(&self, wrapper: NodeId) -> Option<Place> {
        let (program, library) = (self.program, self.library);
        if program.callees(wrapper).is_empty() {
            return None;
        }
        let mut last = wrapper;
        while let Some(call) = self.tree.method_call(last)
            && library.runner(program, call, last).is_none()
        {
            last = call;
        }
        (last != wrapper).then(|| Place::new(last))
    }

    fn visit(&mut self, place: &Place, walk: &mut Digest) {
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
                return walk.push(entry);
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
            Kind::Text if node.role == Role::Key => walk.add(&node.text),
            Kind::Text => {
                self.consumed.insert(place.node);
                walk.add(if node.is_bytes { "bytes" } else { "text" });
                walk.add_string(&node.text);
            }
            // These are strings that could not be decoded, or may hold some.
            Kind::Error => walk.add_string(&node.text),
            Kind::Other if !node.origin.is_empty() => walk.add_string(&node.text),
            Kind::Number | Kind::Other if node.role != Role::Key => {
                walk.add(&node.words);
                walk.add_source(&node.text);
            }
            Kind::Import => walk.add_source(&node.words),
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
        let is_wanted = |pair: &NodeId| tree.written_key(*pair) == walk.path.member.as_deref();
        match node.kind {
            // A string that is a statement of its own is documentation.
            Kind::Block => children.retain(|&own| tree[own].kind != Kind::Text),
            Kind::Map if walk.path.member.is_some() && children.iter().any(is_wanted) => {
                children.retain(|own| is_wanted(own) || tree.written_key(*own).is_none());
                walk.path.member = None;
            }
            Kind::Member => {
                walk.add_source(&node.text);
                walk.path.member = (node.role != Role::Callee).then(|| node.text.clone());
            }
            Kind::Operator | Kind::Update => walk.add_source(&node.words),
            _ => {}
        }
        walk.follow(place, &children);
    }

    /// A function counts for what it returns, and for what decides that.
    fn visit_function(&self, place: &Place, walk: &mut Digest) {
        let values = self.program.returned(place.node);
        for &value in &values {
            self.follow_conditions(&place.at(value), walk);
        }
        walk.follow(place, &values);
    }

    fn visit_variable(&mut self, place: &Place, walk: &mut Digest) {
        let (tree, program) = (self.tree, self.program);
        let name = &tree[place.node].text;
        let mut definitions = program.definitions(place.node);
        if program.scoping.selves.contains(&name.as_str()) {
            definitions.clear();
        }
        if definitions.is_empty() {
            walk.add_source(name);
        }
        let mut mutations = self.mutations(place.node).to_vec();
        // To set one field does nothing to another.
        mutations.retain(|&statement| {
            let target = tree
                .child(statement, Role::Target)
                .filter(|&own| tree[own].kind == Kind::Member);
            let is_of_name = |&own: &NodeId| {
                tree.child(own, Role::Object)
                    .is_some_and(|object| tree[object].kind == Kind::Name)
            };
            match (target.filter(is_of_name), &walk.path.member) {
                (Some(target), Some(member)) => tree[target].text == *member,
                _ => true,
            }
        });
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
    fn follow_conditions(&self, statement: &Place, walk: &mut Digest) {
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
                let condition = Path {
                    is_condition: true,
                    member: None,
                };
                let own = std::mem::replace(&mut walk.path, condition);
                walk.follow(statement, &heads);
                walk.path = own;
            }
        }
    }

    fn visit_definition(&mut self, place: &Place, walk: &mut Digest) {
        let (tree, program) = (self.tree, self.program);
        let definition = place.node;
        if let Some(value) = program.assigned(definition) {
            return walk.push(place.at(value));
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
                Some(Some(item)) => walk.push(item),
                _ => walk.follow(place, &values),
            },
            _ => walk.push(place.at(binder)),
        }
    }

    fn visit_parameter(&mut self, place: &Place, name: NodeId, walk: &mut Digest) {
        let (tree, program) = (self.tree, self.program);
        let parameter = place.node;
        let Some(function) = tree[parameter].parent else {
            return;
        };
        if let Some(Some(item)) = self.chosen(place, parameter) {
            return walk.push(item);
        }
        // The arguments of a function that is being walked are where it is called.
        let is_walked = walk.has_met(&place.at(function));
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
            walk.add_parameter(&tree[name].text, tree.position(parameter));
            // A callback is given what its call is about.
            if !is_walked
                && let Some(call) = tree.parent_as(function, Kind::Call, Role::Argument)
                && self.library.helper(program, call).is_some()
            {
                let subject = self.library.subject(program, call);
                walk.extend(subject.map(|subject| place.at(subject)));
            }
        }
        let default = tree.child(parameter, Role::Value);
        walk.extend(default.map(|default| place.at(default)));
        for call in calls {
            let argument = program.argument_for(call.node, parameter).node();
            walk.extend(argument.map(|argument| call.at(argument)));
        }
    }
}
