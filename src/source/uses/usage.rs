//! The uses of a pattern, in terms that fit every language.

use crate::question::View;
use crate::regex::call::Group;
use crate::source::library::Anchor;
use crate::source::program::Exposure;

/// What is read from a match, beyond that there is one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reads {
    /// Where it lies. This is set whenever anything else is.
    pub(crate) span: bool,
    /// Single groups, each once, in the order in which the program first reads them.
    pub(crate) groups: Vec<Group>,
    pub(crate) all_numbered: bool,
    pub(crate) all_named: bool,
}

impl Reads {
    pub(crate) const NOTHING: Self = Self {
        span: false,
        groups: Vec::new(),
        all_numbered: false,
        all_named: false,
    };

    pub(crate) fn span() -> Self {
        Self {
            span: true,
            ..Self::NOTHING
        }
    }

    pub(crate) fn numbered() -> Self {
        Self {
            all_numbered: true,
            ..Self::span()
        }
    }

    pub(crate) fn named() -> Self {
        Self {
            all_named: true,
            ..Self::span()
        }
    }

    pub(crate) fn everything() -> Self {
        Self {
            all_named: true,
            ..Self::numbered()
        }
    }

    pub(crate) fn add_group(&mut self, group: Group) {
        self.span = true;
        if group != Group::Number(0) && !self.groups.contains(&group) {
            self.groups.push(group);
        }
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.span |= other.span;
        self.all_numbered |= other.all_numbered;
        self.all_named |= other.all_named;
        for group in &other.groups {
            self.add_group(group.clone());
        }
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.all_numbered || self.all_named || !self.groups.is_empty()
    }
}

/// One call that runs a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Use {
    pub(crate) anchor: Anchor,
    /// Whether it goes through every match.
    pub(crate) is_all: bool,
    /// Whether it may begin at any place in the text.
    pub(crate) has_offset: bool,
    /// Whether the pattern remembers where its last match ended, and this call goes on from there.
    pub(crate) keeps_place: bool,
    pub(crate) replaces: bool,
    pub(crate) reads: Reads,
    /// The name of what is called. It is empty if the use is not one of the program's calls.
    pub(crate) call: String,
    /// The function that the call stands in.
    pub(crate) function: String,
    /// The byte at which the call begins.
    pub(crate) start: usize,
}

impl Use {
    /// The use that sees just what a view does.
    pub(crate) fn of_view(view: View) -> Self {
        Self {
            anchor: match view {
                View::Full => Anchor::Whole,
                View::Prefix | View::Offsets => Anchor::Start,
                _ => Anchor::Anywhere,
            },
            is_all: view == View::All,
            has_offset: view == View::Offsets,
            keeps_place: false,
            replaces: false,
            reads: match view {
                View::Full | View::Prefix | View::Search => Reads::NOTHING,
                View::Groups => Reads::numbered(),
                _ => Reads::span(),
            },
            call: String::new(),
            function: String::new(),
            start: 0,
        }
    }
}

/// All that is known of how one pattern is used.
#[derive(Clone, Debug, Default)]
pub(crate) struct Uses {
    pub(crate) calls: Vec<Use>,
    /// `Exported` also if it goes somewhere that cannot be followed.
    pub(crate) exposure: Exposure,
}

impl Uses {
    pub(crate) fn of_views(views: &[View]) -> Self {
        Self {
            calls: views.iter().map(|&view| Use::of_view(view)).collect(),
            exposure: Exposure::Private,
        }
    }

    /// A pattern that seems never to be used must be used elsewhere.
    pub(crate) fn are_visible(&self) -> bool {
        !self.calls.is_empty() && self.exposure != Exposure::Exported
    }

    pub(crate) fn add(&mut self, other: Self) {
        let exposure = if other.are_visible() {
            other.exposure
        } else {
            Exposure::Exported
        };
        self.exposure = self.exposure.max(exposure);
        self.calls.extend(other.calls);
    }
}
