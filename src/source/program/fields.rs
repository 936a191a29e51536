//! The members of classes and objects. Types are not known, so members are told apart by name, and
//! by class where the object is `self` or a class of the file.

use hashbrown::HashMap;

use super::variables::{Scoping, Variables, binder};
use crate::source::syntax::{Kind, NodeId, Role, Tree};

/// Everything that is written with one member's name.
#[derive(Default)]
struct Field {
    /// Definitions in the bodies of classes, and members that are assigned to.
    definitions: Vec<NodeId>,
    reads: Vec<NodeId>,
}

pub(crate) struct Fields<'a> {
    tree: &'a Tree,
    by_name: HashMap<&'a str, Field>,
    /// The class of each definition and member, where that is known.
    owners: HashMap<NodeId, NodeId>,
    bases: HashMap<NodeId, Vec<NodeId>>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(
        tree: &'a Tree,
        scoping: &Scoping,
        variables: &Variables,
        nodes: &[NodeId],
    ) -> Self {
        let class_named = |name: NodeId| match variables.of(name)?.definitions[..] {
            [only] if tree[only].kind == Kind::Class => Some(only),
            _ => None,
        };
        let mut by_name: HashMap<&str, Field> = HashMap::new();
        let mut owners = HashMap::new();
        let mut bases = HashMap::new();
        for &node in nodes {
            if tree[node].kind == Kind::Class {
                let known = tree.children(node, Role::Base).filter_map(class_named);
                bases.insert(node, known.collect());
            }
            if tree[node].kind == Kind::Member {
                let field = by_name.entry(&tree[node].text).or_default();
                match binder(tree, node) {
                    Some(_) => field.definitions.push(node),
                    None => field.reads.push(node),
                }
                let owner = tree.child(node, Role::Object).and_then(|object| {
                    // Python's `super()` is a call.
                    let object = tree.child(object, Role::Callee).unwrap_or(object);
                    if tree[object].kind == Kind::Name
                        && scoping.selves.contains(&tree[object].text.as_str())
                    {
                        return tree.enclosing(node, Kind::Class);
                    }
                    class_named(object)
                });
                owners.extend(owner.map(|class| (node, class)));
            } else if let Some(variable) = variables.of(node)
                && tree[variable.scope].kind == Kind::Class
            {
                owners.insert(node, variable.scope);
                let field = by_name.entry(&tree[node].text).or_default();
                if variable.definitions.contains(&node) {
                    field.definitions.push(node);
                } else if binder(tree, node).is_none() {
                    field.reads.push(node);
                }
            }
        }
        Self {
            tree,
            by_name,
            owners,
            bases,
        }
    }

    /// The class that a member, or a name that refers to one, is known to belong to.
    pub(crate) fn owner(&self, node: NodeId) -> Option<NodeId> {
        self.owners.get(&node).copied()
    }

    /// The class, and then those of the file that it inherits from.
    pub(crate) fn lineage(&self, class: NodeId) -> Vec<NodeId> {
        let mut lineage = vec![class];
        let mut next = 0;
        while let Some(own) = lineage.get(next) {
            for &base in self.bases.get(own).into_iter().flatten() {
                if !lineage.contains(&base) {
                    lineage.push(base);
                }
            }
            next += 1;
        }
        lineage
    }

    fn may_meet(&self, first: NodeId, second: NodeId) -> bool {
        let (Some(first), Some(second)) = (self.owner(first), self.owner(second)) else {
            return true;
        };
        self.lineage(first).contains(&second) || self.lineage(second).contains(&first)
    }

    /// The definitions whose value a member may have.
    pub(crate) fn definitions(&self, member: NodeId) -> Vec<NodeId> {
        let mut found = self.all_definitions(&self.tree[member].text).to_vec();
        found.retain(|&definition| self.may_meet(definition, member));
        // What a class defines in its body hides what its bases define in theirs.
        if let Some(class) = self.owner(member) {
            let is_in_body = |own: NodeId| self.tree[own].kind != Kind::Member;
            let is_own = |own: NodeId| is_in_body(own) && self.owner(own) == Some(class);
            let is_super = self
                .tree
                .walk(member)
                .take(3)
                .any(|part| self.tree[part].text == "super");
            let bases = &self.lineage(class)[1..];
            let is_inherited = |own| self.owner(own).is_some_and(|owner| bases.contains(&owner));
            if is_super {
                found.retain(|&own| is_inherited(own));
            } else if found.iter().any(|&own| is_own(own)) {
                found.retain(|&own| !(is_in_body(own) && is_inherited(own)));
            }
        }
        found
    }

    pub(crate) fn all_definitions(&self, name: &str) -> &[NodeId] {
        self.by_name.get(name).map_or(&[], |own| &own.definitions)
    }

    /// The reads that may get the value of a definition.
    pub(crate) fn reads(&self, definition: NodeId) -> Vec<NodeId> {
        let mut found = self.all_reads(&self.tree[definition].text).to_vec();
        found.retain(|&read| self.may_meet(definition, read));
        found
    }

    pub(crate) fn all_reads(&self, name: &str) -> &[NodeId] {
        self.by_name.get(name).map_or(&[], |own| &own.reads)
    }
}
