//! What OpenFst and foma write: their text, in which `0` has two meanings, and their drawings.

use std::fs;

use samelang::{Automaton, Format, Options, Verdict};

use crate::common::snapshot;
use crate::residue::{assert_quietly_reads, complaints};

#[test]
fn zero_is_the_digit_where_the_file_shows_it() {
    for (text, language) in [
        ("0\t1\t0\t0\n1\t2\t@0@\t@0@\n2\n", "0"),
        ("0 1 0\n1 1 1\n1\n0 0 <eps>\n", "01*"),
        ("0\t1\t0\t0\n1\t1\ta\ta\n1\n", "0a*"),
        ("0\t1\t\n1\t2\t0\n2\n", "0"),
    ] {
        assert_quietly_reads("x.att", text, language);
    }
}

#[test]
fn zero_in_both_columns_counts_on_any_line() {
    // The last lines of a file are read in a different way from the rest.
    for final_lines in [1, 40] {
        let text = "0 1 0\n1 2 0 0\n2 3 a\n".to_owned() + &"3\n".repeat(final_lines);
        assert_quietly_reads("x.att", &text, "00a");
    }
}

#[test]
fn elsewhere_zero_is_an_empty_move_with_a_warning() {
    for text in [
        "0 1 0\n1 2 1\n2\n",
        "0\t1\t0\t0\n1\t2\t1\t1\n2\n",
        "0\t1\t0\n1\t2\t1\n1\t3\ta\n2\n",
    ] {
        let read = Automaton::parse(text, Format::Att).unwrap();
        assert!(
            read.accepts(&"1".into()) && !read.accepts(&"01".into()),
            "{text}"
        );
        assert!(read.warnings()[0].contains("a guess"), "{text}");
    }
}

#[test]
fn the_last_line_of_a_streamed_file_can_settle_zero() {
    let size = 20_000;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.att");
    let chain: String = (0..size)
        .map(|state| format!("{state}\t{}\t{}\n", state + 1, state % 2))
        .collect();
    for (ending, unit, warnings) in [("", "1", 1), ("0 0 <eps>\n", "01", 0)] {
        fs::write(&path, format!("{chain}{size}\n{ending}")).unwrap();
        let read = Automaton::read(&path).unwrap();
        assert!(read.accepts(&unit.repeat(size / 2).as_str().into()));
        assert_eq!(read.warnings().len(), warnings);
        assert_eq!(read.is_deterministic(), warnings == 0);
    }
}

#[test]
fn written_text_leaves_no_doubt_about_zero() {
    for table in [
        "0 1\n->p q -\n*q - q",
        "0 ε\n->p q q\n*q - -",
        "a ε\n->p q q\n*q - -",
    ] {
        let automaton = Automaton::parse(table, Format::Table).unwrap();
        let copy = Automaton::parse(&automaton.to_text(Format::Att).unwrap(), Format::Att).unwrap();
        let result = automaton.compare(&copy, &Options::default()).unwrap();
        assert_eq!(result.verdict, Verdict::Same);
        assert!(copy.warnings().is_empty());
    }
    let numeric = Automaton::parse("1 ε\n->p q q\n*q - -", Format::Table).unwrap();
    assert_eq!(
        numeric.to_text(Format::Att).unwrap(),
        "0\t1\t1\n0\t1\t0\n1\n"
    );
}

#[test]
fn a_state_of_infinite_weight_is_not_final_and_tabs_keep_a_label_whole() {
    assert_quietly_reads("x.att", "0\t1\ta\n0\t2\tb\n1\n2\tInfinity\n", "a");
    let read = Automaton::parse("0\t1\tto be\tto be\n1\n", Format::Att).unwrap();
    assert_eq!(read.alphabet(), ["to be".into()]);
}

/// As fstdraw draws a machine that starts in state 1, with a transition to the final state 0 on
/// each label.
fn fstdraw(labels: &[&str], final_label: &str) -> String {
    let edges: String = labels
        .iter()
        .map(|label| format!("1 -> 0 [label = \"{label}\"]; "))
        .collect();
    let last = format!("0 [label = \"{final_label}\", shape = doublecircle, style = solid]");
    format!("digraph FST {{ 1 [label = \"1\", shape = circle, style = bold] {edges}{last} }}")
}

/// As foma draws one edge from its start state to a final state.
fn foma(label: &str) -> String {
    let nodes = "node [shape=circle,style=filled] 0 node [shape=doublecircle,style=filled] 1";
    format!("digraph A {{ {nodes} 0 -> 1 [label=\"{label}\"]; }}")
}

#[test]
fn drawings_are_read_with_each_toolkits_labels() {
    for (text, language) in [
        (fstdraw(&["a", ",", "/", "0"], "0"), r"a+\,+\/+0"),
        (
            fstdraw(&["0:0/0", "<eps>:<eps>/0", ":::/0"], "0/0"),
            r"0+ε+\:",
        ),
        (foma(r#"a b\nc \"0\" "#), "a+b+c+0"),
        (foma(r#"0 ,   \ \"?\"\n"#), r"ε+\,+\ +\\+\?"),
    ] {
        assert_quietly_reads("x.dot", &text, language);
    }
}

#[test]
fn what_an_acceptor_cannot_hold_is_refused_or_warned_of() {
    let drawings = [
        fstdraw(&["0:0", "1:1"], "0"),
        fstdraw(&["a:a", "a:b"], "0"),
        fstdraw(&["a/0.5"], "0"),
        fstdraw(&["a"], "0/1.5"),
        fstdraw(&["<rho>"], "0"),
        foma("a <a:b> "),
        foma("a @ "),
        foma("@P.x.y@ "),
    ];
    let texts = ["0 1 0\n1", "0 1 eps\n1 1 <sigma>\n1"];
    snapshot!(
        "residue_toolkits",
        complaints("x.dot", &drawings) + &complaints("x.att", &texts)
    );
}
