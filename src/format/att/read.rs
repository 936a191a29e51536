//! Reading AT&T text. A million states take 35 MB, so the usual line is parsed eight bytes at a
//! time, and nothing is allocated or hashed for it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use hashbrown::HashMap;

use super::edges::Edges;
use super::labels::{
    BLANK_LABELS, EMPTY_LABELS, Evidence, is_number, is_special, require_no_weight,
};
use crate::alphabet::{Letter, Symbol};
use crate::automaton::{Automaton, EPSILON};
use crate::error::{Error, Result};
use crate::format::{Format, detect, symbols};
use crate::text::quote;

/// How much of a streamed file is in memory at once. It fits the second-level cache.
const CHUNK: usize = 1 << 17;

/// How many labels are remembered for the quick path.
const RECENT: usize = 1 << 10;

/// The most labels that are warned of.
const DOUBTS: usize = 10;

struct Reader {
    edges: Edges,
    start: Option<u64>,
    letters: HashMap<String, Letter>,
    /// Each label is first met off the quick path, so that is enough to gather this.
    evidence: Evidence,
    /// Labels of under eight bytes with their letters, each in the one slot that it hashes to.
    recent: Box<[(u64, Letter); RECENT]>,
}

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let mut reader = Reader::new(text.len());
    reader
        .feed(text.as_bytes())
        .map_err(|(offset, error)| error.at(text, offset))?;
    reader
        .finish()
        .ok_or_else(|| Error::syntax("there is no start state"))
}

/// Reads a large AT&T file without holding its text.
///
/// It gives nothing for any other file, and for one that needs decoding or has an error. The caller
/// then reads the file whole, which explains what is wrong.
pub(crate) fn stream(path: &Path, format: Option<Format>) -> Option<Automaton> {
    let size = path.metadata().ok().filter(|about| about.is_file())?.len() as usize;
    let format = format.or(Format::from_extension(path));
    if size <= CHUNK || format.is_some_and(|format| format != Format::Att) {
        return None;
    }
    let (mut file, mut buffer, mut held) = (File::open(path).ok()?, vec![0; CHUNK], 0);
    let mut reader = Reader::new(size);
    loop {
        let read = file.read(&mut buffer[held..]).ok()?;
        held += read;
        let whole = if read == 0 {
            held
        } else {
            memchr::memrchr(b'\n', &buffer[..held])? + 1
        };
        if reader.start.is_none()
            && !detect::looks_like_att(std::str::from_utf8(&buffer[..whole]).ok()?)
        {
            return None;
        }
        reader.feed(&buffer[..whole]).ok()?;
        buffer.copy_within(whole..held, 0);
        held -= whole;
        if read == 0 {
            return reader.finish();
        }
    }
}

const ONES: u64 = 0x0101_0101_0101_0101;

#[inline(always)]
fn eight(bytes: &[u8; 64], at: usize) -> u64 {
    u64::from_le_bytes(
        *bytes[at & 31..]
            .first_chunk()
            .expect("the window is wider than any offset"),
    )
}

/// The value and length of the one to eight digits at `at`.
#[inline(always)]
fn number(bytes: &[u8; 64], at: usize) -> Option<(u64, usize)> {
    let digits = eight(bytes, at) ^ (0x30 * ONES);
    let others = (digits.wrapping_add(0x76 * ONES) | digits) & (0x80 * ONES);
    let length = others.trailing_zeros() as usize / 8;
    // Shifting pads with leading zeros. Then neighbours are joined: in twos, in fours, and all
    // eight.
    let digits = digits.checked_shl(64 - 8 * length as u32)?;
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, length))
}

/// The bytes and length of the field of one to seven bytes at `at`.
#[inline(always)]
fn short_field(bytes: &[u8; 64], at: usize) -> Option<(u64, usize)> {
    let word = eight(bytes, at);
    let length =
        (word.wrapping_sub(0x21 * ONES) & !word & (0x80 * ONES)).trailing_zeros() as usize / 8;
    (1..8)
        .contains(&length)
        .then(|| (word & ((1 << (8 * length)) - 1), length))
}

fn slot(label: u64) -> usize {
    (label.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % RECENT
}

impl Reader {
    fn new(size: usize) -> Self {
        Self {
            edges: Edges::new(size),
            start: None,
            letters: HashMap::new(),
            evidence: Evidence::default(),
            recent: Box::new([(0, Letter::new(0)); RECENT]),
        }
    }

    /// The automaton, unless there was no line. Until now, `0` has been kept as a symbol.
    fn finish(self) -> Option<Automaton> {
        let doubts = self
            .edges
            .symbols
            .iter()
            .filter_map(|symbol| symbols::doubt(&symbol.to_string()));
        let mut warnings: Vec<String> = doubts.take(DOUBTS).collect();
        let zero_is_empty = self.letters.contains_key("0") && !self.evidence.zero_is_digit();
        if zero_is_empty {
            warnings.push(
                "the label 0 was read as an empty move, which is a guess; if it is the digit, end the file with the \
                 line `0 0 <eps>`, and otherwise write <eps> for it"
                    .to_owned(),
            );
        }
        let mut automaton = self
            .edges
            .finish(self.start?, zero_is_empty.then(|| '0'.into()));
        automaton.warnings = warnings;
        Some(automaton)
    }

    /// Reads whole lines. An error comes with its offset.
    fn feed(&mut self, bytes: &[u8]) -> Result<(), (usize, Error)> {
        let mut at = 0;
        while at < bytes.len() {
            let window = bytes[at..].first_chunk().filter(|_| self.start.is_some());
            at += match window.and_then(|window| self.usual_line(window)) {
                Some(length) => length,
                None => {
                    let line = &bytes[at..at
                        + memchr::memchr2(b'\n', b'\r', &bytes[at..]).unwrap_or(bytes.len() - at)];
                    let text = std::str::from_utf8(line)
                        .map_err(|_| (at, Error::syntax("the line is not UTF-8")))?;
                    self.any_line(text).map_err(|error| (at, error))?;
                    line.len() + 1
                }
            };
        }
        Ok(())
    }

    /// Reads a line with single separators and a short label that has been seen before, and returns
    /// its length.
    #[inline(always)]
    fn usual_line(&mut self, line: &[u8; 64]) -> Option<usize> {
        let is_gap = |at: usize| matches!(line[at & 63], b'\t' | b' ');
        let ends = |at: usize| match line[at & 63] {
            b'\n' => Some(at + 1),
            b'\r' if line[(at + 1) & 63] == b'\n' => Some(at + 2),
            _ => None,
        };
        let (from, at) = number(line, 0)?;
        if !is_gap(at) {
            return ends(at).inspect(|_| self.edges.accept(from));
        }
        let (to, length) = number(line, at + 1)?;
        let at = Some(at + 1 + length).filter(|&at| is_gap(at))?;
        let (label, length) = short_field(line, at + 1)?;
        let mut at = at + 1 + length;
        if is_gap(at) && short_field(line, at + 1) == Some((label, length)) {
            at += 1 + length;
        }
        let (known, letter) = self.recent[slot(label)];
        ends(at)
            .filter(|_| known == label)
            .inspect(|_| self.edges.add(from, letter, to))
    }

    #[cold]
    fn any_line(&mut self, line: &str) -> Result<()> {
        let fields = fields(line);
        let state = |field: &str| {
            let error = || Error::syntax(format!("{} is not a state number", quote(field)));
            field.parse::<u64>().map_err(|_| {
                error().with_help("a line is `source target label`, or a final state alone")
            })
        };
        let Some((&first, rest)) = fields.split_first() else {
            return Ok(());
        };
        let from = state(first)?;
        self.start.get_or_insert(from);
        match *rest {
            [] => self.edges.accept(from),
            // fstprint's line for a state that is not final and has no transition.
            ["Infinity"] => {}
            [weight] => require_no_weight(weight).map(|()| self.edges.accept(from))?,
            [to, label, ref more @ ..] => {
                match *more {
                    [] => {}
                    [output] | [output, _] if output == label => {
                        self.evidence.has_zero_twice |= label == "0";
                        more[1..]
                            .iter()
                            .try_for_each(|weight| require_no_weight(weight))?
                    }
                    [weight] if weight.contains('.') && weight.parse::<f64>().is_ok() => {
                        require_no_weight(weight)?
                    }
                    [output] | [output, _] => {
                        let message = format!(
                            "this is not a plain acceptor: the label {} has the output or weight {}",
                            quote(label),
                            quote(output)
                        );
                        return Err(Error::unsupported(message)
                            .with_help("keep one side with `fstproject`, and remove any weights"));
                    }
                    _ => return Err(Error::syntax("a line has at most five fields")),
                }
                let (letter, to) = (self.letter(label)?, state(to)?);
                self.edges.add(from, letter, to);
            }
        }
        Ok(())
    }

    fn letter(&mut self, label: &str) -> Result<Letter> {
        let text = BLANK_LABELS
            .iter()
            .find(|blank| blank.0 == label)
            .map_or(label, |blank| blank.1);
        let letter = if text.is_empty() || EMPTY_LABELS.contains(&text) {
            self.evidence.names_empty_move = true;
            EPSILON
        } else if is_special(text) {
            return Err(Error::unsupported(format!(
                "the label {} does not stand for one symbol",
                quote(text)
            )));
        } else {
            self.evidence.has_name |= !is_number(text);
            *self
                .letters
                .entry_ref(text)
                .or_insert_with(|| self.edges.add_letter(Symbol::new(text)))
        };
        if (1..8).contains(&label.len()) && label.bytes().all(|byte| byte > b' ') {
            let key = label
                .bytes()
                .rev()
                .fold(0, |key, byte| key << 8 | u64::from(byte));
            self.recent[slot(key)] = (key, letter);
        }
        Ok(letter)
    }
}

/// The first six fields of a line. Between tabs, a label may be empty, or be a space, or hold one.
fn fields(line: &str) -> Vec<&str> {
    let by_tabs: Vec<&str> = line.split('\t').take(6).collect();
    let is_exact = match by_tabs[..] {
        [from, to, ..]
            if from.is_empty() || to.is_empty() || !is_number(from) || !is_number(to) =>
        {
            false
        }
        [_, _, label] => label.is_empty() || label == " ",
        [_, _, input, output] => input == output,
        [_, _, input, output, weight] => input == output && !weight.is_empty(),
        _ => false,
    };
    if is_exact || line.contains("\t \t") {
        by_tabs
    } else {
        line.split_whitespace().take(6).collect()
    }
}
