//! A gradebook taken question by question.

use std::fmt;

use crate::grade::{Gradebook, Group, Mark, QuestionSummary, Verdict};

/// The marks and the groups of one question.
pub(super) struct Section<'a> {
    pub(super) question: &'a QuestionSummary,
    pub(super) marks: Vec<&'a Mark>,
    pub(super) groups: Vec<&'a Group>,
}

impl<'a> Section<'a> {
    /// One for each question, in order.
    pub(super) fn all(gradebook: &'a Gradebook) -> Vec<Self> {
        let mut sections = Vec::new();
        for question in &gradebook.questions {
            sections.push(Self {
                question,
                marks: Vec::new(),
                groups: Vec::new(),
            });
        }
        for mark in &gradebook.submissions {
            sections[mark.place.question].marks.push(mark);
        }
        for group in &gradebook.groups {
            let question = gradebook.leader(group).place.question;
            sections[question].groups.push(group);
        }
        sections
    }

    pub(super) fn counted(&self) -> impl Iterator<Item = &'a Mark> {
        self.marks.iter().copied().filter(|mark| mark.counted)
    }

    /// How many of the marks that count have each standing, if any do.
    pub(super) fn tally(&self) -> Vec<(Standing, usize)> {
        let mut tally = Vec::new();
        for standing in Standing::ALL {
            let marks = self.counted().filter(|mark| Standing::of(mark) == standing);
            let number = marks.count();
            if number > 0 {
                tally.push((standing, number));
            }
        }
        tally
    }

    /// "5 right, 2 wrong, 1 missing".
    pub(super) fn summary(&self) -> String {
        let mut parts = Vec::new();
        for (standing, number) in self.tally() {
            parts.push(format!("{number} {standing}"));
        }
        parts.join(", ")
    }
}

/// A mark in a word or two: its verdict, and whether a right answer meets the requirements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Right,
    FailingRequirement,
    Wrong,
    Undecided,
    Unreadable,
    Missing,
}

impl Standing {
    const ALL: [Self; 6] = [
        Self::Right,
        Self::FailingRequirement,
        Self::Wrong,
        Self::Undecided,
        Self::Unreadable,
        Self::Missing,
    ];

    pub(super) fn of(mark: &Mark) -> Self {
        match mark.verdict {
            Verdict::Same if mark.unmet.is_empty() => Self::Right,
            Verdict::Same => Self::FailingRequirement,
            Verdict::Different => Self::Wrong,
            Verdict::Undecided => Self::Undecided,
            Verdict::Error => Self::Unreadable,
            Verdict::Missing => Self::Missing,
        }
    }

    /// The class that gives it its colour in `html/report.css`.
    pub(super) fn css_class(self) -> &'static str {
        match self {
            Self::Right => "s0",
            Self::FailingRequirement => "s1",
            Self::Wrong => "s2",
            Self::Undecided => "s3",
            Self::Unreadable => "s4",
            Self::Missing => "s5",
        }
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Right => "right",
            Self::FailingRequirement => "failing a requirement",
            Self::Wrong => "wrong",
            Self::Undecided => "undecided",
            Self::Unreadable => "unreadable",
            Self::Missing => "missing",
        })
    }
}
