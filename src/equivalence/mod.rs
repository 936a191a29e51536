//! Do two states of a machine agree on every word? If not, what is the least word that shows it?
//!
//! [`closure`] is the search, and [`assumptions`] are what it skips pairs by. For sets of states,
//! [`pruned`] searches with [`antichain`] or [`congruence`] instead. [`table`] and [`refine`]
//! answer for all pairs at once. [`decide()`] chooses among them.

mod antichain;
pub(crate) mod assumptions;
pub(crate) mod closure;
pub(crate) mod congruence;
mod decide;
mod nfas;
pub(crate) mod pruned;
pub(crate) mod refine;
pub(crate) mod table;

pub(crate) use decide::{Answer, Finding, Question, decide, decide_sets, least_witness};
pub(crate) use nfas::decide_nfas;

use crate::alphabet::Letter;
use crate::automaton::{Label, StateId};
use crate::question::Expect;

/// A left and a right state of one machine.
pub(crate) type Pair = [StateId; 2];

/// A word, as letters.
pub(crate) type Path = Vec<Letter>;

/// A witness, and whether every smaller word was ruled out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub(crate) path: Path,
    pub(crate) is_least: bool,
}

/// Whether a word that ends on these two labels is a witness.
#[inline]
fn refutes(expect: Expect, [left, right]: [Label; 2]) -> bool {
    if expect == Expect::Same {
        left != right
    } else {
        expect.is_broken_by(left != 0, right != 0)
    }
}
