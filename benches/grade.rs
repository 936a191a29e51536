//! Grades 10,000 small JFLAP files with the command, and has a script on automata-lib only compare
//! the same files.
//!
//! Run `cargo bench --bench grade` with a `python3` that has automata-lib, or name one in `PYTHON`.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

const FILES: usize = 10_000;

/// Five states is the median of real submissions. These accept the words that end in `abab`.
const NEXT: [[usize; 2]; 5] = [[1, 0], [1, 2], [3, 0], [1, 4], [3, 0]];

/// The reference with some slips, laid out as JFLAP saves it.
fn answer(rng: &mut fastrand::Rng, slips: usize) -> String {
    let edge = |(from, row): (usize, &[usize; 2])| [(from, "a", row[0]), (from, "b", row[1])];
    let mut edges: Vec<(usize, &str, usize)> = NEXT.iter().enumerate().flat_map(edge).collect();
    let mut accepting = [false, false, false, false, true];
    for _ in 0..slips {
        let (edge, state) = (rng.usize(..edges.len()), rng.usize(..NEXT.len()));
        match rng.u8(..4) {
            0 => accepting[state] ^= true,
            1 => edges[edge].1 = ["", "a,b", "ab", "a", "b"][rng.usize(..5)],
            _ => edges[edge].2 = state,
        }
    }
    rng.shuffle(&mut edges);
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?><structure>"#.to_owned(),
        "\t<type>fa</type>\n\t<automaton>\n\t\t<!--The list of states.-->".to_owned(),
    ];
    for (state, accepts) in accepting.into_iter().enumerate() {
        lines.push(format!("\t\t<state id=\"{state}\" name=\"q{state}\">"));
        lines.push(format!(
            "\t\t\t<x>{}.0</x>\n\t\t\t<y>{}.0</y>",
            60 + 120 * state,
            rng.u32(50..300)
        ));
        lines.extend((state == 0).then(|| "\t\t\t<initial/>".to_owned()));
        lines.extend(accepts.then(|| "\t\t\t<final/>".to_owned()));
        lines.push("\t\t</state>".to_owned());
    }
    for (from, read, to) in edges {
        lines.push(format!(
            "\t\t<transition>\n\t\t\t<from>{from}</from>\n\t\t\t<to>{to}</to>"
        ));
        lines.push(format!("\t\t\t<read>{read}</read>\n\t\t</transition>"));
    }
    lines.push("\t</automaton>\n</structure>".to_owned());
    lines.join("\n").replace('\n', "&#13;\n")
}

/// What a command prints, and the seconds that it takes.
fn run(command: &mut Command) -> (String, f64) {
    let began = Instant::now();
    let output = command
        .output()
        .unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    let seconds = began.elapsed().as_secs_f64();
    assert!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    (String::from_utf8(output.stdout).unwrap(), seconds)
}

fn main() {
    // `cargo test --benches` runs this too, without the flag.
    if !env::args().any(|argument| argument == "--bench") {
        return;
    }
    let (scratch, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let (reference, class) = (
        scratch.path().join("reference.jff"),
        scratch.path().join("class"),
    );
    fs::write(&reference, answer(&mut rng, 0)).unwrap();
    fs::create_dir(&class).unwrap();
    for student in 0..FILES {
        let name = format!(
            "student{student}_{}_{}_answer.jff",
            10_000 + student,
            500_000 + student
        );
        fs::write(
            class.join(name),
            answer(&mut rng, [0, 1, 1, 2][student % 4]),
        )
        .unwrap();
    }

    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/automata_lib_peer.py");
    let python = env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    let peer = || {
        let (printed, _) = run(Command::new(&python).args([&script, &reference, &class]));
        let (same, seconds) = printed.trim().split_once(' ').unwrap();
        (
            same.parse::<usize>().unwrap(),
            seconds.parse::<f64>().unwrap(),
        )
    };
    let (peer_same, peer_seconds) = (0..2)
        .map(|_| peer())
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap();
    println!("{FILES} files, {peer_same} of them right");
    println!("automata-lib, verdicts only  {peer_seconds:7.3} s");

    for (label, jobs) in [("all threads", &[][..]), ("one thread", &["--jobs", "1"])] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_samelang"));
        command
            .args(["grade", "--json"])
            .args([&reference, &class])
            .args(jobs);
        let (json, seconds) = (0..5)
            .map(|_| run(&mut command))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap();
        let gradebook: serde_json::Value = serde_json::from_str(&json).unwrap();
        let marks = gradebook["submissions"].as_array().unwrap();
        assert_eq!(
            marks
                .iter()
                .filter(|mark| mark["verdict"] == "same")
                .count(),
            peer_same
        );
        assert!(marks.len() == FILES && marks.iter().all(|mark| mark["similarity"].is_number()));
        let hints = marks.iter().filter(|mark| mark["hint"].is_string()).count();
        let (groups, ratio) = (
            gradebook["groups"].as_array().unwrap().len(),
            peer_seconds / seconds,
        );
        println!(
            "samelang, {label:18} {seconds:7.3} s  {ratio:.1}x  ({hints} hints, {groups} groups)"
        );
    }
}
