//! Which mentions of a name are one student, and which row of the roster that student is.

use hashbrown::{HashMap, HashSet};

use super::layout::identity;
use super::person::Person;
use super::roster::{Fit, Found, Roster};
use crate::text::{count, listed};

#[derive(Clone)]
pub(super) struct Member {
    pub(super) person: Person,
    section: String,
    /// A position among the roster's students.
    pub(super) on_roster: Option<usize>,
}

/// What makes two mentions one student: the name, and the id or else the section.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    name: String,
    id: Option<String>,
    section: String,
}

#[derive(Default)]
pub(super) struct Students {
    pub(super) members: Vec<Member>,
    /// Each one's position in `members`.
    numbers: HashMap<Identity, usize>,
    /// The same for those in a section, by name. Nothing if several have that name.
    in_sections: HashMap<String, Option<usize>>,
}

impl Students {
    /// A student's position. They are added if they are new. Late work need not say which section it
    /// is from, so it must come after the rest.
    pub(super) fn enrol(&mut self, person: &Person, section: &str, is_late: bool) -> usize {
        let mut key = Identity {
            name: identity(&person.name),
            id: person.id.clone(),
            section: String::new(),
        };
        if key.id.is_some() {
            // Canvas spells a name with spaces in one export, and without in another.
            key.name.retain(|c| c != ' ');
        } else {
            key.section = section.to_owned();
        }
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let number = self.members.len();
        if !key.section.is_empty() {
            let entry = self.in_sections.entry(key.name.clone());
            entry
                .and_modify(|only| *only = None)
                .or_insert(Some(number));
        } else if is_late
            && key.id.is_none()
            && let Some(&Some(only)) = self.in_sections.get(&key.name)
        {
            return only;
        }
        self.numbers.insert(key, number);
        self.members.push(Member {
            person: person.clone(),
            section: section.to_owned(),
            on_roster: None,
        });
        number
    }

    /// Makes the roster's students the first members, followed by those who are not on it. Returns
    /// the new position of each old member.
    pub(super) fn follow(&mut self, roster: &Roster, warnings: &mut Vec<String>) -> Vec<usize> {
        let found = self.find_on(roster);
        let old = std::mem::take(&mut self.members);
        for (position, enrolled) in roster.sheet.students.iter().enumerate() {
            let mut person = Person::without_id(enrolled.name.clone());
            person.id = enrolled.id.clone();
            self.members.push(Member {
                person,
                section: enrolled.section.clone(),
                on_roster: Some(position),
            });
        }
        let mut positions = Vec::with_capacity(old.len());
        let mut guessed = Vec::new();
        let mut strangers = Vec::new();
        for (member, found) in old.into_iter().zip(found) {
            let Some(found) = found else {
                strangers.push(member.person.name.clone());
                positions.push(self.members.len());
                self.members.push(member);
                continue;
            };
            if found.fit == Fit::Part {
                let full_name = &self.members[found.student].person.name;
                guessed.push(format!("{} is \"{full_name}\"", member.person.name));
            }
            positions.push(found.student);
        }
        if !guessed.is_empty() {
            warnings.push(format!("going by part of a name, {}", listed(&guessed)));
        }
        if !strangers.is_empty() {
            let names = count(strangers.len(), "name");
            let list = listed(&strangers);
            warnings.push(format!("no one student on the roster fits {names}: {list}"));
        }
        positions
    }

    /// Each member on the roster. Two may be one student, but only if both fit beyond doubt.
    fn find_on(&self, roster: &Roster) -> Vec<Option<Found>> {
        let find = |member: &Member| roster.find(&member.person, &member.section);
        let mut found: Vec<Option<Found>> = self.members.iter().map(find).collect();
        let mut rivals: HashMap<usize, Vec<&Person>> = HashMap::new();
        for (member, found) in self.members.iter().zip(&found) {
            if let Some(found) = found {
                rivals
                    .entry(found.student)
                    .or_default()
                    .push(&member.person);
            }
        }
        for (member, slot) in self.members.iter().zip(&mut found) {
            let Some(found) = *slot else { continue };
            let own = &member.person;
            let rivals = &rivals[&found.student];
            let is_someone_else = |rival: &&Person| {
                own.id.is_some() && rival.export == own.export && rival.id != own.id
            };
            let is_contested = rivals.len() > 1 && !found.is_sure();
            if is_contested || (found.fit < Fit::ExportId && rivals.iter().any(is_someone_else)) {
                *slot = None;
            }
        }
        found
    }

    /// The members, with an id or a section in brackets after each name that several have.
    pub(super) fn with_distinct_names(&self) -> Vec<Member> {
        let mut bearers: HashMap<&str, usize> = HashMap::with_capacity(self.members.len());
        for member in &self.members {
            *bearers.entry(&member.person.name).or_default() += 1;
        }
        let mut members = self.members.clone();
        if bearers.len() == members.len() {
            return members;
        }
        let mut taken = HashSet::new();
        for member in &mut members {
            let person = &mut member.person;
            let distinction = person.id.as_deref().unwrap_or(&member.section);
            if bearers[person.name.as_str()] > 1 && !distinction.is_empty() {
                person.name = format!("{} ({distinction})", person.name);
            }
            while !taken.insert(person.name.clone()) {
                person.name.push('\'');
            }
        }
        members
    }
}
