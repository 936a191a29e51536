//! `%option`: each is modelled, known not to matter, or residue.

use std::collections::BTreeMap;

use super::layout::Setting;
use super::pattern::Syntax;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Source, fingerprint};

/// They choose among tables that scan alike, or say what else flex is to write and where.
const HARMLESS: [&str; 19] = [
    "align",
    "always-interactive",
    "backup",
    "batch",
    "debug",
    "header",
    "header-file",
    "interactive",
    "line",
    "meta-ecs",
    "never-interactive",
    "outfile",
    "perf-report",
    "read",
    "stdout",
    "tables-verify",
    "unistd",
    "verbose",
    "warn",
];

/// They change what the file's code can call or see, and so do the options that leave out a
/// function `yy...`.
const FOR_CODE: [&str; 15] = [
    "array",
    "bison-bridge",
    "bison-locations",
    "c++",
    "extra-type",
    "input",
    "main",
    "pointer",
    "prefix",
    "reentrant",
    "reject",
    "stack",
    "stdinit",
    "unput",
    "yyclass",
];

/// Options of flex's later versions that hold code for the scanner to run.
const HOOKS: [&str; 6] = [
    "pre-action",
    "post-action",
    "user-init",
    "yydecl",
    "yyterminate",
    "yylmax",
];

/// The fingerprint of an option that has no value.
const NO_VALUE: u64 = 1;

#[derive(Default)]
pub(super) struct Options<'a> {
    pub(super) syntax: Syntax,
    pub(super) has_default_rule: bool,
    /// What stands for `yy` in the scanner's names.
    pub(super) prefix: Option<&'a str>,
    /// Whether some option lets code reach the scanner in ways that its names do not show.
    pub(super) opens_scanner: bool,
    pub(super) residue: Vec<Residue>,
}

impl<'a> Options<'a> {
    pub(super) fn new(settings: &[Setting<'a>]) -> Self {
        let mut options = Self {
            has_default_rule: true,
            ..Self::default()
        };
        // The last word on an option counts, so the order of different ones does not.
        let mut residue = BTreeMap::new();
        for setting in settings {
            let (name, is_on) = switch(setting);
            match name {
                "caseless" | "case-insensitive" => options.syntax.caseless = is_on,
                "caseful" | "case-sensitive" => options.syntax.caseless = !is_on,
                "default" => options.has_default_rule = is_on,
                // These are left to `seven_bits`.
                "7bit" | "8bit" | "full" | "fast" | "ecs" => {}
                _ if HARMLESS.contains(&name) => {}
                _ => {
                    // `%pointer` takes back `%array`.
                    let key = if name == "pointer" { "array" } else { name };
                    residue.insert(key, residue_of(name, setting));
                }
            }
            // These are residue, and bear on how the file is read as well.
            match name {
                "lex-compat" => options.syntax.lex_compat = is_on,
                "posix-compat" | "posix" => options.syntax.posix_repeats = is_on,
                "prefix" => options.prefix = setting.value,
                _ => options.opens_scanner |= name == "c++" || HOOKS.contains(&name),
            }
        }
        options.syntax.posix_repeats |= options.syntax.lex_compat;
        if let Some(source) = seven_bits(settings) {
            let piece = Residue::setting("%option 7bit", NO_VALUE).at(source);
            residue.insert("7bit", piece);
        }
        options.residue = residue.into_values().collect();
        options
    }
}

/// The option that a setting is about, and whether it turns it on. Each `no` in front reverses it.
fn switch<'s>(setting: &'s Setting) -> (&'s str, bool) {
    let mut name = setting.name.as_str();
    let mut is_on = true;
    while let Some(rest) = name.strip_prefix("no") {
        name = rest;
        is_on = !is_on;
    }
    (name, is_on)
}

fn residue_of(name: &str, setting: &Setting) -> Residue {
    let title = format!("%option {}", setting.name);
    let value = setting.value.map_or(NO_VALUE, |value| fingerprint([value]));
    let is_for_code =
        FOR_CODE.contains(&name) || (name.starts_with("yy") && !HOOKS.contains(&name));
    if is_for_code {
        Residue::code(title, value).at(&setting.source)
    } else {
        Residue::setting(title, value).at(&setting.source)
    }
}

/// Where the option stands that limits the scanner to seven bits, if one does.
fn seven_bits<'s>(settings: &'s [Setting]) -> Option<&'s Source> {
    let mut stated = None;
    let mut full_tables = None;
    let mut has_classes = true;
    for setting in settings {
        match switch(setting) {
            ("7bit", is_on) => stated = Some((is_on, &setting.source)),
            ("8bit", is_on) => stated = Some((!is_on, &setting.source)),
            ("full" | "fast", _) => {
                full_tables = Some(&setting.source);
                has_classes = false;
            }
            ("ecs", is_on) => has_classes = is_on,
            _ => {}
        }
    }
    match stated {
        Some((is_seven, source)) => is_seven.then_some(source),
        None if has_classes => None,
        // Without equivalence classes, full tables have seven bits unless eight are asked for.
        None => full_tables,
    }
}
