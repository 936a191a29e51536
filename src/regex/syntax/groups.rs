//! Everything that begins with `(` in Python, PCRE, Java and Go, and references to groups.

use super::parser::{Parser, Piece};
use super::{Reading, too_deep};
use crate::error::Result;
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::tree::fold::Fold;
use crate::regex::tree::{MAX_NESTING, Node};
use crate::text::quote;

impl<'a> Parser<'a> {
    /// Reads PCRE's `(*UTF)` and its kin at the start of a pattern.
    pub(super) fn leading_options(&mut self) -> Result<()> {
        while let Some((name, _)) = self
            .rest()
            .strip_prefix("(*")
            .and_then(|rest| rest.split_once(')'))
        {
            match name {
                _ if self.dialect != Pcre => break,
                "UCP" => self.flags.unicode = true,
                "UTF" | "LF" | "BSR_UNICODE" | "NO_AUTO_POSSESS" | "NO_DOTSTAR_ANCHOR"
                | "NO_JIT" | "NO_START_OPT" => {}
                "CR" | "CRLF" | "ANYCRLF" | "ANY" | "NUL" | "BSR_ANYCRLF" | "NOTEMPTY"
                | "NOTEMPTY_ATSTART" => {
                    return Err(self.unsupported(self.at, &format!("the option (*{name})")));
                }
                _ if name.starts_with("LIMIT_") => {}
                _ => break,
            }
            self.at += name.len() + 3;
        }
        Ok(())
    }

    /// Reads what follows a `(` at `start`.
    pub(super) fn group(&mut self, start: usize) -> Result<Piece> {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.source, start));
        }
        let outer = self.flags;
        self.depth += 1;
        let piece = self.group_of_any_kind(start)?;
        self.depth -= 1;
        if !matches!(piece, Piece::Setting) {
            self.flags = outer;
        }
        Ok(piece)
    }

    fn group_of_any_kind(&mut self, start: usize) -> Result<Piece> {
        let dialect = self.dialect;
        while dialect == Java && self.skip_blank() {}
        let is_verb = self
            .rest()
            .strip_prefix('*')
            .is_some_and(|rest| !rest.is_empty() && !rest.starts_with(')'));
        if dialect == Pcre && is_verb {
            return self.verb(start);
        }
        if !self.eat("?") {
            let node = if self.flags.named_captures_only {
                self.body(start)
            } else {
                self.capture(start, None)
            };
            return node.map(Piece::Atom);
        }
        let looks = [
            ("=", false, false),
            ("!", false, true),
            ("<=", true, false),
            ("<!", true, true),
        ];
        let node = if let Some(&(_, behind, negated)) = looks.iter().find(|look| self.eat(look.0)) {
            self.look(start, behind, negated)
        } else if dialect != Go && self.eat(">") {
            self.body(start).map(Node::atomic)
        } else if dialect != Java && self.eat("P<") || dialect != Python && self.eat("<") {
            self.name('>', start)
                .and_then(|name| self.capture(start, Some(name)))
        } else if dialect == Pcre && self.eat("'") {
            self.name('\'', start)
                .and_then(|name| self.capture(start, Some(name)))
        } else if matches!(dialect, Python | Pcre) && self.eat("P=") {
            self.named_reference(')', start)
        } else if matches!(dialect, Python | Pcre) && self.eat("(") {
            self.conditional(start)
        } else if dialect == Pcre && self.eat("|") {
            self.branches(start, true).map(Node::alt)
        } else if dialect == Pcre && self.eat("C") {
            return self.until(')', start).map(|_| Piece::Setting);
        } else if dialect == Pcre && self.is_at_call() {
            _ = self.eat("&") || self.eat("P>");
            self.until(')', start)
                .and_then(|target| self.call(if target == "R" { "0" } else { target }, start))
        } else if self.inline_flags(start)? {
            // Java repeats `(?:(x))` otherwise than `(x)`, so the outer group must still show.
            self.body(start).map(|body| {
                if matches!(body, Node::Group(..)) {
                    Node::Concat(vec![body])
                } else {
                    body
                }
            })
        } else {
            return Ok(Piece::Setting);
        };
        node.map(Piece::Atom)
    }

    fn is_at_call(&self) -> bool {
        matches!(
            self.rest().as_bytes(),
            [b'R', b')', ..]
                | [b'&' | b'0'..=b'9', ..]
                | [b'P', b'>', ..]
                | [b'+' | b'-', b'0'..=b'9', ..]
        )
    }

    fn branches(&mut self, start: usize, restart: bool) -> Result<Vec<Node>> {
        let branches = self.alternatives(restart)?;
        let error = |parser: &Self| parser.error(start, "this group is never closed");
        if self.eat(")") {
            Ok(branches)
        } else {
            Err(error(self).with_help(r"add ), or write \( to match a parenthesis"))
        }
    }

    fn body(&mut self, start: usize) -> Result<Node> {
        self.branches(start, false).map(Node::alt)
    }

    fn capture(&mut self, start: usize, name: Option<&str>) -> Result<Node> {
        self.groups.count += 1;
        let number = self.groups.count;
        if let Some(name) = name {
            let is_taken = self
                .groups
                .names
                .iter()
                .any(|(other, known)| known == name && *other != number);
            if is_taken && !self.flags.duplicate_names && self.dialect != Go {
                return Err(self.error(start, format!("two groups are named {}", quote(name))));
            }
            self.groups.names.push((number, name.to_owned()));
        }
        let body = self.body(start)?;
        let width =
            body.width_given(&|group| self.groups.widths.get(&group).copied().unwrap_or((0, None)));
        self.groups.widths.insert(number, width);
        Ok(Node::Group(number, Box::new(body)))
    }

    fn look(&mut self, start: usize, behind: bool, negated: bool) -> Result<Node> {
        if self.dialect == Go {
            return Err(self.error(start, "the go dialect has no lookahead or lookbehind"));
        }
        let earlier = self.groups.count;
        let branches = self.branches(start, false)?;
        let is_own = |node: &Node| matches!(node, Node::Backref { group, .. } | Node::Captured(group, _) if *group > earlier);
        if behind && self.dialect == Python && branches.iter().flat_map(Node::walk).any(is_own) {
            return Err(self.error(
                start,
                "a lookbehind in Python can refer only to groups before it",
            ));
        }
        if branches
            .iter()
            .flat_map(Node::walk)
            .any(|node| *node == Node::Keep)
        {
            return Err(self.error(start, r"\K is not allowed in a lookaround"));
        }
        if behind {
            self.lookbehind(start, branches, negated)
        } else {
            Ok(Node::alt(branches).look(false, negated))
        }
    }

    fn lookbehind(&mut self, start: usize, branches: Vec<Node>, negated: bool) -> Result<Node> {
        let groups = self.all_groups.as_ref().unwrap_or(&self.groups);
        let of_group = |group: u32| groups.widths.get(&group).copied().unwrap_or((0, None));
        let widths: Vec<_> = branches
            .iter()
            .map(|branch| branch.width_given(&of_group))
            .collect();
        let is_settled = self.all_groups.is_some() || !self.refers_ahead;
        let (are_fixed, are_equal) = (
            widths.iter().all(|width| Some(width.0) == width.1),
            widths.iter().all(|width| *width == widths[0]),
        );
        let fault = match self.dialect {
            Python if !(are_fixed && are_equal) => {
                "a lookbehind in Python must match text of one length"
            }
            Pcre if is_settled && !are_fixed => {
                "each branch of a lookbehind in PCRE must match text of one length"
            }
            Java => return Ok(self.java_lookbehind(start, branches)?.look(true, negated)),
            Pcre if !are_equal && !negated => return Ok(behind_in_order(branches)),
            _ => return Ok(Node::alt(branches).look(true, negated)),
        };
        Err(self.error(start, fault))
    }

    /// Reads flags up to a `)` or a `:`, and says whether a body follows.
    fn inline_flags(&mut self, start: usize) -> Result<bool> {
        let (dialect, first, was_ascii, mut on) =
            (self.dialect, self.at, !self.flags.unicode, true);
        if dialect == Pcre && self.eat("^") {
            "imnsx"
                .chars()
                .for_each(|letter| _ = self.flags.set(letter, false));
        }
        let has_body = loop {
            while dialect == Java && self.skip_blank() {}
            let at = self.at;
            match self.bump() {
                Some(end @ (')' | ':')) => break end == ':',
                Some('-') if on && !self.source[first..].starts_with('^') => on = false,
                Some('x') if dialect == Pcre && on && self.eat("x") => {
                    (self.flags.verbose, self.flags.verbose_classes) = (true, true);
                }
                Some(letter) if self.flags.set(letter, on) => {}
                Some(c) => {
                    let shown = quote(&c.to_string());
                    return Err(self.error(
                        at,
                        format!(
                            "{shown} is not a flag or a kind of group in the {dialect} dialect"
                        ),
                    ));
                }
                None => return Err(self.error(start, "this group is never closed")),
            }
        };
        let letters = &self.source[first..self.at - 1];
        let (added, removed) = letters.split_once('-').unwrap_or((letters, ""));
        let fault = match dialect {
            Python | Go if letters.ends_with('-') => "a flag must follow the -",
            Python if added.contains('a') && added.contains('u') => {
                "the flags a and u cannot be used together"
            }
            Python if !has_body && added.contains('u') && was_ascii => {
                "the flags a and u cannot be used together"
            }
            Python if added.contains(|letter| removed.contains(letter)) => {
                "a flag is turned both on and off"
            }
            Python if !has_body && (added.is_empty() || !on) => {
                "flags for the whole pattern can only be turned on"
            }
            Python if !has_body && start != self.preamble => {
                "flags for the whole pattern must be at its start"
            }
            _ => {
                self.preamble = if has_body { self.preamble } else { self.at };
                return Ok(has_body);
            }
        };
        Err(self.error(start, fault))
    }

    fn verb(&mut self, start: usize) -> Result<Piece> {
        self.eat("*");
        let name = self.take(usize::MAX, |c| c.is_ascii_alphabetic() || c == '_');
        if name.starts_with(char::is_lowercase) && self.eat(":") {
            return Ok(Piece::Atom(match name {
                "pla" | "positive_lookahead" => self.look(start, false, false)?,
                "nla" | "negative_lookahead" => self.look(start, false, true)?,
                "plb" | "positive_lookbehind" => self.look(start, true, false)?,
                "nlb" | "negative_lookbehind" => self.look(start, true, true)?,
                "atomic" => self.body(start)?.atomic(),
                _ => return Err(self.unsupported(start, &format!("the group (*{name}:...)"))),
            }));
        }
        let argument = self.until(')', start)?;
        match name {
            _ if !argument.is_empty() && !argument.starts_with(':') => {}
            "F" | "FAIL" => return Ok(Piece::Anchor(Node::FAIL)),
            "" | "MARK" if argument.len() > 1 => return Ok(Piece::Anchor(Node::EMPTY)),
            "ACCEPT" | "COMMIT" | "PRUNE" | "SKIP" | "THEN" => {
                return Ok(Piece::Anchor(self.unmodelled("a backtracking verb")));
            }
            _ => {}
        }
        Err(self.error(start, "PCRE has no such verb"))
    }

    /// Something whose meaning depends on how the whole pattern is written, so that only the same
    /// text is alike.
    fn unmodelled(&mut self, feature: &'static str) -> Node {
        let text = self
            .whole_text
            .get_or_insert_with(|| format!("{:?}{}", self.flags, self.source).into());
        Node::Opaque {
            feature,
            text: text.clone(),
        }
    }

    fn conditional(&mut self, start: usize) -> Result<Node> {
        let mut most_branches = 2;
        let (holds, fails) = if self.dialect == Pcre && self.rest().starts_with(['?', '*']) {
            match self.group(self.at - 1)? {
                Piece::Atom(test)
                    if test.width().1 == Some(0)
                        && !matches!(test, Node::Group(..) | Node::Concat(_)) =>
                {
                    let fails = if self.reading == Reading::OfFirstProofs {
                        test.clone().not_ahead()
                    } else {
                        opposite(&test)
                    };
                    (test, fails)
                }
                _ => return Err(self.error(start, "a condition must be a group or a lookaround")),
            }
        } else {
            let test = self.until(')', start)?;
            let is_about_calls = test.strip_prefix('R').is_some_and(|rest| {
                (rest.starts_with('&') || rest.bytes().all(|byte| byte.is_ascii_digit()))
                    && !self.groups.names.iter().any(|known| known.1 == test)
            });
            if self.dialect == Pcre && test == "DEFINE" {
                most_branches = 1;
                (Node::FAIL, Node::EMPTY)
            } else if self.dialect == Pcre && (is_about_calls || test.starts_with("VERSION")) {
                let test = self.unmodelled("a condition on recursion or on the version");
                (test.clone(), test)
            } else {
                let between = |open, close| test.strip_prefix(open)?.strip_suffix(close);
                let name = between('<', '>')
                    .or(between('\'', '\''))
                    .filter(|_| self.dialect == Pcre);
                let groups = self.groups_for(name.unwrap_or(test), start)?;
                let each = |is_set| {
                    groups
                        .iter()
                        .map(|&group| Node::Captured(group, is_set))
                        .collect()
                };
                (Node::alt(each(true)), Node::concat(each(false)))
            }
        };
        let mut branches = self.branches(start, false)?.into_iter();
        if branches.len() > most_branches {
            return Err(self.error(start, "this conditional has too many branches"));
        }
        let mut next = || branches.next().unwrap_or(Node::EMPTY);
        Ok(holds.then(next()).or(fails.then(next())))
    }

    /// Reads the name of a group, and the `end` after it.
    fn name(&mut self, end: char, start: usize) -> Result<&'a str> {
        let at = self.at;
        let name = self.until(end, start)?;
        let is_valid = match self.dialect {
            Java => name.chars().all(|c| c.is_ascii_alphanumeric()),
            Go => name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'),
            _ => {
                name.chars().all(|c| c.is_alphanumeric() || c == '_')
                    && (self.dialect == Python || name.len() <= 32)
            }
        };
        if !is_valid || name.is_empty() || self.dialect != Go && name.starts_with(char::is_numeric)
        {
            return Err(self.error(at, format!("{} cannot be the name of a group", quote(name))));
        }
        Ok(name)
    }

    /// The groups that a name, a number or PCRE's relative number stands for. There is at least
    /// one.
    pub(super) fn groups_for(&mut self, target: &str, start: usize) -> Result<Vec<u32>> {
        let so_far = i64::from(self.groups.count);
        let number = target
            .parse::<i64>()
            .ok()
            .map(|number| match target.as_bytes()[0] {
                b'+' | b'-' if self.dialect != Pcre || number == 0 => 0,
                b'+' => so_far.saturating_add(number),
                b'-' => so_far + 1 + number,
                _ => number,
            });
        let known = self
            .all_groups
            .as_ref()
            .filter(|_| self.dialect == Pcre || number.is_some());
        let known = known.unwrap_or(&self.groups);
        let found: Vec<u32> = match number {
            Some(number) => u32::try_from(number)
                .into_iter()
                .filter(|n| (1..=known.count).contains(n))
                .collect(),
            None => known
                .names
                .iter()
                .filter(|known| known.1 == target)
                .map(|known| known.0)
                .collect(),
        };
        // In PCRE a later group may have the same name.
        let is_open_question = found.is_empty() || number.is_none() && self.dialect == Pcre;
        self.refers_ahead |= is_open_question
            || found
                .iter()
                .any(|group| !self.groups.widths.contains_key(group));
        match (found.is_empty(), &self.all_groups) {
            (false, _) => Ok(found),
            (true, None) => Ok(vec![u32::MAX]),
            (true, Some(_)) => {
                Err(self.error(start, format!("there is no group {}", quote(target))))
            }
        }
    }

    pub(super) fn named_reference(&mut self, end: char, start: usize) -> Result<Node> {
        let name = self.name(end, start)?;
        self.reference(name, start)
    }

    /// A backreference. Of several groups with one name, it means the first that has taken part.
    pub(super) fn reference(&mut self, target: &str, start: usize) -> Result<Node> {
        let groups = self.groups_for(target, start)?;
        if self.dialect == Python && !self.groups.widths.contains_key(&groups[0]) {
            return Err(self.error(
                start,
                format!("no group {} is closed before this reference", quote(target)),
            ));
        }
        let fold = self.flags.fold().map(|fold| {
            if fold == Fold::Python {
                Fold::Lower
            } else {
                fold
            }
        });
        let (mut unset, mut choices) = (Vec::new(), Vec::new());
        for group in groups {
            let text = Node::Backref {
                group,
                fold,
                or_empty: false,
            };
            choices.push(Node::concat(unset.iter().cloned().chain([text]).collect()));
            unset.push(Node::Captured(group, false));
        }
        Ok(Node::alt(choices))
    }

    pub(super) fn call(&mut self, target: &str, start: usize) -> Result<Node> {
        Ok(Node::Call(if target == "0" {
            0
        } else {
            self.groups_for(target, start)?[0]
        }))
    }
}

/// PCRE tries the branches of a lookbehind in order, not by where they start, which shows in what
/// they capture.
fn behind_in_order(branches: Vec<Node>) -> Node {
    Node::Alt(branches.into_iter().map(Node::behind).collect()).atomic()
}

/// What holds where the condition of one of PCRE's conditionals fails.
///
/// A negative lookaround fails by matching, and in a condition PCRE keeps what that match captured.
fn opposite(condition: &Node) -> Node {
    match condition {
        Node::Look {
            behind,
            negated: true,
            body,
        } if body.groups().next().is_some() => match &**body {
            Node::Alt(branches) if *behind && Some(body.width().0) != body.width().1 => {
                behind_in_order(branches.clone())
            }
            body => body.clone().look(*behind, false),
        },
        _ => condition.clone().not_ahead(),
    }
}
