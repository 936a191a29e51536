//! Lines in, results out in the same order, with every thread busy and bounded memory.
//!
//! Each thread takes a chunk of lines, works through it, and writes out whatever is next in order.
//! No thread is set aside for reading or writing, and none waits for another unless it is far
//! ahead.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::text::{MAX_FILE_BYTES, decode};

const MAX_LINE_BYTES: u64 = 64 << 20;
const BUFFER_BYTES: usize = 64 << 10;

const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";
const UTF16_LE_BOM: &[u8] = b"\xff\xfe";

/// Chunks grow to this many lines while they are quick. Slow rows are taken singly, so that they
/// spread evenly.
const MAX_CHUNK_LINES: usize = 256;
const QUICK: Duration = Duration::from_millis(2);

/// How many finished chunks may wait behind a slow one.
const MAX_WAITING_CHUNKS: usize = 512;

/// Calls `work` on each line that is not blank, with its number, and `emit` on each chunk's results
/// in order. Each thread has a `Local` of its own.
pub(super) fn run<Local: Default, T: Default + Send>(
    input: impl Read + Send,
    work: impl Fn(&mut Local, &mut T, usize, &[u8]) + Sync,
    emit: impl FnMut(T) -> io::Result<()> + Send,
) -> Result<()> {
    let source = Mutex::new(Source::new(input)?);
    let sink = Sink::new(emit);
    rayon::broadcast(|_| {
        // If this thread panics, the others must not wait for its chunk.
        let _guard = OnPanic(|| sink.stop());
        let mut local = Local::default();
        let mut text = Vec::new();
        let mut chunk_lines = 1;
        loop {
            let taken = lock(&source).take(chunk_lines, &mut text);
            let chunk = match taken {
                Ok(Some(chunk)) => chunk,
                Ok(None) => return,
                Err(error) => {
                    // The chunks before this one are still emitted.
                    lock(&sink.queue).failure = Some(error);
                    return;
                }
            };
            let started = Instant::now();
            let mut results = T::default();
            for (number, line) in (chunk.first_line..).zip(text.split(|&byte| byte == b'\n')) {
                if !line.trim_ascii().is_empty() {
                    work(&mut local, &mut results, number, line);
                }
            }
            chunk_lines = if started.elapsed() < QUICK {
                MAX_CHUNK_LINES.min(chunk_lines * 2)
            } else {
                chunk_lines.div_ceil(2)
            };
            if sink.deliver(chunk.number, results).is_break() {
                return;
            }
        }
    });
    let failure = lock(&sink.queue).failure.take();
    failure.map_or(Ok(()), Err)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where some consecutive lines stand in the input.
struct Chunk {
    /// Counted from 0, without gaps.
    number: usize,
    /// Counted from 1.
    first_line: usize,
}

/// The input, as UTF-8.
struct Source<'a> {
    reader: BufReader<Box<dyn Read + Send + 'a>>,
    chunks_read: usize,
    lines_read: usize,
    is_over: bool,
}

impl<'a> Source<'a> {
    fn new(mut input: impl Read + Send + 'a) -> Result<Self> {
        let mut head = Vec::new();
        read_up_to(&mut input, UTF8_BOM.len() as u64, &mut head)?;
        // UTF-8 is streamed. Anything wider, as Windows shells write it, is decoded whole.
        if head == UTF8_BOM {
            head.clear();
        } else if head.contains(&0) || head.starts_with(UTF16_LE_BOM) {
            read_up_to(&mut input, MAX_FILE_BYTES, &mut head)?;
            if head.len() as u64 >= MAX_FILE_BYTES {
                return Err(Error::limit(
                    "a batch of more than 1 GiB must be saved as UTF-8",
                ));
            }
            head = decode(&head)?.text.into_owned().into_bytes();
        }
        let whole: Box<dyn Read + Send> = Box::new(io::Cursor::new(head).chain(input));
        Ok(Self {
            reader: BufReader::with_capacity(BUFFER_BYTES, whole),
            chunks_read: 0,
            lines_read: 0,
            is_over: false,
        })
    }

    /// Reads up to `most` lines into `text`. It waits only for the first, since whoever writes the
    /// input may want its result before writing more.
    fn take(&mut self, most: usize, text: &mut Vec<u8>) -> Result<Option<Chunk>> {
        let chunk = Chunk {
            number: self.chunks_read,
            first_line: self.lines_read + 1,
        };
        text.clear();
        for _ in 0..most {
            if self.is_over || (!text.is_empty() && !self.reader.buffer().contains(&b'\n')) {
                break;
            }
            self.read_line(text)?;
        }
        self.chunks_read += 1;
        Ok((!text.is_empty()).then_some(chunk))
    }

    fn read_line(&mut self, text: &mut Vec<u8>) -> Result<()> {
        // An error leaves this set, so that no thread reads on after it.
        self.is_over = true;
        let mut line = self.reader.by_ref().take(MAX_LINE_BYTES);
        let length = line.read_until(b'\n', text).map_err(unreadable)?;
        self.lines_read += 1;
        if length as u64 == MAX_LINE_BYTES {
            return Err(Error::limit("the line is longer than 64 MiB").on_line(self.lines_read));
        }
        self.is_over = length == 0;
        Ok(())
    }
}

fn read_up_to(input: impl Read, most: u64, bytes: &mut Vec<u8>) -> Result<usize> {
    input.take(most).read_to_end(bytes).map_err(unreadable)
}

fn unreadable(cause: io::Error) -> Error {
    Error::io("read the rows", cause)
}

/// Puts the results of chunks back in order.
struct Sink<T, F> {
    queue: Mutex<Queue<T, F>>,
    /// Signalled when the queue may have become shorter, or has stopped.
    changed: Condvar,
}

struct Queue<T, F> {
    emit: F,
    /// The number of the chunk to emit next.
    next: usize,
    /// The results of later chunks, by number.
    waiting: BTreeMap<usize, T>,
    failure: Option<Error>,
    is_stopped: bool,
}

impl<T, F: FnMut(T) -> io::Result<()>> Sink<T, F> {
    fn new(emit: F) -> Self {
        let queue = Queue {
            emit,
            next: 0,
            waiting: BTreeMap::new(),
            failure: None,
            is_stopped: false,
        };
        Self {
            queue: Mutex::new(queue),
            changed: Condvar::new(),
        }
    }

    /// Takes the results of a chunk, and emits all that are due. Says whether to take another.
    ///
    /// It waits while the queue is full. The thread that has the next chunk is not waiting here, so
    /// the queue always drains.
    fn deliver(&self, number: usize, results: T) -> ControlFlow<()> {
        let mut queue = lock(&self.queue);
        queue.waiting.insert(number, results);
        queue.emit_due();
        self.changed.notify_all();
        let is_full =
            |queue: &mut Queue<T, F>| queue.waiting.len() > MAX_WAITING_CHUNKS && !queue.is_stopped;
        match self.changed.wait_while(queue, is_full) {
            Ok(queue) if !queue.is_stopped => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }

    fn stop(&self) {
        lock(&self.queue).is_stopped = true;
        self.changed.notify_all();
    }
}

impl<T, F: FnMut(T) -> io::Result<()>> Queue<T, F> {
    fn emit_due(&mut self) {
        while !self.is_stopped
            && let Some(results) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            if let Err(cause) = (self.emit)(results) {
                self.failure = Some(Error::io("write the results", cause));
                self.is_stopped = true;
            }
        }
    }
}

/// Calls a function if it is dropped by a panic.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0();
        }
    }
}
