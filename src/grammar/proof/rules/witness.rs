//! Finding words that tell two rules apart, and confirming them on a parser for each side.

use hashbrown::HashSet;

use super::{Context, State};
use crate::alphabet::{Symbol, Word};
use crate::equivalence::{Question, decide_sets, differences};
use crate::grammar::Notation;
use crate::grammar::machine::stacks::Stacks;
use crate::grammar::machine::symbols::{Code, Meaning};
use crate::grammar::machine::system::{Builder, Purpose, System, TermId};
use crate::grammar::model::graph::reach;
use crate::grammar::model::{Atom, AtomKind, Expr, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley::Piece;
use crate::limits::{Budget, Exhausted};
use crate::question::{Expect, Verdict};

/// The work for all the parsing of one hunt: in a recursive rule that only uses what was edited,
/// and in any other.
const PARSE_WORK: [u64; 2] = [4_000_000, 60_000_000];

/// How many words of a search are tried when the least is not confirmed.
const CANDIDATES: usize = 40;

/// How many rules without a witness of their own are looked through for one to build on.
const DETOURS: usize = 24;

/// Both grammars with every rule opened.
pub(super) struct Concrete {
    system: System,
    /// The two terms of each pair.
    terms: Vec<[TermId; 2]>,
}

impl Concrete {
    /// A rule of a pair that is `shared` is the same term on both sides.
    pub(super) fn new(context: &Context, shared: &[bool]) -> Result<Self, Exhausted> {
        let resolve = |side, rule| context.opened(side, rule, shared);
        let mut builder = Builder::new(context.sides, context.symbols, Purpose::Search, &resolve);
        let (mut terms, mut budget) = (vec![[0; 2]; shared.len()], context.budget.clone());
        for rules in context
            .pairing
            .pairs()
            .filter(|rules| context.wanted[rules[OLD].index()] && !shared[rules[OLD].index()])
        {
            for side in [OLD, NEW] {
                terms[rules[OLD].index()][side] =
                    builder.add(side, &Expr::Rule(rules[side]), &mut budget)?;
            }
        }
        Ok(Self {
            system: builder.finish(&[]),
            terms,
        })
    }
}

/// The search for witnesses of one pair.
pub(super) struct Hunt<'h, 'a> {
    context: &'h Context<'a>,
    rules: [RuleId; 2],
    pub(super) state: State,
    tried: HashSet<Vec<Code>>,
    parsing: Budget,
}

impl<'h, 'a> Hunt<'h, 'a> {
    pub(super) fn new(context: &'h Context<'a>, rules: [RuleId; 2], state: State) -> Self {
        let work = PARSE_WORK
            [usize::from(context.important[rules[OLD].index()] || context.is_regular(rules))];
        Self {
            context,
            rules,
            state,
            tried: HashSet::new(),
            parsing: context.budget.allowance(work),
        }
    }

    pub(super) fn has_witness(&self) -> bool {
        self.state.finding.verdict() == Verdict::Different
    }

    /// Builds on the witnesses of the rules that this one uses.
    pub(super) fn inherit(&mut self, states: &[State]) {
        for side in [OLD, NEW] {
            let body = &self.context.sides[side].rules[self.rules[side]].body;
            let mut visited = vec![self.rules[side]];
            for word in self.carriers(side, body, states, &mut visited) {
                if self.state.finding.only[side].is_some() {
                    break;
                }
                self.offer(&word);
            }
        }
    }

    fn carriers(
        &self,
        side: usize,
        body: &Expr,
        states: &[State],
        visited: &mut Vec<RuleId>,
    ) -> Vec<Vec<Code>> {
        let context = self.context;
        context.samples()[side].holding(body, &mut |rule| match context
            .pairing
            .pair(side, rule)
            .map(|pair| &states[pair.index()])
        {
            Some(State { words, .. }) if words[side].is_some() => {
                Vec::from_iter(words[side].clone())
            }
            Some(state) if state.holds || state.finding.within[side] => Vec::new(),
            _ if visited.len() > DETOURS || visited.contains(&rule) => Vec::new(),
            _ => {
                visited.push(rule);
                self.carriers(side, &context.sides[side].rules[rule].body, states, visited)
            }
        })
    }

    /// Tries words in which rules are letters, with a short word in place of each rule.
    pub(super) fn realise(&mut self, words: &[Vec<Code>]) -> bool {
        let context = self.context;
        for (word, side) in words.iter().flat_map(|word| [(word, OLD), (word, NEW)]) {
            let part = |code: &Code| match context.symbols.meaning(*code) {
                Meaning::Rule(pair) if *code < context.symbols.end() => {
                    let rule = if side == OLD {
                        pair
                    } else {
                        context.pairing.partner(OLD, pair)?
                    };
                    context.samples()[side].shortest(rule).map(<[Code]>::to_vec)
                }
                Meaning::Rule(_) => None,
                _ => Some(vec![*code]),
            };
            if let Some(parts) = word.iter().map(part).collect::<Option<Vec<_>>>() {
                self.offer(&parts.concat());
            }
        }
        self.has_witness()
    }

    /// Searches all words in order, up to the length of any known witness. Returns whether there is
    /// none at all.
    pub(super) fn search(
        &mut self,
        concrete: &Concrete,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let mut machine = Stacks::new(&concrete.system);
        let [old, new] = concrete.terms[self.rules[OLD].index()]
            .map(|term| machine.start(term, &mut budget.clone()));
        let starts = [old?, new?];
        let mut ask = |expect, depth| {
            decide_sets(
                &mut machine,
                starts,
                Question {
                    depth,
                    ..Question::plain(expect)
                },
                &mut budget.clone(),
            )
            .answer
        };
        let depth = self.state.words.iter().flatten().map(Vec::len).min();
        let Some(least) = ask(Expect::Same, depth)? else {
            return Ok(depth.is_none());
        };
        let word = concrete.system.spell(&least.path);
        self.offer(&word);
        let is_witness = self
            .state
            .words
            .iter()
            .flatten()
            .any(|known| *known == word);
        self.state.finding.shortest = is_witness && least.is_least && !self.has_samples(&word);

        let is_plain = !self.context.has_notes(self.rules);
        let is_regular = self.context.is_regular(self.rules);
        for (side, expect) in [(OLD, Expect::Subset), (NEW, Expect::Superset)] {
            let known = self.state.words[side].as_ref();
            if !self.state.finding.within[side]
                && known != Some(&word)
                && (is_regular || known.is_none())
            {
                match ask(expect, None) {
                    Ok(Some(found)) => self.offer(&concrete.system.spell(&found.path)),
                    Ok(None) => self.state.finding.within[side] = is_plain,
                    Err(_) => {}
                }
            }
        }
        if is_regular && self.state.words.iter().all(Option::is_some) {
            self.state.finding.overlap = ask(Expect::Disjoint, None)
                .ok()
                .map(|common| common.is_some());
        }
        if !self.has_witness() {
            let mut left = CANDIDATES;
            differences(&mut machine, starts, &mut budget.clone(), |_, _, path| {
                self.offer(&concrete.system.spell(&path()));
                left -= 1;
                left > 0 && !self.has_witness()
            })?;
        }
        Ok(false)
    }

    /// Notes that the two rules overlap, if the shortest word of one is the other's too.
    pub(super) fn find_overlap(&mut self) {
        if self.state.finding.overlap.is_none() && self.state.words.iter().all(Option::is_some) {
            let words =
                [OLD, NEW].map(|side| self.context.samples()[side].shortest(self.rules[side]));
            let inputs: Vec<_> = words
                .into_iter()
                .flatten()
                .flat_map(|word| self.inputs(word))
                .collect();
            self.state.finding.overlap = inputs
                .iter()
                .any(|input| self.outcomes(input) == Some([true; 2]))
                .then_some(true);
        }
    }

    /// Keeps a word if the parsers confirm that one side alone accepts it.
    fn offer(&mut self, word: &[Code]) {
        let is_note = |code: &Code| matches!(self.context.symbols.meaning(*code), Meaning::Atom(atom) if atom.is_note());
        let word: Vec<Code> = word.iter().copied().filter(|code| !is_note(code)).collect();
        if !self.tried.insert(word.clone()) {
            return;
        }
        for input in self.inputs(&word) {
            if let Some([old, new]) = self.outcomes(&input).filter(|[old, new]| old != new) {
                let side = if old && !new { OLD } else { NEW };
                if self.state.finding.record(side, shown(self.context, &input)) {
                    self.state.words[side] = Some(word);
                }
                return;
            }
        }
    }

    fn has_samples(&self, word: &[Code]) -> bool {
        word.iter().any(
            |&code| matches!(self.context.symbols.meaning(code), Meaning::Atom(atom) if atom.kind == AtomKind::Sample),
        )
    }

    /// What the parsers are given for a word. Terminals are spelled out, with or without a blank
    /// between two.
    fn inputs(&self, word: &[Code]) -> Vec<Vec<Piece<'a>>> {
        let is_wordy = |piece: Option<&Piece>| match piece {
            Some(&Piece::Char(code)) => {
                char::from_u32(code).is_some_and(|c| c.is_alphanumeric() || c == '_')
            }
            _ => false,
        };
        let spell = |&(blank, everywhere): &(Option<char>, bool)| {
            let mut input = Vec::new();
            for &code in word {
                match self.context.symbols.meaning(code) {
                    Meaning::Atom(atom) if atom.kind == AtomKind::Sample => {
                        let text: Vec<Piece> =
                            atom.name.chars().map(|c| Piece::Char(c.into())).collect();
                        if (everywhere && !input.is_empty())
                            || (is_wordy(input.last()) && is_wordy(text.first()))
                        {
                            input.extend(blank.map(|blank| Piece::Char(blank.into())));
                        }
                        input.extend(text);
                    }
                    Meaning::Atom(atom) => input.push(Piece::Atom(atom)),
                    Meaning::Char(code) => input.push(Piece::Char(code)),
                    Meaning::Rule(_) => {}
                }
            }
            input
        };
        let styles = [
            (Some(' '), false),
            (None, false),
            (Some(' '), true),
            (Some('\n'), true),
        ];
        let mut inputs: Vec<_> = styles[..if self.has_samples(word) { 4 } else { 1 }]
            .iter()
            .map(spell)
            .collect();
        inputs.dedup();
        inputs
    }

    /// Whether each side accepts, if both can tell.
    fn outcomes(&mut self, input: &[Piece]) -> Option<[bool; 2]> {
        // What one side describes in prose, the other may have spelled out.
        let is_common = |atom: &Atom| [OLD, NEW].into_iter().all(|side| self.reaches(side, atom));
        if input
            .iter()
            .any(|piece| matches!(piece, Piece::Atom(atom) if atom.kind == AtomKind::Unknown && !is_common(atom)))
        {
            return None;
        }
        let budget = &mut self.parsing;
        let mut accepts = |side: usize| {
            self.context.parsers()[side]
                .accepts(self.rules[side], input, budget)
                .ok()?
        };
        Some([accepts(OLD)?, accepts(NEW)?])
    }

    fn reaches(&self, side: usize, atom: &Atom) -> bool {
        let (reached, mut found) = (
            reach(&self.context.graphs[side].uses, [self.rules[side]]),
            false,
        );
        for (rule, _) in self.context.sides[side]
            .rules
            .iter()
            .zip(reached)
            .filter(|(_, reached)| *reached)
        {
            rule.body
                .walk(&mut |expr| found |= matches!(expr, Expr::Atom(other) if other == atom));
        }
        found
    }
}

pub(super) fn shown(context: &Context, input: &[Piece]) -> Word {
    let has_tokens = context.sides[OLD].notation == Notation::Antlr;
    let symbol = |piece: &Piece| match *piece {
        Piece::Char(code) => Symbol::from_code_point(code),
        Piece::Atom(atom) if has_tokens && atom.kind == AtomKind::Token => Symbol::new(&atom.name),
        Piece::Atom(atom) => Symbol::new(&format!("<{}>", atom.name)),
    };
    let spaced = has_tokens && input.iter().all(|piece| matches!(piece, Piece::Atom(_)));
    Word::spaced(input.iter().map(symbol).collect(), spaced)
}
