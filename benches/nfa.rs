//! Inclusion of hard NFAs in both directions, beside Mata.
//!
//!     cargo bench --bench nfa -- FOLDER [PYTHON]
//!
//! `FOLDER` holds `.jsonl` files whose rows name a `left` and a `right` file, as for
//! `samelang batch`. `PYTHON` is an interpreter that has `libmata`; without one, only the
//! strategies are compared with each other. Our times include reading the files and finding the
//! least witness. Mata's are for its checks alone.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use samelang::{Algorithm, Automaton, Expect, Options};

fn pairs(folder: &Path) -> Vec<[PathBuf; 2]> {
    let mut lists: Vec<PathBuf> = folder
        .read_dir()
        .expect("a folder")
        .map(|entry| entry.unwrap().path())
        .collect();
    lists.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "jsonl")
    });
    lists.sort();
    let text: String = lists
        .iter()
        .map(|list| std::fs::read_to_string(list).unwrap() + "\n")
        .collect();
    let rows = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .map(|line| line.parse::<serde_json::Value>().unwrap());
    let pairs = rows
        .map(|row| ["left", "right"].map(|side| folder.join(row[side].as_str().expect("a path"))));
    // A file against itself would only flatter us.
    pairs.filter(|[left, right]| left != right).collect()
}

/// Whether each inclusion holds, and the time for each pair.
fn ours(pairs: &[[PathBuf; 2]], algorithm: Algorithm) -> (Vec<Option<bool>>, Vec<f64>) {
    let (mut verdicts, mut times) = (Vec::new(), Vec::new());
    for pair in pairs {
        let started = Instant::now();
        let [left, right] = pair.each_ref().map(|path| Automaton::read(path).unwrap());
        for expect in [Expect::Subset, Expect::Superset] {
            let mut options = Options::default();
            (options.expect, options.algorithm, options.relation) = (expect, algorithm, false);
            options.limits.timeout = Some(Duration::from_secs(10));
            let verdict = left.compare(&right, &options).unwrap().verdict;
            verdicts
                .push((verdict.is_proven() || verdict.is_refuted()).then_some(verdict.is_proven()));
        }
        times.push(started.elapsed().as_secs_f64());
    }
    (verdicts, times)
}

fn mata(python: &str, pairs: &[[PathBuf; 2]]) -> (Vec<Option<bool>>, f64) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/mata_peer.py");
    let output = Command::new(python)
        .arg(script)
        .args(pairs.iter().flatten())
        .output()
        .expect("a Python interpreter");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"))
        .collect();
    let Some(folder) = arguments.first() else {
        return println!("nfa: skipped, since no folder of pairs was given");
    };
    let pairs = pairs(Path::new(folder));
    let peer = arguments.get(1).map(|python| mata(python, &pairs));
    peer.iter()
        .for_each(|(_, seconds)| println!("{:16} {seconds:7.3} s", "Mata"));
    let strategies = [
        Algorithm::Auto,
        Algorithm::Antichains,
        Algorithm::Congruence,
        Algorithm::ForwardClosure,
    ];
    let count = if std::env::args().any(|argument| argument == "--strategies") {
        strategies.len()
    } else {
        1
    };
    for &algorithm in &strategies[..count] {
        let (verdicts, times) = ours(&pairs, algorithm);
        let (total, slowest) = (
            times.iter().sum::<f64>(),
            times.iter().copied().fold(0.0, f64::max),
        );
        let decided = verdicts.iter().flatten().count();
        print!(
            "{algorithm:16} {total:7.3} s; slowest pair {slowest:.3} s; {decided} of {} decided",
            verdicts.len()
        );
        if let Some((theirs, seconds)) = &peer {
            assert!(
                verdicts
                    .iter()
                    .zip(theirs)
                    .all(|(ours, theirs)| ours.is_none() || ours == theirs),
                "Mata disagrees"
            );
            print!("; {:.1}x Mata", seconds / total);
        }
        println!();
    }
}
