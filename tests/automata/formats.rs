//! Readers and writers: what files mean, how people save them, round trips, and damage.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use samelang::{
    Automaton, Builder, ErrorKind, Format, Kind, Limits, Operand, Options, ReadOptions, Verdict,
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

fn fixtures() -> Vec<PathBuf> {
    let folders = ["tables", "jflap", "models", "research"]
        .map(|folder| fs::read_dir(format!("fixtures/{folder}")).unwrap());
    let mut paths: Vec<PathBuf> = folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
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
        family
            .iter()
            .for_each(|name| assert!(are_same(&fixture(family[0]), &fixture(name)), "{name}"));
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
    // Five eighths of the settings of a1, a2 and a16, and all but one of the thirteen other bits.
    assert_eq!(
        fixture("research/bits-nested.mata")
            .info(&Limits::default())
            .counts
            .unwrap()[1],
        5 * ((1 << 13) - 1)
    );
    let (few, nested) = (
        fixture("research/bits-few.mata"),
        fixture("research/bits-nested.mata"),
    );
    let result = few.compare(&nested, &Options::default()).unwrap();
    assert_eq!(result.relation, Some(samelang::Relation::Subset));
    assert!(
        result
            .witness
            .unwrap()
            .word
            .text()
            .ends_with("!a14&a15&!a16")
    );
    assert!(are_same(
        &nested,
        &read(nested.to_text(Format::Mata).unwrap(), "copy").unwrap()
    ));
    assert!(are_same(
        &few,
        &read(few.to_text(Format::Table).unwrap(), "copy").unwrap()
    ));
}

#[test]
fn every_file_reads_the_same_however_it_was_saved() {
    for path in fixtures()
        .into_iter()
        .filter(|path| !path.to_string_lossy().contains("bits"))
    {
        let (text, clean) = (
            fs::read_to_string(&path).unwrap(),
            Automaton::read(&path).unwrap(),
        );
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(bytes)
                .collect()
        };
        let forms: [Vec<u8>; 6] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").trim_end().into(),
            format!("\n \n{text}\n\n").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for (form, name) in forms.iter().zip(["answer", "answer.txt"].iter().cycle()) {
            assert!(
                are_same(
                    &clean,
                    &read(form, name).unwrap_or_else(|error| panic!("{path:?}: {error}"))
                ),
                "{path:?}"
            );
        }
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
        assert!(
            are_same(
                &fixture(name),
                &read(format!("```text\n{text}\n```\n"), "answer.md").unwrap()
            ),
            "{name}"
        );
    }
    assert_eq!(
        read("```dot\ndigraph {\n= }\n```", "answer.md")
            .unwrap_err()
            .line(),
        Some(3)
    );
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
        let table = read(form, "pasted").unwrap_or_else(|error| panic!("{form}: {error}"));
        assert!(
            are_same(&table, &fixture("tables/ends-in-ab.table")),
            "{form}"
        );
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
    assert!(
        read(b"\xe9\n->*p p\n", "pasted")
            .unwrap()
            .accepts(&"é".into())
    );
}

#[test]
fn a_state_that_looks_like_the_tail_of_a_start_arrow_stays_a_state() {
    let table = read("δ start\n->p p\ninit last\n*last -", "table").unwrap();
    assert!(are_same(
        &table,
        &read(table.to_text(Format::Dot).unwrap(), "copy").unwrap()
    ));
}

/// Text that means something in one format or another.
const AWKWARD: [&str; 46] = [
    "a", "0", "-", "#", ",", " ", "\n", "\t", "ε", "∅", "{", "}", "{p,q}", "[", "\\", "\"", "'",
    "/", "|", "*", "<", "&amp;", ";", "->", "output", "eps", "a b", "a,b", "x / y", "\\n", "'q'",
    "(", "start", "δ", "\u{1b}", "语", "𝔸", "@0@", "q*", "%", "1", "final", "out", "Start:", "Λ",
    "<eps>",
];

fn awkward_machine(rng: &mut Rng) -> Automaton {
    let (mut builder, kind) = (Builder::new(), rng.u8(..4));
    let pick = |rng: &mut Rng| *rng.choice(&AWKWARD).unwrap();
    let mut states: Vec<_> = (0..3).map(|_| builder.state(pick(rng))).collect();
    let mut symbols: Vec<_> = (0..2).map(|_| pick(rng)).collect();
    states.dedup();
    symbols.dedup();
    states.truncate(if states.first() == states.get(2) {
        2
    } else {
        3
    });
    builder.start(states[0]);
    for &from in &states {
        for &symbol in &symbols {
            let [to, other] = [(); 2].map(|()| *rng.choice(&states).unwrap());
            match kind {
                0 => builder.edge_with_output(
                    from,
                    symbol,
                    if rng.u8(..9) == 0 { "" } else { pick(rng) },
                    to,
                ),
                1 => builder.edge(from, symbol, to).state_output(from, pick(rng)),
                2 => builder
                    .edge(from, symbol, to)
                    .accept(states[states.len() - 1]),
                _ => builder
                    .edge(from, symbol, to)
                    .edge(other, symbol, from)
                    .accept(states[states.len() - 1]),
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
            let name = if matches!(format, Format::Regex | Format::Att) {
                format!("copy.{format}")
            } else {
                "copy".to_owned()
            };
            let copy = read(&text, &name).unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert!(
                copy.kind() == automaton.kind() && are_same(&automaton, &copy),
                "{text}\n{automaton:?}"
            );
            assert!(
                !holds_anything || copy.states() == automaton.states(),
                "{text}"
            );
        }
    }
}

/// A large AT&T file takes the streaming path, and its usual lines the quick one.
#[test]
fn large_att_files_read_as_their_tables() {
    let (mut rng, folder) = (Rng::with_seed(32), tempfile::tempdir().unwrap());
    for (gap, end, scale, is_shuffled) in [
        ("\t", "\n", 1, false),
        (" ", "\r\n", 1, true),
        ("\t", "\n", 12_345, false),
        ("  ", "\r", 1, false),
    ] {
        let (size, symbols) = (5_000, ["seven_7", "b", "a_long_symbol"]);
        let next: Vec<u32> = (0..3 * size).map(|_| rng.u32(..size)).collect();
        let accepting: Vec<bool> = (0..size).map(|_| rng.bool()).collect();
        let edge = |(cell, &to): (usize, &u32)| {
            let label = vec![symbols[cell % 3]; 1 + cell % 2].join(gap);
            format!(
                "{}{gap}{}{gap}{label}{end}",
                cell / 3 * scale,
                to as usize * scale
            )
        };
        let mut lines: Vec<String> = next.iter().enumerate().map(edge).collect();
        lines.extend(
            (0..size as usize)
                .filter(|&state| accepting[state])
                .map(|state| format!("{}{end}", state * scale)),
        );
        if is_shuffled {
            rng.shuffle(&mut lines[1..]);
        }
        let path = folder.path().join("large");
        fs::write(&path, lines.concat()).unwrap();
        let read = Automaton::read(&path).unwrap();
        assert!(
            read.states() == size as usize
                && are_same(
                    &read,
                    &Automaton::from_table(symbols, next, &accepting).unwrap()
                )
        );
        fs::write(&path, lines.concat() + "7 x y").unwrap();
        assert_eq!(
            Automaton::read(&path).unwrap_err().line(),
            Some(lines.len() + 1)
        );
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
    let expression = Operand::pattern(&deep("(", ")*"), samelang::Dialect::Textbook, "").unwrap();
    assert!(expression.automaton().unwrap().accepts(&"a1".into()));
}

fn rounds(usual: usize) -> usize {
    std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

#[test]
fn damaged_files_give_an_error_that_names_them_or_a_usable_automaton() {
    let mut samples: Vec<(Vec<u8>, String)> = fixtures()
        .iter()
        .map(|path| (fs::read(path).unwrap(), path.display().to_string()))
        .collect();
    samples.retain(|sample| !sample.1.contains("bits-nested") && !sample.1.contains("bits-spread"));
    samples.push((
        "(a + b\\*)^* ∪ ε·\\lambda ∅⁺".into(),
        "textbook.re".to_owned(),
    ));
    let (mut rng, mut outcomes, mut options) = (Rng::with_seed(33), [0, 0], ReadOptions::default());
    options.dialect = samelang::Dialect::Textbook;
    for _ in 0..rounds(6_000) {
        let (mut bytes, name) = rng.choice(&samples).unwrap().clone();
        for _ in 0..rng.usize(1..4) {
            let (from, other) = (rng.usize(..=bytes.len()), &rng.choice(&samples).unwrap().0);
            let (to, piece) = (
                bytes.len().min(from + rng.usize(..12)),
                rng.usize(..other.len()),
            );
            let inserted: Vec<u8> = match rng.u8(..5) {
                0 => Vec::new(),
                1 => vec![rng.u8(..)],
                2 => bytes[from..to].repeat(3),
                3 => other[piece..other.len().min(piece + 20)].to_vec(),
                _ => (*rng.choice(&AWKWARD).unwrap()).into(),
            };
            bytes.splice(from..if rng.bool() { to } else { from }, inserted);
        }
        let operand = Operand::from_bytes(&bytes, &name, &options);
        outcomes[usize::from(operand.is_ok())] += 1;
        match operand.and_then(|operand| operand.into_automaton(None, &Limits::default())) {
            Err(error) => assert!(
                error.to_string().starts_with(&name) && !error.to_string().contains('\u{1b}')
            ),
            Ok(automaton) if automaton.alphabet().len() > 100 => {}
            Ok(automaton) => {
                let copy = read(automaton.to_text(Format::Table).unwrap(), "copy").unwrap();
                let verdict = (copy.kind() == automaton.kind()).then(|| {
                    automaton
                        .compare(&copy, &Options::default())
                        .unwrap()
                        .verdict
                });
                assert!(
                    verdict == Some(Verdict::Same) || automaton.kind() != Kind::Acceptor,
                    "{}",
                    String::from_utf8_lossy(&bytes)
                );
                assert!(
                    !automaton
                        .info(&Limits::default())
                        .to_string()
                        .contains('\u{1b}')
                );
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}
