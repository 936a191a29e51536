//! Patterns that left one file and appeared in another.
//!
//! Each file is compared alone, which shows such a pattern as removed here and added there, and
//! lets both pass. So the two are joined again, by their name or else by their text, and compared
//! as if they stood in one file.

use std::collections::BTreeMap;

use super::edit::FileEdit;
use super::kind::common_language;
use super::policy::Policy;
use super::report::{Judged, SourceFile};
use crate::source::{self, Site};

/// A removed or an added pattern, with the position of its file.
struct Loose {
    file: usize,
    site: Site,
}

/// The removed patterns and the added ones that are not joined yet.
struct Unjoined([Vec<Loose>; 2]);

/// `files` has the result of each of `edits`.
pub(super) fn follow(edits: &[FileEdit], files: &mut [SourceFile], policy: &Policy) {
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    for (file, result) in files.iter_mut().enumerate() {
        removed.extend(result.removed.drain(..).map(|site| Loose { file, site }));
        added.extend(result.added.drain(..).map(|site| Loose { file, site }));
    }
    let mut loose = Unjoined([removed, added]);
    let text = |site: &Site| Some((site.dialect, site.pattern.clone()?, site.flags.clone()));
    let name = |site: &Site| Some((site.dialect, site.name.clone()?));
    let mut pairs = loose.join(|site| name(site).zip(text(site)), |_, _| true);
    pairs.extend(loose.join(
        name,
        |old, new| matches!((old, new), ([old], [new]) if old.site.may_have_become(&new.site)),
    ));
    pairs.extend(loose.join(text, |_, _| true));

    let mut by_files: BTreeMap<[usize; 2], Vec<[Site; 2]>> = BTreeMap::new();
    for [old, new] in pairs {
        by_files
            .entry([old.file, new.file])
            .or_default()
            .push([old.site, new.site]);
    }
    for ([old, new], sites) in by_files {
        compare([&edits[old], &edits[new]], &sites, &mut files[new], policy);
    }
    let Unjoined([removed, added]) = loose;
    for own in removed {
        files[own.file].removed.push(own.site);
    }
    for own in added {
        files[own.file].added.push(own.site);
    }
}

/// Adds to the result of the new file what became of the patterns that moved there from the old.
fn compare(
    [old, new]: [&FileEdit; 2],
    sites: &[[Site; 2]],
    file: &mut SourceFile,
    policy: &Policy,
) {
    let language = common_language(old.language, new.language);
    let languages = [
        language.unwrap_or(old.language),
        language.unwrap_or(new.language),
    ];
    let texts = [old.versions[0].text.as_str(), new.versions[1].text.as_str()];
    let diff = source::compare_moved(texts, languages, sites, &new.settings);
    for change in diff.changes {
        file.changes.push(Judged {
            moved_from: old.paths.old.clone(),
            ..policy.change(new, change)
        });
    }
    for unresolved in diff.unresolved {
        file.unresolved.push(Judged {
            moved_from: old.paths.old.clone(),
            ..policy.unresolved(new, unresolved)
        });
    }
    file.changes.sort_by_key(|own| own.finding.line);
}

impl Unjoined {
    /// Takes out the pairs that have one key, if `may_join` allows it for all that have that key.
    fn join<K: Ord>(
        &mut self,
        key: impl Fn(&Site) -> Option<K>,
        may_join: impl Fn(&[Loose], &[Loose]) -> bool,
    ) -> Vec<[Loose; 2]> {
        let mut groups: BTreeMap<Option<K>, [Vec<Loose>; 2]> = BTreeMap::new();
        for (side, list) in self.0.iter_mut().enumerate() {
            for own in list.drain(..) {
                groups.entry(key(&own.site)).or_default()[side].push(own);
            }
        }
        let mut pairs = Vec::new();
        for (key, [mut old, mut new]) in groups {
            if key.is_some() && may_join(&old, &new) {
                let count = old.len().min(new.len());
                pairs.extend(
                    old.drain(..count)
                        .zip(new.drain(..count))
                        .map(<[Loose; 2]>::from),
                );
            }
            self.0[0].extend(old);
            self.0[1].extend(new);
        }
        for list in &mut self.0 {
            list.sort_by_key(|own| (own.file, own.site.line, own.site.column));
        }
        pairs
    }
}
