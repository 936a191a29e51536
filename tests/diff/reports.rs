//! Each kind of report.

use std::fs;

use serde_json::Value;

use crate::common::repository::Repository;
use crate::common::snapshot;
use crate::{check, edited, expect, python};

/// A change with something of everything in it.
fn mixed() -> Repository {
    let script = |[word, date, tail, last]: [&str; 4]| {
        format!(
            "const WORD = /{word}/g;\n\
             export const strip = (s) => s.replace(WORD, '');\n\
             export const year = (s) => /{date}/.exec(s)[1];\n\
             export const find = (x, s) => new RegExp(x + '{tail}').test(s);\n\
             {last}\n"
        )
    };
    let verbose = |port: &str| {
        format!(
            "import re\nHOST = re.compile(r'''\n    [a-z]+      # the name\n    \
             (?: :{port} )?  # the port\n''', re.X)\n"
        )
    };
    let repository = edited(&[
        (
            "src/text.js",
            &script(["in|int", r"^(\d+)\d*$", "+", ""]),
            &script(["int|in", r"^(\d+?)\d*$", "*", "export const TAB = /\\t/;"]),
        ),
        ("src/host.py", &verbose("[0-9]+"), &verbose("[1-9]*")),
        ("src/name.py", &python("NAME", "aa*"), &python("NAME", "a+")),
        (
            "src/size.py",
            &python("SIZE", "[0-9]{1,3}k"),
            &python("SIZE", "[0-9]{1,4}k"),
        ),
        ("dist/text.js", "var a=/a/;\n", "var a=/b/;\n"),
        ("spec/n.abnf", "n = 1*DIGIT\n", "n = *DIGIT\n"),
    ]);
    repository.write("samelang.toml", "[[regex]]\nallow-widening = true\n");
    repository
}

#[test]
fn each_style_has_its_report() {
    let repository = mixed();
    for style in ["text", "markdown", "junit", "github", "sarif"] {
        let report = expect(&repository, &format!("--report {style}"), 1);
        let report = report.replace(env!("CARGO_PKG_VERSION"), "VERSION");
        snapshot!(format!("diff_{style}"), report);
    }
    let json = check(&repository, "--json dist src/size.py").json();
    snapshot!("diff_json", serde_json::to_string_pretty(&json).unwrap());
}

#[test]
fn reports_are_written_beside_the_one_that_is_printed() {
    let repository = mixed();
    let text = expect(
        &repository,
        "--markdown markdown --junit junit --sarif sarif",
        1,
    );
    assert!(text.starts_with("different: "));
    for style in ["markdown", "junit", "sarif"] {
        let written = fs::read_to_string(repository.root().join(style)).unwrap();
        assert_eq!(
            written,
            expect(&repository, &format!("--report {style}"), 1)
        );
    }
}

/// GitHub's manual lists these as required, and takes no empty string for one.
#[test]
fn sarif_has_what_code_scanning_requires() {
    let repository = mixed();
    let has = |value: &Value, pointer: &str| match value.pointer(pointer) {
        Some(Value::String(text)) => assert!(!text.is_empty() && text.len() < 1024, "{pointer}"),
        Some(Value::Number(number)) => assert!(number.as_u64() > Some(0), "{pointer}"),
        _ => panic!("no {pointer} in {value}"),
    };
    for (command, results) in [("diff", 5), ("grammar", 1)] {
        let log = repository
            .run(&format!("{command} --base HEAD --report sarif"))
            .json();
        assert_eq!(log["version"], "2.1.0");
        has(&log, "/$schema");
        has(&log, "/runs/0/tool/driver/name");
        let run = &log["runs"][0];
        assert_eq!(run["results"].as_array().unwrap().len(), results);
        for result in run["results"].as_array().unwrap() {
            let rule =
                &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
            assert_eq!(rule["id"], result["ruleId"]);
            for key in ["shortDescription", "fullDescription", "help"] {
                has(rule, &format!("/{key}/text"));
            }
            has(result, "/message/text");
            has(result, "/partialFingerprints/samelangEdit~1v1");
            for key in [
                "artifactLocation/uri",
                "region/startLine",
                "region/startColumn",
                "region/endLine",
            ] {
                has(result, &format!("/locations/0/physicalLocation/{key}"));
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn what_users_wrote_stays_text_in_every_report() {
    let path = "a\n::error::<b>@x\u{1b}[1m|`.js";
    let text = |tail: &str| {
        format!(
            "export const rules = {{ '<img src=x>\\n[[regex]]\u{202e}': \
             new RegExp('^</code>\\n::error::```@me ]]>\u{1b}%0A[a](1){tail}$') }};\n"
        )
    };
    let repository = edited(&[(path, &text("+"), &text("*"))]);
    for style in ["text", "markdown", "junit", "github", "sarif"] {
        let report = expect(&repository, &format!("--report {style}"), 1);
        assert!(!report.contains(['\u{1b}', '\u{202e}']), "{report}");
        assert!(
            !report.contains("\n::error::") && !report.contains("\n[[regex]]"),
            "{report}"
        );
    }
    assert_eq!(expect(&repository, "--report github", 1).lines().count(), 1);

    // In Markdown, only an indented block holds anything as it is.
    let markdown = expect(&repository, "--report markdown", 1);
    for line in markdown.lines().filter(|line| !line.starts_with("    ")) {
        let line = line
            .replace("<code>", "")
            .replace("</code>", "")
            .replace("`samelang.toml`", "");
        assert!(!line.contains(['<', '@', '`', '[']), "{line}");
    }

    let junit = expect(&repository, "--report junit", 1);
    let mut reader = quick_xml::Reader::from_str(&junit);
    let mut elements = 0;
    loop {
        match reader.read_event().unwrap() {
            quick_xml::events::Event::Start(_) => elements += 1,
            quick_xml::events::Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(elements, 4);

    let report = expect(&repository, "", 1);
    repository.write("samelang.toml", report.lines().last().unwrap());
    expect(&repository, "", 0);
}
