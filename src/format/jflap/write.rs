//! An automaton as a JFLAP 7 file, which JFLAP 8 opens too.

use crate::alphabet::Symbol;
use crate::automaton::Edge;
use crate::automaton::{Automaton, Kind, StateId};
use crate::error::Result;
use crate::format::{Format, cannot_hold, layout, require_symbols};
use crate::text::markup;

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    let fits = |c: char| (c >= ' ' || "\t\n\r".contains(c)) && c < '\u{fffe}';
    require_symbols(automaton, Format::Jflap, |symbol| {
        symbol
            .code_point()
            .and_then(char::from_u32)
            .is_some_and(fits)
    })?;
    let (automaton, kind) = (&*automaton.with_one_start()?, automaton.kind());
    let output = |text: Option<&str>| match text {
        Some(text) if text.chars().all(|c| fits(c) || c > '\u{ffff}') => Ok(markup(text)),
        Some(_) => Err(cannot_hold(
            Format::Jflap,
            "an output with a control character",
        )),
        None => Err(cannot_hold(Format::Jflap, "a state without an output")),
    };

    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#.to_owned(),
        "<structure>".to_owned(),
    ];
    lines.push(format!(
        "\t<type>{}</type>\n\t<automaton>",
        if kind == Kind::Acceptor {
            "fa"
        } else {
            kind.name()
        }
    ));
    for (state, (x, y)) in StateId::all(automaton.size()).zip(layout::positions(automaton)) {
        let mut inside = format!("<x>{x:.1}</x><y>{y:.1}</y>");
        inside.extend((automaton.starts() == [state]).then_some("<initial/>"));
        inside.extend(automaton.is_accepting(state).then_some("<final/>"));
        if kind == Kind::Moore {
            inside += &format!(
                "<output>{}</output>",
                output(automaton.state_output(state))?
            );
        }
        lines.push(format!(
            "\t\t<state id=\"{state}\" name=\"{}\">{inside}</state>",
            markup(&automaton.name(state))
        ));
    }
    for edge @ Edge { from, letter, to } in automaton.edges() {
        let label = match automaton
            .alphabet()
            .get(letter.index())
            .map(Symbol::to_string)
        {
            // JFLAP takes any label with a bracket for a range.
            Some(label) if label == "[" && kind == Kind::Acceptor => "[[-[]".to_owned(),
            label => markup(&label.unwrap_or_default()),
        };
        let head = format!("\t\t<transition><from>{from}</from><to>{to}</to><read>{label}</read>");
        if kind == Kind::Acceptor {
            lines.push(format!("{head}</transition>"));
        }
        for text in automaton.edge_outputs(edge) {
            lines.push(format!(
                "{head}<transout>{}</transout></transition>",
                output(Some(text))?
            ));
        }
    }
    lines.push("\t</automaton>\n</structure>\n".to_owned());
    Ok(lines.join("\n"))
}
