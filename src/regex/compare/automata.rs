//! Patterns as automata. Here a pattern means the strings that it matches as a whole.

use index_vec::{IndexVec, index_vec};

use super::characters::{characters, own_characters, set_of, symbol_of};
use super::departures::doubts;
use super::nfa;
use super::prepared::Prepared;

use crate::alphabet::{Alphabet, CharSet, Letter, Symbol, Word};
use crate::automaton::{Automaton, Names, Nfa};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use crate::question::View;
use crate::regex::plain::matcher::Matcher;
use crate::regex::plain::replay::is_string;
use crate::regex::plain::second_opinion;
use crate::regex::tree::Tree;
use crate::regex::tree::encoding::{self, Encoding};

/// The most characters that become the alphabet of an automaton unless they are asked for.
const MOST_SYMBOLS: usize = 1_024;

/// About how much memory one transition takes while an automaton is made.
const EDGE_BYTES: usize = 24;

/// The automaton over `alphabet`, or else over the characters that the pattern can match.
pub(crate) fn to_automaton(
    tree: &Tree,
    alphabet: Option<&Alphabet>,
    limits: &Limits,
) -> Result<Automaton> {
    let within = match alphabet {
        Some(given) => characters(given.symbols(), &[tree])?,
        None => own_characters(tree),
    };
    let prepared = Prepared::new(&[tree], Some(&within), &[]);
    let alphabet = match alphabet {
        Some(given) => given.clone(),
        None => every_character(&prepared)?,
    };
    require_no_doubt(&[tree], &prepared.universe)?;
    automaton(&prepared, &[tree], 0, alphabet, &Budget::new(limits))
}

/// An alphabet with all the members of every class, unless those are too many.
fn every_character(prepared: &Prepared) -> Result<Alphabet> {
    let classes = &prepared.classes;
    let members = Letter::all(classes.len()).map(|letter| classes.members(letter));
    let size: usize = members.clone().map(CharSet::len).sum();
    if size > MOST_SYMBOLS {
        let message =
            format!("the pattern can match {size} different characters, too many for an alphabet");
        return Err(Error::usage(message).with_help("choose the symbols with --alphabet"));
    }
    let codes = members.flat_map(CharSet::iter);
    Ok(prepared.alphabet_of(codes))
}

/// The automaton of each tree, over a character of each class and each of `extra`.
pub(crate) fn full_automata(
    trees: &[&Tree],
    extra: &[Symbol],
    limits: &Limits,
) -> Result<Vec<Automaton>> {
    if Encoding::of_mixed(trees) == Some(Encoding::Utf8) {
        let message = "no automata can be built, because one pattern reads bytes and the other \
                       does not";
        return Err(Error::undecided(message));
    }
    let apart: Vec<u32> = characters(extra, trees)?.iter().collect();
    let prepared = Prepared::new(trees, None, &apart);
    let budget = Budget::new(limits);
    let extra = Alphabet::new(extra.iter().cloned());
    let alphabet = prepared.alphabet().join(&extra);
    (0..trees.len())
        .map(|position| automaton(&prepared, trees, position, alphabet.clone(), &budget))
        .collect()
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

/// The automaton of the tree at `position` among `given`, from which `prepared` was made.
fn automaton(
    prepared: &Prepared,
    given: &[&Tree],
    position: usize,
    alphabet: Alphabet,
    budget: &Budget,
) -> Result<Automaton> {
    let nfa = nfa::build(prepared, position, budget)?;
    let columns = prepared.columns(&alphabet);
    let bytes = EDGE_BYTES * edges_over(&nfa, &columns);
    budget.clone().allocate(bytes)?;
    let automaton = Automaton::from_nfa(alphabet, nfa.over(&columns), Names::Numbered("q"));

    // All that is ever proven about this automaton rests on its having been built rightly.
    let tree = &prepared.trees[position];
    let codes = automaton.alphabet().iter();
    let codes = codes.filter_map(|symbol| prepared.code_of(symbol));
    let symbols = set_of(codes).intersect(&prepared.universe);
    let matcher = Matcher::new(tree);
    let disagrees = |text: &[u32], budget: &mut Budget| {
        let word: Word = text
            .iter()
            .map(|&code| symbol_of(code, tree.units))
            .collect();
        let accepts = automaton.accepts(&word);
        Ok(is_string(given, text) && matcher.full(text, budget)? != accepts)
    };
    let work = second_opinion::allowance(1, 0);
    if let Some(text) = second_opinion::find_witness(&[tree], &symbols, work, disagrees) {
        let word = encoding::word(given, &text);
        return Err(Error::undecided(second_opinion::fault(&word)));
    }
    Ok(automaton)
}

/// How many edges an NFA over classes has once each is copied for every symbol of its class.
fn edges_over(nfa: &Nfa, columns: &[Letter]) -> usize {
    let mut symbols_of_class: IndexVec<Letter, usize> = index_vec![0; nfa.letters];
    for &class in columns {
        if class != Letter::NONE {
            symbols_of_class[class] += 1;
        }
    }
    nfa.edges().map(|edge| symbols_of_class[edge.letter]).sum()
}
