//! A side that accepts nothing is pointed out in every report.

use std::fs;

use fastrand::Rng;
use samelang::{Automaton, Format, Limits, Operand};

use crate::common::{command, finish};
use crate::naive::Nfa;

fn warnings(table: &str) -> Vec<String> {
    Operand::from(Automaton::parse(table, Format::Table).unwrap())
        .warnings()
        .collect()
}

#[test]
fn the_warning_gives_the_cause() {
    assert_eq!(
        warnings("a\n->p p"),
        ["automaton: it accepts no word, since no state is marked as accepting"]
    );
    assert_eq!(
        warnings("a\n->p p\n*q p"),
        ["automaton: it accepts no word, since no accepting state can be reached"]
    );
    assert_eq!(
        warnings("a\n->p -\nq q/x"),
        ["automaton: it gives no output on any word"]
    );
    assert_eq!(
        warnings("a output\n->p p -\nq q x"),
        ["automaton: it gives no output on any word"]
    );
    for table in [
        "a\n->*p -",
        "a ε\n->p - q\n*q - -",
        "a\n->p q/''\nq q/x",
        "a output\n->p q -\nq q x",
    ] {
        assert_eq!(warnings(table), [""; 0], "{table}");
    }
}

#[test]
fn exactly_the_empty_languages_are_warned_of() {
    let mut rng = Rng::with_seed(41);
    let mut empty = 0;
    for _ in 0..300 {
        let automaton = Nfa::random(&mut rng, 5).build();
        let is_empty = automaton.info(&Limits::default()).empty.unwrap();
        assert_eq!(
            Operand::from(automaton).warnings().count(),
            usize::from(is_empty)
        );
        empty += usize::from(is_empty);
    }
    assert!((10..290).contains(&empty), "{empty}");
}

#[test]
fn every_report_says_so() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("x.table"), "a\n->p p\n").unwrap();
    fs::write(folder.path().join("y.table"), "a\n->p -\n").unwrap();
    fs::write(
        folder.path().join("rows.jsonl"),
        r#"{"left": "x.table", "right": "y.table"}"#,
    )
    .unwrap();
    for (line, is_on_stdout) in [
        ("check x.table y.table", false),
        ("check x.table y.table --json", true),
        ("check x.table re:a --expect subset", false),
        ("batch rows.jsonl", true),
        ("batch rows.jsonl --json", true),
        ("batch rows.jsonl --report junit", true),
        ("batch rows.jsonl --report github", true),
        ("grade x.table y.table", false),
        ("grade x.table y.table --json", true),
        ("minimize x.table", false),
    ] {
        let ran = finish(command().current_dir(&folder).args(line.split(' ')), b"");
        let said = if is_on_stdout { ran.stdout } else { ran.stderr };
        assert!(
            ran.status == 0 && said.contains("accepts no word"),
            "{line}: {said}"
        );
    }
}
