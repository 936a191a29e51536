//! A second opinion on a proof about patterns.
//!
//! A witness is replayed before it is shown, but a proof is only as good as the machine that it was
//! found on. So the plain matcher runs strings from the syntax trees, which take each choice of
//! each pattern in turn. One on which the sides disagree is a confirmed witness, and shows a fault
//! in samelang.

use super::choices::{Choices, begin_where_they_differ};
use super::examples::Examples;
use super::replay::{REPLAY_WORK, Replay};
use crate::alphabet::{CharSet, Word};
use crate::limits::{Budget, Exhausted};
use crate::question::{Comparison, Expect, Groups, Options, View, Witness};
use crate::regex::tree::encoding::{self, Encoding};
use crate::regex::tree::{Tree, Units, utf8, utf16};

/// The work that a second opinion gets for each view, however easy the proof was. That is a few
/// strings.
pub(crate) const QUICK_WORK: u64 = 2_400;

/// The work that it gets in tests. That is some hundreds of strings.
pub(crate) const THOROUGH_WORK: u64 = 1 << 17;

/// The work that it gets in a cross-check, and otherwise at most. That is some thousands of
/// strings.
pub(crate) const MOST_WORK: u64 = 1 << 22;

/// The work of spelling a string and starting the matcher on it, apart from their steps.
const WORK_PER_STRING: usize = 100;

/// The work of each node that spelling a string visits.
const WORK_PER_NODE: usize = 4;

/// A hard proof gets more doubt: its own work divided by this.
const PROOF_WORK_DIVISOR: u64 = 16;

/// One string gets at most the whole work divided by this.
const STRING_WORK_DIVISOR: u64 = 8;

/// How many strings of each pattern are made before any is drawn freely.
const SYSTEMATIC_ROUNDS: usize = 9;

/// Characters that anchors and classes treat in different ways, to put beside a string.
const NEIGHBOURS: [char; 9] = ['a', '\n', ' ', '0', '-', 'B', '\r', 'é', '😀'];

/// The work to spend on doubting proofs for so many views, which took `proof_work` to find.
pub(crate) fn allowance(views: usize, proof_work: u64) -> u64 {
    let least = if cfg!(debug_assertions) {
        THOROUGH_WORK
    } else {
        QUICK_WORK * views as u64
    };
    MOST_WORK.min(least + proof_work / PROOF_WORK_DIVISOR)
}

/// What to tell the user about a string that refutes a proof. Tests stop here.
pub(crate) fn fault(word: &Word) -> String {
    let message = format!(
        "the plain matcher contradicts the compiled pattern on {word} \
         (a fault in samelang; please report it)"
    );
    debug_assert!(false, "{message}");
    message
}

/// Replaces each proof that some string over `universe` refutes with that witness, and returns the
/// string.
pub(crate) fn review(
    replay: &Replay,
    universe: &CharSet,
    options: &Options,
    results: &mut [(View, Comparison)],
    work: u64,
) -> Option<Word> {
    let doubted = views_to_doubt(results, options);
    if doubted.is_empty() {
        return None;
    }
    let refutes = |views: &[View], text: &[u32], budget: &mut Budget| {
        if options.depth.is_some_and(|depth| text.len() > depth) {
            return Ok(false);
        }
        for &view in views {
            if replay.refutes(view, options.expect, text, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    };
    let mut text = find_witness(&replay.trees, universe, work, |text, budget| {
        refutes(&doubted, text, budget)
    });
    if text.is_none() && doubted.contains(&View::All) {
        // An example holds one match. With another before it, the engine's loop goes round.
        let mut joined = Vec::new();
        let mut earlier = Vec::new();
        let found = find_witness(&replay.trees, universe, work / 2, |text, budget| {
            joined = [&earlier[..], text].concat();
            earlier = text.to_vec();
            refutes(&[View::All], &joined, budget)
        });
        text = found.and(Some(joined));
    }
    let text = text?;

    for (view, result) in results {
        if result.verdict.is_proven()
            && let Some(witness) = witness_under(*view, options.expect, replay, &text)
        {
            *result = Comparison {
                depth: result.depth,
                ..Comparison::refuted(options.expect, witness)
            };
        }
    }
    Some(encoding::word(&replay.trees, &text))
}

/// The views that are proven, without those that another of them includes.
fn views_to_doubt(results: &[(View, Comparison)], options: &Options) -> Vec<View> {
    let is_proven = |view: View| {
        results
            .iter()
            .any(|(own, result)| *own == view && result.verdict.is_proven())
    };
    // These three views run the same search, and each compares all that the one before it does.
    let is_covered = |view: View| match view {
        View::Search => is_proven(View::Span) || is_proven(View::Groups),
        View::Span => is_proven(View::Groups) && options.groups != Some(Groups::Named),
        _ => false,
    };
    let all = View::ALL.iter().copied();
    all.filter(|&view| is_proven(view) && !is_covered(view))
        .collect()
}

/// The text as a witness, if it is one under this view.
fn witness_under(view: View, expect: Expect, replay: &Replay, text: &[u32]) -> Option<Witness> {
    let budget = &mut Budget::default().allowance(REPLAY_WORK);
    if replay.refutes(view, expect, text, budget) != Ok(true) {
        return None;
    }
    let mut witness = replay.witness(view, text, budget).ok()?;
    witness.shortest = false;
    Some(witness)
}

/// A string over `universe`, made from the trees, that passes `is_witness`. It gives up after
/// `work`.
pub(crate) fn find_witness(
    trees: &[&Tree],
    universe: &CharSet,
    work: u64,
    mut is_witness: impl FnMut(&[u32], &mut Budget) -> Result<bool, Exhausted>,
) -> Option<Vec<u32>> {
    let allowed = match Encoding::of(trees) {
        Some(Encoding::Utf16) => utf16::with_pairs(universe),
        // The characters of a pattern that does not read bytes are spelled in bytes afterwards.
        _ if meets_bytes(trees) && utf8::exceeds_ascii(universe) => {
            universe.union(&utf8::ascii().complement())
        }
        _ => universe.clone(),
    };
    let neighbours = neighbours_within(&allowed);
    let mut examples = Examples::new(&allowed, &neighbours);
    let mut sides: Vec<Choices> = trees.iter().map(|tree| Choices::new(tree)).collect();
    if let [left, right] = &mut sides[..] {
        begin_where_they_differ(left, right);
    }

    let mut budget = Budget::default().allowance(work);
    let work_per_string = work.max(THOROUGH_WORK) / STRING_WORK_DIVISOR;
    for round in 0.. {
        for choices in &mut sides {
            let spelled = string_for_round(round, choices, &mut examples);
            let text = in_common_units(spelled, choices.tree, trees);
            // A string that the matcher cannot run, or not within its share, shows nothing.
            let mut share = Budget::default().allowance(work_per_string);
            let is_allowed =
                !meets_bytes(trees) || text.iter().all(|&byte| universe.contains(byte));
            if is_allowed && is_witness(&text, &mut share) == Ok(true) {
                return Some(text);
            }
            let spelling = WORK_PER_STRING + WORK_PER_NODE * examples.steps();
            budget.spend(spelling + share.spent() as usize).ok()?;
        }
    }
    None
}

/// Whether one of the trees reads bytes and another does not.
fn meets_bytes(trees: &[&Tree]) -> bool {
    Encoding::of_mixed(trees) == Some(Encoding::Utf8)
}

/// A string that was spelled from one of the trees, in the units that they are compared in.
fn in_common_units(spelled: Vec<u32>, from: &Tree, trees: &[&Tree]) -> Vec<u32> {
    if Encoding::of(trees) == Some(Encoding::Utf16) {
        return utf16::encode(&spelled);
    }
    if !meets_bytes(trees) {
        return spelled;
    }
    if from.units != Units::Bytes {
        // Two surrogates may spell one character.
        let (chars, _) = utf16::decode(&utf16::encode(&spelled));
        return utf8::encode(&chars);
    }
    // A neighbour may be a character that is no byte.
    let mut bytes = Vec::new();
    for code in spelled {
        match code {
            0..=utf8::LAST_BYTE => bytes.push(code),
            _ => bytes.extend(utf8::encode(&[code])),
        }
    }
    utf8::mended(&bytes)
}

/// The allowed [`NEIGHBOURS`]. If some are not allowed, other characters make up for them.
fn neighbours_within(allowed: &CharSet) -> Vec<u32> {
    let mut neighbours = NEIGHBOURS.map(u32::from).to_vec();
    neighbours.retain(|&code| allowed.contains(code));
    if neighbours.len() < NEIGHBOURS.len() {
        neighbours.extend(allowed.iter().take(NEIGHBOURS.len()));
    }
    neighbours
}

/// Of every three strings, one has a character amiss and, after the first rounds, one is drawn
/// freely.
fn string_for_round(round: usize, choices: &mut Choices, examples: &mut Examples) -> Vec<u32> {
    match round % 3 {
        1 if round >= SYSTEMATIC_ROUNDS => examples.any(choices.tree),
        2 => {
            let mut text = choices.next_example(examples);
            examples.disturb(&mut text);
            text
        }
        _ => choices.next_example(examples),
    }
}
