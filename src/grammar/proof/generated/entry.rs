//! What holds for one entry rule of Lark or tree-sitter, on each parser that is meant.
//!
//! Each kind of parser gets a [`Claim`], from proofs first and then from a search. The claims are
//! then joined into one finding.

use std::cell::OnceCell;

use super::claim::{Claim, Parsers};
use super::flat::Flat;
use super::flatten::flatten;
use super::job::{Job, RuleFindings, VERSION_NAMES};
use super::programs::Text;
use super::proof::{Inclusion, Proof, are_equal_up_to_names};
use super::rivals::{Doubt, Rivals};
use super::table::{Lexer, Table};
use super::texts::{Speller, over_tokens, text_of, word_of};
use super::vocabulary::Vocabulary;
use crate::grammar::Parser;
use crate::grammar::model::{Grammar, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley;
use crate::grammar::plain::opinion::opinion_size;
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::lr::{Symbol, TokenId};
use crate::grammar::proof::rules::{self, Task};
use crate::limits::Exhausted;

/// The work for flattening and for Lark's tables, for one proof, and for one search.
const BUILD_WORK: u64 = 400_000_000;
const PROOF_WORK: u64 = 60_000_000;
const SEARCH_WORK: u64 = 150_000_000;

/// The work for a search that is not expected to find a witness.
const OPINION_WORK: u64 = SEARCH_WORK / 10;

/// How many programs are tried for a witness, and how many for a text that both sides accept.
const PROGRAMS: usize = 600;
const PROGRAMS_FOR_SHARED_TEXT: usize = 4;

/// The finding for the generated parsers, given those about the rules as they are written.
pub(super) fn compare(job: &Job, rules: [RuleId; 2], findings: &RuleFindings) -> Finding {
    let written = findings[rules[OLD]].clone().unwrap_or_default();
    let vocabulary = &Vocabulary::new(job.sides, rules, job.pairing, findings);
    let budget = &mut job.budget.allowance(BUILD_WORK);
    let flats = &match flatten(vocabulary, job.pairing, rules, budget) {
        Ok(flats) => flats,
        Err(limit) => return without_tables(job, vocabulary, written, &limit),
    };
    let lexers = &[OLD, NEW].map(|side| Lexer::new(vocabulary, side, &flats[side]));
    let rivals =
        [OLD, NEW].map(|side| Rivals::new(vocabulary, lexers, side, &flats[side], job.limits));
    let entry = Entry {
        job,
        rules,
        written: &written,
        findings,
        vocabulary,
        flats,
        lexers,
        rivals,
        over_tokens: OnceCell::new(),
        within_over_tokens: OnceCell::new(),
        spellers: Default::default(),
    };
    entry.conclude(&mut entry.claims())
}

/// Only what was found for Earley's parser stands, where that is among those meant.
fn without_tables(
    job: &Job,
    vocabulary: &Vocabulary,
    written: Finding,
    limit: &Exhausted,
) -> Finding {
    let is_earley_meant = vocabulary.is_lark() && job.parser != Some(Parser::Lalr);
    let is_lalr_meant = job.parser != Some(Parser::Earley);
    if is_earley_meant && !is_lalr_meant && written.proven {
        return written;
    }
    if !is_earley_meant || written.witness().is_none() {
        return Finding::undecided(too_large(limit));
    }
    // Even for Earley's parser, `within` needs the tables to tell what can follow a terminal.
    Finding {
        within: [false; 2],
        overlap: None,
        parsers: [is_lalr_meant.then_some(Parser::Earley); 2],
        note: Some(too_large(limit)),
        ..written
    }
}

fn too_large(limit: &Exhausted) -> Doubt {
    format!("the parse table cannot be built: {limit}")
}

/// Why one side has no parser.
enum NoTable {
    /// Lark refuses the grammar for a conflict at this place.
    Refused {
        side: usize,
        place: String,
    },
    TooLarge(Exhausted),
}

struct Entry<'v, 'a> {
    job: &'v Job<'a>,
    rules: [RuleId; 2],
    /// The finding about the rule as it is written.
    written: &'v Finding,
    findings: &'v RuleFindings,
    vocabulary: &'v Vocabulary<'a>,
    flats: &'v [Flat; 2],
    lexers: &'v [Lexer<'v, 'a>; 2],
    /// For each side as the source.
    rivals: [Rivals<'v, 'a>; 2],
    /// These are costly, and not every comparison needs them.
    over_tokens: OnceCell<[Grammar; 2]>,
    within_over_tokens: OnceCell<[bool; 2]>,
    spellers: [OnceCell<Speller<'v, 'a>>; 2],
}

impl<'v, 'a> Entry<'v, 'a> {
    /// One claim for each parser that is meant, Earley's first. There is always at least one.
    fn claims(&self) -> Vec<Claim<'v, 'a>> {
        let is_lark = self.vocabulary.is_lark();
        let mut claims = Vec::new();
        let mut known: Vec<Text> = Vec::new();
        if is_lark && self.job.parser != Some(Parser::Lalr) {
            let claim = self.with_earley();
            known.extend(claim.only.iter().flatten().cloned());
            claims.push(claim);
        }
        if !is_lark || self.job.parser != Some(Parser::Earley) {
            claims.extend(self.with_tables(known));
        }
        claims
    }

    /// Whether both of Lark's parsers are meant, so that a result must say which it is about.
    fn is_either_parser_meant(&self) -> bool {
        self.vocabulary.is_lark() && self.job.parser.is_none()
    }

    /// Joins the claims. A proof must hold for every parser, while a witness needs only one.
    fn conclude(&self, claims: &mut [Claim]) -> Finding {
        let mut finding = Finding::default();
        for side in [OLD, NEW] {
            finding.within[side] = claims.iter().all(|claim| claim.within[side]);
            if let Some((text, parser)) = self.best_witness(claims, side) {
                finding.only[side] = Some(word_of(self.vocabulary, &text));
                finding.parsers[side] = parser;
            }
        }
        finding.proven = finding.within == [true; 2];
        if claims.iter().any(|claim| claim.has_shared_text) {
            finding.overlap = Some(true);
        }

        // What is worth telling is why a claim that holds for the rules as written does not hold
        // for the parser.
        let surprise = [OLD, NEW]
            .into_iter()
            .filter(|&side| self.written.within[side] && !finding.within[side])
            .find_map(|side| self.doubt(claims, side));
        if finding.witness().is_some() {
            // Beside a lost text, a doubt about what is gained would only distract.
            if finding.only[OLD].is_none() || self.written.within[OLD] {
                finding.note = surprise;
            }
            finding.leads_with_loss = self.written.only[OLD].is_none();
        } else if !finding.proven {
            let unconfirmed =
                "the rules changed, but no text was found on which the two parsers differ";
            let reason = surprise.or(self.written.reason.clone());
            finding.reason = Some(reason.unwrap_or_else(|| unconfirmed.to_owned()));
        }
        finding
    }

    /// A text of one side alone, and the one parser that it holds for if two are meant.
    fn best_witness(&self, claims: &mut [Claim], side: usize) -> Option<(Text, Option<Parser>)> {
        let witnesses: Vec<(Text, Parser)> = claims
            .iter()
            .filter_map(|claim| Some((claim.only[side].clone()?, claim.kind)))
            .collect();
        if let [earley, lalr] = claims {
            let budget = self.job.budget;
            for (text, _) in &witnesses {
                if earley.confirms(side, text, budget) && lalr.confirms(side, text, budget) {
                    return Some((text.clone(), None));
                }
            }
        }
        let (text, parser) = witnesses.into_iter().next()?;
        Some((text, self.is_either_parser_meant().then_some(parser)))
    }

    /// Why one side is not proven to lie within the other.
    fn doubt(&self, claims: &[Claim], side: usize) -> Option<String> {
        let doubt = claims
            .iter()
            .find_map(|claim| claim.doubts[side].as_ref())?;
        match claims {
            [earley, _lalr] if earley.within[side] => {
                Some(format!("{doubt} (not with --parser earley)"))
            }
            _ => Some(doubt.clone()),
        }
    }

    /// Earley's parser tries each terminal on its own, as the comparison of the rules does. All
    /// that is left to check is that a terminal which matches more does not run on into what
    /// follows it.
    fn with_earley(&self) -> Claim<'v, 'a> {
        let parsers = Parsers::Earley {
            parsers: self.job.sides.map(earley::Parser::new),
            rules: self.rules,
        };
        let mut claim = Claim::new(Parser::Earley, Some(parsers), self.written.within);
        for side in [OLD, NEW] {
            if self.written.proven || !self.written.within[side] {
                continue;
            }
            let mut tokens = self.vocabulary.all(side);
            if let Some((_, own)) = tokens.find(|&(token, _)| self.may_run_on(side, token)) {
                claim.within[side] = false;
                claim.doubts[side] = Some(format!("{} may now end elsewhere", own.name));
            }
        }
        self.try_written_witnesses(&mut claim);
        self.search(&mut claim);
        claim
    }

    /// Whether the comparison of the rules took the partner of a terminal to match all that it does
    /// and more, although that partner may not end where the terminal does.
    fn may_run_on(&self, side: usize, token: TokenId) -> bool {
        let pairing = self.job.pairing;
        let rule = |side| Some(self.vocabulary.get(side, token)?.rule);
        let Some(own) = rule(side) else {
            return false;
        };
        let finding = pairing
            .pair(side, own)
            .and_then(|pair| self.findings[pair].as_ref());
        if !finding.is_some_and(|finding| finding.within[side] && !finding.proven) {
            return false;
        }
        // `keeps_end` speaks of the partner in the vocabulary, which must be that of the rule.
        pairing.partner(side, own) != rule(1 - side) || !self.rivals[side].keeps_end(token)
    }

    /// Nothing if the old grammar cannot be meant for Lark's LALR parser, since Lark refuses it.
    /// The `known` texts are tried first.
    fn with_tables(&self, known: Vec<Text>) -> Option<Claim<'v, 'a>> {
        let are_equal = are_equal_up_to_names(self.vocabulary, self.flats, &self.rivals[OLD]);
        let mut claim = Claim::new(Parser::Lalr, None, [are_equal; 2]);
        let doubt = match self.tables() {
            Ok(tables) => {
                claim.parsers = Some(Parsers::Tables(tables));
                self.try_written_witnesses(&mut claim);
                for text in known {
                    claim.try_text(text, self.job.budget);
                }
                self.prove(&mut claim);
                self.search(&mut claim);
                return Some(claim);
            }
            // Whatever the generator does with one side, it does with the other.
            Err(_) if are_equal => return Some(claim),
            Err(NoTable::Refused { side: OLD, .. }) if self.job.parser.is_none() => return None,
            Err(NoTable::Refused { side, place }) => {
                let version = VERSION_NAMES[side];
                format!("Lark refuses the {version} version for a conflict {place}")
            }
            Err(NoTable::TooLarge(limit)) => too_large(&limit),
        };
        claim.doubts = [Some(doubt.clone()), Some(doubt)];
        Some(claim)
    }

    fn tables(&self) -> Result<[Table<'v, 'a>; 2], NoTable> {
        let build = |side: usize| {
            let budget = &mut self.job.budget.allowance(BUILD_WORK);
            let table = Table::new(
                self.vocabulary,
                side,
                &self.flats[side],
                &self.lexers[side],
                budget,
            );
            let mut table = table.map_err(NoTable::TooLarge)?;
            match table.refusal(budget).map_err(NoTable::TooLarge)? {
                Some(place) => Err(NoTable::Refused { side, place }),
                None => Ok(table),
            }
        };
        Ok([build(OLD)?, build(NEW)?])
    }

    /// Looks for a proof about the tables, in each direction that is still open.
    fn prove(&self, claim: &mut Claim<'v, 'a>) {
        let Some(Parsers::Tables([old, new])) = &mut claim.parsers else {
            return;
        };
        for side in [OLD, NEW] {
            if claim.within[side] || claim.only[side].is_some() {
                continue;
            }
            let (source, target) = if side == OLD {
                (&mut *old, &mut *new)
            } else {
                (&mut *new, &mut *old)
            };
            let mut proof = Proof {
                vocabulary: self.vocabulary,
                rivals: &self.rivals[side],
                source,
                target,
                budget: self.job.budget.allowance(PROOF_WORK),
            };
            match proof.find(|| self.inclusion(side)) {
                Ok(()) => claim.within[side] = true,
                Err(doubt) => claim.doubts[side] = Some(doubt),
            }
        }
    }

    fn over_tokens(&self) -> &[Grammar; 2] {
        self.over_tokens
            .get_or_init(|| [OLD, NEW].map(|side| over_tokens(self.vocabulary, side)))
    }

    /// The finding about the written rules will not do here. It is about characters, and `"ab"` has
    /// the text of `"a" "b"` but other tokens.
    fn inclusion(&self, source: usize) -> Inclusion {
        let within = self.within_over_tokens.get_or_init(|| {
            let sides = self.over_tokens().each_ref();
            let pair = self.rules[OLD];
            let task = Task {
                sides,
                originals: sides,
                pairing: self.job.pairing,
                pairs: vec![pair],
                entries: &[pair],
                budget: self.job.budget,
            };
            match &rules::compare(&task)[pair.index()] {
                Some(finding) => finding.within,
                None => [false; 2],
            }
        });
        Inclusion {
            source_in_target: within[source],
            target_in_source: within[1 - source],
        }
    }

    fn try_written_witnesses(&self, claim: &mut Claim) {
        for word in self.written.only.iter().flatten() {
            if let Some(text) = text_of(self.vocabulary, word) {
                claim.try_text(text, self.job.budget);
            }
        }
    }

    /// Looks for a text of each side that has neither a witness nor a proof, and gives each proof a
    /// second opinion.
    fn search(&self, claim: &mut Claim) {
        for side in [OLD, NEW] {
            // Once something is known to be lost, it matters little whether anything is gained.
            let (count, work) = if claim.only[side].is_some() {
                (PROGRAMS_FOR_SHARED_TEXT, OPINION_WORK)
            } else if claim.within[side] || claim.only[OLD].is_some() {
                (opinion_size(), OPINION_WORK)
            } else {
                (PROGRAMS, SEARCH_WORK)
            };
            let budget = &mut self.job.budget.allowance(work);
            claim.search(side, self.texts(side, count), budget);
        }
    }

    /// The texts of about `count` programs of one side.
    fn texts(&self, side: usize, count: usize) -> Vec<Text> {
        let own = &self.flats[side];
        let other = &self.flats[1 - side];
        let speller = self.spellers[side].get_or_init(|| {
            let suspects = tokens_of_new_productions(own, other);
            Speller::new(
                self.vocabulary,
                side,
                &self.rivals[side],
                &suspects,
                self.job.limits,
            )
        });
        let edited = edited_rules(own, other);
        speller.texts(&self.over_tokens()[side], self.rules[side], &edited, count)
    }
}

/// The written rules of `own` whose productions are not those of `other`.
fn edited_rules(own: &Flat, other: &Flat) -> Vec<RuleId> {
    own.rules
        .iter_enumerated()
        .filter(|&(id, rule)| !rule.productions.is_empty() && other.rules.get(id) != Some(rule))
        .map(|(id, _)| own.owners[id])
        .collect()
}

/// The tokens in the productions of `other` that `own` lacks.
fn tokens_of_new_productions(own: &Flat, other: &Flat) -> Vec<TokenId> {
    let mut tokens = Vec::new();
    for (id, rule) in other.rules.iter_enumerated() {
        let known = own.rules.get(id).map_or(&[][..], |own| &own.productions);
        let new = rule
            .productions
            .iter()
            .filter(|rhs| known.binary_search(rhs).is_err());
        for ranked in new.flatten() {
            if let Symbol::Token(token) = ranked.symbol
                && !tokens.contains(&token)
            {
                tokens.push(token);
            }
        }
    }
    tokens
}
