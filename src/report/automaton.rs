//! The text reports on one automaton.

use std::fmt;

use super::words::{MOST_STATES, all_of, cell, output, shown, some_of, state_set};
use crate::automaton::{Kind, Run};
use crate::compare::StateClasses;
use crate::operations::{Changes, Info};
use crate::question::Outcome;
use crate::text::{aligned, count};

/// The most symbols of an alphabet that are listed.
const MOST_SYMBOLS: usize = 100;

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = Vec::new();
        let mut add = |fact: &str, value: String| rows.push([fact.to_owned(), value]);
        add("kind", kind(self));
        if self.alphabet.is_empty() {
            add("alphabet", "(none)".to_owned());
        } else {
            add("alphabet", some_of(&self.alphabet, MOST_SYMBOLS, " "));
        }
        let mut states = self.states.to_string();
        if let Some(minimal) = self.minimal_states {
            states += &format!(" (the minimal complete machine has {minimal})");
        }
        add("states", states);
        if let Some(size) = language_size(self) {
            add("language", size.to_owned());
        }
        if let Some(word) = &self.shortest {
            add("shortest word", shown(word));
        }
        if let Some(counts) = &self.counts {
            let longest = counts.len() - 1;
            let counts = all_of(counts, " ");
            add("words", format!("{counts} (of length 0 to {longest})"));
        }
        if let Some(pump) = &self.pump {
            let [u, x, v] = [&pump.u, &pump.x, &pump.v].map(shown);
            add("pumps as u·x*·v", format!("u = {u}, x = {x}, v = {v}"));
        }
        f.write_str(&aligned(&rows, ""))
    }
}

fn kind(info: &Info) -> String {
    let name = match (info.kind, info.deterministic) {
        (Kind::Acceptor, true) => "DFA",
        (Kind::Acceptor, false) => "NFA",
        (Kind::Moore, true) => "Moore machine",
        (Kind::Moore, false) => "nondeterministic Moore machine",
        (Kind::Mealy, true) => "Mealy machine",
        (Kind::Mealy, false) => "nondeterministic Mealy machine",
    };
    if info.complete {
        format!("{name}, complete")
    } else {
        format!("{name}, with missing transitions")
    }
}

fn language_size(info: &Info) -> Option<&'static str> {
    Some(match (info.empty?, info.finite?) {
        (true, _) => "empty",
        (false, true) => "finite",
        (false, false) => "infinite",
    })
}

impl fmt::Display for StateClasses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = count(self.classes.iter().map(Vec::len).sum(), "state");
        write!(f, "{states} in {}", count(self.classes.len(), "class"))?;
        if let Some(depth) = self.depth {
            write!(f, ", by words of up to {}", count(depth, "symbol"))?;
        }
        writeln!(f, "\n")?;
        for class in &self.classes {
            writeln!(f, "  {}", all_of(class, " "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let merged: Vec<String> = self.merged.iter().map(|group| state_set(group)).collect();
        let mut rows = Vec::new();
        for (change, states) in [
            ("unreachable", &self.unreachable),
            ("dead", &self.dead),
            ("merged", &merged),
        ] {
            if !states.is_empty() {
                rows.push([change.to_owned(), some_of(states, MOST_STATES, " ")]);
            }
        }
        f.write_str(&aligned(&rows, "  "))
    }
}

/// The word and its result, and under them the path.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = shown(&self.word);
        let outputs: Vec<String> = self.outputs.iter().map(output).collect();
        match self.result {
            Outcome::Accept => writeln!(f, "accept: {word}")?,
            Outcome::Reject => writeln!(f, "reject: {word}")?,
            _ if outputs.is_empty() => writeln!(f, "{word} gives no output")?,
            _ => writeln!(f, "{word} gives {}", outputs.join(", "))?,
        }
        let Some((first, rest)) = self.path.split_first() else {
            return Ok(());
        };
        write!(f, "  {}", state_set(first))?;
        for (symbol, states) in self.word.symbols().iter().zip(rest) {
            write!(f, " -{}-> {}", cell(symbol), state_set(states))?;
        }
        writeln!(f)
    }
}
