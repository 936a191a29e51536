//! An XML document as a flat list of elements, so that no walk over it uses the call stack.
//!
//! Two parsers make that list: [`plain`] for the XML that JFLAP itself writes, and [`general`] for
//! whatever that one declines.

mod document;
mod general;
mod node;
mod plain;

pub(super) use document::{Document, Element};
pub(super) use node::Usage;
