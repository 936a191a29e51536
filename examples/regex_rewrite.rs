//! Checks some rewrites of Python patterns: `cargo run --example regex_rewrite`.

use samelang::{Dialect, Operand, Options, View, compare};

fn main() -> samelang::Result<()> {
    let rewrites = [
        (r#""(?:[^"\\]|\\.)*""#, r#""[^"\\]*(?:\\.[^"\\]*)*""#),
        (r"\d{1,3}", r"[0-9]{1,3}"),
        (r"int|in", r"in|int"),
        (r"(\w)+", r"(\w+)"),
    ];
    let mut options = Options::default();
    options.views = vec![View::Full, View::Search, View::Groups];
    for (old, new) in rewrites {
        let left = Operand::pattern(old, Dialect::Python, "")?;
        let right = Operand::pattern(new, Dialect::Python, "")?;
        let result = compare(&left, &right, &options)?;
        println!("{old}  ->  {new}: {}", result.verdict);
        for (view, found) in &result.views {
            if let Some(witness) = &found.witness {
                println!("    {view} differs on {}", witness.word);
            }
        }
    }
    Ok(())
}
