//! Go and its package `regexp`.

use super::profile::Profile;
use crate::question::Dialect;
use crate::source::library::{Call, Gives, Helper, Library, StringOperation};
use crate::source::program::Operand::{Argument, Receiver};
use crate::source::program::{Exposure, Scoping};
use crate::source::syntax::strings::{self, Escape, control, take_number, take_octal};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Row, Tree};

pub(super) const PROFILE: Profile = Profile {
    dialect: Dialect::Go,
    grammar: Grammar {
        parser: || tree_sitter_go::LANGUAGE.into(),
        rows: ROWS,
        finish,
    },
    scoping: Scoping {
        assignment_declares: false,
        methods_see_members: false,
        selves: &[],
        self_is_parameter: false,
        constructor: "",
        blocks_have_values: false,
        closures_share_variables: false,
        exposure,
    },
    library: LIBRARY,
    marks: &["re2"],
    has_literals: false,
};

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("expression_statement parenthesized_expression argument_list expression_list parameter_list
      statement_list const_declaration var_declaration var_spec_list import_declaration
      import_spec_list literal_element", Kind::Through, &[]),
    ("composite_literal parameter_declaration", Kind::Through, &[("type", Role::Skip)]),
    ("package_clause type_declaration type_arguments type_parameter_list escape_sequence
      interpreted_string_literal_content raw_string_literal_content", Kind::Skip, &[]),
    ("interpreted_string_literal raw_string_literal", Kind::Text, &[]),
    ("int_literal", Kind::Number, &[]),
    ("true", Kind::True, &[]),
    ("false", Kind::False, &[]),
    ("nil", Kind::Null, &[]),
    ("identifier", Kind::Name, &[]),
    ("selector_expression", Kind::Member, &[("operand", Role::Object), ("field", Role::Name)]),
    ("index_expression", Kind::Index, &[("operand", Role::Object), ("index", Role::Key)]),
    ("call_expression", Kind::Call, &[("function", Role::Callee), ("arguments", Role::Argument)]),
    ("variadic_argument variadic_parameter_declaration", Kind::Spread, &[("type", Role::Skip)]),
    ("binary_expression unary_expression", Kind::Operator, &[]),
    ("literal_value", Kind::List, &[]),
    ("keyed_element", Kind::Pair, &[("key", Role::Key), ("value", Role::Value)]),
    ("const_spec var_spec short_var_declaration", Kind::Declare,
        &[("name", Role::Target), ("left", Role::Target), ("type", Role::Skip), ("", Role::Value)]),
    ("assignment_statement", Kind::Assign, &[("left", Role::Target), ("right", Role::Value)]),
    ("inc_statement dec_statement", Kind::Update, &[("", Role::Target)]),
    ("function_declaration method_declaration func_literal", Kind::Function,
        &[("name", Role::Name), ("parameters", Role::Parameter), ("body", Role::Body), ("", Role::Skip)]),
    ("return_statement", Kind::Return, &[]),
    ("block", Kind::Block, &[]),
    ("if_statement expression_switch_statement type_switch_statement select_statement", Kind::Branch,
        &[("condition", Role::Condition)]),
    ("for_statement", Kind::Loop, &[]),
    ("for_clause", Kind::Through, &[("condition", Role::Condition)]),
    ("range_clause", Kind::Through, &[("left", Role::Target), ("right", Role::Value)]),
    ("import_spec", Kind::Import, &[("name", Role::Name)]),
];

const LIBRARY: Library = Library {
    calls: &[
        Call::function("regexp.Compile regexp.MustCompile", Gives::Pattern),
        Call::function(
            "regexp.Match regexp.MatchString regexp.MatchReader",
            Gives::Test,
        ),
        Call::method(".Match .MatchString .MatchReader", Gives::Test),
        Call::method(
            ".Find .FindIndex .FindString .FindStringIndex .FindReaderIndex",
            Gives::Span,
        ),
        Call::method(".FindSubmatch .FindStringSubmatch", Gives::Match),
        Call::method(
            ".FindSubmatchIndex .FindStringSubmatchIndex .FindReaderSubmatchIndex",
            Gives::Groups,
        ),
        Call::method(
            ".FindAll .FindAllIndex .FindAllString .FindAllStringIndex .Split",
            Gives::Span,
        )
        .all(),
        Call::method(".FindAllSubmatch .FindAllStringSubmatch", Gives::Matches).all(),
        Call::method(
            ".FindAllSubmatchIndex .FindAllStringSubmatchIndex",
            Gives::Groups,
        )
        .all(),
        Call::method(
            ".ReplaceAll .ReplaceAllString",
            Gives::Replaced(Argument(1, "")),
        )
        .all(),
        Call::method(
            ".ReplaceAllLiteral .ReplaceAllLiteralString .ReplaceAllFunc .ReplaceAllStringFunc",
            Gives::Span,
        )
        .all(),
    ],
    strings: &[
        ("fmt.Sprintf", StringOperation::Printf(Argument(0, ""))),
        (
            "strings.Join",
            StringOperation::Join {
                separator: Argument(1, ""),
                items: Argument(0, ""),
            },
        ),
        (
            "regexp.QuoteMeta",
            StringOperation::Map(Argument(0, ""), quote),
        ),
        (".String", StringOperation::Same(Receiver)),
    ],
    embed: Some(|pattern, _| Some(pattern.to_owned())),
    helpers: &[
        ("len", Helper::Count),
        (
            ".WriteString .WriteByte .WriteRune .Write .Reset fmt.Fprintf fmt.Fprint sort.Strings",
            Helper::Mutate,
        ),
    ],
    other_engines: &[("regexp2", "regexp"), ("posix", "regexp")],
    ..Library::EMPTY
};

fn quote(text: &str) -> String {
    strings::backslashed(text, r"\.+*?()|[]{}^$")
}

fn exposure(tree: &Tree, definition: NodeId) -> Exposure {
    if tree[definition].text.starts_with(char::is_uppercase) {
        Exposure::Exported
    } else {
        Exposure::Reachable
    }
}

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    match tree[node].origin {
        "raw_string_literal" => {
            let content = strings::inside(tree, node, 1, 1);
            strings::fill(tree, node, source, content, |raw| Some(raw.to_owned()));
        }
        "interpreted_string_literal" => {
            let content = strings::inside(tree, node, 1, 1);
            strings::fill(tree, node, source, content, |raw| {
                strings::unescape(raw, read_escape)
            });
        }
        "assignment_statement" if tree[node].words != "=" => tree[node].kind = Kind::Update,
        "literal_value"
            if tree[node]
                .children
                .iter()
                .any(|&own| tree[own].kind == Kind::Pair) =>
        {
            tree[node].kind = Kind::Map;
        }
        // A bare key is taken for the field of a struct.
        "keyed_element" => {
            if let Some(key) = tree
                .child(node, Role::Key)
                .filter(|&key| tree[key].kind == Kind::Name)
            {
                tree[node].text = tree[key].text.clone();
                tree[node].children.retain(|&child| child != key);
            }
        }
        // Of `for i, item := range`, only the second is given the items.
        "for_statement" => {
            if let Some(position) = tree.child(node, Role::Target) {
                let declaration = tree.wrap(position, Kind::Declare, Role::Target);
                tree[declaration].role = Role::Other;
                tree.imply(declaration, Kind::Other, Role::Value, "range");
            }
        }
        "method_declaration" => {
            tree.wrap(node, Kind::Class, Role::Other);
        }
        // These take the longest match, which is another engine's rule.
        "selector_expression" if tree[node].text.ends_with("CompilePOSIX") => {
            tree[node].text = "MustCompile".to_owned();
            tree[node].children.clear();
            tree.imply(node, Kind::Name, Role::Object, "posix");
        }
        "import_spec" => import(tree, node),
        _ => {}
    }
}

fn import(tree: &mut Tree, node: NodeId) {
    let Some(path) = tree[node].children.pop() else {
        return;
    };
    let package = tree[path]
        .text
        .rsplit('/')
        .next()
        .unwrap_or_default()
        .to_owned();
    // It stands in for `regexp`, with the same syntax and rules.
    let is_stand_in = package == "go-re2";
    match tree[node].text.as_str() {
        "" => tree[node].text = package.trim_start_matches("go-").to_owned(),
        "." => tree[node].text = "*".to_owned(),
        _ => {}
    }
    tree[node].words = if is_stand_in {
        "regexp".to_owned()
    } else {
        package
    };
}

fn read_escape(next: char, rest: &mut &str) -> Option<Escape> {
    match next {
        '\\' | '"' => Some(Escape::Plain),
        '0'..='7' => take_octal(next, rest).map(Escape::Byte),
        'x' => take_number(rest, 16, 2..=2).map(Escape::Byte),
        'u' => take_number(rest, 16, 4..=4).map(Escape::Code),
        'U' => take_number(rest, 16, 8..=8).map(Escape::Code),
        _ => control(next, "abfnrtv"),
    }
}
