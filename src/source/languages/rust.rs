//! Rust and the crate `regex`.

use super::profile::Profile;
use crate::question::Dialect;
use crate::source::library::{Call, Gives, Helper, Library, Read, StringOperation};
use crate::source::program::Operand::{Argument, Receiver};
use crate::source::program::{Exposure, Scoping};
use crate::source::syntax::strings::{self, Escape, control, take_braced, take_number};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Row, Tree};

/// Each macro is parsed again, so macros within so many others are left as text.
const MAX_MACROS: usize = 12;

const GRAMMAR: Grammar = Grammar {
    parser: || tree_sitter_rust::LANGUAGE.into(),
    rows: ROWS,
    finish,
};

pub(super) const PROFILE: Profile = Profile {
    dialect: Dialect::Rust,
    grammar: GRAMMAR,
    scoping: Scoping {
        assignment_declares: false,
        methods_see_members: false,
        selves: &["self", "Self"],
        self_is_parameter: false,
        constructor: "",
        blocks_have_values: true,
        closures_share_variables: false,
        exposure,
    },
    library: LIBRARY,
    marks: &[],
    has_literals: false,
};

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("expression_statement parenthesized_expression arguments parameters closure_parameters
      reference_expression try_expression reference_pattern mut_pattern ref_pattern else_clause
      match_block match_pattern let_chain declaration_list unsafe_block", Kind::Through, &[]),
    ("generic_function tuple_struct_pattern type_cast_expression", Kind::Through, &[("type", Role::Skip)]),
    ("struct_expression", Kind::Through, &[("name", Role::Skip)]),
    ("struct_item enum_item type_item attribute_item inner_attribute_item type_arguments
      type_parameters where_clause self_parameter mutable_specifier string_content escape_sequence
      empty_statement", Kind::Skip, &[]),
    ("string_literal raw_string_literal char_literal", Kind::Text, &[]),
    ("integer_literal", Kind::Number, &[]),
    ("boolean_literal", Kind::False, &[]),
    ("identifier self", Kind::Name, &[]),
    ("field_expression", Kind::Member, &[("value", Role::Object), ("field", Role::Name)]),
    ("scoped_identifier", Kind::Member, &[("path", Role::Object), ("name", Role::Name)]),
    ("index_expression", Kind::Index, &[("0", Role::Object), ("1", Role::Key)]),
    ("call_expression", Kind::Call, &[("function", Role::Callee), ("arguments", Role::Argument)]),
    ("macro_invocation", Kind::Other, &[("", Role::Skip)]),
    ("binary_expression unary_expression await_expression", Kind::Operator, &[]),
    ("array_expression tuple_expression tuple_pattern slice_pattern", Kind::List, &[]),
    ("field_initializer_list", Kind::Map, &[]),
    ("field_initializer", Kind::Pair, &[("field", Role::Name), ("value", Role::Value)]),
    ("let_declaration let_condition const_item static_item", Kind::Declare,
        &[("pattern", Role::Target), ("name", Role::Target), ("type", Role::Skip), ("value", Role::Value)]),
    ("assignment_expression", Kind::Assign, &[("left", Role::Target), ("right", Role::Value)]),
    ("compound_assignment_expr", Kind::Update, &[("left", Role::Target), ("right", Role::Value)]),
    ("function_item closure_expression", Kind::Function,
        &[("name", Role::Name), ("parameters", Role::Parameter), ("return_type", Role::Skip), ("body", Role::Body)]),
    ("parameter", Kind::Parameter, &[("pattern", Role::Target), ("type", Role::Skip)]),
    ("impl_item trait_item", Kind::Class, &[("type", Role::Name), ("name", Role::Name), ("trait", Role::Skip)]),
    ("mod_item", Kind::Other, &[("name", Role::Skip)]),
    ("return_expression", Kind::Return, &[]),
    ("block", Kind::Block, &[]),
    ("if_expression", Kind::Branch, &[("condition", Role::Condition), ("", Role::Body)]),
    ("match_expression", Kind::Branch, &[("body", Role::Body)]),
    // An arm binds names of its own, as a loop does.
    ("match_arm", Kind::Loop, &[("pattern", Role::Target), ("value", Role::Body)]),
    ("for_expression while_expression loop_expression", Kind::Loop,
        &[("condition", Role::Condition), ("pattern", Role::Target), ("value", Role::Value)]),
    ("use_declaration", Kind::Other, &[("", Role::Skip)]),
];

const LIBRARY: Library = Library {
    calls: &[
        Call::function(
            "Regex.new RegexBuilder.new RegexSet.new regex! lazy_regex!",
            Gives::Pattern,
        ),
        Call::function("regex_is_match!", Gives::Test),
        Call::method(".is_match .matches", Gives::Test),
        Call::method(".find .shortest_match", Gives::Span),
        Call::method(".captures", Gives::Match),
        Call::method(".find_at .is_match_at", Gives::Span).offset_at(1, ""),
        Call::method(".captures_at", Gives::Match).offset_at(1, ""),
        Call::method(".find_iter .split .splitn", Gives::Span).all(),
        Call::method(".captures_iter", Gives::Matches).all(),
        Call::method(".replace", Gives::Replaced(Argument(1, ""))),
        Call::method(".replace_all", Gives::Replaced(Argument(1, ""))).all(),
        Call::method(".replacen", Gives::Replaced(Argument(2, ""))).all(),
    ],
    setters: &[
        (".case_insensitive", "i"),
        (".multi_line", "m"),
        (".dot_matches_new_line", "s"),
        (".ignore_whitespace", "x"),
        (".unicode", "u"),
        (".crlf", "R"),
        (".swap_greed", "U"),
        (".size_limit .dfa_size_limit .nest_limit", ""),
    ],
    reads: &[(".get .name", Read::Group)],
    embed: Some(|pattern, _| Some(pattern.to_owned())),
    strings: &[
        ("concat! concatcp!", StringOperation::Concatenate),
        (
            "format! formatcp!",
            StringOperation::Format(Argument(0, "")),
        ),
        (
            ".join",
            StringOperation::Join {
                separator: Argument(0, ""),
                items: Receiver,
            },
        ),
        (".replace", StringOperation::Replace { is_all: true }),
        (
            "regex.escape",
            StringOperation::Map(Argument(0, ""), regex_syntax::escape),
        ),
    ],
    helpers: &[
        (
            ".unwrap .expect .ok .map_err .context .with_context .clone .as_ref .as_str .to_string
             .to_owned .into .iter .into_iter .collect Some Ok String.from Arc.new Box.new .build
             .case_insensitive .multi_line .dot_matches_new_line .ignore_whitespace .unicode .crlf
             .swap_greed .size_limit .dfa_size_limit .nest_limit",
            Helper::Same,
        ),
        (
            "Lazy.new LazyLock.new LazyCell.new .get_or_init",
            Helper::Lazy,
        ),
        (".is_some .is_none .is_ok .is_err", Helper::Test),
        (".count .len", Helper::Count),
        (".next", Helper::Item),
        (".map .and_then .filter_map", Helper::Map),
        (".filter", Helper::Filter),
        (".for_each .any .all .is_some_and", Helper::Each),
        (
            ".push .push_str .insert .insert_str .extend .pop .clear .truncate write! writeln!",
            Helper::Mutate,
        ),
    ],
    other_engines: &[
        ("regex.bytes", "regex"),
        ("regex_lite", "regex"),
        ("fancy_regex", "regex"),
        ("onig", "regex"),
        ("pcre2", "regex"),
        ("regress", "regex"),
    ],
    ..Library::EMPTY
};

fn exposure(tree: &Tree, definition: NodeId) -> Exposure {
    let declaration = tree.parent_as(definition, Kind::Declare, Role::Target);
    let modifiers = &tree[declaration.unwrap_or(definition)].children;
    if modifiers.iter().any(|&own| tree[own].has_word("pub")) {
        Exposure::Exported
    } else if tree[definition].kind == Kind::Member {
        Exposure::Reachable
    } else {
        Exposure::Private
    }
}

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    match tree[node].origin {
        "string_literal" | "raw_string_literal" | "char_literal" => string(tree, node, source),
        "boolean_literal" if tree[node].has_word("true") => tree[node].kind = Kind::True,
        "macro_invocation" => expand(tree, node, source),
        "use_declaration" => {
            let written = std::mem::take(&mut tree[node].text);
            let paths = written.split_once("use ").map_or("", |(_, paths)| paths);
            imports(tree, node, paths);
        }
        _ => {}
    }
}

fn string(tree: &mut Tree, node: NodeId, source: &str) {
    let written = &source[tree[node].span.clone()];
    let prefix = &written[..written.find(['"', '\'']).unwrap_or(0)];
    let hashes = prefix.matches('#').count();
    let content = strings::inside(tree, node, prefix.len() + 1, 1 + hashes);
    strings::fill(tree, node, source, content, |raw| {
        if prefix.contains('r') {
            return Some(raw.to_owned());
        }
        strings::unescape(raw, read_escape)
    });
}

fn read_escape(next: char, rest: &mut &str) -> Option<Escape> {
    match next {
        '\n' => {
            *rest = rest.trim_start_matches([' ', '\t', '\n', '\r']);
            Some(Escape::Nothing)
        }
        '\\' | '\'' | '"' => Some(Escape::Plain),
        '0' => Some(Escape::Code(0)),
        'x' => take_number(rest, 16, 2..=2)
            .filter(|&code| code < 0x80)
            .map(Escape::Code),
        'u' => take_braced(rest).map(Escape::Code),
        _ => control(next, "nrt"),
    }
}

/// The parser leaves what is in a macro as tokens. This parses it as the arguments of a call, or
/// between braces as statements.
fn expand(tree: &mut Tree, node: NodeId, source: &str) {
    let span = tree[node].span.clone();
    let written = &source[span.clone()];
    let (Some(bang), Some(open)) = (written.find('!'), written.find(['(', '[', '{'])) else {
        return;
    };
    let is_macro = |&above: &NodeId| tree[above].origin == "macro_invocation";
    let Some(inside) = written.get(open + 1..written.len() - 1) else {
        return;
    };
    if bang > open || tree.ancestors(node).filter(is_macro).count() >= MAX_MACROS {
        return;
    }
    let name = written[..=bang].rsplit(':').next().unwrap_or_default();
    let is_call = !written.ends_with('}') && name != "lazy_static!" && name != "thread_local!";
    let text = if is_call {
        format!("{}({inside});", "m".repeat(open))
    } else {
        let inside = inside.replace("static ref ", "static     ");
        format!("{} {inside}", " ".repeat(open))
    };

    let known_errors = tree.errors.len();
    let is_parsed = GRAMMAR
        .graft(tree, node, source, span.clone(), &text)
        .is_ok();
    if !is_parsed || tree.errors.len() > known_errors {
        // Many macros have a syntax of their own. That matters only if they may hold a pattern.
        tree.errors.truncate(known_errors);
        if written.contains("egex") {
            tree.errors.push(span);
        }
        return;
    }
    tree[node].text.clear();
    if !is_call {
        return;
    }
    tree.unwrap_children(node, |child| child.kind == Kind::Call);
    let mut arguments = std::mem::take(&mut tree[node].children);
    arguments.retain(|&own| tree[own].span.start > span.start + open);
    for argument in arguments {
        tree.adopt(node, argument, Role::Argument);
    }
    if name == "vec!" {
        tree[node].kind = Kind::List;
    } else {
        tree.make_call(node, name);
        name_arguments(tree, node);
    }
}

/// Makes a keyword of each `name = value`, and of each name that a template captures.
fn name_arguments(tree: &mut Tree, call: NodeId) {
    let arguments: Vec<NodeId> = tree.children(call, Role::Argument).collect();
    let mut given = Vec::new();
    for &argument in &arguments {
        if tree[argument].kind == Kind::Assign && !tree[argument].children.is_empty() {
            let name = tree[argument].children.remove(0);
            tree[argument].kind = Kind::Keyword;
            tree[argument].text = tree[name].text.clone();
            given.push(tree[name].text.clone());
        }
    }
    let Some(&template) = arguments
        .first()
        .filter(|_| tree.called_name(call).starts_with("format"))
    else {
        return;
    };
    let fields = tree[template].text.replace("{{", "");
    for field in fields.split('{').skip(1) {
        let name = field.split(['}', ':']).next().unwrap_or_default();
        if name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && !given.iter().any(|own| own == name)
        {
            let keyword = tree.imply(call, Kind::Keyword, Role::Argument, name);
            tree.imply(keyword, Kind::Name, Role::Value, name);
        }
    }
}

/// Gives the declaration a [`Kind::Import`] for each name that it binds.
fn imports(tree: &mut Tree, node: NodeId, paths: &str) {
    // What stands before each brace that is open.
    let mut prefixes = vec![String::new()];
    for piece in paths.split_inclusive(['{', '}', ',', ';']) {
        let item = piece.trim_end_matches(['{', '}', ',', ';']).trim();
        let (path, alias) = item.split_once(" as ").unwrap_or((item, ""));
        let prefix = prefixes.last().map_or("", String::as_str);
        let whole = format!("{prefix}{}", path.replace("::", "."));
        if piece.ends_with('{') {
            prefixes.push(whole);
            continue;
        }
        if !path.is_empty() {
            let whole = whole.trim_end_matches(".self").trim_start_matches('.');
            let own = whole.rsplit('.').next().unwrap_or_default();
            let name = if alias.is_empty() { own } else { alias.trim() };
            let import = tree.imply(node, Kind::Import, Role::Other, name);
            tree[import].words = whole.trim_end_matches(".*").to_owned();
        }
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
}
