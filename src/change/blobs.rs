//! Reading many stored files through one `git cat-file --batch`, since starting git takes longer
//! than reading a file does.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Mutex;

use crate::text::MAX_FILE_BYTES;

pub(super) struct Blobs {
    root: PathBuf,
    /// It starts with the first request, and again after one that broke it.
    batch: Mutex<Option<Batch>>,
}

impl Blobs {
    pub(super) fn new(root: PathBuf) -> Self {
        let batch = Mutex::new(None);
        Self { root, batch }
    }

    /// The file that `TREE:PATH` names, if it can be had this way.
    pub(super) fn read(&self, name: &str) -> Option<Vec<u8>> {
        // Each request is a line.
        if name.contains(['\n', '\r']) {
            return None;
        }
        let mut slot = self.batch.lock().ok()?;
        let mut batch = slot.take().or_else(|| self.start())?;
        let answer = batch.ask(name).ok()?;
        *slot = Some(batch);
        answer
    }

    fn start(&self) -> Option<Batch> {
        let mut git = Command::new("git")
            .current_dir(&self.root)
            .args(["cat-file", "--batch=%(objecttype) %(objectsize)"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok()?;
        let answers = BufReader::new(git.stdout.take()?);
        Some(Batch { git, answers })
    }
}

struct Batch {
    git: Child,
    answers: BufReader<ChildStdout>,
}

impl Batch {
    /// Nothing if git has no such object. After an error, the answers are out of step.
    fn ask(&mut self, name: &str) -> io::Result<Option<Vec<u8>>> {
        let requests = self.git.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        requests.write_all(format!("{name}\n").as_bytes())?;
        let mut header = String::new();
        self.answers.read_line(&mut header)?;
        if header.ends_with(" missing\n") {
            return Ok(None);
        }
        let size = header
            .strip_prefix("blob ")
            .and_then(|size| size.trim_end().parse::<u64>().ok())
            .filter(|&size| size <= MAX_FILE_BYTES)
            .ok_or(io::ErrorKind::InvalidData)?;
        // A line break follows the content.
        let mut bytes = vec![0; size as usize + 1];
        self.answers.read_exact(&mut bytes)?;
        bytes.pop();
        Ok(Some(bytes))
    }
}

impl Drop for Batch {
    /// git may be in the middle of an answer, so closing its input would not end it.
    fn drop(&mut self) {
        let _ = self.git.kill();
        let _ = self.git.wait();
    }
}
