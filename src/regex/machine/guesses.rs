//! Guessing where each match in a text ends.
//!
//! The [`Engine`] can check a claim such as "a search from here ends there", but only once it has
//! read the whole text. So a [`Guess`] chooses where each match ends, begins the next search there,
//! and carries along the states that are still to bear its choices out. On any text, just one chain
//! of choices is right.

use super::engine::Engine;
use super::query::{Anchoring, MARKS, Query, Tag};
use crate::alphabet::Letter;
use crate::automaton::{Machine, StateId};
use crate::limits::{Budget, Exhausted};
use crate::regex::tree::{AfterEmpty, Tree};

/// Which of a text's matches are asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Matches {
    Empty,
    NotEmpty,
}

/// The engine's states for one search, each for another thing that the search finds out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Search {
    /// Accepts if the match ends at the mark that it is yet to be given.
    end: StateId,
    /// The same for its start. It is dead if no match is empty, since the start then changes
    /// nothing.
    start: StateId,
    /// The same for the tag that is asked about, whose mark comes from the input.
    tag: StateId,
    /// Accepts if there is a match. It is dead unless the engine goes on after finding none.
    found: StateId,
}

impl Search {
    const DEAD: Self = Self {
        end: StateId::DEAD,
        start: StateId::DEAD,
        tag: StateId::DEAD,
        found: StateId::DEAD,
    };
}

/// Where a guess is in the engine's loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// A search is to begin here.
    Begin,
    /// One is to begin after the next character.
    Step,
    /// This search has begun, and its match ends here or later.
    Searching(Search),
    /// This search has begun here, and its match ends later.
    Leaving(Search),
    /// The match that is asked about has ended. Only the claims are left.
    Done,
}

/// One way in which the engine may have gone through the text so far.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Guess {
    rule: AfterEmpty,
    stage: Stage,
    /// An ordinary search, and one after an empty match, that have read the text but not yet begun.
    ordinary: Search,
    after_empty: Search,
    /// States, each with whether it has to accept at the end of the text. They are sorted.
    claims: Vec<(StateId, bool)>,
    /// Whether the mark of the match has just been read.
    is_at_mark: bool,
}

impl Guess {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.claims[..])
    }
}

/// Makes guesses, and follows them, for one tag of one kind of match.
pub(super) struct Guesser<'m, 'a> {
    pub(super) engine: &'m mut Engine<'a>,
    pub(super) tag: Tag,
    pub(super) wanted: Matches,
}

impl Guesser<'_, '_> {
    /// The guess before any text, for the engine's tree at the position `side`.
    pub(super) fn first_guess(
        &mut self,
        side: usize,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Guess, Exhausted> {
        let rule = tree.rule_after_empty();
        let may_be_empty = tree.may_report_empty();
        let mut start_of = |query: Query, tag: Option<Tag>| -> Result<StateId, Exhausted> {
            let threads = self.engine.first_threads(Query { tag, ..query }, budget)?;
            self.engine.start_of(&threads, side)
        };
        let asked = Some(self.tag);

        let query = Query::matches(Anchoring::SearchFrom);
        let mut ordinary = Search::DEAD;
        ordinary.end = start_of(query, Some(Tag::MATCH_END))?;
        ordinary.tag = start_of(query, asked)?;
        let mut after_empty = Search::DEAD;
        if may_be_empty {
            ordinary.start = start_of(query, Some(Tag::MATCH_START))?;
            if let Some(query) = Query::after_empty(rule) {
                after_empty.end = start_of(query, Some(Tag::MATCH_END))?;
                after_empty.start = start_of(query, Some(Tag::MATCH_START))?;
                after_empty.tag = start_of(query, asked)?;
                if query.anchoring == Anchoring::Attempt {
                    after_empty.found = start_of(query, None)?;
                }
            }
        }
        Ok(Guess {
            rule,
            stage: Stage::Begin,
            ordinary,
            after_empty,
            claims: Vec::new(),
            is_at_mark: false,
        })
    }

    /// Whether one of the [`choices`](Self::choices) is right if the text ends here, and has found
    /// the tag at its mark.
    pub(super) fn accepts(&self, choice: &Guess) -> bool {
        let is_borne_out = |&(state, must_accept): &(StateId, bool)| {
            self.engine.label(state).accepts() == must_accept
        };
        choice.stage == Stage::Done && choice.claims.iter().all(is_borne_out)
    }

    /// What a guess, which has these choices, can be after a letter.
    pub(super) fn after_letter(
        &mut self,
        guess: &Guess,
        choices: &[Guess],
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<Vec<Guess>, Exhausted> {
        // No choice is made before a mark, since both marks can stand at one place in either order.
        let mut next = Vec::new();
        if letter == self.first_mark() {
            next.push(Guess {
                is_at_mark: guess.stage != Stage::Done,
                ..guess.clone()
            });
        } else if letter == self.tag_mark() {
            next.extend(self.after_tag_mark(guess.clone(), budget)?);
        } else {
            for choice in choices {
                next.extend(self.after_character(choice.clone(), letter, budget)?);
            }
        }
        Ok(next)
    }

    /// All that a guess can become at this place, by ending matches and beginning searches.
    pub(super) fn choices(
        &mut self,
        guess: Guess,
        budget: &mut Budget,
    ) -> Result<Vec<Guess>, Exhausted> {
        let mut choices = Vec::new();
        match guess.stage {
            Stage::Begin => self.begin(guess, false, &mut choices, budget)?,
            Stage::Searching(search) => {
                self.end_not_empty(guess.clone(), search, &mut choices, budget)?;
                if let Some(guess) =
                    self.end_empty(guess.clone(), search, false, &mut choices, budget)?
                {
                    if guess.rule == AfterEmpty::SearchThenAttempt {
                        self.begin(guess, true, &mut choices, budget)?;
                    } else {
                        self.go_on_after_empty(guess, &mut choices, budget)?;
                    }
                }
                choices.push(guess);
            }
            _ => choices.push(guess),
        }
        // The mark says that the match ends here, so a guess that goes on is wrong.
        choices.retain(|choice| !choice.is_at_mark);
        Ok(choices)
    }

    /// Begins an ordinary search here. A match that ends where its search began is empty, and is
    /// not reported if the engine `skips_empty` ones here.
    fn begin(
        &mut self,
        mut guess: Guess,
        skips_empty: bool,
        choices: &mut Vec<Guess>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let search = self.search_after(guess.ordinary, self.first_mark(), budget)?;
        if let Some(guess) = self.end_empty(guess.clone(), search, skips_empty, choices, budget)? {
            self.go_on_after_empty(guess, choices, budget)?;
        }
        guess.stage = Stage::Leaving(search);
        choices.push(guess);
        Ok(())
    }

    /// Guesses that the search finds a match that ends here, and is not empty.
    fn end_not_empty(
        &mut self,
        guess: Guess,
        search: Search,
        choices: &mut Vec<Guess>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let Some(guess) = self.claim_end(guess, search, Matches::NotEmpty, budget)? else {
            return Ok(());
        };
        self.report(&guess, search, Matches::NotEmpty, choices);
        let skips_empty = guess.rule == AfterEmpty::StepAndSkipAbutting;
        self.begin(guess, skips_empty, choices, budget)
    }

    /// The guess that the search finds an empty match here, unless that is known to be false.
    fn end_empty(
        &mut self,
        guess: Guess,
        search: Search,
        is_skipped: bool,
        choices: &mut Vec<Guess>,
        budget: &mut Budget,
    ) -> Result<Option<Guess>, Exhausted> {
        let ended = self.claim_end(guess, search, Matches::Empty, budget)?;
        if let Some(guess) = &ended
            && !is_skipped
        {
            self.report(guess, search, Matches::Empty, choices);
        }
        Ok(ended)
    }

    fn go_on_after_empty(
        &mut self,
        mut guess: Guess,
        choices: &mut Vec<Guess>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        if let Some(query) = Query::after_empty(guess.rule) {
            let again = self.search_after(guess.after_empty, self.first_mark(), budget)?;
            choices.push(Guess {
                stage: Stage::Leaving(Search {
                    found: StateId::DEAD,
                    ..again
                }),
                ..guess.clone()
            });
            if query.anchoring != Anchoring::Attempt {
                return Ok(());
            }
            // The engine steps only if its attempt fails.
            guess.claims.push((again.found, false));
        }
        guess.stage = Stage::Step;
        choices.push(guess);
        Ok(())
    }

    /// The guess with the claims that a search ends here, unless that is known to be false.
    fn claim_end(
        &mut self,
        mut guess: Guess,
        search: Search,
        kind: Matches,
        budget: &mut Budget,
    ) -> Result<Option<Guess>, Exhausted> {
        let ends_here = self.engine.successor(search.end, self.tag_mark(), budget)?;
        let starts_here = self
            .engine
            .successor(search.start, self.tag_mark(), budget)?;
        guess.claims.push((ends_here, true));
        guess.claims.push((starts_here, kind == Matches::Empty));
        Ok(self.with_open_claims(guess))
    }

    /// If the match that has just ended is the marked one, adds the guess that checks its tag.
    fn report(&self, guess: &Guess, search: Search, kind: Matches, choices: &mut Vec<Guess>) {
        if !guess.is_at_mark || kind != self.wanted {
            return;
        }
        let mut claims = guess.claims.clone();
        claims.push((search.tag, true));
        // What is no longer needed is alike in all such guesses, so that those of both sides meet.
        choices.push(Guess {
            rule: AfterEmpty::Step,
            stage: Stage::Done,
            ordinary: Search::DEAD,
            after_empty: Search::DEAD,
            claims,
            is_at_mark: false,
        });
    }

    /// The guess without the claims that are settled, unless one of them has proved false.
    fn with_open_claims(&self, mut guess: Guess) -> Option<Guess> {
        let mut open = Vec::with_capacity(guess.claims.len());
        for (state, must_accept) in guess.claims {
            match self.engine.certain_answer(state) {
                Some(accepts) if accepts == must_accept => {}
                Some(_) => return None,
                None => open.push((state, must_accept)),
            }
        }
        open.sort_unstable();
        open.dedup();
        if open.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        guess.claims = open;
        Some(guess)
    }

    /// One of the [`choices`](Self::choices) after a character, unless it has proved wrong.
    fn after_character(
        &mut self,
        mut guess: Guess,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<Option<Guess>, Exhausted> {
        match guess.stage {
            Stage::Searching(search) | Stage::Leaving(search) => {
                let search = self.search_after(search, letter, budget)?;
                if search.end == StateId::DEAD {
                    return Ok(None);
                }
                guess.stage = Stage::Searching(search);
            }
            Stage::Step => guess.stage = Stage::Begin,
            Stage::Begin | Stage::Done => {}
        }
        guess.ordinary = self.search_after(guess.ordinary, letter, budget)?;
        guess.after_empty = self.search_after(guess.after_empty, letter, budget)?;
        self.advance_claims(guess, letter, budget)
    }

    /// A guess after the mark of the tag. A claim about an end has had its mark, and ignores this.
    fn after_tag_mark(
        &mut self,
        mut guess: Guess,
        budget: &mut Budget,
    ) -> Result<Option<Guess>, Exhausted> {
        let mark = self.tag_mark();
        if let Stage::Searching(search) = &mut guess.stage {
            search.tag = self.engine.successor(search.tag, mark, budget)?;
        }
        for search in [&mut guess.ordinary, &mut guess.after_empty] {
            search.tag = self.engine.successor(search.tag, mark, budget)?;
        }
        self.advance_claims(guess, mark, budget)
    }

    fn advance_claims(
        &mut self,
        mut guess: Guess,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<Option<Guess>, Exhausted> {
        for (state, _) in &mut guess.claims {
            *state = self.engine.successor(*state, letter, budget)?;
        }
        Ok(self.with_open_claims(guess))
    }

    /// To the engine this is where a search begins. In this machine's input it names a match.
    fn first_mark(&self) -> Letter {
        Letter::new(self.engine.letters() - MARKS)
    }

    fn tag_mark(&self) -> Letter {
        Letter::new(self.engine.letters() - 1)
    }

    fn search_after(
        &mut self,
        search: Search,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<Search, Exhausted> {
        Ok(Search {
            end: self.engine.successor(search.end, letter, budget)?,
            start: self.engine.successor(search.start, letter, budget)?,
            tag: self.engine.successor(search.tag, letter, budget)?,
            found: self.engine.successor(search.found, letter, budget)?,
        })
    }
}
