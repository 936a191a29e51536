//! The state of an evaluation: which call each function is in, and which way each fork goes.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use crate::source::library::Library;
use crate::source::program::{Program, VariableId};
use crate::source::syntax::{NodeId, Tree};

/// The steps that one pattern may take, and that all those of a file may.
const PATTERN_STEPS: usize = 200_000;
const FILE_STEPS: usize = 20_000_000;

/// How deeply evaluations may nest, which bounds the call stack.
const MAX_DEPTH: usize = 120;

/// An expression, with the calls and items that it is evaluated for.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(crate) node: NodeId,
    bindings: Option<Rc<Binding>>,
}

#[derive(Debug)]
struct Binding {
    key: NodeId,
    value: Place,
    outer: Option<Rc<Binding>>,
}

impl Place {
    pub(crate) fn new(node: NodeId) -> Self {
        Self {
            node,
            bindings: None,
        }
    }

    /// Another expression under the same bindings.
    pub(crate) fn at(&self, node: NodeId) -> Self {
        Self {
            node,
            bindings: self.bindings.clone(),
        }
    }

    /// The same with a function bound to a call, or the target of a loop to an item.
    pub(crate) fn with(&self, key: NodeId, value: Self) -> Self {
        let outer = self.bindings.clone();
        Self {
            node: self.node,
            bindings: Some(Rc::new(Binding { key, value, outer })),
        }
    }

    pub(crate) fn bound(&self, key: NodeId) -> Option<&Self> {
        let mut bindings = std::iter::successors(self.bindings.as_ref(), |own| own.outer.as_ref());
        bindings.find(|own| own.key == key).map(|own| &own.value)
    }

    /// The node, and what the innermost binding is bound to. Places that differ seldom share these.
    pub(crate) fn key(&self) -> (NodeId, Option<NodeId>) {
        (self.node, self.bindings.as_ref().map(|own| own.value.node))
    }

    /// The node, and the address of its bindings.
    pub(super) fn address(&self) -> (NodeId, usize) {
        let address = self.bindings.as_ref().map(|own| Rc::as_ptr(own).addr());
        (self.node, address.unwrap_or(0))
    }
}

/// A node at which an evaluation can go several ways.
#[derive(Clone, Debug)]
pub(crate) struct Fork {
    pub(crate) key: NodeId,
    /// `None` leaves the value unknown, as for a call from another file.
    pub(crate) ways: Vec<Option<Place>>,
    /// Whether each way is a pattern of its own, as the calls of a wrapper and the items of a list
    /// are. The branches of a condition are forms of one pattern.
    pub(crate) makes_sites: bool,
}

/// The way that is taken at a fork.
pub(crate) type Choice = (NodeId, Option<Place>);

/// The keys that a container is known to have, with their values.
pub(super) type Entries = Rc<Vec<(String, Place)>>;

pub(crate) struct Evaluator<'a> {
    pub(crate) program: &'a Program<'a>,
    pub(crate) library: &'a Library,
    pub(crate) tree: &'a Tree,
    pub(crate) source: &'a str,
    pub(crate) choices: Vec<Choice>,
    /// The first fork that was met and is not among the choices.
    pub(crate) fork: Option<Fork>,
    /// Whether the evaluation will be made again for each way of that fork.
    pub(crate) takes_forks: bool,
    /// The literal or the call that makes the pattern.
    pub(crate) origin: NodeId,
    /// The strings that have gone into some pattern.
    pub(crate) consumed: HashSet<NodeId>,
    pub(super) mutations: HashMap<VariableId, Rc<Vec<NodeId>>>,
    pub(super) entries: HashMap<VariableId, Option<Entries>>,
    pub(super) depth: usize,
    pattern_steps: usize,
    file_steps: usize,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(program: &'a Program<'a>, library: &'a Library, source: &'a str) -> Self {
        Self {
            program,
            library,
            tree: program.tree,
            source,
            choices: Vec::new(),
            fork: None,
            takes_forks: false,
            origin: Tree::ROOT,
            consumed: HashSet::new(),
            mutations: HashMap::new(),
            entries: HashMap::new(),
            depth: 0,
            pattern_steps: 0,
            file_steps: 0,
        }
    }

    /// Begins on another pattern.
    pub(crate) fn start(&mut self, origin: NodeId, choices: &[Choice]) {
        self.origin = origin;
        self.choices = choices.to_vec();
        self.fork = None;
        self.takes_forks = false;
        self.pattern_steps = 0;
    }

    /// Counts some steps of an evaluation. It fails if there are none left.
    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        self.pattern_steps += steps;
        let has_steps = self.spend_on_file(steps) && self.pattern_steps < PATTERN_STEPS;
        (has_steps && self.depth < MAX_DEPTH).then_some(())
    }

    /// Counts steps against the file alone, and says whether any are left.
    pub(crate) fn spend_on_file(&mut self, steps: usize) -> bool {
        self.file_steps += steps;
        self.file_steps < FILE_STEPS
    }

    /// The way that is taken at a node, if one was chosen.
    pub(crate) fn chosen(&self, place: &Place, key: NodeId) -> Option<Option<Place>> {
        if let Some(bound) = place.bound(key) {
            return Some(Some(bound.clone()));
        }
        let (_, way) = self.choices.iter().find(|(own, _)| *own == key)?;
        Some(way.clone())
    }

    /// The way that is taken at a fork. If none was chosen, it notes the fork.
    pub(super) fn choose(&mut self, place: &Place, fork: Fork) -> Option<Place> {
        if let Some(way) = self.chosen(place, fork.key) {
            return way;
        }
        if self.fork.is_none() && fork.ways.iter().any(Option::is_some) {
            self.fork = Some(fork);
        }
        None
    }

    /// The call that a function is evaluated for. If none was chosen, it notes the fork.
    pub(super) fn call_of(&mut self, place: &Place, function: NodeId) -> Option<Place> {
        if let Some(way) = self.chosen(place, function) {
            return way;
        }
        let callers = self.program.callers(function).iter();
        let mut ways: Vec<_> = callers.map(|&call| Some(Place::new(call))).collect();
        if self.program.has_unseen_callers(function) {
            ways.push(None);
        }
        let fork = Fork {
            key: function,
            ways,
            makes_sites: true,
        };
        self.choose(place, fork)
    }
}
