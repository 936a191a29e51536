//! What `--base` makes of the things that happen to files.

use std::fs;

use crate::common::repository::Repository;
use crate::{check, edited, expect, narrowed, python, verdicts};

#[test]
fn a_change_without_a_pattern_takes_one_line() {
    let text = python("WORD", "a+");
    let repository = edited(&[
        ("a.py", &text, &format!("# A comment.\n{text}")),
        ("b.js", "let a = 1;\n", "let a = 2;\n"),
        ("notes.txt", "/a/", "/b/"),
    ]);
    let quiet = "same: no pattern changed what it matches since HEAD\n";
    assert_eq!(expect(&repository, "", 0), quiet);
    assert_eq!(expect(&repository, "--report github", 0), "");
    assert_eq!(verdicts(&repository, ""), [""; 0]);
}

#[test]
fn paths_choose_among_patterns_and_grammars() {
    let [old, new] = ["a+", "a"].map(|pattern| python("WORD", pattern));
    let repository = edited(&[
        ("src/a.py", &old, &new),
        ("src/-ä b.py", &old, &new),
        ("spec/n.abnf", "n = 1*DIGIT\n", "n = *DIGIT\n"),
        ("tool", &old, &new),
    ]);
    let sources = ["src/-ä b.py different", "src/a.py different"];
    assert_eq!(verdicts(&repository, "").len(), 3);
    assert_eq!(verdicts(&repository, "src"), sources);
    assert_eq!(verdicts(&repository, "src/a.py"), sources[1..]);
    assert_eq!(verdicts(&repository, "spec"), ["spec/n.abnf different"]);
    assert_eq!(check(&repository, "src").stderr, "");
    assert_eq!(
        repository.run_in("spec", "diff --base HEAD ../src").status,
        1
    );

    assert!(expect(&repository, "tool", 0).contains("warning: tool is not checked"));
    assert_eq!(
        verdicts(&repository, "tool --from python"),
        ["tool different"]
    );
    expect(&repository, "--from python", 2);
    expect(&repository, "absent.py", 2);
}

#[test]
fn a_branch_that_is_not_checked_out_is_read_from_git() {
    let repository = narrowed(&["a.py"]);
    repository.git("checkout -q -b topic");
    repository.commit();
    repository.git("checkout -q main");
    assert_eq!(repository.run("diff --base main...topic").status, 1);
    assert_eq!(repository.run("diff --base main...").status, 0);
}

#[test]
fn added_and_removed_files_are_listed_and_pass() {
    let repository = Repository::new(&[("a.py", &python("OLD", "a+"))]);
    fs::remove_file(repository.root().join("a.py")).unwrap();
    repository.write("b.js", "export const NEW = /b+/;\n");
    let report = expect(&repository, "", 0);
    assert!(
        report.ends_with("Added: NEW (b.js:1)\nRemoved: _OLD (a.py:3)\n"),
        "{report}"
    );

    let repository = Repository::empty();
    repository.write("b.js", "export const NEW = /b+/;\n");
    assert_eq!(verdicts(&repository, ""), ["b.js same"]);
}

#[test]
fn a_renamed_file_is_followed_staged_or_not_and_into_typescript() {
    let text =
        |pattern: &str| format!("// Tests.\nimport a from 'a';\nif (/{pattern}/.test(a)) go();\n");
    for (to, is_staged) in [("lib/b.js", true), ("lib/b.js", false), ("a.ts", false)] {
        let repository = Repository::new(&[("a.js", &text("^a+$"))]);
        fs::remove_file(repository.root().join("a.js")).unwrap();
        repository.write(to, &text("^a+$"));
        assert_eq!(verdicts(&repository, ""), [""; 0]);
        repository.write(to, &text("^a*$"));
        if is_staged {
            repository.git("add -A");
        }
        assert_eq!(verdicts(&repository, ""), [format!("{to} different")]);
    }
}

#[test]
fn a_pattern_is_followed_into_another_file() {
    let moved = |new: &str| {
        edited(&[
            ("a.py", &python("WORD", "[a-z]+"), "x = 1\n"),
            ("b.py", "y = 1\n", new),
        ])
    };
    assert_eq!(verdicts(&moved(&python("WORD", "[a-z]+")), ""), [""; 0]);
    assert_eq!(verdicts(&moved(&python("NAME", "[a-z]+")), ""), [""; 0]);
    let in_a_class = "import re\nclass Patterns:\n    _WORD = re.compile(r'[a-z]+')\n";
    assert_eq!(verdicts(&moved(in_a_class), ""), [""; 0]);

    let report = expect(&moved(&python("WORD", "[a-z]*")), "", 1);
    assert!(
        report.contains("b.py:3: _WORD now matches more"),
        "{report}"
    );
    assert!(report.contains("it moved here from a.py"), "{report}");
    expect(&moved(&in_a_class.replace('+', "*")), "", 1);
    expect(
        &moved(&python("WORD", "[a-z]+").replace("fullmatch", "search")),
        "",
        1,
    );
    assert_eq!(
        verdicts(&moved(&python("WORD", "[a-z][a-z]*")), ""),
        ["b.py same"]
    );
}

#[test]
fn unrelated_patterns_with_a_common_name_are_not_paired() {
    let text =
        |pattern: &str| format!("function f(s) {{ const re = /{pattern}/; return re.test(s); }}\n");
    let repository = edited(&[
        ("a.js", &text("^https?:"), "let a;\n"),
        (
            "b.js",
            "let b;\n",
            &text(r"\d{4}-\d\d").replace("f(s)", "g(s)"),
        ),
    ]);
    expect(&repository, "", 0);
}

#[cfg(unix)]
#[test]
fn links_submodules_and_binary_files_are_no_source_files() {
    use std::os::unix::fs::symlink;
    let repository = Repository::new(&[
        ("a.py", &python("WORD", "a+")),
        ("b.py", &python("WORD", "b+")),
    ]);
    let root = repository.root();
    let video = |last: u8| [&[0x47, 0xff, 0, 1, 2, 3, b'/'].repeat(50)[..], &[last]].concat();
    let submodule = |digit: &str| {
        format!(
            "update-index --add --cacheinfo 160000,{},lib.js",
            digit.repeat(40)
        )
    };
    symlink("a.py", root.join("link.py")).unwrap();
    fs::write(root.join("clip.ts"), video(1)).unwrap();
    fs::create_dir(root.join("lib.js")).unwrap();
    repository.git(&submodule("1"));
    repository.commit();

    fs::remove_file(root.join("link.py")).unwrap();
    symlink("b.py", root.join("link.py")).unwrap();
    symlink("nowhere", root.join("broken.py")).unwrap();
    fs::write(root.join("clip.ts"), video(2)).unwrap();
    repository.git(&submodule("2"));
    assert_eq!(verdicts(&repository, ""), [""; 0]);

    // A source file that is no longer text has not been shown to be the same.
    fs::write(root.join("a.py"), video(1)).unwrap();
    assert!(expect(&repository, "", 3).contains("the new version cannot be read"));
}

#[cfg(unix)]
#[test]
fn a_line_break_in_a_name_does_not_put_the_other_files_out_of_step() {
    let repository = narrowed(&["a\nb.py", "b.py", "c.py"]);
    assert_eq!(
        verdicts(&repository, ""),
        ["a\nb.py different", "b.py different", "c.py different"]
    );
}

#[test]
fn generated_and_vendored_files_pass_but_are_never_the_same() {
    let repository = narrowed(&["dist/a.py", "lib/vendor/b.py", "made.py"]);
    repository.write(".gitattributes", "made.py linguist-generated=true\n");
    let report = expect(&repository, "", 0);
    assert!(report.starts_with("undecided: "), "{report}");
    assert!(
        report.contains("made.py (it is marked linguist-generated)"),
        "{report}"
    );
    assert!(report.contains("dist/a.py (it is under dist/)"), "{report}");

    // There are three ways to have one checked, and one to silence it.
    assert_eq!(verdicts(&repository, "made.py"), ["made.py different"]);
    repository.write(".gitattributes", "dist/** -linguist-generated\n");
    assert_eq!(
        verdicts(&repository, "dist lib"),
        ["dist/a.py different", "lib/vendor/b.py undecided"]
    );
    repository.write("samelang.toml", "[[regex]]\ncheck-generated = true\n");
    assert_eq!(verdicts(&repository, "lib"), ["lib/vendor/b.py different"]);
    repository.write("samelang.toml", "[[regex]]\nexclude = [\"lib\"]\n");
    assert_eq!(verdicts(&repository, "lib"), [""; 0]);
}

#[test]
fn a_minified_file_that_nobody_marked_is_undecided() {
    let [old, new] =
        ["a", "b"].map(|pattern| format!("var r=/{pattern}/;{}", "f(1);".repeat(20_000)));
    let repository = edited(&[("app.js", &old, &new), ("app.min.js", &old, &new)]);
    assert!(expect(&repository, "", 3).contains("it looks minified (over 64 KiB"));
    repository.write(".gitattributes", "app.js linguist-generated\n");
    expect(&repository, "", 0);
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let paths: Vec<String> = (0..12).map(|number| format!("m{number}.py")).collect();
    let repository = narrowed(&Vec::from_iter(paths.iter().map(String::as_str)));
    assert_eq!(
        expect(&repository, "--json -j 1", 1),
        expect(&repository, "--json -j 5", 1)
    );
}
