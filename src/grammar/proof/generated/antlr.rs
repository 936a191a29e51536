//! From findings about ANTLR's parser rules, which are over tokens, to findings about source text.
//!
//! ANTLR's lexer does not know what the parser expects, and its parser accepts all of its grammar.
//! So if the lexer is the same, what holds for tokens holds for text. There is one exception: of
//! two ambiguous alternatives the parser takes the first, and does not go back if code on that way
//! fails.

use super::Job;
use super::nfa::Text;
use super::programs::programs;
use super::source_text::{Scanned, Speller};
use crate::alphabet::{Symbol, Word};
use crate::grammar::model::graph::{Graph, reach};
use crate::grammar::model::{Atom, AtomKind, Role, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley::{Parser, Piece};
use crate::grammar::plain::sentences::{DOUBT, Sentences};
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::lexer;
use crate::limits::Budget;
use crate::question::Verdict;

/// How many programs are made for one search, and how many texts of them all searches of a side may
/// run.
const PROGRAMS: usize = 400;
const RUNS: usize = 150;

/// The work for parsing one text, and for all the parsing of one side's searches.
const PARSE_WORK: u64 = 20_000_000;
const SEARCH_WORK: u64 = 60_000_000;

pub(super) fn revise(
    job: &Job,
    entries: &[[RuleId; 2]],
    findings: &mut [Option<Finding>],
    lexer: &lexer::Findings,
) {
    check_ambiguity(job, entries, findings);
    for finding in findings
        .iter_mut()
        .zip(&job.sides[OLD].rules)
        .filter(|(_, rule)| rule.role == Role::Syntax)
    {
        if let (Some(finding), _) = finding {
            finding.in_tokens = finding.only.each_ref().map(Option::is_some);
        }
    }
    let has_lexer_changed = lexer
        .modes
        .iter()
        .any(|(_, mode)| mode.verdict() == Verdict::Different);
    let is_all_same = findings.iter().flatten().all(|finding| finding.proven);
    if entries.is_empty()
        || job.sides.iter().any(|grammar| grammar.modes.is_empty())
        || (is_all_same && !has_lexer_changed)
    {
        return;
    }
    let texts = Texts {
        job,
        spellers: job.sides.map(|side| Speller::new(side, job.budget)),
        parsers: job.sides.map(Parser::new),
    };
    for rules in job.pairing.pairs() {
        if let Some(finding) = findings[rules[OLD].index()]
            .as_mut()
            .filter(|finding| finding.in_tokens != [false; 2])
        {
            texts.spell_witnesses(rules, entries.contains(&rules), finding);
        }
    }
    // The start rule goes first, since the searches share their work.
    let mut entries = entries.to_vec();
    entries.sort_by_key(|rules| Some(rules[NEW]) != job.sides[NEW].start);
    for side in [OLD, NEW] {
        let mut search = Search::new(&texts, side, lexer);
        for &rules in &entries {
            let Some(finding) = &mut findings[rules[OLD].index()] else {
                continue;
            };
            let is_open = has_lexer_changed || !finding.within[side];
            let has_enough = finding.only[side].is_some() || finding.only[OLD].is_some();
            if is_open
                && !has_enough
                && (has_lexer_changed || finding.verdict() == Verdict::Undecided)
            {
                search.run(rules, finding);
            }
        }
    }
    for rules in entries.iter().filter(|_| has_lexer_changed) {
        let Some(finding) = findings[rules[OLD].index()]
            .as_mut()
            .filter(|_| is_on_both_sides(job, *rules))
        else {
            continue;
        };
        if finding.within[OLD] && finding.only[OLD].is_none() {
            let doubt =
                "the lexer changed, so a text may be lost, although none was found".to_owned();
            *(if finding.only[NEW].is_some() {
                &mut finding.note
            } else {
                &mut finding.reason
            }) = Some(doubt);
        }
        (finding.proven, finding.within, finding.is_through_lexer) = (false, [false; 2], true);
    }
}

fn is_on_both_sides(job: &Job, rules: [RuleId; 2]) -> bool {
    [OLD, NEW]
        .into_iter()
        .all(|side| job.sides[side].rules[rules[side]].is_written())
}

/// Withdraws the proofs about an entry rule where an edit may have changed which code a parse
/// meets.
///
/// That is any edit, if the entry rule has code. Code that is trusted is taken not to care for the
/// way that led to it, but a predicate still needs the alternatives around it to keep their order.
fn check_ambiguity(job: &Job, entries: &[[RuleId; 2]], findings: &mut [Option<Finding>]) {
    let graphs = job.sides.map(Graph::new);
    let is_code = |atom: &&Atom| {
        atom.kind == AtomKind::Predicate || (atom.kind == AtomKind::Action && !job.trusts_code)
    };
    let code = |side: usize, rule: RuleId| {
        job.sides[side].rules[rule]
            .body
            .atoms()
            .into_iter()
            .find(is_code)
    };
    let has_code = [OLD, NEW].map(|side| {
        reach(
            &graphs[side].users,
            job.sides[side]
                .rules
                .indices()
                .filter(|&rule| code(side, rule).is_some()),
        )
    });
    for rules in entries
        .iter()
        .filter(|rules| has_code[OLD][rules[OLD].index()] && is_on_both_sides(job, **rules))
    {
        let Some(finding) = findings[rules[OLD].index()]
            .as_mut()
            .filter(|finding| finding.within != [false; 2])
        else {
            continue;
        };
        let reached = reach(&graphs[OLD].uses, [rules[OLD]]);
        let mut edited = job
            .pairing
            .pairs()
            .filter(|&pair| reached[pair[OLD].index()] && job.pairing.is_edited(job.sides, pair));
        let Some(pair) = edited.find(|pair| !job.trusts_code || has_code[OLD][pair[OLD].index()])
        else {
            continue;
        };
        let below = reach(
            &graphs[OLD].uses,
            [if has_code[OLD][pair[OLD].index()] {
                pair[OLD]
            } else {
                rules[OLD]
            }],
        );
        let Some(atom) = RuleId::all(below.len())
            .filter(|&rule| below[rule.index()])
            .find_map(|rule| code(OLD, rule))
        else {
            continue;
        };
        let name = &job.sides[NEW].rules[pair[NEW]].name;
        let doubt = format!(
            "the edit of {name} may change which of two ambiguous alternatives is taken, and {} may tell",
            atom.described()
        );
        *(if finding.proven {
            &mut finding.reason
        } else {
            &mut finding.note
        }) = Some(doubt);
        (finding.proven, finding.within) = (false, [false; 2]);
    }
}

/// The lexers and the parsers of both sides.
struct Texts<'j, 'a> {
    job: &'j Job<'a>,
    spellers: [Speller<'a>; 2],
    parsers: [Parser<'a>; 2],
}

impl Texts<'_, '_> {
    /// Whether each side accepts all of a text, if both can tell.
    fn outcomes(&self, rules: [RuleId; 2], text: &[u32], budget: &mut Budget) -> Option<[bool; 2]> {
        let mut accepts = |side: usize| match self.spellers[side].scan(text) {
            Scanned::Tokens(tokens) => {
                let names = tokens
                    .iter()
                    .map(|token| token.name.as_str())
                    .chain(["EOF"]);
                let atoms: Vec<Atom> = names.map(|name| Atom::new(AtomKind::Token, name)).collect();
                self.parsers[side]
                    .accepts(
                        rules[side],
                        &atoms.iter().map(Piece::Atom).collect::<Vec<_>>(),
                        budget,
                    )
                    .ok()?
            }
            Scanned::Error => Some(false),
            Scanned::Unknown => None,
        };
        Some([accepts(OLD)?, accepts(NEW)?])
    }

    /// Replaces the tokens of each witness by text. An entry rule loses a witness that text does
    /// not bear out.
    fn spell_witnesses(&self, rules: [RuleId; 2], is_entry: bool, finding: &mut Finding) {
        let is_important = is_entry || self.job.pairing.is_edited(self.job.sides, rules);
        if !is_important {
            return;
        }
        for side in [OLD, NEW] {
            let Some(word) = &finding.only[side] else {
                continue;
            };
            let names: Vec<String> = word.symbols().iter().map(name_of).collect();
            let is_at_end = names.last().is_some_and(|name| name == "EOF");
            let tokens: Vec<&str> = names
                .iter()
                .map(String::as_str)
                .filter(|&name| name != "EOF")
                .collect();
            let text = self.spellers[side].spell(&tokens, None, true);
            let outcomes = text.as_ref().and_then(|text| {
                self.outcomes(rules, text, &mut self.job.budget.allowance(PARSE_WORK))
            });
            let is_false = match (text, outcomes) {
                (Some(text), Some(outcomes)) if outcomes[side] && !outcomes[1 - side] => {
                    finding.only[side] = Some(Word::from_code_points(text));
                    (finding.in_tokens[side], finding.shortest) = (false, false);
                    false
                }
                (Some(_), Some(_))
                    if !is_at_end && self.matches_at_end(rules, 1 - side, &tokens) =>
                {
                    !self.show_early_stop(rules, side, &tokens, finding)
                }
                (Some(_), outcomes) => outcomes.is_some(),
                (None, _) => self.spellers[side].is_plain(),
            };
            if is_false && is_entry {
                finding.reason = Some(format!(
                    "the tokens {} tell the two apart, but no text was found that does",
                    names.join(" ")
                ));
                (
                    finding.only[side],
                    finding.in_tokens[side],
                    finding.shortest,
                ) = (None, false, false);
            }
        }
    }

    /// Shows that one side asks for `EOF` after some tokens, and that `side` does not. On those
    /// tokens alone the two agree, so the witness has one more, which neither side can go on with.
    fn show_early_stop(
        &self,
        rules: [RuleId; 2],
        side: usize,
        tokens: &[&str],
        finding: &mut Finding,
    ) -> bool {
        let budget = &mut self.job.budget.allowance(PARSE_WORK);
        for extra in self.spellers[side].visible_tokens() {
            let longer = [tokens, &[extra]].concat();
            let atoms: Vec<Atom> = longer
                .iter()
                .map(|name| Atom::new(AtomKind::Token, name))
                .collect();
            let input: Vec<Piece> = atoms.iter().map(Piece::Atom).collect();
            let stops = |side: usize| {
                self.parsers[side].may_go_on(rules[side], &input, budget) == Ok(false)
            };
            if [OLD, NEW].into_iter().all(stops)
                && let Some(text) = self.spellers[side].spell(&longer, None, true)
                && self.outcomes(rules, &text, budget) == Some([false, false])
            {
                let version = if side == OLD { "old" } else { "new" };
                finding.only[side] = Some(Word::from_code_points(text));
                finding.in_tokens[side] = false;
                finding.shortest = false;
                finding.note = Some(format!(
                    "the {version} version does not ask for EOF, and stops before the last token"
                ));
                return true;
            }
        }
        false
    }

    fn matches_at_end(&self, rules: [RuleId; 2], side: usize, tokens: &[&str]) -> bool {
        let atoms: Vec<Atom> = tokens
            .iter()
            .chain(&["EOF"])
            .map(|name| Atom::new(AtomKind::Token, name))
            .collect();
        let input: Vec<Piece> = atoms.iter().map(Piece::Atom).collect();
        self.parsers[side].accepts(
            rules[side],
            &input,
            &mut self.job.budget.allowance(PARSE_WORK),
        ) == Ok(Some(true))
    }
}

fn name_of(symbol: &Symbol) -> String {
    symbol.code_point().and_then(char::from_u32).map_or_else(
        || symbol.name().unwrap_or_default().to_owned(),
        String::from,
    )
}

/// The search for programs that one side alone accepts.
struct Search<'s, 'a> {
    texts: &'s Texts<'s, 'a>,
    side: usize,
    /// Tokens, each with a text of it that the other side's lexer reads otherwise.
    special: Vec<(String, Text)>,
    runs: usize,
    budget: Budget,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(texts: &'s Texts<'s, 'a>, side: usize, lexer: &lexer::Findings) -> Self {
        let of_rules = lexer
            .rules
            .iter()
            .flat_map(|rules| rules.values())
            .flat_map(|finding| finding.only.iter().flatten());
        let of_modes = lexer
            .modes
            .iter()
            .filter_map(|(_, mode)| Some(&mode.shown.as_ref()?.word));
        let mut special = Vec::new();
        for word in of_rules.chain(of_modes) {
            let text: Text = word
                .symbols()
                .iter()
                .filter_map(Symbol::code_point)
                .collect();
            if let Scanned::Tokens(tokens) = texts.spellers[side].scan(&text) {
                special.extend(tokens.into_iter().map(|token| (token.name, token.text)));
            }
        }
        special.sort_by(|one, other| (one.1.len(), one).cmp(&(other.1.len(), other)));
        special.dedup();
        Self {
            texts,
            side,
            special,
            runs: 0,
            budget: texts.job.budget.allowance(SEARCH_WORK),
        }
    }

    fn run(&mut self, rules: [RuleId; 2], finding: &mut Finding) {
        let (job, side, speller) = (self.texts.job, self.side, &self.texts.spellers[self.side]);
        if self.runs >= RUNS || !is_on_both_sides(job, rules) {
            return;
        }
        let grammar = job.sides[side];
        let is_special = |name: &str| self.special.iter().any(|special| special.0 == name);
        let mut focus = Vec::new();
        for (id, rule) in grammar
            .rules
            .iter_enumerated()
            .filter(|(_, rule)| rule.role == Role::Syntax)
        {
            let mut pair = [job.pairing.partner(side, id); 2];
            pair[side] = Some(id);
            let is_edited = pair[OLD]
                .zip(pair[NEW])
                .is_none_or(|pair| job.pairing.is_edited(job.sides, pair.into()));
            if (is_edited && !finding.within[side])
                || rule.body.atoms().iter().any(|atom| is_special(&atom.name))
            {
                focus.push(id);
            }
        }
        let cost = |atom: &Atom| {
            if speller.has_plain_rule(&atom.name) || &*atom.name == "EOF" {
                1
            } else {
                DOUBT
            }
        };
        let sentences = Sentences::new(grammar, cost);
        for program in programs(&sentences, rules[side], &focus, PROGRAMS) {
            let mut tokens: Vec<&str> = program
                .iter()
                .filter_map(|piece| {
                    if let Piece::Atom(atom) = piece {
                        Some(&*atom.name)
                    } else {
                        None
                    }
                })
                .collect();
            tokens.retain(|&token| token != "EOF");
            let mut choices: Vec<Option<(usize, &[u32])>> = Vec::new();
            for (position, token) in tokens.iter().enumerate() {
                let own = self.special.iter().filter(|special| special.0 == *token);
                choices.extend(own.map(|special| Some((position, &special.1[..]))));
            }
            if choices.is_empty() && finding.within[side] {
                continue;
            }
            for choice in choices.into_iter().take(RUNS / 10).chain([None]) {
                self.runs += 1;
                let text = speller.spell(&tokens, choice, self.runs < RUNS / 10);
                let outcomes = text
                    .as_ref()
                    .and_then(|text| self.texts.outcomes(rules, text, &mut self.budget));
                if let (Some(text), Some(outcomes)) = (text, outcomes) {
                    finding.overlap = finding.overlap.or((outcomes == [true; 2]).then_some(true));
                    if outcomes[side] && !outcomes[1 - side] {
                        finding.only[side] = Some(Word::from_code_points(text));
                        (finding.leads_with_loss, finding.shortest) = (true, false);
                        return;
                    }
                }
                if self.runs >= RUNS {
                    return;
                }
            }
        }
    }
}
