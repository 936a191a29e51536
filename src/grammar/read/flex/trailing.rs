//! What flex's manual calls dangerous trailing context: a pattern `head/context` whose token flex
//! may end elsewhere than at the `/`.

use hashbrown::HashSet;

use crate::alphabet::CharSet;
use crate::grammar::model::{AtomKind, Entry, Expr, Grammar};

/// If flex sees no fixed length on either side, it cuts at the last place where the head matched,
/// even if that lies within the context. In some rules it `ignores_lengths`, and always does so.
pub(super) fn is_dangerous(body: &Expr, grammar: &Grammar, ignores_lengths: bool) -> bool {
    let items = body.children();
    let Some(cut) = items.iter().position(is_cut) else {
        return false;
    };
    let head = Side::of(&items[..cut], grammar);
    let context = Side::of(&items[cut + 1..], grammar);
    let share_a_byte = head.bytes.minus(&context.bytes) != head.bytes;
    head.varies && (context.varies || ignores_lengths) && share_a_byte
}

/// Makes the cut of an entry equal only to those of the same version, and what follows it unknown.
pub(super) fn mark_dangerous(entry: &mut Entry, version: u64) {
    entry.body.rewrite(&mut |expr| {
        if let Expr::Atom(cut) = expr {
            cut.version = version;
        }
    });
    entry.action.rewinds = true;
    entry.action.strays = true;
}

fn is_cut(expr: &Expr) -> bool {
    matches!(expr, Expr::Atom(atom) if atom.kind == AtomKind::Cut)
}

/// The head or the context.
struct Side {
    /// Every byte that it may hold.
    bytes: CharSet,
    /// Whether flex takes its length to vary, as it does for any choice or repeat.
    varies: bool,
}

impl Side {
    fn of(items: &[Expr], grammar: &Grammar) -> Self {
        let mut todo: Vec<&Expr> = items.iter().collect();
        let mut seen = HashSet::new();
        let mut ranges = Vec::new();
        let mut varies = false;
        while let Some(expr) = todo.pop() {
            match expr {
                Expr::Chars(set) => ranges.extend(set.ranges()),
                Expr::Rule(rule) if seen.insert(*rule) => todo.push(&grammar.rules[*rule].body),
                Expr::Alt(_) | Expr::Repeat(..) => varies = true,
                _ => {}
            }
            todo.extend(expr.children());
        }
        let bytes = CharSet::from_ranges(ranges);
        Self { bytes, varies }
    }
}
