//! Readers and writers: what files mean, how people save them, round trips, and damage.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use samelang::{
    Automaton, Builder, Dialect, ErrorKind, Format, Kind, Limits, Operand, Options, ReadOptions,
    Relation, Verdict,
};

use crate::naive::{Nfa, Transducer};

fn read(bytes: impl AsRef<[u8]>, name: &str) -> samelang::Result<Automaton> {
    Operand::from_bytes(bytes.as_ref(), name, &ReadOptions::default())?
        .into_automaton(None, &Limits::default())
}

fn fixture(name: &str) -> Automaton {
    Automaton::read(format!("fixtures/{name}")).unwrap()
}

fn are_same(left: &Automaton, right: &Automaton) -> bool {
    left.compare(right, &Options::default()).unwrap().verdict == Verdict::Same
}

/// Asserts that a file is read as a machine with the behaviour of `expected`.
#[track_caller]
fn assert_reads_as(bytes: impl AsRef<[u8]>, name: &str, expected: &Automaton) {
    let text = String::from_utf8_lossy(bytes.as_ref());
    let found = read(&bytes, name).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert!(are_same(expected, &found), "{text}");
}

#[track_caller]
fn assert_round_trip(automaton: &Automaton, format: Format) {
    assert_reads_as(automaton.to_text(format).unwrap(), "copy", automaton);
}

fn fixtures() -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for folder in ["tables", "jflap", "models", "research"] {
        for entry in fs::read_dir(format!("fixtures/{folder}")).unwrap() {
            paths.push(entry.unwrap().path());
        }
    }
    paths.sort();
    paths
}

fn rounds(usual: usize) -> usize {
    std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

#[test]
fn one_language_in_every_format_is_the_same() {
    let families: [&[&str]; 3] = [
        &[
            "tables/ends-in-ab.table",
            "tables/ends-in-ab-nfa.table",
            "jflap/ends-in-ab.jff",
            "jflap/ends-in-ab.jflap",
            "jflap/expression.jff",
            "jflap/right-linear.jff",
            "jflap/left-linear.jff",
            "models/ends-in-ab.dot",
            "research/ends-in-ab.att",
            "research/ends-in-ab.timbuk",
            "research/ends-in-ab.mata",
        ],
        &[
            "tables/parity.table",
            "tables/parity-mealy.table",
            "jflap/parity-moore.jff",
            "jflap/parity-mealy.jff",
            "models/parity.dot",
        ],
        &["research/bits-nested.mata", "research/bits-spread.mata"],
    ];
    for family in families {
        let first = fixture(family[0]);
        for name in family {
            assert!(are_same(&first, &fixture(name)), "{name}");
        }
    }
}

/// These files must never be regenerated: they stand for what users have stored.
#[test]
fn stored_automata_of_version_1_still_open_whole() {
    for name in ["table", "json", "dot"] {
        let word = [",", "a b", ","].into_iter().map(Into::into).collect();
        let run = fixture(&format!("stored/mealy.v1.{name}"))
            .run(&word)
            .unwrap();
        assert_eq!(
            run.outputs,
            ["", "x / y", "ε"].map(|output| Some(output.to_owned())),
            "{name}"
        );
        assert_eq!(
            run.path.concat(),
            ["it's", "it's", "q\t\\", "it's"],
            "{name}"
        );
    }
    assert!(are_same(
        &fixture("stored/nfa.v1.json"),
        &fixture("tables/two-starts.table")
    ));
}

#[test]
fn bit_vectors_are_counted_one_by_one_and_compared_across_variables() {
    let few = fixture("research/bits-few.mata");
    let nested = fixture("research/bits-nested.mata");
    // Five eighths of the settings of a1, a2 and a16, and all but one of the thirteen other bits.
    let counts = nested.info(&Limits::default()).counts.unwrap();
    assert_eq!(counts[1], 5 * ((1 << 13) - 1));
    let result = few.compare(&nested, &Options::default()).unwrap();
    assert_eq!(result.relation, Some(Relation::Subset));
    let witness = result.witness.unwrap().word.text();
    assert!(witness.ends_with("!a14&a15&!a16"));
    assert_round_trip(&nested, Format::Mata);
    assert_round_trip(&few, Format::Table);
}

#[test]
fn every_file_reads_the_same_however_it_was_saved() {
    for path in fixtures() {
        if path.to_string_lossy().contains("bits") {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let clean = Automaton::read(&path).unwrap();
        let with_bom = format!("\u{feff}{text}");
        let utf16 = |bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            with_bom.encode_utf16().flat_map(bytes).collect()
        };
        assert_reads_as(&with_bom, "answer", &clean);
        assert_reads_as(text.replace('\n', "\r\n"), "answer.txt", &clean);
        assert_reads_as(text.replace('\n', "\r").trim_end(), "answer", &clean);
        assert_reads_as(format!("\n \n{text}\n\n"), "answer.txt", &clean);
        assert_reads_as(utf16(u16::to_le_bytes), "answer", &clean);
        assert_reads_as(utf16(u16::to_be_bytes), "answer.txt", &clean);
    }
}

#[test]
fn a_file_may_stand_in_a_markdown_fence() {
    for name in [
        "models/ends-in-ab.dot",
        "jflap/ends-in-ab.jff",
        "json/samelang.json",
        "research/ends-in-ab.mata",
        "research/ends-in-ab.timbuk",
        "tables/parity.table",
    ] {
        let text = fs::read_to_string(format!("fixtures/{name}")).unwrap();
        assert_reads_as(
            format!("```text\n{text}\n```\n"),
            "answer.md",
            &fixture(name),
        );
    }
    let error = read("```dot\ndigraph {\n= }\n```", "answer.md").unwrap_err();
    assert_eq!(error.line(), Some(3));
}

#[test]
fn tables_are_read_as_people_paste_them() {
    let forms = [
        "δ,a,b\n->0,\"{0,1}\",0\n1,,2\n*2,,\n",
        "Question 2,,,\n,,a,b\n→,0,\"0, 1\",0\n,1,∅,2\n*,2,∅,∅\n",
        "State;a;b;;\n>0;0,1;0;;\n1;-;2;;\n2*;-;-;;\n",
        "\ta\tb\n->0\t{0, 1}\t{0}\n1\t\t2\n*2\t\t\n",
        "# Answer\n\n| | `a` | `b` |\n|:--|---|---|\n| → **0** | {0,1} | 0 |\n| 1 | – | 2 |\n| \\*2 | {} | Ø |\n",
        "Exercise 2\nQ\\Σ | a      b   λ\n----+---------\n→ 0 | {0, 1} 0 -\n  1 | -      2 -\n* 2 | -      - -\n",
        "a b\n1 - 2\n*2 - -\n->0 {0,1} 0 # the start comes last\n",
    ];
    for form in forms {
        assert_reads_as(form, "pasted", &fixture("tables/ends-in-ab.table"));
    }
}

#[test]
fn a_doubtful_table_is_refused_and_not_read_some_other_way() {
    let cases: [(&[u8], &str); 6] = [
        (
            b"state,a,b\n->p,q,p\n*q,Q,p\n",
            "there is no row for state \"Q\"",
        ),
        (b"a;b\n->p;p;p;p\n*q;q;q\n*r;r;r\n", "has 3 cells"),
        (b"a b\nq p\n->p q p\n", "the row of \"q\" has 1 cell"),
        (b"a a\n->p p p\n", "two columns"),
        (b"a \xe5\n->p p -\n", "is ε in another code page"),
        (b"a \xa6\xcb\n->p p -\n", "is λ in another code page"),
    ];
    for (bytes, cause) in cases {
        let error = read(bytes, "pasted").unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
    let latin1 = read(b"\xe9\n->*p p\n", "pasted").unwrap();
    assert!(latin1.accepts(&"é".into()));
}

#[test]
fn a_state_that_looks_like_the_tail_of_a_start_arrow_stays_a_state() {
    let table = read("δ start\n->p p\ninit last\n*last -", "table").unwrap();
    assert_round_trip(&table, Format::Dot);
}

#[test]
fn a_variable_of_a_jflap_8_grammar_may_be_called_end_or_begin() {
    let part =
        |kind: &str, inside: &str| format!("<structure type=\"{kind}\">{inside}</structure>");
    let rule = |left: &str, right: &str| {
        format!("<production><lhs>{left}</lhs><rhs>{right}</rhs></production>")
    };
    let just_ab = read("a b\n->p q -\nq - r\n*r - -", "table").unwrap();
    for (variable, first, second) in [("end", "a end", "b"), ("begin", "begin b", "a")] {
        let variables = format!("<symbol>S</symbol><symbol>{variable}</symbol>");
        let rules = rule("S", first) + &rule(variable, second);
        let parts = part("variable_alph", &variables) + &part("production_set", &rules);
        assert_reads_as(part("grammar", &parts), "grammar.jflap", &just_ab);
    }
}

/// Text that means something in one format or another.
const AWKWARD: [&str; 46] = [
    "a", "0", "-", "#", ",", " ", "\n", "\t", "ε", "∅", "{", "}", "{p,q}", "[", "\\", "\"", "'",
    "/", "|", "*", "<", "&amp;", ";", "->", "output", "eps", "a b", "a,b", "x / y", "\\n", "'q'",
    "(", "start", "δ", "\u{1b}", "语", "𝔸", "@0@", "q*", "%", "1", "final", "out", "Start:", "Λ",
    "<eps>",
];

fn awkward_text(rng: &mut Rng) -> &'static str {
    rng.choice(AWKWARD).unwrap()
}

#[derive(Clone, Copy)]
enum Shape {
    Mealy,
    Moore,
    Dfa,
    Nfa,
}

/// A machine of up to three states, whose names, symbols and outputs are all awkward.
fn awkward_machine(rng: &mut Rng) -> Automaton {
    let shape = rng
        .choice([Shape::Mealy, Shape::Moore, Shape::Dfa, Shape::Nfa])
        .unwrap();
    let mut builder = Builder::new();
    let mut states = Vec::new();
    for _ in 0..3 {
        let state = builder.state(awkward_text(rng));
        if !states.contains(&state) {
            states.push(state);
        }
    }
    let mut symbols = vec![awkward_text(rng), awkward_text(rng)];
    symbols.dedup();
    builder.start(states[0]);
    let last = states[states.len() - 1];
    for &from in &states {
        for &symbol in &symbols {
            let to = *rng.choice(&states).unwrap();
            let other = *rng.choice(&states).unwrap();
            match shape {
                Shape::Mealy => {
                    let output = if rng.u8(..9) == 0 {
                        ""
                    } else {
                        awkward_text(rng)
                    };
                    builder.edge_with_output(from, symbol, output, to)
                }
                Shape::Moore => builder
                    .edge(from, symbol, to)
                    .state_output(from, awkward_text(rng)),
                Shape::Dfa => builder.edge(from, symbol, to).accept(last),
                Shape::Nfa => builder
                    .edge(from, symbol, to)
                    .edge(other, symbol, from)
                    .accept(last),
            };
        }
    }
    builder.build().unwrap()
}

#[test]
fn a_written_file_reads_back_the_same_or_the_conversion_is_refused() {
    let mut rng = Rng::with_seed(31);
    for round in 0..rounds(900) {
        let automaton = match round % 6 {
            0 => Nfa::random(&mut rng, 5).build(),
            1 => Transducer::random_pair(&mut rng)[1].build(),
            _ => awkward_machine(&mut rng),
        };
        for &format in Format::ALL.iter().filter(|&&format| format != Format::Svg) {
            let holds_anything = matches!(format, Format::Table | Format::Dot | Format::Json);
            let text = match automaton.to_text(format) {
                Err(error) if !holds_anything && error.kind() == ErrorKind::Unsupported => continue,
                text => text.unwrap(),
            };
            // The other formats must be recognised by their content.
            let name = match format {
                Format::Regex | Format::Att => format!("copy.{format}"),
                _ => "copy".to_owned(),
            };
            let copy = read(&text, &name).unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert_eq!(copy.kind(), automaton.kind(), "{text}");
            assert!(are_same(&automaton, &copy), "{text}\n{automaton:?}");
            if holds_anything {
                assert_eq!(copy.states(), automaton.states(), "{text}");
            }
        }
    }
}

/// One way to write a table as AT&T text.
#[derive(Clone, Copy)]
struct AttStyle {
    separator: &'static str,
    line_end: &'static str,
    /// What each state's number is multiplied by.
    scale: usize,
    is_shuffled: bool,
}

impl AttStyle {
    fn lines(self, symbols: &[&str], next: &[u32], accepting: &[bool]) -> Vec<String> {
        let mut lines = Vec::new();
        for (cell, &target) in next.iter().enumerate() {
            let from = (cell / symbols.len() * self.scale).to_string();
            let to = (target as usize * self.scale).to_string();
            let symbol = symbols[cell % symbols.len()];
            let mut fields = vec![from.as_str(), to.as_str(), symbol];
            // Every other line repeats its label as the output.
            if cell % 2 == 1 {
                fields.push(symbol);
            }
            lines.push(fields.join(self.separator) + self.line_end);
        }
        for (state, &accepts) in accepting.iter().enumerate() {
            if accepts {
                lines.push((state * self.scale).to_string() + self.line_end);
            }
        }
        lines
    }
}

/// A large AT&T file takes the streaming path, and its usual lines the fast one.
#[test]
fn large_att_files_read_as_their_tables() {
    const STATES: u32 = 5_000;
    let symbols = ["seven_7", "b", "a_long_symbol"];
    let usual = AttStyle {
        separator: "\t",
        line_end: "\n",
        scale: 1,
        is_shuffled: false,
    };
    let styles = [
        usual,
        AttStyle {
            separator: " ",
            line_end: "\r\n",
            is_shuffled: true,
            ..usual
        },
        AttStyle {
            scale: 12_345,
            ..usual
        },
        AttStyle {
            separator: "  ",
            line_end: "\r",
            ..usual
        },
    ];
    let mut rng = Rng::with_seed(32);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large");
    for style in styles {
        let next: Vec<u32> = (0..3 * STATES).map(|_| rng.u32(..STATES)).collect();
        let accepting: Vec<bool> = (0..STATES).map(|_| rng.bool()).collect();
        let mut lines = style.lines(&symbols, &next, &accepting);
        if style.is_shuffled {
            // The first line names the start state.
            rng.shuffle(&mut lines[1..]);
        }
        fs::write(&path, lines.concat()).unwrap();
        let found = Automaton::read(&path).unwrap();
        let expected = Automaton::from_table(symbols, next, &accepting).unwrap();
        assert_eq!(found.states(), STATES as usize);
        assert!(are_same(&found, &expected));

        fs::write(&path, lines.concat() + "7 x y").unwrap();
        let error = Automaton::read(&path).unwrap_err();
        assert_eq!(error.line(), Some(lines.len() + 1));
    }
}

#[test]
fn deep_nesting_is_refused_or_read_without_recursion() {
    let deep = |open: &str, close: &str| open.repeat(100_000) + "a1" + &close.repeat(100_000);
    for (text, name) in [
        (
            format!("<structure>{}</structure>", deep("<a>", "</a>")),
            "deep.jff",
        ),
        (format!("digraph {{ {} }}", deep("{", "}")), "deep.dot"),
        (
            format!("@NFA-bits\n%Initial q\nq {} q", deep("(", ")")),
            "deep.mata",
        ),
    ] {
        assert_eq!(
            read(text, name).unwrap_err().kind(),
            ErrorKind::Limit,
            "{name}"
        );
    }
    let expression = Operand::pattern(&deep("(", ")*"), Dialect::Textbook, "").unwrap();
    assert!(expression.automaton().unwrap().accepts(&"a1".into()));
}

/// The name and the bytes of a good file.
struct Sample {
    name: String,
    bytes: Vec<u8>,
}

fn samples() -> Vec<Sample> {
    let mut samples = Vec::new();
    for path in fixtures() {
        let name = path.display().to_string();
        if !name.contains("bits-nested") && !name.contains("bits-spread") {
            let bytes = fs::read(path).unwrap();
            samples.push(Sample { name, bytes });
        }
    }
    samples.push(Sample {
        name: "textbook.re".to_owned(),
        bytes: "(a + b\\*)^* ∪ ε·\\lambda ∅⁺".into(),
    });
    samples
}

/// Inserts something at a random place, or replaces a few bytes with it.
fn damage(bytes: &mut Vec<u8>, samples: &[Sample], rng: &mut Rng) {
    let from = rng.usize(..=bytes.len());
    let other = &rng.choice(samples).unwrap().bytes;
    let to = bytes.len().min(from + rng.usize(..12));
    let piece = rng.usize(..other.len());
    let inserted: Vec<u8> = match rng.u8(..5) {
        0 => Vec::new(),
        1 => vec![rng.u8(..)],
        2 => bytes[from..to].repeat(3),
        3 => other[piece..other.len().min(piece + 20)].to_vec(),
        _ => awkward_text(rng).into(),
    };
    let replaced = if rng.bool() { from..to } else { from..from };
    bytes.splice(replaced, inserted);
}

/// No output may hold this character, which would let a file control the terminal.
const ESCAPE: char = '\u{1b}';

/// The automaton, which was read from `text`, can be written, compared and described.
fn assert_usable(automaton: &Automaton, text: &str) {
    let copy = read(automaton.to_text(Format::Table).unwrap(), "copy").unwrap();
    let is_same = copy.kind() == automaton.kind() && are_same(automaton, &copy);
    assert!(is_same || automaton.kind() != Kind::Acceptor, "{text}");
    let description = automaton.info(&Limits::default()).to_string();
    assert!(!description.contains(ESCAPE));
}

#[test]
fn damaged_files_give_an_error_that_names_them_or_a_usable_automaton() {
    let samples = samples();
    let mut options = ReadOptions::default();
    options.dialect = Dialect::Textbook;
    let mut rng = Rng::with_seed(33);
    let mut opened = 0;
    let mut refused = 0;
    for _ in 0..rounds(6_000) {
        let sample = rng.choice(&samples).unwrap();
        let mut bytes = sample.bytes.clone();
        for _ in 0..rng.usize(1..4) {
            damage(&mut bytes, &samples, &mut rng);
        }
        let operand = Operand::from_bytes(&bytes, &sample.name, &options);
        match operand {
            Ok(_) => opened += 1,
            Err(_) => refused += 1,
        }
        match operand.and_then(|operand| operand.into_automaton(None, &Limits::default())) {
            Err(error) => {
                let message = error.to_string();
                assert!(message.starts_with(&sample.name) && !message.contains(ESCAPE));
            }
            Ok(automaton) if automaton.alphabet().len() > 100 => {}
            Ok(automaton) => assert_usable(&automaton, &String::from_utf8_lossy(&bytes)),
        }
    }
    assert!(opened > 500 && refused > 500, "{opened}, {refused}");
}
