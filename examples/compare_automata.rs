//! Builds a DFA in memory, and checks it against a regular expression.

use samelang::{Automaton, Dialect, Operand, Options, compare};

fn main() -> samelang::Result<()> {
    // Binary numbers that three divides: the state is the remainder so far.
    let next = (0..3)
        .flat_map(|remainder| [2 * remainder % 3, (2 * remainder + 1) % 3])
        .collect();
    let multiples = Operand::from(Automaton::from_table(
        ['0', '1'],
        next,
        &[true, false, false],
    )?);

    for guess in ["(0 + 11)*", "(0 + 1(01*0)*1)*"] {
        let pattern = Operand::pattern(guess, Dialect::Textbook, "")?;
        println!(
            "{guess}\n{}",
            compare(&multiples, &pattern, &Options::default())?
        );
    }
    Ok(())
}
