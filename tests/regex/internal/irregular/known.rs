//! Rewrites that programmers make, with the verdict that each must get.

use crate::question::Dialect::{self, Java, JavaScript, Pcre, Python};
use crate::question::{Comparison, Expect, Groups, Options, Verdict, View};
use crate::regex::compare::patterns::compare;
use crate::regex::syntax::parse;
use crate::regex::tests::support::options as under;

fn result(dialects: [Dialect; 2], sources: [&str; 2], options: &Options) -> Comparison {
    let trees = [0, 1].map(|side| parse(sources[side], dialects[side], "").unwrap());
    compare(trees.each_ref(), options).unwrap()
}

fn assert_all_proven(dialect: Dialect, pairs: &[[&str; 2]], options: &Options) {
    let mut unproven = pairs.to_vec();
    unproven.retain(|&[left, right]| {
        let mut orders = vec![[left, right]];
        if options.expect == Expect::Same {
            orders.push([right, left]);
        }
        let is_proven = |&pair| result([dialect; 2], pair, options).verdict.is_proven();
        !orders.iter().all(is_proven)
    });
    assert!(unproven.is_empty(), "{unproven:#?}");
}

const ALL_BUT_GROUPS: [View; 6] = [
    View::Full,
    View::Prefix,
    View::Search,
    View::Span,
    View::Offsets,
    View::All,
];

#[test]
fn a_regular_edit_beside_a_backreference_is_proven() {
    let pairs = [
        [
            r"<(\w+)(?:\s+[^>]*)?>.*?</\1>",
            r"<(\w+)(?:\s[^>]*)?>.*?</\1>",
        ],
        [r"<(\w+)>.*?</\1>", r"<(\w++)>.*?</\1>"],
        [r"\b(\w+)\b\s+\1\b", r"\b(\w+)\s++\1(?!\w)"],
        [r"(\w+)(?:,(?:\s|\t)*\1)+", r"(\w+),\s*\1(?:,\s*\1)*"],
        [r"\d+(?:\.\d+|)|(\w+)=\1", r"\d+(?:\.\d+)?|(\w+)=\1"],
        [r"(.)(?:(?!\1)[^\\]|\\.)*\1", r"(.)(?:\\.|(?!\1)[^\\])*\1"],
        [
            r"^(?=.*\d)(?!.*(.)\1{2})\w+$",
            r"^(?!.*?(.)\1\1)(?=.*?\d)\w+$",
        ],
        [r"(`+)(?:.|\n)*?\1(?!`)", r"(``*)[\s\S]*?\1(?=[^`]|\z)"],
    ];
    assert_all_proven(Pcre, &pairs, &under(View::ALL));
    let renumbered = [
        [r"(?(DEFINE)(?<n>\d+))(\w+)=(?&n)\2", r"(\w+)=\d+\1"],
        [r"(a|b)(\w+)-\2", r"[ab](\w+)-\1"],
        [r"<(\w+)>\1|\[(\d+)\]\2", r"\[(\d+)\]\1|<(\w+)>\2"],
    ];
    assert_all_proven(Pcre, &renumbered, &under(&ALL_BUT_GROUPS));
    let whole = [[r"^(\w+?)-\1\z", r"(\w+)-\1"]];
    assert_all_proven(Pcre, &whole, &under(&[View::Full]));
    let anywhere = [[r".*(\w+)-\1.*", r"(\w+)-\1"]];
    assert_all_proven(Pcre, &anywhere, &under(&[View::Search]));
}

#[test]
fn a_respelled_repeat_of_a_backreference_is_proven() {
    let pairs = [
        [r"(.)\1{2,}", r"(.)\1\1+"],
        [r"(.*)\1+", r"(.*)\1\1*"],
        [r"(.+)(?:\1)+?x", r"(.+)\1*?\1x"],
        [r"(\w+)?\1{3}", r"(\w+)?\1\1\1"],
        [r"(\w+)(?:\1|)", r"(\w+)\1?"],
    ];
    for dialect in [Pcre, Python, JavaScript] {
        assert_all_proven(dialect, &pairs, &under(View::ALL));
    }
    assert_all_proven(Java, &[[r"(\w)\1+", r"(\w)\1++"]], &under(&[View::Span]));
}

#[test]
fn an_edit_of_a_recursive_pattern_is_proven() {
    let pairs = [
        [r"\((?:[^()]|(?R))*\)", r"\((?:[^()]++|(?R))*+\)"],
        [r"\[((?:[^][]|(?R))*)\]", r"\[([^][]*(?:(?R)[^][]*)*)\]"],
        [
            r"\w+\s*(\((?>[^()]+|(?1))*\))",
            r"\w++\s*+(\((?:(?1)|[^()])*\))",
        ],
        [
            r"(\d+(?:\.\d+|)|<(?1)(?:,(?1))*>)",
            r"(\d+(?:\.\d+)?|<(?1)(?:,(?1))*>)",
        ],
        [
            r"<(\w+)>(?:[^<]|(?R))*</\1>",
            r"<(\w++)>(?:[^<]++|(?R))*</\1>",
        ],
    ];
    assert_all_proven(Pcre, &pairs, &under(View::ALL));
}

#[test]
fn skip_and_fail_is_decided() {
    let pairs = [
        [r"<[^>]*>(*SKIP)(*F)|\d", r"<[^>]*+>(*SKIP)(*FAIL)|[0-9]"],
        [
            r"<.*?>(*SKIP)(*F)|'.*?'(*SKIP)(*F)|,",
            r"(?:'.*?'|<.*?>)(*SKIP)(?!)|,",
        ],
        [
            r"<[^>]*>(*SKIP)(*F)|(\w+) \1",
            r"<[^>]*+>(*SKIP)(*F)|(\w++) \1",
        ],
    ];
    assert_all_proven(Pcre, &pairs, &under(View::ALL));
    let quotes = [[r"([`']).*?\1(*SKIP)(*F)|,", r"(?:`.*?`|'.*?')(*SKIP)(*F)|,"]];
    assert_all_proven(Pcre, &quotes, &under(&[View::Full, View::Span]));

    for other in [r"\d", r"<[^>]*>(*PRUNE)(*F)|\d"] {
        let differs = result([Pcre; 2], [pairs[0][0], other], &under(&[View::Span]));
        let witness = differs.witness.unwrap();
        assert_eq!(witness.word.quoted(), r#""<0>""#);
        assert!(witness.shortest);
    }
}

#[test]
fn other_verbs_stay_undecided() {
    for pair in [
        ["(*COMMIT)ab", "(*COMMIT)[a]b"],
        ["(?:a(*THEN)b|c)d", "(?:a(*THEN)b|[c])d"],
        ["(?=a+(*SKIP)b)a", "(?=aa*(*SKIP)b)a"],
        ["(a(*SKIP)b)(?1)", "([a](*SKIP)b)(?1)"],
    ] {
        let verdict = result([Pcre; 2], pair, &under(&[View::Search])).verdict;
        assert_eq!(verdict, Verdict::Undecided, "{pair:?}");
    }
}

#[test]
fn a_lookahead_that_is_read_again_is_an_atomic_group() {
    let pairs = [
        [r"(?=(\w+))(?:\1)b", r"(?>\w+)b"],
        [r"(?:(?=(\w+ ?))\1)+$", r"(?:\w++ ?+)+$"],
        [r"(?i)(?=(?<run>[a-z]+))\k<run>{1}!", r"(?i)[a-z]++!"],
        [r"(?=(\w+))(\1-)x", r"\w++-x"],
        [r"(?=(\w+)(\s*))\1\2:", r"\w++\s*+:"],
        [r"(?=(\w+):)\1", r"\w+(?=:)"],
        [r"(?=(\d+))\1,(\w+)=\2", r"\d++,(\w+)=\1"],
    ];
    assert_all_proven(Pcre, &pairs, &under(&ALL_BUT_GROUPS));
    assert_all_proven(Java, &pairs, &under(&[View::Full, View::Span]));
    let port = [r"(?=(?<n>[a-z]+))(?:\k<n>)!", r"(?P<n>[a-z]++)!"];
    let by_name = Options {
        groups: Some(Groups::Named),
        ..under(&[View::Full, View::Span])
    };
    assert!(
        result([JavaScript, Python], port, &by_name)
            .verdict
            .is_proven()
    );
}

#[test]
fn a_bound_that_no_compared_text_reaches_is_no_bound() {
    let up_to = |depth| Options {
        depth: Some(depth),
        ..under(View::ALL)
    };
    let pairs = [
        [r"\[(.*?)\]\((.*?)\)", r"\[(.{0,296}?)\]\((.{0,300}?)\)"],
        [r"(?:\w+\.)+\w+@", r"(?:\w{1,300}\.){1,150}\w{1,300}@"],
        [r"<(\w+)>.*</\1>", r"<(\w{1,300})>.{0,300}</\1>"],
        [r"a(?:\w*\s*)+b", r"a(?:\w*\s*){1,300}b"],
    ];
    for dialect in [Pcre, JavaScript] {
        assert_all_proven(dialect, &pairs, &up_to(300));
    }
    let near = [r"\[.*\]", r"\[.{0,5}\]"];
    let within = result([Pcre; 2], near, &up_to(7));
    assert_eq!((within.verdict.is_proven(), within.depth), (true, Some(7)));
    assert_eq!(
        result([Pcre; 2], near, &up_to(8))
            .witness
            .unwrap()
            .word
            .len(),
        8
    );
}

#[test]
fn inclusion_and_disjointness_are_proven() {
    let expecting = |expect| Options {
        expect,
        ..under(&[View::Full])
    };
    let wider = [
        [r"([a-z]+) \1", r"(\w+)\s+\1"],
        [r"(\w+) \1", r"\w+ \w+"],
        [r"(.+)\1{2,}", r"(.+)\1+"],
        [r"\((?:\d|(?R))*\)", r"\((?:\w|,|(?R))*\)"],
    ];
    assert_all_proven(Pcre, &wider, &expecting(Expect::Subset));
    let apart = [[r"(\d+)-\1", r"([a-z]+)-\1"]];
    assert_all_proven(Pcre, &apart, &expecting(Expect::Disjoint));
}
