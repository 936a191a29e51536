//! The statements of DOT.
//!
//! An edge statement is a chain, `a -> {b c} -> d`, and each of its links is a list of nodes or a
//! subgraph. Subgraphs nest, so the parser keeps a stack of scopes and does not recurse.

use hashbrown::{HashMap, HashSet};

use super::attributes::{Attributes, Owner};
use super::graph::{Edge, Graph, Node, NodeId};
use super::lexer::{Id, Lexer, Token};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::text::quote;

const MAX_DEPTH: usize = 256;
const MAX_EDGES: usize = 20_000_000;

/// Whether the text begins as a DOT file does.
pub(in crate::format) fn opens_a_graph(text: &str) -> bool {
    Lexer::new(text).is_ok_and(|mut lexer| header(&mut lexer).is_ok())
}

pub(super) fn parse<'a>(text: &'a str, residue: &mut Residue<'a>) -> Result<Graph<'a>> {
    let mut lexer = Lexer::new(text)?;
    let graph = header(&mut lexer)?;
    let mut parser = Parser {
        text,
        lexer,
        residue,
        graph,
        by_name: HashMap::new(),
        subgraph_names: HashSet::new(),
        scope: Scope::default(),
        outer_scopes: Vec::new(),
    };
    parser.statements()?;
    parser.lexer.take(';')?;
    if parser.lexer.token != Token::End {
        return Err(parser.lexer.error("there is more after the graph"));
    }
    Ok(parser.graph)
}

/// Reads up to the opening brace, and returns the graph with nothing in it yet.
fn header<'a>(lexer: &mut Lexer<'a>) -> Result<Graph<'a>> {
    let is_strict = lexer.take_keyword("strict")?;
    if !lexer.take_keyword("digraph")? && !lexer.take_keyword("graph")? {
        return Err(lexer.error("a DOT file begins with `digraph`"));
    }
    let name = lexer
        .take_id()?
        .map_or_else(String::new, |name| name.text().to_owned());
    if !lexer.take('{')? {
        return Err(lexer.error("expected {"));
    }
    Ok(Graph {
        name,
        is_strict,
        ..Graph::default()
    })
}

/// What is between one pair of braces.
#[derive(Default)]
struct Scope<'a> {
    node_defaults: Attributes<'a>,
    edge_defaults: Attributes<'a>,
    /// Every node that is named in it, perhaps several times.
    members: Vec<NodeId>,
    /// The nodes of each link so far of the statement that is being read. Between statements it is
    /// empty.
    chain: Vec<Vec<NodeId>>,
    statement_offset: usize,
}

/// How a link of a chain was written.
#[derive(Clone, Copy, PartialEq)]
enum Link {
    NodeList,
    Subgraph,
}

struct Parser<'a, 'r> {
    text: &'a str,
    lexer: Lexer<'a>,
    residue: &'r mut Residue<'a>,
    graph: Graph<'a>,
    by_name: HashMap<String, NodeId>,
    subgraph_names: HashSet<String>,
    scope: Scope<'a>,
    outer_scopes: Vec<Scope<'a>>,
}

impl<'a> Parser<'a, '_> {
    /// Reads up to the graph's closing brace. Each round reads a brace, a link of a chain, or a
    /// statement that sets attributes.
    fn statements(&mut self) -> Result<()> {
        loop {
            let begins_statement = self.scope.chain.is_empty();
            if begins_statement {
                self.scope.statement_offset = self.lexer.offset;
                if self.lexer.take(';')? || self.defaults()? {
                    continue;
                }
            }
            self.subgraph_name()?;
            if self.lexer.take('{')? {
                self.open_scope()?;
            } else if begins_statement && self.lexer.take('}')? {
                let Some(members) = self.close_scope() else {
                    return Ok(());
                };
                self.add_link(members, Link::Subgraph)?;
            } else if self.lexer.token == Token::End {
                return Err(self.lexer.error("the graph is not closed"));
            } else {
                let id = self.lexer.require_id("expected a node")?;
                if begins_statement && self.lexer.take('=')? {
                    self.graph_attribute(id.text())?;
                } else {
                    let nodes = self.node_list(id)?;
                    self.add_link(nodes, Link::NodeList)?;
                }
            }
        }
    }

    /// Reads a statement such as `node [shape=circle]`, if one comes next.
    fn defaults(&mut self) -> Result<bool> {
        for owner in [Owner::Node, Owner::Edge, Owner::Graph] {
            if self.lexer.take_keyword(owner.keyword())? {
                let newer = self.attribute_lists(owner)?;
                match owner {
                    Owner::Node => self.scope.node_defaults.update(&newer),
                    Owner::Edge => self.scope.edge_defaults.update(&newer),
                    Owner::Graph => self.graph.attributes.update(&newer),
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads the value of a statement `key = value`.
    fn graph_attribute(&mut self, key: &str) -> Result<()> {
        let value = self.lexer.require_id("expected a value")?;
        let offset = self.scope.statement_offset;
        self.graph
            .attributes
            .add(Owner::Graph, key, value, offset, self.residue);
        Ok(())
    }

    /// Reads `subgraph name`, if that comes next. Graphviz reopens a subgraph whose name is used
    /// again, which is not modelled.
    fn subgraph_name(&mut self) -> Result<()> {
        if self.lexer.take_keyword("subgraph")?
            && let Some(name) = self.lexer.take_id()?
            && !self.subgraph_names.insert(name.text().to_owned())
        {
            let name = quote(name.text());
            let note =
                format!("the subgraph {name} was read without its earlier nodes and defaults");
            self.residue.note(self.scope.statement_offset, note);
        }
        Ok(())
    }

    fn open_scope(&mut self) -> Result<()> {
        if self.outer_scopes.len() == MAX_DEPTH {
            let message = format!("subgraphs nest more than {MAX_DEPTH} deep");
            return Err(Error::limit(message).at(self.text, self.lexer.offset));
        }
        let inner = Scope {
            node_defaults: self.scope.node_defaults.clone(),
            edge_defaults: self.scope.edge_defaults.clone(),
            ..Scope::default()
        };
        let outer = std::mem::replace(&mut self.scope, inner);
        self.outer_scopes.push(outer);
        Ok(())
    }

    /// The nodes of the subgraph that ends here, or nothing if the whole graph does.
    fn close_scope(&mut self) -> Option<Vec<NodeId>> {
        let outer = self.outer_scopes.pop()?;
        let mut members = std::mem::replace(&mut self.scope, outer).members;
        members.sort_unstable();
        members.dedup();
        Some(members)
    }

    /// Reads `a:port, b, c`, whose first name has been taken.
    fn node_list(&mut self, mut name: Id<'a>) -> Result<Vec<NodeId>> {
        let mut nodes = Vec::new();
        loop {
            nodes.push(self.node(name.text()));
            while self.lexer.take(':')? {
                self.lexer.take_id()?;
            }
            if !self.lexer.take(',')? {
                return Ok(nodes);
            }
            name = self.lexer.require_id("expected a node")?;
        }
    }

    /// The node with a name. It takes the defaults that hold where it is first named.
    fn node(&mut self, name: &str) -> NodeId {
        let add = || {
            self.graph.nodes.push(Node {
                name: name.to_owned(),
                attributes: self.scope.node_defaults.clone(),
                offset: self.scope.statement_offset,
            })
        };
        *self.by_name.entry_ref(name).or_insert_with(add)
    }

    /// Adds a link to the chain. Unless an arrow follows, that ends the statement.
    fn add_link(&mut self, nodes: Vec<NodeId>, link: Link) -> Result<()> {
        self.scope.members.extend(&nodes);
        self.scope.chain.push(nodes);
        if self.lexer.take_arrow()? {
            return Ok(());
        }
        let chain = std::mem::take(&mut self.scope.chain);
        match chain.as_slice() {
            [nodes] => self.end_node_statement(nodes, link),
            _ => self.end_edge_statement(&chain),
        }
    }

    fn end_node_statement(&mut self, nodes: &[NodeId], link: Link) -> Result<()> {
        if link == Link::Subgraph && self.lexer.token == Token::Punctuation('[') {
            let note = "attributes after a subgraph were ignored, as Graphviz ignores them";
            self.residue.note(self.lexer.offset, note);
        }
        let attributes = self.attribute_lists(Owner::Node)?;
        if link == Link::NodeList {
            for &node in nodes {
                let node = &mut self.graph.nodes[node];
                node.attributes.update(&attributes);
                node.offset = self.scope.statement_offset;
            }
        }
        Ok(())
    }

    /// Adds an edge from each node of a link to each node of the next.
    fn end_edge_statement(&mut self, chain: &[Vec<NodeId>]) -> Result<()> {
        let mut attributes = self.scope.edge_defaults.clone();
        attributes.update(&self.attribute_lists(Owner::Edge)?);
        let offset = self.scope.statement_offset;
        for (sources, targets) in chain.iter().zip(&chain[1..]) {
            if self.graph.edges.len() + sources.len() * targets.len() > MAX_EDGES {
                let message = format!("the graph has more than {MAX_EDGES} edges");
                return Err(Error::limit(message).at(self.text, offset));
            }
            for &from in sources {
                for &to in targets {
                    let attributes = attributes.clone();
                    self.graph.edges.push(Edge {
                        from,
                        to,
                        attributes,
                        offset,
                    });
                }
            }
        }
        Ok(())
    }

    /// Reads any number of lists such as `[label=a, color=red]`.
    fn attribute_lists(&mut self, owner: Owner) -> Result<Attributes<'a>> {
        let lexer = &mut self.lexer;
        let mut attributes = Attributes::default();
        while lexer.take('[')? {
            while !lexer.take(']')? {
                let offset = lexer.offset;
                let Some(key) = lexer.take_id()? else {
                    let error = lexer.error("expected an attribute or ]");
                    return Err(error.with_help("put a label with punctuation in double quotes"));
                };
                if !lexer.take('=')? {
                    let error = lexer.error("expected = after an attribute");
                    return Err(
                        error.with_help("put a label with commas or spaces in double quotes")
                    );
                }
                let value = lexer.require_id("expected a value")?;
                attributes.add(owner, key.text(), value, offset, self.residue);
                // The separator is optional.
                if !lexer.take(',')? {
                    lexer.take(';')?;
                }
            }
        }
        Ok(attributes)
    }
}
