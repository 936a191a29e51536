//! Everything that begins with `(`: captures, options, lookarounds, conditionals and the absent
//! operator.

use super::parser::{Repertoire, Ruby, sealed};
use crate::error::Result;
use crate::question::Dialect;
use crate::regex::tree::Node;
use crate::text::quote;

impl Ruby<'_> {
    /// Reads what follows a `(`.
    pub(super) fn group(&mut self, start: usize) -> Result<Node> {
        if !self.text.eat("?") {
            return self.capture(None, start);
        }
        if self.text.eat(":") {
            return self.body(start);
        }
        for (opening, negated) in [("<=", false), ("<!", true)] {
            if self.text.eat(opening) {
                return self.lookbehind(negated, start);
            }
        }
        if let Some(name) = self.name_in_marks(start)? {
            if name.is_empty() || name.starts_with(|c: char| c == '-' || c.is_numeric()) {
                let message = format!("{} cannot be the name of a group", quote(name));
                return Err(self.error(start, message));
            }
            return self.capture(Some(name), start);
        }
        let Some(kind @ ('=' | '!' | '>' | '~' | '(')) = self.text.peek() else {
            return self.with_options(start);
        };
        self.text.bump();
        self.refuse_in_lookbehind(start)?;
        match kind {
            '>' => self.body(start).map(Node::atomic),
            '~' => self.absent(start),
            '(' => self.conditional(start),
            _ => Ok(self.body_of_lookaround(start)?.look(false, kind == '!')),
        }
    }

    /// Reads the alternatives inside a group, and its `)`.
    fn body(&mut self, start: usize) -> Result<Node> {
        let body = self.alternatives()?;
        if !self.text.eat(")") {
            let error = self.error(start, "this group is never closed");
            return Err(error.with_help(r"add ), or write \( to match a parenthesis"));
        }
        Ok(body)
    }

    fn capture(&mut self, name: Option<&str>, start: usize) -> Result<Node> {
        self.parentheses += 1;
        if name.is_none() && self.has_named_groups() {
            return self.body(start).map(sealed);
        }
        let groups = &mut self.text.groups;
        groups.count += 1;
        let number = groups.count;
        if let Some(name) = name {
            groups.names.push((number, name.to_owned()));
        }
        self.open_groups.push(number);
        let body = self.body(start)?;
        self.open_groups.pop();
        Ok(Node::Group(number, Box::new(body)))
    }

    /// Reads the rest of `(?i:...)`, or of `(?i)`. That one takes in all that follows it in its
    /// group, so `a(?i)b|c` is `a(?i:b|c)`.
    fn with_options(&mut self, start: usize) -> Result<Node> {
        let first = self.text.at;
        let mut on = true;
        loop {
            let at = self.text.at;
            match self.text.bump() {
                Some(':') => return self.body(start).map(sealed),
                Some(')') if at > first => return self.alternatives().map(sealed),
                Some('-') => on = false,
                Some('i') => self.options.ignore_case = on,
                Some('m') => self.options.dot_all = on,
                Some('x') => self.options.verbose = on,
                Some('a') if on => self.options.repertoire = Repertoire::Ascii,
                Some('d') if on => self.options.repertoire = Repertoire::Default,
                Some('u') if on => self.options.repertoire = Repertoire::Unicode,
                Some('s') => {
                    let error = self.error(at, "the ruby dialect has no flag \"s\"");
                    return Err(error.with_help("the flag m lets . match a line break"));
                }
                Some(letter) => {
                    let shown = quote(&letter.to_string());
                    let message =
                        format!("{shown} is not a flag or a kind of group in the ruby dialect");
                    return Err(self.error(at, message));
                }
                None => return Err(self.error(start, "this group is never closed")),
            }
        }
    }

    pub(super) fn refuse_in_lookbehind(&self, start: usize) -> Result<()> {
        if self.options.in_lookbehind {
            return Err(self.error(start, "Ruby does not allow this in a lookbehind"));
        }
        Ok(())
    }

    fn body_of_lookaround(&mut self, start: usize) -> Result<Node> {
        let body = self.body(start)?;
        if body.walk().any(|node| *node == Node::Keep) {
            return Err(self.unsupported(start, r"\K in a lookaround"));
        }
        Ok(body)
    }

    fn lookbehind(&mut self, negated: bool, start: usize) -> Result<Node> {
        self.options.in_lookbehind = true;
        let body = self.body_of_lookaround(start)?;
        // On the first pass, it is not yet known which groups capture.
        if body.has_group() && self.text.all_groups.is_none() {
            self.text.needs_second_pass = true;
        } else if body.has_group() && negated {
            return Err(self.error(start, "a negative lookbehind cannot capture"));
        }
        if has_one_length(&body) {
            return Ok(body.look(true, negated));
        }
        // The outermost branches may differ in length, and each becomes a lookbehind.
        match body {
            Node::Alt(branches) if branches.iter().all(has_one_length) => {
                let looks = branches.into_iter().map(|part| part.look(true, negated));
                Ok(if negated {
                    Node::Concat(looks.collect())
                } else {
                    sealed(Node::Alt(looks.collect()))
                })
            }
            _ => {
                let message = "each branch of a lookbehind in Ruby must match text of one length";
                Err(self.error(start, message))
            }
        }
    }

    /// Reads what follows a `(?(`.
    fn conditional(&mut self, start: usize) -> Result<Node> {
        let group = self.condition(start)?;
        // `(?(1)(?:a|b))` has two branches too.
        let mut branches = match self.body(start)? {
            Node::Alt(branches) => branches,
            only => vec![only, Node::EMPTY],
        };
        let (Some(no), Some(yes), true) = (branches.pop(), branches.pop(), branches.is_empty())
        else {
            return Err(self.error(start, "this conditional has too many branches"));
        };
        let if_set = Node::Captured(group, true).then(yes);
        Ok(sealed(if_set.or(Node::Captured(group, false).then(no))))
    }

    /// Reads what follows a `(?~`. It matches any text with no match of its body inside, and
    /// prefers the longest.
    fn absent(&mut self, start: usize) -> Result<Node> {
        let body = self.body(start)?;
        let only_reads = body.walk().all(|node| {
            matches!(
                node,
                Node::Set(_) | Node::Concat(_) | Node::Alt(_) | Node::Repeat { .. }
            )
        });
        let (length, _) = body.width();
        let Some(spare) = u32::try_from(length)
            .ok()
            .and_then(|all| all.checked_sub(1))
        else {
            return Ok(self.unmodelled_absent(body));
        };
        if !only_reads || !body.is_fixed_width() {
            return Ok(self.unmodelled_absent(body));
        }
        // It can run up to the first match, and on to just before the end of that.
        let before_match = body.not_ahead().then(Node::any()).star();
        Ok(before_match.then(Node::any().repeat(0, Some(spare), true, Dialect::Pcre)))
    }

    /// The body is never run, but its groups keep their numbers.
    fn unmodelled_absent(&mut self, body: Node) -> Node {
        let feature = "an absent operator whose body is not text of one length";
        self.text.unmodelled(feature).then(body)
    }
}

/// Whether every part has one length, as Onigmo checks it. So `(?:a|bc){0}` has none.
fn has_one_length(node: &Node) -> bool {
    match node {
        Node::Look { .. } => true,
        _ => node.is_fixed_width() && node.children().iter().all(has_one_length),
    }
}
