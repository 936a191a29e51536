//! The languages whose source files can be read.

use std::path::Path;

use crate::text::keywords;

keywords! {
    /// The language of a source file.
    pub enum Language as "language" {
        /// Python.
        Python = "python",
        /// JavaScript, with JSX.
        JavaScript = "javascript",
        /// TypeScript.
        TypeScript = "typescript",
        /// TypeScript with JSX.
        Tsx = "tsx",
        /// Java.
        Java = "java",
        /// Go.
        Go = "go",
        /// Rust.
        Rust = "rust",
        /// PHP.
        Php = "php",
        /// Ruby.
        Ruby = "ruby",
        /// JSON Schema or OpenAPI, in JSON.
        Json = "json",
        /// JSON Schema or OpenAPI, in YAML.
        Yaml = "yaml",
    }
}

impl Language {
    /// The language that a file's name implies.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?.to_str()?.to_ascii_lowercase();
        let language = match extension.as_str() {
            "py" | "pyw" => Self::Python,
            "js" | "jsx" | "mjs" | "cjs" => Self::JavaScript,
            "ts" | "mts" | "cts" => Self::TypeScript,
            "tsx" => Self::Tsx,
            "java" => Self::Java,
            "go" => Self::Go,
            "rs" => Self::Rust,
            "php" => Self::Php,
            "rb" | "rake" | "gemspec" => Self::Ruby,
            "json" => Self::Json,
            "yaml" | "yml" => Self::Yaml,
            _ => return None,
        };
        Some(language)
    }
}
