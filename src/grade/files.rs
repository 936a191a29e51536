//! Finding the files in folders and zips. Nothing is unpacked to disk, and a file is read only when
//! it is judged.

use std::borrow::Cow;
use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use zip::ZipArchive;

use super::Reference;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::text::{MAX_FILE_BYTES, origin, read_bytes};

/// How deep folders may lie in folders, and zips in zips.
const FOLDER_DEPTH: usize = 32;
const ZIP_DEPTH: usize = 4;

/// A zip inside a zip, with all those inside it, may unpack to this many times its packed size, and
/// a little more. Each has its own allowance, so that one student's cannot use up another's.
const GROWTH: u64 = 100;
const SLACK: u64 = 8 << 20;

type Archive = ZipArchive<Cursor<Arc<[u8]>>>;

/// Where a file's bytes are.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Disk(PathBuf),
    Zipped(Archive, usize),
    Bytes(Arc<[u8]>),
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
    /// Where the part below the argument begins.
    pub(super) below: usize,
    pub(super) content: Content,
}

impl File {
    pub(super) fn relative(&self) -> &str {
        self.path.get(self.below..).unwrap_or_default()
    }

    pub(super) fn name(&self) -> &str {
        base_name(&self.path)
    }

    pub(super) fn is_folder(&self) -> bool {
        matches!(self.content, Content::Folder)
    }

    /// The bytes, unless there are more than `limit`.
    pub(super) fn read(&self, limit: u64) -> Result<Cow<'_, [u8]>> {
        let bytes = match &self.content {
            Content::Disk(path) => {
                let read = fs::File::open(path).and_then(|file| read_at_most(file, limit));
                read.map_err(|cause| Error::io("read the file", cause))?
                    .into()
            }
            Content::Zipped(archive, index) => unpack(&mut archive.clone(), *index, limit)?.into(),
            Content::Bytes(bytes) => Cow::Borrowed(&**bytes),
            Content::Pattern(pattern) => pattern.as_bytes().into(),
            Content::Failed(error) => return Err(error.clone()),
            Content::Folder => Cow::default(),
        };
        if bytes.len() as u64 > limit {
            Err(too_large(limit))
        } else {
            Ok(bytes)
        }
    }
}

/// One path that was given, or one answer that was added, with all that it holds.
#[derive(Clone, Debug)]
pub(super) struct Argument {
    /// Its own name, and that of the folder that it is in.
    pub(super) name: String,
    pub(super) parent: String,
    /// Set if it is known whose it is.
    pub(super) student: Option<String>,
    pub(super) files: Vec<File>,
}

/// The files that a class handed in.
#[derive(Clone, Debug, Default)]
pub struct Submissions {
    pub(super) arguments: Vec<Argument>,
    pub(super) warnings: Vec<String>,
}

impl Submissions {
    /// Finds the files in these files, folders and zips. As on the command line, `-` is standard
    /// input and `re:PATTERN` is an answer itself.
    ///
    /// It fails only if one of these paths cannot be opened. Trouble with anything inside becomes
    /// that student's mark.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let paths: Vec<_> = paths.into_iter().collect();
        let mut submissions = Self::default();
        for path in paths.iter().map(AsRef::as_ref) {
            submissions
                .open_one(path, paths.len() == 1)
                .map_err(|error| error.within(origin(path)))?;
        }
        Ok(submissions)
    }

    /// Adds a student's file, or zip, from memory. Its name is matched against the questions.
    pub fn add(&mut self, student: &str, name: &str, content: impl AsRef<[u8]>) -> &mut Self {
        let mut walk = Walk {
            below: name.len() + 1,
            files: Vec::new(),
            warnings: &mut self.warnings,
        };
        walk.file(name.to_owned(), Content::Bytes(content.as_ref().into()));
        let (name, student, files) = (name.to_owned(), Some(student.to_owned()), walk.files);
        self.arguments.push(Argument {
            name,
            parent: String::new(),
            student,
            files,
        });
        self
    }

    /// Takes all the files so far for one student's, whatever their names suggest.
    pub fn set_student(&mut self, student: &str) -> &mut Self {
        self.arguments
            .iter_mut()
            .for_each(|argument| argument.student = Some(student.to_owned()));
        self
    }

    fn open_one(&mut self, path: &Path, is_alone: bool) -> Result<()> {
        let shown = origin(path);
        let shown = shown
            .trim_end_matches(['/', std::path::MAIN_SEPARATOR])
            .to_owned();
        let mut walk = Walk {
            below: shown.len() + 1,
            files: Vec::new(),
            warnings: &mut self.warnings,
        };
        let mut student = None;
        if let Reference::Pattern(pattern) = Reference::operand(path) {
            student = Some(origin(path));
            walk.push(origin(path), Content::Pattern(pattern));
        } else if path == Path::new("-") {
            walk.push(shown, Content::Bytes(read_bytes(path)?.into()));
        } else if fs::metadata(path)
            .map_err(|cause| Error::io("open it", cause))?
            .is_dir()
        {
            walk.folder(path, shown, 0);
        } else {
            walk.file(shown, Content::Disk(path.to_owned()));
        }
        if let (
            true,
            [
                File {
                    content: Content::Failed(error),
                    path,
                    below,
                },
            ],
        ) = (is_alone, &walk.files[..])
            && path.len() < *below
        {
            return Err(error.clone());
        }
        let whole = if path.file_name().is_some() {
            std::path::absolute(path)
        } else {
            fs::canonicalize(path)
        };
        let whole = whole.unwrap_or_else(|_| path.to_owned());
        let name = |path: Option<&Path>| {
            path.and_then(Path::file_name)
                .unwrap_or_default()
                .display()
                .to_string()
        };
        let files = walk.files;
        self.arguments.push(Argument {
            name: name(Some(&whole)),
            parent: name(whole.parent()),
            student,
            files,
        });
        Ok(())
    }
}

struct Walk<'a> {
    below: usize,
    files: Vec<File>,
    warnings: &'a mut Vec<String>,
}

impl Walk<'_> {
    fn push(&mut self, path: String, content: Content) {
        self.files.push(File {
            path,
            below: self.below,
            content,
        });
    }

    fn folder(&mut self, folder: &Path, path: String, depth: usize) {
        let entry = |entry: std::io::Result<fs::DirEntry>| {
            entry.and_then(|e| Ok((e.file_name(), e.file_type()?)))
        };
        let mut entries: Vec<_> =
            match fs::read_dir(folder).and_then(|entries| entries.map(entry).collect()) {
                Ok(_) if depth > FOLDER_DEPTH => {
                    return self.push(path, Content::Failed(too_deep("folders", FOLDER_DEPTH)));
                }
                Ok(entries) => entries,
                Err(cause) => {
                    return self.push(path, Content::Failed(Error::io("read the folder", cause)));
                }
            };
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        for (name, kind) in entries
            .iter()
            .filter(|(name, _)| !is_clutter(&name.to_string_lossy()))
        {
            let inner = [&path, "/", &name.to_string_lossy()].concat();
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

    fn file(&mut self, path: String, content: Content) {
        let file = File {
            path,
            below: self.below,
            content,
        };
        if !is_zip(&file.path) {
            return self.files.push(file);
        }
        let bytes = file.read(MAX_FILE_BYTES).map(|bytes| bytes.into());
        self.zip(bytes, file.path, 1, None);
    }

    /// `allowance` is how many more bytes may be unpacked, for a zip inside another.
    fn zip(
        &mut self,
        bytes: Result<Arc<[u8]>>,
        path: String,
        depth: usize,
        allowance: Option<&mut u64>,
    ) {
        let before = self.files.len();
        let outcome = bytes.and_then(|bytes| self.entries(bytes, &path, depth, allowance));
        if outcome.is_err() {
            self.files.truncate(before);
        }
        self.push(
            path,
            outcome.map_or_else(Content::Failed, |()| Content::Folder),
        );
    }

    fn entries(
        &mut self,
        bytes: Arc<[u8]>,
        path: &str,
        depth: usize,
        mut allowance: Option<&mut u64>,
    ) -> Result<()> {
        if depth > ZIP_DEPTH {
            return Err(too_deep("zips", ZIP_DEPTH));
        }
        let bad = |cause: zip::result::ZipError| Error::io("open the zip", cause);
        let mut packed = bytes.len() as u64;
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(bad)?;
        if archive.has_duplicate_names() {
            self.warnings.push(format!(
                "{path} holds several files with one name, and only the last of them is graded"
            ));
        }
        for index in 0..archive.len() {
            let entry = archive.by_index_data(index).map_err(bad)?;
            let (name, size) = (entry.name().map_err(bad)?.replace('\\', "/"), entry.size());
            let (is_link, own) = (entry.is_symlink(), entry.compressed_size());
            // Entries that share their bytes could unpack to any size.
            packed = packed
                .checked_sub(own)
                .ok_or_else(|| Error::io("open the zip", "its files overlap"))?;
            let parts: Vec<&str> = name
                .split('/')
                .filter(|part| !matches!(*part, "" | "." | ".."))
                .collect();
            let kept = parts.iter().take_while(|part| !is_clutter(part)).count();
            let inner = [path, "/", &parts[..kept].join("/")].concat();
            if kept == 0 {
                continue;
            } else if kept < parts.len() || name.ends_with('/') {
                self.push(inner, Content::Folder);
                continue;
            } else if is_link {
                self.push(inner, Content::Failed(not_a_file()));
                continue;
            }
            let mut fresh = own.saturating_mul(GROWTH).saturating_add(SLACK);
            let left = allowance.as_deref_mut().unwrap_or(&mut fresh);
            if size > *left {
                let cause = format!(
                    "it unpacks to {}, far more than its size in the zip",
                    bytes_shown(size)
                );
                self.push(inner, Content::Failed(Error::limit(cause)));
            } else if is_zip(&name) {
                *left -= size;
                self.zip(
                    unpack(&mut archive, index, MAX_FILE_BYTES).map(Arc::from),
                    inner,
                    depth + 1,
                    Some(left),
                );
            } else {
                // A large file will not be kept, and the zip may be a whole class's, so it is
                // charged only in part.
                *left -= size.min(1 << 20);
                self.push(inner, Content::Zipped(archive.clone(), index));
            }
        }
        Ok(())
    }
}

/// Reads up to one byte past the limit. Most answers take one call, and one more to see the end.
fn read_at_most(source: impl Read, limit: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(8 << 10);
    source
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unpack(archive: &mut Archive, index: usize, limit: u64) -> Result<Vec<u8>> {
    let entry = archive
        .by_index(index)
        .map_err(|cause| Error::io("unpack the file", cause))?;
    let size = entry.size();
    if size > limit {
        return Err(too_large(limit));
    }
    match read_at_most(entry, size).map_err(|cause| Error::io("unpack the file", cause))? {
        bytes if bytes.len() as u64 == size => Ok(bytes),
        _ => Err(Error::io(
            "unpack the file",
            "its size is not what the zip says",
        )),
    }
}

fn bytes_shown(bytes: u64) -> String {
    if bytes >= 1 << 20 {
        format!("{} MiB", bytes >> 20)
    } else {
        format!("{bytes} bytes")
    }
}

fn too_large(limit: u64) -> Error {
    Error::limit(format!(
        "the file is larger than the limit of {}",
        bytes_shown(limit)
    ))
}

fn too_deep(what: &str, most: usize) -> Error {
    Error::limit(format!("{what} are nested more than {most} deep"))
}

fn not_a_file() -> Error {
    Error::unsupported("this is a link or a device, not a file")
}

/// The last part of a path.
pub(crate) fn base_name(path: &str) -> &str {
    let separator = memchr::memrchr2(b'/', std::path::MAIN_SEPARATOR as u8, path.as_bytes());
    &path[separator.map_or(0, |separator| separator + 1)..]
}

pub(super) fn is_zip(name: &str) -> bool {
    name.as_bytes()
        .last_chunk::<4>()
        .is_some_and(|end| end.eq_ignore_ascii_case(b".zip"))
}

/// What systems and editors leave behind. A file saved as just `.jff` is an answer all the same.
fn is_clutter(name: &str) -> bool {
    let is_unnamed =
        || !name[1..].contains('.') && Format::from_extension(format!("answer{name}")).is_some();
    (name.starts_with('.') && !is_unnamed())
        || name.starts_with("~$")
        || name.ends_with('~')
        || name.ends_with(":Zone.Identifier")
        || ["__MACOSX", "Thumbs.db", "desktop.ini", "Icon\r"]
            .iter()
            .any(|known| name.eq_ignore_ascii_case(known))
}
