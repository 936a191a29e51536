//! Reading samelang's own JSON.

use hashbrown::{HashMap, HashSet};
use index_vec::index_vec;

use super::schema::{
    CodePoint, FORMAT, File, Header, LabelEntry, StateEntry, SymbolEntry, TransitionEntry, VERSION,
};
use crate::alphabet::{CharSet, Symbol};
use crate::automaton::{Automaton, Builder, Graph, Kind, Outputs, State, StateId};
use crate::error::{Error, Result};
use crate::format::json::source::Source;
use crate::format::json::values::Name;
use crate::format::symbols::doubt;
use crate::text::quote;

pub(in crate::format::json) fn read(source: Source) -> Result<Automaton> {
    check_header(source.parse()?)?;
    let file: File = source.parse()?;
    let mut reader = Reader::default();
    for entry in &file.states {
        reader.add_state(entry)?;
    }
    if let Some(entries) = &file.alphabet {
        reader.set_alphabet(entries)?;
    }
    for (index, entry) in file.transitions.iter().enumerate() {
        reader.add_transition(index + 1, entry)?;
    }
    let automaton = reader.builder.build()?;
    match file.kind {
        Some(kind) if kind != automaton.kind() => with_kind(automaton, kind),
        _ => Ok(automaton),
    }
}

fn check_header(header: Header) -> Result<()> {
    if let Some(format) = header.format
        && format != FORMAT
    {
        let message = format!("the format is {}, not \"{FORMAT}\"", quote(&format));
        return Err(Error::unsupported(message));
    }
    if let Some(version) = header.version
        && version != VERSION
    {
        let message = format!("the file has version {version}, but this samelang reads {VERSION}");
        return Err(Error::unsupported(message).with_help("upgrade samelang"));
    }
    Ok(())
}

#[derive(Default)]
struct Reader<'a> {
    builder: Builder,
    /// The builder cannot stand in for this: long labels add states to it, which no transition may
    /// name.
    states: HashMap<&'a Name, State>,
    /// If the file lists one.
    alphabet: Option<HashSet<Symbol>>,
}

impl<'a> Reader<'a> {
    fn add_state(&mut self, entry: &'a StateEntry<Name>) -> Result<()> {
        let name = entry.name.as_str();
        let state = self.builder.state(name);
        if self.states.insert(&entry.name, state).is_some() {
            return Err(Error::syntax(format!(
                "two states are called {}",
                quote(name)
            )));
        }
        if entry.start {
            self.builder.start(state);
        }
        if entry.accepting {
            self.builder.accept(state);
        }
        if let Some(output) = &entry.output {
            self.builder.state_output(state, output.as_str());
        }
        if let Some((x, y)) = entry.position {
            self.builder.place(state, x, y);
        }
        Ok(())
    }

    fn set_alphabet(&mut self, entries: &[SymbolEntry]) -> Result<()> {
        let mut alphabet = HashSet::new();
        for entry in entries {
            let symbol = symbol(entry)?;
            self.builder.symbol(symbol.clone());
            alphabet.insert(symbol);
        }
        self.alphabet = Some(alphabet);
        Ok(())
    }

    /// `number` is its place in the list, for errors.
    fn add_transition(
        &mut self,
        number: usize,
        entry: &TransitionEntry<Name, LabelEntry>,
    ) -> Result<()> {
        let word: Vec<Symbol> = match &entry.read {
            LabelEntry::One(only) => vec![symbol(only)?],
            LabelEntry::Word(entries) => entries.iter().map(symbol).collect::<Result<_>>()?,
        };
        for symbol in &word {
            match &self.alphabet {
                // A symbol that the alphabet lists is surely meant as one.
                Some(alphabet) if alphabet.contains(symbol) => {}
                Some(_) => {
                    let symbol = quote(&symbol.to_string());
                    return Err(Error::syntax(format!(
                        "transition {number} reads {symbol}, which is not in \"alphabet\""
                    )));
                }
                None => {
                    if let Some(doubt) = doubt(&symbol.to_string()) {
                        self.builder.warn(doubt);
                    }
                }
            }
        }
        let from = self.state(number, &entry.from)?;
        let to = self.state(number, &entry.to)?;
        let output = entry.output.as_ref().map(Name::as_str);
        self.builder.word(from, &word, output, to);
        Ok(())
    }

    /// The state that the transition with this number names.
    fn state(&self, number: usize, name: &Name) -> Result<State> {
        self.states.get(name).copied().ok_or_else(|| {
            let name = quote(name.as_str());
            Error::syntax(format!(
                "transition {number} names {name}, which is not in \"states\""
            ))
        })
    }
}

fn symbol(entry: &SymbolEntry) -> Result<Symbol> {
    match *entry {
        SymbolEntry::Text(ref text) => Ok(Symbol::new(text.as_str())),
        SymbolEntry::CodePoint(CodePoint { code_point }) => {
            if code_point > CharSet::MAX {
                return Err(Error::syntax(format!("{code_point} is not a code point")));
            }
            Ok(Symbol::from_code_point(code_point))
        }
    }
}

/// Gives an automaton the kind that its file states, which is not the one it was built as. That is
/// an error, except that a Moore or Mealy machine without any output is built as an acceptor.
fn with_kind(mut automaton: Automaton, kind: Kind) -> Result<Automaton> {
    let found = automaton.kind();
    let states = automaton.size();
    let is_bare =
        found == Kind::Acceptor && !StateId::all(states).any(|state| automaton.is_accepting(state));
    let outputs = match kind {
        Kind::Moore if is_bare => Outputs::Moore(index_vec![None; states]),
        Kind::Mealy if is_bare && automaton.edges().next().is_none() => Outputs::Mealy(Vec::new()),
        _ => {
            let message = format!("\"kind\" is \"{kind}\", but the machine is \"{found}\"");
            return Err(Error::syntax(message));
        }
    };
    automaton.outputs = Some(outputs);
    // Only an acceptor may be stored as a table.
    automaton.graph = Graph::Lists(automaton.nfa_over(&automaton.alphabet).into_owned());
    Ok(automaton)
}
