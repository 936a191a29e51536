//! Comparing two patterns under some views.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::characters::{characters, code_of, common_units};
use super::decide::{Deciding, prepare};
use super::departures::{doubts, doubts_about_groups, withdraw};
use super::groups::{Pairing, unclear_name};
use super::prepared::Prepared;
use super::restate::simplified;
use crate::alphabet::{CharSet, Symbol};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use crate::question::{Comparison, Dialect, Expect, Groups, Options, Verdict, View};
use crate::regex::plain::replay::{Replay, is_about_positions};
use crate::regex::plain::second_opinion;
use crate::regex::tree::{Tree, Units, utf8};
use crate::text::{count, quote};

/// A pattern's states cost more than an automaton's, so with no limits given a blow-up is given up
/// sooner.
const DEFAULT_STATES: usize = 1_500_000;

pub(crate) fn compare(trees: [&Tree; 2], options: &Options) -> Result<Comparison> {
    let views = views(options)?;
    let within = chosen_characters(trees, options)?;
    let mut budget = Budget::new(&options.limits);
    if options.limits == Limits::default() {
        budget = budget.with_at_most(DEFAULT_STATES);
    }
    if options.groups == Some(Groups::Named)
        && trees[0] != trees[1]
        && let Some(name) = trees.into_iter().find_map(unclear_name)
    {
        let reason = format!(
            "several groups are named {}, and programs differ on which they read \
             (use --groups numbered)",
            quote(name)
        );
        return Ok(Comparison::undecided(options.expect, reason));
    }
    let pairing = Pairing::new(trees, options.groups);
    let simple = pairing.trees.each_ref().map(|tree| simplified(tree));
    let simple = simple.each_ref().map(Cow::as_ref);
    let prepared = prepare(simple, within.as_ref(), options.expect);
    let replay = Replay::new(trees).with_groups(options.groups);
    let deciding = Deciding {
        pairing: &pairing,
        replay: &replay,
        options,
        within: within.as_ref(),
        budget: &budget,
    };
    let (mut results, proof_work) = deciding.run(simple, &prepared, &views)?;

    // Equal trees are the same whatever the engine does, so there is nothing to doubt.
    let mut warnings = Vec::new();
    if trees[0] != trees[1] || options.expect != Expect::Same {
        let universe = &prepared.universe;
        let work = if options.cross_check {
            second_opinion::MOST_WORK
        } else {
            second_opinion::allowance(views.len(), proof_work)
        };
        if let Some(word) = second_opinion::review(&replay, universe, options, &mut results, work) {
            warnings.push(second_opinion::fault(&word));
        }
        for (view, result) in &mut results {
            let mut doubts = doubts(&trees, *view, universe);
            if *view != View::Groups && view.groups(options.groups).is_some() {
                doubts.extend(doubts_about_groups(&trees));
            }
            withdraw(result, &doubts);
        }
    }
    let top = decisive(&results).clone();
    let notes = notes(trees, &views, options, &prepared, &top);
    Ok(Comparison {
        views: results.into_iter().collect(),
        groups: options.groups,
        in_bytes: common_units(&trees) == Units::Bytes,
        warnings,
        notes,
        ..top
    })
}

/// The views to compare, each once. It fails if the options make no sense for two patterns.
fn views(options: &Options) -> Result<Vec<View>> {
    let expect = options.expect;
    let mut views = match (&options.views[..], expect) {
        ([], Expect::Same) => vec![View::Full, View::Search, View::Span],
        ([], _) => vec![View::Full],
        (chosen, _) => chosen.to_vec(),
    };
    let mut seen = BTreeSet::new();
    views.retain(|&view| seen.insert(view));
    if expect != Expect::Same
        && let Some(view) = views.iter().find(|&&view| is_about_positions(view))
    {
        let message = format!(
            "--expect {expect} is about which strings match, and --match {view} about where"
        );
        return Err(Error::usage(message).with_help("use --match full, prefix or search"));
    }
    if options.groups.is_some() && expect != Expect::Same {
        let message = format!("--expect {expect} is about which strings match, not about groups");
        return Err(Error::usage(message).with_help("leave out --groups"));
    }
    if let Some(groups) = options.groups
        && !views
            .iter()
            .any(|view| view.groups(Some(groups)) == Some(groups))
    {
        let message = format!("--match {} takes no --groups {groups}", views[0]);
        return Err(Error::usage(message).with_help("for a search, use --match span"));
    }
    if options.shared_alphabet {
        return Err(Error::usage("--shared-alphabet needs an automaton")
            .with_help("choose characters with --alphabet"));
    }
    Ok(views)
}

/// The characters of the alphabet in the options, if there is one.
fn chosen_characters(trees: [&Tree; 2], options: &Options) -> Result<Option<CharSet>> {
    let Some(symbols) = options.alphabet.as_deref() else {
        return Ok(None);
    };
    let units = common_units(&trees);
    let is_unread = |symbol: &&Symbol| symbol.name().is_some() && code_of(symbol, units).is_none();
    if let Some(name) = symbols.iter().find(is_unread) {
        let name = quote(&name.to_string());
        return Err(Error::usage(format!(
            "--alphabet has {name}, but patterns read single characters"
        )));
    }
    characters(symbols, &trees).map(Some)
}

/// The result that stands for all views: the first that is refuted, or else the first that is
/// undecided, or else the first.
fn decisive(results: &[(View, Comparison)]) -> &Comparison {
    let all = || results.iter().map(|(_, result)| result);
    all()
        .find(|result| result.verdict.is_refuted())
        .or_else(|| all().find(|result| result.verdict == Verdict::Undecided))
        .or_else(|| all().next())
        .expect("there is at least one view")
}

fn notes(
    trees: [&Tree; 2],
    views: &[View],
    options: &Options,
    prepared: &Prepared,
    top: &Comparison,
) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(note) = note_on_groups(trees, views, options) {
        notes.push(note);
    }
    if options.views.is_empty() && options.expect != Expect::Same {
        let note = "Only whole strings were compared. \
                    If the program searches within a text, use --match search.";
        notes.push(note.to_owned());
    }
    if prepared.is_mixed
        && let Some(witness) = &top.witness
        && witness.word.symbols().iter().any(is_surrogate)
    {
        let note = "The text is shown in UTF-16 units, \
                    which is what JavaScript matches without the flag u.";
        notes.push(note.to_owned());
    }
    notes.extend(note_on_bytes(trees, prepared, top));
    notes
}

/// What a reader must know if a pattern reads bytes, and texts can hold more than ASCII.
fn note_on_bytes(trees: [&Tree; 2], prepared: &Prepared, top: &Comparison) -> Option<String> {
    let of_bytes = trees.iter().position(|tree| tree.units == Units::Bytes)?;
    if !utf8::exceeds_ascii(&prepared.universe) {
        return None;
    }
    let shown = top.witness.as_ref().and_then(|shown| shown.word.bytes());
    let counting = match shown {
        Some(bytes) if !bytes.is_ascii() => ", so offsets count bytes",
        _ => "",
    };
    if !prepared.is_mixed {
        return (!counting.is_empty()).then(|| format!("Without u, PHP reads bytes{counting}."));
    }
    let [side, other_side] = [of_bytes, 1 - of_bytes].map(|side| ["left", "right"][side]);
    let on_other_input = match trees[1 - of_bytes].dialect {
        Dialect::Php => format!("on other input, preg_match with the {other_side} returns false"),
        _ => format!("the {side} can match other input too"),
    };
    Some(format!(
        "Without u, the {side} pattern reads bytes{counting}. \
         Only valid UTF-8 was compared: {on_other_input}."
    ))
}

fn note_on_groups([left, right]: [&Tree; 2], views: &[View], options: &Options) -> Option<String> {
    if options.groups == Some(Groups::Named) {
        let has_unnamed = |tree: &Tree| tree.names.len() < tree.groups as usize;
        return (has_unnamed(left) || has_unnamed(right))
            .then(|| "Groups without a name were not compared.".to_owned());
    }
    if views.contains(&View::Groups) || options.groups.is_some() {
        let only_names_differ = left.groups == right.groups && left.names != right.names;
        return only_names_differ
            .then(|| "Groups were compared by number. Their names differ.".to_owned());
    }
    if options.expect != Expect::Same || (left.groups == 0 && right.groups == 0) {
        return None;
    }
    let counts = if left.groups == right.groups {
        String::new()
    } else {
        let on_the_left = count(left.groups as usize, "group");
        format!(" (the left has {on_the_left}, the right {})", right.groups)
    };
    let option = match views {
        [View::Search] => "--match groups",
        _ => "--groups numbered",
    };
    Some(format!(
        "Capture groups were not compared{counts}; {option} compares them."
    ))
}

fn is_surrogate(symbol: &Symbol) -> bool {
    let code = symbol.code_point();
    code.is_some_and(|code| char::from_u32(code).is_none())
}
