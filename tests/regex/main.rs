//! Patterns through the library and the command. The generated tests are in `internal/`.

#[path = "../common/mod.rs"]
mod common;
mod edits;
mod location;
mod versions;

use common::{snapshot, transcript};
use samelang::{
    Comparison, Dialect, ErrorKind, Expect, Limits, Operand, Options, Verdict, View, compare,
};

const DIALECTS: [Dialect; 6] = [
    Dialect::Pcre,
    Dialect::Python,
    Dialect::JavaScript,
    Dialect::Java,
    Dialect::Go,
    Dialect::Rust,
];

fn pattern(source: &str, dialect_and_flags: &str) -> Operand {
    let (dialect, flags) = dialect_and_flags
        .split_once('/')
        .unwrap_or((dialect_and_flags, ""));
    Operand::pattern(source, dialect.parse().unwrap(), flags)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn under(view: View) -> Options {
    let mut options = Options::default();
    options.views = vec![view];
    options
}

/// Runs the work on a stack as small as a worker thread's.
fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

fn verdict(left: &Operand, right: &Operand, options: &Options) -> Verdict {
    compare(left, right, options).unwrap().verdict
}

/// `expected` is `same`, a witness as a JSON string, or a part of the reason for being undecided.
fn is_as_expected(result: &Comparison, expected: &str) -> bool {
    if let Some(witness) = &result.witness {
        serde_json::from_str(expected).is_ok_and(|text: String| text == witness.word.text())
    } else if let Some(reason) = &result.reason {
        expected != "same" && !expected.starts_with('"') && reason.contains(expected)
    } else {
        expected == "same"
    }
}

#[test]
fn known_pairs_get_their_verdicts_and_least_witnesses() {
    let lines = include_str!("../../fixtures/regex/pairs.tsv").lines();
    let mut faults = Vec::new();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let cells: Vec<&str> = line.split('\t').collect();
        let [left_dialect, left, right_dialect, right, ref views @ ..] = cells[..] else {
            panic!("too few cells in {line}");
        };
        let left = pattern(left, left_dialect);
        let right = match right_dialect {
            "=" => pattern(right, left_dialect),
            _ => pattern(right, right_dialect),
        };
        for cell in views {
            let (view, expected) = cell.split_once(' ').unwrap();
            let mut options = under(view.parse().unwrap());
            options.limits.max_states = Some(if expected == "same" { 100_000 } else { 2_000 });
            let result = compare(&left, &right, &options).unwrap();
            if !is_as_expected(&result, expected) {
                faults.push(format!("{line}\n{result}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn reports() {
    snapshot!(
        "regex_reports",
        transcript(&[
            r"regex 'colou?r' 'color|colour'",
            r"regex --dialect python '\d{1,3}' '[0-9]{1,3}'",
            r"regex 'in|int' 'int|in'",
            r"regex 'a[bc]' 'a[cd]' --match full,prefix",
            r"regex '^a' 'a'",
            r"regex '(a)+' '(a+)'",
            r"regex '(a)+(b)?' '(a+)(b?)' --match groups",
            r"regex '(a)(b)' '(a)b' --match groups",
            r"regex '(?<x>a)' '(?<y>a)' --match groups",
            r"regex '\s+$' '(?<!\s)\s+$' --match span,offsets",
            r"regex 'id=[^;]+;' 'id=[^;]{1,200};' --match full",
            r"regex 'a+' 'a*' --expect subset --match full,search",
            r"regex 'a+' 'a*' --expect disjoint",
            r"regex 'a{5}' 'a{6}' --depth 4",
            r"regex '[^b]' 'a' --alphabet ab",
            r"regex '(\w+) \1' '(\w+)\s\1' --match full",
            r"regex '(\w\w)\1' '(\w)(\w)\1\2' --dialect python",
            r"regex '[ab]*a[ab]{9}' '(?:a|b|ab)*a(?:[ab]{3}){3}' --match span --max-states 20",
            r"regex --left-dialect javascript --right-dialect python '/^.$/s' '(?s)^.\Z'",
            r"regex --dialect java '(?=(a))a|b' '(a)|b' --match groups",
            r"regex 'a|ab' 'ab|a' --match offsets --json",
            r"check 're:[ab]*ab' fixtures/regex/ends-in-ab.txt",
            r"check fixtures/regex/ends-in-ab.txt 're:.*ab'",
            r"check fixtures/regex/ends-in-ab.txt 're:.*(?<=ab)' --alphabet ab",
            r"check fixtures/regex/ends-in-ab.txt 're:([ab]*)\1ab' --expect subset --no-relation",
            r"minimize 're:(?!.*bb)[ab]+' --to table",
        ])
    );
}

#[test]
fn every_match_and_groups() {
    snapshot!(
        "regex_uses",
        transcript(&[
            r"regex '\w+' '\b\w+' --match span,offsets,all",
            r"regex '[a-z]{2}' '(?<![a-z])[a-z]{2}' --match span,all",
            r"regex --dialect python '\d*|[a-z]+' '\d*|[a-z]+?' --match offsets,all",
            r"regex --left-dialect python --right-dialect go 'a*' 'a*' --match all --json",
            r"regex 'a' '(?<!a{6})a' --match all",
            r"regex '^(\d*)|-(\d+)' '^(\d*)|-(\d)+' --match span,all --groups numbered",
            r"regex '(a*?)(a*)' '(a*)(a*?)' --match full,prefix --groups numbered",
            r"regex '(?<w>\d)x(?<h>\d)' '(?<h>\d)x(?<w>\d)' --match span --groups named",
            r"regex '(?<n>\d)' '(?<number>\d)' --match full --groups named --json",
            r"regex '(-)?(?<n>\d)' '-?(?<n>[0-9])' --groups named",
            r"regex '(a)' '(a)' --match search --groups named",
            r"regex '(a)' '(a)' --expect subset --groups numbered",
            r"check 're:(a)' fixtures/regex/ends-in-ab.txt --groups numbered",
        ])
    );
}

#[test]
fn hints() {
    snapshot!(
        "regex_hints",
        transcript(&[
            r"regex '/^\d+$/' '/^[a-z]+$/'",
            r"regex '#^a#i' '#^b#'",
            r#"regex --dialect python "r'^it.s$'" '"^\\w+'"'"'$"'"#,
            r"regex '/[a-c]+/i' '/[A-C]+/i' --match full",
            r"regex '/^a/' '^a' --match search",
            r"regex '/tmp/' '[/]tmp[/]' --match full",
            r"regex --dialect javascript '/a+/' '/aa*/' --match full",
            r"regex --dialect python '/(?i)a/' a",
            r"check fixtures/regex/ends-in-ab.txt 're:/[ab]*ab/'",
            r"regex 'a^b' 'a$b'",
            r"regex '(?<=a)b' '(?<=c)b' --match full",
            r"regex '(?<=a)b' '(?<=[a])b' --match full,search",
            r"regex c d --alphabet ab --match search",
            r"check fixtures/regex/ends-in-ab.txt 're:(a+b)*ab'",
            r"regex '(0+1)*' '(0*1*)*' --match full",
            r"regex 'a+b' 'b+a' --match full",
            r"regex 'a+b' 'a*b' --match full",
            r"regex --dialect textbook 'a+b' 'b+a'",
            r"regex README.md LICENSE --match full",
            r"regex -j1 'a+' 'aa*' --match full",
            r"regex --match full -- -j1 '-j[1]'",
            r"regex --expect subset 'err' '\berr\b'",
        ])
    );
}

#[test]
fn errors() {
    snapshot!(
        "regex_errors",
        transcript(&[
            r"regex 'a(b' a",
            r"regex 'a)' a",
            r"regex a '[z-a]'",
            r"regex 'a**' a",
            r"regex '\u0041' a",
            r"regex '(a)\2' a",
            r"regex --dialect python '(?<=a+)b' b",
            r"regex --dialect python 'a(?i)' a",
            r"regex --dialect python '\N{EM_DASH}' a",
            r"regex --dialect javascript '[\cA]\01(?<a' a",
            r"regex --dialect javascript '/a\p{Nope}/u' a",
            r"regex --dialect java 'a{,3}' a",
            r"regex --dialect go 'a(?=b)' a",
            r"regex --dialect go '(?:a{100}){100}' a",
            r"regex --dialect rust '(a)\1' a",
            r"regex --dialect go --flags x a a",
            r"regex a b --match span --expect subset",
            r"regex a b --alphabet SYN,ACK",
            r"regex --dialect javascript a b --alphabet 'a😀'",
            r"check re:a fixtures/regex/ends-in-ab.txt --match search",
            r"info 're:.'",
            r"info 're:(a+)\1'",
        ])
    );
}

#[test]
fn nesting_is_handled_up_to_its_limit_and_refused_past_it() {
    on_a_small_stack(|| {
        for dialect in DIALECTS {
            let nested = |depth: usize, open: &str| {
                let source = open.repeat(depth) + "a" + &")".repeat(depth);
                Operand::pattern(&source, dialect, "")
            };
            let error = nested(30_000, "(").unwrap_err();
            assert_eq!(error.column(), Some(251), "{dialect}");

            let plain = Operand::pattern("b", dialect, "").unwrap();
            let opens: &[&str] = match dialect {
                Dialect::Go | Dialect::Rust => &["("],
                _ => &["(", "(?:x|y", "(?=", "(?<=(?:)"],
            };
            for open in opens {
                let deep = nested(249, open).unwrap();
                let verdict = verdict(&deep, &plain, &Options::default());
                assert_eq!(verdict, Verdict::Different, "{dialect} {open}");
            }
        }
        for (dialect, flags) in [(Dialect::Java, ""), (Dialect::JavaScript, "v")] {
            let error = Operand::pattern(&"[".repeat(30_000), dialect, flags).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit);
        }
    });
}

#[test]
fn a_long_chain_of_optional_parts_and_a_long_witness_need_little_stack() {
    on_a_small_stack(|| {
        let mut options = under(View::Full);
        let chain = pattern(r"(?:\b|\B){3000}a", "pcre");
        let plain = pattern("a", "pcre");
        assert_eq!(verdict(&chain, &plain, &options), Verdict::Same);

        options.relation = false;
        let long = pattern("(?:a|bc){5000}", "pcre");
        let longer = pattern("(?:a|bc){5001}", "pcre");
        let result = compare(&long, &longer, &options).unwrap();
        assert_eq!(result.witness.unwrap().word.len(), 5_000);
    });
}

#[test]
fn a_witness_is_confirmed_on_a_pattern_that_backtracks_catastrophically() {
    let left = pattern("(?:(a|aa)+)+b", "pcre");
    let right = pattern("(?:a+b|a{90})", "pcre");
    let result = compare(&left, &right, &under(View::Full)).unwrap();
    assert_eq!(result.witness.unwrap().word.text(), "a".repeat(90));
}

#[test]
fn a_time_limit_ends_a_blow_up() {
    let mut options = under(View::Span);
    options.limits.timeout = Some(std::time::Duration::from_millis(50));
    let left = pattern("[ab]*a[ab]{40}", "pcre");
    let right = pattern("(?:a|b|ab)*a(?:[ab][ab]){20}", "pcre");
    let result = compare(&left, &right, &options).unwrap();
    assert!(result.reason.unwrap().contains("time limit"));
}

#[test]
fn what_is_no_string_is_no_witness_against_a_cover() {
    let mut options = Options::default();
    options.expect = Expect::Cover;
    let no_pair = pattern(
        r"(?![^]*[\ud800-\udbff][\udc00-\udfff])[^]*",
        "javascript/u",
    );
    let other = pattern("a", "javascript/u");
    assert_eq!(verdict(&no_pair, &other, &options), Verdict::Holds);
}

#[test]
fn a_pattern_without_assertions_becomes_an_automaton_of_linear_size() {
    let operand = pattern("[ab]*a[ab]{40}", "pcre");
    let automaton = operand.to_automaton(&Limits::default()).unwrap();
    assert_eq!(automaton.states(), 42);
    assert_eq!(automaton.alphabet().len(), 2);
    let automaton = Operand::from(automaton.into_owned());
    let options = Options::default();
    assert_eq!(verdict(&operand, &automaton, &options), Verdict::Same);
}

#[test]
fn a_class_that_pcre_itself_misreads_is_refused() {
    let read = |source: &str| Operand::pattern(source, Dialect::Pcre, "");
    let error = read(r"[\W[:alpha:]]").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    read(r"[[:alpha:]\W]").unwrap();
}
