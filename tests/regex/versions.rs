//! The versions of an engine: what each is pinned to, and what a bare name says about them.

use samelang::{Comparison, Dialect, ErrorKind, Operand, Options, Verdict, View, compare};

fn pattern(source: &str, dialect: &str, flags: &str) -> samelang::Result<Operand> {
    Operand::pattern(source, dialect.parse().unwrap(), flags)
}

fn whole(dialect: &str, flags: &str, sources: [&str; 2]) -> samelang::Result<Comparison> {
    let [left, right] = sources.map(|source| pattern(source, dialect, flags));
    compare(
        &left?,
        &right?,
        &Options::default().with_views([View::Full]),
    )
}

/// A line is a dialect, flags or `-`, two patterns, and `VERSION=VERDICT` for some versions, with
/// tabs between. The real engines gave the verdicts.
#[test]
fn each_version_gives_its_own_verdict() {
    for line in include_str!("../../fixtures/regex/versions.tsv")
        .lines()
        .skip(1)
    {
        let [name, flags, left, right, verdicts] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        for expected in verdicts.split(' ') {
            let (version, verdict) = expected.split_once('=').unwrap();
            let found = match whole(
                &format!("{name}@{version}"),
                flags.trim_matches('-'),
                [left, right],
            ) {
                Ok(result) => {
                    assert!(!result.warnings.iter().any(|text| text.contains("version")));
                    result.verdict.name()
                }
                Err(error) if error.kind() == ErrorKind::Unsupported => "unsupported",
                Err(_) => "error",
            };
            assert_eq!(found, verdict, "in {version}: {line}");
        }
    }
}

#[test]
fn a_bare_name_warns_just_when_the_versions_disagree() {
    let atoms = [
        r"\w",
        r"\d",
        r"[^\W\d]",
        r"\b.",
        r"\B",
        "[0-9]",
        "é",
        r"(?i:ɤ)",
        "ɤ",
        r"[\d𑽐]",
        "a{,2}",
        "a{0,2}",
        r"\p{L}",
        r"[\p{L}𑼄]",
        r"\pC",
        r"[\p{Cc}\p{Cf}\p{Co}\p{Cs}]",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut warned = 0;
    for (name, flags) in [
        ("python", ""),
        ("pcre", "u"),
        ("java", ""),
        ("java", "U"),
        ("go", ""),
    ] {
        let prefix = format!("{name}@");
        let versions = Dialect::ALL.iter().map(|dialect| dialect.name());
        let versions: Vec<&str> = versions.filter(|own| own.starts_with(&prefix)).collect();
        for _ in 0..40 {
            let first = rng.usize(..atoms.len() - 1);
            let other = rng.choice(atoms).unwrap();
            let left = format!("{}|{other}", atoms[first]);
            let right = format!("{other}|{}", atoms[first + rng.usize(..2)]);
            let Ok(bare) = whole(name, flags, [&left, &right]) else {
                continue;
            };
            let verdict = |version| whole(version, flags, [&left, &right]).unwrap().verdict;
            let disagree = versions
                .iter()
                .any(|version| verdict(version) != bare.verdict);
            let warns = bare
                .warnings
                .iter()
                .any(|text| text.contains("depends on the version"));
            assert_eq!(warns, disagree, "{name} {left} {right}");
            warned += usize::from(warns);
        }
    }
    assert!(warned >= 5, "only {warned} pairs depend on the version");
}

#[test]
fn the_warning_names_every_version() {
    let result = whole("java", "", [r"\bдом\b", "дом"]).unwrap();
    assert_eq!(result.verdict, Verdict::Same);
    assert_eq!(result.left_dialect, Some(Dialect::Java));
    assert_eq!(
        result.warnings,
        [
            "the verdict depends on the version: \"same\" in java@17; \"different\" in java@21, java@25. \
          To pin one, give a dialect such as java@25"
        ]
    );
    let result = whole("pcre", "", [r"\x00", r"\x"]).unwrap();
    assert!(result.warnings[0].contains("the right pattern is an error in pcre@10.47"));
}

#[test]
fn newer_syntax_on_one_side_decides_how_both_are_read() {
    // To 10.42 the braces on the right would be text.
    for sources in [[r"a{0,2}(?<=a?)", "a{,2}"], ["a{,2}", r"a{0,2}(?<=a?)"]] {
        let result = whole("pcre", "", sources).unwrap();
        assert_eq!(result.verdict, Verdict::Same);
        assert!(result.warnings.is_empty());
        assert!(
            result
                .notes
                .iter()
                .any(|note| note.starts_with("Read as pcre@10.47"))
        );

        let [left, right] = sources.map(|source| pattern(source, "pcre", "").unwrap());
        assert!(
            samelang::proof::prove(&left, &right, &Options::default())
                .unwrap()
                .is_some()
        );
    }
    let error = whole("pcre", "", [r"(?<=a?)", r"\x"]).unwrap_err();
    assert_eq!(
        error.message(),
        "no one version of pcre accepts both patterns"
    );
}

#[test]
fn a_refusal_names_the_version_that_accepts() {
    let error = pattern(r"a\z", "python@3.11", "").unwrap_err();
    assert_eq!(error.help(), Some("python@3.14 accepts this pattern"));
    // What the oldest version takes, but misreads, is not quietly read as a later one.
    let error = pattern(r"[\W[:alpha:]]", "pcre", "").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}

#[test]
fn a_fault_that_is_mended_leaves_only_the_old_version_undecided() {
    let sources = ["(?:[^a]b){2}", "[^a]b[^a]b"];
    assert_eq!(
        whole("node@26", "v", sources).unwrap().verdict,
        Verdict::Same
    );
    let bare = whole("javascript", "v", sources).unwrap();
    assert_eq!(bare.verdict, Verdict::Undecided);
    assert!(bare.warnings[0].contains("\"same\" in javascript@26"));
}

#[test]
fn an_unknown_version_is_answered_with_the_known_ones() {
    let message = |word: &str| word.parse::<Dialect>().unwrap_err().message().to_owned();
    assert_eq!(
        message("go@1.2"),
        "unknown version \"go@1.2\"; the choices are go@1.19, go@1.26"
    );
    assert!(message("rust@1").contains("has no versions"));
    assert!(!message("perl").contains('@'));
}
