//! The code around the rules, and whether it can reach the scanner.
//!
//! All of it is residue. It is *inert* only if every action is understood and nothing in it names a
//! part of the scanner, since then nothing that the scanner runs can lead to it or see what it did.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::items::{Constant, Item, items};
use super::layout::{Block, Place};
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Source, fingerprint};

/// What the scanner defines or calls, besides the names that start with its prefix.
const SCANNER: [&str; 14] = [
    "BEGIN", "ECHO", "INITIAL", "REJECT", "input", "unput", "getc", "fread", "read", "ferror",
    "fwrite", "malloc", "realloc", "isatty",
];

/// What follows the prefix in the names by which a program uses a scanner without steering it.
const INTERFACE: [&str; 10] = [
    "lex", "text", "leng", "lineno", "in", "out", "error", "parse", "lval", "lloc",
];

/// Headers of the C library, which define no token.
const STANDARD_HEADERS: [&str; 12] = [
    "assert", "ctype", "errno", "limits", "math", "stdarg", "stdbool", "stddef", "stdint", "stdio",
    "stdlib", "string",
];

/// An item, and where it stands.
struct Piece<'a> {
    place: Place,
    /// The header that holds it, if the file itself does not.
    header: Option<&'a str>,
    source: Source,
    item: Item<'a>,
}

impl<'a> Piece<'a> {
    /// What reports call the code that it is a part of. The preamble is reported on its own.
    fn title(&self) -> Option<String> {
        if let Some(header) = self.header {
            return Some(format!("the header {header}"));
        }
        let title = match self.place {
            Place::Top | Place::Definitions => "the code in the definitions",
            Place::BeforeRules => return None,
            Place::BetweenRules => "the code between the rules",
            Place::AfterRules => "the code after the rules",
        };
        Some(title.to_owned())
    }

    /// What it defines, if it stands in the file itself.
    fn own_name(&self) -> Option<&'a str> {
        match self.header {
            Some(_) => None,
            None => self.item.name(),
        }
    }

    /// Whether it may decide what the names in the actions mean, whatever those actions are.
    fn gives_meaning(&self) -> bool {
        let is_standard = match self.item.words()[..] {
            ["#", "include", "<", name, ".", "h", ">"] => STANDARD_HEADERS.contains(&name),
            _ => false,
        };
        self.place != Place::AfterRules
            && !is_standard
            && (self.item.has_directive() || self.item.constants().is_some())
    }

    /// See [`Host::reaches_scanner`].
    fn reaches_scanner(&self, prefix: Option<&str>, used: &BTreeSet<&str>) -> bool {
        let words = self.item.words();
        // The usual `yywrap` only says that there is no more input.
        if let ["int", "yywrap", "(", rest @ ..] = &words[..]
            && let [parameters @ .., ")", "{", "return", "1", ";", "}"] = rest
        {
            return !matches!(parameters, [] | ["void"]);
        }
        let runs_in_scanner = matches!(self.place, Place::BeforeRules | Place::BetweenRules);
        if runs_in_scanner || words.iter().any(|word| is_steering(word, prefix)) {
            return true;
        }
        if self.item.constants().is_some() {
            return false;
        }
        let may_declare_used =
            self.place != Place::AfterRules && words.iter().any(|word| used.contains(word));
        may_declare_used || !self.item.macros().is_empty()
    }
}

/// Whether a word names a part of the scanner by which code can change what it does.
fn is_steering(word: &str, prefix: Option<&str>) -> bool {
    let mut prefixes = ["yy", "YY"].into_iter().chain(prefix);
    let rest = prefixes.find_map(|prefix| word.strip_prefix(prefix));
    SCANNER.contains(&word) || rest.is_some_and(|rest| !INTERFACE.contains(&rest))
}

fn pieces<'a>(blocks: &[Block<'a>], headers: &'a BTreeMap<String, String>) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    for block in blocks {
        let first_line = block.source.line().unwrap_or(1);
        for item in items(block.text) {
            pieces.push(Piece {
                place: block.place,
                header: None,
                source: Source::Line(first_line + item.line),
                item,
            });
        }
    }
    for (path, text) in headers {
        for item in items(text) {
            pieces.push(Piece {
                place: Place::Definitions,
                header: Some(path),
                source: Source::Imported,
                item,
            });
        }
    }
    pieces
}

/// The constants that must differ in value to be different tokens.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    Macros,
    /// The `enum` at this position among the pieces.
    Enum(usize),
}

/// The names that the pieces give a meaning, other than as a constant with a value of its own.
fn defined_names<'a>(pieces: &[Piece<'a>]) -> HashSet<&'a str> {
    let mut defined = HashSet::new();
    let mut first_values = HashMap::new();
    let mut first_names = HashMap::new();
    for (position, Piece { item, .. }) in pieces.iter().enumerate() {
        let Some(constants) = item.constants() else {
            defined.extend(item.macros());
            defined.extend(item.variables());
            continue;
        };
        let family = if item.has_directive() {
            Family::Macros
        } else {
            Family::Enum(position)
        };
        for Constant { name, value } in constants {
            // Two names with one value are one token, and one name with two values may be either.
            let first_name = *first_names.entry((family, value)).or_insert(name);
            let has_one_value =
                value.is_some() && *first_values.entry(name).or_insert(value) == value;
            if !has_one_value || first_name != name {
                defined.extend([name, first_name]);
            }
        }
    }
    defined
}

/// All the code of the file and of its headers, but for the actions.
pub(super) struct Host<'a> {
    pieces: Vec<Piece<'a>>,
    macros: HashSet<&'a str>,
    /// The names that the file gives a meaning, other than as a constant with a value of its own.
    defined: HashSet<&'a str>,
}

impl<'a> Host<'a> {
    /// An action may define a macro, or assign to a variable, that another one uses.
    pub(super) fn new(
        blocks: &[Block<'a>],
        headers: &'a BTreeMap<String, String>,
        actions: &[&'a str],
    ) -> Self {
        let pieces = pieces(blocks, headers);
        let mut macros: HashSet<&str> = pieces
            .iter()
            .flat_map(|piece| piece.item.macros())
            .collect();
        let mut defined = defined_names(&pieces);
        for item in actions.iter().flat_map(|action| items(action)) {
            macros.extend(item.macros());
            defined.extend(item.macros());
            for pair in item.words().windows(2) {
                if let [name, "="] = *pair {
                    defined.insert(name);
                }
            }
        }
        Self {
            pieces,
            macros,
            defined,
        }
    }

    /// Whether a word may mean something else in this file than it would in any other.
    pub(super) fn defines(&self, word: &str) -> bool {
        // Code that uses the scanner's own names looks much like code that declares them.
        let is_reserved = SCANNER.contains(&word)
            || word.starts_with("yy")
            || ["return", "break"].contains(&word);
        if is_reserved {
            self.defines_macro(word)
        } else {
            self.defined.contains(word)
        }
    }

    pub(super) fn defines_macro(&self, name: &str) -> bool {
        self.macros.contains(name)
    }

    /// Where the file itself defines or declares a macro or a function.
    pub(super) fn definitions(&self, name: &str) -> impl Iterator<Item = (&Source, &Item<'a>)> {
        let pieces = self
            .pieces
            .iter()
            .filter(move |piece| piece.own_name() == Some(name));
        pieces.map(|piece| (&piece.source, &piece.item))
    }

    /// Every token of the code.
    pub(super) fn words(&self) -> impl Iterator<Item = &'a str> {
        self.pieces.iter().flat_map(|piece| piece.item.words())
    }

    pub(super) fn has_code(&self, place: Place) -> bool {
        self.pieces.iter().any(|piece| piece.place == place)
    }

    /// Whether the code can have a say in a scanner whose actions are all understood and use these
    /// names.
    pub(super) fn reaches_scanner(&self, prefix: Option<&str>, used: &BTreeSet<&str>) -> bool {
        self.pieces
            .iter()
            .any(|piece| piece.reaches_scanner(prefix, used))
    }

    /// `owners` has, for some macros and functions, the rule or hook whose id covers them.
    pub(super) fn residue(
        &self,
        is_reached: bool,
        hooks: &[&str],
        owners: &HashMap<&str, String>,
    ) -> Vec<Residue> {
        let mut residue = Vec::new();
        for piece in &self.pieces {
            let Some(title) = piece.title() else {
                continue;
            };
            let name = piece.own_name();
            let content = match name {
                // A hook is reported under its own name, so only its place counts here.
                Some(hook) if hooks.contains(&hook) => hook.to_owned(),
                _ => piece.item.fingerprint().to_string(),
            };
            let is_top = piece.place == Place::Top;
            let fingerprint = fingerprint([is_top.to_string(), content]);
            residue.push(Residue {
                is_inert: !is_reached && !piece.gives_meaning(),
                owner: name.and_then(|name| owners.get(name)).cloned(),
                ..Residue::code(title, fingerprint).at(&piece.source)
            });
        }
        residue
    }

    /// The code at the start of `yylex`, which runs on every call.
    pub(super) fn preamble(&self) -> impl Iterator<Item = (&Source, &Item<'a>)> {
        let pieces = self
            .pieces
            .iter()
            .filter(|piece| piece.place == Place::BeforeRules);
        pieces.map(|piece| (&piece.source, &piece.item))
    }
}
