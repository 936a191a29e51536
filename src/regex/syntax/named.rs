//! The classes that Python, PCRE, Java and Go have names for: `\d`, `[:alpha:]`, `\p{Lu}` and their
//! kin.

use std::sync::{Arc, LazyLock};

use super::flags::Flags;
use crate::alphabet::CharSet;
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::tree::unicode::{
    ALPHANUMERIC_WORD, ASCII_DIGIT, ASCII_SPACE, ASCII_WORD, DIGIT, Shared, WHITE_SPACE, WORD,
    in_python, posix, property, spans, table,
};

static PYTHON_DIGIT: Shared = LazyLock::new(|| in_python(&DIGIT).into());
static PYTHON_WORD: Shared = LazyLock::new(|| in_python(&ALPHANUMERIC_WORD).into());

const HORIZONTAL: &str = "\t\t  \u{a0}\u{a0}\u{1680}\u{1680}\u{180e}\u{180e}\u{2000}\u{200a}\u{202f}\u{202f}\u{205f}\u{205f}\u{3000}\u{3000}";
const VERTICAL: &str = "\n\r\u{85}\u{85}\u{2028}\u{2029}";

/// The class of `\d`, `\s`, `\w`, `\h` or `\v`, or for a capital letter its complement.
pub(super) fn shorthand(letter: char, flags: &Flags) -> Arc<CharSet> {
    let set = match (letter.to_ascii_lowercase(), flags.dialect, flags.unicode) {
        ('h', ..) => spans(HORIZONTAL).into(),
        ('v', ..) => spans(VERTICAL).into(),
        ('d', _, false) => ASCII_DIGIT.clone(),
        ('d', Python, _) => PYTHON_DIGIT.clone(),
        ('d', ..) => DIGIT.clone(),
        ('s', Go, _) => spans("\t\n\x0c\r  ").into(),
        ('s', _, false) => ASCII_SPACE.clone(),
        ('s', Python, _) => WHITE_SPACE.union(&spans("\x1c\x1f")).into(),
        ('s', Pcre, _) => WHITE_SPACE.union(&spans(HORIZONTAL)).into(),
        ('s', ..) => WHITE_SPACE.clone(),
        (_, Go, _) => flags.folded(CharSet::clone(&ASCII_WORD)).into(),
        (_, _, false) => ASCII_WORD.clone(),
        (_, Python, _) => PYTHON_WORD.clone(),
        (_, Pcre, _) => ALPHANUMERIC_WORD.clone(),
        _ => WORD.clone(),
    };
    if letter.is_ascii_uppercase() {
        set.complement().into()
    } else {
        set
    }
}

/// The class `[:name:]` of PCRE or Go.
pub(super) fn bracketed(name: &str, flags: &Flags) -> Option<CharSet> {
    let printing =
        |also: &str, but: &str| table("L M N P S Cf").union(&table(also)).minus(&spans(but));
    Some(match name {
        _ if flags.dialect == Go => flags.folded(posix(name)?),
        "lower" | "upper" if flags.ignore_case && !flags.unicode => posix("alpha")?,
        _ if !flags.unicode => posix(name)?,
        "alnum" => table("L N"),
        "alpha" => table("L"),
        "blank" => spans(HORIZONTAL),
        "cntrl" => table("Cc"),
        "digit" | "space" | "word" => CharSet::clone(&shorthand(name.chars().next()?, flags)),
        "graph" => printing("L", "\u{61c}\u{61c}\u{180e}\u{180e}\u{2066}\u{2069}"),
        "print" => printing("Zs", "\u{61c}\u{61c}\u{2066}\u{2069}"),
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

/// A general category by its one or two letters, in the case that Unicode writes them.
fn category(name: &str) -> Option<CharSet> {
    let is_short = matches!(name.as_bytes(), [b'A'..=b'Z'] | [b'A'..=b'Z', b'a'..=b'z']);
    is_short.then(|| property(&format!("gc={name}")))?
}

fn in_go(name: &str) -> Option<CharSet> {
    match name {
        "Any" => Some(CharSet::all()),
        "C" => Some(table("Cc Cf Co Cs")),
        "Cn" | "Lc" => None,
        _ if name.starts_with("Is") => None,
        _ if name.starts_with(char::is_uppercase) => {
            category(name).or_else(|| property(&format!("sc={name}")))
        }
        _ => None,
    }
}

fn in_pcre(name: &str) -> Option<CharSet> {
    let name = name
        .to_ascii_lowercase()
        .replace([' ', '_', '-'], "")
        .replace(':', "=");
    let extended = |script: &str| {
        Some(property(&format!("scx={script}"))?.union(&property(&format!("sc={script}"))?))
    };
    match name.split_once('=').unwrap_or(("", &name)) {
        ("", "any") => Some(CharSet::all()),
        ("", "l&") => Some(table("LC")),
        ("", "xan") => Some(table("L N")),
        ("", "xsp" | "xps") => Some(WHITE_SPACE.union(&spans(HORIZONTAL))),
        ("", "xwd") => Some(CharSet::clone(&ALPHANUMERIC_WORD)),
        ("", "xuc") => Some(spans("$$@@``\u{a0}\u{10ffff}")),
        ("", name) if name.starts_with("is") => None,
        // A category has only its short name.
        ("", name) if name != "ascii" && property(&format!("gc={name}")).is_some() => {
            property(&format!("gc={name}")).filter(|_| name.len() <= 2)
        }
        ("", name) => extended(name).or_else(|| property(name)),
        ("sc" | "script", script) => property(&format!("sc={script}")),
        ("scx" | "scriptextensions", script) => extended(script),
        _ => None,
    }
}

fn in_java(name: &str, flags: &Flags) -> Option<CharSet> {
    let script = |name: &str| property(&format!("sc={name}"));
    if let Some((key, value)) = name.split_once('=') {
        return match key.to_ascii_lowercase().as_str() {
            "sc" | "script" => script(value),
            "gc" | "general_category" => java_plain(value, flags),
            _ => None,
        };
    }
    match name.strip_prefix("Is") {
        Some(name) => java_binary(name, flags)
            .or_else(|| java_posix(name, flags))
            .or(java_plain(name, flags))
            .or(script(name)),
        None => java_posix(name, flags)
            .filter(|_| flags.unicode)
            .or_else(|| java_plain(name, flags)),
    }
}

/// When case is ignored, each of Java's three properties of case stands for them all.
fn java_cased(name: &str, flags: &Flags) -> CharSet {
    table(if flags.ignore_case {
        "Lowercase Uppercase Lt"
    } else {
        name
    })
}

fn java_binary(name: &str, flags: &Flags) -> Option<CharSet> {
    Some(match name.to_ascii_lowercase().replace('_', "").as_str() {
        name @ ("alphabetic"
        | "assigned"
        | "ideographic"
        | "joincontrol"
        | "letter"
        | "noncharactercodepoint") => table(name),
        name @ ("control" | "punctuation" | "whitespace") => table(name),
        "hexdigit" => table("Nd Hex_Digit"),
        name @ ("lowercase" | "uppercase") => java_cased(name, flags),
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
        "blank" => table("Zs").union(&spans("\t\t")),
        "graph" => table("Z Cc Cs Cn").complement(),
        "print" => table("Zl Zp Cc Cs Cn").complement(),
        _ => return None,
    })
}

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
            .union(&spans("\t\r\x1c\x1f"))
            .minus(&spans("\u{a0}\u{a0}\u{2007}\u{2007}\u{202f}\u{202f}")),
        "javaJavaIdentifierStart" => table("L Nl gc=Sc Pc"),
        "javaJavaIdentifierPart" => {
            table("L Nl gc=Sc Pc Nd Mc Mn Cf").union(&spans("\0\x08\x0e\x1b\x7f\u{9f}"))
        }
        _ => category(name)?,
    })
}
