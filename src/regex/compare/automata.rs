//! Patterns as automata, and against automata. Here a pattern means the strings that it matches as
//! a whole.

use hashbrown::HashMap;

use super::departures::{doubts, withdraw};
use super::search::{unconfirmed, undecidable};
use super::setting::{Setting, characters};
use crate::alphabet::{Alphabet, CharSet, Letter, Symbol, Word};
use crate::automaton::Edge;
use crate::automaton::{
    Automaton, Both, Kind, Label, Machine, Names, Nfa, Sets, StateId, Subsets, both,
};
use crate::equivalence::{Finding, Question, decide, decide_nfas};
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted, Limits};
use crate::question::{Comparison, Expect, Options, View, Witness};
use crate::regex::machine::{Anchoring, Engine, Query};
use crate::regex::plain::matcher::Matcher;
use crate::regex::plain::replay::{REPLAY_WORK, is_string};
use crate::regex::plain::second_opinion;
use crate::regex::stack::with_enough_stack;
use crate::regex::tree::{Node, Tree};

const FULL: Query = Query::matches(Anchoring::Full);

/// The most characters that become the alphabet of an automaton unless they are asked for.
const MOST_SYMBOLS: usize = 1_024;

/// The work of building a pattern in full to compare it, and of searching one that has no end.
const ENDLESS_WORK: u64 = 1 << 25;

/// The members of the machine's states as the states of an NFA, numbered breadth-first.
fn members_as_nfa(engine: &mut Engine, budget: &mut Budget) -> Result<Nfa, Exhausted> {
    let threads = engine.first_threads(FULL, budget)?;
    let start = engine.starts(&threads)?[0];
    let mut members = engine.members(start).to_vec();
    let mut numbers: HashMap<_, StateId> = members
        .iter()
        .copied()
        .zip(StateId::all(members.len()))
        .collect();
    let (starts, letters) = (
        StateId::all(members.len().max(1)).collect(),
        engine.letters() - 2,
    );
    let (mut accepting, mut edges, mut row) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(&member) = members.get(accepting.len()) {
        let (from, known, state) = (
            StateId::new(accepting.len()),
            edges.len(),
            engine.state_of(&[member], budget)?,
        );
        accepting.push(engine.label(state) != Label::REJECT);
        row.clear();
        engine.expand(state, budget, &mut row)?;
        for (letter, &next) in Letter::all(letters).zip(&row[..letters]) {
            for &target in engine.members(next) {
                let to = *numbers.entry(target).or_insert_with(|| {
                    members.push(target);
                    StateId::new(members.len() - 1)
                });
                edges.push(Edge { from, letter, to });
            }
        }
        budget.allocate(2 * size_of_val(&edges[known..]))?;
    }
    accepting.resize(accepting.len().max(1), false);
    Ok(Nfa::new(letters, starts, accepting.into(), edges))
}

fn nfa_with<'a>(
    engine: impl Fn(usize) -> Engine<'a> + Sync,
    budget: &Budget,
) -> Result<Nfa, Exhausted> {
    let build = |depth| {
        let mut engine = engine(depth);
        (
            members_as_nfa(&mut engine, &mut budget.clone()),
            engine.wants_more_stack(),
        )
    };
    with_enough_stack(build).map_err(|error| Exhausted::Other(error.to_string()))?
}

fn no_automaton(feature: &str) -> Exhausted {
    Exhausted::Other(format!("no automaton can be built, because of {feature}"))
}

impl Setting<'_> {
    fn nfa(&self, tree: usize, budget: &Budget) -> Result<Nfa, Exhausted> {
        match self.irregularity {
            Some(feature) => Err(no_automaton(feature)),
            None => nfa_with(|depth| self.engine(tree..tree + 1, depth, budget), budget),
        }
    }

    /// The class of each symbol, or [`Letter::NONE`].
    fn columns(&self, alphabet: &Alphabet) -> Vec<Letter> {
        let class = |symbol: &Symbol| {
            symbol
                .code_point()
                .and_then(|code| self.classes.letter(code))
        };
        alphabet
            .symbols()
            .iter()
            .map(|symbol| class(symbol).unwrap_or(Letter::NONE))
            .collect()
    }

    /// The automaton of one of `trees`, which are those that the setting was made from.
    fn automaton(
        &self,
        trees: &[&Tree],
        tree: usize,
        alphabet: Alphabet,
        budget: &Budget,
    ) -> Result<Automaton> {
        let (nfa, columns) = (self.nfa(tree, budget)?, self.columns(&alphabet));
        let mut readers = vec![0; nfa.letters];
        columns
            .iter()
            .filter(|&&column| column != Letter::NONE)
            .for_each(|&column| readers[column.index()] += 1);
        budget.clone().allocate(
            nfa.edges()
                .map(|edge| 24 * readers[edge.letter.index()])
                .sum(),
        )?;
        let automaton = Automaton::from_nfa(alphabet, nfa.over(&columns), Names::Numbered("q"));

        // All that is ever proven about this automaton rests on its having been built rightly.
        let codes = automaton.alphabet().iter().filter_map(Symbol::code_point);
        let symbols =
            CharSet::from_ranges(codes.map(|code| (code, code))).intersect(&self.universe);
        let matcher = Matcher::new(&self.trees[tree]);
        let disagrees = |text: &[u32], budget: &mut Budget| {
            let accepts = automaton.accepts(&Word::from_code_points(text.iter().copied()));
            Ok(is_string(trees, text) && matcher.full(text, budget)? != accepts)
        };
        let work = second_opinion::allowance(1, 0);
        match second_opinion::find_witness(&[&self.trees[tree]], &symbols, work, disagrees) {
            Some(text) => Err(Error::undecided(second_opinion::fault(
                &Word::from_code_points(text),
            ))),
            None => Ok(automaton),
        }
    }
}

/// The characters that a pattern reads, leaving out those that it only looks at.
fn readable(node: &Node) -> CharSet {
    match node {
        Node::Set(set) => CharSet::clone(set),
        Node::Look { .. } => CharSet::default(),
        _ => CharSet::from_ranges(
            node.children()
                .iter()
                .flat_map(|part| readable(part).ranges().to_vec()),
        ),
    }
}

/// The same, with what its backreferences and calls can read.
fn own_characters(tree: &Tree) -> CharSet {
    let mut chars = readable(&tree.root);
    let mut referred: Vec<_> = (tree.root.walk())
        .filter_map(|node| match *node {
            Node::Backref { group, fold, .. } => Some((group, fold)),
            Node::Call(group) => Some((group, None)),
            _ => None,
        })
        .collect();
    referred.dedup();
    for (group, fold) in referred {
        let read = tree
            .group(group)
            .map(readable)
            .unwrap_or_default()
            .union(&chars);
        chars = fold.map(|fold| fold.close(&read)).unwrap_or(read);
    }
    chars
}

pub(crate) fn to_automaton(
    tree: &Tree,
    alphabet: Option<&Alphabet>,
    limits: &Limits,
) -> Result<Automaton> {
    let within = alphabet.map_or_else(
        || Ok(own_characters(tree)),
        |given| characters(given.symbols(), &[tree]),
    )?;
    let setting = Setting::new(&[tree], Some(&within), &[]);
    let classes = Letter::all(setting.classes.len()).map(|letter| setting.classes.members(letter));
    let size: usize = classes.clone().map(CharSet::len).sum();
    if alphabet.is_none() && size > MOST_SYMBOLS {
        return Err(Error::usage(format!(
            "the pattern can match {size} different characters, too many for an alphabet"
        ))
        .with_help("choose the symbols with --alphabet"));
    }
    require_no_doubt(&[tree], &setting.universe)?;
    let own = || Alphabet::new(classes.flat_map(CharSet::iter).map(Symbol::from_code_point));
    setting.automaton(
        &[tree],
        0,
        alphabet.cloned().unwrap_or_else(own),
        &Budget::new(limits),
    )
}

/// Fails if an engine can depart from its pattern's tree on some string over `universe`.
pub(crate) fn require_no_doubt(trees: &[&Tree], universe: &CharSet) -> Result<()> {
    match doubts(trees, View::Full, universe).first() {
        Some(doubt) => Err(Error::undecided(format!(
            "no automaton can be built, because {}",
            doubt.reason
        ))),
        None => Ok(()),
    }
}

pub(crate) fn full_automata(
    trees: &[&Tree],
    extra: &[Symbol],
    limits: &Limits,
) -> Result<Vec<Automaton>> {
    let apart: Vec<u32> = characters(extra, trees)?.iter().collect();
    let (setting, budget) = (Setting::new(trees, None, &apart), Budget::new(limits));
    let alphabet = setting
        .classes
        .alphabet()
        .join(&Alphabet::new(extra.iter().cloned()));
    (0..trees.len())
        .map(|tree| setting.automaton(trees, tree, alphabet.clone(), &budget))
        .collect()
}

/// The machine over the letters of an alphabet.
struct Spelled<'a, 'e> {
    engine: &'a mut Engine<'e>,
    columns: &'a [Letter],
    row: Vec<StateId>,
}

impl Machine for Spelled<'_, '_> {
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
        row.extend(self.columns.iter().map(|&column| {
            self.row
                .get(column.index())
                .copied()
                .unwrap_or(StateId::DEAD)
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

/// Searches the machine as it is built, for a pattern that is endless or may be large.
fn decide_lazily(
    pattern: Spelled,
    nfa: &Nfa,
    pattern_is_left: bool,
    question: Question,
    budget: &mut Budget,
) -> Result<Finding, Exhausted> {
    let (threads, mut subsets) = (
        pattern.engine.first_threads(FULL, budget)?,
        Subsets::new(nfa),
    );
    let mut starts = both(
        pattern.engine.starts(&threads)?[0],
        subsets.start(&nfa.starts, budget)?,
    );
    if !pattern_is_left {
        starts.reverse();
    }
    Ok(decide(
        &mut Both(pattern, subsets),
        starts,
        question,
        budget,
    ))
}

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
    if let Some(view) = options.views.iter().find(|&&view| view != View::Full) {
        return Err(Error::usage(format!(
            "--match {view} needs two patterns in an engine's dialect"
        )));
    }
    let mut symbols = options
        .alphabet
        .as_deref()
        .unwrap_or(automaton.alphabet())
        .to_vec();
    let own = own_characters(tree);
    if options.shared_alphabet {
        let is_own = |symbol: &Symbol| symbol.code_point().is_some_and(|code| own.contains(code));
        symbols.retain(|symbol| is_own(symbol) && automaton.alphabet.letter(symbol).is_some());
    }
    let listed = characters(&symbols, &[tree])?;
    let is_joined = options.alphabet.is_none() && !options.shared_alphabet;
    let within = if is_joined {
        listed.union(&own)
    } else {
        listed.clone()
    };
    let mut setting = Setting::new(&[tree], Some(&within), &listed.iter().collect::<Vec<_>>());
    if options.expect == Expect::Cover {
        setting.accept_excluded();
    }
    let alphabet = setting.classes.alphabet().join(&Alphabet::new(symbols));
    let (columns, other) = (setting.columns(&alphabet), automaton.nfa_over(&alphabet));
    let mut budget = Budget::new(&options.limits);
    automaton.make_room(&mut budget);

    let question = Question::from(options);
    let lazily = |work: u64, question: Question| {
        with_enough_stack(|depth| {
            let mut engine = setting.engine(0..1, depth, &budget);
            let pattern = Spelled {
                engine: &mut engine,
                columns: &columns,
                row: Vec::new(),
            };
            (
                decide_lazily(
                    pattern,
                    &other,
                    pattern_is_left,
                    question,
                    &mut budget.allowance(work),
                ),
                engine.wants_more_stack(),
            )
        })
    };
    let finding = match setting.irregularity {
        Some(feature) => lazily(
            ENDLESS_WORK,
            Question {
                relation: question.relation && setting.is_exact,
                ..question
            },
        )?
        .and_then(|mut finding| match &mut finding.answer {
            Err(Exhausted::Work) => Err(undecidable(feature)),
            Ok(None) if !setting.is_exact => Err(undecidable(feature)),
            Ok(Some(found)) => {
                found.is_least &= setting.is_exact;
                Ok(finding)
            }
            _ => Ok(finding),
        }),
        None => match setting.nfa(0, &budget.allowance(ENDLESS_WORK)) {
            Ok(nfa) => {
                let mut sides = [&nfa.over(&columns), &*other];
                sides.rotate_left(usize::from(!pattern_is_left));
                decide_nfas(sides[0], sides[1], question, &mut budget.clone())
            }
            Err(_) => lazily(u64::MAX, question)?,
        },
    };

    let (matcher, mut failure) = (Matcher::new(tree), None);
    let result = finding.map(|finding| {
        finding.confirm(|path| {
            let word = alphabet.word(path);
            let is_read = path
                .iter()
                .all(|&letter| columns[letter.index()] != Letter::NONE);
            let text: Vec<u32> = word
                .symbols()
                .iter()
                .filter_map(Symbol::code_point)
                .collect();
            let matches = if is_read {
                matcher.full(&text, &mut Budget::default().allowance(REPLAY_WORK))
            } else {
                Ok(false)
            };
            let matches = matches
                .map_err(|cause| failure = Some(unconfirmed(cause, text.len())))
                .unwrap_or(false);
            let mut outcomes = [matches, automaton.accepts(&word)];
            outcomes.rotate_left(usize::from(!pattern_is_left));
            Witness::new(word, outcomes[0].into(), outcomes[1].into())
        })
    });
    let result = failure.map_or(result, |reason| Err(Exhausted::Other(reason)));
    let mut result = result.unwrap_or_else(|cause| Comparison::undecided(options.expect, cause));
    if result.verdict.is_proven()
        && let Some(witness) =
            overlooked_witness(tree, &setting, automaton, pattern_is_left, options)
    {
        let warnings = vec![second_opinion::fault(&witness.word)];
        result = Comparison {
            warnings,
            depth: result.depth,
            ..Comparison::refuted(options.expect, witness)
        };
    }
    withdraw(&mut result, &doubts(&[tree], View::Full, &setting.universe));
    let is_foreign = |symbol: &Symbol| automaton.alphabet.letter(symbol).is_none();
    if is_joined
        && result
            .witness
            .iter()
            .flat_map(|witness| witness.word.symbols())
            .any(is_foreign)
    {
        result
            .notes
            .push("The word has a character that the automaton lacks; --alphabet chooses which to compare on.".into());
    }
    Ok(result)
}

/// A second opinion on a proof about a pattern and an automaton: a witness among strings made from
/// the pattern.
fn overlooked_witness(
    tree: &Tree,
    setting: &Setting,
    automaton: &Automaton,
    pattern_is_left: bool,
    options: &Options,
) -> Option<Witness> {
    let matcher = Matcher::new(tree);
    let mut witness = None;
    second_opinion::find_witness(
        &[tree],
        &setting.universe,
        second_opinion::allowance(1, 0),
        |text, budget| {
            if options.depth.is_some_and(|depth| text.len() > depth) || !is_string(&[tree], text) {
                return Ok(false);
            }
            let word = Word::from_code_points(text.iter().copied());
            let (matches, accepts) = (matcher.full(text, budget)?, automaton.accepts(&word));
            let (left, right) = if pattern_is_left {
                (matches, accepts)
            } else {
                (accepts, matches)
            };
            if options.expect.is_broken_by(left, right) {
                witness = Some(Witness {
                    shortest: false,
                    ..Witness::new(word, left.into(), right.into())
                });
            }
            Ok(witness.is_some())
        },
    );
    witness
}
