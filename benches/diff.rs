//! `samelang diff --base HEAD` on a commit of 100 generated source files, which should take under a
//! second. Whole processes are timed, git's among them.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const FILES: usize = 100;
const RUNS: usize = 11;

/// Each file has from the first to the second number of functions, which is some 500 lines on
/// average.
const FUNCTIONS: std::ops::Range<usize> = 10..80;

/// The old and the new version of a pattern. Only the first two pairs are the same.
const REWRITES: [[&str; 2]; 5] = [
    [
        "^[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]$",
        "^[0-9]{4}(?:-[0-9]{2}){2}$",
    ],
    ["^(?:https|http)://[a-z0-9.-]+$", "^https?://[-.0-9a-z]+$"],
    [
        "^[a-z0-9.+-]+@[a-z0-9-]+(?:[.][a-z]{2,})+$",
        "^[a-z0-9+-.]+@[a-z0-9-]+(?:[.][a-z]{2,})+$",
    ],
    [
        "^v?[0-9]+(?:[.][0-9]+){2}(?:-[a-z0-9.]+)?$",
        "^v?(?:0|[1-9][0-9]*)(?:[.][0-9]+){2}(?:-[a-z0-9.]+)?$",
    ],
    ["^#(?:[0-9a-f]{3}){1,2}$", "^#[0-9a-f]{3,6}$"],
];

/// The pieces of a file. `NAME`, `NUMBER` and `PATTERN` are filled in.
struct Template {
    extension: &'static str,
    /// The beginning of a file without patterns, and of one with them.
    heads: [&'static str; 2],
    function: &'static str,
    function_with_pattern: &'static str,
    tail: &'static str,
}

const SCRIPT: Template = Template {
    extension: "js",
    heads: ["import { log } from './log';\n\n"; 2],
    function: "// Adds up the NAME of each order.
export function totalNAME(orders, limit) {
  let total = 0;
  for (const order of orders) {
    if (order.NAME > limit && order.state !== 'void') {
      total += order.NAME * NUMBER;
    }
  }
  log(`NAME: ${total}`, { count: orders.length });
  return total;
}\n\n",
    function_with_pattern: "const NAME = new RegExp('PATTERN');
export const isNAME = (text) => NAME.test(text);\n\n",
    tail: "",
};

const TEMPLATES: [Template; 5] = [
    Template {
        extension: "py",
        heads: ["import logging\n\n", "import logging\nimport re\n\n"],
        function: r#"def total_NAME(orders, limit):
    """Adds up the NAME of each order."""
    total = 0
    for order in orders:
        if order.NAME > limit and order.state != "void":
            total += order.NAME * NUMBER
    logging.debug("NAME: %s of %s", total, len(orders))
    return total


"#,
        function_with_pattern: "_NAME = re.compile(r'PATTERN')\n
def is_NAME(text):\n    return bool(_NAME.match(text))\n\n",
        tail: "",
    },
    SCRIPT,
    Template {
        extension: "ts",
        ..SCRIPT
    },
    Template {
        extension: "java",
        heads: [
            "import java.util.List;\n\nclass Orders {\n",
            "import java.util.List;\nimport java.util.regex.Pattern;\n\nclass Orders {\n",
        ],
        function: r#"    /** Adds up the NAME of each order. */
    long totalNAME(List<Order> orders, long limit) {
        long total = 0;
        for (Order order : orders) {
            if (order.NAME() > limit && !order.state().equals("void")) {
                total += order.NAME() * NUMBER;
            }
        }
        log.debug("NAME: {} of {}", total, orders.size());
        return total;
    }

"#,
        function_with_pattern: r#"    private static final Pattern NAME = Pattern.compile("PATTERN");
    boolean isNAME(String text) { return NAME.matcher(text).matches(); }

"#,
        tail: "}\n",
    },
    Template {
        extension: "go",
        heads: [
            "package orders\n\nimport \"log\"\n\n",
            "package orders\n\nimport \"log\"\nimport \"regexp\"\n\n",
        ],
        function: r#"// totalNAME adds up the NAME of each order.
func totalNAME(orders []Order, limit int) int {
	total := 0
	for _, order := range orders {
		if order.NAME > limit && order.State != "void" {
			total += order.NAME * NUMBER
		}
	}
	log.Printf("NAME: %d of %d", total, len(orders))
	return total
}

"#,
        function_with_pattern: "var NAME = regexp.MustCompile(`PATTERN`)\n
func isNAME(text string) bool { return NAME.MatchString(text) }\n\n",
        tail: "",
    },
];

/// How many of the files have five patterns, and in how many of those one is rewritten.
struct Commit {
    with_patterns: usize,
    rewritten: usize,
}

/// One version of a file: `side` is 0 for the old and 1 for the new. Every file has an edit.
fn source(file: usize, side: usize, commit: &Commit) -> String {
    let template = &TEMPLATES[file % TEMPLATES.len()];
    let mut rng = fastrand::Rng::with_seed(file as u64);
    let has_patterns = file < commit.with_patterns;
    let mut text = template.heads[usize::from(has_patterns)].to_owned();
    for position in 0..rng.usize(FUNCTIONS) {
        let name: String = (0..8).map(|_| rng.lowercase()).collect();
        let number = if position == 7 { side } else { position };
        let function = template.function.replace("NAME", &name);
        text += &function.replace("NUMBER", &number.to_string());
        if has_patterns && let Some(rewrite) = REWRITES.get(position) {
            let is_rewritten = file < commit.rewritten && position == (file + file / 5) % 5;
            let pattern = rewrite[if is_rewritten { side } else { 0 }];
            let function = template.function_with_pattern.replace("NAME", &name);
            text += &function.replace("PATTERN", pattern);
        }
    }
    text + template.tail
}

fn git(folder: &Path, line: &str) {
    let mut git = Command::new("git");
    git.current_dir(folder)
        .env("GIT_CONFIG_GLOBAL", "/dev/null");
    git.args([
        "-c",
        "user.name=bench",
        "-c",
        "user.email=bench@example.invalid",
    ]);
    assert!(git.args(line.split(' ')).status().unwrap().success());
}

/// The median time, after checking that every rewritten pattern was found and decided.
fn time(folder: &Path, commit: &Commit, jobs: &[&str]) -> Duration {
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let mut command = Command::new(env!("CARGO_BIN_EXE_samelang"));
        command.current_dir(folder).args(jobs);
        let began = Instant::now();
        let output = command.args(["diff", "--base", "HEAD", "--json"]).output();
        times.push(began.elapsed());

        let report: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        let files = report["files"].as_array().unwrap();
        assert_eq!(files.len(), commit.rewritten);
        for file in files {
            assert_eq!(file["changes"].as_array().unwrap().len(), 1, "{file}");
            assert_ne!(file["verdict"], "undecided", "{file}");
        }
    }
    times.sort();
    times[RUNS / 2]
}

fn main() {
    for (with_patterns, rewritten) in [(0, 0), (30, 10), (FILES, FILES)] {
        let commit = Commit {
            with_patterns,
            rewritten,
        };
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        let write = |side| {
            let mut all = String::new();
            for file in 0..FILES {
                let extension = TEMPLATES[file % TEMPLATES.len()].extension;
                let text = source(file, side, &commit);
                fs::write(folder.join(format!("orders{file}.{extension}")), &text).unwrap();
                all += &text;
            }
            all
        };
        write(0);
        for line in ["init -q -b main", "add -A", "commit -q -m old"] {
            git(folder, line);
        }
        let all = write(1);
        println!(
            "{FILES} files, {} lines, {} KiB; {with_patterns} with patterns, {rewritten} with a \
             rewritten one: {:.0?}, and {:.0?} on one thread",
            all.lines().count(),
            all.len() >> 10,
            time(folder, &commit, &[]),
            time(folder, &commit, &["--jobs=1"]),
        );
    }
}
