//! Which variable each name is, and which of its definitions can reach each read of it.

use hashbrown::{HashMap, HashSet};
use index_vec::IndexVec;

use crate::id::id_type;
use crate::source::syntax::{Kind, NodeId, Role, Tree};

id_type! {
    /// A variable of a file.
    pub(crate) struct VariableId;
}

/// Past so many definitions of one variable, each is taken to reach every read.
const MAX_ORDERED: usize = 64;

/// How far beyond its file something can be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exposure {
    #[default]
    Private,
    /// Other files can get at it, but nothing says that they are meant to.
    Reachable,
    Exported,
}

/// A language's rules for names.
pub(crate) struct Scoping {
    /// Whether assigning to a name makes it a variable of the function, with no declaration.
    pub(crate) assignment_declares: bool,
    /// Whether methods see the members of their class by their bare names.
    pub(crate) methods_see_members: bool,
    /// The names by which a method knows its object or class.
    pub(crate) selves: &'static [&'static str],
    /// Whether a method's first parameter is its object, if it has one of those names.
    pub(crate) self_is_parameter: bool,
    /// The name of constructors. One that is named as its class is always known.
    pub(crate) constructor: &'static str,
    /// Whether a block has the value of its last statement.
    pub(crate) blocks_have_values: bool,
    /// Whether an assignment in a function without a name is to a variable of the one around it.
    pub(crate) closures_share_variables: bool,
    /// Who can see a definition that stands at the top of a file or in a class.
    pub(crate) exposure: fn(&Tree, NodeId) -> Exposure,
}

#[derive(Debug)]
pub(crate) struct Variable {
    /// The block, loop, function or class that it lives in.
    pub(crate) scope: NodeId,
    /// Names that are given a value, and functions, classes and imports.
    pub(crate) definitions: Vec<NodeId>,
    pub(crate) reads: Vec<NodeId>,
}

pub(crate) struct Variables<'a> {
    tree: &'a Tree,
    scoping: &'a Scoping,
    all: IndexVec<VariableId, Variable>,
    by_name: HashMap<(NodeId, &'a str), VariableId>,
    of_node: IndexVec<NodeId, Option<VariableId>>,
}

impl<'a> Variables<'a> {
    pub(super) fn new(tree: &'a Tree, scoping: &'a Scoping, nodes: &[NodeId]) -> Self {
        let mut variables = Self {
            tree,
            scoping,
            all: IndexVec::new(),
            by_name: HashMap::new(),
            of_node: IndexVec::from_vec(vec![None; tree.len()]),
        };
        // A name can be used above its declaration, so declarations come first.
        let mut outer = HashSet::new();
        for &node in nodes {
            let name = tree[node].text.as_str();
            if let Some(global) = tree[node]
                .parent
                .filter(|&up| tree[up].kind == Kind::Global)
            {
                let function = variables.function_scope(node);
                outer.insert((function, name));
                if tree[global].has_word("global") {
                    let variable = variables.declare(Tree::ROOT, name);
                    variables.by_name.insert((function, name), variable);
                }
            } else if let Some(scope) = variables.declaring_scope(node)
                && !outer.contains(&(scope, name))
            {
                variables.of_node[node] = Some(variables.declare(scope, name));
            }
        }
        for &node in nodes {
            if tree[node].kind == Kind::Name && variables.of_node[node].is_none() {
                variables.of_node[node] = Some(variables.look_up(node));
            }
            if let Some(id) = variables.of_node[node] {
                variables.all[id].add(tree, node);
            }
        }
        variables
    }

    fn declare(&mut self, scope: NodeId, name: &'a str) -> VariableId {
        *self.by_name.entry((scope, name)).or_insert_with(|| {
            self.all.push(Variable {
                scope,
                definitions: Vec::new(),
                reads: Vec::new(),
            })
        })
    }

    fn nearest(&self, node: NodeId, kinds: &[Kind]) -> NodeId {
        let mut ancestors = self.tree.ancestors(node);
        let found = ancestors.find(|&above| kinds.contains(&self.tree[above].kind));
        found.unwrap_or(Tree::ROOT)
    }

    fn function_scope(&self, node: NodeId) -> NodeId {
        self.nearest(node, &[Kind::Function, Kind::Class])
    }

    fn block_scope(&self, node: NodeId) -> NodeId {
        if self.scoping.assignment_declares {
            return self.function_scope(node);
        }
        let kinds = [Kind::Block, Kind::Loop, Kind::Function, Kind::Class];
        self.nearest(node, &kinds)
    }

    /// The scope of the variable that a node brings into being, if it does.
    fn declaring_scope(&self, node: NodeId) -> Option<NodeId> {
        let tree = self.tree;
        match tree[node].kind {
            Kind::Function | Kind::Class | Kind::Import => {
                let is_in_map = tree[node]
                    .parent
                    .is_some_and(|up| tree[up].kind == Kind::Map);
                let has_name = !tree[node].text.is_empty() && !is_in_map;
                return has_name.then(|| self.block_scope(node));
            }
            Kind::Name => {}
            _ => return None,
        }
        let binder = binder(tree, node)?;
        match tree[binder].kind {
            Kind::Comprehension => Some(binder),
            Kind::Parameter => Some(self.function_scope(node)),
            Kind::Declare | Kind::Loop if tree[binder].has_word("var") => {
                Some(self.function_scope(node))
            }
            Kind::Declare | Kind::Loop => Some(self.block_scope(node)),
            _ if self.scoping.closures_share_variables => {
                let mut scope = self.function_scope(node);
                while tree[scope].kind == Kind::Function && tree[scope].text.is_empty() {
                    scope = self.function_scope(scope);
                }
                Some(scope)
            }
            _ if self.scoping.assignment_declares => Some(self.function_scope(node)),
            _ => None,
        }
    }

    /// The variable that a name refers to. One that is declared nowhere belongs to the file.
    fn look_up(&mut self, node: NodeId) -> VariableId {
        let tree = self.tree;
        let name = tree[node].text.as_str();
        let mut is_in_method = false;
        let mut below = node;
        for scope in tree.ancestors(node) {
            let kind = tree[scope].kind;
            let is_hidden = kind == Kind::Class
                && !self.scoping.methods_see_members
                && (is_in_method || !self.scoping.assignment_declares);
            // Python evaluates defaults where the function is defined.
            let is_default = self.scoping.assignment_declares
                && kind == Kind::Function
                && tree[below].kind == Kind::Parameter;
            let is_scope = matches!(
                kind,
                Kind::Block | Kind::Loop | Kind::Comprehension | Kind::Function | Kind::Class
            );
            if is_scope
                && !is_hidden
                && !is_default
                && let Some(&variable) = self.by_name.get(&(scope, name))
            {
                return variable;
            }
            is_in_method |= kind == Kind::Function && !is_default;
            below = scope;
        }
        self.declare(Tree::ROOT, name)
    }

    /// The variable that a name refers to, or that a function, class or import defines.
    pub(crate) fn id(&self, node: NodeId) -> Option<VariableId> {
        self.of_node[node]
    }

    pub(crate) fn get(&self, id: VariableId) -> &Variable {
        &self.all[id]
    }

    pub(crate) fn of(&self, node: NodeId) -> Option<&Variable> {
        Some(&self.all[self.of_node[node]?])
    }

    pub(crate) fn named(&self, scope: NodeId, name: &'a str) -> Option<&Variable> {
        Some(&self.all[*self.by_name.get(&(scope, name))?])
    }

    /// The definitions whose value a read may get.
    pub(crate) fn reaching(&self, read: NodeId) -> Vec<NodeId> {
        let Some(variable) = self.of(read) else {
            return Vec::new();
        };
        let mut definitions = variable.definitions.clone();
        if !(2..=MAX_ORDERED).contains(&definitions.len()) {
            return definitions;
        }
        let tree = self.tree;
        let function = tree.enclosing(read, Kind::Function);
        let at = tree[read].span.start;
        // When a definition takes effect, if it is in the same function as the read.
        let time = |definition: NodeId| {
            let binder = binder(tree, definition).unwrap_or(definition);
            let is_local = tree.enclosing(definition, Kind::Function) == function;
            is_local.then(|| match tree[binder].kind {
                Kind::Loop | Kind::Comprehension => tree[binder].span.start,
                _ => tree[binder].span.end,
            })
        };
        // The last definition that every path to the read goes through.
        let mut last = None;
        for &definition in &definitions {
            let statement = binder(tree, definition).unwrap_or(definition);
            let is_sure = match tree[statement].kind {
                Kind::Loop => tree.is_within(read, statement) && tree[read].role != Role::Value,
                _ => always_precedes(tree, statement, read),
            };
            if is_sure && let Some(own) = time(definition).filter(|&own| own <= at) {
                last = last.max(Some((own, statement)));
            }
        }
        // A later definition comes round again in a loop, unless `last` is in that loop too.
        let mut repeated = 0..0;
        for above in tree.ancestors(read) {
            let has_last = last.is_some_and(|(_, statement)| tree.is_within(statement, above));
            if Some(above) == function || has_last {
                break;
            }
            if matches!(tree[above].kind, Kind::Loop | Kind::Comprehension) {
                repeated = tree[above].span.clone();
            }
        }
        let earliest = last.map_or(0, |(own, _)| own);
        definitions.retain(|&definition| {
            time(definition).is_none_or(|own| {
                (earliest..=at).contains(&own) || repeated.contains(&tree[definition].span.start)
            })
        });
        if definitions.is_empty() {
            return variable.definitions.clone();
        }
        definitions
    }
}

impl Variable {
    fn add(&mut self, tree: &Tree, node: NodeId) {
        if tree[node].kind != Kind::Name {
            return self.definitions.push(node);
        }
        let Some(binder) = binder(tree, node) else {
            if tree[node]
                .parent
                .is_none_or(|up| tree[up].kind != Kind::Global)
            {
                self.reads.push(node);
            }
            return;
        };
        let kind = tree[binder].kind;
        if kind == Kind::Update {
            self.reads.push(node);
        }
        if kind != Kind::Declare || tree.child(binder, Role::Value).is_some() {
            self.definitions.push(node);
        }
    }
}

/// The assignment, parameter or loop that gives a value to a name or a member, which may be one of
/// several in its target.
pub(super) fn binder(tree: &Tree, mut node: NodeId) -> Option<NodeId> {
    loop {
        let parent = tree[node].parent?;
        match (tree[parent].kind, tree[node].role) {
            (_, Role::Target) => return Some(parent),
            (Kind::Pair, Role::Key) => return None,
            (Kind::List | Kind::Map | Kind::Pair | Kind::Spread | Kind::Other, _) => node = parent,
            _ => return None,
        }
    }
}

/// Whether `statement` has run whenever `read` is reached, given that it is written first.
fn always_precedes(tree: &Tree, mut statement: NodeId, read: NodeId) -> bool {
    while let Some(parent) = tree[statement].parent {
        match (tree[parent].kind, tree[statement].role) {
            (Kind::Block | Kind::Class | Kind::Function, _) => return tree.is_within(read, parent),
            (Kind::Branch | Kind::Loop, Role::Condition) if tree.is_within(read, parent) => {
                return true;
            }
            (Kind::Assign | Kind::Declare | Kind::Export, _) => statement = parent,
            _ => return false,
        }
    }
    false
}
