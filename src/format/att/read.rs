//! Reading the lines of AT&T text.
//!
//! A million states take 35 MB, so there are two paths. The fast one takes the usual line, and
//! neither allocates nor looks in a hash map. Whatever it declines goes to the general one.

use hashbrown::HashMap;

use super::edges::Edges;
use super::labels::{EMPTY_LABELS, Evidence, is_number, is_special, require_no_weight, unescape};
use super::scan::{self, Window};
use crate::alphabet::{Letter, Symbol};
use crate::automaton::{Automaton, EPSILON};
use crate::error::{Error, Result};
use crate::format::symbols;
use crate::text::quote;

/// How many labels are remembered for the fast path.
const CACHE_SLOTS: usize = 1 << 10;

/// The most labels that are warned of.
const MAX_DOUBTS: usize = 10;

/// Source, target, input, output and weight.
const MAX_FIELDS: usize = 5;

/// How many lines are looked at to recognise the format.
const SAMPLE_LINES: usize = 50;

const ZERO_IS_A_GUESS: &str = "the label 0 was read as an empty move, which is a guess; if it is \
    the digit, end the file with the line `0 0 <eps>`, and otherwise write <eps> for it";

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let mut reader = Reader::new(text.len());
    reader
        .feed(text.as_bytes())
        .map_err(|(offset, error)| error.at(text, offset))?;
    reader
        .finish()
        .ok_or_else(|| Error::syntax("there is no start state"))
}

/// Whether the first lines have state numbers where AT&T text has them.
pub(in crate::format) fn looks_like_att(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    lines.take(SAMPLE_LINES).all(|line| match words(line)[..] {
        [state] | [state, _] => is_number(state),
        [from, to, _] | [from, to, _, _] | [from, to, _, _, _] => is_number(from) && is_number(to),
        _ => false,
    })
}

pub(super) struct Reader {
    edges: Edges,
    /// The first state of the first line.
    start: Option<u64>,
    letters: HashMap<String, Letter>,
    /// Each label is first met on the general path, so the fast one only watches for `0` twice.
    evidence: Evidence,
    /// Short labels, each in the one slot that it hashes to. A later label evicts an earlier one.
    cache: Box<[CachedLabel; CACHE_SLOTS]>,
}

#[derive(Clone, Copy)]
struct CachedLabel {
    /// As [`scan::pack`] gives it.
    packed: u64,
    letter: Letter,
}

impl CachedLabel {
    /// No label packs to zero.
    const VACANT: Self = Self {
        packed: 0,
        letter: Letter::new(0),
    };
}

/// Fibonacci hashing: the multiplier is 2⁶⁴ divided by the golden ratio.
fn cache_slot(packed: u64) -> usize {
    (packed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % CACHE_SLOTS
}

impl Reader {
    pub(super) fn new(file_size: usize) -> Self {
        Self {
            edges: Edges::new(file_size),
            start: None,
            letters: HashMap::new(),
            evidence: Evidence::default(),
            cache: Box::new([CachedLabel::VACANT; CACHE_SLOTS]),
        }
    }

    pub(super) fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// Reads whole lines. An error comes with the offset of its line.
    pub(super) fn feed(&mut self, bytes: &[u8]) -> Result<(), (usize, Error)> {
        let mut offset = 0;
        while offset < bytes.len() {
            let rest = &bytes[offset..];
            // The fast path does not set the start state, and needs a full window.
            if let Some(window) = rest.first_chunk()
                && self.has_start()
                && let Some(length) = self.usual_line(window)
            {
                offset += length;
            } else {
                offset += self.any_line(rest).map_err(|error| (offset, error))?;
            }
        }
        Ok(())
    }

    /// The automaton, unless there was no line.
    pub(super) fn finish(self) -> Option<Automaton> {
        let start = self.start?;
        let symbols = self.edges.symbols().iter();
        let doubts = symbols.filter_map(|symbol| symbols::doubt(&symbol.to_string()));
        let mut warnings: Vec<String> = doubts.take(MAX_DOUBTS).collect();
        // `0` was kept as a symbol, since only the whole file shows whether it is one.
        let mut empty_symbol = None;
        if self.letters.contains_key("0") && !self.evidence.zero_is_digit() {
            empty_symbol = Some(Symbol::from('0'));
            warnings.push(ZERO_IS_A_GUESS.to_owned());
        }
        let mut automaton = self.edges.finish(start, empty_symbol);
        automaton.warnings = warnings;
        Some(automaton)
    }

    /// The fast path. It reads `state`, `from to label` or `from to label label`, with single
    /// separators and a cached label, and returns the line's length. If it declines, it has added
    /// nothing to the machine.
    #[inline(always)]
    fn usual_line(&mut self, line: &Window) -> Option<usize> {
        let from = scan::number(line, 0)?;
        // Always just after the last field that was read.
        let mut offset = from.length;
        if !scan::is_separator(line, offset) {
            let length = scan::line_end(line, offset)?;
            self.edges.accept(from.value);
            return Some(length);
        }
        let to = scan::number(line, offset + 1)?;
        offset += 1 + to.length;
        if !scan::is_separator(line, offset) {
            return None;
        }
        let label = scan::short_label(line, offset + 1)?;
        offset += 1 + label.length;
        if scan::is_separator(line, offset) && scan::short_label(line, offset + 1) == Some(label) {
            offset += 1 + label.length;
            self.evidence.has_zero_twice |= label.value == u64::from(b'0');
        }
        let cached = self.cache[cache_slot(label.value)];
        let length = scan::line_end(line, offset)?;
        if cached.packed != label.value {
            return None;
        }
        self.edges.add(from.value, cached.letter, to.value);
        Some(length)
    }

    /// The general path. It reads the line that `bytes` begins with, and returns its length.
    #[cold]
    fn any_line(&mut self, bytes: &[u8]) -> Result<usize> {
        let length = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
        let Ok(line) = std::str::from_utf8(&bytes[..length]) else {
            return Err(Error::syntax("the line is not UTF-8"));
        };
        self.read_fields(&fields(line))?;
        Ok(length + 1)
    }

    fn read_fields(&mut self, fields: &[&str]) -> Result<()> {
        let Some((first, rest)) = fields.split_first() else {
            return Ok(());
        };
        let from = state_number(first)?;
        self.start.get_or_insert(from);
        match *rest {
            [] => self.edges.accept(from),
            // fstprint's line for a state that is not final and has no transition.
            ["Infinity"] => {}
            [weight] => {
                require_no_weight(weight)?;
                self.edges.accept(from);
            }
            [to, label, ref after_label @ ..] => {
                require_acceptor(label, after_label)?;
                if label == "0" && after_label.first() == Some(&"0") {
                    self.evidence.has_zero_twice = true;
                }
                let letter = self.letter(label)?;
                self.edges.add(from, letter, state_number(to)?);
            }
        }
        Ok(())
    }

    /// The letter of a label, which is then cached for the fast path.
    fn letter(&mut self, label: &str) -> Result<Letter> {
        let text = unescape(label);
        let letter = if text.is_empty() || EMPTY_LABELS.contains(&text) {
            self.evidence.names_empty_move = true;
            EPSILON
        } else if is_special(text) {
            let message = format!("the label {} does not stand for one symbol", quote(text));
            return Err(Error::unsupported(message));
        } else {
            self.evidence.has_name |= !is_number(text);
            let entry = self.letters.entry_ref(text);
            *entry.or_insert_with(|| self.edges.add_letter(Symbol::new(text)))
        };
        if let Some(packed) = scan::pack(label) {
            self.cache[cache_slot(packed)] = CachedLabel { packed, letter };
        }
        Ok(letter)
    }
}

fn state_number(field: &str) -> Result<u64> {
    field.parse().map_err(|_| {
        Error::syntax(format!("{} is not a state number", quote(field)))
            .with_help("a line is `source target label`, or a final state alone")
    })
}

/// After its label, an edge may only have the same label as its output, and a weight of zero.
fn require_acceptor(label: &str, after_label: &[&str]) -> Result<()> {
    match *after_label {
        [] => Ok(()),
        [output] if output == label => Ok(()),
        [output, weight] if output == label => require_no_weight(weight),
        [weight] if weight.contains('.') && weight.parse::<f64>().is_ok() => {
            require_no_weight(weight)
        }
        [output] | [output, _] => {
            let message = format!(
                "this is not a plain acceptor: the label {} has the output or weight {}",
                quote(label),
                quote(output)
            );
            Err(Error::unsupported(message)
                .with_help("keep one side with `fstproject`, and remove any weights"))
        }
        _ => Err(Error::syntax("a line has at most five fields")),
    }
}

/// The fields of a line. Between tabs, a label may be empty, or be a space, or hold one.
fn fields(line: &str) -> Vec<&str> {
    let by_tabs: Vec<&str> = line.split('\t').take(MAX_FIELDS + 1).collect();
    let is_state = |field: &str| !field.is_empty() && is_number(field);
    // Tabs may also only align, so they count as exact only where the fields then make sense.
    let tabs_are_exact = match by_tabs[..] {
        [from, to, ..] if !is_state(from) || !is_state(to) => false,
        [_, _, label] => label.is_empty() || label == " ",
        [_, _, input, output] => input == output,
        [_, _, input, output, weight] => input == output && !weight.is_empty(),
        _ => false,
    };
    if tabs_are_exact || line.contains("\t \t") {
        by_tabs
    } else {
        words(line)
    }
}

/// The fields between any white space. One too many is enough to refuse the line.
fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().take(MAX_FIELDS + 1).collect()
}
