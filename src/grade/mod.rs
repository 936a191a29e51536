//! Grading a class: from a download of submissions to marks, witnesses, hints and groups.
//!
//! An [`Assignment`] says what is asked, [`Submissions`] are the files handed in, and
//! [`Assignment::grade`] makes a [`Gradebook`] of the two.
//!
//! ```
//! use samelang::grade::{Assignment, Question, Reference, Submissions, Verdict};
//!
//! let question = Question::new(Reference::Pattern("(a+b)*ab".into()));
//! let assignment = Assignment::new(vec![question]);
//! let mut submissions = Submissions::default();
//! submissions.add("student01", "answer.regex", "(a*b*)*ab");
//! submissions.add("student02", "answer.regex", "a*ab");
//! let gradebook = assignment.grade(&submissions)?;
//! assert_eq!(gradebook.submissions[0].verdict, Verdict::Same);
//! assert_eq!(gradebook.submissions[1].wrongly_rejected[0].text(), "bab");
//! # Ok::<(), samelang::Error>(())
//! ```

// What is asked.
mod assignment;
mod assignment_file;
mod assignment_folder;
mod requirements;

// Finding the files.
mod files;
mod names;
mod submissions;
mod walk;

// Whose each file is, and which question it answers.
mod layout;
mod matching;
mod owners;
mod person;
mod roster;
mod students;

// Judging one answer.
mod answer;
mod answer_key;
mod diagnosis;
mod difference;
mod hints;
mod judge;
mod language;
mod picture;
mod repair;
mod similarity;
mod typed;

// The class as a whole. `class` is the place to start reading.
mod class;
mod gradebook;
mod groups;
mod slots;

pub use assignment::{Assignment, Credit, Question, Reference};
pub(crate) use gradebook::counted;
pub use gradebook::{Gradebook, Group, Mark, Mismatch, Problem, QuestionSummary, Student, Verdict};
pub(crate) use names::base_name;
pub(crate) use picture::Picture;
pub use requirements::{Form, Requirements};
pub use roster::Roster;
pub(crate) use roster::{Kind as RosterKind, Sheet as RosterSheet};
pub use submissions::Submissions;
