//! A fast parser for the plain XML that JFLAP itself writes.
//!
//! It only ever accepts. On anything else, right or wrong, it gives `None`, and the general parser
//! decides. A test checks that both read alike whatever this one accepts.
//!
//! It is here because it saves 31% of the instructions that grading a class takes: 108 million
//! against 157 million, by `valgrind --tool=callgrind` on `samelang grade -j1`, for 500 random DFAs
//! of 3 to 8 states in JFLAP 7's layout. For the second figure, each file had `<?a?>` after its XML
//! declaration, where this parser gives up at once.

use super::node::{BYTES_PER_NODE, MAX_DEPTH, Node};

/// The elements whose own text is never read. Their indentation is skipped, not kept.
const CONTAINERS: [&str; 4] = ["transition", "state", "automaton", "structure"];

/// JFLAP writes this before every line break. It is the only entity that is accepted.
const CARRIAGE_RETURN: &[u8] = b"&#13;";

/// The elements of a well-formed document with no entity in any text that matters.
pub(super) fn parse(source: &str) -> Option<Vec<Node<'_>>> {
    let mut parser = Parser {
        source,
        nodes: Vec::with_capacity(source.len() / BYTES_PER_NODE),
        open: Vec::new(),
    };
    let mut offset = 0;
    loop {
        let text = scan_text(source.as_bytes(), offset)?;
        if text.end == source.len() {
            break;
        }
        parser.keep_text(&text)?;
        offset = text.end + parser.markup(text.end)?;
    }
    let has_one_root = parser.nodes.first()?.end == parser.nodes.len();
    (parser.open.is_empty() && has_one_root).then_some(parser.nodes)
}

/// What stands between two tags.
struct Text {
    start: usize,
    /// The offset of the next `<`, or the end of the source.
    end: usize,
    /// Whether it has only white space and [`CARRIAGE_RETURN`].
    is_blank: bool,
}

#[inline]
fn scan_text(bytes: &[u8], start: usize) -> Option<Text> {
    let mut end = start;
    let mut is_blank = true;
    loop {
        match bytes.get(end) {
            None | Some(b'<') => {
                return Some(Text {
                    start,
                    end,
                    is_blank,
                });
            }
            Some(b'&') if bytes[end..].starts_with(CARRIAGE_RETURN) => end += CARRIAGE_RETURN.len(),
            Some(b'&') => return None,
            Some(byte) => {
                is_blank = is_blank && byte.is_ascii_whitespace();
                end += 1;
            }
        }
    }
}

struct Parser<'a> {
    source: &'a str,
    nodes: Vec<Node<'a>>,
    /// The positions of the elements that are not closed yet, outermost first.
    open: Vec<usize>,
}

impl Parser<'_> {
    /// Text must be either indentation, or all that an element holds, as in `<x>80.0</x>`.
    #[inline]
    fn keep_text(&mut self, text: &Text) -> Option<()> {
        let node = match self.open.last() {
            Some(&innermost) if innermost + 1 == self.nodes.len() => &mut self.nodes[innermost],
            // It follows a child, or is outside the root.
            _ => return text.is_blank.then_some(()),
        };
        if text.is_blank && CONTAINERS.contains(&node.name()) {
            return Some(());
        }
        let bytes = self.source.as_bytes();
        let is_before_closing_tag = bytes.get(text.end + 1) == Some(&b'/');
        let has_entity = bytes[text.start..text.end].contains(&b'&');
        if !is_before_closing_tag || has_entity || !node.text.is_empty() {
            return None;
        }
        node.text = self.source[text.start..text.end].into();
        Some(())
    }

    /// Reads the tag, comment or declaration whose `<` is at `offset`, and returns its length.
    #[inline]
    fn markup(&mut self, offset: usize) -> Option<usize> {
        match *self.source.as_bytes().get(offset + 1)? {
            b'/' => self.closing_tag(offset),
            b'?' if offset == 0 => {
                let end = self.source.find("?>")?;
                (end >= "<?xml".len()).then_some(end + "?>".len())
            }
            b'!' => {
                let comment = self.source[offset..].strip_prefix("<!--")?;
                Some("<!--".len() + comment.find("-->")? + "-->".len())
            }
            _ => self.opening_tag(offset),
        }
    }

    #[inline]
    fn closing_tag(&mut self, offset: usize) -> Option<usize> {
        let end = self.nodes.len();
        let node = &mut self.nodes[self.open.pop()?];
        node.end = end;
        let rest = &self.source.as_bytes()[offset + "</".len()..];
        let after_name = rest.strip_prefix(node.name().as_bytes())?;
        after_name
            .starts_with(b">")
            .then_some(node.name_length + "</>".len())
    }

    /// Reads `<name>` or `<name/>`, with any attributes after a space.
    #[inline]
    fn opening_tag(&mut self, offset: usize) -> Option<usize> {
        let start = offset + 1;
        let rest = &self.source.as_bytes()[start..];
        let name_length = rest
            .iter()
            .position(|byte| !byte.is_ascii_alphabetic() && *byte != b'_')?;
        // Of all that stands between `<` and `>`.
        let length = name_length + tag_end(&rest[name_length..])?;
        let name_is_whole = match rest[name_length] {
            b'>' | b' ' => true,
            b'/' => length == name_length + 1,
            _ => false,
        };
        if name_length == 0 || !name_is_whole || self.open.len() == MAX_DEPTH {
            return None;
        }
        let position = self.nodes.len();
        let mut end = start + length;
        if rest[length - 1] == b'/' {
            end -= 1;
        } else {
            self.open.push(position);
        }
        self.nodes
            .push(Node::new(&self.source[start..end], name_length, position));
        Some(length + "<>".len())
    }
}

/// The position of the first `>` outside double quotes, unless a single quote comes before it.
fn tag_end(rest: &[u8]) -> Option<usize> {
    let mut is_quoted = false;
    for (position, &byte) in rest.iter().enumerate() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'>' if !is_quoted => return Some(position),
            b'\'' if !is_quoted => return None,
            _ => {}
        }
    }
    None
}

/// An attribute, and what follows it in its tag.
pub(super) struct Attribute<'a> {
    pub(super) key: &'a str,
    pub(super) value: &'a str,
    pub(super) rest: &'a str,
}

/// The ` key="value"` that `text` begins with, if there is nothing to decode in it.
pub(super) fn attribute(text: &str) -> Option<Attribute<'_>> {
    let bytes = text.as_bytes();
    let mut key_end = 1;
    while bytes.get(key_end)?.is_ascii_lowercase() {
        key_end += 1;
    }
    if bytes[0] != b' ' || key_end == 1 || !bytes[key_end..].starts_with(b"=\"") {
        return None;
    }
    let value_start = key_end + "=\"".len();
    let mut value_end = value_start;
    loop {
        match *bytes.get(value_end)? {
            b'"' => break,
            // An entity needs decoding, and XML turns a tab or a line break into a space.
            b'&' | b'<' | ..b' ' => return None,
            _ => value_end += 1,
        }
    }
    Some(Attribute {
        key: &text[1..key_end],
        value: &text[value_start..value_end],
        rest: &text[value_end + 1..],
    })
}

#[cfg(test)]
mod tests {
    use super::super::general;
    use super::*;

    const SAMPLE: &str = "<?xml version=\"1.0\"?><!--c--><structure>&#13;\n<type>fa</type>&#13;\n\
        <state id=\"0\" name=\"é>\">&#13;\n<x>1</x><final/></state>\
        <transition><read> a</read><read/></transition></structure>\n";

    const PIECES: [&str; 17] = [
        "<", ">", "/", "\"", "'", " ", "&", "&#13;", "&lt;", "<!--", "-->", "<x>", "</x>", "?",
        "a", "1", "",
    ];

    fn damaged_sample(rng: &mut fastrand::Rng) -> String {
        let mut text = SAMPLE.to_owned();
        for _ in 0..rng.usize(1..4) {
            let from = rng.usize(..text.len());
            let to = from + rng.usize(..3).pow(2);
            let cut = text.floor_char_boundary(from)..text.floor_char_boundary(to);
            text.replace_range(cut, rng.choice(PIECES).unwrap());
        }
        text
    }

    /// All of a node on which the parsers must agree.
    fn shape(node: &Node) -> String {
        let is_container = CONTAINERS.contains(&node.name());
        let text = if is_container { "" } else { &node.text };
        format!("{:?}", (node.tag, node.name_length, text, node.end))
    }

    #[test]
    fn whatever_the_shortcut_accepts_the_general_parser_reads_alike() {
        assert!(parse(SAMPLE).is_some());
        let rounds =
            std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(5_000, |rounds| rounds.parse().unwrap());
        let mut rng = fastrand::Rng::with_seed(1);
        let mut accepted = 0;
        for _ in 0..rounds {
            let text = damaged_sample(&mut rng);
            let Some(plain) = parse(&text) else { continue };
            let general = general::parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert!(
                plain.iter().map(shape).eq(general.iter().map(shape)),
                "{text}"
            );
            accepted += 1;
        }
        assert!(accepted > rounds / 20);
    }
}
