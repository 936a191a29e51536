//! Evidence that two operands are the same, which can be checked without trusting the search.
//!
//! A proof is the list of pairs that the forward closure merged. [`verify()`] checks that they relate
//! the start states, agree on labels, and are closed under every symbol. For patterns it covers the
//! `full` view.
//!
//! ```
//! use samelang::{Dialect, Operand, Options, proof};
//!
//! let left = Operand::pattern("(ab)*a", Dialect::Textbook, "")?;
//! let right = Operand::pattern("a(ba)*", Dialect::Textbook, "")?;
//! let text = proof::prove(&left, &right, &Options::default())?.expect("they are the same");
//! assert!(proof::verify(&left, &right, text.as_bytes(), &Options::default())?.valid);
//! # Ok::<(), samelang::Error>(())
//! ```

mod file;
mod prove;
mod verify;

pub use prove::prove;
pub use verify::{Verification, verify, verify_file};
