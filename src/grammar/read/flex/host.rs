//! The code around the rules, and whether it can reach the scanner.
//!
//! All of it is residue. It is *inert* only if every action is understood and nothing in it names a
//! part of the scanner, since then nothing that the scanner runs can lead to it or see what it did.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::items::{Item, items};
use super::layout::{Block, Place};
use crate::error::{Error, Result};
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Source, fingerprint};
use crate::grammar::read::{Fetch, fetch_text};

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

const MAX_HEADERS: usize = 1000;

/// The text of each header that the code includes in quotes and that is there, by its path from the
/// grammar's folder.
pub(super) fn headers(blocks: &[Block], fetch: Fetch) -> Result<BTreeMap<String, String>> {
    let included = |text: &str, by: &str| -> Vec<String> {
        items(text)
            .iter()
            .filter_map(Item::local_header)
            .map(|name| relative_to(by, name))
            .collect()
    };
    let mut todo: Vec<String> = blocks
        .iter()
        .flat_map(|block| included(block.text, ""))
        .collect();
    let (mut headers, mut seen) = (BTreeMap::new(), HashSet::new());
    while let Some(path) = todo.pop() {
        if !path.starts_with('/')
            && seen.insert(path.clone())
            && let Some(text) = fetch_text(fetch, &path)?
        {
            todo.extend(included(&text, &path));
            headers.insert(path, text);
        }
        if headers.len() > MAX_HEADERS {
            return Err(Error::limit(format!(
                "the scanner includes more than {MAX_HEADERS} headers"
            )));
        }
    }
    Ok(headers)
}

fn relative_to(includer: &str, name: &str) -> String {
    if name.starts_with('/') {
        return name.to_owned();
    }
    let mut parts: Vec<&str> = includer.split('/').collect();
    parts.pop();
    for part in name.split('/') {
        if part == ".." && parts.last().is_some_and(|last| *last != "..") {
            parts.pop();
        } else if part != "." {
            parts.push(part);
        }
    }
    parts.join("/")
}

/// An item, and where it stands.
struct Piece<'a> {
    place: Place,
    /// The header that holds it, if the file itself does not.
    header: Option<&'a str>,
    source: Source,
    item: Item<'a>,
}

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
        let mut pieces = Vec::new();
        for block in blocks {
            for item in items(block.text) {
                let source = Source::Line(block.source.line().unwrap_or(1) + item.line);
                pieces.push(Piece {
                    place: block.place,
                    header: None,
                    source,
                    item,
                });
            }
        }
        for (name, text) in headers {
            let piece = |item| Piece {
                place: Place::Definitions,
                header: Some(name),
                source: Source::Imported,
                item,
            };
            pieces.extend(items(text).into_iter().map(piece));
        }
        let mut macros: HashSet<&str> = pieces
            .iter()
            .flat_map(|piece| piece.item.macros())
            .collect();
        let mut defined = HashSet::new();
        for item in actions.iter().flat_map(|action| items(action)) {
            macros.extend(item.macros());
            defined.extend(item.macros());
            defined.extend(
                item.words()
                    .windows(2)
                    .filter(|pair| pair[1] == "=")
                    .map(|pair| pair[0]),
            );
        }
        // Two names with one value are one token. Each enum is a set of names, and the macros
        // together are another.
        let (mut values, mut names) = (HashMap::new(), HashMap::new());
        for (position, Piece { item, .. }) in pieces.iter().enumerate() {
            let Some(constants) = item.constants() else {
                defined.extend(item.macros());
                defined.extend(item.variables());
                continue;
            };
            let set = (!item.has_directive()).then_some(position);
            for (name, value) in constants {
                let namesake = *names.entry((set, value)).or_insert(name);
                if value.is_none()
                    || *values.entry(name).or_insert(value) != value
                    || namesake != name
                {
                    defined.extend([name, namesake]);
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
            .filter(move |piece| piece.header.is_none() && piece.item.name() == Some(name));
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
        let is_steering = |word: &str| {
            let rest = ["yy", "YY"]
                .into_iter()
                .chain(prefix)
                .find_map(|prefix| word.strip_prefix(prefix));
            SCANNER.contains(&word) || rest.is_some_and(|rest| !INTERFACE.contains(&rest))
        };
        let reaches = |Piece { place, item, .. }: &Piece| {
            let words = item.words();
            if let [
                "int",
                "yywrap",
                "(",
                parameters @ ..,
                ")",
                "{",
                "return",
                "1",
                ";",
                "}",
            ] = &words[..]
            {
                return !matches!(parameters, [] | ["void"]);
            }
            let is_constant = item.constants().is_some();
            let precedes = *place != Place::AfterRules && !is_constant;
            matches!(place, Place::BeforeRules | Place::BetweenRules)
                || words
                    .iter()
                    .any(|word| is_steering(word) || (precedes && used.contains(word)))
                || (!is_constant && !item.macros().is_empty())
        };
        self.pieces.iter().any(reaches)
    }

    /// `owners` has, for some macros and functions, the rule or hook whose id covers them.
    pub(super) fn residue(
        &self,
        is_reached: bool,
        hooks: &[&str],
        owners: &HashMap<&str, String>,
    ) -> Vec<Residue> {
        let mut residue = Vec::new();
        for Piece {
            place,
            header,
            source,
            item,
        } in &self.pieces
        {
            let name = match (header, place) {
                (Some(header), _) => format!("the header {header}"),
                (_, Place::Top | Place::Definitions) => "the code in the definitions".to_owned(),
                (_, Place::BeforeRules) => continue,
                (_, Place::BetweenRules) => "the code between the rules".to_owned(),
                (_, Place::AfterRules) => "the code after the rules".to_owned(),
            };
            let is_standard = matches!(item.words()[..], ["#", "include", "<", name, ".", "h", ">"] if STANDARD_HEADERS.contains(&name));
            // Whatever the actions are, these decide what their names mean.
            let gives_meaning = *place != Place::AfterRules
                && !is_standard
                && (item.has_directive() || item.constants().is_some());
            let own_name = item.name().filter(|_| header.is_none());
            let owner = own_name.and_then(|name| owners.get(name));
            // A hook is reported under its own name, so only its place counts here.
            let content = own_name.filter(|name| hooks.contains(name));
            let content = content.map_or_else(|| item.fingerprint().to_string(), str::to_owned);
            let fingerprint = fingerprint([(*place == Place::Top).to_string(), content]);
            residue.push(Residue {
                is_inert: !is_reached && !gives_meaning,
                owner: owner.cloned(),
                ..Residue::code(name, fingerprint).at(source)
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
