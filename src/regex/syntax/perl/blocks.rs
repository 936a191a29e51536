//! Unicode's blocks, as Java names them in `\p{InGreek}`.

use std::sync::LazyLock;

use hashbrown::HashMap;
use unicode_blocks::{
    AHOM, COMBINING_DIACRITICAL_MARKS_FOR_SYMBOLS, CYRILLIC_SUPPLEMENT,
    EGYPTIAN_HIEROGLYPH_FORMAT_CONTROLS, GREEK_AND_COPTIC, HIGH_PRIVATE_USE_SURROGATES,
    HIGH_SURROGATES, LOW_SURROGATES, TANGUT_SUPPLEMENT, UnicodeBlock, find_unicode_block,
};

use crate::alphabet::CharSet;
use crate::regex::tree::edition::Edition;

/// Every block begins at a multiple of this.
const ALIGNMENT: u32 = 16;

/// Java takes the identifier of a block, or a name with or without its spaces, in upper case.
static BY_NAME: LazyLock<HashMap<String, UnicodeBlock>> = LazyLock::new(|| {
    let mut blocks = HashMap::new();
    for block in all() {
        for name in [block.name(), first_name(block)].map(str::to_ascii_uppercase) {
            blocks.insert(name.replace(' ', ""), block);
            blocks.insert(name, block);
        }
        blocks.insert(identifier(block), block);
    }
    blocks
});

/// The code points of the block with this name, assigned or not.
pub(super) fn by_name(name: &str, edition: Edition) -> Option<CharSet> {
    let name = name.to_ascii_uppercase();
    // Java keeps this name for what is now three blocks, but puts nothing in it.
    if name == "SURROGATES_AREA" {
        return Some(CharSet::default());
    }
    let block = *BY_NAME.get(&name)?;
    members(block, edition)
}

/// The same for Ruby, which ignores case, spaces, hyphens and underscores. `name` has none of
/// those, and is in lower case.
pub(super) fn by_loose_name(name: &str, edition: Edition) -> Option<CharSet> {
    let loose = |own: &str| own.to_ascii_lowercase().replace([' ', '-'], "");
    members(all().find(|block| loose(block.name()) == name)?, edition)
}

/// Nothing if the edition lacks the block.
fn members(block: UnicodeBlock, edition: Edition) -> Option<CharSet> {
    let set = CharSet::range(block.start(), end(block, edition));
    let is_in_edition = !set.intersect(edition.assigned()).is_empty();
    is_in_edition.then_some(set)
}

pub(super) fn holding(code: u32) -> Option<UnicodeBlock> {
    match char::from_u32(code) {
        Some(c) => find_unicode_block(c),
        None => [HIGH_SURROGATES, HIGH_PRIVATE_USE_SURROGATES, LOW_SURROGATES]
            .into_iter()
            .find(|block| (block.start()..=block.end()).contains(&code)),
    }
}

/// The name of its constant in Java, such as `LATIN_1_SUPPLEMENT`.
pub(super) fn identifier(block: UnicodeBlock) -> String {
    first_name(block)
        .to_ascii_uppercase()
        .replace([' ', '-'], "_")
}

fn all() -> impl Iterator<Item = UnicodeBlock> {
    let starts = (0..=CharSet::MAX).step_by(ALIGNMENT as usize);
    starts.filter_map(|code| holding(code).filter(|block| block.start() == code))
}

/// Unicode has renamed three blocks since Java took them in.
fn first_name(block: UnicodeBlock) -> &'static str {
    if block == GREEK_AND_COPTIC {
        "Greek"
    } else if block == CYRILLIC_SUPPLEMENT {
        "Cyrillic Supplementary"
    } else if block == COMBINING_DIACRITICAL_MARKS_FOR_SYMBOLS {
        "Combining Marks for Symbols"
    } else {
        block.name()
    }
}

/// Three blocks have been resized.
fn end(block: UnicodeBlock, edition: Edition) -> u32 {
    if block == AHOM && edition < Edition::V14 {
        0x1173f
    } else if block == TANGUT_SUPPLEMENT && edition < Edition::V14 {
        0x18d8f
    } else if block == EGYPTIAN_HIEROGLYPH_FORMAT_CONTROLS && edition < Edition::V15 {
        0x1343f
    } else {
        block.end()
    }
}
