//! A general parser (Earley's) that confirms witnesses. It works on the rules as they were read,
//! and shares nothing with the search.

use hashbrown::{HashMap, HashSet};

use crate::grammar::model::{Atom, AtomKind, Count, Expr, Grammar, Role, RuleId};
use crate::limits::{Budget, Exhausted};
use crate::regex::plain::matcher::Matcher;

static NOTHING: Expr = Expr::NOTHING;

/// One position of a parser's input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Piece<'a> {
    Char(u32),
    Atom(&'a Atom),
}

impl Piece<'_> {
    fn is_eof(self) -> bool {
        matches!(self, Self::Atom(atom) if atom.kind == AtomKind::Token && &*atom.name == "EOF")
    }
}

/// An element of a production.
#[derive(Clone, Copy)]
enum Item<'a> {
    Leaf(&'a Expr),
    Nonterminal(usize),
    /// A terminal rule, which takes its own match and no shorter one.
    Terminal(RuleId),
    Minus(usize, usize),
    /// The end of a production of this nonterminal.
    End(usize),
}

pub(crate) struct Parser<'a> {
    grammar: &'a Grammar,
    /// All productions, one after another.
    items: Vec<Item<'a>>,
    /// Where the productions of each nonterminal begin. The rules come first.
    productions: Vec<Vec<usize>>,
    matchers: Vec<Option<Matcher<'a>>>,
    /// Whether any rule has a predicate or an unknown part.
    has_doubts: bool,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Self {
        let productions = vec![Vec::new(); grammar.rules.len()];
        let matchers = grammar
            .rules
            .iter()
            .map(|rule| Some(Matcher::new(&rule.pattern.as_ref()?.tree)))
            .collect();
        let mut parser = Self {
            grammar,
            items: Vec::new(),
            productions,
            matchers,
            has_doubts: false,
        };
        for (rule, body) in grammar
            .rules
            .iter()
            .map(|rule| {
                if rule.pattern.is_some() {
                    &NOTHING
                } else {
                    &rule.body
                }
            })
            .enumerate()
        {
            parser.define(rule, body);
        }
        parser
    }

    /// Whether a rule matches the input, unless that hangs on a predicate or on something unknown.
    pub(crate) fn accepts(
        &self,
        rule: RuleId,
        input: &[Piece],
        budget: &mut Budget,
    ) -> Result<Option<bool>, Exhausted> {
        // ANTLR never moves past `EOF`. An input that lacks it is one that goes on.
        let length = input
            .iter()
            .position(|piece| piece.is_eof())
            .unwrap_or(input.len());
        if !input[length..].iter().all(|piece| piece.is_eof()) {
            return Ok(None);
        }
        let text: Vec<u32> = input
            .iter()
            .map(|piece| {
                if let Piece::Char(code) = piece {
                    *code
                } else {
                    0xFFFF
                }
            })
            .collect();
        let mut accepts = |hopeful: bool| {
            let mut run = Run {
                parser: self,
                input,
                text: &text,
                hopeful,
                known: HashMap::new(),
                furthest: 0,
                budget,
            };
            Ok(run.ends(self.rule(rule), 0)?.contains(&length))
        };
        let surely = accepts(false)?;
        Ok((surely || !self.has_doubts || !accepts(true)?).then_some(surely))
    }

    /// Whether some match of a rule may begin with all of these tokens.
    pub(crate) fn may_go_on(
        &self,
        rule: RuleId,
        tokens: &[Piece],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut run = Run {
            parser: self,
            input: tokens,
            text: &[],
            hopeful: true,
            known: HashMap::new(),
            furthest: 0,
            budget,
        };
        run.ends(self.rule(rule), 0)?;
        Ok(run.furthest == tokens.len())
    }

    fn rule(&self, rule: RuleId) -> Item<'a> {
        if self.grammar.rules[rule].role == Role::Terminal {
            Item::Terminal(rule)
        } else {
            Item::Nonterminal(rule.index())
        }
    }

    fn define(&mut self, nonterminal: usize, body: &'a Expr) {
        for choice in if let Expr::Alt(choices) = body {
            choices
        } else {
            std::slice::from_ref(body)
        } {
            let parts = if let Expr::Seq(parts) = choice {
                parts
            } else {
                std::slice::from_ref(choice)
            };
            let items: Vec<Item> = parts.iter().map(|part| self.item(part)).collect();
            self.produce(nonterminal, &items);
        }
    }

    fn produce(&mut self, nonterminal: usize, items: &[Item<'a>]) {
        self.productions[nonterminal].push(self.items.len());
        self.items
            .extend(items.iter().copied().chain([Item::End(nonterminal)]));
    }

    fn fresh(&mut self, productions: &[&[Item<'a>]]) -> usize {
        let nonterminal = self.productions.len();
        self.productions.push(Vec::new());
        productions
            .iter()
            .for_each(|items| self.produce(nonterminal, items));
        nonterminal
    }

    fn nonterminal(&mut self, body: &'a Expr) -> usize {
        let nonterminal = self.fresh(&[]);
        self.define(nonterminal, body);
        nonterminal
    }

    fn item(&mut self, expr: &'a Expr) -> Item<'a> {
        match expr {
            Expr::Rule(rule) => self.rule(*rule),
            Expr::Seq(_) | Expr::Alt(_) => Item::Nonterminal(self.nonterminal(expr)),
            Expr::Minus(sides) => {
                Item::Minus(self.nonterminal(&sides[0]), self.nonterminal(&sides[1]))
            }
            Expr::Repeat(body, Count { min, max, .. }) => {
                let body = self.item(body);
                let mut items = self.times(body, *min);
                if let Some(max) = max {
                    let optional = Item::Nonterminal(self.fresh(&[&[], &[body]]));
                    items.extend(self.times(optional, max - min));
                    return if let [only] = items[..] {
                        only
                    } else {
                        Item::Nonterminal(self.fresh(&[&items]))
                    };
                }
                let own = Item::Nonterminal(self.productions.len());
                Item::Nonterminal(self.fresh(&[&items, &[own, body]]))
            }
            _ => {
                let doubts = [AtomKind::Predicate, AtomKind::Unknown];
                self.has_doubts |= matches!(expr, Expr::Atom(atom) if doubts.contains(&atom.kind));
                Item::Leaf(expr)
            }
        }
    }

    /// Items that match `item` so many times, by doubling.
    fn times(&mut self, mut item: Item<'a>, mut count: u32) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        while count > 0 {
            items.extend((count % 2 == 1).then_some(item));
            count /= 2;
            if count > 0 {
                item = Item::Nonterminal(self.fresh(&[&[item, item]]));
            }
        }
        items
    }
}

struct Run<'r, 'a> {
    parser: &'r Parser<'a>,
    input: &'r [Piece<'r>],
    /// The input for patterns, in which an atom is a noncharacter.
    text: &'r [u32],
    /// Whether predicates hold and unknown parts match anything.
    hopeful: bool,
    /// The results of [`Run::parse`] and of patterns so far.
    known: HashMap<(usize, usize, bool), Vec<usize>>,
    /// The last position that any production has come to.
    furthest: usize,
    budget: &'r mut Budget,
}

impl Run<'_, '_> {
    /// Whether a glance shows that an item cannot match here, as it does for most of a long list of
    /// keywords.
    fn is_ruled_out(&self, item: Item, at: usize) -> bool {
        match (item, self.input.get(at)) {
            (Item::Leaf(Expr::Chars(set)), Some(&Piece::Char(code))) => !set.contains(code),
            (Item::Leaf(Expr::Atom(atom)), Some(Piece::Atom(next))) => {
                atom.kind == AtomKind::Token && atom.name != next.name
            }
            _ => false,
        }
    }

    /// Where matches of an item that begin at `at` end.
    fn ends(&mut self, item: Item, at: usize) -> Result<Vec<usize>, Exhausted> {
        let next = self.input.get(at).copied();
        let one = |matches: bool| Vec::from_iter(matches.then_some(at + 1));
        Ok(match (item, next) {
            (Item::Leaf(Expr::Chars(set)), Some(Piece::Char(code))) => one(set.contains(code)),
            (Item::Leaf(Expr::TokenExcept(others)), Some(Piece::Atom(token))) => {
                one(&*token.name != "EOF" && !others.contains(token))
            }
            (Item::Leaf(Expr::Atom(atom)), _) => match atom.kind {
                AtomKind::Unknown if self.hopeful => (at..=self.input.len()).collect(),
                AtomKind::Predicate if !self.hopeful => Vec::new(),
                _ if atom.is_note() => vec![at],
                _ if Piece::Atom(atom).is_eof() && next.is_some_and(Piece::is_eof) => vec![at],
                _ => one(
                    matches!(next, Some(Piece::Atom(other)) if (other.kind, &other.name) == (atom.kind, &atom.name)),
                ),
            },
            (Item::Leaf(_) | Item::End(_), _) => Vec::new(),
            (Item::Nonterminal(nonterminal), _) => self.parse(nonterminal, at)?,
            (Item::Terminal(rule), _) => match &self.parser.matchers[rule.index()] {
                Some(matcher) => {
                    if !self.known.contains_key(&(rule.index(), at, false)) {
                        let end = matcher
                            .attempt(self.text, at, self.budget)?
                            .and_then(|spans| Some(spans[0]?.1));
                        self.known
                            .insert((rule.index(), at, false), Vec::from_iter(end));
                    }
                    self.known[&(rule.index(), at, false)].clone()
                }
                None => Vec::from_iter(self.parse(rule.index(), at)?.pop()),
            },
            (Item::Minus(kept, taken), _) => {
                let mut ends = self.parse(kept, at)?;
                self.hopeful ^= true;
                let excluded = self.parse(taken, at)?;
                self.hopeful ^= true;
                ends.retain(|end| excluded.binary_search(end).is_err());
                ends
            }
        })
    }

    /// Where matches of a nonterminal that begin at `from` end, in order.
    fn parse(&mut self, goal: usize, from: usize) -> Result<Vec<usize>, Exhausted> {
        if let Some(ends) = self.known.get(&(goal, from, self.hopeful)) {
            return Ok(ends.clone());
        }
        let Parser {
            items, productions, ..
        } = self.parser;
        // For each position still to come, its states: a place in `items`, and where that
        // production began.
        let mut ahead = std::collections::BTreeMap::from([(
            from,
            Vec::from_iter(productions[goal].iter().map(|&dot| (dot, from))),
        )]);
        let mut waiting: HashMap<(usize, usize), Vec<(usize, usize)>> = HashMap::new();
        let (mut seen, mut completed, mut ends) = (HashSet::new(), HashSet::new(), Vec::new());
        while let Some((at, mut todo)) = ahead.pop_first() {
            self.furthest = self.furthest.max(at);
            seen.clear();
            completed.clear();
            while let Some((dot, origin)) = todo.pop() {
                self.budget.spend(16)?;
                match items[dot] {
                    _ if !seen.insert((dot, origin)) => {}
                    Item::End(nonterminal) => {
                        if completed.insert((nonterminal, origin)) {
                            ends.extend(((nonterminal, origin) == (goal, from)).then_some(at));
                            todo.extend(waiting.get(&(nonterminal, origin)).into_iter().flatten());
                        }
                    }
                    Item::Nonterminal(nonterminal) => {
                        let callers = waiting.entry((nonterminal, at)).or_default();
                        if callers.is_empty() {
                            let viable = productions[nonterminal]
                                .iter()
                                .filter(|&&dot| !self.is_ruled_out(items[dot], at));
                            todo.extend(viable.map(|&dot| (dot, at)));
                            self.budget.spend(productions[nonterminal].len())?;
                        }
                        callers.push((dot + 1, origin));
                        self.budget.allocate(96)?;
                        todo.extend(
                            completed
                                .contains(&(nonterminal, at))
                                .then_some((dot + 1, origin)),
                        );
                    }
                    item => {
                        for end in self.ends(item, at)? {
                            if end == at {
                                // An empty match stays in the current set.
                                todo.push((dot + 1, origin));
                            } else {
                                ahead.entry(end).or_default().push((dot + 1, origin));
                            }
                        }
                    }
                }
            }
        }
        self.known.insert((goal, from, self.hopeful), ends.clone());
        Ok(ends)
    }
}
