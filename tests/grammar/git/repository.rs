//! A temporary repository to run the command in, and some grammars to put there.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::common::{Ran, command, finish};

pub const NUMBER: &str = "list = number *(\",\" number)\nnumber = 1*DIGIT\n";
pub const NARROWER: &str = "list = number *(\",\" number)\nnumber = 1*2DIGIT\n";
pub const WIDER: &str = "list = number *(\",\" number)\nnumber = 1*HEXDIG\n";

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

    pub fn check_in(&self, folder: &str, line: &str) -> Ran {
        let mut command = command();
        isolated(&mut command, &self.root().join(folder)).arg("grammar");
        finish(command.args(shlex::split(line).unwrap()), b"")
    }

    pub fn check(&self, line: &str) -> Ran {
        self.check_in("", line)
    }

    /// Adds the section that a failing run prints to the configuration, checks that the run then
    /// passes, and returns that section.
    pub fn paste(&self) -> String {
        let failed = self.check("--base HEAD");
        assert!(
            matches!(failed.status, 1 | 3),
            "{}{}",
            failed.stdout,
            failed.stderr
        );
        let section = &failed.stdout[failed.stdout.find("[[grammar]]").unwrap()..];
        let before = fs::read_to_string(self.root().join("samelang.toml")).unwrap_or_default();
        self.write("samelang.toml", &(before + section));
        let passed = self.check("--base HEAD");
        assert_eq!(
            passed.status, 0,
            "{section}{}{}",
            passed.stdout, passed.stderr
        );
        section.to_owned()
    }
}
