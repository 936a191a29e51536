//! One file that was handed in. Nothing is unpacked to disk, and a file is read only when it is
//! judged.

use std::borrow::Cow;
use std::fs;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::Arc;

use zip::ZipArchive;

use super::names::{base_name, is_zip};
use crate::error::{Error, Result};

pub(super) const MIB: u64 = 1 << 20;

/// Most answers fit in this many bytes, so they take one call, and one more to see the end.
const FIRST_READ: usize = 8 << 10;

/// A zip in memory. A clone shares its bytes and its directory.
pub(super) type Archive = ZipArchive<Cursor<Arc<[u8]>>>;

/// Where a file's bytes are.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Disk(PathBuf),
    Zipped {
        archive: Archive,
        index: usize,
    },
    Bytes(Arc<[u8]>),
    /// An answer given as `re:PATTERN`.
    Pattern(String),
    /// A file, or a whole folder or zip, that cannot be read.
    Failed(Error),
    /// A folder or a zip. It is listed so that a student who handed in an empty one is not
    /// forgotten.
    Folder,
}

#[derive(Clone, Debug)]
pub(super) struct File {
    /// As reports show it. A zip counts as a folder.
    pub(super) path: String,
    /// Where [`Self::relative`] begins in `path`: after the argument and a slash.
    pub(super) relative_start: usize,
    pub(super) content: Content,
}

impl File {
    /// Its path inside the argument that it was found in. Empty for the argument itself.
    pub(super) fn relative(&self) -> &str {
        self.path.get(self.relative_start..).unwrap_or_default()
    }

    pub(super) fn name(&self) -> &str {
        base_name(&self.path)
    }

    pub(super) fn is_folder(&self) -> bool {
        matches!(self.content, Content::Folder)
    }

    /// Whether it is a zip that would not open.
    pub(super) fn is_broken_zip(&self) -> bool {
        matches!(self.content, Content::Failed(_)) && is_zip(&self.path)
    }

    /// The bytes, unless there are more than `limit`.
    pub(super) fn read(&self, limit: u64) -> Result<Cow<'_, [u8]>> {
        let bytes = match &self.content {
            Content::Disk(path) => {
                let read = fs::File::open(path).and_then(|file| read_at_most(file, limit));
                Cow::Owned(read.map_err(|cause| Error::io("read the file", cause))?)
            }
            Content::Zipped { archive, index } => {
                Cow::Owned(unpack(&mut archive.clone(), *index, limit)?)
            }
            Content::Bytes(bytes) => Cow::Borrowed(&**bytes),
            Content::Pattern(pattern) => Cow::Borrowed(pattern.as_bytes()),
            Content::Failed(error) => return Err(error.clone()),
            Content::Folder => Cow::default(),
        };
        if bytes.len() as u64 > limit {
            return Err(too_large(limit));
        }
        Ok(bytes)
    }
}

/// One path that was given, or one answer that was added, with all that it holds.
#[derive(Clone, Debug)]
pub(super) struct Argument {
    /// The names of the folders that it is in, from the outermost, and then its own.
    pub(super) place: Vec<String>,
    /// Set if it is known whose it is.
    pub(super) student: Option<String>,
    pub(super) files: Vec<File>,
}

impl Argument {
    pub(super) fn name(&self) -> &str {
        self.place.last().map_or("", String::as_str)
    }

    /// Whether it is a file with nothing listed inside it.
    pub(super) fn is_one_file(&self) -> bool {
        let [file] = &self.files[..] else {
            return false;
        };
        file.relative().is_empty() && !file.is_folder()
    }
}

/// Reads up to one byte past the limit, so that the caller can tell if there was more.
fn read_at_most(source: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(FIRST_READ);
    let mut limited = source.take(limit.saturating_add(1));
    limited.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The bytes of one entry of a zip, unless there are more than `limit`.
pub(super) fn unpack(archive: &mut Archive, index: usize, limit: u64) -> Result<Vec<u8>> {
    const ACTION: &str = "unpack the file";
    let entry = archive
        .by_index(index)
        .map_err(|cause| Error::io(ACTION, cause))?;
    let size = entry.size();
    if size > limit {
        return Err(too_large(limit));
    }
    let bytes = read_at_most(entry, size).map_err(|cause| Error::io(ACTION, cause))?;
    if bytes.len() as u64 != size {
        return Err(Error::io(ACTION, "its size is not what the zip says"));
    }
    Ok(bytes)
}

/// "12 MiB", or "300 bytes".
pub(super) fn size_in_words(bytes: u64) -> String {
    if bytes >= MIB {
        format!("{} MiB", bytes / MIB)
    } else {
        format!("{bytes} bytes")
    }
}

fn too_large(limit: u64) -> Error {
    let limit = size_in_words(limit);
    Error::limit(format!("the file is larger than the limit of {limit}"))
}
