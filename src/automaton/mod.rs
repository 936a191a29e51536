//! Machines: the [`Machine`] trait that searches run on, its two stored forms, and the
//! [`Automaton`] that users see.

mod bisimulation;
mod builder;
mod dfa;
mod emptiness;
mod interner;
mod joint;
mod joint_alphabet;
mod machine;
mod model;
mod nfa;
mod run;
mod simplify;
mod sources;
mod subsets;
mod transducer;

pub use builder::{Builder, State};
pub(crate) use dfa::{Dfa, DfaMachine, Explored, NONE};
pub(crate) use interner::Interner;
pub(crate) use joint::{Joint, JointMachine};
pub(crate) use joint_alphabet::joint_alphabet;
pub(crate) use machine::{Both, Label, Machine, Sets, StateId, both};
pub use model::{Automaton, Kind};
pub(crate) use model::{Graph, Names};
pub(crate) use nfa::{EPSILON, Edge, Nfa};
pub use run::Run;
pub(crate) use run::replay;
pub(crate) use sources::Sources;
pub(crate) use subsets::Subsets;
pub(crate) use transducer::{Outputs, Tabulator};
