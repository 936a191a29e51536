//! flex: start conditions and rules, and all the file's code as residue.

mod action;
mod host;
mod items;
mod layout;
mod options;
mod outline;
mod pattern;

use std::collections::BTreeSet;

use action::Actions;
use hashbrown::HashMap;
use host::Host;
use layout::{Block, Layout, Place, Rule};
use options::Options;
use outline::Program;
use pattern::{Pattern, Patterns, Syntax};

use super::{Fetch, code};
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Action, Emit, Entry, Expr, Grammar, Mode, Role, Source, fingerprint};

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

/// `text` is `bytes` decoded.
pub(super) fn read(text: &str, bytes: &[u8], fetch: Fetch) -> Result<Grammar> {
    // flex takes the bytes as they are, so a file in an old encoding is read with a character for
    // each.
    let is_utf8 = std::str::from_utf8(bytes).is_ok() || bytes.contains(&0);
    let raw = (!is_utf8).then(|| {
        bytes
            .iter()
            .copied()
            .map(char::from)
            .collect::<String>()
            .replace("\r\n", "\n")
    });
    let text = raw.as_deref().unwrap_or(text);

    let (mut layout, mut grammar) = (Layout::new(text), Grammar::new(Notation::Flex));
    let declarations = layout.declarations()?;
    let options = Options::new(&declarations.settings);
    let syntax = Syntax {
        is_raw: !is_utf8,
        ..options.syntax
    };
    let mut patterns = Patterns::new(text, syntax, &mut grammar, &declarations.definitions);
    let rules = layout.rules(&declarations.conditions, &mut patterns)?;

    let mut program = Program::default();
    for block in &layout.blocks {
        if !matches!(block.place, Place::BeforeRules | Place::BetweenRules) {
            program.add(block.text);
        }
    }
    let headers = host::headers(&layout.blocks, fetch)?;
    let host = Host::new(
        &layout.blocks,
        &headers,
        &Vec::from_iter(rules.iter().filter_map(|rule| rule.code)),
    );
    let actions = Actions {
        program: &program,
        host: &host,
        conditions: &declarations.conditions,
    };
    let mut reader = Reader {
        grammar,
        actions,
        options: &options,
        owners: HashMap::new(),
        has_code: false,
    };
    reader.add_hooks(&layout.blocks);
    reader.add_rules(&rules);
    reader.add_residue(&rules);
    Ok(reader.grammar)
}

struct Reader<'a, 'h> {
    grammar: Grammar,
    actions: Actions<'a, 'h>,
    options: &'h Options<'a>,
    /// For each name that code leads to, the first rule or hook that does.
    owners: HashMap<&'a str, String>,
    /// Whether some action is not understood.
    has_code: bool,
}

impl<'a> Reader<'a, '_> {
    fn claim(&mut self, tokens: &[&'a str], owner: &str) {
        for name in self.actions.program.reached(tokens) {
            self.owners.entry(name).or_insert_with(|| owner.to_owned());
        }
    }

    fn hooks(&self) -> Vec<&'static str> {
        HOOKS
            .into_iter()
            .filter(|hook| self.actions.program.defines(hook))
            .collect()
    }

    fn add_hooks(&mut self, blocks: &[Block<'a>]) {
        let Actions { program, host, .. } = self.actions;
        for hook in self.hooks() {
            let (id_basis, mut source) = (program.fingerprint(&[hook]), &Source::Implied);
            let mut pieces = vec![id_basis.to_string()];
            for (own, item) in host.definitions(hook) {
                pieces.push(item.fingerprint().to_string());
                source = own;
            }
            self.grammar.residue.push(Residue {
                id_basis,
                ..Residue::code(hook, fingerprint(pieces)).at(source)
            });
            self.claim(&[hook], hook);
        }
        self.grammar.sees_every_match = self.options.opens_scanner
            || host.defines_macro("YY_USER_ACTION")
            || host.defines_macro("YY_BREAK");

        let preamble = blocks
            .iter()
            .filter(|block| block.place == Place::BeforeRules);
        let tokens: Vec<&str> = preamble
            .flat_map(|block| code::tokens(block.text))
            .collect();
        // The ids of the pieces add up to that of the whole, which takes in what it calls.
        let mut id_basis = program.fingerprint(&tokens);
        for (source, item) in host.preamble() {
            let fingerprint = fingerprint(
                [item.fingerprint(), program.fingerprint(&item.words())].map(|n| n.to_string()),
            );
            let piece = Residue::code(PREAMBLE, fingerprint).at(source);
            self.grammar.residue.push(Residue {
                id_basis: std::mem::take(&mut id_basis),
                ..piece
            });
        }
        self.claim(&tokens, PREAMBLE);
    }

    fn add_rules(&mut self, rules: &[Rule<'a>]) {
        let conditions = self.actions.conditions;
        for condition in conditions {
            self.grammar.modes.push(Mode {
                name: condition.name.to_owned(),
                entries: Vec::new(),
                at_end: None,
            });
        }
        let mut has_end = vec![false; conditions.len()];
        let has_anchors = rules.iter().any(|rule| {
            rule.pattern
                .as_ref()
                .is_some_and(|pattern| pattern.line_start)
        });
        // The rules that `|` joins share an action. After the last rule comes the default one.
        for group in rules.split_inclusive(|rule| rule.code.is_some()) {
            let code = group.last().and_then(|rule| rule.code).unwrap_or("ECHO;");
            // With a `$` in such a group, flex may leave out or repeat the step that notes the
            // start of a line and runs `YY_USER_ACTION`.
            let has_line_end = group.iter().any(|rule| {
                rule.pattern
                    .as_ref()
                    .is_some_and(|pattern| pattern.line_end)
            });
            let is_irregular =
                group.len() > 1 && has_line_end && (has_anchors || self.grammar.sees_every_match);
            let quirk = is_irregular.then(|| fingerprint(group.iter().map(|rule| rule.text)));
            for (position, rule) in group.iter().enumerate() {
                let applies = |mode: &usize| match &rule.conditions {
                    Some(named) => named.contains(mode),
                    None => !conditions[*mode].is_exclusive || rule.pattern.is_none(),
                };
                let mut modes: Vec<usize> = (0..conditions.len()).filter(applies).collect();
                let Some(pattern) = &rule.pattern else {
                    modes.retain(|&mode| !std::mem::replace(&mut has_end[mode], true));
                    self.add_end(code, &rule.source, &modes);
                    continue;
                };
                let mut entry = self.entry(rule, pattern, code);
                if pattern::has_unsure_cut(
                    &entry.body,
                    &self.grammar,
                    position > 0 || self.options.syntax.lex_compat,
                ) {
                    pattern::mark_cut(&mut entry.body, fingerprint([rule.text]));
                    (entry.action.rewinds, entry.action.strays) = (true, true);
                }
                if let Some(quirk) = quirk {
                    let action = &mut entry.action;
                    action.code = fingerprint([action.code.to_string(), quirk.to_string()]);
                    (action.outlets, action.strays) = (action.outlets ^ quirk, true);
                }
                for mode in modes {
                    self.grammar.modes[mode].entries.push(entry.clone());
                }
            }
        }
        if self.options.has_default_rule {
            let body = Expr::Chars(pattern::any_byte());
            let rule = self.grammar.define(
                "(default rule)",
                Role::Lexeme,
                Source::Implied,
                body.clone(),
            );
            let entry = Entry {
                rule,
                body,
                line_start: false,
                action: self.action("ECHO;").1,
            };
            self.grammar
                .modes
                .iter_mut()
                .for_each(|mode| mode.entries.push(entry.clone()));
        }
    }

    /// Adds a pattern to the rule that reports know it by, and returns its entry for the modes.
    fn entry(&mut self, rule: &Rule<'a>, pattern: &Pattern, code: &'a str) -> Entry {
        let (outline, action) = self.action(code);
        let name = match &outline.emit {
            Emit::Token(token) if !outline.uncertain => token,
            _ => rule.text,
        };
        // A pattern such as `{DIGIT}` must not take the name of the definition.
        let name = if name.starts_with('{') {
            format!("({name})")
        } else {
            name.to_owned()
        };
        self.claim(&code::tokens(code), &name);
        let id = self.grammar.extend(
            &name,
            Role::Lexeme,
            rule.source.clone(),
            pattern.body.clone(),
        );
        let line_start = pattern.line_start;
        let described = format!(
            "{line_start} {:?} {:?} {}",
            outline.emit, outline.moves, outline.code
        );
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

    /// The outline of an action, and the action.
    fn action(&mut self, code: &'a str) -> (Action, Action) {
        let outline = self
            .actions
            .program
            .outline(code, |name| self.actions.is_mode(name));
        let action = self.actions.read(code, &outline);
        self.has_code |= action.code != 0;
        (outline, action)
    }

    fn add_end(&mut self, code: &'a str, source: &Source, modes: &[usize]) {
        if action::only_terminates(code, self.actions.host) {
            return;
        }
        let mut action = self.action(code).1;
        if action.emit == Emit::Token("0".to_owned()) {
            // 0 is no token, but the end itself.
            (action.emit, action.strays, action.code) = (Emit::Skip, true, action.code.max(1));
        }
        if action.code != 0 {
            self.grammar
                .residue
                .push(Residue::code(AT_END, action.code).at(source));
            self.claim(&code::tokens(code), AT_END);
        }
        for &mode in modes {
            self.grammar.modes[mode].at_end = Some(action.clone());
        }
    }

    fn add_residue(&mut self, rules: &[Rule<'a>]) {
        let Actions {
            host, conditions, ..
        } = self.actions;
        let in_actions: Vec<&str> = rules
            .iter()
            .filter_map(|rule| rule.code)
            .flat_map(code::tokens)
            .collect();
        let is_name = |word: &&str| {
            word.contains(char::is_uppercase) && word.starts_with(code::in_identifier)
        };
        let mut used: BTreeSet<&str> = in_actions.iter().copied().filter(is_name).collect();
        used.extend(conditions.iter().map(|condition| condition.name));
        // A file with no rule was probably misread, so nothing in it is taken to be harmless.
        let is_reached = self.has_code
            || rules.is_empty()
            || self.options.opens_scanner
            || host.reaches_scanner(self.options.prefix, &used);
        self.grammar
            .residue
            .extend(host.residue(is_reached, &self.hooks(), &self.owners));
        for option in &self.options.residue {
            self.grammar.residue.push(Residue {
                is_inert: option.is_code && !is_reached,
                ..option.clone()
            });
        }

        let all: Vec<&str> = in_actions.iter().copied().chain(host.words()).collect();
        let is_inert = !self.depends_on_order(rules, &all);
        for rule in rules {
            let items = items::items(rule.code.unwrap_or("|"));
            let fingerprint = fingerprint(
                items
                    .iter()
                    .flat_map(|item| &item.tokens)
                    .chain([&rule.text]),
            );
            let piece =
                Residue::code("the rules as they are written", fingerprint).at(&rule.source);
            self.grammar.residue.push(Residue { is_inert, ..piece });
        }
        // Start conditions are numbered as they are declared.
        let is_mode_name = |argument: &[&str]| {
            let mut words = argument
                .iter()
                .filter(|word| !["(", ")", ",", "yyscanner"].contains(word));
            words.all(|word| *word == "0" || self.actions.is_mode(word))
        };
        let has_numbers = all
            .iter()
            .any(|word| ["YY_START", "YYSTATE", "yy_top_state", "yy_start"].contains(word))
            || all
                .windows(2)
                .any(|pair| pair[0] == "return" && self.actions.is_mode(pair[1]))
            || !action::mode_arguments(&all).into_iter().all(is_mode_name);
        let order = fingerprint(conditions.iter().map(|condition| condition.name));
        let piece = Residue::code("the order of the start conditions", order);
        self.grammar.residue.push(Residue {
            is_inert: !has_numbers,
            ..piece
        });
    }

    /// Whether an action can matter by where it stands, or without its rule ever matching: as the
    /// target of a jump, by a directive that reaches past it, or since rules are told by their
    /// numbers or run on into one another.
    fn depends_on_order(&self, rules: &[Rule], all: &[&str]) -> bool {
        let host = self.actions.host;
        let has_open_directive = |code: &str| {
            let (words, mut depth) = (code::tokens(code), 0);
            for pair in words.windows(2).filter(|pair| pair[0] == "#") {
                match pair[1] {
                    "if" | "ifdef" | "ifndef" => depth += 1,
                    "endif" if depth > 0 => depth -= 1,
                    "else" | "elif" if depth > 0 => {}
                    _ => return true,
                }
            }
            depth > 0
        };
        let targets: BTreeSet<&str> = all
            .windows(2)
            .filter(|pair| pair[0] == "goto")
            .map(|pair| pair[1])
            .collect();
        let has_label = |code: &str| {
            code::tokens(code)
                .windows(2)
                .any(|pair| pair[1] == ":" && targets.contains(pair[0]))
        };
        host.defines_macro("YY_BREAK")
            || host.has_code(Place::BetweenRules)
            || all
                .iter()
                .any(|word| ["yy_act", "YY_NUM_RULES"].contains(word))
            || rules
                .iter()
                .filter_map(|rule| rule.code)
                .any(|code| has_open_directive(code) || has_label(code))
    }
}
