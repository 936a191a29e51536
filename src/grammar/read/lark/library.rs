//! The terminals of the modules that come with Lark, as patterns that match what those do.

const INT: &str = "[0-9]+";
const SIGN: &str = "[+-]?";

pub(super) fn pattern(module: &str, name: &str) -> Option<String> {
    let exponent = format!("[eE]{SIGN}{INT}");
    let decimal = format!(r"(?:{INT}\.[0-9]*|\.{INT})");
    let float = format!("(?:{INT}{exponent}|{decimal}(?:{exponent})?)");
    let fixed = match (module, name) {
        ("common", "DIGIT") => "[0-9]",
        ("common", "HEXDIGIT") => "[0-9A-Fa-f]",
        ("common", "INT") => INT,
        ("common", "SIGNED_INT") => &format!("{SIGN}{INT}"),
        ("common", "DECIMAL") => &decimal,
        ("common", "_EXP") => &exponent,
        ("common", "FLOAT") => &float,
        ("common", "SIGNED_FLOAT") => &format!("{SIGN}{float}"),
        ("common", "NUMBER") => &format!("(?:{float}|{INT})"),
        ("common", "SIGNED_NUMBER") => &format!("{SIGN}(?:{float}|{INT})"),
        ("common", "_STRING_INNER") => ".*?",
        ("common", "_STRING_ESC_INNER") => r".*?(?<!\\)(?:\\\\)*?",
        ("common", "ESCAPED_STRING") => r#"".*?(?<!\\)(?:\\\\)*?""#,
        ("common", "LCASE_LETTER") => "[a-z]",
        ("common", "UCASE_LETTER") => "[A-Z]",
        ("common", "LETTER") => "[A-Za-z]",
        ("common", "WORD") => "[A-Za-z]+",
        ("common", "CNAME") => "[A-Z_a-z][0-9A-Z_a-z]*",
        ("common", "WS_INLINE") => r"[\t ]+",
        ("common", "WS") => r"[\t\n\f\r ]+",
        ("common", "CR") => r"\r",
        ("common", "LF") => r"\n",
        ("common", "NEWLINE") => r"(?:\r?\n)+",
        ("common", "SH_COMMENT") => "#.*",
        ("common", "CPP_COMMENT") => "//.*",
        ("common", "C_COMMENT") => r"/\*(?s:.)*?\*/",
        ("common", "SQL_COMMENT") => "--.*",
        ("unicode", "WS_INLINE") => r"[\t \xa0]+",
        ("unicode", "WS") => r"[\t\n\f\r \xa0]+",
        _ => return None,
    };
    Some(fixed.to_owned())
}
