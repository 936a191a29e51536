//! Reading each operand of a batch once.
//!
//! Each thread keeps its own index of the shared operands, so that the usual row takes no lock and
//! writes to no memory that another thread reads.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use hashbrown::HashMap;

use crate::compare::operand::Operand;
use crate::error::{Error, Result};
use crate::format::ReadOptions;

/// When the operands kept weigh more than this, all are dropped.
const MAX_BYTES: usize = 512 << 20;

/// Rough weights: of any operand, of a pattern and each byte of its text, and of an entry in a
/// thread's index.
const OPERAND_BYTES: usize = 1024;
const PATTERN_BYTES: usize = 4096;
const BYTES_PER_PATTERN_BYTE: usize = 512;
const ENTRY_BYTES: usize = 128;

/// The first thread that wants an operand fills its slot, and any others wait for that.
type Slot = Arc<OnceLock<Result<Operand>>>;

/// By the operand as it is written in a row, and how it is read.
type Slots = HashMap<(String, ReadOptions), Slot>;

/// The operands that any thread has read.
pub(super) struct SharedCache {
    folder: PathBuf,
    slots: Mutex<Slots>,
    bytes: AtomicUsize,
    /// How many times all operands have been dropped.
    generation: AtomicUsize,
}

impl SharedCache {
    pub(super) fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            slots: Mutex::default(),
            bytes: AtomicUsize::new(0),
            generation: AtomicUsize::new(0),
        }
    }

    fn slots(&self) -> MutexGuard<'_, Slots> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The slot of an operand, filled.
    fn load(&self, argument: &str, options: &ReadOptions) -> Slot {
        let key = (argument.to_owned(), options.clone());
        let slot = Arc::clone(self.slots().entry(key).or_default());
        // The lock is not held here, so different operands are read at the same time.
        slot.get_or_init(|| {
            let operand = self.read(argument, options);
            self.bytes.fetch_add(weight(&operand, argument), Relaxed);
            operand
        });
        // The caller's index grows by an entry too.
        if self.bytes.fetch_add(ENTRY_BYTES, Relaxed) > MAX_BYTES {
            self.slots().clear();
            self.bytes.store(0, Relaxed);
            self.generation.fetch_add(1, Relaxed);
        }
        slot
    }

    fn read(&self, argument: &str, options: &ReadOptions) -> Result<Operand> {
        if argument == "-" {
            Err(Error::usage("a row cannot read standard input"))
        } else if argument.starts_with("re:") {
            Operand::open(argument, options)
        } else {
            Operand::read(self.folder.join(argument), options)
        }
    }
}

fn weight(operand: &Result<Operand>, argument: &str) -> usize {
    match operand.as_ref().ok().and_then(Operand::automaton) {
        Some(automaton) => OPERAND_BYTES + automaton.bytes(),
        None => OPERAND_BYTES + PATTERN_BYTES + BYTES_PER_PATTERN_BYTE * argument.len(),
    }
}

/// One thread's index.
#[derive(Default)]
pub(super) struct LocalCache {
    /// The position in `entries` of the latest reading of each argument.
    by_argument: HashMap<String, usize>,
    entries: Vec<Entry>,
    /// That of the shared cache when these entries were made.
    generation: usize,
}

struct Entry {
    options: ReadOptions,
    slot: Slot,
}

impl LocalCache {
    /// Both operands of a row.
    pub(super) fn pair(
        &mut self,
        sides: [(&str, &ReadOptions); 2],
        shared: &SharedCache,
    ) -> Result<[&Operand; 2]> {
        // Dropped operands are only freed once every thread has let go of them.
        let generation = shared.generation.load(Relaxed);
        if generation != self.generation {
            *self = Self {
                generation,
                ..Self::default()
            };
        }
        let [left, right] =
            sides.map(|(argument, options)| self.position(argument, options, shared));
        Ok([self.operand(left)?, self.operand(right)?])
    }

    /// Where an operand is in `entries`, after adding it if need be.
    fn position(&mut self, argument: &str, options: &ReadOptions, shared: &SharedCache) -> usize {
        if let Some(&known) = self.by_argument.get(argument)
            && self.entries[known].options == *options
        {
            return known;
        }
        let position = self.entries.len();
        self.by_argument.insert(argument.to_owned(), position);
        self.entries.push(Entry {
            options: options.clone(),
            slot: shared.load(argument, options),
        });
        position
    }

    fn operand(&self, position: usize) -> Result<&Operand> {
        let read = self.entries[position].slot.wait();
        read.as_ref().map_err(Error::clone)
    }
}
