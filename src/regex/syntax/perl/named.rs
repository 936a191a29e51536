//! The classes that have names, such as `\d`, `[:alpha:]` and `\p{Lu}`, as each engine defines
//! them.

use std::sync::{Arc, LazyLock};

use super::flags::Flags;
use crate::alphabet::CharSet;
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::tree::unicode::{
    ALPHANUMERIC_WORD, ASCII_DIGIT, ASCII_SPACE, ASCII_WORD, DIGIT, Shared, WHITE_SPACE, WORD,
    char_class, in_python, posix, property, table,
};

static PYTHON_DIGIT: Shared = LazyLock::new(|| in_python(&DIGIT).into());
static PYTHON_WORD: Shared = LazyLock::new(|| in_python(&ALPHANUMERIC_WORD).into());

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
    match flags.dialect {
        _ if !flags.unicode => ASCII_DIGIT.clone(),
        Python => PYTHON_DIGIT.clone(),
        _ => DIGIT.clone(),
    }
}

fn space(flags: &Flags) -> Arc<CharSet> {
    match flags.dialect {
        Go => char_class("\t\n\x0c\r ").into(),
        _ if !flags.unicode => ASCII_SPACE.clone(),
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
        _ if !flags.unicode => ASCII_WORD.clone(),
        Python => PYTHON_WORD.clone(),
        Pcre => ALPHANUMERIC_WORD.clone(),
        _ => WORD.clone(),
    }
}

/// The class `[:name:]` of PCRE or Go.
pub(super) fn bracketed(name: &str, flags: &Flags) -> Option<CharSet> {
    if flags.dialect == Go {
        return Some(flags.folded(posix(name)?));
    }
    if !flags.unicode {
        return match name {
            "lower" | "upper" if flags.ignore_case => posix("alpha"),
            _ => posix(name),
        };
    }
    // Both `graph` and `print` leave out these marks of the direction of writing.
    let visible = || table("L M N P S Cf").minus(&char_class("\u{61c}\u{2066}-\u{2069}"));
    Some(match name {
        "alnum" => table("L N"),
        "alpha" => table("L"),
        "blank" => char_class(HORIZONTAL_SPACE),
        "cntrl" => table("Cc"),
        "digit" => CharSet::clone(&digit(flags)),
        "space" => CharSet::clone(&space(flags)),
        "word" => CharSet::clone(&word(flags)),
        "graph" => visible().minus(&char_class("\u{180e}")),
        "print" => visible().union(&table("Zs")),
        "lower" => table("Ll"),
        "upper" => table("Lu"),
        "punct" => table("P").union(&posix(name)?),
        _ => posix(name)?,
    })
}

/// The class `\p{name}`.
pub(super) fn by_property(name: &str, flags: &Flags) -> Option<CharSet> {
    match flags.dialect {
        Pcre => in_pcre(name),
        Java => in_java(name, flags),
        _ => in_go(name).map(|set| flags.folded(set)),
    }
}

/// A general category by any of its names.
fn category(name: &str) -> Option<CharSet> {
    property(&format!("gc={name}"))
}

/// A general category by its one or two letters, in the case that Unicode writes them.
fn short_category(name: &str) -> Option<CharSet> {
    match name.as_bytes() {
        [b'A'..=b'Z'] | [b'A'..=b'Z', b'a'..=b'z'] => category(name),
        _ => None,
    }
}

fn script(name: &str) -> Option<CharSet> {
    property(&format!("sc={name}"))
}

/// The characters of a script, and those of other scripts that are used with it.
fn extended_script(name: &str) -> Option<CharSet> {
    let extensions = property(&format!("scx={name}"))?;
    Some(extensions.union(&script(name)?))
}

fn in_go(name: &str) -> Option<CharSet> {
    match name {
        "Any" => Some(CharSet::all()),
        "C" => Some(table("Cc Cf Co Cs")),
        // `property` would take these spellings, but Go does not.
        "Cn" | "Lc" => None,
        _ if name.starts_with("Is") || !name.starts_with(char::is_uppercase) => None,
        _ => short_category(name).or_else(|| script(name)),
    }
}

fn in_pcre(name: &str) -> Option<CharSet> {
    let name = name
        .to_ascii_lowercase()
        .replace([' ', '_', '-'], "")
        .replace(':', "=");
    match name.split_once('=').unwrap_or(("", &name)) {
        ("", name) => pcre_without_key(name),
        ("sc" | "script", name) => script(name),
        ("scx" | "scriptextensions", name) => extended_script(name),
        _ => None,
    }
}

/// `name` is in lower case, without spaces, hyphens or underscores.
fn pcre_without_key(name: &str) -> Option<CharSet> {
    match name {
        "any" => Some(CharSet::all()),
        "ascii" => property(name),
        "l&" => Some(table("LC")),
        "xan" => Some(table("L N")),
        "xsp" | "xps" => Some(pcre_space()),
        "xwd" => Some(CharSet::clone(&ALPHANUMERIC_WORD)),
        "xuc" => Some(char_class("$@`\u{a0}-\u{10ffff}")),
        // `property` would ignore this prefix, but PCRE does not.
        _ if name.starts_with("is") => None,
        _ => match category(name) {
            // A category has only its short name.
            Some(set) => (name.len() <= 2).then_some(set),
            None => extended_script(name).or_else(|| property(name)),
        },
    }
}

fn in_java(name: &str, flags: &Flags) -> Option<CharSet> {
    if let Some((key, value)) = name.split_once('=') {
        return match key.to_ascii_lowercase().as_str() {
            "sc" | "script" => script(value),
            "gc" | "general_category" => java_plain(value, flags),
            _ => None,
        };
    }
    if let Some(name) = name.strip_prefix("Is") {
        return java_binary(name, flags)
            .or_else(|| java_posix(name, flags))
            .or_else(|| java_plain(name, flags))
            .or_else(|| script(name));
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
    if flags.ignore_case {
        table("Lowercase Uppercase Lt")
    } else {
        table(name)
    }
}

/// The binary properties, which Java writes after `Is`.
fn java_binary(name: &str, flags: &Flags) -> Option<CharSet> {
    let name = name.to_ascii_lowercase().replace('_', "");
    Some(match name.as_str() {
        "alphabetic" | "assigned" | "control" | "ideographic" | "joincontrol" => table(&name),
        "letter" | "noncharactercodepoint" | "punctuation" | "whitespace" => table(&name),
        "hexdigit" => table("Nd Hex_Digit"),
        "lowercase" | "uppercase" => java_cased(&name, flags),
        "titlecase" => java_cased("Lt", flags),
        "word" => CharSet::clone(&WORD),
        _ => return None,
    })
}

/// The POSIX names as `UNICODE_CHARACTER_CLASS` reads them.
fn java_posix(name: &str, flags: &Flags) -> Option<CharSet> {
    Some(match name.to_ascii_lowercase().as_str() {
        name @ ("alpha" | "space" | "punct" | "cntrl" | "digit") => table(name),
        name @ ("lower" | "upper") => java_cased(name, flags),
        "xdigit" => table("Nd Hex_Digit"),
        "alnum" => table("Alphabetic Nd"),
        "blank" => table("Zs").union(&char_class("\t")),
        "graph" => table("Z Cc Cs Cn").complement(),
        "print" => table("Zl Zp Cc Cs Cn").complement(),
        _ => return None,
    })
}

/// The names that need no prefix: categories, POSIX classes in ASCII, and the methods of
/// `java.lang.Character`.
fn java_plain(name: &str, flags: &Flags) -> Option<CharSet> {
    Some(match name {
        "Lu" | "Ll" | "Lt" if flags.ignore_case => table("LC"),
        "Lower" | "Upper" if flags.ignore_case => posix("alpha")?,
        "ASCII" | "Alnum" | "Alpha" | "Blank" | "Cntrl" | "Digit" | "Graph" | "Lower" | "Print"
        | "Punct" | "Space" | "Upper" | "XDigit" => posix(&name.to_ascii_lowercase())?,
        "LC" => table("LC"),
        "LD" | "javaLetterOrDigit" => table("L Nd"),
        "L1" => CharSet::range(0, 0xff),
        "all" => CharSet::all(),
        "javaLowerCase" => java_cased("Lowercase", flags),
        "javaUpperCase" => java_cased("Uppercase", flags),
        "javaTitleCase" => java_cased("Lt", flags),
        "javaAlphabetic" => table("Alphabetic"),
        "javaIdeographic" => table("Ideographic"),
        "javaDigit" => table("Nd"),
        "javaDefined" => table("Assigned"),
        "javaLetter" => table("L"),
        "javaSpaceChar" => table("Z"),
        "javaISOControl" => table("Cc"),
        "javaMirrored" => table("Bidi_Mirrored"),
        "javaWhitespace" => table("Z")
            .union(&char_class("\t-\r\x1c-\x1f"))
            .minus(&char_class("\u{a0}\u{2007}\u{202f}")),
        "javaJavaIdentifierStart" => table("L Nl gc=Sc Pc"),
        "javaJavaIdentifierPart" => {
            table("L Nl gc=Sc Pc Nd Mc Mn Cf").union(&char_class("\0-\x08\x0e-\x1b\x7f-\u{9f}"))
        }
        _ => short_category(name)?,
    })
}
