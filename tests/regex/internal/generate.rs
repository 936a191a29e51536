//! Random patterns: well-formed ones for meaning, and jumbles of tokens for syntax.

use fastrand::Rng;

use super::engines::Case;
use super::posix;
use super::support::pick;
use crate::question::Dialect::{self, Go, Java, JavaScript, Pcre, Php, Python, Ruby, Rust};
use crate::regex::syntax::versions::{Change, Rules, Version};

/// The characters that generated patterns tell apart, in witness order.
pub(super) const CHARS: &str = "ab-\n";

/// Those of [`Generator::wide`], in witness order: also a carriage return, a wide letter and a wide
/// symbol.
pub(super) const WIDE_CHARS: &str = "aA-𝐀😀\n\r";

const LINE_BREAKS: [&str; 8] = [
    r"\R",
    r"\R",
    r"\R?",
    r"\R??",
    r"\R{2}",
    r"\R*",
    r"\R\n",
    r"\R{0,1}\n",
];

/// Short repeats and choices, which leave an engine several ways to go on.
const AMBIGUOUS: [&str; 7] = [
    "a*",
    "a+?",
    "a{2}",
    "a?",
    "b{1,2}",
    "(?:ab|a|b|aa)",
    "(?:ba|.|bb)",
];

/// A backreference to a later group could be read as an octal escape.
const LAST_REFERABLE_GROUP: usize = 9;

pub(super) struct Generator<'a> {
    rng: &'a mut Rng,
    /// Without its version.
    /// For PHP this is PCRE, whose syntax it has.
    dialect: Dialect,
    is_php: bool,
    rules: Rules,
    /// The groups that have been opened, and those of them that a backreference may name.
    opened: usize,
    closed: Vec<usize>,
    is_wide: bool,
}

/// What may be generated in one place.
#[derive(Clone, Copy)]
struct Place {
    /// How many more levels may nest here.
    depth: usize,
    in_look: bool,
}

impl Place {
    fn deeper(mut self) -> Self {
        self.depth = self.depth.saturating_sub(1);
        self
    }

    fn in_lookaround(mut self) -> Self {
        self.in_look = true;
        self
    }
}

impl<'a> Generator<'a> {
    pub(super) fn new(rng: &'a mut Rng, dialect: Dialect) -> Self {
        let is_php = dialect.family() == Php;
        Self {
            rng,
            dialect: if is_php { Pcre } else { dialect.family() },
            is_php,
            rules: Rules::new(Version::of(dialect)),
            opened: 0,
            closed: Vec::new(),
            is_wide: false,
        }
    }

    /// A generator that also writes line breaks, surrogates, characters above U+FFFF and more kinds
    /// of flags.
    pub(super) fn wide(rng: &'a mut Rng, dialect: Dialect) -> Self {
        Self {
            is_wide: true,
            ..Self::new(rng, dialect)
        }
    }

    /// The generator that takes over for `ere` and `bre`, whose syntax is their own.
    fn posix(&mut self) -> Option<posix::Generator<'_>> {
        let is_posix = self.dialect.is_posix();
        is_posix.then(|| posix::Generator::new(self.rng, self.dialect, self.is_wide))
    }

    pub(super) fn jumbled_case(&mut self) -> Case {
        if self.dialect.is_posix() {
            return posix::Generator::new(self.rng, self.dialect, true).jumble();
        }
        Case {
            pattern: self.jumble(),
            flags: self.any_flags(),
        }
    }

    pub(super) fn pair_of_cases(&mut self) -> [Case; 2] {
        if let Some(mut generator) = self.posix() {
            return generator.pair();
        }
        let flags = self.flags();
        self.pair().map(|pattern| Case {
            pattern,
            flags: flags.clone(),
        })
    }

    pub(super) fn case(&mut self, depth: usize) -> Case {
        if let Some(mut generator) = self.posix() {
            return generator.case(depth);
        }
        Case {
            pattern: self.pattern(depth),
            flags: self.flags(),
        }
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        pick(self.rng, choices).to_owned()
    }

    fn one_in(&mut self, times: u8) -> bool {
        self.rng.u8(..times) == 0
    }

    /// Whether the dialect has lookarounds and backreferences.
    fn backtracks(&self) -> bool {
        !matches!(self.dialect, Go | Rust)
    }

    fn has_atomic_groups(&self) -> bool {
        self.backtracks() && self.dialect != JavaScript
    }

    pub(super) fn flags(&mut self) -> String {
        // Ruby's `m` is the `s` of the others.
        let dot_all = if self.dialect == Ruby { "m" } else { "s" };
        let flags = self.pick(&["", "", "", "m", dot_all]);
        if self.is_php && !self.is_wide {
            return flags + &self.pick(&["", "u"]);
        }
        if !self.is_wide {
            return flags;
        }
        let more: &[&str] = match self.dialect {
            Python => &["", "", "i", "a"],
            JavaScript => &["", "", "", "i", "u", "u", "iu", "v", "iv", "y"],
            Pcre if self.is_php => &["", "", "i", "D", "U", "x", "u", "u", "iu", "Du"],
            Pcre => &["", "", "i", "u", "D", "U"],
            Java => &["", "", "", "i", "iu", "U", "d"],
            Go => &["", "", "i", "U"],
            Ruby => &["", "", "i"],
            _ => &["", "", "i", "R", "U"],
        };
        flags + &self.pick(more)
    }

    pub(super) fn pattern(&mut self, depth: usize) -> String {
        self.part(Place {
            depth,
            in_look: false,
        })
    }

    /// A rewrite that tends to keep the language and change the preferred match.
    pub(super) fn pair(&mut self) -> [String; 2] {
        let [before, x, y, z, after] = [2, 2, 2, 2, 1].map(|depth| self.pattern(depth));
        let middles = match self.rng.u8(..10) {
            0 => [format!("(?:{x}|{y})"), format!("(?:{y}|{x})")],
            1 => [format!("(?:{z})*"), format!("(?:{z})*?")],
            2 => [format!("(?:{z})+"), format!("{z}(?:{z})*")],
            3 => [format!("(?:(?:{z})*)*"), format!("(?:{z})*")],
            4 => [format!("(?:{x})?"), format!("(?:{x}|)")],
            5 => [format!("(?:{z}{x}|{z}{y})"), format!("{z}(?:{x}|{y})")],
            6 => [format!("(?:{x}){{0,4}}"), format!("(?:{x}){{0,3}}(?:{x})?")],
            7 => [format!("({x}){y}"), format!("({x}{y})")],
            8 => [format!("(?:{x}|{y}|{z})"), format!("(?:{x}|{z})")],
            _ => [x, y],
        };
        middles.map(|middle| format!("{before}{middle}{after}"))
    }

    /// Any pattern. The ranges are percentages, and what a dialect lacks becomes a leaf.
    fn part(&mut self, place: Place) -> String {
        if place.depth == 0 {
            return self.leaf(place);
        }
        let inner = place.deeper();
        match self.rng.u8(..100) {
            0..26 => self.part(inner) + &self.part(inner),
            26..42 => format!("(?:{})", self.two_branches(inner)),
            42..64 => self.repeat(inner),
            64..76 => self.group(inner, Self::part),
            76..82 if self.backtracks() => {
                let kind = self.pick(&["=", "!"]);
                format!("(?{kind}{})", self.part(inner.in_lookaround()))
            }
            82..86 if self.backtracks() => self.lookbehind(inner.in_lookaround()),
            86..89 if self.has_atomic_groups() => format!("(?>{})", self.part(inner)),
            89..91 if matches!(self.dialect, Python | Pcre) && !self.closed.is_empty() => {
                let group = self.closed_group();
                format!("(?({group}){})", self.two_branches(inner))
            }
            91..94 if self.dialect == Pcre => {
                let condition = self.condition(inner.in_lookaround());
                format!("(?{condition}{})", self.two_branches(inner))
            }
            94..98
                if self.is_wide
                    && let Some(flags) = self.recent_flags() =>
            {
                format!("(?{flags}:{})", self.part(inner))
            }
            _ => self.leaf(place),
        }
    }

    /// Flags for a group, of a kind that only later versions have.
    fn recent_flags(&mut self) -> Option<String> {
        if self.rules.has(Change::AsciiFlags) {
            Some(self.pick(&["a", "aW", "aS", "-a", "ir", "aP"]))
        } else if self.dialect != self.rules.dialect() && self.rules.has(Change::Es2025Groups) {
            Some(self.pick(&["i", "-i", "s", "m", "i-ms"]))
        } else {
            None
        }
    }

    fn two_branches(&mut self, place: Place) -> String {
        format!("{}|{}", self.part(place), self.part(place))
    }

    fn repeat(&mut self, place: Place) -> String {
        let body = self.part(place);
        let mut count = self.pick(&["*", "*", "+", "+", "?", "{1,2}", "{2}", "{2,}", "{0,3}"]);
        if self.rules.has(Change::LooseBraces) && self.one_in(8) {
            count = self.pick(&["{,2}", "{ 1, 2 }", "{ ,1}", "{2 , }"]);
        }
        let possessive = if self.has_atomic_groups() { "+" } else { "?" };
        let preference = self.pick(&["", "", "", "?", possessive]);
        format!("(?:{body}){count}{preference}")
    }

    fn lookbehind(&mut self, place: Place) -> String {
        let kind = self.pick(&["=", "!"]);
        let body = if self.dialect == JavaScript {
            self.part(place)
        } else if self.rules.has(Change::VariableLookbehind) && self.rng.bool() {
            let body = if self.rng.bool() {
                self.part(place)
            } else {
                self.two_branches(place)
            };
            // Nearly every `*` and `+` is a repeat, which needs a bound here.
            body.replace('*', "{0,2}").replace(")+", "){1,2}")
        } else if self.dialect == Java && self.rng.bool() {
            self.varying()
        } else if matches!(self.dialect, Pcre | Java) && self.one_in(4) {
            format!("{}|{}", self.fixed(place), self.fixed(place))
        } else {
            self.fixed(place)
        };
        format!("(?<{kind}{body})")
    }

    /// A lookaround with a group in it, as the condition of a conditional.
    fn condition(&mut self, place: Place) -> String {
        let kind = self.pick(&["=", "!", "!", "<=", "<!"]);
        let body = if kind.starts_with('<') {
            format!("{}|{}", self.group(place, Self::fixed), self.fixed(place))
        } else {
            self.group(place, Self::part)
        };
        format!("(?{kind}{body})")
    }

    /// A pattern with no generated parts.
    fn leaf(&mut self, place: Place) -> String {
        let dialect = self.dialect;
        if self.is_wide && matches!(dialect, Pcre | Java) && self.one_in(6) {
            self.pick(&LINE_BREAKS)
        } else if self.is_wide && self.one_in(8) {
            self.pick(match dialect {
                Python if self.rules.has(Change::LowerCaseEnd) => &[r"\A", r"\Z", r"\z", "^", "$"],
                Python => &[r"\A", r"\Z", "^", "$"],
                JavaScript => &["^", "$"],
                Pcre | Java => &[r"\A", r"\z", r"\Z", r"\G", "^"],
                _ => &[r"\A", r"\z", "^", "$"],
            })
        } else if self.backtracks() && !self.closed.is_empty() && self.one_in(6) {
            self.reference()
        } else if dialect == Pcre && !place.in_look && self.one_in(40) {
            self.pick(&[r"\K", r"\G"])
        } else if self.one_in(6) {
            self.pick(&AMBIGUOUS)
        } else if self.one_in(4) {
            self.pick(&["^", "$", r"\b", r"\B", "", ""])
        } else {
            self.one_character()
        }
    }

    /// A backreference or a call.
    fn reference(&mut self) -> String {
        if self.one_in(3) && self.dialect == Pcre {
            format!("(?{})", self.closed_group())
        } else {
            format!(r"\{}", self.closed_group())
        }
    }

    /// What Java allows in a lookbehind beyond text of one length.
    fn varying(&mut self) -> String {
        let mut body = String::new();
        for position in 0..self.rng.u8(1..4) {
            if position > 0 && self.one_in(5) {
                body.push('|');
            }
            body += &self.one_character();
            body += &self.pick(&["", "", "", "*", "+", "?", "{1,2}", "{2,}", "*?"]);
        }
        body
    }

    fn wide_character(&mut self) -> String {
        let own: &[&str] = match self.dialect {
            Python => &[
                r"\U0001f600",
                r"[\ud800-\udfff]",
                r"[^\ud800-\udfff]",
                r"[\U00010000-\U0010ffff]",
            ],
            JavaScript => &[
                r"\ud83d\ude00",
                r"[\ud800-\udbff]",
                r"[\udc00-\udfff]",
                r"[^\ud800-\udfff]",
                r"\p{L}",
                r"\P{Ll}",
                r"[\w--a]",
                r"[\p{L}&&A]",
                r"[\q{aa|-}]",
            ],
            Java => &[
                r"\x{1f600}",
                r"[\ud800-\udbff]",
                r"[\udc00-\udfff]",
                r"\P{Cs}",
                r"\p{L}",
                r"\p{So}",
            ],
            Pcre if self.is_php => &[
                "é",
                "é+",
                "[é]",
                "[^é]",
                "[a-é]",
                "Å",
                r"\xc3",
                r"\xa9",
                r"\xf0",
                r"[\x80-\xff]",
                r"[\x80-\xbf]",
                r"[\x90-\x9f]",
                r"\p{L}",
                r"\P{So}",
                r"\h",
                r"\V",
            ],
            _ => &[r"\x{1f600}", r"[\x{10000}-\x{10ffff}]", r"\p{L}", r"\P{So}"],
        };
        let common = ["😀", "[a😀]", r"\r", r"\n", r"\S", r"\w", r"\W", ".", "A"];
        if self.one_in(3) {
            self.pick(own)
        } else {
            self.pick(&common)
        }
    }

    fn one_character(&mut self) -> String {
        if self.is_wide && self.rng.bool() {
            return self.wide_character();
        }
        if self.rules.has(Change::ExtendedClasses) && self.one_in(12) {
            return format!("(?[{}])", self.set_expression(2));
        }
        self.pick(&["a", "a", "a", "b", "b", "b", "-", "[ab]", ".", "[^a]"])
    }

    /// What stands in PCRE's `(?[...])`.
    fn set_expression(&mut self, depth: usize) -> String {
        let mut text = String::new();
        for position in 0..self.rng.u8(1..4) {
            if position > 0 {
                text += &self.pick(&["+", "|", " - ", "&", " & ", "^"]);
            }
            text += &self.pick(&["", "", "", "!", "! !"]);
            if depth > 0 && self.one_in(4) {
                text += &format!("({})", self.set_expression(depth - 1));
            } else {
                text += &self.pick(&[
                    "[a]",
                    "[ a b ]",
                    "[^b]",
                    r"\w",
                    r"\n",
                    r"\-",
                    r"\x41",
                    "[:lower:]",
                    r"\P{Lu}",
                ]);
            }
        }
        text
    }

    fn closed_group(&mut self) -> usize {
        pick(self.rng, &self.closed)
    }

    fn group(&mut self, place: Place, body: impl Fn(&mut Self, Place) -> String) -> String {
        self.opened += 1;
        let number = self.opened;
        let body = body(self, place);
        if number <= LAST_REFERABLE_GROUP {
            self.closed.push(number);
        }
        format!("({body})")
    }

    /// A pattern whose matches all have one length.
    fn fixed(&mut self, place: Place) -> String {
        if place.depth == 0 {
            return self.one_character();
        }
        let inner = place.deeper();
        match self.rng.u8(..8) {
            0 | 1 => self.fixed(inner) + &self.fixed(inner),
            2 => self.group(inner, Self::fixed),
            3 => format!("(?={})", self.part(inner)),
            4 => self.pick(&["^", "$", r"\b", "(?:a|b)", "(?:ab|.a)", "a{2}"]),
            _ => self.one_character(),
        }
    }

    /// Tokens of every dialect in any order, so that most results are wrong in some way.
    pub(super) fn jumble(&mut self) -> String {
        let tokens: Vec<&str> = include_str!("../../../fixtures/regex/tokens.txt")
            .split_whitespace()
            .collect();
        let token = |this: &mut Self| match this.rng.u8(..12) {
            0..3 => this.pick(&["a", "b", "A", "k", "1", "-", " ", "\n"]),
            3 => this.pick(&[")", ")", "]", "(a)"]),
            _ => this.pick(&tokens),
        };
        let inside: String = (0..self.rng.u8(1..5)).map(|_| token(self)).collect();
        match self.rng.u8(..6) {
            0 | 1 => format!("[{inside}]"),
            2 => format!("{}({inside}){}", token(self), token(self)),
            _ => inside,
        }
    }

    pub(super) fn any_flags(&mut self) -> String {
        self.pick(match self.dialect {
            Python => &["", "", "i", "x", "a", "ai", "ms"],
            JavaScript => &["", "", "i", "u", "iu", "v", "ms", "y"],
            Pcre if self.is_php => &[
                "", "", "", "i", "x", "xx", "ms", "n", "D", "U", "J", "A", "SX", "u", "u", "iu",
                "ux",
            ],
            Pcre => &[
                "", "", "", "i", "x", "u", "iu", "ms", "n", "D", "U", "J", "A",
            ],
            Java => &["", "", "", "i", "x", "iu", "U", "ms", "dm"],
            Go => &["", "", "i", "ms", "U"],
            Ruby => &["", "", "i", "x", "m"],
            _ => &["", "", "i", "x", "ms", "mR", "U"],
        })
    }
}
