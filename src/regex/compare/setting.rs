//! What some patterns are compared over: which strings there are, and which characters need telling
//! apart.

use std::borrow::Cow;
use std::sync::Arc;

use crate::alphabet::Letter;
use crate::alphabet::{CharSet, Classes, Symbol};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::question::Dialect;
use crate::regex::machine::{Engine, Excluded};
use crate::regex::tree::references::{self, Recorded};
use crate::regex::tree::unicode::{HIGH_SURROGATES, LOW_SURROGATES, surrogates};
use crate::regex::tree::{Node, Tree, Units, utf16};
use crate::text::quote;

pub(crate) struct Setting<'a> {
    /// The patterns as the machine takes them, all in the same units.
    pub(crate) trees: Vec<Cow<'a, Tree>>,
    /// The symbols that strings are made of.
    pub(crate) universe: CharSet,
    pub(crate) classes: Classes,
    /// Whether some patterns read UTF-16 units and others characters. The comparison is then in
    /// units.
    pub(crate) is_mixed: bool,
    /// What keeps the machine from being finite, or from standing for every string.
    pub(crate) irregularity: Option<&'static str>,
    /// Whether one character of each class stands for the others. If not, a search can refute but
    /// not prove.
    pub(crate) is_exact: bool,
    excluded: Option<Excluded>,
}

impl<'a> Setting<'a> {
    /// Over the strings that all the engines can hold, and if `within` is given only those made of
    /// its characters. Each of `apart` gets a class of its own.
    pub(crate) fn new(trees: &[&'a Tree], within: Option<&CharSet>, apart: &[u32]) -> Self {
        let has = |units: Units| trees.iter().any(|tree| tree.units == units);
        let is_mixed = has(Units::Utf16) && trees.iter().any(|tree| tree.units != Units::Utf16);
        let mut universe = match () {
            () if has(Units::Utf16) => CharSet::range(0, 0xffff),
            () if has(Units::Scalars) => surrogates().complement(),
            () => CharSet::all(),
        };
        if let Some(within) = within {
            universe = universe.intersect(within);
        }
        let prepare = |tree: &&'a Tree| {
            let tree = references::without_atomic_idiom(tree);
            if is_mixed {
                Cow::Owned(utf16::in_units(&tree))
            } else {
                tree
            }
        };
        let prepared: Vec<Cow<Tree>> = trees.iter().map(prepare).collect();

        let mut sets: Vec<&Arc<CharSet>> =
            prepared.iter().flat_map(|tree| tree.root.sets()).collect();
        sets.sort_unstable_by_key(|set| Arc::as_ptr(set));
        sets.dedup_by_key(|set| Arc::as_ptr(set));
        let split =
            |more: &[CharSet]| Classes::new(&universe, sets.iter().map(|set| &***set).chain(more));
        let mut more: Vec<CharSet> = apart.iter().map(|&code| CharSet::single(code)).collect();
        let mut classes = split(&more);

        let Recorded {
            chars,
            is_few,
            folds,
        } = references::recorded(&prepared, &universe);
        if !chars.is_empty() {
            let mut singles = if is_few {
                chars.clone()
            } else {
                two_of_each(&classes, &chars)
            };
            singles = folds.iter().fold(singles.clone(), |all, fold| {
                all.union(&fold.close(&singles))
            });
            more.extend(singles.iter().map(CharSet::single));
            classes = split(&more);
        }

        // Not every sequence of symbols is a string. That matters only if a witness could hold
        // surrogates.
        let has_surrogates = Letter::all(classes.len())
            .any(|letter| char::from_u32(classes.representative(letter)).is_none());
        let ill_formed = match () {
            () if is_mixed && (has(Units::Scalars) || has(Units::CodePoints)) => {
                Some(utf16::lone_surrogate())
            }
            () if !is_mixed && has(Units::Paired) => Some(utf16::pair()),
            () => None,
        };
        let excluded = ill_formed.filter(|_| has_surrogates).map(|part| {
            more.extend(
                [HIGH_SURROGATES, LOW_SURROGATES].map(|range| CharSet::from_ranges([range])),
            );
            classes = split(&more);
            Excluded {
                inputs: Tree::plain(Node::any().star().then(part), Dialect::Pcre),
                are_accepted: false,
            }
        });

        // Case is a matter of whole characters, which the halves of a pair do not show.
        let folds_pairs =
            is_mixed && !folds.is_empty() && !chars.intersect(&surrogates()).is_empty();
        let is_exact = references::are_apart(&chars, &folds, &classes) && !folds_pairs;
        let irregularity = references::irregularity(&prepared, is_few && is_exact);
        Self {
            trees: prepared,
            universe,
            classes,
            is_mixed,
            irregularity,
            is_exact,
            excluded,
        }
    }

    /// Has every pattern accept what is no string, so that such input is never a word that neither
    /// accepts.
    pub(crate) fn accept_excluded(&mut self) {
        self.excluded
            .iter_mut()
            .for_each(|excluded| excluded.are_accepted = true);
    }

    /// The machine for some of the trees.
    pub(crate) fn engine(
        &self,
        trees: std::ops::Range<usize>,
        depth: usize,
        budget: &Budget,
    ) -> Engine<'_> {
        let trees = self.trees[trees].iter().map(|tree| &**tree).collect();
        Engine::new(&self.classes, trees, self.excluded.as_ref(), depth, budget)
    }
}

/// Two members of each class within `chars`: enough for a backreference to match or not to.
fn two_of_each(classes: &Classes, chars: &CharSet) -> CharSet {
    let members =
        Letter::all(classes.len()).filter(|&letter| chars.contains(classes.representative(letter)));
    let codes = members.flat_map(|letter| {
        let first = classes.representative(letter);
        classes
            .members(letter)
            .minus(&CharSet::single(first))
            .least()
            .into_iter()
            .chain([first])
    });
    CharSet::from_ranges(codes.map(|code| (code, code)))
}

/// The characters among some symbols. It fails if a pattern would read one of them as two.
pub(crate) fn characters(symbols: &[Symbol], trees: &[&Tree]) -> Result<CharSet> {
    let is_wide = |symbol: &&Symbol| symbol.code_point().is_some_and(|code| code > 0xffff);
    if let Some(wide) = symbols
        .iter()
        .find(is_wide)
        .filter(|_| trees.iter().any(|tree| tree.units == Units::Utf16))
    {
        let wide = quote(&wide.to_string());
        return Err(Error::usage(format!(
            "the symbol {wide} is two UTF-16 units to a JavaScript pattern"
        ))
        .with_help("give the pattern the flag u, so that it reads whole characters"));
    }
    Ok(CharSet::from_ranges(
        symbols
            .iter()
            .filter_map(Symbol::code_point)
            .map(|code| (code, code)),
    ))
}
