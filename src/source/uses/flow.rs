//! Following a value forwards: through variables, fields, lists, maps, arguments and results.

use hashbrown::HashSet;

use crate::source::library::{Helper, Library};
use crate::source::program::{Argument, Exposure, Program};
use crate::source::syntax::{Kind, NodeId, Role, Tree};
use crate::source::value::Choice;

/// A value that is in more lists and maps than this, or that takes more steps, is taken to escape.
const MAX_NESTING: usize = 8;
const MAX_STEPS: usize = 20_000;

/// The keys under which the value lies in a container, the outermost last. `None` is any key. With
/// no keys, it is the value itself.
pub(super) type Keys = Vec<Option<String>>;

/// Where a value ends up. To be tested for being there, or to be dropped, leaves no trace here.
#[derive(Default)]
pub(super) struct Flow {
    /// The expressions whose parents look at it in some other way, and the lists and maps of names
    /// that it is taken apart into. They are in the order of the source.
    pub(super) arrivals: Vec<NodeId>,
    pub(super) exposure: Exposure,
}

pub(super) struct Tracker<'a> {
    program: &'a Program<'a>,
    library: &'a Library,
    tree: &'a Tree,
    /// A function that was evaluated for one of its calls returns to that call alone.
    choices: &'a [Choice],
    todo: Vec<(NodeId, Keys)>,
    seen: HashSet<(NodeId, Keys)>,
    flow: Flow,
}

impl<'a> Tracker<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        library: &'a Library,
        choices: &'a [Choice],
    ) -> Self {
        Self {
            program,
            library,
            tree: program.tree,
            choices,
            todo: Vec::new(),
            seen: HashSet::new(),
            flow: Flow::default(),
        }
    }

    /// Goes on from all that has been pushed or bound.
    pub(super) fn run(mut self) -> Flow {
        while let Some((node, keys)) = self.todo.pop() {
            self.step(node, keys);
        }
        let tree = self.tree;
        self.flow
            .arrivals
            .sort_by_key(|&node| tree[node].span.start);
        self.flow
    }

    /// Notes that an expression has the value.
    pub(super) fn push(&mut self, node: NodeId, keys: Keys) {
        if keys.len() > MAX_NESTING || self.seen.len() > MAX_STEPS {
            self.escape();
        } else if self.seen.insert((node, keys.clone())) {
            self.todo.push((node, keys));
        }
    }

    fn escape(&mut self) {
        self.flow.exposure = Exposure::Exported;
    }

    fn arrive(&mut self, node: NodeId, keys: &Keys) {
        if keys.is_empty() {
            self.flow.arrivals.push(node);
        } else {
            self.escape();
        }
    }

    fn step(&mut self, node: NodeId, keys: Keys) {
        let tree = self.tree;
        let Some(parent) = tree[node].parent else {
            return;
        };
        let has_value = self.program.scoping.blocks_have_values;
        match (tree[parent].kind, tree[node].role) {
            (_, Role::Condition) => {}
            (Kind::Block, _) if has_value && tree[parent].children.last() == Some(&node) => {
                self.push(parent, keys);
            }
            (Kind::Branch | Kind::Loop, Role::Body) if has_value => self.push(parent, keys),
            (Kind::Block | Kind::Class, _) => {}
            (Kind::Branch | Kind::Loop, _) if tree[node].kind == Kind::Block => {}
            (Kind::Choice, Role::Value) => self.push(parent, keys),
            (Kind::Operator, _) => self.operand(node, parent, keys),
            (Kind::Assign | Kind::Declare | Kind::Parameter, Role::Value) => {
                match tree.children(parent, Role::Target).nth(tree.position(node)) {
                    Some(target) => self.bind(target, keys.clone()),
                    None => self.escape(),
                }
                if tree[parent].kind == Kind::Assign {
                    self.push(parent, keys);
                }
            }
            (Kind::Loop | Kind::Comprehension, Role::Value) if !keys.is_empty() => {
                for target in tree.children(parent, Role::Target) {
                    self.bind(target, item(&keys));
                }
            }
            (Kind::Comprehension, Role::Body) => self.push(parent, under(keys, None)),
            (Kind::Return, _) | (Kind::Function, Role::Body) => self.returned(node, keys),
            (Kind::List, _) => {
                let is_spread = |&own: &NodeId| tree[own].kind == Kind::Spread;
                let is_fixed = !tree[parent].children.iter().any(is_spread);
                let position = is_fixed.then(|| tree.position(node).to_string());
                self.push(parent, under(keys, position));
            }
            (Kind::Pair, Role::Value) => match tree[parent].parent {
                Some(map) if tree[map].kind == Kind::Map => {
                    self.push(map, under(keys, tree.written_key(parent).map(String::from)));
                }
                _ => self.escape(),
            },
            (Kind::Member | Kind::Index, Role::Object) => self.object(node, parent, keys),
            (Kind::Keyword, Role::Value) => self.argument(node, tree[parent].parent, keys),
            (Kind::Call, Role::Argument) => self.argument(node, Some(parent), keys),
            _ => self.arrive(node, &keys),
        }
    }

    fn operand(&mut self, node: NodeId, operator: NodeId, keys: Keys) {
        let tree = self.tree;
        let operands = &tree[operator].children;
        let is_constant =
            |&own: &NodeId| matches!(tree[own].kind, Kind::Null | Kind::True | Kind::False);
        match tree[operator].words.as_str() {
            "||" | "or" | "??" => self.push(operator, keys),
            "*" | "&" | "await" if operands.len() == 1 => self.push(operator, keys),
            // The first operand is the result only if it is not there.
            "&&" | "and" if operands.last() == Some(&node) => self.push(operator, keys),
            "&&" | "and" | "!" | "not" => {}
            "==" | "!=" | "===" | "!==" | "is" | "is not" if operands.iter().any(is_constant) => {}
            _ => self.arrive(node, &keys),
        }
    }

    /// Notes that a name, a field, or a list or map of those is given the value.
    pub(super) fn bind(&mut self, target: NodeId, keys: Keys) {
        let (tree, program) = (self.tree, self.program);
        match (tree[target].kind, keys.last()) {
            (Kind::Name | Kind::Member, _) => {
                self.flow.exposure = self.flow.exposure.max(program.exposure(target));
                for read in program.reads(target) {
                    self.push(read, keys.clone());
                }
            }
            (Kind::List | Kind::Map, None) => self.flow.arrivals.push(target),
            (Kind::List | Kind::Map, Some(key)) => {
                for (position, &part) in tree[target].children.iter().enumerate() {
                    let (own, part) = match tree[part].kind {
                        Kind::Pair => (
                            tree.written_key(part).map(String::from),
                            tree.child(part, Role::Value),
                        ),
                        Kind::Name | Kind::List | Kind::Map => {
                            (Some(position.to_string()), Some(part))
                        }
                        _ => (None, None),
                    };
                    match part {
                        Some(part) if may_be_same(key, &own) => self.bind(part, item(&keys)),
                        Some(_) => {}
                        None => self.escape(),
                    }
                }
            }
            _ => self.escape(),
        }
    }

    fn returned(&mut self, value: NodeId, keys: Keys) {
        let (tree, program) = (self.tree, self.program);
        let Some(function) = tree.enclosing(value, Kind::Function) else {
            return self.escape();
        };
        let chosen = self.choices.iter().find(|(key, _)| *key == function);
        if let Some((_, Some(call))) = chosen {
            return self.push(call.node, keys);
        }
        if let Some(call) = tree.parent_as(function, Kind::Call, Role::Argument) {
            return match self.library.helper(program, call) {
                Some(Helper::Lazy) => self.push(call, keys),
                Some(Helper::Map) => self.push(call, under(keys, None)),
                Some(Helper::Each | Helper::Filter | Helper::Item) => {}
                _ => self.escape(),
            };
        }
        if program.has_unseen_callers(function) {
            self.escape();
        }
        for &call in program.callers(function) {
            self.push(call, keys.clone());
        }
    }

    /// The value is the object of a member or an index.
    fn object(&mut self, node: NodeId, access: NodeId, keys: Keys) {
        let tree = self.tree;
        let call = tree.method_call(node);
        if tree[access].kind == Kind::Member
            && !self.is_run_by(call, node)
            && let Some(helper) = self.library.helper(self.program, call.unwrap_or(access))
        {
            return self.helped(helper, node, call.unwrap_or(access), keys);
        }
        let Some(key) = keys.last().filter(|_| call.is_none()) else {
            return self.arrive(node, &keys);
        };
        // A negative position is not written as a number, so it counts as any.
        let is_assigned = self.program.binder(access).is_some();
        if !is_assigned && may_be_same(key, &tree.written_key(access).map(String::from)) {
            self.push(access, item(&keys));
        }
    }

    /// Whether a call of the library takes this for its pattern.
    fn is_run_by(&self, call: Option<NodeId>, node: NodeId) -> bool {
        call.is_some_and(|call| self.library.runner(self.program, call, node).is_some())
    }

    fn argument(&mut self, node: NodeId, call: Option<NodeId>, keys: Keys) {
        let (tree, program) = (self.tree, self.program);
        let Some(call) = call.filter(|&call| !self.is_run_by(Some(call), node)) else {
            return self.arrive(node, &keys);
        };
        if let Some(helper) = self.library.helper(program, call)
            && self.library.subject(program, call) == Some(node)
        {
            return self.helped(helper, node, call, keys);
        }
        let mut targets = Vec::new();
        for &function in program.callees(call) {
            for parameter in tree.children(function, Role::Parameter) {
                if program.argument_for(call, parameter) == Argument::Given(node) {
                    targets.extend(tree.child(parameter, Role::Target));
                }
            }
        }
        if targets.is_empty() {
            self.arrive(node, &keys);
        }
        for target in targets {
            self.bind(target, keys.clone());
        }
    }

    fn helped(&mut self, helper: Helper, node: NodeId, call: NodeId, keys: Keys) {
        match helper {
            Helper::Same => self.push(call, keys),
            Helper::Test => {}
            Helper::Count if !keys.is_empty() => {}
            Helper::Item if !keys.is_empty() => {
                self.give_to_callbacks(call, item(&keys));
                self.push(call, item(&keys));
            }
            Helper::Map | Helper::Each | Helper::Filter => {
                // A value that is no list may be an optional one, which is its own only item.
                if !self.give_to_callbacks(call, item(&keys)) {
                    self.arrive(node, &keys);
                }
                if helper == Helper::Filter {
                    self.push(
                        call,
                        if keys.is_empty() {
                            keys
                        } else {
                            under(item(&keys), None)
                        },
                    );
                }
            }
            _ => self.arrive(node, &keys),
        }
    }

    /// Gives the value to the first parameter of each function among the arguments, if there is one.
    fn give_to_callbacks(&mut self, call: NodeId, keys: Keys) -> bool {
        let tree = self.tree;
        let arguments = tree.children(call, Role::Argument);
        let functions: Vec<NodeId> = arguments
            .flat_map(|own| self.program.functions(own))
            .collect();
        for &function in &functions {
            self.bind_first_parameter(function, keys.clone());
        }
        !functions.is_empty()
    }

    pub(super) fn bind_first_parameter(&mut self, function: NodeId, keys: Keys) {
        let first = self.program.parameters(function, None).first().copied();
        match first.and_then(|first| self.tree.child(first, Role::Target)) {
            Some(target) => self.bind(target, keys),
            // It may know its argument by a word such as `it` or `arguments`.
            None => self.escape(),
        }
    }
}

fn under(mut keys: Keys, key: Option<String>) -> Keys {
    keys.push(key);
    keys
}

/// The keys of the value in an item of the outermost container.
fn item(keys: &Keys) -> Keys {
    keys[..keys.len().saturating_sub(1)].to_vec()
}

fn may_be_same(first: &Option<String>, second: &Option<String>) -> bool {
    first.is_none() || second.is_none() || first == second
}
