//! From a text that two modes give to different actions, to a whole input that the two lexers read
//! differently.

use hashbrown::{HashMap, HashSet};

use super::machine::Tokens;
use super::marked::{Code, Marked};
use super::{Difference, Lexers, RuleFinding};
use crate::alphabet::Word;
use crate::automaton::StateId;
use crate::equivalence::{differences, least_witness};
use crate::grammar::model::{Action, Emit, Entry};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::scan::{Scanner, Stream, Token};
use crate::grammar::proof::finding::Finding;
use crate::limits::Exhausted;
use crate::question::{Expect, Outcome, Witness};

/// The work for one run of the plain lexer, and for gathering the texts of a mode's rules.
const SCAN_WORK: u64 = 20_000_000;

/// The work for the search with marks: when there is no witness yet, and when it can only find a
/// shorter one.
const MARKED_WORK: [u64; 2] = [200_000_000, 4_000_000];

/// How many texts are tried on their own, and how many are tried with more text after them.
const CANDIDATES: [usize; 2] = [200, 8];

/// How many texts of a mode's rules are tried after a difference: alone, and in pairs.
const FOLLOWERS: [usize; 2] = [60, 12];

type Text = Vec<u32>;

/// The search for witnesses in one mode.
pub(super) struct Inquiry<'m> {
    lexers: &'m Lexers<'m>,
    tokens: Tokens<'m>,
    mode: usize,
    /// For a side and a mode, the least text of each action, and whether that action changes the
    /// mode.
    samples: HashMap<(usize, usize), Vec<(Text, bool)>>,
    /// Inputs that lead from the initial mode to this one, once they have been looked for.
    routes: Option<Vec<Text>>,
}

impl<'m> Inquiry<'m> {
    pub(super) fn new(lexers: &'m Lexers<'m>, tokens: Tokens<'m>, mode: usize) -> Self {
        Self {
            lexers,
            tokens,
            mode,
            samples: HashMap::new(),
            routes: None,
        }
    }

    /// Which rules won or lost a text, or now do something else with it.
    pub(super) fn about_rules(&mut self, found: &[Difference]) -> Vec<RuleFinding> {
        let (lexers, mut findings, mut shown) = (self.lexers, Vec::new(), HashSet::new());
        for difference in found {
            let rules = [OLD, NEW]
                .map(|side| difference.keys[side].and_then(|key| lexers.rules[key as usize][side]));
            let is_one_rule = rules[NEW].is_some()
                && rules[OLD].and_then(|old| lexers.pairing.partner(OLD, old)) == rules[NEW];
            for (side, rule) in [OLD, NEW]
                .into_iter()
                .filter_map(|side| Some((side, rules[side]?)))
            {
                if (is_one_rule && side == NEW) || shown.contains(&(side, rule, is_one_rule)) {
                    continue;
                }
                let mut finding = Finding::default();
                if is_one_rule {
                    finding = self.confirm_with_followers(difference).unwrap_or_default();
                } else if self.changes_hands(difference, side) {
                    finding.record(side, Word::from_code_points(lexers.spell(&difference.path)));
                    (finding.within[1 - side], finding.shortest) = (true, true);
                }
                if finding.witness().is_some() {
                    shown.insert((side, rule, is_one_rule));
                } else {
                    let mut pair = [lexers.pairing.partner(side, rule); 2];
                    pair[side] = Some(rule);
                    finding.reason =
                        Some(self.doubt(difference, lexers.changed_note(pair), is_one_rule));
                }
                findings.push((side, rule, finding));
            }
        }
        findings
    }

    fn doubt(&self, difference: &Difference, note: Option<String>, is_one_rule: bool) -> String {
        let text = Word::from_code_points(self.lexers.spell(&difference.path));
        let [old, new] = difference
            .keys
            .map(|key| key.map(|key| self.lexers.action(key).0));
        let code = |action: Option<&Action>| action.map_or(0, |action| action.code);
        match note {
            Some(note) => format!("the change involves {note}, which is not modelled"),
            None if code(old) != code(new) && (is_one_rule || !self.lexers.has_predicates) => {
                format!("the code that runs for {text} changed, and code is not modelled")
            }
            None if self.lexers.has_predicates => {
                format!("what happens to {text} may hang on a predicate")
            }
            None => format!(
                "{text} is handled differently, but no input was found whose tokens show it"
            ),
        }
    }

    /// Whether the plain lexer confirms that a rule of this side wins the text, and that its
    /// partner does not.
    fn changes_hands(&self, difference: &Difference, side: usize) -> bool {
        let (lexers, text) = (self.lexers, self.lexers.spell(&difference.path));
        let length =
            text.len() + usize::from(lexers.end.is_some_and(|end| difference.path.contains(&end)));
        self.valuations().all(|predicates| {
            let winner = |side: usize| -> Result<Option<&Entry>, Exhausted> {
                let mode = lexers.own_mode(side, self.mode).unwrap_or_default();
                let winner = self.scanner(side, predicates).winner(
                    mode,
                    difference.line_start,
                    &text,
                    Some(length),
                )?;
                Ok(winner.map(|winner| winner.0))
            };
            let (Ok(Some(own)), Ok(other)) = (winner(side), winner(1 - side)) else {
                return false;
            };
            other.is_none_or(|other| {
                lexers.pairing.partner(side, own.rule) != Some(other.rule)
                    && !self.is_doubtful(side, Some(&own.action))
                    && !self.is_doubtful(1 - side, Some(&other.action))
            })
        })
    }

    /// The finding for the mode, given that its actions do not win the same texts or that `doubt`
    /// prevents a proof.
    pub(super) fn about_mode(
        &mut self,
        found: &[Difference],
        doubt: Option<String>,
        reason: Option<String>,
    ) -> Finding {
        let lexers = self.lexers;
        let mut texts = found
            .iter()
            .take(CANDIDATES[0])
            .map(|found| (lexers.spell(&found.path), found.line_start));
        let first = texts
            .by_ref()
            .take(1)
            .find_map(|(text, line_start)| self.confirm(&text, line_start));
        if let Some(finding) = first {
            let is_whole = finding
                .witness()
                .is_some_and(|witness| witness.word.len() == found[0].path.len());
            return Finding {
                shortest: is_whole && lexers.newline.is_none() && finding.from_mode.is_none(),
                ..finding
            };
        }
        let mut best = texts
            .chain([(Vec::new(), true)])
            .find_map(|(text, line_start)| self.confirm(&text, line_start));
        let (mut is_same, mut limit) = (true, None);
        for line_start in [true, false]
            .into_iter()
            .take(1 + usize::from(lexers.newline.is_some()))
        {
            let work = MARKED_WORK[usize::from(best.is_some() || doubt.is_some())];
            let searched = self.search_with_marks(line_start, Code::Watches, work);
            is_same &= searched == Ok(None);
            match searched {
                Ok(Some(text)) => {
                    let mut confirmed = self.confirm(&text, line_start);
                    // Only code can tell the two apart on that text. A longer one may differ in its
                    // tokens.
                    if confirmed.is_none()
                        && best.is_none()
                        && let Ok(Some(text)) =
                            self.search_with_marks(line_start, Code::Ignored, MARKED_WORK[1])
                    {
                        confirmed = self.confirm(&text, line_start);
                    }
                    let length = |finding: &Finding| {
                        finding.shown.as_ref().map(|witness| witness.word.len())
                    };
                    best = best.into_iter().chain(confirmed).min_by_key(length);
                }
                Ok(None) => {}
                Err(cause) => limit = Some(cause).filter(|cause| *cause != Exhausted::Work),
            }
        }
        if is_same && doubt.is_none() && best.is_none() {
            return Finding::same();
        }
        let best = best.or_else(|| {
            found
                .iter()
                .take(CANDIDATES[1])
                .find_map(|found| self.confirm_with_followers(found))
        });
        best.unwrap_or_else(|| {
            let cause = doubt.or(reason).or(limit.map(|limit| limit.to_string()));
            Finding::undecided(cause.unwrap_or_else(|| {
                match found.first() {
                    Some(first) => self.doubt(first, None, false),
                    None => "the action at the end of the input changed, and code is not modelled"
                        .to_owned(),
                }
            }))
        })
    }

    fn search_with_marks(
        &mut self,
        line_start: bool,
        code: Code,
        work: u64,
    ) -> Result<Option<Text>, Exhausted> {
        let (budget, mut marked) = (
            &mut self.lexers.budget.allowance(work),
            Marked::new(self.lexers, &mut self.tokens, code),
        );
        let [old, new] = [OLD, NEW].map(|side| marked.start(side, self.mode, line_start, budget));
        Ok(
            least_witness(&mut marked, [old?, new?], Expect::Same, None, budget)?
                .map(|path| self.lexers.spell(&path)),
        )
    }

    /// A change of mode, or text kept for the next token, shows only in what comes next, so this
    /// tries that too.
    fn confirm_with_followers(&mut self, difference: &Difference) -> Option<Finding> {
        let (lexers, text) = (self.lexers, self.lexers.spell(&difference.path));
        let lasting = |action: &'m Action| (&action.moves[..], action.emit == Emit::More);
        let [old, new] = difference
            .keys
            .map(|key| key.map_or((&[][..], false), |key| lasting(lexers.action(key).0)));
        if let found @ Some(_) = self.confirm(&text, difference.line_start) {
            return found;
        } else if old == new {
            return None;
        }
        let mut followers = Vec::new();
        for (side, mode) in (0..lexers.names.len()).flat_map(|mode| [(OLD, mode), (NEW, mode)]) {
            followers.extend(
                self.samples(side, mode)
                    .iter()
                    .map(|(text, moves)| (text.len(), !moves, text.clone())),
            );
        }
        followers.sort();
        followers.dedup();
        let singles = followers
            .iter()
            .take(FOLLOWERS[0])
            .map(|follower| follower.2.clone());
        let movers = followers
            .iter()
            .filter(|follower| !follower.1)
            .take(FOLLOWERS[1]);
        let pairs = movers.flat_map(|first| {
            followers
                .iter()
                .take(FOLLOWERS[1])
                .map(|next| [&first.2[..], &next.2].concat())
        });
        singles.chain(pairs).find_map(|follower| {
            self.confirm(&[&text[..], &follower].concat(), difference.line_start)
        })
    }

    fn samples(&mut self, side: usize, mode: usize) -> &[(Text, bool)] {
        self.samples.entry((side, mode)).or_insert_with(|| {
            let (lexers, mut samples, mut seen) = (self.lexers, Vec::new(), HashSet::new());
            let (entries, budget) = (
                lexers.entries(side, mode, true),
                &mut lexers.budget.allowance(SCAN_WORK),
            );
            // Every match differs from the state that matches nothing. What is found before the
            // work runs out will do.
            let _ = self.tokens.start(&entries, budget).and_then(|start| {
                differences(
                    &mut self.tokens,
                    [start, StateId::DEAD],
                    budget,
                    |tokens, [state, _], path| {
                        let new = tokens.winner(state).filter(|&key| seen.insert(key));
                        samples.extend(new.map(|key| {
                            (
                                lexers.spell(&path()),
                                !lexers.action(key).0.moves.is_empty(),
                            )
                        }));
                        seen.len() < entries.len()
                    },
                )
            });
            samples
        })
    }

    /// Inputs after which both lexers are in this mode, having given the same tokens.
    fn routes(&mut self) -> Vec<Text> {
        if let Some(routes) = &self.routes {
            return routes.clone();
        }
        let (mut reached, mut routes, mut done) = (vec![(0, Text::new())], Vec::new(), 0);
        routes.extend((self.mode == 0).then(Text::new));
        while let Some((from, route)) = reached.get(done).filter(|_| routes.is_empty()).cloned() {
            for (sample, _) in self
                .samples(OLD, from)
                .to_vec()
                .into_iter()
                .filter(|sample| sample.1)
            {
                let text = [&route[..], &sample].concat();
                let Some([old, new]) = self.streams(0, &text, true) else {
                    continue;
                };
                let modes = [(OLD, old.mode), (NEW, new.mode)]
                    .map(|(side, mode)| Some(&self.lexers.sides[side].modes[mode?].name));
                let Some(mode) = old.mode.filter(|_| modes[OLD] == modes[NEW]) else {
                    continue;
                };
                if mode == self.mode {
                    routes.push(text);
                } else if reached.iter().all(|known| known.0 != mode) {
                    reached.push((mode, text));
                }
            }
            done += 1;
        }
        routes.truncate(3);
        self.routes.insert(routes).clone()
    }

    /// A witness made of a route to this mode and then the text, or of the text alone if no route
    /// is known.
    pub(super) fn confirm(&mut self, text: &[u32], line_start: bool) -> Option<Finding> {
        let mut routes: Vec<(usize, Text)> =
            self.routes().into_iter().map(|route| (0, route)).collect();
        if routes.is_empty() {
            routes.push((self.mode, Text::new()));
        }
        // The text may have to be kept apart from the route, or from the start of the line.
        let spacers: &[&[u32]] = if self.mode == 0 && line_start {
            &[&[]]
        } else {
            &[&[], &[32], &[10], &[97], &[59]]
        };
        let (mode, input, [old, new]) = spacers.iter().find_map(|spacer| {
            routes.iter().find_map(|(mode, route)| {
                let input = [route, *spacer, text].concat();
                let mut streams = self
                    .valuations()
                    .map(|predicates| self.streams(*mode, &input, predicates));
                let first = streams.next()?.filter(|streams| self.differ(streams))?;
                streams
                    .all(|streams| streams.is_some_and(|streams| self.differ(&streams)))
                    .then_some((*mode, input, first))
            })
        })?;
        let word = Word::from_code_points(input);
        let are_named_alike = old
            .tokens
            .iter()
            .map(|token| &token.name)
            .eq(new.tokens.iter().map(|token| &token.name));
        let [left_outputs, right_outputs] = [old, new].map(|stream| {
            let show = |token: Token| match are_named_alike && token.action.is_some() {
                true => Some(format!(
                    "{}({})",
                    token.name,
                    word.slice(token.span).quoted()
                )),
                false => Some(token.name),
            };
            stream.tokens.into_iter().map(show).collect::<Vec<_>>()
        });
        let [left, right] = [&left_outputs, &right_outputs].map(|outputs| {
            let names: Vec<&str> = outputs.iter().flatten().map(String::as_str).collect();
            Outcome::Output((!names.is_empty()).then(|| names.join(" ")))
        });
        let shown = Some(Witness {
            left_outputs,
            right_outputs,
            ..Witness::new(word, left, right)
        });
        Some(Finding {
            shown,
            from_mode: (mode != 0).then(|| self.lexers.names[mode].clone()),
            ..Finding::default()
        })
    }

    /// A difference counts only if it shows both when all predicates hold and when none does.
    fn valuations(&self) -> impl Iterator<Item = bool> + use<> {
        [true, false]
            .into_iter()
            .take(1 + usize::from(self.lexers.has_predicates))
    }

    fn scanner(&self, side: usize, predicates: bool) -> Scanner<'m> {
        Scanner {
            grammar: self.lexers.sides[side],
            predicates,
            budget: self.lexers.budget.allowance(SCAN_WORK),
        }
    }

    fn streams(&self, mode: usize, input: &[u32], predicates: bool) -> Option<[Stream<'m>; 2]> {
        let scan = |side| {
            self.scanner(side, predicates)
                .scan(self.lexers.own_mode(side, mode)?, input)
                .ok()
        };
        Some([scan(OLD)?, scan(NEW)?])
    }

    /// Whether an action is code that may emit anything, and that the other side does not have.
    fn is_doubtful(&self, side: usize, action: Option<&Action>) -> bool {
        action.is_some_and(|action| {
            (action.uncertain || action.rewinds)
                && !self.lexers.known_actions[1 - side].contains(action)
        })
    }

    /// Whether two streams surely differ.
    fn differ(&self, streams: &[Stream; 2]) -> bool {
        for position in 0.. {
            let tokens = streams.each_ref().map(|stream| stream.tokens.get(position));
            let is_doubtful = [OLD, NEW]
                .map(|side| self.is_doubtful(side, tokens[side].and_then(|token| token.action)));
            match tokens {
                [None, None] => break,
                [Some(old), Some(new)] if old.action.is_none() && new.action.is_none() => break,
                [Some(old), Some(new)] if old.span == new.span && old.name == new.name => {}
                [old, new] if may_agree(old, new) || may_agree(new, old) => break,
                [Some(old), Some(new)] => {
                    let rewinds = [old, new]
                        .iter()
                        .any(|token| token.action.is_some_and(|action| action.rewinds));
                    let is_cut_elsewhere = old.span != new.span && !rewinds;
                    return is_cut_elsewhere || (old.name != new.name && is_doubtful == [false; 2]);
                }
                [old, _] => {
                    return streams[usize::from(old.is_some())].mode.is_some()
                        && is_doubtful == [false; 2];
                }
            }
        }
        false
    }
}

/// Whether the code behind one token may emit nothing after all, or what the other side has in its
/// place.
fn may_agree(one: Option<&Token>, other: Option<&Token>) -> bool {
    let Some(Token {
        action: Some(action),
        span,
        ..
    }) = one
    else {
        return false;
    };
    let rival = other
        .filter(|other| other.span == *span)
        .and_then(|other| other.action);
    let is_shared = |emit: &Emit| {
        rival.is_some_and(|rival| rival.emit == *emit || rival.alternatives.contains(emit))
    };
    action
        .alternatives
        .iter()
        .any(|emit| *emit == Emit::Skip || is_shared(emit))
}
