//! Reports on a graded class.
