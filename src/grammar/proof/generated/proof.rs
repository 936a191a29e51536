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

use super::action::Action;
use super::flat::{Flat, FlatRule};
use super::rivals::{Doubt, Rivals};
use super::table::{Lexer, Table};
use super::vocabulary::Vocabulary;
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::proof::lr::{LrStateId, Nonterminal, START, Symbol, TokenSet};
use crate::limits::{Budget, Exhausted};

/// The first way, which proves both directions at once. It does not run the tables, so it also
/// holds where they are not modelled. For that, all that a generator reads must be compared here.
pub(super) fn are_equal_up_to_names(
    vocabulary: &Vocabulary,
    [old, new]: &[Flat; 2],
    rivals: &Rivals,
) -> bool {
    // The new side is numbered last, and may have numbers that the old has no room for.
    let absent = FlatRule::default();
    let is_rule_equal = |rule: Nonterminal| {
        old.rules.get(rule).unwrap_or(&absent) == new.rules.get(rule).unwrap_or(&absent)
    };
    let directives = vocabulary.sides.map(|grammar| &grammar.directives);
    Nonterminal::all(old.rules.len().max(new.rules.len())).all(is_rule_equal)
        && old.extra_rules == new.extra_rules
        && old.precedences == new.precedences
        && directives[OLD].reserved == directives[NEW].reserved
        && rivals.check_all_alike().is_ok()
}

/// What is proven about the two grammars as sets of strings of tokens.
#[derive(Clone, Copy)]
pub(super) struct Inclusion {
    pub(super) source_in_target: bool,
    pub(super) target_in_source: bool,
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

enum Simulation {
    Complete,
    /// The place of an action that the target lacks, in words.
    StuckAt(String),
}

impl Proof<'_, '_, '_> {
    /// Tries the second way and the third. Only the third asks for the `inclusion`.
    pub(super) fn find(&mut self, inclusion: impl FnOnce() -> Inclusion) -> Result<(), Doubt> {
        self.check_modelled()?;
        self.rivals.check_directives()?;
        let outcome = match self.simulate() {
            Ok(Simulation::Complete) => Ok(()),
            Ok(Simulation::StuckAt(place)) => self.without_conflicts(inclusion, &place),
            Err(failure) => Err(failure),
        };
        match outcome {
            Ok(()) => Ok(()),
            Err(Failure::Doubt(doubt)) => Err(doubt),
            Err(Failure::Limit(Exhausted::Work)) => {
                Err("the parse tables are too large to compare".to_owned())
            }
            Err(Failure::Limit(limit)) => Err(limit.to_string()),
        }
    }

    /// Each of these makes the real lexer try tokens that the tables here know nothing of.
    fn check_modelled(&self) -> Result<(), Doubt> {
        for table in [&self.source, &self.target] {
            if !table.flat.extra_rules.is_empty() {
                return Err("an extra is a rule, which is not modelled".to_owned());
            }
            if matches!(table.lexer, Lexer::TreeSitter(lexer) if !lexer.are_keywords_sure) {
                let doubt = "other tokens compete with the word token, so it is not known which \
                             are keywords";
                return Err(doubt.to_owned());
            }
        }
        for grammar in self.vocabulary.sides {
            if grammar
                .directives
                .reserved
                .iter()
                .any(|(_, words)| !words.is_empty())
            {
                return Err("the grammar has reserved words, which are not modelled".to_owned());
            }
        }
        Ok(())
    }

    /// The second way. While the target follows a run, the two stacks have the same symbols, and
    /// the two states at each height are a pair that is visited here.
    fn simulate(&mut self) -> Result<Simulation, Failure> {
        let mut queue = VecDeque::from([(START, START)]);
        let mut seen = HashSet::new();
        while let Some((source, target)) = queue.pop_front() {
            if !seen.insert((source, target)) {
                continue;
            }
            let source = self.source.state(source, &mut self.budget)?;
            let target = self.target.state(target, &mut self.budget)?;
            let expected = source.expected(&self.source.flat.bnf);
            for token in expected.iter() {
                self.budget.spend(128)?;
                let answers = self.target.actions(&target, token);
                for action in self.source.actions(&source, token) {
                    let Some(&answer) = answers.iter().find(|&&own| self.mirrors(action, own))
                    else {
                        let place = self.source.place(source.kernel[0].production, token);
                        return Ok(Simulation::StuckAt(place));
                    };
                    if let (Action::Shift(own), Action::Shift(other)) = (action, answer) {
                        queue.push_back((own, other));
                    }
                }
            }
            // If the target lacks a goto, it also lacks the reduction that would lead there, and
            // the simulation is stuck at that.
            for &(symbol, own) in &source.transitions {
                if let Symbol::Rule(_) = symbol
                    && let Some(other) = target.after(symbol)
                {
                    queue.push_back((own, other));
                }
            }
            self.rivals
                .check(&expected, &target.expected(&self.target.flat.bnf))?;
        }
        Ok(Simulation::Complete)
    }

    /// Whether an action of the source and one of the target do the same to the symbols on their
    /// stacks.
    fn mirrors(&self, source: Action, target: Action) -> bool {
        match (source, target) {
            (Action::Shift(_), Action::Shift(_)) => true,
            (Action::Reduce(own), Action::Reduce(other)) => {
                self.source.flat.bnf.productions[own] == self.target.flat.bnf.productions[other]
            }
            _ => false,
        }
    }

    /// The third way. The source may have conflicts, since settling them only makes it accept less.
    fn without_conflicts(
        &mut self,
        inclusion: impl FnOnce() -> Inclusion,
        stuck_at: &str,
    ) -> Result<(), Failure> {
        if let Some(place) = self.target.conflict(&mut self.budget)? {
            let doubt =
                format!("there is a conflict {place}, so it counts how the rules are written");
            return Err(doubt.into());
        }
        let inclusion = inclusion();
        if !inclusion.source_in_target {
            return Err(format!("the parser acts otherwise {stuck_at}").into());
        }
        self.check_lexers_by_last_token(inclusion)
    }

    /// Which state of the target goes with which of the source is not known. But both have just
    /// read the same token, so every two such states are checked, unless they cannot meet.
    fn check_lexers_by_last_token(&mut self, inclusion: Inclusion) -> Result<(), Failure> {
        // A parser may shift into a rule that derives nothing. Then no shift is surely viable.
        let are_productive =
            self.source.flat.bnf.is_productive() && self.target.flat.bnf.is_productive();
        let is_mutual =
            inclusion.target_in_source && self.source.conflict(&mut self.budget)?.is_none();
        let of_source = lexer_contexts(self.source, &mut self.budget)?;
        let of_target = lexer_contexts(self.target, &mut self.budget)?;
        for (last, sources) in &of_source {
            for target in of_target.get(last).into_iter().flatten() {
                for source in sources {
                    self.budget.spend(64)?;
                    // After the same tokens, the target expects all that the source can go on
                    // with. If they accept the same, the reverse holds too.
                    let may_meet = source.viable.is_subset(&target.expected)
                        && (!is_mutual || target.viable.is_subset(&source.expected));
                    if may_meet || !are_productive {
                        self.rivals.check(&source.expected, &target.expected)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// What the lexer has to go by in some state.
#[derive(PartialEq)]
struct LexerContext {
    expected: TokenSet,
    /// Those of them with which the input can surely be completed.
    viable: TokenSet,
}

/// The contexts in which the lexer is called, by the token before them. It is called at the start
/// and after each shift, but not after a reduction.
fn lexer_contexts(
    table: &mut Table,
    budget: &mut Budget,
) -> Result<BTreeMap<Option<Symbol>, Vec<LexerContext>>, Exhausted> {
    let bnf = &table.flat.bnf;
    let mut contexts = BTreeMap::<_, Vec<LexerContext>>::new();
    let mut visited = 0;
    while visited < table.automaton.len() {
        let state = table.state(LrStateId::new(visited), budget)?;
        visited += 1;
        // All items of a kernel have just read the same symbol.
        let last = bnf.last_read(state.kernel[0]);
        if let Some(Symbol::Rule(_)) = last {
            continue;
        }
        let expected = state.expected(bnf);
        let viable = match table.lexer {
            // LALR merges the lookaheads of different contexts, so only its shifts are sure.
            Lexer::Lark(_) => state.shifts(bnf),
            Lexer::TreeSitter(_) => expected.clone(),
        };
        let context = LexerContext { expected, viable };
        let known = contexts.entry(last).or_default();
        budget.spend(8 * known.len())?;
        if !known.contains(&context) {
            known.push(context);
        }
    }
    Ok(contexts)
}
