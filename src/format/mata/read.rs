//! Reading Mata's format: a section such as `@NFA-explicit`, keys such as `%Initial`, and a
//! transition on each other line.

use std::borrow::Cow;

use super::bit_vectors::BitTransitions;
use super::lists::{chosen_states, is_formula, is_plain_name, mentioned_names, tokens};
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::format::symbols;
use crate::text::{offset_in, quote};

/// Keys that give a name, or say how to tell states from symbols. In an NFA, their places on the
/// line tell that.
const HARMLESS_KEYS: [&str; 11] = [
    "%Name",
    "%States-auto",
    "%States-marked",
    "%States-markers",
    "%Alphabet-auto",
    "%Alphabet-marked",
    "%Alphabet-markers",
    "%Alphabet-numbers",
    "%Alphabet-chars",
    "%Alphabet-utf",
    "%Alphabet-bits",
];

/// What the labels of the transitions are.
#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// Symbols.
    Explicit,
    /// Boolean formulas.
    Bits,
}

struct Reader<'a> {
    text: &'a str,
    /// The text with its continued lines joined. Every line and list is a slice of this.
    joined: &'a str,
    /// Nothing until the first line is read.
    section: Option<Section>,
    builder: Builder,
    residue: Residue<'a>,
    /// The rest of each `%Initial` and `%Final` line. They can mean "every state but", so they are
    /// read last.
    initial_lists: Vec<&'a str>,
    final_lists: Vec<&'a str>,
    empty_labels: Vec<Cow<'a, str>>,
    bit_transitions: BitTransitions<'a>,
}

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    // Two spaces in place of a continuation keep every offset true to the file.
    let joined: Cow<str> = if text.contains("\\\n") {
        text.replace("\\\n", "  ").into()
    } else {
        text.into()
    };
    let mut reader = Reader {
        text,
        joined: &joined,
        section: None,
        builder: Builder::new(),
        residue: Residue::new(text),
        initial_lists: Vec::new(),
        final_lists: Vec::new(),
        empty_labels: empty_labels(&joined),
        bit_transitions: BitTransitions::default(),
    };
    for line in lines(&joined) {
        reader
            .line(line)
            .map_err(|error| reader.locate(error, line))?;
    }
    reader.finish()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The labels that `%Epsilon` lists. It may come after the transitions that use them.
fn empty_labels(text: &str) -> Vec<Cow<'_, str>> {
    let mut labels = Vec::new();
    for line in lines(text) {
        if let Some(list) = line.strip_prefix("%Epsilon")
            && list.starts_with([' ', '\t'])
        {
            labels.extend(tokens(list));
        }
    }
    labels
}

impl Section {
    fn parse(word: &str) -> Result<Self> {
        match word {
            "@NFA" | "@DFA" | "@NFA-explicit" | "@DFA-explicit" => Ok(Self::Explicit),
            "@NFA-bits" | "@DFA-bits" => Ok(Self::Bits),
            _ => Err(
                Error::unsupported(format!("the file opens with {}", quote(word)))
                    .with_help("samelang reads @NFA-explicit and @NFA-bits"),
            ),
        }
    }
}

impl<'a> Reader<'a> {
    fn locate(&self, error: Error, part: &str) -> Error {
        error.at(self.text, offset_in(self.joined, part))
    }

    fn note(&mut self, part: &str, note: String) {
        self.residue.note(offset_in(self.joined, part), note);
    }

    fn line(&mut self, line: &'a str) -> Result<()> {
        // Even an empty rest is a slice of the line, so that it has an offset.
        let (first, rest) = line
            .split_once(char::is_whitespace)
            .unwrap_or((line, &line[line.len()..]));
        let Some(section) = self.section else {
            self.section = Some(Section::parse(first)?);
            return Ok(());
        };
        if first.starts_with('@') {
            Err(Error::unsupported("the file holds a second automaton"))
        } else if first.starts_with('%') {
            self.key(first, rest, section)
        } else if section == Section::Explicit {
            self.explicit_transition(line)
        } else {
            self.bit_transition(first, rest)
        }
    }

    fn key(&mut self, key: &'a str, list: &'a str, section: Section) -> Result<()> {
        match (key, section) {
            ("%Initial", _) => self.initial_lists.push(list),
            ("%Final", _) => self.final_lists.push(list),
            ("%States" | "%States-enum", _) => {
                for name in tokens(list) {
                    self.builder.state(&name);
                }
            }
            ("%Alphabet" | "%Alphabet-enum", Section::Explicit) => {
                for name in tokens(list) {
                    if !self.empty_labels.contains(&name) {
                        self.builder.symbol(&*name);
                    }
                }
            }
            // The formulas name the bits that matter.
            ("%Alphabet" | "%Alphabet-enum", Section::Bits) => {}
            // It was read before all else.
            ("%Epsilon", Section::Explicit) => {}
            ("%Epsilon", Section::Bits) => {
                return Err(Error::unsupported("empty moves are not read in @NFA-bits"));
            }
            _ if HARMLESS_KEYS.contains(&key) => {}
            _ => self.note(key, format!("the key {} was ignored", quote(key))),
        }
        Ok(())
    }

    fn explicit_transition(&mut self, line: &'a str) -> Result<()> {
        let mut fields = tokens(line);
        let (Some(from), Some(label), Some(to), None) =
            (fields.next(), fields.next(), fields.next(), fields.next())
        else {
            return Err(Error::syntax(
                "a transition is written `source symbol target`",
            ));
        };
        let from = self.builder.state(&from);
        let to = self.builder.state(&to);
        if self.empty_labels.contains(&label) {
            self.builder.empty_move(from, to);
            return Ok(());
        }
        self.builder.named_edge(from, &label, to);
        // A label in quotes is surely meant as one symbol.
        if let Cow::Borrowed(unquoted) = label
            && let Some(doubt) = doubt(unquoted)
        {
            self.note(line, doubt);
        }
        Ok(())
    }

    /// `rest` is the formula and the target.
    fn bit_transition(&mut self, from: &str, rest: &'a str) -> Result<()> {
        let malformed = || Error::syntax("a transition is written `source formula target`");
        let (formula, to) = rest
            .rsplit_once(char::is_whitespace)
            .ok_or_else(malformed)?;
        if to.contains(['(', ')', '&', '|', '!']) {
            return Err(malformed());
        }
        // Mata also writes the target as one more conjunct.
        let formula = formula.trim().trim_end_matches('&');
        let from = self.builder.state(from);
        let to = self.builder.state(to);
        self.bit_transitions.add(from, formula, to)
    }

    fn finish(mut self) -> Result<Automaton> {
        let initial_lists = std::mem::take(&mut self.initial_lists);
        let final_lists = std::mem::take(&mut self.final_lists);
        // "Every state but" needs every state, also those that only another list mentions.
        for list in initial_lists.iter().chain(&final_lists) {
            self.add_mentioned_states(list);
        }
        for list in initial_lists {
            for state in self.states_in(list)? {
                self.builder.start(state);
            }
        }
        for list in final_lists {
            for state in self.states_in(list)? {
                self.builder.accept(state);
            }
        }
        if !self.builder.has_start() {
            return Err(Error::syntax("there is no start state")
                .with_help("name one on a line such as `%Initial q0`"));
        }
        let automaton = if self.section == Some(Section::Bits) {
            self.bit_transitions.build(self.builder)?
        } else {
            self.builder.build()?
        };
        Ok(self.residue.attach_to(automaton))
    }

    fn add_mentioned_states(&mut self, list: &str) {
        for name in mentioned_names(list) {
            // A comment or a list with commas would otherwise pass for states without transitions.
            if self.builder.find(&name).is_none() && !is_plain_name(&name) {
                let note = format!(
                    "{} was read as a state, though it has no transition",
                    quote(&name)
                );
                self.note(list, note);
            }
            self.builder.state(&name);
        }
    }

    fn states_in(&mut self, list: &str) -> Result<Vec<State>> {
        chosen_states(list, &mut self.builder).map_err(|error| self.locate(error, list))
    }
}

/// A note on a label of `@NFA-explicit` that looks like more than one symbol.
fn doubt(label: &str) -> Option<String> {
    // This runs for every transition, so the usual label returns at once.
    if label.bytes().all(|byte| byte.is_ascii_alphanumeric()) && !label.starts_with("eps") {
        return None;
    }
    if is_formula(label) {
        return Some(format!(
            "{} was read as one symbol, not as a formula",
            quote(label)
        ));
    }
    symbols::doubt(label)
}
