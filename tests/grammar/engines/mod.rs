//! Verdicts and witnesses checked on the real engines. `.ci/grammar-engines` installs those and
//! runs these tests.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use samelang::grammar::{Diff, Notation};
use samelang::{Outcome, Verdict};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::common::finish;
use crate::lexers::{self, Rule, Stream};
use crate::rules::{self, Scope};
use crate::{FIXTURES, diff, fixture, rounds, strings};

/// The folder with the Python environment in `venv` and with `node_modules`.
fn installed() -> PathBuf {
    std::env::var_os("SAMELANG_GRAMMAR_ENGINES")
        .expect("run this through .ci/grammar-engines")
        .into()
}

fn output(command: &mut Command, input: &str) -> String {
    let ran = finish(command, input.as_bytes());
    assert_eq!(ran.status, 0, "{command:?}\n{}{}", ran.stdout, ran.stderr);
    ran.stdout
}

fn driver<T: DeserializeOwned>(program: impl AsRef<Path>, script: &str, request: &Value) -> T {
    let script = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/grammar/engines")
        .join(script);
    let mut command = Command::new(program.as_ref());
    serde_json::from_str(&output(
        command.arg(script).current_dir(installed()),
        &request.to_string(),
    ))
    .unwrap()
}

fn assert_variety(diffs: &[&Diff]) {
    for verdict in [Verdict::Same, Verdict::Different] {
        let has = |diff: &Diff| {
            diff.verdict == verdict
                || diff
                    .rules
                    .iter()
                    .any(|rule| rule.id.is_some() && !rule.lexical && rule.verdict == verdict)
        };
        assert!(
            diffs.iter().filter(|diff| has(diff)).count() * 10 > diffs.len(),
            "too few are {verdict}"
        );
    }
}

/// Checks each witness of each rule on the Python package, and each `same` on all of `samples`.
fn check_in_python(notation: Notation, pairs: &[[String; 2]], samples: &[String]) {
    let diffs: Vec<Diff> = pairs
        .iter()
        .map(|[old, new]| diff(notation, old, new))
        .collect();
    let (mut requests, mut claims) = (Vec::new(), Vec::new());
    for (pair, diff) in pairs.iter().zip(&diffs) {
        for rule in diff
            .rules
            .iter()
            .filter(|rule| rule.line.is_some() && !diff.added.contains(&rule.name))
        {
            let is_plain = |outcome: &Outcome| matches!(outcome, Outcome::Accept | Outcome::Reject);
            let (inputs, expected) = match (&rule.witness, rule.verdict) {
                (Some(witness), _) if is_plain(&witness.left) => (
                    vec![witness.word.text()],
                    Some(witness.left == Outcome::Accept),
                ),
                (_, Verdict::Same) if rule.entry || rule.id.is_some() => (samples.to_vec(), None),
                _ => continue,
            };
            requests.extend(
                pair.iter()
                    .map(|text| json!({"notation": notation, "text": text, "rule": rule.name, "inputs": inputs})),
            );
            claims.push((
                expected,
                format!("{}\n{}\n{diff}", rule.name, pair.join("\n")),
            ));
        }
    }
    let answers: Vec<Vec<bool>> = driver(
        installed().join("venv/bin/python"),
        "accepts.py",
        &requests.into(),
    );
    assert_eq!(answers.len(), 2 * claims.len());
    for (sides, (expected, context)) in answers.chunks(2).zip(claims) {
        match expected {
            Some(is_old) => assert_eq!(sides, [[is_old], [!is_old]], "{context}"),
            None => assert!(sides[0] == sides[1], "{context}"),
        }
    }
    assert_variety(&diffs.iter().collect::<Vec<_>>());
}

fn fixtures(extension: &str) -> impl Iterator<Item = [String; 2]> {
    let pairs = FIXTURES.into_iter().filter(move |pair| pair.1 == extension);
    pairs.map(|pair| fixture(pair).map(|path| fs::read_to_string(path).unwrap()))
}

#[test]
#[ignore = "needs the abnf package"]
fn abnf_agrees() {
    // The package cannot parse with left recursion, so the cycles run through the fixtures alone.
    let random = (0..rounds(200)).map(|seed| {
        let pair = rules::random_pair(&mut Rng::with_seed(seed), 3, |rule| Scope {
            rules: rule + 1..3,
            minus: false,
        });
        pair.map(|rules| rules::write(&rules, Notation::Abnf))
    });
    check_in_python(
        Notation::Abnf,
        &fixtures("abnf").chain(random).collect::<Vec<_>>(),
        &strings("ab", 5),
    );
}

#[test]
#[ignore = "needs the lark package"]
fn lark_agrees() {
    let random = (0..rounds(60)).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammars = rules::random_pair(rng, 2, |_| Scope {
            rules: 0..2,
            minus: false,
        });
        let terminals = lexers::random_pair(rng, true).map(|rules| {
            let terminal = |(number, two): (usize, &[Rule])| {
                format!(
                    "T{number}: /{}/ | /{}/ \"c\"?\n",
                    two[0].pattern, two[1].pattern
                )
            };
            rules
                .chunks_exact(2)
                .take(3)
                .enumerate()
                .map(terminal)
                .collect::<String>()
        });
        [0, 1].map(|side| rules::write(&grammars[side], Notation::Lark) + &terminals[side])
    });
    check_in_python(
        Notation::Lark,
        &fixtures("lark").chain(random).collect::<Vec<_>>(),
        &strings("abc", 4),
    );
}

#[test]
#[ignore = "needs the lark package"]
fn the_built_in_terminals_are_those_of_lark() {
    let mut python = Command::new(installed().join("venv/bin/python"));
    let folder = PathBuf::from(output(
        python.args(["-c", "import lark; print(lark.__path__[0], end='')"]),
        "",
    ));
    for module in ["common", "unicode"] {
        let real = fs::read_to_string(folder.join(format!("grammars/{module}.lark"))).unwrap();
        let names = real
            .lines()
            .filter_map(|line| Some(line.split_once(':')?.0.trim()))
            .filter(|name| !name.contains(['/', ' ']));
        let names: Vec<&str> = names.collect();
        let diff = diff(
            Notation::Lark,
            &real,
            &format!("%import {module} ({})", names.join(", ")),
        );
        assert!(
            diff.rules.len() == names.len()
                && diff.rules.iter().all(|rule| rule.verdict == Verdict::Same),
            "{diff}"
        );
    }
}

/// Prints the tokens of each line of input.
const FLEX_DRIVER: &str = r#"%%
static jmp_buf jam;
static void fail(void) { longjmp(jam, 1); }
int main(void) {
    static char line[256];
    while (fgets(line, sizeof line, stdin)) {
        YY_BUFFER_STATE buffer = yy_scan_bytes(line, strlen(line) - 1);
        BEGIN(INITIAL);
        if (setjmp(jam)) printf("! ");
        else for (int token; (token = yylex());) {
            int start = yytext - buffer->yy_ch_buf;
            printf("%c:%d-%d ", token, start, start + yyleng);
        }
        printf("\n");
        yy_delete_buffer(buffer);
    }
}
"#;

#[test]
#[ignore = "needs flex and a C compiler"]
fn flex_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let scan = |text: &str, inputs: &[String]| -> Vec<Stream> {
        let head = "%{\n#include <setjmp.h>\nenum { X = 'X', Y = 'Y' };\nstatic void fail(void);\n#define YY_FATAL_ERROR(message) fail()\n%}\n";
        fs::write(
            folder.path().join("scanner.l"),
            [head, text, FLEX_DRIVER].concat(),
        )
        .unwrap();
        let steps = "flex -w scanner.l && cc -w lex.yy.c -o scanner && ./scanner";
        let lines: String = inputs.iter().map(|input| format!("{input}\n")).collect();
        let printed = output(
            Command::new("sh").args(["-c", steps]).current_dir(&folder),
            &lines,
        );
        printed
            .lines()
            .map(|line| line.split_whitespace().map(str::to_owned).collect())
            .collect()
    };
    let check = |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (mut pair, at) = (lexers::random_pair(rng, false), rng.usize(0..4));
        // Some rules get an anchor or trailing context, on one side or on both.
        let (before, after) = [("", ""), ("^", ""), ("", "/a"), ("", "/[bc]c")][rng.usize(0..4)];
        for rule in pair
            .iter_mut()
            .skip(rng.usize(0..6) / 5)
            .map(|rules| &mut rules[at])
        {
            rule.pattern = format!("{before}({}){after}", rule.pattern);
        }
        let [old, new] = pair.map(|rules| lexers::write_flex(&rules));
        let diff = diff(Notation::Flex, &old, &new);
        let inputs = lexers::inputs(&diff);
        if !inputs.iter().any(|input| input.contains('\n')) {
            lexers::check(
                &diff,
                [&scan(&old, &inputs), &scan(&new, &inputs)],
                &format!("{old}\n{new}"),
            );
        }
        diff
    };
    assert_variety(
        &(0..rounds(100))
            .map(check)
            .collect::<Vec<_>>()
            .iter()
            .collect::<Vec<_>>(),
    );
}

fn write_antlr(name: &str, rules: &[Rule]) -> String {
    let line = |(number, rule): (usize, &Rule)| {
        let spelled = |c: char| {
            if c.is_alphabetic() {
                format!("'{c}'")
            } else {
                c.to_string()
            }
        };
        let body = rule
            .pattern
            .chars()
            .map(spelled)
            .collect::<String>()
            .replace("['a''b']", "~'c'");
        let token = rule
            .token
            .map_or("skip".to_owned(), |token| format!("type({token})"));
        let mode = rule
            .next_mode
            .map(|mode| format!(", mode({})", ["DEFAULT_MODE", "M"][mode]))
            .unwrap_or_default();
        format!("R{number}: ({body}) -> {token}{mode};\n")
    };
    let [first, second] = [0, 1].map(|mode| {
        rules
            .iter()
            .enumerate()
            .filter(|rule| rule.1.mode == mode)
            .map(line)
            .collect::<String>()
    });
    format!("lexer grammar {name};\ntokens {{ X, Y }}\n{first}mode M;\n{second}")
}

#[test]
#[ignore = "needs antlr4ng-cli and Java"]
fn antlr_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let mut tool = Command::new(installed().join("node_modules/.bin/antlr4ng"));
    let (mut requests, mut cases) = (Vec::new(), Vec::new());
    for seed in 0..rounds(300) {
        let rng = &mut Rng::with_seed(seed);
        let mut pair = lexers::random_pair(rng, true);
        // Some rules may end with the input, and some use themselves.
        let after = ["", "", "(c|#)", "(@|b)*?c"][rng.usize(0..4)];
        pair.iter_mut()
            .for_each(|rules| rules[0].pattern = format!("({}){after}", rules[0].pattern));
        let names = ["Old", "New"].map(|side| format!("{side}{seed}"));
        let texts = [0, 1].map(|side| {
            write_antlr(&names[side], &pair[side])
                .replace('#', "EOF")
                .replace('@', "R0")
        });
        let diff = diff(Notation::Antlr, &texts[0], &texts[1]);
        for (name, text) in names.iter().zip(&texts) {
            fs::write(folder.path().join(format!("{name}.g4")), text).unwrap();
            tool.arg(format!("{name}.g4"));
            requests
                .push(json!({"file": folder.path().join(format!("{name}.interp")), "inputs": lexers::inputs(&diff)}));
        }
        cases.push((diff, texts.join("\n")));
    }
    output(tool.current_dir(&folder), "");
    let streams: Vec<Vec<Stream>> = driver("node", "tokens.cjs", &requests.into());
    assert_eq!(streams.len(), 2 * cases.len());
    for (sides, (diff, context)) in streams.chunks(2).zip(&cases) {
        lexers::check(diff, [&sides[0], &sides[1]], context);
    }
    assert_variety(&cases.iter().map(|case| &case.0).collect::<Vec<_>>());
}
