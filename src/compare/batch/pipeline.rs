//! Lines in, results out in the same order, with every thread busy and bounded memory.
//!
//! Each thread takes a run of lines, works through it, and writes out whatever is next in order. No
//! thread is set aside for reading or writing, and none waits for another unless it is far ahead.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::text::{MAX_FILE_BYTES, decode};

const MAX_LINE_BYTES: u64 = 64 << 20;

/// Runs grow to this many lines while they are quick. Slow rows are taken singly, so that they
/// spread evenly.
const LONGEST_RUN: usize = 256;
const QUICK: Duration = Duration::from_millis(2);

/// How many finished runs may wait behind a slow one.
const WINDOW: usize = 512;

struct Source<'a> {
    reader: BufReader<Box<dyn Read + Send + 'a>>,
    runs: usize,
    lines: usize,
    is_over: bool,
}

impl<'a> Source<'a> {
    fn new(mut input: impl Read + Send + 'a) -> Result<Self> {
        let mut head = Vec::new();
        input
            .by_ref()
            .take(3)
            .read_to_end(&mut head)
            .map_err(unreadable)?;
        // UTF-8 is streamed. Anything wider, as Windows shells write it, is decoded whole.
        if head == b"\xef\xbb\xbf" {
            head.clear();
        } else if head.contains(&0) || head.starts_with(b"\xff\xfe") {
            input
                .by_ref()
                .take(MAX_FILE_BYTES)
                .read_to_end(&mut head)
                .map_err(unreadable)?;
            head = decode(&head)?.text.into_owned().into_bytes();
        }
        let reader = BufReader::with_capacity(
            1 << 16,
            Box::new(io::Cursor::new(head).chain(input)) as Box<dyn Read + Send>,
        );
        Ok(Self {
            reader,
            runs: 0,
            lines: 0,
            is_over: false,
        })
    }

    /// Reads up to `most` lines, but waits only for the first. Returns the run's number and the
    /// lines before it.
    fn take(&mut self, most: usize, text: &mut Vec<u8>) -> Result<Option<(usize, usize)>> {
        let before = self.lines;
        text.clear();
        while !self.is_over
            && self.lines - before < most
            && (text.is_empty() || self.reader.buffer().contains(&b'\n'))
        {
            self.is_over = true;
            let length = self
                .reader
                .by_ref()
                .take(MAX_LINE_BYTES)
                .read_until(b'\n', text)
                .map_err(unreadable)?;
            self.lines += 1;
            if length as u64 == MAX_LINE_BYTES {
                return Err(Error::limit("the line is longer than 64 MiB").on_line(self.lines));
            }
            self.is_over = length == 0;
        }
        self.runs += 1;
        Ok((!text.is_empty()).then_some((self.runs - 1, before)))
    }
}

fn unreadable(cause: io::Error) -> Error {
    Error::io("read the rows", cause)
}

struct Sink<T, F> {
    emit: F,
    emitted: usize,
    waiting: BTreeMap<usize, T>,
    failure: Option<Error>,
    is_stopped: bool,
}

/// Calls `work` on each line that is not blank, with its number, and `emit` on each run's results
/// in order.
pub(super) fn run<Local: Default, T: Default + Send>(
    input: impl Read + Send,
    work: impl Fn(&mut Local, &mut T, usize, &[u8]) + Sync,
    emit: impl FnMut(T) -> io::Result<()> + Send,
) -> Result<()> {
    let source = Mutex::new(Source::new(input)?);
    let sink = Mutex::new(Sink {
        emit,
        emitted: 0,
        waiting: BTreeMap::new(),
        failure: None,
        is_stopped: false,
    });
    let moved = Condvar::new();
    let lock_sink = || sink.lock().unwrap_or_else(PoisonError::into_inner);
    rayon::broadcast(|_| {
        // If this thread panics, the others must not wait for its run.
        let _guard = OnPanic(|| {
            lock_sink().is_stopped = true;
            moved.notify_all();
        });
        let (mut local, mut text, mut most) = (Local::default(), Vec::new(), 1);
        loop {
            let taken = source
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .take(most, &mut text);
            let Some((number, before)) =
                taken.unwrap_or_else(|error| lock_sink().failure.replace(error).and(None))
            else {
                return;
            };
            let (started, mut results) = (Instant::now(), T::default());
            for (number, line) in (before + 1..).zip(text.split(|&byte| byte == b'\n')) {
                if !line.trim_ascii().is_empty() {
                    work(&mut local, &mut results, number, line);
                }
            }
            most = if started.elapsed() < QUICK {
                LONGEST_RUN.min(most * 2)
            } else {
                most.div_ceil(2)
            };

            let mut guard = lock_sink();
            let sink = &mut *guard;
            sink.waiting.insert(number, results);
            while let Some(results) = sink
                .waiting
                .remove(&sink.emitted)
                .filter(|_| !sink.is_stopped)
            {
                sink.emitted += 1;
                if let Err(cause) = (sink.emit)(results) {
                    (sink.failure, sink.is_stopped) =
                        (Some(Error::io("write the results", cause)), true);
                }
            }
            moved.notify_all();
            let guard = moved.wait_while(guard, |sink| {
                sink.waiting.len() > WINDOW && !sink.is_stopped
            });
            if !guard.is_ok_and(|sink| !sink.is_stopped) {
                return;
            }
        }
    });
    lock_sink().failure.take().map_or(Ok(()), Err)
}

struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0();
        }
    }
}
