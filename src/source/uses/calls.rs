//! The calls that run a pattern, and what each makes of its result.

use super::flow::{Flow, Keys, Tracker};
use super::reading;
use super::usage::{Reads, Use, Uses};
use crate::source::library::{Call, Gives, Visits};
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

    fn flow(&self, node: NodeId, keys: Keys) -> Flow {
        let mut tracker = self.tracker();
        tracker.push(node, keys);
        tracker.run()
    }

    /// The call and the row by which a value is run as a pattern where it arrives.
    fn runner(&self, arrival: NodeId) -> Option<(NodeId, &'static Call)> {
        let Evaluator {
            tree,
            program,
            library,
            ..
        } = *self.evaluator;
        let argument = tree
            .parent_as(arrival, Kind::Keyword, Role::Value)
            .unwrap_or(arrival);
        let call =
            tree.method_call(arrival)
                .or(tree.parent_as(argument, Kind::Call, Role::Argument))?;
        Some((call, library.runner(program, call, arrival)?))
    }

    /// The uses of the compiled pattern that an expression is.
    pub(crate) fn of_pattern(&mut self, origin: NodeId) -> Uses {
        let tree = self.evaluator.tree;
        let flow = self.flow(origin, Vec::new());
        let mut uses = Uses {
            calls: Vec::new(),
            exposure: flow.exposure,
        };
        let mut is_moved = false;
        for arrival in flow.arrivals {
            match self.runner(arrival) {
                // That is a pattern of its own, and changes when this one does.
                Some((_, row)) if row.gives == Gives::Pattern => {}
                Some((call, row)) => {
                    let mut row = *row;
                    // A pattern that is made for one call has no state to keep.
                    if arrival == origin && row.visits == Visits::NextIfGlobal {
                        row.visits = Visits::First;
                    }
                    uses.add(self.of_call(call, &row));
                }
                None => match tree[arrival].parent {
                    Some(member) if tree[member].text == "lastIndex" => is_moved = true,
                    _ => uses.exposure = Exposure::Exported,
                },
            }
        }
        for own in &mut uses.calls {
            own.has_offset |= is_moved;
        }
        uses
    }

    /// The uses that one call makes of the pattern that it is given.
    pub(crate) fn of_call(&mut self, call: NodeId, row: &Call) -> Uses {
        match row.gives {
            Gives::Pattern => self.of_pattern(call),
            Gives::Matcher => self.of_matcher(call),
            _ => Uses {
                calls: vec![self.one_use(call, row)],
                exposure: Exposure::Private,
            },
        }
    }

    /// Whatever is read from a matcher may be read after any of the calls that run it.
    fn of_matcher(&mut self, matcher: NodeId) -> Uses {
        let tree = self.evaluator.tree;
        let flow = self.flow(matcher, Vec::new());
        let mut uses = Uses::default();
        let mut reads = Reads::NOTHING;
        let mut is_understood = flow.exposure != Exposure::Exported;
        let mut steps = Vec::new();
        for arrival in flow.arrivals {
            if let Some((call, row)) = self.runner(arrival) {
                if row.visits == Visits::Next {
                    steps.push((uses.calls.len(), call));
                }
                uses.calls.push(self.one_use(call, row));
            } else if let Some(own) = self.read_from_matcher(arrival) {
                reads.add(&own);
            } else {
                is_understood = false;
            }
        }
        for &(position, call) in &steps {
            let mut loops = tree
                .ancestors(call)
                .filter(|&above| tree[above].kind == Kind::Loop);
            let is_repeated = loops.any(|own| !tree.is_within(matcher, own));
            let is_elsewhere =
                tree.enclosing(call, Kind::Function) != tree.enclosing(matcher, Kind::Function);
            if steps.len() > 1 || is_repeated || is_elsewhere || !is_understood {
                uses.calls[position].is_all = true;
                uses.calls[position].reads.span = true;
            }
        }
        if !is_understood {
            uses.exposure = Exposure::Exported;
            reads = Reads::everything();
        }
        for own in &mut uses.calls {
            own.reads.add(&reads);
            own.has_offset |= !is_understood;
        }
        uses
    }

    fn read_from_matcher(&mut self, arrival: NodeId) -> Option<Reads> {
        let tree = self.evaluator.tree;
        match tree.method_call(arrival) {
            Some(call) if tree.called_name(call) == "appendReplacement" => {
                Some(self.replaced(call, Operand::Argument(1, "")))
            }
            _ => reading::at(self.evaluator, arrival),
        }
    }

    fn one_use(&mut self, call: NodeId, row: &Call) -> Use {
        let Evaluator {
            tree,
            program,
            library,
            source,
            ..
        } = *self.evaluator;
        let is_given = |operand| program.operand(call, operand) != Argument::Absent;
        let mut is_all = match row.visits {
            Visits::First | Visits::Next => false,
            Visits::All => true,
            Visits::AllIfGlobal => self.is_global,
            Visits::NextIfGlobal => self.is_global || self.is_sticky,
        };
        let mut reads = self.reads(call, row, is_all);
        let keeps_place = is_all && row.visits == Visits::NextIfGlobal;
        reads.span |= keeps_place;

        let function = tree.enclosing(call, Kind::Function);
        let outermost = tree
            .ancestors(call)
            .filter(|&above| tree[above].kind == Kind::Function)
            .last();
        let around = &source[tree[outermost.unwrap_or(Tree::ROOT)].span.clone()];
        if !library.latest_match.is_empty() {
            self.evaluator.spend_on_file(around.len() / 64);
            if library
                .latest_match
                .iter()
                .any(|mark| around.contains(mark))
            {
                reads = Reads::everything();
            }
        }
        is_all &= reads.span;
        Use {
            anchor: row.anchor,
            is_all,
            has_offset: row.offset.is_some_and(is_given)
                || row.gives == Gives::Scanned
                || self.is_sticky,
            keeps_place,
            replaces: matches!(row.gives, Gives::Replaced(_)),
            reads,
            call: tree.called_name(call).trim_end_matches("names").to_owned(),
            function: function.map_or(String::new(), |function| tree[function].text.clone()),
            start: tree[call].span.start,
        }
    }

    fn reads(&mut self, call: NodeId, row: &Call, is_all: bool) -> Reads {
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

    fn replaced(&mut self, call: NodeId, replacement: Operand) -> Reads {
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
