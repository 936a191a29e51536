//! Two files that are named.

use std::fs;

use crate::common::{command, finish, run, snapshot, transcript};
use crate::python;

const OLD: &str = "fixtures/diff/old/users.py";
const NEW: &str = "fixtures/diff/new/users.py";

#[test]
fn two_grammars_get_the_report_of_grammar() {
    for (name, extension) in [("escapes", "abnf"), ("forms", "json"), ("keyword", "l")] {
        let [old, new] =
            ["old", "new"].map(|side| format!("fixtures/grammar/{name}/{side}.{extension}"));
        for options in [
            "",
            "--json",
            "--report markdown",
            "--report github",
            "--report sarif",
        ] {
            let [diff, grammar] =
                ["diff", "grammar"].map(|command| run(&format!("{command} {old} {new} {options}")));
            assert_eq!((diff.status, diff.stdout), (grammar.status, grammar.stdout));
        }
    }
}

#[test]
fn one_telling_name_is_enough_and_from_replaces_both() {
    let [old, new] = [OLD, NEW].map(|path| fs::read(path).unwrap());
    let status =
        |args: &[&str], input: &[u8]| finish(command().arg("diff").args(args), input).status;
    assert_eq!(status(&["-", NEW], &old), 1);
    assert_eq!(status(&[OLD, "-"], &new), 1);
    assert_eq!(status(&[OLD, "-"], &old), 0);

    let folder = tempfile::tempdir().unwrap();
    let plain = folder.path().join("Xa1b2c_tool");
    fs::write(&plain, &old).unwrap();
    let plain = plain.to_str().unwrap();
    assert_eq!(status(&[plain, "-"], &new), 2);
    assert_eq!(status(&[plain, "-", "--from", "python"], &new), 1);

    fs::write(plain, "n = 1*DIGIT\n").unwrap();
    assert_eq!(status(&[plain, "-", "--from", "abnf"], b"n = *DIGIT\n"), 1);
}

#[test]
fn the_encoding_and_the_line_ends_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.py");
    let text = "import re\nP = re.compile('''é\n+''')\n";
    fs::write(&path, text).unwrap();
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| text.replace('\n', "\r\n").into_bytes(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for encode in encodings {
        let ran = |text: &str| {
            finish(
                command().arg("diff").arg(&path).args(["-", "--json"]),
                &encode(text),
            )
        };
        assert_eq!(ran(text).json()["changes"], serde_json::json!([]));
        let change = &ran(&text.replace('+', "*")).json()["changes"][0];
        assert_eq!(
            (&change["right"], &change["line"]),
            (&"é\n*".into(), &2.into())
        );
    }
}

#[test]
fn a_file_over_the_limit_is_undecided() {
    let text = python("WORD", "a+") + &"#".repeat(8 << 20);
    let ran = finish(command().args(["diff", OLD, "-"]), text.as_bytes());
    assert_eq!(ran.status, 3);
    assert!(
        ran.stdout.contains("larger than the limit of 8 MiB"),
        "{}",
        ran.stdout
    );
}

#[test]
fn mistakes_in_usage_say_what_to_do() {
    snapshot!(
        "diff_usage",
        transcript(&[
            &format!("diff {OLD}"),
            &format!("diff {OLD} absent.py"),
            &format!("diff {OLD} absent.py --comment-only"),
            &format!("diff {OLD} src/lib.rs"),
            "diff LICENSE LICENSE",
            "diff - - --from go",
            "diff fixtures/diff/old fixtures/diff/new",
        ])
    );
}
