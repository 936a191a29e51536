//! What students type: web pages, pasted marks, other courses' notation, and notes.

use samelang::Symbol;
use samelang::grade::Verdict;

use crate::sketch::{Sketch, edge};
use crate::{Scratch, grade, mark, pattern, rounds};

fn moodle_page(body: &str) -> String {
    format!("<!DOCTYPE html><html><head><meta charset=\"UTF-8\"></head><body>{body}</body></html>")
}

fn canvas_page(body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html>\n<head>\n  <title>b: a</title>\n</head>\n<body>\n<h1>b: a</h1>\n\
         <div style=\"width: 600px;\">\n  {body}\n</div>\n</body>\n</html>"
    )
}

fn jflap_expression(source: &str) -> String {
    format!("<structure><type>re</type><expression>{source}</expression></structure>")
}

#[test]
fn what_is_unambiguous_is_read() {
    for (reference, answer) in [
        ("0*1", "0∗ ◦ 1"),
        ("(a+b)*", "（ａ＋ｂ）＊"),
        ("ε+ab", "𝜖 ∪ 𝑎𝑏"),
        ("ab*", "\u{feff}a\u{200b}b*\u{2060}"),
        ("(0+1)*", r"$(0 \cup 1)^*$"),
        ("(0+1)*1", r"\( \left(0 \mid 1\right)^{\ast} \circ 1 \)"),
        ("(0+1)*", r"$R = \{0,\,1\}^*$"),
        ("a*b", "L(M) = `a*b`"),
        ("a*b", "2. My answer is: a*b"),
        ("(0+1)*1(0+1)", "{0,1}*1{0,1}"),
        ("1(0+1)*", "1{0, 1}*"),
        ("ε+(a+b)a", "{ε, aa, ba} ∪ {}b"),
        ("(a+b)*a(a+b)", "Σ*aΣ"),
        ("(a+b)*a", r"\Sigma^* a"),
        ("a*b", "Ann Lee\nHere is my answer:\n\na*b\nThanks!"),
        ("a*b", "```\na*b\n```"),
        // A symbol of the question is never taken for anything else.
        ("1*\\=1", "1*=1"),
        ("\\$a*\\$", "$a*$"),
        ("\\◦a", "◦a"),
    ] {
        let mark = mark(&pattern(reference), answer);
        assert_eq!(mark.verdict, Verdict::Same, "{answer}: {mark:?}");
    }
}

#[test]
fn what_is_ambiguous_is_refused() {
    for (reference, answer, cause) in [
        ("0(0+1)", "0{0,1}", "a set or a count"),
        ("aa", "a{2}", "a set or a count"),
        ("(0+1)*00", "{0,1}*0{2}", "a set or a count"),
        ("a\\,b", "{a,b}", "has no meaning"),
        ("a+b", "{a,b)", "closes a {"),
        ("a+b", "{a,b", "not closed"),
        ("a*", "a*\naa*", "one expression on one line"),
        ("a*", "R = a?", "column 6"),
    ] {
        let error = mark(&pattern(reference), answer).error.unwrap_or_default();
        assert!(error.contains(cause), "{answer}: {error}");
    }
}

#[test]
fn sigma_is_the_given_alphabet_and_any_other_is_pointed_out() {
    let mut assignment = pattern("(a+b)*");
    assert!(grade(&assignment, &["Σ*"]).warnings[0].starts_with("1 answer had Σ read as"));
    assignment.questions[0].requirements.alphabet = Some(Symbol::list("abc"));
    let book = grade(&assignment, &["Σ*"]);
    assert_eq!(book.submissions[0].wrongly_accepted[0].text(), "c");
    assert!(book.warnings.is_empty());
}

#[test]
fn a_text_box_is_read_as_a_browser_shows_it() {
    for (reference, body) in [
        ("0*1", "<p dir=\"ltr\">0*&nbsp;1<br></p>"),
        ("aa*b*", "<p>a<sup>+</sup><b>b</b><sup>*</sup></p>"),
        (
            "ε+a",
            "<p>&epsilon;\n&cup; a<s>+<s>a</s>b</s></p><!-- b -->",
        ),
        ("a*", "<style>p > b {}</style><p>Hello there</p><p>a*</p>"),
        (
            "(a+b)*",
            "<img data-equation-content=\"(a\\cup b)^*\">\
             <span class=\"hidden-readable\"><math><mi>a</mi></math></span>",
        ),
        (
            "a*",
            "<table><tr><td></td><td>a</td></tr>\
             <tr><td><p>-&gt;*p</p></td><td>p</td></tr></table>",
        ),
    ] {
        for page in [moodle_page(body), canvas_page(body)] {
            let mark = mark(&pattern(reference), &page);
            assert_eq!(mark.verdict, Verdict::Same, "{page}: {mark:?}");
        }
    }
    for body in ["<p></p>", "<p>a<sup>2</sup></p>", "<p>a*<img src=x></p>"] {
        let mark = mark(&pattern("a*"), &canvas_page(body));
        assert_eq!(mark.verdict, Verdict::Error, "{body}");
    }
}

#[test]
fn jflap_8_has_its_expression_in_an_element_of_its_own() {
    let file = "<structure type=\"regex\">\
                <structure type=\"exp\"><exp>0* 1</exp></structure></structure>";
    let mark = mark(&pattern("0*1"), file);
    assert!(mark.is_right() && mark.warnings.is_empty(), "{mark:?}");
}

#[test]
fn another_courses_notation_gets_a_hint_and_can_be_accepted() {
    let drawn = |empty, list| {
        let edges = vec![edge(0, empty, 1), edge(1, list, 1)];
        let accepting = vec![false, true];
        Sketch {
            start: 0,
            accepting,
            edges,
        }
        .jflap()
    };
    for (reference, answer, hint) in [
        ("(0+1)*1", "(0 U 1)*1".to_owned(), "\"U\" as union"),
        ("a(a+b)*", "a(a,b)*".to_owned(), "\",\" as union"),
        ("(ε+a)b", "(!+a)b".to_owned(), "\"!\" as the empty word"),
        ("ε+ab", "Λ + ab".to_owned(), "\"Λ\" as the empty word"),
        ("ε+ab", "epsUab".to_owned(), "(write ε) and \"U\" as union"),
        ("ε+e", "eps+e".to_owned(), "\"eps\" as the empty word"),
        ("a+b", jflap_expression("a | b"), "\"|\" as union"),
        ("a*", drawn("e", "a"), "(use an empty move)"),
        ("(a+b)*", drawn("Λ", "a,b"), "and its labels as lists"),
        ("a*", drawn("eps", "a"), "if \"eps\" read nothing"),
    ] {
        let mut assignment = pattern(reference);
        let book = grade(&assignment, &[&answer]);
        let strict = &book.submissions[0];
        let said = strict.student_hint.as_deref().unwrap_or_default();
        assert!(strict.score == 0.0 && said.contains(hint), "{strict:?}");
        assert!(book.warnings[0].starts_with("1 answer would be right with --"));
        assignment.accept_readings = true;
        assert!(mark(&assignment, &answer).is_right(), "{answer}");
    }
}

#[test]
fn no_reading_makes_a_symbol_an_operator_or_a_wrong_answer_right() {
    assert_eq!(mark(&pattern("(0+1)*1"), "(0 U 1)*0").hint, None);
    for (reference, answer) in [("ε+ee", "e+ee"), ("a+U+b", "aUb+U"), ("a+b", "aUbUe")] {
        let mut assignment = pattern(reference);
        assignment.accept_readings = true;
        assert_eq!(mark(&assignment, answer).verdict, Verdict::Different);
    }
}

#[test]
fn prose_is_never_an_answer() {
    for note in [
        "Sorry this is late",
        "Homework 3 by Ann",
        "see attached",
        "Ann",
        "N/A (no time)",
        "I think that a* is not enough here",
        "对不起，我迟交了",
        "Dear professor,\nplease see my other file.",
    ] {
        let scratch = Scratch::with(&[
            ("c/s_1001_5001_long_name.txt", b"a*"),
            ("c/s_1001_5002_a.txt", note.as_bytes()),
        ]);
        let json = scratch.json("re:a* c");
        assert_eq!(json["students"][0]["score"], 1.0, "{note}");
        assert_eq!(json["mismatches"][0]["problem"], "note", "{note}");
    }
    for slip in ["abc", "a c", "(a+c)*d"] {
        assert_eq!(mark(&pattern("ab"), slip).verdict, Verdict::Different);
    }
}

/// A random expression, in plain notation and as a student might paste it.
fn spelled_twice(rng: &mut fastrand::Rng, depth: usize) -> (String, String) {
    let mut any = |forms: &[&str]| (*rng.choice(forms).unwrap()).to_owned();
    let union = any(&["+", " | ", "∪", "＋", " \\cup ", "\u{200b}⋃"]);
    let dot = any(&["", " ", "◦", "·", "\\cdot "]);
    let star = any(&["*", "∗", "＊", "^*", "^{*}"]);
    let empty = any(&["ε", "λ", "𝜖", "𝜀", "\\varepsilon "]);
    let letter = any(&["a", "ａ", "𝑎"]);
    if depth == 0 {
        let leaves = [
            ("a", &*letter),
            ("b", "b"),
            ("ε", &empty),
            ("(a+b)", "Σ"),
            ("∅", "{}"),
        ];
        let (plain, pasted) = rng.choice(leaves).unwrap();
        return (plain.to_owned(), pasted.to_owned());
    }
    let (left, pasted_left) = spelled_twice(rng, depth - 1);
    let (right, pasted_right) = spelled_twice(rng, depth / 2);
    match rng.u8(..4) {
        0 => (
            format!("({left}+{right})"),
            format!("（{pasted_left}{union}{pasted_right})"),
        ),
        1 => (
            format!("({left}+{right})"),
            format!("{{{pasted_left}, {pasted_right}}}"),
        ),
        2 => (format!("({left})*"), format!("({pasted_left}){star}")),
        _ => (left + &right, pasted_left + &dot + &pasted_right),
    }
}

#[test]
fn every_way_to_write_an_expression_gives_its_language() {
    let mut rng = fastrand::Rng::with_seed(16);
    for _ in 0..rounds(400) {
        let (plain, pasted) = spelled_twice(&mut rng, 4);
        let mut assignment = pattern(&plain);
        assignment.questions[0].requirements.alphabet = Some(Symbol::list("ab"));
        let answers = [
            format!("R = {pasted}"),
            format!("${pasted}$\r\n"),
            canvas_page(&format!("<p>My answer:</p><p>{pasted}</p>")),
            pasted,
        ];
        for mark in grade(&assignment, &answers).submissions {
            assert!(mark.is_right(), "{plain} {answers:?} {mark:?}");
        }
    }
}
