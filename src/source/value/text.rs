//! Putting strings together from their parts.

use super::format::{self, Part};
use super::pieces::Text;
use super::place::{Evaluator, Place};
use crate::source::library::StringOperation;
use crate::source::program::{Argument, Operand};
use crate::source::syntax::{Kind, NodeId, Role};

/// No engine is given a longer pattern, and a few doublings would fill the memory.
const MAX_SIZE: usize = 1 << 20;

impl Evaluator<'_> {
    /// The string that a place holds.
    pub(crate) fn text(&mut self, place: &Place) -> Text {
        let resolved = self.resolve(place);
        self.depth += 1;
        let text = self.spend(1).and_then(|()| self.composed(&resolved));
        self.depth -= 1;
        match text {
            Some(text) if text.size() <= MAX_SIZE => text,
            _ => self.unknown(&resolved),
        }
    }

    fn composed(&mut self, place: &Place) -> Option<Text> {
        let tree = self.tree;
        let node = &tree[place.node];
        match (node.kind, node.words.as_str()) {
            (Kind::Text, _) => {
                self.consumed.insert(place.node);
                self.spend(node.text.len() / 64)?;
                let mut text = Text::new(&node.text);
                text.is_bytes = node.is_bytes;
                Some(text)
            }
            (Kind::Number, _) => {
                let number: u32 = node.text.parse().ok()?;
                (number.to_string() == node.text).then(|| Text::new(&node.text))
            }
            (Kind::Template, _) => self.concatenation(place, &node.children),
            (Kind::Operator, "+" | ".") | (Kind::Update, "+=" | ".=") => self.sum(place),
            (Kind::Operator, "%") => self.interpolation(place),
            _ if self.is_compiled(place.node) => self.embedded(place),
            (Kind::Call | Kind::Member, _) => self.operation(place),
            _ => None,
        }
    }

    pub(crate) fn concatenation(&mut self, place: &Place, parts: &[NodeId]) -> Option<Text> {
        let mut text = Text::default();
        for &part in parts {
            let part = self.text(&place.at(part));
            self.append(&mut text, &part)?;
        }
        Some(text)
    }

    fn append(&mut self, text: &mut Text, part: &Text) -> Option<()> {
        self.spend(1 + part.size() / 64)?;
        text.push(part);
        Some(())
    }

    fn sum(&mut self, place: &Place) -> Option<Text> {
        let tree = self.tree;
        // A long sum leans to the left, and is read without going down into it.
        let mut terms = Vec::new();
        let mut first = place.node;
        while let [left, right] = tree[first].children[..]
            && tree[first].kind == tree[place.node].kind
            && tree[first].words == tree[place.node].words
        {
            terms.push(right);
            first = left;
        }
        terms.push(first);
        terms.reverse();
        // Numbers at its start are added, not joined.
        let mut is_number = |&term: &NodeId| {
            let term = self.resolve(&place.at(term));
            tree[term.node].kind == Kind::Number
        };
        if terms.len() < 2 || terms[..2].iter().all(&mut is_number) {
            return None;
        }
        self.concatenation(place, &terms)
    }

    /// Python's `template % values`.
    fn interpolation(&mut self, place: &Place) -> Option<Text> {
        let tree = self.tree;
        let [template, values] = tree[place.node].children[..] else {
            return None;
        };
        let template = self.text(&place.at(template));
        let parts = format::percents(template.known()?)?;
        let values = self.resolve(&place.at(values));
        let items = match tree[values.node].kind {
            Kind::List => self.items(&values)?,
            _ => vec![values.clone()],
        };
        let named = |name: &str| {
            let mut pairs = tree[values.node].children.iter().rev();
            let pair = pairs.find(|&&pair| {
                tree[pair].kind == Kind::Spread
                    || (tree[pair].role != Role::Callee && tree.written_key(pair) == Some(name))
            })?;
            Some(values.at(tree.child(*pair, Role::Value)?))
        };
        self.filled(&template, &parts, &items, named)
    }

    fn filled(
        &mut self,
        template: &Text,
        parts: &[Part],
        items: &[Place],
        named: impl Fn(&str) -> Option<Place>,
    ) -> Option<Text> {
        let mut text = Text::default();
        text.is_bytes = template.is_bytes;
        for part in parts {
            let part = match part {
                Part::Text(known) => Text::new(known),
                Part::Numbered(number) => self.text(items.get(*number)?),
                Part::Named(name) => self.text(&named(name)?),
            };
            self.append(&mut text, &part)?;
        }
        Some(text)
    }

    fn given(&self, call: &Place, operand: Operand) -> Option<Place> {
        match self.program.operand(call.node, operand) {
            Argument::Given(node) => Some(call.at(node)),
            _ => None,
        }
    }

    fn operation(&mut self, place: &Place) -> Option<Text> {
        let (tree, program) = (self.tree, self.program);
        let call = place.node;
        let arguments: Vec<NodeId> = tree.children(call, Role::Argument).collect();
        let is_plain = |&own: &NodeId| !matches!(tree[own].kind, Kind::Spread | Kind::Error);
        if !arguments.iter().all(is_plain) {
            return None;
        }
        // An argument that an operation does not take would change what it does.
        let takes_only = |operand| match operand {
            Operand::Receiver => arguments.is_empty(),
            Operand::Argument(..) => arguments.len() == 1,
        };
        match self
            .library
            .names(program, call)
            .find(self.library.strings)?
        {
            StringOperation::Same(operand) if takes_only(operand) => {
                Some(self.text(&self.given(place, operand)?))
            }
            StringOperation::Map(operand, function) if takes_only(operand) => {
                let given = self.text(&self.given(place, operand)?);
                let mut text = Text::new(&function(given.known()?));
                text.is_bytes = given.is_bytes;
                Some(text)
            }
            StringOperation::Same(_) | StringOperation::Map(..) => None,
            StringOperation::Concatenate => {
                let receiver = self.given(place, Operand::Receiver).map(|own| own.node);
                let parts: Vec<NodeId> = receiver.into_iter().chain(arguments).collect();
                self.concatenation(place, &parts)
            }
            StringOperation::Join { separator, items } => {
                let separator = self.text(&self.given(place, separator)?);
                let items = match &arguments[..] {
                    [_, several @ ..] if several.len() > 1 => {
                        several.iter().map(|&own| place.at(own)).collect()
                    }
                    _ => self.items(&self.given(place, items)?)?,
                };
                let mut text = Text::default();
                for (number, item) in items.iter().enumerate() {
                    if number > 0 {
                        text.push(&separator);
                    }
                    let item = self.text(item);
                    self.append(&mut text, &item)?;
                }
                Some(text)
            }
            StringOperation::Format(template) => self.formatted(place, template, format::braces),
            StringOperation::Printf(template) => self.formatted(place, template, format::percents),
            StringOperation::Replace { is_all } => {
                let [old, new] = arguments[..] else {
                    return None;
                };
                let whole = self.text(&self.given(place, Operand::Receiver)?);
                let [old, new] = [old, new].map(|own| self.text(&place.at(own)));
                let (known, old, new) = (whole.known()?, old.known()?, new.known()?);
                let is_special = self.library.callbacks_get_groups && new.contains('$');
                if is_special || old.is_empty() || known.matches(old).count() * new.len() > MAX_SIZE
                {
                    return None;
                }
                let count = if is_all { usize::MAX } else { 1 };
                let mut text = Text::new(&known.replacen(old, new, count));
                text.is_bytes = whole.is_bytes;
                Some(text)
            }
            StringOperation::Union(escape) => self.union(place, &arguments, escape),
            StringOperation::Source => {
                let pattern = self.resolve(&self.given(place, Operand::Receiver)?);
                Some(self.compiled(&pattern)?.pattern)
            }
        }
    }

    fn union(
        &mut self,
        place: &Place,
        arguments: &[NodeId],
        escape: fn(&str) -> String,
    ) -> Option<Text> {
        let mut items: Vec<Place> = arguments.iter().map(|&own| place.at(own)).collect();
        if let [only] = &items[..]
            && let Some(listed) = self.items(only)
        {
            items = listed;
        }
        let mut branches = Vec::new();
        for item in &items {
            let item = self.resolve(item);
            let text = self.text(&item);
            branches.push(if self.is_compiled(item.node) {
                text.known()?.to_owned()
            } else {
                escape(text.known()?)
            });
        }
        (!branches.is_empty()).then(|| Text::new(&branches.join("|")))
    }

    fn formatted(
        &mut self,
        place: &Place,
        template: Operand,
        read: fn(&str) -> Option<Vec<Part<'_>>>,
    ) -> Option<Text> {
        let (tree, program) = (self.tree, self.program);
        let given = self.given(place, template)?;
        let template = self.text(&given);
        let parts = read(template.known()?)?;
        let mut items = Vec::new();
        for argument in tree.children(place.node, Role::Argument) {
            if argument != given.node && tree[argument].kind != Kind::Keyword {
                items.push(place.at(argument));
            }
        }
        let named = |name: &str| Some(place.at(program.argument(place.node, None, name).node()?));
        self.filled(&template, &parts, &items, named)
    }
}
