//! From tree-sitter's tree of a file to a [`Tree`], by a table for each language.

use std::fmt::Write;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use tree_sitter::{ParseOptions, ParseState, Parser, TreeCursor};

use super::tree::{Kind, NodeId, Role, Tree};

/// Recovering from errors can take a parser far longer than any real file does.
const PARSE_TIME: Duration = Duration::from_secs(10);

/// Questions about a node climb through its ancestors, so this bounds their cost.
const MAX_DEPTH: usize = 2_000;

/// Kinds of tree-sitter's nodes, separated by spaces; what they become; and their children's roles.
///
/// A child is known by its field, or else by its kind, or else by its place among the named
/// children, such as `"0"`. The entry `""` fits any other. If none fits, the child of a
/// [`Kind::Through`] inherits that node's role, and any other has [`Role::Other`].
pub(crate) type Row = (&'static str, Kind, &'static [(&'static str, Role)]);

/// How the files of a language are parsed.
pub(crate) struct Grammar {
    pub(crate) parser: fn() -> tree_sitter::Language,
    /// A kind that is not listed becomes [`Kind::Other`].
    pub(crate) rows: &'static [Row],
    /// Mends what a table cannot say, such as the values of strings. It is given the source, and
    /// each node of a listed kind once its children are done.
    pub(crate) finish: fn(&mut Tree, NodeId, &str),
}

/// The tree of a file, or why there is none.
pub(crate) fn parse(source: &str, grammar: &Grammar) -> Result<Tree, &'static str> {
    let mut tree = Tree::default();
    let root = tree.add(None, Kind::Block, Role::Other, 0..source.len());
    grammar.graft(&mut tree, root, source, 0..source.len(), source)?;
    Ok(tree)
}

impl Grammar {
    /// Parses some bytes of the source as a file, and adds its statements to `parent`. The parser is
    /// given `text`, which may differ from those bytes so long as all that is read stays in place.
    pub(crate) fn graft(
        &self,
        tree: &mut Tree,
        parent: NodeId,
        source: &str,
        bytes: Range<usize>,
        text: &str,
    ) -> Result<(), &'static str> {
        let mut parser = Parser::new();
        parser
            .set_language(&(self.parser)())
            .expect("the grammars are built for this version of tree-sitter");
        let started = Instant::now();
        let mut progress = |_: &ParseState| {
            if started.elapsed() > PARSE_TIME {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        let part = text.as_bytes();
        let mut read = |offset: usize, _| part.get(offset..).unwrap_or_default();
        let options = ParseOptions::new().progress_callback(&mut progress);
        let parsed = parser
            .parse_with_options(&mut read, None, Some(options))
            .ok_or("it takes too long to parse")?;

        let mut rows = HashMap::new();
        for row in self.rows {
            rows.extend(row.0.split_whitespace().map(|origin| (origin, row)));
        }
        let mut lowering = Lowering {
            grammar: self,
            rows,
            tree,
            source,
            bytes,
        };
        lowering.run(parsed.walk(), parent)
    }
}

/// A node of tree-sitter's whose children are being read.
struct Open {
    /// Where they go.
    node: NodeId,
    is_through: bool,
    roles: &'static [(&'static str, Role)],
    inherited: Role,
    named_children: usize,
    follows_item: bool,
}

impl Open {
    fn new(node: NodeId, roles: &'static [(&'static str, Role)], through: Option<Role>) -> Self {
        Self {
            node,
            is_through: through.is_some(),
            roles,
            inherited: through.unwrap_or(Role::Other),
            named_children: 0,
            follows_item: false,
        }
    }

    fn role_of(&self, field: Option<&str>, kind: &str) -> Role {
        let place = ["0", "1", "2"].get(self.named_children).copied();
        for key in [field, Some(kind), place, Some("")].into_iter().flatten() {
            if let Some(&(_, role)) = self.roles.iter().find(|(own, _)| *own == key) {
                return role;
            }
        }
        self.inherited
    }
}

struct Lowering<'a> {
    grammar: &'a Grammar,
    rows: HashMap<&'static str, &'static Row>,
    tree: &'a mut Tree,
    source: &'a str,
    bytes: Range<usize>,
}

impl Lowering<'_> {
    fn run(&mut self, mut cursor: TreeCursor, root: NodeId) -> Result<(), &'static str> {
        if cursor.node().is_error() {
            self.tree.errors.push(self.span(cursor.node()));
        }
        if !cursor.goto_first_child() {
            return Ok(());
        }
        let mut stack = vec![Open::new(root, &[], Some(Role::Other))];
        while let Some(parent) = stack.last_mut() {
            if let Some(open) = self.enter(&cursor, parent) {
                if stack.len() > MAX_DEPTH {
                    return Err("it is nested too deeply");
                }
                if cursor.goto_first_child() {
                    stack.push(open);
                    continue;
                }
                self.close(&open);
            }
            while !cursor.goto_next_sibling() {
                let Some(open) = stack.pop() else { break };
                self.close(&open);
                cursor.goto_parent();
            }
        }
        Ok(())
    }

    fn span(&self, node: tree_sitter::Node) -> Range<usize> {
        let floor = |byte: usize| {
            let byte = self.bytes.end.min(self.bytes.start + byte);
            self.source.floor_char_boundary(byte)
        };
        floor(node.start_byte())..floor(node.end_byte())
    }

    /// Adds what the cursor is on to `parent`. It returns `None` if there is no more to read in it.
    fn enter(&mut self, cursor: &TreeCursor, parent: &mut Open) -> Option<Open> {
        let node = cursor.node();
        let span = self.span(node);
        if node.is_missing() {
            self.tree.errors.push(span.clone());
        } else if node.is_extra() && !node.is_error() {
            return None;
        }
        let origin = node.kind();
        if !node.is_named() {
            self.add_token(origin, span, parent);
            return None;
        }
        let role = parent.role_of(cursor.field_name(), origin);
        parent.named_children += 1;
        parent.follows_item = true;
        let (listed, kind, roles) = match self.rows.get_key_value(origin) {
            Some((&listed, row)) => (listed, row.1, row.2),
            None => ("", Kind::Other, &[][..]),
        };
        if node.is_error() {
            self.tree.errors.push(span.clone());
            let error = self.tree.add(Some(parent.node), Kind::Error, role, span);
            if role == Role::Name || role == Role::Skip {
                self.tree[error].role = Role::Other;
            }
            return Some(Open::new(error, &[], None));
        }
        if role == Role::Skip || kind == Kind::Skip {
            return None;
        }
        if role == Role::Name {
            self.tree[parent.node].text = self.source[span].to_owned();
            return None;
        }
        if kind == Kind::Through {
            return Some(Open::new(parent.node, roles, Some(role)));
        }
        let added = self.tree.add(Some(parent.node), kind, role, span);
        self.tree[added].origin = listed;
        if listed.is_empty() {
            // It has no other mark of what it is, and fingerprints need one.
            self.tree[added].words = origin.to_owned();
        }
        Some(Open::new(added, roles, None))
    }

    fn add_token(&mut self, token: &str, span: Range<usize>, parent: &mut Open) {
        let follows_item = std::mem::replace(&mut parent.follows_item, false);
        let node = &mut self.tree[parent.node];
        if token == "," && !follows_item && node.kind == Kind::List {
            // A hole, as in `[, second] = match`.
            let role = parent.role_of(None, "");
            self.tree.add(Some(parent.node), Kind::Null, role, span);
            return;
        }
        if parent.is_through || matches!(token, "(" | ")" | "[" | "]" | "{" | "}" | "," | ";") {
            return;
        }
        if !node.words.is_empty() {
            node.words.push(' ');
        }
        node.words.push_str(token);
        if token == ":" && node.kind == Kind::Other {
            // Only its place tells `[1:]` from `[:1]`.
            let _ = write!(node.words, "{}", parent.named_children);
        }
    }

    fn close(&mut self, open: &Open) {
        if open.is_through {
            return;
        }
        let id = open.node;
        let node = &mut self.tree[id];
        let is_leaf = node.children.is_empty() && node.text.is_empty();
        match node.kind {
            Kind::Name | Kind::Number | Kind::Text | Kind::Other if is_leaf => {
                node.text = self.source[node.span.clone()].to_owned();
            }
            Kind::Error => {
                let tokens = self.source[node.span.clone()].split_whitespace();
                node.text = tokens.take(1000).collect();
            }
            Kind::Call if !node.text.is_empty() => {
                let name = std::mem::take(&mut node.text);
                self.tree.make_call(id, &name);
            }
            Kind::Function => self.wrap_parameters(id),
            _ => {}
        }
        if !self.tree[id].origin.is_empty() {
            (self.grammar.finish)(self.tree, id, self.source);
        }
    }

    fn wrap_parameters(&mut self, function: NodeId) {
        let parameters: Vec<NodeId> = self.tree.children(function, Role::Parameter).collect();
        for parameter in parameters {
            if self.tree[parameter].kind != Kind::Parameter {
                self.tree.wrap(parameter, Kind::Parameter, Role::Target);
            }
        }
    }
}
