//! Asking the real engines, through the small programs in `tests/regex/engines`.
//!
//! Each reads lines of three fields with tabs between. `texts`, nothing and a comma list sets the
//! texts. `pattern`, flags and a pattern asks about that pattern. Texts and patterns are code
//! points in hexadecimal with dots between.
//!
//! The reply is one line: `error` if the pattern is refused, `failed` if the engine breaks down, or
//! else an [`Answer`] for each text, with spaces between.

use std::io::Write;
use std::process::{Command, Stdio};

use regex_automata::util::syntax::Config;
use regex_automata::{Anchored, Input, meta};

use crate::limits::{Budget, Exhausted};
use crate::question::Dialect;
use crate::regex::plain::matcher::Matcher;
use crate::regex::tree::Tree;

/// `FULL;GROUPS;ENDS`: 1 if the whole text matches, the spans that a search finds, and where a
/// match attempted at each offset ends. In the two comma lists a span is `START:END`, and `-` is
/// none.
pub(super) type Answer = String;

#[derive(Clone)]
pub(super) struct Case {
    pub(super) pattern: String,
    pub(super) flags: String,
}

pub(super) enum Reply {
    Refused,
    Failed,
    Answers(Vec<Answer>),
}

fn answer(full: bool, spans: &[Option<(usize, usize)>], ends: &[Option<usize>]) -> Answer {
    let spans: Vec<String> = spans
        .iter()
        .map(|span| span.map_or("-".into(), |(a, b)| format!("{a}:{b}")))
        .collect();
    let ends: Vec<String> = ends
        .iter()
        .map(|end| end.map_or("-".into(), |end| end.to_string()))
        .collect();
    format!("{};{};{}", u8::from(full), spans.join(","), ends.join(","))
}

/// What the matcher says, in the same form.
pub(super) fn own_answers(tree: &Tree, texts: &[Vec<u32>]) -> Result<Vec<Answer>, Exhausted> {
    let matcher = Matcher::new(tree);
    let of_text = |text: &Vec<u32>| {
        let budget = &mut Budget::default().allowance(1 << 20);
        let offsets = (0..=text.len()).filter(|_| tree.dialect != Dialect::Go);
        let end = |offset| {
            Ok(matcher
                .attempt(text, offset, budget)?
                .and_then(|spans| Some(spans[0]?.1)))
        };
        let ends = offsets.map(end).collect::<Result<Vec<_>, Exhausted>>()?;
        Ok(answer(
            matcher.full(text, budget)?,
            &matcher.search(text, budget)?.unwrap_or_default(),
            &ends,
        ))
    };
    texts.iter().map(of_text).collect()
}

/// The reply to each case of each batch, which has texts of its own.
pub(super) fn ask(dialect: Dialect, batches: &[(&[Vec<u32>], &[Case])]) -> Vec<Reply> {
    let (program, arguments) = match dialect {
        Dialect::Python => (
            std::env::var("PYTHON").unwrap_or("python3".into()),
            &["python.py"][..],
        ),
        Dialect::Pcre => ("python3".into(), &["pcre.py"][..]),
        Dialect::JavaScript => ("node".into(), &["javascript.js"][..]),
        Dialect::Java => ("java".into(), &["Engine.java"][..]),
        Dialect::Go => ("go".into(), &["run", "engine.go"][..]),
        _ => {
            return batches
                .iter()
                .flat_map(|(texts, cases)| cases.iter().map(|case| ask_rust(case, texts)))
                .collect();
        }
    };
    let hex = |codes: &[u32]| {
        codes
            .iter()
            .map(|code| format!("{code:x}"))
            .collect::<Vec<_>>()
            .join(".")
    };
    let mut input = String::new();
    for (texts, cases) in batches {
        input += &format!(
            "texts\t\t{}\n",
            texts
                .iter()
                .map(|text| hex(text))
                .collect::<Vec<_>>()
                .join(",")
        );
        for Case { pattern, flags } in *cases {
            input += &format!(
                "pattern\t{flags}\t{}\n",
                hex(&pattern.chars().map(u32::from).collect::<Vec<_>>())
            );
        }
    }
    let mut command = Command::new(&program);
    command
        .args(arguments)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/regex/engines"));
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|cause| panic!("cannot run {program}: {cause}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "{program} failed");
    let reply = |line: &str| match line {
        "error" => Reply::Refused,
        "failed" => Reply::Failed,
        _ => Reply::Answers(line.split(' ').map(String::from).collect()),
    };
    let replies: Vec<Reply> = String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(reply)
        .collect();
    assert_eq!(
        replies.len(),
        batches.iter().map(|batch| batch.1.len()).sum::<usize>()
    );
    replies
}

/// The `regex` crate, and for anchored matches the engine inside it.
fn ask_rust(Case { pattern, flags }: &Case, texts: &[Vec<u32>]) -> Reply {
    let has = |letter| flags.contains(letter);
    let mut builder = regex::RegexBuilder::new(pattern);
    builder
        .case_insensitive(has('i'))
        .multi_line(has('m'))
        .dot_matches_new_line(has('s'));
    let searching = match builder
        .ignore_whitespace(has('x'))
        .swap_greed(has('U'))
        .crlf(has('R'))
        .build()
    {
        Ok(searching) => searching,
        Err(regex::Error::CompiledTooBig(_)) => return Reply::Failed,
        Err(_) => return Reply::Refused,
    };
    let syntax = Config::new()
        .case_insensitive(has('i'))
        .multi_line(has('m'))
        .dot_matches_new_line(has('s'));
    let syntax = syntax
        .ignore_whitespace(has('x'))
        .swap_greed(has('U'))
        .crlf(has('R'));
    let [first, longest] = [
        regex_automata::MatchKind::LeftmostFirst,
        regex_automata::MatchKind::All,
    ]
    .map(|kind| {
        meta::Builder::new()
            .configure(meta::Config::new().match_kind(kind))
            .syntax(syntax)
            .build(pattern)
            .unwrap()
    });
    let of_text = |codes: &Vec<u32>| {
        let text: String = codes
            .iter()
            .filter_map(|&code| char::from_u32(code))
            .collect();
        let chars = |offset: usize| text[..offset].chars().count();
        let from = |offset: usize| Input::new(&text).range(offset..).anchored(Anchored::Yes);
        let groups = searching.captures(&text);
        let spans: Vec<_> = groups
            .iter()
            .flat_map(|groups| groups.iter())
            .map(|m| m.map(|m| (chars(m.start()), chars(m.end()))))
            .collect();
        let offsets = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset));
        let ends: Vec<_> = offsets
            .map(|offset| first.find(from(offset)).map(|found| chars(found.end())))
            .collect();
        answer(
            longest
                .search_half(&from(0))
                .is_some_and(|found| found.offset() == text.len()),
            &spans,
            &ends,
        )
    };
    Reply::Answers(texts.iter().map(of_text).collect())
}
