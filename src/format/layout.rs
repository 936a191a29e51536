//! Where to draw each state.

use crate::automaton::Automaton;

pub(crate) fn positions(automaton: &Automaton) -> Vec<(f64, f64)> {
    (0..automaton.size()).map(|state| (90.0 + 130.0 * (state % 6) as f64, 90.0 + 130.0 * (state / 6) as f64)).collect()
}
