//! Seeded pairs of long patterns with one harmful edit among harmless ones, and a check that
//! `where` points at the harmful one.
//!
//! `SAMELANG_SEED` chooses other pairs, and `SAMELANG_FUZZ_ROUNDS` how many.

use std::ops::Range;

use fastrand::Rng;
use samelang::{Comparison, Dialect, Expect, Limits, Operand, Options, View, compare};

/// These stand around the harmful edit while a pattern is being written.
const MARKS: [char; 2] = ['⟦', '⟧'];

/// Each with another spelling, and with a change of meaning.
const ATOMS: [[&str; 3]; 12] = [
    ["[0-9]", "[0123456789]", "[1-9]"],
    ["[a-f]", "(?:[a-c]|[d-f])", "[a-g]"],
    ["[A-Za-z]", "[a-zA-Z]", "[A-Z]"],
    ["[a-z0-9_]", "[_0-9a-z]", "[a-z0-9_-]"],
    [r"\.", "[.]", "."],
    ["-", r"\x2d", "[-+]"],
    ["@", "[@]", "%"],
    [":", "(?::)", "[:;]"],
    ["/", "[/]", r"[/\\]"],
    [r"[^\n,]", r"[^,\n]", "[^,]"],
    ["=", "={1}", "=="],
    [r"\s", r"[\s]", r"\t"],
];

const WORDS: [&str; 12] = [
    "http", "https", "ftp", "file", "com", "org", "net", "info", "get", "put", "post", "id",
];

const COUNTS: [[&str; 3]; 6] = [
    ["+", "{1,}", "*"],
    ["*", "{0,}", "+"],
    ["?", "{0,1}", ""],
    ["{2}", "{2,2}", "{3}"],
    ["{1,3}", "{1,3}", "{1,4}"],
    ["{2,}", "{2,}", "{2,}?"],
];

/// One piece of a pattern, in three versions.
#[derive(Clone, Default)]
struct Versions {
    old: String,
    /// With the harmless edits alone.
    respelled: String,
    new: String,
}

impl Versions {
    fn new(old: &str, respelled: &str) -> Self {
        Self {
            old: old.to_owned(),
            respelled: respelled.to_owned(),
            new: respelled.to_owned(),
        }
    }

    fn then(mut self, next: &Self) -> Self {
        self.old += &next.old;
        self.respelled += &next.respelled;
        self.new += &next.new;
        self
    }

    /// Has the harmful edit replace it.
    fn harmed(self, new: &str) -> Self {
        let [open, close] = MARKS;
        Self {
            old: format!("{open}{}{close}", self.old),
            respelled: self.respelled,
            new: format!("{open}{new}{close}"),
        }
    }
}

struct Writer<'a> {
    rng: &'a mut Rng,
    /// How many places for the harmful edit are still to be passed over.
    countdown: isize,
    /// Whether the new pattern is laid out under the flag `x`.
    is_verbose: bool,
}

impl Writer<'_> {
    fn is_harmful(&mut self) -> bool {
        self.countdown -= 1;
        self.countdown == -1
    }

    fn sometimes<'t>(&mut self, old: &'t str, respelled: &'t str) -> Versions {
        Versions::new(
            old,
            if self.rng.u8(..4) == 0 {
                respelled
            } else {
                old
            },
        )
    }

    fn sequence(&mut self, length: usize, depth: usize) -> Versions {
        let mut all = Versions::default();
        for _ in 0..length {
            all = all.then(&self.item(depth));
            if self.is_verbose {
                all = all.then(&self.sometimes("", "  # a (note\n  "));
            }
        }
        all
    }

    fn item(&mut self, depth: usize) -> Versions {
        let [old, respelled, new] = ATOMS[self.rng.usize(..ATOMS.len())];
        let word = WORDS[self.rng.usize(..WORDS.len())];
        match self.rng.u8(..if depth == 0 { 6 } else { 11 }) {
            0..=2 if self.is_harmful() => match self.rng.u8(..4) {
                0 => Versions::new(old, old).harmed(""),
                1 => Versions::default().harmed(old),
                _ => Versions::new(old, old).harmed(new),
            },
            0..=2 => self.sometimes(old, respelled),
            3 => self.repeat(Versions::new(old, old)),
            // These rewrites are harmless only as a whole.
            4 if self.rng.bool() => self.sometimes(&format!("{old}+"), &format!("{old}{old}*")),
            4 => self.sometimes(&format!("{old}{{2}}"), &old.repeat(2)),
            5 if self.is_harmful() => {
                Versions::new(word, word).then(&Versions::default().harmed("z?"))
            }
            5 => Versions::new(word, word),
            6 => self.sometimes(
                &format!("(?:{word}{old}x|{word}{old}y)"),
                &format!("{word}{old}[xy]"),
            ),
            7 | 8 => self.choice(depth),
            _ => {
                let length = self.rng.usize(2..4);
                let group = self.sometimes("(", "(?:");
                let group = group.then(&self.sequence(length, depth - 1));
                self.repeat(group.then(&Versions::new(")", ")")))
            }
        }
    }

    fn repeat(&mut self, body: Versions) -> Versions {
        let [old, respelled, new] = COUNTS[self.rng.usize(..COUNTS.len())];
        if self.is_harmful() {
            return body.then(&Versions::new(old, old).harmed(new));
        }
        body.then(&self.sometimes(old, respelled))
    }

    fn choice(&mut self, depth: usize) -> Versions {
        let mut words = WORDS;
        self.rng.shuffle(&mut words);
        let mut branches = Vec::new();
        for word in &words[..self.rng.usize(2..5)] {
            let length = self.rng.usize(..3);
            branches.push(Versions::new(word, word).then(&self.sequence(length, depth - 1)));
        }
        let mut order: Vec<usize> = (0..branches.len()).collect();
        if self.rng.u8(..3) == 0 {
            self.rng.shuffle(&mut order);
        }
        let mut all = self.sometimes("(", "(?:");
        for (position, &moved) in order.iter().enumerate() {
            let bar = if position == 0 { "" } else { "|" };
            all = all.then(&Versions::new(bar, bar)).then(&Versions {
                old: branches[position].old.clone(),
                ..branches[moved].clone()
            });
        }
        if self.is_harmful() {
            all = all.then(&Versions::default().harmed("|other"));
        }
        all.then(&Versions::new(")", ")"))
    }
}

/// The pattern without its marks, and the characters that stood between them.
fn unmarked(text: &str) -> Option<(String, Range<usize>)> {
    let [start, end] = MARKS.map(|mark| text.chars().position(|c| c == mark));
    Some((text.replace(MARKS, ""), start?..end? - 1))
}

/// Whether they share a character, or one is empty and lies in the other or at its edge.
fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    let (start, end) = (a.start.max(b.start), a.end.min(b.end));
    start < end || (start == end && (a.is_empty() || b.is_empty()))
}

fn compared(
    sources: [&str; 2],
    dialect: Dialect,
    flags: [&str; 2],
    options: &Options,
) -> Comparison {
    let [left, right] = [0, 1].map(|side| {
        let operand = match dialect {
            Dialect::Php => Operand::pattern(&format!("~{}~", sources[side]), dialect, flags[side]),
            _ => Operand::pattern(sources[side], dialect, flags[side]),
        };
        operand.unwrap_or_else(|error| panic!("{error}"))
    });
    compare(&left, &right, options).unwrap()
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

#[test]
fn where_points_at_the_harmful_edit_among_harmless_ones() {
    use Dialect::{Go, Java, JavaScript, Pcre, Php, Python, Rust};
    let rng = &mut Rng::with_seed(setting("SAMELANG_SEED", 1));
    let (mut pairs, mut characters, mut underlined) = (0, 0, 0);
    let mut misses = Vec::new();
    while pairs < setting("SAMELANG_FUZZ_ROUNDS", 40) as usize {
        let dialect = rng
            .choice([Pcre, Python, JavaScript, Java, Go, Rust, Php])
            .unwrap();
        let is_verbose = !matches!(dialect, JavaScript | Go) && rng.u8(..4) == 0;
        let countdown = rng.isize(0..24);
        let mut writer = Writer {
            rng,
            countdown,
            is_verbose,
        };
        let versions = writer.sequence(12, 2);
        let (Some(old), Some(new)) = (unmarked(&versions.old), unmarked(&versions.new)) else {
            continue;
        };
        let mut options = Options::default().with_limits(Limits::default().with_max_states(3_000));
        options.views = vec![
            rng.choice([View::Full, View::Search, View::Span, View::All])
                .unwrap(),
        ];
        if options.views == [View::Full] {
            options.expect = rng.choice([Expect::Same, Expect::Subset]).unwrap();
        }
        let flags = ["", if is_verbose { "x" } else { "" }];
        let result = compared([&old.0, &new.0], dialect, flags, &options);
        // A moved branch is not always harmless, nor is every change of meaning harmful.
        let harmless = || compared([&old.0, &versions.respelled], dialect, flags, &options);
        if !result.verdict.is_refuted() || !harmless().verdict.is_proven() {
            continue;
        }

        pairs += 1;
        let shift = usize::from(dialect == Php);
        let wanted = [&old.1, &new.1].map(|range| range.start + shift..range.end + shift);
        let is_hit = result.location.as_ref().is_some_and(|location| {
            characters += old.0.len() + new.0.len();
            underlined += location.left.len() + location.right.len();
            // Where one side has nothing, it is the other that shows the edit.
            let mut sides = [&location.left, &location.right].into_iter().zip(&wanted);
            sides.all(|(found, wanted)| wanted.is_empty() || overlap(found, wanted))
        });
        if !is_hit {
            misses.push(format!("{}\n{}\n{result}", versions.old, versions.new));
        }
    }
    let summary = format!(
        "{} of {pairs} missed; a pattern has {} characters on average, of which {:.1} are underlined",
        misses.len(),
        characters / (2 * pairs),
        underlined as f64 / (2 * pairs) as f64,
    );
    println!("{}\n{summary}", misses.join("\n"));
    assert!(20 * misses.len() <= pairs, "{summary}");
    assert!(15 * underlined <= characters, "{summary}");
}
