//! Pairs of patterns with references, calls, verbs and bounds, which differ by a few edits.
//!
//! Both sides are written at once. Most edits are harmless in some places and not in others, and
//! nothing here knows which. Until the end a group is known by a Greek letter, since an edit can
//! change its number.

use fastrand::Rng;

use crate::question::Dialect::{self, Go, Java, JavaScript, Pcre, Python, Rust};
use crate::regex::tests::support::pick;

/// The characters that the patterns tell apart.
pub(super) const CHARS: &str = "ab-";

const GROUP_NAMES: [char; 7] = ['α', 'β', 'γ', 'δ', 'ε', 'ζ', 'η'];

/// Regular parts. Any two of one row may be exchanged.
const ALIKE: [&[&str]; 16] = [
    &["a", "[a]", "(?:a|a)", "(?=a).", "[ab]"],
    &["b", "(?!a)[ab]", "b(?<=b)", "[^a]"],
    &["-", r"\W", "(?:-|-b)", r"-\b"],
    &[
        "a+", "aa*", "a*a", "a+?", "a++", "a+(?!a)", "(?:a+)+", "a{1,3}",
    ],
    &[
        "[ab]+",
        r"\w+",
        r"\w++",
        r"\w+\b",
        "(?:a|b)+",
        "(?:a+|b)+",
        r"\w+?",
    ],
    &[
        "b*",
        "(?:b+)?",
        "b*+",
        "b*?",
        "(?:bb?)*",
        "(?:bb)*b?",
        "b{0,2}",
    ],
    &["a?", "(?:a|)", "(?:|a)", "a??", "a?+"],
    &["(?:a|ab)", "(?:ab|a)", "ab?", "ab??"],
    &["(?:a|-)", "(?:-|a)", "[a-]", "[^b]"],
    &[".", r"[\s\S]", r"(?:\w|\W)", "[^-]"],
    &[".*", ".*?", "[^-]*", "[^-]*+", ".*.*", ".{0,4}"],
    &["(?:-+[^b]*)?", "(?:-[^b]*)?", "(?:-[^b]*|)"],
    &["", r"\b", r"\B", "(?<=a)", "(?!b)", "(?<!b)", "(?=[^-])"],
    &["", "^", "$", "(?!a)", "(?=a|b|-|$)"],
    &["[ab]", "a", "[ab](?<!b)", "(?!b)[ab]"],
    &["[ab]{2}", "[ab][ab]", r"(?:a\w|b\w)", "[ab]{1,2}"],
];

/// Ways to repeat `X`. Any two of one row may be exchanged.
const REPEATS: [&[&str]; 6] = [
    &["X+", "XX*", "X*X", "X{1,}", "X+?", "X++", "(?:X+)+", "XX*?"],
    &["X{2,}", "XX+", "XXX*", "X+X+", "X+?X+", "X{2,}?", "(?:XX)+"],
    &["X*", "(?:X+)?", "X*?", "X*+", "(?:X+|)", "(?:X?)*", "X*X?"],
    &["X?", "(?:X|)", "(?:|X)", "X??", "X?+", "X{0,2}"],
    &["X{2}", "XX", "X{1,2}", "XX?", "X{1,2}?", "(?:X{2})?"],
    &["X", "(?>X)", "X{1}", "(?=X)X"],
];

/// Ways to write an atomic group, of which some go wrong. `G` is a group, and `R` reads it.
const ATOMIC_GROUPS: [&str; 14] = [
    "(?>G)",
    "G",
    "(?=G)R",
    "(?=G)(?:R)",
    "(?:(?=G))R{1}",
    "(?=G)(R)",
    "(?=G)R+",
    "(?=G)R?",
    "(?=G)R??",
    "(?=Gb)R",
    r"(?=\bG)R",
    "(?=aG)R",
    "(?=G)(?!b)R",
    "(?=(G))R",
];

/// Bodies for a group that calls itself with `X`.
const RECURSIVE: [&str; 16] = [
    "a(?:-|X)*b",
    "a(?:-+|X)*b",
    "a(?:-++|X)*+b",
    "a(?>-+|X)*b",
    "a(?:X|-)*?b",
    "a-*(?:X-*)*b",
    "a(?:[^b]|X)*b",
    "a(?:[^b]|X)*+b",
    "a(?:X|[^b])*+b",
    "a(?:-|X)*b?",
    "a(?:-|X)*+b?",
    "a(?:-|X)?b",
    "aX?-?",
    "aX?+-?",
    "a(?:X-?|-)",
    "a(?>X-?|-)",
];

type Pair = [String; 2];

pub(super) struct Editor<'a> {
    rng: &'a mut Rng,
    /// Only what both have is written.
    dialects: [Dialect; 2],
    opened: usize,
    /// The groups that may be read or called.
    closed: Vec<char>,
    /// One place in so many is edited.
    rarity: u8,
}

impl<'a> Editor<'a> {
    pub(super) fn new(rng: &'a mut Rng, dialects: [Dialect; 2]) -> Self {
        let rarity = rng.u8(3..9);
        Self {
            rng,
            dialects,
            opened: 0,
            closed: Vec::new(),
            rarity,
        }
    }

    /// Two different patterns, each with something irregular in it.
    pub(super) fn irregular_pair(&mut self) -> Pair {
        loop {
            self.opened = 0;
            self.closed.clear();
            let pair = match self.rng.u8(..8) {
                0 | 1 if self.is_pcre() => self.with_verb(),
                2 | 3 if self.is_pcre() => self.with_recursion(),
                4 => {
                    let parts = [self.part(1), self.atomic_group(1), self.part(2)];
                    joined("012", &parts)
                }
                5 => {
                    let inside = [self.part(0), self.group(0), self.leaf(), self.reference()];
                    let parts = [joined("0123", &inside), self.leaf(), self.part(1)];
                    let look = self
                        .choice(&["(?!0)", "(?=0)", "(?<=^X)"])
                        .replace("^X", "0");
                    let shapes = self.spellings(&["L12", "1L2"]);
                    [0, 1]
                        .map(|side| joined(&shapes[side].replace('L', &look), &parts)[side].clone())
                }
                _ => {
                    let [before, group, between] = [self.part(0), self.group(1), self.part(1)];
                    let parts = [
                        before,
                        group,
                        between,
                        self.around_reference(),
                        self.part(1),
                    ];
                    joined(
                        pick(self.rng, &["01234", "01234", "0(?:123)+4", "4|0123"]),
                        &parts,
                    )
                }
            };
            if pair[0] != pair[1] {
                return pair.map(|side| numbered(&side));
            }
        }
    }

    /// A pattern whose repeats have bounds near the lengths of short texts.
    pub(super) fn bounded(&mut self) -> String {
        let mut pattern = String::new();
        for _ in 0..self.rng.u8(1..4) {
            let [mut body, _] = self.part(2);
            if self.rng.u8(..3) == 0 {
                let nullable = [
                    "a*b*", "a|", "|a", "(a?)b?", "a|^", "a??b?", r"\b|.", "a?|b",
                ];
                body = pick(self.rng, &nullable).to_owned();
            }
            let min = pick(self.rng, &[0, 0, 1, 1, 2]);
            let max = min + self.rng.u8(1..5);
            let lazy = pick(self.rng, &["", "", "?"]);
            let repeat = format!("(?:{body}){{{min},{max}}}{lazy}");
            let around = self.choice(&["X", "X", "(X)", "(?>X)", "(?=X$)", "aX", "X.", "(?<=^X)"]);
            pattern += &around.replace('X', &repeat);
        }
        numbered(&pattern)
    }

    fn is_pcre(&self) -> bool {
        self.dialects == [Pcre; 2]
    }

    fn all_are(&self, some: &[Dialect]) -> bool {
        self.dialects.iter().all(|dialect| some.contains(dialect))
    }

    /// One of those that the dialects have.
    fn choice(&mut self, spellings: &[&'static str]) -> &'static str {
        let has_atomic = self.all_are(&[Pcre, Python, Java]);
        let has_look = !self.dialects.iter().any(|own| matches!(own, Go | Rust));
        let mut known = spellings.to_vec();
        known.retain(|text| {
            let has_any = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
            (has_atomic || !has_any(&["(?>", "++", "*+", "?+"]))
                && (has_look || !has_any(&["(?=", "(?!", "(?<"]))
                && (self.all_are(&[JavaScript]) || !has_any(&["(?<=^X"]))
        });
        pick(self.rng, &known)
    }

    fn is_edited(&mut self) -> bool {
        self.rng.u8(..self.rarity) == 0
    }

    /// One spelling for each side, and usually the same.
    fn spellings(&mut self, row: &[&'static str]) -> Pair {
        let left = self.choice(row);
        let right = if self.is_edited() {
            self.choice(row)
        } else {
            left
        };
        [left, right].map(String::from)
    }

    fn wrapped(&mut self, row: &[&'static str], inside: &Pair) -> Pair {
        let around = self.spellings(row);
        [0, 1].map(|side| around[side].replace('X', &format!("(?:{})", inside[side])))
    }

    fn part(&mut self, depth: usize) -> Pair {
        let Some(inner) = depth.checked_sub(1) else {
            return self.leaf();
        };
        match self.rng.u8(..12) {
            0..3 => joined("01", &[self.part(inner), self.part(inner)]),
            3 | 4 => self.branches(inner),
            5 | 6 => {
                let body = self.part(inner);
                let row = pick(self.rng, &REPEATS);
                self.wrapped(row, &body)
            }
            7 => self.group(inner),
            8 => {
                let body = self.part(inner);
                self.wrapped(&["X", "(?=X)", "(?!X)", "(?>X)", "(X)", "(?<=^X)"], &body)
            }
            9 if self.all_are(&[Pcre, Python]) && !self.closed.is_empty() => {
                let group = pick(self.rng, &self.closed);
                joined(
                    &format!("(?({group})0|1)"),
                    &[self.part(inner), self.part(inner)],
                )
            }
            _ => self.leaf(),
        }
    }

    fn branches(&mut self, depth: usize) -> Pair {
        let parts = [self.part(depth), self.part(depth), self.leaf()];
        let row: &[&str] = match self.rng.u8(..3) {
            0 => &["(?:0|1)2", "(?:02|12)", "(?:12|02)"],
            1 => &["2(?:0|1)", "(?:20|21)"],
            _ => &["(?:0|1|2)", "(?:1|0|2)", "(?:2|(?:0|1))", "(?:0|1)"],
        };
        let shapes = self.spellings(row);
        [0, 1].map(|side| joined(&shapes[side], &parts)[side].clone())
    }

    fn leaf(&mut self) -> Pair {
        if !self.closed.is_empty() && self.rng.u8(..4) == 0 && !self.all_are(&[Go, Rust]) {
            return self.reference();
        }
        if self.is_pcre() && self.rng.u8(..40) == 0 {
            return self.spellings(&[r"\K", r"\G", "(*F)", ""]);
        }
        let row = pick(self.rng, &ALIKE);
        self.spellings(row)
    }

    fn new_name(&mut self) -> char {
        self.opened += 1;
        GROUP_NAMES[self.opened.min(GROUP_NAMES.len()) - 1]
    }

    fn group(&mut self, depth: usize) -> Pair {
        let name = self.new_name();
        let parts = [self.part(depth), self.leaf()];
        self.closed.push(name);
        let row: &[&str] = match self.rng.u8(..4) {
            0 => &["(N01)", "(N0)1", "(?>(N0))1", "(N(?>0))1", "(N0)?1"],
            _ => &["(N0)"],
        };
        let shapes = self
            .spellings(row)
            .map(|shape| shape.replace('N', &name.to_string()));
        [0, 1].map(|side| joined(&shapes[side], &parts)[side].clone())
    }

    fn reference(&mut self) -> Pair {
        let mut groups = [pick(self.rng, &self.closed); 2];
        if self.is_edited() && self.rng.u8(..4) == 0 {
            groups[1] = pick(self.rng, &self.closed);
        }
        if self.is_pcre() && self.rng.u8(..5) == 0 {
            return groups.map(|group| format!("(?{group})"));
        }
        groups.map(|group| format!(r"\{group}"))
    }

    fn around_reference(&mut self) -> Pair {
        let mut inside = self.reference();
        match self.rng.u8(..7) {
            3 => {
                let run = self.spellings(&["-", "-+", "-++", "[a-]", "[a-]+", "[a-]++", "-+?"]);
                inside = joined("2|10", &[inside, self.leaf(), run]);
            }
            0 => inside = joined("10", &[inside, self.leaf()]),
            1 => inside = joined("(?!0)1", &[inside, self.leaf()]),
            2 => inside = joined("1|0", &[inside, self.part(1)]),
            _ => {}
        }
        let row = pick(self.rng, &REPEATS);
        self.wrapped(row, &inside)
    }

    fn atomic_group(&mut self, depth: usize) -> Pair {
        let name = self.new_name();
        let body = self.part(depth);
        self.closed.push(name);
        let pair = [0, 1].map(|side| {
            let spelling = self
                .choice(&ATOMIC_GROUPS)
                .replace('R', &format!(r"\{name}"));
            spelling.replace('G', &format!("({name}{})", body[side]))
        });
        self.wrapped(&["X", "X", "X+"], &pair)
    }

    fn with_recursion(&mut self) -> Pair {
        let name = self.new_name();
        let is_whole = self.rng.bool();
        let call = if is_whole {
            "(?R)".to_owned()
        } else {
            format!("(?{name})")
        };
        let mut body = [0, 1].map(|_| self.choice(&RECURSIVE).replace('X', &call));
        if self.rng.bool() {
            let parts = [self.part(1), self.part(1), self.leaf()];
            body = joined(&format!("[ab]2(?:0|{call})*1"), &parts);
        }
        if is_whole {
            return body;
        }
        self.closed.push(name);
        joined(&format!("1({name}0)2"), &[body, self.leaf(), self.part(1)])
    }

    fn with_verb(&mut self) -> Pair {
        let verb = self.spellings(&["(*SKIP)", "(*SKIP)", "(*PRUNE)"]);
        let rest = match self.rng.u8(..3) {
            0 => self.part(1),
            _ => self.spellings(&["(*F)", "(*FAIL)", "(?!)"]),
        };
        let mut lead = self.part(1);
        if self.rng.u8(..3) == 0 {
            lead = joined("012", &[self.group(0), lead, self.reference()]);
        }
        let parts = [lead, verb, rest, self.part(1), self.leaf()];
        let shapes = [
            "012|3",
            "012|3",
            "4|012|3",
            "012|412|3",
            "4(?:012|3)",
            "(?:012|3)+4",
            "(?:012|3)4",
            "0(?:41)?3",
            "4(?:01|3){1,4}",
            "(?>012|3)4",
        ];
        joined(pick(self.rng, &shapes), &parts)
    }
}

/// On each side, the shape with the parts in place of its digits. A count stays as it is.
fn joined(shape: &str, parts: &[Pair]) -> Pair {
    [0, 1].map(|side| {
        let mut text = String::new();
        let mut is_in_count = false;
        for c in shape.chars() {
            is_in_count = c == '{' || (is_in_count && c != '}');
            match c.to_digit(10) {
                Some(digit) if !is_in_count => text += &parts[digit as usize][side],
                _ => text.push(c),
            }
        }
        text
    })
}

/// The pattern with numbers for the names of its groups. Of several with one name, the first counts.
fn numbered(pattern: &str) -> String {
    let chars: Vec<char> = pattern.chars().collect();
    let opens_group = |at: usize| {
        chars[at] == '('
            && !matches!(chars[at + 1], '?' | '*')
            && !chars[..at].ends_with(&['(', '?'])
    };
    let openings: Vec<usize> = (0..chars.len()).filter(|&at| opens_group(at)).collect();
    let mut text = String::new();
    for (at, &c) in chars.iter().enumerate() {
        if !GROUP_NAMES.contains(&c) {
            text.push(c);
        } else if !opens_group(at - 1) {
            let position = openings.iter().position(|&open| chars[open + 1] == c);
            text += &(position.unwrap_or(0) + 1).to_string();
        }
    }
    text
}
