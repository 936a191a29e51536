//! Comparing a pattern with an acceptor. The pattern means the strings that it matches as a whole.

use std::borrow::Cow;

use super::characters::{characters, code_of, own_characters, symbol_of};
use super::departures::{doubts, withdraw};
use super::nfa;
use super::prepared::Prepared;
use super::reasons::{unconfirmed, undecidable};
use crate::alphabet::{Alphabet, Letter, Symbol, Word};
use crate::automaton::{Automaton, Both, Kind, Label, Machine, Nfa, StateId, Subsets, both};
use crate::equivalence::{Finding, Question, decide, decide_nfas};
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted};
use crate::question::{Comparison, Expect, Options, View, Witness};
use crate::regex::machine::Engine;
use crate::regex::plain::matcher::Matcher;
use crate::regex::plain::replay::{REPLAY_WORK, is_string};
use crate::regex::plain::second_opinion;
use crate::regex::stack::with_enough_stack;
use crate::regex::tree::{Tree, Units};

/// The work of building a pattern in full to compare it, and of searching one that has no end.
const ENDLESS_WORK: u64 = 1 << 25;

/// What a search found, or the limit that kept it from starting or from proving anything.
type Searched = Result<Finding, Exhausted>;

pub(crate) fn compare(
    tree: &Tree,
    automaton: &Automaton,
    pattern_is_left: bool,
    options: &Options,
) -> Result<Comparison> {
    if automaton.kind() != Kind::Acceptor {
        return Err(Error::usage(
            "a pattern accepts words and the automaton gives outputs, so they cannot be compared",
        ));
    }
    options.require_whole_strings()?;
    let sides = Sides::new(tree, automaton, pattern_is_left, options)?;
    let mut result = sides
        .search()?
        .and_then(|finding| sides.confirm(finding))
        .unwrap_or_else(|cause| Comparison::undecided(options.expect, cause));
    if result.verdict.is_proven()
        && let Some(witness) = sides.overlooked_witness()
    {
        result = Comparison {
            warnings: vec![second_opinion::fault(&witness.word)],
            depth: result.depth,
            ..Comparison::refuted(options.expect, witness)
        };
    }
    let doubts = doubts(&[tree], View::Full, &sides.prepared.universe);
    withdraw(&mut result, &doubts);

    let is_foreign = |symbol: &Symbol| automaton.alphabet.letter(symbol).is_none();
    if joins_alphabets(options)
        && let Some(witness) = &result.witness
        && witness.word.symbols().iter().any(is_foreign)
    {
        let note = "The word has a character that the automaton lacks; \
                    --alphabet chooses which to compare on.";
        result.notes.push(note.into());
    }
    if tree.units == Units::Bytes {
        result.in_bytes = true;
        spell_as_bytes(&mut result);
    }
    Ok(result)
}

/// Makes a word of bytes of each word whose symbols are all bytes.
fn spell_as_bytes(result: &mut Comparison) {
    let of_witness = result.witness.as_mut().map(|witness| &mut witness.word);
    let words = [
        of_witness,
        result.only_left.as_mut(),
        result.only_right.as_mut(),
    ];
    for word in words.into_iter().flatten() {
        let bytes: Option<Vec<u8>> = word.symbols().iter().map(Symbol::byte).collect();
        if let Some(bytes) = bytes {
            *word = Word::from_bytes(bytes);
        }
    }
}

/// Whether the comparison is over the characters of both sides together.
fn joins_alphabets(options: &Options) -> bool {
    options.alphabet.is_none() && !options.shared_alphabet
}

/// A pattern and an automaton over one alphabet.
struct Sides<'a> {
    tree: &'a Tree,
    automaton: &'a Automaton,
    pattern_is_left: bool,
    options: &'a Options,
    prepared: Prepared<'a>,
    alphabet: Alphabet,
    /// The pattern's class for each letter of `alphabet`, or [`Letter::NONE`].
    columns: Vec<Letter>,
    /// The automaton over `alphabet`.
    nfa: Cow<'a, Nfa>,
}

impl<'a> Sides<'a> {
    fn new(
        tree: &'a Tree,
        automaton: &'a Automaton,
        pattern_is_left: bool,
        options: &'a Options,
    ) -> Result<Self> {
        let chosen = options.alphabet.as_deref();
        let mut symbols = chosen.unwrap_or(automaton.alphabet()).to_vec();
        let own = own_characters(tree);
        if options.shared_alphabet {
            symbols.retain(|symbol| {
                code_of(symbol, tree.units).is_some_and(|code| own.contains(code))
                    && automaton.alphabet.letter(symbol).is_some()
            });
        }
        let mut within = characters(&symbols, &[tree])?;
        // The automaton tells its symbols apart, so each needs a class of its own.
        let apart: Vec<u32> = within.iter().collect();
        if joins_alphabets(options) {
            within = within.union(&own);
        }
        let mut prepared = Prepared::new(&[tree], Some(&within), &apart);
        if options.expect == Expect::Cover {
            prepared.accept_excluded();
        }
        let alphabet = prepared.alphabet().join(&Alphabet::new(symbols));
        Ok(Self {
            tree,
            automaton,
            pattern_is_left,
            options,
            columns: prepared.columns(&alphabet),
            nfa: automaton.nfa_over(&alphabet),
            prepared,
            alphabet,
        })
    }

    /// The left and the right one of two things.
    fn in_order<T>(&self, of_pattern: T, of_automaton: T) -> [T; 2] {
        if self.pattern_is_left {
            [of_pattern, of_automaton]
        } else {
            [of_automaton, of_pattern]
        }
    }

    /// Compares two NFAs if the pattern's can be built, and else searches its machine directly.
    fn search(&self) -> Result<Searched> {
        let mut budget = Budget::new(&self.options.limits);
        self.automaton.make_room(&mut budget);
        let question = Question::from(self.options);
        if let Some(feature) = self.prepared.irregularity {
            return self.search_irregular(feature, question, &budget);
        }
        let Ok(over_classes) = nfa::build(&self.prepared, 0, &budget.allowance(ENDLESS_WORK))
        else {
            return self.search_lazily(question, u64::MAX, &budget);
        };
        let pattern = over_classes.over(&self.columns);
        let [left, right] = self.in_order(&pattern, &self.nfa);
        Ok(decide_nfas(left, right, question, &mut budget))
    }

    /// Searches a machine that is endless or inexact. If it is inexact, only a witness counts.
    fn search_irregular(
        &self,
        feature: &str,
        mut question: Question,
        budget: &Budget,
    ) -> Result<Searched> {
        let is_exact = self.prepared.is_exact;
        question.relation &= is_exact;
        let searched = self.search_lazily(question, ENDLESS_WORK, budget)?;
        Ok(searched.and_then(|mut finding| {
            match &mut finding.answer {
                Err(Exhausted::Work) => return Err(undecidable(feature)),
                Ok(None) if !is_exact => return Err(undecidable(feature)),
                Ok(Some(found)) => found.is_least &= is_exact,
                _ => {}
            }
            Ok(finding)
        }))
    }

    /// Searches the pattern's machine as it is built, for at most `work`.
    fn search_lazily(&self, question: Question, work: u64, budget: &Budget) -> Result<Searched> {
        with_enough_stack(|depth| {
            let mut engine = self.prepared.engine(0..1, depth, budget);
            let searched = self.search_engine(&mut engine, question, &mut budget.allowance(work));
            (searched, engine.wants_more_stack())
        })
    }

    fn search_engine(
        &self,
        engine: &mut Engine,
        question: Question,
        budget: &mut Budget,
    ) -> Searched {
        let pattern_start = nfa::start_state(engine, budget)?;
        let mut subsets = Subsets::new(&self.nfa);
        let automaton_start = subsets.start(&self.nfa.starts, budget)?;
        let [pattern_start, automaton_start] = both(pattern_start, automaton_start);
        let starts = self.in_order(pattern_start, automaton_start);
        let pattern = OverAlphabet {
            engine,
            columns: &self.columns,
            row: Vec::new(),
        };
        let mut machine = Both(pattern, subsets);
        Ok(decide(&mut machine, starts, question, budget))
    }

    /// Runs both sides on each word that was found. It fails if the matcher cannot.
    fn confirm(&self, finding: Finding) -> Result<Comparison, Exhausted> {
        let matcher = Matcher::new(self.tree);
        let mut failure = None;
        let result = finding.confirm(|path| {
            let word = self.alphabet.word(path);
            let matches = self
                .matches(&matcher, path, &word)
                .unwrap_or_else(|reason| {
                    failure = Some(reason);
                    false
                });
            let [left, right] = self.in_order(matches, self.automaton.accepts(&word));
            Witness::new(word, left.into(), right.into())
        });
        match failure {
            Some(reason) => Err(Exhausted::Other(reason)),
            None => Ok(result),
        }
    }

    /// Whether the pattern matches the word that a path spells, or why that is not known.
    fn matches(&self, matcher: &Matcher, path: &[Letter], word: &Word) -> Result<bool, String> {
        let is_unreadable = |letter: &Letter| self.columns[letter.index()] == Letter::NONE;
        if path.iter().any(is_unreadable) {
            return Ok(false);
        }
        let symbols = word.symbols().iter();
        let text: Vec<u32> = symbols
            .filter_map(|symbol| self.prepared.code_of(symbol))
            .collect();
        matcher
            .full(&text, &mut Budget::default().allowance(REPLAY_WORK))
            .map_err(|cause| unconfirmed(cause, text.len()))
    }

    /// A second opinion on a proof: a witness among strings made from the pattern.
    fn overlooked_witness(&self) -> Option<Witness> {
        let trees = [self.tree];
        let matcher = Matcher::new(self.tree);
        let mut witness = None;
        let is_witness = |text: &[u32], budget: &mut Budget| {
            let is_too_long = self.options.depth.is_some_and(|depth| text.len() > depth);
            if is_too_long || !is_string(&trees, text) {
                return Ok(false);
            }
            let symbols = text.iter().map(|&code| symbol_of(code, self.tree.units));
            let word: Word = symbols.collect();
            let matches = matcher.full(text, budget)?;
            let [left, right] = self.in_order(matches, self.automaton.accepts(&word));
            if !self.options.expect.is_broken_by(left, right) {
                return Ok(false);
            }
            witness = Some(Witness {
                shortest: false,
                ..Witness::new(word, left.into(), right.into())
            });
            Ok(true)
        };
        let work = second_opinion::allowance(1, 0);
        second_opinion::find_witness(&trees, &self.prepared.universe, work, is_witness);
        witness
    }
}

/// The machine with the letters of an alphabet in place of its classes and marks.
struct OverAlphabet<'a, 'e> {
    engine: &'a mut Engine<'e>,
    columns: &'a [Letter],
    /// Room for one row of the engine.
    row: Vec<StateId>,
}

impl Machine for OverAlphabet<'_, '_> {
    fn letters(&self) -> usize {
        self.columns.len()
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        self.row.clear();
        self.engine.expand(state, budget, &mut self.row)?;
        row.extend(self.columns.iter().map(|&class| match class {
            Letter::NONE => StateId::DEAD,
            _ => self.row[class.index()],
        }));
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.engine.label(state)
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == StateId::DEAD
    }
}
