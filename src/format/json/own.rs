//! samelang's own JSON, which holds everything that an [`Automaton`] does.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::parse::{Name, Source};
use crate::alphabet::{CharSet, Symbol};
use crate::automaton::{Automaton, Builder, Graph, Kind, Outputs, StateId};
use crate::error::{Error, Result};
use crate::format::layout::arrows;
use crate::format::symbols::doubt;
use crate::text::quote;

const FORMAT: &str = "samelang-automaton";
const VERSION: u64 = 1;

/// Read before the rest, which a later version may lay out differently.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<String>,
    #[serde(rename = "version")]
    _version: Option<u64>,
    kind: Option<Kind>,
    alphabet: Option<Vec<Spelled>>,
    states: Vec<StateEntry<Name>>,
    transitions: Vec<Transition<Name, Read>>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a state, such as {\"name\": \"q0\"}")]
struct StateEntry<N> {
    name: N,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    start: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    accepting: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<N>,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<(f64, f64)>,
}

#[derive(Deserialize, Serialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a transition, with \"from\", \"read\" and \"to\""
)]
struct Transition<N, R> {
    from: N,
    read: R,
    to: N,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<N>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a symbol, such as \"a\"")]
enum Spelled {
    Text(Name),
    /// JSON text cannot hold a lone surrogate.
    Numbered(Numbered),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Numbered {
    code_point: u32,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected a symbol, or a list of symbols that are read in turn: [] for an empty move"
)]
enum Read {
    Word(Vec<Spelled>),
    One(Spelled),
}

impl Spelled {
    fn symbol(&self) -> Result<Symbol> {
        match *self {
            Self::Text(Name(ref text)) => Ok(Symbol::new(text)),
            Self::Numbered(Numbered {
                code_point: code @ ..=CharSet::MAX,
            }) => Ok(Symbol::from_code_point(code)),
            Self::Numbered(Numbered { code_point }) => {
                Err(Error::syntax(format!("{code_point} is not a code point")))
            }
        }
    }
}

pub(super) fn read(source: Source) -> Result<Automaton> {
    let Header { format, version } = source.parse()?;
    if let Some(format) = format.filter(|format| format != FORMAT) {
        return Err(Error::unsupported(format!(
            "the format is {}, not \"{FORMAT}\"",
            quote(&format)
        )));
    }
    if let Some(version) = version.filter(|&version| version != VERSION) {
        return Err(Error::unsupported(format!(
            "the file has version {version}, but this samelang reads {VERSION}"
        ))
        .with_help("upgrade samelang"));
    }
    let file: File = source.parse()?;
    let mut builder = Builder::new();
    for StateEntry {
        name: Name(name),
        start,
        accepting,
        output,
        position,
    } in &file.states
    {
        if builder.find(name).is_some() {
            return Err(Error::syntax(format!(
                "two states are called {}",
                quote(name)
            )));
        }
        let state = builder.state(name);
        start.then(|| builder.start(state));
        accepting.then(|| builder.accept(state));
        output
            .iter()
            .for_each(|Name(output)| _ = builder.state_output(state, output));
        position
            .iter()
            .for_each(|&(x, y)| builder.place(state, x, y));
    }
    let alphabet = file
        .alphabet
        .iter()
        .flatten()
        .map(Spelled::symbol)
        .collect::<Result<hashbrown::HashSet<_>>>()?;
    alphabet
        .iter()
        .for_each(|symbol| _ = builder.symbol(symbol.clone()));
    // Labels add states, whose names must not be found.
    let states: hashbrown::HashMap<&Name, _> = file
        .states
        .iter()
        .map(|s| (&s.name, builder.state(&s.name.0)))
        .collect();
    for (
        number,
        Transition {
            from,
            read,
            to,
            output,
        },
    ) in (1..).zip(&file.transitions)
    {
        let lacks = |verb: &str, name: &str, key: &str| {
            Error::syntax(format!(
                "transition {number} {verb} {}, which is not in \"{key}\"",
                quote(name)
            ))
        };
        let find = |name: &Name| {
            states
                .get(name)
                .copied()
                .ok_or_else(|| lacks("names", &name.0, "states"))
        };
        let symbols: Vec<Symbol> = match read {
            Read::One(symbol) => vec![symbol.symbol()?],
            Read::Word(symbols) => symbols.iter().map(Spelled::symbol).collect::<Result<_>>()?,
        };
        if let Some(symbol) = symbols
            .iter()
            .find(|&symbol| file.alphabet.is_some() && !alphabet.contains(symbol))
        {
            return Err(lacks("reads", &symbol.to_string(), "alphabet"));
        }
        // A symbol that the alphabet lists is surely meant as one.
        if file.alphabet.is_none() {
            for doubt in symbols
                .iter()
                .filter_map(|symbol| doubt(&symbol.to_string()))
            {
                builder.warn(doubt);
            }
        }
        builder.word(
            find(from)?,
            &symbols,
            output.as_ref().map(|output| output.0.as_str()),
            find(to)?,
        );
    }
    with_kind(builder.build()?, file.kind)
}

/// Checks the stated kind. Only that tells a Moore or Mealy machine that has no output from an
/// acceptor.
fn with_kind(mut automaton: Automaton, kind: Option<Kind>) -> Result<Automaton> {
    let (found, states) = (automaton.kind(), automaton.size());
    let is_bare =
        found == Kind::Acceptor && !StateId::all(states).any(|state| automaton.is_accepting(state));
    automaton.outputs = Some(match kind.filter(|&kind| kind != found) {
        None => return Ok(automaton),
        Some(Kind::Moore) if is_bare => Outputs::Moore(index_vec::index_vec![None; states]),
        Some(Kind::Mealy) if is_bare && automaton.edges().next().is_none() => {
            Outputs::Mealy(Vec::new())
        }
        Some(kind) => {
            return Err(Error::syntax(format!(
                "\"kind\" is \"{kind}\", but the machine is \"{found}\""
            )));
        }
    });
    automaton.graph = Graph::Lists(automaton.nfa_over(&automaton.alphabet).into_owned());
    Ok(automaton)
}

/// The text, with one state or transition a line so that it diffs well.
pub(super) fn write(automaton: &Automaton) -> String {
    let spell = |symbol: &Symbol| match symbol
        .code_point()
        .filter(|&code| char::from_u32(code).is_none())
    {
        Some(code) => json!({ "code_point": code }),
        None => json!(symbol.to_string()),
    };
    let states = StateId::all(automaton.drawn).map(|state| StateEntry {
        name: automaton.name(state),
        start: automaton.starts().binary_search(&state).is_ok(),
        accepting: automaton.is_accepting(state),
        output: automaton.state_output(state).map(Into::into),
        position: automaton.positions.get(state.index()).copied(),
    });
    let transitions = arrows(automaton).into_iter().flat_map(|arrow| {
        let read = match arrow.label[..] {
            [letter] => spell(automaton.alphabet.symbol(letter)),
            _ => arrow
                .label
                .iter()
                .map(|&letter| spell(automaton.alphabet.symbol(letter)))
                .collect(),
        };
        let outputs: Vec<_> = match automaton.kind() {
            Kind::Mealy => automaton
                .edge_outputs(arrow.last)
                .map(|output| Some(output.into()))
                .collect(),
            _ => vec![None],
        };
        let [from, to] = [arrow.from, arrow.to].map(|state| automaton.name(state));
        outputs.into_iter().map(move |output| Transition {
            from: from.clone(),
            read: read.clone(),
            to: to.clone(),
            output,
        })
    });
    format!(
        "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"kind\": \"{}\",\n  \"alphabet\": {},\n  \
         \"states\": {},\n  \"transitions\": {}\n}}\n",
        automaton.kind(),
        automaton.alphabet().iter().map(spell).collect::<Value>(),
        list(states),
        list(transitions),
    )
}

fn list(items: impl Iterator<Item = impl Serialize>) -> String {
    let mut out = "[".to_owned();
    for item in items {
        out += if out.len() == 1 { "\n    " } else { ",\n    " };
        out += &serde_json::to_string(&item).expect("names and finite numbers can be written");
    }
    let end = if out.len() == 1 { "]" } else { "\n  ]" };
    out + end
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::Word;

    fn read(text: &str) -> Result<Automaton> {
        super::read(Source { text, guess: None })
    }

    fn assert_round_trip(builder: Builder) {
        let before = builder.build().unwrap();
        let after = read(&write(&before)).unwrap();
        let parts = |a: &Automaton| {
            format!(
                "{:?}",
                (
                    &a.alphabet,
                    &a.graph,
                    &a.names,
                    a.drawn,
                    &a.outputs,
                    &a.positions
                )
            )
        };
        assert_eq!(parts(&after), parts(&before));
    }

    #[test]
    fn an_nfa_comes_back_whole() {
        let mut builder = Builder::new();
        let (p, q) = (builder.state("p \"1\"\n"), builder.state(""));
        builder
            .start(p)
            .start(q)
            .accept(q)
            .empty_move(p, q)
            .edge(p, "SYN", q)
            .edge(q, "U+D800", q)
            .symbol("unused");
        builder.edge(q, Symbol::from_code_point(0xD800), p).word(
            q,
            Word::from("a,b").symbols(),
            None,
            p,
        );
        builder.place(p, 1.5, -2.0);
        builder.place(q, 300.0, 0.25);
        assert_round_trip(builder);
    }

    #[test]
    fn moore_and_mealy_machines_come_back_whole() {
        let (mut moore, mut mealy) = (Builder::new(), Builder::new());
        let (p, q) = (moore.state("p"), moore.state("q"));
        moore.start(p).state_output(p, "").edge(p, 'a', q);
        assert_round_trip(moore);
        let p = mealy.state("p");
        mealy
            .start(p)
            .edge_with_output(p, 'a', "x", p)
            .edge_with_output(p, 'a', "y", p);
        mealy.word(p, Word::from("bc").symbols(), Some("z"), p);
        assert_round_trip(mealy);
    }

    #[test]
    fn the_stated_kind_is_kept_without_outputs_and_checked_with_them() {
        let file = |kind: &str, state: &str| {
            read(&format!(
                r#"{{"kind": "{kind}", "states": [{{"name": 1, "start": true{state}}}], "transitions": []}}"#
            ))
        };
        assert_eq!(file("mealy", "").unwrap().kind(), Kind::Mealy);
        assert_eq!(file("moore", "").unwrap().kind(), Kind::Moore);
        let error = file("mealy", r#", "output": "x""#).unwrap_err();
        assert_eq!(
            error.message(),
            "\"kind\" is \"mealy\", but the machine is \"moore\""
        );
    }
}
