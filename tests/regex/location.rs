//! `where` and `--explain` for two patterns.

use serde_json::{Value, json};

use crate::common::{command, finish, samelang, snapshot, transcript};

/// The pattern without its marks, and the offsets of what stood between them.
fn unmarked(text: &str) -> (String, Value) {
    let [start, end] = ['⟦', '⟧'].map(|mark| text.chars().position(|c| c == mark).expect(text));
    (text.replace(['⟦', '⟧'], ""), json!([start, end - 1]))
}

#[test]
fn known_pairs_get_their_places() {
    let lines = include_str!("../../fixtures/regex/where.tsv").lines();
    let mut faults = Vec::new();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let cells: Vec<&str> = line.split('\t').collect();
        let right_dialect = if cells[2] == "=" { cells[0] } else { cells[2] };
        let mut options = cells.get(4).unwrap_or(&"").to_string();
        for (side, dialect) in [("left", cells[0]), ("right", right_dialect)] {
            let (dialect, flags) = dialect.split_once('/').unwrap_or((dialect, ""));
            options += &format!(" --{side}-dialect {dialect} --{side}-flags={flags}");
        }
        let [(left, on_left), (right, on_right)] = [cells[1], cells[3]].map(unmarked);
        let mut arguments = vec!["regex", "--json"];
        arguments.extend(options.split_whitespace());
        arguments.extend(["--", &left, &right]);
        if samelang(&arguments).json()["where"] != json!({"left": on_left, "right": on_right}) {
            arguments.remove(1);
            faults.push(format!("{line}\n{}", samelang(&arguments).stdout));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn reports_underline_the_places() {
    let words = "(?:alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda)";
    let long =
        format!(r"regex --match full '{words}=\d{{1,3}};{words}' '{words}=\d{{1,4}};{words}'");
    let lines = [
        r"regex --match full '[a-z]+@[a-z]+\.(?:com|org)' '[a-z]+@[a-z]+\.(?:com|orgs?)'",
        r"regex --match full 'a+' 'a*'",
        &long,
        "regex --match full '語\t\x1b[語é]!' '語\t\x1b語!'",
        "regex --match full --right-flags x '(\\d+)-([a-f]+)' '(\\d+)  # number\n- (\n  [a-g]+  # letters\n)'",
        r"regex --dialect javascript --match search '/^ab$/g' '/^ab$/gi'",
        r"regex --expect disjoint 'if|for|while' '\d+|f\w+'",
        r"regex --match full --no-relation 'ab+' 'ab*'",
    ];
    snapshot!("regex_where", transcript(&lines));
}

#[test]
fn explanations_show_how_each_side_matched() {
    let lines = [
        r"regex --explain --match full '^id-\d+(?:\.\d+)?$' '^id-\d+(?:[.,]\d+)?$'",
        r"regex --explain --match full 'ab' 'abc?'",
        r"regex --explain --match search '(?<=x)ab\b' '(?<=x)ab'",
        r"regex --explain --match span 'in|int' 'int|in'",
        r"regex --explain --match all 'a' '^a'",
        r"regex --explain --match offsets '(?<=a)b' '(?<=[ac])b'",
        r"regex --explain --match full --left-dialect javascript --right-dialect go '😀+' '😀+'",
        r"regex --explain --match full '(\((?1)*\))' '\(\)'",
        r"regex --explain --match full '(?:a[bc]){12}' '(?:a[bc]){13}'",
        r"regex --explain --match full --json 'ab' 'a[bc]'",
        r"regex --explain 'a+' 'aa*'",
    ];
    snapshot!("regex_explain", transcript(&lines));
}

#[test]
fn a_batch_has_places_and_explains_the_rows_that_ask() {
    let rows = br#"{"left": "re:xa", "right": "re:xa?", "match": "full", "explain": true}
                   {"left": "re:xa", "right": "re:xa?", "match": "full"}"#;
    let ran = finish(command().args(["batch", "-", "--json"]), rows);
    let results: Vec<Value> = ran.stdout.lines().map(|row| row.parse().unwrap()).collect();
    let attempts = &results[0]["explanation"]["attempts"];
    assert_eq!(attempts["left"][0]["failed"], json!([[1, 2]]));
    assert_eq!(
        results[1]["where"],
        json!({"left": [1, 2], "right": [1, 3]})
    );
    assert_eq!(results[1].get("explanation"), None);
    for style in ["text", "junit", "github"] {
        let report = finish(command().args(["batch", "-", "--report", style]), rows).stdout;
        assert_eq!(report.matches(" ^^").count(), 2, "{report}");
        assert_eq!(report.matches("fails at the end").count(), 1, "{report}");
    }
}

#[test]
fn huge_and_deep_patterns_get_a_place_or_none_but_never_a_wrong_one() {
    let place = |left: &str, right: &str| {
        let arguments = [
            "regex",
            "--json",
            "--explain",
            "--match",
            "full",
            left,
            right,
        ];
        let result = samelang(&arguments).json();
        assert_eq!(result["verdict"], "different");
        result["where"]["right"].clone()
    };
    let nested = |inside: &str| format!("{}{inside}{}", "(?:a|".repeat(240), ")?".repeat(240));
    assert_eq!(place(&nested("b"), &nested("c")), json!([1200, 1201]));

    let words: Vec<String> = (0..2_000).map(|number| format!("w{number}")).collect();
    let list = words.join("|");
    let length = list.len();
    assert_eq!(
        place(&list, &format!("{list}|x")),
        json!([length + 1, length + 2])
    );

    // Aligning these would take millions of steps.
    let [left, right] = ["ab", "cd"].map(|pair| pair.repeat(2_000));
    assert_eq!(place(&left, &right), Value::Null);
}
