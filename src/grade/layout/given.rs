//! Handing out the files by the patterns that the instructor gives.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::claim::{Claim, Layout};
use super::exports::Upload;
use super::pattern::{Captures, Part, Pattern, Piece, fits};
use super::survey::Survey;
use super::tree::{EntryId, ROOT};
use super::words::Hints;
use crate::error::{Error, Result};
use crate::grade::person::Person;
use crate::text::{printable, quote};

/// Each file goes by the first pattern that it fits. It fails if none fits any.
///
/// The patterns begin inside the argument. Where more files fit otherwise, they begin inside a
/// folder that wraps all else, or at the argument's own name.
pub(super) fn claim_files<'a>(
    survey: &Survey<'_, 'a>,
    patterns: &[Pattern],
    layout: &mut Layout<'a>,
) -> Result<()> {
    let entries = &survey.tree.entries;
    let mut leaves: Vec<EntryId> = entries.indices().skip(1).collect();
    leaves.retain(|&id| entries[id].children.is_empty());
    let mut best: Vec<Option<Fitted>> = Vec::new();
    for start in starts(survey) {
        let fit = |&leaf: &EntryId| {
            let lineage = [vec![ROOT], survey.tree.lineage(leaf)].concat();
            let path = lineage.get(start..)?;
            let fit_one = |pattern| fit_pattern(pattern, path, survey);
            patterns.iter().find_map(fit_one)
        };
        let fitted: Vec<Option<Fitted>> = leaves.par_iter().map(fit).collect();
        if score(&fitted) > score(&best) {
            best = fitted;
        }
    }
    if best.is_empty()
        && let Some(&first) = leaves.first()
    {
        let path = survey.tree.names(&survey.tree.lineage(first)).join("/");
        return Err(Error::usage(format!(
            "no file fits the layout {}; the first is {}",
            quote(&patterns[0].source),
            printable(&path)
        )));
    }
    for (leaf, fitted) in leaves.into_iter().zip(best) {
        let Some(file) = entries[leaf].file else {
            continue;
        };
        let mut claim = Claim::misplaced(file);
        if let Some(fitted) = fitted {
            claim = Claim::new(file, &fitted.upload, &fitted.own_path, survey.matcher);
            claim.section = fitted.section;
        }
        layout.claims.push(claim);
    }
    layout.shapes = patterns.iter().map(|own| own.source.clone()).collect();
    Ok(())
}

/// How many names of a path, counting the root's, may come before a pattern. The likeliest is first.
fn starts(survey: &Survey) -> Vec<usize> {
    let entries = &survey.tree.entries;
    let mut starts = vec![1];
    let mut folder = ROOT;
    loop {
        let children = entries[folder].children.iter();
        let mut with_answers = children.filter(|&&child| !survey.questions[child].is_empty());
        match (with_answers.next(), with_answers.next()) {
            (Some(&only), None) if entries[only].is_folder() => folder = only,
            _ => break,
        }
        starts.push(starts.len() + 1);
    }
    starts.push(0);
    starts
}

/// How many files fit, and then how many of them end where `{question}` does.
fn score(fitted: &[Option<Fitted>]) -> (usize, usize) {
    let all = fitted.iter().flatten();
    let exact = all.clone().filter(|fitted| fitted.ends_at_question);
    (all.count(), exact.count())
}

/// What a pattern says about a path that fits it.
struct Fitted<'a> {
    upload: Upload<'a>,
    section: String,
    /// The parts of the path that may name a question.
    own_path: String,
    ends_at_question: bool,
}

/// `**` takes as many folders as it can.
fn fit_pattern<'a>(
    pattern: &Pattern,
    path: &[EntryId],
    survey: &Survey<'_, 'a>,
) -> Option<Fitted<'a>> {
    let mut parts = &pattern.parts[..];
    // An empty folder shows that its student exists, though it lacks the rest.
    if survey.tree.entries[*path.last()?].is_folder() {
        let student = parts.iter().position(|part| part.has(&Piece::Student))?;
        parts = &parts[..=student];
        if parts.contains(&Part::AnyFolders) {
            return None;
        }
    }
    let most_skipped = if parts.contains(&Part::AnyFolders) {
        (path.len() + 1).checked_sub(parts.len())?
    } else {
        0
    };
    let mut skips = (0..=most_skipped).rev();
    skips.find_map(|skipped| fit_parts(parts, skipped, path, survey))
}

/// Fits the parts to the beginning of the path, with so many folders `skipped` for `**`.
fn fit_parts<'a>(
    parts: &[Part],
    skipped: usize,
    path: &[EntryId],
    survey: &Survey<'_, 'a>,
) -> Option<Fitted<'a>> {
    let has_question = parts.iter().any(|part| part.has(&Piece::Question));
    let mut upload = None;
    let mut is_late = false;
    let mut sections = Vec::new();
    let mut own_path = Vec::new();
    let mut rest = path;
    for part in parts {
        let Part::Name(pieces) = part else {
            let (folders, after) = rest.split_at_checked(skipped)?;
            is_late |= folders.iter().any(|&id| survey.labels[id].hints.is_late);
            rest = after;
            continue;
        };
        let (&id, after) = rest.split_first()?;
        rest = after;
        let name = survey.tree.entries[id].name;
        let captures = best_captures(pieces, id, survey)?;
        if let Some(student) = captures.student {
            let found = upload_of(student, pieces.len() == 1, id, survey)?;
            if !has_question {
                own_path.push(found.original);
            }
            upload = Some(found);
        } else if upload.is_none() {
            is_late |= survey.labels[id].hints.is_late;
        } else if !has_question {
            own_path.push(name);
        }
        // With its extension, a whole name can fit a question's pattern for files.
        let question = captures.question;
        own_path.extend(question.map(|text| if pieces.len() == 1 { name } else { text }));
        sections.extend(captures.section.filter(|name| !Hints::of(name).is_late));
    }
    own_path.extend(survey.tree.names(rest));
    let mut upload = upload?;
    upload.is_late |= is_late;
    Some(Fitted {
        upload,
        section: sections.join("/"),
        own_path: own_path.join("/"),
        ends_at_question: rest.is_empty() && parts.last()?.has(&Piece::Question),
    })
}

/// Of the ways to cut a name, the one whose `{question}` is most plainly a question's name, and
/// then the one with the longest student, since a short name might be two students'.
fn best_captures<'a>(
    pieces: &[Piece],
    id: EntryId,
    survey: &Survey<'_, 'a>,
) -> Option<Captures<'a>> {
    let mut ways = fits(pieces, survey.labels[id].stem);
    if ways.is_empty() {
        ways = fits(pieces, survey.tree.entries[id].name);
    }
    ways.into_iter().min_by_key(|way| {
        let found = way.question.map(|text| survey.matcher.closeness(text));
        (Reverse(found), Reverse(way.student.map(str::len)))
    })
}

/// The student that `text` names. If it `is_whole_name` of the entry, an export may have given it,
/// and a file's may have the question in it too. Nobody has a file such as `roster.csv`.
fn upload_of<'a>(
    text: &'a str,
    is_whole_name: bool,
    id: EntryId,
    survey: &Survey<'_, 'a>,
) -> Option<Upload<'a>> {
    let (entry, label) = (&survey.tree.entries[id], &survey.labels[id]);
    let mut name = text;
    if is_whole_name {
        if let Some(upload) = survey.uploads[id].clone() {
            return Some(upload);
        }
        if label.is_paperwork {
            return None;
        }
        if !entry.is_folder() && label.question.is_some() {
            let mut sides = [label.side(0), label.side(1)].into_iter();
            name = sides.find(|side| !side.is_empty())?;
        }
    }
    Some(Upload {
        original: entry.name,
        ..Upload::by(vec![Person::without_id(name.to_owned())])
    })
}
