//! A temporary repository to run the command in.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::{Ran, command, finish};

pub struct Repository {
    folder: TempDir,
}

/// Keeps a command from the settings and the repository of whoever runs the tests.
pub fn isolated<'a>(command: &'a mut Command, folder: &Path) -> &'a mut Command {
    for name in [
        "GIT_DIR",
        "GIT_INDEX_FILE",
        "GIT_WORK_TREE",
        "PRE_COMMIT_FROM_REF",
        "PRE_COMMIT_TO_REF",
    ] {
        command.env_remove(name);
    }
    command
        .current_dir(folder)
        .env("GIT_CONFIG_GLOBAL", "/dev/null")
        .env("GIT_CONFIG_NOSYSTEM", "1")
}

impl Repository {
    /// A repository without a commit.
    pub fn empty() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let repository = Self { folder };
        repository.git("init -q -b main");
        repository
    }

    /// A repository with one commit, of these paths and texts.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let repository = Self::empty();
        for (path, text) in files {
            repository.write(path, text);
        }
        repository.commit();
        repository
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn git(&self, line: &str) {
        let mut git = Command::new("git");
        isolated(&mut git, self.root()).args([
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
        ]);
        let ran = finish(git.args(shlex::split(line).unwrap()), b"");
        assert_eq!(ran.status, 0, "{}", ran.stderr);
    }

    pub fn commit(&self) {
        self.git("add -A");
        self.git("commit -q --allow-empty -m change");
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.root().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Runs the arguments in one of its folders, as a shell would split them.
    pub fn run_in(&self, folder: &str, line: &str) -> Ran {
        let mut command = command();
        isolated(&mut command, &self.root().join(folder));
        finish(command.args(shlex::split(line).unwrap()), b"")
    }

    pub fn run(&self, line: &str) -> Ran {
        self.run_in("", line)
    }

    /// The repository of the manual's examples. `origin/main` has the files of `fixtures/diff/old`,
    /// and the working tree those of `fixtures/diff/new`.
    pub fn of_examples() -> Self {
        let repository = Self::empty();
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/diff");
        for side in ["old", "new"] {
            if side == "new" {
                repository.commit();
                repository.git("update-ref refs/remotes/origin/main HEAD");
            }
            for entry in fs::read_dir(fixtures.join(side)).unwrap() {
                let entry = entry.unwrap();
                fs::copy(entry.path(), repository.root().join(entry.file_name())).unwrap();
            }
        }
        repository
    }
}
