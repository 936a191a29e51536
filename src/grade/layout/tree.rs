//! All the files of a class as one tree, in which a zip is a folder.

use hashbrown::{HashMap, HashSet};
use index_vec::IndexVec;

use super::gradescope::Gradescope;
use crate::grade::files::{Argument, File};
use crate::id::id_type;

/// Below this many folders, the rest of a path is taken as one name. It bounds every recursion.
const MAX_DEPTH: usize = 48;

id_type! {
    /// A file or a folder. A folder comes before all that is in it.
    pub(super) struct EntryId;
}

/// The only argument, or else the folder that all the arguments are in.
pub(super) const ROOT: EntryId = EntryId::new(0);

pub(super) struct Entry<'a> {
    pub(super) name: &'a str,
    /// The root is its own parent.
    pub(super) parent: EntryId,
    pub(super) children: Vec<EntryId>,
    /// Nothing for a folder that only the paths inside it show.
    pub(super) file: Option<&'a File>,
}

impl Entry<'_> {
    pub(super) fn is_folder(&self) -> bool {
        self.file.is_none_or(File::is_folder)
    }
}

pub(super) struct Tree<'a> {
    pub(super) entries: IndexVec<EntryId, Entry<'a>>,
}

impl<'a> Tree<'a> {
    /// Several arguments lie side by side if their names differ and each `stands_alone`. Otherwise
    /// the folders that they are in must be what tells them apart, so those are in the tree too.
    pub(super) fn new(
        arguments: &[&'a Argument],
        stands_alone: impl Fn(&Argument) -> bool,
    ) -> Self {
        let mut seen = HashSet::new();
        let mut arguments = arguments.to_vec();
        arguments.retain(|argument| seen.insert(&argument.place));
        // An argument inside another adds nothing.
        let mut outermost = arguments.clone();
        outermost.retain(|argument| {
            let is_given = |length| seen.contains(&argument.place[..length].to_vec());
            seen.len() == 1 || !(1..argument.place.len()).any(is_given)
        });

        let shared = shared_folders(&outermost);
        let mut names = HashSet::new();
        let is_flat = outermost.len() > 1
            && outermost
                .iter()
                .all(|argument| names.insert(argument.name()) && stands_alone(argument));
        let root_name = outermost[0].place[..shared].last();
        let mut builder = Builder::new(root_name.map_or("", String::as_str));
        for argument in outermost {
            let skipped = if is_flat {
                argument.place.len().saturating_sub(1)
            } else {
                shared
            };
            builder.add_argument(argument, &argument.place[skipped..]);
        }
        builder.tree
    }

    /// The entries from just below the root down to this one.
    pub(super) fn lineage(&self, mut id: EntryId) -> Vec<EntryId> {
        let mut lineage = Vec::new();
        while id != ROOT {
            lineage.push(id);
            id = self.entries[id].parent;
        }
        lineage.reverse();
        lineage
    }

    pub(super) fn names(&self, ids: &[EntryId]) -> Vec<&'a str> {
        ids.iter().map(|&id| self.entries[id].name).collect()
    }

    /// An entry and all that is in it.
    pub(super) fn descendants(&self, id: EntryId) -> Vec<EntryId> {
        let mut found = vec![id];
        let mut done = 0;
        while done < found.len() {
            found.extend_from_slice(&self.entries[found[done]].children);
            done += 1;
        }
        found
    }
}

/// How many names, from the outermost, are of folders that hold every file of the arguments.
fn shared_folders(arguments: &[&Argument]) -> usize {
    let first = &arguments[0].place;
    let mut shared = first.len();
    for argument in arguments {
        let folders = argument.place.len() - usize::from(argument.is_one_file());
        let pairs = argument.place[..folders].iter().zip(first);
        shared = shared.min(pairs.take_while(|(own, first)| own == first).count());
    }
    shared
}

struct Builder<'a> {
    tree: Tree<'a>,
    /// Each folder, by its parent and its name.
    folders: HashMap<(EntryId, &'a str), EntryId>,
}

impl<'a> Builder<'a> {
    fn new(root_name: &'a str) -> Self {
        let mut entries = IndexVec::new();
        entries.push(Entry {
            name: root_name,
            parent: ROOT,
            children: Vec::new(),
            file: None,
        });
        Self {
            tree: Tree { entries },
            folders: HashMap::new(),
        }
    }

    /// `place` is the argument's path from the root.
    fn add_argument(&mut self, argument: &'a Argument, place: &'a [String]) {
        for file in &argument.files {
            if Gradescope::is_metadata(file) {
                continue;
            }
            let inner = file.relative().splitn(MAX_DEPTH, '/');
            let outer = place.iter().map(String::as_str);
            let mut names = outer.chain(inner.filter(|name| !name.is_empty()));
            let Some(mut name) = names.next() else {
                continue;
            };
            let mut parent = ROOT;
            for next in names {
                parent = self.folder(parent, name);
                name = next;
            }
            let id = if file.is_folder() {
                self.folder(parent, name)
            } else {
                self.add(parent, name)
            };
            self.tree.entries[id].file = Some(file);
        }
    }

    fn folder(&mut self, parent: EntryId, name: &'a str) -> EntryId {
        if let Some(&id) = self.folders.get(&(parent, name)) {
            return id;
        }
        let id = self.add(parent, name);
        self.folders.insert((parent, name), id);
        id
    }

    fn add(&mut self, parent: EntryId, name: &'a str) -> EntryId {
        let id = self.tree.entries.push(Entry {
            name,
            parent,
            children: Vec::new(),
            file: None,
        });
        self.tree.entries[parent].children.push(id);
        id
    }
}
