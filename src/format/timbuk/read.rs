//! Reading Timbuk's format: declarations word by word, and then a transition on each line.

use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::text::quote;

const START_HELP: &str = "a transition such as `x -> q0` makes a start state";

/// The part of the file that is being read.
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

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let mut reader = Reader {
        builder: Builder::new(),
        residue: Residue::new(text),
        section: Section::Between,
        declares_states: false,
        unary: Vec::new(),
        leaf: None,
    };
    for line in text.lines().map(str::trim) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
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

impl<'a> Reader<'a> {
    /// Reads one word before the transitions. `previous` is the word before it on its line.
    fn declaration(&mut self, word: &'a str, previous: &str) -> Result<()> {
        let (name, arity) = word.rsplit_once(':').unwrap_or((word, ""));
        match (word, self.section) {
            ("Ops", _) => self.section = Section::Ops,
            ("Automaton", _) => self.section = Section::Name,
            ("Final", _) => self.section = Section::Finals,
            // The second word of `Final States`, which may be on the next line.
            ("States", Section::Finals) if previous == "Final" || previous.is_empty() => {}
            // Such as `Initial States`, whose first word was just taken for a state.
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
            (_, Section::Ops | Section::Between) => {
                let note = format!("{} was ignored", quote(word));
                self.residue.note_at(word, note);
            }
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
            let note = format!(
                "{} was read as a state, though it is not under States",
                quote(name)
            );
            self.residue.note_at(name, note);
        }
        self.builder.state(name)
    }

    fn transition(&mut self, line: &'a str) -> Result<()> {
        let Some(Transition {
            symbol,
            source,
            target,
        }) = Transition::parse(line)
        else {
            return Err(Error::syntax(
                "a transition is written `a(p) -> q`, or `x -> q` for a start state",
            ));
        };
        if source.contains(',') {
            let message = format!(
                "this is a tree automaton: {} takes several states",
                quote(symbol)
            );
            return Err(Error::unsupported(message)
                .with_help("only word automata, whose symbols take one state, can be compared"));
        }
        let to = self.state(target);
        if source.is_empty() {
            self.use_leaf(symbol, line)?;
            self.builder.start(to);
        } else {
            let from = self.state(source);
            self.builder.named_edge(from, symbol, to);
        }
        Ok(())
    }

    /// Checks a symbol that marks a start state on `line`. A word automaton has only one.
    fn use_leaf(&mut self, symbol: &'a str, line: &str) -> Result<()> {
        if self.leaf.is_none() && self.unary.contains(&symbol) {
            let note = format!(
                "{} takes a state under Ops, but here marks a start",
                quote(symbol)
            );
            self.residue.note_at(line, note);
        }
        let leaf = *self.leaf.get_or_insert(symbol);
        if leaf != symbol {
            let message = format!(
                "this is a tree automaton: {} is a second symbol that takes no state",
                quote(symbol)
            );
            return Err(Error::unsupported(message)
                .with_help("mark every start state with the same symbol"));
        }
        Ok(())
    }
}

/// `symbol(source) -> target`, or `symbol -> target` with an empty source.
struct Transition<'a> {
    symbol: &'a str,
    source: &'a str,
    target: &'a str,
}

impl<'a> Transition<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        // On lines this short, a scan is faster than setting up `str::find`.
        let arrow = line.as_bytes().windows(2).position(|pair| pair == b"->")?;
        let left = line[..arrow].trim_end();
        let target = line[arrow + "->".len()..].trim_start();
        let (symbol, source) = match left.split_once('(') {
            Some((symbol, rest)) => (symbol.trim_end(), rest.strip_suffix(')')?.trim()),
            None => (left, ""),
        };
        if symbol.is_empty() || target.is_empty() || target.contains(char::is_whitespace) {
            return None;
        }
        Some(Self {
            symbol,
            source,
            target,
        })
    }
}
