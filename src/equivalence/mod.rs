//! Do two states of a machine agree on every word? If not, what is the least word that shows it?
//!
//! Every search over pairs of states is here. The forward ones share their parts: [`successors`]
//! takes a pair one letter further, [`assumptions`] say which pairs can be skipped, and a [`trail`]
//! remembers how each was reached.
//!
//! | Search | Finds |
//! |---|---|
//! | [`closure`] | the least witness, by the algorithm of Hopcroft and Karp |
//! | [`pruned`] | the same for sets of states, with an [`antichain`] or a [`congruence`] |
//! | [`marked`] | the least witness when some letters are marks that do not count |
//! | [`mod@differences`] | every pair that disagrees, not just the first |
//! | [`mod@first_words`] | the first few words with each label, in a product |
//! | [`table`], [`refine`] | the answer for all pairs at once |
//!
//! [`decide()`] chooses among them, and a [`Finding`] is confirmed before anyone sees it.

mod antichain;
pub(crate) mod assumptions;
pub(crate) mod closure;
pub(crate) mod congruence;
mod decide;
mod differences;
mod finding;
mod first_words;
mod hopcroft;
mod marked;
mod nfas;
mod prefetch;
pub(crate) mod pruned;
pub(crate) mod refine;
mod successors;
pub(crate) mod table;
mod trail;

pub(crate) use decide::{decide, decide_sets, least_witness};
pub(crate) use differences::differences;
pub(crate) use finding::{Answer, Finding, Found, Question};
pub(crate) use first_words::first_words;
pub(crate) use marked::least_input;
pub(crate) use nfas::decide_nfas;
pub(crate) use trail::{Path, VisitId};

use crate::automaton::Label;
use crate::question::Expect;

/// Whether a word that ends on these two labels is a witness.
#[inline]
fn refutes(expect: Expect, [left, right]: [Label; 2]) -> bool {
    match expect {
        Expect::Same => left != right,
        _ => expect.is_broken_by(left.accepts(), right.accepts()),
    }
}
