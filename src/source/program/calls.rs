//! A file with its names resolved: what each call calls, and which argument each parameter gets.

use hashbrown::HashMap;

use super::fields::Fields;
use super::variables::{Exposure, Scoping, Variables, binder};
use crate::source::syntax::{Kind, NodeId, Role, Tree};

/// How many aliases and members a name is followed through.
const MAX_ALIASES: usize = 8;

/// One of the things that a call is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    /// The object of a method.
    Receiver,
    /// The argument at this place, from 0, or else the one with this keyword.
    Argument(usize, &'static str),
}

/// What a call gives for an operand or a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    Given(NodeId),
    Absent,
    /// It may be somewhere in this spread.
    Hidden(NodeId),
}

impl Argument {
    pub(crate) fn node(self) -> Option<NodeId> {
        match self {
            Self::Given(node) | Self::Hidden(node) => Some(node),
            Self::Absent => None,
        }
    }
}

pub(crate) struct Program<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) scoping: &'a Scoping,
    /// Every node, each before its children.
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) variables: Variables<'a>,
    pub(crate) fields: Fields<'a>,
    callees: HashMap<NodeId, Vec<NodeId>>,
    callers: HashMap<NodeId, Vec<NodeId>>,
    /// The modules that are imported with `*`.
    wildcards: Vec<&'a str>,
}

impl<'a> Program<'a> {
    pub(crate) fn new(tree: &'a Tree, scoping: &'a Scoping) -> Self {
        let nodes: Vec<NodeId> = tree.walk(Tree::ROOT).collect();
        let variables = Variables::new(tree, scoping, &nodes);
        let mut program = Self {
            tree,
            scoping,
            fields: Fields::new(tree, scoping, &variables, &nodes),
            variables,
            nodes: Vec::new(),
            callees: HashMap::new(),
            callers: HashMap::new(),
            wildcards: Vec::new(),
        };
        for &node in &nodes {
            if tree[node].kind == Kind::Import && tree[node].text == "*" {
                program.wildcards.push(&tree[node].words);
            }
            if let Some(callee) = tree.child(node, Role::Callee) {
                let functions = program.functions(callee);
                for &function in &functions {
                    program.callers.entry(function).or_default().push(node);
                }
                program.callees.insert(node, functions);
            }
        }
        program.nodes = nodes;
        program
    }

    /// The assignment, parameter or loop that gives a value to a name or a member.
    pub(crate) fn binder(&self, target: NodeId) -> Option<NodeId> {
        binder(self.tree, target)
    }

    /// The definitions whose value a name or a member may have.
    pub(crate) fn definitions(&self, read: NodeId) -> Vec<NodeId> {
        let is_member = self.tree[read].kind == Kind::Member;
        match self.fields.owner(read) {
            Some(_) if is_member || self.scoping.methods_see_members => {
                self.fields.definitions(read)
            }
            None if is_member => {
                let mut found = self.fields.definitions(read);
                // What a module has is not what a class of this file has under the same name.
                if !found.is_empty() && !self.paths(read).is_empty() {
                    found.retain(|&own| self.fields.owner(own).is_none());
                }
                found
            }
            _ => self.variables.reaching(read),
        }
    }

    /// The reads that may get the value of a definition.
    pub(crate) fn reads(&self, definition: NodeId) -> Vec<NodeId> {
        if self.tree[definition].kind == Kind::Member || self.fields.owner(definition).is_some() {
            return self.fields.reads(definition);
        }
        let Some(variable) = self.variables.of(definition) else {
            return Vec::new();
        };
        let mut reads = variable.reads.clone();
        if variable.definitions.len() > 1 && variable.definitions.contains(&definition) {
            reads.retain(|&read| self.variables.reaching(read).contains(&definition));
        }
        reads
    }

    /// What a plain assignment gives to a definition. A function, class or import is its own value.
    pub(crate) fn assigned(&self, definition: NodeId) -> Option<NodeId> {
        let tree = self.tree;
        if matches!(
            tree[definition].kind,
            Kind::Function | Kind::Class | Kind::Import
        ) {
            return Some(definition);
        }
        let parent = tree[definition].parent?;
        let is_plain = matches!(tree[parent].kind, Kind::Assign | Kind::Declare);
        if !is_plain || tree[definition].role != Role::Target {
            return None;
        }
        let mut value = tree
            .children(parent, Role::Value)
            .nth(tree.position(definition))?;
        while tree[value].kind == Kind::Assign {
            value = tree.child(value, Role::Value)?;
        }
        Some(value)
    }

    /// The functions of this file that an expression may be. A class stands for its constructor.
    pub(crate) fn functions(&self, expression: NodeId) -> Vec<NodeId> {
        let tree = self.tree;
        let mut found = Vec::new();
        let mut todo = vec![(expression, 0)];
        while let Some((node, aliases)) = todo.pop() {
            match tree[node].kind {
                Kind::Function if !found.contains(&node) => found.push(node),
                Kind::Class => found.extend(self.constructors(&self.fields.lineage(node))),
                Kind::Name if tree[node].text == "super" => {
                    if let Some(class) = tree.enclosing(node, Kind::Class) {
                        found.extend(self.constructors(&self.fields.lineage(class)[1..]));
                    }
                }
                Kind::Name | Kind::Member if aliases < 2 => {
                    let definitions = self.definitions(node).into_iter().take(MAX_ALIASES);
                    let values = definitions.filter_map(|own| self.assigned(own));
                    todo.extend(values.map(|value| (value, aliases + 1)));
                }
                _ => {}
            }
        }
        found
    }

    /// The constructors of the first class in a lineage that has any.
    fn constructors(&self, lineage: &[NodeId]) -> Vec<NodeId> {
        let name = self.scoping.constructor;
        let found = lineage
            .iter()
            .find_map(|&class| self.variables.named(class, name));
        let mut definitions = found.map_or(Vec::new(), |own| own.definitions.clone());
        definitions.retain(|&own| self.tree[own].kind == Kind::Function);
        definitions
    }

    /// The functions of this file that a call may call.
    pub(crate) fn callees(&self, call: NodeId) -> &[NodeId] {
        self.callees.get(&call).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn callers(&self, function: NodeId) -> &[NodeId] {
        self.callers.get(&function).map_or(&[], Vec::as_slice)
    }

    /// How far beyond the file a definition can be seen.
    pub(crate) fn exposure(&self, definition: NodeId) -> Exposure {
        let tree = self.tree;
        let is_member = self.fields.owner(definition).is_some();
        match self.variables.of(definition) {
            Some(variable) if variable.scope != Tree::ROOT && !is_member => Exposure::Private,
            // It belongs to an object of which nothing is known.
            None if !is_member => Exposure::Exported,
            _ => (self.scoping.exposure)(tree, definition),
        }
    }

    /// Whether a function may have calls besides its [`callers`](Self::callers).
    pub(crate) fn has_unseen_callers(&self, function: NodeId) -> bool {
        let tree = self.tree;
        let holder = tree[function]
            .parent
            .filter(|_| tree[function].role == Role::Value);
        let target = holder.and_then(|holder| tree.child(holder, Role::Target));
        let definition = target.unwrap_or(function);
        let is_passed_on = |read: &NodeId| tree[*read].role != Role::Callee;
        self.callers(function).is_empty()
            || self.exposure(definition) != Exposure::Private
            || self.reads(definition).iter().any(is_passed_on)
    }

    /// What a function may return.
    pub(crate) fn returned(&self, function: NodeId) -> Vec<NodeId> {
        let tree = self.tree;
        let mut values = Vec::new();
        let mut todo: Vec<NodeId> = tree.children(function, Role::Body).collect();
        if let [body] = todo[..]
            && tree[body].kind != Kind::Block
        {
            return todo;
        }
        if self.scoping.blocks_have_values {
            let last = todo.first().and_then(|&body| tree[body].children.last());
            values.extend(last.filter(|&&last| tree[last].kind != Kind::Return));
        }
        while let Some(node) = todo.pop() {
            match tree[node].kind {
                Kind::Return => values.push(*tree[node].children.first().unwrap_or(&node)),
                Kind::Function | Kind::Class => {}
                _ => todo.extend(tree[node].children.iter().rev()),
            }
        }
        values
    }

    pub(crate) fn operand(&self, call: NodeId, operand: Operand) -> Argument {
        match operand {
            Operand::Argument(place, keyword) => self.argument(call, Some(place), keyword),
            Operand::Receiver => {
                let member = self.tree.child(call, Role::Callee).unwrap_or(call);
                let object = self.tree.child(member, Role::Object);
                object.map_or(Argument::Absent, Argument::Given)
            }
        }
    }

    /// The argument with this keyword, or else the one at this place.
    pub(crate) fn argument(&self, call: NodeId, place: Option<usize>, keyword: &str) -> Argument {
        let tree = self.tree;
        let mut found = Argument::Absent;
        let mut position = 0;
        for argument in tree.children(call, Role::Argument) {
            match tree[argument].kind {
                Kind::Keyword if tree[argument].text == keyword => {
                    let value = tree.child(argument, Role::Value);
                    return value.map_or(Argument::Hidden(argument), Argument::Given);
                }
                Kind::Keyword => {}
                Kind::Spread | Kind::Error if found == Argument::Absent => {
                    found = Argument::Hidden(argument);
                }
                _ if found == Argument::Absent && place == Some(position) => {
                    found = Argument::Given(argument);
                }
                _ => position += 1,
            }
        }
        found
    }

    /// The parameters of a function that the arguments of a call go to.
    pub(crate) fn parameters(&self, function: NodeId, call: Option<NodeId>) -> Vec<NodeId> {
        let tree = self.tree;
        let is_self = |node: NodeId| self.scoping.selves.contains(&tree[node].text.as_str());
        let mut parameters: Vec<NodeId> = tree.children(function, Role::Parameter).collect();
        let first = parameters.first();
        let first = first.and_then(|&own| tree.child(own, Role::Target));
        // As in `Base.__init__(self, pattern)`.
        let given = call.and_then(|call| tree.child(call, Role::Argument));
        let is_given = given.is_some_and(is_self)
            && call.is_some_and(|call| match self.operand(call, Operand::Receiver) {
                Argument::Given(object) => tree[object].kind == Kind::Name && !is_self(object),
                _ => false,
            });
        if self.scoping.self_is_parameter && first.is_some_and(is_self) && !is_given {
            parameters.remove(0);
        }
        parameters
    }

    /// What a call gives to a parameter.
    pub(crate) fn argument_for(&self, call: NodeId, parameter: NodeId) -> Argument {
        let tree = self.tree;
        let (Some(function), Some(target)) =
            (tree[parameter].parent, tree.child(parameter, Role::Target))
        else {
            return Argument::Hidden(call);
        };
        let mut place = Some(0);
        for own in self.parameters(function, Some(call)) {
            let own_target = tree.child(own, Role::Target);
            let is_rest = own_target.is_some_and(|own| tree[own].kind == Kind::Spread);
            if own == parameter && !is_rest {
                return self.argument(call, place, &tree[target].text);
            }
            place = place.filter(|_| !is_rest).map(|place| place + 1);
        }
        Argument::Hidden(call)
    }

    /// What an expression may name outside the file, with imports and aliases undone, such as
    /// `re.compile`.
    pub(crate) fn paths(&self, expression: NodeId) -> Vec<String> {
        let tree = self.tree;
        let mut paths = Vec::new();
        let mut todo = vec![(expression, String::new())];
        for _ in 0..2 * MAX_ALIASES {
            let Some((node, rest)) = todo.pop() else {
                break;
            };
            let name = &tree[node].text;
            match tree[node].kind {
                Kind::Import => paths.push(format!("{}{rest}", tree[node].words)),
                Kind::Member => {
                    let object = tree.child(node, Role::Object);
                    todo.extend(object.map(|object| (object, format!(".{name}{rest}"))));
                }
                Kind::Name if self.scoping.selves.contains(&name.as_str()) => {}
                Kind::Name => {
                    let definitions = self
                        .variables
                        .of(node)
                        .map_or(&[][..], |own| &own.definitions);
                    if definitions.is_empty() {
                        paths.push(format!("{name}{rest}"));
                        let modules = self.wildcards.iter();
                        paths.extend(modules.map(|module| format!("{module}.{name}{rest}")));
                    }
                    let definitions = definitions.iter().take(MAX_ALIASES);
                    let values = definitions.filter_map(|&own| self.assigned(own));
                    todo.extend(values.map(|value| (value, rest.clone())));
                }
                _ => {}
            }
        }
        paths
    }
}
