//! The workflow commands that GitHub Actions shows as annotations.

use super::annotation::{Annotation, Level};
use crate::text::printable;

pub(super) fn render(annotations: &[Annotation<'_>]) -> String {
    let mut out = String::new();
    for own in annotations {
        let level = match own.level {
            Level::Notice => "notice",
            Level::Warning => "warning",
            Level::Error => "error",
        };
        out += &annotation(level, (own.path, own.line), &own.title, &own.message);
    }
    out
}

/// One annotation, on one line whatever the text holds. `level` is `error`, `warning` or `notice`.
pub(crate) fn annotation(
    level: &str,
    (file, line): (&str, usize),
    title: &str,
    message: &str,
) -> String {
    let file = escape_property(file);
    let title = escape_property(title);
    let message = escape_data(message);
    format!("::{level} file={file},line={line},title={title}::{message}\n")
}

/// Puts text on one line, in the percent-encoding that the runner undoes.
fn escape_data(text: &str) -> String {
    let mut lines = Vec::new();
    for line in text.trim_end().split('\n') {
        lines.push(printable(line).replace('%', "%25"));
    }
    lines.join("%0A")
}

/// A property must also not hold what would end it.
fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_end_the_command_or_begin_another() {
        let line = super::annotation("error", ("a,b:c", 3), "x::y", "100%\r\n::warning::no");
        assert_eq!(
            line,
            "::error file=a%2Cb%3Ac,line=3,title=x%3A%3Ay::100%25\\r%0A::warning::no\n"
        );
    }
}
