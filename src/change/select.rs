//! Which grammars of a repository to check, with a warning wherever one may be slipping past.

use std::collections::BTreeSet;
use std::path::Path;

use super::git::{self, Change};
use super::moves;
use super::sections::Unmatched;
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::grammar::{Notation, read};

pub(super) struct Selection {
    pub(super) changes: Vec<Change>,
    pub(super) warnings: Vec<String>,
}

/// Every file of the old side and of the new.
type Files = BTreeSet<String>;

pub(super) fn select(workspace: &Workspace, mut changes: Vec<Change>) -> Result<Selection> {
    let repository = &workspace.repository;
    let mut files = Files::from_iter(repository.files(&repository.old)?);
    files.extend(repository.files(&repository.new)?);

    let mut warnings = check_patterns(workspace, &files, &changes)?;
    warnings.extend(stale_json(workspace, &changes));

    // A file that did not change is checked if it is named, or if one that it reads changed.
    let users = users(workspace, &files, &changes)?;
    for path in workspace.named.iter().chain(&users) {
        if changes
            .iter()
            .flat_map(Change::paths)
            .any(|known| known == path)
        {
            continue;
        }
        if repository.file(&repository.new, path).is_err() {
            warnings.extend(check_folder(workspace, &files, path)?);
            continue;
        }
        let was_there = repository.file(&repository.old, path).is_ok();
        changes.push(Change {
            old: was_there.then(|| path.clone()),
            new: Some(path.clone()),
        });
    }

    let mut changes = moves::follow(workspace, changes);
    changes.retain(|change| {
        workspace.is_checked(change) && change.paths().any(|path| workspace.is_asked_for(path))
    });
    changes.sort_by(|one, other| (one.path(), &one.old).cmp(&(other.path(), &other.old)));
    for change in &changes {
        warnings.extend(moved_out_of_sight(workspace, change));
    }
    Ok(Selection { changes, warnings })
}

/// A warning for each pattern that selects nothing, or an error if it may have been meant for an
/// edited file.
fn check_patterns(workspace: &Workspace, files: &Files, changes: &[Change]) -> Result<Vec<String>> {
    let files: Vec<_> = files.iter().map(|path| workspace.absolute(path)).collect();
    let mut warnings = Vec::new();
    for pattern in workspace.config.grammars.unmatched_patterns(&files) {
        let missed = changes
            .iter()
            .find(|change| may_miss(workspace, &pattern, change));
        warnings.push(pattern.warning(missed.map(Change::path))?);
    }
    Ok(warnings)
}

/// Whether an edit goes unchecked that a mistyped pattern may have been meant for.
fn may_miss(workspace: &Workspace, pattern: &Unmatched, change: &Change) -> bool {
    let (Some(_), Some(path)) = (&change.old, &change.new) else {
        return false;
    };
    let absolute = workspace.absolute(path);
    let may_be_grammar = pattern.resembles(&absolute)
        || workspace.looks_like_grammar(&workspace.repository.new, path);
    may_be_grammar
        && workspace.is_asked_for(path)
        && !workspace.config.grammars.excludes(&absolute)
        && !workspace.is_checked(change)
}

/// For a named path that is no file: an error if nothing is there, and a warning if no grammar is.
fn check_folder(workspace: &Workspace, files: &Files, folder: &str) -> Result<Option<String>> {
    let repository = &workspace.repository;
    let mut inside = files
        .iter()
        .filter(|path| Path::new(path).starts_with(folder))
        .peekable();
    if inside.peek().is_none() && !workspace.absolute(folder).is_dir() {
        let cause = "there is no such file, in the working tree or in the revision";
        return Err(Error::usage(cause).within(folder));
    }
    let has_grammar = inside.any(|path| {
        workspace.is_found(&repository.new, path) || workspace.is_found(&repository.old, path)
    });
    if has_grammar || !workspace.names_grammars {
        return Ok(None);
    }
    let name = if folder.is_empty() {
        "the repository"
    } else {
        folder
    };
    Ok(Some(format!("{name} holds no grammar that is checked")))
}

/// A warning for each `grammar.js` that changed without the file that is generated from it.
fn stale_json(workspace: &Workspace, changes: &[Change]) -> Vec<String> {
    let mut warnings = Vec::new();
    for source in changes.iter().map(Change::path) {
        if !Path::new(source).ends_with("grammar.js") {
            continue;
        }
        let json = git::beside(source, "src/grammar.json").unwrap_or_default();
        let is_watched =
            workspace.is_asked_for(&json) && workspace.is_found(&workspace.repository.new, &json);
        if is_watched && changes.iter().all(|change| change.path() != json) {
            warnings.push(format!(
                "{source} changed but {json} did not; run `tree-sitter generate` first"
            ));
        }
    }
    warnings
}

/// A warning if a grammar moved to a path where it is not found.
fn moved_out_of_sight(workspace: &Workspace, change: &Change) -> Option<String> {
    let repository = &workspace.repository;
    let old = change.old.as_ref()?;
    let new = change.new.as_ref()?;
    if old == new
        || !workspace.is_found(&repository.old, old)
        || workspace.is_found(&repository.new, new)
    {
        return None;
    }
    Some(format!(
        "{old} is now {new}, where it will not be checked again; list it in samelang.toml"
    ))
}

/// The unchanged grammars whose readers ask for a changed file, such as an import or a scanner's
/// header.
fn users(workspace: &Workspace, files: &Files, changes: &[Change]) -> Result<Files> {
    let changed: Files = changes.iter().flat_map(Change::paths).cloned().collect();
    if changed.is_empty() {
        return Ok(Files::new());
    }
    let reads_changed_file = |path: &str| {
        let Some(version) = workspace.read(&workspace.repository.new, path) else {
            return false;
        };
        let mut wanted = version
            .wanted
            .iter()
            .filter_map(|name| git::beside(path, name));
        wanted.any(|other| changed.contains(&other))
    };
    let mut users = possible_users(workspace, files, &changed)?;
    users.retain(|path| {
        !changed.contains(path) && workspace.is_asked_for(path) && reads_changed_file(path)
    });
    Ok(users)
}

/// Reading every file that may be a grammar would be slow, so git narrows them down first.
fn possible_users(workspace: &Workspace, files: &Files, changed: &Files) -> Result<Files> {
    let repository = &workspace.repository;
    // A flex scanner may include any header.
    let mut users = Files::from_iter(repository.mentioning("%%", &read::FLEX_EXTENSIONS)?);

    // ANTLR and Lark import a file by its stem, and a file that does so may be imported in turn.
    let mut todo = Vec::from_iter(changed.iter().cloned());
    while let Some(path) = todo.pop() {
        let Some(stem) = importable_stem(Path::new(&path)) else {
            continue;
        };
        for user in repository.mentioning(stem, &["g4", "lark"])? {
            if users.insert(user.clone()) {
                todo.push(user);
            }
        }
    }

    // tree-sitter's scanner is not named in its grammar. A file that only the configuration makes a
    // grammar may be of any notation.
    for path in files {
        let may_read_others = match read::by_name(Path::new(path)) {
            Some(notation) => notation == Notation::TreeSitter,
            None => workspace
                .config
                .grammars
                .selects(&workspace.absolute(path), || false),
        };
        if may_read_others {
            users.insert(path.clone());
        }
    }
    Ok(users)
}

/// The name by which ANTLR or Lark would import a file, if they can.
fn importable_stem(path: &Path) -> Option<&str> {
    let is_grammar = matches!(read::by_name(path), Some(Notation::Antlr | Notation::Lark));
    let is_vocabulary = path
        .extension()
        .is_some_and(|extension| extension == "tokens");
    if !is_grammar && !is_vocabulary {
        return None;
    }
    path.file_stem()?.to_str()
}
