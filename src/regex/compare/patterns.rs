//! Comparing two patterns under some views.

use super::departures::{doubts, withdraw};
use super::search::Search;
use super::setting::{Setting, characters};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use crate::question::{Comparison, Expect, Options, Verdict, View};
use crate::regex::plain::replay::{Replay, is_about_positions};
use crate::regex::plain::second_opinion;
use crate::regex::stack::with_enough_stack;
use crate::regex::tree::Tree;
use crate::text::{count, quote};

/// A pattern's states cost more than an automaton's, so with no limits given a blow-up is given up
/// sooner.
const DEFAULT_STATES: usize = 1_500_000;

pub(crate) fn compare(trees: [&Tree; 2], options: &Options) -> Result<Comparison> {
    let views = views(options)?;
    let symbols = options.alphabet.as_deref();
    if let Some(name) = symbols
        .into_iter()
        .flatten()
        .find(|symbol| symbol.code_point().is_none())
    {
        let name = quote(&name.to_string());
        return Err(Error::usage(format!(
            "--alphabet has {name}, but patterns read single characters"
        )));
    }
    let mut budget = Budget::new(&options.limits);
    if options.limits == Limits::default() {
        budget = budget.with_at_most(DEFAULT_STATES);
    }
    let within = symbols
        .map(|symbols| characters(symbols, &trees))
        .transpose()?;
    let mut setting = Setting::new(&trees, within.as_ref(), &[]);
    if options.expect == Expect::Cover {
        setting.accept_excluded();
    }
    let replay = Replay::new(trees, setting.is_mixed);
    let (results, work) = with_enough_stack(|depth| {
        let mut search = Search::new(&setting, &replay, options, depth, &budget);
        let results = search.run(&views);
        ((results, search.work()), search.engine.wants_more_stack())
    })?;
    let mut results: Vec<(View, Comparison)> = views.iter().copied().zip(results).collect();
    let mut warnings = Vec::new();

    let is_trivial = trees[0] == trees[1] && options.expect == Expect::Same;
    if !is_trivial {
        let work = if options.cross_check {
            second_opinion::MOST_WORK
        } else {
            second_opinion::allowance(views.len(), work)
        };
        if let Some(word) = second_opinion::review(&setting, &replay, options, &mut results, work) {
            warnings.push(second_opinion::fault(&word));
        }
        for (view, result) in &mut results {
            withdraw(result, &doubts(&trees, *view, &setting.universe));
        }
    }
    let top = decisive(&results).clone();
    let notes = notes(trees, &views, options, setting.is_mixed, &top);
    Ok(Comparison {
        views: results.into_iter().collect(),
        warnings,
        notes,
        ..top
    })
}

/// The result that stands for all views: the first that is refuted, or else the first that is
/// undecided.
fn decisive(results: &[(View, Comparison)]) -> &Comparison {
    let first = |test: fn(Verdict) -> bool| {
        results
            .iter()
            .map(|(_, result)| result)
            .find(|result| test(result.verdict))
    };
    first(Verdict::is_refuted)
        .or(first(|verdict| verdict == Verdict::Undecided))
        .unwrap_or(&results[0].1)
}

/// The views to compare, each once. It fails if the options make no sense for two patterns.
fn views(options: &Options) -> Result<Vec<View>> {
    let mut views = match (&options.views[..], options.expect) {
        ([], Expect::Same) => vec![View::Full, View::Search, View::Span],
        ([], _) => vec![View::Full],
        (chosen, _) => chosen.to_vec(),
    };
    let mut seen = std::collections::BTreeSet::new();
    views.retain(|&view| seen.insert(view));
    if let Some(view) = views
        .iter()
        .find(|&&view| is_about_positions(view) && options.expect != Expect::Same)
    {
        let message = format!(
            "--expect {} is about which strings match, and --match {view} about where",
            options.expect
        );
        return Err(Error::usage(message).with_help("use --match full, prefix or search"));
    }
    if options.shared_alphabet {
        return Err(Error::usage("--shared-alphabet needs an automaton")
            .with_help("choose characters with --alphabet"));
    }
    Ok(views)
}

fn notes(
    trees: [&Tree; 2],
    views: &[View],
    options: &Options,
    is_mixed: bool,
    top: &Comparison,
) -> Vec<String> {
    let mut notes = Vec::new();
    let [left, right] = trees.map(|tree| tree.groups as usize);
    if !views.contains(&View::Groups) && left + right > 0 && options.expect == Expect::Same {
        let counts = match left == right {
            true => String::new(),
            false => format!(
                " (the left has {}, the right {right})",
                count(left, "group")
            ),
        };
        notes.push(format!(
            "Capture groups were not compared{counts}; --match groups compares them."
        ));
    } else if views.contains(&View::Groups) && left == right && trees[0].names != trees[1].names {
        notes.push("Groups were compared by number. Their names differ.".to_owned());
    }
    if options.views.is_empty() && options.expect != Expect::Same {
        notes.push(
            "Only whole strings were compared. If the program searches within a text, use --match search.".to_owned(),
        );
    }
    let is_surrogate = |symbol: &crate::alphabet::Symbol| {
        symbol
            .code_point()
            .is_some_and(|code| char::from_u32(code).is_none())
    };
    if is_mixed
        && top
            .witness
            .iter()
            .flat_map(|witness| witness.word.symbols())
            .any(is_surrogate)
    {
        notes
            .push("The text is shown in UTF-16 units, which is what JavaScript matches without the flag u.".to_owned());
    }
    notes
}
