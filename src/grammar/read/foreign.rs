//! Notations that are not read, and how to recognise them.
//!
//! Several are close enough to one of ours to get through its reader with another meaning: a PEG's
//! `/` is ordered and ABNF's is not, and every bison file is also a flex file. [`lookalike`] stops
//! those, so it goes only by what ours never have. [`guess`] puts a name to a file that nothing
//! vouches for, or that could not be read anyway.

use std::path::Path;

use super::code::{self, in_identifier};
use super::cursor::Cursor;
use crate::error::Error;
use crate::grammar::Notation;

/// What a file seems to be, as it reads after "this seems to be".
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Foreign(&'static str);

const ANTLR_3: Foreign = Foreign("an ANTLR 3 grammar");
const BISON: Foreign = Foreign("a bison or yacc grammar");
const GBNF: Foreign = Foreign("a GBNF grammar");
const GRAMMAR_JS: Foreign = Foreign("tree-sitter's grammar.js");
const JAVACC: Foreign = Foreign("a JavaCC grammar");
const JFLEX: Foreign = Foreign("a JFlex scanner");
const JISON: Foreign = Foreign("a Jison grammar");
const LALRPOP: Foreign = Foreign("a LALRPOP grammar");
const NEARLEY: Foreign = Foreign("a nearley grammar");
const PEG: Foreign = Foreign("a PEG");
const PEGGY: Foreign = Foreign("a Peggy grammar, or another PEG");
const PEST: Foreign = Foreign("a pest grammar");

impl Foreign {
    pub(super) fn described(self) -> String {
        format!(
            "this seems to be {}, a notation that samelang does not read",
            self.0
        )
    }

    pub(super) fn refusal(self) -> Error {
        let choices: Vec<&str> = Notation::ALL
            .iter()
            .map(|notation| notation.name())
            .collect();
        Error::unsupported(self.described()).with_help(match self {
            GRAMMAR_JS => "give the src/grammar.json that `tree-sitter generate` writes".to_owned(),
            _ => format!("it reads {}", choices.join(", ")),
        })
    }
}

pub(super) fn by_name(path: &Path) -> Option<Foreign> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    Some(match extension.as_str() {
        "js" | "mjs" | "cjs" | "ts" if path.file_stem()?.eq_ignore_ascii_case("grammar") => {
            GRAMMAR_JS
        }
        "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" => BISON,
        "jflex" | "jlex" => JFLEX,
        "jison" | "jisonlex" => JISON,
        "pegjs" | "peggy" => Foreign("a Peggy grammar"),
        "peg" | "leg" | "gram" | "rustpeg" | "treetop" | "citrus" | "tatsu" => PEG,
        "pest" => PEST,
        "gbnf" => GBNF,
        "g3" => ANTLR_3,
        "jj" | "jjt" => JAVACC,
        "lalrpop" => LALRPOP,
        "ne" => NEARLEY,
        "cddl" => Foreign("a CDDL schema"),
        "cf" => Foreign("a BNFC grammar"),
        "cup" => Foreign("a CUP grammar"),
        "gperf" => Foreign("a gperf keyword list"),
        "ixml" => Foreign("an Invisible XML grammar"),
        "langium" | "xtext" => Foreign("a Langium or Xtext grammar"),
        "mll" | "mly" | "fsl" | "fsy" => Foreign("an ocamllex or ocamlyacc file"),
        "ohm" => Foreign("an Ohm grammar"),
        "re2c" => Foreign("a re2c scanner"),
        "rl" => Foreign("a Ragel machine"),
        "rnc" => Foreign("a RELAX NG schema"),
        "xrl" | "yrl" => Foreign("a leex or yecc file"),
        _ => return None,
    })
}

/// What a file really is, if it has something that is at home in another notation and not in this
/// one.
pub(super) fn lookalike(text: &str, path: &Path, notation: Notation) -> Option<Foreign> {
    match notation {
        Notation::Flex => with_sections(text),
        Notation::Abnf => has_peg_operators(text).then(|| guess(text).unwrap_or(PEGGY)),
        Notation::Ebnf => {
            (defines_root(text) && has_escapes(text) && !has_own_marks(text, notation))
                .then_some(GBNF)
        }
        Notation::Antlr => is_antlr_3(text, path).then_some(ANTLR_3),
        Notation::TreeSitter if !text.trim_start().starts_with('{') => {
            guess(text).filter(|&other| other == GRAMMAR_JS)
        }
        Notation::Lark | Notation::TreeSitter => None,
    }
}

/// Whether a file has something that its notation's lookalikes lack.
pub(super) fn has_own_marks(text: &str, notation: Notation) -> bool {
    match notation {
        Notation::Abnf => {
            let bare = bare_abnf(text);
            let is_prefix_repeat = |word: &str| {
                let word = word.trim_start_matches(['(', '[']);
                let element =
                    word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '*' || c == '#');
                element.len() < word.len()
                    && element.starts_with(|c: char| c.is_alphabetic() || "(\"".contains(c))
            };
            let is_undefined_core_rule = |word: &str| {
                [
                    "ALPHA", "DIGIT", "HEXDIG", "SP", "WSP", "CRLF", "DQUOTE", "VCHAR", "OCTET",
                ]
                .contains(&word)
                    && !bare.lines().any(|line| {
                        line.split('=')
                            .next()
                            .is_some_and(|head| head.trim() == word)
                    })
            };
            ["%x", "%d", "%b", "%s\"", "%i\"", "=/"]
                .iter()
                .any(|mark| bare.contains(mark))
                || text.lines().any(|line| line.trim_start().starts_with("; "))
                || bare.split_whitespace().any(is_prefix_repeat)
                || bare
                    .split(|c| !in_identifier(c))
                    .any(is_undefined_core_rule)
                || bare
                    .lines()
                    .filter_map(|line| line.split_once('='))
                    .any(|(head, _)| is_hyphenated(head.trim()))
        }
        Notation::Ebnf => {
            // GBNF has neither `#x20` nor single quotes, but a string or a class of its own may
            // hold them.
            let bare = without(text, &[("\"", "\""), ("[", "]"), ("# ", "\n")], true);
            text.contains("::=")
                && (bare.contains("#x") || bare.contains('\''))
                && !has_angle_heads(text)
        }
        Notation::Flex => {
            with_sections(text).is_none() && text.lines().any(|line| line.starts_with("%%"))
        }
        Notation::Antlr => super::antlr::has_header(text),
        Notation::Lark => text
            .lines()
            .any(|line| line.starts_with("%import ") || line.starts_with("%ignore ")),
        Notation::TreeSitter => text.contains("\"rules\""),
    }
}

fn is_hyphenated(name: &str) -> bool {
    name.contains('-') && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
}

/// What a file most looks like, of the notations that are not read.
pub(super) fn guess(text: &str) -> Option<Foreign> {
    let has = |mark: &str| text.contains(mark);
    // What follows the name, on each line that starts with one.
    let tails = text
        .lines()
        .map(str::trim_start)
        .filter(|line| line.starts_with(in_identifier));
    let tails: Vec<&str> = tails
        .map(|line| {
            line.trim_start_matches(|c| in_identifier(c) || c == '-')
                .trim_start()
        })
        .collect();
    let bodies: Vec<&str> = tails
        .iter()
        .filter_map(|tail| Some(tail.strip_prefix('=')?.trim_start()))
        .collect();
    let is_pest_body = |body: &&str| {
        body.trim_start_matches(['_', '@', '$', '!'])
            .starts_with('{')
    };
    if has("grammar(") && (has("module.exports") || has("export default")) {
        Some(GRAMMAR_JS)
    } else if has("\"scopeName\"") {
        Some(Foreign("a TextMate grammar"))
    } else if has("PARSER_BEGIN") {
        Some(JAVACC)
    } else if text.lines().any(|line| line.trim() == "grammar;") {
        Some(LALRPOP)
    } else if let Some(other) = with_sections(text) {
        Some(other)
    } else if has_angle_heads(text) {
        Some(Foreign("BNF with angle brackets"))
    } else if defines_root(text) {
        Some(GBNF)
    } else if has("::=") {
        None
    } else if !bodies.is_empty() && bodies.iter().all(is_pest_body) {
        Some(PEST)
    } else if tails
        .iter()
        .any(|tail| tail.starts_with("<-") || tail.starts_with('←'))
    {
        Some(PEG)
    } else if tails.iter().any(|tail| tail.starts_with("->"))
        && !tails.iter().any(|tail| tail.starts_with(':'))
    {
        Some(NEARLEY)
    } else if bodies
        .iter()
        .any(|body| body.ends_with(';') && bare_abnf(body).contains([',', '|']))
    {
        Some(Foreign("ISO 14977 EBNF"))
    } else if !bodies.is_empty()
        && (has_peg_operators(text) || bare_abnf(text).contains(['+', '?', '!', '&']))
    {
        Some(PEGGY)
    } else {
        None
    }
}

fn has_angle_heads(text: &str) -> bool {
    let mut heads = text
        .lines()
        .filter_map(|line| Some(line.split_once("::=")?.0.trim()));
    heads
        .next()
        .is_some_and(|head| head.starts_with('<') && head.ends_with('>'))
}

/// GBNF starts at the rule of this name.
fn defines_root(text: &str) -> bool {
    text.lines().any(|line| {
        line.split_once("::=")
            .is_some_and(|(head, _)| head.trim() == "root")
    })
}

/// Whether a backslash is used as in C. In W3C EBNF it is a character like any other.
fn has_escapes(text: &str) -> bool {
    [
        "\\n", "\\t", "\\r", "\\x", "\\u", "\\U", "\\\\", "\\\"", "\\[", "\\]",
    ]
    .iter()
    .any(|escape| text.contains(escape))
}

/// The text without what lies between each pair of delimiters, none of which reaches past its line.
fn without(text: &str, delimiters: &[(&str, &str)], has_escapes: bool) -> String {
    let (mut cursor, mut bare) = (Cursor::new(text), String::new());
    loop {
        if let Some((open, close)) = delimiters.iter().find(|(open, _)| cursor.eat(open)) {
            while !cursor.sees(close) && cursor.peek().is_some_and(|c| c != '\n') {
                if cursor.next() == Some('\\') && has_escapes && !cursor.sees("\n") {
                    cursor.next();
                }
            }
            bare.push_str(open);
            if cursor.eat(close) {
                bare.push_str(close);
            }
        } else if let Some(c) = cursor.next() {
            bare.push(c);
        } else {
            return bare;
        }
    }
}

/// ABNF with its strings, prose and comments emptied.
fn bare_abnf(text: &str) -> String {
    without(text, &[("\"", "\""), ("<", ">"), (";", "\n")], false)
}

/// Whether there is `item* next`, `"word"i` or `[a-z]`. The ABNF reader would take each of them for
/// something else.
fn has_peg_operators(text: &str) -> bool {
    let bare = bare_abnf(text) + "\n";
    let is_range = |range: &[u8]| matches!(range, [low, b'-', high] if low.is_ascii_alphabetic() && low < high);
    let is_class = |class: &str| !class.is_empty() && class.as_bytes().chunks(3).all(is_range);
    let has_operator = bare.as_bytes().windows(3).any(|bytes| match *bytes {
        [item, b'*', next] => {
            (item.is_ascii_alphabetic() || b")]\"".contains(&item)) && next.is_ascii_whitespace()
        }
        [b'"', b'i', next] => next.is_ascii_whitespace() || b")/".contains(&next),
        _ => false,
    });
    has_operator
        || bare
            .split('[')
            .skip(1)
            .filter_map(|rest| rest.split_once(']'))
            .any(|(class, _)| is_class(class))
}

fn is_antlr_3(text: &str, path: &Path) -> bool {
    // ANTLR 4 only warns of the options of its predecessor, so grammars that were ported may still
    // have them.
    if path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("g4"))
    {
        return false;
    }
    let is_mark = |tokens: &[&str]| {
        matches!(
            tokens,
            ["$", "channel", "="]
                | ["output", "=", "AST"]
                | ["backtrack", "=", "true"]
                | ["greedy", "=", "false"]
        )
    };
    code::tokens(text).windows(3).any(is_mark)
}

/// Which of the other notations with `%%` lines a file is in, if it is not in flex's.
fn with_sections(text: &str) -> Option<Foreign> {
    let mut sections = vec![String::new()];
    for line in text.split_inclusive('\n') {
        if line.starts_with("%%") && sections.len() < 3 {
            sections.push(String::new());
        } else if let Some(section) = sections.last_mut() {
            section.push_str(line);
        }
    }
    let [first, second, rest @ ..] = &sections[..] else {
        return None;
    };
    let declarations = outside_code(first);
    let declares = |words: &[&str]| {
        let mut directives = declarations
            .iter()
            .filter_map(|line| line.strip_prefix('%'));
        directives.any(|line| {
            words.contains(&line.split(|c| !in_identifier(c)).next().unwrap_or_default())
        })
    };
    let has_option = |word: &str| {
        declarations.iter().any(|line| {
            line.starts_with("%o") && line.split_whitespace().any(|option| option == word)
        })
    };
    let yacc = [
        "token",
        "left",
        "right",
        "nonassoc",
        "precedence",
        "type",
        "union",
        "define",
        "expect",
        "code",
    ];
    if declares(&["lex", "options"]) {
        Some(JISON)
    } else if declares(&yacc) || has_yacc_rules(second) {
        Some(BISON)
    } else if declares(&["class", "init", "include"])
        || has_option("unicode")
        || has_option("freespace")
    {
        Some(Foreign("a RE/flex scanner"))
    } else if rest
        .first()
        .is_some_and(|third| is_jflex(&declarations, &outside_code(second), third))
    {
        Some(JFLEX)
    } else if names_tokens_in_quotes(second) {
        Some(Foreign("an lrlex scanner"))
    } else {
        None
    }
}

/// The lines of a section that are not blank, comments, or within `%{` and `%}`.
fn outside_code(section: &str) -> Vec<&str> {
    let (mut cursor, mut lines) = (Cursor::new(section), Vec::new());
    while cursor.skip_blanks().is_ok() && cursor.peek().is_some() {
        if !matches!(cursor.enclosed("%{", "%}"), Ok(Some(_))) {
            lines.push(cursor.take_line().trim_end());
        }
    }
    lines
}

/// JFlex has Java where flex has definitions, definitions where flex has rules, and rules where
/// flex has C.
fn is_jflex(first: &[&str], second: &[&str], third: &str) -> bool {
    let is_java = |line: &&str| {
        (line.starts_with("package ") || line.starts_with("import ")) && line.ends_with(';')
    };
    // A flex rule may start in either way, but its action would end otherwise.
    let is_declaration = |line: &str| {
        let after_name = line.trim_start_matches(in_identifier);
        let is_macro = after_name.len() < line.len() && after_name.trim_start().starts_with('=');
        let is_directive = line
            .strip_prefix('%')
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        (is_macro || is_directive)
            && !line.contains(';')
            && !line.ends_with(['|', '}'])
            && !line.ends_with(" {")
    };
    first.iter().any(is_java)
        || match second.first() {
            Some(line) => is_declaration(line),
            None => third
                .lines()
                .any(|line| line.trim_start().starts_with(['<', '"', '[', '\\', '.'])),
        }
}

/// Whether a whole section is rules such as `sum: sum '+' term { ... } | term;`.
fn has_yacc_rules(section: &str) -> bool {
    let (mut cursor, mut tokens) = (Cursor::new(section), Vec::new());
    while cursor.peek().is_some() {
        if cursor.sees("{") {
            if code::block(&mut cursor, ["{", "}"]).is_err() {
                return false;
            }
        } else {
            tokens.push(code::step(&mut cursor));
        }
    }
    tokens.retain(|token| !code::is_layout(token));
    let is_symbol = |token: &str| {
        token.starts_with(|c| in_identifier(c) || c == '\'' || c == '"')
            && !["return", "BEGIN", "ECHO", "REJECT"].contains(&token)
    };
    let heads = tokens.iter().filter(|token| **token == ":").count();
    matches!(tokens[..], [name, ":", ..] if name.starts_with(in_identifier))
        && tokens.iter().all(|token| {
            is_symbol(token) || [":", "|", ";", "%", "-", ".", "[", "]"].contains(token)
        })
        && tokens.iter().filter(|token| is_symbol(token)).count() > heads
}

/// Whether each rule ends in `"NAME"` or in a lone `;`, with no code.
fn names_tokens_in_quotes(section: &str) -> bool {
    let actions: Vec<&str> = section
        .lines()
        .filter_map(|line| line.split_whitespace().skip(1).last())
        .collect();
    let is_name = |action: &&str| {
        action.len() > 2 && action.starts_with(['"', '\'']) && action.ends_with(['"', '\''])
    };
    actions.iter().any(is_name)
        && actions
            .iter()
            .all(|action| is_name(action) || *action == ";")
}
