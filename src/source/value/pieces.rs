//! A string of which some parts may be unknown.

/// Stands for an expression that cannot be evaluated. It changes with the tokens of that, and of
/// all that it refers to in the file.
///
/// A parameter can be known by its name or by its place, and a harmless edit keeps one of the two.
/// So there is a hash for each way, and two fingerprints agree if either does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fingerprint {
    pub(super) by_name: u64,
    pub(super) by_place: u64,
}

impl PartialEq for Fingerprint {
    fn eq(&self, other: &Self) -> bool {
        self.by_name == other.by_name || self.by_place == other.by_place
    }
}

#[derive(Clone, Debug)]
enum Piece {
    Known(String),
    /// With the start of its source, for messages.
    Unknown(Fingerprint, String),
}

impl PartialEq for Piece {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Known(own), Self::Known(other)) => own == other,
            (Self::Unknown(own, _), Self::Unknown(other, _)) => own == other,
            _ => false,
        }
    }
}

/// A string. Known pieces are never empty or next to each other.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Text {
    pieces: Vec<Piece>,
    /// Whether it is a string of bytes, each of which is one character.
    pub(crate) is_bytes: bool,
}

impl Text {
    pub(crate) fn new(known: &str) -> Self {
        let mut text = Self::default();
        text.push_str(known);
        text
    }

    pub(super) fn unknown(fingerprint: Fingerprint, source: String) -> Self {
        Self {
            pieces: vec![Piece::Unknown(fingerprint, source)],
            is_bytes: false,
        }
    }

    pub(crate) fn push_str(&mut self, known: &str) {
        match self.pieces.last_mut() {
            Some(Piece::Known(last)) => last.push_str(known),
            _ if known.is_empty() => {}
            _ => self.pieces.push(Piece::Known(known.to_owned())),
        }
    }

    pub(crate) fn push(&mut self, other: &Self) {
        self.is_bytes |= other.is_bytes;
        for piece in &other.pieces {
            match piece {
                Piece::Known(known) => self.push_str(known),
                unknown => self.pieces.push(unknown.clone()),
            }
        }
    }

    /// The string, if all of it is known.
    pub(crate) fn known(&self) -> Option<&str> {
        match &self.pieces[..] {
            [] => Some(""),
            [Piece::Known(known)] => Some(known),
            _ => None,
        }
    }

    /// Whether nothing of it is known.
    pub(crate) fn is_opaque(&self) -> bool {
        !self.pieces.is_empty()
            && self
                .pieces
                .iter()
                .all(|piece| matches!(piece, Piece::Unknown(..)))
    }

    /// The source of its first unknown piece.
    pub(crate) fn first_unknown(&self) -> Option<&str> {
        self.pieces.iter().find_map(|piece| match piece {
            Piece::Unknown(_, source) => Some(source.as_str()),
            Piece::Known(_) => None,
        })
    }

    /// A measure of the memory that it takes.
    pub(super) fn size(&self) -> usize {
        let size = |piece: &Piece| match piece {
            Piece::Known(known) => known.len(),
            Piece::Unknown(..) => 100,
        };
        self.pieces.iter().map(size).sum()
    }

    /// The string with the source of each unknown piece in its place.
    pub(crate) fn sketch(&self) -> String {
        let mut sketch = String::new();
        for piece in &self.pieces {
            match piece {
                Piece::Known(known) => sketch += known,
                Piece::Unknown(_, source) => sketch += &format!("‹{source}›"),
            }
        }
        sketch
    }

    /// Its known pieces, with a mark for each other. Equal texts have equal outlines.
    pub(crate) fn outline(&self) -> String {
        let mut outline = String::new();
        for piece in &self.pieces {
            match piece {
                Piece::Known(known) => outline.push_str(known),
                Piece::Unknown(..) => outline.push('\0'),
            }
        }
        outline
    }
}
