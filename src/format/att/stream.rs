//! Reading a large AT&T file without holding its text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::read::{Reader, looks_like_att};
use crate::automaton::Automaton;
use crate::format::options::Format;

/// How much of the file is in memory at once. It fits the second-level cache.
const CHUNK: usize = 1 << 17;

/// The automaton in a large AT&T file.
///
/// It gives nothing for any other file, and for one that needs decoding or has an error. The caller
/// then reads the file whole, which explains what is wrong.
pub(crate) fn stream(path: &Path, format: Option<Format>) -> Option<Automaton> {
    let metadata = path.metadata().ok()?;
    let size = metadata.len() as usize;
    let format = format.or(Format::from_extension(path));
    if !metadata.is_file() || size <= CHUNK || !matches!(format, None | Some(Format::Att)) {
        return None;
    }
    let mut file = File::open(path).ok()?;
    let mut buffer = vec![0; CHUNK];
    let mut reader = Reader::new(size);
    // Between rounds, the first `held` bytes of the buffer are an unfinished line.
    let mut held = 0;
    loop {
        let added = file.read(&mut buffer[held..]).ok()?;
        let is_at_end = added == 0;
        held += added;
        let lines_end = if is_at_end {
            held
        } else {
            memchr::memrchr(b'\n', &buffer[..held])? + 1
        };
        let lines = &buffer[..lines_end];
        if !reader.has_start() && !looks_like_att(std::str::from_utf8(lines).ok()?) {
            return None;
        }
        reader.feed(lines).ok()?;
        if is_at_end {
            return reader.finish();
        }
        buffer.copy_within(lines_end..held, 0);
        held -= lines_end;
    }
}
