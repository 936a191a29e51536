//! Timbuk tree automata whose trees are words: `a(p) -> q` is an edge, and `x -> q` makes `q` a start state.

use super::{Format, require_symbols};
use crate::automaton::{Automaton, Builder, StateId};
use crate::error::{Error, Result};
use crate::text::quote;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Ops,
    Name,
    States,
    Finals,
    Transitions,
}

pub(super) fn read(text: &str) -> Result<Automaton> {
    let mut builder = Builder::new();
    let (mut section, mut leaf) = (Section::Name, None);
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if section == Section::Transitions {
            transition(line, &mut builder, &mut leaf).map_err(|error| error.at_part(text, line))?;
            continue;
        }
        for word in line.split_whitespace() {
            let (name, arity) = word.rsplit_once(':').unwrap_or((word, ""));
            match (word, section) {
                ("Ops", _) => section = Section::Ops,
                ("Automaton", _) => section = Section::Name,
                ("Final", _) => section = Section::Finals,
                ("States", Section::Finals) => {}
                ("States", _) => section = Section::States,
                ("Transitions", _) => section = Section::Transitions,
                (_, Section::Ops) if arity == "1" => _ = builder.symbol(name),
                (_, Section::Ops | Section::Name) => {}
                (_, Section::States) => _ = builder.state(name),
                (_, Section::Finals) => {
                    let state = builder.state(name);
                    builder.accept(state);
                }
                (_, Section::Transitions) => {
                    return Err(Error::syntax("each transition needs a line of its own").at_part(text, word));
                }
            }
        }
    }
    if section != Section::Transitions {
        return Err(Error::syntax("the file has no Transitions section"));
    }
    if !builder.has_start() {
        return Err(Error::syntax("there is no start state").with_help("a line such as `x -> q0` makes one"));
    }
    builder.build()
}

fn transition<'a>(line: &'a str, builder: &mut Builder, leaf: &mut Option<&'a str>) -> Result<()> {
    let malformed = || Error::syntax("a transition is written `a(p) -> q`, or `x -> q` for a start state");
    let arrow = line.as_bytes().windows(2).position(|pair| pair == b"->").ok_or_else(malformed)?;
    let (left, target) = (line[..arrow].trim_end(), line[arrow + 2..].trim_start());
    let (symbol, source) = match left.split_once('(') {
        Some((symbol, rest)) => (symbol.trim_end(), rest.strip_suffix(')').ok_or_else(malformed)?.trim()),
        None => (left, ""),
    };
    if symbol.is_empty() || target.is_empty() || target.contains(char::is_whitespace) {
        return Err(malformed());
    }
    if source.contains(',') {
        let message = format!("this is a tree automaton: {} takes several states", quote(symbol));
        return Err(
            Error::unsupported(message).with_help("only word automata, whose symbols take one state, can be compared")
        );
    }
    let to = builder.state(target);
    if !source.is_empty() {
        let from = builder.state(source);
        builder.named_edge(from, symbol, to);
    } else if *leaf.get_or_insert(symbol) == symbol {
        builder.start(to);
    } else {
        let message = format!("this is a tree automaton: {} is a second symbol that takes no state", quote(symbol));
        return Err(Error::unsupported(message).with_help("mark every start state with the same symbol"));
    }
    Ok(())
}

pub(super) fn write(automaton: &Automaton) -> Result<String> {
    let is_word = |text: &str| text.chars().all(|c| c.is_alphanumeric() || "_!&.+".contains(c));
    require_symbols(automaton, Format::Timbuk, |symbol| is_word(&symbol.to_string()))?;
    let nfa = automaton.nfa_over(&automaton.alphabet).without_empty_moves(&mut Default::default())?;
    let symbols: Vec<String> = automaton.alphabet().iter().map(ToString::to_string).collect();
    let mut leaf = "x".to_owned();
    while symbols.contains(&leaf) {
        leaf.push('x');
    }
    let states = 0..nfa.states() as StateId;
    let mut text = String::from("Ops");
    text.extend(symbols.iter().map(|symbol| format!(" {symbol}:1")));
    text += &format!(" {leaf}:0\n\nAutomaton A\nStates");
    text.extend(states.clone().map(|state| format!(" q{state}")));
    text += "\nFinal States";
    text.extend(states.filter(|&state| nfa.accepting[state as usize]).map(|state| format!(" q{state}")));
    text += "\nTransitions\n";
    text.extend(nfa.starts.iter().map(|start| format!("{leaf} -> q{start}\n")));
    text.extend(nfa.edges().map(|(from, letter, to)| format!("{}(q{from}) -> q{to}\n", symbols[letter as usize])));
    Ok(text)
}
