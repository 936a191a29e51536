//! Edits of source files, from `fixtures/diff/edits`, where each language has a file.
//!
//! A case begins with `== RESULT: why`. A line `=> PATTERN /flags` may give the new pattern of one of
//! its changes. In the source, `«old¦new»` is the edit. The result is a verdict, or `quiet` if nothing
//! at all is reported, or `added` if patterns are only listed.

use std::fs;

use samelang::source::{self, Function, Language, Settings, SourceDiff};
use samelang::{Dialect, Verdict, View};

struct Case {
    language: Language,
    title: String,
    right: Option<String>,
    versions: [String; 2],
}

fn versions(marked: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let mut pieces = marked.split('«');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let (edit, after) = piece.split_once('»').unwrap();
            text += edit.split('¦').nth(side).unwrap();
            text += after;
        }
        text + "\n"
    })
}

fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for &language in Language::ALL {
        let text = fs::read_to_string(format!("fixtures/diff/edits/{language}.txt")).unwrap();
        for case in format!("\n{text}").split("\n== ").skip(1) {
            let (title, rest) = case.split_once('\n').unwrap();
            let (right, marked) = match rest.strip_prefix("=> ") {
                Some(rest) => rest.split_once('\n').map(|(a, b)| (Some(a), b)).unwrap(),
                None => (None, rest),
            };
            cases.push(Case {
                language,
                title: title.to_owned(),
                right: right.map(String::from),
                versions: versions(marked),
            });
        }
    }
    cases
}

fn compare(marked: &str, language: Language, settings: &Settings) -> SourceDiff {
    let [old, new] = versions(marked);
    source::compare(&old, &new, language, settings)
}

fn result(diff: &SourceDiff) -> &'static str {
    match diff.verdict {
        Verdict::Same if !diff.changes.is_empty() => "same",
        Verdict::Same if diff.added.is_empty() && diff.removed.is_empty() => "quiet",
        Verdict::Same => "added",
        verdict => verdict.name(),
    }
}

#[test]
fn each_edit_has_its_result_in_both_directions() {
    let mut faults = Vec::new();
    for case in cases() {
        let [old, new] = &case.versions;
        let compare = |old, new| source::compare(old, new, case.language, &Settings::default());
        let (forward, back) = (compare(old, new), compare(new, old));
        let rights = forward
            .changes
            .iter()
            .map(|change| match &*change.right_flags {
                "" => change.right.clone(),
                flags => format!("{} /{flags}", change.right),
            });
        let rights: Vec<String> = rights.collect();
        let expected = case.title.split(':').next().unwrap();
        if [result(&forward), result(&back)] != [expected; 2]
            || case.right.is_some_and(|right| !rights.contains(&right))
        {
            let results = [result(&forward), result(&back)];
            faults.push(format!(
                "{} {}: {results:?} {rights:?}",
                case.language, case.title
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn new_lines_and_line_ends_say_nothing() {
    for case in cases() {
        let text = &case.versions[0];
        let moved = match case.language {
            Language::Php => text.replacen('\n', "\n\n\n", 1),
            _ => format!("\n\n{text}"),
        };
        let moved = moved.replace('\n', "\r\n");
        let diff = source::compare(text, &moved, case.language, &Settings::default());
        if !case.title.starts_with("undecided") {
            assert_eq!(result(&diff), "quiet", "{}", case.title);
        }
    }
}

/// Pieces of the cases are cut out, doubled and moved.
#[test]
fn damaged_files_never_panic() {
    let mut rng = fastrand::Rng::with_seed(crate::seed());
    let mut reported = 0;
    let cases = cases();
    for case in cases.iter().cycle().take(crate::rounds(4 * cases.len())) {
        let mut text: Vec<char> = case.versions[1].chars().collect();
        for _ in 0..rng.u8(1..4) {
            let start = rng.usize(..text.len());
            let range = start..text.len().min(start + rng.usize(1..12));
            let mut piece = text[range.clone()].to_vec();
            match rng.u8(..3) {
                0 if range.len() < text.len() => drop(text.drain(range)),
                1 => {
                    piece = vec![
                        rng.choice("é😀\\\"'`/({[$#\n".chars().collect::<Vec<_>>())
                            .unwrap(),
                    ]
                }
                _ => {}
            }
            let at = rng.usize(..=text.len());
            text.splice(at..at, piece);
        }
        let text = String::from_iter(text);
        let diff = source::compare(
            &case.versions[0],
            &text,
            case.language,
            &Settings::default(),
        );
        reported += usize::from(diff.verdict != Verdict::Same);
    }
    assert!(reported > crate::rounds(cases.len()));
}

#[test]
fn what_is_huge_or_circular_is_given_up_and_still_stopped() {
    let settings = Settings::default();
    let doubling: String = (0..60)
        .map(|n| format!("const s{} = s{n} + s{n};\n", n + 1))
        .collect();
    let chain: String = (0..3000)
        .map(|n| format!("const s{} = f(s{n});\n", n + 1))
        .collect();
    let choices = "(x ? 'a' : 'b') + ".repeat(40);
    for marked in [
        format!("const s0 = '«a¦b»';\n{doubling}RegExp(s60);"),
        format!("const s0 = '«a¦b»';\n{chain}RegExp(s3000);"),
        format!("RegExp({choices}'«a¦b»');"),
        format!("x = {}/«a¦b»/{};", "[".repeat(5000), "]".repeat(5000)),
        "const a = b + '«a¦b»', b = a; RegExp(a);".to_owned(),
        "function f(p) { return p ? f(p + '«a¦b»') : RegExp(p); } f('x');".to_owned(),
    ] {
        let diff = compare(&marked, Language::JavaScript, &settings);
        assert_ne!(diff.verdict, Verdict::Same, "{marked:.80}");
    }
}

#[test]
fn settings_name_functions_keys_and_versions() {
    let python = |marked, settings: &Settings| result(&compare(marked, Language::Python, settings));
    let [call, key] = ["web.route(f, '«in|int¦int|in»')", "x = {'begin': '«a¦b»'}"];
    let mut settings = Settings::default();
    assert_eq!(
        [python(call, &settings), python(key, &settings)],
        ["quiet"; 2]
    );

    let mut route = Function::new("web.route");
    route.pattern = 2;
    settings.functions.push(route);
    settings.keys.push("begin".to_owned());
    assert_eq!(
        [python(call, &settings), python(key, &settings)],
        ["different"; 2]
    );
    settings.functions[0].views.push(View::Full);
    assert_eq!(python(call, &settings), "same");

    let boundary = r#"class A { boolean f(String s) { return s.matches("«\\b¦»д"); } }"#;
    assert_eq!(
        result(&compare(boundary, Language::Java, &settings)),
        "same"
    );
    settings.dialects.insert(Language::Java, Dialect::Java25);
    assert_eq!(
        result(&compare(boundary, Language::Java, &settings)),
        "different"
    );
}

#[test]
fn a_name_that_other_files_can_reach_gets_a_warning() {
    let marked = "import re\nP = re.compile('«in|int¦int|in»')\nif P.search(input()): pass";
    let diff = compare(marked, Language::Python, &Settings::default());
    assert_eq!(diff.verdict, Verdict::Same);
    assert!(diff.changes[0].comparison.warnings[0].ends_with(r#"a difference on "int""#));
}
