//! Generated programs are edited, and both versions are run on all short strings. Where samelang says
//! `same`, the two must give the same results.

use fastrand::Rng;
use samelang::Verdict;
use samelang::source::{self, Language, Settings};

use crate::{rounds, run_program, seed};

/// Parts of patterns. Those in one row are close, and the same to some uses.
const PARTS: [&[&str]; 8] = [
    &["a+", "a", "a+?", "aa*", "(a+)", "(a)+"],
    &["(b)", "b", "(?:b)", "(b|b)"],
    &["(a|ab)", "(ab|a)", "(ab?)", "(ab??)", "(?:a|ab)"],
    &["b*", "", "b*?", "(b*)", "(b)*", "b?"],
    &["^", "", r"\b", "(?<!a)", "(?<!.)"],
    &["$", "", "(?!.)", r"\b"],
    &["(.)", ".", "[ab-]", "(.?)"],
    &["-?", "(-)?", "(-?)", "-??"],
];

struct Tongue {
    language: Language,
    /// Ways to hold the pattern `PATTERN`, of which `USE` then does something with `p` and `s`.
    holders: &'static [&'static str],
    /// Those in one row may take each other's place.
    uses: &'static [&'static [&'static str]],
    flags: &'static [&'static str],
    command: &'static [&'static str],
    /// It reads two programs a line, as JSON, and prints a string on which their `f` differ, or `-`.
    judge: &'static str,
}

fn programs(rng: &mut Rng, tongue: &Tongue) -> [String; 2] {
    let mut patterns = [String::new(), String::new()];
    for _ in 0..rng.u8(1..4) {
        let row = *rng.choice(&PARTS).unwrap();
        let old = *rng.choice(row).unwrap();
        patterns[0] += old;
        patterns[1] += if rng.bool() {
            old
        } else {
            rng.choice(row).unwrap()
        };
    }
    let mut mostly_kept = |row: &[&'static str]| {
        let old = *rng.choice(row).unwrap();
        [
            old,
            if rng.u8(..5) > 0 {
                old
            } else {
                rng.choice(row).unwrap()
            },
        ]
    };
    let (holders, flags) = (mostly_kept(tongue.holders), mostly_kept(tongue.flags));
    let row = *rng.choice(tongue.uses).unwrap();
    let old = *rng.choice(row).unwrap();
    let uses = [
        old,
        if rng.u8(..3) > 0 {
            old
        } else {
            rng.choice(row).unwrap()
        },
    ];
    [0, 1].map(|side| {
        let program = holders[side]
            .replace("USE", uses[side])
            .replace("FLAGS", flags[side]);
        program.replace("PATTERN", &format!("(?:{})", patterns[side]))
    })
}

fn check(tongue: &Tongue) {
    let mut rng = Rng::with_seed(seed());
    let mut passed = Vec::new();
    let mut input = String::new();
    for _ in 0..rounds(3000) {
        let [old, new] = programs(&mut rng, tongue);
        let diff = source::compare(&old, &new, tongue.language, &Settings::default());
        if old != new && diff.verdict == Verdict::Same {
            input += &format!("{}\n", serde_json::json!([old, new]));
            passed.push([old, new]);
        }
    }
    let answers = run_program(tongue.command, "judge", tongue.judge, &input);
    assert_eq!(answers.lines().count(), passed.len());
    let mut faults = Vec::new();
    for ([old, new], answer) in passed.iter().zip(answers.lines()) {
        if answer != "-" {
            faults.push(format!("{old}\n{new}\ndiffer on {answer}\n"));
        }
    }
    assert!(
        faults.is_empty(),
        "{}",
        faults[..faults.len().min(12)].join("\n")
    );
    assert!(
        passed.len() > rounds(3000) / 10,
        "only {} passed",
        passed.len()
    );
}

#[test]
#[ignore = "needs python3"]
fn python() {
    check(&Tongue {
        language: Language::Python,
        holders: &[
            "import re\ndef f(s):\n    p = re.compile(r'PATTERN', FLAGS)\n    return USE\n",
            "import re\n_P = re.compile(r'PATTERN', FLAGS)\ndef _g(p, s):\n    return USE\ndef f(s):\n    return _g(_P, s)\n",
            "import re\n_ALL = {'k': [re.compile(r'PATTERN', FLAGS)]}\ndef f(s):\n    for p in _ALL['k']:\n        return USE\n",
        ],
        uses: &[
            &[
                "bool(p.search(s))",
                "bool(p.match(s))",
                "p.fullmatch(s) is not None",
                "bool(p.findall(s))",
            ],
            &[
                "(m := p.search(s)) and m.span()",
                "(m := p.match(s)) and m.span()",
            ],
            &[
                "(m := p.search(s)) and m[1]",
                "(m := p.fullmatch(s)) and m.group(1)",
                "(m := p.match(s)) and m[1]",
            ],
            &[
                "(m := p.search(s)) and m.groups()",
                "(m := p.fullmatch(s)) and m.groups()",
            ],
            &["(m := p.match(s, 1)) and m.end()"],
            &["bool(p.fullmatch(s, 1))"],
            &["(m := p.search(s)) and m.lastindex"],
            &["p.findall(s)"],
            &["len(p.findall(s))"],
            &["p.split(s)"],
            &["p.sub('x', s)"],
            &[r"p.search(s) and p.sub(r'<\1>', s)"],
            &["p.sub(lambda m: str(m.start(1)), s)"],
            &["[m.end() for m in p.finditer(s)]"],
        ],
        flags: &["0", "re.S", "re.M"],
        command: &["python3"],
        judge: "import itertools, json, sys
texts = [''.join(t) for n in range(5) for t in itertools.product('ab-', repeat=n)]
def results(source):
    names = {}
    exec(source, names)
    for text in texts:
        try: yield names['f'](text)
        except Exception: yield 'error'
for line in sys.stdin:
    rows = zip(texts, *map(results, json.loads(line)))
    print(next((repr(text) for text, old, new in rows if old != new), '-'))
",
    });
}

#[test]
#[ignore = "needs node"]
fn javascript() {
    check(&Tongue {
        language: Language::JavaScript,
        holders: &[
            "function f(s) {\n  const p = /PATTERN/FLAGS;\n  return USE;\n}\n",
            "function f(s) {\n  const all = { k: /PATTERN/FLAGS };\n  const g = (p) => USE;\n  return g(all.k);\n}\n",
            "const make = (text) => new RegExp(text, 'FLAGS');\nfunction f(s) {\n  const p = make(String.raw`PATTERN`);\n  return USE;\n}\n",
        ],
        uses: &[
            &[
                "p.test(s)",
                "!!s.match(p)",
                "s.search(p) >= 0",
                "p.exec(s) !== null",
            ],
            &["[p.test(s), p.test(s)]"],
            &["s.search(p)"],
            &["s.match(p)"],
            &["p.exec(s)?.[1]"],
            &["s.match(p)?.[0]"],
            &["p.exec(s)?.length"],
            &["s.split(p)"],
            &["s.replace(p, 'x')"],
            &["s.replace(p, '<$1$2>')"],
            &["s.replace(p, (all, second) => `<${second}>`)"],
            &["[...s.matchAll(p)].map((m) => m[1])"],
            &["(p.lastIndex = 1) && p.test(s)"],
        ],
        flags: &["", "", "g", "y", "s"],
        command: &["node"],
        judge: "const texts = [''];
for (const text of texts) if (text.length < 4) texts.push(...[...'ab-'].map((c) => text + c));
const result = (f, text) => { try { return JSON.stringify(f(text)); } catch { return 'error'; } };
for (const line of require('fs').readFileSync(0, 'utf8').trim().split('\\n')) {
  const [old, now] = JSON.parse(line).map((source) => new Function(source + 'return f;')());
  const witness = texts.find((text) => result(old, text) !== result(now, text));
  console.log(witness === undefined ? '-' : JSON.stringify(witness));
}",
    });
}
