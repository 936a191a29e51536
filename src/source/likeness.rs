//! How alike the texts of two patterns are.

/// In percent: enough where something else suggests a pair too, and enough alone.
pub(super) const SOMEWHAT: usize = 35;
pub(super) const VERY: usize = 70;

/// Each two characters in a row, with a mark before the first and after the last, sorted.
pub(super) struct Bigrams(Vec<[char; 2]>);

impl Bigrams {
    pub(super) fn new(text: &str) -> Self {
        let marked = format!("\0{text}\0");
        let marked: Vec<char> = marked.chars().filter(|c| !c.is_whitespace()).collect();
        let mut bigrams: Vec<[char; 2]> = marked.windows(2).map(|two| [two[0], two[1]]).collect();
        bigrams.sort_unstable();
        bigrams.dedup();
        Self(bigrams)
    }

    /// Dice's coefficient, in percent.
    pub(super) fn likeness(&self, other: &Self) -> usize {
        let shared = self
            .0
            .iter()
            .filter(|own| other.0.binary_search(own).is_ok());
        200 * shared.count() / (self.0.len() + other.0.len())
    }
}
