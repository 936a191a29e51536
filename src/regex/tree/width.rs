//! Bounds on the length of what a part of a pattern matches.

use super::node::Node;

/// The least and greatest length of a match. No greatest means no bound.
pub(crate) type Width = (u64, Option<u64>);

/// The width of something that is not known.
pub(crate) const ANY_WIDTH: Width = (0, None);

const ZERO_WIDTH: Width = (0, Some(0));

impl Node {
    /// Bounds on the length of a match.
    pub(crate) fn width(&self) -> Width {
        self.width_given(&|_| ANY_WIDTH)
    }

    /// The same, where `of_group` gives the width of what a backreference or a call refers to.
    pub(crate) fn width_given(&self, of_group: &dyn Fn(u32) -> Width) -> Width {
        let width_of = |node: &Self| node.width_given(of_group);
        match self {
            Self::Set(_) => (1, Some(1)),
            Self::Concat(parts) => parts.iter().map(width_of).fold(ZERO_WIDTH, in_sequence),
            Self::Alt(parts) => parts
                .iter()
                .map(width_of)
                .reduce(either)
                .unwrap_or(ZERO_WIDTH),
            Self::Group(_, body) | Self::Atomic(body) => width_of(body),
            Self::Repeat { body, min, max, .. } => repeated(width_of(body), *min, *max),
            Self::Backref { group, .. } | Self::Call(group) => of_group(*group),
            Self::Opaque { .. } => ANY_WIDTH,
            Self::Look { .. } | Self::Captured(..) | Self::SearchStart | Self::Keep => ZERO_WIDTH,
        }
    }

    /// Whether its bounds allow an empty match.
    pub(crate) fn may_be_empty(&self) -> bool {
        let (least, _) = self.width();
        least == 0
    }

    /// Whether every match is empty.
    pub(crate) fn is_zero_width(&self) -> bool {
        let (_, most) = self.width();
        most == Some(0)
    }

    /// Whether all matches have one length.
    pub(crate) fn is_fixed_width(&self) -> bool {
        let (least, most) = self.width();
        most == Some(least)
    }
}

fn in_sequence((least_a, most_a): Width, (least_b, most_b): Width) -> Width {
    let most = most_a.zip(most_b).map(|(a, b)| a.saturating_add(b));
    (least_a.saturating_add(least_b), most)
}

fn either((least_a, most_a): Width, (least_b, most_b): Width) -> Width {
    let most = most_a.zip(most_b).map(|(a, b)| a.max(b));
    (least_a.min(least_b), most)
}

fn repeated((least, most): Width, min: u32, max: Option<u32>) -> Width {
    let most = match (most, max) {
        (Some(0), _) | (_, Some(0)) => Some(0),
        (Some(most), Some(max)) => Some(most.saturating_mul(max.into())),
        _ => None,
    };
    (least.saturating_mul(min.into()), most)
}
