//! What holds for one entry rule of Lark or tree-sitter, on each parser that is meant.

use std::cell::OnceCell;

use hashbrown::HashSet;

use super::flatten::{Flat, flatten};
use super::nfa::Text;
use super::proof::{Proof, are_equal_up_to_names};
use super::rivals::{Doubt, Rivals};
use super::table::{EXTERNAL, Lexer, Table};
use super::texts::{Spelling, over_tokens, text_of, word_of};
use super::vocabulary::Vocabulary;
use super::{Job, opinion_size};
use crate::grammar::Parser;
use crate::grammar::model::{Grammar, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley::{self, Piece};
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::lr::{Symbol, TokenId};
use crate::grammar::proof::rules::{self, Task};
use crate::limits::{Budget, Exhausted};

/// The work for flattening and for Lark's tables, for one proof, and for one search.
const BUILD_WORK: u64 = 400_000_000;
const PROOF_WORK: u64 = 60_000_000;
const SEARCH_WORK: u64 = 150_000_000;

/// The work for running one text on one parser.
const RUN_WORK: u64 = 10_000_000;

/// How many programs a search tries.
const PROGRAMS: usize = 600;

/// What is known about one kind of parser.
#[derive(Default)]
struct Claim {
    /// For each side, whether the other's parser is proven to accept all that its parser does.
    within: [bool; 2],
    /// For each side, a text that its parser alone accepts.
    only: [Option<Text>; 2],
    /// For each side, why `within` could not be proven.
    doubts: [Option<Doubt>; 2],
    is_anything_shared: bool,
}

/// The two parsers of one kind.
enum Engine<'v, 'a> {
    Earley([earley::Parser<'a>; 2], [RuleId; 2]),
    Tables([Table<'v, 'a>; 2]),
}

impl Engine<'_, '_> {
    /// Whether each side accepts, if both can tell.
    fn outcomes(
        &mut self,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<[bool; 2]>, Exhausted> {
        let mut outcomes = [false; 2];
        for side in [OLD, NEW] {
            let mut own = budget.allowance(RUN_WORK);
            let outcome = match self {
                Self::Tables(tables) => tables[side].accepts(text, &mut own),
                Self::Earley(..) if text.iter().any(|&code| code >= EXTERNAL) => Ok(None),
                Self::Earley(parsers, rules) => parsers[side].accepts(
                    rules[side],
                    &text.iter().copied().map(Piece::Char).collect::<Vec<_>>(),
                    &mut own,
                ),
            };
            budget.spend(256 + own.spent() as usize)?;
            let Ok(Some(accepts)) = outcome else {
                return Ok(None);
            };
            outcomes[side] = accepts;
        }
        Ok(Some(outcomes))
    }
}

struct Entry<'v, 'a> {
    job: &'v Job<'a>,
    rules: [RuleId; 2],
    /// The finding about the rule as it is written.
    written: &'v Finding,
    findings: &'v [Option<Finding>],
    vocabulary: &'v Vocabulary<'a>,
    flats: &'v [Flat; 2],
    lexers: &'v [Lexer<'v, 'a>; 2],
    /// By source.
    rivals: [Rivals<'v, 'a>; 2],
    over_tokens: OnceCell<[Grammar; 2]>,
    inclusions: OnceCell<[bool; 2]>,
    spellings: [OnceCell<Spelling<'v, 'a>>; 2],
}

/// The finding for the generated parsers, given those about the rules as they are written.
pub(super) fn compare(job: &Job, rules: [RuleId; 2], findings: &[Option<Finding>]) -> Finding {
    let written = findings[rules[OLD].index()].clone().unwrap_or_default();
    let vocabulary = &Vocabulary::new(job.sides, rules, job.pairing, findings);
    let flats = &match flatten(
        vocabulary,
        job.pairing,
        rules,
        &mut job.budget.allowance(BUILD_WORK),
    ) {
        Ok(flats) => flats,
        Err(limit) => return without_tables(job, vocabulary, written, &limit),
    };
    let lexers = &[OLD, NEW].map(|side| Lexer::new(vocabulary, side, &flats[side]));
    let rivals =
        [OLD, NEW].map(|side| Rivals::new(vocabulary, lexers, side, &flats[side], job.limits));
    let (over_tokens, inclusions, spellings) = Default::default();
    Entry {
        job,
        rules,
        written: &written,
        findings,
        vocabulary,
        flats,
        lexers,
        rivals,
        over_tokens,
        inclusions,
        spellings,
    }
    .compare()
}

/// Only what was found for Earley's parser stands, where that is among those meant.
fn without_tables(
    job: &Job,
    vocabulary: &Vocabulary,
    written: Finding,
    limit: &Exhausted,
) -> Finding {
    let doubt = format!("the parse table cannot be built: {limit}");
    match job.parser {
        Some(Parser::Earley) if vocabulary.is_lark() && written.proven => written,
        None | Some(Parser::Earley) if vocabulary.is_lark() && written.witness().is_some() => {
            let parsers = [job.parser.is_none().then_some(Parser::Earley); 2];
            Finding {
                within: [false; 2],
                overlap: None,
                parsers,
                note: Some(doubt),
                ..written
            }
        }
        _ => Finding::undecided(doubt),
    }
}

impl<'v, 'a> Entry<'v, 'a> {
    fn compare(&self) -> Finding {
        let is_lark = self.vocabulary.is_lark();
        let mut claims: Vec<(Parser, Claim, Option<Engine>)> = Vec::new();
        if is_lark && self.job.parser != Some(Parser::Lalr) {
            let mut engine = Engine::Earley(self.job.sides.map(earley::Parser::new), self.rules);
            claims.push((Parser::Earley, self.with_earley(&mut engine), Some(engine)));
        }
        if !is_lark || self.job.parser != Some(Parser::Earley) {
            let known: Vec<Text> = claims
                .iter()
                .flat_map(|claim| claim.1.only.iter().flatten().cloned())
                .collect();
            claims.extend(
                self.with_tables(&known)
                    .map(|(claim, engine)| (Parser::Lalr, claim, engine)),
            );
        }
        self.conclude(claims)
    }

    /// Joins the claims about the parsers. Only Lark without `--parser` has two.
    fn conclude(&self, mut claims: Vec<(Parser, Claim, Option<Engine>)>) -> Finding {
        let is_open = self.vocabulary.is_lark() && self.job.parser.is_none();
        let mut finding = Finding::default();
        for side in [OLD, NEW] {
            finding.within[side] = claims.iter().all(|claim| claim.1.within[side]);
            let texts: Vec<(Parser, Text)> = claims
                .iter()
                .filter_map(|(parser, claim, _)| Some((*parser, claim.only[side].clone()?)))
                .collect();
            let mut holds_for_both = |text: &Text| {
                let wanted = Ok(Some([side == OLD, side == NEW]));
                let engines = claims.iter_mut().filter_map(|claim| claim.2.as_mut());
                engines
                    .map(|engine| engine.outcomes(text, &mut self.job.budget.clone()))
                    .filter(|got| *got == wanted)
                    .count()
                    == 2
            };
            let best = texts
                .iter()
                .find(|(_, text)| is_open && holds_for_both(text))
                .map(|(_, text)| (None, text));
            if let Some((parser, text)) = best.or(texts
                .first()
                .map(|(parser, text)| (is_open.then_some(*parser), text)))
            {
                (finding.only[side], finding.parsers[side]) =
                    (Some(word_of(self.vocabulary, text)), parser);
            }
        }
        finding.proven = finding.within == [true; 2];
        finding.overlap = claims
            .iter()
            .any(|claim| claim.1.is_anything_shared)
            .then_some(true);
        let doubt = |side: usize| {
            let (parser, doubt) = claims
                .iter()
                .find_map(|(parser, claim, _)| Some((*parser, claim.doubts[side].as_ref()?)))?;
            let is_all = is_open
                && parser == Parser::Lalr
                && claims[0].0 == Parser::Earley
                && claims[0].1.within[side];
            Some(if is_all {
                format!("{doubt} (not with --parser earley)")
            } else {
                doubt.clone()
            })
        };
        // What is worth telling is why a claim that holds for the rules as written does not hold
        // for the parser.
        let surprise = [OLD, NEW]
            .into_iter()
            .filter(|&side| self.written.within[side] && !finding.within[side])
            .find_map(doubt);
        if finding.witness().is_some() {
            finding.note =
                surprise.filter(|_| finding.only[OLD].is_none() || self.written.within[OLD]);
            finding.leads_with_loss = self.written.only[OLD].is_none();
        } else if !finding.proven {
            let unconfirmed =
                "the rules changed, but no text was found on which the two parsers differ"
                    .to_owned();
            finding.reason = surprise
                .or(self.written.reason.clone())
                .or(Some(unconfirmed));
        }
        finding
    }

    /// Earley's parser tries each terminal on its own, as the comparison of the rules does. All
    /// that is left to check is that a terminal which matches more does not run on into what
    /// follows it.
    fn with_earley(&self, engine: &mut Engine) -> Claim {
        let mut claim = Claim {
            within: self.written.within,
            ..Claim::default()
        };
        for side in [OLD, NEW]
            .into_iter()
            .filter(|&side| !self.written.proven && self.written.within[side])
        {
            if let Some((_, version)) = self.vocabulary.all(side).find(|&(token, _)| {
                self.is_larger_on_other_side(side, token) && !self.is_kept(side, token)
            }) {
                claim.within[side] = false;
                claim.doubts[side] = Some(format!("{} may now end elsewhere", version.name));
            }
        }
        self.try_witnesses(engine, &mut claim, &[]);
        self.search(engine, &mut claim);
        claim
    }

    /// Whether the comparison of the rules took the partner of a terminal to match all that it
    /// does, and more.
    fn is_larger_on_other_side(&self, side: usize, token: TokenId) -> bool {
        let pair = self
            .vocabulary
            .get(side, token)
            .and_then(|own| self.job.pairing.pair(side, own.rule));
        pair.and_then(|pair| self.findings[pair.index()].as_ref())
            .is_some_and(|finding| finding.within[side] && !finding.proven)
    }

    /// Whether that partner ends where the terminal does.
    fn is_kept(&self, side: usize, token: TokenId) -> bool {
        let [own, other] = [side, 1 - side]
            .map(|side| self.vocabulary.get(side, token).map(|version| version.rule));
        own.and_then(|own| self.job.pairing.partner(side, own)) == other
            && self.rivals[side].keeps(token)
    }

    /// Nothing if the old grammar cannot be meant for Lark's LALR parser, since Lark refuses it.
    fn with_tables(&self, known: &[Text]) -> Option<(Claim, Option<Engine<'v, 'a>>)> {
        let failed = |doubt: Doubt| {
            Some((
                Claim {
                    doubts: [Some(doubt.clone()), Some(doubt)],
                    ..Claim::default()
                },
                None,
            ))
        };
        let are_equal = are_equal_up_to_names(self.vocabulary, self.flats, &self.rivals[OLD]);
        let mut tables = Vec::new();
        for (side, version) in [(OLD, "old"), (NEW, "new")] {
            let budget = &mut self.job.budget.allowance(BUILD_WORK);
            let table = Table::new(
                self.vocabulary,
                side,
                &self.flats[side],
                &self.lexers[side],
                budget,
            );
            match table.and_then(|mut table| Ok((table.refusal(budget)?, table))) {
                Ok((None, table)) => tables.push(table),
                _ if are_equal => {
                    return Some((
                        Claim {
                            within: [true; 2],
                            ..Claim::default()
                        },
                        None,
                    ));
                }
                Ok(_) if side == OLD && self.job.parser.is_none() => return None,
                Ok((Some(place), _)) => {
                    return failed(format!(
                        "Lark refuses the {version} version for a conflict {place}"
                    ));
                }
                Err(limit) => return failed(format!("the parse table cannot be built: {limit}")),
            }
        }
        let mut engine = Engine::Tables(tables.try_into().ok()?);
        let mut claim = Claim {
            within: [are_equal; 2],
            ..Claim::default()
        };
        self.try_witnesses(&mut engine, &mut claim, known);
        if let Engine::Tables([old, new]) = &mut engine {
            for side in [OLD, NEW]
                .into_iter()
                .filter(|&side| !are_equal && claim.only[side].is_none())
            {
                let (source, target) = if side == OLD {
                    (&mut *old, &mut *new)
                } else {
                    (&mut *new, &mut *old)
                };
                let (rivals, budget) = (&self.rivals[side], self.job.budget.allowance(PROOF_WORK));
                let mut proof = Proof {
                    vocabulary: self.vocabulary,
                    rivals,
                    source,
                    target,
                    budget,
                };
                claim.doubts[side] = proof
                    .find(|| [self.inclusions()[side], self.inclusions()[1 - side]])
                    .err();
                claim.within[side] = claim.doubts[side].is_none();
            }
        }
        self.search(&mut engine, &mut claim);
        Some((claim, Some(engine)))
    }

    fn over_tokens(&self) -> &[Grammar; 2] {
        self.over_tokens
            .get_or_init(|| [OLD, NEW].map(|side| over_tokens(self.vocabulary, side)))
    }

    /// For each side, whether its strings of tokens are proven to be the other's too.
    fn inclusions(&self) -> [bool; 2] {
        *self.inclusions.get_or_init(|| {
            let (sides, pair) = (self.over_tokens().each_ref(), self.rules[OLD]);
            let task = Task {
                sides,
                originals: sides,
                pairing: self.job.pairing,
                pairs: vec![pair],
                entries: &[pair],
                budget: self.job.budget,
            };
            rules::compare(&task)[pair.index()]
                .as_ref()
                .map_or([false; 2], |finding| finding.within)
        })
    }

    fn try_witnesses(&self, engine: &mut Engine, claim: &mut Claim, known: &[Text]) {
        let written = self
            .written
            .only
            .iter()
            .flatten()
            .filter_map(|word| text_of(self.vocabulary, word));
        for text in written.chain(known.iter().cloned()) {
            if let Ok(Some(outcomes)) = engine.outcomes(&text, &mut self.job.budget.clone()) {
                claim.record(outcomes, text);
            }
        }
    }

    /// Looks for a text of each side that has neither a witness nor a proof, and gives each proof a
    /// second opinion.
    fn search(&self, engine: &mut Engine, claim: &mut Claim) {
        for side in [OLD, NEW] {
            // Once something is known to be lost, it matters little whether anything is gained.
            let is_open =
                !claim.within[side] && claim.only[side].is_none() && claim.only[OLD].is_none();
            let (count, work) = if is_open {
                (PROGRAMS, SEARCH_WORK)
            } else {
                (opinion_size(), SEARCH_WORK / 10)
            };
            let had_witness = claim.only[side].is_some();
            let budget = &mut self.job.budget.allowance(work);
            let mut seen = HashSet::new();
            for text in self
                .texts(side, if had_witness { 4 } else { count })
                .into_iter()
                .filter(|text| seen.insert(text.clone()))
            {
                match engine.outcomes(&text, budget) {
                    Ok(Some(outcomes))
                        if outcomes[OLD] != outcomes[NEW]
                            && claim.only[usize::from(outcomes[NEW])].is_none() =>
                    {
                        claim.record(outcomes, shrunk(engine, text, outcomes, budget));
                    }
                    Ok(Some([true, true])) => claim.is_anything_shared = true,
                    Ok(_) => {}
                    Err(_) => break,
                }
                if claim.only[side].is_some() && claim.is_anything_shared {
                    break;
                }
            }
        }
    }

    fn texts(&self, side: usize, count: usize) -> Vec<Text> {
        let (own, other) = (&self.flats[side], &self.flats[1 - side]);
        let (mut edited, mut suspects): (Vec<RuleId>, Vec<TokenId>) = (Vec::new(), Vec::new());
        for (number, rule) in own
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| !rule.productions.is_empty())
        {
            if other.rules.get(number) != Some(rule) {
                edited.push(own.owners[number]);
            }
        }
        for (number, rule) in other.rules.iter().enumerate() {
            let is_known = |steps: &_| {
                own.rules
                    .get(number)
                    .is_some_and(|own| own.productions.binary_search(steps).is_ok())
            };
            for step in rule
                .productions
                .iter()
                .filter(|steps| !is_known(steps))
                .flatten()
            {
                if let Symbol::Token(token) = step.symbol
                    && !suspects.contains(&token)
                {
                    suspects.push(token);
                }
            }
        }
        let spelling = self.spellings[side].get_or_init(|| {
            Spelling::new(
                self.vocabulary,
                side,
                &self.rivals[side],
                &suspects,
                self.job.limits,
            )
        });
        spelling.texts(&self.over_tokens()[side], self.rules[side], &edited, count)
    }
}

impl Claim {
    fn record(&mut self, outcomes: [bool; 2], text: Text) {
        self.is_anything_shared |= outcomes == [true; 2];
        if outcomes[OLD] != outcomes[NEW] {
            let side = if outcomes[OLD] { OLD } else { NEW };
            debug_assert!(
                !self.within[side],
                "the parsers contradict a proof on {text:?}"
            );
            self.within[side] = false;
            self.only[side].get_or_insert(text);
        }
    }
}

/// Removes stretches of a text, from long to short, while the outcomes stay as they are.
fn shrunk(engine: &mut Engine, mut text: Text, outcomes: [bool; 2], budget: &mut Budget) -> Text {
    for length in (1..=text.len().min(12)).rev() {
        let mut from = 0;
        while from + length <= text.len() {
            let shorter = [&text[..from], &text[from + length..]].concat();
            match engine.outcomes(&shorter, budget) {
                Ok(found) if found == Some(outcomes) => text = shorter,
                Ok(_) => from += 1,
                Err(_) => return text,
            }
        }
    }
    text
}
