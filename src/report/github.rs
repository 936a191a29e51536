//! The workflow commands that GitHub Actions shows as annotations.

use crate::text::printable;

/// One annotation, on one line whatever the text holds. `level` is `error`, `warning` or `notice`.
pub(crate) fn annotation(
    level: &str,
    (file, line): (&str, usize),
    title: &str,
    message: &str,
) -> String {
    let data = |text: &str| {
        let lines: Vec<String> = text
            .trim_end()
            .split('\n')
            .map(|line| printable(line).replace('%', "%25"))
            .collect();
        lines.join("%0A")
    };
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{level} file={},line={line},title={}::{}\n",
        property(file),
        property(title),
        data(message)
    )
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
