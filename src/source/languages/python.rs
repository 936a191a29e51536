//! Python and its module `re`.

use super::profile::Profile;
use crate::question::Dialect;
use crate::source::library::{Anchor, Call, Gives, Helper, Library, Read, StringOperation};
use crate::source::program::Operand::{Argument, Receiver};
use crate::source::program::{Exposure, Scoping};
use crate::source::syntax::strings::{self, Escape, control, take_number, take_octal};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Row, Tree};

pub(super) const PROFILE: Profile = Profile {
    dialect: Dialect::Python,
    grammar: Grammar {
        parser: || tree_sitter_python::LANGUAGE.into(),
        rows: ROWS,
        finish,
    },
    scoping: Scoping {
        assignment_declares: true,
        methods_see_members: false,
        selves: &["self", "cls", "super"],
        self_is_parameter: true,
        constructor: "__init__",
        blocks_have_values: false,
        closures_share_variables: false,
        exposure,
    },
    library: LIBRARY,
    marks: &["re.", "re2", "re import", "re as", "= re", "tokens"],
    has_literals: false,
};

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("expression_statement parenthesized_expression argument_list parameters lambda_parameters
      decorated_definition else_clause", Kind::Through, &[]),
    ("type string_start string_content string_end keyword_separator positional_separator
      future_import_statement", Kind::Skip, &[]),
    ("string", Kind::Text, &[]),
    ("concatenated_string interpolation", Kind::Template, &[]),
    ("integer", Kind::Number, &[]),
    ("true", Kind::True, &[]),
    ("false", Kind::False, &[]),
    ("none", Kind::Null, &[]),
    ("identifier", Kind::Name, &[]),
    ("attribute", Kind::Member, &[("object", Role::Object), ("attribute", Role::Name)]),
    ("subscript", Kind::Index, &[("value", Role::Object), ("subscript", Role::Key)]),
    ("call", Kind::Call, &[("function", Role::Callee), ("arguments", Role::Argument)]),
    ("keyword_argument", Kind::Keyword, &[("name", Role::Name), ("value", Role::Value)]),
    ("list_splat dictionary_splat list_splat_pattern dictionary_splat_pattern", Kind::Spread, &[]),
    ("binary_operator boolean_operator comparison_operator not_operator unary_operator await",
        Kind::Operator, &[]),
    ("conditional_expression", Kind::Choice, &[("1", Role::Condition), ("", Role::Value)]),
    ("list tuple set expression_list pattern_list tuple_pattern list_pattern", Kind::List, &[]),
    ("dictionary", Kind::Map, &[]),
    ("pair", Kind::Pair, &[("key", Role::Key), ("value", Role::Value)]),
    ("assignment", Kind::Assign, &[("left", Role::Target), ("right", Role::Value)]),
    ("named_expression", Kind::Assign, &[("name", Role::Target), ("value", Role::Value)]),
    ("as_pattern", Kind::Assign, &[("alias", Role::Target)]),
    ("augmented_assignment", Kind::Update, &[("left", Role::Target), ("right", Role::Value)]),
    ("global_statement nonlocal_statement", Kind::Global, &[]),
    ("function_definition lambda", Kind::Function,
        &[("name", Role::Name), ("parameters", Role::Parameter), ("body", Role::Body)]),
    ("default_parameter typed_default_parameter typed_parameter", Kind::Parameter,
        &[("value", Role::Value), ("", Role::Target)]),
    ("class_definition", Kind::Class, &[("name", Role::Name), ("superclasses", Role::Base)]),
    ("return_statement", Kind::Return, &[]),
    ("block", Kind::Block, &[]),
    ("if_statement elif_clause try_statement match_statement if_clause", Kind::Branch,
        &[("condition", Role::Condition)]),
    ("assert_statement", Kind::Branch, &[("0", Role::Condition)]),
    ("while_statement for_statement", Kind::Loop,
        &[("condition", Role::Condition), ("left", Role::Target), ("right", Role::Value)]),
    ("list_comprehension set_comprehension generator_expression dictionary_comprehension",
        Kind::Comprehension, &[("body", Role::Body)]),
    ("for_in_clause", Kind::Through, &[("left", Role::Target), ("right", Role::Value)]),
    ("import_statement import_from_statement", Kind::Other, &[("", Role::Skip)]),
];

const LIBRARY: Library = Library {
    calls: &[
        Call::function("re.compile", Gives::Pattern).flags_at(1),
        Call::function("re.search", Gives::Match).flags_at(2),
        Call::function("re.match", Gives::Match)
            .anchored(Anchor::Start)
            .flags_at(2),
        Call::function("re.fullmatch", Gives::Match)
            .anchored(Anchor::Whole)
            .flags_at(2),
        Call::function("re.findall", Gives::Groups)
            .all()
            .flags_at(2),
        Call::function("re.finditer", Gives::Matches)
            .all()
            .flags_at(2),
        Call::function("re.split", Gives::Groups).all().flags_at(3),
        Call::function("re.sub re.subn", Gives::Replaced(Argument(1, "repl")))
            .all()
            .flags_at(4),
        Call::method(".search", Gives::Match).offset_at(1, "pos"),
        Call::method(".match", Gives::Match)
            .anchored(Anchor::Start)
            .offset_at(1, "pos"),
        Call::method(".fullmatch", Gives::Match)
            .anchored(Anchor::Whole)
            .offset_at(1, "pos"),
        Call::method(".findall", Gives::Groups)
            .all()
            .offset_at(1, "pos"),
        Call::method(".finditer", Gives::Matches)
            .all()
            .offset_at(1, "pos"),
        Call::method(".split", Gives::Groups).all(),
        Call::method(".sub .subn", Gives::Replaced(Argument(0, "repl"))).all(),
    ],
    flags: &[
        ("re.A re.ASCII re.RegexFlag.ASCII", "a"),
        ("re.I re.IGNORECASE re.RegexFlag.IGNORECASE", "i"),
        ("re.M re.MULTILINE re.RegexFlag.MULTILINE", "m"),
        ("re.S re.DOTALL re.RegexFlag.DOTALL", "s"),
        ("re.X re.VERBOSE re.RegexFlag.VERBOSE", "x"),
        (
            "re.U re.UNICODE re.RegexFlag.UNICODE re.NOFLAG re.DEBUG",
            "",
        ),
    ],
    flag_bits: &[
        (2, "i"),
        (8, "m"),
        (16, "s"),
        (32, ""),
        (64, "x"),
        (256, "a"),
    ],
    reads: &[
        (".group .start .end .span", Read::Group),
        (".groups", Read::Numbered),
        (".groupdict", Read::Named),
        (".string .pos .endpos", Read::Nothing),
    ],
    sigils: "\\",
    strings: &[
        ("str", StringOperation::Same(Argument(0, ""))),
        (".format", StringOperation::Format(Receiver)),
        (
            ".join",
            StringOperation::Join {
                separator: Receiver,
                items: Argument(0, ""),
            },
        ),
        (".replace", StringOperation::Replace { is_all: true }),
        (
            ".strip",
            StringOperation::Map(Receiver, |text| text.trim().to_owned()),
        ),
        ("re.escape", StringOperation::Map(Argument(0, ""), escape)),
        (".pattern", StringOperation::Source),
    ],
    helpers: &[
        ("list tuple iter", Helper::Same),
        ("bool any all", Helper::Test),
        ("len", Helper::Count),
        ("next", Helper::Item),
        (
            ".append .extend .insert .add .update .pop .remove .clear .sort .reverse .setdefault",
            Helper::Mutate,
        ),
    ],
    other_engines: &[("regex", "re"), ("re2", "re")],
    ..Library::EMPTY
};

fn escape(text: &str) -> String {
    strings::backslashed(text, "()[]{}?*+-|^$\\.&~# \t\n\r\x0b\x0c")
}

fn exposure(tree: &Tree, definition: NodeId) -> Exposure {
    let name = &tree[definition].text;
    for &statement in &tree[Tree::ROOT].children {
        let target = tree.child(statement, Role::Target);
        let is_listed = |node: NodeId| tree[node].kind == Kind::Text && tree[node].text == *name;
        if target.is_some_and(|target| tree[target].text == "__all__")
            && tree.walk(statement).any(is_listed)
        {
            return Exposure::Exported;
        }
    }
    if name.starts_with('_') && !name.ends_with("__") {
        Exposure::Private
    } else {
        Exposure::Reachable
    }
}

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    match tree[node].origin {
        "string" => string(tree, node, source),
        "import_statement" | "import_from_statement" => imports(tree, node),
        "if_clause" => tree.cast(node, &[Role::Condition]),
        "class_definition" => tree.unwrap_children(node, |child| child.kind == Kind::Block),
        // A bare annotation gives no value.
        "assignment" if tree.child(node, Role::Value).is_none() => tree[node].kind = Kind::Declare,
        _ => {}
    }
}

fn string(tree: &mut Tree, node: NodeId, source: &str) {
    let written = &source[tree[node].span.clone()];
    let quoted = written.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let prefix = written[..written.len() - quoted.len()].to_ascii_lowercase();
    let is_long = quoted.starts_with("'''") || quoted.starts_with("\"\"\"");
    let quotes = if is_long { 3 } else { 1 };
    let is_bytes = prefix.contains('b');
    let content = strings::inside(tree, node, prefix.len() + quotes, quotes);
    strings::fill(tree, node, source, content, |raw| {
        let mut raw = raw.to_owned();
        if prefix.contains('f') {
            raw = raw.replace("{{", "{").replace("}}", "}");
        }
        if prefix.contains('r') {
            return Some(raw);
        }
        strings::unescape(&raw, |next, rest| read_escape(next, rest, is_bytes))
    });
    tree[node].is_bytes = is_bytes;
}

fn read_escape(next: char, rest: &mut &str, is_bytes: bool) -> Option<Escape> {
    Some(match next {
        '\n' => Escape::Nothing,
        '\\' | '\'' | '"' => Escape::Plain,
        '0'..='7' => Escape::Code(take_octal(next, rest)?),
        'x' => Escape::Code(take_number(rest, 16, 2..=2)?),
        'u' if !is_bytes => Escape::Code(take_number(rest, 16, 4..=4)?),
        'U' if !is_bytes => Escape::Code(take_number(rest, 16, 8..=8)?),
        'N' if !is_bytes => {
            let (name, after) = rest.strip_prefix('{')?.split_once('}')?;
            *rest = after;
            Escape::Code(unicode_names2::character(name)?.into())
        }
        _ => control(next, "abfnrtv").unwrap_or(Escape::Kept),
    })
}

/// Gives the statement a [`Kind::Import`] for each name that it binds.
fn imports(tree: &mut Tree, node: NodeId) {
    let written = std::mem::take(&mut tree[node].text);
    let lines = written
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default());
    let plain = Vec::from_iter(lines)
        .join(" ")
        .replace(['(', ')', '\\'], " ");
    let Some((before, names)) = plain.split_once("import ") else {
        return;
    };
    let module = before.split_whitespace().nth(1);
    for item in names.split(',') {
        let words: Vec<&str> = item.split_whitespace().collect();
        let (name, path) = match (module, &words[..]) {
            (Some(module), ["*"]) => ("*", module.to_owned()),
            (Some(module), [path] | [path, "as", _]) => {
                (words[words.len() - 1], format!("{module}.{path}"))
            }
            (None, [path, "as", alias]) => (*alias, (*path).to_owned()),
            (None, [path]) => {
                let package = path.split('.').next().unwrap_or(path);
                (package, package.to_owned())
            }
            _ => continue,
        };
        let import = tree.imply(node, Kind::Import, Role::Other, name);
        tree[import].words = path;
    }
}
