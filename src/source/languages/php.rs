//! PHP and its `preg_` functions.

use std::ops::Range;

use super::profile::Profile;
use crate::question::Dialect;
use crate::source::library::{Call, Gives, Helper, Library, StringOperation};
use crate::source::program::Operand::Argument;
use crate::source::program::{Exposure, Scoping};
use crate::source::syntax::strings::{self, Escape, control, take_braced, take_number, take_octal};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Row, Tree};

pub(super) const PROFILE: Profile = Profile {
    dialect: Dialect::Php,
    grammar: Grammar {
        parser: || tree_sitter_php::LANGUAGE_PHP.into(),
        rows: ROWS,
        finish,
    },
    scoping: Scoping {
        assignment_declares: true,
        methods_see_members: false,
        selves: &["$this", "self", "static", "parent"],
        self_is_parameter: false,
        constructor: "__construct",
        blocks_have_values: false,
        closures_share_variables: false,
        exposure,
    },
    library: LIBRARY,
    marks: &["preg_", "Preg::"],
    has_literals: false,
};

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("expression_statement parenthesized_expression arguments formal_parameters declaration_list
      enum_declaration_list base_clause else_clause error_suppression_expression heredoc_body by_ref
      function_static_declaration", Kind::Through, &[]),
    ("php_tag php_end_tag text text_interpolation namespace_use_declaration string_content
      escape_sequence heredoc_start heredoc_end nowdoc_body reference_modifier
      anonymous_function_use_clause", Kind::Skip, &[]),
    ("string encapsed_string heredoc nowdoc", Kind::Text, &[]),
    ("integer", Kind::Number, &[]),
    ("boolean", Kind::False, &[]),
    ("null", Kind::Null, &[]),
    ("name qualified_name variable_name relative_scope", Kind::Name, &[("", Role::Skip)]),
    ("member_access_expression nullsafe_member_access_expression scoped_property_access_expression
      class_constant_access_expression", Kind::Member, &[("0", Role::Object), ("1", Role::Name)]),
    ("subscript_expression", Kind::Index, &[("0", Role::Object), ("1", Role::Key)]),
    ("function_call_expression", Kind::Call, &[("function", Role::Callee), ("arguments", Role::Argument)]),
    ("member_call_expression nullsafe_member_call_expression scoped_call_expression", Kind::Call,
        &[("arguments", Role::Argument), ("0", Role::Object), ("1", Role::Name)]),
    ("object_creation_expression attribute", Kind::Call, &[("0", Role::Callee), ("", Role::Argument)]),
    ("argument", Kind::Keyword, &[("", Role::Value)]),
    ("variadic_unpacking variadic_parameter", Kind::Spread, &[("type", Role::Skip)]),
    ("binary_expression unary_op_expression cast_expression", Kind::Operator, &[("type", Role::Name)]),
    ("conditional_expression", Kind::Choice, &[("condition", Role::Condition), ("", Role::Value)]),
    ("array_creation_expression list_literal", Kind::List, &[]),
    ("array_element_initializer", Kind::Pair, &[("0", Role::Key), ("1", Role::Value)]),
    ("const_declaration property_declaration", Kind::Declare, &[("type", Role::Skip)]),
    ("const_element property_element static_variable_declaration", Kind::Declare,
        &[("0", Role::Target), ("1", Role::Value)]),
    ("assignment_expression reference_assignment_expression", Kind::Assign,
        &[("left", Role::Target), ("right", Role::Value)]),
    ("augmented_assignment_expression update_expression", Kind::Update,
        &[("right", Role::Value), ("", Role::Target)]),
    ("global_declaration", Kind::Global, &[]),
    ("function_definition method_declaration anonymous_function arrow_function", Kind::Function,
        &[("body", Role::Body), ("parameters", Role::Parameter), ("return_type", Role::Skip), ("name", Role::Name)]),
    ("simple_parameter property_promotion_parameter", Kind::Parameter,
        &[("default_value", Role::Value), ("type", Role::Skip), ("name", Role::Target)]),
    ("class_declaration trait_declaration interface_declaration enum_declaration anonymous_class", Kind::Class,
        &[("name", Role::Name), ("base_clause", Role::Base)]),
    ("return_statement", Kind::Return, &[]),
    ("compound_statement colon_block", Kind::Block, &[]),
    ("if_statement else_if_clause try_statement", Kind::Branch, &[("condition", Role::Condition)]),
    ("switch_statement", Kind::Branch, &[]),
    ("for_statement while_statement do_statement", Kind::Loop, &[("condition", Role::Condition)]),
    ("foreach_statement", Kind::Loop, &[("0", Role::Value), ("1", Role::Target)]),
];

const INTO_MATCHES: Gives = Gives::MatchInto(Argument(2, "matches"));

const LIBRARY: Library = Library {
    calls: &[
        Call::function("preg_match Preg.match Preg.isMatch", INTO_MATCHES).offset_at(4, "offset"),
        Call::function("preg_match_all Preg.matchAll Preg.isMatchAll", INTO_MATCHES)
            .all()
            .offset_at(4, "offset"),
        Call::function(
            "preg_replace preg_filter Preg.replace",
            Gives::Replaced(Argument(1, "replacement")),
        )
        .all(),
        Call::function(
            "preg_replace_callback Preg.replaceCallback",
            Gives::Replaced(Argument(1, "callback")),
        )
        .all(),
        Call::function("preg_replace_callback_array", Gives::Groups).all(),
        Call::function(
            "preg_split Preg.split",
            Gives::GroupsIfGiven(Argument(3, "flags")),
        )
        .all(),
        Call::function("preg_grep Preg.grep", Gives::Test),
        // The wrapper of another class, which has the name of the function.
        Call::function(".preg_match", INTO_MATCHES).offset_at(4, "offset"),
    ],
    sigils: "$\\",
    strings: &[
        ("sprintf", StringOperation::Printf(Argument(0, ""))),
        (
            "implode join",
            StringOperation::Join {
                separator: Argument(0, ""),
                items: Argument(1, ""),
            },
        ),
        ("preg_quote", StringOperation::Map(Argument(0, ""), quote)),
    ],
    helpers: &[(
        "array_push array_unshift array_pop array_shift sort usort",
        Helper::Mutate,
    )],
    ..Library::EMPTY
};

fn quote(text: &str) -> String {
    strings::backslashed(text, r".\+*?[^]$(){}=!<>|:-#")
}

fn exposure(tree: &Tree, definition: NodeId) -> Exposure {
    let element = tree.parent_as(definition, Kind::Declare, Role::Target);
    let declaration = element.and_then(|element| tree[element].parent);
    let modifiers = &tree[declaration.unwrap_or(definition)].children;
    if modifiers.iter().any(|&own| tree[own].has_word("private")) {
        Exposure::Private
    } else if modifiers.iter().any(|&own| tree[own].has_word("public")) {
        Exposure::Exported
    } else {
        Exposure::Reachable
    }
}

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    match tree[node].origin {
        "string" | "encapsed_string" | "heredoc" | "nowdoc" => string(tree, node, source),
        "boolean" if source[tree[node].span.clone()].eq_ignore_ascii_case("true") => {
            tree[node].kind = Kind::True;
        }
        "qualified_name" => {
            let own = tree[node].text.rsplit('\\').next().unwrap_or_default();
            tree[node].text = own.to_owned();
        }
        // `self::$name` and `$this->name` are both the property `name`.
        "scoped_property_access_expression" => strip_dollar(tree, node),
        "property_element" => {
            if let Some(name) = tree.child(node, Role::Target) {
                strip_dollar(tree, name);
            }
        }
        "argument" if tree[node].children.len() == 2 => {
            let name = tree[node].children.remove(0);
            tree[node].text = tree[name].text.clone();
        }
        "array_creation_expression" => {
            tree.unwrap_children(node, |child| {
                child.kind == Kind::Pair && child.children.len() == 1
            });
            if tree[node]
                .children
                .iter()
                .any(|&own| tree[own].kind == Kind::Pair)
            {
                tree[node].kind = Kind::Map;
            }
        }
        _ if tree[node].kind == Kind::Call => {
            tree.unwrap_children(node, |child| {
                child.kind == Kind::Keyword && child.text.is_empty()
            });
            define(tree, node);
        }
        _ => {}
    }
}

fn strip_dollar(tree: &mut Tree, node: NodeId) {
    tree[node].text = tree[node].text.trim_start_matches('$').to_owned();
}

/// Makes `define('NAME', value)` a declaration.
fn define(tree: &mut Tree, call: NodeId) {
    if let [_, name, _] = tree[call].children[..]
        && tree.called_name(call) == "define"
        && tree[name].kind == Kind::Text
    {
        tree[call].children.remove(0);
        tree[call].kind = Kind::Declare;
        tree[name].kind = Kind::Name;
        tree.cast(call, &[Role::Target, Role::Value]);
    }
}

fn string(tree: &mut Tree, node: NodeId, source: &str) {
    let origin = tree[node].origin;
    for hole in tree[node].children.clone() {
        let span = &mut tree[hole].span;
        if source[..span.start].ends_with('{') && source[span.end..].starts_with('}') {
            *span = span.start - 1..span.end + 1;
        }
    }
    let (content, indent) = match origin {
        "heredoc" | "nowdoc" => lines_of_heredoc(source, tree[node].span.clone()),
        _ => {
            let has_prefix = source[tree[node].span.clone()].starts_with(['b', 'B']);
            (
                strings::inside(tree, node, 1 + usize::from(has_prefix), 1),
                "",
            )
        }
    };
    let first = source.get(content.start..).unwrap_or_default();
    let content = content.start
        + if first.starts_with(indent) {
            indent.len()
        } else {
            0
        }..content.end;
    strings::fill(tree, node, source, content, |raw| {
        let raw = raw.replace(&format!("\n{indent}"), "\n");
        let bytes = match origin {
            "nowdoc" => return Some(raw),
            "string" => strings::unescape_bytes(&raw, |next, _| {
                Some(if matches!(next, '\\' | '\'') {
                    Escape::Plain
                } else {
                    Escape::Kept
                })
            }),
            _ => strings::unescape_bytes(&raw, |next, rest| {
                read_escape(next, rest, origin == "heredoc")
            }),
        };
        spell_bytes(&bytes?)
    });
}

/// What lies between the first line and the last, and the indentation of the last.
fn lines_of_heredoc(source: &str, span: Range<usize>) -> (Range<usize>, &str) {
    let written = &source[span.clone()];
    let first = written.find('\n').map_or(0, |at| at + 1);
    let last = written.rfind('\n').unwrap_or(0);
    let closing = written.get(last + 1..).unwrap_or_default();
    let indent = &closing[..closing.len() - closing.trim_start().len()];
    (span.start + first..span.start + last.max(first), indent)
}

fn read_escape(next: char, rest: &mut &str, is_heredoc: bool) -> Option<Escape> {
    Some(match next {
        '\\' | '$' => Escape::Plain,
        '"' if !is_heredoc => Escape::Plain,
        '0'..='7' => Escape::Byte(take_octal(next, rest)?),
        'x' => take_number(rest, 16, 1..=2).map_or(Escape::Kept, Escape::Byte),
        'u' if rest.starts_with('{') => Escape::Code(take_braced(rest)?),
        _ => control(next, "efnrtv").unwrap_or(Escape::Kept),
    })
}

/// The text, with each byte that is not UTF-8 as the escape that a pattern has for it.
fn spell_bytes(bytes: &[u8]) -> Option<String> {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        if text.ends_with('\\') && !chunk.invalid().is_empty() {
            return None;
        }
        for byte in chunk.invalid() {
            text += &format!("\\x{byte:02x}");
        }
    }
    Some(text)
}
