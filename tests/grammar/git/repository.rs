//! Running `grammar` in a temporary repository, and some grammars to put there.

use std::fs;

use crate::common::Ran;
pub use crate::common::repository::{Repository, isolated};

pub const NUMBER: &str = "list = number *(\",\" number)\nnumber = 1*DIGIT\n";
pub const NARROWER: &str = "list = number *(\",\" number)\nnumber = 1*2DIGIT\n";
pub const WIDER: &str = "list = number *(\",\" number)\nnumber = 1*HEXDIG\n";

impl Repository {
    pub fn check_in(&self, folder: &str, line: &str) -> Ran {
        self.run_in(folder, &format!("grammar {line}"))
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
