//! What `grade` writes, for the example class and for awkward ones.

use std::fs;
use std::path::Path;
use std::process::Command;

use samelang::Format;
use samelang::grade::{Assignment, Gradebook, Question, Reference, Submissions};
use serde_json::{Value, json};

use crate::common::{run, snapshot, transcript};
use crate::judging::Sketch;
use crate::{Desk, REFERENCE, WRONG};

const EXAMPLE: &str =
    "grade --assignment examples/class/assignment.toml examples/class/submissions";
const MARKUP: &str = "</td><img src=x onerror=alert(1)><script>document.title='x'</script>&amp;\"'";

#[test]
fn the_example_class_gives_these_reports() {
    let desk = Desk::with(&[]);
    let out = desk.0.path().display();
    assert_eq!(
        run(&format!(
            "{EXAMPLE} --csv '{out}/a.csv' --totals '{out}/t.csv' --feedback '{out}/f'"
        ))
        .status,
        0
    );
    snapshot!("grade_terminal", transcript(&[EXAMPLE]));
    let sheets = [desk.read("a.csv"), desk.read("t.csv")];
    assert!(
        sheets
            .iter()
            .all(|sheet| sheet.starts_with('\u{feff}') && sheet.ends_with("\r\n"))
    );
    snapshot!("grade_csv", sheets.concat().replace(['\u{feff}', '\r'], ""));
    let feedback = (1..=5)
        .map(|number| desk.read(&format!("f/student0{number}.txt")))
        .collect::<Vec<_>>()
        .join("----\n");
    for secret in [
        "rem0",
        "afterA",
        "multiples",
        "references",
        "(a+b)*aba",
        "should go to",
        "examples/",
    ] {
        assert!(!feedback.contains(secret), "{secret}");
    }
    snapshot!("grade_feedback", feedback);
    let json = run(&format!("{EXAMPLE} --json")).json();
    snapshot!(
        "grade_json",
        format!(
            "{:#}",
            json!([
                json["submissions"][3],
                json["groups"][0],
                json["questions"][0]
            ])
        )
    );
}

#[test]
fn no_report_depends_on_the_number_of_threads() {
    let mut rng = fastrand::Rng::with_seed(5);
    let answers: Vec<_> = (0..150)
        .map(|n| (format!("c/s{n}.jff"), Sketch::random(&mut rng, 3).jflap()))
        .collect();
    let desk = Desk::with(
        &answers
            .iter()
            .map(|(name, text)| (&**name, text.as_bytes()))
            .collect::<Vec<_>>(),
    );
    let reports = |jobs: u8| {
        (
            desk.json(&format!("{REFERENCE} c --html r.html --jobs {jobs}")),
            desk.read("r.html"),
        )
    };
    assert!(reports(1) == reports(7));
    assert_eq!(
        desk.json(&format!("{REFERENCE} c"))["submissions"][149]["student"],
        "s149"
    );
}

#[test]
fn a_name_stays_text_in_a_spreadsheet_and_on_a_terminal() {
    let desk = Desk::with(&[("a.txt", WRONG)]);
    let ran = desk.run(&format!(
        "{REFERENCE} a.txt --student '=SUM(1,\"2\")\x1b[2J' --csv a.csv --totals t.csv"
    ));
    assert!(ran.stdout.contains("\\x1b[2J") && !ran.stdout.contains('\x1b'));
    for sheet in [desk.read("a.csv"), desk.read("t.csv")] {
        let row = csv::Reader::from_reader(sheet.as_bytes())
            .records()
            .next()
            .unwrap()
            .unwrap();
        assert_eq!(&row[0], "'=SUM(1,\"2\")\\x1b[2J");
    }
}

#[cfg(unix)]
#[test]
fn the_gradescope_example_works_as_an_autograder() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let answer = fs::read(root.join("examples/class/submissions/student02/Q01.jff")).unwrap();
    let files = [
        ("submission/me_q1.jff", &answer[..]),
        ("submission/<b>.txt", b""),
        ("submission/q3.txt", b"(b+ab)*(a+\xce\xb5)"),
    ];
    for (name, files) in [
        ("grade_gradescope", &files[..]),
        ("grade_gradescope_empty", &[("submission/.keep", &[][..])]),
    ] {
        let desk =
            Desk::with(&[files, &[("source/.keep", &[][..]), ("results/.keep", &[])]].concat());
        let binary = Path::new(env!("CARGO_BIN_EXE_samelang")).to_owned();
        for path in [
            binary,
            root.join("examples/class/assignment.toml"),
            root.join("examples/class/references"),
        ] {
            std::os::unix::fs::symlink(
                &path,
                desk.0.path().join("source").join(path.file_name().unwrap()),
            )
            .unwrap();
        }
        for script in ["setup.sh", "run_autograder"] {
            let ran = Command::new(root.join("examples/gradescope").join(script))
                .env("AUTOGRADER", desk.0.path())
                .output();
            assert!(ran.as_ref().unwrap().status.success(), "{ran:?}");
        }
        snapshot!(name, desk.read("results/results.json"));
    }
}

/// A 30-state answer without positions, and markup in every kind of name.
fn awkward_class() -> Gradebook {
    let mut sketch = Sketch::random(&mut fastrand::Rng::with_seed(7), 30);
    sketch
        .edges
        .iter_mut()
        .step_by(2)
        .for_each(|edge| edge.2 = (edge.0 + 1) % 30);
    let mut question = Question::new(Reference::Automaton(sketch.automaton().into()));
    question.name = Some(MARKUP.to_owned());
    let mut assignment = Assignment::new(vec![question]);
    assignment.title = Some(MARKUP.to_owned());
    sketch.accepting[17] ^= true;
    let states = json!([{"name": MARKUP, "start": true}, {"name": "<b>", "accepting": true}]);
    let marked =
        json!({"states": states, "transitions": [{"from": MARKUP, "read": MARKUP, "to": "<b>"}]});
    let mut submissions = Submissions::default();
    submissions.add(MARKUP, "large.jff", sketch.jflap()).add(
        "student02",
        MARKUP,
        marked.to_string(),
    );
    submissions
        .add("student03", "a.txt", "a*b")
        .add("student04", "<img src=x>.jff", "<img>");
    assignment.grade(&submissions).unwrap()
}

#[test]
fn the_html_report_has_a_diagram_for_each_group_and_no_markup_of_a_students() {
    let gradebook = awkward_class();
    let mut written = Vec::new();
    gradebook.write_json(&mut written).unwrap();
    assert_eq!(
        String::from_utf8(written).unwrap(),
        serde_json::to_string(&gradebook).unwrap() + "\n"
    );
    let html = gradebook.to_html();
    assert_eq!(
        (gradebook.groups.len(), html.matches("<svg").count()),
        (3, 4)
    );
    assert!(
        ["<img", "<script", "<b>"]
            .iter()
            .all(|tag| !html.contains(tag))
    );
}

#[test]
fn moore_and_mealy_diagrams_show_their_outputs() {
    let moore = samelang::Automaton::parse("a output\n->p p on", Format::Table).unwrap();
    assert!(moore.to_text(Format::Svg).unwrap().contains(">/on</text>"));
    let mealy = r#"{"states": [{"name": "p", "start": true}], "transitions": [{"from": "p", "read": "SYN", "to": "p", "output": "ACK"}]}"#;
    let mealy = samelang::Automaton::parse(mealy, Format::Json).unwrap();
    assert!(
        mealy
            .to_text(Format::Svg)
            .unwrap()
            .contains(">SYN / ACK</text>")
    );
}

/// Loads the report in a frame, and prints what the browser made of it.
const PROBE: &str = r#"<iframe src="report.html" width="1200" height="900" onload="
    const page = this.contentDocument, all = (selector, within = page) => [...within.querySelectorAll(selector)];
    const svg = page.querySelector('#group-1 svg'), box = element => element.getBoundingClientRect();
    const inside = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
    const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
    const states = all('g > circle:first-child', svg).map(box), texts = all('text', svg).map(box);
    const overlaps = boxes => boxes.filter((a, index) => boxes.slice(0, index).some(b => meet(a, b))).length;
    document.body.textContent = 'FOUND' + encodeURIComponent(JSON.stringify({
        title: page.title,
        student: page.querySelector('#group-1 td').textContent,
        foreign: all('img, script, b').length,
        fetched: this.contentWindow.performance.getEntriesByType('resource').length,
        states: states.length,
        overlaps: overlaps(states) + overlaps(texts),
        clipped: all('section svg').flatMap(one => all('text, circle, path', one).filter(e => !inside(box(e), box(one)))).length,
        legible: texts.every(text => text.height >= 8),
        marked: all('.marked path', svg).some(path => this.contentWindow.getComputedStyle(path).stroke == 'rgb(194, 65, 12)'),
        dead_links: all('a').filter(link => !page.querySelector(link.getAttribute('href'))).length,
        scrolls_sideways: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    })) + 'FOUND';
"></iframe>"#;

#[test]
#[ignore = "needs Chromium; run .ci/browser"]
fn the_html_report_renders_in_chromium() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("browser");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("report.html"), awkward_class().to_html()).unwrap();
    fs::write(folder.join("probe.html"), PROBE).unwrap();
    let chromium = |arguments: &[&str]| {
        let mut command = Command::new("chromium");
        command.args([
            "--headless",
            "--no-sandbox",
            "--disable-background-networking",
            "--allow-file-access-from-files",
        ]);
        let profile = format!("--user-data-dir={}", folder.join("profile").display());
        let output = command
            .arg(profile)
            .args(arguments)
            .current_dir(&folder)
            .output()
            .expect("Chromium is installed");
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    };
    chromium(&[
        "--screenshot=report.png",
        "--window-size=1250,2600",
        "report.html",
    ]);
    let dom = chromium(&["--dump-dom", "probe.html"]);
    let mut escapes = dom.split("FOUND").nth(1).unwrap().split('%');
    let unescape = |part: &str| {
        format!(
            "{}{}",
            char::from(u8::from_str_radix(&part[..2], 16).unwrap()),
            &part[2..]
        )
    };
    let found = escapes.next().unwrap().to_owned() + &escapes.map(unescape).collect::<String>();
    let expected = json!({
        "title": MARKUP, "student": MARKUP, "foreign": 0, "fetched": 0, "states": 30, "overlaps": 0, "clipped": 0,
        "legible": true, "marked": true, "dead_links": 0, "scrolls_sideways": false,
    });
    assert_eq!(serde_json::from_str::<Value>(&found).unwrap(), expected);
}
