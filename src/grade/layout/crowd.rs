//! The evidence that a folder holds several students: several names in it answer one question.

use hashbrown::{HashMap, HashSet};

use super::naming::without_mark_of_copy_among;
use super::survey::{Holds, Survey};
use super::tree::EntryId;
use super::words::fields;
use crate::grade::typed::may_be_typed;

/// So many names on one question are more than a student's drafts.
pub(super) const LARGE: usize = 4;

pub(super) struct Crowd {
    /// The files and folders in it that have names of their own, and answers.
    pub(super) members: Vec<EntryId>,
    /// Each question that a name answers, once.
    pub(super) claims: Vec<(String, usize)>,
    /// The most names that answer one question.
    pub(super) size: usize,
    /// Whether most members are folders.
    pub(super) is_of_folders: bool,
}

impl Crowd {
    pub(super) fn of(folder: EntryId, survey: &Survey) -> Self {
        let entries = &survey.tree.entries;
        let mut members = Vec::new();
        add_members(folder, survey, &mut members);
        if (2..LARGE).contains(&members.len()) {
            let is_note = |id: EntryId| {
                may_be_typed(entries[id].name) && survey.holds(id) == Some(Holds::Note)
            };
            members.retain(|&id| !is_note(id));
        }
        // A lone folder may only wrap the crowd.
        if let [only] = members[..]
            && entries[only].is_folder()
        {
            let inner = Self::of(only, survey);
            if inner.size > 1 {
                return inner;
            }
        }

        let mut claims = Vec::new();
        for (name, &member) in own_names(folder, &members, survey).iter().zip(&members) {
            if !name.is_empty() {
                let questions = survey.questions[member].iter();
                claims.extend(questions.map(|&question| (name.clone(), question)));
            }
        }
        claims.sort_unstable();
        claims.dedup();
        let mut names_by_question: HashMap<usize, usize> = HashMap::new();
        for (_, question) in &claims {
            *names_by_question.entry(*question).or_default() += 1;
        }
        let folders = members.iter().filter(|&&id| entries[id].is_folder());
        let is_of_folders = 2 * folders.count() > members.len();
        let mut size = names_by_question.values().copied().max().unwrap_or(0);
        // Among many files of a student's, a few will always clash, as `q5_first` and `q5_second` do.
        let clashing: usize = names_by_question.values().filter(|&&names| names > 1).sum();
        if !is_of_folders && 3 * clashing < members.len() {
            size = size.min(1);
        }
        Self {
            size,
            is_of_folders,
            members,
            claims,
        }
    }

    /// Whether the members are folders, or files of which one name answers several questions.
    pub(super) fn is_orderly(&self) -> bool {
        let mut neighbours = self.claims.array_windows();
        self.is_of_folders || neighbours.any(|[(one, _), (other, _)]| one == other)
    }

    /// Whether it could as well be one student's drafts.
    pub(super) fn is_weak(&self) -> bool {
        !self.is_orderly() && self.size < LARGE
    }
}

/// Finds the members, looking through folders such as `q1` or `submissions`.
fn add_members(folder: EntryId, survey: &Survey, members: &mut Vec<EntryId>) {
    for &child in &survey.tree.entries[folder].children {
        if survey.questions[child].is_empty() {
            continue;
        }
        if survey.labels[child].is_nameless() {
            add_members(child, survey, members);
        } else {
            members.push(child);
        }
    }
}

/// Each member's name without the words that the folder has too, or that all the members have. So
/// `lee_q1` and `lee_q1_corrected` are not two names.
fn own_names(folder: EntryId, members: &[EntryId], survey: &Survey) -> Vec<String> {
    let sides = |id: EntryId| [0, 1].map(|side| survey.labels[id].side(side));
    let originals: HashSet<&str> = members.iter().flat_map(|&member| sides(member)).collect();
    let words_of = |id: EntryId| {
        let mut words = Vec::new();
        for side in sides(id) {
            for field in fields(without_mark_of_copy_among(side, &originals)) {
                if !field.is_filler() {
                    words.push(field.text);
                }
            }
        }
        words
    };
    let names: Vec<Vec<String>> = members.iter().map(|&member| words_of(member)).collect();
    let mut shared: HashSet<String> = words_of(folder).into_iter().collect();
    if names.iter().any(|name| *name != names[0]) {
        let is_in_all = |word: &&String| names.iter().all(|name| name.contains(word));
        shared.extend(names[0].iter().filter(is_in_all).cloned());
    }
    let mut own = Vec::with_capacity(names.len());
    for mut name in names {
        name.retain(|word| !shared.contains(word));
        own.push(name.join(" "));
    }
    own
}

/// Whether most names answer the same question in another of these folders too. Students' names do
/// not, but the names that they give their files do.
pub(super) fn names_recur(crowds: &[&Crowd]) -> bool {
    let mut folders: HashMap<&(String, usize), usize> = HashMap::new();
    for claim in crowds.iter().flat_map(|crowd| &crowd.claims) {
        *folders.entry(claim).or_default() += 1;
    }
    let all: usize = folders.values().sum();
    let recurring: usize = folders.values().filter(|&&number| number > 1).sum();
    2 * recurring > all
}
