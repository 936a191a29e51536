//! Writing a proof.

use super::{FORMAT, VERSION};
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
    let alphabet = joint_alphabet(
        [&left, &right],
        &Options {
            views: Vec::new(),
            ..options.clone()
        },
    )?;
    let budget = &mut Budget::new(&options.limits);
    let joint = Joint::new(&[&left, &right], &alphabet, budget)?;
    let mut machine = joint.machine();
    let starts = joint.start_pair(&mut machine, budget)?;
    let pairs = match &mut machine {
        JointMachine::Table(table) => merged_pairs(table, starts, budget),
        JointMachine::Sets(sets) => {
            match merged_pairs(&mut **sets, starts, &mut budget.allowance(PLAIN_WORK)) {
                Err(Exhausted::Work) => {
                    Pruned::<_, Congruence<_>>::new(&mut **sets, budget).prove(starts)
                }
                pairs => pairs,
            }
        }
    };
    let Some(pairs) = pairs? else { return Ok(None) };

    let names = |state: StateId| {
        let name = |member: StateId| {
            let (side, own) = joint.origin(member);
            serde_json::Value::from(joint.sides[side].name(own))
        };
        machine
            .members(state)
            .into_iter()
            .map(name)
            .collect::<serde_json::Value>()
    };
    let mut text = format!("{{\"format\": \"{FORMAT}\", \"version\": {VERSION}, \"pairs\": [");
    for (position, pair) in pairs.iter().enumerate() {
        let line = format!(
            "{}\n  [{}, {}]",
            if position == 0 { "" } else { "," },
            names(pair[0]),
            names(pair[1])
        );
        budget.allocate(line.len())?;
        text += &line;
    }
    Ok(Some(text + "\n]}\n"))
}

fn merged_pairs(
    machine: &mut impl Machine,
    starts: Pair,
    budget: &mut Budget,
) -> Result<Option<Vec<Pair>>, Exhausted> {
    let merged = Merged::new(machine);
    let closure = Closure::run(machine, starts, Expect::Same, merged, None, budget)?;
    let is_same = closure.witness().is_none();
    Ok(is_same.then(|| closure.visits().iter().map(|visit| visit.place).collect()))
}
