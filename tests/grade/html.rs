//! The HTML report and its diagrams, for a class whose names are markup.

use std::fs;
use std::path::Path;
use std::process::Command;

use samelang::Format;
use samelang::grade::{Assignment, Gradebook, Question, Reference, Submissions};
use serde_json::{Value, json};

use crate::sketch::Sketch;

const MARKUP: &str = "</td><img src=x onerror=alert(1)><script>document.title='x'</script>&amp;\"'";

/// A 30-state answer without positions, and markup in every kind of name.
fn awkward_class() -> Gradebook {
    let mut sketch = Sketch::random(&mut fastrand::Rng::with_seed(7), 30);
    // The edges on `a` make a cycle, so that every state is reached.
    for edge in sketch.edges.iter_mut().filter(|edge| edge.label == "a") {
        edge.to = (edge.from + 1) % 30;
    }
    let mut question = Question::new(Reference::Automaton(sketch.automaton().into()));
    question.name = Some(MARKUP.to_owned());
    let mut assignment = Assignment::new(vec![question]);
    assignment.title = Some(MARKUP.to_owned());
    sketch.accepting[17] ^= true;
    let states = json!([{"name": MARKUP, "start": true}, {"name": "<b>", "accepting": true}]);
    let marked =
        json!({"states": states, "transitions": [{"from": MARKUP, "read": MARKUP, "to": "<b>"}]});
    let mut submissions = Submissions::default();
    submissions.add(MARKUP, "large.jff", sketch.jflap());
    submissions.add("student02", MARKUP, marked.to_string());
    submissions.add("student03", "a.txt", "a*b");
    submissions.add("student04", "<img src=x>.jff", "<img>");
    assignment.grade(&submissions).unwrap()
}

#[test]
fn awkward_names_are_written_to_json_as_serde_writes_them() {
    let gradebook = awkward_class();
    let mut written = Vec::new();
    gradebook.write_json(&mut written).unwrap();
    let serialised = serde_json::to_string(&gradebook).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), serialised + "\n");
}

#[test]
fn the_html_report_has_a_diagram_for_each_group_and_no_markup_of_a_students() {
    let gradebook = awkward_class();
    let html = gradebook.to_html();
    assert_eq!(gradebook.groups.len(), 3);
    // The reference has one too.
    assert_eq!(html.matches("<svg").count(), 4);
    for tag in ["<img", "<script", "<b>"] {
        assert!(!html.contains(tag), "{tag}");
    }
}

#[test]
fn moore_and_mealy_diagrams_show_their_outputs() {
    let moore = samelang::Automaton::parse("a output\n->p p on", Format::Table).unwrap();
    assert!(moore.to_text(Format::Svg).unwrap().contains(">/on</text>"));
    let mealy = r#"{
        "states": [{"name": "p", "start": true}],
        "transitions": [{"from": "p", "read": "SYN", "to": "p", "output": "ACK"}]
    }"#;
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

/// What headless Chromium prints, when it is run in `folder`.
fn chromium(folder: &Path, arguments: &[&str]) -> String {
    let output = Command::new("chromium")
        .args(["--headless", "--no-sandbox"])
        .args([
            "--disable-background-networking",
            "--allow-file-access-from-files",
        ])
        .arg(format!(
            "--user-data-dir={}",
            folder.join("profile").display()
        ))
        .args(arguments)
        .current_dir(folder)
        .output()
        .expect("Chromium is installed");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// Undoes `encodeURIComponent`, for ASCII.
fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut decoded = parts.next().unwrap().to_owned();
    for part in parts {
        let (code, rest) = part.split_at(2);
        decoded.push(char::from(u8::from_str_radix(code, 16).unwrap()));
        decoded.push_str(rest);
    }
    decoded
}

#[test]
#[ignore = "needs Chromium; run .ci/browser"]
fn the_html_report_renders_in_chromium() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("browser");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("report.html"), awkward_class().to_html()).unwrap();
    fs::write(folder.join("probe.html"), PROBE).unwrap();
    chromium(
        &folder,
        &[
            "--screenshot=report.png",
            "--window-size=1250,2600",
            "report.html",
        ],
    );
    let dom = chromium(&folder, &["--dump-dom", "probe.html"]);
    let found = percent_decoded(dom.split("FOUND").nth(1).unwrap());
    let expected = json!({
        "title": MARKUP,
        "student": MARKUP,
        "foreign": 0,
        "fetched": 0,
        "states": 30,
        "overlaps": 0,
        "clipped": 0,
        "legible": true,
        "marked": true,
        "dead_links": 0,
        "scrolls_sideways": false,
    });
    assert_eq!(serde_json::from_str::<Value>(&found).unwrap(), expected);
}
