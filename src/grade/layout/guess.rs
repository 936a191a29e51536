//! Handing out the files by the layout that the class appears to have.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;

use super::claim::{Claim, Layout};
use super::exports::Upload;
use super::naming::{Named, find_names};
use super::roles::{self, Role};
use super::survey::{Holds, Survey};
use super::tree::{EntryId, ROOT};
use crate::error::Result;
use crate::grade::person::Person;
use crate::grade::roster::Roster;
use crate::grade::typed;

pub(super) fn claim_files<'a>(
    survey: &Survey<'_, 'a>,
    roster: Option<&Roster>,
    layout: &mut Layout<'a>,
) -> Result<()> {
    let roles = roles::find(survey, roster)?;
    let guess = Guess::new(survey, roles);
    let mut holdings = Vec::new();
    let mut named = Vec::new();
    for (id, entry) in survey.tree.entries.iter_enumerated() {
        if guess.roles[id] != Role::Student {
            continue;
        }
        if survey.uploads[id].is_some() {
            holdings.push((id, 0..0));
        } else if !guess.is_stray(id) {
            named.push(id);
        } else {
            let claim = if survey.questions[id].is_empty() {
                Claim::by_nobody
            } else {
                Claim::misplaced
            };
            layout.claims.extend(entry.file.map(claim));
        }
    }
    let describe = |&id: &EntryId| Named {
        label: &survey.labels[id],
        questions: &survey.questions[id],
    };
    let names = find_names(&named.iter().map(describe).collect::<Vec<_>>(), roster);
    // In a class, a file that names only its question is nobody's. It may be the reference.
    let is_class = holdings.len() > 1 || has_several(survey, &named, &names);
    for (id, name) in named.into_iter().zip(names) {
        if is_class && name.is_empty() && guess.namer(id) == ROOT {
            let file = survey.tree.entries[id].file;
            layout.claims.extend(file.map(Claim::misplaced));
        } else {
            holdings.push((id, name));
        }
    }

    let hand_out = |(id, name): (EntryId, Range<usize>)| {
        (guess.claims(id, name.clone()), guess.shape(id, name))
    };
    let handed_out: Vec<_> = holdings.into_par_iter().map(hand_out).collect();
    let mut shapes: HashMap<String, usize> = HashMap::new();
    for (claims, shape) in handed_out {
        layout.claims.extend(claims);
        *shapes.entry(shape).or_default() += 1;
    }
    let mut shapes: Vec<_> = shapes.into_iter().map(|(a, n)| (Reverse(n), a)).collect();
    shapes.sort_unstable();
    layout.shapes = shapes.into_iter().map(|(_, shape)| shape).collect();
    Ok(())
}

/// Whether the entries have more than one student's name between them.
fn has_several(survey: &Survey, ids: &[EntryId], names: &[Range<usize>]) -> bool {
    let name = |(&id, span): (&EntryId, &Range<usize>)| &survey.labels[id].stem[span.clone()];
    let mut names = ids
        .iter()
        .zip(names)
        .map(name)
        .filter(|own| !own.is_empty());
    let first = names.next();
    names.any(|name| Some(name) != first)
}

struct Guess<'s, 'a> {
    survey: &'s Survey<'s, 'a>,
    roles: IndexVec<EntryId, Role>,
    /// Whether most of a folder's students lie in other folders inside it, not counting late ones.
    is_above_students: IndexVec<EntryId, bool>,
    /// Whether a folder that holds students is named after a question.
    is_question_folder: IndexVec<EntryId, bool>,
}

impl<'s, 'a> Guess<'s, 'a> {
    fn new(survey: &'s Survey<'s, 'a>, roles: IndexVec<EntryId, Role>) -> Self {
        let entries = &survey.tree.entries;
        let mut own: IndexVec<EntryId, usize> = index_vec![0; entries.len()];
        let mut deeper = own.clone();
        // Backwards, so that what is in a folder comes before it.
        for (id, entry) in entries.iter_enumerated().skip(1).rev() {
            if roles[id] == Role::Student {
                own[entry.parent] +=
                    usize::from(survey.labels[id].is_readable || !entry.children.is_empty());
            } else if !survey.labels[id].hints.is_late {
                deeper[entry.parent] += own[id] + deeper[id];
            }
        }
        let is_above = |(&own, &deeper): (&usize, &usize)| deeper > 0 && deeper >= own;
        let is_above_students = own.iter().zip(&deeper).map(is_above).collect();
        let mut is_question_folder = IndexVec::with_capacity(entries.len());
        for (label, role) in survey.labels.iter().zip(&roles) {
            is_question_folder.push(
                matches!(role, Role::Section | Role::Wrapper)
                    && (label.question.is_some() || survey.matcher.named_by(label.stem).is_some()),
            );
        }
        Self {
            survey,
            roles,
            is_above_students,
            is_question_folder,
        }
    }

    /// The folders above an entry, from the root down.
    fn holders(&self, id: EntryId) -> Vec<EntryId> {
        let mut holders = self.survey.tree.lineage(id);
        if holders.pop().is_some() {
            holders.insert(0, ROOT);
        }
        holders
    }

    /// Whether it is a loose file that answers nothing, such as `roster.csv`, or an empty folder
    /// among sections. Those do not make a student.
    fn is_stray(&self, id: EntryId) -> bool {
        let survey = self.survey;
        let entry = &survey.tree.entries[id];
        if entry.is_folder() {
            return entry.children.is_empty()
                && (survey.labels[id].is_nameless() || self.is_above_students[entry.parent]);
        }
        if entry.file.is_some_and(|file| file.is_broken_zip()) {
            return false;
        }
        // A file called `notes`, or one above the students' folders, is taken only for what it holds.
        let is_unlikely = survey.labels[id].is_paperwork || self.is_above_students[entry.parent];
        if is_unlikely && survey.holds(id) != Some(Holds::Answer) {
            return true;
        }
        if survey.labels[id].question.is_some() {
            return false;
        }
        let mut path = self.question_folders(id);
        path.push(entry.name);
        let has_answers = |file| !typed::answers_by_question(file, survey.matcher).is_empty();
        survey.matcher.find(&path.join("/")).questions.is_empty()
            && (survey.labels[id].is_paperwork || !entry.file.is_some_and(has_answers))
    }

    /// The names of the folders above an entry that are a question's and nobody's.
    fn question_folders(&self, id: EntryId) -> Vec<&'a str> {
        let mut folders = self.holders(id);
        folders.retain(|&folder| self.is_question_folder[folder]);
        self.survey.tree.names(&folders)
    }

    /// The entry whose whole name stands for the student, where `id` has no name in it.
    fn namer(&self, id: EntryId) -> EntryId {
        let survey = self.survey;
        let is_named = |&folder: &EntryId| {
            let label = &survey.labels[folder];
            !label.is_nameless() && !label.hints.is_section
        };
        let nearest = self.holders(id).into_iter().rev().find(is_named);
        // Under one question, every loose file is another answer, and so another student's.
        let is_own_answer =
            survey.matcher.takes_every_file() && nearest.is_none_or(|at| at == ROOT);
        if survey.tree.entries[id].is_folder() || is_own_answer {
            return id;
        }
        nearest.unwrap_or(ROOT)
    }

    /// The claims for a student's file, or for their folder and all in it. `name` is where its
    /// label has the student.
    fn claims(&self, id: EntryId, name: Range<usize>) -> Vec<Claim<'a>> {
        let survey = self.survey;
        let label = &survey.labels[id];
        let mut own_path = self.question_folders(id);
        let mut upload = survey.uploads[id].clone().unwrap_or_else(|| {
            let name = match &label.stem[name] {
                "" => survey.labels[self.namer(id)].stem,
                name => name,
            };
            let mut upload = Upload::by(vec![Person::without_id(name.to_owned())]);
            upload.is_late = label.hints.is_late;
            // A folder's number is its student's, and no question's.
            if label.question.is_some() || survey.matcher.locate(label.stem, true).is_none() {
                upload.original = survey.tree.entries[id].name;
            }
            upload
        });
        let quiz_question = upload.quiz_question.map(|id| format!("question{id}"));
        own_path.extend(quiz_question.as_deref());
        own_path.push(upload.original);
        own_path.retain(|part| !part.is_empty());

        let mut sections = Vec::new();
        for holder in self.holders(id) {
            upload.is_late |= holder != ROOT && survey.labels[holder].hints.is_late;
            if self.roles[holder] == Role::Section {
                sections.push(survey.labels[holder].stem);
            }
        }
        let depth = survey.tree.lineage(id).len();
        let mut claims = Vec::new();
        for inner in survey.tree.descendants(id) {
            let Some(file) = survey.tree.entries[inner].file else {
                continue;
            };
            let below = survey.tree.names(&survey.tree.lineage(inner)[depth..]);
            let path = [&own_path[..], &below].concat().join("/");
            let mut claim = Claim::new(file, &upload, &path, survey.matcher);
            claim.section = sections.join("/");
            claims.push(claim);
        }
        claims
    }

    /// The kind of export that an entry is from, or a pattern for `--layout` that it fits.
    fn shape(&self, id: EntryId, name: Range<usize>) -> String {
        let survey = self.survey;
        if let Some(upload) = &survey.uploads[id] {
            return upload.kind().to_owned();
        }
        let label = &survey.labels[id];
        let namer = if name.is_empty() { self.namer(id) } else { id };
        let mut parts = Vec::new();
        let mut has_question = false;
        for folder in self.holders(id) {
            if folder == namer {
                parts.push("{student}".to_owned());
            } else if folder == ROOT {
                continue;
            } else if self.roles[folder] == Role::Section {
                parts.push("{section}".to_owned());
            } else if self.is_question_folder[folder] {
                has_question = true;
                parts.push("{question}".to_owned());
            } else {
                parts.push(survey.tree.entries[folder].name.to_owned());
            }
        }

        let name = if namer == id && name.is_empty() {
            0..label.stem.len()
        } else {
            name
        };
        let mut own = vec![(name, "{student}")];
        own.extend(label.question.clone().map(|span| (span, "{question}")));
        parts.push(with_placeholders(label.stem, own));
        if survey.tree.entries[id].is_folder() {
            has_question |= label.question.is_some() || survey.matcher.takes_every_file();
            parts.push(if has_question { "*" } else { "{question}" }.to_owned());
        }
        parts.join("/")
    }
}

/// A name with placeholders for some parts of it, and `*` for any other words.
fn with_placeholders(name: &str, mut parts: Vec<(Range<usize>, &str)>) -> String {
    parts.retain(|(span, _)| !span.is_empty());
    parts.sort_by_key(|(span, _)| span.start);
    if let [(_, "{question}")] = parts[..] {
        return "{question}".to_owned();
    }
    parts.push((name.len()..name.len(), ""));
    let mut pattern = String::new();
    let mut done = 0;
    for (span, placeholder) in parts {
        let between = name.get(done..span.start).unwrap_or_default();
        let is_word = |c: char| c.is_alphanumeric() || c == '(' || c == ')';
        match (between.find(is_word), between.rfind(is_word)) {
            (Some(first), Some(last)) => {
                let after = between[last..].trim_start_matches(is_word);
                pattern += &format!("{}*{after}", &between[..first]);
            }
            _ => pattern += between,
        }
        pattern += placeholder;
        done = done.max(span.end);
    }
    if pattern.is_empty() {
        pattern.push('*');
    }
    pattern
}
