//! Machines: the [`Machine`] trait that searches run on, its stored and lazy forms, and the
//! [`Automaton`] that users see.

mod assumption;
mod bisimulation;
mod both;
mod builder;
mod dfa;
mod edge;
mod emptiness;
mod interner;
mod joint;
mod joint_alphabet;
mod machine;
mod model;
mod nfa;
mod outputs;
mod product;
mod run;
mod set_cache;
mod simplify;
mod sources;
mod subsets;
mod transducer;

pub(crate) use assumption::{Assumption, Meaning};
pub(crate) use both::{Both, both};
pub use builder::{Builder, State};
pub(crate) use dfa::{Dfa, DfaMachine, Explored};
pub(crate) use edge::{EPSILON, Edge, Move};
pub(crate) use interner::Interner;
pub(crate) use joint::{Joint, JointMachine};
pub(crate) use joint_alphabet::joint_alphabet;
pub(crate) use machine::{Label, Machine, Pair, Sets, StateId};
pub use model::Automaton;
pub(crate) use model::{Graph, Names};
pub(crate) use nfa::Nfa;
pub use outputs::Kind;
pub(crate) use outputs::Outputs;
pub(crate) use product::{Arrival, product};
pub use run::Run;
pub(crate) use run::replay;
pub(crate) use set_cache::{SetCache, spell_out};
pub(crate) use sources::Sources;
pub(crate) use subsets::Subsets;
pub(crate) use transducer::Tabulator;
