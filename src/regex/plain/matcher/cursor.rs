//! A place in the text, and the way that reading goes from there.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    /// As JavaScript matches a lookbehind.
    Backward,
}

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) at: usize,
    pub(super) direction: Direction,
}

impl Cursor {
    pub(super) fn forward(at: usize) -> Self {
        let direction = Direction::Forward;
        Self { at, direction }
    }

    pub(super) fn backward(at: usize) -> Self {
        let direction = Direction::Backward;
        Self { at, direction }
    }

    /// Moves past `length` characters, if there are that many and they pass the test.
    pub(super) fn read(
        &mut self,
        text: &[u32],
        length: usize,
        test: impl Fn(&[u32]) -> bool,
    ) -> bool {
        let (ahead, next) = match self.direction {
            Direction::Forward => (text.get(self.at..self.at + length), self.at + length),
            Direction::Backward if length > self.at => return false,
            Direction::Backward => (text.get(self.at - length..self.at), self.at - length),
        };
        let fits = ahead.is_some_and(test);
        if fits {
            self.at = next;
        }
        fits
    }
}
