//! Reading each operand of a batch once.
//!
//! Each thread keeps its own index of the shared operands, so that the usual row takes no lock and
//! writes to no memory that another thread reads.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use crate::automaton::Automaton;
use crate::compare::operand::Operand;
use crate::error::{Error, Result};
use crate::format::ReadOptions;

/// When the operands kept weigh more than this, all are dropped.
const MAX_BYTES: usize = 512 << 20;

type Slot = Arc<OnceLock<Result<Operand>>>;

pub(super) struct Shared {
    folder: PathBuf,
    slots: Mutex<HashMap<(String, ReadOptions), Slot>>,
    bytes: AtomicUsize,
    /// How many times all operands have been dropped.
    age: AtomicUsize,
}

impl Shared {
    pub(super) fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            slots: Mutex::default(),
            bytes: 0.into(),
            age: 0.into(),
        }
    }

    fn load(&self, argument: &str, options: &ReadOptions) -> Slot {
        let lock = || self.slots.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(
            lock()
                .entry((argument.to_owned(), options.clone()))
                .or_default(),
        );
        slot.get_or_init(|| {
            let operand = match argument {
                "-" => Err(Error::usage("a row cannot read standard input")),
                _ if argument.starts_with("re:") => Operand::open(argument, options),
                _ => Operand::read(self.folder.join(argument), options),
            };
            let automaton = operand.as_ref().ok().and_then(Operand::automaton);
            self.bytes.fetch_add(
                1024 + automaton.map_or(4096 + 512 * argument.len(), Automaton::bytes),
                Relaxed,
            );
            operand
        });
        // The caller's index grows by an entry too.
        if self.bytes.fetch_add(128, Relaxed) > MAX_BYTES {
            lock().clear();
            self.bytes.store(0, Relaxed);
            self.age.fetch_add(1, Relaxed);
        }
        slot
    }
}

/// One thread's index.
#[derive(Default)]
pub(super) struct Cache {
    by_argument: HashMap<String, usize>,
    entries: Vec<(ReadOptions, Slot)>,
    age: usize,
}

impl Cache {
    pub(super) fn pair(
        &mut self,
        sides: [(&str, &ReadOptions); 2],
        shared: &Shared,
    ) -> Result<[&Operand; 2]> {
        let age = shared.age.load(Relaxed);
        if age != self.age {
            *self = Self {
                age,
                ..Self::default()
            };
        }
        let positions = sides.map(|(argument, options)| {
            let known = self.by_argument.get(argument).copied();
            known
                .filter(|&position| self.entries[position].0 == *options)
                .unwrap_or_else(|| {
                    self.by_argument
                        .insert(argument.to_owned(), self.entries.len());
                    self.entries
                        .push((options.clone(), shared.load(argument, options)));
                    self.entries.len() - 1
                })
        });
        let [left, right] = positions.map(|position| {
            self.entries[position]
                .1
                .wait()
                .as_ref()
                .map_err(Error::clone)
        });
        Ok([left?, right?])
    }
}
