//! Each reader accounts for all of its input: a part of a file is read, or is known not to matter,
//! or is reported.

use std::fs;

use samelang::{Automaton, Dialect, Kind, Limits, Operand, Options, ReadOptions, Verdict, compare};

use crate::common::snapshot;

fn open(name: &str, text: &str) -> samelang::Result<Operand> {
    let mut options = ReadOptions::default();
    options.dialect = Dialect::Textbook;
    Operand::from_bytes(text.as_bytes(), name, &options)
}

fn automaton(name: &str, text: &str) -> Automaton {
    let operand = open(name, text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    operand.into_automaton(None, &Limits::default()).unwrap()
}

/// The file describes the language of a textbook expression, and gives no warning.
#[track_caller]
pub fn assert_quietly_reads(name: &str, text: &str, expression: &str) {
    let read = open(name, text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let expected = Operand::pattern(expression, Dialect::Textbook, "").unwrap();
    let result = compare(&read, &expected, &Options::default()).unwrap();
    assert!(
        result.verdict == Verdict::Same && result.warnings.is_empty(),
        "{text}\n{result}{:?}",
        result.warnings
    );
}

/// A line for each warning about a file, or for its error and the help with it.
fn complaints_about(name: &str, text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    match open(name, text) {
        Ok(operand) => {
            for warning in operand.warnings() {
                lines.push(format!("warning: {warning}"));
            }
        }
        Err(error) => {
            lines.push(format!("error: {}", error.message()));
            if let Some(help) = error.help() {
                lines.push(format!("help: {help}"));
            }
        }
    }
    lines
}

/// Each file with its error or its warnings, of which there must be some.
pub fn complaints(name: &str, texts: &[impl AsRef<str>]) -> String {
    let mut report = String::new();
    for text in texts.iter().map(AsRef::as_ref) {
        let lines = complaints_about(name, text);
        assert!(!lines.is_empty(), "{text}");
        report += &format!("{text}\n    {}\n\n", lines.join("\n    "));
    }
    report
}

#[test]
fn ordinary_files_give_no_warning() {
    let exceptions = ["doubtful", "negated", ".proof", ".toml"];
    for folder in ["tables", "jflap", "models", "research", "stored", "json"] {
        for entry in fs::read_dir(format!("fixtures/{folder}")).unwrap() {
            let path = entry.unwrap().path();
            let name = path.to_string_lossy();
            if exceptions.iter().any(|part| name.contains(part)) {
                continue;
            }
            let operand = Operand::read(&path, &ReadOptions::default()).unwrap();
            assert_eq!(operand.warnings().next(), None);
        }
    }
}

/// A graph with the start state p and the accepting state q.
fn dot(statements: &str) -> String {
    format!("digraph {{ __start0 -> p; q [shape=doublecircle]; {statements} }}")
}

#[test]
fn dot_edges_go_where_their_arrowheads_point() {
    for (edge, language) in [
        ("q -> p [label=a, dir=back]", "a"),
        (
            "edge [dir=back]; q -> p [label=a]; q -> p [label=b, dir=forward]",
            "a(ba)*",
        ),
        ("p -> q [label=a, dir=both]", "a(aa)*"),
        ("q -> p [label=a, dir=both, arrowhead=none]", "a"),
        ("p -> q [label=a, dir=both, arrowtail=odot]", "a"),
        ("p -> q [xlabel=a]; q -> p [style=invis]", "a"),
        (
            "label=Title; node [color=red, fontsize=9]; p -> q [label=<<b>a</b>>, weight=2, style=\"dashed,bold\"]",
            "a",
        ),
    ] {
        assert_quietly_reads("x.dot", &dot(edge), language);
    }
    assert_quietly_reads(
        "x.dot",
        "digraph { s [shape=point]; p [peripheries=2]; p -> s [dir=back] }",
        "ε",
    );
}

#[test]
fn a_dot_file_may_say_which_kind_it_is() {
    let both = r#"s [shape=point]; s -> p; p [label="p / on", shape=doublecircle]; p -> p [label="a:0.5"]"#;
    for kind in [Kind::Acceptor, Kind::Moore] {
        let read = automaton("x.dot", &format!("digraph {{ samelang={kind}; {both} }}"));
        assert_eq!((read.kind(), read.states()), (kind, 1));
    }
    let ringed =
        r#"digraph { samelang=moore; __start0 -> p; p [shape=doublecircle, label="{ p | on }"] }"#;
    assert_eq!(
        automaton("x.dot", ringed).run(&"".into()).unwrap().outputs,
        [Some("on".to_owned())]
    );
    let numbers = automaton(
        "x.dot",
        r#"digraph { __start0 -> p; p -> p [label="a / 0.5"] }"#,
    );
    assert_eq!((numbers.kind(), numbers.warnings().len()), (Kind::Mealy, 0));
}

#[test]
fn dot_residue() {
    let with_accepting_state = [
        "p -> q [label=a, guard=\"x > 1\"]; q -> q [label=b, guard=y]",
        "p -> q [label=a, weight=0.3, taillabel=b, xlabel=c]",
        "p -> q [label=a, output=x]; p [output=y, xlabel=z]",
        "p -> q [label=a]; p [shape=dobulecircle, style=accepting]; accepting=p",
        "p -> q [label=a]; {p} [shape=doublecircle]",
        "p -> q [label=a, dir=none]",
        "p -> q [label=a]; q -> p [label=b, style=invis]",
        "p -> q [label=a]; __start1 -> q [label=b]",
        "p -> q [label=a]; n [shape=plaintext, label=\"a trap\"]; n -> q",
        "p -> q [label=a]; p [label=\"p\\nout = 1\"]",
        "p -> q [label=<<o>a</o>>]",
        "p -> q [label=\"a,,b\"]",
        "p -> q [label=\"0-9, else, Λ, a|b, go:0.5\"]; q -> q [label=c]",
        "p -> q [label=\"a, X → Y\"]",
        "p -> q [label=\"a/x\"]",
        "p -> q [label=a]; p [label=\"p/r\"]",
        "p -> q [label=a]; p [shape=record, label=\"{ p | shut }\"]",
        "p -> q [label=a]; p [label=\"p / 0\"]; q [label=\"q / 1\"]",
        "subgraph s { q } p -> subgraph s { r } [label=a]",
    ];
    let mut texts = with_accepting_state.map(dot).to_vec();
    texts.extend(
        [
            r#"digraph { __start0 -> p; p -> p [label="go:0.1"]; p -> q [label="go:0.9"]; q -> q [label="go:1"] }"#,
            r#"digraph { __start0 -> p; p -> p [label="go/ok:0.5"]; p -> p [label="go/no:0.5"] }"#,
            r#"digraph { __start0 -> p; p [style=filled]; p -> p [label=a] }"#,
            r#"digraph { __start0 -> p; p [label="p / on"]; q [label="q: off"]; p -> q [label=a] }"#,
            r#"digraph { p [style=bold, shape=doublecircle] }"#,
            r#"digraph { samelang=mealy; __start0 -> p; p [peripheries=2]; p -> p [label="a/x"] }"#,
            r#"strict digraph { __start0 -> p; p [peripheries=2]; p -> p [label=a]; p -> p [label=b] }"#,
        ]
        .map(String::from),
    );
    snapshot!("residue_dot", complaints("x.dot", &texts));
}

#[test]
fn a_table_may_give_its_start_and_accepting_states_in_columns_or_lines() {
    for table in [
        "state,a,b,final\n->p,p,q,no\nq,p,q,yes\n",
        "a;b;Accepting?\n->0;0;1;\n1;0;1;x\n",
        "a b F\n->p p q 0\n*q p q 1\n",
        "Accepting: q\na b\n->p p q\nq p q\n",
        "a b\np p q\nq p q\n\nStart state: p\nF = {q}\n",
        "**Final states:** q\n\n| | a | b |\n|-|-|-|\n| → p | p | q |\n| q | p | q |\n",
        "Question 1: a DFA for words that end in b\nStates: 0, 1\nΣ = {a, b}\na b\n->0 0 1\n*1 0 1\n",
        "a b\n->p ->p *q\n*q p q*\n",
    ] {
        assert_quietly_reads("x", table, "(a+b)*b");
    }
}

#[test]
fn a_spreadsheet_may_order_its_columns_freely_and_have_remarks() {
    for table in [
        "state,start,is_final,a,b\nq,FALSE,TRUE,p,q\np,TRUE,FALSE,p,q\n",
        "start,final,State,a,b\nyes,,p,p,q\n,yes,q,p,q\n",
        "b,a,state\nq,p,->p\nq,p,*q\n",
        "state,a,b,Meaning\n->p,p,q,\n*q,p,q,has just read b\n",
        "state,a,b\n->1,1.0,2.0\n*2,1.0,2.0\n",
    ] {
        assert_quietly_reads("x.csv", table, "(a+b)*b");
    }
}

#[test]
fn a_column_called_out_or_final_is_a_symbol_if_its_cells_say_so() {
    assert_eq!(
        automaton("x", "a out\n->p q lo\nq p hi").kind(),
        Kind::Moore
    );
    assert_eq!(automaton("x", "a out\n->0 1 0\n1 0 1").kind(), Kind::Moore);
    assert!(automaton("x", "a final\n->0 1 0\n1 0 1").accepts(&"a".into()));
    for table in [
        "in out\n->*p q p\nq q p",
        "start final\n->p q/x p/y\nq q/x p/y",
        "a 'final'\n->*0 1 0\n1 0 1",
    ] {
        let read = automaton("x", table);
        assert_eq!(
            (read.alphabet().len(), read.warnings().len()),
            (2, 0),
            "{table}"
        );
    }
    // As version 0.1 wrote it.
    let own = automaton("x", "   δ  a  out\n-> 0  1  0\n   1  0  1\n");
    assert_eq!(own.alphabet().len(), 2);
}

#[test]
fn table_residue() {
    let texts = [
        "state,a,final\n->0,1,0\n1,1,1",
        "a final\n->*0 1 0\n1 1 1",
        "state a out\n->0 1 0\n1 1 1",
        "state a Ausgabe\n->0 1 0\n1 1 1",
        "a final\n->*p q no\nq q yes",
        "a output out\n->p p x y",
        "Accepting: q\na\n->*p q\nq q",
        "Accepting: r\na\n->*p p",
        "Endzustände: p, q\na\n->*p q\nq q",
        "Also q1 accepts.\na\n->*q0 q1\nq1 q1",
        "All states are accepting\na\n->*p q\nq q",
        "a b\n->*p q q\nq q q\nFinal p q",
        "a\n->*p q\n*\nq q",
        "a\n->*p *q\nq q",
        "a\n->p p/x#1",
        "δ a #\n->*p p p",
        "0-9 else Λ\n->*p p p p",
    ];
    snapshot!("residue_table", complaints("x.table", &texts));
}

#[test]
fn jflap_residue() {
    let file = |state: &str, transition: &str| {
        let state = format!("<state id=\"0\"><initial/>{state}</state>");
        let transition = format!("<transition><from>0</from><to>0</to>{transition}</transition>");
        format!("<structure><type>fa</type>\n{state}\n{transition}</structure>")
    };
    let layout = "<final/><x>1</x><y>2</y><label>any <b>text</b> at all</label>";
    assert_quietly_reads(
        "x.jff",
        &file(layout, "<controlx>1</controlx><read>a</read>"),
        "a*",
    );
    let texts = [
        file("<final/>", "<read>a</read><pop>Z</pop>"),
        file("<final/>", "<read>a</read><read>b</read>"),
        file("<final/>", "<label>a</label>"),
        file("<final/>", "a"),
        file("<final/>", "<read symbol=\"a\"/>"),
        file("<final>false</final><output>1</output>", "<read>a</read>"),
        file("<accepting/>", "<read>a</read>"),
        "<structure><type>re</type><expression>a?</expression><expression>b?</expression></structure>".to_owned(),
    ];
    snapshot!("residue_jflap", complaints("x.jff", &texts));
}

/// No reader may take a new element, attribute, key or word in silence, wherever it is put.
#[test]
fn an_unknown_part_is_reported_wherever_it_stands() {
    let insertions = [
        ("jflap/ends-in-ab.jff", "</", "<odd>1</odd></"),
        ("jflap/parity-moore.jff", "</", "<odd>1</odd></"),
        ("jflap/right-linear.jff", "</", "<odd>1</odd></"),
        ("models/turnstile.dot", "]", " odd=1]"),
        ("json/samelang.json", "{", "{\"odd\": 1, "),
        ("json/automatarium.ao", "\"id\"", "\"odd\": 1, \"id\""),
        ("json/designer.json", "{", "{\"odd\": 1, "),
        ("json/automata-lib-dfa.json", "{", "{\"odd\": 1, "),
        ("research/ends-in-ab.mata", "\nq", "\n%Odd 1\nq"),
        ("research/ends-in-ab.timbuk", " x:0", " x:0 odd"),
        ("research/ends-in-ab.att", "\n", " odd\n"),
    ];
    // Anything inside these elements of JFLAP's is known not to matter.
    let layout_ends = ["</x", "</y", "</label", "</text", "</note", "</control"];
    let mentions_it = |warning: &str| warning.to_lowercase().contains("odd");
    for (name, old, new) in insertions {
        let text = fs::read_to_string(format!("fixtures/{name}")).unwrap();
        let mut tried = 0;
        for (offset, _) in text.match_indices(old) {
            let (before, rest) = text.split_at(offset);
            if layout_ends.iter().any(|end| rest.starts_with(end)) {
                continue;
            }
            let changed = format!("{before}{new}{}", &rest[old.len()..]);
            // An error reports it too.
            if let Ok(read) = open(name, &changed) {
                assert!(
                    read.warnings().any(|warning| mentions_it(&warning)),
                    "{changed}"
                );
            }
            tried += 1;
        }
        assert!(tried > 0, "{name}");
    }
}

#[test]
fn json_residue_and_other_programs() {
    let library = r#""states": ["p"], "input_symbols": ["a", "ε"], "initial_state": "p", "final_states": ["p"]"#;
    let node = r#"{"x": 0, "y": 0, "isAcceptState": true}"#;
    let texts = [
        format!(r#"{{{library}, "transitions": {{}}, "outputs": {{"p": 1}}}}"#),
        format!(r#"{{{library}, "transitions": {{"p": {{"a": "p", "a": []}}}}}}"#),
        format!(r#"{{{library}, "transitions": [["p", "a", "p"]]}}"#),
        format!(r#"{{"nodes": [{node}], "links": [{{"type": "StartLink", "node": 0, "text": "a", "guard": "b"}}]}}"#),
        format!(r#"{{"nodes": [{node}], "links": [{{"type": "Link", "node": 0}}]}}"#),
        r#"{"nodes": [{"id": 0}], "links": [{"source": 0, "target": 0}]}"#.into(),
        r#"{"projectType": "FSA", "initialState": 0, "states": [{"id": 0, "isFinal": true}], "transitions": [{"from": 0, "to": 0, "read": "λ", "pop": "Z"}]}"#.into(),
        r#"{"initialState": 0, "states": [{"id": 0, "isFinal": true}], "transitions": [{"from": 0, "to": 0, "symbol": "a"}]}"#.into(),
        r#"{"states": ["p"], "initialState": "p", "transitions": []}"#.into(),
        r#"{"initialState": "p", "states": [], "transitions": []}"#.into(),
        r#"{"states": {"p": {}}, "transitions": []}"#.into(),
        r#"{"start": "p", "states": [], "transitions": []}"#.into(),
        r#"{"states": [{"name": "p", "start": 1}], "transitions": []}"#.into(),
        r#"{"initial": "p", "states": {"p": {"on": {"a": "p"}}}}"#.into(),
        r#"[{"from": "p", "to": "p"}]"#.into(),
    ];
    snapshot!("residue_json", complaints("x.json", &texts));
}

#[test]
fn research_format_residue() {
    let mata = [
        "@NFA-explicit\n%Initial p\n%Final p\n%Alias b a\np a p",
        "@NFA-explicit\n%Initial p\n%Final p # not q\np a q",
        "@NFA-explicit\n%Initial p\n%Final p\np !a p\np [a-z] p",
        "@NFA-bits\n%Initial p\n%Final p\n%Epsilon a1\np a1 p",
    ];
    let timbuk = [
        "Ops a:1 x:0\nAutomaton A\nStates p q\nFinal States p\nInitial States q\nTransitions\nx -> p",
        "Ops a:1 x:0\nAutomaton A complemented\nStates p q\nFinal States p,q\nTransitions\nx -> p",
        "Ops a:1 b:1\nAutomaton A\nStates\nFinal States p\nTransitions\na -> p\na(b(p)) -> p",
    ];
    snapshot!(
        "residue_research",
        complaints("x.mata", &mata) + &complaints("x.timbuk", &timbuk)
    );
}

#[test]
fn expression_residue() {
    for (text, language) in [
        ("(a +\n b)*\n+ c", "(a+b)*+c"),
        ("\\epsilon + é\\#", "ε+é\\#"),
    ] {
        assert_quietly_reads("x.re", text, language);
    }
    let texts = [
        "L = (a+b)*",
        "a* # only a",
        "a² ∩ bⁿ",
        "a + Λ",
        "a + eps",
        "a U b",
        "a*\nb*",
        "a∅",
    ];
    snapshot!("residue_expression", complaints("x.re", &texts));
}
