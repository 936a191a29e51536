//! Which new pattern is which old one.
//!
//! The surest signs go first: the same text under the same name, then the same name, the same place
//! in a line, the same text anywhere, a like text nearby, and last the same calls. Names come before texts, since two
//! names may have traded their patterns.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::likeness::{self, Bigrams};
use super::lines::Lines;
use super::site::{Certainty, Found};
use super::value::Form;

/// More pairs than this are not tried for likeness, and so stay unpaired.
const MAX_TRIED: usize = 250_000;

/// How much of a line, on each side of a pattern, says where it stands.
const CONTEXT: usize = 200;

/// Positions in the old and the new list of sites.
pub(super) type Pair = [usize; 2];

#[derive(Default)]
pub(super) struct Pairing {
    pub(super) pairs: Vec<Pair>,
    /// New patterns that may be edits of old ones, though too little shows it to pair them.
    pub(super) replacements: Vec<usize>,
    /// Those that only the old version has, and those that only the new has.
    pub(super) alone: [Vec<usize>; 2],
}

struct Pairer<'a> {
    sites: [&'a [Found]; 2],
    lines: &'a Lines<'a>,
    /// `alone` holds those that are not paired yet.
    result: Pairing,
}

pub(super) fn pair(sites: [&[Found]; 2], lines: &Lines) -> Pairing {
    let mut pairer = Pairer {
        sites,
        lines,
        result: Pairing {
            alone: sites.map(|all| (0..all.len()).collect()),
            ..Pairing::default()
        },
    };
    let name = |site: &Found| (site.scope.clone(), site.holder.clone());
    let text = |site: &Found| site.forms[0].pattern.outline();
    let context = |side: usize, site: &Found| context(lines, side, site);

    pairer.pair_equal(|side, site| (name(site), text(site), context(side, site)));
    pairer.pair_equal(|_, site| (name(site), text(site)));
    let counts = sites.map(|all| counts(all.iter().map(name)));
    let has_own_name = |site: &Found| {
        counts
            .iter()
            .all(|counts| counts.get(&name(site)) == Some(&1))
    };
    pairer.pair_only(|_, site| (site.holder.is_some() && has_own_name(site)).then(|| name(site)));
    pairer.pair_only(|side, site| Some((name(site), context(side, site))));
    pairer.pair_equal(|_, site| text(site));
    pairer.pair_only(|_, site| site.holder.clone());
    pairer.pair_alike();
    pairer.pair_only(|side, site| {
        let hunks = lines.hunks_at(side, &site.span);
        let is_plain = site.certainty == Certainty::Doubtful || site.name().is_none();
        (!is_plain && !hunks.is_empty()).then(|| (name(site), hunks.start))
    });
    pairer.pair_by_calls();
    pairer.pair_only(|_, site| {
        let calls = site
            .uses
            .calls
            .iter()
            .filter(|own| !own.call.is_empty() && !own.function.is_empty());
        let calls: BTreeSet<_> = calls
            .map(|own| (own.function.clone(), own.call.clone()))
            .collect();
        (!calls.is_empty() && site.certainty == Certainty::Sure).then_some(calls)
    });
    pairer.set_replacements_apart();
    pairer.drop_copies();
    pairer.result
}

/// The rest of a pattern's line, without what reformatting changes.
fn context(lines: &Lines, side: usize, site: &Found) -> String {
    let [before, after] = lines.around(side, &site.span);
    let before = &before[before.floor_char_boundary(before.len().saturating_sub(CONTEXT))..];
    let after = &after[..after.floor_char_boundary(CONTEXT)];
    let mut context = format!("{before}\0{after}");
    context.retain(|c| !c.is_whitespace() && !matches!(c, '\'' | '"' | ';' | ','));
    context
}

fn counts<K: Ord>(keys: impl Iterator<Item = K>) -> BTreeMap<K, usize> {
    let mut counts = BTreeMap::new();
    for key in keys {
        *counts.entry(key).or_default() += 1;
    }
    counts
}

impl Pairer<'_> {
    /// The unpaired sites of each version that have each key.
    fn groups<K: Ord>(&self, key: impl Fn(usize, &Found) -> Option<K>) -> Vec<[Vec<usize>; 2]> {
        let mut groups: BTreeMap<K, [Vec<usize>; 2]> = BTreeMap::new();
        for side in 0..2 {
            for &site in &self.result.alone[side] {
                if let Some(key) = key(side, &self.sites[side][site]) {
                    groups.entry(key).or_default()[side].push(site);
                }
            }
        }
        groups.into_values().collect()
    }

    fn add(&mut self, pairs: Vec<Pair>) {
        for side in 0..2 {
            let mut taken: Vec<usize> = pairs.iter().map(|pair| pair[side]).collect();
            taken.sort_unstable();
            self.result.alone[side].retain(|site| taken.binary_search(site).is_err());
        }
        self.result.pairs.extend(pairs);
    }

    /// Pairs those with one key that have the same text.
    fn pair_equal<K: Ord>(&mut self, key: impl Fn(usize, &Found) -> K) {
        let mut pairs = Vec::new();
        for [old, mut new] in self.groups(|side, site| Some(key(side, site))) {
            for old in old {
                let is_equal = |&own: &usize| self.sites[0][old].has_text_of(&self.sites[1][own]);
                if let Some(position) = new.iter().position(is_equal) {
                    pairs.push([old, new.remove(position)]);
                }
            }
        }
        self.add(pairs);
    }

    /// Pairs those that are the only ones with their key.
    fn pair_only<K: Ord>(&mut self, key: impl Fn(usize, &Found) -> Option<K>) {
        let mut pairs = Vec::new();
        for [old, new] in self.groups(key) {
            if let ([old], [new]) = (&old[..], &new[..]) {
                pairs.push([*old, *new]);
            }
        }
        self.add(pairs);
    }

    /// The hunks that touch a pattern or one of its calls.
    fn hunks(&self, side: usize, site: usize) -> Vec<usize> {
        let site = &self.sites[side][site];
        let calls = site.uses.calls.iter().filter(|own| !own.call.is_empty());
        let spans = calls
            .map(|own| own.start..own.start)
            .chain([site.span.clone()]);
        spans
            .flat_map(|span: Range<usize>| self.lines.hunks_at(side, &span))
            .collect()
    }

    fn pair_alike(&mut self) {
        let [old, new] = &self.result.alone;
        if old.is_empty() || new.is_empty() || old.len() * new.len() > MAX_TRIED {
            return;
        }
        let [old, new] = [0, 1].map(|side| {
            let sites = self.result.alone[side].iter();
            Vec::from_iter(sites.map(|&site| {
                (
                    site,
                    self.hunks(side, site),
                    bigrams(&self.sites[side][site]),
                )
            }))
        });
        let mut candidates = Vec::new();
        for (old, old_hunks, old_bigrams) in &old {
            for (new, new_hunks, new_bigrams) in &new {
                let [before, after] = [&self.sites[0][*old], &self.sites[1][*new]];
                let has_one_name = before.name().is_some() && before.name() == after.name();
                let shares_hunk = old_hunks.iter().any(|hunk| new_hunks.contains(hunk));
                let likeness = old_bigrams.likeness(new_bigrams);
                let is_plain = before.certainty.min(after.certainty) == Certainty::Doubtful;
                let least = if shares_hunk || (has_one_name && before.holder.is_some()) {
                    likeness::SOMEWHAT
                } else {
                    likeness::VERY
                };
                if likeness >= least && (shares_hunk || !is_plain) {
                    let nearness = 20 * (usize::from(shares_hunk) + usize::from(has_one_name));
                    candidates.push((likeness + nearness, [*old, *new]));
                }
            }
        }
        candidates.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
        let mut pairs: Vec<Pair> = Vec::new();
        for (_, [old, new]) in candidates {
            if pairs.iter().all(|pair| pair[0] != old && pair[1] != new) {
                pairs.push([old, new]);
            }
        }
        self.add(pairs);
    }

    /// A call that had a pattern of its own may now share another's, or the other way round.
    fn pair_by_calls(&mut self) {
        let mut pairs = Vec::new();
        for (side, other) in [(0, 1), (1, 0)] {
            if self.result.alone[side].len() * self.sites[other].len() > MAX_TRIED {
                continue;
            }
            for &site in &self.result.alone[side] {
                let own = self.calls_in_hunks(side, site);
                if own.is_empty() || self.sites[side][site].certainty != Certainty::Sure {
                    continue;
                }
                let mut heirs = (0..self.sites[other].len()).filter(|&heir| {
                    self.calls_in_hunks(other, heir)
                        .iter()
                        .any(|call| own.contains(call))
                });
                let rivals = (0..self.sites[side].len()).filter(|&rival| {
                    self.calls_in_hunks(side, rival)
                        .iter()
                        .any(|call| own.contains(call))
                });
                if let (Some(heir), None, 1) = (heirs.next(), heirs.next(), rivals.count()) {
                    pairs.push(if side == 0 {
                        [site, heir]
                    } else {
                        [heir, site]
                    });
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        self.add(pairs);
    }

    /// For each call of a pattern on a changed line: the hunk, the function and what it calls.
    fn calls_in_hunks(&self, side: usize, site: usize) -> Vec<(usize, &str, &str)> {
        let mut calls = Vec::new();
        for own in self.sites[side][site]
            .uses
            .calls
            .iter()
            .filter(|own| !own.call.is_empty())
        {
            for hunk in self.lines.hunks_at(side, &(own.start..own.start)) {
                calls.push((hunk, own.function.as_str(), own.call.as_str()));
            }
        }
        calls
    }

    /// A new pattern may be an edit of a lost one if they share a hunk, or are somewhat alike.
    fn set_replacements_apart(&mut self) {
        let sure = |side: usize| {
            let sites = self.result.alone[side].iter().copied();
            Vec::from_iter(
                sites.filter(|&site| self.sites[side][site].certainty != Certainty::Doubtful),
            )
        };
        let [old, new] = [sure(0), sure(1)];
        if old.is_empty() || new.is_empty() {
            return;
        }
        let own_hunks =
            |side: usize, site: usize| self.lines.hunks_at(side, &self.sites[side][site].span);
        let mut lost: Vec<usize> = old.iter().flat_map(|&site| own_hunks(0, site)).collect();
        lost.sort_unstable();
        let is_few = old.len() * new.len() <= MAX_TRIED;
        let lost_texts: Vec<_> = old
            .iter()
            .map(|&site| bigrams(&self.sites[0][site]))
            .collect();
        let mut replacements = new;
        replacements.retain(|&site| {
            let text = bigrams(&self.sites[1][site]);
            let is_like = |other: &Bigrams| other.likeness(&text) >= likeness::SOMEWHAT;
            own_hunks(1, site).any(|hunk| lost.binary_search(&hunk).is_ok())
                || !is_few
                || lost_texts.iter().any(is_like)
        });
        self.result.alone[1].retain(|site| replacements.binary_search(site).is_err());
        self.result.replacements = replacements;
    }

    /// One more copy of a pattern, or one fewer, is no news.
    fn drop_copies(&mut self) {
        for (side, other) in [(0, 1), (1, 0)] {
            if self.result.alone[side].len() * self.sites[other].len() > MAX_TRIED {
                continue;
            }
            let (own, others) = (self.sites[side], self.sites[other]);
            let outlines: Vec<String> = others
                .iter()
                .map(|copy| copy.forms[0].pattern.outline())
                .collect();
            self.result.alone[side].retain(|&site| {
                let Form { pattern, flags } = &own[site].forms[0];
                let outline = pattern.outline();
                let mut copies = others.iter().zip(&outlines);
                !copies.any(|(copy, its)| *its == outline && copy.forms[0].flags == *flags)
            });
        }
    }
}

fn bigrams(site: &Found) -> Bigrams {
    Bigrams::new(&site.forms[0].pattern.sketch())
}
