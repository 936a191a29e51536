//! Patterns that left one file and appeared in another.
//!
//! Each file is compared alone, which shows such a pattern as removed here and added there, and
//! lets both pass. So the two are joined again: by their text if it is the same, and else by their
//! name.

use std::collections::BTreeMap;

use super::edit::FileEdit;
use super::kind::common_language;
use super::policy::Policy;
use super::report::{Judged, SourceFile};
use crate::source::{self, Site, Unresolved};

/// A removed or an added pattern, with the position of its file.
struct Loose {
    file: usize,
    site: Site,
}

/// `files` has the result of each of `edits`.
pub(super) fn follow(edits: &[FileEdit], files: &mut [SourceFile], policy: &Policy) {
    let mut removed = Vec::new();
    let mut added = Vec::new();
    for (file, result) in files.iter_mut().enumerate() {
        removed.extend(result.removed.drain(..).map(|site| Loose { file, site }));
        added.extend(result.added.drain(..).map(|site| Loose { file, site }));
    }
    let mut pairs = Vec::new();
    let text = |own: &Loose| {
        let site = &own.site;
        Some((site.dialect, site.pattern.clone()?, site.flags.clone()))
    };
    let name = |own: &Loose| Some((own.site.dialect, own.site.name.clone()?));
    pairs.extend(take_pairs(&mut removed, &mut added, name, true));
    take_pairs(&mut removed, &mut added, text, false);

    for (old, new) in pairs {
        let (before, after) = (&edits[old.file], &edits[new.file]);
        if text(&old).is_some() && text(&old) == text(&new) {
            continue;
        }
        let language = common_language(before.language, after.language).unwrap_or(after.language);
        let texts = [&before.versions[0].text, &after.versions[1].text];
        let diff = source::compare(texts[0], texts[1], language, &after.settings);
        let moved_from = before.paths.old.clone();
        let mut changes = diff.changes.into_iter();
        if let Some(change) =
            changes.find(|own| (own.old_line, own.line) == (old.site.line, new.site.line))
        {
            let changes = &mut files[new.file].changes;
            changes.push(Judged {
                moved_from,
                ..policy.change(after, change)
            });
            changes.sort_by_key(|own| own.finding.line);
        } else {
            let unresolved = Unresolved {
                line: new.site.line,
                column: new.site.column,
                identity: format!("{:?} {:?}", text(&old), text(&new)),
                name: new.site.name,
                reason: "it moved and changed".to_owned(),
            };
            files[new.file].unresolved.push(Judged {
                moved_from,
                ..policy.unresolved(after, unresolved)
            });
        }
    }
    for own in removed {
        files[own.file].removed.push(own.site);
    }
    for own in added {
        files[own.file].added.push(own.site);
    }
}

fn take_pairs<K: Ord>(
    removed: &mut Vec<Loose>,
    added: &mut Vec<Loose>,
    key: impl Fn(&Loose) -> Option<K>,
    only_unique: bool,
) -> Vec<(Loose, Loose)> {
    let mut groups: BTreeMap<Option<K>, [Vec<Loose>; 2]> = BTreeMap::new();
    for (side, list) in [&mut *removed, &mut *added].into_iter().enumerate() {
        for own in list.drain(..) {
            groups.entry(key(&own)).or_default()[side].push(own);
        }
    }
    let mut pairs = Vec::new();
    for (key, [mut old, mut new]) in groups {
        if key.is_some() && (!only_unique || (old.len() == 1 && new.len() == 1)) {
            let count = old.len().min(new.len());
            pairs.extend(old.drain(..count).zip(new.drain(..count)));
        }
        removed.extend(old);
        added.extend(new);
    }
    for list in [removed, added] {
        list.sort_by_key(|own| (own.file, own.site.line, own.site.column));
    }
    pairs
}
