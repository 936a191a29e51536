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

use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::{Hir, Look};

use super::answers::{Answer, answer};
use super::support::{Text, codes};
use crate::question::Dialect;

#[derive(Clone)]
pub(super) struct Case {
    pub(super) pattern: String,
    pub(super) flags: String,
}

/// Some cases, and the texts to run each of them on.
pub(super) struct Batch<'a> {
    pub(super) texts: &'a [Text],
    pub(super) cases: &'a [Case],
}

pub(super) enum Reply {
    Refused,
    Failed,
    Answers(Vec<Answer>),
}

impl Reply {
    fn parse(line: &str) -> Self {
        match line {
            "error" => Self::Refused,
            "failed" => Self::Failed,
            _ => Self::Answers(line.split(' ').map(String::from).collect()),
        }
    }

    pub(super) fn into_answers(self) -> Option<Vec<Answer>> {
        match self {
            Self::Answers(answers) => Some(answers),
            Self::Refused | Self::Failed => None,
        }
    }
}

/// The reply to each case of each batch.
pub(super) fn ask(dialect: Dialect, batches: &[Batch]) -> Vec<Reply> {
    let replies = match dialect {
        Dialect::Rust => ask_rust(batches),
        _ => run_driver(dialect, "", batches)
            .lines()
            .map(Reply::parse)
            .collect(),
    };
    let cases: usize = batches.iter().map(|batch| batch.cases.len()).sum();
    assert_eq!(replies.len(), cases);
    replies
}

/// All that a dialect's program prints. It is in this folder of `tests/regex/engines`.
pub(super) fn run_driver(dialect: Dialect, folder: &str, batches: &[Batch]) -> String {
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    let ask_program = |program, arguments: &[&str]| run(program, arguments, folder, batches);
    match dialect {
        Dialect::Python => ask_program(&python, &["python.py"]),
        Dialect::Pcre => ask_program("python3", &["pcre.py"]),
        Dialect::Php => ask_program("php", &["php.php"]),
        Dialect::JavaScript => ask_program("node", &["javascript.js"]),
        Dialect::Java => ask_program("java", &["Engine.java"]),
        Dialect::Go => ask_program("go", &["run", "engine.go"]),
        Dialect::Ruby => ask_program("ruby", &["ruby.rb"]),
        Dialect::Ere | Dialect::Bre => ask_program("python3", &["gnu.py", dialect.name()]),
        _ => panic!("{dialect} has no program"),
    }
}

fn run(program: &str, arguments: &[&str], folder: &str, batches: &[Batch]) -> String {
    let mut child = Command::new(program)
        .args(arguments)
        .current_dir(format!(
            "{}/tests/regex/engines/{folder}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap_or_else(|cause| panic!("cannot run {program}: {cause}"));
    let input = questions(batches);
    let mut stdin = child.stdin.take().unwrap();
    // The program replies while it reads, so writing on this thread could fill both pipes.
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "{program} failed");
    String::from_utf8(output.stdout).unwrap()
}

fn questions(batches: &[Batch]) -> String {
    let mut input = String::new();
    for batch in batches {
        let texts: Vec<String> = batch.texts.iter().map(|text| hex(text)).collect();
        input += &format!("texts\t\t{}\n", texts.join(","));
        for Case { pattern, flags } in batch.cases {
            input += &format!("pattern\t{flags}\t{}\n", hex(&codes(pattern)));
        }
    }
    input
}

fn hex(text: &[u32]) -> String {
    let codes: Vec<String> = text.iter().map(|code| format!("{code:x}")).collect();
    codes.join(".")
}

fn ask_rust(batches: &[Batch]) -> Vec<Reply> {
    let mut replies = Vec::new();
    for Batch { texts, cases } in batches {
        for case in *cases {
            replies.push(match RustEngine::new(case) {
                Ok(engine) => {
                    Reply::Answers(texts.iter().map(|text| engine.answer(text)).collect())
                }
                Err(regex::Error::CompiledTooBig(_)) => Reply::Failed,
                Err(_) => Reply::Refused,
            });
        }
    }
    replies
}

/// The `regex` crate, and for anchored matches the engine inside it.
struct RustEngine {
    searching: regex::Regex,
    preferred: meta::Regex,
    whole: meta::Regex,
}

impl RustEngine {
    fn new(Case { pattern, flags }: &Case) -> Result<Self, regex::Error> {
        let has = |letter| flags.contains(letter);
        let searching = regex::RegexBuilder::new(pattern)
            .case_insensitive(has('i'))
            .multi_line(has('m'))
            .dot_matches_new_line(has('s'))
            .ignore_whitespace(has('x'))
            .swap_greed(has('U'))
            .crlf(has('R'))
            .build()?;
        let syntax = syntax::Config::new()
            .case_insensitive(has('i'))
            .multi_line(has('m'))
            .dot_matches_new_line(has('s'))
            .ignore_whitespace(has('x'))
            .swap_greed(has('U'))
            .crlf(has('R'));
        let hir = syntax::parse_with(pattern, &syntax).unwrap();
        let to_the_end = Hir::concat(vec![hir.clone(), Hir::look(Look::End)]);
        let build = |hir| meta::Builder::new().build_from_hir(hir).unwrap();
        Ok(Self {
            searching,
            preferred: build(&hir),
            whole: build(&to_the_end),
        })
    }

    fn answer(&self, codes: &[u32]) -> Answer {
        let text: String = codes.iter().copied().filter_map(char::from_u32).collect();
        let in_chars = |offset: usize| text[..offset].chars().count();
        let from = |offset: usize| Input::new(&text).range(offset..).anchored(Anchored::Yes);

        let spans_of = |groups: regex::Captures| {
            let spans = groups.iter();
            spans
                .map(|group| group.map(|span| (in_chars(span.start()), in_chars(span.end()))))
                .collect()
        };
        let first = self.searching.captures(&text).map(spans_of);
        let all: Vec<_> = self.searching.captures_iter(&text).map(spans_of).collect();
        let mut ends = Vec::new();
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            let found = self.preferred.find(from(offset));
            ends.push(found.map(|span| in_chars(span.end())));
        }
        let mut groups = self.whole.create_captures();
        self.whole.search_captures(&from(0), &mut groups);
        let whole = groups.is_match().then(|| {
            let spans = groups.iter();
            spans
                .map(|group| group.map(|span| (in_chars(span.start), in_chars(span.end))))
                .collect()
        });
        answer(whole, first, &ends, &all)
    }
}
