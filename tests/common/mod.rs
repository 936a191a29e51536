//! Running the command, and keeping snapshots in `snapshots/`.

#![allow(dead_code, unused_macros, unused_imports)] // Each test program uses its own part of this.

pub mod repository;

use std::io::Write;
use std::process::{Command, Stdio};

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.stdout, self.stderr))
    }
}

/// The command, set to run in the project's root.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_samelang"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may stop without reading its input.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran {
        status: output.status.code().expect("killed by a signal"),
        stdout,
        stderr,
    }
}

pub fn samelang(args: &[&str]) -> Ran {
    finish(command().args(args), b"")
}

/// Runs the arguments as a shell would split them.
pub fn run(line: &str) -> Ran {
    finish(command().args(shlex::split(line).unwrap()), b"")
}

/// Each line of arguments with what it prints and its exit status, as in a terminal.
pub fn transcript(lines: &[&str]) -> String {
    let show = |line: &&str| {
        let ran = run(line);
        format!(
            "$ samelang {line}\n{}{}[exit {}]\n",
            ran.stderr, ran.stdout, ran.status
        )
    };
    lines.iter().map(show).collect::<Vec<_>>().join("\n")
}

/// Compares text with `snapshots/NAME.snap`.
macro_rules! snapshot {
    ($name:expr, $text:expr) => {
        insta::with_settings!({
            snapshot_path => concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots"),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, { insta::assert_snapshot!($name, $text) })
    };
}

pub(crate) use snapshot;
