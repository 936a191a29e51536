//! Generated patterns with the syntax that only Ruby has, against the real engine.

use fastrand::Rng;

use super::differential::check_cases;
use super::engines::Case;
use super::support::{all_texts, codes, pick, rng, rounds};
use crate::question::Dialect;

const COUNTS: [&str; 20] = [
    "*", "+", "?", "*?", "+?", "??", "*+", "++", "?+", "{2}", "{,2}", "{1,2}", "{2,}", "{1}",
    "{0}", "{2}?", "{1,2}?", "{1,2}+", "{0,1}", "{1,}",
];

const ANCHORS: [&str; 10] = [
    "^", "$", r"\A", r"\z", r"\Z", r"\G", r"\K", r"\b", r"\B", "",
];

struct Generator<'a> {
    rng: &'a mut Rng,
    /// Whether groups are mostly named, with names that repeat.
    has_names: bool,
    groups: usize,
}

impl Generator<'_> {
    fn part(&mut self, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.leaf();
        };
        match self.rng.u8(..100) {
            0..30 => self.part(inner) + &self.part(inner),
            30..38 => format!("(?:{}|{})", self.part(inner), self.part(inner)),
            38..52 => format!("(?:{}){}", self.part(inner), pick(self.rng, &COUNTS)),
            52..66 => {
                self.groups += 1;
                let name = pick(self.rng, &["?<n>", "?<n>", "?'m'", ""]);
                let name = if self.has_names { name } else { "" };
                format!("({name}{})", self.part(inner))
            }
            66..78 => {
                let kinds = ["=", "!", "<=", "<!", ">", "~", "m:", "i:", "-m:"];
                format!("(?{}{})", pick(self.rng, &kinds), self.part(inner))
            }
            78..82 => {
                let [before, first, second] = [inner; 3].map(|depth| self.part(depth));
                format!("(?:{before}(?m){first}|{second})")
            }
            82..85 => format!("(?<={}|{})", self.leaf(), self.part(1)),
            85..90 if self.groups > 0 => {
                let condition = if self.has_names { "<n>" } else { "1" };
                format!("(?({condition}){}|{})", self.part(inner), self.part(inner))
            }
            _ => self.leaf(),
        }
    }

    fn leaf(&mut self) -> String {
        let character = pick(
            self.rng,
            &["a", "a", "b", "b", ".", "[^a]", r"\n", r"\R", "ab"],
        );
        match self.rng.u8(..100) {
            0..14 if self.groups > 0 && self.has_names => {
                pick(self.rng, &[r"\k<n>", r"\k<n>", r"\k'm'", r"\g<m>"]).to_owned()
            }
            0..14 if self.groups > 0 => pick(
                self.rng,
                &[r"\1", r"\1", r"\k<-1>", r"\g<1>", r"\g<-1>", r"\2"],
            )
            .to_owned(),
            14..28 => pick(self.rng, &ANCHORS).to_owned(),
            28..54 => character.to_owned() + pick(self.rng, &COUNTS),
            _ => character.to_owned(),
        }
    }
}

/// Options that swallow branches, stacked repeats, names, calls and the absent operator.
pub(super) fn own_syntax(dialect: Dialect) {
    let mut rng = rng();
    let mut cases = Vec::new();
    for _ in 0..rounds(3000) {
        let mut generator = Generator {
            has_names: rng.bool(),
            rng: &mut rng,
            groups: 0,
        };
        let pattern = generator.part(2) + &generator.part(2);
        let flags = String::new();
        cases.push(Case { pattern, flags });
    }
    let texts = [
        all_texts("ab\n", 3),
        ["abab", "aaaa", "bbaab"].map(codes).to_vec(),
    ]
    .concat();
    check_cases(dialect, &texts, &cases);
}

/// A member of a class, which can be a class again.
fn member(rng: &mut Rng, depth: usize) -> String {
    let members = r"a k s S é É ß ſ K µ a-z A-Z a-é à-ÿ - - ^ && && \w \W \d \D \h \s \S [:alpha:] [:^alpha:]
        [:upper:] [:word:] [:ascii:] [:^ascii:] \p{Lu} \P{Lu} \p{ASCII} \P{ASCII} \p{^Word} \u212a \x6b \u{e9}";
    if depth > 0 && rng.u8(..5) == 0 {
        return class(rng, depth - 1);
    }
    pick(rng, &members.split_whitespace().collect::<Vec<_>>()).to_owned()
}

fn class(rng: &mut Rng, depth: usize) -> String {
    let members: String = (0..rng.u8(1..4)).map(|_| member(rng, depth)).collect();
    format!("[{}{members}]", pick(rng, &["", "", "^"]))
}

/// Nested classes and `&&`, with and without case, under `(?a)`, `(?d)` and `(?u)`.
pub(super) fn nested_classes(dialect: Dialect) {
    let mut rng = rng();
    let mut cases = Vec::new();
    for _ in 0..rounds(3000) / 2 {
        let pattern = pick(&mut rng, &["", "", "(?a)", "(?u)"]).to_owned() + &class(&mut rng, 2);
        let flags = pick(&mut rng, &["", "i"]).to_owned();
        cases.push(Case { pattern, flags });
    }
    let mut texts = all_texts("aAkKsSz1-^&_ éÉßẞſ\u{212a}µΜÿŸ²٣\u{a0}", 1);
    texts.extend(["ss", "ſs", "fi", "j\u{30c}"].map(codes));
    check_cases(dialect, &texts, &cases);
}

/// Strings in which one character can match several, however they are split and spelled.
pub(super) fn ligatures(dialect: Dialect) {
    let pieces = r"s s s s S t f f i l ß ſ ﬁ ﬀ ﬆ ﬃ k é [s] [st] [ßt] \x73 \u0073 \u00df (?:s) (s) (?#c) s? s* s{1}
        s{2} ß+ . ^ $ \A \z \b | (?<=s) (?<!ss) (?=ss) \1 (?-i:s) [[:alpha:]]+ [^s]";
    let pieces: Vec<&str> = pieces.split_whitespace().collect();
    let mut rng = rng();
    let mut cases = Vec::new();
    for _ in 0..rounds(3000) / 3 {
        let pattern = (0..rng.u8(1..5)).map(|_| pick(&mut rng, &pieces)).collect();
        let flags = "i".to_owned();
        cases.push(Case { pattern, flags });
    }
    let texts = [
        all_texts("sßſt", 3),
        all_texts("fiﬁﬀﬃﬆ\u{212a}s", 2),
        ["ffi", "ffl", "ssss", "éẞ", "ÉSSé"].map(codes).to_vec(),
    ];
    check_cases(dialect, &texts.concat(), &cases);
}
