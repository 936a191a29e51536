//! What the label of a JFLAP transition reads, and what its author may have meant instead.

use crate::alphabet::Symbol;
use crate::automaton::{Builder, State};
use crate::error::{Error, Result};
use crate::format::options::Labels;
use crate::format::symbols::is_empty_word;
use crate::text::quote;

/// The most edges that the range labels of a file may bring it to.
const MAX_RANGE_EDGES: usize = 5_000_000;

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
        let mut symbols = Vec::new();
        let mut rest = label.trim_start();
        while let Some(first) = rest.chars().next() {
            // The longest declared name that fits, or else one character.
            let mut length = first.len_utf8();
            for name in names {
                if rest.starts_with(name) {
                    length = length.max(name.len());
                }
            }
            let (symbol, after) = rest.split_at(length);
            symbols.push(Symbol::new(symbol));
            rest = after.trim_start();
        }
        symbols
    }
}

impl Transition<'_> {
    /// Adds the edges that the label stands for, and warns if it looks like a mistake.
    pub(super) fn add(
        &self,
        builder: &mut Builder,
        spelling: Spelling,
        labels: Labels,
    ) -> Result<()> {
        // Nearly every label is one letter or digit, which needs no allocation and no checks.
        if let &[only] = self.label.as_bytes()
            && only.is_ascii_alphanumeric()
        {
            builder.word(self.from, &[char::from(only).into()], self.output, self.to);
            return Ok(());
        }
        if labels == Labels::Word || matches!(self.label.trim(), "" | ",") {
            return self.add_item(self.label, builder, spelling);
        }
        for item in self.label.split(',').map(str::trim) {
            if is_empty_word(item) {
                self.add_item("", builder, spelling)?;
            } else if !item.is_empty() {
                self.add_item(item, builder, spelling)?;
            }
        }
        Ok(())
    }

    /// Adds a whole label, or one item of a list.
    fn add_item(&self, label: &str, builder: &mut Builder, spelling: Spelling) -> Result<()> {
        if matches!(spelling, Spelling::CharactersAndRanges) && label.contains('[') {
            return self.add_range(label, builder);
        }
        let symbols = spelling.symbols(label);
        builder.word(self.from, &symbols, self.output, self.to);
        if let Some(doubt) = doubt(&symbols) {
            self.warn(builder, label, &doubt);
        }
        Ok(())
    }

    fn add_range(&self, label: &str, builder: &mut Builder) -> Result<()> {
        let Some((low, high)) = range_bounds(label) else {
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
        for c in low..=high {
            builder.edge(self.from, c, self.to);
        }
        let bounds = format!(
            "{} to {}",
            quote(&low.to_string()),
            quote(&high.to_string())
        );
        if low > high {
            let doubt = format!("reads nothing, since JFLAP takes it for the range {bounds}");
            self.warn(builder, label, &doubt);
        } else if label != format!("[{low}-{high}]") {
            self.warn(builder, label, &format!("reads only {bounds} in JFLAP"));
        }
        Ok(())
    }

    fn warn(&self, builder: &mut Builder, label: &str, doubt: &str) {
        let label = quote(label);
        let from = quote(builder.name(self.from));
        let to = quote(builder.name(self.to));
        builder.warn(format!("the label {label} from {from} to {to} {doubt}"));
    }
}

/// JFLAP takes the first and third characters after the bracket as the bounds, and ignores the
/// rest.
fn range_bounds(label: &str) -> Option<(char, char)> {
    let (_, rest) = label.split_once('[')?;
    Some((rest.chars().next()?, rest.chars().nth(2)?))
}

/// Why a word may not be what its author meant, as the rest of a sentence about it.
pub(super) fn doubt(symbols: &[Symbol]) -> Option<String> {
    let characters = || {
        symbols
            .iter()
            .filter_map(Symbol::code_point)
            .filter_map(char::from_u32)
    };
    if symbols.len() > 1 && characters().any(|c| c == ',') {
        return Some(format!(
            "is one word of {} symbols, not a list; give each symbol its own transition",
            symbols.len()
        ));
    }
    if let Some(typed) = characters().find(|c| is_empty_word(c.encode_utf8(&mut [0; 4]))) {
        return Some(format!(
            "reads the letter {typed}; to read nothing, leave it empty"
        ));
    }
    if characters().any(char::is_whitespace) {
        return Some("reads a space, which is a letter like any other".to_owned());
    }
    None
}
