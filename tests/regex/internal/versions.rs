//! The tests that each version of an engine has beyond those of its dialect.

pub(super) use super::irregular::irregular_proofs;
pub(super) use super::members::{blocks, cases, members, names, properties};
pub(super) use super::posix::ignored_case;
pub(super) use super::ruby::{ligatures, nested_classes, own_syntax};

use super::differential::check_cases;
use super::engines::Case;
use super::support::{all_texts, codes, options};
use crate::alphabet::Symbol;
use crate::question::{Dialect, View};
use crate::regex::compare::patterns::compare;
use crate::regex::syntax::parse;

/// The patterns of `versions.tsv` run as in the engine, on short texts and on the witness that any
/// version gives. So do word boundaries among accents and wide letters.
pub(super) fn changes(dialect: Dialect) {
    let family = dialect.family();
    let mut texts = all_texts("ab", 3);
    texts.extend(all_texts("aé-\u{301}𝐀\u{e0100}", 3));
    texts.extend(["a{,2}", "a{,}", "—\u{a0}", "\n一"].map(codes));
    let mut cases = Vec::new();
    let mut add = |flags: &str, pattern: &str| {
        let (flags, pattern) = (flags.to_owned(), pattern.to_owned());
        cases.push(Case { pattern, flags });
    };
    for line in include_str!("../../../fixtures/regex/versions.tsv").lines() {
        let [name, flags, left, right, _] = line.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        if name != family.name() {
            continue;
        }
        let flags = flags.trim_matches('-');
        add(flags, left);
        add(flags, right);
        for version in family.versions() {
            if let [Ok(left), Ok(right)] = [left, right].map(|side| parse(side, version, flags))
                && let Ok(result) = compare([&left, &right], &options(&[View::Full]))
                && let Some(witness) = result.witness
            {
                texts.push(
                    witness
                        .word
                        .symbols()
                        .iter()
                        .filter_map(Symbol::code_point)
                        .collect(),
                );
            }
        }
    }
    let unicode = match family {
        Dialect::Java => "U",
        Dialect::Pcre => "u",
        _ => "",
    };
    if family == Dialect::JavaScript {
        // Texts are given as code points, which only `u` reads.
        cases
            .iter_mut()
            .for_each(|case| case.flags = case.flags.replace('u', "") + "u");
    } else {
        for pattern in [r"\b", r"\B"] {
            add("", pattern);
            add(unicode, pattern);
        }
    }
    check_cases(dialect, &texts, &cases);
}
