//! A face as a part of a shell: with its rim in space, its slits and its side.

use std::ops::Range;
use std::sync::OnceLock;

use certisect_brep::Face;
use certisect_brep::inner::{Trimmed, area};
use certisect_geometry::Surface;
use certisect_space::Tree;
use certisect_space::ranges::Ranges;

use crate::cubic;
use crate::guess::carrier::carrier_of;
use crate::proof::allowance::{ROUNDING, magnitude};
use crate::proof::carrier::Carrier;
use crate::proof::rim::{Cracks, Follower, RimArc, cracks};
use crate::proof::slit::Run;
use crate::steer::{RIM_ARCS, RIM_FIT};

/// One closed boundary of a face.
#[derive(Debug)]
pub(crate) struct Rim {
    /// The arcs of each edge, head to tail.
    pub edges: Vec<Range<usize>>,
    /// Whether the face is to its left in the parameters.
    pub is_forwards: bool,
}

impl Rim {
    pub fn arcs(&self) -> Range<usize> {
        self.edges.first().zip(self.edges.last()).map_or(0..0, |(first, last)| first.start..last.end)
    }
}

#[derive(Debug)]
pub(crate) struct Skin {
    pub face: Face,
    /// The face's place in the model that it came from.
    pub source: usize,
    pub domain: Ranges<2>,
    pub periods: [f64; 2],
    pub bounds: Ranges<3>,
    pub arcs: Vec<RimArc>,
    pub rims: Vec<Rim>,
    /// For each loop of the parameter plane, whether the face is to its left.
    pub loops: Vec<bool>,
    /// Whether that is proved. It is a guess if one loop runs along another all the way.
    pub are_loops_sided: bool,
    pub cracks: Cracks,
    /// Whatever closes the slits at this face is within this of its rim, its seams or its knot lines.
    pub slit: f64,
    /// Whether the surface's normal must be reversed to agree with the other faces of the shell.
    pub is_flipped: bool,
    pub shell: usize,
    carrier: OnceLock<Option<Carrier>>,
    arc_tree: OnceLock<Tree<Ranges<3>>>,
}

impl Skin {
    /// None for a face without parameters.
    pub fn new(face: &Face, source: usize) -> Option<Self> {
        let (inner, bounds) = (face.inner()?, face.bounds()?);
        let holes = inner.holes();
        let is_hole = |index: usize| holes.as_ref().map_or(index > 0, |holes| holes[index]);
        let loops: Vec<bool> =
            (0..inner.loops()).map(|index| (area(inner.cubics(index)) > 0.0) != is_hole(index)).collect();
        let goal = (face.edge_error() / 2.0).max(RIM_FIT * size_of_rim(face, inner).unwrap_or(bounds.size()));
        let most = RIM_ARCS[0] + RIM_ARCS[1] * (inner.breaks(0).len() + inner.breaks(1).len());
        let elementary = if let Surface::Elementary(surface) = face.surface() { Some(surface) } else { None };
        let mut follower = Follower { face: inner, elementary, goal, arcs: Vec::new(), most };
        let mut rims = Vec::new();
        for (of_loop, links) in inner.rims() {
            let edges = links.chunk_by(|_, next| !next.starts_edge).map(|edge| {
                let first = follower.arcs.len();
                edge.iter().for_each(|link| follower.follow(link.points));
                first..follower.arcs.len()
            });
            rims.push(Rim { edges: edges.collect(), is_forwards: loops[of_loop] });
        }
        let cracks = cracks(inner, goal / 4.0);
        Some(Self {
            face: face.clone(),
            source,
            domain: inner.domain(),
            periods: inner.periods(),
            bounds: bounds.ranges(),
            arcs: follower.arcs,
            rims,
            loops,
            are_loops_sided: holes.is_some(),
            slit: cracks.width,
            cracks,
            is_flipped: false,
            shell: 0,
            carrier: OnceLock::new(),
            arc_tree: OnceLock::new(),
        })
    }

    pub fn inner(&self) -> Trimmed<'_> {
        self.face.inner().expect("a skin has parameters")
    }

    pub fn run(&self, range: [f64; 2]) -> Run<'_> {
        Run { arcs: &self.arcs, range }
    }

    pub fn size(&self) -> f64 {
        self.bounds.iter().map(|[low, high]| high - low).fold(0.0, f64::max)
    }

    /// What a bound on the face must grow by, to hold its slits and the rounding of its coordinates.
    pub fn margin(&self) -> f64 {
        self.slit + ROUNDING * magnitude(self.bounds.as_flattened())
    }

    pub fn carrier(&self) -> Option<&Carrier> {
        self.carrier.get_or_init(|| carrier_of(self.face.surface())).as_ref()
    }

    pub fn arc_tree(&self) -> &Tree<Ranges<3>> {
        self.arc_tree.get_or_init(|| Tree::new(&self.arcs.iter().map(RimArc::bounds).collect::<Vec<_>>()))
    }
}

/// About the size of a trimmed face, whose surface may be far larger.
fn size_of_rim(face: &Face, inner: Trimmed) -> Option<f64> {
    let domain = inner.domain();
    let places = (0..inner.loops()).flat_map(|index| inner.cubics(index)).map(|cubic| cubic::at(&cubic, 0.3));
    let points =
        places.filter_map(|at| face.surface().point_at([0, 1].map(|k| at[k].max(domain[k][0]).min(domain[k][1]))));
    certisect_geometry::Bounds::around(points).map(|bounds| bounds.size()).filter(|_| face.is_trimmed())
}
