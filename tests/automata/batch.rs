//! Batches: order, reports, bad rows and streaming.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{command, finish, snapshot, transcript};

fn rows(count: usize) -> String {
    let row = |id: usize| {
        format!(
            r#"{{"id": {id}, "left": "re:a{}", "right": "re:a*", "expect": "subset"}}"#,
            "ab".repeat(id % 7)
        ) + "\n"
    };
    (0..count).map(row).collect()
}

#[test]
fn reports() {
    snapshot!(
        "batch_reports",
        transcript(&[
            "batch fixtures/batch/pairs.jsonl",
            "batch fixtures/batch/troubled.jsonl",
            "batch fixtures/batch/troubled.jsonl --json",
            "batch fixtures/batch/troubled.jsonl --report junit",
            "batch fixtures/batch/troubled.jsonl --report github",
        ])
    );
}

#[test]
fn rows_keep_their_order_at_any_thread_count_and_in_any_encoding() {
    let text = rows(3_000);
    let run = |jobs: &str, input: &[u8]| {
        finish(
            command().args([
                "batch",
                "-",
                "--json",
                "--dialect",
                "textbook",
                "--jobs",
                jobs,
            ]),
            input,
        )
    };
    let alone = run("1", text.as_bytes());
    for (id, line) in alone.stdout.lines().enumerate() {
        assert!(
            line.starts_with(&format!(
                r#"{{"id":{id},"verdict":"{}""#,
                if id % 7 == 0 { "holds" } else { "fails" }
            )),
            "{line}"
        );
    }
    assert_eq!((alone.status, alone.stdout.lines().count()), (1, 3_000));
    let saved = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for input in [
        text.clone().into_bytes(),
        saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        saved.into_bytes(),
    ] {
        assert!(run("5", &input).stdout == alone.stdout);
    }
}

#[test]
fn each_result_comes_before_the_next_row_is_needed() {
    let mut command = command();
    let mut child = command
        .args(["batch", "-", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()).lines(),
    );
    for (id, row) in rows(20).lines().enumerate() {
        writeln!(input, "{row}").unwrap();
        assert!(
            output
                .next()
                .unwrap()
                .unwrap()
                .starts_with(&format!(r#"{{"id":{id},"#))
        );
    }
    // When the reader goes away, the batch stops without a word.
    drop(output);
    writeln!(input, "{}", rows(1)).unwrap();
    drop(input);
    let ended = child.wait_with_output().unwrap();
    assert_eq!(
        (ended.status.code(), ended.stderr.as_slice()),
        (Some(2), &b""[..])
    );
}
