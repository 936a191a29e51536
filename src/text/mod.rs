//! Text on its way in and out: reading files as people save them, showing users' text safely,
//! writing files whole.

mod columns;
mod decode;
mod escape;
mod file;
mod keyword;
mod offset;
mod settings;
mod underline;

pub(crate) use columns::aligned;
pub(crate) use decode::{Decoded, decode, other_readings};
pub(crate) use escape::{
    count, joined, listed, markup, printable, push_escaped, quote, shell_word,
};
pub use file::write_file;
pub(crate) use file::{MAX_FILE_BYTES, origin, read_bytes, read_text};
pub(crate) use keyword::keywords;
pub(crate) use offset::offset_in;
pub(crate) use settings::parse_settings;
pub(crate) use underline::{cut, excerpt, underlined};
