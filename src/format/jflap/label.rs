//! What the label of a JFLAP transition reads, and what its author may have meant instead.

use crate::alphabet::Symbol;
use crate::automaton::{Builder, State};
use crate::error::{Error, Result};
use crate::format::{Labels, is_empty_word};
use crate::text::quote;

/// One transition as drawn.
pub(super) struct Transition<'a> {
    pub(super) from: State,
    pub(super) to: State,
    pub(super) label: &'a str,
    pub(super) output: Option<&'a str>,
}

/// How a version of JFLAP cuts a label into symbols.
#[derive(Clone, Copy)]
pub(super) enum Spelling<'a> {
    /// Each character is a symbol.
    Characters,
    /// The same, but a label with `[` is a range.
    CharactersAndRanges,
    /// Spaces only separate, and these names are one symbol each.
    Declared(&'a [&'a str]),
}

impl Spelling<'_> {
    pub(super) fn symbols(self, label: &str) -> Vec<Symbol> {
        let Self::Declared(names) = self else {
            return label.chars().map(Symbol::from).collect();
        };
        let (mut symbols, mut rest) = (Vec::new(), label.trim_start());
        while let Some(first) = rest.chars().next() {
            let longest = names
                .iter()
                .filter(|&name| rest.starts_with(name))
                .map(|name| name.len())
                .max();
            let (symbol, after) = rest.split_at(longest.unwrap_or(0).max(first.len_utf8()));
            symbols.push(Symbol::new(symbol));
            rest = after.trim_start();
        }
        symbols
    }
}

impl Transition<'_> {
    pub(super) fn add(
        &self,
        builder: &mut Builder,
        spelling: Spelling,
        labels: Labels,
    ) -> Result<()> {
        if let &[only] = self.label.as_bytes()
            && only.is_ascii_alphanumeric()
        {
            builder.word(self.from, &[char::from(only).into()], self.output, self.to);
            return Ok(());
        }
        if labels == Labels::Word || self.label.trim().is_empty() || self.label.trim() == "," {
            return self.add_one(self.label, builder, spelling);
        }
        let mut items = self
            .label
            .split(',')
            .map(str::trim)
            .filter(|item| !item.is_empty());
        items.try_for_each(|item| {
            self.add_one(
                if is_empty_word(item) { "" } else { item },
                builder,
                spelling,
            )
        })
    }

    fn add_one(&self, label: &str, builder: &mut Builder, spelling: Spelling) -> Result<()> {
        let range = label
            .split_once('[')
            .filter(|_| matches!(spelling, Spelling::CharactersAndRanges));
        let doubt = if let Some((_, rest)) = range {
            // JFLAP takes the first and third characters after the bracket as the bounds, and
            // ignores the rest.
            let (Some(low), Some(high)) = (rest.chars().next(), rest.chars().nth(2)) else {
                let message = format!(
                    "JFLAP takes the label {} for a range, but it has no bounds",
                    quote(label)
                );
                return Err(Error::syntax(message)
                    .with_help("write a range as [a-z], and a bracket alone as [[-[]"));
            };
            if builder.edge_count() + (low..=high).count() > MAX_RANGE_EDGES {
                return Err(Error::limit(format!(
                    "the range labels stand for more than {MAX_RANGE_EDGES} transitions"
                )));
            }
            (low..=high).for_each(|c| _ = builder.edge(self.from, c, self.to));
            let bounds = format!(
                "{} to {}",
                quote(&low.to_string()),
                quote(&high.to_string())
            );
            match low <= high {
                false => Some(format!(
                    "reads nothing, since JFLAP takes it for the range {bounds}"
                )),
                true => (label != format!("[{low}-{high}]"))
                    .then(|| format!("reads only {bounds} in JFLAP")),
            }
        } else {
            let symbols = spelling.symbols(label);
            builder.word(self.from, &symbols, self.output, self.to);
            doubt(&symbols)
        };
        if let Some(doubt) = doubt {
            let (from, to) = (quote(builder.name(self.from)), quote(builder.name(self.to)));
            builder.warn(format!(
                "the label {} from {from} to {to} {doubt}",
                quote(label)
            ));
        }
        Ok(())
    }
}

const MAX_RANGE_EDGES: usize = 5_000_000;

/// Why a word may not be what its author meant, as the rest of a sentence about it.
pub(super) fn doubt(symbols: &[Symbol]) -> Option<String> {
    let characters = || {
        symbols
            .iter()
            .filter_map(|symbol| char::from_u32(symbol.code_point()?))
    };
    if symbols.len() > 1 && characters().any(|c| c == ',') {
        Some(format!(
            "is one word of {} symbols, not a list; give each symbol its own transition",
            symbols.len()
        ))
    } else if let Some(typed) = characters().find(|c| is_empty_word(c.encode_utf8(&mut [0; 4]))) {
        Some(format!(
            "reads the letter {typed}; to read nothing, leave it empty"
        ))
    } else {
        characters()
            .any(char::is_whitespace)
            .then(|| "reads a space, which is a letter like any other".to_owned())
    }
}
