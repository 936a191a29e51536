//! What has to be proven [piece by piece](super::piecewise) for two patterns to agree under a view.

use super::groups::Paired;
use super::piecewise::{Agreement, Claim, End, Start};
use super::prepared::Prepared;
use crate::alphabet::CharSet;
use crate::question::{Expect, View};
use crate::regex::plain::replay::is_about_positions;
use crate::regex::tree::{Tree, Units, references};

/// The claim that settles a view, which compares `groups` too if there are any. Some have none.
pub(crate) fn claim(
    view: View,
    groups: Option<Paired>,
    expect: Expect,
    prepared: &Prepared,
) -> Option<Claim> {
    if prepared.is_mixed && (view == View::All || !are_alike_in_units(prepared)) {
        return None;
    }
    let agreement = match (expect, groups) {
        (Expect::Subset, _) => Agreement::Subset,
        (Expect::Superset, _) => Agreement::Superset,
        (Expect::Same, Some(Paired::Numbers(numbers))) => Agreement::Preferring(numbers),
        (Expect::Same, None) if is_about_positions(view) => Agreement::Preferring(0..0),
        (Expect::Same, None) => Agreement::Matching,
        _ => return None,
    };
    let trees = prepared.pair();
    let (start, end) = match view {
        View::Full => (Start::OfText, End::OfText),
        View::Prefix => (Start::OfText, End::Anywhere),
        View::Search => (Start::SomePlace, End::Anywhere),
        View::All if trees.into_iter().any(Tree::may_report_empty) => {
            if trees[0].rule_after_empty() != trees[1].rule_after_empty() {
                return None;
            }
            (Start::EachPlace, End::Unknown)
        }
        View::Span | View::Groups | View::Offsets | View::All => (Start::EachPlace, End::Anywhere),
    };
    let claim = Claim {
        agreement,
        start,
        end,
    };
    if trees.into_iter().any(Tree::prefers_longest) {
        return for_longest_match(claim, trees);
    }
    Some(claim)
}

/// Where the longest match wins, the order of trying things does not say which that is. But the set
/// of all ends does, if it is so on both sides and no group is compared.
fn for_longest_match(claim: Claim, trees: [&Tree; 2]) -> Option<Claim> {
    let Agreement::Preferring(groups) = &claim.agreement else {
        return Some(claim);
    };
    let are_both = trees.into_iter().all(Tree::prefers_longest);
    (are_both && groups.is_empty()).then_some(Claim {
        agreement: Agreement::Matching,
        end: End::Unknown,
        ..claim
    })
}

/// Whether the prepared trees, backreferences and all, do in their units what the given ones do.
fn are_alike_in_units(prepared: &Prepared) -> bool {
    // Patterns that were rewritten in bytes are right only on some chosen characters.
    if prepared.trees[0].units == Units::Bytes {
        return false;
    }
    let recorded = references::recorded(&prepared.trees, &prepared.universe);
    let has_call = |tree: &Tree| !tree.root.called_groups().is_empty();
    recorded.chars.minus(&CharSet::range(0, 0x7f)).is_empty()
        && !prepared.pair().into_iter().any(has_call)
}
