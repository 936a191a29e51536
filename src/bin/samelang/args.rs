//! Options that several commands share.

use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use samelang::{
    Algorithm, Automaton, Dialect, Expect, Format, Groups, Labels, Limits, Operand, Options,
    ReadOptions, Symbol, View,
};

use crate::output::warn;
use crate::status::Failure;

/// More threads than this are never started, whatever `--jobs` says.
const MAX_THREADS: usize = 1024;

/// Two files are read at the same time if both are larger than this. Small ones are read before a
/// thread could start.
const LARGE_FILE_BYTES: u64 = 64 << 10;

/// A parser for one of the library's keyword enums, with its words listed in `--help`.
macro_rules! one_of {
    ($kind:ty) => {
        clap::builder::TypedValueParser::try_map(
            clap::builder::PossibleValuesParser::new(<$kind>::ALL.iter().map(|value| value.name())),
            |word| word.parse::<$kind>(),
        )
    };
}

pub(crate) use one_of;

/// Reads a dialect with the library's own errors, and leaves the versions out of `--help`.
#[derive(Clone)]
pub struct DialectParser;

impl TypedValueParser for DialectParser {
    type Value = Dialect;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Dialect, clap::Error> {
        let parser = StringValueParser::new().try_map(|word| word.parse::<Dialect>());
        parser.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = Dialect::ALL.iter().map(|dialect| dialect.name());
        let values = names.map(|name| PossibleValue::new(name).hide(name.contains('@')));
        Some(Box::new(values))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Give up on a comparison after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up on a comparison that builds more states
    #[arg(long, global = true, value_name = "N")]
    max_states: Option<usize>,
    /// Threads to use [default: one for each core]
    #[arg(long, short, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let problem = "expected a number of seconds";
    let seconds = text.parse().map_err(|_| problem)?;
    Duration::try_from_secs_f64(seconds).map_err(|_| problem)
}

impl Global {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.timeout = self.timeout;
        limits.max_states = self.max_states;
        limits
    }

    pub fn start_threads(&self) -> Result<(), Failure> {
        let Some(jobs) = self.jobs else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.get().min(MAX_THREADS))
            .build_global();
        pool.map_err(|cause| Failure::message(format!("cannot start {jobs} threads: {cause}")))
    }
}

/// How to read files and patterns.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The files' format, if it is not to be detected
    #[arg(long, value_name = "FORMAT", value_parser = one_of!(Format))]
    from: Option<Format>,
    /// The syntax of patterns, perhaps with a version: python@3.14
    #[arg(long, default_value_t, value_parser = DialectParser)]
    pub dialect: Dialect,
    /// Flags for patterns, in the dialect's own letters
    #[arg(long, default_value = "", hide_default_value = true)]
    flags: String,
    /// Whether a JFLAP label such as 0,1 is one word or a list
    #[arg(long, default_value_t, value_parser = one_of!(Labels))]
    labels: Labels,
    /// Consider only words over these symbols: abc, or SYN,ACK
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
}

impl Reading {
    pub fn alphabet(&self) -> Option<Vec<Symbol>> {
        self.alphabet.as_deref().map(Symbol::list)
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.dialect = self.dialect;
        options.labels = self.labels;
        options.flags = self.flags.clone();
        options.alphabet = self.alphabet().unwrap_or_default();
        options
    }

    /// An automaton as text that these same options would read back.
    pub fn text(&self, automaton: &Automaton, format: Format) -> samelang::Result<String> {
        if format == Format::Regex {
            automaton.to_pattern(self.dialect)
        } else {
            automaton.to_text(format)
        }
    }

    /// Reads an operand that is used alone, and prints its warnings.
    pub fn automaton(&self, argument: &Path, global: &Global) -> Result<Automaton, Failure> {
        let operand = Operand::open(argument, &self.options())?;
        warn(operand.warnings());
        Ok(operand.into_automaton(self.alphabet().as_deref(), &global.limits())?)
    }
}

/// How to read the two sides of a comparison.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Sides {
    #[command(flatten)]
    pub both: Reading,
    /// The left pattern's dialect, to check a port
    #[arg(long, value_name = "DIALECT", hide_possible_values = true)]
    #[arg(value_parser = DialectParser)]
    left_dialect: Option<Dialect>,
    /// The right pattern's dialect
    #[arg(long, value_name = "DIALECT", hide_possible_values = true)]
    #[arg(value_parser = DialectParser)]
    right_dialect: Option<Dialect>,
    /// The left pattern's flags
    #[arg(long, value_name = "FLAGS")]
    left_flags: Option<String>,
    /// The right pattern's flags
    #[arg(long, value_name = "FLAGS")]
    right_flags: Option<String>,
}

impl Sides {
    pub fn options(&self) -> [ReadOptions; 2] {
        [
            self.side_options(self.left_dialect, &self.left_flags),
            self.side_options(self.right_dialect, &self.right_flags),
        ]
    }

    fn side_options(&self, dialect: Option<Dialect>, flags: &Option<String>) -> ReadOptions {
        let mut options = self.both.options();
        options.dialect = dialect.unwrap_or(options.dialect);
        options.flags = flags.clone().unwrap_or(options.flags);
        options
    }

    /// Reads both operands, at the same time if they are large.
    pub fn open(&self, arguments: [&Path; 2]) -> Result<[Operand; 2], Failure> {
        if arguments == [Path::new("-"); 2] {
            return Err(Failure::message(
                "only one side can come from standard input",
            ));
        }
        let options = self.options();
        let open = |side: usize| Operand::open(arguments[side], &options[side]);
        let is_large = |path: &Path| {
            path.metadata()
                .is_ok_and(|file| file.len() > LARGE_FILE_BYTES)
        };
        let (left, right) = if arguments.into_iter().all(is_large) {
            rayon::join(|| open(0), || open(1))
        } else {
            (open(0), open(1))
        };
        Ok([left?, right?])
    }
}

/// What to ask.
#[derive(clap::Args)]
#[command(next_help_heading = "Comparing")]
pub struct Asking {
    /// The relation to check
    #[arg(long, default_value_t, value_name = "RELATION", value_parser = one_of!(Expect))]
    expect: Expect,
    /// What two patterns must agree on [default: full,search,span; with --expect, full]
    #[arg(long = "match", value_name = "VIEWS", value_delimiter = ',')]
    #[arg(value_parser = one_of!(View))]
    views: Vec<View>,
    /// Compare capture groups too, paired by number or by name
    #[arg(long, value_name = "PAIRING", value_parser = one_of!(Groups))]
    groups: Option<Groups>,
    /// Compare only on the symbols that both automata have
    #[arg(long)]
    shared_alphabet: bool,
    /// Compare only words up to this length
    #[arg(long, value_name = "K")]
    depth: Option<usize>,
    /// Give the verdict and witness alone, not how the languages relate
    #[arg(long)]
    no_relation: bool,
    /// How to decide; all give the same witness
    #[arg(long, default_value_t, value_parser = one_of!(Algorithm))]
    algorithm: Algorithm,
    /// Decide by both the closure and table-fill, and give no verdict if they disagree
    #[arg(long)]
    cross_check: bool,
}

impl Asking {
    pub fn options(&self, reading: &Reading, global: &Global) -> Options {
        let mut options = Options::default();
        options.expect = self.expect;
        options.algorithm = self.algorithm;
        options.cross_check = self.cross_check;
        options.views = self.views.clone();
        options.groups = self.groups;
        options.alphabet = reading.alphabet();
        options.shared_alphabet = self.shared_alphabet;
        options.depth = self.depth;
        options.relation = !self.no_relation;
        options.limits = global.limits();
        options
    }
}
