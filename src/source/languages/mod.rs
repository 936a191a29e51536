//! Each language as data: its syntax, its rules for names, and what its library does with patterns.
//! Code is needed only for its strings, and for what a table cannot say.

mod go;
mod java;
mod javascript;
mod php;
mod profile;
mod python;
mod ruby;
mod rust;

pub(super) use profile::Profile;

use super::language::Language;

/// There is none for JSON and YAML, which are not programs.
pub(super) fn profile(language: Language) -> Option<&'static Profile> {
    match language {
        Language::Python => Some(&python::PROFILE),
        Language::JavaScript => Some(&javascript::JAVASCRIPT),
        Language::TypeScript => Some(&javascript::TYPESCRIPT),
        Language::Tsx => Some(&javascript::TSX),
        Language::Java => Some(&java::PROFILE),
        Language::Go => Some(&go::PROFILE),
        Language::Rust => Some(&rust::PROFILE),
        Language::Php => Some(&php::PROFILE),
        Language::Ruby => Some(&ruby::PROFILE),
        Language::Json | Language::Yaml => None,
    }
}
