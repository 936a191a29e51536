//! `%option`: each is modelled, known not to matter, or residue.

use std::collections::BTreeMap;

use super::layout::Setting;
use super::pattern::Syntax;
use crate::grammar::model::fingerprint;
use crate::grammar::model::residue::Residue;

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
        let (mut seven_bits, mut has_full_tables, mut has_classes) = (None, None, true);
        for setting in settings {
            let name = setting.name.trim_start_matches("no");
            let is_on = (setting.name.len() - name.len()) % 4 == 0;
            let title = format!("%option {}", setting.name);
            let value = setting.value.map_or(1, |value| fingerprint([value]));
            match name {
                "caseless" | "case-insensitive" => options.syntax.caseless = is_on,
                "caseful" | "case-sensitive" => options.syntax.caseless = !is_on,
                "default" => options.has_default_rule = is_on,
                "7bit" | "8bit" => seven_bits = Some((is_on == (name == "7bit"), setting)),
                "full" | "fast" => (has_full_tables, has_classes) = (Some(setting), false),
                "ecs" => has_classes = is_on,
                _ if HARMLESS.contains(&name) => {}
                _ if FOR_CODE.contains(&name)
                    || (name.starts_with("yy") && !HOOKS.contains(&name)) =>
                {
                    let name = if name == "pointer" { "array" } else { name };
                    residue.insert(name, Residue::code(title, value).at(&setting.source));
                }
                _ => _ = residue.insert(name, Residue::setting(title, value).at(&setting.source)),
            }
            match name {
                "lex-compat" => options.syntax.lex_compat = is_on,
                "posix-compat" | "posix" => options.syntax.posix_repeats = is_on,
                "prefix" => options.prefix = setting.value,
                _ => options.opens_scanner |= name == "c++" || HOOKS.contains(&name),
            }
        }
        options.syntax.posix_repeats |= options.syntax.lex_compat;
        // Without equivalence classes, full tables have seven bits unless eight are asked for.
        let implied = has_full_tables
            .filter(|_| !has_classes)
            .map(|setting| (true, setting));
        if let Some((true, setting)) = seven_bits.or(implied) {
            residue.insert(
                "7bit",
                Residue::setting("%option 7bit", 1).at(&setting.source),
            );
        }
        options.residue = residue.into_values().collect();
        options
    }
}
