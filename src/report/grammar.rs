//! Reports on a change to a grammar.
