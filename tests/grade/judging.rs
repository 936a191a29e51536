//! Verdicts, words, similarity, hints, requirements and groups, checked against brute force where
//! that is possible.

use samelang::grade::{
    Assignment, Credit, Form, Gradebook, Mark, Question, Reference, Submissions, Verdict,
};
use samelang::{Automaton, Builder, Format, Labels, Options, Word};

/// States are numbers, and a label is a word.
#[derive(Clone, Debug, PartialEq)]
pub struct Sketch {
    pub start: usize,
    pub accepting: Vec<bool>,
    pub edges: Vec<(usize, &'static str, usize)>,
}

impl Sketch {
    pub fn random(rng: &mut fastrand::Rng, states: usize) -> Self {
        let edges = (0..2 * states)
            .map(|cell| (cell / 2, ["a", "b"][cell % 2], rng.usize(..states)))
            .collect();
        Self {
            start: 0,
            accepting: (0..states).map(|_| rng.bool()).collect(),
            edges,
        }
    }

    /// Undoes one of the edits that a hint can name.
    fn slip(&mut self, rng: &mut fastrand::Rng) {
        let (edge, state) = (
            rng.usize(..self.edges.len()),
            rng.usize(..self.accepting.len()),
        );
        let (from, label, to) = self.edges[edge];
        match rng.u8(..8) {
            0 => self.accepting[state] ^= true,
            1 => self.start = state,
            2 => self.edges[edge].2 = state,
            3 => self.edges[edge].0 = state,
            4 => self.edges[edge].1 = rng.choice(["", "a", "b", "ab", "c"]).unwrap(),
            5 => self.edges[edge] = (to, label, from),
            6 => _ = self.edges.remove(edge),
            _ => self
                .edges
                .push((from, rng.choice(["", "a", "b"]).unwrap(), state)),
        }
    }

    pub fn jflap(&self) -> String {
        let state = |(id, &accepts): (usize, &bool)| {
            let flags = [
                "<initial/>".repeat((id == self.start).into()),
                "<final/>".repeat(accepts.into()),
            ]
            .concat();
            format!("<state id='{id}' name='q{id}'>{flags}</state>")
        };
        let edge = |&(from, read, to): &(usize, &str, usize)| {
            format!("<transition><from>{from}</from><to>{to}</to><read>{read}</read></transition>")
        };
        let body: String = self
            .accepting
            .iter()
            .enumerate()
            .map(state)
            .chain(self.edges.iter().map(edge))
            .collect();
        format!("<structure><type>fa</type><automaton>{body}</automaton></structure>")
    }

    pub fn automaton(&self) -> Automaton {
        Automaton::parse(&self.jflap(), Format::Jflap).unwrap()
    }

    /// The sketch after doing what a hint says in words.
    fn following(&self, hint: &str) -> Self {
        let text = hint
            .split_once("one edit repairs it: ")
            .unwrap()
            .1
            .replace("empty move", "on \"\"");
        let states: Vec<usize> = text
            .split(' ')
            .filter_map(|word| word.strip_prefix('q')?.parse().ok())
            .collect();
        let known = |word: &str| {
            ["", "a", "b", "ab", "c"]
                .into_iter()
                .find(|label| word == format!("{label:?}"))
        };
        let (labels, mut new): (Vec<_>, _) =
            (text.split(' ').filter_map(known).collect(), self.clone());
        if labels.is_empty() {
            match text.starts_with("the start") {
                true => new.start = states[0],
                false => new.accepting[states[0]] = !text.contains("not"),
            }
            return new;
        }
        let old @ (from, label, to) = (states[0], labels[0], states[1]);
        assert_eq!(
            self.edges.contains(&old),
            !text.starts_with("add"),
            "{hint}"
        );
        new.edges.retain(|&edge| edge != old);
        new.edges.extend(
            match text.split_once("should ").map(|(_, rest)| &rest[..2]) {
                None => text.starts_with("add").then_some(old),
                Some("go") => Some((from, label, states[2])),
                Some("le") => Some((states[2], label, to)),
                Some("po") => Some((to, label, from)),
                Some(_) => Some((from, labels[1], to)),
            },
        );
        new
    }
}

fn asking(reference: Reference) -> Assignment {
    Assignment::new(vec![Question::new(reference)])
}

fn pattern(source: &str) -> Assignment {
    asking(Reference::Pattern(source.to_owned()))
}

fn grade(assignment: &Assignment, answers: &[impl AsRef<str>]) -> Gradebook {
    let mut submissions = Submissions::default();
    for (number, answer) in answers.iter().enumerate() {
        submissions.add(&format!("student{number}"), "answer.txt", answer.as_ref());
    }
    assignment.grade(&submissions).unwrap()
}

fn mark(assignment: &Assignment, answer: &str) -> Mark {
    grade(assignment, &[answer]).submissions.remove(0)
}

fn same(a: &Automaton, b: &Automaton) -> bool {
    a.compare(b, &Options::default())
        .unwrap()
        .verdict
        .is_proven()
}

#[test]
fn words_similarity_and_groups_agree_with_trying_every_word() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut words = vec![String::new()];
    (0..364)
        .for_each(|index| words.extend(['a', 'b', 'c'].map(|c| format!("{}{c}", words[index]))));
    for _ in 0..crate::rounds(2_000) / 200 {
        let sketch = Sketch::random(&mut rng, 3);
        let reference = sketch.automaton();
        let mut answers = vec![sketch; 12];
        answers
            .iter_mut()
            .for_each(|answer| (0..rng.usize(..3)).for_each(|_| answer.slip(&mut rng)));
        let mut assignment = asking(Reference::Automaton(reference.clone().into()));
        (assignment.credit, assignment.questions[0].points) = (Credit::Similarity, 10.0);
        let book = grade(
            &assignment,
            &answers.iter().map(Sketch::jflap).collect::<Vec<_>>(),
        );
        let answers: Vec<Automaton> = answers.iter().map(Sketch::automaton).collect();
        let minimal = reference
            .minimize(&Default::default())
            .unwrap()
            .into_automaton();
        let is_empty = words
            .iter()
            .all(|word| !reference.accepts(&word.as_str().into()));
        let longest = 2 * if is_empty {
            1
        } else {
            minimal.states() + usize::from(!minimal.is_complete())
        };
        for (mark, answer) in book.submissions.iter().zip(&answers) {
            let fates: Vec<_> = (words.iter())
                .map(|text| (text, Word::from(&**text)))
                .map(|(text, word)| (text, reference.accepts(&word), answer.accepts(&word)))
                .collect();
            for (listed, accepted) in [
                (&mark.wrongly_accepted, true),
                (&mark.wrongly_rejected, false),
            ] {
                let wrong = fates
                    .iter()
                    .filter(|fate| fate.1 != accepted && fate.2 == accepted)
                    .take(3);
                let listed: Vec<String> = listed
                    .iter()
                    .filter(|word| word.len() <= 6)
                    .map(Word::text)
                    .collect();
                assert_eq!(listed, wrong.map(|fate| fate.0.clone()).collect::<Vec<_>>());
            }
            let share = |length: usize| {
                let among = || {
                    fates
                        .iter()
                        .filter(|fate| fate.0.len() == length && (fate.2 || !fate.0.contains('c')))
                };
                among().filter(|fate| fate.1 != fate.2).count() as f64 / among().count() as f64
            };
            let exact = 1.0 - (0..=longest).map(share).sum::<f64>() / (longest + 1) as f64;
            let similarity = mark.similarity.unwrap();
            assert!(
                (-1e-9..1.0001e-4).contains(&(exact - similarity)),
                "{exact} {similarity}"
            );
            assert_eq!(
                [similarity == 1.0, mark.score == 10.0],
                [same(&reference, answer); 2]
            );
            assert!((-1e-9..0.01).contains(&(10.0 * similarity - mark.score)));
            for (other_mark, other) in book.submissions.iter().zip(&answers) {
                assert_eq!(mark.group == other_mark.group, same(answer, other));
            }
        }
        assert!(
            book.groups
                .is_sorted_by_key(|group| std::cmp::Reverse(group.members.len()))
        );
    }
}

#[test]
fn one_slip_always_gets_a_hint_and_following_any_hint_makes_the_answer_right() {
    let (mut rng, mut followed) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..crate::rounds(2_000) / 40 {
        let states = rng.usize(2..7);
        let sketch = Sketch::random(&mut rng, states);
        let (reference, mut answers) = (sketch.automaton(), vec![sketch; 20]);
        for (index, answer) in answers.iter_mut().enumerate() {
            (0..=index % 2).for_each(|_| answer.slip(&mut rng));
        }
        let texts: Vec<String> = answers.iter().map(Sketch::jflap).collect();
        let book = grade(
            &asking(Reference::Automaton(reference.clone().into())),
            &texts,
        );
        for (index, (mark, answer)) in book.submissions.iter().zip(&answers).enumerate() {
            match mark
                .hint
                .as_deref()
                .filter(|hint| hint.contains("one edit"))
            {
                Some(hint) => {
                    followed += 1;
                    assert!(
                        same(&answer.following(hint).automaton(), &reference),
                        "{answer:?} {hint}"
                    );
                }
                None => assert!(
                    mark.verdict == Verdict::Same || index % 2 == 1,
                    "{answer:?} {reference:?}"
                ),
            }
        }
    }
    assert!(followed > 200);
}

#[test]
fn counts_past_128_bits_are_exact_and_a_rare_mistake_still_loses_marks() {
    let counter = |states: usize, accepts: &dyn Fn(usize) -> bool| {
        let edges = (0..states)
            .flat_map(|state| ["a", "b"].map(|label| (state, label, (state + 1) % states)));
        Sketch {
            start: 0,
            accepting: (0..states).map(accepts).collect(),
            edges: edges.collect(),
        }
    };
    let mut assignment = asking(Reference::Automaton(
        counter(100, &|state| state == 0).automaton().into(),
    ));
    assignment.credit = Credit::Similarity;
    // Of the lengths 0 to 200, it is wrong on every word of 50 and of 150.
    assert_eq!(
        mark(&assignment, &counter(50, &|state| state == 0).jflap()).similarity,
        Some(0.99)
    );
    let late = mark(
        &assignment,
        &counter(400, &|state| state % 100 == 0 && state != 300).jflap(),
    );
    assert_eq!((late.similarity, late.score), (Some(0.9999), 0.99));
    assert_eq!(
        late.student_hint.unwrap(),
        "one change would make it right: look at which states are accepting"
    );
}

#[test]
fn the_references_size_counts_the_dead_state_that_the_questions_alphabet_needs() {
    // Over the lengths 0 to 4, the words without b are 1, 1/2, 1/4, 1/8 and 1/16 of all.
    let mut assignment = pattern("a*");
    assignment.questions[0].requirements.alphabet = Some(vec!['a'.into(), 'b'.into()]);
    assert_eq!(mark(&assignment, "∅").similarity, Some(0.6125));
}

#[test]
fn the_known_kinds_of_mistake_are_named() {
    let hint =
        |reference: &str, answer: &str| mark(&pattern(reference), answer).hint.unwrap_or_default();
    assert!(hint("(a+b)*a", "ε+(a+b)*b").starts_with("it is the complement"));
    assert_eq!(hint("(a+b)*a", "ε+(a+b)*b+(a+b)*c(a+b+c)*"), "");
    assert_eq!(
        hint("(ab)*", "ab(ab)*"),
        "it is wrong only on the empty word"
    );
    let mut brief = pattern("(ab)*");
    brief.words = 1;
    let brief = mark(&brief, "abab(ab)*");
    assert_eq!((brief.hint, brief.wrongly_rejected.len()), (None, 1));
    let one = |label| {
        Sketch {
            start: 0,
            accepting: vec![false, true],
            edges: vec![(0, label, 1), (1, label, 1)],
        }
        .jflap()
    };
    assert!(
        hint("(0+1)(0+1)*", &one("0,1")).starts_with("it would be right if \"0,1\" were a list")
    );
    assert!(hint("00*", &one("0 ")).starts_with("it would be right without the space"));
    assert!(hint("ε", &one("λ")).starts_with("it would be right if \"λ\" read nothing"));
    assert_eq!(hint("(0+1)(0+1)0*", &one("0,1")), "");
    let mut lists = pattern("(0+1)(0+1)*");
    assert_eq!(
        grade(&lists, &[one("0,1")]).warnings,
        ["1 answer would be right with --labels list"]
    );
    lists.read.labels = Labels::List;
    assert!(mark(&lists, &one("0, 1")).is_right());
}

#[test]
fn a_hint_adds_no_choice_where_a_dfa_is_required() {
    let (mut assignment, answer) = (pattern("(a+b)*ab"), "a b\n->p p p\nq - r\n*r - -");
    assert!(
        mark(&assignment, answer)
            .hint
            .unwrap()
            .ends_with("add a transition from p on \"a\" to q")
    );
    assignment.questions[0].requirements.deterministic = true;
    assert_eq!(mark(&assignment, answer).hint, None);
}

#[test]
fn each_unmet_requirement_names_its_place_and_earns_nothing() {
    let mut assignment = pattern("a*");
    assignment.credit = Credit::Similarity;
    let wanted = &mut assignment.questions[0].requirements;
    (wanted.complete, wanted.minimal, wanted.at_most_states) = (true, true, Some(2));
    wanted.alphabet = Some(vec!['a'.into(), 'b'.into()]);
    let word = Sketch {
        start: 0,
        accepting: vec![true],
        edges: vec![(0, "a", 0), (0, "ba", 0)],
    }
    .jflap();
    for (answer, unmet) in [
        ("a b\n->*p p d\nd d d", ""),
        (
            "a\n->*p p",
            "not complete: state p has no transition on \"b\"",
        ),
        (
            "a b c\n->*p p d -\nd d d d",
            "outside the alphabet: state d reads \"c\"",
        ),
        (
            "a b\n->*p {p,d} d\nd d d",
            "not deterministic: state p goes to both p and d on \"a\"",
        ),
        (
            "a b ε\n->*p p d d\nd d d -",
            "not deterministic: state p has an empty move to d",
        ),
        (
            "a b\n->*p p d\n->d d d",
            "not deterministic: both p and d are start states",
        ),
        (
            "a b\n->*p p p\nd d d",
            "not minimal: no word leads to state d",
        ),
        (
            "a b\n->*p q d\n*q p d\nd d d",
            "not minimal: states p and q are equivalent|too many states: 3, where the limit is 2",
        ),
        (
            &word,
            "not deterministic: state q0 reads \"ba\", which is more than one symbol|not complete: state q0 has no transition on \"b\"",
        ),
        (
            "a*",
            "wrong form: the answer must be an automaton, not an expression",
        ),
    ] {
        let mark = mark(&assignment, answer);
        assert_eq!(
            (mark.unmet.join("|"), mark.score),
            (unmet.to_owned(), f64::from(unmet.is_empty())),
            "{answer}"
        );
    }
    let mut partial = pattern("ab");
    partial.questions[0].requirements.minimal = true;
    assert!(mark(&partial, "a b\n->p q -\nq - r\n*r - -").is_right());
    assert!(mark(&partial, "a b\n->p q d\nq - r\n*r - -\nd - -").is_right());
    let mut expression = pattern("a*");
    expression.questions[0].requirements.form = Some(Form::Expression);
    assert_eq!(
        [
            mark(&expression, "a*a*").score,
            mark(&expression, "a\n->*p p").score
        ],
        [1.0, 0.0]
    );
}

#[test]
fn a_class_that_agrees_against_the_reference_is_reported() {
    let warnings = |answers: &[&str]| grade(&pattern("aa*"), answers).warnings;
    let expected = "3 of 5 answers agree with each other but not with the reference (group 1): check the reference on the empty word";
    assert_eq!(
        warnings(&["a*", "a*a*", "ε+aa*", "aa*", "b", "("]),
        [expected]
    );
    assert!(warnings(&["a*", "a*", "a*", "aa*", "aa*", "b"]).is_empty());
    let mut sparse = pattern("abab");
    sparse.credit = Credit::Similarity;
    assert_eq!(
        grade(&sparse, &["a"]).warnings,
        ["by similarity, an answer that accepts no word earns 99%"]
    );
}

#[test]
fn an_answer_too_large_to_minimise_still_gets_its_verdict() {
    let mut assignment = pattern("(a+b)*a");
    (assignment.limits.max_states, assignment.credit) = (Some(200), Credit::Similarity);
    let tail = format!("(a+b)*a{}", "(a+b)".repeat(30));
    let book = grade(&assignment, &[&tail, "(a+b)*a"]);
    let large = &book.submissions[0];
    assert_eq!(
        (large.verdict, large.similarity, large.group),
        (Verdict::Different, None, None)
    );
    assert_eq!(
        (&large.wrongly_rejected[..], large.warnings.len()),
        (&[Word::from("a")][..], 1)
    );
    assert!(book.submissions[1].is_right());
    assert_eq!(
        book.warnings,
        ["1 wrong answer got no similarity, and so no credit"]
    );
    assignment.limits.max_states = Some(10);
    let hard = mark(&assignment, &format!("(a+b)*a+{tail}a"));
    assert!(
        hard.verdict == Verdict::Undecided && hard.score == 0.0 && hard.reason.is_some(),
        "{hard:?}"
    );
}

#[test]
fn an_engines_pattern_is_cut_down_only_to_an_alphabet_that_the_question_gives() {
    let mut assignment = pattern("b*");
    assignment.read.dialect = samelang::Dialect::Python;
    let verdicts = |assignment: &Assignment| {
        ["b+|", "[bc]*", ".*", "[^a]*"].map(|text| mark(assignment, text).verdict)
    };
    assert_eq!(
        verdicts(&assignment),
        [
            Verdict::Same,
            Verdict::Different,
            Verdict::Error,
            Verdict::Error
        ]
    );
    assignment.questions[0].requirements.alphabet = Some(vec!['a'.into(), 'b'.into()]);
    assert_eq!(
        verdicts(&assignment),
        [
            Verdict::Same,
            Verdict::Different,
            Verdict::Different,
            Verdict::Same
        ]
    );
}

#[test]
fn machines_with_outputs_are_judged_and_grouped_by_their_outputs() {
    let mut builder = Builder::new();
    let (even, odd) = (builder.state("even"), builder.state("odd"));
    builder
        .start(even)
        .state_output(even, "0")
        .state_output(odd, "1")
        .edge(even, 'a', odd)
        .edge(odd, 'a', even);
    let answers = [
        "p q 0\nq p 1",
        "p q 0\nq p x",
        "p q 0\nq r x\nr q 0",
        "p q 0\nq p y",
    ]
    .map(|rows| format!("a output\n->{rows}"));
    let book = grade(
        &asking(Reference::Automaton(builder.build().unwrap().into())),
        &answers,
    );
    let marks: Vec<_> = book
        .submissions
        .iter()
        .map(|mark| (mark.score, mark.group.unwrap()))
        .collect();
    assert_eq!(marks, [(1.0, 2), (0.0, 1), (0.0, 1), (0.0, 3)]);
    assert!(
        book.to_string()
            .contains("\"x\" after \"a\", where it should be \"1\"")
    );
}
