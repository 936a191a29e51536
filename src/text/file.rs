//! Reading a file within the size limit, and replacing one all at once.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::decode;
use crate::error::{Error, Result};

/// The largest file that is read into memory whole.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;

/// What messages call a path.
pub(crate) fn origin(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// The bytes of a file, or of standard input for `-`.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || -> io::Result<Option<Vec<u8>>> {
        let (source, size): (Box<dyn Read>, u64) = if path == Path::new("-") {
            (Box::new(io::stdin().lock()), 0)
        } else {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            (Box::new(file), size)
        };
        if size > MAX_FILE_BYTES {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(size as usize + 1);
        source.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        Ok((bytes.len() < MAX_FILE_BYTES as usize).then_some(bytes))
    };
    let bytes = read().map_err(|cause| Error::io("read the file", cause).within(origin(path)))?;
    bytes.ok_or_else(|| {
        Error::limit("the file is larger than the limit of 1 GiB").within(origin(path))
    })
}

/// The decoded text of a file, or of standard input for `-`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    Ok(decode(&bytes)
        .map_err(|error| error.within(origin(path)))?
        .text
        .into_owned())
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
        Error::io(
            "write the file",
            cause.split(" at path ").next().unwrap_or_default(),
        )
        .within(path.display())
    })
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, content);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "it is read-only",
        ));
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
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
