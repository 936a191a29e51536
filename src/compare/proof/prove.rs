//! Writing a proof.

use serde_json::Value;

use super::file::{FORMAT, VERSION};
use crate::automaton::{Joint, JointMachine, Machine, Pair, StateId, joint_alphabet};
use crate::compare::operand::Operand;
use crate::equivalence::assumptions::Merged;
use crate::equivalence::closure::Closure;
use crate::equivalence::congruence::Congruence;
use crate::equivalence::pruned::Pruned;
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted};
use crate::question::{Expect, Options};

/// The work that the plain closure gets on NFAs. Its proofs are the quickest to check, but can be
/// exponentially longer.
const PLAIN_WORK: u64 = 2_000_000;

/// The text of a proof that the two are the same, or `None` if they are not.
pub fn prove(left: &Operand, right: &Operand, options: &Options) -> Result<Option<String>> {
    if options.expect != Expect::Same || options.depth.is_some() {
        return Err(Error::usage(
            "a proof shows that two languages are the same, so it takes no --expect or --depth",
        ));
    }
    let [left, right] = Operand::as_automata([left, right], options)?;
    let alphabet = joint_alphabet([&left, &right], &options.for_whole_strings())?;
    let budget = &mut Budget::new(&options.limits);
    let joint = Joint::new(&[&left, &right], &alphabet, budget)?;
    let mut machine = joint.machine();
    let starts = joint.start_pair(&mut machine, budget)?;
    let pairs = match &mut machine {
        JointMachine::Table(table) => merged_pairs(table, starts, budget),
        JointMachine::Sets(sets) => {
            let sets = sets.as_mut();
            match merged_pairs(sets, starts, &mut budget.allowance(PLAIN_WORK)) {
                Err(Exhausted::Work) => Pruned::<_, Congruence<_>>::new(sets, budget).prove(starts),
                pairs => pairs,
            }
        }
    };
    let Some(pairs) = pairs? else { return Ok(None) };

    let mut text = format!("{{\"format\": \"{FORMAT}\", \"version\": {VERSION}, \"pairs\": [");
    for (position, pair) in pairs.iter().enumerate() {
        let comma = if position == 0 { "" } else { "," };
        let [left, right] = pair.map(|state| member_names(&joint, &machine, state));
        let line = format!("{comma}\n  [{left}, {right}]");
        budget.allocate(line.len())?;
        text += &line;
    }
    Ok(Some(text + "\n]}\n"))
}

/// The names of the automaton's states that a state of the machine stands for, as a JSON array.
fn member_names(joint: &Joint, machine: &JointMachine, state: StateId) -> Value {
    let mut names = Vec::new();
    for member in machine.members(state) {
        let (side, own) = joint.origin(member);
        names.push(Value::from(joint.sides[side].name(own)));
    }
    Value::Array(names)
}

/// The pairs that the forward closure merges, unless it finds a witness.
fn merged_pairs(
    machine: &mut impl Machine,
    starts: Pair,
    budget: &mut Budget,
) -> Result<Option<Vec<Pair>>, Exhausted> {
    let merged = Merged::new(machine);
    let closure = Closure::run(machine, starts, Expect::Same, merged, None, budget)?;
    if closure.witness().is_some() {
        return Ok(None);
    }
    let pairs = closure.visits().iter().map(|visit| visit.place);
    Ok(Some(pairs.collect()))
}
