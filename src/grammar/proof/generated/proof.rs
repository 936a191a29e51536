//! Proofs that one table-driven parser, the *target*, accepts every text that another, the
//! *source*, accepts.
//!
//! Each proof has two halves: the lexers choose alike (see [`Rivals`]), and the target accepts the
//! tokens. For the second half there are three ways.
//!
//! 1. The productions are equal up to names, and so the tables are.
//! 2. Simulation. Pair the states that the same symbols lead to. If each action of the source is
//!    one of the target's in every pair, the target can follow any accepting run step by step,
//!    whatever conflicts were settled.
//! 3. The target has no conflict, so it accepts all of its grammar. Then it is enough that the
//!    source's grammar lies within that one, as sets of strings of tokens.

use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashSet;

use super::Action;
use super::flatten::{Flat, FlatRule};
use super::rivals::{Doubt, Rivals};
use super::table::{Lexer, Table};
use super::vocabulary::Vocabulary;
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::proof::lr::{Item, START, Symbol, TokenSet};
use crate::limits::{Budget, Exhausted};

/// The first way, which proves both directions at once.
pub(super) fn are_equal_up_to_names(
    vocabulary: &Vocabulary,
    [old, new]: &[Flat; 2],
    rivals: &Rivals,
) -> bool {
    let absent = FlatRule::default();
    let are_rules_equal = (0..old.rules.len().max(new.rules.len())).all(|rule| {
        old.rules.get(rule).unwrap_or(&absent) == new.rules.get(rule).unwrap_or(&absent)
    });
    let directives = vocabulary.sides.map(|grammar| &grammar.directives);
    are_rules_equal
        && old.extra_rules == new.extra_rules
        && old.precedences == new.precedences
        && directives[OLD].reserved == directives[NEW].reserved
        && rivals.check_all_alike().is_ok()
}

pub(super) struct Proof<'p, 'v, 'a> {
    pub(super) vocabulary: &'p Vocabulary<'a>,
    pub(super) rivals: &'p Rivals<'v, 'a>,
    pub(super) source: &'p mut Table<'v, 'a>,
    pub(super) target: &'p mut Table<'v, 'a>,
    pub(super) budget: Budget,
}

/// What ends a proof: a reason against it, or a limit.
enum Failure {
    Doubt(Doubt),
    Limit(Exhausted),
}

impl From<Doubt> for Failure {
    fn from(doubt: Doubt) -> Self {
        Self::Doubt(doubt)
    }
}

impl From<Exhausted> for Failure {
    fn from(limit: Exhausted) -> Self {
        Self::Limit(limit)
    }
}

/// What the lexer has to go by after some token.
#[derive(PartialEq)]
struct Place {
    expected: TokenSet,
    /// Those of them with which the input can surely be completed.
    viable: TokenSet,
}

impl Proof<'_, '_, '_> {
    /// Tries the second way and the third. `inclusion` says whether the source's grammar is proven
    /// to lie within the target's, and whether the reverse holds too.
    pub(super) fn find(&mut self, inclusion: impl FnOnce() -> [bool; 2]) -> Result<(), Doubt> {
        self.check_modelled()?;
        self.rivals.check_directives()?;
        let outcome = match self.simulate() {
            Ok(None) => Ok(()),
            Ok(Some(place)) => self.without_conflicts(inclusion, place),
            Err(failure) => Err(failure),
        };
        outcome.map_err(|failure| match failure {
            Failure::Doubt(doubt) => doubt,
            Failure::Limit(Exhausted::Work) => {
                "the parse tables are too large to compare".to_owned()
            }
            Failure::Limit(limit) => limit.to_string(),
        })
    }

    fn check_modelled(&self) -> Result<(), Doubt> {
        for table in [&self.source, &self.target] {
            if !table.flat.extra_rules.is_empty() {
                return Err("an extra is a rule, which is not modelled".to_owned());
            } else if matches!(table.lexer, Lexer::TreeSitter(lexer) if !lexer.are_keywords_sure) {
                return Err(
                    "other tokens compete with the word token, so it is not known which are keywords".to_owned()
                );
            }
        }
        if self
            .vocabulary
            .sides
            .iter()
            .flat_map(|grammar| &grammar.directives.reserved)
            .any(|set| !set.1.is_empty())
        {
            return Err("the grammar has reserved words, which are not modelled".to_owned());
        }
        Ok(())
    }

    /// Returns the place of an action that the target lacks, if there is one.
    fn simulate(&mut self) -> Result<Option<String>, Failure> {
        let (own_bnf, other_bnf) = (&self.source.flat.bnf, &self.target.flat.bnf);
        let mut todo = VecDeque::from([(START, START)]);
        let mut seen = HashSet::new();
        while let Some((own, other)) = todo.pop_front() {
            if !seen.insert((own, other)) {
                continue;
            }
            let (own, other) = (
                self.source.state(own, &mut self.budget)?,
                self.target.state(other, &mut self.budget)?,
            );
            let expected = own.expected(own_bnf);
            for token in expected.iter() {
                self.budget.spend(128)?;
                let theirs = self.target.actions(&other, token);
                for action in self.source.actions(&own, token) {
                    let partner = theirs.iter().find(|&&theirs| match (action, theirs) {
                        (Action::Shift(_), Action::Shift(_)) => true,
                        (Action::Reduce(own), Action::Reduce(theirs)) => {
                            own_bnf.productions[own] == other_bnf.productions[theirs]
                        }
                        _ => false,
                    });
                    match (action, partner) {
                        (Action::Shift(own), Some(&Action::Shift(theirs))) => {
                            todo.push_back((own, theirs))
                        }
                        (_, Some(_)) => {}
                        (_, None) => {
                            return Ok(Some(self.source.place(own.kernel[0].production, token)));
                        }
                    }
                }
            }
            for &(symbol, next) in own
                .transitions
                .iter()
                .filter(|transition| matches!(transition.0, Symbol::Rule(_)))
            {
                // The target cannot reduce to a rule that it does not expect, and that is found at
                // the reduction.
                todo.extend(other.after(symbol).map(|theirs| (next, theirs)));
            }
            self.rivals.check(&expected, &other.expected(other_bnf))?;
        }
        Ok(None)
    }

    fn without_conflicts(
        &mut self,
        inclusion: impl FnOnce() -> [bool; 2],
        place: String,
    ) -> Result<(), Failure> {
        if let Some(conflict) = self.target.conflict(&mut self.budget)? {
            return Err(format!(
                "there is a conflict {conflict}, so it counts how the rules are written"
            )
            .into());
        }
        let [within, reverse] = inclusion();
        if !within {
            return Err(format!("the parser acts otherwise {place}").into());
        }
        // Which state of the target goes with which of the source is not known. But both have just
        // read the same token, and the target expects all that the source can go on with.
        let are_productive =
            self.source.flat.bnf.is_productive() && self.target.flat.bnf.is_productive();
        let is_mutual = reverse && self.source.conflict(&mut self.budget)?.is_none();
        let (own, other) = (
            places(self.source, &mut self.budget)?,
            places(self.target, &mut self.budget)?,
        );
        for (last, own) in &own {
            for other in other.get(last).into_iter().flatten() {
                for own in own {
                    self.budget.spend(64)?;
                    let may_meet = own.viable.is_subset(&other.expected)
                        && (!is_mutual || other.viable.is_subset(&own.expected));
                    if may_meet || !are_productive {
                        self.rivals.check(&own.expected, &other.expected)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// The places where the lexer is called, by the token before them.
fn places(
    table: &mut Table,
    budget: &mut Budget,
) -> Result<BTreeMap<Option<Symbol>, Vec<Place>>, Exhausted> {
    let (mut places, mut next) = (BTreeMap::<_, Vec<Place>>::new(), START);
    while next < table.automaton.len() {
        let (state, bnf) = (table.state(next, budget)?, &table.flat.bnf);
        let Item { production, dot } = state.kernel[0];
        let last = dot
            .checked_sub(1)
            .map(|last| bnf.productions[production].symbols[last]);
        if !matches!(last, Some(Symbol::Rule(_))) {
            let expected = state.expected(bnf);
            // LALR merges the lookaheads of different contexts.
            let viable = if matches!(table.lexer, Lexer::Lark(_)) {
                state.shifts(bnf)
            } else {
                expected.clone()
            };
            let (known, place) = (places.entry(last).or_default(), Place { expected, viable });
            budget.spend(8 * known.len())?;
            if !known.contains(&place) {
                known.push(place);
            }
        }
        next += 1;
    }
    Ok(places)
}
