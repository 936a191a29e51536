//! The methods for references, recursion, verbs and bounds, held against all short texts.
//!
//! In a whole comparison the machine finds a short witness before any of them is asked, which would
//! hide a wrong proof. So each is also tested by itself.

mod edits;
mod known;

use super::answers::{Answer, VIEWS_WITH_GROUPS, outcome, outcome_with_groups, own_answers};
use super::engines::{Batch, Case, ask};
use super::support::{
    Text, all_texts, assert_none, check_against, is_broken_by, options, pick, rng, rounds, shown,
    views_for,
};
use crate::alphabet::CharSet;
use crate::limits::Budget;
use crate::question::Dialect::{self, Go, Java, JavaScript, Pcre, Python, Ruby, Rust};
use crate::question::{Expect, Groups, Options, Outcome, View};
use crate::regex::compare::claims::claim;
use crate::regex::compare::departures::{doubts, doubts_about_groups};
use crate::regex::compare::groups::Pairing;
use crate::regex::compare::patterns::compare;
use crate::regex::compare::piecewise::{self, Claim, Machinery};
use crate::regex::compare::prepared::Prepared;
use crate::regex::compare::restate::{restatements, simplified};
use crate::regex::stack::SHALLOW;
use crate::regex::syntax::parse;
use crate::regex::tree::Tree;
use edits::{CHARS, Editor};

const LONGEST: usize = 5;

const BACKTRACKING: [Dialect; 7] = [Pcre, JavaScript, Pcre, Python, Pcre, Java, Ruby];

/// One thing to ask about a pair.
#[derive(Clone, Copy, Debug)]
struct Use {
    view: View,
    groups: Option<Groups>,
    expect: Expect,
}

impl Use {
    fn all() -> Vec<Self> {
        let mut all = Vec::new();
        for expect in [Expect::Same, Expect::Subset, Expect::Superset] {
            all.extend(views_for(expect).into_iter().map(|view| Self {
                view,
                groups: None,
                expect,
            }));
        }
        all.extend(VIEWS_WITH_GROUPS.map(|view| Self {
            view,
            groups: Some(Groups::Numbered),
            expect: Expect::Same,
        }));
        all
    }

    fn outcome(self, answer: &Answer) -> Outcome {
        match self.groups {
            Some(_) => outcome_with_groups(answer, self.view),
            None => outcome(answer, self.view, None),
        }
    }

    /// The position of the first text that breaks the expectation.
    fn first_witness(self, [left, right]: [&[Answer]; 2]) -> Option<usize> {
        left.iter().zip(right).position(|(left, right)| {
            (left != right || self.expect == Expect::Disjoint)
                && is_broken_by(self.expect, &self.outcome(left), &self.outcome(right))
        })
    }

    fn is_doubted(self, trees: [&Tree; 2]) -> bool {
        !doubts(&trees, self.view, &CharSet::range(0, 0x7f)).is_empty()
            || (self.groups.is_some() && !doubts_about_groups(&trees).is_empty())
    }
}

struct Edited {
    sources: [String; 2],
    trees: [Tree; 2],
}

impl Edited {
    /// Nothing if a dialect refuses what was written.
    fn new(rng: &mut fastrand::Rng, dialects: [Dialect; 2]) -> Option<Self> {
        let sources = Editor::new(rng, dialects.map(Dialect::family)).irregular_pair();
        let [left, right] = [0, 1].map(|side| parse(&sources[side], dialects[side], "").ok());
        let trees = [left?, right?];
        Some(Self { sources, trees })
    }

    fn fault(&self, asked: Use, what: &str) -> String {
        let [left, right] = &self.sources;
        let dialects = self.trees.each_ref().map(|tree| tree.dialect);
        format!("'{left}' '{right}' {dialects:?} {asked:?}: {what}")
    }

    fn own_answers(&self, texts: &[Text]) -> Option<[Vec<Answer>; 2]> {
        let [left, right] = &self.trees;
        Some([
            own_answers(left, texts).ok()?,
            own_answers(right, texts).ok()?,
        ])
    }

    /// The uses for which a proof piece by piece succeeds.
    fn proven_piecewise(&self) -> Vec<Use> {
        let [left, right] = self.trees.each_ref().map(simplified);
        let ascii = CharSet::range(0, 0x7f);
        let prepared = Prepared::new(&[&left, &right], Some(&ascii), &[]);
        let pairing = Pairing::new([&left, &right], None);
        let machinery = Machinery {
            depth: None,
            stack_depth: SHALLOW,
        };
        let mut tried: Vec<(Claim, bool)> = Vec::new();
        let mut proven = Use::all();
        proven.retain(|asked| {
            let groups = asked.view.groups(asked.groups);
            let paired = groups.map(|groups| pairing.paired(groups));
            claim(asked.view, paired, asked.expect, &prepared).is_some_and(|claim| {
                if !tried.iter().any(|(known, _)| *known == claim) {
                    let budget = &mut Budget::default().allowance(1 << 20);
                    let holds =
                        piecewise::prove(prepared.pair(), &claim, &ascii, machinery, budget);
                    tried.push((claim.clone(), holds));
                }
                tried.contains(&(claim, true))
            })
        });
        proven
    }
}

#[test]
fn what_is_proven_piece_by_piece_holds_on_all_short_texts() {
    let mut rng = rng();
    let texts = all_texts(CHARS, LONGEST);
    let mut faults = Vec::new();
    let mut proofs = 0;
    let rounds = rounds(150);
    for dialect in BACKTRACKING.into_iter().cycle().take(rounds) {
        let is_port = rng.u8(..6) == 0;
        let other = if is_port {
            pick(&mut rng, &BACKTRACKING)
        } else {
            dialect
        };
        let Some(pair) = Edited::new(&mut rng, [dialect, other]) else {
            continue;
        };
        let proven = pair.proven_piecewise();
        if proven.is_empty() {
            continue;
        }
        let Some([left, right]) = pair.own_answers(&texts) else {
            continue;
        };
        proofs += proven.len();
        for asked in proven {
            if let Some(text) = asked.first_witness([&left, &right]) {
                faults.push(pair.fault(asked, &shown(&texts[text])));
            }
        }
    }
    assert_none(faults, proofs, 3 * rounds);
}

/// Each pair differs, and would be proven alike if the method lacked one of its conditions.
const TRAPS: [[&str; 2]; 14] = [
    // Two stretches that each rely on the other.
    [r"a(-+)(?<!b-)\1", r"[ab](-+)\1"],
    // What must follow a verb says nothing of what comes before it.
    [r"[a-]b(*SKIP)(*F)|.", r"ab(*SKIP)(*F)|."],
    // The rest may need a later end, or come round to the stretch again.
    [r"(a+)b+\1?b", r"(a+)b++\1?b"],
    [r"(a+)(?:\1b)*$", r"(a+)(?:\1b$)*$"],
    [r"(b+)(?:a++|\1)*a", r"(b+)(?:a|\1)*a"],
    // Order matters in an atomic group, among branches that overlap, and in a run.
    [r"(a+)(?>\1?(?:b|bb))b", r"(a+)(?>\1?(?:bb|b))b"],
    [r"(a+)-(?:a\1|a)", r"(a+)-(?:a|a\1)"],
    [r"(a)\1*?\1*", r"(a)\1*?"],
    // A call is no letter if something else reads its opener, or if it has several ends.
    ["a(?:[^b]|(?R))*b", "a(?:[^b]|(?R))*+b"],
    ["(ab*)(?1)b", "(ab*)(?>(?1))b"],
    // A called group has other neighbours where it is called.
    ["(a+)b(?1)a", "(a++)b(?1)a"],
    // Groups, and the match that follows an empty one.
    [r"(a+)\1(b)-", r"(a+)\1b(-)"],
    [r"(a*)\1b??", r"(a*)\1"],
    // This one is a port: JavaScript alone unsets the group in each iteration.
    [r"(-+)(?:(a)|b\1)+", r"(-+)(?:(a)|b\1)+"],
];

#[test]
fn subtly_harmful_edits_are_not_proven_piece_by_piece() {
    let texts = all_texts(CHARS, LONGEST);
    for [left, right] in TRAPS {
        let other = if left == right { JavaScript } else { Pcre };
        let pair = Edited {
            sources: [left, right].map(String::from),
            trees: [(left, Pcre), (right, other)].map(|(text, own)| parse(text, own, "").unwrap()),
        };
        let [left, right] = pair.own_answers(&texts).unwrap();
        assert_ne!(left, right, "{:?}", pair.sources);
        for asked in pair.proven_piecewise() {
            if let Some(text) = asked.first_witness([&left, &right]) {
                panic!("{}", pair.fault(asked, &shown(&texts[text])));
            }
        }
    }
}

#[test]
fn a_restated_pattern_does_what_the_given_one_does() {
    let mut rng = rng();
    let mut faults = Vec::new();
    let mut checked = 0;
    let dialects = [Pcre, JavaScript, Python, Java, Pcre, Go, Rust];
    let rounds = rounds(400);
    for dialect in dialects.into_iter().cycle().take(rounds) {
        let is_bounded = matches!(dialect, Go | Rust) || rng.bool();
        let depth = is_bounded.then(|| rng.usize(2..=4));
        let mut editor = Editor::new(&mut rng, [dialect; 2]);
        let [source, _] = match depth {
            Some(_) => [editor.bounded(), String::new()],
            None => editor.irregular_pair(),
        };
        let Ok(tree) = parse(&source, dialect, "") else {
            continue;
        };
        let simple = simplified(&tree);
        let options = Options {
            depth,
            groups: rng.bool().then_some(Groups::Numbered),
            ..Options::default()
        };
        let mut uses = Use::all();
        uses.retain(|asked| asked.expect == Expect::Same);
        if options.groups.is_none() {
            uses.retain(|asked| asked.view.groups(asked.groups).is_none());
        }
        let mut views: Vec<View> = uses.iter().map(|asked| asked.view).collect();
        views.sort();
        views.dedup();
        let mut versions = vec![(simple.clone().into_owned(), views.clone())];
        for restated in restatements([&simple, &simple], &views, &options) {
            let [left, _] = restated.trees;
            versions.push((left, restated.views));
        }
        versions.retain(|(version, _)| *version != tree);

        let texts = all_texts(CHARS, depth.unwrap_or(4));
        for (version, views) in versions {
            let (Ok(given), Ok(restated)) =
                (own_answers(&tree, &texts), own_answers(&version, &texts))
            else {
                continue;
            };
            checked += 1;
            for asked in uses.iter().filter(|asked| views.contains(&asked.view)) {
                // The groups that a restatement adds are never compared.
                if version.groups > tree.groups && asked.view.groups(asked.groups).is_some() {
                    continue;
                }
                if let Some(text) = asked.first_witness([&given, &restated]) {
                    let text = shown(&texts[text]);
                    faults.push(format!("'{source}' {dialect} {depth:?} {asked:?}: {text}"));
                }
            }
        }
    }
    assert_none(faults, checked, rounds / 5);
}

/// Holds whole comparisons against each side's answers on `texts`.
fn check_verdicts(
    pair: &Edited,
    answers: [&[Answer]; 2],
    texts: &[Text],
    expect: Expect,
    faults: &mut Vec<String>,
) -> usize {
    let options = Options {
        expect,
        alphabet: Some(CHARS.chars().map(Into::into).collect()),
        ..options(&views_for(expect))
    };
    let mut decided = 0;
    for (view, result) in compare(pair.trees.each_ref(), &options).unwrap().views {
        let groups = None;
        let asked = Use {
            view,
            groups,
            expect,
        };
        let least = asked.first_witness(answers).map(|text| &texts[text][..]);
        decided += usize::from(result.reason.is_none());
        if let Err(fault) = check_against(&result, least, LONGEST) {
            faults.push(pair.fault(asked, &fault));
        }
    }
    decided
}

#[test]
fn verdicts_on_edited_patterns_hold_on_all_short_texts() {
    let mut rng = rng();
    let texts = all_texts(CHARS, LONGEST);
    let mut faults = Vec::new();
    let mut decided = 0;
    let rounds = rounds(300) / 10;
    for dialect in BACKTRACKING.into_iter().cycle().take(rounds) {
        let expect = pick(&mut rng, &[Expect::Same, Expect::Subset, Expect::Disjoint]);
        if let Some(pair) = Edited::new(&mut rng, [dialect; 2])
            && let Some([left, right]) = pair.own_answers(&texts)
        {
            decided += check_verdicts(&pair, [&left, &right], &texts, expect, &mut faults);
        }
    }
    assert_none(faults, decided, rounds);
}

/// The same proofs and verdicts, judged by the real engine.
pub(super) fn irregular_proofs(dialect: Dialect) {
    let mut rng = rng();
    let texts = &all_texts(CHARS, LONGEST);
    let pairs: Vec<Edited> = (0..rounds(300))
        .filter_map(|_| Edited::new(&mut rng, [dialect; 2]))
        .collect();
    let sources = pairs.iter().flat_map(|pair| pair.sources.clone());
    let flags = String::new;
    let cases: Vec<Case> = sources
        .map(|pattern| Case {
            pattern,
            flags: flags(),
        })
        .collect();
    let cases = &cases;
    let mut replies = ask(dialect.family(), &[Batch { texts, cases }]).into_iter();

    let mut faults = Vec::new();
    let mut checked = 0;
    for (number, pair) in pairs.iter().enumerate() {
        let answers = [0, 1].map(|_| replies.next().and_then(|reply| reply.into_answers()));
        let [Some(left), Some(right)] = answers else {
            continue;
        };
        for asked in pair.proven_piecewise() {
            if asked.is_doubted(pair.trees.each_ref()) {
                continue;
            }
            checked += 1;
            if let Some(text) = asked.first_witness([&left, &right]) {
                faults.push(pair.fault(asked, &shown(&texts[text])));
            }
        }
        if number % 4 == 0 {
            checked += check_verdicts(pair, [&left, &right], texts, Expect::Same, &mut faults);
        }
    }
    assert_none(faults, checked, pairs.len());
}
