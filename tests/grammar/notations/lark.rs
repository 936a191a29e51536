//! The Lark reader.

use samelang::grammar::Notation;

use super::cases::check;

#[test]
fn pairs_get_their_verdicts() {
    let cases = [
        ("A: \"a\"i", "A: /[aA]/", "same"),
        ("A: \"a\" | \"ab\"", "A: /ab|a/", "same"),
        ("A: \"a\" | \"ab\"", "A: /a|ab/", "!ab"),
        ("A: /a|b/ \"c\"", "A: /a|bc/", "same"),
        ("A: /'.*?'/", "A: /'[^'\\n]*'/", "same"),
        ("A: \"0\"..\"1\"~2..3", "A: /[01]{2,3}/", "same"),
        ("A: /a(?!b)/", "A: /a/", "!ab"),
        ("A: \"\\x41\\\\\"", "A: /A\\\\/", "same"),
        ("A.2: \"a\"", "A: \"a\"", "undecided"),
        (
            "start: A\n%import common.INT -> A",
            "start: A\nA: /[0-9]+/",
            "same",
        ),
        (
            "start: \"a\" [b] // c\n  | b -> d\n?b: \"b\"",
            "!start: \"a\"? \"b\" | \"a\"",
            "same",
        ),
        ("start: \"a\"", "start: A\nA: \"a\"", "same"),
        ("start: t{\"a\"}\nt{x}: x x", "start: \"a\" \"a\"", "same"),
        (
            "start: \"a\"\n%extend start: \"b\"",
            "start: \"b\" | \"a\"",
            "same",
        ),
        (
            "start: \"a\" \"b\"\n%ignore \" \"",
            "start: \"a\" \"b\"",
            "! a b",
        ),
        (
            "start: \"a\" \"b\"\n%ignore \" \"",
            "start: \"ab\"\n%ignore \" \"",
            "!a b",
        ),
        ("start: /[a-c]/", "start: /[a-d]/", "!d"),
        (
            "start: A \"a\"\n%declare A",
            "start: A+ \"a\"\n%declare A",
            "!<A><A>a",
        ),
        (
            r"A: /\p{Lu}[\p{Nd}_]/",
            r"A: /\p{Uppercase_Letter}(?:\d|_)/",
            "same",
        ),
        (r"A: /\p{Lu}/", "A: /[A-Z]/", "!À"),
        (r"A: /[\p{L}\p{N}_]/", r"A: /\w/", "!²"),
        (
            "start: INT\n%import common (INT, DIGIT)\n%extend DIGIT: \"_\"",
            "start: INT\n%import common.INT",
            "!_",
        ),
        (
            "start: N\n%import other.N",
            "start: N\n%import another.N",
            "undecided",
        ),
    ];
    check(Notation::Lark, str::to_owned, &cases);
}
