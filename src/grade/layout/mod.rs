//! Whose each file is, and which questions it answers.
//!
//! One path cannot tell: `monday/ann/q1.jff` and `ann/homework/q1.jff` look alike. So the layout is
//! found once, from all the files together. They are put in a [`tree`], each name in it is
//! [taken apart](label), and [`roles`] decides which folders are students' own and which hold
//! students. [`naming`] then finds the student in each name, and [`guess`] hands out the files. A
//! [`pattern`] from the instructor takes the place of those three.

mod claim;
mod crowd;
mod exports;
mod given;
mod gradescope;
mod guess;
mod label;
mod naming;
mod pattern;
mod quiz;
mod roles;
mod survey;
mod tree;
mod words;

pub(super) use claim::Claim;
pub(super) use pattern::Pattern;
pub(super) use survey::{Holds, Inspect};
pub(super) use words::identity;

use hashbrown::HashSet;

use super::files::{Argument, File};
use super::matching::Matcher;
use super::person::Person;
use super::roster::Roster;
use crate::error::Result;
use claim::Layout;
use exports::Upload;
use gradescope::Gradescope;
use label::Label;
use survey::Survey;
use tree::Tree;

/// Fails if the files could be laid out in two ways, or if no file fits the instructor's pattern.
pub(super) fn find<'a>(
    arguments: &'a [Argument],
    patterns: &[Pattern],
    roster: Option<&Roster>,
    matcher: &Matcher,
    inspect: Inspect,
) -> Result<Layout<'a>> {
    let mut layout = Layout::default();
    let mut unowned: Vec<&Argument> = Vec::new();
    let mut seen = HashSet::new();
    for argument in arguments {
        match &argument.student {
            Some(student) => {
                // Several arguments may hold one file.
                let is_new = |file: &&'a File| seen.insert((student, &file.path));
                for file in argument.files.iter().filter(is_new) {
                    layout.claims.push(claim_for(student, file, matcher));
                }
            }
            None => unowned.push(argument),
        }
    }
    if unowned.is_empty() {
        return Ok(layout);
    }

    let gradescope = Gradescope::find(&unowned, &mut layout.warnings);
    let stands_alone =
        |argument: &Argument| patterns.is_empty() && Label::names_a_student(argument, matcher);
    let tree = Tree::new(&unowned, stands_alone);
    let survey = Survey::new(&tree, matcher, &gradescope, inspect);
    if patterns.is_empty() {
        guess::claim_files(&survey, roster, &mut layout)?;
    } else {
        given::claim_files(&survey, patterns, &mut layout)?;
    }
    quiz::match_by_question_id(&mut layout, matcher);
    layout.listed = gradescope.roster;
    Ok(layout)
}

fn claim_for<'a>(student: &str, file: &'a File, matcher: &Matcher) -> Claim<'a> {
    let upload = Upload::by(vec![Person::without_id(student.to_owned())]);
    let own_path = match file.relative() {
        "" => file.name(),
        relative => relative,
    };
    Claim::new(file, &upload, own_path, matcher)
}
