//! One list of shapes as a hierarchy of parts that grows on demand.

use super::site::{Site, project};
use crate::coverage::{Coverage, Trim};
use crate::linear::{can_cut, halves, unit};
use crate::prepared::Prepared;
use crate::proof::Sealed;
use crate::proof::boxes::{Cell, Vector, exactly, extent, hull, meet, middle, widened};
use crate::proof::distance::{Body, Portion};
use crate::proof::map::Map;
use crate::proof::round::Round;
use crate::proof::zeros::ZeroSet;
use crate::solve::search_box;
use certisect_geometry::{Settings, Shape};
use certisect_interval::Interval;
use certisect_space::vector::cross;
use std::array::from_fn;

pub(super) struct Side<'a> {
    pub shapes: Vec<Body>,
    pub parts: Vec<Part>,
    pub root: usize,
    /// Whatever lies outside the searched boxes is at least this far from the other side.
    pub horizon: f64,
    trim: Option<Trim<'a>>,
    /// Where the shapes' maps come from and go back to. It is empty unless they are prepared.
    homes: &'a [&'a Prepared],
    settings: &'a Settings,
}

impl Drop for Side<'_> {
    fn drop(&mut self) {
        for (home, body) in self.homes.iter().zip(self.shapes.drain(..)) {
            home.return_map(body.map, self.settings);
        }
    }
}

pub(super) struct Part {
    pub bounds: Cell,
    pub kind: Kind,
}

pub(super) enum Kind {
    /// Two other parts.
    Group([usize; 2]),
    /// A node of a shape's own hierarchy that is not yet unfolded.
    Node {
        shape: usize,
        children: [usize; 2],
    },
    Leaf(Box<Leaf>),
    /// One other part, or none: what is left of a node after trimming.
    Single(Option<usize>),
}

/// A box of parameters of one piece.
pub(super) struct Leaf {
    pub shape: usize,
    pub piece: usize,
    pub portion: Sealed<Portion>,
    /// The linear model, in floats: the point at the parameters `at`, and its derivatives.
    pub at: Vector,
    pub centre: Vector,
    pub tangents: [Vector; 3],
    /// The normal of a surface, or zero.
    pub normal: Vector,
    /// The parameter that moves the shape most, if any can still be cut.
    longest: Option<usize>,
    cuttable: [bool; 3],
    /// The parts on both sides of a cut across each parameter.
    children: [Option<[Option<usize>; 2]>; 3],
}

impl Part {
    /// Zero for a part that cannot be split.
    pub fn size(&self) -> f64 {
        match &self.kind {
            Kind::Leaf(leaf) if leaf.longest.is_none() => 0.0,
            Kind::Leaf(_) => extent(self.bounds),
            _ => extent(self.bounds).max(f64::MIN_POSITIVE),
        }
    }
}

impl Leaf {
    /// What a cut across each parameter could win back, of the widths that curvature causes.
    pub fn losses(&self, bends: Vector) -> Vector {
        // A twist is halved by either cut. Cutting the short side would leave ever more slivers that reach an apex.
        let weight = |j: usize| if self.longest == Some(j) { 2.0 } else { 1.0 };
        from_fn(|j| if self.cuttable[j] { weight(j) * bends[j] } else { 0.0 })
    }
}

impl<'a> Side<'a> {
    /// Without a box, equations are searched to `horizon` around the model. None if that holds nothing of the shapes.
    pub fn new(
        shapes: &[Shape],
        trim: Option<Trim<'a>>,
        homes: &'a [&'a Prepared],
        horizon: f64,
        settings: &'a Settings,
    ) -> Option<Self> {
        let mut side =
            Self { shapes: Vec::new(), parts: Vec::new(), root: 0, horizon: f64::INFINITY, trim, homes, settings };
        let mut roots = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            let (body, present) = side.body(shape, horizon, settings)?;
            side.shapes.push(body);
            roots.extend(present.then(|| side.node(index, 0)).flatten());
        }
        side.root = side.group(&mut roots)?;
        Some(side)
    }

    /// The body of a shape, and whether any of it lies in the search box.
    fn body(&mut self, shape: &Shape, horizon: f64, settings: &Settings) -> Option<(Body, bool)> {
        let round = Round::of(shape);
        let home = self.homes.get(self.shapes.len());
        if let Some(map) = home.map_or_else(|| Map::new(shape, settings), |home| home.take_map(settings)) {
            return Some((Body { map, zeros: None, round }, true));
        }
        let zeros = [ZeroSet::new(shape)?];
        let region = if settings.bounds().is_some() {
            search_box(&zeros, settings)
        } else {
            self.horizon = horizon;
            let [x, y, z] = widened(settings.extent().intervals(), self.horizon);
            Some([x, y, if zeros[0].planar { Interval::ZERO } else { z }])
        };
        let (map, [zeros]) = (Map::region(region.unwrap_or([Interval::ZERO; 3])), zeros);
        Some((Body { map, zeros: Some(zeros), round }, region.is_some()))
    }

    fn push(&mut self, bounds: Cell, kind: Kind) -> usize {
        self.parts.push(Part { bounds, kind });
        self.parts.len() - 1
    }

    /// A balanced hierarchy over some parts.
    fn group(&mut self, members: &mut [usize]) -> Option<usize> {
        let bounds = members.iter().map(|&part| self.parts[part].bounds).reduce(hull)?;
        if let [only] = *members {
            return Some(only);
        }
        let axis = (0..3).max_by(|&a, &b| bounds[a].width().total_cmp(&bounds[b].width()))?;
        members.sort_by(|&a, &b| self.parts[a].bounds[axis].mid().total_cmp(&self.parts[b].bounds[axis].mid()));
        let (low, high) = members.split_at_mut(members.len() / 2);
        let children = [self.group(low)?, self.group(high)?];
        Some(self.push(bounds, Kind::Group(children)))
    }

    fn node(&mut self, shape: usize, node: usize) -> Option<usize> {
        let map = &self.shapes[shape].map;
        let (bounds, piece) = (map.bounds(node), map.tree.item(node));
        match map.tree.children(node) {
            Some(children) => Some(self.push(bounds, Kind::Node { shape, children })),
            None => self.leaf(shape, piece, map.piece(piece).domain, bounds, false),
        }
    }

    pub fn coverage(&self, shape: usize, cell: Cell) -> Coverage {
        let trim = self.trim.filter(|_| !self.shapes[shape].map.is_region());
        trim.map_or(Coverage::Inside, |trim| trim(shape, from_fn(|j| [cell[j].lo(), cell[j].hi()])))
    }

    /// None if the box is proved to hold nothing of the shape.
    fn leaf(&mut self, shape: usize, piece: usize, cell: Cell, outer: Cell, is_inside: bool) -> Option<usize> {
        let coverage = if is_inside { Coverage::Inside } else { self.coverage(shape, cell) };
        let (body, domain) = (&self.shapes[shape], self.shapes[shape].map.piece(piece).domain);
        let portion = body.portion(piece, cell, outer, coverage)?;
        let jet = portion.jet;
        let (mut at, mut centre) = (middle(cell), middle(jet.at_centre));
        let mut tangents = jet.slopes.map(|slope| if jet.is_smooth() { middle(slope) } else { [0.0; 3] });
        let mut normal = if body.map.dimension() == 2 { unit(cross(tangents[0], tangents[1])) } else { [0.0; 3] };
        if body.zeros.is_some() {
            normal = portion.equations.map_or([0.0; 3], |(_, normals)| unit(normals[0]));
            let is_near = |site: &Site| meet(widened(jet.range, extent(jet.range)), exactly(site.position)).is_some();
            if let Some(site) = project(body, shape, piece, at).filter(is_near) {
                (at, centre, tangents) = (site.at, site.position, site.tangents);
            }
        }
        let cuttable: [bool; 3] = from_fn(|j| can_cut(cell[j], domain[j]));
        let motion = |j: usize| cell[j].width() * if jet.is_smooth() { jet.speed(j) } else { 1.0 / domain[j].width() };
        let longest = (0..3).filter(|&j| cuttable[j]).max_by(|&a, &b| motion(a).total_cmp(&motion(b)));
        let leaf = Leaf { shape, piece, portion, at, centre, tangents, normal, longest, cuttable, children: [None; 3] };
        Some(self.push(jet.range, Kind::Leaf(Box::new(leaf))))
    }

    /// The parts that make up a part; none if it cannot be split. A leaf is cut across `axis`, or its longest side.
    pub fn split(&mut self, part: usize, axis: Option<usize>) -> Option<[Option<usize>; 2]> {
        let bounds = self.parts[part].bounds;
        match &self.parts[part].kind {
            Kind::Group(children) => Some(children.map(Some)),
            Kind::Single(child) => Some([*child, None]),
            &Kind::Node { shape, children } => {
                let children = children.map(|node| self.node(shape, node));
                self.parts[part].kind = match children {
                    [Some(low), Some(high)] => Kind::Group([low, high]),
                    [low, high] => Kind::Single(low.or(high)),
                };
                Some(children)
            }
            Kind::Leaf(leaf) => {
                let axis = axis.or(leaf.longest)?;
                if let Some(children) = leaf.children[axis] {
                    return Some(children);
                }
                let (shape, piece, is_inside) = (leaf.shape, leaf.piece, leaf.portion.coverage == Coverage::Inside);
                let children =
                    halves(leaf.portion.cell, axis).map(|half| self.leaf(shape, piece, half, bounds, is_inside));
                if let Kind::Leaf(leaf) = &mut self.parts[part].kind {
                    leaf.children[axis] = Some(children);
                }
                Some(children)
            }
        }
    }
}
