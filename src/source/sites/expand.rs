//! From an origin to its patterns, by evaluating it for each way that its forks can go.

use super::naming;
use super::origins::{Flags, Origin, Purpose};
use crate::question::Dialect;
use crate::source::engine::{as_received, looks_like_pattern};
use crate::source::library::{Gives, Takes};
use crate::source::program::Exposure;
use crate::source::site::{Certainty, Found};
use crate::source::syntax::{Kind, NodeId};
use crate::source::uses::{Follower, Uses};
use crate::source::value::{Choice, Evaluator, Form, Place};

/// An origin that would take more evaluations is taken as one pattern that is not known.
const MAX_EVALUATIONS: usize = 4_000;
const MAX_CHOICES: usize = 10;

/// The same for one pattern with more forms than this.
const MAX_FORMS: usize = 16;

/// One way through the forks.
#[derive(Clone, Default)]
struct Way {
    choices: Vec<Choice>,
    /// The calls and items among them, which tell one pattern from another.
    sites: Vec<Option<NodeId>>,
}

struct Evaluated {
    way: Way,
    form: Form,
    /// The expression that the pattern stands for.
    value: NodeId,
    /// Whether it is shown at the origin, whichever call it was evaluated for.
    is_at_origin: bool,
}

pub(super) struct Expander<'a> {
    pub(super) evaluator: Evaluator<'a>,
    pub(super) dialect: Dialect,
}

impl Expander<'_> {
    pub(super) fn sites(&mut self, origin: &Origin) -> Vec<Found> {
        let mut all = self
            .all_ways(origin)
            .unwrap_or_else(|| vec![self.evaluate(origin, Way::default(), false)]);
        // A compiled pattern is found where it is made, and this call is one of its uses.
        if matches!(origin.role, Purpose::Call(row) if row.gives != Gives::Pattern)
            || origin.node == origin.pattern
        {
            all.retain(|own| own.value == origin.node || !self.evaluator.is_compiled(own.value));
        }
        // Callers that add no text of their own are not where the pattern is written.
        let base = self.evaluate(origin, Way::default(), true).form.pattern;
        for own in &mut all {
            let pattern = &own.form.pattern;
            own.is_at_origin = pattern.known().is_none()
                && !pattern.is_opaque()
                && pattern.outline() == base.outline();
        }
        all.sort_by(|one, other| one.way.sites.cmp(&other.way.sites));
        let mut sites = Vec::new();
        for group in all.chunk_by(|one, other| one.way.sites == other.way.sites) {
            sites.push(self.site(origin, group));
        }
        sites
    }

    fn all_ways(&mut self, origin: &Origin) -> Option<Vec<Evaluated>> {
        let mut done = Vec::new();
        let mut todo = vec![Way::default()];
        for _ in 0..MAX_EVALUATIONS {
            let Some(way) = todo.pop() else {
                return Some(done);
            };
            let takes_forks = way.choices.len() < MAX_CHOICES;
            let evaluated = self.evaluate(origin, way, takes_forks);
            let fork = self.evaluator.fork.take();
            let Some(fork) = fork.filter(|_| takes_forks) else {
                done.push(evaluated);
                continue;
            };
            for place in fork.ways.into_iter().rev() {
                let mut next = evaluated.way.clone();
                if fork.makes_sites {
                    next.sites.push(place.as_ref().map(|place| place.node));
                }
                next.choices.push((fork.key, place));
                todo.push(next);
            }
        }
        None
    }

    fn evaluate(&mut self, origin: &Origin, way: Way, takes_forks: bool) -> Evaluated {
        let evaluator = &mut self.evaluator;
        evaluator.start(origin.node, &way.choices);
        evaluator.takes_forks = takes_forks;
        let written = Place::new(origin.pattern);
        let mut pattern = evaluator.resolve(&written);
        // Some calls take a list of patterns.
        if evaluator.tree[pattern.node].kind == Kind::List
            && let Some(item) = evaluator.some_item(&written, pattern.node, origin.pattern)
        {
            pattern = evaluator.resolve(&item);
        }
        let mut form = match origin.flags {
            Flags::Given(flags) => evaluator.form(&pattern, Some(&Place::new(flags))),
            _ => evaluator.form(&pattern, None),
        };
        if let Flags::Known(flags) = &origin.flags {
            form.flags = flags.clone();
        }
        Evaluated {
            way,
            form: as_received(form, self.dialect),
            value: pattern.node,
            is_at_origin: false,
        }
    }

    /// The pattern that has these forms.
    fn site(&mut self, origin: &Origin, group: &[Evaluated]) -> Found {
        let first = &group[0];
        let mut forms: Vec<Form> = Vec::new();
        for own in group.iter().take(MAX_EVALUATIONS) {
            if forms.len() <= MAX_FORMS && !forms.contains(&own.form) {
                forms.push(own.form.clone());
            }
        }
        if forms.len() > MAX_FORMS {
            let mut way = first.way.clone();
            way.choices
                .retain(|(_, place)| way.sites.contains(&place.as_ref().map(|own| own.node)));
            forms = vec![self.evaluate(origin, way, false).form];
        }
        let (anchor, holder) = self.anchor(origin, first, forms.len());
        Found {
            certainty: certainty(origin, &forms),
            uses: self.uses(origin, &first.way, &forms),
            scope: naming::scope(self.evaluator.tree, anchor),
            span: self.evaluator.tree[anchor].span.clone(),
            other_engine: origin.other_engine,
            holder,
            forms,
        }
    }

    /// Where a reader would say that the pattern is, and what holds it there.
    fn anchor(&self, origin: &Origin, first: &Evaluated, forms: usize) -> (NodeId, Option<String>) {
        let evaluator = &self.evaluator;
        let tree = evaluator.tree;
        let chosen = first
            .way
            .sites
            .iter()
            .flatten()
            .last()
            .copied()
            .filter(|_| !first.is_at_origin);
        let is_run = matches!(origin.role, Purpose::Call(row) if row.gives != Gives::Pattern);
        if !is_run || chosen.is_some() {
            let node = chosen.unwrap_or(origin.node);
            if let Some(holder) = naming::holder(evaluator, node) {
                return (node, Some(holder));
            }
        }
        // Failing that, it goes by the constant that it was taken from.
        let is_constant = forms == 1
            && tree.enclosing(first.value, Kind::Function).is_none()
            && tree[first.value].kind != Kind::Import
            && !tree.is_within(first.value, origin.pattern);
        match naming::holder(evaluator, first.value) {
            Some(holder) if is_constant => (first.value, Some(holder)),
            _ => (chosen.unwrap_or(origin.pattern), None),
        }
    }

    fn uses(&mut self, origin: &Origin, way: &Way, forms: &[Form]) -> Uses {
        let has_flag = |letter| {
            let mut flags = forms.iter().map(|form| form.flags.known());
            self.dialect == Dialect::JavaScript
                && flags.any(|own| own.is_none_or(|own| own.contains(letter)))
        };
        let mut follower = Follower {
            is_global: has_flag('g'),
            is_sticky: has_flag('y'),
            evaluator: &mut self.evaluator,
            choices: &way.choices,
        };
        match &origin.role {
            Purpose::Compiled => follower.of_pattern(origin.node),
            Purpose::Call(row) => follower.of_call(origin.node, row),
            Purpose::Views(views) => Uses::of_views(views),
            Purpose::Unknown | Purpose::Guess => Uses {
                calls: Vec::new(),
                exposure: Exposure::Exported,
            },
        }
    }
}

fn certainty(origin: &Origin, forms: &[Form]) -> Certainty {
    let mut outlines = forms.iter().map(|form| form.pattern.outline());
    match origin.role {
        Purpose::Guess if outlines.clone().any(|text| looks_like_pattern(&text)) => {
            Certainty::Guessed
        }
        Purpose::Guess => Certainty::Doubtful,
        Purpose::Call(row)
            if row.takes == Takes::LikelyText
                && !outlines
                    .any(|text| text.contains(['\\', '[', '(', '|', '*', '+', '?', '^', '$'])) =>
        {
            Certainty::Doubtful
        }
        _ => Certainty::Sure,
    }
}
