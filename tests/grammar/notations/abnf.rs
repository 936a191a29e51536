//! The ABNF reader.

use samelang::grammar::Notation;

use super::cases::check;

#[test]
fn pairs_get_their_verdicts() {
    let cases = [
        (
            r#"a = "xY""#,
            "a = (%x58 / %x78) (%d89 / %b1111001)",
            "same",
        ),
        (r#"a = %s"x""#, r#"a = %i"x""#, "!X"),
        ("a = b\r\nB = %x61.62\r\n", "A = %x61 %x62", "same"),
        ("a = %x61\na =/ %x62", "a = %x61-62", "same"),
        ("a = 2*3DIGIT", "a = 2DIGIT [DIGIT]", "same"),
        ("a = *2BIT", "a = *3BIT", "!000"),
        ("a = SP / %x7A-61", "a = SP", "same"),
        ("a = 0BIT", r#"a = """#, "same"),
        ("a = HEXDIG", "a = HEXDIG\nHEXDIG = DIGIT / %x41-46", "!a"),
        ("a = SP\nALPHA = %x41-5A / %x61-7A", "a = SP", "same"),
        (
            "a = DIGIT\nDIGIT = <Defined in RFC 5234>",
            "a = %x30-39",
            "same",
        ),
        ("   a = b ; c\n       b\n   b = SP", "a = 2SP", "same"),
        ("a = LWSP", "a = *(WSP / CRLF WSP)", "same"),
        ("a = 1#BIT", r#"a = BIT *(*WSP "," *WSP BIT)"#, "same"),
        (
            "a = %x0-10FFFF",
            "a = %x0-D7FF / %xE000-10FFFF",
            "!\u{fffd}",
        ),
        ("a = <one  thing> *SP", "a = <one thing> [1*SP]", "same"),
        ("a = <one thing>", "a = <another>", "undecided"),
        ("a = <one thing>", "a = SP", "undecided"),
        ("a = <one thing> / SP", "a = <one thing>", "undecided"),
        (
            "a = DIGIT\nDIGIT = <as in RFC 5234, but not zero>",
            "a = DIGIT",
            "undecided",
        ),
        ("a =/ SP", "a = SP", "undecided"),
        (r#"a = "(" uri"#, r#"a = "[" URI"#, "!(<uri>"),
    ];
    check(Notation::Abnf, str::to_owned, &cases);
}

#[test]
fn lists_that_differ_only_in_case_are_kept_apart() {
    let cases = [
        (r#"a = 1#%s"a" 1#%s"A""#, r#"a = 1#%s"A" 1#%s"A""#, "!aA"),
        (r#"a = 1#%s"a" 1#%s"A""#, "a = 1#%x61 1#%x41", "same"),
    ];
    check(Notation::Abnf, str::to_owned, &cases);
}

#[test]
fn prose_that_names_another_core_rule_is_not_the_core_rule() {
    let cases = [
        ("DIGIT = <DIGIT, see RFC 5234>", "", "same"),
        ("DIGIT = <HEXDIG, see RFC 5234>", "", "undecided"),
    ];
    check(Notation::Abnf, |more| format!("a = DIGIT\n{more}"), &cases);
}
