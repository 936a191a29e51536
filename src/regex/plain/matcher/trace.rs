//! A record of how a run went: which items took which text, or where the best attempt stopped.
//!
//! The items to follow are *marked*: each is put in a capture group, numbered after the pattern's
//! own. Entering and leaving a group are writes to the registers, and the matcher takes writes back
//! when it backtracks. So the registers alone can tell a trace what is on the matcher's path.

use std::ops::Range;
use std::sync::Mutex;

/// Collects the runs of one marked pattern.
pub(crate) struct Tracer {
    /// The number of the group around the whole pattern. Those of the items follow it.
    whole: u32,
    runs: Mutex<Vec<Run>>,
}

/// One search or attempt.
pub(crate) struct Run {
    /// Where the match began, or else the attempt that read most.
    pub(crate) start: usize,
    /// The marked items on its path, counted from 0, each with the text that it took.
    pub(crate) path: Vec<(usize, Range<usize>)>,
    /// Where the path ends.
    pub(crate) end: usize,
    /// Set if there is no match: the items that failed there. `None` is the end of the pattern,
    /// where the match was not allowed to end.
    pub(crate) failed: Option<Vec<Option<usize>>>,
}

impl Run {
    /// Replaces each offset by the one that the table has for it.
    pub(crate) fn move_offsets(&mut self, offsets: &[usize]) {
        self.start = offsets[self.start];
        self.end = offsets[self.end];
        for (_, text) in &mut self.path {
            *text = offsets[text.start]..offsets[text.end];
        }
    }
}

impl Tracer {
    pub(crate) fn new(whole: u32) -> Self {
        let runs = Mutex::default();
        Self { whole, runs }
    }

    pub(super) fn start(&self) -> Box<Trace> {
        Box::new(Trace {
            whole: self.whole,
            ..Trace::default()
        })
    }

    pub(super) fn add(&self, run: Run) {
        self.runs
            .lock()
            .expect("adding a run cannot panic")
            .push(run);
    }

    pub(crate) fn into_runs(self) -> Vec<Run> {
        self.runs.into_inner().expect("adding a run cannot panic")
    }
}

/// A marked item was entered or left.
struct Event {
    item: usize,
    at: usize,
    /// How many writes had been made before it.
    writes: usize,
    /// The event before it on its path. Those of a path alternate between entering and leaving.
    previous: Option<usize>,
    is_entry: bool,
    /// For an entry, whether the item has matched, even if that was taken back.
    has_matched: bool,
}

/// A place that an attempt got to.
struct Reached {
    start: usize,
    at: usize,
    last_event: Option<usize>,
}

/// The record of a run that is under way.
#[derive(Default)]
pub(super) struct Trace {
    whole: u32,
    events: Vec<Event>,
    /// The last event on the current path.
    last: Option<usize>,
    start: usize,
    /// Each time that the current attempt got to the end of the pattern.
    ends: Vec<Reached>,
    /// The failure after the most text, and all that failed there.
    furthest: Option<(Reached, Vec<Option<usize>>)>,
}

impl Trace {
    /// An attempt begins.
    pub(super) fn begin(&mut self, start: usize) {
        self.rewind(0);
        self.ends.clear();
        self.start = start;
    }

    /// A group is entered or left at `at`, by the write that follows so many others.
    pub(super) fn observe(&mut self, group: u32, is_entry: bool, at: usize, writes: usize) {
        let is_in_item = self.last.is_some_and(|last| self.events[last].is_entry);
        if group == self.whole && !is_entry && !is_in_item {
            self.ends.push(self.reached(at));
            // This counts only if the run finds no match.
            self.fail(None, at);
        }
        let Some(item) = group.checked_sub(self.whole + 1) else {
            return;
        };
        let item = item as usize;
        // A call in a marked lookaround leads to other marked items, which are not followed.
        let open = self.last.map(|last| &mut self.events[last]);
        match open.filter(|event| event.is_entry) {
            Some(entry) if !is_entry && entry.item == item => entry.has_matched = true,
            None if is_entry => {}
            _ => return,
        }
        self.events.push(Event {
            item,
            at,
            writes,
            previous: self.last,
            is_entry,
            has_matched: false,
        });
        self.last = Some(self.events.len() - 1);
    }

    /// Takes off the path the events whose writes have been taken back.
    pub(super) fn rewind(&mut self, writes: usize) {
        while let Some(event) = self.last.map(|last| &self.events[last])
            && event.writes >= writes
        {
            self.last = event.previous;
            if event.is_entry && !event.has_matched {
                self.fail(Some(event.item), event.at);
            }
        }
    }

    fn reached(&self, at: usize) -> Reached {
        Reached {
            start: self.start,
            at,
            last_event: self.last,
        }
    }

    fn fail(&mut self, item: Option<usize>, at: usize) {
        /// More would not help a reader.
        const MOST_FAILED: usize = 16;
        let here = self.reached(at);
        match &mut self.furthest {
            Some((best, failed)) if (best.start, best.at) == (here.start, at) => {
                if failed.len() < MOST_FAILED && !failed.contains(&item) {
                    failed.push(item);
                }
            }
            Some((best, _)) if best.at + here.start >= at + best.start => {}
            _ => self.furthest = Some((here, vec![item])),
        }
    }

    /// The run is over. `end` is that of its match.
    pub(super) fn finish(mut self, end: Option<usize>) -> Run {
        self.rewind(0);
        let matched = self.ends.iter().position(|own| Some(own.at) == end);
        let (reached, failed) = match (matched, self.furthest.take()) {
            (Some(position), _) => (self.ends.swap_remove(position), None),
            (None, Some((reached, failed))) => (reached, Some(failed)),
            (None, None) => (self.reached(self.start), Some(Vec::new())),
        };
        let mut path = Vec::new();
        let mut next = reached.last_event;
        while let Some(exit) = next.map(|index| &self.events[index]) {
            let entry = exit.previous.map_or(exit, |index| &self.events[index]);
            path.push((exit.item, entry.at..exit.at));
            next = entry.previous;
        }
        path.reverse();
        Run {
            start: reached.start,
            path,
            end: reached.at,
            failed,
        }
    }
}
