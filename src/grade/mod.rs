//! Grading a class: from a download of submissions to marks, witnesses, hints and groups.
//!
//! An [`Assignment`] says what is asked, [`Submissions`] are the files handed in, and
//! [`Assignment::grade`] makes a [`Gradebook`] of the two.
//!
//! ```
//! use samelang::grade::{Assignment, Question, Reference, Submissions, Verdict};
//!
//! let assignment = Assignment::new(vec![Question::new(Reference::Pattern("(a+b)*ab".into()))]);
//! let mut submissions = Submissions::default();
//! submissions.add("student01", "answer.regex", "(a*b*)*ab").add("student02", "answer.regex", "a*ab");
//! let gradebook = assignment.grade(&submissions)?;
//! assert_eq!(gradebook.submissions[0].verdict, Verdict::Same);
//! assert_eq!(gradebook.submissions[1].wrongly_rejected[0].text(), "bab");
//! # Ok::<(), samelang::Error>(())
//! ```

mod assignment;
mod class;
mod difference;
mod exports;
mod files;
mod gradebook;
mod hints;
mod judge;
mod language;
mod matching;
mod owners;
mod repair;
mod requirements;

pub use assignment::{Assignment, Credit, Question, Reference};
pub use files::Submissions;
pub(crate) use files::base_name;
pub(crate) use gradebook::Picture;
pub use gradebook::{Gradebook, Group, Mark, Mismatch, Problem, QuestionSummary, Student, Verdict};
pub use requirements::{Form, Requirements};
