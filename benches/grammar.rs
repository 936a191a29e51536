//! Reading and comparing two versions of a large grammar, which should take well under a second.

use criterion::{Criterion, criterion_group, criterion_main};
use samelang::Verdict;
use samelang::grammar::{Grammar, Notation, Options, compare};

/// Distinct words of three to twelve letters.
fn words(count: usize) -> Vec<String> {
    let (mut rng, mut words) = (
        fastrand::Rng::with_seed(1),
        std::collections::BTreeSet::new(),
    );
    while words.len() < count {
        words.insert((0..rng.usize(3..13)).map(|_| rng.lowercase()).collect());
    }
    words.into_iter().collect()
}

/// A language of 200 rules, nearly all in one cycle: 175 kinds of statement over 20 levels of
/// operators.
fn language(number: &str, loops: bool) -> String {
    let words = words(195);
    let mut text =
        format!("program = *statement\nname = ALPHA *(ALPHA / DIGIT)\nnumber = {number}\n");
    text += "level20 = name / number / \"(\" level0 \")\" / \"{\" program \"}\"\n";
    for (level, word) in words[..20].iter().enumerate() {
        let (next, sign) = (level + 1, format!("\" {word} \""));
        text += &match loops {
            true => format!("level{level} = level{next} *({sign} level{next})\n"),
            false => format!("level{level} = level{level} {sign} level{next} / level{next}\n"),
        };
    }
    for (kind, word) in words[20..].iter().enumerate() {
        text += &format!(
            "statement =/ kind{kind}\nkind{kind} = \"{word} \" level{} [\":\" statement] \";\"\n",
            kind % 20
        );
    }
    text
}

/// An SQL lexer with 800 keywords, spelled with a fragment for each letter or with the option that
/// ignores case.
fn sql_lexer(caseless: bool, hex: &str) -> String {
    let mut text = format!("lexer grammar Sql;\noptions {{ caseInsensitive = {caseless}; }}\n");
    for word in words(800).iter().map(|word| word.to_uppercase()) {
        let spelled: String = word.chars().flat_map(|c| [c, ' ']).collect();
        text += &format!(
            "K_{word}: {};\n",
            if caseless {
                format!("'{word}'")
            } else {
                spelled
            }
        );
    }
    text += &format!(
        "NUMBER: [0-9]+ ('.' [0-9]*)? | '0' {hex} [0-9a-fA-F]+;\nNAME: [a-zA-Z_] [a-zA-Z_0-9]*;\n"
    );
    text += "STRING: '\\'' (~'\\'' | '\\'\\'')* '\\'';\nCOMMENT: '/*' .*? ('*/' | EOF) -> channel(HIDDEN);\n";
    text += "SPACE: [ \\t\\r\\n] -> skip;\nOTHER: .;\n";
    text.extend(
        ('A'..='Z')
            .filter(|_| !caseless)
            .map(|c| format!("fragment {c}: [{}{c}];\n", c.to_ascii_lowercase())),
    );
    text
}

fn changes(criterion: &mut Criterion) {
    let (rules, lexer) = (language("1*DIGIT", false), sql_lexer(false, "[xX]"));
    let cases = [
        (
            "200 rules, 20 rewritten",
            Notation::Abnf,
            &rules,
            language("1*DIGIT", true),
            Verdict::Same,
        ),
        (
            "200 rules, all narrowed",
            Notation::Abnf,
            &rules,
            language("1*3DIGIT", false),
            Verdict::Different,
        ),
        (
            "SQL lexer, all rewritten",
            Notation::Antlr,
            &lexer,
            sql_lexer(true, "'x'"),
            Verdict::Same,
        ),
        (
            "SQL lexer, one rule narrowed",
            Notation::Antlr,
            &lexer,
            sql_lexer(false, "'x'"),
            Verdict::Different,
        ),
    ];
    let mut group = criterion.benchmark_group("grammar");
    group.sample_size(10);
    for (name, notation, old, new, verdict) in cases {
        let run = || {
            let [old, new] = [old, &new].map(|text| Grammar::parse(text, notation).unwrap());
            assert_eq!(
                compare(&old, &new, &Options::default()).unwrap().verdict,
                verdict
            );
        };
        group.bench_function(name, |bencher| bencher.iter(run));
    }
    group.finish();
}

criterion_group!(benches, changes);
criterion_main!(benches);
