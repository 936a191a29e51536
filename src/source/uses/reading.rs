//! What is read from a match: by a member or an index, by taking it apart, or by a replacement.

use super::flow::Flow;
use super::usage::Reads;
use crate::regex::call::Group;
use crate::source::library::Read;
use crate::source::program::Exposure;
use crate::source::syntax::{Kind, NodeId, Role, Tree};
use crate::source::value::{Evaluator, Place};

/// A replacing function of JavaScript that has this many parameters may get the named groups.
const PARAMETERS_WITH_NAMES: usize = 5;

/// What is read from a match that flows so.
pub(super) fn of_flow(evaluator: &mut Evaluator, flow: &Flow) -> Reads {
    if flow.exposure == Exposure::Exported {
        return Reads::everything();
    }
    let mut reads = Reads::NOTHING;
    for &arrival in &flow.arrivals {
        reads.add(&at(evaluator, arrival).unwrap_or_else(Reads::everything));
    }
    reads
}

/// What is read where a match arrives, if that is understood.
pub(super) fn at(evaluator: &mut Evaluator, arrival: NodeId) -> Option<Reads> {
    let (tree, program, library) = (evaluator.tree, evaluator.program, evaluator.library);
    let mut reads = Reads::span();
    if tree[arrival].kind == Kind::List && program.binder(arrival).is_some() {
        for (number, &part) in tree[arrival].children.iter().enumerate() {
            match tree[part].kind {
                Kind::Null => {}
                Kind::Spread => return None,
                _ => reads.add_group(Group::Number(number as u32)),
            }
        }
        return Some(reads);
    }
    let access = tree[arrival]
        .parent
        .filter(|_| tree[arrival].role == Role::Object)?;
    let keys: Vec<NodeId> = match tree[access].kind {
        Kind::Index => {
            let keys: Vec<NodeId> = tree.children(access, Role::Key).collect();
            (keys.len() == 1).then_some(keys)?
        }
        _ => match library.names(program, access).find(library.reads)? {
            Read::Nothing => return Some(Reads::NOTHING),
            Read::Span => return Some(reads),
            Read::Numbered => return Some(Reads::numbered()),
            Read::Named => return Some(Reads::named()),
            Read::Group => tree
                .children(tree.method_call(arrival)?, Role::Argument)
                .collect(),
        },
    };
    for key in keys {
        evaluator.start(key, &[]);
        let key = &tree[evaluator.resolve(&Place::new(key)).node];
        match key.kind {
            Kind::Number | Kind::Text => reads.add_group(group(&key.text)),
            _ => return None,
        }
    }
    Some(reads)
}

fn group(key: &str) -> Group {
    key.parse()
        .map_or_else(|_| Group::Name(key.to_owned()), Group::Number)
}

/// What a replacement reads. Each of `sigils` begins a reference, in any language's way.
pub(super) fn of_replacement(replacement: &str, sigils: &str) -> Reads {
    let mut reads = Reads::span();
    for (at, _) in replacement.match_indices(|c| sigils.contains(c)) {
        let rest = &replacement[at + 1..];
        if rest.starts_with('+') {
            return Reads::numbered();
        }
        let rest = rest
            .strip_prefix("g<")
            .or(rest.strip_prefix("k<"))
            .unwrap_or(rest);
        let rest = rest.trim_start_matches(['{', '<']);
        let word = rest
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .unwrap_or_default();
        // `$12` is group 1 and a 2 if there is no group 12. A group that neither version has does
        // no harm.
        let digits = word.len() - word.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        for length in 1..=digits.min(3) {
            reads.add_group(group(&word[..length]));
        }
        let is_name = word.len() > digits
            && (sigils.contains('$') || rest.len() + at + 1 < replacement.len());
        if is_name {
            reads.add_group(group(word));
        }
    }
    reads
}

/// What a function reads that is given the match and then each group as an argument.
pub(super) fn of_spread_groups(tree: &Tree, function: NodeId) -> Reads {
    let parameters: Vec<NodeId> = tree.children(function, Role::Parameter).collect();
    let is_rest = |&own: &NodeId| tree.walk(own).any(|part| tree[part].kind == Kind::Spread);
    let is_arguments =
        |node: NodeId| tree[node].kind == Kind::Name && tree[node].text == "arguments";
    if parameters.iter().any(is_rest) || tree.walk(function).any(is_arguments) {
        return Reads::everything();
    }
    let mut reads = Reads::span();
    reads.all_named = parameters.len() >= PARAMETERS_WITH_NAMES;
    for number in 1..parameters.len() {
        reads.add_group(Group::Number(number as u32));
    }
    reads
}
