//! The HTML report and its diagrams, for a class whose names are markup.

use std::fs;
use std::path::Path;
use std::process::Command;

use samelang::Format;
use samelang::grade::{Assignment, Gradebook, Question, Reference, Submissions};
use serde_json::{Value, json};

use crate::pattern;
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

/// A Mealy machine with long outputs, and many arrows between its few states.
fn wordy_mealy() -> (samelang::Automaton, Vec<String>) {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut dot = "digraph { __start0 -> s0;".to_owned();
    let mut labels = Vec::new();
    for state in 0..5 {
        for input in ["nickel", "dime", "button", "kick"] {
            let label = format!(
                "{input} / {}candy",
                "some change and ".repeat(rng.usize(..4))
            );
            dot += &format!("s{state} -> s{} [label=\"{label}\"];", rng.usize(..5));
            labels.push(label);
        }
    }
    let mealy = samelang::Automaton::parse(&(dot + "}"), Format::Dot).unwrap();
    (mealy, labels)
}

#[test]
fn no_output_is_cut_short() {
    let (mealy, labels) = wordy_mealy();
    let svg = mealy.to_text(Format::Svg).unwrap();
    assert!(svg.contains(">[1]</text>") && !svg.contains('…'));
    for label in labels {
        assert!(svg.contains(&format!("{label}</text>")), "{label}");
    }
}

#[test]
fn the_report_opens_with_the_marks_and_the_largest_mistakes() {
    let mut submissions = Submissions::default();
    for (student, answer) in [("s1", "b"), ("s2", "aa*"), ("s3", "a*a"), ("s4", "a*")] {
        submissions.add(student, "a.txt", answer);
        submissions.add(student, "note.txt", "Sorry this is late");
    }
    let html = pattern("a*").grade(&submissions).unwrap().to_html();
    let places = [
        "id=\"marks\"",
        ">2 students</a>",
        ">1 student</a>",
        "id=\"group-1\"",
        "id=\"files\"",
    ]
    .map(|part| html.find(part).unwrap());
    assert!(places.is_sorted());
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

/// Prints how many arrows of the diagram before it pass through a text.
const CROSSINGS: &str = r#"<script>
    const boxes = [...document.querySelectorAll('text')].map(text => text.getBBox());
    const crosses = (path, box) => Array.from({length: path.getTotalLength()}, (_, at) => path.getPointAtLength(at))
        .some(({x, y}) => x > box.x + 1 && x < box.x + box.width - 1 && y > box.y + 2 && y < box.y + box.height - 2);
    const arrows = [...document.querySelectorAll('path[fill=none]')];
    const crossing = arrows.filter(path => boxes.some(box => crosses(path, box)));
    document.title = `${arrows.length > 10}, ${crossing.length} crossing`;
</script>"#;

#[test]
#[ignore = "needs Chromium; run .ci/browser"]
fn no_arrow_of_a_mealy_machine_crosses_a_label_in_chromium() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mealy");
    fs::create_dir_all(&folder).unwrap();
    let svg = wordy_mealy().0.to_text(Format::Svg).unwrap();
    fs::write(folder.join("mealy.html"), svg + CROSSINGS).unwrap();
    let dom = chromium(&folder, &["--dump-dom", "mealy.html"]);
    assert!(dom.contains("<title>true, 0 crossing</title>"), "{dom}");
}
