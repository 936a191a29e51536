//! Symbols, words and alphabets, all kept in witness order.
//!
//! A machine never sees symbols, only [`Letter`]s: positions in an [`Alphabet`], or classes of
//! characters that no pattern tells apart. Trying letters in increasing order is what makes a
//! witness the least.

mod bits;
mod charset;
mod classes;
mod letter;
mod listed;
mod symbol;
mod word;

pub(crate) use bits::Bits;
pub(crate) use charset::CharSet;
pub(crate) use classes::Classes;
pub(crate) use letter::Letter;
pub(crate) use listed::Alphabet;
pub use symbol::Symbol;
pub use word::Word;
