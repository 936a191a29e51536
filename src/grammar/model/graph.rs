//! Which rules use which: cycles, and what they mean for regularity.

use index_vec::Idx;

use super::{Expr, Grammar, RuleId};

/// The strongly connected components, each after all those that it reaches (Tarjan, without the
/// call stack).
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    // `low` is 0 before a node is seen. Numbers are positions in `open`, plus one.
    let (mut low, mut open, mut found) = (vec![0; edges.len()], Vec::new(), Vec::new());
    for root in 0..edges.len() {
        let mut path = if low[root] == 0 {
            vec![(root, 0, 0)]
        } else {
            Vec::new()
        };
        while let Some((node, next, number)) = path.last_mut() {
            let node = *node;
            if low[node] == 0 {
                open.push(node);
                (low[node], *number) = (open.len(), open.len());
            }
            match edges[node].get(*next) {
                Some(&target) if low[target] == 0 => path.push((target, 0, 0)),
                Some(&target) => {
                    low[node] = low[node].min(low[target]);
                    *next += 1;
                }
                None => {
                    if low[node] == *number {
                        let members: Vec<usize> = open.drain(*number - 1..).rev().collect();
                        members.iter().for_each(|&member| low[member] = DONE);
                        found.push(members);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

/// Which nodes the roots lead to, themselves included.
pub(crate) fn reach<N: Idx>(edges: &[Vec<N>], roots: impl IntoIterator<Item = N>) -> Vec<bool> {
    let (mut seen, mut todo) = (vec![false; edges.len()], Vec::from_iter(roots));
    while let Some(node) = todo.pop() {
        if !std::mem::replace(&mut seen[node.index()], true) {
            todo.extend(&edges[node.index()]);
        }
    }
    seen
}

/// The rules of one grammar as a graph.
pub(crate) struct Graph {
    pub(crate) uses: Vec<Vec<RuleId>>,
    pub(crate) users: Vec<Vec<RuleId>>,
    pub(crate) components: Vec<Vec<RuleId>>,
    /// Whether every cycle that a rule reaches is left-linear or right-linear.
    pub(crate) regular: Vec<bool>,
}

impl Graph {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let uses: Vec<Vec<RuleId>> = grammar.rules.iter().map(|rule| rule.body.uses()).collect();
        let mut users = vec![Vec::new(); uses.len()];
        for (rule, used) in uses.iter().enumerate() {
            used.iter()
                .for_each(|&used| users[used.index()].push(RuleId::new(rule)));
        }
        let numbered: Vec<Vec<usize>> = uses
            .iter()
            .map(|used| used.iter().map(|rule| rule.index()).collect())
            .collect();
        let components: Vec<Vec<RuleId>> = components(&numbered)
            .into_iter()
            .map(|members| members.into_iter().map(RuleId::new).collect())
            .collect();
        let (mut regular, mut inside) = (vec![true; uses.len()], vec![false; uses.len()]);
        for members in &components {
            members.iter().for_each(|&rule| inside[rule.index()] = true);
            let linear = |left| {
                members
                    .iter()
                    .all(|&rule| is_linear(&grammar.rules[rule].body, &inside, left, true))
            };
            let holds = (linear(false) || linear(true))
                && members
                    .iter()
                    .flat_map(|&rule| &uses[rule.index()])
                    .all(|&used| regular[used.index()]);
            members
                .iter()
                .for_each(|&rule| (inside[rule.index()], regular[rule.index()]) = (false, holds));
        }
        Self {
            uses,
            users,
            components,
            regular,
        }
    }

    /// Some rules without which there would be no cycle: the targets of the back edges of a
    /// depth-first search.
    pub(crate) fn cuts(&self) -> Vec<bool> {
        let mut finished = vec![usize::MAX; self.uses.len()];
        let (mut cuts, mut seen, mut clock) =
            (vec![false; finished.len()], vec![false; finished.len()], 0);
        for &root in self
            .components
            .iter()
            .rev()
            .flat_map(|members| members.last())
        {
            let mut path = if std::mem::replace(&mut seen[root.index()], true) {
                Vec::new()
            } else {
                vec![(root, 0)]
            };
            while let Some((node, next)) = path.pop() {
                let Some(&target) = self.uses[node.index()].get(next) else {
                    (finished[node.index()], clock) = (clock, clock + 1);
                    continue;
                };
                path.push((node, next + 1));
                if std::mem::replace(&mut seen[target.index()], true) {
                    cuts[target.index()] |= finished[target.index()] == usize::MAX;
                } else {
                    path.push((target, 0));
                }
            }
        }
        cuts
    }
}

/// Whether the rules `inside` occur only at the very start (for `left`) or the very end.
fn is_linear(expr: &Expr, inside: &[bool], left: bool, at_edge: bool) -> bool {
    let children = expr.children();
    let child_at_edge = |position: usize| match expr {
        Expr::Seq(_) => position == if left { 0 } else { children.len() - 1 },
        Expr::Repeat(_, count) => count.max == Some(1),
        Expr::Minus(_) => false,
        _ => true,
    };
    match expr {
        Expr::Rule(rule) => at_edge || !inside[(*rule).index()],
        _ => (0..children.len())
            .all(|at| is_linear(&children[at], inside, left, at_edge && child_at_edge(at))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_hold_the_nodes_that_reach_each_other_and_follow_their_targets() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let edges: Vec<Vec<RuleId>> = (0..8)
                .map(|_| {
                    (0..rng.usize(0..3))
                        .map(|_| RuleId::new(rng.usize(0..8)))
                        .collect()
                })
                .collect();
            let numbered: Vec<Vec<usize>> = edges
                .iter()
                .map(|used| used.iter().map(|rule| rule.index()).collect())
                .collect();
            let found = components(&numbered);
            let place = |node: usize| {
                found
                    .iter()
                    .position(|members| members.contains(&node))
                    .unwrap()
            };
            for (a, b) in (0..8).flat_map(|a| (0..8).map(move |b| (a, b))) {
                let (forth, back) = (
                    reach(&edges, [RuleId::new(a)])[b],
                    reach(&edges, [RuleId::new(b)])[a],
                );
                assert_eq!(place(a) == place(b), forth && back, "{edges:?}");
                assert!(!forth || place(b) <= place(a), "{edges:?}");
            }
        }
    }
}
