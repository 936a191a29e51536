//! The syntax that matters for finding patterns, in words that fit every language.
//!
//! Nodes live in one table and know their parents, so no walk needs the call stack.

use std::ops::{Index, IndexMut, Range};

use index_vec::IndexVec;

use crate::id::id_type;

id_type! {
    /// A node of a [`Tree`].
    pub(crate) struct NodeId;
}

/// What a node is. The words in capitals are the [`Role`]s of its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A string. Its `text` is its value, once the language has decoded it.
    Text,
    /// The concatenation of its children.
    Template,
    /// A regex literal: the concatenation of its children, with its flags as `text`.
    Regex,
    Number,
    True,
    False,
    Null,
    /// A variable, or a word such as `this`.
    Name,
    /// OBJECT`.text`.
    Member,
    /// OBJECT`[`KEY`]`.
    Index,
    /// CALLEE`(`ARGUMENT...`)`. A table may give OBJECT and NAME in place of CALLEE.
    Call,
    /// The argument `text=`VALUE.
    Keyword,
    /// `*xs` or `...xs`.
    Spread,
    /// Its operator is its `words`, and its operands are its children.
    Operator,
    /// One of two VALUEs, the first if CONDITION holds.
    Choice,
    List,
    Map,
    /// KEY`:` VALUE. A key that is a bare word has the role NAME, and becomes `text`.
    Pair,
    /// A new variable TARGET, perhaps with a VALUE. It lives in the nearest block, or with the word
    /// `var` in the nearest function.
    Declare,
    /// TARGET `=` VALUE. Without a VALUE, the target gets one that is not known.
    Assign,
    /// TARGET `+=` VALUE and the like.
    Update,
    /// Python's `global` and `nonlocal`.
    Global,
    /// `text(`PARAMETER...`)` BODY. A BODY that is not a block is what it returns.
    Function,
    /// TARGET, with VALUE as its default.
    Parameter,
    /// `text`, with BASEs. Its members are its other children, so its body is `Through`.
    Class,
    Return,
    /// Statements that run in turn.
    Block,
    /// An `if`, or any other statement that may skip its children. It tests CONDITION.
    Branch,
    /// It tests CONDITION, or gives TARGET each item of VALUE.
    Loop,
    /// The list of its BODY, for each TARGET in the VALUE that follows that.
    Comprehension,
    /// Binds the name `text` to the module or member `words`, such as `re.compile`. With the name
    /// `*`, it binds all the members of a module.
    Import,
    /// Lets other files see its VALUEs.
    Export,
    /// What does not parse.
    Error,
    Other,
    /// Only in a table: the node is replaced by its children.
    Through,
    /// Only in a table: the node is left out, with all that is in it.
    Skip,
}

/// What a node is to its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Target,
    Value,
    Object,
    Key,
    Callee,
    Argument,
    Condition,
    Parameter,
    Body,
    Base,
    Other,
    /// Only in a table: the child's source becomes the parent's `text`.
    Name,
    /// Only in a table: the child is left out.
    Skip,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) role: Role,
    pub(crate) parent: Option<NodeId>,
    pub(crate) children: Vec<NodeId>,
    /// Its kind in tree-sitter's grammar, if the language's table lists that.
    pub(crate) origin: &'static str,
    /// Its name or value. For a leaf that is not understood, its source.
    pub(crate) text: String,
    /// Its own keywords and operators, separated by spaces.
    pub(crate) words: String,
    /// Its bytes in the source.
    pub(crate) span: Range<usize>,
    /// Whether it is a string of bytes, each of which is one character of `text`.
    pub(crate) is_bytes: bool,
}

impl Node {
    pub(crate) fn has_word(&self, word: &str) -> bool {
        self.words.split(' ').any(|own| own == word)
    }
}

/// A file.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    nodes: IndexVec<NodeId, Node>,
    /// The bytes that do not parse.
    pub(crate) errors: Vec<Range<usize>>,
}

impl Tree {
    /// The block of the whole file.
    pub(crate) const ROOT: NodeId = NodeId::new(0);

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a node as the last child of `parent`.
    pub(crate) fn add(
        &mut self,
        parent: Option<NodeId>,
        kind: Kind,
        role: Role,
        span: Range<usize>,
    ) -> NodeId {
        let id = self.nodes.push(Node {
            kind,
            role,
            parent,
            children: Vec::new(),
            origin: "",
            text: String::new(),
            words: String::new(),
            span,
            is_bytes: false,
        });
        if let Some(parent) = parent {
            self[parent].children.push(id);
        }
        id
    }

    /// Makes `child` the last child of `parent`. Its old parent must no longer list it.
    pub(crate) fn adopt(&mut self, parent: NodeId, child: NodeId, role: Role) {
        self[child].parent = Some(parent);
        self[child].role = role;
        self[parent].children.push(child);
    }

    /// Puts a new node in the place of `child`, which becomes its only child.
    pub(crate) fn wrap(&mut self, child: NodeId, kind: Kind, role: Role) -> NodeId {
        let wrapper = self.add(None, kind, self[child].role, self[child].span.clone());
        self[wrapper].parent = self[child].parent;
        if let Some(parent) = self[child].parent {
            let siblings = &mut self[parent].children;
            if let Some(place) = siblings.iter().rposition(|&own| own == child) {
                siblings[place] = wrapper;
            }
        }
        self.adopt(wrapper, child, role);
        wrapper
    }

    /// Adds a node that stands for no source of its own, such as a name that a language implies.
    pub(crate) fn imply(&mut self, parent: NodeId, kind: Kind, role: Role, text: &str) -> NodeId {
        let start = self[parent].span.start;
        let implied = self.add(Some(parent), kind, role, start..start);
        self[implied].text = text.to_owned();
        implied
    }

    /// Makes a node the call of `name`, which is a method if the node has an OBJECT.
    pub(crate) fn make_call(&mut self, call: NodeId, name: &str) {
        let callee = match self.child(call, Role::Object) {
            Some(object) => self.wrap(object, Kind::Member, Role::Object),
            None => self.imply(call, Kind::Name, Role::Callee, ""),
        };
        self[callee].role = Role::Callee;
        self[callee].text = name.to_owned();
        self[call].kind = Kind::Call;
        self[call].text.clear();
    }

    /// Gives the children of a node these roles, in turn.
    pub(crate) fn cast(&mut self, node: NodeId, roles: &[Role]) {
        for (child, &role) in self[node].children.clone().into_iter().zip(roles) {
            self[child].role = role;
        }
    }

    /// Replaces each child that passes a test by its own children.
    pub(crate) fn unwrap_children(&mut self, node: NodeId, test: impl Fn(&Node) -> bool) {
        for child in std::mem::take(&mut self[node].children) {
            let role = self[child].role;
            if test(&self[child]) {
                for inner in std::mem::take(&mut self[child].children) {
                    self.adopt(node, inner, role);
                }
            } else {
                self.adopt(node, child, role);
            }
        }
    }

    /// The call of a method on a node.
    pub(crate) fn method_call(&self, receiver: NodeId) -> Option<NodeId> {
        let member = self.parent_as(receiver, Kind::Member, Role::Object)?;
        self.parent_as(member, Kind::Call, Role::Callee)
    }

    /// The name of what a call calls, without its object.
    pub(crate) fn called_name(&self, call: NodeId) -> &str {
        &self[self.child(call, Role::Callee).unwrap_or(call)].text
    }

    pub(crate) fn children(&self, node: NodeId, role: Role) -> impl Iterator<Item = NodeId> {
        let all = self[node].children.iter().copied();
        all.filter(move |&child| self[child].role == role)
    }

    pub(crate) fn child(&self, node: NodeId, role: Role) -> Option<NodeId> {
        self.children(node, role).next()
    }

    /// Its parent, if that is of this kind and gives it this role.
    pub(crate) fn parent_as(&self, node: NodeId, kind: Kind, role: Role) -> Option<NodeId> {
        let parent = self[node].parent?;
        (self[parent].kind == kind && self[node].role == role).then_some(parent)
    }

    /// From its parent up to the root.
    pub(crate) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self[node].parent, |&above| self[above].parent)
    }

    pub(crate) fn enclosing(&self, node: NodeId, kind: Kind) -> Option<NodeId> {
        self.ancestors(node).find(|&above| self[above].kind == kind)
    }

    /// Whether `node` is `outer` or lies below it.
    pub(crate) fn is_within(&self, node: NodeId, outer: NodeId) -> bool {
        node == outer || self.ancestors(node).any(|above| above == outer)
    }

    /// The node and all below it, each before its children.
    pub(crate) fn walk(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut todo = vec![node];
        std::iter::from_fn(move || {
            let next = todo.pop()?;
            todo.extend(self[next].children.iter().rev());
            Some(next)
        })
    }

    /// Its place among the children of its parent that have its role.
    pub(crate) fn position(&self, node: NodeId) -> usize {
        let Some(parent) = self[node].parent else {
            return 0;
        };
        let mut siblings = self.children(parent, self[node].role);
        siblings.position(|own| own == node).unwrap_or(0)
    }

    /// The key of a pair, an index or a member, if it is written out.
    pub(crate) fn written_key(&self, node: NodeId) -> Option<&str> {
        let Some(key) = self.child(node, Role::Key) else {
            return (!self[node].text.is_empty()).then_some(&self[node].text);
        };
        matches!(self[key].kind, Kind::Text | Kind::Number).then_some(&self[key].text)
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl IndexMut<NodeId> for Tree {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id]
    }
}
