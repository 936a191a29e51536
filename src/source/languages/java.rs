//! Java and `java.util.regex`.

use super::profile::Profile;
use crate::question::Dialect;
use crate::source::library::{
    Anchor, Call, Gives, Helper, Library, Read, StringOperation, Takes, Visits,
};
use crate::source::program::Operand::{Argument, Receiver};
use crate::source::program::{Exposure, Scoping};
use crate::source::syntax::strings::{self, Escape, control, push_code, take_char, take_number};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Row, Tree};

const CONSTRUCTOR: &str = "<init>";

pub(super) const PROFILE: Profile = Profile {
    dialect: Dialect::Java,
    grammar: Grammar {
        parser: || tree_sitter_java::LANGUAGE.into(),
        rows: ROWS,
        finish,
    },
    scoping: Scoping {
        assignment_declares: false,
        methods_see_members: true,
        selves: &["this", "super"],
        self_is_parameter: false,
        constructor: CONSTRUCTOR,
        blocks_have_values: false,
        closures_share_variables: false,
        exposure,
    },
    library: LIBRARY,
    marks: &["matches", "split", "replaceAll", "replaceFirst"],
    has_literals: false,
};

#[rustfmt::skip]
const ROWS: &[Row] = &[
    ("expression_statement parenthesized_expression argument_list annotation_argument_list
      formal_parameters inferred_parameters class_body interface_body enum_body
      enum_body_declarations superclass", Kind::Through, &[]),
    ("local_variable_declaration", Kind::Through, &[("type", Role::Skip), ("modifiers", Role::Skip)]),
    ("cast_expression array_creation_expression", Kind::Through,
        &[("type", Role::Skip), ("dimensions", Role::Skip)]),
    ("package_declaration type_arguments type_parameters throws string_fragment escape_sequence
      multiline_string_fragment", Kind::Skip, &[]),
    ("string_literal character_literal", Kind::Text, &[]),
    ("decimal_integer_literal", Kind::Number, &[]),
    ("true", Kind::True, &[]),
    ("false", Kind::False, &[]),
    ("null_literal", Kind::Null, &[]),
    ("identifier type_identifier this super", Kind::Name, &[]),
    ("field_access", Kind::Member, &[("object", Role::Object), ("field", Role::Name)]),
    ("array_access", Kind::Index, &[("array", Role::Object), ("index", Role::Key)]),
    ("method_invocation annotation", Kind::Call,
        &[("object", Role::Object), ("name", Role::Name), ("arguments", Role::Argument)]),
    ("object_creation_expression explicit_constructor_invocation", Kind::Call,
        &[("type", Role::Name), ("constructor", Role::Name), ("arguments", Role::Argument)]),
    ("enum_constant", Kind::Declare, &[("name", Role::Target), ("arguments", Role::Argument)]),
    ("element_value_pair", Kind::Keyword, &[("key", Role::Name), ("value", Role::Value)]),
    ("binary_expression unary_expression", Kind::Operator, &[]),
    ("ternary_expression", Kind::Choice, &[("condition", Role::Condition), ("", Role::Value)]),
    ("array_initializer element_value_array_initializer", Kind::List, &[]),
    ("field_declaration constant_declaration", Kind::Declare, &[("type", Role::Skip)]),
    ("variable_declarator", Kind::Declare, &[("name", Role::Target), ("value", Role::Value)]),
    ("assignment_expression", Kind::Assign, &[("left", Role::Target), ("right", Role::Value)]),
    ("update_expression", Kind::Update, &[("", Role::Target)]),
    ("method_declaration constructor_declaration lambda_expression", Kind::Function,
        &[("name", Role::Name), ("type", Role::Skip), ("parameters", Role::Parameter), ("body", Role::Body)]),
    ("formal_parameter", Kind::Parameter, &[("name", Role::Target), ("type", Role::Skip)]),
    ("class_declaration interface_declaration enum_declaration record_declaration", Kind::Class,
        &[("name", Role::Name), ("superclass", Role::Base)]),
    ("return_statement", Kind::Return, &[]),
    ("block constructor_body", Kind::Block, &[]),
    ("if_statement switch_expression try_statement", Kind::Branch, &[("condition", Role::Condition)]),
    ("assert_statement", Kind::Branch, &[("0", Role::Condition)]),
    ("for_statement enhanced_for_statement while_statement do_statement", Kind::Loop,
        &[("condition", Role::Condition), ("type", Role::Skip), ("name", Role::Target), ("value", Role::Value)]),
    ("import_declaration", Kind::Import, &[("", Role::Skip)]),
];

const IN_STRING: Gives = Gives::Replaced(Argument(1, ""));
const IN_MATCHER: Gives = Gives::Replaced(Argument(0, ""));

const LIBRARY: Library = Library {
    calls: &[
        Call::function("Pattern.compile", Gives::Pattern).flags_at(1),
        Call::function("Pattern.matches", Gives::Test).anchored(Anchor::Whole),
        Call::function("Pattern constraints.Pattern", Gives::Test)
            .taking(Takes::Text, Argument(usize::MAX, "regexp"))
            .anchored(Anchor::Whole)
            .flags_at(usize::MAX),
        Call::of_string(".matches", Takes::LikelyText, Gives::Test).anchored(Anchor::Whole),
        Call::of_string(".split", Takes::LikelyText, Gives::Span).all(),
        Call::of_string(".replaceFirst", Takes::LikelyText, IN_STRING),
        Call::of_string(".replaceAll", Takes::LikelyText, IN_STRING).all(),
        Call::method(".matcher", Gives::Matcher),
        Call::method(".split .splitAsStream", Gives::Span).all(),
        Call::method(".asPredicate", Gives::Test),
        // From here on the receiver is a matcher.
        Call::method(".matches .asMatchPredicate", Gives::Test).anchored(Anchor::Whole),
        Call::method(".lookingAt", Gives::Test).anchored(Anchor::Start),
        Call::method(".find", Gives::Test)
            .visiting(Visits::Next)
            .offset_at(0, ""),
        Call::method(".results", Gives::Matches).all(),
        Call::method(".replaceFirst", IN_MATCHER),
        Call::method(".replaceAll", IN_MATCHER).all(),
    ],
    flags: &[
        ("Pattern.UNIX_LINES Flag.UNIX_LINES", "d"),
        ("Pattern.CASE_INSENSITIVE Flag.CASE_INSENSITIVE", "i"),
        ("Pattern.MULTILINE Flag.MULTILINE", "m"),
        ("Pattern.DOTALL Flag.DOTALL", "s"),
        ("Pattern.UNICODE_CASE Flag.UNICODE_CASE", "u"),
        ("Pattern.COMMENTS Flag.COMMENTS", "x"),
        ("Pattern.UNICODE_CHARACTER_CLASS", "U"),
        ("Pattern.LITERAL", "L"),
    ],
    flag_bits: &[
        (1, "d"),
        (2, "i"),
        (4, "x"),
        (8, "m"),
        (16, "L"),
        (32, "s"),
        (64, "u"),
        (256, "U"),
    ],
    reads: &[
        (".group .start .end", Read::Group),
        (".groupCount", Read::Numbered),
        (".appendTail", Read::Span),
    ],
    embed: Some(|pattern, _| Some(pattern.to_owned())),
    strings: &[
        (".toString .intern", StringOperation::Same(Receiver)),
        (".concat", StringOperation::Concatenate),
        ("String.format", StringOperation::Printf(Argument(0, ""))),
        (".formatted", StringOperation::Printf(Receiver)),
        (
            "String.join",
            StringOperation::Join {
                separator: Argument(0, ""),
                items: Argument(1, ""),
            },
        ),
        (".replace", StringOperation::Replace { is_all: true }),
        (
            "Pattern.quote",
            StringOperation::Map(Argument(0, ""), strings::quoted),
        ),
        (".pattern", StringOperation::Source),
    ],
    helpers: &[
        (".reset .stream", Helper::Same),
        (".count .size", Helper::Count),
        (".map", Helper::Map),
        (".forEach .anyMatch .allMatch .noneMatch", Helper::Each),
        (
            ".append .insert .add .addAll .put .set .remove .setLength .delete .deleteCharAt",
            Helper::Mutate,
        ),
    ],
    other_engines: &[("com.google.re2j", "java.util.regex")],
    ..Library::EMPTY
};

fn exposure(tree: &Tree, definition: NodeId) -> Exposure {
    let Some(class) = tree.enclosing(definition, Kind::Class) else {
        return Exposure::Reachable;
    };
    // A field may be given its value far from its declaration.
    let name = &tree[definition].text;
    let declares = |&member: &NodeId| {
        let targets = tree[member]
            .children
            .iter()
            .filter_map(|&own| tree.child(own, Role::Target));
        tree[member].text == *name || targets.into_iter().any(|target| tree[target].text == *name)
    };
    let Some(&declaration) = tree[class].children.iter().find(|member| declares(member)) else {
        return Exposure::Reachable;
    };
    let has = |word| {
        tree[declaration]
            .children
            .iter()
            .any(|&own| tree[own].has_word(word))
    };
    if has("private") {
        Exposure::Private
    } else if has("public") || tree[class].origin == "interface_declaration" {
        Exposure::Exported
    } else {
        Exposure::Reachable
    }
}

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    match tree[node].origin {
        "string_literal" | "character_literal" => string(tree, node, source),
        "assignment_expression" if tree[node].words != "=" => tree[node].kind = Kind::Update,
        "constructor_declaration" => tree[node].text = CONSTRUCTOR.to_owned(),
        "explicit_constructor_invocation" if tree.called_name(node) == "this" => {
            if let Some(callee) = tree.child(node, Role::Callee) {
                tree[callee].text = CONSTRUCTOR.to_owned();
            }
        }
        "enum_constant" => {
            let arguments: Vec<NodeId> = tree.children(node, Role::Argument).collect();
            tree[node]
                .children
                .retain(|child| !arguments.contains(child));
            let call = tree.add(Some(node), Kind::Call, Role::Value, tree[node].span.clone());
            tree.make_call(call, CONSTRUCTOR);
            tree[call].words = "new".to_owned();
            for argument in arguments {
                tree.adopt(call, argument, Role::Argument);
            }
        }
        "method_invocation" if is_list(tree, node) => {
            let arguments = tree.children(node, Role::Argument).collect();
            tree[node].children = arguments;
            tree[node].kind = Kind::List;
        }
        "import_declaration" => {
            let written = source[tree[node].span.clone()].trim_end_matches(';');
            let path = written.split_whitespace().last().unwrap_or_default();
            let name = path.rsplit('.').next().unwrap_or_default();
            tree[node].text = name.to_owned();
            tree[node].words = path.trim_end_matches(".*").to_owned();
        }
        _ => {}
    }
}

/// Whether a call is `List.of(...)` or the like.
fn is_list(tree: &Tree, call: NodeId) -> bool {
    let object = tree
        .child(call, Role::Callee)
        .and_then(|callee| tree.child(callee, Role::Object));
    let class = object.map_or("", |object| &tree[object].text);
    matches!(
        (class, tree.called_name(call)),
        ("List" | "ImmutableList", "of") | ("Arrays", "asList")
    )
}

fn string(tree: &mut Tree, node: NodeId, source: &str) {
    let is_block = source[tree[node].span.clone()].starts_with("\"\"\"");
    let quotes = if is_block { 3 } else { 1 };
    let content = strings::inside(tree, node, quotes, quotes);
    strings::fill(tree, node, source, content, |raw| {
        let mut text = without_unicode_escapes(raw)?;
        if is_block {
            text = unindented(text.split_once('\n')?.1);
        }
        strings::unescape(&text, read_escape)
    });
}

/// The compiler reads `\uXXXX` before anything else, so `\u005c` begins an escape.
fn without_unicode_escapes(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some(c) = take_char(&mut rest) {
        if c == '\\' && rest.starts_with('u') {
            rest = rest.trim_start_matches('u');
            push_code(&mut text, take_number(&mut rest, 16, 4..=4)?)?;
            continue;
        }
        text.push(c);
        if c == '\\' && rest.starts_with('\\') {
            text.extend(take_char(&mut rest));
        }
    }
    Some(text)
}

/// The lines of a text block, without what all have at their start or any has at its end. The line of
/// the closing quotes counts even if it is blank.
fn unindented(block: &str) -> String {
    let lines: Vec<&str> = block.split('\n').collect();
    let mut indent = usize::MAX;
    for (position, line) in lines.iter().enumerate() {
        if !line.trim_ascii().is_empty() || position == lines.len() - 1 {
            indent = indent.min(line.len() - line.trim_ascii_start().len());
        }
    }
    let trimmed = lines
        .iter()
        .map(|line| line.get(indent..).unwrap_or_default().trim_ascii_end());
    Vec::from_iter(trimmed).join("\n")
}

fn read_escape(next: char, rest: &mut &str) -> Option<Escape> {
    match next {
        '\n' => Some(Escape::Nothing),
        '\\' | '\'' | '"' => Some(Escape::Plain),
        '0'..='7' => strings::take_octal_byte(next, rest).map(Escape::Code),
        _ => control(next, "bfnrst"),
    }
}
