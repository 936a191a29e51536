//! String homomorphisms, and the image of a language under one and under its inverse.

use std::borrow::Cow;
use std::str::FromStr;

use index_vec::IndexVec;

use super::combine::numbered;
use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::automaton::{Automaton, Builder, EPSILON, Kind, Names, State, StateId};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use crate::text::quote;

/// A word for each of some symbols. It maps a word symbol by symbol.
///
/// It is written as `a=01, b=ε`. A word with spaces in it is one of names, as in `x=SYN ACK`, and a
/// single name is in double quotes.
///
/// ```
/// use samelang::{Automaton, Format, Homomorphism, Limits};
///
/// let h: Homomorphism = "a=01, b=ε".parse()?;
/// let image = h.image(&Automaton::parse("ab*a", Format::Regex)?, &Limits::default())?;
/// assert!(image.accepts(&"0101".into()));
/// # Ok::<(), samelang::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Homomorphism {
    domain: Alphabet,
    /// By the letters of the domain.
    words: IndexVec<Letter, Vec<Symbol>>,
}

impl FromStr for Homomorphism {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Vec::new();
        for item in text.split(',').map(str::trim) {
            // The first character may be `=` itself.
            let sign = item.match_indices('=').find(|&(at, _)| at > 0);
            let Some((at, _)) = sign else {
                return Err(Error::usage(format!("{} maps no symbol", quote(item)))
                    .with_help("write a word for each symbol, as in a=01,b=ε"));
            };
            pairs.push((Symbol::new(item[..at].trim()), word(item[at + 1..].trim())));
        }
        Self::new(pairs)
    }
}

fn word(text: &str) -> Vec<Symbol> {
    let quoted = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    if let Some(name) = quoted.filter(|name| !name.is_empty()) {
        vec![Symbol::new(name)]
    } else if matches!(text, "ε" | "λ" | "\"\"") {
        Vec::new()
    } else if text.contains(' ') {
        text.split_whitespace().map(Symbol::new).collect()
    } else {
        text.chars().map(Symbol::from).collect()
    }
}

impl Homomorphism {
    /// It fails if a symbol is given twice.
    pub fn new(pairs: impl IntoIterator<Item = (Symbol, Vec<Symbol>)>) -> Result<Self> {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_by(|(a, _), (b, _)| a.cmp(b));
        for [(symbol, _), (next, _)] in pairs.array_windows() {
            if symbol == next {
                let symbol = quote(&symbol.to_string());
                return Err(Error::usage(format!("{symbol} is mapped twice")));
            }
        }
        // An alphabet is sorted too, so the words are in the order of its letters.
        let (symbols, words): (Vec<_>, _) = pairs.into_iter().unzip();
        let domain = Alphabet::new(symbols);
        Ok(Self { domain, words })
    }

    /// The words that those of a language map to: the same states, with each label replaced by its
    /// word. It fails unless every symbol of the automaton is mapped.
    pub fn image(&self, automaton: &Automaton, limits: &Limits) -> Result<Automaton> {
        let automaton = plain_acceptor(automaton)?;
        let mut words: IndexVec<Letter, &[Symbol]> = IndexVec::new();
        for symbol in automaton.alphabet() {
            let Some(letter) = self.domain.letter(symbol) else {
                let symbol = symbol.to_string();
                return Err(Error::usage(format!("{} is not mapped", quote(&symbol)))
                    .with_help("give every symbol a word, if only itself"));
            };
            words.push(&self.words[letter]);
        }

        let mut builder = Builder::new();
        for symbol in self.words.iter().flatten() {
            builder.symbol(symbol.clone());
        }
        let all = || StateId::all(automaton.size());
        let names = Names::distinct(all().map(|state| automaton.name(state).into_owned()));
        let states: IndexVec<StateId, State> =
            names.iter().map(|name| builder.state(name)).collect();
        for &start in automaton.starts() {
            builder.start(states[start]);
        }
        for state in all().filter(|&state| automaton.is_accepting(state)) {
            builder.accept(states[state]);
        }
        let budget = Budget::new(limits);
        let mut size = automaton.size();
        for edge in automaton.edges() {
            let word = match edge.letter {
                EPSILON => &[],
                letter => words[letter],
            };
            // A state lies between each two symbols of a label.
            size += word.len().saturating_sub(1);
            budget.check_states(size)?;
            builder.word(states[edge.from], word, None, states[edge.to]);
        }
        builder.build()
    }

    /// The minimal DFA of the words, over the symbols that are mapped, whose image is in a language.
    pub fn preimage(&self, automaton: &Automaton, limits: &Limits) -> Result<Automaton> {
        let automaton = plain_acceptor(automaton)?;
        let in_words = Alphabet::new(self.words.iter().flatten().cloned());
        let alphabet = automaton.alphabet.join(&in_words);
        let dfa = automaton.minimal_table(&alphabet, &mut Budget::new(limits))?;

        // A symbol does in one step what its word does to that DFA.
        let mut next = Vec::with_capacity(dfa.states() * self.words.len());
        for state in StateId::all(dfa.states()) {
            for word in &self.words {
                let letters = word.iter().filter_map(|symbol| alphabet.letter(symbol));
                let end = letters.fold(state, |state, letter| dfa.target(state, letter));
                next.push(end.raw());
            }
        }
        let accepting: Vec<bool> = dfa.labels.iter().map(|label| label.accepts()).collect();
        let symbols = self.domain.symbols().iter().cloned();
        let preimage = Automaton::from_table(symbols, next, &accepting)?;
        let minimal = preimage.minimal_table(&self.domain, &mut Budget::new(limits))?;
        Ok(numbered(&self.domain, minimal))
    }
}

/// An automaton with a letter for each symbol. It fails for a machine with outputs.
fn plain_acceptor(automaton: &Automaton) -> Result<Cow<'_, Automaton>> {
    if automaton.kind() != Kind::Acceptor {
        return Err(Error::usage(
            "a homomorphism is for languages, not for machines with outputs",
        ));
    }
    match automaton.alphabet.bits() {
        Some(_) => automaton.spelled_out().map(Cow::Owned),
        None => Ok(Cow::Borrowed(automaton)),
    }
}
