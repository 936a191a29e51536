//! The text that a student typed into a text box, out of the page that Canvas or Moodle saves.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

/// Elements whose text is not part of the answer. The last three are struck out.
const UNREAD: [&str; 6] = ["title", "script", "style", "s", "strike", "del"];

/// Elements that begin and end a line.
const BLOCKS: [&str; 14] = [
    "p",
    "div",
    "br",
    "hr",
    "li",
    "tr",
    "pre",
    "blockquote",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
];

/// What stands for a picture or a formula that cannot be read. Beside an expression it is an error,
/// and alone it is prose.
const PICTURE: &str = "<a picture?>";

pub(super) fn is_page(text: &str) -> bool {
    let start = text.trim_start().as_bytes();
    let starts_with = |opening: &&str| {
        let own = start.get(..opening.len());
        own.is_some_and(|own| own.eq_ignore_ascii_case(opening.as_bytes()))
    };
    ["<!doctype html", "<html", "<body", "<p>", "<p ", "<div"]
        .iter()
        .any(starts_with)
}

pub(super) fn typed_text(page: &str) -> String {
    let mut emitter = DefaultEmitter::default();
    // Without this, the text of a script would be read as markup.
    emitter.naively_switch_states(true);
    let mut reader = Reader::default();
    for Ok(token) in Tokenizer::new_with_emitter(page, emitter) {
        match token {
            Token::StartTag(tag) => reader.open(&tag),
            Token::EndTag(tag) => reader.close(&String::from_utf8_lossy(&tag.name)),
            Token::String(text) => reader.add_text(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    let mut lines: Vec<&str> = reader.text.lines().map(trim_spaces).collect();
    lines.retain(|line| !line.trim().is_empty());
    // Canvas repeats the page's title as a heading.
    if lines.first() == Some(&reader.title.trim()) {
        lines.remove(0);
    }
    lines.join("\n")
}

fn trim_spaces(line: &str) -> &str {
    line.trim_matches(' ')
}

#[derive(Default)]
struct Reader {
    text: String,
    title: String,
    /// The element whose content is being skipped, and how many of that name are open.
    skipped: Option<(String, usize)>,
    is_preformatted: bool,
    /// Whether a row of a table has had its first cell, and has not ended.
    is_in_row: bool,
}

impl Reader {
    fn open(&mut self, tag: &StartTag<()>) {
        let name = String::from_utf8_lossy(&tag.name);
        if let Some((skipped, depth)) = &mut self.skipped {
            *depth += usize::from(*skipped == name);
            return;
        }
        let attribute = |name: &str| {
            let value = tag.attributes.get(name.as_bytes());
            value.map(|value| String::from_utf8_lossy(value))
        };
        let has = |name: &str, part: &str| attribute(name).is_some_and(|own| own.contains(part));
        // Canvas follows each formula with a copy for screen readers.
        let is_unseen = has("class", "hidden-readable") || has("style", "line-through");
        match &*name {
            "img" => match attribute("data-equation-content") {
                Some(latex) => self.add_text(&latex),
                None => self.add_text(PICTURE),
            },
            "math" => self.add_text(PICTURE),
            // A raised plus is "once or more", and any other exponent is refused.
            "sup" => self.text.push('^'),
            "sub" => self.text.push('_'),
            "pre" => self.is_preformatted = true,
            "tr" => self.is_in_row = false,
            "td" | "th" => self.begin_cell(),
            _ => {}
        }
        self.end_line_at(&name);
        let is_void = matches!(&*name, "img" | "br" | "hr");
        if (UNREAD.contains(&&*name) || name == "math" || is_unseen) && !is_void {
            self.skipped = Some((name.into_owned(), 1));
        }
    }

    fn close(&mut self, name: &str) {
        if let Some((skipped, depth)) = &mut self.skipped {
            *depth -= usize::from(skipped == name);
            if *depth == 0 {
                self.skipped = None;
            }
            return;
        }
        match name {
            "pre" => self.is_preformatted = false,
            "tr" | "table" => self.is_in_row = false,
            _ => {}
        }
        self.end_line_at(name);
    }

    /// A table becomes one with tabs between its cells.
    fn begin_cell(&mut self) {
        if self.is_in_row {
            self.text.push('\t');
        }
        self.is_in_row = true;
    }

    fn end_line_at(&mut self, element: &str) {
        if BLOCKS.contains(&element) && !self.is_in_row {
            self.text.push('\n');
        }
    }

    fn add_text(&mut self, text: &str) {
        if let Some((skipped, _)) = &self.skipped {
            if skipped == "title" {
                self.title += text;
            }
            return;
        }
        for c in text.chars() {
            if self.is_preformatted && c != '\u{a0}' {
                self.text.push(c);
            } else if c == '\u{a0}' {
                self.text.push(' ');
            } else if !c.is_ascii_whitespace() {
                self.text.push(c);
            } else if !self.text.ends_with(' ') {
                // A browser shows any run of spaces and line ends as one space.
                self.text.push(' ');
            }
        }
    }
}
