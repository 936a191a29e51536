//! Grades the example class, and prints each mistake once: `cargo run --example grade_class`.

use std::path::Path;

use samelang::grade::{Assignment, Submissions};

fn main() -> samelang::Result<()> {
    let class = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/class");
    let assignment = Assignment::read(class.join("assignment.toml"))?;
    let gradebook = assignment.grade(&Submissions::open([class.join("submissions")])?)?;

    for student in &gradebook.students {
        println!(
            "{}: {} of {}",
            student.name,
            student.score,
            gradebook.points()
        );
    }
    for group in &gradebook.groups {
        let mark = &gradebook.submissions[group.members[0]];
        if let (Some(question), Some(witness)) = (&group.question, &mark.witness) {
            let hint = mark.hint.as_deref().unwrap_or("no hint");
            println!(
                "{question}: {} wrong on {} ({hint})",
                group.members.len(),
                witness.word
            );
        }
    }
    Ok(())
}
