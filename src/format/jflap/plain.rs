//! A shortcut for the XML that JFLAP itself writes. The general parser spends a quarter of a
//! class's grading on the `&#13;` and the indentation between tags.
//!
//! It only ever accepts. On anything else, right or wrong, it gives up and the general parser has
//! the say.

use super::xml::{MAX_DEPTH, Node};

/// The elements whose own text is never read.
const CONTAINERS: [&str; 4] = ["transition", "state", "automaton", "structure"];

/// The elements of a well-formed document with no entity in any text that matters.
pub(super) fn nodes(source: &str) -> Option<Vec<Node<'_>>> {
    let bytes = source.as_bytes();
    let (mut nodes, mut open) = (
        Vec::<Node>::with_capacity(source.len() / 24),
        Vec::<usize>::new(),
    );
    let mut at = 0;
    loop {
        let (text, mut is_blank) = (at, true);
        loop {
            match bytes.get(at) {
                None => {
                    return (open.is_empty() && nodes.first()?.end == nodes.len()).then_some(nodes);
                }
                Some(b'<') => break,
                Some(b'&') => at += bytes[at..].starts_with(b"&#13;").then_some(5)?,
                Some(byte) => (at, is_blank) = (at + 1, is_blank && byte.is_ascii_whitespace()),
            }
        }
        if let Some(node) = open
            .last()
            .filter(|&&last| last + 1 == nodes.len())
            .copied()
            .map(|last| &mut nodes[last])
            && !(is_blank && CONTAINERS.contains(&node.name()))
        {
            if bytes[at..].get(1) != Some(&b'/')
                || bytes[text..at].contains(&b'&')
                || !node.text.is_empty()
            {
                return None;
            }
            node.text = source[text..at].into();
        } else if !is_blank {
            return None;
        }
        let rest = &bytes[at + 1..];
        at += 1 + match *rest.first()? {
            b'/' => {
                let (end, node) = (nodes.len(), &mut nodes[open.pop()?]);
                node.end = end;
                rest[1..]
                    .strip_prefix(node.name().as_bytes())?
                    .starts_with(b">")
                    .then_some(node.name_length + 2)?
            }
            b'?' if at == 0 => source.find("?>").filter(|&end| end > 4)? + 1,
            b'!' => source[at..].strip_prefix("<!--")?.find("-->")? + 6,
            _ => {
                let name_length = rest
                    .iter()
                    .position(|byte| !byte.is_ascii_alphabetic() && *byte != b'_')?;
                let length = name_length + tag_end(&rest[name_length..])?;
                if name_length == 0
                    || open.len() == MAX_DEPTH
                    || !b"> /".contains(&rest[name_length])
                {
                    return None;
                }
                let is_empty = rest[length - 1] == b'/';
                if rest[name_length] == b'/' && length != name_length + 1 {
                    return None;
                }
                open.extend((!is_empty).then_some(nodes.len()));
                let tag = &source[at + 1..at + 1 + length - usize::from(is_empty)];
                nodes.push(Node::new(tag, name_length, nodes.len()));
                length + 1
            }
        };
    }
}

/// The key and value of the ` key="value"` that `text` begins with, and the rest, if there is
/// nothing to decode in it.
pub(super) fn attribute(text: &str) -> Option<(&str, &str, &str)> {
    let bytes = text.as_bytes();
    let mut equals = 1;
    while bytes.get(equals)?.is_ascii_lowercase() {
        equals += 1;
    }
    if bytes[0] != b' ' || equals == 1 || bytes[equals] != b'=' || *bytes.get(equals + 1)? != b'"' {
        return None;
    }
    let mut end = equals + 2;
    loop {
        match *bytes.get(end)? {
            b'"' => return Some((&text[1..equals], &text[equals + 2..end], &text[end + 1..])),
            b'&' | b'<' | ..b' ' => return None,
            _ => end += 1,
        }
    }
}

/// The position of the first `>` outside double quotes.
fn tag_end(rest: &[u8]) -> Option<usize> {
    let mut is_quoted = false;
    let end = rest.iter().position(|&byte| {
        is_quoted ^= byte == b'"';
        !is_quoted && matches!(byte, b'>' | b'\'')
    })?;
    (rest[end] == b'>').then_some(end)
}

#[cfg(test)]
mod tests {
    use super::super::xml::Document;
    use super::*;

    #[test]
    fn an_attribute_is_read_alike_with_and_without_the_shortcut() {
        let tags = [
            (r#"id="1" name="é &lt;""#, "é <"),
            (r#"name="a=b" id="1""#, "a=b"),
            (r#"id='1'  name = "a""#, "a"),
            ("id=\"1\" name=\"a\tb\"", "a b"),
        ];
        for (attributes, name) in tags {
            let source = format!("<state {attributes} odd=\"2\"/>");
            let document = Document::parse(&source).unwrap();
            assert_eq!(
                document.root().attribute("name").unwrap().as_deref(),
                Some(name)
            );
            assert_eq!(document.root().attribute("type").unwrap(), None);
            assert_eq!(document.root().other_attributes(&["id", "name"]), ["odd"]);
        }
    }

    #[test]
    fn whatever_the_shortcut_accepts_the_general_parser_reads_alike() {
        let sample = "<?xml version=\"1.0\"?><!--c--><structure>&#13;\n<type>fa</type>&#13;\n<state id=\"0\" name=\"é>\">\
                      &#13;\n<x>1</x><final/></state><transition><read> a</read><read/></transition></structure>\n";
        assert!(nodes(sample).is_some());
        let pieces = [
            "<", ">", "/", "\"", "'", " ", "&", "&#13;", "&lt;", "<!--", "-->", "<x>", "</x>", "?",
            "a", "1", "",
        ];
        let rounds =
            std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(5_000, |rounds| rounds.parse().unwrap());
        let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..rounds {
            let mut text = sample.to_owned();
            for _ in 0..rng.usize(1..4) {
                let from = rng.usize(..text.len());
                let cut = text.floor_char_boundary(from)
                    ..text.floor_char_boundary(from + rng.usize(..3).pow(2));
                text.replace_range(cut, rng.choice(pieces).unwrap());
            }
            let Some(quick) = nodes(&text) else { continue };
            let general = Document::parse_generally(&text)
                .unwrap_or_else(|error| panic!("{text}\n{error}"))
                .nodes;
            let shape = |node: &Node| {
                let own = Some(&node.text).filter(|_| !CONTAINERS.contains(&node.name()));
                format!("{:?}", (node.tag, node.name_length, own, node.end))
            };
            assert!(
                quick.iter().map(shape).eq(general.iter().map(shape)),
                "{text}"
            );
            accepted += 1;
        }
        assert!(accepted > rounds / 20);
    }
}
