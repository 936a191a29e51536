//! Batches: order, reports, bad rows and streaming.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{command, finish, snapshot, transcript};

fn rows(count: usize) -> String {
    let mut rows = String::new();
    for id in 0..count {
        // Every seventh row holds.
        let left = format!("re:a{}", "ab".repeat(id % 7));
        rows +=
            &format!(r#"{{"id": {id}, "left": "{left}", "right": "re:a*", "expect": "subset"}}"#);
        rows.push('\n');
    }
    rows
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
        let line = format!("batch - --json --dialect textbook --jobs {jobs}");
        finish(command().args(line.split(' ')), input)
    };
    let alone = run("1", text.as_bytes());
    for (id, line) in alone.stdout.lines().enumerate() {
        let verdict = if id % 7 == 0 { "holds" } else { "fails" };
        let opening = format!(r#"{{"id":{id},"verdict":"{verdict}""#);
        assert!(line.starts_with(&opening), "{line}");
    }
    assert_eq!(alone.status, 1);
    assert_eq!(alone.stdout.lines().count(), 3_000);

    // As a Windows program would save it, in UTF-16 or UTF-8.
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
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for (id, row) in rows(20).lines().enumerate() {
        writeln!(input, "{row}").unwrap();
        let result = output.next().unwrap().unwrap();
        assert!(result.starts_with(&format!(r#"{{"id":{id},"#)));
    }
    // When the reader goes away, the batch stops without a word.
    drop(output);
    writeln!(input, "{}", rows(1)).unwrap();
    drop(input);
    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(2));
    assert_eq!(ended.stderr, b"");
}
