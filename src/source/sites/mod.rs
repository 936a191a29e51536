//! Finding the patterns of a program.
//!
//! Each [`origin`](origins) is evaluated once for each call of a wrapper around it and each item of
//! a list that it is taken from. What is left over may still be a pattern by its [`label`](labels).

mod expand;
mod labels;
mod naming;
mod origins;
mod pygments;

use super::languages::Profile;
use super::program::Program;
use super::settings::Settings;
use super::site::{Found, Survey};
use super::syntax::parse;
use super::value::Evaluator;
use crate::question::Dialect;
use expand::Expander;

pub(super) fn survey(source: &str, profile: &Profile, settings: &Settings) -> Survey {
    let tree = match parse(source, &profile.grammar) {
        Ok(tree) => tree,
        Err(reason) => {
            return Survey {
                sites: Vec::new(),
                gaps: vec![(0..source.len(), reason)],
            };
        }
    };
    let program = Program::new(&tree, &profile.scoping);
    let mut evaluator = Evaluator::new(&program, &profile.library, source);
    let mut all = origins::find(&mut evaluator, settings);
    if profile.dialect == Dialect::Python {
        all.extend(pygments::origins(&program));
    }
    let mut expander = Expander {
        evaluator,
        dialect: profile.dialect,
    };
    let mut sites = Vec::new();
    for origin in &all {
        sites.extend(expander.sites(origin));
    }
    for origin in labels::origins(&expander.evaluator, settings) {
        sites.extend(expander.sites(&origin));
    }
    let gaps = tree
        .errors
        .iter()
        .map(|bytes| (bytes.clone(), "it does not parse"));
    Survey {
        sites: merged(sites),
        gaps: gaps.collect(),
    }
}

/// A constant that several calls are given is one pattern with several uses.
fn merged(mut sites: Vec<Found>) -> Vec<Found> {
    sites.sort_by_key(|site| (site.span.start, site.span.end));
    let mut merged: Vec<Found> = Vec::new();
    for site in sites {
        let mut here = merged
            .iter_mut()
            .rev()
            .take_while(|own| own.span == site.span);
        match here.find(|own| own.has_text_of(&site)) {
            Some(own) => {
                own.certainty = own.certainty.max(site.certainty);
                own.uses.add(site.uses);
            }
            None => merged.push(site),
        }
    }
    merged
}
