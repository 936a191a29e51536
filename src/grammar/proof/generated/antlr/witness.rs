//! Turning a witness that is made of tokens into source text.

use super::parsers::{EOF, Parsers};
use super::speller::Effort;
use crate::alphabet::{Symbol, Word};
use crate::grammar::model::RuleId;
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::generated::job::{RuleFindings, VERSION_NAMES};
use crate::grammar::proof::generated::programs::Text;

/// The work for parsing one text.
const PARSE_WORK: u64 = 20_000_000;

/// What text makes of a string of tokens that one side alone has.
enum Spelled {
    /// That side alone accepts this text.
    Witness(Text),
    /// That side stops before the last token of this text, where the other asks for `EOF`.
    EarlyStop(Text),
    /// No text gives the tokens, or the one that does shows no difference.
    Refuted,
    Unknown,
}

/// Spells the witnesses that a report shows: those of entry rules and of edited rules.
pub(super) fn spell_all(parsers: &Parsers, entries: &[[RuleId; 2]], findings: &mut RuleFindings) {
    let job = parsers.job;
    for rules in job.pairing.pairs() {
        let Some(finding) = &mut findings[rules[OLD]] else {
            continue;
        };
        if finding.in_tokens == [false; 2] {
            continue;
        }
        let is_entry = entries.contains(&rules);
        if !is_entry && !job.pairing.is_edited(job.sides, rules) {
            continue;
        }
        for side in [OLD, NEW] {
            let Some(word) = &finding.only[side] else {
                continue;
            };
            let names: Vec<String> = word.symbols().iter().map(name_of).collect();
            match spell(parsers, rules, side, &names) {
                Spelled::Witness(text) => replace(finding, side, Some(text)),
                Spelled::EarlyStop(text) => {
                    replace(finding, side, Some(text));
                    finding.note = Some(format!(
                        "the {} version does not ask for EOF, and stops before the last token",
                        VERSION_NAMES[side]
                    ));
                }
                // Any other rule is taken as it is written, so its tokens stay a witness.
                Spelled::Refuted if is_entry => {
                    replace(finding, side, None);
                    finding.reason = Some(format!(
                        "the tokens {} tell the two apart, but no text was found that does",
                        names.join(" ")
                    ));
                }
                Spelled::Refuted | Spelled::Unknown => {}
            }
        }
    }
}

fn replace(finding: &mut Finding, side: usize, text: Option<Text>) {
    finding.only[side] = text.map(Word::from_code_points);
    finding.in_tokens[side] = false;
    finding.shortest = false;
}

fn name_of(symbol: &Symbol) -> String {
    match symbol.code_point().and_then(char::from_u32) {
        Some(letter) => letter.to_string(),
        None => symbol.name().unwrap_or_default().to_owned(),
    }
}

fn spell(parsers: &Parsers, rules: [RuleId; 2], side: usize, names: &[String]) -> Spelled {
    let speller = &parsers.spellers[side];
    let other = 1 - side;
    let budget = || parsers.job.budget.allowance(PARSE_WORK);
    let mut tokens: Vec<&str> = names.iter().map(String::as_str).collect();
    let has_eof = tokens.last() == Some(&EOF);
    tokens.retain(|&name| name != EOF);

    let Some(text) = speller.spell(&tokens, None, Effort::Thorough) else {
        // With modes or code, there may be a text that the speller misses.
        return if speller.is_plain() {
            Spelled::Refuted
        } else {
            Spelled::Unknown
        };
    };
    let Some(accepts) = parsers.outcomes(rules, &text, &mut budget()) else {
        return Spelled::Unknown;
    };
    if accepts[side] && !accepts[other] {
        return Spelled::Witness(text);
    }
    let other_asks_for_eof = !has_eof
        && parsers.accepts_tokens(other, rules[other], tokens.iter().copied(), &mut budget())
            == Some(true);
    if other_asks_for_eof && let Some(text) = early_stop(parsers, rules, side, &tokens) {
        return Spelled::EarlyStop(text);
    }
    Spelled::Refuted
}

/// Shows that one side asks for `EOF` after some tokens, and that `side` does not. On those tokens
/// alone the two agree, so the text has one more, which neither side can go on with.
fn early_stop(parsers: &Parsers, rules: [RuleId; 2], side: usize, tokens: &[&str]) -> Option<Text> {
    let speller = &parsers.spellers[side];
    let budget = &mut parsers.job.budget.allowance(PARSE_WORK);
    for extra in speller.visible_tokens() {
        let longer = [tokens, &[extra]].concat();
        if parsers.are_both_stuck(rules, &longer, budget)
            && let Some(text) = speller.spell(&longer, None, Effort::Thorough)
            && parsers.outcomes(rules, &text, budget) == Some([false, false])
        {
            return Some(text);
        }
    }
    None
}
