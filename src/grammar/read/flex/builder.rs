//! Putting the parts of a flex file together as a lexer and its residue.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::action::{self, Actions};
use super::chars::any_byte;
use super::layout::{Block, Place, Rule};
use super::options::Options;
use super::pattern::Pattern;
use super::{order, trailing};
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Action, Emit, Entry, Expr, Grammar, Mode, Role, Source, fingerprint};
use crate::grammar::read::code;

/// Macros and functions that the scanner calls of its own accord. Reports name them, since they
/// bear on every rule.
const HOOKS: [&str; 5] = [
    "YY_USER_ACTION",
    "YY_USER_INIT",
    "YY_INPUT",
    "YY_BREAK",
    "yywrap",
];

/// What reports call the actions of `<<EOF>>` rules that are code.
pub(crate) const AT_END: &str = "the code for <<EOF>>";

const PREAMBLE: &str = "the code before the first rule";

/// The action of the rule that flex adds after all the others.
const DEFAULT_ACTION: &str = "ECHO;";

/// Completes a grammar that has only the definitions so far.
pub(super) fn build<'a>(
    mut grammar: Grammar,
    actions: Actions<'a, '_>,
    options: &Options<'a>,
    blocks: &[Block<'a>],
    rules: &[Rule<'a>],
) -> Grammar {
    grammar.sees_every_match = options.opens_scanner
        || actions.host.defines_macro("YY_USER_ACTION")
        || actions.host.defines_macro("YY_BREAK");
    let on_start = actions.program.reached(&["YY_USER_INIT"]);
    grammar.may_start_elsewhere = !action::mode_arguments(&on_start).is_empty();
    for condition in actions.conditions {
        grammar.modes.push(Mode {
            name: condition.name.to_owned(),
            entries: Vec::new(),
            at_end: None,
        });
    }
    let mut builder = Builder {
        grammar,
        actions,
        options,
        owners: HashMap::new(),
        has_end_rule: vec![false; actions.conditions.len()],
        has_code: false,
    };
    builder.add_hooks();
    builder.add_preamble(blocks);
    builder.add_rules(rules);
    if options.has_default_rule {
        builder.add_default_rule();
    }
    builder.add_residue(rules);
    builder.grammar
}

struct Builder<'a, 'h> {
    grammar: Grammar,
    actions: Actions<'a, 'h>,
    options: &'h Options<'a>,
    /// For each name that code leads to, the first rule or hook that does.
    owners: HashMap<&'a str, String>,
    /// For each mode, whether an `<<EOF>>` rule applies to it already.
    has_end_rule: Vec<bool>,
    /// Whether some action is not understood.
    has_code: bool,
}

impl<'a> Builder<'a, '_> {
    /// Gives `owner` each name that the tokens lead to and that has no owner yet.
    fn claim(&mut self, tokens: &[&'a str], owner: &str) {
        for name in self.actions.program.reached(tokens) {
            self.owners.entry(name).or_insert_with(|| owner.to_owned());
        }
    }

    /// The hooks that the file defines.
    fn hooks(&self) -> Vec<&'static str> {
        let program = self.actions.program;
        HOOKS
            .into_iter()
            .filter(|hook| program.defines(hook))
            .collect()
    }

    fn add_hooks(&mut self) {
        let Actions { program, host, .. } = self.actions;
        for hook in self.hooks() {
            let id_basis = program.fingerprint(&[hook]);
            let mut parts = vec![id_basis.to_string()];
            let mut last_source = &Source::Implied;
            for (source, item) in host.definitions(hook) {
                parts.push(item.fingerprint().to_string());
                last_source = source;
            }
            let piece = Residue::code(hook, fingerprint(parts)).at(last_source);
            self.grammar.residue.push(Residue { id_basis, ..piece });
            self.claim(&[hook], hook);
        }
    }

    fn add_preamble(&mut self, blocks: &[Block<'a>]) {
        let Actions { program, host, .. } = self.actions;
        let tokens: Vec<&str> = blocks
            .iter()
            .filter(|block| block.place == Place::BeforeRules)
            .flat_map(|block| code::tokens(block.text))
            .collect();
        // The ids of the pieces add up to that of the whole, which takes in what it calls. So the
        // first piece carries all of it.
        let mut id_basis = program.fingerprint(&tokens);
        for (source, item) in host.preamble() {
            let written = item.fingerprint().to_string();
            let reached = program.fingerprint(&item.words()).to_string();
            let piece = Residue::code(PREAMBLE, fingerprint([written, reached])).at(source);
            self.grammar.residue.push(Residue { id_basis, ..piece });
            id_basis = 0;
        }
        self.claim(&tokens, PREAMBLE);
    }

    fn add_rules(&mut self, rules: &[Rule<'a>]) {
        let has_anchors = patterns(rules).any(|pattern| pattern.line_start);
        // The rules that `|` joins share an action. After the last rule comes the default one.
        for group in rules.split_inclusive(|rule| rule.code.is_some()) {
            let code = group
                .last()
                .and_then(|rule| rule.code)
                .unwrap_or(DEFAULT_ACTION);
            // With a `$` in such a group, flex may leave out or repeat the step that notes the
            // start of a line and runs `YY_USER_ACTION`.
            let is_irregular = group.len() > 1
                && patterns(group).any(|pattern| pattern.line_end)
                && (has_anchors || self.grammar.sees_every_match);
            let quirk = is_irregular.then(|| fingerprint(group.iter().map(|rule| rule.text)));

            for (position, rule) in group.iter().enumerate() {
                let Some(pattern) = &rule.pattern else {
                    self.add_end_rule(rule, code);
                    continue;
                };
                let mut entry = self.entry(rule, pattern, code);
                let ignores_lengths = position > 0 || self.options.syntax.lex_compat;
                if trailing::is_dangerous(&entry.body, &self.grammar, ignores_lengths) {
                    trailing::mark_dangerous(&mut entry, fingerprint([rule.text]));
                }
                if let Some(quirk) = quirk {
                    mark_irregular(&mut entry.action, quirk);
                }
                for mode in self.modes_of(rule) {
                    self.grammar.modes[mode].entries.push(entry.clone());
                }
            }
        }
    }

    /// The positions of the modes that a rule is for.
    fn modes_of(&self, rule: &Rule) -> Vec<usize> {
        let conditions = self.actions.conditions;
        let applies = |mode: &usize| {
            if !rule.conditions.is_empty() {
                return rule.conditions.contains(mode);
            }
            // A bare `<<EOF>>` applies to the exclusive start conditions too.
            !conditions[*mode].is_exclusive || rule.pattern.is_none()
        };
        (0..conditions.len()).filter(applies).collect()
    }

    fn add_default_rule(&mut self) {
        let body = Expr::Chars(any_byte());
        let name = "(default rule)";
        let rule = self
            .grammar
            .define(name, Role::Lexeme, Source::Implied, body.clone());
        let outline = self.actions.outline(DEFAULT_ACTION);
        let entry = Entry {
            rule,
            body,
            line_start: false,
            action: self.action(DEFAULT_ACTION, &outline),
        };
        for mode in &mut self.grammar.modes {
            mode.entries.push(entry.clone());
        }
    }

    /// Adds a pattern to the rule that reports know it by, and returns its entry for the modes.
    fn entry(&mut self, rule: &Rule<'a>, pattern: &Pattern, code: &'a str) -> Entry {
        let outline = self.actions.outline(code);
        let action = self.action(code, &outline);
        let name = rule_name(rule, &outline);
        self.claim(&code::tokens(code), &name);
        let source = rule.source.clone();
        let id = self
            .grammar
            .extend(&name, Role::Lexeme, source, pattern.body.clone());

        // The ids of edits are made from this text, so `Emit` and `Move` must print as they do.
        let line_start = pattern.line_start;
        let Action {
            emit, moves, code, ..
        } = outline;
        let described = format!("{line_start} {emit:?} {moves:?} {code}");
        self.grammar
            .outlines
            .entry(id)
            .or_default()
            .insert(described);
        Entry {
            rule: id,
            body: pattern.body.clone(),
            line_start,
            action,
        }
    }

    fn action(&mut self, code: &'a str, outline: &Action) -> Action {
        let action = self.actions.read(code, outline);
        self.has_code |= action.code != 0;
        action
    }

    fn add_end_rule(&mut self, rule: &Rule<'a>, code: &'a str) {
        // In each mode, the first `<<EOF>>` rule counts.
        let mut modes = self.modes_of(rule);
        modes.retain(|&mode| !self.has_end_rule[mode]);
        for &mode in &modes {
            self.has_end_rule[mode] = true;
        }
        if action::only_terminates(code, self.actions.host) {
            return;
        }
        let outline = self.actions.outline(code);
        let mut action = self.action(code, &outline);
        if action.emit == Emit::Token("0".to_owned()) {
            // 0 is no token, but the end itself. That is not modelled, so it counts as code.
            action.emit = Emit::Skip;
            action.strays = true;
            action.code = action.code.max(1);
        }
        if action.code != 0 {
            let piece = Residue::code(AT_END, action.code).at(&rule.source);
            self.grammar.residue.push(piece);
            self.claim(&code::tokens(code), AT_END);
        }
        for mode in modes {
            self.grammar.modes[mode].at_end = Some(action.clone());
        }
    }

    fn add_residue(&mut self, rules: &[Rule<'a>]) {
        let host = self.actions.host;
        let mut words: Vec<&str> = rules
            .iter()
            .filter_map(|rule| rule.code)
            .flat_map(code::tokens)
            .collect();
        // A file with no rule was probably misread, so nothing in it is taken to be harmless.
        let is_reached = self.has_code
            || rules.is_empty()
            || self.options.opens_scanner
            || host.reaches_scanner(self.options.prefix, &self.tokens_and_modes(&words));
        let pieces = host.residue(is_reached, &self.hooks(), &self.owners);
        self.grammar.residue.extend(pieces);
        for option in &self.options.residue {
            self.grammar.residue.push(Residue {
                is_inert: option.is_code && !is_reached,
                ..option.clone()
            });
        }

        words.extend(host.words());
        let residue = &mut self.grammar.residue;
        residue.extend(order::of_rules(rules, host, &words));
        residue.push(order::of_conditions(&self.actions, &words));
    }

    /// The start conditions, and the words of the actions that may name tokens.
    fn tokens_and_modes(&self, words: &[&'a str]) -> BTreeSet<&'a str> {
        let is_name = |word: &&str| {
            word.contains(char::is_uppercase) && word.starts_with(code::in_identifier)
        };
        let mut names: BTreeSet<&str> = words.iter().copied().filter(is_name).collect();
        names.extend(
            self.actions
                .conditions
                .iter()
                .map(|condition| condition.name),
        );
        names
    }
}

fn patterns<'r>(rules: &'r [Rule]) -> impl Iterator<Item = &'r Pattern> {
    rules.iter().filter_map(|rule| rule.pattern.as_ref())
}

/// What reports call a rule: the token that it returns if that is certain, or else its pattern.
fn rule_name(rule: &Rule, outline: &Action) -> String {
    let name = match &outline.emit {
        Emit::Token(token) if !outline.uncertain => token,
        _ => rule.text,
    };
    // A pattern such as `{DIGIT}` must not take the name of the definition.
    if name.starts_with('{') {
        format!("({name})")
    } else {
        name.to_owned()
    }
}

/// Makes an action equal only to those with the same quirk, even under `--trust-code`.
fn mark_irregular(action: &mut Action, quirk: u64) {
    action.code = fingerprint([action.code.to_string(), quirk.to_string()]);
    action.outlets ^= quirk;
    action.strays = true;
}
