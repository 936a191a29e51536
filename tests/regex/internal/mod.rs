//! Seeded tests: the machine against the matcher, and both against the real engines.
//!
//! `SAMELANG_SEED` chooses other generated patterns, and `SAMELANG_FUZZ_ROUNDS` how many.

mod answers;
mod differential;
mod engines;
mod every_match;
mod generate;
mod irregular;
mod locate;
mod machine;
mod members;
mod php;
mod ports;
mod positions;
mod posix;
mod ruby;
mod second_opinion;
mod support;
mod versions;
