//! Random patterns: well-formed ones for meaning, and jumbles of tokens for syntax.

use fastrand::Rng;

use super::engines::Case;
use crate::question::Dialect::{self, Go, Java, JavaScript, Pcre, Python, Rust};

/// The characters that generated patterns tell apart, in witness order.
pub(super) const CHARS: &str = "ab-\n";

/// Those of [`Generator::wide`], in witness order: also a carriage return, a wide letter and a wide
/// symbol.
pub(super) const WIDE_CHARS: &str = "aA-𝐀😀\n\r";

pub(super) struct Generator<'a> {
    rng: &'a mut Rng,
    dialect: Dialect,
    /// The groups that have been opened, and those of them that a backreference may name.
    opened: usize,
    closed: Vec<usize>,
    is_wide: bool,
}

/// What may be generated in one place.
#[derive(Clone, Copy)]
struct Place {
    depth: usize,
    in_look: bool,
}

impl<'a> Generator<'a> {
    pub(super) fn new(rng: &'a mut Rng, dialect: Dialect) -> Self {
        Self {
            rng,
            dialect,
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

    pub(super) fn case(&mut self, depth: usize) -> Case {
        Case {
            pattern: self.pattern(depth),
            flags: self.flags(),
        }
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }

    pub(super) fn flags(&mut self) -> String {
        let flags = self.pick(&["", "", "", "m", "s"]);
        if !self.is_wide {
            return flags;
        }
        let more: &[&str] = match self.dialect {
            Python => &["", "", "i", "a"],
            JavaScript => &["", "", "", "i", "u", "u", "iu", "v", "iv", "y"],
            Pcre => &["", "", "i", "u", "D", "U"],
            Java => &["", "", "", "i", "iu", "U", "d"],
            Go => &["", "", "i", "U"],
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

    fn part(&mut self, place: Place) -> String {
        let inner = Place {
            depth: place.depth.saturating_sub(1),
            ..place
        };
        let (backtracks, dialect) = (!matches!(self.dialect, Go | Rust), self.dialect);
        let has_atomic = backtracks && dialect != JavaScript;
        match if place.depth == 0 {
            99
        } else {
            self.rng.u8(..100)
        } {
            0..26 => self.part(inner) + &self.part(inner),
            26..42 => format!("(?:{}|{})", self.part(inner), self.part(inner)),
            42..64 => {
                let body = self.part(inner);
                let count = self.pick(&["*", "*", "+", "+", "?", "{1,2}", "{2}", "{2,}", "{0,3}"]);
                format!(
                    "(?:{body}){count}{}",
                    self.pick(&["", "", "", "?", if has_atomic { "+" } else { "?" }])
                )
            }
            64..76 => self.group(inner, |this, place| this.part(place)),
            76..82 if backtracks => {
                format!(
                    "(?{}{})",
                    self.pick(&["=", "!"]),
                    self.part(Place {
                        in_look: true,
                        ..inner
                    })
                )
            }
            82..86 if backtracks => {
                let inner = Place {
                    in_look: true,
                    ..inner
                };
                let kind = self.pick(&["=", "!"]);
                let body = match dialect {
                    JavaScript => self.part(inner),
                    Java if self.rng.bool() => self.varying(),
                    Pcre | Java if self.rng.u8(..4) == 0 => {
                        format!("{}|{}", self.fixed(inner), self.fixed(inner))
                    }
                    _ => self.fixed(inner),
                };
                format!("(?<{kind}{body})")
            }
            86..89 if has_atomic => format!("(?>{})", self.part(inner)),
            89..91 if matches!(dialect, Python | Pcre) && !self.closed.is_empty() => {
                format!(
                    "(?({}){}|{})",
                    self.closed_group(),
                    self.part(inner),
                    self.part(inner)
                )
            }
            91..94 if dialect == Pcre => {
                let (kind, inside) = (
                    self.pick(&["=", "!", "!", "<=", "<!"]),
                    Place {
                        in_look: true,
                        ..inner
                    },
                );
                let test = match kind.len() {
                    1 => self.group(inside, |this, place| this.part(place)),
                    _ => format!(
                        "{}|{}",
                        self.group(inside, |this, place| this.fixed(place)),
                        self.fixed(inside)
                    ),
                };
                format!(
                    "(?(?{kind}{test}){}|{})",
                    self.part(inner),
                    self.part(inner)
                )
            }
            _ if self.is_wide && matches!(dialect, Pcre | Java) && self.rng.u8(..6) == 0 => self
                .pick(&[
                    r"\R",
                    r"\R",
                    r"\R?",
                    r"\R??",
                    r"\R{2}",
                    r"\R*",
                    r"\R\n",
                    r"\R{0,1}\n",
                ]),
            _ if self.is_wide && self.rng.u8(..8) == 0 => self.pick(match dialect {
                Python => &[r"\A", r"\Z", "^", "$"],
                JavaScript => &["^", "$"],
                Pcre | Java => &[r"\A", r"\z", r"\Z", r"\G", "^"],
                _ => &[r"\A", r"\z", "^", "$"],
            }),
            _ if backtracks && !self.closed.is_empty() && self.rng.u8(..6) == 0 => {
                match self.rng.u8(..3) {
                    0 if dialect == Pcre => format!("(?{})", self.closed_group()),
                    _ => format!(r"\{}", self.closed_group()),
                }
            }
            _ if dialect == Pcre && !place.in_look && self.rng.u8(..40) == 0 => {
                self.pick(&[r"\K", r"\G"])
            }
            _ if self.rng.u8(..6) == 0 => self.pick(&[
                "a*",
                "a+?",
                "a{2}",
                "a?",
                "b{1,2}",
                "(?:ab|a|b|aa)",
                "(?:ba|.|bb)",
            ]),
            _ if self.rng.u8(..4) == 0 => self.pick(&["^", "$", r"\b", r"\B", "", ""]),
            _ => self.one_character(),
        }
    }

    /// What Java allows in a lookbehind beyond text of one length.
    fn varying(&mut self) -> String {
        let mut body = String::new();
        for position in 0..self.rng.u8(1..4) {
            if position > 0 && self.rng.u8(..5) == 0 {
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
            _ => &[r"\x{1f600}", r"[\x{10000}-\x{10ffff}]", r"\p{L}", r"\P{So}"],
        };
        let common = ["😀", "[a😀]", r"\r", r"\n", r"\S", r"\w", r"\W", ".", "A"];
        if self.rng.u8(..3) == 0 {
            self.pick(own)
        } else {
            self.pick(&common)
        }
    }

    fn one_character(&mut self) -> String {
        if self.is_wide && self.rng.bool() {
            return self.wide_character();
        }
        self.pick(&["a", "a", "a", "b", "b", "b", "-", "[ab]", ".", "[^a]"])
    }

    fn closed_group(&mut self) -> usize {
        self.closed[self.rng.usize(..self.closed.len())]
    }

    fn group(&mut self, place: Place, body: impl Fn(&mut Self, Place) -> String) -> String {
        self.opened += 1;
        let (number, body) = (self.opened, body(self, place));
        self.closed.extend((number < 10).then_some(number));
        format!("({body})")
    }

    /// A pattern whose matches all have one length.
    fn fixed(&mut self, place: Place) -> String {
        let inner = Place {
            depth: place.depth.saturating_sub(1),
            ..place
        };
        match if place.depth == 0 {
            9
        } else {
            self.rng.u8(..8)
        } {
            0 | 1 => self.fixed(inner) + &self.fixed(inner),
            2 => self.group(inner, |this, place| this.fixed(place)),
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
            Pcre => &[
                "", "", "", "i", "x", "u", "iu", "ms", "n", "D", "U", "J", "A",
            ],
            Java => &["", "", "", "i", "x", "iu", "U", "ms", "dm"],
            Go => &["", "", "i", "ms", "U"],
            _ => &["", "", "i", "x", "ms", "mR", "U"],
        })
    }
}
