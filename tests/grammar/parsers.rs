//! For ANTLR, Lark and tree-sitter, what is said of an entry rule holds for the parser that the
//! tool generates.

use samelang::grammar::{Accept, Diff, Notation, Options, Parser};
use samelang::{Relation, Verdict};
use serde_json::{Value, json};

use crate::common::snapshot;
use crate::{diff, diff_with};

/// `same`, `wider`, `undecided`, `different`, or `loses TEXT`.
fn claim(diff: &Diff) -> String {
    let lost = diff
        .rules
        .iter()
        .filter(|rule| rule.entry)
        .find_map(|rule| rule.only_left.as_ref());
    match (diff.relation, lost) {
        (Some(Relation::Subset), _) => "wider".to_owned(),
        (_, Some(word)) => format!("loses {}", word.text()),
        _ => diff.verdict.to_string(),
    }
}

/// Each case is an old grammar, a new one, and the [`claim`] about them.
fn check(
    notation: Notation,
    parser: Option<Parser>,
    cases: &[(impl AsRef<str>, impl AsRef<str>, &str)],
) {
    let mut options = Options::default();
    options.parser = parser;
    let mut wrong = Vec::new();
    for (old, new, expected) in cases {
        let (old, new) = (old.as_ref(), new.as_ref());
        let diff = diff_with(notation, old, new, &options);
        if claim(&diff) != *expected {
            wrong.push(format!(
                "{old}\n{new}\ngot {:?}, want {expected:?}\n{diff}",
                claim(&diff)
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// A grammar with names and spaces. Its strings may be written with single quotes.
fn lark(rules: &str) -> String {
    format!("{rules}\nNAME: /[a-z]+/\n%ignore \" \"\n").replace('\'', "\"")
}

#[test]
fn the_parsers_of_lark_differ() {
    // Each case has what holds with Earley's parser, and then with LALR.
    let cases = [
        // A new keyword takes a name, and a new sign takes nothing.
        (
            "start: NAME ':'",
            "start: NAME ':' | 'end' NAME",
            "wider",
            "loses end:",
        ),
        (
            "start: NAME ':'",
            "start: NAME ':' | '@' NAME",
            "wider",
            "wider",
        ),
        (
            "start: NAME '<' NAME",
            "start: NAME ('<' | '<=') NAME",
            "wider",
            "wider",
        ),
        (
            "start: NAME '<' '='",
            "start: NAME ('<' '=' | '<=' NAME)",
            "wider",
            "loses a<=",
        ),
        // A string is told from a name, and a pattern is not.
        (
            "start: 'do' '.' | NAME ':'",
            "start: /do/ '.' | NAME ':'",
            "same",
            "loses do.",
        ),
        // A conflict is settled as a shift.
        (
            "start: x '.'\nx: NAME",
            "start: x '.'\nx: NAME '.'?",
            "wider",
            "loses a.",
        ),
        (
            "start: NAME '.' | NAME '.' ':'",
            "start: x '.' | NAME '.' ':'\nx: NAME",
            "same",
            "loses a.",
        ),
        // Without conflicts the way of writing does not count, and with the same ones it is kept.
        (
            "start: NAME (',' NAME)*",
            "start: NAME | start ',' NAME",
            "same",
            "same",
        ),
        (
            "start: e\ne: e '+' e | NAME",
            "start: sum\nsum: NAME | sum '+' sum",
            "same",
            "same",
        ),
        (
            "start: e\ne: e '+' e | NAME",
            "start: e\ne: e '+' e | NAME | '(' e ')'",
            "wider",
            "wider",
        ),
        // A priority.
        (
            "start: NAME ':' | X '.'\nX: /x/",
            "start: NAME ':' | X '.'\nX.2: /x/",
            "same",
            "loses x:",
        ),
        // A terminal that matches more may run on.
        (
            "start: NAME X ':'\nX: /0+/",
            "start: NAME X ':'\nX: /[01]+/",
            "wider",
            "wider",
        ),
        (
            "start: NAME X '1'\nX: /0+/",
            "start: NAME X '1'\nX: /[01]+/",
            "loses a01",
            "loses a01",
        ),
    ];
    let with_earley = cases.map(|(old, new, earley, _)| (lark(old), lark(new), earley));
    let with_lalr = cases.map(|(old, new, _, lalr)| (lark(old), lark(new), lalr));
    check(Notation::Lark, Some(Parser::Earley), &with_earley);
    check(Notation::Lark, Some(Parser::Lalr), &with_lalr);
    // Where both are meant, the weaker claim is that about LALR in each of these cases.
    check(Notation::Lark, None, &with_lalr);
}

#[test]
fn the_name_of_a_terminal_settles_a_tie() {
    let grammar = |name: &str| format!("start: {name} \".\" | M \":\"\n{name}: /[ab]/\nM: /[bc]/");
    let renamed = diff(Notation::Lark, &grammar("A"), &grammar("Z"));
    assert_eq!(
        (claim(&renamed).as_str(), renamed.parser),
        ("loses b.", Some(Parser::Lalr))
    );
    assert_eq!(
        diff(Notation::Lark, &grammar("A"), &grammar("B")).verdict,
        Verdict::Same
    );
}

#[test]
fn a_grammar_that_lark_refuses_has_no_lalr_parser() {
    let plain = lark("start: NAME");
    let ambiguous = lark("start: x | y\nx: NAME\ny: NAME");
    let broken = diff(Notation::Lark, &plain, &ambiguous);
    assert!(
        broken
            .reason
            .as_ref()
            .is_some_and(|reason| reason.contains("Lark refuses the new version")),
        "{broken}"
    );
    assert_eq!(
        diff(Notation::Lark, &ambiguous, &plain).verdict,
        Verdict::Same
    );
}

/// A string, a `/pattern/`, or a `$rule` of tree-sitter.
fn word(text: &str) -> Value {
    if let Some(name) = text.strip_prefix('$') {
        json!({"type": "SYMBOL", "name": name})
    } else if let Some(pattern) = text.strip_prefix('/') {
        json!({"type": "PATTERN", "value": pattern.trim_end_matches('/')})
    } else {
        json!({"type": "STRING", "value": text})
    }
}

fn group(kind: &str, mut members: Vec<Value>) -> Value {
    if members.len() == 1 {
        return members.remove(0);
    }
    json!({"type": kind, "members": members})
}

/// Words are separated by spaces, and alternatives by `|`.
fn choice(text: &str) -> Value {
    let sequence = |words: &str| group("SEQ", words.split(' ').map(word).collect());
    group("CHOICE", text.split(" | ").map(sequence).collect())
}

/// Each line is `name = alternatives`, or `name KIND LEVEL = alternatives` for a precedence. `more`
/// is JSON to go after the last field.
fn tree_sitter(rules: &str, more: &str) -> String {
    let rule = |line: &str| {
        let (head, body) = line.split_once(" = ").unwrap();
        let body = choice(body);
        let [name, kind, level] = head.split(' ').collect::<Vec<_>>()[..] else {
            return format!("\"{head}\": {body}");
        };
        let level: i32 = level.parse().unwrap();
        let ranked = json!({"type": kind, "value": level, "content": body});
        format!("\"{name}\": {ranked}")
    };
    let rules: Vec<String> = rules.lines().map(rule).collect();
    format!(
        r#"{{"rules": {{{}}}, "extras": [{}]{more}}}"#,
        rules.join(", "),
        choice(r"/\s/")
    )
}

#[test]
fn the_tokens_and_conflicts_of_tree_sitter() {
    let cases = [
        ("s = /[a-z]+/ :", "s = /[a-z]+/ : | end .", "loses end:"),
        ("s = /[a-z]+/ :", "s = /[a-z]+/ : | @ .", "wider"),
        ("s = < <", "s = < < | << .", "loses <<"),
        (
            "s = /[a-z]+/ : | do .",
            "s = /[a-z]+/ : | /do/ .",
            "loses do.",
        ),
        (
            "s = /[ab]/ : | /[bc]/ .",
            "s = /[bc]/ . | /[ab]/ :",
            "loses b:",
        ),
        ("s = /[ab]/ : | /[cd]/ .", "s = /[cd]/ . | /[ab]/ :", "same"),
        ("s = $n :\nn = /0+/", "s = $n :\nn = /-?0+/", "wider"),
        (
            "s = $x . .\nx PREC_LEFT 0 = a | a . :",
            "s = $x . .\nx PREC_RIGHT 0 = a | a . :",
            "loses a..",
        ),
        (
            "s = $x . | $y\nx PREC 2 = a :\ny PREC 1 = a : . .",
            "s = $x . | $y\nx PREC 2 = a :\ny PREC 3 = a : . .",
            "loses a:.",
        ),
        (
            "s = $e\ne PREC_LEFT 1 = $e + $e | a",
            "s = $sum\nsum PREC_LEFT 1 = a | $sum + $sum",
            "same",
        ),
        ("s = ( a ) | ( b )", "s = ( $x )\nx = a | b", "same"),
    ];
    check(
        Notation::TreeSitter,
        None,
        &cases.map(|(old, new, expected)| (tree_sitter(old, ""), tree_sitter(new, ""), expected)),
    );
}

#[test]
fn a_new_token_may_take_the_separators_before_the_end() {
    // With the line break as a token, "a.\n" lacks its "b".
    let old = tree_sitter("s = a .", "");
    let line_break = tree_sitter(r"s = a . | a . /\n/ b", "");
    let semicolon = tree_sitter("s = a . | a . ; b", "");
    let cases = [
        (&old, &line_break, "loses a.\n"),
        (&old, &semicolon, "wider"),
    ];
    check(Notation::TreeSitter, None, &cases);
}

/// tree-sitter accepts "if ( if ( a ) )" with both, since it reads a word first and then finds the keyword.
#[test]
fn an_immediate_keyword_after_a_space_is_no_witness() {
    let old = tree_sitter("s = if ( $s ) | $id\nid = /[a-z]+/", r#", "word": "id""#);
    let new = with_immediate_if(&old);
    check(Notation::TreeSitter, None, &[(old, new, "undecided")]);
}

/// Outside code may put in the new token, and then it is not known what becomes of the keyword.
#[test]
fn a_text_is_not_lost_while_an_external_token_may_save_it() {
    let more = r#", "word": "id", "externals": [{"type": "SYMBOL", "name": "ext"}]"#;
    let old = tree_sitter("s = $id if\nid = /[a-z]+/", more);
    let new = with_immediate_if(&tree_sitter("s = $ext $id if\nid = /[a-z]+/", more));
    assert_eq!(
        diff_with(Notation::TreeSitter, &old, &new, &Options::default()).rules[0].only_left,
        None
    );
}

fn with_immediate_if(grammar: &str) -> String {
    let keyword = json!({"type": "STRING", "value": "if"});
    let preferred = json!({"type": "PREC", "value": 1, "content": keyword});
    let immediate = json!({"type": "IMMEDIATE_TOKEN", "content": preferred});
    grammar.replace(&keyword.to_string(), &immediate.to_string())
}

#[test]
fn the_word_token_keeps_keywords_whole() {
    let grammar = |name: &str, has_word: bool| {
        let word = if has_word {
            format!(r#", "word": "{name}""#)
        } else {
            String::new()
        };
        tree_sitter(&format!("s = if ${name}\n{name} = /[a-z]+/"), &word)
    };
    let cases = [
        (grammar("id", true), grammar("name", true), "same"),
        (grammar("id", false), grammar("id", true), "loses ifa"),
    ];
    check(Notation::TreeSitter, None, &cases);
}

/// A combined grammar with names and spaces.
fn antlr(rules: &str) -> String {
    format!("grammar G;\n{rules}\nID: [a-z]+;\nWS: ' ' -> skip;\n")
}

#[test]
fn the_text_of_antlr() {
    let cases = [
        (
            "s: 'get' ID EOF;",
            "s: 'get' ID 'all'? EOF;",
            "loses get all",
        ),
        (
            "s: 'get' ID EOF;",
            "s: 'get' (ID | 'all') 'all'? EOF;",
            "different",
        ),
        ("s: 'get' ID EOF;", "s: 'get' ID+ EOF;", "wider"),
        (
            "s: '<' '<' ID EOF;",
            "s: ('<' '<' ID | '<<') EOF;",
            "loses <<a",
        ),
        // Nothing comes after EOF.
        ("s: x EOF; x: ID EOF;", "s: x EOF; x: ID;", "undecided"),
        (
            "s: x* EOF; x: ID (';' | EOF);",
            "s: (ID ';')* ID? EOF;",
            "undecided",
        ),
        // No text gives a token that an earlier rule shadows.
        (
            "s: A EOF; A: [0-9]; B: '0';",
            "s: (A | B) EOF; A: [0-9]; B: '0';",
            "undecided",
        ),
        (
            "s: N EOF; N: D+; fragment D: [0-9];",
            "s: Num EOF; Num: [0-9] [0-9]*;",
            "same",
        ),
        // The first of two ambiguous alternatives is taken, whatever its predicate says later.
        (
            "s: (x | y) EOF; x: ID {p()}?; y: ID;",
            "s: (y | x) EOF; x: ID {p()}?; y: ID;",
            "undecided",
        ),
        (
            "s: (x | y) EOF; x: ID; y: ID;",
            "s: (y | x) EOF; x: ID; y: ID;",
            "same",
        ),
    ];
    check(
        Notation::Antlr,
        None,
        &cases.map(|(old, new, expected)| (antlr(old), antlr(new), expected)),
    );
}

#[test]
fn a_new_alternative_with_a_predicate_may_take_a_text_and_reject_it() {
    let old = antlr("s: y EOF; y: ID;");
    let guarded = antlr("s: (x | y | y y) EOF; x: ID {p()}?; y: ID;");
    let plain = antlr("s: (x | y | y y) EOF; x: ID; y: ID;");
    let cases = [(&old, &guarded, "different"), (&old, &plain, "wider")];
    check(Notation::Antlr, None, &cases);
}

#[test]
fn a_named_rule_keeps_its_lexer() {
    let mut options = Options::default();
    options.rules = vec!["s".to_owned()];
    options.allow_widening = true;
    let diff = diff_with(
        Notation::Antlr,
        &antlr("s: ID EOF;"),
        &antlr("s: ID EOF;\nKEY: 'key';"),
        &options,
    );
    assert_eq!(
        (
            diff.outcome,
            diff.witness.map(|witness| witness.word.text())
        ),
        (Verdict::Different, Some("key".to_owned()))
    );
}

#[test]
fn an_accepted_edit_takes_its_tokens_and_conflicts_with_it() {
    let cases = [
        (
            Notation::Lark,
            lark("start: x+\nx: NAME ':'"),
            lark("start: x+\nx: NAME ':' | 'end' NAME"),
        ),
        (
            Notation::TreeSitter,
            tree_sitter("s = $x .\nx = /[a-z]+/ :", ""),
            tree_sitter("s = $x .\nx = /[a-z]+/ : | end", ""),
        ),
    ];
    let mut options = Options::default();
    options.accept = vec![Accept::new("x")];
    for (notation, old, new) in cases {
        assert_eq!(
            diff_with(notation, &old, &new, &options).outcome,
            Verdict::Holds,
            "{new}"
        );
    }
}

#[test]
fn reports_name_each_cause_once() {
    let entries: String = (0..5)
        .map(|number| format!("entry{number}: 'get' name EOF;\n"))
        .collect();
    let reports = [
        diff(
            Notation::Antlr,
            &antlr(&format!("{entries}name: ID;")),
            &antlr(&format!("{entries}name: ID 'all'?;")),
        ),
        diff(Notation::Antlr, &antlr("s: ID;"), &antlr("s: ID EOF;")),
        diff(
            Notation::Lark,
            &lark("start: x+\nx: NAME ':'"),
            &lark("start: x+\nx: NAME ':' | 'end' NAME"),
        ),
        diff(
            Notation::Lark,
            &lark("start: e\ne: e '+' e | NAME"),
            &lark("start: e\ne: e '+' e | x\nx: NAME"),
        ),
    ];
    snapshot!(
        "grammar_causes",
        reports.map(|report| report.to_string()).join("\n")
    );
}
