//! A revision of a git repository, read through the `git` command.
//!
//! What the user names is never passed where git could take it for an option.

use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::{Error, Result};
use crate::text::quote;

pub(super) struct Revision {
    /// The top of the working tree.
    pub(super) root: PathBuf,
    commit: String,
    pub(super) warning: Option<String>,
}

/// A file's path in the revision and in the working tree, from the root, where it has one.
pub(super) type Change = [Option<String>; 2];

/// What git prints, or what it has to say about failing.
fn git(folder: &Path, arguments: &[&str]) -> Result<Result<Vec<u8>, String>> {
    let mut command = Command::new("git");
    command.current_dir(folder).args(arguments).env("GIT_OPTIONAL_LOCKS", "0").stdin(Stdio::null());
    let output =
        command.output().map_err(|cause| Error::io("run git", cause).with_help("--base needs git on the PATH"))?;
    let complaint =
        || String::from_utf8_lossy(&output.stderr).lines().next().unwrap_or_default().replace("fatal: ", "");
    Ok(if output.status.success() { Ok(output.stdout.clone()) } else { Err(complaint()) })
}

fn line(output: Vec<u8>) -> String {
    String::from_utf8_lossy(&output).trim_end_matches(['\n', '\r']).to_owned()
}

/// The path from the top of the file system, with links resolved as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let known =
        absolute.ancestors().find_map(|above| Some((above.canonicalize().ok()?, absolute.strip_prefix(above).ok()?)));
    known.map_or_else(|| absolute.clone(), |(above, rest)| above.components().chain(rest.components()).collect())
}

impl Revision {
    /// `name` is any revision, or `REV...` for the commit at which the current branch left `REV`.
    pub(super) fn open(folder: &Path, name: &str) -> Result<Self> {
        let root = git(folder, &["rev-parse", "--show-toplevel"])?.map_err(|cause| {
            Error::usage(format!("--base needs a git working tree: {cause}"))
                .with_help("to compare two files, leave --base out")
        })?;
        let root = resolved(Path::new(&line(root)));
        let ask = |arguments: &[&str]| git(&root, arguments).map(|output| output.ok().map(line));
        let missing = |cause: String, help: &str| -> Result<Error> {
            Ok(match ask(&["rev-parse", "--is-shallow-repository"])?.as_deref() {
                Some("true") => Error::usage(format!("{cause}, and this is a shallow clone")).with_help(
                    "run `git fetch --unshallow`, or in GitHub Actions give actions/checkout `fetch-depth: 0`",
                ),
                _ => Error::usage(cause).with_help(help),
            })
        };
        let fork = name.strip_suffix("...HEAD").or(name.strip_suffix("..."));
        let tip = fork.unwrap_or(name);
        // Peeling is a step of its own, since a suffix would change the meaning of a name such as `:/message`.
        let verify = |name: &str| ask(&["rev-parse", "--verify", "--quiet", "--end-of-options", name]);
        let object = if tip.starts_with(['-', '^']) { None } else { verify(tip)? };
        let Some(mut commit) = object.map(|object| verify(&format!("{object}^{{commit}}"))).transpose()?.flatten()
        else {
            let help = "check its spelling, or fetch it first, as in `git fetch origin main`";
            return Err(missing(format!("git knows no revision {}", quote(tip)), help)?);
        };
        let (shared, mut warning) = (ask(&["merge-base", &commit, "HEAD"])?, None);
        match (fork, shared) {
            (Some(_), Some(shared)) => commit = shared,
            (Some(_), None) => {
                return Err(missing(
                    format!("HEAD and {} share no commit", quote(tip)),
                    "leave out the dots to compare with it directly",
                )?);
            }
            (None, Some(shared)) if shared != commit => {
                warning = Some(format!(
                    "{tip} has commits that HEAD lacks, which show as undone; --base {tip}... leaves them out"
                ));
            }
            (None, _) => {}
        }
        Ok(Self { root, commit, warning })
    }

    /// The files that differ from the working tree. Renames that git sees are followed.
    pub(super) fn changes(&self) -> Result<Vec<Change>> {
        let list = |arguments: &[&str]| -> Result<Vec<String>> {
            let output = git(&self.root, arguments)?.map_err(|cause| Error::io("list the changed files", cause))?;
            Ok(String::from_utf8_lossy(&output).split_terminator('\0').map(str::to_owned).collect())
        };
        let arguments =
            ["diff", "--name-status", "-z", "--find-renames=30%", "--no-ext-diff", "--no-relative", &self.commit, "--"];
        let (mut fields, mut changes) = (list(&arguments)?.into_iter(), Vec::new());
        while let (Some(status), Some(path)) = (fields.next(), fields.next()) {
            changes.push(match status.chars().next() {
                Some('A') => [None, Some(path)],
                Some('D') => [Some(path), None],
                Some('R' | 'C') => [Some(path), fields.next()],
                _ => [Some(path.clone()), Some(path)],
            });
        }
        let untracked = list(&["ls-files", "--others", "--exclude-standard", "-z"])?;
        changes.extend(untracked.into_iter().map(|path| [None, Some(path)]));
        Ok(changes)
    }

    /// The tracked files that have a line such as `import Name;` or `%import .name` with this word in it.
    pub(super) fn importers(&self, name: &str) -> Vec<String> {
        let arguments = ["grep", "-lzwF", "-e", "import", "--and", "-e", name, "--", "*.g4", "*.lark"];
        // git fails when nothing matches.
        let output = git(&self.root, &arguments).ok().and_then(Result::ok).unwrap_or_default();
        String::from_utf8_lossy(&output).split_terminator('\0').map(str::to_owned).collect()
    }

    /// A file as it was, by its path from the root.
    pub(super) fn file(&self, path: &Path) -> Option<Vec<u8>> {
        let mut parts = Vec::new();
        for part in path.components() {
            match part {
                Component::Normal(name) => parts.push(name.to_str()?),
                Component::ParentDir => _ = parts.pop()?,
                _ => {}
            }
        }
        git(&self.root, &["cat-file", "blob", &format!("{}:{}", self.commit, parts.join("/"))]).ok()?.ok()
    }
}
