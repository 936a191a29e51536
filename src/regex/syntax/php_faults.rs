//! Where PHP's own loop over the matches does not do what a pattern says.

use crate::regex::tree::{Departure, Reach, Tree, Units, utf8};

/// Adds the fault to a tree that it can touch. `source` is the tree's body.
pub(super) fn note(tree: &mut Tree, source: &str, modifiers: &str) {
    // PHP goes by its own modifier, and does not see a `(*UTF)` in the pattern.
    if tree.units != Units::Bytes && !modifiers.contains('u') && tree.may_report_empty() {
        let fault = "steps into a character after an empty match if (*UTF) stands in for u";
        let reach = Reach::TextsWith(utf8::ascii().complement());
        Departure::note(&mut tree.departures, fault, reach, source);
    }
}
