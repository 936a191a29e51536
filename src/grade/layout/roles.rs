//! Which folders are students' own, and which hold students.
//!
//! The folders side by side are decided together, from the root downwards. An export, the roster or
//! a name such as `late` settles a folder. The rest go by their [crowds](Crowd): if most have many
//! names on one question they are sections, and if few do they are students.

use std::collections::VecDeque;

use hashbrown::HashSet;
use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;

use super::crowd::{Crowd, LARGE, names_recur};
use super::survey::Survey;
use super::tree::{EntryId, ROOT};
use crate::error::{Error, Result};
use crate::grade::roster::{Fit, Found, Roster};
use crate::text::{listed, printable, shell_word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A student's folder, or a file that lies among students.
    Student,
    /// Something in a student's folder.
    Inside,
    /// One of several parts of the class.
    Section,
    /// Any other folder that holds students.
    Wrapper,
}

pub(super) fn find(survey: &Survey, roster: Option<&Roster>) -> Result<IndexVec<EntryId, Role>> {
    let entries = &survey.tree.entries;
    let mut roles = index_vec![Role::Inside; entries.len()];
    // The only argument may be one student's upload.
    let root_upload = survey.uploads[ROOT].is_some();
    if root_upload && !survey.holds_export[ROOT] {
        roles[ROOT] = Role::Student;
        return Ok(roles);
    }
    roles[ROOT] = Role::Wrapper;
    let mut holders_names = HashSet::new();
    let mut waiting = VecDeque::from([ROOT]);
    while let Some(folder) = waiting.pop_front() {
        for &child in &entries[folder].children {
            roles[child] = Role::Student;
        }
        let mut siblings = Siblings::of(folder, survey, roster);
        siblings.recognise(&holders_names);
        let holders = siblings.holders()?;
        let sections = sections_among(&holders, survey);
        for &holder in &holders {
            roles[holder] = Role::Wrapper;
            holders_names.insert(entries[holder].name);
            // Late work is too little to show a layout, so it waits for the rest.
            if survey.labels[holder].hints.is_late {
                waiting.push_back(holder);
            } else {
                waiting.push_front(holder);
            }
        }
        for section in sections {
            roles[section] = Role::Section;
        }
    }
    Ok(roles)
}

/// Folders that hold the answers to different questions, or the late ones, hold the same students.
fn sections_among(holders: &[EntryId], survey: &Survey) -> Vec<EntryId> {
    let mut sections = holders.to_vec();
    sections.retain(|&holder| {
        let label = &survey.labels[holder];
        !label.hints.is_late && !label.is_nameless()
    });
    let mut seen = HashSet::new();
    let mut questions = sections.iter().flat_map(|&id| &survey.questions[id]);
    if questions.all(|question| seen.insert(question)) {
        sections.clear();
    }
    sections
}

/// The folders that lie side by side in one that holds students.
struct Siblings<'s> {
    survey: &'s Survey<'s, 's>,
    has_roster: bool,
    /// Whether students have loose files beside them.
    has_loose_students: bool,
    /// Those that are known to hold students.
    holders: Vec<EntryId>,
    /// Those with answers that only their crowds can decide.
    open: Vec<(EntryId, Crowd)>,
}

impl<'s> Siblings<'s> {
    fn of(parent: EntryId, survey: &'s Survey, roster: Option<&Roster>) -> Self {
        let entries = &survey.tree.entries;
        let mut siblings = Self {
            survey,
            has_roster: roster.is_some(),
            has_loose_students: false,
            holders: Vec::new(),
            open: Vec::new(),
        };
        let mut folders = Vec::new();
        for &child in &entries[parent].children {
            if !entries[child].is_folder() {
                let is_answer = !survey.questions[child].is_empty();
                siblings.has_loose_students |= is_answer && !survey.labels[child].is_nameless();
            } else if survey.uploads[child].is_none() {
                folders.push(child);
            }
        }
        let is_alone = folders.len() == 1;
        let crowd_of = |&folder: &EntryId| Crowd::of(folder, survey);
        let crowds: Vec<Crowd> = folders.par_iter().map(crowd_of).collect();
        let on_roster = |&folder: &EntryId| find_on_roster(folder, survey, roster).is_some();
        let has_enrolled = folders.iter().any(on_roster);
        for (folder, crowd) in folders.into_iter().zip(crowds) {
            let on_roster = by_roster(folder, &crowd, has_enrolled, survey, roster);
            if survey.holds_export[folder] {
                siblings.holders.push(folder);
            } else if let Some(holds_students) = on_roster {
                if holds_students {
                    siblings.holders.push(folder);
                }
            } else if is_named_as_holder(folder, &crowd, is_alone, survey) {
                siblings.holders.push(folder);
            } else if !survey.questions[folder].is_empty() {
                siblings.open.push((folder, crowd));
            }
        }
        siblings
    }

    /// Settles the folders that have the name of one that holds students elsewhere, as `north` does
    /// in `late/north/ann`.
    fn recognise(&mut self, holders_names: &HashSet<&str>) {
        let entries = &self.survey.tree.entries;
        let is_known = |(folder, crowd): &mut (EntryId, Crowd)| {
            crowd.size > 0 && holders_names.contains(entries[*folder].name)
        };
        let known = self.open.extract_if(.., is_known);
        self.holders.extend(known.map(|(folder, _)| folder));
    }

    /// All that hold students. It fails if the crowds allow both readings of a folder.
    fn holders(mut self) -> Result<Vec<EntryId>> {
        let crowds: Vec<&Crowd> = self.open.iter().map(|(_, crowd)| crowd).collect();
        let crowded: Vec<&(EntryId, Crowd)> =
            self.open.iter().filter(|(_, own)| own.size > 1).collect();
        let Some(&first) = crowded.first() else {
            return Ok(self.holders);
        };
        let members: usize = crowded.iter().map(|(_, crowd)| crowd.size).sum();
        // With one name in it, a folder may be a section of one. Otherwise it is a student's.
        let could_be_section = |crowd: &Crowd| {
            crowd.size > 1 || (crowd.size == 1 && crowd.is_of_folders == first.1.is_of_folders)
        };
        let plain = crowds.iter().filter(|own| !could_be_section(own)).count();
        let lone = crowds.len() - crowded.len() - plain;
        let is_mostly_crowded = members > lone + 2 * plain;
        // Loose files prove less than folders do, so it takes more folders of them.
        let is_convincing = crowded.iter().any(|(_, crowd)| crowd.is_orderly())
            || (plain == 0 && crowded.len() > lone);

        if names_recur(&crowds) {
            // `ann/dfa` and `bo/dfa` cannot be told from `monday/01` and `friday/01`.
            let could_be_students =
                first.1.is_of_folders || first.1.size >= LARGE.max(crowds.len());
            if 2 * crowded.len() > crowds.len() && could_be_students {
                self.stop_at(first, true)?;
            }
        } else if is_mostly_crowded && is_convincing {
            let named = self
                .open
                .iter()
                .filter(|(_, crowd)| could_be_section(crowd));
            self.holders.extend(named.map(|&(folder, _)| folder));
        } else if is_mostly_crowded && plain == 0 && !self.has_loose_students {
            self.stop_at(first, true)?;
        } else {
            // A few crowded folders among students'.
            for &sibling in &crowded {
                let (folder, crowd) = sibling;
                let is_like_the_class = if crowd.is_of_folders {
                    crowd.size >= LARGE
                } else {
                    self.has_loose_students && !crowd.is_weak()
                };
                if is_like_the_class {
                    self.holders.push(*folder);
                } else if !crowd.is_weak() {
                    self.stop_at(sibling, false)?;
                }
            }
        }
        Ok(self.holders)
    }

    /// Fails with the two readings of a folder, which `is_typical` of its siblings or an exception.
    /// With a roster there is nothing to settle: it knows no name in the folder.
    fn stop_at(&self, (folder, crowd): &(EntryId, Crowd), is_typical: bool) -> Result<()> {
        if self.has_roster {
            return Ok(());
        }
        let tree = self.survey.tree;
        let names = listed(&tree.names(&crowd.members));
        let path = tree.names(&tree.lineage(*folder)).join("/");
        let cause = format!(
            "{} may be one student's or several: it has answers to one question under {}",
            printable(&path),
            printable(&names)
        );

        let option = |folders: &[String]| {
            let pattern = [folders, &["{student}".to_owned()]].concat().join("/");
            format!("--layout {}", printable(&shell_word(&pattern)))
        };
        let mut above_member = Vec::new();
        for name in tree.names(&tree.lineage(tree.entries[crowd.members[0]].parent)) {
            above_member.push(name.replace(['{', '}'], "*"));
        }
        let depth = tree.lineage(*folder).len() - 1;
        let one = option(&above_member[..depth]);
        let several = if is_typical {
            above_member[depth..].fill("*".to_owned());
            above_member[depth] = "{section}".to_owned();
            option(&above_member)
        } else {
            format!("{} {one}", option(&above_member))
        };
        let help = format!("give --roster FILE.csv; or {one} for one, or {several} for several");
        Err(Error::usage(cause).with_help(help))
    }
}

fn find_on_roster(id: EntryId, survey: &Survey, roster: Option<&Roster>) -> Option<Found> {
    let (roster, label) = (roster?, &survey.labels[id]);
    let upload = survey.uploads[id].as_ref();
    let by_upload = upload.and_then(|upload| roster.find(upload.people.first()?, ""));
    by_upload
        .or_else(|| roster.find_name(label.side(0), ""))
        .or_else(|| roster.find_name(label.side(1), ""))
}

/// Whether a folder holds students, if the roster can tell. It `has_enrolled_siblings` if a folder
/// beside it is a student's.
fn by_roster(
    folder: EntryId,
    crowd: &Crowd,
    has_enrolled_siblings: bool,
    survey: &Survey,
    roster: Option<&Roster>,
) -> Option<bool> {
    let mut inside = HashSet::new();
    for &member in &crowd.members {
        inside.extend(find_on_roster(member, survey, roster));
    }
    // A file called `1` is seldom the student with that id.
    inside.retain(|found| crowd.is_of_folders || found.fit > Fit::ShortId);
    if let Some(own) = find_on_roster(folder, survey, roster)
        && inside.iter().all(|found| found.fit <= own.fit)
        && (inside.len() < LARGE || own.is_sure())
    {
        return Some(false);
    }
    // Among students' folders, one familiar name does not make a stranger's folder a section.
    let is_enough = inside.len() > 1 || (inside.len() == 1 && !has_enrolled_siblings);
    is_enough.then_some(true)
}

/// Whether a folder's name says that it holds students, and what is in it agrees.
fn is_named_as_holder(folder: EntryId, crowd: &Crowd, is_alone: bool, survey: &Survey) -> bool {
    let label = &survey.labels[folder];
    if !label.is_nameless() {
        let is_late_list = label.hints.is_late && crowd.size > 1 && !crowd.is_weak();
        // A download with one student. Canvas's file ids are longer than a year.
        let is_from_canvas = |&member: &EntryId| {
            let upload = survey.uploads[member].as_ref();
            upload.is_some_and(|upload| upload.number > 9_999)
        };
        let is_download = is_alone && crowd.members.iter().any(is_from_canvas);
        return (label.hints.is_section && crowd.size > 0) || is_late_list || is_download;
    }
    // Several folders such as `hw4 (1)` and `hw4 (2)` may each be all that is known of a student.
    let is_for_many = label.question.is_some() || label.hints.is_late || label.hints.is_wrapper;
    is_for_many || is_alone || crowd.size > 0
}
