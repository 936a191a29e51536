//! The attributes of nodes, edges and graphs: those that bear on the machine, and those known to be
//! only layout. Any other is residue.

use std::rc::Rc;

use super::lexer::Id;
use crate::format::residue::Residue;
use crate::text::quote;

/// What has attributes.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Graph,
    Node,
    Edge,
}

impl Owner {
    /// The attributes that can bear on the machine.
    fn kept(self) -> &'static [&'static str] {
        match self {
            Self::Graph => &["samelang"],
            Self::Node => &["label", "shape", "style", "peripheries", "output"],
            Self::Edge => &[
                "label",
                "style",
                "symbol",
                "output",
                "xlabel",
                "dir",
                "arrowhead",
                "arrowtail",
            ],
        }
    }

    /// The word for it, in DOT and in messages.
    pub(super) fn keyword(self) -> &'static str {
        match self {
            Self::Graph => "graph",
            Self::Node => "node",
            Self::Edge => "edge",
        }
    }
}

/// Graphviz's attributes of size, position, colour, font and links. The last few are those of
/// `dot -Txdot`.
const LAYOUT: &str = "\
    fontsize fontname color fillcolor fontcolor pos lp width height penwidth fixedsize margin \
    tooltip id class comment Damping K TBbalance URL _background area arrowsize bb beautify \
    bgcolor center charset cluster clusterrank colorscheme compound concentrate constraint \
    decorate defaultdist dim dimen diredgeconstraints distortion dpi edgeURL edgehref edgetarget \
    edgetooltip epsilon esep fontnames fontpath forcelabels gradientangle group headURL head_lp \
    headclip headhref headport headtarget headtooltip href imagepath imagepos imagescale \
    inputscale key labelURL label_scheme labelangle labeldistance labelfloat labelfontcolor \
    labelfontname labelfontsize labelhref labeljust labelloc labeltarget labeltooltip landscape \
    layout len levels levelsgap lhead lheight linelength ltail lwidth maxiter mclimit mindist \
    minlen mode model newrank nodesep nojustify normalize notranslate nslimit nslimit1 oneblock \
    ordering orientation outputorder overlap overlap_scaling overlap_shrink pack packmode pad \
    page pagedir pencolor pin quadtree quantum rank rankdir ranksep ratio rects regular \
    remincross repulsiveforce resolution root rotate rotation samehead sametail samplepoints \
    scale searchsize sep showboxes sides size skew smoothing sortv splines stylesheet tailURL \
    tail_lp tailclip tailhref tailport tailtarget tailtooltip target truecolor vertices viewport \
    voro_margin xlp z xdotversion _draw_ _ldraw_ _hdraw_ _tdraw_ _hldraw_ _tldraw_";

const SHAPES: &str = "\
    circle doublecircle none point record Mrecord box plain plaintext ellipse oval polygon egg \
    triangle diamond trapezium parallelogram house pentagon hexagon septagon octagon \
    doubleoctagon tripleoctagon invtriangle invtrapezium invhouse Mdiamond Msquare Mcircle rect \
    rectangle square star underline cylinder note tab folder box3d component cds rarrow larrow";

const STYLES: &str = "\
    solid filled bold rounded invis invisible dashed dotted diagonals striped wedged radial \
    tapered setlinewidth";

/// Whether `word` is in a list that is separated by spaces.
fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Whether an attribute that is not kept is known not to matter.
fn is_layout(owner: Owner, key: &str, value: &str) -> bool {
    match (owner, key) {
        _ if value.is_empty() => true,
        // A title, the look of a cluster, and the seed of a layout.
        (Owner::Graph, "label" | "style" | "peripheries") => true,
        (Owner::Graph, "start") => {
            value.starts_with("random") || value == "regular" || value == "self"
        }
        // How hard an edge pulls. A fraction is more likely a probability.
        (Owner::Edge, "weight") => value.parse::<u32>().is_ok(),
        _ => is_among(LAYOUT, key),
    }
}

/// Whether Graphviz knows the value of a kept attribute.
fn is_known_value(key: &str, value: &str) -> bool {
    match key {
        _ if value.is_empty() => true,
        "shape" => SHAPES
            .split(' ')
            .any(|shape| shape.eq_ignore_ascii_case(value)),
        "style" => {
            let mut words = value
                .split(|c: char| !c.is_alphabetic())
                .filter(|word| !word.is_empty());
            words.all(|word| is_among(STYLES, word))
        }
        "dir" => is_among("forward back both none", value),
        "peripheries" => value.parse::<u32>().is_ok(),
        _ => true,
    }
}

/// The kept attributes of one node, edge or graph.
#[derive(Clone, Default)]
pub(super) struct Attributes<'a> {
    /// Each key once. Nodes and edges share their defaults until they change them.
    entries: Rc<Vec<(&'static str, Id<'a>)>>,
}

impl<'a> Attributes<'a> {
    pub(super) fn get(&self, key: &str) -> Option<&Id<'a>> {
        let (_, value) = self.entries.iter().find(|(own, _)| *own == key)?;
        Some(value)
    }

    /// The text of a value, which is empty if the attribute is missing.
    pub(super) fn text(&self, key: &str) -> &str {
        self.get(key).map_or("", Id::text)
    }

    /// Keeps an attribute of the file, or drops it as layout, or notes it as residue.
    pub(super) fn add(
        &mut self,
        owner: Owner,
        key: &str,
        value: Id<'a>,
        offset: usize,
        residue: &mut Residue,
    ) {
        if let Some(key) = owner.kept().iter().find(|kept| **kept == key) {
            if !is_known_value(key, value.text()) {
                let note = format!("Graphviz has no {key} {}", quote(value.text()));
                residue.note(offset, note);
            }
            self.set(key, value);
        } else if !is_layout(owner, key, value.text()) {
            let note = format!(
                "the {} attribute {} was ignored",
                owner.keyword(),
                quote(key)
            );
            residue.note(offset, note);
        }
    }

    fn set(&mut self, key: &'static str, value: Id<'a>) {
        let entries = Rc::make_mut(&mut self.entries);
        entries.retain(|(own, _)| *own != key);
        entries.push((key, value));
    }

    /// Takes over every attribute of `newer`.
    pub(super) fn update(&mut self, newer: &Self) {
        for (key, value) in newer.entries.iter() {
            self.set(key, value.clone());
        }
    }
}
