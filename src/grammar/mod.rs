//! What a change did to a grammar.
