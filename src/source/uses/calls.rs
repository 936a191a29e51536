//! The calls that run a pattern.

use super::reading;
use super::results::Follower;
use super::usage::{Reads, Use, Uses};
use crate::source::library::{Call, Gives, Visits};
use crate::source::program::{Argument, Exposure, Operand};
use crate::source::syntax::{Kind, NodeId, Role, Tree};
use crate::source::value::Evaluator;

impl Follower<'_, '_> {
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
}
