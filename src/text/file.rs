//! Reading a file within the size limit, and replacing one all at once.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::decode;
use crate::error::{Error, Result};

/// The largest file that is read into memory whole.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a path.
pub(crate) fn origin(path: &Path) -> String {
    if is_standard_input(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// The bytes of a file, or of standard input for `-`.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let error = match read_within_limit(path) {
        Ok(Some(bytes)) => return Ok(bytes),
        Ok(None) => Error::limit("the file is larger than the limit of 1 GiB"),
        Err(cause) => Error::io("read the file", cause),
    };
    Err(error.within(origin(path)))
}

/// Nothing if the file is too large.
fn read_within_limit(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let (source, size): (Box<dyn Read>, u64) = if is_standard_input(path) {
        (Box::new(io::stdin().lock()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    if size > MAX_FILE_BYTES {
        return Ok(None);
    }
    // With a byte to spare, finding the end of the file does not grow the buffer.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    // A pipe or a device gives no size, so the limit must also hold while reading.
    source.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    Ok((bytes.len() < MAX_FILE_BYTES as usize).then_some(bytes))
}

/// The decoded text of a file, or of standard input for `-`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    let decoded = decode(&bytes).map_err(|error| error.within(origin(path)))?;
    Ok(decoded.text.into_owned())
}

/// Writes a file all at once: after a failure, the old file is still whole.
///
/// A link is followed, and the old file's permissions are kept. A device or a pipe is written to
/// directly.
pub fn write_file(path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Result<()> {
    let path = path.as_ref();
    replace(path, content.as_ref()).map_err(|cause| {
        // The temporary file's name would only confuse.
        let cause = cause.to_string();
        let cause = cause.split(" at path ").next().unwrap_or_default();
        Error::io("write the file", cause).within(path.display())
    })
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        if !old.is_file() {
            return fs::write(path, content);
        }
        // Renaming another file over it would succeed regardless.
        if old.permissions().readonly() {
            let kind = io::ErrorKind::PermissionDenied;
            return Err(io::Error::new(kind, "it is read-only"));
        }
    }
    // A rename is atomic only within one file system, so the new file is made beside the real one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let mut temporary = tempfile::Builder::new()
        .prefix(".samelang-")
        .make_in(folder, |name| File::create_new(name))?;
    temporary.write_all(content)?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.persist(path)?;
    Ok(())
}
