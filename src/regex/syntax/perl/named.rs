//! The classes that have names, such as `\d`, `[:alpha:]` and `\p{Lu}`, as each engine defines
//! them.

use std::sync::Arc;

use super::blocks;
use super::flags::{AsciiOnly, Flags};
use crate::alphabet::CharSet;
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::syntax::versions::Change;
use crate::regex::tree::edition::{ByEdition, Edition, UNKNOWN_SCRIPT};
use crate::regex::tree::unicode::{
    ASCII_DIGIT, ASCII_SPACE, ASCII_WORD, WHITE_SPACE, WORD_PROPERTIES, char_class, posix,
};

static DIGIT: ByEdition = ByEdition::new(|edition| edition.table("Nd"));
static WORD: ByEdition = ByEdition::new(|edition| edition.table(WORD_PROPERTIES));
static ALPHANUMERIC_WORD: ByEdition =
    ByEdition::new(|edition| edition.table("L N").union(&char_class("_")));
static ACCENTED_WORD: ByEdition = ByEdition::new(|edition| edition.table("L N Mn Pc"));

const FULL_WIDTH_HEX_DIGITS: &str = "０-９Ａ-Ｆａ-ｆ";
/// The control characters that Java lets stand in an identifier.
const IGNORABLE_CONTROLS: &str = "\0-\x08\x0e-\x1b\x7f-\u{9f}";
/// Unicode leaves this letter out of identifiers, and Java does not.
const VERTICAL_TILDE: &str = "\u{2e2f}";

/// PCRE leaves out of `Bidi_Mirrored` these, which have no character as their mirror image.
const MIRRORED_ALONE: &str = "\
    ⅀∁-∄∑∖√-∝∦∫-∳∹∻∾-≂≄≆-≋≟-≠≢≭⊌⊧⊪⊬-⊯⊾-⊿⋵⋸-⋹⋿⌠-⌡⟀⟌⟓-⟔⦜-⦟⦢⦦-⦧\
    ⧂-⧃⧉⧎⧜⧡⧣-⧥⧴⧶-⧷⨊-⨜⨞-⨡⨤⨦⨩⨾⩗-⩘⩪-⩭⩯-⩰⩳-⩴⪣\u{2adc}⫢⫦⫳⫻⫽𝛛𝜕𝝏𝞉𝟃";

/// Properties of Unicode that PCRE lacks, besides the long names of those that begin with `Other_`.
const NOT_IN_PCRE: [&str; 9] = [
    "hyphen", "oalpha", "odi", "ogrext", "oidc", "oids", "olower", "omath", "oupper",
];

const HORIZONTAL_SPACE: &str = "\t \u{a0}\u{1680}\u{180e}\u{2000}-\u{200a}\u{202f}\u{205f}\u{3000}";
const VERTICAL_SPACE: &str = "\n-\r\u{85}\u{2028}\u{2029}";

/// The class of `\d`, `\s`, `\w`, `\h` or `\v`, or for a capital letter its complement.
pub(super) fn shorthand(letter: char, flags: &Flags) -> Arc<CharSet> {
    let set = match letter.to_ascii_lowercase() {
        'h' => char_class(HORIZONTAL_SPACE).into(),
        'v' => char_class(VERTICAL_SPACE).into(),
        'd' => digit(flags),
        's' => space(flags),
        _ => word(flags),
    };
    if letter.is_ascii_uppercase() {
        set.complement().into()
    } else {
        set
    }
}

fn digit(flags: &Flags) -> Arc<CharSet> {
    if !flags.unicode || flags.ascii.digit {
        return ASCII_DIGIT.clone();
    }
    DIGIT.get(flags.rules.edition()).clone()
}

fn space(flags: &Flags) -> Arc<CharSet> {
    match flags.dialect {
        Go => char_class("\t\n\x0c\r ").into(),
        _ if !flags.unicode || flags.ascii.space => ASCII_SPACE.clone(),
        Python => WHITE_SPACE.union(&char_class("\x1c-\x1f")).into(),
        Pcre => pcre_space().into(),
        _ => WHITE_SPACE.clone(),
    }
}

fn pcre_space() -> CharSet {
    WHITE_SPACE.union(&char_class(HORIZONTAL_SPACE))
}

fn word(flags: &Flags) -> Arc<CharSet> {
    match flags.dialect {
        Go => flags.folded(CharSet::clone(&ASCII_WORD)).into(),
        _ if !flags.unicode || flags.ascii.word => ASCII_WORD.clone(),
        Python => ALPHANUMERIC_WORD.get(flags.rules.edition()).clone(),
        Pcre => pcre_word(flags),
        _ => WORD.get(flags.rules.edition()).clone(),
    }
}

fn pcre_word(flags: &Flags) -> Arc<CharSet> {
    let sets = if flags.rules.has(Change::AccentsInWords) {
        &ACCENTED_WORD
    } else {
        &ALPHANUMERIC_WORD
    };
    sets.get(flags.rules.edition()).clone()
}

/// The class `[:name:]` of PCRE or Go.
pub(super) fn bracketed(name: &str, flags: &Flags) -> Option<CharSet> {
    if flags.dialect == Go {
        return Some(flags.folded(posix(name)?));
    }
    let AsciiOnly {
        posix: is_ascii,
        posix_digits,
        ..
    } = flags.ascii;
    if !flags.unicode || is_ascii || posix_digits && name.ends_with("digit") {
        return match name {
            "lower" | "upper" if flags.ignore_case => posix("alpha"),
            _ => posix(name),
        };
    }
    let table = |names| flags.rules.properties().table(names);
    // Both `graph` and `print` leave out these marks of the direction of writing.
    let visible = || table("L M N P S Cf").minus(&char_class("\u{61c}\u{2066}-\u{2069}"));
    Some(match name {
        "alnum" => table("L N"),
        "alpha" => table("L"),
        "blank" => char_class(HORIZONTAL_SPACE),
        "cntrl" => table("Cc"),
        "digit" => table("Nd"),
        "space" => pcre_space(),
        "word" => CharSet::clone(&pcre_word(flags)),
        "graph" => visible().minus(&char_class("\u{180e}")),
        "print" => visible().union(&table("Zs")),
        "lower" => table("Ll"),
        "upper" => table("Lu"),
        "xdigit" if flags.rules.has(Change::FullWidthHexDigits) => {
            posix(name)?.union(&char_class(FULL_WIDTH_HEX_DIGITS))
        }
        "punct" => table("P").union(&posix(name)?),
        _ => posix(name)?,
    })
}

/// One of the three categories of cased letters.
fn pcre_cased(category: &str, flags: &Flags) -> CharSet {
    let is_any = flags.ignore_case && flags.rules.has(Change::CaselessCategories);
    flags
        .rules
        .properties()
        .table(if is_any { "LC" } else { category })
}

/// The class `\p{name}`.
pub(super) fn by_property(name: &str, flags: &Flags) -> Option<CharSet> {
    match flags.dialect {
        Pcre => in_pcre(name, flags),
        Java => in_java(name, flags),
        _ => {
            let set = in_go(name, flags)?;
            // Go has no table of the other cases of `LC`, which would add one accent.
            let is_unfolded = !flags.ignore_case || set == flags.rules.properties().table("LC");
            Some(if is_unfolded { set } else { flags.folded(set) })
        }
    }
}

/// A general category by any of its names.
fn category(name: &str, edition: Edition) -> Option<CharSet> {
    edition.property(&format!("gc={name}"))
}

/// A general category by its one or two letters, in the case that Unicode writes them.
fn short_category(name: &str, edition: Edition) -> Option<CharSet> {
    match name.as_bytes() {
        [b'A'..=b'Z'] | [b'A'..=b'Z', b'a'..=b'z'] => category(name, edition),
        _ => None,
    }
}

fn script(name: &str, edition: Edition) -> Option<CharSet> {
    edition.property(&format!("sc={name}"))
}

/// The characters of a script, and those of other scripts that are used with it.
fn extended_script(name: &str, edition: Edition) -> Option<CharSet> {
    let extensions = edition.property(&format!("scx={name}"))?;
    Some(extensions.union(&script(name, edition)?))
}

fn in_go(name: &str, flags: &Flags) -> Option<CharSet> {
    let edition = flags.rules.properties();
    let loose = name.to_ascii_lowercase().replace([' ', '_', '-'], "");
    if UNKNOWN_SCRIPT.contains(&loose.as_str()) {
        return None;
    }
    if flags.rules.has(Change::MoreProperties) {
        return match loose.as_str() {
            // `property` would ignore this prefix, but Go does not.
            _ if loose.starts_with("is") => None,
            "any" | "ascii" | "assigned" => edition.property(name),
            _ => category(name, edition).or_else(|| script(name, edition)),
        };
    }
    match name {
        "Any" => Some(CharSet::all()),
        "C" => Some(edition.table("Cc Cf Co Cs")),
        // `property` would take these spellings, but Go does not.
        "Cn" | "Lc" => None,
        _ if name.starts_with("Is") || !name.starts_with(char::is_uppercase) => None,
        _ => short_category(name, edition).or_else(|| script(name, edition)),
    }
}

fn in_pcre(name: &str, flags: &Flags) -> Option<CharSet> {
    let edition = flags.rules.properties();
    let name = name
        .to_ascii_lowercase()
        .replace([' ', '_', '-'], "")
        .replace(':', "=");
    match name.split_once('=').unwrap_or(("", &name)) {
        ("", name) => pcre_without_key(name, flags),
        ("sc" | "script", name) => script(name, edition),
        ("scx" | "scriptextensions", name) => extended_script(name, edition),
        _ => None,
    }
}

/// `name` is in lower case, without spaces, hyphens or underscores.
fn pcre_without_key(name: &str, flags: &Flags) -> Option<CharSet> {
    let edition = flags.rules.properties();
    match name {
        "any" => Some(CharSet::all()),
        "ascii" => edition.property(name),
        "l&" => Some(edition.table("LC")),
        "xan" => Some(edition.table("L N")),
        "xsp" | "xps" => Some(pcre_space()),
        "xwd" => Some(CharSet::clone(&pcre_word(flags))),
        "lu" | "ll" | "lt" => Some(pcre_cased(name, flags)),
        "bidim" | "bidimirrored" => Some(edition.table(name).minus(&char_class(MIRRORED_ALONE))),
        _ if name.starts_with("other") || NOT_IN_PCRE.contains(&name) => None,
        "xuc" => Some(char_class("$@`\u{a0}-\u{10ffff}")),
        // `property` would ignore this prefix, but PCRE does not.
        _ if name.starts_with("is") => None,
        _ => match category(name, edition) {
            // A category has only its short name.
            Some(set) => (name.len() <= 2).then_some(set),
            None => extended_script(name, edition).or_else(|| edition.property(name)),
        },
    }
}

fn in_java(name: &str, flags: &Flags) -> Option<CharSet> {
    let edition = flags.rules.properties();
    if let Some((key, value)) = name.split_once('=') {
        return match key.to_ascii_lowercase().as_str() {
            "sc" | "script" => script(value, edition),
            "blk" | "block" => blocks::by_name(value, edition),
            "gc" | "general_category" => java_plain(value, flags),
            _ => None,
        };
    }
    if let Some(name) = name.strip_prefix("In") {
        return blocks::by_name(name, edition);
    }
    if let Some(name) = name.strip_prefix("Is") {
        return java_binary(name, flags)
            .or_else(|| java_posix(name, flags))
            .or_else(|| java_plain(name, flags))
            .or_else(|| script(name, edition));
    }
    if flags.unicode
        && let Some(set) = java_posix(name, flags)
    {
        return Some(set);
    }
    java_plain(name, flags)
}

/// When case is ignored, each of Java's three properties of case stands for them all.
fn java_cased(name: &str, flags: &Flags) -> CharSet {
    let edition = flags.rules.properties();
    if flags.ignore_case {
        edition.table("Lowercase Uppercase Lt")
    } else {
        edition.table(name)
    }
}

/// The binary properties, which Java writes after `Is`.
fn java_binary(name: &str, flags: &Flags) -> Option<CharSet> {
    let edition = flags.rules.properties();
    let name = name.to_ascii_lowercase().replace('_', "");
    Some(match name.as_str() {
        "alphabetic" | "assigned" | "control" | "ideographic" | "joincontrol" => {
            edition.table(&name)
        }
        "letter" | "noncharactercodepoint" | "punctuation" | "whitespace" => edition.table(&name),
        "hexdigit" => edition.table("Nd Hex_Digit"),
        "lowercase" | "uppercase" => java_cased(&name, flags),
        "titlecase" => java_cased("Lt", flags),
        "word" => CharSet::clone(WORD.get(edition)),
        "emoji"
        | "emojipresentation"
        | "emojimodifier"
        | "emojimodifierbase"
        | "emojicomponent"
        | "extendedpictographic"
            if flags.rules.has(Change::EmojiProperties) =>
        {
            edition.table(&name)
        }
        _ => return None,
    })
}

/// The POSIX names as `UNICODE_CHARACTER_CLASS` reads them.
fn java_posix(name: &str, flags: &Flags) -> Option<CharSet> {
    let edition = flags.rules.properties();
    Some(match name.to_ascii_lowercase().as_str() {
        name @ ("alpha" | "space" | "punct" | "cntrl" | "digit") => edition.table(name),
        name @ ("lower" | "upper") => java_cased(name, flags),
        "xdigit" => edition.table("Nd Hex_Digit"),
        "alnum" => edition.table("Alphabetic Nd"),
        "blank" => edition.table("Zs").union(&char_class("\t")),
        "graph" => edition.table("Z Cc Cs Cn").complement(),
        "print" => edition.table("Zl Zp Cc Cs Cn").complement(),
        _ => return None,
    })
}

/// The names that need no prefix: categories, POSIX classes in ASCII, and the methods of
/// `java.lang.Character`.
fn java_plain(name: &str, flags: &Flags) -> Option<CharSet> {
    let edition = flags.rules.properties();
    Some(match name {
        "Lu" | "Ll" | "Lt" if flags.ignore_case => edition.table("LC"),
        "Lower" | "Upper" if flags.ignore_case => posix("alpha")?,
        "ASCII" | "Alnum" | "Alpha" | "Blank" | "Cntrl" | "Digit" | "Graph" | "Lower" | "Print"
        | "Punct" | "Space" | "Upper" | "XDigit" => posix(&name.to_ascii_lowercase())?,
        "LC" => edition.table("LC"),
        "LD" | "javaLetterOrDigit" => edition.table("L Nd"),
        "L1" => CharSet::range(0, 0xff),
        "all" => CharSet::all(),
        "javaLowerCase" => java_cased("Lowercase", flags),
        "javaUpperCase" => java_cased("Uppercase", flags),
        "javaTitleCase" => java_cased("Lt", flags),
        "javaAlphabetic" => edition.table("Alphabetic"),
        "javaIdeographic" => edition.table("Ideographic"),
        "javaDigit" => edition.table("Nd"),
        "javaDefined" => edition.table("Assigned"),
        "javaLetter" => edition.table("L"),
        "javaSpaceChar" => edition.table("Z"),
        "javaISOControl" => edition.table("Cc"),
        "javaMirrored" => edition.table("Bidi_Mirrored"),
        "javaWhitespace" => edition
            .table("Z")
            .union(&char_class("\t-\r\x1c-\x1f"))
            .minus(&char_class("\u{a0}\u{2007}\u{202f}")),
        "javaJavaIdentifierStart" => edition.table("L Nl gc=Sc Pc"),
        "javaIdentifierIgnorable" => edition.table("Cf").union(&char_class(IGNORABLE_CONTROLS)),
        "javaUnicodeIdentifierStart" => {
            edition.table("ID_Start").union(&char_class(VERTICAL_TILDE))
        }
        "javaUnicodeIdentifierPart" => edition
            .table("ID_Continue Cf")
            .union(&char_class(IGNORABLE_CONTROLS))
            .union(&char_class(VERTICAL_TILDE)),
        "javaJavaIdentifierPart" => edition
            .table("L Nl gc=Sc Pc Nd Mc Mn Cf")
            .union(&char_class(IGNORABLE_CONTROLS)),
        _ => short_category(name, edition)?,
    })
}
