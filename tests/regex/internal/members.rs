//! Which characters a class holds, against the real engines: every property, every pair of cases,
//! and the names of blocks and characters. This is what `tree/editions.txt` is taken from.
//!
//! The programs in `tests/regex/engines/members` read the questions of [`super::engines`], with one
//! long text. Each replies `error`, or the first and last code point of every match.

use std::collections::BTreeSet;

use super::engines::{Batch, Case, run_driver};
use super::support::assert_none;
use crate::alphabet::CharSet;
use crate::question::Dialect::{self, Go, Java, JavaScript, Pcre, Python};
use crate::regex::syntax::parse;
use crate::regex::syntax::versions::{Rules, Version};
use crate::regex::tree::edition::{self, Edition};
use crate::regex::tree::unicode::surrogates;
use crate::regex::tree::{Node, Units};

/// Every code point of the planes that have characters, and the edges of the others.
fn telling_code_points() -> CharSet {
    let mut ranges = vec![(0, 0x3_4000), (0xe_0000, 0xe_1000)];
    for plane in 3..=16 {
        let start = plane << 16;
        ranges.extend([(start, start + 1), (start + 0xfffd, start + 0xffff)]);
    }
    CharSet::from_ranges(ranges).minus(&surrogates())
}

fn case(flags: &str, pattern: String) -> Case {
    let flags = flags.to_owned();
    Case { pattern, flags }
}

/// Which of `tried` the engine puts in each class, unless it refuses the class.
fn real_members(dialect: Dialect, tried: &CharSet, classes: &[Case]) -> Vec<Option<CharSet>> {
    let runs = |class: &Case| case(&class.flags, format!("{}+", class.pattern));
    let batch = Batch {
        texts: &[tried.iter().collect()],
        cases: &classes.iter().map(runs).collect::<Vec<_>>(),
    };
    let range = |run: &str| {
        let (first, last) = run.split_once('-').unwrap();
        (first.parse().unwrap(), last.parse().unwrap())
    };
    let mut sets = Vec::new();
    for line in run_driver(dialect.family(), "members", &[batch]).lines() {
        let runs = line.split_whitespace().map(range);
        sets.push((line != "error").then(|| CharSet::from_ranges(runs).intersect(tried)));
    }
    assert_eq!(sets.len(), classes.len());
    sets
}

/// How the parser's class differs from the engine's.
fn fault(
    dialect: Dialect,
    class: &Case,
    tried: &CharSet,
    real: Option<&CharSet>,
) -> Option<String> {
    let Case { pattern, flags } = class;
    let fault = match (parse(pattern, dialect, flags), real) {
        (Err(_), None) => return None,
        (Err(_), Some(_)) => "is accepted by the engine".to_owned(),
        (Ok(_), None) => "is refused by the engine".to_owned(),
        (Ok(tree), Some(real)) => {
            let Node::Set(own) = &tree.root else {
                panic!("{pattern} is no class")
            };
            let wrong = own.intersect(tried).symmetric_difference(real);
            if wrong.is_empty() {
                return None;
            }
            format!("differs on {:.60}", written(&wrong))
        }
    };
    Some(format!("/{pattern}/{flags} {fault}"))
}

fn check(dialect: Dialect, tried: &CharSet, classes: &[Case]) {
    let mut faults = Vec::new();
    for (class, real) in classes.iter().zip(real_members(dialect, tried, classes)) {
        faults.extend(fault(dialect, class, tried, real.as_ref()));
    }
    assert_none(faults, classes.len(), 1);
}

/// As in `editions.txt`.
fn written(set: &CharSet) -> String {
    let range = |&(low, high): &(u32, u32)| {
        if low == high {
            format!("{low:X}")
        } else {
            format!("{low:X}-{high:X}")
        }
    };
    let ranges: Vec<String> = set.ranges().iter().map(range).collect();
    ranges.join(" ")
}

/// One spelling of a property in a dialect.
struct Property {
    class: Case,
    /// All its names, as `Edition::property` takes them.
    names: Vec<String>,
}

fn properties_of(family: Dialect) -> Vec<Property> {
    let mut properties = Vec::new();
    for line in include_str!("../../../fixtures/regex/properties.txt").lines() {
        let (kind, entries) = line.split_once(' ').unwrap();
        // The prefix in a pattern, and that for `Edition::property`.
        let prefixes: &[_] = match (kind, family) {
            ("category", _) => &[("", "gc=")],
            ("script", Pcre | JavaScript) => &[("sc=", "sc="), ("scx=", "scx=")],
            ("script", Java) => &[("Is", "sc=")],
            ("script", _) => &[("", "sc=")],
            ("binary", Java) => &[("Is", "")],
            ("binary", _) => &[("", "")],
            _ => &[],
        };
        for (in_pattern, in_table) in prefixes {
            for entry in entries.split(' ') {
                let names = || entry.split(',');
                properties.extend(names().map(|name| Property {
                    class: case("u", format!(r"\p{{{in_pattern}{name}}}")),
                    names: names().map(|name| format!("{in_table}{name}")).collect(),
                }));
            }
        }
    }
    if family != JavaScript {
        for property in &mut properties {
            property.class.flags.clear();
        }
    }
    properties
}

/// Every property has the engine's members. Where one has not, the fault gives the line that
/// `editions.txt` would need.
pub(super) fn properties(dialect: Dialect) {
    let edition = Rules::new(Version::of(dialect)).properties();
    let tried = telling_code_points();
    let properties = properties_of(dialect.family());
    let classes: Vec<Case> = properties.iter().map(|own| own.class.clone()).collect();
    let reals = real_members(dialect, &tried, &classes);
    let is_known = |names: &[String]| {
        let mut all = properties.iter().zip(&reals);
        all.any(|(property, real)| property.names == names && real.is_some())
    };

    let mut faults = Vec::new();
    for (Property { class, names }, real) in properties.iter().zip(&reals) {
        // The name of a script may be spelled more loosely than the engine allows.
        // Go 1.26.3 has lost the scripts whose names are not one plain word.
        let is_lost =
            dialect == Dialect::Go1_26 && (names[0].contains('_') || names[0] == "sc=SignWriting");
        if real.is_none() && names[0].starts_with("sc") && (is_lost || is_known(names)) {
            continue;
        }
        let Some(fault) = fault(dialect, class, &tried, real.as_ref()) else {
            continue;
        };
        faults.push(fault);
        if let Some(real) = real {
            let guess = edition
                .uncorrected(&names[0])
                .unwrap_or_default()
                .intersect(&tried);
            let keys: BTreeSet<String> = names.iter().map(|name| edition::key(name)).collect();
            let keys = Vec::from_iter(keys).join(",");
            let wrong = written(&guess.symmetric_difference(real));
            println!("{} {keys} {wrong}", edition.number());
        }
    }
    assert_none(faults, reals.iter().flatten().count(), 100);
}

/// The classes of `classes.txt` have the engine's members.
pub(super) fn members(dialect: Dialect) {
    let mut all = Vec::new();
    for line in include_str!("../../../fixtures/regex/classes.txt").lines() {
        let mut fields = line.split(' ');
        if [dialect.name(), dialect.family().name()].contains(&fields.next().unwrap()) {
            let flags = fields.next().expect(line).replace('-', "");
            all.extend(fields.map(|pattern| case(&flags, pattern.to_owned())));
        }
    }
    let (mut in_units, mut in_characters) = (Vec::new(), Vec::new());
    for class in all {
        let tree = parse(&class.pattern, dialect, &class.flags).unwrap();
        match (tree.root, tree.units) {
            (Node::Set(_), Units::Utf16) => in_units.push(class),
            (Node::Set(_), _) => in_characters.push(class),
            _ => {}
        }
    }
    let tried = telling_code_points();
    check(dialect, &tried, &in_characters);
    if !in_units.is_empty() {
        check(
            dialect,
            &tried.intersect(&CharSet::range(0, 0xffff)),
            &in_units,
        );
    }
}

/// Ignoring case, each character matches the same others as in the engine.
pub(super) fn cases(dialect: Dialect) {
    let cased = Edition::V17.table("Changes_When_Casemapped");
    let check_all = |flags: &str, tried: &CharSet| {
        let chars = tried.iter().filter_map(char::from_u32);
        let classes: Vec<Case> = chars.map(|c| case(flags, format!("[{c}]"))).collect();
        check(dialect, tried, &classes);
    };
    match dialect.family() {
        JavaScript => {
            check_all("iu", &cased);
            check_all("i", &cased.intersect(&CharSet::range(0, 0xffff)));
        }
        // What Java makes of a `ß` is a known departure.
        Java => check_all("iu", &cased.minus(&CharSet::single('ß'.into()))),
        Python | Pcre | Go => check_all("i", &cased),
        other => panic!("{other} has no program"),
    }
}

/// Java's blocks in every spelling.
pub(super) fn blocks(dialect: Dialect) {
    let mut classes = Vec::new();
    let mut edges = Vec::new();
    for code in (0..=CharSet::MAX).step_by(16) {
        if code <= 0x3_4000 || code >= 0xe_0000 {
            edges.extend([(code, code), (code + 15, code + 15)]);
        }
        let block = char::from_u32(code).and_then(unicode_blocks::find_unicode_block);
        if let Some(name) = block
            .filter(|own| own.start() == code)
            .map(|own| own.name())
        {
            let spellings = [
                format!("In{}", name.replace(' ', "")),
                format!("blk={}", name.to_lowercase()),
                format!("block={}", name.replace([' ', '-'], "_")),
                format!("In{}", name.replace([' ', '-'], "")),
            ];
            classes.extend(spellings.map(|name| case("", format!(r"\p{{{name}}}"))));
        }
    }
    check(
        dialect,
        &CharSet::from_ranges(edges).minus(&surrogates()),
        &classes,
    );
}

/// `\N{...}` with the names of some characters of every age, and with those of `names.txt`.
pub(super) fn names(dialect: Dialect) {
    let listed = include_str!("../../../fixtures/regex/names.txt").lines();
    let mut names: Vec<String> = listed.skip(1).map(String::from).collect();
    for code in (0..0x2_0000).step_by(211) {
        let name = char::from_u32(code).and_then(unicode_names2::name);
        names.extend(name.map(|name| name.to_string()));
    }
    let mut classes = Vec::new();
    let mut found = Vec::new();
    for name in names {
        for spelled in [name.to_lowercase(), name] {
            let class = case("", format!(r"\N{{{spelled}}}"));
            if let Ok(tree) = parse(&class.pattern, dialect, "") {
                found.extend(tree.root.sets().flat_map(|set| set.ranges()));
            }
            classes.push(class);
        }
    }
    check(dialect, &CharSet::from_ranges(found), &classes);
}
