//! Patterns made ready for the machine: which strings there are, and which characters need telling
//! apart.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::characters::{code_of, set_of, symbol_of};
use super::stand_ins::StandIns;
use crate::alphabet::{Alphabet, CharSet, Classes, Letter, Symbol};
use crate::limits::Budget;
use crate::question::Dialect;
use crate::regex::machine::{Engine, Excluded};
use crate::regex::tree::encoding::{Encoding, Starts};
use crate::regex::tree::references::{self, Recorded};
use crate::regex::tree::unicode::{HIGH_SURROGATES, LOW_SURROGATES, surrogates};
use crate::regex::tree::{Node, Tree, Units, utf8, utf16};

/// Some patterns, and the letters that they are compared over.
pub(crate) struct Prepared<'a> {
    /// The patterns as the machine takes them, all in the same units.
    pub(crate) trees: Vec<Cow<'a, Tree>>,
    /// The symbols that strings are made of.
    pub(crate) universe: CharSet,
    pub(crate) classes: Classes,
    /// Whether the patterns read different units. The comparison is then in the smallest.
    pub(crate) is_mixed: bool,
    /// What keeps the machine from being finite, or from standing for every string.
    pub(crate) irregularity: Option<&'static str>,
    /// Whether one character of each class stands for the others. If not, a search can refute but
    /// not prove.
    pub(crate) is_exact: bool,
    /// Whether the machine would be wrong about the matches after an empty one.
    pub(super) misplaces_search_start: bool,
    excluded: Option<Excluded>,
}

impl<'a> Prepared<'a> {
    /// Over the strings that all the engines can hold, and if `within` is given only those made of
    /// its characters. Each of `apart` gets a class of its own.
    pub(crate) fn new(given: &[&'a Tree], within: Option<&CharSet>, apart: &[u32]) -> Self {
        Self::with_starts(given, within, apart, Starts::BetweenCharacters)
    }

    /// The same, for the view `all` of patterns that read different units.
    pub(super) fn for_every_match(given: &[&'a Tree], within: Option<&CharSet>) -> Self {
        let mut prepared = Self::with_starts(given, within, &[], Starts::AtAnyUnit);
        // The machine steps one of the smallest units past an empty match, and puts `\G` there.
        let units = prepared.trees[0].units;
        prepared.misplaces_search_start = given.iter().any(|tree| {
            tree.units != units && tree.has(&Node::SearchStart) && tree.may_report_empty()
        });
        prepared
    }

    fn with_starts(
        given: &[&'a Tree],
        within: Option<&CharSet>,
        apart: &[u32],
        starts: Starts,
    ) -> Self {
        let is_mixed = Encoding::of_mixed(given).is_some();
        let universe = universe(given, within);
        let mut trees: Vec<Cow<Tree>> = given
            .iter()
            .map(|tree| references::without_atomic_idiom(tree))
            .collect();
        let stand_ins = rewrite(&mut trees, &universe, starts);
        let mut excluded = stand_ins.as_ref().map(|stand_ins| Excluded {
            inputs: Tree::plain(utf8::not_made_of(&stand_ins.characters), Dialect::Pcre),
            are_accepted: false,
        });

        // The classes are split by the patterns' own sets and by `more`, again whenever that grows.
        let sets = distinct_sets(&trees);
        let split = |more: &[CharSet]| {
            let own = sets.iter().map(|&set| set.as_ref());
            Classes::new(&universe, own.chain(more))
        };
        let mut more: Vec<CharSet> = apart.iter().map(|&code| CharSet::single(code)).collect();
        if let Some(Excluded { inputs, .. }) = &excluded {
            more.extend(inputs.root.sets().map(|set| CharSet::clone(set)));
        }
        let mut classes = split(&more);

        let recorded = references::recorded(&trees, &universe);
        if !recorded.chars.is_empty() {
            let singles = apart_for_backreferences(&recorded, &classes);
            more.extend(singles.iter().map(CharSet::single));
            classes = split(&more);
        }

        // Not every sequence of symbols is a string. That matters only if a witness could hold
        // surrogates.
        if has_surrogate_letter(&classes)
            && let Some(part) = ill_formed(given, is_mixed)
        {
            more.push(CharSet::from_ranges([HIGH_SURROGATES]));
            more.push(CharSet::from_ranges([LOW_SURROGATES]));
            classes = split(&more);
            excluded = Some(Excluded {
                inputs: Tree::plain(Node::any().star().then(part), Dialect::Pcre),
                are_accepted: false,
            });
        }

        let is_exact = is_exact(&recorded, &classes, is_mixed)
            && stand_ins.is_none_or(|stand_ins| stand_ins.are_exact);
        let irregularity = references::irregularity(&trees, recorded.is_few && is_exact);
        Self {
            trees,
            universe,
            classes,
            is_mixed,
            irregularity,
            is_exact,
            misplaces_search_start: false,
            excluded,
        }
    }

    /// Has every pattern accept what is no string, so that such input is never a word that neither
    /// accepts.
    pub(crate) fn accept_excluded(&mut self) {
        if let Some(excluded) = &mut self.excluded {
            excluded.are_accepted = true;
        }
    }

    /// The left and the right tree, where there are two.
    pub(crate) fn pair(&self) -> [&Tree; 2] {
        [&self.trees[0], &self.trees[1]]
    }

    /// The machine for some of the trees. `depth` bounds its recursion.
    pub(crate) fn engine(&self, trees: Range<usize>, depth: usize, budget: &Budget) -> Engine<'_> {
        let trees = self.trees[trees].iter().map(Cow::as_ref).collect();
        Engine::new(&self.classes, trees, self.excluded.as_ref(), depth, budget)
    }

    /// What the patterns read a symbol as, if they can read it.
    pub(super) fn code_of(&self, symbol: &Symbol) -> Option<u32> {
        code_of(symbol, self.trees[0].units)
    }

    /// The symbols of some of what the patterns read.
    pub(super) fn alphabet_of(&self, codes: impl Iterator<Item = u32>) -> Alphabet {
        Alphabet::new(codes.map(|code| symbol_of(code, self.trees[0].units)))
    }

    /// The symbol of one member of each class.
    pub(super) fn alphabet(&self) -> Alphabet {
        let letters = Letter::all(self.classes.len());
        self.alphabet_of(letters.map(|letter| self.classes.representative(letter)))
    }

    /// The class of each symbol, or [`Letter::NONE`].
    pub(super) fn columns(&self, alphabet: &Alphabet) -> Vec<Letter> {
        let class = |symbol: &Symbol| self.classes.letter(self.code_of(symbol)?);
        let symbols = alphabet.symbols().iter();
        symbols
            .map(|symbol| class(symbol).unwrap_or(Letter::NONE))
            .collect()
    }
}

fn reads(trees: &[&Tree], units: Units) -> bool {
    trees.iter().any(|tree| tree.units == units)
}

fn universe(trees: &[&Tree], within: Option<&CharSet>) -> CharSet {
    let mut all = if let Some(encoding) = Encoding::of(trees) {
        encoding.universe()
    } else if reads(trees, Units::Scalars) || reads(trees, Units::Line) {
        surrogates().complement()
    } else {
        CharSet::all()
    };
    if reads(trees, Units::Line) {
        all = all.minus(&CharSet::single('\n'.into()));
    }
    match within {
        Some(within) => all.intersect(within),
        None => all,
    }
}

/// Rewrites the trees in the smallest units that any reads, if they differ in that. In bytes they
/// are then right only on texts of the characters that are returned.
fn rewrite(trees: &mut [Cow<Tree>], universe: &CharSet, starts: Starts) -> Option<StandIns> {
    let given: Vec<&Tree> = trees.iter().map(Cow::as_ref).collect();
    let encoding = Encoding::of_mixed(&given)?;
    let stand_ins = (encoding == Encoding::Utf8).then(|| StandIns::new(&given, universe));
    let all = CharSet::all();
    let characters = stand_ins.as_ref().map_or(&all, |chosen| &chosen.characters);
    for tree in trees {
        *tree = Cow::Owned(encoding.rewrite(tree, characters, starts));
    }
    stand_ins
}

/// The sets of the trees. Nodes often share one, such as `\w`, which is then listed once.
fn distinct_sets<'t>(trees: &'t [Cow<Tree>]) -> Vec<&'t Arc<CharSet>> {
    let mut sets: Vec<_> = trees.iter().flat_map(|tree| tree.root.sets()).collect();
    sets.sort_unstable_by_key(|set| Arc::as_ptr(set));
    sets.dedup_by_key(|set| Arc::as_ptr(set));
    sets
}

/// The characters that get classes of their own, since a backreference tells them apart.
fn apart_for_backreferences(recorded: &Recorded, classes: &Classes) -> CharSet {
    let chosen = if recorded.is_few {
        recorded.chars.clone()
    } else {
        two_of_each(classes, &recorded.chars)
    };
    let mut with_cases = chosen.clone();
    for fold in &recorded.folds {
        with_cases = with_cases.union(&fold.close(&chosen));
    }
    with_cases
}

/// Two members of each class within `chars`: enough for a backreference to match or not to.
fn two_of_each(classes: &Classes, chars: &CharSet) -> CharSet {
    let mut codes = Vec::new();
    for letter in Letter::all(classes.len()) {
        let first = classes.representative(letter);
        if !chars.contains(first) {
            continue;
        }
        let others = classes.members(letter).minus(&CharSet::single(first));
        if let Some(second) = others.least() {
            codes.push(second);
        }
        codes.push(first);
    }
    set_of(codes)
}

fn has_surrogate_letter(classes: &Classes) -> bool {
    Letter::all(classes.len())
        .any(|letter| char::from_u32(classes.representative(letter)).is_none())
}

/// What no string of all the engines can hold, if there is such a thing.
fn ill_formed(trees: &[&Tree], is_mixed: bool) -> Option<Node> {
    let unpaired = [Units::Scalars, Units::Line, Units::CodePoints];
    if is_mixed && unpaired.into_iter().any(|units| reads(trees, units)) {
        Some(utf16::lone_surrogate())
    } else if !is_mixed && reads(trees, Units::Paired) {
        // Two surrogates that make a pair would be another character.
        Some(utf16::pair())
    } else {
        None
    }
}

/// Whether the classes tell apart all the characters that backreferences do.
fn is_exact(recorded: &Recorded, classes: &Classes, is_mixed: bool) -> bool {
    let Recorded { chars, folds, .. } = recorded;
    // Case is a matter of whole characters, which the halves of a pair do not show.
    let folds_pairs = is_mixed && !folds.is_empty() && !chars.intersect(&surrogates()).is_empty();
    references::are_apart(chars, folds, classes) && !folds_pairs
}
