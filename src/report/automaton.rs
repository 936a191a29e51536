//! The text reports on one automaton.

use std::fmt;

use super::comparison::{output, shown};
use crate::automaton::{Kind, Run};
use crate::compare::StateClasses;
use crate::operations::{Changes, Info};
use crate::question::Outcome;
use crate::text::{aligned, count, printable};

/// Some names, and how many more there are.
pub(super) fn some_of<T: ToString>(items: &[T], most: usize, separator: &str) -> String {
    let names: Vec<String> = items
        .iter()
        .take(most)
        .map(|item| output(Some(&item.to_string())))
        .collect();
    let more = (items.len() > most).then(|| format!(" and {} more", items.len() - most));
    names.join(separator) + &more.unwrap_or_default()
}

/// One state by its name, and any other number of them as a set.
pub(super) fn set(states: &[String]) -> String {
    match states {
        [] => "∅".to_owned(),
        [only] => printable(only).into_owned(),
        _ => format!("{{{}}}", some_of(states, 40, ",")),
    }
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match (self.kind, self.deterministic) {
            (Kind::Acceptor, true) => "DFA",
            (Kind::Acceptor, false) => "NFA",
            (Kind::Moore, true) => "Moore machine",
            (Kind::Moore, false) => "nondeterministic Moore machine",
            (Kind::Mealy, true) => "Mealy machine",
            (Kind::Mealy, false) => "nondeterministic Mealy machine",
        };
        let minimal = self
            .minimal_states
            .map(|states| format!(" (the minimal complete machine has {states})"));
        let language = self.empty.zip(self.finite).map(|facts| match facts {
            (true, _) => "empty",
            (_, true) => "finite",
            _ => "infinite",
        });
        let counts = self.counts.as_ref().map(|counts| {
            format!(
                "{} (of length 0 to {})",
                some_of(counts, 9, " "),
                counts.len() - 1
            )
        });
        let pump = self.pump.as_ref().map(|pump| {
            format!(
                "u = {}, x = {}, v = {}",
                shown(&pump.u),
                shown(&pump.x),
                shown(&pump.v)
            )
        });
        let rows = [
            (
                "kind",
                Some(format!(
                    "{kind}, {}",
                    if self.complete {
                        "complete"
                    } else {
                        "with missing transitions"
                    }
                )),
            ),
            (
                "alphabet",
                Some(if self.alphabet.is_empty() {
                    "(none)".to_owned()
                } else {
                    some_of(&self.alphabet, 100, " ")
                }),
            ),
            (
                "states",
                Some(format!("{}{}", self.states, minimal.unwrap_or_default())),
            ),
            ("language", language.map(String::from)),
            ("shortest word", self.shortest.as_ref().map(shown)),
            ("words", counts),
            ("pumps as u·x*·v", pump),
        ];
        let rows: Vec<[String; 2]> = rows
            .into_iter()
            .filter_map(|(fact, value)| Some([fact.to_owned(), value?]))
            .collect();
        f.write_str(&aligned(&rows, ""))
    }
}

impl fmt::Display for StateClasses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = count(self.classes.iter().map(Vec::len).sum(), "state");
        let depth = self
            .depth
            .map(|depth| format!(", by words of up to {}", count(depth, "symbol")))
            .unwrap_or_default();
        writeln!(
            f,
            "{states} in {}{depth}\n",
            count(self.classes.len(), "class")
        )?;
        self.classes
            .iter()
            .try_for_each(|class| writeln!(f, "  {}", some_of(class, usize::MAX, " ")))
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let merged: Vec<String> = self.merged.iter().map(|group| set(group)).collect();
        let kinds = [
            ("unreachable", &self.unreachable),
            ("dead", &self.dead),
            ("merged", &merged),
        ];
        let used = kinds.iter().filter(|(_, states)| !states.is_empty());
        f.write_str(&aligned(
            &used
                .map(|(kind, states)| [kind.to_string(), some_of(states, 40, " ")])
                .collect::<Vec<_>>(),
            "  ",
        ))
    }
}

/// The word and its result, and under them the path.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outputs: Vec<String> = self
            .outputs
            .iter()
            .map(|text| output(text.as_deref()))
            .collect();
        match self.result {
            Outcome::Accept => writeln!(f, "accept: {}", shown(&self.word)),
            Outcome::Reject => writeln!(f, "reject: {}", shown(&self.word)),
            _ if outputs.is_empty() => writeln!(f, "{} gives no output", shown(&self.word)),
            _ => writeln!(f, "{} gives {}", shown(&self.word), outputs.join(", ")),
        }?;
        let Some((first, rest)) = self.path.split_first() else {
            return Ok(());
        };
        write!(f, "  {}", set(first))?;
        let mut steps = self.word.symbols().iter().zip(rest);
        steps.try_for_each(|(symbol, states)| {
            write!(
                f,
                " -{}-> {}",
                output(Some(&symbol.to_string())),
                set(states)
            )
        })?;
        writeln!(f)
    }
}
