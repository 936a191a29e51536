//! The tokens of one version of a grammar, as its generator finds them.

use std::cell::OnceCell;

use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

use super::nfa::Nfa;
use crate::alphabet::CharSet;
use crate::grammar::Notation;
use crate::grammar::model::shape::{Form, Token, TokenKind};
use crate::grammar::model::{Grammar, Regex, RuleId};
use crate::grammar::read::GAP;
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};
use crate::regex::plain::matcher::Matcher;

id_type! {
    /// A position among the tokens of one side, which are in the order of their first use.
    pub(super) struct DefinitionId;
}

/// Stands for a rule that is used, but whose definition was not found.
pub(super) static UNKNOWN: Token = Token {
    written: String::new(),
    name: None,
    literal: None,
    priority: 0,
    kind: TokenKind::Unknown,
};

/// A token as one side has it.
pub(crate) struct Definition<'a> {
    pub(super) id: DefinitionId,
    pub(super) token: &'a Token,
    /// The rule that says what it matches, and that reports call it by.
    pub(super) rule: RuleId,
    pub(super) name: &'a str,
    pub(super) pattern: Option<&'a Regex>,
    /// How often the grammar spells it out.
    uses: usize,
    /// Whether it may stand between any two others.
    pub(super) is_extra: bool,
    /// Whether tree-sitter's lexer skips it, so that the parser never sees it.
    pub(super) is_separator: bool,
    /// Whether code outside the grammar may supply it. It may have a text of its own as well.
    pub(super) is_external: bool,
    nfa: OnceCell<Option<Nfa<'a>>>,
    first_characters: OnceCell<CharSet>,
    matcher: OnceCell<Option<Matcher<'a>>>,
}

impl<'a> Definition<'a> {
    /// Whether it is a string, and no pattern.
    pub(super) fn is_literal(&self) -> bool {
        self.token.literal.is_some()
    }

    /// Whether nothing but outside code can supply it.
    pub(super) fn has_no_text(&self) -> bool {
        self.token.kind == TokenKind::External
    }

    /// Whether tree-sitter allows no separators before it.
    pub(super) fn is_immediate(&self) -> bool {
        match self.token.kind {
            TokenKind::TreeSitter { is_immediate, .. } => is_immediate,
            _ => false,
        }
    }

    fn content(&self) -> Option<&'a Form> {
        match &self.token.kind {
            TokenKind::TreeSitter { content, .. } => Some(content),
            _ => None,
        }
    }

    /// Where the pattern of a Lark terminal ends, if it matches at a place.
    pub(super) fn match_end(
        &self,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Exhausted> {
        let build = || Some(Matcher::new(&self.pattern?.tree));
        let Some(matcher) = self.matcher.get_or_init(build) else {
            return Ok(None);
        };
        let whole = matcher
            .attempt(text, at, budget)?
            .and_then(|spans| spans[0]);
        Ok(whole.map(|(_, end)| end))
    }

    /// Whether the match of a Lark terminal is all of a text.
    pub(super) fn matches(&self, text: &[u32]) -> bool {
        self.match_end(text, 0, &mut Budget::default()) == Ok(Some(text.len()))
    }
}

/// How a token is written, and its name. Two mentions that agree in these are one token.
type Spelling<'a> = (&'a str, Option<&'a str>);

fn spelling(token: &Token) -> Spelling<'_> {
    (&token.written, token.name.as_deref())
}

/// The tokens that one entry rule leads to.
pub(super) struct Tokens<'a> {
    grammar: &'a Grammar,
    pub(super) definitions: IndexVec<DefinitionId, Definition<'a>>,
    by_spelling: HashMap<Spelling<'a>, DefinitionId>,
    /// The rules that are tokens.
    by_rule: HashMap<RuleId, DefinitionId>,
    /// Whether the generator keeps a rule.
    pub(super) is_used: IndexVec<RuleId, bool>,
    /// The extras that are no tokens.
    pub(super) extra_rules: Vec<RuleId>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(grammar: &'a Grammar, entry: RuleId) -> Self {
        let mut tokens = Self {
            grammar,
            definitions: IndexVec::new(),
            by_spelling: HashMap::new(),
            by_rule: HashMap::new(),
            is_used: used_rules(grammar, entry),
            extra_rules: Vec::new(),
        };
        let gap = grammar.find(GAP);
        // The order of the file decides between two of tree-sitter's tokens that tie.
        let mut rules: Vec<RuleId> = grammar.rules.indices().collect();
        rules.retain(|&rule| tokens.is_used[rule] && Some(rule) != gap);
        rules.sort_by_key(|&rule| grammar.rules[rule].line().unwrap_or(usize::MAX));
        for &rule in &rules {
            tokens.add_mentions(rule);
        }
        // These steps need to know how often the rules mention each token.
        for &rule in &rules {
            tokens.promote(rule);
        }
        if let Some(extras) = gap.and_then(|gap| form_of(grammar, gap)) {
            for extra in extras.children() {
                tokens.add_extra(extra);
            }
        }
        for name in &grammar.directives.externals {
            if let Some(id) = tokens.named(name) {
                tokens.definitions[id].is_external = true;
            }
        }
        tokens
    }

    fn add(&mut self, rule: RuleId, token: &'a Token) -> DefinitionId {
        self.definitions.push(Definition {
            id: self.definitions.next_idx(),
            token,
            rule,
            name: &self.grammar.rules[rule].name,
            pattern: self.grammar.rules[rule].pattern.as_deref(),
            uses: 0,
            is_extra: false,
            is_separator: false,
            is_external: token.kind == TokenKind::External,
            nfa: OnceCell::new(),
            first_characters: OnceCell::new(),
            matcher: OnceCell::new(),
        })
    }

    fn add_mentions(&mut self, rule: RuleId) {
        let Some(form) = form_of(self.grammar, rule) else {
            let id = self.add(rule, &UNKNOWN);
            self.by_rule.insert(rule, id);
            return;
        };
        form.walk(&mut |form| {
            if let Form::Token(rule, token) = form {
                self.mention(*rule, token);
            }
        });
    }

    fn mention(&mut self, rule: RuleId, token: &'a Token) -> DefinitionId {
        let id = match self.by_spelling.get(&spelling(token)) {
            Some(&known) => known,
            None => self.add(rule, token),
        };
        self.by_spelling.insert(spelling(token), id);
        self.definitions[id].uses += 1;
        id
    }

    /// Makes a rule that is just a token that token. tree-sitter does so only if nothing else
    /// spells it out, and never for a hidden string.
    fn promote(&mut self, rule: RuleId) {
        let Some(shape) = &self.grammar.rules[rule].shape else {
            return;
        };
        let Form::Token(own, token) = &shape.form else {
            return;
        };
        let id = self.by_spelling[&spelling(token)];
        let is_external = self.grammar.directives.externals.contains(&token.written);
        let uses = self.definitions[id].uses + usize::from(is_external);
        let stays_rule = matches!(token.kind, TokenKind::TreeSitter { .. })
            && (uses > 1 || (shape.is_hidden && token.literal.is_some()));
        if *own == rule && !stays_rule {
            self.by_rule.insert(rule, id);
        }
    }

    fn add_extra(&mut self, extra: &'a Form) {
        match extra {
            Form::Rule(rule) => match self.by_rule.get(rule) {
                Some(&id) => self.definitions[id].is_extra = true,
                None => self.extra_rules.push(*rule),
            },
            Form::Token(rule, token) => {
                // In tree-sitter, an extra that no rule mentions is a separator.
                let is_new = !self.by_spelling.contains_key(&spelling(token));
                let id = self.mention(*rule, token);
                let definition = &mut self.definitions[id];
                definition.is_separator |= is_new && self.grammar.notation == Notation::TreeSitter;
                definition.is_extra = !definition.is_separator;
            }
            _ => {}
        }
    }

    /// The token that a form is, if it is one.
    pub(super) fn of_form(&self, form: &Form) -> Option<DefinitionId> {
        match form {
            Form::Rule(rule) => self.by_rule.get(rule).copied(),
            Form::Token(_, token) => self.by_spelling.get(&spelling(token)).copied(),
            _ => None,
        }
    }

    /// The token that a directive names, by how it is written or by its rule.
    pub(super) fn named(&self, name: &str) -> Option<DefinitionId> {
        if let Some(&id) = self.by_spelling.get(&(name, None)) {
            return Some(id);
        }
        self.by_rule.get(&self.grammar.find(name)?).copied()
    }

    /// Nothing if the token is not known, or too large.
    pub(super) fn nfa(&self, id: DefinitionId) -> Option<&Nfa<'a>> {
        let definition = &self.definitions[id];
        definition
            .nfa
            .get_or_init(|| self.build_nfa(definition))
            .as_ref()
    }

    fn build_nfa(&self, definition: &Definition<'a>) -> Option<Nfa<'a>> {
        let Some(content) = definition.content() else {
            return Nfa::of_pattern(&definition.pattern?.tree.root);
        };
        if definition.is_immediate() || definition.is_separator {
            return Nfa::of_token(content, &[]);
        }
        let separators: Vec<&Form> = self
            .definitions
            .iter()
            .filter(|other| other.is_separator)
            .filter_map(Definition::content)
            .collect();
        Nfa::of_token(content, &separators)
    }

    /// At least the characters that a token can begin with.
    pub(super) fn first_characters(&self, id: DefinitionId) -> &CharSet {
        let find = || {
            self.nfa(id)
                .map_or_else(CharSet::all, Nfa::first_characters)
        };
        self.definitions[id].first_characters.get_or_init(find)
    }
}

fn form_of(grammar: &Grammar, rule: RuleId) -> Option<&Form> {
    Some(&grammar.rules[rule].shape.as_deref()?.form)
}

/// The rules that the entry rule, the extras and the word token lead to. tree-sitter always
/// generates from its start rule, so there that one counts too.
fn used_rules(grammar: &Grammar, entry: RuleId) -> IndexVec<RuleId, bool> {
    let mut todo = vec![entry];
    if grammar.notation == Notation::TreeSitter {
        todo.extend(grammar.start);
    }
    todo.extend(grammar.find(GAP));
    if let Some(word) = &grammar.directives.word {
        todo.extend(grammar.find(word));
    }
    let mut is_used: IndexVec<RuleId, bool> = index_vec![false; grammar.rules.len()];
    while let Some(rule) = todo.pop() {
        if is_used[rule] {
            continue;
        }
        is_used[rule] = true;
        if let Some(form) = form_of(grammar, rule) {
            form.walk(&mut |form| {
                if let Form::Rule(used) = form {
                    todo.push(*used);
                }
            });
        }
    }
    is_used
}
