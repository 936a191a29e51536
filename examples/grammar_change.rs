//! Lists the rules that an edit changed, with a string for each:
//! `cargo run --example grammar_change`.

use samelang::Verdict;
use samelang::grammar::{Grammar, Notation, Options, compare};

const OLD: &str = r#"
version = number "." number [ "-" label ]
number  = 1*DIGIT
label   = 1*ALPHA
"#;

const NEW: &str = r#"
version = number "." number [ "-" label ]
number  = "0" / %x31-39 *DIGIT
label   = ALPHA *ALPHA
"#;

fn main() -> samelang::Result<()> {
    let (old, new) = (
        Grammar::parse(OLD, Notation::Abnf)?,
        Grammar::parse(NEW, Notation::Abnf)?,
    );
    let diff = compare(&old, &new, &Options::default())?;
    for rule in diff
        .rules
        .iter()
        .filter(|rule| rule.verdict != Verdict::Same)
    {
        match &rule.witness {
            Some(witness) => println!("{} ({}) changed on {}", rule.name, rule.edit, witness.word),
            None => println!(
                "{} is undecided: {}",
                rule.name,
                rule.reason.as_deref().unwrap_or_default()
            ),
        }
    }
    println!("\n{diff}");
    Ok(())
}
