//! Everything that begins with `(*` in PCRE: options, backtracking verbs, and groups with long
//! names.

use super::lookarounds::Lookaround;
use super::parser::{Parser, Piece};
use crate::error::Result;
use crate::question::Dialect::Pcre;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::Node;
use crate::regex::tree::verbs::Verb;

impl Parser<'_> {
    /// Reads options such as `(*UTF)` at the start of a pattern.
    pub(super) fn leading_options(&mut self) -> Result<()> {
        if self.dialect != Pcre {
            return Ok(());
        }
        while let Some(rest) = self.rest().strip_prefix("(*")
            && let Some((name, _)) = rest.split_once(')')
        {
            match name {
                "UCP" => self.flags.unicode = true,
                "UTF" | "UTF8" => self.flags.bytes = false,
                "CASELESS_RESTRICT" if self.has(Change::CasingOptions) => {
                    self.flags.restricted_case = true;
                }
                "TURKISH_CASING" if self.has(Change::CasingOptions) => {
                    return Err(self.unsupported(self.at, "the option (*TURKISH_CASING)"));
                }
                // These are taken to be on anyway.
                "LF" | "BSR_UNICODE" => {}
                // These change only how the engine goes about its work.
                "NO_AUTO_POSSESS" | "NO_DOTSTAR_ANCHOR" | "NO_JIT" | "NO_START_OPT" => {}
                _ if name.starts_with("LIMIT_") => {}
                "CR" | "CRLF" | "ANYCRLF" | "ANY" | "NUL" | "BSR_ANYCRLF" | "NOTEMPTY"
                | "NOTEMPTY_ATSTART" => {
                    return Err(self.unsupported(self.at, &format!("the option (*{name})")));
                }
                _ => break,
            }
            self.at += "(*".len() + name.len() + ")".len();
        }
        Ok(())
    }

    /// Whether a `*` is next that begins a verb. In `(*)` it is a misplaced repeat.
    pub(super) fn is_at_verb(&self) -> bool {
        matches!(self.rest().as_bytes(), [b'*', next, ..] if *next != b')')
    }

    /// Reads the rest of `(*VERB)`, `(*VERB:argument)` or `(*kind:...)`, from its `*`.
    pub(super) fn verb(&mut self, start: usize) -> Result<Piece> {
        self.eat("*");
        let name = self.take_while(|c| c.is_ascii_alphabetic() || c == '_');
        if name.starts_with(char::is_lowercase) && self.eat(":") {
            return self.group_of_kind(name, start).map(Piece::Atom);
        }

        let rest = self.until(')', start)?;
        let argument = rest.strip_prefix(':');
        let is_well_formed = rest.is_empty() || argument.is_some();
        let node = match name {
            "F" | "FAIL" if is_well_formed => Node::FAIL,
            "" | "MARK" if argument.is_some_and(|mark| !mark.is_empty()) => Node::EMPTY,
            "SKIP" if rest.is_empty() => self.unmodelled(Verb::Skip.feature()),
            "PRUNE" if rest.is_empty() => self.unmodelled(Verb::Prune.feature()),
            "ACCEPT" | "COMMIT" | "PRUNE" | "SKIP" | "THEN" if is_well_formed => {
                self.unmodelled(Verb::OTHER)
            }
            _ => return Err(self.error(start, "PCRE has no such verb")),
        };
        Ok(Piece::Anchor(node))
    }

    /// Reads what follows `(*kind:`.
    fn group_of_kind(&mut self, kind: &str, start: usize) -> Result<Node> {
        match kind {
            "pla" | "positive_lookahead" => self.lookaround(Lookaround::Ahead, start),
            "nla" | "negative_lookahead" => self.lookaround(Lookaround::NotAhead, start),
            "plb" | "positive_lookbehind" => self.lookaround(Lookaround::Behind, start),
            "nlb" | "negative_lookbehind" => self.lookaround(Lookaround::NotBehind, start),
            "atomic" => self.body(start).map(Node::atomic),
            _ => Err(self.unsupported(start, &format!("the group (*{kind}:...)"))),
        }
    }
}
