//! Patterns through the library and the command. The generated tests are in `internal/`.

#[path = "../common/mod.rs"]
mod common;

use common::{snapshot, transcript};
use samelang::{Dialect, ErrorKind, Expect, Limits, Operand, Options, Verdict, View, compare};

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

#[test]
fn known_pairs_get_their_verdicts_and_least_witnesses() {
    let mut faults = Vec::new();
    for line in include_str!("../../fixtures/regex/pairs.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'))
    {
        let cells: Vec<&str> = line.split('\t').collect();
        let (left, right) = (
            pattern(cells[1], cells[0]),
            pattern(cells[3], cells[if cells[2] == "=" { 0 } else { 2 }]),
        );
        for (view, expected) in cells[4..].iter().map(|cell| cell.split_once(' ').unwrap()) {
            let mut options = under(view.parse().unwrap());
            options.limits.max_states = Some(if expected == "same" { 100_000 } else { 2_000 });
            let result = compare(&left, &right, &options).unwrap();
            let is_right = match (&result.witness, &result.reason) {
                (Some(witness), _) => serde_json::from_str(expected)
                    .is_ok_and(|text: String| text == witness.word.text()),
                (_, Some(reason)) => {
                    expected != "same" && !expected.starts_with('"') && reason.contains(expected)
                }
                _ => expected == "same",
            };
            faults.extend((!is_right).then(|| format!("{line}\n{result}")));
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
            r"regex '(\w)\1' '(\w)(?=\1)\w' --dialect python",
            r"regex '[ab]*a[ab]{9}' '(?:a|b|ab)*a[ab]{9}' --match span --max-states 20",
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
            r"regex --dialect python '\N{EM DASH}' a",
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
                Operand::pattern(
                    &(open.repeat(depth) + "a" + &")".repeat(depth)),
                    dialect,
                    "",
                )
            };
            assert_eq!(
                nested(30_000, "(").unwrap_err().column(),
                Some(251),
                "{dialect}"
            );
            let plain = Operand::pattern("b", dialect, "").unwrap();
            let opens: &[&str] = match dialect {
                Dialect::Go | Dialect::Rust => &["("],
                _ => &["(", "(?:x|y", "(?=", "(?<=(?:)"],
            };
            for open in opens {
                let result =
                    compare(&nested(249, open).unwrap(), &plain, &Options::default()).unwrap();
                assert_eq!(result.verdict, Verdict::Different, "{dialect} {open}");
            }
        }
        for (dialect, flags) in [(Dialect::Java, ""), (Dialect::JavaScript, "v")] {
            assert_eq!(
                Operand::pattern(&"[".repeat(30_000), dialect, flags)
                    .unwrap_err()
                    .kind(),
                ErrorKind::Limit
            );
        }
    });
}

#[test]
fn a_long_chain_of_optional_parts_and_a_long_witness_need_little_stack() {
    on_a_small_stack(|| {
        let (chain, bounded) = (pattern(r"(?:\b|\B){3000}a", "pcre"), pattern("a", "pcre"));
        assert_eq!(
            compare(&chain, &bounded, &under(View::Full))
                .unwrap()
                .verdict,
            Verdict::Same
        );
        let (long, longer) = (
            pattern("(?:a|bc){5000}", "pcre"),
            pattern("(?:a|bc){5001}", "pcre"),
        );
        let mut options = under(View::Full);
        options.relation = false;
        assert_eq!(
            compare(&long, &longer, &options)
                .unwrap()
                .witness
                .unwrap()
                .word
                .len(),
            5_000
        );
    });
}

#[test]
fn a_witness_is_confirmed_on_a_pattern_that_backtracks_catastrophically() {
    let result = compare(
        &pattern("(?:(a|aa)+)+b", "pcre"),
        &pattern("(?:a+b|a{90})", "pcre"),
        &under(View::Full),
    );
    assert_eq!(result.unwrap().witness.unwrap().word.text(), "a".repeat(90));
}

#[test]
fn a_time_limit_ends_a_blow_up() {
    let mut options = under(View::Span);
    options.limits.timeout = Some(std::time::Duration::from_millis(50));
    let (left, right) = (
        pattern("[ab]*a[ab]{40}", "pcre"),
        pattern("(?:a|b|ab)*a[ab]{40}", "pcre"),
    );
    assert!(
        compare(&left, &right, &options)
            .unwrap()
            .reason
            .unwrap()
            .contains("time limit")
    );
}

#[test]
fn what_is_no_string_is_no_witness_against_a_cover() {
    let mut options = Options::default();
    options.expect = Expect::Cover;
    let no_pair = pattern(
        r"(?![^]*[\ud800-\udbff][\udc00-\udfff])[^]*",
        "javascript/u",
    );
    assert_eq!(
        compare(&no_pair, &pattern("a", "javascript/u"), &options)
            .unwrap()
            .verdict,
        Verdict::Holds
    );
}

#[test]
fn a_pattern_without_assertions_becomes_an_automaton_of_linear_size() {
    let operand = pattern("[ab]*a[ab]{40}", "pcre");
    let automaton = operand.to_automaton(&Limits::default()).unwrap();
    assert_eq!((automaton.states(), automaton.alphabet().len()), (42, 2));
    assert_eq!(
        compare(
            &operand,
            &automaton.into_owned().into(),
            &Options::default()
        )
        .unwrap()
        .verdict,
        Verdict::Same
    );
}

#[test]
fn a_class_that_pcre_itself_misreads_is_refused() {
    let read =
        |source: &str| samelang::Operand::pattern(source, samelang::Dialect::Pcre, "").map(|_| ());
    assert_eq!(
        read(r"[\W[:alpha:]]").unwrap_err().kind(),
        samelang::ErrorKind::Unsupported
    );
    assert_eq!(read(r"[[:alpha:]\W]"), Ok(()));
}
