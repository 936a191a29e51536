//! JavaScript patterns, read by the parser of the Oxc project.

use std::collections::BTreeSet;

use oxc_allocator::Allocator;
use oxc_regular_expression::ast::{
    BoundaryAssertionKind, CharacterClass, CharacterClassContents, CharacterClassContentsKind,
    CharacterClassEscapeKind, Disjunction, LookAroundAssertionKind, Modifier, Term,
    UnicodePropertyEscape,
};
use oxc_regular_expression::{LiteralParser, Options};

use super::{MAX_RANGES, too_deep, too_large, v8};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::stack::with_room;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::unicode::{ASCII_DIGIT, ASCII_WORD, property, spans};
use crate::regex::tree::{MAX_NESTING, Node, Tree, Units};

const LINE_BREAKS: &str = "\n\n\r\r\u{2028}\u{2029}";
const SPACES: &str = "\t\r  \u{a0}\u{a0}\u{1680}\u{1680}\u{2000}\u{200a}\u{2028}\u{2029}\u{202f}\u{202f}\
                      \u{205f}\u{205f}\u{3000}\u{3000}\u{feff}\u{feff}";

/// Nesting beyond this is parsed on a stack of its own.
const SHALLOW: usize = 40;

/// The characters of a pattern that are not escaped, each with its offset and the number of classes
/// open around it.
fn unescaped(source: &str, classes_nest: bool) -> impl Iterator<Item = (usize, char, usize)> {
    let (mut chars, mut classes) = (source.char_indices(), 0_usize);
    std::iter::from_fn(move || {
        loop {
            let (at, c) = chars.next()?;
            match c {
                '\\' => _ = chars.next(),
                '[' if classes == 0 || classes_nest => classes += 1,
                ']' => classes = classes.saturating_sub(1),
                _ => {}
            }
            if c != '\\' {
                return Some((at, c, classes));
            }
        }
    })
}

/// The body and the flags, if the text is exactly one `/.../flags` literal.
pub(super) fn split_literal(source: &str) -> Option<(&str, &str)> {
    let rest = source
        .strip_prefix('/')
        .filter(|rest| !rest.starts_with(['/', '*']))?;
    let (end, ..) = unescaped(rest, false).find(|&(_, c, classes)| c == '/' && classes == 0)?;
    let flags = &rest[end + 1..];
    let is_flag =
        |(at, letter): (usize, char)| "dgimsuvy".contains(letter) && !flags[..at].contains(letter);
    flags
        .char_indices()
        .all(is_flag)
        .then_some((&rest[..end], flags))
}

pub(super) fn parse(source: &str, flags: &str) -> Result<Tree> {
    if flags.contains('u') && flags.contains('v') {
        return Err(Error::usage("the flags u and v cannot be used together"));
    }
    let (mut groups, mut deepest) = (0_usize, 0);
    for (at, c, classes) in unescaped(source, flags.contains('v')) {
        match c {
            '(' if classes == 0 => groups += 1,
            ')' if classes == 0 => groups = groups.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(groups + classes);
        if deepest > MAX_NESTING {
            return Err(too_deep(source, at));
        }
    }
    if deepest > SHALLOW {
        with_room(|| read(source, flags))?
    } else {
        read(source, flags)
    }
}

/// A pattern with the escapes that the parser misreads spelled as `\xHH`: `\cA` in a class, `\01`
/// when there is a group 1, and an octal escape such as `\400` that ends before its third digit.
struct Respelled<'a> {
    source: &'a str,
    text: String,
    /// The offset after each such escape, in the text and in the source.
    ends: Vec<(usize, usize)>,
}

impl<'a> Respelled<'a> {
    fn new(source: &'a str, mode: Option<&str>) -> Result<Self> {
        let (mut text, mut ends, mut next) = (String::new(), vec![(0, 0)], 0);
        let (mut others, mut classes) = (unescaped(source, mode == Some("v")).peekable(), 0);
        let has_few_groups = source.matches('(').count() < 400;
        for (at, _) in source.match_indices('\\') {
            if at < next {
                continue;
            }
            next = at + 2;
            while let Some((.., around)) = others.next_if(|&(offset, ..)| offset < at) {
                classes = around;
            }
            let octal = |digits: &[u8]| {
                (
                    digits
                        .iter()
                        .fold(0, |code, digit| code * 8 + (digit - b'0')),
                    digits.len(),
                )
            };
            let rest = &source.as_bytes()[at + 1..];
            let (code, length) = match *rest {
                [b'c', letter, ..] if letter.is_ascii_alphabetic() => (letter % 32, 2),
                [] => return Err(Error::syntax(r"the pattern ends with a \").at(source, at)),
                [b'c', ..] | [b'0', b'0'..=b'9', ..] if mode.is_some() => {
                    return Err(
                        Error::syntax("this escape is not allowed with the flag u or v")
                            .at(source, at),
                    );
                }
                _ if mode.is_some() => continue,
                [b'c', digit @ (b'0'..=b'9' | b'_'), ..] if classes > 0 => (digit % 32, 2),
                [b'0', ..] => octal(
                    &rest[..rest
                        .iter()
                        .take(3)
                        .take_while(|byte| matches!(byte, b'0'..=b'7'))
                        .count()],
                ),
                [b'4'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] if classes > 0 || has_few_groups => {
                    octal(&rest[..2])
                }
                _ => continue,
            };
            text += &format!(r"{}\x{code:02x}", &source[ends[ends.len() - 1].1..at]);
            ends.push((text.len(), at + 1 + length));
        }
        Ok(Self {
            source,
            text: text + &source[ends[ends.len() - 1].1..],
            ends,
        })
    }

    /// The offset in the source of one in the text.
    fn origin(&self, offset: u32) -> usize {
        let (in_text, in_source) =
            self.ends[self.ends.partition_point(|end| end.0 <= offset as usize) - 1];
        (in_source + offset as usize - in_text).min(self.source.len())
    }
}

fn read(source: &str, flags: &str) -> Result<Tree> {
    let allocator = Allocator::default();
    let mode = ["u", "v"].into_iter().find(|mode| flags.contains(mode));
    let respelled = Respelled::new(source, mode)?;
    let pattern = LiteralParser::new(&allocator, &respelled.text, mode, Options::default())
        .parse()
        .map_err(|error| {
            let offset = error.labels.iter().next().map_or(0, |label| label.offset());
            let message = error
                .message
                .trim_start_matches("Invalid regular expression: ");
            let mut letters = message.chars();
            let message: String = letters
                .next()
                .into_iter()
                .flat_map(char::to_lowercase)
                .chain(letters)
                .collect();
            Error::syntax(message).at(source, respelled.origin(offset))
        })?;
    let mut translator = Translator {
        pattern: &respelled,
        unicode: mode.is_some(),
        sets: mode == Some("v"),
        ignore_case: flags.contains('i'),
        multiline: flags.contains('m'),
        dot_all: flags.contains('s'),
        groups: 0,
        names: Vec::new(),
        ranges: 0,
    };
    let mut root = translator.disjunction(&pattern.body)?;
    if !translator.names.is_empty() && source.contains(r"\k") {
        // A reference may come before its group, so read again now that the names are known.
        (translator.groups, translator.ranges) = (0, 0);
        root = translator.disjunction(&pattern.body)?;
    }
    Ok(Tree {
        departures: v8::departures(&pattern.body, &root, source, flags),
        root: if flags.contains('y') {
            Node::SearchStart.then(root)
        } else {
            root
        },
        groups: translator.groups,
        names: translator.names,
        units: if mode.is_some() {
            Units::Paired
        } else {
            Units::Utf16
        },
        dialect: Dialect::JavaScript,
    })
}

/// What a class matches. With the `v` flag, that can include strings of other lengths than one.
#[derive(Default)]
struct Members {
    chars: CharSet,
    strings: BTreeSet<Vec<u32>>,
}

impl From<CharSet> for Members {
    fn from(chars: CharSet) -> Self {
        Self {
            chars,
            strings: BTreeSet::new(),
        }
    }
}

struct Translator<'a> {
    pattern: &'a Respelled<'a>,
    unicode: bool,
    /// The `v` flag.
    sets: bool,
    ignore_case: bool,
    multiline: bool,
    dot_all: bool,
    groups: u32,
    names: Vec<(u32, String)>,
    ranges: usize,
}

impl Translator<'_> {
    fn fold(&self) -> Option<Fold> {
        self.ignore_case.then_some(if self.unicode {
            Fold::Simple
        } else {
            Fold::Upper
        })
    }

    fn folded(&self, set: CharSet) -> CharSet {
        self.fold().map(|fold| fold.close(&set)).unwrap_or(set)
    }

    fn literal(&self, code: u32) -> Node {
        Node::set(self.folded(CharSet::single(code)))
    }

    fn disjunction(&mut self, disjunction: &Disjunction) -> Result<Node> {
        let mut branches = Vec::with_capacity(disjunction.body.len());
        for alternative in &disjunction.body {
            branches.push(Node::concat(
                alternative
                    .body
                    .iter()
                    .map(|term| self.term(term))
                    .collect::<Result<_>>()?,
            ));
        }
        Ok(Node::alt(branches))
    }

    fn term(&mut self, term: &Term) -> Result<Node> {
        Ok(match term {
            Term::Character(c) => self.literal(c.value),
            Term::Dot(_) if self.dot_all => Node::any(),
            Term::Dot(_) => Node::set(spans(LINE_BREAKS).complement()),
            Term::CharacterClassEscape(escape) => Node::set(self.shorthand(escape.kind)),
            Term::UnicodePropertyEscape(escape) if escape.strings => Node::Opaque {
                feature: "a property of strings",
                text: format!("{:?}{}", self.fold(), escape.name).into(),
            },
            Term::UnicodePropertyEscape(escape) => Node::set(self.property(escape)?),
            Term::CharacterClass(class) => self.class_node(class)?,
            Term::BoundaryAssertion(assertion) => self.assertion(assertion.kind),
            Term::LookAroundAssertion(look) => {
                use LookAroundAssertionKind::{Lookbehind, NegativeLookahead, NegativeLookbehind};
                let behind = matches!(look.kind, Lookbehind | NegativeLookbehind);
                self.disjunction(&look.body)?.look(
                    behind,
                    matches!(look.kind, NegativeLookahead | NegativeLookbehind),
                )
            }
            Term::Quantifier(repeat) => {
                // No string is this long, and engines read such a count as no bound.
                let count = |count: u64| {
                    u32::try_from(count)
                        .ok()
                        .filter(|&count| count < i32::MAX as u32)
                };
                let (min, max) = (
                    count(repeat.min).unwrap_or(i32::MAX as u32),
                    repeat.max.and_then(count),
                );
                self.term(&repeat.body)?
                    .repeat(min, max, repeat.greedy, Dialect::JavaScript)
            }
            Term::CapturingGroup(group) => {
                self.groups += 1;
                let number = self.groups;
                if self.names.last().is_none_or(|last| last.0 < number) {
                    self.names
                        .extend(group.name.as_ref().map(|name| (number, name.to_string())));
                }
                Node::Group(number, Box::new(self.disjunction(&group.body)?))
            }
            Term::IgnoreGroup(group) => {
                let outer = (self.ignore_case, self.multiline, self.dot_all);
                if let Some(change) = &group.modifiers {
                    let now = |was, flag| {
                        (was || change.enabling.contains(flag)) && !change.disabling.contains(flag)
                    };
                    (self.ignore_case, self.multiline, self.dot_all) = (
                        now(outer.0, Modifier::I),
                        now(outer.1, Modifier::M),
                        now(outer.2, Modifier::S),
                    );
                }
                let body = self.disjunction(&group.body)?;
                (self.ignore_case, self.multiline, self.dot_all) = outer;
                body
            }
            Term::IndexedReference(reference) => self.reference(reference.index),
            // Of the groups that share a name, at most one has taken part, and the others add
            // nothing.
            Term::NamedReference(reference) => {
                let named = self
                    .names
                    .iter()
                    .filter(|known| known.1 == reference.name.as_str());
                Node::concat(named.map(|known| self.reference(known.0)).collect())
            }
        })
    }

    fn reference(&self, group: u32) -> Node {
        Node::Backref {
            group,
            fold: self.fold(),
            or_empty: true,
        }
    }

    fn assertion(&self, kind: BoundaryAssertionKind) -> Node {
        match kind {
            BoundaryAssertionKind::Start if self.multiline => Node::line_start(&spans(LINE_BREAKS)),
            BoundaryAssertionKind::Start => Node::text_start(),
            BoundaryAssertionKind::End if self.multiline => Node::line_end(&spans(LINE_BREAKS)),
            BoundaryAssertionKind::End => Node::text_end(),
            _ => {
                let word = Node::set(self.shorthand(CharacterClassEscapeKind::W));
                Node::boundary(
                    word.clone(),
                    word,
                    kind == BoundaryAssertionKind::NegativeBoundary,
                )
            }
        }
    }

    fn shorthand(&self, kind: CharacterClassEscapeKind) -> CharSet {
        use CharacterClassEscapeKind::{D, NegativeD, NegativeS, NegativeW, S, W};
        let set = match kind {
            D | NegativeD => CharSet::clone(&ASCII_DIGIT),
            S | NegativeS => spans(SPACES),
            W | NegativeW => self.folded(CharSet::clone(&ASCII_WORD)),
        };
        if matches!(kind, D | S | W) {
            set
        } else {
            set.complement()
        }
    }

    fn property(&mut self, escape: &UnicodePropertyEscape) -> Result<CharSet> {
        let name = escape
            .value
            .as_ref()
            .map_or(escape.name.to_string(), |value| {
                format!("{}={value}", escape.name)
            });
        let (source, at) = (self.pattern.source, self.pattern.origin(escape.span.start));
        let unknown = || {
            Error::unsupported(format!("the property {name} is not supported here")).at(source, at)
        };
        let set = property(&name)
            .filter(|_| !escape.strings)
            .ok_or_else(unknown)?;
        self.ranges += set.ranges().len();
        Ok(match escape.negative {
            _ if self.ranges > MAX_RANGES => return Err(too_large(source, at)),
            true if self.sets => self.folded(set).complement(),
            true => self.folded(set.complement()),
            false => self.folded(set),
        })
    }

    /// A class tries its longest strings first.
    fn class_node(&mut self, class: &CharacterClass) -> Result<Node> {
        let Members { chars, strings } = self.class(class)?;
        let mut choices: Vec<(usize, Node)> = vec![(1, Node::set(chars))];
        let spelled =
            |text: &Vec<u32>| Node::Concat(text.iter().map(|&code| self.literal(code)).collect());
        choices.extend(strings.iter().map(|text| (text.len(), spelled(text))));
        choices.sort_by_key(|choice| std::cmp::Reverse(choice.0));
        Ok(Node::alt(
            choices.into_iter().map(|choice| choice.1).collect(),
        ))
    }

    fn class(&mut self, class: &CharacterClass) -> Result<Members> {
        let mut operands = class
            .body
            .iter()
            .map(|part| self.member(part))
            .collect::<Result<Vec<_>>>()?;
        let mut all = Members::default();
        if class.kind == CharacterClassContentsKind::Union {
            all.chars = CharSet::from_ranges(
                operands
                    .iter()
                    .flat_map(|part| part.chars.ranges())
                    .copied(),
            );
            operands
                .iter_mut()
                .for_each(|part| all.strings.append(&mut part.strings));
        } else {
            let keeps_common = class.kind == CharacterClassContentsKind::Intersection;
            let combine = |mut all: Members, part: Members| {
                all.chars = if keeps_common {
                    all.chars.intersect(&part.chars)
                } else {
                    all.chars.minus(&part.chars)
                };
                all.strings
                    .retain(|text| part.strings.contains(text) == keeps_common);
                all
            };
            all = operands.into_iter().reduce(combine).unwrap_or(all);
        }
        Ok(if class.negative {
            all.chars.complement().into()
        } else {
            all
        })
    }

    fn member(&mut self, member: &CharacterClassContents) -> Result<Members> {
        Ok(match member {
            CharacterClassContents::Character(c) => self.folded(CharSet::single(c.value)).into(),
            CharacterClassContents::CharacterClassRange(range) => self
                .folded(CharSet::range(range.min.value, range.max.value))
                .into(),
            CharacterClassContents::CharacterClassEscape(escape) => {
                self.shorthand(escape.kind).into()
            }
            CharacterClassContents::UnicodePropertyEscape(escape) => self.property(escape)?.into(),
            CharacterClassContents::NestedCharacterClass(class) => self.class(class)?,
            CharacterClassContents::ClassStringDisjunction(choices) => {
                // Strings that differ only in case are stored alike, so that they can be
                // subtracted.
                let usual = |code: u32| self.folded(CharSet::single(code)).least().unwrap_or(code);
                let texts = choices
                    .body
                    .iter()
                    .map(|text| text.body.iter().map(|c| usual(c.value)).collect());
                let (single, strings): (BTreeSet<Vec<u32>>, _) =
                    texts.partition(|text: &Vec<u32>| text.len() == 1);
                Members {
                    chars: self.folded(CharSet::from_ranges(single.iter().map(|c| (c[0], c[0])))),
                    strings,
                }
            }
        })
    }
}
