//! Rows with an entry for each letter, end to end in one vector.

use std::marker::PhantomData;

use crate::alphabet::Letter;

/// A row in some [`Rows<T>`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Row<T> {
    start: usize,
    entry: PhantomData<T>,
}

impl<T> Row<T> {
    /// Stands for a row that has not been built.
    pub(crate) const UNKNOWN: Self = Self::at(usize::MAX);

    pub(super) const fn at(start: usize) -> Self {
        Self {
            start,
            entry: PhantomData,
        }
    }
}

pub(crate) struct Rows<T> {
    entries: Vec<T>,
}

impl<T: Copy> Rows<T> {
    pub(super) fn new() -> Self {
        Self::with_capacity(0)
    }

    pub(super) fn with_capacity(entries: usize) -> Self {
        Self {
            entries: Vec::with_capacity(entries),
        }
    }

    /// The row that [`Rows::push`] fills from here on.
    pub(crate) fn begin(&self) -> Row<T> {
        Row::at(self.entries.len())
    }

    pub(crate) fn push(&mut self, entry: T) {
        self.entries.push(entry);
    }

    pub(crate) fn add(&mut self, entries: impl Iterator<Item = T>) -> Row<T> {
        let row = self.begin();
        self.entries.extend(entries);
        row
    }

    pub(crate) fn add_filled(&mut self, entry: T, columns: usize) -> Row<T> {
        self.add(std::iter::repeat_n(entry, columns))
    }

    #[inline]
    pub(crate) fn get(&self, row: Row<T>, column: Letter) -> T {
        self.entries[row.start + column.index()]
    }

    #[inline]
    pub(crate) fn set(&mut self, row: Row<T>, column: Letter, entry: T) {
        self.entries[row.start + column.index()] = entry;
    }

    #[inline]
    pub(crate) fn entries(&self, row: Row<T>, columns: usize) -> &[T] {
        &self.entries[row.start..][..columns]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.entries.as_slice())
    }
}
