//! JavaScript and TypeScript, with or without JSX.

use super::profile::Profile;
use crate::question::Dialect;
use crate::source::library::{Call, Gives, Helper, Library, Read, StringOperation, Takes, Visits};
use crate::source::program::Operand::{Argument, Receiver};
use crate::source::program::{Exposure, Scoping};
use crate::source::syntax::strings::{self, Escape, control, take_braced, take_number};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Row, Tree};

pub(super) const JAVASCRIPT: Profile = with_parser(|| tree_sitter_javascript::LANGUAGE.into());
pub(super) const TYPESCRIPT: Profile =
    with_parser(|| tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into());
pub(super) const TSX: Profile = with_parser(|| tree_sitter_typescript::LANGUAGE_TSX.into());

const fn with_parser(parser: fn() -> tree_sitter::Language) -> Profile {
    Profile {
        dialect: Dialect::JavaScript,
        grammar: Grammar {
            parser,
            rows: ROWS,
            finish,
        },
        scoping: Scoping {
            assignment_declares: false,
            methods_see_members: false,
            selves: &["this", "super"],
            self_is_parameter: false,
            constructor: "constructor",
            blocks_have_values: false,
            closures_share_variables: false,
            exposure,
        },
        library: LIBRARY,
        marks: &["match", "search"],
        has_literals: true,
    }
}

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("expression_statement parenthesized_expression arguments formal_parameters lexical_declaration
      class_body class_heritage extends_clause non_null_expression computed_property_name
      else_clause export_clause jsx_expression type_assertion", Kind::Through, &[]),
    ("as_expression satisfies_expression", Kind::Through, &[("1", Role::Skip)]),
    ("export_specifier", Kind::Through, &[("alias", Role::Skip)]),
    ("import_statement interface_declaration type_alias_declaration type_annotation type_arguments
      type_parameters implements_clause string_fragment escape_sequence regex_pattern regex_flags
      optional_chain jsx_text empty_statement", Kind::Skip, &[]),
    ("string template_string", Kind::Text, &[]),
    ("template_substitution", Kind::Template, &[]),
    ("regex", Kind::Regex, &[]),
    ("number", Kind::Number, &[]),
    ("true", Kind::True, &[]),
    ("false", Kind::False, &[]),
    ("null undefined", Kind::Null, &[]),
    ("identifier this super shorthand_property_identifier shorthand_property_identifier_pattern",
        Kind::Name, &[]),
    ("member_expression", Kind::Member, &[("object", Role::Object), ("property", Role::Name)]),
    ("subscript_expression", Kind::Index, &[("object", Role::Object), ("index", Role::Key)]),
    ("call_expression new_expression", Kind::Call,
        &[("function", Role::Callee), ("constructor", Role::Callee), ("arguments", Role::Argument)]),
    ("jsx_attribute", Kind::Keyword, &[("0", Role::Name), ("", Role::Value)]),
    ("spread_element rest_pattern", Kind::Spread, &[]),
    ("binary_expression unary_expression await_expression", Kind::Operator, &[]),
    ("ternary_expression", Kind::Choice, &[("condition", Role::Condition), ("", Role::Value)]),
    ("array array_pattern", Kind::List, &[]),
    ("object object_pattern", Kind::Map, &[]),
    ("pair pair_pattern", Kind::Pair,
        &[("value", Role::Value), ("property_identifier", Role::Name), ("", Role::Key)]),
    ("variable_declaration", Kind::Declare, &[]),
    ("variable_declarator field_definition public_field_definition enum_assignment", Kind::Declare,
        &[("name", Role::Target), ("property", Role::Target), ("value", Role::Value)]),
    ("assignment_expression", Kind::Assign, &[("left", Role::Target), ("right", Role::Value)]),
    ("augmented_assignment_expression update_expression", Kind::Update,
        &[("left", Role::Target), ("argument", Role::Target), ("right", Role::Value)]),
    ("function_declaration function_expression generator_function generator_function_declaration
      arrow_function method_definition", Kind::Function,
        &[("name", Role::Name), ("parameters", Role::Parameter), ("parameter", Role::Parameter),
          ("body", Role::Body), ("return_type", Role::Skip)]),
    ("assignment_pattern object_assignment_pattern required_parameter optional_parameter", Kind::Parameter,
        &[("left", Role::Target), ("pattern", Role::Target), ("right", Role::Value), ("value", Role::Value)]),
    ("class class_declaration abstract_class_declaration", Kind::Class,
        &[("name", Role::Name), ("class_heritage", Role::Base)]),
    ("return_statement", Kind::Return, &[]),
    ("statement_block", Kind::Block, &[]),
    ("if_statement switch_statement try_statement", Kind::Branch, &[("condition", Role::Condition)]),
    ("for_statement for_in_statement while_statement do_statement", Kind::Loop,
        &[("condition", Role::Condition), ("left", Role::Target), ("right", Role::Value)]),
    ("export_statement", Kind::Export, &[("source", Role::Skip), ("", Role::Value)]),
];

const REPLACED: Gives = Gives::Replaced(Argument(1, ""));

const LIBRARY: Library = Library {
    calls: &[
        Call::function("RegExp window.RegExp globalThis.RegExp", Gives::Pattern).flags_at(1),
        Call::method(".test", Gives::Test).visiting(Visits::NextIfGlobal),
        Call::method(".exec", Gives::Match).visiting(Visits::NextIfGlobal),
        Call::of_string(".match", Takes::LikelyText, Gives::MatchOrTexts)
            .visiting(Visits::AllIfGlobal),
        // These two throw without the flag `g`, which is at least as much of a change.
        Call::of_string(".matchAll", Takes::Compiled, Gives::Matches).visiting(Visits::AllIfGlobal),
        Call::of_string(".replaceAll", Takes::Compiled, REPLACED).visiting(Visits::AllIfGlobal),
        Call::of_string(".matchAll", Takes::LikelyText, Gives::Matches).all(),
        Call::of_string(".search", Takes::LikelyText, Gives::Position),
        Call::of_string(".replace", Takes::Compiled, REPLACED).visiting(Visits::AllIfGlobal),
        Call::of_string(".split", Takes::Compiled, Gives::Groups).all(),
    ],
    reads: &[
        (".index", Read::Span),
        (".length", Read::Numbered),
        (".groups", Read::Named),
        (".input", Read::Nothing),
    ],
    callbacks_get_groups: true,
    latest_match: &[
        "RegExp.$",
        "RegExp.last",
        "RegExp.left",
        "RegExp.right",
        "RegExp[",
    ],
    strings: &[
        ("String.raw", StringOperation::Same(Argument(0, ""))),
        (".concat", StringOperation::Concatenate),
        (
            ".join",
            StringOperation::Join {
                separator: Argument(0, ""),
                items: Receiver,
            },
        ),
        (".replace", StringOperation::Replace { is_all: false }),
        (".replaceAll", StringOperation::Replace { is_all: true }),
        (".source", StringOperation::Source),
    ],
    helpers: &[
        ("Object.freeze Array.from", Helper::Same),
        ("Boolean", Helper::Test),
        (".length", Helper::Count),
        (".find .findLast .at", Helper::Item),
        (".map", Helper::Map),
        (".filter", Helper::Filter),
        (".forEach .some .every .findIndex", Helper::Each),
        (
            ".push .unshift .pop .shift .splice .sort .reverse .set .add .delete Object.assign",
            Helper::Mutate,
        ),
    ],
    ..Library::EMPTY
};

fn exposure(tree: &Tree, definition: NodeId) -> Exposure {
    let is_around = |kind| {
        tree.ancestors(definition)
            .any(|above| tree[above].kind == kind)
    };
    if is_around(Kind::Class) {
        let is_private = |&child: &NodeId| tree[child].text == "private";
        let declaration = tree[definition]
            .parent
            .filter(|_| tree[definition].kind == Kind::Name);
        let mut modifiers = tree[declaration.unwrap_or(definition)].children.iter();
        if tree[definition].text.starts_with(['#', '_']) || modifiers.any(is_private) {
            return Exposure::Private;
        }
        return Exposure::Reachable;
    }
    // Any other way to export a name reads it.
    if is_around(Kind::Export) {
        Exposure::Exported
    } else {
        Exposure::Private
    }
}

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    match tree[node].origin {
        "string" | "template_string" => string(tree, node, source),
        "regex" => {
            let written = &source[tree[node].span.clone()];
            let flags = written.rsplit('/').next().unwrap_or_default();
            let body = strings::inside(tree, node, 1, 1 + flags.len());
            tree[node].text = flags.to_owned();
            strings::fill(tree, node, source, body, |raw| Some(raw.to_owned()));
        }
        "shorthand_property_identifier" | "shorthand_property_identifier_pattern" => {
            let pair = tree.wrap(node, Kind::Pair, Role::Value);
            tree[pair].text = tree[node].text.clone();
        }
        "variable_declaration" => {
            for declarator in tree[node].children.clone() {
                tree[declarator].words += " var";
            }
        }
        "field_definition" | "public_field_definition" | "enum_assignment" => {
            if let Some(name) = tree.child(node, Role::Target) {
                tree[name].kind = Kind::Name;
            }
        }
        // It goes through the keys, not the items.
        "for_in_statement" if tree[node].has_word("in") => {
            if let Some(object) = tree.child(node, Role::Value) {
                let keys = tree.wrap(object, Kind::Operator, Role::Other);
                tree[keys].words = "in".to_owned();
            }
        }
        _ => {}
    }
}

fn string(tree: &mut Tree, node: NodeId, source: &str) {
    let before = source[..tree[node].span.start].trim_end();
    let is_in_markup = tree[node].origin == "string"
        && tree[node]
            .parent
            .is_some_and(|parent| tree[parent].kind == Kind::Keyword)
        && before.ends_with('=');
    let is_raw = tree[node].origin == "template_string" && before.ends_with("String.raw");
    let content = strings::inside(tree, node, 1, 1);
    strings::fill(tree, node, source, content, |raw| {
        if is_in_markup && raw.contains('&') {
            return None;
        }
        if is_raw || is_in_markup {
            return Some(raw.to_owned());
        }
        strings::unescape(raw, read_escape)
    });
}

fn read_escape(next: char, rest: &mut &str) -> Option<Escape> {
    Some(match next {
        '\n' | '\u{2028}' | '\u{2029}' => Escape::Nothing,
        '0'..='7' => Escape::Code(strings::take_octal_byte(next, rest)?),
        'x' => Escape::Code(take_number(rest, 16, 2..=2)?),
        'u' if rest.starts_with('{') => Escape::Code(take_braced(rest)?),
        'u' => Escape::Code(take_number(rest, 16, 4..=4)?),
        _ => control(next, "bfnrtv").unwrap_or(Escape::Plain),
    })
}
