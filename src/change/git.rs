//! Two states of a git repository, read through the `git` command.
//!
//! What the user names is never passed where git could take it for an option.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use super::blobs::Blobs;
use crate::error::{Error, Result};
use crate::text::{quote, read_bytes};

/// How the mode of a file begins if it is neither a link nor a submodule.
const PLAIN_FILE_MODE: &str = "100";

/// What is compared. Paths are from the root, with `/` between their parts.
pub(super) struct Repository {
    /// The top of the working tree.
    pub(super) root: PathBuf,
    pub(super) old: Tree,
    pub(super) new: Tree,
    pub(super) warning: Option<String>,
    blobs: Blobs,
}

pub(super) enum Tree {
    /// A commit or a tree, by its hash.
    Stored(String),
    Working,
}

/// A file's path on each side that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Change {
    pub(super) old: Option<String>,
    pub(super) new: Option<String>,
}

impl Change {
    pub(super) fn added(path: String) -> Self {
        Self {
            old: None,
            new: Some(path),
        }
    }

    /// The new path first.
    pub(super) fn paths(&self) -> impl Iterator<Item = &String> {
        self.new.iter().chain(&self.old)
    }

    /// Where the file is, or else where it was.
    pub(super) fn path(&self) -> &str {
        self.paths().next().map_or("", String::as_str)
    }
}

/// All that differs between the two sides.
pub(super) struct Changes {
    pub(super) list: Vec<Change>,
    /// Those of its paths that are symbolic links or submodules, on the old side and on the new.
    #[cfg_attr(not(feature = "source"), expect(dead_code))]
    pub(super) links: [BTreeSet<String>; 2],
}

/// What git prints, or what it has to say about failing.
fn git(folder: &Path, arguments: &[&str]) -> Result<Result<Vec<u8>, String>> {
    let mut command = Command::new("git");
    command
        .current_dir(folder)
        .args(arguments)
        .env("GIT_OPTIONAL_LOCKS", "0")
        .stdin(Stdio::null());
    let output = command
        .output()
        .map_err(|cause| Error::io("run git", cause).with_help("--base needs git on the PATH"))?;
    if output.status.success() {
        return Ok(Ok(output.stdout));
    }
    let message = String::from_utf8_lossy(&output.stderr);
    let first_line = message.lines().next().unwrap_or_default();
    Ok(Err(first_line.replace("fatal: ", "")))
}

fn line(output: &[u8]) -> String {
    String::from_utf8_lossy(output)
        .trim_end_matches(['\n', '\r'])
        .to_owned()
}

/// The output of a command that was given `-z`.
fn fields(output: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(output)
        .split_terminator('\0')
        .map(str::to_owned)
        .collect()
}

/// The one line that git prints, unless it fails.
fn ask(root: &Path, arguments: &[&str]) -> Result<Option<String>> {
    Ok(git(root, arguments)?.ok().map(|output| line(&output)))
}

/// The hash of the commit that a name stands for.
fn find_commit(root: &Path, name: &str) -> Result<Option<String>> {
    let verify = |name: &str| {
        ask(
            root,
            &["rev-parse", "--verify", "--quiet", "--end-of-options", name],
        )
    };
    // These would be an option and a negation.
    if name.starts_with(['-', '^']) {
        return Ok(None);
    }
    // Peeling is a step of its own, since a suffix would change the meaning of a name such as
    // `:/message`.
    match verify(name)? {
        Some(object) => verify(&format!("{object}^{{commit}}")),
        None => Ok(None),
    }
}

fn commit(root: &Path, name: &str) -> Result<String> {
    let help = "check its spelling, or fetch it first, as in `git fetch origin main`";
    find_commit(root, name)?
        .ok_or_else(|| missing(root, format!("git knows no revision {}", quote(name)), help))
}

/// The error for history that is not there.
fn missing(root: &Path, cause: String, help: &str) -> Error {
    let answer = ask(root, &["rev-parse", "--is-shallow-repository"]);
    if answer.is_ok_and(|answer| answer.as_deref() == Some("true")) {
        let help = "run `git fetch --unshallow`, or in GitHub Actions give actions/checkout \
                    `fetch-depth: 0`";
        return Error::usage(format!("{cause}, and this is a shallow clone")).with_help(help);
    }
    Error::usage(cause).with_help(help)
}

/// The path from the top of the file system, with links resolved as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for above in absolute.ancestors() {
        if let Ok(real) = above.canonicalize()
            && let Ok(rest) = absolute.strip_prefix(above)
        {
            return real.components().chain(rest.components()).collect();
        }
    }
    absolute
}

/// The path of a file that a grammar names, unless that leads out of the repository.
pub(super) fn beside(grammar: &str, name: &str) -> Option<String> {
    let path = Path::new(grammar).with_file_name(name);
    let mut parts = Vec::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => parts.push(name.to_str()?),
            Component::ParentDir => {
                parts.pop()?;
            }
            Component::CurDir => {}
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(parts.join("/"))
}

impl Repository {
    /// `base` is any revision, or `FROM...TO` for what `TO` did since it left `FROM`. The working
    /// tree stands for `TO` if that is left out or checked out.
    pub(super) fn open(folder: &Path, base: &str) -> Result<Self> {
        let root = git(folder, &["rev-parse", "--show-toplevel"])?.map_err(|cause| {
            Error::usage(format!("--base needs a git working tree: {cause}"))
                .with_help("to compare two files, leave --base out")
        })?;
        let root = resolved(Path::new(&line(&root)));
        let head = find_commit(&root, "HEAD")?;
        if base == "HEAD"
            && head.is_none()
            && ask(&root, &["symbolic-ref", "--quiet", "HEAD"])?.is_some()
        {
            return Self::before_first_commit(root);
        }
        // In `:/message` the dots may be part of the message.
        let may_be_range = !base.starts_with(":/") || base.ends_with("...");
        match base.rsplit_once("...") {
            Some((from, "")) if may_be_range => Self::since_fork(root, from, "HEAD", head),
            Some((from, to)) if may_be_range => Self::since_fork(root, from, to, head),
            _ => Self::since_revision(root, base),
        }
    }

    fn new(root: PathBuf, old: String, new: Tree) -> Self {
        Self {
            blobs: Blobs::new(root.clone()),
            root,
            old: Tree::Stored(old),
            new,
            warning: None,
        }
    }

    /// Every file is new. git knows the empty tree without having stored it.
    fn before_first_commit(root: PathBuf) -> Result<Self> {
        let empty = git(&root, &["hash-object", "-t", "tree", "--stdin"])?;
        let empty = empty.map_err(|cause| Error::io("name the empty tree", cause))?;
        Ok(Self::new(root, line(&empty), Tree::Working))
    }

    fn since_revision(root: PathBuf, base: &str) -> Result<Self> {
        let old = commit(&root, base)?;
        let shared = ask(&root, &["merge-base", &old, "HEAD"])?;
        let has_diverged = shared.is_some_and(|shared| shared != old);
        let warning = has_diverged.then(|| {
            format!(
                "{base} has commits that HEAD lacks, which show as undone; --base {base}... leaves \
                 them out"
            )
        });
        Ok(Self {
            warning,
            ..Self::new(root, old, Tree::Working)
        })
    }

    /// `head` is the commit that is checked out.
    fn since_fork(root: PathBuf, from: &str, to: &str, head: Option<String>) -> Result<Self> {
        let start = commit(&root, from)?;
        let end = commit(&root, to)?;
        let Some(shared) = ask(&root, &["merge-base", &start, &end])? else {
            let cause = format!("{} and {} share no commit", quote(to), quote(from));
            let help = "leave out the dots to compare with it directly";
            return Err(missing(&root, cause, help));
        };
        let new = if head.as_ref() == Some(&end) {
            Tree::Working
        } else {
            Tree::Stored(end)
        };
        Ok(Self::new(root, shared, new))
    }

    fn list(&self, arguments: &[&str]) -> Result<Vec<String>> {
        match git(&self.root, arguments)? {
            Ok(output) => Ok(fields(&output)),
            Err(cause) => Err(Error::io("list the repository's files", cause)),
        }
    }

    /// The files that differ. Renames that git sees are followed.
    pub(super) fn changes(&self) -> Result<Changes> {
        let mut arguments = vec![
            "diff",
            "--raw",
            "-z",
            "--find-renames=30%",
            "--no-ext-diff",
            "--no-relative",
        ];
        for tree in [&self.old, &self.new] {
            if let Tree::Stored(hash) = tree {
                arguments.push(hash);
            }
        }
        arguments.push("--");
        let mut fields = self.list(&arguments)?.into_iter();
        let mut changes = Vec::new();
        let mut links = [BTreeSet::new(), BTreeSet::new()];
        // Each change is `:MODE MODE HASH HASH STATUS` and a path. A rename or a copy has a second
        // path.
        while let (Some(header), Some(path)) = (fields.next(), fields.next()) {
            let mut words = header.trim_start_matches(':').split(' ');
            let status = words.next_back().unwrap_or_default();
            let (old, new) = match status.chars().next() {
                Some('A') => (None, Some(path)),
                Some('D') => (Some(path), None),
                Some('R' | 'C') => (Some(path), fields.next()),
                _ => (Some(path.clone()), Some(path)),
            };
            for ((mode, path), links) in words.zip([&old, &new]).zip(&mut links) {
                if !mode.starts_with(PLAIN_FILE_MODE) {
                    links.extend(path.clone());
                }
            }
            changes.push(Change { old, new });
        }
        if let Tree::Working = self.new {
            let untracked = self.list(&["ls-files", "--others", "--exclude-standard", "-z"])?;
            for path in untracked {
                let about = self.root.join(&path).symlink_metadata();
                if about.is_ok_and(|about| !about.is_file()) {
                    links[1].insert(path.clone());
                }
                changes.push(Change::added(path));
            }
        }
        Ok(Changes {
            list: changes,
            links,
        })
    }

    /// Every file of one side that git does not ignore.
    pub(super) fn files(&self, tree: &Tree) -> Result<Vec<String>> {
        match tree {
            Tree::Stored(hash) => self.list(&["ls-tree", "-r", "-z", "--name-only", hash]),
            Tree::Working => self.list(&[
                "ls-files",
                "--cached",
                "--others",
                "--exclude-standard",
                "-z",
            ]),
        }
    }

    /// The tracked files of the new side that have one of these extensions, and this word in them.
    pub(super) fn mentioning(&self, word: &str, extensions: &[&str]) -> Result<Vec<String>> {
        let mut arguments = vec!["grep", "--no-color", "-lzwF", "-e", word];
        // What git puts before each path.
        let mut prefix = String::new();
        if let Tree::Stored(hash) = &self.new {
            arguments.push(hash);
            prefix = format!("{hash}:");
        }
        let patterns: Vec<String> = extensions
            .iter()
            .map(|extension| format!(":(icase)*.{extension}"))
            .collect();
        arguments.push("--");
        arguments.extend(patterns.iter().map(String::as_str));
        match git(&self.root, &arguments)? {
            Ok(output) => Ok(fields(&output)
                .iter()
                .map(|path| path.replacen(&prefix, "", 1))
                .collect()),
            // git fails without a word when nothing matches.
            Err(cause) if cause.is_empty() => Ok(Vec::new()),
            Err(cause) => Err(Error::io("search the repository", cause)),
        }
    }

    /// A path, an attribute and its value, for each of both. The working tree's `.gitattributes`
    /// decide.
    #[cfg(feature = "source")]
    pub(super) fn attributes(&self, names: &[&str], paths: &[&str]) -> Result<Vec<[String; 3]>> {
        /// So many fit on a command line.
        const PATHS_AT_ONCE: usize = 100;
        let mut found = Vec::new();
        for paths in paths.chunks(PATHS_AT_ONCE) {
            let fields = self.list(&[&["check-attr", "-z"], names, &["--"], paths].concat())?;
            found.extend_from_slice(fields.as_chunks().0);
        }
        Ok(found)
    }

    pub(super) fn file(&self, tree: &Tree, path: &str) -> Result<Vec<u8>> {
        match tree {
            Tree::Stored(hash) => {
                let name = format!("{hash}:{path}");
                if let Some(bytes) = self.blobs.read(&name) {
                    return Ok(bytes);
                }
                // Asked for the one file, git takes any name, and says what is wrong.
                git(&self.root, &["cat-file", "blob", &name])?
                    .map_err(|cause| Error::io("read the file from git", cause).within(path))
            }
            Tree::Working => read_bytes(&self.root.join(path)),
        }
    }
}
