//! The docs cannot drift: every `console` block is run, and every link is followed.

#[path = "../common/mod.rs"]
mod common;

use std::fs;
use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|own| own == "md"))
        .chain([PathBuf::from("README.md")]);
    paths
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// `diff --base origin/main` is run on a branch that has made the edit in `fixtures/diff`.
fn run(line: &str) -> common::Ran {
    if !line.starts_with("diff --base") {
        return common::run(line);
    }
    let [old, new] = ["old", "new"]
        .map(|side| fs::read_to_string(format!("fixtures/diff/{side}/users.py")).unwrap());
    let repository = common::repository::Repository::new(&[("users.py", &old)]);
    repository.git("update-ref refs/remotes/origin/main HEAD");
    repository.write("users.py", &new);
    repository.run(line)
}

#[test]
fn each_command_prints_what_its_page_shows() {
    let mut commands = 0;
    for (path, text) in pages() {
        for block in text
            .split("```console")
            .skip(1)
            .map(|rest| rest.split("\n```").next().unwrap())
        {
            for example in block.split("\n$ ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                let ran = run(line.strip_prefix("samelang ").expect(line));
                assert_eq!(
                    (ran.stderr + &ran.stdout).trim_end(),
                    shown.trim_end(),
                    "{path:?}: {line}"
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 15, "only {commands} commands were found");
}

#[test]
fn each_link_leads_to_a_file_and_a_heading_that_exist() {
    let anchor = |line: &str| {
        line.trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace([',', '`', '.'], "")
    };
    for (path, text) in pages() {
        let prose: String = text
            .split("```")
            .step_by(2)
            .flat_map(|part| part.split('`').step_by(2))
            .collect();
        for link in prose
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            assert!(target.exists(), "{path:?}: {link}");
            let has_heading = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(heading.is_empty() || has_heading(), "{path:?}: {link}");
        }
    }
}
