//! JUnit XML, which most CI systems show as test results.
//!
//! A document is [`opening`], the cases, and [`CLOSING`]. The parts are made one by one, because a
//! batch writes its cases from many threads before it knows the counts that come first.
//!
//! Text is escaped by [`markup`] and not by `quick-xml`, which would let through the control
//! characters that XML cannot hold.

use quick_xml::Writer;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};
use quick_xml::name::QName;

use crate::text::{markup, printable};

/// The indentation of each level.
const ROOT: &str = "";
const SUITE: &str = "  ";
const CASE: &str = "    ";
const DETAIL: &str = "      ";

/// How a case ended, if it did not pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Failure,
    Error,
    Skipped,
}

impl Problem {
    fn tag_name(self) -> &'static str {
        match self {
            Self::Failure => "failure",
            Self::Error => "error",
            Self::Skipped => "skipped",
        }
    }
}

/// How many cases a suite has, and how many of them have each problem.
pub(crate) struct Counts {
    pub(crate) tests: usize,
    pub(crate) failures: usize,
    pub(crate) errors: usize,
    pub(crate) skipped: usize,
}

/// A case about one line of a file.
pub(super) struct Case<'a> {
    pub(super) path: &'a str,
    pub(super) name: String,
    pub(super) line: usize,
    /// Nothing if it passed.
    pub(super) problem: Option<Problem>,
    /// What is shown for the problem.
    pub(super) report: String,
}

/// A whole document, for cases that are all known beforehand.
pub(super) fn document(suite: &str, cases: &[Case<'_>]) -> String {
    let count = |problem| {
        cases
            .iter()
            .filter(|case| case.problem == Some(problem))
            .count()
    };
    let counts = Counts {
        tests: cases.len(),
        failures: count(Problem::Failure),
        errors: count(Problem::Error),
        skipped: count(Problem::Skipped),
    };
    let mut out = opening(suite, &counts);
    for own in cases {
        let problem = own.problem.map(|problem| (problem, own.report.as_str()));
        out += &case(own.path, &own.name, (own.path, own.line), problem);
    }
    out + CLOSING
}

/// The start of a document with one suite.
pub(crate) fn opening(suite: &str, counts: &Counts) -> String {
    let mut root_tag = BytesStart::new("testsuites");
    let mut suite_tag = BytesStart::new("testsuite");
    suite_tag.push_attribute(attribute("name", &printable(suite)));
    for (name, count) in [
        ("tests", counts.tests),
        ("failures", counts.failures),
        ("errors", counts.errors),
        ("skipped", counts.skipped),
    ] {
        root_tag.push_attribute(attribute(name, &count.to_string()));
        suite_tag.push_attribute(attribute(name, &count.to_string()));
    }
    let mut xml = Fragment::new();
    xml.line(
        ROOT,
        [Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None))],
    );
    xml.line(ROOT, [Event::Start(root_tag)]);
    xml.line(SUITE, [Event::Start(suite_tag)]);
    xml.finish()
}

/// What the suite as a whole has to say, after its cases.
pub(crate) fn suite_output(text: &str) -> String {
    let tag = BytesStart::new("system-out");
    let element = [
        Event::Start(tag.borrow()),
        Event::Text(BytesText::from_escaped(markup(text))),
        Event::End(tag.to_end()),
    ];
    let mut xml = Fragment::new();
    xml.line(CASE, element);
    xml.finish()
}

/// Ends what [`opening`] began.
pub(crate) const CLOSING: &str = "  </testsuite>\n</testsuites>\n";

/// One case, whose `place` is a file and a line. A problem comes with its report, whose first line
/// is the message.
pub(crate) fn case(
    class: &str,
    name: &str,
    place: (&str, usize),
    problem: Option<(Problem, &str)>,
) -> String {
    let case = case_tag(class, name, place);
    let Some((problem, report)) = problem else {
        let mut xml = Fragment::new();
        xml.line(CASE, [Event::Empty(case)]);
        return xml.finish();
    };
    let mut detail = BytesStart::new(problem.tag_name());
    let message = report.lines().next().unwrap_or_default();
    detail.push_attribute(attribute("message", message));
    case_with_detail(&case, &detail, report)
}

/// A case that passed with warnings. JUnit has no such outcome, so they stand as what the case
/// printed.
pub(crate) fn warned_case(class: &str, name: &str, place: (&str, usize), warnings: &str) -> String {
    let case = case_tag(class, name, place);
    case_with_detail(&case, &BytesStart::new("system-out"), warnings)
}

fn case_tag(class: &str, name: &str, (file, line): (&str, usize)) -> BytesStart<'static> {
    BytesStart::new("testcase").with_attributes([
        attribute("classname", &printable(class)),
        attribute("name", &printable(name)),
        attribute("file", &printable(file)),
        attribute("line", &line.to_string()),
    ])
}

/// A case that holds one element, which holds `text`.
fn case_with_detail(case: &BytesStart<'_>, detail: &BytesStart<'_>, text: &str) -> String {
    // Escaping line by line keeps the line breaks as they are.
    let lines: Vec<String> = text.lines().map(markup).collect();
    let element = [
        Event::Start(detail.borrow()),
        Event::Text(BytesText::from_escaped(lines.join("\n"))),
        Event::End(detail.to_end()),
    ];
    let mut xml = Fragment::new();
    xml.line(CASE, [Event::Start(case.borrow())]);
    xml.line(DETAIL, element);
    xml.line(CASE, [Event::End(case.to_end())]);
    xml.finish()
}

fn attribute(name: &'static str, value: &str) -> Attribute<'static> {
    Attribute {
        key: QName(name),
        value: markup(value).into(),
    }
}

/// Some whole lines of a document. The writer cannot indent them itself, since it has not seen the
/// elements around them.
struct Fragment {
    writer: Writer<Vec<u8>>,
}

impl Fragment {
    /// Enough for a case that passed.
    const CAPACITY: usize = 256;

    fn new() -> Self {
        let writer = Writer::new(Vec::with_capacity(Self::CAPACITY));
        Self { writer }
    }

    fn line<'a>(&mut self, indent: &str, events: impl IntoIterator<Item = Event<'a>>) {
        self.writer.get_mut().extend_from_slice(indent.as_bytes());
        for event in events {
            let written = self.writer.write_event(event);
            written.expect("memory can be written to");
        }
        self.writer.get_mut().push(b'\n');
    }

    fn finish(self) -> String {
        String::from_utf8(self.writer.into_inner()).expect("only text was written")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_that_xml_cannot_hold_are_spelled_out() {
        let problem = (Problem::Failure, "<\0>\n'\u{ffff}\n");
        let expected = [
            r#"    <testcase classname="a\x1b" name="&quot;b\n" file="c&amp;" line="7">"#,
            r#"      <failure message="&lt;\x00&gt;">&lt;\x00&gt;"#,
            r"&#39;\u{ffff}</failure>",
            "    </testcase>\n",
        ];
        let case = case("a\x1b", "\"b\n", ("c&", 7), Some(problem));
        assert_eq!(case, expected.join("\n"));
    }
}
