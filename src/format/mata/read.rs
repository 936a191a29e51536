//! Reading Mata's format.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::formula::Formula;
use crate::alphabet::{Alphabet, Bits};
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::format::symbols;
use crate::text::quote;

/// The most edges that the formulas of a file may stand for.
const MAX_EDGES: usize = 50_000_000;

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

#[derive(Default)]
struct Reader<'a> {
    builder: Builder,
    has_bits: Option<bool>,
    /// The rest of each `%Initial` and `%Final` line. They can mean "every state but", so they are
    /// read last.
    initial: Vec<&'a str>,
    finals: Vec<&'a str>,
    empty_labels: Vec<Cow<'a, str>>,
    formulas: Vec<Formula<'a>>,
    formula_numbers: HashMap<&'a str, usize>,
    guarded: Vec<(State, usize, State)>,
}

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    // Blanks in place of a continuation keep every offset true to the file.
    let joined: Cow<str> = if text.contains("\\\n") {
        text.replace("\\\n", "  ").into()
    } else {
        text.into()
    };
    let offset = |part: &str| part.as_ptr() as usize - joined.as_ptr() as usize;
    let place = |error: Error, part: &str| error.at(text, offset(part));
    let lines = || {
        joined
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
    };
    let mut reader = Reader::default();
    let mut residue = Residue::new(text);
    let empty_labels = lines()
        .filter_map(|line| line.strip_prefix("%Epsilon"))
        .filter(|rest| rest.starts_with([' ', '\t']));
    reader.empty_labels.extend(empty_labels.flat_map(tokens));
    for line in lines() {
        if let Some(note) = reader.line(line).map_err(|error| place(error, line))? {
            residue.note(offset(line), note);
        }
    }

    let (mut builder, initial, finals) = (
        std::mem::take(&mut reader.builder),
        &reader.initial,
        &reader.finals,
    );
    for list in initial.iter().chain(finals) {
        for name in mentioned(list) {
            // A comment or a list with commas would otherwise pass for states without transitions.
            if builder.find(&name).is_none()
                && !name.chars().all(|c| c.is_alphanumeric() || c == '_')
            {
                residue.note(
                    offset(list),
                    format!(
                        "{} was read as a state, though it has no transition",
                        quote(&name)
                    ),
                );
            }
            builder.state(&name);
        }
    }
    for (lists, is_initial) in [(initial, true), (finals, false)] {
        for list in lists {
            for state in chosen(list, &mut builder).map_err(|error| place(error, list))? {
                if is_initial {
                    builder.start(state)
                } else {
                    builder.accept(state)
                };
            }
        }
    }
    if !builder.has_start() {
        return Err(Error::syntax("there is no start state")
            .with_help("name one on a line such as `%Initial q0`"));
    }
    let automaton = if reader.has_bits == Some(true) {
        reader.with_formulas(builder)?
    } else {
        builder.build()?
    };
    Ok(residue.attach_to(automaton))
}

impl<'a> Reader<'a> {
    /// Reads a line, and returns a note if some of it is residue.
    fn line(&mut self, line: &'a str) -> Result<Option<String>> {
        let (key, rest) = line
            .split_once(char::is_whitespace)
            .unwrap_or((line, &line[line.len()..]));
        match (key, self.has_bits) {
            ("@NFA" | "@DFA" | "@NFA-explicit" | "@DFA-explicit", None) => {
                self.has_bits = Some(false)
            }
            ("@NFA-bits" | "@DFA-bits", None) => self.has_bits = Some(true),
            (_, None) => {
                let error = Error::unsupported(format!("the file opens with {}", quote(key)));
                return Err(error.with_help("samelang reads @NFA-explicit and @NFA-bits"));
            }
            _ if key.starts_with('@') => {
                return Err(Error::unsupported("the file holds a second automaton"));
            }
            ("%Initial", _) => self.initial.push(rest),
            ("%Final", _) => self.finals.push(rest),
            ("%States" | "%States-enum", _) => {
                tokens(rest).for_each(|name| _ = self.builder.state(&name))
            }
            ("%Alphabet" | "%Alphabet-enum", Some(false)) => {
                let symbols = tokens(rest).filter(|name| !self.empty_labels.contains(name));
                symbols.for_each(|name| _ = self.builder.symbol(&*name));
            }
            // The formulas name the bits that matter, and the empty moves were read first.
            ("%Alphabet" | "%Alphabet-enum", Some(true)) | ("%Epsilon", Some(false)) => {}
            ("%Epsilon", Some(true)) => {
                return Err(Error::unsupported("empty moves are not read in @NFA-bits"));
            }
            _ if HARMLESS_KEYS.contains(&key) => {}
            _ if key.starts_with('%') => {
                return Ok(Some(format!("the key {} was ignored", quote(key))));
            }
            (_, Some(false)) => {
                let mut fields = tokens(line);
                let [Some(from), Some(label), Some(to), None] = [(); 4].map(|()| fields.next())
                else {
                    return Err(Error::syntax(
                        "a transition is written `source symbol target`",
                    ));
                };
                let (from, to) = (self.builder.state(&from), self.builder.state(&to));
                if self.empty_labels.contains(&label) {
                    self.builder.empty_move(from, to);
                } else {
                    self.builder.named_edge(from, &label, to);
                    return Ok(doubt(label));
                }
            }
            (_, Some(true)) => {
                let malformed = || Error::syntax("a transition is written `source formula target`");
                let (formula, to) = rest
                    .rsplit_once(char::is_whitespace)
                    .ok_or_else(malformed)?;
                if to.contains(['(', ')', '&', '|', '!']) {
                    return Err(malformed());
                }
                // Mata also writes the target as one more conjunct.
                let formula = formula.trim().trim_end_matches('&');
                let number = *self
                    .formula_numbers
                    .entry(formula)
                    .or_insert(self.formulas.len());
                if number == self.formulas.len() {
                    self.formulas.push(Formula::parse(formula)?);
                }
                self.guarded
                    .push((self.builder.state(key), number, self.builder.state(to)));
            }
        }
        Ok(None)
    }

    /// Makes a letter of each class of bit vectors that the formulas tell apart.
    fn with_formulas(&self, mut builder: Builder) -> Result<Automaton> {
        let mut bits = Bits::new(self.formulas.iter().flat_map(Formula::variables))?;
        let columns: HashMap<String, Vec<u64>> = bits.truth_tables().collect();
        let words = bits.vectors().div_ceil(64);
        let truth = |formula: &Formula| formula.evaluate(words, |name| &columns[name]);
        self.formulas
            .iter()
            .for_each(|formula| bits.split(&truth(formula)));
        let alphabet = Alphabet::of_bits(bits);
        let vectors = alphabet
            .bits()
            .map(Bits::representatives)
            .unwrap_or_default();
        let letters_of = |formula: &Formula| {
            let truth = truth(formula);
            let holds = |vector: usize| truth[vector / 64] >> (vector % 64) & 1 == 1;
            (0..vectors.len())
                .filter(|&letter| holds(vectors[letter]))
                .collect()
        };
        let letters: Vec<Vec<usize>> = self.formulas.iter().map(letters_of).collect();
        if self
            .guarded
            .iter()
            .map(|edge| letters[edge.1].len())
            .sum::<usize>()
            > MAX_EDGES
        {
            return Err(Error::limit(format!(
                "the formulas stand for more than {MAX_EDGES} transitions"
            )));
        }
        builder.use_alphabet(&alphabet);
        for &(from, formula, to) in &self.guarded {
            letters[formula].iter().for_each(|&letter| {
                builder.lettered_edge(from, crate::alphabet::Letter::new(letter), to)
            });
        }
        let mut automaton = builder.build()?;
        automaton.alphabet = alphabet;
        Ok(automaton)
    }
}

/// A note on a label of `@NFA-explicit` that is neither a plain name nor in quotes.
fn doubt(label: Cow<str>) -> Option<String> {
    match label {
        Cow::Owned(_quoted) => None,
        Cow::Borrowed(bare)
            if bare.bytes().all(|byte| byte.is_ascii_alphanumeric())
                && !bare.starts_with("eps") =>
        {
            None
        }
        Cow::Borrowed(bare) if is_formula(bare) => Some(format!(
            "{} was read as one symbol, not as a formula",
            quote(bare)
        )),
        Cow::Borrowed(bare) => symbols::doubt(bare),
    }
}

/// The words of a line. In double quotes, a backslash keeps the next character.
fn tokens(mut rest: &str) -> impl Iterator<Item = Cow<'_, str>> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let Some(quoted) = rest.strip_prefix('"') else {
            let word;
            (word, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            return (!word.is_empty()).then_some(word.into());
        };
        let (mut word, mut chars) = (String::new(), quoted.chars());
        while let Some(c) = chars.next().filter(|&c| c != '"') {
            word.extend(if c == '\\' { chars.next() } else { Some(c) });
        }
        rest = chars.as_str();
        Some(word.into())
    })
}

fn is_formula(list: &str) -> bool {
    !list.contains('"')
        && (list.contains(['!', '&', '|', '('])
            || matches!(list.trim().trim_start_matches('\\'), "true" | "false"))
}

/// The states that a list or a formula names.
fn mentioned(list: &str) -> Vec<Cow<'_, str>> {
    match is_formula(list) {
        true => Formula::parse(list)
            .map(|formula| formula.variables().map(Cow::from).collect())
            .unwrap_or_default(),
        false => tokens(list).collect(),
    }
}

/// The states in a list, or those that make a formula true when they alone are true.
fn chosen(list: &str, builder: &mut Builder) -> Result<Vec<State>> {
    if !is_formula(list) {
        return Ok(tokens(list).map(|name| builder.state(&name)).collect());
    }
    let formula = Formula::parse(list)?;
    let named: HashSet<&str> = formula.variables().collect();
    let (named, others): (Vec<State>, Vec<State>) = builder
        .states()
        .partition(|&state| named.contains(builder.name(state)));
    let mut states = if formula.evaluate(1, |_| &[0])[0] & 1 == 1 {
        others
    } else {
        Vec::new()
    };
    // Long formulas are all of this form, which no named state satisfies.
    if list.split('&').all(|part| {
        part.trim()
            .strip_prefix('!')
            .is_some_and(|name| builder.find(name).is_some())
    }) {
        return Ok(states);
    }
    for block in named.chunks(64) {
        let bits: HashMap<&str, [u64; 1]> = (0..)
            .zip(block)
            .map(|(bit, &state)| (builder.name(state), [1 << bit]))
            .collect();
        let truth = formula.evaluate(1, |name| bits.get(name).unwrap_or(&[0]))[0];
        states.extend(
            (0..)
                .zip(block)
                .filter(|(bit, _)| truth >> bit & 1 == 1)
                .map(|(_, &state)| state),
        );
    }
    Ok(states)
}
