//! The engine, the formats and the commands on automata.

mod batch;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod counters;
mod emptiness;
mod engine;
mod families;
mod formats;
mod limits;
mod naive;
mod operations;
mod proofs;
mod residue;
mod states;
mod toolkits;
