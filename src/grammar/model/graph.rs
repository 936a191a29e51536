//! Which rules use which: cycles, and what they mean for regularity.

use std::collections::VecDeque;

use index_vec::{Idx, IndexVec, index_vec};

use super::expr::{Expr, RuleId};
use super::grammar::Grammar;
use crate::id::IdSlice;

/// The strongly connected components, each after all those that it reaches (Tarjan, without the
/// call stack).
pub(crate) fn components<N: Idx>(edges: &IdSlice<N, Vec<N>>) -> Vec<Vec<N>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;

    /// A node on the path of the depth-first search.
    struct Visit<N> {
        node: N,
        /// Its position in `open`, plus one.
        number: usize,
        next_edge: usize,
    }

    // The nodes that were seen and have no component yet, and for each of them the least number
    // that it is known to reach.
    let mut open = Vec::new();
    let mut low: IndexVec<N, usize> = index_vec![UNSEEN; edges.len()];
    let mut found = Vec::new();
    let mut path = Vec::new();
    let visit_of = |node, open: &[N]| Visit {
        node,
        number: open.len() + 1,
        next_edge: 0,
    };
    for root in edges.indices() {
        if low[root] == UNSEEN {
            path.push(visit_of(root, &open));
        }
        while let Some(visit) = path.last_mut() {
            let node = visit.node;
            if low[node] == UNSEEN {
                open.push(node);
                low[node] = visit.number;
            }
            match edges[node].get(visit.next_edge) {
                // This edge is looked at again once its target is finished.
                Some(&target) if low[target] == UNSEEN => path.push(visit_of(target, &open)),
                Some(&target) => {
                    low[node] = low[node].min(low[target]);
                    visit.next_edge += 1;
                }
                None => {
                    if low[node] == visit.number {
                        let members: Vec<N> = open.drain(visit.number - 1..).rev().collect();
                        for &member in &members {
                            low[member] = DONE;
                        }
                        found.push(members);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

/// Whether a component has a cycle: it has several nodes, or one with an edge to itself.
pub(crate) fn is_cyclic<N: Idx>(component: &[N], edges: &IdSlice<N, Vec<N>>) -> bool {
    match *component {
        [only] => edges[only].contains(&only),
        _ => true,
    }
}

/// Which nodes the roots lead to, themselves included.
pub(crate) fn reach<N: Idx>(
    edges: &IdSlice<N, Vec<N>>,
    roots: impl IntoIterator<Item = N>,
) -> IndexVec<N, bool> {
    let mut seen: IndexVec<N, bool> = index_vec![false; edges.len()];
    let mut todo = Vec::from_iter(roots);
    while let Some(node) = todo.pop() {
        if !seen[node] {
            seen[node] = true;
            todo.extend(&edges[node]);
        }
    }
    seen
}

/// The rules of one grammar as a graph.
pub(crate) struct Graph {
    pub(crate) uses: IndexVec<RuleId, Vec<RuleId>>,
    pub(crate) users: IndexVec<RuleId, Vec<RuleId>>,
    /// See [`components`].
    pub(crate) components: Vec<Vec<RuleId>>,
    /// Whether every cycle that a rule reaches is left-linear or right-linear.
    pub(crate) regular: IndexVec<RuleId, bool>,
}

impl Graph {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let uses: IndexVec<RuleId, Vec<RuleId>> =
            grammar.rules.iter().map(|rule| rule.body.uses()).collect();
        let mut users: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); uses.len()];
        for (rule, used) in uses.iter_enumerated() {
            for &used in used {
                users[used].push(rule);
            }
        }
        let components = components(&uses);
        let regular = regular_rules(grammar, &uses, &components);
        Self {
            uses,
            users,
            components,
            regular,
        }
    }

    /// Some rules without which there would be no cycle: the targets of the back edges of a
    /// depth-first search.
    pub(crate) fn cuts(&self) -> IndexVec<RuleId, bool> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            Unseen,
            OnPath,
            Finished,
        }

        let mut marks: IndexVec<RuleId, Mark> = index_vec![Mark::Unseen; self.uses.len()];
        let mut cuts: IndexVec<RuleId, bool> = index_vec![false; self.uses.len()];
        // From the top down, so that a cycle is cut where it is entered.
        for &root in self
            .components
            .iter()
            .rev()
            .filter_map(|members| members.last())
        {
            if marks[root] != Mark::Unseen {
                continue;
            }
            marks[root] = Mark::OnPath;
            let mut path = vec![(root, 0)];
            while let Some((rule, next_edge)) = path.pop() {
                let Some(&target) = self.uses[rule].get(next_edge) else {
                    marks[rule] = Mark::Finished;
                    continue;
                };
                path.push((rule, next_edge + 1));
                match marks[target] {
                    Mark::Unseen => {
                        marks[target] = Mark::OnPath;
                        path.push((target, 0));
                    }
                    Mark::OnPath => cuts[target] = true,
                    Mark::Finished => {}
                }
            }
        }
        cuts
    }

    /// Calls `improve` for each rule from the bottom up, and again for the users of each rule for
    /// which it returns true.
    pub(crate) fn propagate(&self, mut improve: impl FnMut(RuleId) -> bool) {
        let mut queue: VecDeque<RuleId> = self.components.iter().flatten().copied().collect();
        let mut is_queued: IndexVec<RuleId, bool> = index_vec![true; self.uses.len()];
        while let Some(rule) = queue.pop_front() {
            is_queued[rule] = false;
            if !improve(rule) {
                continue;
            }
            for &user in &self.users[rule] {
                if !is_queued[user] {
                    is_queued[user] = true;
                    queue.push_back(user);
                }
            }
        }
    }
}

/// One end of a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Left,
    Right,
}

/// See [`Graph::regular`].
fn regular_rules(
    grammar: &Grammar,
    uses: &IdSlice<RuleId, Vec<RuleId>>,
    components: &[Vec<RuleId>],
) -> IndexVec<RuleId, bool> {
    // All that a component uses is settled before it, except its own members, which are still true.
    let mut regular: IndexVec<RuleId, bool> = index_vec![true; uses.len()];
    let mut inside: IndexVec<RuleId, bool> = index_vec![false; uses.len()];
    for members in components {
        for &rule in members {
            inside[rule] = true;
        }
        let recurses_only_at = |end| {
            let mut bodies = members.iter().map(|&rule| &grammar.rules[rule].body);
            bodies.all(|body| is_linear(body, &inside, Some(end)))
        };
        let mut used = members.iter().flat_map(|&rule| &uses[rule]);
        let is_regular = (recurses_only_at(End::Right) || recurses_only_at(End::Left))
            && used.all(|&used| regular[used]);
        for &rule in members {
            inside[rule] = false;
            regular[rule] = is_regular;
        }
    }
    regular
}

/// Whether the rules `inside` occur only at the very end that is `allowed`, or nowhere if none is.
fn is_linear(expr: &Expr, inside: &IdSlice<RuleId, bool>, allowed: Option<End>) -> bool {
    if let Expr::Rule(rule) = *expr {
        return allowed.is_some() || !inside[rule];
    }
    let children = expr.children();
    children.iter().enumerate().all(|(position, child)| {
        let is_at_end = match expr {
            Expr::Seq(_) if allowed == Some(End::Left) => position == 0,
            Expr::Seq(_) => position == children.len() - 1,
            Expr::Repeat(_, count) => count.max == Some(1),
            Expr::Minus(_) => false,
            _ => true,
        };
        is_linear(child, inside, if is_at_end { allowed } else { None })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const NODES: usize = 8;

    fn random_targets(rng: &mut fastrand::Rng) -> Vec<RuleId> {
        let count = rng.usize(0..3);
        (0..count)
            .map(|_| RuleId::new(rng.usize(0..NODES)))
            .collect()
    }

    #[test]
    fn components_hold_the_nodes_that_reach_each_other_and_follow_their_targets() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let edges: IndexVec<RuleId, _> = (0..NODES).map(|_| random_targets(&mut rng)).collect();
            let found = components(&edges);
            let place = |node| found.iter().position(|all| all.contains(&node)).unwrap();
            for a in edges.indices() {
                for b in edges.indices() {
                    let forth = reach(&edges, [a])[b];
                    let back = reach(&edges, [b])[a];
                    assert_eq!(place(a) == place(b), forth && back, "{edges:?}");
                    assert!(!forth || place(b) <= place(a), "{edges:?}");
                }
            }
        }
    }
}
