//! `ere` and `bre`: a generator for their syntax, and the longest match in the machine.
//!
//! The tests against grep and sed are in [`differential`](super::differential).

use fastrand::Rng;

use super::differential::check_cases;
use super::engines::Case;
use super::machine::check;
use super::support::{all_texts, options, pick, rng, rounds};
use crate::question::Dialect::{self, Bre, Ere, Pcre};
use crate::question::{Groups, View};
use crate::regex::syntax::parse;
use crate::regex::tree::Tree;

/// Tokens of both syntaxes, and of Perl's, for patterns that are mostly wrong in some way.
const TOKENS: &str = r"( ) \( \) { } \{ \} | \| * + ? \+ \? ^ $ . [ ] [^ - , 1 2 0 : \ \\ \1 \2 {1} {,2}
    {1,} {2,1} {,} {} \{1\} \{,2\} \{1,2\} \{,\} {32768} (?: *? (a) \(a\) () \(\) \< \> \b \B \` \' \w \W
    \s \S \d \D \n \t \r \x41 \x2a \x \o101 \d065 \cA \. \- \/ \] \[ \^ \$ \* \e \K \é é [:alpha:]
    [:upper:] [:lower:] [:digit:] [:space:] [:word:] [: :] [.a.] [.-.] [.].] [.ab.] [=a=] [=é=] [. [= a-c
    A-z Z-a a-é -- _";

/// Writes extended expressions, which [`Generator::spelled`] turns into basic ones.
pub(super) struct Generator<'a> {
    rng: &'a mut Rng,
    dialect: Dialect,
    /// Whether it also writes line breaks, classes and characters beyond ASCII.
    is_wide: bool,
    flags: &'static str,
    opened: usize,
    closed: Vec<usize>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(rng: &'a mut Rng, dialect: Dialect, is_wide: bool) -> Self {
        let mut flags = pick(rng, &["", "", "s", "m"]);
        if is_wide && rng.u8(..3) == 0 {
            flags = pick(rng, &["i", "is", "im"]);
        }
        Self {
            rng,
            dialect,
            is_wide,
            flags,
            opened: 0,
            closed: Vec::new(),
        }
    }

    pub(super) fn case(&mut self, depth: usize) -> Case {
        let mut pattern = self.part(depth);
        if self.rng.u8(..4) == 0 {
            pattern = self.with_references();
        } else if self.rng.u8(..5) == 0 {
            pattern = format!("{pattern}|{}", self.part(depth - 1));
        }
        self.spelled(&pattern)
    }

    /// A rewrite that tends to keep the language, and so the longest match, but not the groups.
    pub(super) fn pair(&mut self) -> [Case; 2] {
        let [before, x, y, z, after] = [1, 2, 2, 1, 1].map(|depth| self.part(depth));
        let middles = match self.rng.u8(..9) {
            0 => [format!("({x}|{y})"), format!("({y}|{x})")],
            1 => [format!("({z})+"), format!("{z}({z})*")],
            2 => [format!("({z})*"), format!("({z}){{0,}}")],
            3 => [format!("({x})?"), format!("({x}|)")],
            4 => [format!("({z}{x}|{z}{y})"), format!("{z}({x}|{y})")],
            5 => [format!("({x}){y}"), format!("({x}{y})")],
            6 => [format!("({x}|{y}|{z})"), format!("({x}|{z})")],
            7 => [format!("({x}|{y})({z})"), format!("({y}|{x})({z})")],
            _ => [x, y],
        };
        middles.map(|middle| self.spelled(&format!("{before}{middle}{after}")))
    }

    pub(super) fn jumble(&mut self) -> Case {
        let tokens: Vec<&str> = TOKENS.split_whitespace().collect();
        let mut pattern = String::new();
        for _ in 0..self.rng.u8(1..6) {
            pattern += match self.rng.u8(..4) {
                0 => pick(self.rng, &["a", "b", "A", "k", " "]),
                _ => pick(self.rng, &tokens),
            };
        }
        if self.rng.u8(..3) == 0 {
            pattern = format!("[{pattern}]");
        }
        let flags = self.flags.to_owned();
        Case { pattern, flags }
    }

    /// A group, and later references to it.
    fn with_references(&mut self) -> String {
        self.opened = 0;
        self.closed.clear();
        let mut pattern = self.leaf() + &self.group(1, 1);
        for _ in 0..self.rng.u8(1..3) {
            pattern += &self.part(1);
            pattern += pick(self.rng, &[r"\1", r"\1", r"\1", r"\1+", r"\1?", r"(\1|b)"]);
        }
        pattern + &self.leaf()
    }

    fn spelled(&self, extended: &str) -> Case {
        let mut pattern = String::new();
        for c in extended.chars() {
            if self.dialect == Bre && "(){}|+?".contains(c) {
                pattern.push('\\');
            }
            pattern.push(c);
        }
        let flags = self.flags.to_owned();
        Case { pattern, flags }
    }

    fn part(&mut self, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.leaf();
        };
        match self.rng.u8(..100) {
            0..36 => self.part(inner) + &self.part(inner),
            36..52 => self.group(inner, 2),
            52..62 => self.group(inner, 1),
            62..78 => {
                let branches = self.rng.usize(1..=2);
                self.group(inner, branches) + self.count()
            }
            78..80 => self.character().to_owned() + self.count() + self.count(),
            _ => self.leaf(),
        }
    }

    fn count(&mut self) -> &'static str {
        let counts = [
            "*", "*", "+", "+", "?", "?", "{1,2}", "{2}", "{2,}", "{,2}", "{0}",
        ];
        pick(self.rng, &counts)
    }

    fn group(&mut self, depth: usize, branches: usize) -> String {
        self.opened += 1;
        let number = self.opened;
        let branches: Vec<String> = (0..branches).map(|_| self.part(depth)).collect();
        if number <= 9 {
            self.closed.push(number);
        }
        format!("({})", branches.join("|"))
    }

    fn leaf(&mut self) -> String {
        match self.rng.u8(..100) {
            0..8 if !self.closed.is_empty() => format!(r"\{}", pick(self.rng, &self.closed)),
            8..22 => {
                let anchors = [
                    "^", "^", "$", "$", r"\b", r"\B", r"\<", r"\>", r"\`", r"\'", "",
                ];
                pick(self.rng, &anchors).to_owned()
            }
            22..46 => self.character().to_owned() + self.count(),
            46..52 => pick(self.rng, &["ab", "ba", "aa"]).to_owned(),
            _ => self.character().to_owned(),
        }
    }

    fn character(&mut self) -> &'static str {
        if self.flags.contains(['s', 'm']) && self.rng.u8(..8) == 0 {
            return pick(self.rng, &[r"\n", r"\n", r"[^\n]", r"[a\n]"]);
        }
        if self.is_wide && self.rng.bool() {
            let wide = [
                "😀",
                "[a😀]",
                "A",
                "𝐀",
                r"\w",
                r"\W",
                r"\s",
                r"\S",
                "[[:upper:]]",
                "[^[:alpha:]]",
            ];
            return pick(self.rng, &wide);
        }
        pick(
            self.rng,
            &["a", "a", "a", "b", "b", "-", "[ab]", ".", "[^a]"],
        )
    }
}

/// The tree without its departures, so that the machine is held to the matcher on all of it.
fn undoubted(case: &Case, dialect: Dialect) -> Option<Tree> {
    let mut tree = parse(&case.pattern, dialect, &case.flags).ok()?;
    tree.departures.clear();
    Some(tree)
}

#[test]
fn the_machine_finds_the_longest_match_and_its_groups() {
    let mut rng = rng();
    let plain = options(View::ALL);
    let with_groups = options(&[View::Full, View::Prefix, View::Offsets, View::All])
        .with_groups(Groups::Numbered);
    let mut decided = 0;
    for round in 0..rounds(40) {
        let [left, right] = Generator::new(&mut rng, Ere, false).pair();
        // Every other pair is a port, where one side backtracks.
        let other = if round % 2 == 0 { Ere } else { Pcre };
        let (Some(first), Some(second)) = (undoubted(&left, Ere), undoubted(&right, other)) else {
            continue;
        };
        let trees = [first, second];
        for options in [&plain, &with_groups] {
            decided += check(&trees, options, "ab-", 4).unwrap_or_else(|fault| {
                panic!("{} to {other} {} {fault}", left.pattern, right.pattern)
            });
        }
    }
    assert!(decided > 6 * rounds(40), "only {decided} were decided");
}

/// Letters whose other case takes another number of bytes, and those that have three cases.
pub(super) fn ignored_case(dialect: Dialect) {
    let mut rng = rng();
    let mut cases = Vec::new();
    for _ in 0..rounds(1000) / 2 {
        let Case { pattern, flags } = Generator::new(&mut rng, dialect, true).case(2);
        let letter = pick(&mut rng, &["s", "ſ", "ɐ", "é"]);
        // The letters of the names of classes stay as they are.
        if !pattern.contains("[:") && !pattern.contains(r"\b") {
            let pattern = pattern.replace('b', letter);
            cases.push(Case {
                pattern,
                flags: flags + "i",
            });
        }
    }
    check_cases(dialect, &all_texts("aſɐÉ-", 3), &cases);
}
