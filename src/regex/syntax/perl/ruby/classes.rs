//! Classes in square brackets, which nest and have `&&`.

use super::named::{self, Class};
use super::parser::{Letter, Piece, Repertoire, Ruby};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::text::quote;

/// How far, in bytes, the end of a `[:name:]` is looked for.
const POSIX_LOOKAHEAD: usize = 24;

/// What a `-` would follow. A nested class leaves this as it is.
#[derive(Clone, Copy, Default)]
enum Previous {
    /// The start, or a whole range.
    #[default]
    Nothing,
    Char(u32),
    NamedClass,
    /// A character and a dash.
    OpenRange(u32),
}

/// The members so far of one operand of `&&`.
#[derive(Default)]
struct Operand {
    members: Vec<(u32, u32)>,
    crossing: Vec<(u32, u32)>,
    previous: Previous,
}

impl Operand {
    fn add_range(&mut self, low: u32, high: u32) {
        self.members.push((low, high));
        self.crossing.push((low, high));
    }

    fn add_class(&mut self, class: Class) {
        let class = class.flattened();
        self.members.extend(class.members.ranges());
        self.crossing.extend(class.crossing.ranges());
    }

    /// Adds the last character, now that it is known to begin no range.
    fn settle(&mut self, next: Previous) {
        if let Previous::Char(code) = self.previous {
            self.add_range(code, code);
        }
        self.previous = next;
    }
}

impl Ruby<'_> {
    /// Reads what follows a `[` outside a class.
    pub(super) fn bracket(&mut self, start: usize) -> Result<Piece> {
        let class = self.class(start)?;
        // A class of one character begins a string.
        if !class.negated
            && let &[(code, last)] = class.members.ranges()
            && code == last
        {
            return Ok(Piece::Text(vec![Letter {
                joins_previous: false,
                ..Letter::plain(code)
            }]));
        }
        self.class_node(class, start).map(Piece::Other)
    }

    /// Reads what follows a `[`, up to and with its `]`.
    fn class(&mut self, start: usize) -> Result<Class> {
        let negated = self.text.eat("^");
        let mut class = Class::new(CharSet::all(), true);
        let mut operand = Operand::default();
        // A `]` that comes first is a member.
        if self.text.eat("]") {
            operand.previous = Previous::Char(']'.into());
        }
        loop {
            let ends_class = self.text.eat("]");
            if !ends_class && !self.text.eat("&&") {
                self.member(&mut operand, start)?;
                continue;
            }
            operand.settle(Previous::Nothing);
            let Operand {
                members, crossing, ..
            } = std::mem::take(&mut operand);
            class.members = class.members.intersect(&CharSet::from_ranges(members));
            class.crossing = class.crossing.intersect(&CharSet::from_ranges(crossing));
            if ends_class {
                return Ok(Class { negated, ..class });
            }
        }
    }

    /// Reads a character, a dash or a class, inside the class that began at `class_start`.
    fn member(&mut self, operand: &mut Operand, class_start: usize) -> Result<()> {
        let start = self.text.at;
        if let Some(class) = self.named_class()? {
            if let Previous::OpenRange(_) = operand.previous {
                return Err(self.not_a_range(start));
            }
            self.text.count_ranges(&class.members)?;
            operand.settle(Previous::NamedClass);
            operand.add_class(class);
            return Ok(());
        }
        let Some(c) = self.text.bump() else {
            let error = self.error(class_start, "this class is never closed");
            return Err(error.with_help(r"add ], or write \[ to match a bracket"));
        };
        let rest = self.text.rest();
        let is_last = rest.starts_with(']') || rest.starts_with("&&");
        match (c, operand.previous) {
            ('[', _) => {
                let class = self.nested(start, |this| this.class(start))?;
                self.check_nested(&class, class_start, start)?;
                operand.add_class(class);
            }
            ('-', Previous::Char(low)) if !is_last => operand.previous = Previous::OpenRange(low),
            ('-', Previous::NamedClass) if !is_last => return Err(self.not_a_range(start)),
            ('\\', _) => {
                for letter in self.characters(start)? {
                    self.add_char(operand, letter.code, start)?;
                }
            }
            _ => self.add_char(operand, c.into(), start)?,
        }
        Ok(())
    }

    /// Onigmo negates some classes wrongly inside another.
    fn check_nested(&self, class: &Class, outer_start: usize, start: usize) -> Result<()> {
        let has_all_beyond_ascii = CharSet::range(0x80, 0xd7ff)
            .minus(&class.members)
            .is_empty();
        let is_negated_twice = self.text.source[outer_start..].starts_with("[^");
        if class.negated && (has_all_beyond_ascii || (is_negated_twice && self.fold().is_some())) {
            return Err(self.unsupported(start, "a class that is negated twice within another"));
        }
        Ok(())
    }

    fn add_char(&self, operand: &mut Operand, code: u32, start: usize) -> Result<()> {
        let Previous::OpenRange(low) = operand.previous else {
            operand.settle(Previous::Char(code));
            return Ok(());
        };
        if low > code {
            return Err(self.error(start, "this range runs backwards"));
        }
        operand.add_range(low, code);
        operand.previous = Previous::Nothing;
        Ok(())
    }

    fn not_a_range(&self, start: usize) -> Error {
        let error = self.error(start, "a range must run between two characters");
        error.with_help(r"write \- to match a hyphen")
    }

    /// Reads `\d`, `\p{L}`, `[:alpha:]` or the like, if one is next.
    fn named_class(&mut self) -> Result<Option<Class>> {
        let start = self.text.at;
        if self.text.eat("[:") {
            if let Some(class) = self.posix_class(start)? {
                return Ok(Some(class));
            }
        } else if self.text.eat("\\") {
            if let Some(mut class) = self.property(start)? {
                // `\P{ASCII}` does not cross the edge of ASCII either.
                let crosses_ascii = !class.crossing.is_empty();
                class = class.flattened();
                return Ok(Some(Class::new(class.members, crosses_ascii)));
            }
            if let Some(letter) = self.text.bump()
                && let Some(set) = named::shorthand(self, letter)
            {
                return Ok(Some(Class::new(set, !matches!(letter, 'w' | 'W'))));
            }
        }
        self.text.at = start;
        Ok(None)
    }

    /// Reads what follows a `[:`, unless that begins a nested class.
    fn posix_class(&mut self, start: usize) -> Result<Option<Class>> {
        let rest = self.text.rest();
        let near = &rest[..rest.floor_char_boundary(POSIX_LOOKAHEAD)];
        let (inside, is_closed) = match near.split_once(']') {
            Some((inside, _)) => (inside, true),
            None => (near, false),
        };
        if !is_closed || inside.contains('\\') {
            return Err(self.unsupported(start, "a [: that begins no POSIX class"));
        }
        let Some(written) = inside.strip_suffix(':') else {
            return Ok(None);
        };
        let name = written.strip_prefix('^').unwrap_or(written);
        let is_ascii = self.options.repertoire == Repertoire::Ascii;
        let Some(mut set) = named::by_posix_name(self, name, is_ascii) else {
            if name.contains(':') {
                return Err(self.unsupported(start, "a [: that begins no POSIX class"));
            }
            return Err(self.error(start, format!("there is no POSIX class {}", quote(name))));
        };
        self.text.at += inside.len() + "]".len();
        if written.starts_with('^') {
            set = set.complement();
        }
        let crosses_ascii = !is_ascii && !matches!(name, "word" | "ascii");
        Ok(Some(Class::new(set, crosses_ascii)))
    }
}
