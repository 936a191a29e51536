//! Finding a student on the roster by a name that was typed in any way.

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::sheet::Enrolled;

/// An id of fewer characters could be any number in a file's name.
const LONG_ID: usize = 4;

/// How well a name fits a student, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::grade) enum Fit {
    /// It is their id, but a short one.
    ShortId,
    /// It is some of their name, as `ann` is of Ann Lee.
    Part,
    /// It has their whole name or their id, and more.
    Within,
    Whole,
    /// An export gives their id.
    ExportId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grade) struct Found {
    /// A position among the roster's students.
    pub(in crate::grade) student: usize,
    pub(in crate::grade) fit: Fit,
}

impl Found {
    pub(in crate::grade) fn is_sure(self) -> bool {
        self.fit >= Fit::Within
    }
}

/// Students by their positions, under keys that are made of [`words`].
#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    names: Vec<Vec<String>>,
    sections: Vec<String>,
    /// A name run together, from each of its words round: `annlee` and `leeann`.
    by_name: HashMap<String, Vec<usize>>,
    by_word: HashMap<String, Vec<usize>>,
    /// Every id, login and email address.
    by_id: HashMap<String, Vec<usize>>,
    /// The ids that the roster's own export uses, alone and after the name.
    by_main_id: HashMap<String, usize>,
}

/// The words of a name, in lower case and without accents.
fn words(name: &str) -> Vec<String> {
    let plain: String = name.nfkd().filter(|&c| !is_combining_mark(c)).collect();
    let words = plain.split(|c: char| !c.is_alphanumeric());
    let words = words.filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn add(index: &mut HashMap<String, Vec<usize>>, key: String, student: usize) {
    let students = index.entry(key).or_default();
    if students.last() != Some(&student) {
        students.push(student);
    }
}

fn look_up<'a>(index: &'a HashMap<String, Vec<usize>>, key: &str) -> &'a [usize] {
    index.get(key).map_or(&[], Vec::as_slice)
}

impl Index {
    pub(super) fn new(students: &[Enrolled]) -> Self {
        // No name has more words, and each costs a key as long as the name.
        const MOST_WORDS: usize = 12;
        let mut index = Self::default();
        for (student, enrolled) in students.iter().enumerate() {
            let mut name = words(&enrolled.name);
            name.truncate(MOST_WORDS);
            for (first, word) in name.iter().enumerate() {
                let rotated = name[first..].concat() + &name[..first].concat();
                add(&mut index.by_name, rotated, student);
                add(&mut index.by_word, word.clone(), student);
            }
            for id in enrolled.id.iter().chain(&enrolled.other_ids) {
                let login = id.split('@').next().unwrap_or_default();
                add(&mut index.by_id, words(id).concat(), student);
                add(&mut index.by_id, words(login).concat(), student);
            }
            if let Some(id) = &enrolled.id {
                index.by_main_id.insert(id.clone(), student);
                index.by_main_id.insert(name.concat() + id, student);
            }
            index.names.push(name);
            index.sections.push(words(&enrolled.section).concat());
        }
        index.by_id.remove("");
        index
    }

    /// A Canvas quiz runs the name and the id together, so a name's last digits may be in the `id`.
    pub(super) fn find_exactly(&self, name: &str, id: &str) -> Option<Found> {
        let joined = self.by_main_id.get(&(words(name).concat() + id));
        let &student = joined.or(self.by_main_id.get(id))?;
        let fit = Fit::ExportId;
        Some(Found { student, fit })
    }

    pub(super) fn find_id_with_name(&self, id: &str, name: &str) -> Option<Found> {
        let name = words(name).concat();
        let students = look_up(&self.by_id, &words(id).concat()).iter();
        let mut agreeing = students.filter(|&&student| {
            let own = &self.names[student];
            own.is_empty() || own.iter().any(|word| word.len() > 1 && name.contains(word))
        });
        let (&student, None) = (agreeing.next()?, agreeing.next()) else {
            return None;
        };
        let fit = Fit::ExportId;
        Some(Found { student, fit })
    }

    /// The student who fits best, unless another fits as well.
    pub(super) fn find(&self, name: &str, section: &str) -> Option<Found> {
        let candidates = self.candidates(&words(name));
        let fit = candidates.iter().map(|found| found.fit).max()?;
        let best = candidates.iter().filter(|found| found.fit == fit);
        let mut students: Vec<usize> = best.map(|found| found.student).collect();
        students.sort_unstable();
        students.dedup();
        let section = words(section).concat();
        if students.len() > 1 && !section.is_empty() {
            students.retain(|&student| self.sections[student].contains(&section));
        }
        let [student] = students[..] else {
            return None;
        };
        Some(Found { student, fit })
    }

    fn candidates(&self, given: &[String]) -> Vec<Found> {
        let mut found = Vec::new();
        let mut push = |students: &[usize], fit| {
            found.extend(students.iter().map(|&student| Found { student, fit }));
        };
        let joined = given.concat();
        push(look_up(&self.by_name, &joined), Fit::Whole);
        let is_short = joined.len() < LONG_ID && joined.parse::<u16>().is_ok();
        let fit = if is_short { Fit::ShortId } else { Fit::Whole };
        push(look_up(&self.by_id, &joined), fit);
        for word in given {
            if word.len() >= LONG_ID {
                push(look_up(&self.by_id, word), Fit::Within);
            }
            for &student in look_up(&self.by_name, word) {
                if self.names[student].len() > 1 {
                    push(&[student], Fit::Within);
                }
            }
            for &student in look_up(&self.by_word, word) {
                let own = &self.names[student];
                let has_all = own.iter().all(|word| given.contains(word));
                match (has_all, given.iter().all(|word| own.contains(word))) {
                    (true, true) => push(&[student], Fit::Whole),
                    (true, false) if own.len() > 1 => push(&[student], Fit::Within),
                    (true, false) | (false, true) => push(&[student], Fit::Part),
                    (false, false) => {}
                }
            }
        }
        found
    }
}
