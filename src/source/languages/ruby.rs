//! Ruby and its class `Regexp`.

use super::profile::Profile;
use crate::grammar::model::fingerprint;
use crate::question::Dialect;
use crate::source::library::{Anchor, Call, Gives, Helper, Library, Read, StringOperation, Takes};
use crate::source::program::Operand::{Argument, Receiver};
use crate::source::program::{Exposure, Scoping};
use crate::source::syntax::strings::{self, Escape, control, take_braced, take_number, take_octal};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Row, Tree};

pub(super) const PROFILE: Profile = Profile {
    dialect: Dialect::Ruby,
    grammar: Grammar {
        parser: || tree_sitter_ruby::LANGUAGE.into(),
        rows: ROWS,
        finish,
    },
    scoping: Scoping {
        assignment_declares: true,
        methods_see_members: true,
        selves: &["self"],
        self_is_parameter: false,
        constructor: "initialize",
        blocks_have_values: true,
        closures_share_variables: true,
        exposure,
    },
    library: LIBRARY,
    marks: &["%r", "match", " /"],
    has_literals: true,
};

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("parenthesized_statements argument_list method_parameters block_parameters lambda_parameters
      superclass in", Kind::Through, &[]),
    ("string_content escape_sequence empty_statement uninterpreted", Kind::Skip, &[]),
    ("string bare_string simple_symbol", Kind::Text, &[]),
    ("chained_string interpolation", Kind::Template, &[]),
    ("heredoc_beginning", Kind::Other, &[]),
    ("regex", Kind::Regex, &[]),
    ("integer", Kind::Number, &[]),
    ("true", Kind::True, &[]),
    ("false", Kind::False, &[]),
    ("nil", Kind::Null, &[]),
    ("identifier constant self", Kind::Name, &[]),
    ("instance_variable class_variable global_variable", Kind::Member, &[]),
    ("scope_resolution", Kind::Member, &[("scope", Role::Object), ("name", Role::Name)]),
    ("element_reference", Kind::Index, &[("object", Role::Object), ("", Role::Key)]),
    ("call", Kind::Call, &[("receiver", Role::Object), ("method", Role::Name), ("", Role::Argument)]),
    ("pattern", Kind::Other, &[("", Role::Object)]),
    ("splat_argument hash_splat_argument splat_parameter hash_splat_parameter rest_assignment", Kind::Spread, &[]),
    ("binary unary", Kind::Operator, &[]),
    ("conditional", Kind::Choice, &[("condition", Role::Condition), ("", Role::Value)]),
    ("array string_array left_assignment_list right_assignment_list destructured_parameter", Kind::List, &[]),
    ("hash", Kind::Map, &[]),
    ("pair", Kind::Pair, &[("value", Role::Value), ("hash_key_symbol", Role::Name), ("", Role::Key)]),
    ("assignment", Kind::Assign, &[("left", Role::Target), ("right", Role::Value)]),
    ("operator_assignment", Kind::Update, &[("left", Role::Target), ("right", Role::Value)]),
    ("method singleton_method block do_block", Kind::Function,
        &[("name", Role::Name), ("object", Role::Skip), ("parameters", Role::Parameter), ("body", Role::Body)]),
    ("optional_parameter keyword_parameter", Kind::Parameter, &[("name", Role::Target), ("value", Role::Value)]),
    ("class module singleton_class", Kind::Class, &[("name", Role::Name), ("superclass", Role::Base)]),
    ("return", Kind::Return, &[]),
    ("body_statement block_body then else do begin", Kind::Block, &[]),
    ("if unless elsif if_modifier unless_modifier", Kind::Branch, &[("condition", Role::Condition), ("", Role::Body)]),
    ("case", Kind::Branch, &[("value", Role::Other), ("", Role::Body)]),
    ("when", Kind::Branch, &[("pattern", Role::Condition), ("", Role::Body)]),
    ("while until while_modifier until_modifier for", Kind::Loop,
        &[("condition", Role::Condition), ("pattern", Role::Target), ("value", Role::Value)]),
];

const REPLACED: Gives = Gives::Replaced(Argument(1, ""));

const LIBRARY: Library = Library {
    calls: &[
        Call::function("Regexp.new Regexp.compile", Gives::Pattern).flags_at(1),
        Call::method(".match? .=== .!~", Gives::Test),
        Call::method(".match", Gives::Match).offset_at(1, ""),
        Call::method(".=~", Gives::Span),
        Call::method(".=~names", Gives::GroupsIfGiven(Argument(0, ""))),
        Call::of_string(".match?", Takes::LikelyText, Gives::Test).offset_at(1, ""),
        Call::of_string(".match", Takes::LikelyText, Gives::Match).offset_at(1, ""),
        Call::of_string(
            ".!~ .grep .grep_v .any? .all? .none?",
            Takes::Compiled,
            Gives::Test,
        ),
        Call::of_string(".start_with?", Takes::Compiled, Gives::Test).anchored(Anchor::Start),
        Call::of_string(".=~ .partition", Takes::Compiled, Gives::Span),
        Call::of_string(".index", Takes::Compiled, Gives::Span).offset_at(1, ""),
        Call::of_string(
            ".slice .slice!",
            Takes::Compiled,
            Gives::GroupsIfGiven(Argument(1, "")),
        ),
        Call::of_string(".sub .sub!", Takes::Compiled, REPLACED),
        Call::of_string(".gsub .gsub!", Takes::Compiled, REPLACED).all(),
        Call::of_string(".split", Takes::Compiled, Gives::Groups).all(),
        // A scanner has methods of these names too, which match at its own place.
        Call::of_string(
            ".scan .skip .check .scan_until .skip_until",
            Takes::Compiled,
            Gives::Scanned,
        )
        .all(),
    ],
    flags: &[
        ("Regexp.IGNORECASE", "i"),
        ("Regexp.EXTENDED", "x"),
        ("Regexp.MULTILINE", "m"),
    ],
    flag_bits: &[(1, "i"), (2, "x"), (4, "m")],
    reads: &[
        (".begin .end .offset .values_at", Read::Group),
        (".to_s .pre_match .post_match", Read::Span),
        (".captures .to_a", Read::Numbered),
        (".named_captures", Read::Named),
    ],
    sigils: "\\",
    latest_match: &[
        "$1",
        "$2",
        "$3",
        "$4",
        "$5",
        "$6",
        "$7",
        "$8",
        "$9",
        "$~",
        "$&",
        "$+",
        "$`",
        "$'",
        "last_match",
        "$LAST_MATCH",
    ],
    embed: Some(embed),
    strings: &[
        (".to_s", StringOperation::Same(Receiver)),
        (
            ".join",
            StringOperation::Join {
                separator: Argument(0, ""),
                items: Receiver,
            },
        ),
        (
            "Regexp.escape Regexp.quote",
            StringOperation::Map(Argument(0, ""), escape),
        ),
        ("Regexp.union", StringOperation::Union(escape)),
        (".source", StringOperation::Source),
    ],
    helpers: &[
        (".freeze .dup", Helper::Same),
        (".nil? .present? .blank?", Helper::Test),
        (".size .length", Helper::Count),
        (".find .detect .first .last", Helper::Item),
        (".map .collect", Helper::Map),
        (".select .reject", Helper::Filter),
        (".each .any? .all? .none?", Helper::Each),
        (
            ".push .concat .prepend .insert .replace .sub! .gsub! .strip! .chomp! .merge!",
            Helper::Mutate,
        ),
    ],
    ..Library::EMPTY
};

fn escape(text: &str) -> String {
    strings::backslashed(text, "[]{}()|-*.\\?+^$# ")
        .replace('\n', r"\n")
        .replace('\t', r"\t")
}

/// A pattern takes its own flags with it into another.
fn embed(pattern: &str, flags: &str) -> Option<String> {
    let (on, off): (String, String) = "mix".chars().partition(|&letter| flags.contains(letter));
    let dash = if off.is_empty() { "" } else { "-" };
    let is_plain = flags.chars().all(|letter| "mixou".contains(letter));
    is_plain.then(|| format!("(?{on}{dash}{off}:{pattern})"))
}

fn exposure(_: &Tree, _: NodeId) -> Exposure {
    Exposure::Reachable
}

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    match tree[node].origin {
        "string" | "bare_string" | "simple_symbol" => string(tree, node, source),
        "regex" => {
            let written = &source[tree[node].span.clone()];
            let closed = written.trim_end_matches(|c: char| c.is_ascii_lowercase());
            let opening = if written.starts_with('%') { 3 } else { 1 };
            let body = strings::inside(tree, node, opening, 1 + written.len() - closed.len());
            tree[node].text = written[closed.len()..].replace(['o', 'u'], "");
            strings::fill(tree, node, source, body, |raw| Some(raw.to_owned()));
        }
        "heredoc_beginning" => heredoc(tree, node, source),
        "instance_variable" | "class_variable" | "global_variable" => {
            tree[node].text = source[tree[node].span.clone()].to_owned();
            tree.imply(node, Kind::Name, Role::Object, "self");
        }
        "class" | "module" | "singleton_class" => {
            tree.unwrap_children(node, |child| child.kind == Kind::Block);
        }
        "pattern" => tree.make_call(node, "==="),
        "binary" if matches!(tree[node].words.as_str(), "=~" | "!~" | "===") => {
            let mut name = std::mem::take(&mut tree[node].words);
            tree.cast(node, &[Role::Object, Role::Argument]);
            // A literal on the left puts its named groups into variables.
            let left = tree
                .child(node, Role::Object)
                .filter(|&own| tree[own].kind == Kind::Regex);
            if name == "=~"
                && left.is_some_and(|left| has_named_group(&source[tree[left].span.clone()]))
            {
                name += "names";
            }
            tree.make_call(node, &name);
        }
        "element_reference"
            if tree
                .child(node, Role::Key)
                .is_some_and(|key| tree[key].kind == Kind::Regex) =>
        {
            tree.cast(node, &[Role::Object, Role::Argument, Role::Argument]);
            tree.make_call(node, "slice");
        }
        "operator_assignment" if tree[node].words == "||=" => tree[node].kind = Kind::Assign,
        "call" => call(tree, node),
        _ => {}
    }
}

fn has_named_group(literal: &str) -> bool {
    let mut openings = literal.split("(?").skip(1);
    openings.any(|rest| rest.starts_with(['<', '\'']) && !rest[1..].starts_with(['=', '!']))
}

fn call(tree: &mut Tree, node: NodeId) {
    for argument in tree[node].children.clone() {
        if tree[argument].kind == Kind::Pair && !tree[argument].text.is_empty() {
            tree[argument].kind = Kind::Keyword;
        }
    }
    let Some(callee) = tree.child(node, Role::Callee) else {
        return;
    };
    let object = tree.child(callee, Role::Object);
    let is_of_regexp = object.is_some_and(|object| tree[object].text == "Regexp");
    match (tree[callee].text.as_str(), object) {
        // It makes the text of a pattern, and compiles that.
        ("union", _) if is_of_regexp => {
            let compiled = tree.wrap(node, Kind::Call, Role::Argument);
            tree.make_call(compiled, "Regexp.new");
        }
        ("new", Some(class)) if !is_of_regexp => {
            tree[node].children.retain(|&child| child != callee);
            tree.adopt(node, class, Role::Callee);
            tree[node].words = "new".to_owned();
        }
        _ => {}
    }
}

fn string(tree: &mut Tree, node: NodeId, source: &str) {
    let written = &source[tree[node].span.clone()];
    let (opening, closing) = match tree[node].origin {
        "bare_string" => (0, 0),
        "simple_symbol" => (1, 0),
        _ if written.starts_with("%q") || written.starts_with("%Q") => (3, 1),
        _ if written.starts_with('%') => (2, 1),
        _ => (1, 1),
    };
    let is_single = opening == 0 || written.starts_with('\'') || written.starts_with("%q");
    let delimiters = [
        written[..opening.min(written.len())].chars().last(),
        written.chars().last(),
    ];
    let content = strings::inside(tree, node, opening, closing);
    strings::fill(tree, node, source, content, |raw| {
        if opening == 0 {
            return (!raw.contains('\\')).then(|| raw.to_owned());
        }
        strings::unescape(raw, |next, rest| {
            if !is_single {
                return read_escape(next, rest);
            }
            let is_escaped = next == '\\' || delimiters.contains(&Some(next));
            Some(if is_escaped {
                Escape::Plain
            } else {
                Escape::Kept
            })
        })
    });
}

fn read_escape(next: char, rest: &mut &str) -> Option<Escape> {
    match next {
        '\n' => Some(Escape::Nothing),
        '0'..='7' => take_octal(next, rest).map(Escape::Byte),
        'x' => take_number(rest, 16, 1..=2).map(Escape::Byte),
        'u' if rest.starts_with('{') => take_braced(rest).map(Escape::Code),
        'u' => take_number(rest, 16, 4..=4).map(Escape::Code),
        'c' | 'C' | 'M' => None,
        _ => control(next, "abefnrstv").or(Some(Escape::Plain)),
    }
}

/// Its lines stand elsewhere, and are not evaluated. The node gets their text, so that it changes
/// when they do. If they interpolate something, that could be anything in the file.
fn heredoc(tree: &mut Tree, node: NodeId, source: &str) {
    let tag = tree[node].text.trim_matches(['<', '~', '-', '\'', '"']);
    let lines = source[tree[node].span.end..].lines().skip(1);
    let body: Vec<&str> = lines.take_while(|line| line.trim() != tag).collect();
    let interpolates = body.iter().any(|line| line.contains("#{"));
    tree[node].text = if interpolates {
        format!("{:x}", fingerprint([source]))
    } else {
        body.join("\n")
    };
}
