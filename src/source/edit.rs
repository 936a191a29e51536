//! One edited pattern, from its two texts to its result.

use std::time::Instant;

use super::judge::{Judge, Judgement};
use super::plan::Plan;
use super::result::PatternChange;
use super::settings::Settings;
use super::site::{Certainty, Found};
use super::value::Form;
use crate::question::Dialect;
use crate::text::quote;

/// Two patterns whose texts are known, and that are still to be compared.
pub(super) struct Edit<'a> {
    pub(super) sites: [&'a Found; 2],
    pub(super) forms: [&'a Form; 2],
    pub(super) patterns: [&'a str; 2],
    pub(super) plan: Plan,
    /// The line and column of each.
    pub(super) places: [(usize, usize); 2],
}

impl Edit<'_> {
    /// There is nothing if it turns out that a guess was no pattern.
    pub(super) fn compare(&self, dialect: Dialect, settings: &Settings) -> Option<PatternChange> {
        let [old, new] = self.sites;
        let flags = self
            .forms
            .map(|form| form.flags.known().unwrap_or_default());
        let judge = Judge {
            patterns: self.patterns,
            flags,
            dialect,
            reads_bytes: self.forms.iter().all(|form| form.pattern.is_bytes),
            limits: &settings.limits,
            started: Instant::now(),
        };
        if old.certainty.max(new.certainty) != Certainty::Sure && judge.refusal(0).is_some() {
            return None;
        }
        let unknown_flags = self
            .forms
            .iter()
            .find_map(|form| form.flags.first_unknown());
        let judgement = if let Some(engine) = new.other_engine.or(old.other_engine) {
            Judgement::undecided(format!(
                "it is run by {engine}, whose engine is not modelled"
            ))
        } else if let Some(unknown) = unknown_flags {
            Judgement::undecided(format!(
                "its flags depend on {}, which this file does not show",
                quote(unknown)
            ))
        } else {
            judge.judge(&self.plan)
        };
        let [left, right] = self.patterns;
        let [(old_line, _), (line, column)] = self.places;
        let calls = self.plan.changed_calls.join(",");
        Some(PatternChange {
            line,
            column,
            old_line,
            name: new.name(),
            dialect,
            left: left.to_owned(),
            right: right.to_owned(),
            left_flags: flags[0].to_owned(),
            right_flags: flags[1].to_owned(),
            usage: self.plan.usage.clone(),
            use_is_visible: self.plan.is_visible,
            effect: judgement.effect,
            now_matches: judgement.now_matches,
            no_longer_matches: judgement.no_longer_matches,
            comparison: judgement.comparison,
            identity: [left, flags[0], right, flags[1], &calls].join("\0"),
        })
    }
}
