//! What the machine has built so far: a table for each kind of thing, in which equal things have
//! one id.
//!
//! Nothing here counts work or knows the patterns. Each table says how many `bytes` it takes, which
//! is charged to budgets, and so can decide how far a search gets.

mod captures;
mod contexts;
mod expr;
mod guards;
mod ids;
mod lists;
mod normal;
mod rows;
mod states;
mod store;
mod terms;
mod threads;

pub(super) use captures::Field;
pub(super) use contexts::{ContextDrafts, Contexts, Marks, MemoryDraft, Passed};
pub(super) use expr::{Expr, Look, OnEmpty, Repeat, UNBOUNDED, one_fewer};
pub(super) use guards::{GuardFacts, Guards, Test};
pub(super) use ids::*;
pub(super) use lists::Lists;
pub(super) use rows::Row;
pub(super) use states::{Member, StateFacts, States};
pub(super) use terms::Terms;
pub(super) use threads::{Bucket, Buckets, Goal, Guarded, Move, MoveRange, Moves};
pub(super) use threads::{ThreadKey, Threads};
