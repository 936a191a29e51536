//! samelang's own JSON, which holds everything that an automaton does.

mod read;
mod schema;
mod write;

pub(super) use read::read;
pub(in crate::format) use write::write;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::{Symbol, Word};
    use crate::automaton::{Automaton, Builder, Kind};
    use crate::error::Result;
    use crate::format::json::source::Source;

    fn read(text: &str) -> Result<Automaton> {
        super::read(Source::new(text))
    }

    fn assert_round_trip(builder: Builder) {
        let before = builder.build().unwrap();
        let after = read(&write(&before)).unwrap();
        let parts = |a: &Automaton| {
            format!(
                "{:?}",
                (
                    &a.alphabet,
                    &a.graph,
                    &a.names,
                    a.drawn,
                    &a.outputs,
                    &a.positions
                )
            )
        };
        assert_eq!(parts(&after), parts(&before));
    }

    #[test]
    fn an_nfa_comes_back_whole() {
        let mut builder = Builder::new();
        let (p, q) = (builder.state("p \"1\"\n"), builder.state(""));
        builder.start(p).start(q).accept(q).symbol("unused");
        builder.empty_move(p, q).edge(p, "SYN", q);
        builder.edge(q, "U+D800", q);
        builder.edge(q, Symbol::from_code_point(0xD800), p);
        builder.word(q, Word::from("a,b").symbols(), None, p);
        builder.place(p, 1.5, -2.0);
        builder.place(q, 300.0, 0.25);
        assert_round_trip(builder);
    }

    #[test]
    fn moore_and_mealy_machines_come_back_whole() {
        let (mut moore, mut mealy) = (Builder::new(), Builder::new());
        let (p, q) = (moore.state("p"), moore.state("q"));
        moore.start(p).state_output(p, "").edge(p, 'a', q);
        assert_round_trip(moore);
        let p = mealy.state("p");
        mealy
            .start(p)
            .edge_with_output(p, 'a', "x", p)
            .edge_with_output(p, 'a', "y", p);
        mealy.word(p, Word::from("bc").symbols(), Some("z"), p);
        assert_round_trip(mealy);
    }

    #[test]
    fn the_stated_kind_is_kept_without_outputs_and_checked_with_them() {
        let file = |kind: &str, state: &str| {
            let states = format!(r#"[{{"name": 1, "start": true{state}}}]"#);
            read(&format!(
                r#"{{"kind": "{kind}", "states": {states}, "transitions": []}}"#
            ))
        };
        assert_eq!(file("mealy", "").unwrap().kind(), Kind::Mealy);
        assert_eq!(file("moore", "").unwrap().kind(), Kind::Moore);
        let error = file("mealy", r#", "output": "x""#).unwrap_err();
        assert_eq!(
            error.message(),
            "\"kind\" is \"mealy\", but the machine is \"moore\""
        );
    }
}
