//! Grading a class against a reference.
