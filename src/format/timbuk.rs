//! Timbuk tree automata whose trees are words: `a(p) -> q` is an edge, and `x -> q` makes `q` a
//! start state.

use super::residue::Residue;
use super::{Format, require_symbols};
use crate::automaton::Edge;
use crate::automaton::{Automaton, Builder, State, StateId};
use crate::error::{Error, Result};
use crate::text::quote;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// Where no word is expected: before `Ops`, and after the automaton's name.
    Between,
    Ops,
    Name,
    States,
    Finals,
    Transitions,
}

struct Reader<'a> {
    builder: Builder,
    residue: Residue<'a>,
    section: Section,
    /// Whether the `States` section has any. It may be left empty.
    declares_states: bool,
    /// The symbols that are declared to take one state.
    unary: Vec<&'a str>,
    /// The symbol that marks start states.
    leaf: Option<&'a str>,
}

pub(super) fn read(text: &str) -> Result<Automaton> {
    let mut reader = Reader {
        builder: Builder::new(),
        residue: Residue::new(text),
        section: Section::Between,
        declares_states: false,
        unary: Vec::new(),
        leaf: None,
    };
    for line in text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        if reader.section == Section::Transitions {
            reader
                .transition(line)
                .map_err(|error| error.at_part(text, line))?;
            continue;
        }
        let mut previous = "";
        for word in line.split_whitespace() {
            reader
                .declaration(word, previous)
                .map_err(|error| error.at_part(text, word))?;
            previous = word;
        }
    }
    if reader.section != Section::Transitions {
        return Err(Error::syntax("the file has no Transitions section"));
    }
    if !reader.builder.has_start() {
        return Err(Error::syntax("there is no start state").with_help(START_HELP));
    }
    Ok(reader.residue.attach_to(reader.builder.build()?))
}

const START_HELP: &str = "a transition such as `x -> q0` makes a start state";

impl<'a> Reader<'a> {
    /// Reads one word before the transitions. `previous` is the word before it on its line.
    fn declaration(&mut self, word: &'a str, previous: &str) -> Result<()> {
        let (name, arity) = word.rsplit_once(':').unwrap_or((word, ""));
        match (word, self.section) {
            ("Ops", _) => self.section = Section::Ops,
            ("Automaton", _) => self.section = Section::Name,
            ("Final", _) => self.section = Section::Finals,
            ("States", Section::Finals) if previous == "Final" || previous.is_empty() => {}
            ("States", Section::States | Section::Finals) if !previous.is_empty() => {
                let section = quote(&format!("{previous} States"));
                return Err(
                    Error::syntax(format!("Timbuk has no section {section}")).with_help(START_HELP)
                );
            }
            ("States", _) => self.section = Section::States,
            ("Transitions", _) => self.section = Section::Transitions,
            (_, Section::Ops) if arity == "1" => {
                self.builder.symbol(name);
                self.unary.push(name);
            }
            // A symbol that takes no state or several is dealt with where a transition uses it.
            (_, Section::Ops) if arity.parse::<u32>().is_ok() => {}
            (_, Section::Name) => self.section = Section::Between,
            (_, Section::Ops | Section::Between) => self
                .residue
                .note_at(word, format!("{} was ignored", quote(word))),
            (_, Section::States) => {
                self.builder.state(name);
                self.declares_states = true;
            }
            (_, Section::Finals) => {
                let state = self.state(name);
                self.builder.accept(state);
            }
            (_, Section::Transitions) => {
                return Err(Error::syntax("each transition needs a line of its own"));
            }
        }
        Ok(())
    }

    /// The state with a name. One that was not declared may be a typing mistake, a list or a nested
    /// term.
    fn state(&mut self, name: &str) -> State {
        if let Some(state) = self.builder.find(name) {
            return state;
        }
        if self.declares_states || name.contains([',', ';', '(', ')', ' ', '#']) {
            self.residue.note_at(
                name,
                format!(
                    "{} was read as a state, though it is not under States",
                    quote(name)
                ),
            );
        }
        self.builder.state(name)
    }

    fn transition(&mut self, line: &'a str) -> Result<()> {
        let malformed =
            || Error::syntax("a transition is written `a(p) -> q`, or `x -> q` for a start state");
        let arrow = line
            .as_bytes()
            .windows(2)
            .position(|pair| pair == b"->")
            .ok_or_else(malformed)?;
        let (left, target) = (line[..arrow].trim_end(), line[arrow + 2..].trim_start());
        let (symbol, source) = match left.split_once('(') {
            Some((symbol, rest)) => (
                symbol.trim_end(),
                rest.strip_suffix(')').ok_or_else(malformed)?.trim(),
            ),
            None => (left, ""),
        };
        if symbol.is_empty() || target.is_empty() || target.contains(char::is_whitespace) {
            return Err(malformed());
        }
        if source.contains(',') {
            let message = format!(
                "this is a tree automaton: {} takes several states",
                quote(symbol)
            );
            return Err(Error::unsupported(message)
                .with_help("only word automata, whose symbols take one state, can be compared"));
        }
        let to = self.state(target);
        if !source.is_empty() {
            let from = self.state(source);
            self.builder.named_edge(from, symbol, to);
            return Ok(());
        }
        if self.leaf.is_none() && self.unary.contains(&symbol) {
            self.residue.note_at(
                line,
                format!(
                    "{} takes a state under Ops, but here marks a start",
                    quote(symbol)
                ),
            );
        }
        if *self.leaf.get_or_insert(symbol) != symbol {
            let message = format!(
                "this is a tree automaton: {} is a second symbol that takes no state",
                quote(symbol)
            );
            return Err(Error::unsupported(message)
                .with_help("mark every start state with the same symbol"));
        }
        self.builder.start(to);
        Ok(())
    }
}

pub(super) fn write(automaton: &Automaton) -> Result<String> {
    let is_word = |text: &str| {
        text.chars()
            .all(|c| c.is_alphanumeric() || "_!&.+".contains(c))
    };
    require_symbols(automaton, Format::Timbuk, |symbol| {
        is_word(&symbol.to_string())
    })?;
    let nfa = automaton
        .nfa_over(&automaton.alphabet)
        .without_empty_moves(&mut Default::default())?;
    let symbols: Vec<String> = automaton
        .alphabet()
        .iter()
        .map(ToString::to_string)
        .collect();
    let mut leaf = "x".to_owned();
    while symbols.contains(&leaf) {
        leaf.push('x');
    }
    let states = StateId::all(nfa.states());
    let mut text = String::from("Ops");
    text.extend(symbols.iter().map(|symbol| format!(" {symbol}:1")));
    text += &format!(" {leaf}:0\n\nAutomaton A\nStates");
    text.extend(states.clone().map(|state| format!(" q{state}")));
    text += "\nFinal States";
    text.extend(
        states
            .filter(|&state| nfa.accepting[state.index()])
            .map(|state| format!(" q{state}")),
    );
    text += "\nTransitions\n";
    text.extend(
        nfa.starts
            .iter()
            .map(|start| format!("{leaf} -> q{start}\n")),
    );
    text.extend(nfa.edges().map(|Edge { from, letter, to }| {
        format!("{}(q{from}) -> q{to}\n", symbols[letter.index()])
    }));
    Ok(text)
}
