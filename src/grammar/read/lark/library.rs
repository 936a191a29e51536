//! The terminals of the modules that come with Lark, as patterns that match what those do.

const INT: &str = "[0-9]+";
const SIGN: &str = "[+-]?";

/// The modules that come with Lark, and so are not looked for beside the grammar.
pub(super) const MODULES: [&str; 4] = ["common", "unicode", "python", "lark"];

pub(super) struct BuiltIn {
    pub(super) pattern: String,
    /// The length of the pattern that Lark joins for it, by which it is ordered.
    pub(super) length: usize,
}

pub(super) fn terminal(module: &str, name: &str) -> Option<BuiltIn> {
    let exponent = format!("[eE]{SIGN}{INT}");
    let decimal = format!(r"(?:{INT}\.[0-9]*|\.{INT})");
    let float = format!("(?:{INT}{exponent}|{decimal}(?:{exponent})?)");
    let (pattern, length): (&str, usize) = match (module, name) {
        ("common", "DIGIT") => ("[0-9]", 5),
        ("common", "HEXDIGIT") => ("[0-9A-Fa-f]", 21),
        ("common", "INT") => (INT, 10),
        ("common", "SIGNED_INT") => (&format!("{SIGN}{INT}"), 24),
        ("common", "DECIMAL") => (&decimal, 44),
        ("common", "_EXP") => (&exponent, 31),
        ("common", "FLOAT") => (&float, 126),
        ("common", "SIGNED_FLOAT") => (&format!("{SIGN}{float}"), 140),
        ("common", "NUMBER") => (&format!("(?:{float}|{INT})"), 141),
        ("common", "SIGNED_NUMBER") => (&format!("{SIGN}(?:{float}|{INT})"), 155),
        ("common", "_STRING_INNER") => (".*?", 3),
        ("common", "_STRING_ESC_INNER") => (r".*?(?<!\\)(?:\\\\)*?", 18),
        ("common", "ESCAPED_STRING") => (r#"".*?(?<!\\)(?:\\\\)*?""#, 20),
        ("common", "LCASE_LETTER") => ("[a-z]", 5),
        ("common", "UCASE_LETTER") => ("[A-Z]", 5),
        ("common", "LETTER") => ("[A-Za-z]", 15),
        ("common", "WORD") => ("[A-Za-z]+", 20),
        ("common", "CNAME") => ("[A-Z_a-z][0-9A-Z_a-z]*", 53),
        ("common", "WS_INLINE") => (r"[\t ]+", 13),
        ("common", "WS") => (r"[\t\n\f\r ]+", 12),
        ("common", "CR") => (r"\r", 1),
        ("common", "LF") => (r"\n", 1),
        ("common", "NEWLINE") => (r"(?:\r?\n)+", 12),
        ("common", "SH_COMMENT") => ("#.*", 6),
        ("common", "CPP_COMMENT") => ("//.*", 9),
        ("common", "C_COMMENT") => (r"/\*(?s:.)*?\*/", 13),
        ("common", "SQL_COMMENT") => ("--.*", 7),
        ("unicode", "WS_INLINE") => (r"[\t \xa0]+", 10),
        ("unicode", "WS") => (r"[\t\n\f\r \xa0]+", 13),
        _ => return None,
    };
    let pattern = pattern.to_owned();
    Some(BuiltIn { pattern, length })
}

/// The terminals of a module in Lark's notation. `%extend` adds to the alternatives of one, and so
/// also changes those that are made of it.
pub(super) fn definitions(module: &str) -> Option<&'static str> {
    match module {
        "common" => Some(COMMON),
        "unicode" => Some("WS_INLINE: /[ \\t\\xa0]/+\nWS: /[ \\t\\xa0\\f\\r\\n]/+"),
        _ => None,
    }
}

const COMMON: &str = r##"
C_COMMENT: "/*" /(.|\n)*?/ "*/"
CNAME: ("_" | LETTER) ("_" | LETTER | DIGIT)*
CPP_COMMENT: /\/\/[^\n]*/
CR: /\r/
DECIMAL: INT "." INT? | "." INT
DIGIT: "0".."9"
ESCAPED_STRING: "\"" _STRING_ESC_INNER "\""
FLOAT: INT _EXP | DECIMAL _EXP?
HEXDIGIT: "a".."f" | "A".."F" | DIGIT
INT: DIGIT+
LCASE_LETTER: "a".."z"
LETTER: UCASE_LETTER | LCASE_LETTER
LF: /\n/
NEWLINE: (CR? LF)+
NUMBER: FLOAT | INT
SH_COMMENT: /#[^\n]*/
SIGNED_FLOAT: ("+" | "-")? FLOAT
SIGNED_INT: ("+" | "-")? INT
SIGNED_NUMBER: ("+" | "-")? NUMBER
SQL_COMMENT: /--[^\n]*/
UCASE_LETTER: "A".."Z"
WORD: LETTER+
WS: /[ \t\f\r\n]/+
WS_INLINE: (" " | /\t/)+
_EXP: ("e" | "E") SIGNED_INT
_STRING_ESC_INNER: _STRING_INNER /(?<!\\)(\\\\)*?/
_STRING_INNER: /.*?/
"##;

#[cfg(test)]
mod tests {
    use crate::grammar::model::shape::{Form, TokenKind};
    use crate::grammar::{Grammar, Notation, Options, compare};
    use crate::question::Verdict;

    #[test]
    fn the_patterns_and_the_definitions_agree() {
        for module in ["common", "unicode"] {
            let text = super::definitions(module).unwrap();
            let names: Vec<&str> = text
                .lines()
                .filter_map(|line| line.split_once(':'))
                .map(|(name, _)| name)
                .collect();
            let import = format!("%import {module} ({})", names.join(", "));
            let [spelled, imported] =
                [text, &import].map(|text| Grammar::parse(text, Notation::Lark).unwrap());
            let options = Options {
                rules: names.iter().map(|&name| name.to_owned()).collect(),
                ..Options::default()
            };
            assert_eq!(
                compare(&spelled, &imported, &options).unwrap().verdict,
                Verdict::Same
            );
            for name in names {
                assert_eq!(length(&spelled, name), length(&imported, name), "{name}");
            }
        }
    }

    fn length(grammar: &Grammar, name: &str) -> usize {
        let rule = &grammar.rules[grammar.find(name).unwrap()];
        if let Form::Token(_, token) = &rule.shape.as_ref().unwrap().form
            && let TokenKind::Lark { length, .. } = token.kind
        {
            return length;
        }
        panic!("{name} is no terminal");
    }
}
