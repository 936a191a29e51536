//! What a policy lets pass, and what it must not.

use samelang::Verdict::{self, Different, Holds, Undecided};
use samelang::grammar::{Accept, Notation, Options};

use crate::{diff, diff_with, rule};

fn outcome(notation: Notation, old: &str, new: &str, set: impl Fn(&mut Options)) -> Verdict {
    let mut options = Options::default();
    set(&mut options);
    diff_with(notation, old, new, &options).outcome
}

fn accepting(names: &[&str]) -> impl Fn(&mut Options) {
    move |options| options.accept = names.iter().copied().map(Accept::new).collect()
}

fn allow_widening(options: &mut Options) {
    options.allow_widening = true;
}

#[test]
fn widening_passes_only_when_nothing_is_lost() {
    let old = "s ::= '(' s* ')' | x   x ::= 'aaaaaaaaaaaa' | 'b'";
    let widens = |new: &str| outcome(Notation::Ebnf, old, new, allow_widening);
    assert_eq!(widens("s ::= '(' s* ')' | x   x ::= 'a'+ | 'b'"), Holds);
    assert_eq!(widens("s ::= '(' s* ')' | x   x ::= 'a' | 'b'"), Different);
    assert_eq!(widens("s ::= '(' s? ')' | x   x ::= 'a'+ | 'b'"), Different);
}

#[test]
fn undecided_passes_only_when_allowed_and_never_hides_a_difference() {
    let allow = |options: &mut Options| options.allow_undecided = true;
    assert_eq!(
        outcome(Notation::Abnf, "a = <x>", "a = <y>", |_| {}),
        Undecided
    );
    assert_eq!(outcome(Notation::Abnf, "a = <x>", "a = <y>", allow), Holds);
    assert_eq!(
        outcome(Notation::Abnf, "a = <x>\nb = SP", "a = <y>\nb = LF", allow),
        Different
    );
}

#[test]
fn an_accepted_edit_excuses_nothing_else() {
    let old = "s ::= x y s?   x ::= 'a'   y ::= 'b'";
    let one = "s ::= x y s?   x ::= z   z ::= 'c'   y ::= 'b'";
    let both = "s ::= x y s?   x ::= 'c'   y ::= 'd'";
    let after = |new, names: &[&str]| outcome(Notation::Ebnf, old, new, accepting(names));
    assert_eq!(after(one, &["x"]), Holds);
    assert_eq!(after(both, &["x"]), Different);
    assert_eq!(after(both, &["s"]), Different);
    assert_eq!(after(both, &["x", "y"]), Holds);
}

#[test]
fn an_id_pins_one_edit() {
    let old = "s ::= x+   x ::= 'a'";
    let id = rule(&diff(Notation::Ebnf, old, "s ::= x+   x ::= 'b'"), "x")
        .id
        .clone();
    // Users store ids, so this one must never change.
    assert_eq!(id.as_deref(), Some("83e81288"));
    let pinned = |options: &mut Options| {
        options.accept = vec![Accept::new("x")];
        options.accept[0].id.clone_from(&id);
    };
    assert_eq!(
        outcome(Notation::Ebnf, old, "s ::= x+ /* c */ x ::= [b]", pinned),
        Holds
    );
    assert_eq!(
        outcome(Notation::Ebnf, old, "s ::= x+   x ::= 'c'", pinned),
        Different
    );
}

#[test]
fn added_and_removed_entry_rules_count_and_can_be_accepted() {
    let (few, more) = ("s ::= 'a'", "s ::= 'a'   t ::= 'b'");
    assert_eq!(
        outcome(Notation::Ebnf, more, few, allow_widening),
        Different
    );
    assert_eq!(outcome(Notation::Ebnf, few, more, allow_widening), Holds);
    assert_eq!(outcome(Notation::Ebnf, more, few, accepting(&["t"])), Holds);
    assert_eq!(outcome(Notation::Ebnf, few, more, accepting(&["t"])), Holds);
}

#[test]
fn lexer_rules_and_settings_can_be_accepted() {
    let old = "lexer grammar G; A: 'a'; N: [a-z]+;";
    let new = "lexer grammar G; @members { int n; } A: 'a'; K: 'if'; L: 'in'; N: [a-z]+;";
    let after = |old, new, names: &[&str]| outcome(Notation::Antlr, old, new, accepting(names));
    assert_eq!(after(old, new, &["K", "@members"]), Different);
    assert_eq!(after(old, new, &["K", "L"]), Undecided);
    assert_eq!(after(old, new, &["K", "L", "@members"]), Holds);
    assert_eq!(after(new, old, &["K", "L", "@members"]), Holds);
    assert_eq!(
        outcome(Notation::Antlr, old, new, allow_widening),
        Different
    );
}

#[test]
fn an_accepted_terminal_carries_over_to_those_made_of_it() {
    let grammar = |digit: &str, sign: &str| format!("start: N\nN: \"{sign}\"? D+\nD: /[{digit}]/");
    let old = grammar("0-9", "-");
    let after = |new: &str| outcome(Notation::Lark, &old, new, accepting(&["D"]));
    assert_eq!(after(&grammar("0-7", "-")), Holds);
    assert_eq!(after(&grammar("0-7", "+")), Different);
}
