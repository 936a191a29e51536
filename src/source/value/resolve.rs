//! Following names, members and calls back to the expressions that they stand for.

use std::rc::Rc;

use super::place::{Entries, Evaluator, Fork, Place};
use crate::source::library::Helper;
use crate::source::program::Argument;
use crate::source::syntax::{Kind, NodeId, Role};

/// How many names in a row are followed. It ends a cycle.
const MAX_CHAIN: usize = 64;

impl Evaluator<'_> {
    /// The expression that a place stands for. A parameter that is given nothing stands for its
    /// [`Kind::Parameter`].
    pub(crate) fn resolve(&mut self, start: &Place) -> Place {
        let mut place = start.clone();
        for _ in 0..MAX_CHAIN {
            match self.step(&place) {
                Some(next) => place = next,
                None => return place,
            }
        }
        start.clone()
    }

    /// The expression that a place stands for at one remove.
    pub(super) fn step(&mut self, place: &Place) -> Option<Place> {
        self.spend(1)?;
        self.depth += 1;
        let tree = self.tree;
        let node = place.node;
        let next = match tree[node].kind {
            Kind::Name => self.variable(place),
            Kind::Member if self.program.fields.owner(node).is_some() => self.variable(place),
            Kind::Member | Kind::Index => self.entry(place),
            Kind::Call => self.result(place),
            Kind::Choice | Kind::Operator => self.branch(place),
            Kind::Block if self.program.scoping.blocks_have_values => {
                tree[node].children.last().map(|&last| place.at(last))
            }
            Kind::Assign => tree.child(node, Role::Value).map(|value| place.at(value)),
            _ => None,
        };
        self.depth -= 1;
        next
    }

    fn variable(&mut self, place: &Place) -> Option<Place> {
        let (tree, program) = (self.tree, self.program);
        let definitions = program.definitions(place.node);
        self.spend(definitions.len())?;
        if definitions.is_empty() || !self.mutations(place.node).is_empty() {
            return None;
        }
        if let [only] = definitions[..] {
            return self.value_of(&place.at(only));
        }
        // What a loop builds up has no bounded number of forms, nor what another function adds to.
        let home = tree.enclosing(definitions[0], Kind::Function);
        let is_plain = |&own: &NodeId| {
            let binder = program.binder(own).unwrap_or(own);
            let is_itself = |part: NodeId| part != own && tree[part].text == tree[own].text;
            let adds = tree[binder].kind == Kind::Update || tree.walk(binder).any(is_itself);
            let is_repeated = tree.enclosing(own, Kind::Loop).is_some()
                || (adds && tree.enclosing(own, Kind::Function) != home);
            tree[own].kind != Kind::Import && !is_repeated
        };
        if !definitions.iter().all(is_plain) {
            return None;
        }
        let mut owners: Vec<_> = definitions
            .iter()
            .map(|&own| program.fields.owner(own))
            .collect();
        owners.dedup();
        let fork = Fork {
            key: place.node,
            ways: definitions.iter().map(|&own| Some(place.at(own))).collect(),
            // Each subclass has a pattern of its own.
            makes_sites: owners.len() == definitions.len(),
        };
        let definition = self.choose(place, fork)?;
        self.value_of(&definition)
    }

    /// What a definition is given.
    fn value_of(&mut self, place: &Place) -> Option<Place> {
        let tree = self.tree;
        let target = place.node;
        if let Some(value) = self.program.assigned(target) {
            return Some(place.at(value));
        }
        let parent = tree[target].parent?;
        match tree[parent].kind {
            Kind::Update => Some(place.at(parent)),
            Kind::Parameter => self.argument(&place.at(parent)),
            Kind::Loop | Kind::Comprehension => {
                let later = tree[parent]
                    .children
                    .iter()
                    .skip_while(|&&own| own != target);
                let list = later.copied().find(|&own| tree[own].role == Role::Value);
                let list = list.or_else(|| tree.child(parent, Role::Value))?;
                self.some_item(place, target, list)
            }
            Kind::List => {
                let position = tree.position(target);
                let is_spread = |&own: &NodeId| tree[own].kind == Kind::Spread;
                if tree[parent].children.iter().any(is_spread) {
                    return None;
                }
                let whole = self.value_of_part(&place.at(parent))?;
                self.items(&whole)?.into_iter().nth(position)
            }
            Kind::Pair => {
                let whole = self.value_of_part(&place.at(tree[parent].parent?))?;
                let entries = self.entries_of(&whole)?;
                only_entry(&entries, tree.written_key(parent)?)
            }
            _ => None,
        }
    }

    fn value_of_part(&mut self, target: &Place) -> Option<Place> {
        self.spend(1)?;
        self.depth += 1;
        let value = self.value_of(target);
        self.depth -= 1;
        value
    }

    /// The item of `list` that was chosen for `key`.
    pub(crate) fn some_item(&mut self, place: &Place, key: NodeId, list: NodeId) -> Option<Place> {
        if let Some(way) = self.chosen(place, key) {
            return way;
        }
        let items = self.items(&place.at(list))?;
        let fork = Fork {
            key,
            ways: items.into_iter().map(Some).collect(),
            makes_sites: true,
        };
        self.choose(place, fork)
    }

    fn argument(&mut self, place: &Place) -> Option<Place> {
        let tree = self.tree;
        let parameter = place.node;
        let function = tree[parameter].parent?;
        if tree.position(parameter) == 0
            && let Some(call) = tree.parent_as(function, Kind::Call, Role::Argument)
            && let Some(Helper::Map | Helper::Filter | Helper::Each) =
                self.library.helper(self.program, call)
        {
            let list = self.library.subject(self.program, call)?;
            return self.some_item(place, parameter, list);
        }
        let call = self.call_of(place, function)?;
        match self.program.argument_for(call.node, parameter) {
            Argument::Given(argument) => Some(call.at(argument)),
            Argument::Absent => {
                Some(place.at(tree.child(parameter, Role::Value).unwrap_or(parameter)))
            }
            Argument::Hidden(_) => None,
        }
    }

    fn result(&mut self, place: &Place) -> Option<Place> {
        let (tree, program) = (self.tree, self.program);
        let call = place.node;
        let function = match program.callees(call) {
            [only] if !tree[call].has_word("new") => *only,
            [] => match self.library.helper(program, call)? {
                Helper::Same => return Some(place.at(self.library.subject(program, call)?)),
                Helper::Lazy => *program
                    .functions(tree.child(call, Role::Argument)?)
                    .first()?,
                _ => return None,
            },
            _ => return None,
        };
        if tree[function].text == program.scoping.constructor && !tree[function].text.is_empty() {
            return None;
        }
        let inside = place.with(function, place.clone());
        let values = program.returned(function);
        self.spend(values.len())?;
        self.one_of(place, values.iter().map(|&own| inside.at(own)).collect())
    }

    /// The form that was chosen for a place.
    fn one_of(&mut self, place: &Place, mut forms: Vec<Place>) -> Option<Place> {
        if forms.len() <= 1 {
            return forms.pop();
        }
        // A choice is kept as a node, since the bindings differ from one evaluation to the next.
        let fork = Fork {
            key: place.node,
            ways: forms.iter().cloned().map(Some).collect(),
            makes_sites: false,
        };
        let chosen = self.choose(place, fork)?;
        forms.into_iter().find(|form| form.node == chosen.node)
    }

    fn branch(&mut self, place: &Place) -> Option<Place> {
        let tree = self.tree;
        let node = place.node;
        let (condition, values) = match (tree[node].words.as_str(), &tree[node].children[..]) {
            _ if tree[node].kind == Kind::Choice => {
                let values: Vec<NodeId> = tree.children(node, Role::Value).collect();
                (tree.child(node, Role::Condition)?, values)
            }
            ("*" | "&", &[only]) => return Some(place.at(only)),
            ("||" | "or", &[first, second]) => (first, vec![first, second]),
            _ => return None,
        };
        let [first, second] = values[..] else {
            return None;
        };
        // A condition is no reason to tell the calls of a function apart.
        let fork = self.fork.take();
        let condition = self.resolve(&place.at(condition)).node;
        self.fork = fork;
        match tree[condition].kind {
            Kind::True => Some(place.at(first)),
            Kind::Text if !tree[condition].text.is_empty() => Some(place.at(first)),
            Kind::False | Kind::Null | Kind::Parameter => Some(place.at(second)),
            _ => self.one_of(place, vec![place.at(first), place.at(second)]),
        }
    }

    /// The items of a list.
    pub(crate) fn items(&mut self, place: &Place) -> Option<Vec<Place>> {
        self.spend(1)?;
        self.depth += 1;
        let place = self.resolve(place);
        let items = self.items_of_resolved(&place);
        self.depth -= 1;
        self.spend(items.as_ref()?.len())?;
        items
    }

    fn items_of_resolved(&mut self, place: &Place) -> Option<Vec<Place>> {
        let (tree, program) = (self.tree, self.program);
        let node = place.node;
        let children = &tree[node].children;
        let mut items = Vec::new();
        match tree[node].kind {
            Kind::List => {
                for &child in children {
                    match (tree[child].kind, &tree[child].children[..]) {
                        (Kind::Spread, &[list]) => items.extend(self.items(&place.at(list))?),
                        (Kind::Spread | Kind::Error, _) => return None,
                        _ => items.push(place.at(child)),
                    }
                }
            }
            Kind::Operator if tree[node].words == "+" => {
                for &child in children {
                    items.extend(self.items(&place.at(child))?);
                }
            }
            Kind::Comprehension if children.len() == 3 => {
                let target = tree.child(node, Role::Target)?;
                let body = place.at(tree.child(node, Role::Body)?);
                for item in self.items(&place.at(tree.child(node, Role::Value)?))? {
                    items.push(body.with(target, item));
                }
            }
            Kind::Call if self.library.helper(program, node) == Some(Helper::Map) => {
                let function = tree.child(node, Role::Argument)?;
                let (Kind::Function, &[body]) =
                    (tree[function].kind, &program.returned(function)[..])
                else {
                    return None;
                };
                let parameter = tree.child(function, Role::Parameter)?;
                for item in self.items(&place.at(self.library.subject(program, node)?))? {
                    items.push(place.at(body).with(parameter, item));
                }
            }
            _ => return None,
        }
        Some(items)
    }

    /// The value of `object.key` or `object[key]`.
    fn entry(&mut self, place: &Place) -> Option<Place> {
        let tree = self.tree;
        let object = place.at(tree.child(place.node, Role::Object)?);
        // The calls of a function are not told apart for the sake of an object's members.
        let fork = self.fork.take();
        let entries = self.entries_of(&object);
        let key = self.key(place);
        let own_fork = std::mem::replace(&mut self.fork, fork);
        if entries.is_none() && self.fork.is_none() {
            self.fork = own_fork.filter(|own| tree[own.key].kind != Kind::Function);
        }
        let entries = entries?;
        if let Some(key) = key {
            return only_entry(&entries, &key);
        }
        let fork = Fork {
            key: place.node,
            ways: entries.iter().map(|(_, own)| Some(own.clone())).collect(),
            makes_sites: true,
        };
        self.choose(place, fork)
    }

    /// The key of a member, an index or a pair.
    fn key(&mut self, place: &Place) -> Option<String> {
        let tree = self.tree;
        if let Some(key) = tree.written_key(place.node) {
            return Some(key.to_owned());
        }
        let key = self.resolve(&place.at(tree.child(place.node, Role::Key)?));
        match tree[key.node].kind {
            Kind::Text | Kind::Number => Some(tree[key.node].text.clone()),
            // A counter that is only ever stepped gives a new key each time.
            Kind::Update if self.is_counter(key.node) => Some(format!("\0{:?}", key.key())),
            _ => None,
        }
    }

    fn is_counter(&self, update: NodeId) -> bool {
        let (tree, program) = (self.tree, self.program);
        let target = tree.child(update, Role::Target);
        let Some(variable) = target.and_then(|target| program.variables.of(target)) else {
            return false;
        };
        let is_step = |&own: &NodeId| {
            let binder = program.binder(own).map(|binder| &tree[binder]);
            binder.is_some_and(|binder| binder.kind == Kind::Declare || binder.words == "++")
        };
        tree[update].words == "++"
            && tree.enclosing(update, Kind::Loop).is_none()
            && variable.definitions.iter().all(is_step)
    }

    /// All that a map or a list holds, if every key is known.
    fn entries_of(&mut self, object: &Place) -> Option<Entries> {
        let tree = self.tree;
        let object = self.resolve(object);
        let node = object.node;
        let mut entries = Vec::new();
        match tree[node].kind {
            Kind::Name => return self.entries_of_variable(&object),
            Kind::Map => {
                self.spend(tree[node].children.len())?;
                for &pair in &tree[node].children {
                    let value = match tree[pair].kind {
                        Kind::Pair => tree.child(pair, Role::Value)?,
                        Kind::Function => pair,
                        _ => return None,
                    };
                    entries.push((self.key(&object.at(pair))?, object.at(value)));
                }
            }
            _ => {
                let items = self.items(&object)?.into_iter().enumerate();
                entries.extend(items.map(|(place, item)| (place.to_string(), item)));
            }
        }
        Some(Rc::new(entries))
    }

    /// The same for a variable that is filled in by assignments such as `table[key] = value`.
    fn entries_of_variable(&mut self, name: &Place) -> Option<Entries> {
        let id = self.program.variables.id(name.node)?;
        if let Some(known) = self.entries.get(&id) {
            return known.clone();
        }
        // The answer is kept for all patterns, so it must owe nothing to the choices of this one.
        self.entries.insert(id, None);
        let choices = std::mem::take(&mut self.choices);
        let entries = self.assigned_entries(name.node).map(Rc::new);
        self.choices = choices;
        self.entries.insert(id, entries.clone());
        entries
    }

    fn assigned_entries(&mut self, name: NodeId) -> Option<Vec<(String, Place)>> {
        let (tree, program) = (self.tree, self.program);
        let mutations = self.mutations(name);
        if mutations.is_empty() {
            return None;
        }
        let mut entries = match program.variables.of(name)?.definitions[..] {
            [] => Vec::new(),
            [only] => self
                .entries_of(&Place::new(program.assigned(only)?))?
                .to_vec(),
            _ => return None,
        };
        for &assignment in mutations.iter() {
            let target = tree.child(assignment, Role::Target)?;
            let object = tree.child(target, Role::Object)?;
            if program.variables.id(object) != program.variables.id(name) {
                return None;
            }
            let value = program.assigned(target)?;
            let mut places = vec![Place::new(target)];
            if let Some(function) = tree.enclosing(assignment, Kind::Function)
                && self.key(&places[0]).is_none_or(|key| key.starts_with('\0'))
                && !program.has_unseen_callers(function)
            {
                let in_call = |&call: &NodeId| Place::new(target).with(function, Place::new(call));
                places = program.callers(function).iter().map(in_call).collect();
            }
            for place in places {
                entries.push((self.key(&place)?, place.at(value)));
            }
        }
        Some(entries)
    }
}

fn only_entry(entries: &Entries, key: &str) -> Option<Place> {
    let mut found = entries.iter().filter(|(own, _)| own == key);
    let (_, value) = found.next()?;
    found.next().is_none().then(|| value.clone())
}
