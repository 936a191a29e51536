//! Why a comparison of patterns is undecided.

use crate::limits::Exhausted;

/// For a search that found nothing on a machine that is endless or inexact.
pub(super) fn undecidable(feature: &str) -> Exhausted {
    Exhausted::Other(format!(
        "no difference was found, but {feature} cannot be decided exactly"
    ))
}

/// Why the matcher could not run a pattern on a witness.
pub(super) fn unconfirmed(cause: Exhausted, length: usize) -> String {
    match cause {
        Exhausted::Work => format!(
            "a difference was found in {length} characters, but confirming it takes too long"
        ),
        cause => cause.to_string(),
    }
}
