//! What a program makes of the result of one call that runs a pattern.

use super::flow::{Flow, Keys, Tracker};
use super::reading;
use super::usage::Reads;
use crate::source::library::{Call, Gives};
use crate::source::program::{Argument, Exposure, Operand};
use crate::source::syntax::{Kind, NodeId, Role, Tree};
use crate::source::value::{Choice, Evaluator, Place};

/// Finds the uses of one pattern.
pub(crate) struct Follower<'e, 'a> {
    pub(crate) evaluator: &'e mut Evaluator<'a>,
    pub(crate) choices: &'e [Choice],
    /// JavaScript's flags `g` and `y` change what its calls do.
    pub(crate) is_global: bool,
    pub(crate) is_sticky: bool,
}

impl Follower<'_, '_> {
    fn tracker(&self) -> Tracker<'_> {
        Tracker::new(self.evaluator.program, self.evaluator.library, self.choices)
    }

    pub(super) fn flow(&self, node: NodeId, keys: Keys) -> Flow {
        let mut tracker = self.tracker();
        tracker.push(node, keys);
        tracker.run()
    }

    pub(super) fn reads(&mut self, call: NodeId, row: &Call, is_all: bool) -> Reads {
        let program = self.evaluator.program;
        match row.gives {
            Gives::Test | Gives::Pattern | Gives::Matcher => Reads::NOTHING,
            Gives::Position if is_compared_with_none(self.evaluator.tree, call) => Reads::NOTHING,
            Gives::Position => Reads::span(),
            Gives::Scanned => Reads::everything(),
            Gives::Groups => self.unless_only_tested(call, Reads::numbered()),
            Gives::GroupsIfGiven(operand) if program.operand(call, operand) != Argument::Absent => {
                Reads::everything()
            }
            Gives::Span | Gives::GroupsIfGiven(_) => self.unless_only_tested(call, Reads::span()),
            Gives::MatchOrTexts if is_all => self.unless_only_tested(call, Reads::span()),
            Gives::Match | Gives::MatchOrTexts => {
                let flow = self.flow(call, Vec::new());
                reading::of_flow(self.evaluator, &flow)
            }
            Gives::Matches => {
                let flow = self.flow(call, vec![None]);
                let mut reads = reading::of_flow(self.evaluator, &flow);
                reads.span = true;
                reads
            }
            Gives::MatchInto(variable) => self.filled(call, variable, is_all),
            Gives::Replaced(replacement) => self.replaced(call, replacement),
        }
    }

    fn unless_only_tested(&self, call: NodeId, reads: Reads) -> Reads {
        let tree = self.evaluator.tree;
        // A block is given each result, and a call that is a statement is there for what it changes.
        let has_block = tree
            .children(call, Role::Argument)
            .any(|own| tree[own].kind == Kind::Function);
        let is_statement = tree[call]
            .parent
            .is_some_and(|parent| tree[parent].kind == Kind::Block);
        let flow = self.flow(call, Vec::new());
        if has_block
            || is_statement
            || flow.exposure == Exposure::Exported
            || !flow.arrivals.is_empty()
        {
            return reads;
        }
        Reads::NOTHING
    }

    /// PHP puts the groups into a variable. Which of them are there depends on the later ones too.
    fn filled(&mut self, call: NodeId, variable: Operand, is_all: bool) -> Reads {
        let Evaluator { tree, program, .. } = *self.evaluator;
        let variable = match program.operand(call, variable) {
            Argument::Absent if is_all => return self.unless_only_tested(call, Reads::span()),
            Argument::Absent => return Reads::NOTHING,
            Argument::Given(name) if tree[name].kind == Kind::Name => name,
            _ => return Reads::everything(),
        };
        let Some(known) = program.variables.of(variable) else {
            return Reads::everything();
        };
        let has_flags = program.operand(call, Operand::Argument(3, "flags")) != Argument::Absent;
        let is_parameter =
            |&own: &NodeId| tree.parent_as(own, Kind::Parameter, Role::Target).is_some();
        if (is_all && has_flags) || known.definitions.iter().any(is_parameter) {
            return Reads::everything();
        }
        let outermost = |node| {
            tree.ancestors(node)
                .filter(|&above| tree[above].kind == Kind::Function)
                .last()
        };
        let is_filled = |read: NodeId| {
            let call = tree.parent_as(read, Kind::Call, Role::Argument);
            call.is_some_and(|call| {
                tree.called_name(call).starts_with("preg_match") && tree.position(read) == 2
            })
        };
        let mut tracker = self.tracker();
        for &read in &known.reads {
            if read != variable && outermost(read) == outermost(call) && !is_filled(read) {
                tracker.push(read, Vec::new());
            }
        }
        let flow = tracker.run();
        let mut reads = reading::of_flow(self.evaluator, &flow);
        reads.span |= is_all;
        reads.all_numbered |= is_asked_if_there(tree, &flow);
        reads
    }

    pub(super) fn replaced(&mut self, call: NodeId, replacement: Operand) -> Reads {
        let Evaluator {
            tree,
            program,
            library,
            ..
        } = *self.evaluator;
        let Argument::Given(replacement) = program.operand(call, replacement) else {
            return Reads::everything();
        };
        let functions = program.functions(replacement);
        if functions.is_empty() {
            // Looking at the replacement must not count as using its strings in a pattern.
            let consumed = std::mem::take(&mut self.evaluator.consumed);
            self.evaluator.start(call, self.choices);
            let text = self.evaluator.text(&Place::new(replacement));
            self.evaluator.consumed = consumed;
            return match text.known() {
                Some(known) => reading::of_replacement(known, library.sigils),
                None => Reads::everything(),
            };
        }
        let mut reads = Reads::span();
        for function in functions {
            if library.callbacks_get_groups {
                reads.add(&reading::of_spread_groups(tree, function));
            } else if library.latest_match.is_empty() {
                let mut tracker = self.tracker();
                tracker.bind_first_parameter(function, Vec::new());
                let flow = tracker.run();
                reads.add(&reading::of_flow(self.evaluator, &flow));
            }
        }
        reads
    }
}

/// Whether a position is only told apart from -1.
fn is_compared_with_none(tree: &Tree, position: NodeId) -> bool {
    let Some(comparison) = tree[position].parent else {
        return false;
    };
    let [first, second] = tree[comparison].children[..] else {
        return false;
    };
    let is_minus_one =
        tree[second].words == "-" && tree.walk(second).any(|own| tree[own].text == "1");
    first == position
        && match tree[comparison].words.as_str() {
            "==" | "!=" | "===" | "!==" | ">" => is_minus_one && tree.walk(second).count() == 2,
            "<" | ">=" => tree[second].text == "0",
            _ => false,
        }
}

/// Whether some group is asked for with `isset` or `??`.
fn is_asked_if_there(tree: &Tree, flow: &Flow) -> bool {
    flow.arrivals.iter().any(|&arrival| {
        let around = tree.ancestors(arrival).nth(1);
        around
            .is_some_and(|around| tree[around].words == "??" || tree.called_name(around) == "isset")
    })
}
