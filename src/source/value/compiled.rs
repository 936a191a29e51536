//! The text and the flags of a regex literal, or of a call that compiles a pattern.

use super::pieces::Text;
use super::place::{Evaluator, Place};
use crate::source::library::{Gives, Takes};
use crate::source::program::Argument;
use crate::source::syntax::{Kind, NodeId, Role};

/// A pattern, as far as it is known.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Form {
    pub(crate) pattern: Text,
    pub(crate) flags: Text,
}

impl Evaluator<'_> {
    /// The pattern and the flags that a call compiles, if it does that.
    fn operands(&self, call: NodeId) -> Option<(NodeId, Argument)> {
        let program = self.program;
        if self.tree[call].kind != Kind::Call {
            return None;
        }
        let rows = self.library.rows(&self.library.names(program, call));
        let mut rows = rows.into_iter();
        let row = rows.find(|row| row.gives == Gives::Pattern && row.takes == Takes::Text)?;
        let flags = row.flags.map(|own| program.operand(call, own));
        let pattern = program.operand(call, row.pattern).node()?;
        Some((pattern, flags.unwrap_or(Argument::Absent)))
    }

    pub(crate) fn is_compiled(&self, node: NodeId) -> bool {
        self.tree[node].kind == Kind::Regex || self.operands(node).is_some()
    }

    /// The form of a regex literal or a compiled pattern, which has been resolved.
    pub(super) fn compiled(&mut self, place: &Place) -> Option<Form> {
        self.spend(1)?;
        let node = &self.tree[place.node];
        if node.kind == Kind::Regex {
            let pattern = self.concatenation(place, &node.children)?;
            let flags = Text::new(&node.text);
            return Some(Form { pattern, flags });
        }
        let (pattern, flags) = self.operands(place.node)?;
        let flags = flags.node().map(|flags| place.at(flags));
        self.depth += 1;
        let form = self.form(&place.at(pattern), flags.as_ref());
        self.depth -= 1;
        Some(form)
    }

    /// The form of a string or a compiled pattern. Flags that are given replace its own.
    pub(crate) fn form(&mut self, pattern: &Place, flags: Option<&Place>) -> Form {
        let pattern = self.resolve(pattern);
        let mut form = self.compiled(&pattern).unwrap_or_else(|| Form {
            pattern: self.text(&pattern),
            flags: Text::default(),
        });
        if let Some(flags) = flags {
            form.flags = self.flags(flags);
        }
        form
    }

    /// The string that a compiled pattern becomes.
    pub(super) fn embedded(&mut self, place: &Place) -> Option<Text> {
        let embed = self.library.embed?;
        let Form { pattern, flags } = self.compiled(place)?;
        Some(Text::new(&embed(pattern.known()?, flags.known()?)?))
    }

    /// The letters of some flags, in no order.
    pub(crate) fn flags(&mut self, place: &Place) -> Text {
        let (tree, library) = (self.tree, self.library);
        let named = |node| library.names(self.program, node).find(library.flags);
        let mut letters = Text::default();
        let mut todo = vec![place.clone()];
        while let Some(written) = todo.pop() {
            if self.spend(1).is_none() {
                return self.unknown(place);
            }
            let part = self.resolve(&written);
            if let Some(own) = named(written.node).or_else(|| named(part.node)) {
                letters.push_str(own);
                continue;
            }
            let node = &tree[part.node];
            match (node.kind, node.words.as_str()) {
                (Kind::Operator, "|" | "+") | (Kind::Update, "|=") | (Kind::List, _) => {
                    todo.extend(node.children.iter().rev().map(|&own| part.at(own)));
                }
                (Kind::Null | Kind::Parameter, _) => {}
                (Kind::Number, _) => match self.letters_of_number(&node.text) {
                    Some(own) => letters.push_str(&own),
                    None => letters.push(&self.unknown(&part)),
                },
                _ => letters.push(&self.text(&part)),
            }
        }
        letters
    }

    fn letters_of_number(&self, number: &str) -> Option<String> {
        let mut bits: u32 = number.parse().ok()?;
        let mut letters = String::new();
        for &(bit, own) in self.library.flag_bits {
            if bits & bit != 0 {
                letters.push_str(own);
                bits &= !bit;
            }
        }
        (bits == 0).then_some(letters)
    }

    /// The flags that are set on a builder, by the calls from there to the one that builds.
    pub(crate) fn flags_of_builder(&mut self, builder: NodeId) -> Text {
        let (tree, library) = (self.tree, self.library);
        let mut letters = Text::default();
        let mut last = builder;
        while let Some(call) = tree.method_call(last) {
            if tree.called_name(call) == "build" {
                return letters;
            }
            let own = library.names(self.program, call).find(library.setters);
            let argument = tree.child(call, Role::Argument).unwrap_or(call);
            let switch = self.resolve(&Place::new(argument));
            match (own, tree[switch.node].kind) {
                (Some(""), _) => {}
                (Some(own), Kind::True) => letters.push_str(own),
                // Unicode is the one setting that is on unless it is turned off.
                (Some(own), Kind::False) if own != "u" => {}
                _ => {
                    letters.push_str(tree.called_name(call));
                    letters.push(&self.unknown(&switch));
                }
            }
            last = call;
        }
        // The builder is kept, so anything around it may set more.
        let around = tree.enclosing(builder, Kind::Block).unwrap_or(builder);
        self.unknown(&Place::new(around))
    }
}
