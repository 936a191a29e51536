//! The member of a long class that accounts for a difference, as `Ä` does in a list of letters.

use std::ops::Range;

use super::diff::Ranges;
use super::parts::Part;
use super::trial::Trial;
use super::written::Outlined;
use crate::alphabet::CharSet;
use crate::regex::syntax;
use crate::regex::tree::Node;
use crate::regex::tree::encoding::Encoding;

/// A class of at most this many characters is taken in at a glance, and is underlined whole.
const SHORT_CLASS: usize = 20;

/// The most members of one class that are parsed to see what they hold.
const MOST_TRIED: usize = 64;

/// A class in square brackets.
struct Class<'a> {
    side: &'a Outlined<'a>,
    set: &'a CharSet,
    is_negated: bool,
    /// The place of each character, range or named class in it.
    members: Vec<Range<usize>>,
}

/// If `place` is a class on each side, and the two differ on one character of the witness: the
/// member that has that character, and what the other class has in its stead.
pub(super) fn narrow(
    sides: &[Outlined; 2],
    roots: &[Part; 2],
    place: &Ranges,
    trial: &Trial,
) -> Option<Ranges> {
    let is_short = |side: usize| sides[side].in_characters(&place[side]).len() <= SHORT_CLASS;
    let is_mixed = Encoding::of_mixed(&[&sides[0].tree, &sides[1].tree]).is_some();
    if (is_short(0) && is_short(1)) || is_mixed {
        return None;
    }
    let [left, right] = [0, 1].map(|side| Class::at(&sides[side], &roots[side], &place[side]));
    let classes = [left?, right?];
    let differs = |&&code: &&u32| classes[0].set.contains(code) != classes[1].set.contains(code);
    let mut codes = trial.text.iter().filter(differs);
    let code = *codes.next()?;
    if codes.any(|&other| other != code) || classes[0].is_negated != classes[1].is_negated {
        return None;
    }

    let side = usize::from(classes[1].set.contains(code) != classes[1].is_negated);
    let (own, other) = (&classes[side], &classes[1 - side]);
    // A member that the other class lacks is the likeliest.
    let mut order: Vec<usize> = (0..own.members.len()).collect();
    order.sort_by_cached_key(|&member| other.position(own.text(member)).is_some());
    let mut likeliest = order.into_iter().take(MOST_TRIED);
    let member = likeliest.find(|&member| own.has(member, code))?;
    let mut ranges = place.clone();
    ranges[side] = own.members[member].clone();
    ranges[1 - side] = other.counterpart(own, member);
    Some(ranges)
}

impl<'a> Class<'a> {
    fn at(side: &'a Outlined, root: &'a Part, place: &Range<usize>) -> Option<Self> {
        const MOST_MEMBERS: usize = 2_000;
        let Node::Set(set) = root.atoms().find(|atom| atom.range == *place)?.node else {
            return None;
        };
        let text = &side.written.source[place.clone()];
        let inside = text.strip_prefix('[')?.strip_suffix(']')?;
        let mut rest = inside.strip_prefix('^').unwrap_or(inside);
        let is_negated = rest.len() < inside.len();
        // With set operations or quoting, a member does not stand for itself.
        if ["&&", "--", "~~", r"\Q"]
            .iter()
            .any(|mark| rest.contains(mark))
        {
            return None;
        }
        let mut members = Vec::new();
        while !rest.is_empty() {
            let mut length = atom_length(rest);
            if let Some(high) = rest[length..]
                .strip_prefix('-')
                .filter(|high| !high.is_empty())
            {
                length += 1 + atom_length(high);
            }
            let start = place.end - 1 - rest.len();
            members.push(start..start + length);
            rest = &rest[length..];
        }
        (1..=MOST_MEMBERS).contains(&members.len()).then_some(Self {
            side,
            set,
            is_negated,
            members,
        })
    }

    fn text(&self, member: usize) -> &'a str {
        &self.side.written.source[self.members[member].clone()]
    }

    fn position(&self, text: &str) -> Option<usize> {
        (0..self.members.len()).find(|&member| self.text(member) == text)
    }

    /// Whether a member has the character. The parser says so, of a class with that member alone.
    fn has(&self, member: usize, code: u32) -> bool {
        let written = self.side.written;
        let class = match self.text(member) {
            "^" => return code == u32::from('^'),
            text => format!("[{text}]"),
        };
        let mut flags = written.flags.to_owned();
        let trailing = written.source[self.side.trailing_flags().unwrap_or_default()].chars();
        flags.extend(trailing.filter(char::is_ascii_alphabetic));
        let tree = syntax::parse(&class, written.dialect, &flags);
        tree.is_ok_and(|tree| tree.root.sets().any(|set| set.contains(code)))
    }

    /// The same member as the other class has, or else those of its own that stand at that place.
    fn counterpart(&self, other: &Self, member: usize) -> Range<usize> {
        if let Some(same) = self.position(other.text(member)) {
            return self.members[same].clone();
        }
        let mut before = (0..member).rev().map(|earlier| other.text(earlier));
        let last_shared = before.find_map(|text| self.position(text));
        let first = last_shared.map_or(0, |shared| shared + 1);
        let start = last_shared.map_or(self.members[0].start, |shared| self.members[shared].end);
        let is_own = |&own: &usize| other.position(self.text(own)).is_none();
        let last = (first..self.members.len()).take_while(is_own).last();
        start..last.map_or(start, |last| self.members[last].end)
    }
}

/// The bytes of the character, escape or `[:name:]` that begins the text. A wrong guess only makes
/// a member that does not parse.
fn atom_length(text: &str) -> usize {
    let up_to = |end: &str| text.find(end).map_or(text.len(), |at| at + end.len());
    let with_digits = |most: usize| {
        let digits = text.bytes().skip(2).take(most);
        2 + digits.take_while(u8::is_ascii_hexdigit).count()
    };
    match text.as_bytes() {
        [b'[', b':', ..] => up_to(":]"),
        [b'\\', b'p' | b'P' | b'x' | b'u' | b'o' | b'N', b'{', ..] => up_to("}"),
        [b'\\', b'x', ..] => with_digits(2),
        [b'\\', b'u', ..] => with_digits(4),
        [b'\\', b'U', ..] => with_digits(8),
        [b'\\', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => 4,
        [b'\\', b'p' | b'P' | b'c', _, ..] => text.ceil_char_boundary(3),
        [b'\\', _, ..] => text.ceil_char_boundary(2),
        _ => text.ceil_char_boundary(1),
    }
}
