//! The notations that are not read: what messages call them, and what their files are called.

use std::path::Path;

use crate::error::Error;
use crate::grammar::Notation;

/// What a file seems to be, as it reads after "this seems to be".
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::grammar::read) struct Foreign(&'static str);

pub(super) const ANTLR_3: Foreign = Foreign("an ANTLR 3 grammar");
pub(super) const ANGLE_BNF: Foreign = Foreign("BNF with angle brackets");
pub(super) const BISON: Foreign = Foreign("a bison or yacc grammar");
pub(super) const GBNF: Foreign = Foreign("a GBNF grammar");
pub(super) const GRAMMAR_JS: Foreign = Foreign("tree-sitter's grammar.js");
pub(super) const ISO_EBNF: Foreign = Foreign("ISO 14977 EBNF");
pub(super) const JAVACC: Foreign = Foreign("a JavaCC grammar");
pub(super) const JFLEX: Foreign = Foreign("a JFlex scanner");
pub(super) const JISON: Foreign = Foreign("a Jison grammar");
pub(super) const LALRPOP: Foreign = Foreign("a LALRPOP grammar");
pub(super) const LRLEX: Foreign = Foreign("an lrlex scanner");
pub(super) const NEARLEY: Foreign = Foreign("a nearley grammar");
pub(super) const PEG: Foreign = Foreign("a PEG");
pub(super) const PEGGY: Foreign = Foreign("a Peggy grammar, or another PEG");
pub(super) const PEST: Foreign = Foreign("a pest grammar");
pub(super) const RE_FLEX: Foreign = Foreign("a RE/flex scanner");
pub(super) const TEXTMATE: Foreign = Foreign("a TextMate grammar");

impl Foreign {
    pub(in crate::grammar::read) fn described(self) -> String {
        format!(
            "this seems to be {}, a notation that samelang does not read",
            self.0
        )
    }

    pub(in crate::grammar::read) fn refusal(self) -> Error {
        let help = match self {
            GRAMMAR_JS => "give the src/grammar.json that `tree-sitter generate` writes".to_owned(),
            _ => format!("it reads {}", notations_read()),
        };
        Error::unsupported(self.described()).with_help(help)
    }
}

/// The names of the notations that are read, as a list for a message.
pub(in crate::grammar::read) fn notations_read() -> String {
    let names: Vec<&str> = Notation::ALL
        .iter()
        .map(|notation| notation.name())
        .collect();
    names.join(", ")
}

/// The notation that a file's name suggests.
pub(in crate::grammar::read) fn by_name(path: &Path) -> Option<Foreign> {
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
