//! Getting a result for each view: from [restatements](super::restate) of the patterns where there
//! are any, and from the patterns themselves for the views that those leave open.

use super::groups::Pairing;
use super::prepared::Prepared;
use super::restate::restatements;
use super::search::Search;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::limits::Budget;
use crate::question::{Comparison, Expect, Options, Verdict, View};
use crate::regex::plain::replay::Replay;
use crate::regex::stack::with_enough_stack;
use crate::regex::tree::Tree;

/// The rounds for patterns that may be alike just as they are written, before they are restated.
const FIRST_LOOK: u32 = 1;

/// The rounds for a restatement that can only prove.
const PROOF_ONLY: u32 = 3;

/// All that the searches of one comparison share.
pub(super) struct Deciding<'a> {
    pub(super) pairing: &'a Pairing<'a>,
    pub(super) replay: &'a Replay<'a>,
    pub(super) options: &'a Options,
    pub(super) within: Option<&'a CharSet>,
    pub(super) budget: &'a Budget,
}

/// The result so far for each view, and the machine's work.
struct Decided {
    results: Vec<(View, Option<Comparison>)>,
    work: u64,
}

impl Decided {
    /// Those of some views that have no verdict yet.
    fn open(&self, among: &[View]) -> Vec<View> {
        let is_open = |result: &Option<Comparison>| {
            let verdict = result.as_ref().map(|result| result.verdict);
            verdict.is_none_or(|verdict| verdict == Verdict::Undecided)
        };
        let results = self.results.iter();
        let open = results.filter(|(view, result)| among.contains(view) && is_open(result));
        open.map(|&(view, _)| view).collect()
    }

    fn is_refuted(&self) -> bool {
        let mut results = self.results.iter().flat_map(|(_, result)| result);
        results.any(|result| result.verdict.is_refuted())
    }
}

pub(super) fn prepare<'a>(
    trees: [&'a Tree; 2],
    within: Option<&CharSet>,
    expect: Expect,
) -> Prepared<'a> {
    let mut prepared = Prepared::new(&trees, within, &[]);
    if expect == Expect::Cover {
        prepared.accept_excluded();
    }
    prepared
}

impl Deciding<'_> {
    /// A result for every view, and the machine's work. `prepared` was made from `trees`.
    pub(super) fn run(
        &self,
        trees: [&Tree; 2],
        prepared: &Prepared,
        views: &[View],
    ) -> Result<(Vec<(View, Comparison)>, u64)> {
        let mut decided = Decided {
            results: views.iter().map(|&view| (view, None)).collect(),
            work: 0,
        };
        let restatements = restatements(trees, views, self.options);
        if !restatements.is_empty() {
            self.search(trees, prepared, views, Some(FIRST_LOOK), &mut decided)?;
        }
        for restated in &restatements {
            let trees = restated.trees.each_ref();
            let prepared = prepare(trees, self.within, self.options.expect);
            let rounds = (!restated.is_exact).then_some(PROOF_ONLY);
            self.search(trees, &prepared, &restated.views, rounds, &mut decided)?;
        }
        // Once the patterns are known to differ, no view is worth a second search.
        let mut left = views.to_vec();
        if decided.is_refuted() {
            let untried = decided.results.iter().filter(|(_, known)| known.is_none());
            left = untried.map(|&(view, _)| view).collect();
        }
        self.search(trees, prepared, &left, None, &mut decided)?;
        let results = decided.results.into_iter();
        let results = results.map(|(view, result)| (view, result.expect("each was searched")));
        Ok((results.collect(), decided.work))
    }

    /// Searches under the views that are open. Given a number of rounds, it keeps only proofs.
    fn search(
        &self,
        trees: [&Tree; 2],
        prepared: &Prepared,
        views: &[View],
        rounds: Option<u32>,
        decided: &mut Decided,
    ) -> Result<()> {
        let mut views = decided.open(views);
        if prepared.is_mixed && views.contains(&View::All) {
            views.retain(|&view| view != View::All);
            let own = Prepared::for_every_match(&trees, self.within);
            self.search_together(&own, &[View::All], rounds, decided)?;
        }
        self.search_together(prepared, &views, rounds, decided)
    }

    /// The same for views that can share one machine.
    fn search_together(
        &self,
        prepared: &Prepared,
        views: &[View],
        rounds: Option<u32>,
        decided: &mut Decided,
    ) -> Result<()> {
        if views.is_empty() {
            return Ok(());
        }
        let Self {
            pairing,
            replay,
            options,
            budget,
            ..
        } = *self;
        let (results, work) = with_enough_stack(|depth| {
            let mut search = Search::new(prepared, pairing, replay, options, depth, budget);
            let results = match rounds {
                Some(rounds) => search.prove(views, rounds),
                None => search.run(views).into_iter().map(Some).collect(),
            };
            ((results, search.work()), search.wants_more_stack())
        })?;
        decided.work += work;
        let mut results = results.into_iter();
        for (view, known) in &mut decided.results {
            if views.contains(view)
                && let Some(result) = results.next().flatten()
            {
                *known = Some(result);
            }
        }
        Ok(())
    }
}
