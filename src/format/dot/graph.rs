//! The nodes and edges of a DOT file, each with the attributes that apply to it.

use hashbrown::{HashMap, HashSet};

use super::attributes::{Attributes, Owner};
use super::lexer::{Id, Lexer, Token};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::text::quote;

const MAX_DEPTH: usize = 256;
const MAX_EDGES: usize = 20_000_000;

pub(super) struct Node<'a> {
    pub(super) id: String,
    pub(super) attributes: Attributes<'a>,
    /// Where it last had a statement of its own, or else first named.
    pub(super) offset: usize,
}

pub(super) struct Edge<'a> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) attributes: Attributes<'a>,
    pub(super) offset: usize,
}

impl Edge<'_> {
    pub(super) fn reversed(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            attributes: self.attributes.clone(),
            offset: self.offset,
        }
    }
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub(super) name: String,
    pub(super) is_strict: bool,
    pub(super) attributes: Attributes<'a>,
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) edges: Vec<Edge<'a>>,
    by_id: HashMap<String, usize>,
}

/// What is between one pair of braces.
#[derive(Default)]
struct Scope<'a> {
    node_defaults: Attributes<'a>,
    edge_defaults: Attributes<'a>,
    members: Vec<usize>,
    /// The ends so far of the statement `a -> b -> ...` that is being read, and its offset.
    chain: Vec<Vec<usize>>,
    offset: usize,
}

impl<'a> Graph<'a> {
    pub(super) fn parse(text: &'a str, residue: &mut Residue) -> Result<Self> {
        let (mut lexer, mut graph) = (Lexer::new(text)?, Self::default());
        (graph.is_strict, graph.name) = lexer.header()?;
        let mut subgraphs = HashSet::new();
        let (mut scope, mut outer) = (Scope::default(), Vec::<Scope>::new());
        loop {
            if scope.chain.is_empty() {
                scope.offset = lexer.offset;
                if lexer.mark(';')? || graph.defaults(&mut lexer, &mut scope, residue)? {
                    continue;
                }
            }
            if lexer.keyword("subgraph")?
                && let Some(name) = lexer.id()?
                && !subgraphs.insert(name.text().to_owned())
            {
                let name = quote(name.text());
                residue.note(
                    scope.offset,
                    format!("the subgraph {name} was read without its earlier nodes and defaults"),
                );
            }
            let (ends, is_node) = if lexer.mark('{')? {
                if outer.len() == MAX_DEPTH {
                    return Err(
                        Error::limit(format!("subgraphs nest more than {MAX_DEPTH} deep"))
                            .at(text, lexer.offset),
                    );
                }
                let (node_defaults, edge_defaults) =
                    (scope.node_defaults.clone(), scope.edge_defaults.clone());
                outer.push(std::mem::replace(
                    &mut scope,
                    Scope {
                        node_defaults,
                        edge_defaults,
                        ..Scope::default()
                    },
                ));
                continue;
            } else if scope.chain.is_empty() && lexer.mark('}')? {
                let Some(parent) = outer.pop() else { break };
                let mut members = std::mem::replace(&mut scope, parent).members;
                members.sort_unstable();
                members.dedup();
                (members, false)
            } else {
                let id = lexer.id()?.ok_or_else(|| {
                    lexer.error(if lexer.token == Token::End {
                        "the graph is not closed"
                    } else {
                        "expected a node"
                    })
                })?;
                if scope.chain.is_empty() && lexer.mark('=')? {
                    let value = lexer.id()?.ok_or_else(|| lexer.error("expected a value"))?;
                    graph
                        .attributes
                        .add(Owner::Graph, id.text(), value, scope.offset, residue);
                    continue;
                }
                (graph.node_list(id, &mut lexer, &scope)?, true)
            };
            scope.members.extend(&ends);
            scope.chain.push(ends);
            if !lexer.take_if(lexer.token == Token::Arrow)? {
                let is_edge = scope.chain.len() > 1;
                if !is_edge && !is_node && lexer.token == Token::Mark('[') {
                    residue.note(
                        lexer.offset,
                        "attributes after a subgraph were ignored, as Graphviz ignores them",
                    );
                }
                let attributes = attribute_lists(
                    &mut lexer,
                    if is_edge { Owner::Edge } else { Owner::Node },
                    residue,
                )?;
                graph
                    .end_statement(&mut scope, is_node, &attributes)
                    .map_err(|error| error.at(text, scope.offset))?;
            }
        }
        lexer.mark(';')?;
        if lexer.token == Token::End {
            Ok(graph)
        } else {
            Err(lexer.error("there is more after the graph"))
        }
    }

    /// The node that is drawn bold, if just one is.
    pub(super) fn only_bold_node(&self) -> Option<usize> {
        let mut bold = (0..self.nodes.len())
            .filter(|&node| self.nodes[node].attributes.text("style").contains("bold"));
        bold.next().filter(|_| bold.next().is_none())
    }

    /// Reads a statement such as `node [shape=circle]`, if one comes next.
    fn defaults(
        &mut self,
        lexer: &mut Lexer<'a>,
        scope: &mut Scope<'a>,
        residue: &mut Residue,
    ) -> Result<bool> {
        let kinds = [
            ("node", Owner::Node, &mut scope.node_defaults),
            ("edge", Owner::Edge, &mut scope.edge_defaults),
            ("graph", Owner::Graph, &mut self.attributes),
        ];
        for (keyword, owner, attributes) in kinds {
            if lexer.keyword(keyword)? {
                attributes.update(&attribute_lists(lexer, owner, residue)?);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads `a:port, b, c`. A node takes the defaults that hold where it is first named.
    fn node_list(
        &mut self,
        mut id: Id<'a>,
        lexer: &mut Lexer<'a>,
        scope: &Scope<'a>,
    ) -> Result<Vec<usize>> {
        let mut nodes = Vec::new();
        loop {
            let node = *self.by_id.entry_ref(id.text()).or_insert(self.nodes.len());
            if node == self.nodes.len() {
                self.nodes.push(Node {
                    id: id.text().to_owned(),
                    attributes: scope.node_defaults.clone(),
                    offset: scope.offset,
                });
            }
            nodes.push(node);
            while lexer.mark(':')? {
                lexer.id()?;
            }
            if !lexer.mark(',')? {
                return Ok(nodes);
            }
            id = lexer.id()?.ok_or_else(|| lexer.error("expected a node"))?;
        }
    }

    fn end_statement(
        &mut self,
        scope: &mut Scope<'a>,
        is_node: bool,
        own: &Attributes<'a>,
    ) -> Result<()> {
        let chain = std::mem::take(&mut scope.chain);
        if let ([nodes], true) = (chain.as_slice(), is_node) {
            for &node in nodes {
                self.nodes[node].attributes.update(own);
                self.nodes[node].offset = scope.offset;
            }
        }
        let mut attributes = scope.edge_defaults.clone();
        attributes.update(own);
        for ends in chain.windows(2) {
            if self.edges.len() + ends[0].len() * ends[1].len() > MAX_EDGES {
                return Err(Error::limit(format!(
                    "the graph has more than {MAX_EDGES} edges"
                )));
            }
            let pairs = ends[0]
                .iter()
                .flat_map(|&from| ends[1].iter().map(move |&to| (from, to)));
            self.edges.extend(pairs.map(|(from, to)| Edge {
                from,
                to,
                attributes: attributes.clone(),
                offset: scope.offset,
            }));
        }
        Ok(())
    }
}

fn attribute_lists<'a>(
    lexer: &mut Lexer<'a>,
    owner: Owner,
    residue: &mut Residue,
) -> Result<Attributes<'a>> {
    let mut attributes = Attributes::default();
    while lexer.mark('[')? {
        while !lexer.mark(']')? {
            let offset = lexer.offset;
            let key = lexer.id()?.ok_or_else(|| {
                lexer
                    .error("expected an attribute or ]")
                    .with_help("put a label with punctuation in double quotes")
            })?;
            if !lexer.mark('=')? {
                return Err(lexer
                    .error("expected = after an attribute")
                    .with_help("put a label with commas or spaces in double quotes"));
            }
            let value = lexer.id()?.ok_or_else(|| lexer.error("expected a value"))?;
            attributes.add(owner, key.text(), value, offset, residue);
            let _ = lexer.mark(',')? || lexer.mark(';')?;
        }
    }
    Ok(attributes)
}
