//! The places that change a list or a map after it is made.

use std::rc::Rc;

use hashbrown::HashSet;

use super::place::Evaluator;
use crate::source::library::Helper;
use crate::source::syntax::{Kind, NodeId, Role};

impl Evaluator<'_> {
    /// The assignments and calls that change what a name or a field holds, also through another
    /// name or a parameter.
    pub(super) fn mutations(&mut self, read: NodeId) -> Rc<Vec<NodeId>> {
        let program = self.program;
        let id = program.variables.id(read);
        if let Some(known) = id.and_then(|id| self.mutations.get(&id)) {
            return known.clone();
        }
        let mut todo = match id {
            Some(id) if program.fields.owner(read).is_none() => {
                program.variables.get(id).reads.clone()
            }
            _ => program.fields.reads(read),
        };
        let mut seen: HashSet<NodeId> = todo.iter().copied().collect();
        let mut found = Vec::new();
        // What a method does to its own object is followed field by field.
        let name = self.tree[read].text.as_str();
        if program.scoping.selves.contains(&name) {
            todo.clear();
        }
        while let Some(node) = todo.pop() {
            self.spend_on_file(1);
            found.extend(self.mutation_through(node));
            for alias in self.aliases(node) {
                let reads = program.reads(alias).into_iter();
                todo.extend(reads.filter(|&own| seen.insert(own)));
            }
        }
        found.sort_by_key(|&node| self.tree[node].span.start);
        let found = Rc::new(found);
        self.mutations.extend(id.map(|id| (id, found.clone())));
        found
    }

    /// The assignment or call that changes a value, or a part of it, where it is read.
    fn mutation_through(&self, mut node: NodeId) -> Option<NodeId> {
        let tree = self.tree;
        loop {
            let parent = tree[node].parent?;
            match (tree[parent].kind, tree[node].role) {
                (Kind::Member | Kind::Index, Role::Object) => {
                    if tree[parent].text == "lastIndex" {
                        return None;
                    }
                    if let Some(binder) = self.program.binder(parent) {
                        return Some(binder);
                    }
                    node = parent;
                }
                (Kind::Call, Role::Callee | Role::Argument) => {
                    let helper = self.library.helper(self.program, parent)?;
                    let subject = self.library.subject(self.program, parent)?;
                    let is_changed = helper == Helper::Mutate && tree.is_within(subject, node);
                    return is_changed.then_some(parent);
                }
                (Kind::Operator, _) if tree[parent].words == "<<" => return Some(parent),
                _ => return None,
            }
        }
    }

    /// The names that are given the very value that is read here.
    fn aliases(&self, node: NodeId) -> Vec<NodeId> {
        let (tree, program) = (self.tree, self.program);
        let argument = tree.parent_as(node, Kind::Keyword, Role::Value);
        let argument = argument.unwrap_or(node);
        let Some(parent) = tree[argument].parent else {
            return Vec::new();
        };
        let mut holders = Vec::new();
        match (tree[parent].kind, tree[argument].role) {
            (Kind::Assign | Kind::Declare, Role::Value) => holders.push(parent),
            (Kind::Call, Role::Argument) => {
                for &function in program.callees(parent) {
                    let parameters = tree.children(function, Role::Parameter);
                    holders.extend(
                        parameters
                            .filter(|&own| program.argument_for(parent, own).node() == Some(node)),
                    );
                }
            }
            _ => {}
        }
        let targets = holders.into_iter();
        targets
            .filter_map(|holder| tree.child(holder, Role::Target))
            .collect()
    }
}
