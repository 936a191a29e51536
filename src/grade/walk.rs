//! Listing the files in folders and zips. Whatever cannot be opened is listed with its error, so it
//! costs only one student's mark.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Cursor};
use std::path::Path;
use std::sync::Arc;

use zip::ZipArchive;
use zip::result::ZipError;

use super::files::{Archive, Content, File, MIB, size_in_words, unpack};
use super::names::is_zip;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::text::MAX_FILE_BYTES;

/// How deep folders may lie in folders, and zips in zips.
const FOLDER_DEPTH: usize = 32;
const ZIP_DEPTH: usize = 4;

/// An entry of an outermost zip, with all the zips inside it, may unpack to `GROWTH` times its
/// packed size, and `SLACK` bytes more. Each has its own allowance, so that one student's cannot
/// use up another's.
const GROWTH: u64 = 100;
const SLACK: u64 = 8 * MIB;

/// The most that a plain file takes from an allowance. A large one will not be kept, and the zip
/// may be a whole class's.
const MAX_CHARGE: u64 = MIB;

/// Collects the files of one argument.
pub(super) struct Walk<'a> {
    /// See [`File::relative_start`].
    relative_start: usize,
    files: Vec<File>,
    warnings: &'a mut Vec<String>,
}

/// Where a zip lies among others.
struct Nesting<'a> {
    /// 1 for a zip that is in no other.
    depth: usize,
    /// How many more bytes may be unpacked, for a zip inside another.
    allowance: Option<&'a mut u64>,
}

/// What a zip's directory says about one entry.
struct ZipEntry {
    index: usize,
    name: String,
    size: u64,
    packed_size: u64,
    is_link: bool,
}

impl<'a> Walk<'a> {
    /// `root` is the argument's path, as reports show it.
    pub(super) fn new(root: &str, warnings: &'a mut Vec<String>) -> Self {
        Self {
            relative_start: root.len() + 1,
            files: Vec::new(),
            warnings,
        }
    }

    pub(super) fn into_files(self) -> Vec<File> {
        self.files
    }

    /// Lists a file without looking into it.
    pub(super) fn push(&mut self, path: String, content: Content) {
        self.files.push(File {
            path,
            relative_start: self.relative_start,
            content,
        });
    }

    /// Lists all that a folder holds, and then the folder. `path` is how reports show it.
    pub(super) fn folder(&mut self, folder: &Path, path: String, depth: usize) {
        let entries = match sorted_entries(folder) {
            Ok(entries) => entries,
            Err(cause) => {
                self.push(path, Content::Failed(Error::io("read the folder", cause)));
                return;
            }
        };
        if depth > FOLDER_DEPTH {
            self.push(path, Content::Failed(too_deep("folders", FOLDER_DEPTH)));
            return;
        }
        for (name, kind) in &entries {
            let shown = name.to_string_lossy();
            if is_clutter(&shown) {
                continue;
            }
            let inner = [&path, "/", &shown].concat();
            if kind.is_dir() {
                self.folder(&folder.join(name), inner, depth + 1);
            } else if kind.is_file() {
                self.file(inner, Content::Disk(folder.join(name)));
            } else {
                // A link could lead to the reference, and a pipe would never end.
                self.push(inner, Content::Failed(not_a_file()));
            }
        }
        self.push(path, Content::Folder);
    }

    /// Lists a file, with all that it holds if it is a zip.
    pub(super) fn file(&mut self, path: String, content: Content) {
        if !is_zip(&path) {
            self.push(path, content);
            return;
        }
        let zip = File {
            path,
            relative_start: self.relative_start,
            content,
        };
        let bytes = zip.read(MAX_FILE_BYTES).map(Arc::from);
        let outermost = Nesting {
            depth: 1,
            allowance: None,
        };
        self.zip(bytes, zip.path, outermost);
    }

    /// Lists all that a zip holds, and then the zip. If it is damaged, only the zip is listed.
    fn zip(&mut self, bytes: Result<Arc<[u8]>>, path: String, nesting: Nesting<'_>) {
        let listed_before = self.files.len();
        match bytes.and_then(|bytes| self.zip_entries(bytes, &path, nesting)) {
            Ok(()) => self.push(path, Content::Folder),
            Err(error) => {
                self.files.truncate(listed_before);
                self.push(path, Content::Failed(error));
            }
        }
    }

    fn zip_entries(
        &mut self,
        bytes: Arc<[u8]>,
        path: &str,
        mut nesting: Nesting<'_>,
    ) -> Result<()> {
        if nesting.depth > ZIP_DEPTH {
            return Err(too_deep("zips", ZIP_DEPTH));
        }
        let mut unclaimed_bytes = bytes.len() as u64;
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(bad_zip)?;
        if archive.has_duplicate_names() {
            self.warnings.push(format!(
                "{path} holds several files with one name, and only the last of them is graded"
            ));
        }
        for index in 0..archive.len() {
            let entry = ZipEntry::read(&mut archive, index).map_err(bad_zip)?;
            // Entries that share their bytes could unpack to any size.
            if entry.packed_size > unclaimed_bytes {
                return Err(Error::io("open the zip", "its files overlap"));
            }
            unclaimed_bytes -= entry.packed_size;
            self.zip_entry(&mut archive, &entry, path, &mut nesting);
        }
        Ok(())
    }

    fn zip_entry(
        &mut self,
        archive: &mut Archive,
        entry: &ZipEntry,
        zip_path: &str,
        nesting: &mut Nesting<'_>,
    ) {
        let is_name = |part: &&str| !matches!(*part, "" | "." | "..");
        let parts: Vec<&str> = entry.name.split('/').filter(is_name).collect();
        let kept = parts.iter().take_while(|part| !is_clutter(part)).count();
        if kept == 0 {
            return;
        }
        let path = [zip_path, "/", &parts[..kept].join("/")].concat();
        // A zip need not list its folders, so clutter may be the only sign of a student's.
        if kept < parts.len() || entry.name.ends_with('/') {
            self.push(path, Content::Folder);
            return;
        }
        if entry.is_link {
            self.push(path, Content::Failed(not_a_file()));
            return;
        }

        let mut own_allowance = entry.own_allowance();
        let allowance = match &mut nesting.allowance {
            Some(inherited) => &mut **inherited,
            None => &mut own_allowance,
        };
        if entry.size > *allowance {
            let size = size_in_words(entry.size);
            let cause = format!("it unpacks to {size}, far more than its size in the zip");
            self.push(path, Content::Failed(Error::limit(cause)));
        } else if is_zip(&entry.name) {
            *allowance -= entry.size;
            let bytes = unpack(archive, entry.index, MAX_FILE_BYTES).map(Arc::from);
            let inner = Nesting {
                depth: nesting.depth + 1,
                allowance: Some(allowance),
            };
            self.zip(bytes, path, inner);
        } else {
            *allowance -= entry.size.min(MAX_CHARGE);
            let content = Content::Zipped {
                archive: archive.clone(),
                index: entry.index,
            };
            self.push(path, content);
        }
    }
}

impl ZipEntry {
    fn read(archive: &mut Archive, index: usize) -> Result<Self, ZipError> {
        let entry = archive.by_index_data(index)?;
        Ok(Self {
            index,
            name: entry.name()?.replace('\\', "/"),
            size: entry.size(),
            packed_size: entry.compressed_size(),
            is_link: entry.is_symlink(),
        })
    }

    fn own_allowance(&self) -> u64 {
        let grown = self.packed_size.saturating_mul(GROWTH);
        grown.saturating_add(SLACK)
    }
}

pub(super) fn sorted_entries(folder: &Path) -> io::Result<Vec<(OsString, fs::FileType)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.file_name(), entry.file_type()?));
    }
    entries.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
    Ok(entries)
}

/// What systems and editors leave behind.
pub(super) fn is_clutter(name: &str) -> bool {
    const KNOWN: [&str; 4] = ["__MACOSX", "Thumbs.db", "desktop.ini", "Icon\r"];
    is_hidden(name)
        || name.starts_with("~$")
        || name.ends_with('~')
        || name.ends_with(":Zone.Identifier")
        || KNOWN.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// Whether a name begins with a dot. A file saved as just `.jff` is an answer all the same.
fn is_hidden(name: &str) -> bool {
    let Some(rest) = name.strip_prefix('.') else {
        return false;
    };
    rest.contains('.') || Format::from_extension(format!("answer.{rest}")).is_none()
}

fn bad_zip(cause: ZipError) -> Error {
    Error::io("open the zip", cause)
}

fn too_deep(what: &str, most: usize) -> Error {
    Error::limit(format!("{what} are nested more than {most} deep"))
}

fn not_a_file() -> Error {
    Error::unsupported("this is a link or a device, not a file")
}
