//! From the patterns of two versions of a file to what became of each.

use rayon::prelude::*;

use super::edit::Edit;
use super::language::Language;
use super::languages::profile;
use super::lines::Lines;
use super::pairing::pair;
use super::plan::Plan;
use super::result::{PatternChange, Site, SourceDiff, Unresolved};
use super::settings::Settings;
use super::site::{Certainty, Found, Survey};
use super::value::Form;
use super::{gaps, glance, schema, sites};
use crate::grammar::model::fingerprint;
use crate::question::Dialect;
use crate::text::{cut, quote};

const UNPAIRED: &str =
    "it may take the place of a pattern that was removed, but is too unlike it to be paired";

/// How many characters at each end of a long pattern a reason shows.
const SHOWN_AT_ENDS: usize = 30;

/// Finds the patterns of both versions, pairs them, and compares those that changed.
///
/// ```
/// use samelang::Verdict;
/// use samelang::source::{self, Effect, Language, Settings};
///
/// let old = r"export const isYear = (text) => /^\d{4}$/.test(text);";
/// let new = r"export const isYear = (text) => /^\d+$/.test(text);";
/// let diff = source::compare(old, new, Language::JavaScript, &Settings::default());
/// assert_eq!(diff.verdict, Verdict::Different);
/// assert_eq!(diff.changes[0].effect, Some(Effect::More));
/// ```
pub fn compare(old: &str, new: &str, language: Language, settings: &Settings) -> SourceDiff {
    let texts = [old, new].map(|text| text.replace("\r\n", "\n"));
    let texts = [texts[0].as_str(), texts[1].as_str()];
    let may_hold = |text: &str| glance::may_hold_patterns(text, language, settings);
    if texts[0] == texts[1] || !texts.into_iter().any(may_hold) {
        return SourceDiff::new(Vec::new(), Vec::new());
    }
    let surveys = surveys(texts, [language; 2], settings);
    let mut file = File::new(texts, language, settings);

    let sites = [&surveys[0].sites[..], &surveys[1].sites[..]];
    let pairing = pair(sites, &file.lines);
    for [old, new] in pairing.pairs {
        file.add_pair([&sites[0][old], &sites[1][new]]);
    }
    for new in pairing.replacements {
        file.add_unresolved(&sites[1][new], UNPAIRED.to_owned());
    }
    let is_data = profile(language).is_none();
    for (line, reason) in gaps::suspect_edits(&surveys, &file.lines, is_data, may_hold) {
        file.unresolved.push(Unresolved {
            line,
            column: 1,
            name: None,
            reason,
            identity: String::new(),
        });
    }
    let [removed, added] = [0, 1].map(|side| {
        let alone = pairing.alone[side].iter().map(|&site| &sites[side][site]);
        alone.filter_map(|site| file.listed(side, site)).collect()
    });
    SourceDiff {
        added,
        removed,
        ..file.finish()
    }
}

/// Compares patterns that have moved from one file to another. Each pair is an old and a new site
/// that [`compare`] has listed.
pub(crate) fn compare_moved(
    texts: [&str; 2],
    languages: [Language; 2],
    moved: &[[Site; 2]],
    settings: &Settings,
) -> SourceDiff {
    let surveys = surveys(texts, languages, settings);
    let mut file = File::new(texts, languages[1], settings);
    for listed in moved {
        let found = [0, 1].map(|side| {
            let place = (listed[side].line, listed[side].column);
            let mut sites = surveys[side].sites.iter();
            sites.find(|site| {
                file.lines.place(side, site.span.start) == place
                    && site.forms[0].pattern.known() == listed[side].pattern.as_deref()
            })
        });
        if let [Some(old), Some(new)] = found {
            file.add_pair([old, new]);
        }
    }
    file.finish()
}

fn surveys(texts: [&str; 2], languages: [Language; 2], settings: &Settings) -> [Survey; 2] {
    let survey = |side: usize| match profile(languages[side]) {
        Some(profile) => sites::survey(texts[side], profile, settings),
        None => schema::survey(texts[side], languages[side], settings),
    };
    rayon::join(|| survey(0), || survey(1)).into()
}

/// What has changed in a pattern with a part that is not known.
fn why_unknown([old, new]: [&Form; 2], plan: &Plan) -> String {
    let what = if old.pattern.outline() != new.pattern.outline() {
        let [before, after] = [old, new].map(|form| {
            let sketch: Vec<char> = form.pattern.sketch().chars().collect();
            cut(&sketch, SHOWN_AT_ENDS, SHOWN_AT_ENDS)
        });
        format!("it changed from {before} to {after}")
    } else if let Some(calls) = plan.changed_calls.first() {
        format!("its call changed from {calls}")
    } else {
        "the code that builds it changed".to_owned()
    };
    let unknown = new.pattern.first_unknown().or(old.pattern.first_unknown());
    let unknown = quote(unknown.unwrap_or_default());
    format!("{what}, and {unknown} is known only when the program runs")
}

fn dialect(language: Language, settings: &Settings) -> Dialect {
    let fallback = match language {
        Language::Tsx | Language::TypeScript => [Language::TypeScript, Language::JavaScript],
        Language::Yaml => [Language::Json; 2],
        _ => [language; 2],
    };
    let mut given = std::iter::once(language)
        .chain(fallback)
        .filter_map(|own| settings.dialects.get(&own));
    let own = profile(language).map_or(Dialect::JavaScript, |profile| profile.dialect);
    given.next().copied().unwrap_or(own)
}

struct File<'a> {
    lines: Lines<'a>,
    dialect: Dialect,
    settings: &'a Settings,
    edits: Vec<Edit<'a>>,
    unresolved: Vec<Unresolved>,
}

impl<'a> File<'a> {
    fn new(texts: [&'a str; 2], language: Language, settings: &'a Settings) -> Self {
        Self {
            lines: Lines::new(texts),
            dialect: dialect(language, settings),
            settings,
            edits: Vec::new(),
            unresolved: Vec::new(),
        }
    }

    fn add_pair(&mut self, sites: [&'a Found; 2]) {
        let [old, new] = sites;
        let certainty = old.certainty.max(new.certainty);
        if certainty == Certainty::Doubtful {
            return;
        }
        if old.forms.len() != new.forms.len() {
            let reason = "the conditions that choose its text have changed".to_owned();
            return self.add_unresolved(new, reason);
        }
        for (before, after) in old.forms.iter().zip(&new.forms) {
            let forms = [before, after];
            let is_edited = before != after || old.other_engine != new.other_engine;
            let flags = forms.map(|form| form.flags.known().unwrap_or_default());
            let Some(plan) = Plan::new(sites, flags, is_edited, self.settings) else {
                continue;
            };
            if let [Some(left), Some(right)] = forms.map(|form| form.pattern.known()) {
                self.edits.push(Edit {
                    sites,
                    forms,
                    patterns: [left, right],
                    plan,
                    places: [0, 1].map(|side| self.lines.place(side, sites[side].span.start)),
                });
                continue;
            }
            return self.add_unresolved(new, why_unknown(forms, &plan));
        }
    }

    fn add_unresolved(&mut self, site: &Found, reason: String) {
        let (line, column) = self.lines.place(1, site.span.start);
        self.unresolved.push(Unresolved {
            line,
            column,
            name: site.name(),
            reason,
            identity: String::new(),
        });
    }

    /// An added or removed pattern, if it is worth listing.
    fn listed(&self, side: usize, site: &Found) -> Option<Site> {
        let form = &site.forms[0];
        if site.certainty == Certainty::Doubtful || form.pattern.is_opaque() {
            return None;
        }
        let (line, column) = self.lines.place(side, site.span.start);
        Some(Site {
            line,
            column,
            name: site.name(),
            dialect: self.dialect,
            pattern: form.pattern.known().map(String::from),
            flags: form.flags.known().unwrap_or_default().to_owned(),
            is_at_top: site.scope.is_empty(),
        })
    }

    fn finish(mut self) -> SourceDiff {
        let (dialect, settings) = (self.dialect, self.settings);
        let judged = self
            .edits
            .par_iter()
            .filter_map(|edit| edit.compare(dialect, settings));
        let mut changes: Vec<PatternChange> = judged.collect();
        changes.sort_by_key(|change| (change.line, change.column));
        self.unresolved.sort_by_key(|own| (own.line, own.column));
        self.unresolved
            .dedup_by(|one, other| (one.line, &one.name) == (other.line, &other.name));
        if !self.unresolved.is_empty() {
            let identity = fingerprint([self.lines.identity()]);
            for own in &mut self.unresolved {
                own.identity = format!("lines {identity}");
            }
        }
        SourceDiff::new(changes, self.unresolved)
    }
}
