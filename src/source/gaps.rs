//! Edits in the parts of a file that could not be read. One may be to a pattern, or to a string in one.

use std::collections::BTreeMap;

use super::lines::Lines;
use super::site::Survey;

/// For each gap, the first line, from 1, of a hunk that is suspect, with the reason.
///
/// `may_hold` is the cheap test for patterns. In JSON and YAML, which are `is_data`, no string is
/// used anywhere but where it stands.
pub(super) fn suspect_edits(
    surveys: &[Survey; 2],
    lines: &Lines,
    is_data: bool,
    may_hold: impl Fn(&str) -> bool,
) -> BTreeMap<usize, String> {
    let has_sites = surveys.iter().any(|survey| !survey.sites.is_empty());
    let mut suspects = BTreeMap::new();
    for (side, version) in ["old", "new"].into_iter().enumerate() {
        for (bytes, why) in &surveys[side].gaps {
            let may_use_strings =
                (has_sites && !is_data) || may_hold(&lines.texts[side][bytes.clone()]);
            for hunk in &lines.hunks()[lines.hunks_at(side, bytes)] {
                let edited = [0, 1].map(|side| lines.text(side, &hunk[side]));
                let has_string = is_data
                    || edited
                        .iter()
                        .any(|text| text.contains(['"', '\'', '`', '/', '\\']));
                if (has_string && may_use_strings) || edited.into_iter().any(&may_hold) {
                    let reason = format!(
                        "this edit may be to a pattern, and in the {version} version {why}"
                    );
                    suspects.insert(hunk[1].start + 1, reason);
                    break;
                }
            }
        }
    }
    suspects
}
