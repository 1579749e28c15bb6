//! A face's region of the parameter plane, the bands round its boundary, and what is inside it.

use std::ops::Range;

use certisect_interval::counted::UNIT;
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, hull, meet, widened};

pub(crate) use super::cubic::Piece;
use super::cubic::{MAX_DEPTH, Uv};
use super::strip::Side;
use certisect_bernstein::blossom::mix;
use certisect_geometry::limits::DEGREE;

/// The roundings of a control point, in units of the largest coordinate: 11 for each level that extracts a span, and 2
/// for each that halves it, twice over once it is measured from a point of the boundary. See "Bands" in
/// docs/proofs/brep.md.
const ROUNDINGS: usize = 11 * 2 * DEGREE + 2 * 2 * DEGREE * MAX_DEPTH as usize;
/// The narrowest band, as a share of the largest coordinate. All rounding stays below an eighth of it.
const NARROWEST_BAND: f64 = (8 * ROUNDINGS.next_power_of_two()) as f64 * UNIT;
/// No band is narrower than this, so that underflow is far below it.
const ABOVE_UNDERFLOW: f64 = 1e-150;

/// One boundary of the face on its surface, without the copies that lie a period away.
#[derive(Debug, Clone)]
pub(crate) struct Rim {
    /// The loop that holds it, and its pieces, counted within that loop.
    pub of_loop: usize,
    pub pieces: Range<usize>,
    /// The range of each piece that belongs to it. A side of a whole surface is three periods long.
    pub part: [f64; 2],
}

/// How the pieces of a [`Trim`] hang together.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    pub loops: Vec<Range<usize>>,
    /// The ranges of loops that are copies of one another, a period apart.
    pub copies: Vec<Range<usize>>,
    pub rims: Vec<Rim>,
    /// Zero for a parameter in which the surface is not closed.
    pub periods: [f64; 2],
}

#[derive(Debug, Clone)]
pub(crate) struct Trim {
    /// Closed loops, in each of which a piece starts exactly where the last one ends.
    pub pieces: Vec<Piece>,
    pub layout: Layout,
    tree: Tree<Ranges<2>>,
    /// The pieces in order, with those along one circle taken together.
    pub sides: Vec<Side>,
    side_tree: Tree<Ranges<2>>,
    /// The surface's domain.
    pub domain: Ranges<2>,
    /// The largest distance seen between the boundary and the edges that it stands for.
    pub slack: f64,
    /// Whether the face is all of its surface.
    pub is_whole: bool,
    slowest: [f64; 2],
    /// The least and the greatest width of a band in each parameter.
    band_limits: Ranges<2>,
}

impl Trim {
    /// `widest` limits the bands.
    pub fn new(pieces: Vec<Piece>, layout: Layout, domain: Ranges<2>, widest: [f64; 2], slack: f64) -> Self {
        let boxes: Vec<_> = pieces.iter().map(|piece| piece.cubic.bounds()).collect();
        let all = boxes.iter().copied().fold(domain, hull);
        let band_limits = [0, 1].map(|k| {
            let narrowest = (NARROWEST_BAND * all[k][0].abs().max(all[k][1].abs())).max(ABOVE_UNDERFLOW);
            [narrowest, narrowest.max(widest[k])]
        });
        let slowest = [0, 1].map(|k| pieces.iter().map(|piece| piece.speed[k]).fold(f64::INFINITY, f64::min));
        let sides = Side::all_of(&pieces, slack, band_limits[0][0] + band_limits[1][0]);
        let side_box = |side: &Side| boxes[side.pieces.clone()].iter().copied().fold(boxes[side.pieces.start], hull);
        let side_tree = Tree::new(&sides.iter().map(side_box).collect::<Vec<_>>());
        let mut trim = Self {
            pieces,
            layout,
            sides,
            side_tree,
            tree: Tree::new(&boxes),
            domain,
            slack,
            is_whole: false,
            slowest,
            band_limits,
        };
        let interior = |piece: &Piece| widened(domain, trim.band(piece.speed, slack).map(|band| -band));
        trim.is_whole = trim.pieces.iter().all(|piece| !meet(&piece.cubic.bounds(), &interior(piece)))
            && trim.contains(domain.map(|[low, high]| (low + high) / 2.0));
        trim
    }

    /// The steps in each parameter that are about `width` long in the model.
    pub fn band(&self, speed: [f64; 2], width: f64) -> [f64; 2] {
        [0, 1].map(|k| (width / speed[k]).max(self.band_limits[k][0]).min(self.band_limits[k][1]))
    }

    /// The narrowest band: eight times all rounding of each parameter.
    pub fn rounding(&self) -> [f64; 2] {
        self.band_limits.map(|limits| limits[0])
    }

    /// Calls `found` for each piece whose band of about `width` may reach into `bounds`, with that band.
    pub fn pieces_near(&self, bounds: Ranges<2>, width: f64, mut found: impl FnMut(&Piece, [f64; 2])) {
        let widest = widened(bounds, self.band(self.slowest, width));
        self.tree.search(
            |node| meet(node, &widest),
            |index| {
                let (piece, band) = (&self.pieces[index], self.band(self.pieces[index].speed, width));
                if meet(&piece.cubic.bounds(), &widened(bounds, band)) {
                    found(piece, band);
                }
                true
            },
        );
    }

    /// Calls `found` for each side whose band of about `width` may reach into `bounds`.
    pub(super) fn sides_near(&self, bounds: Ranges<2>, width: f64, mut found: impl FnMut(&Side)) {
        let widest = widened(bounds, self.band(self.slowest, width));
        let visit = |index: usize| {
            found(&self.sides[index]);
            true
        };
        self.side_tree.search(|node| meet(node, &widest), visit);
    }

    /// A box of the domain that holds the face, and lies the `share` of the way from its boundary to the domain's sides.
    pub fn inner_domain(&self, share: f64) -> Ranges<2> {
        let used = self.tree.bounds(0).unwrap_or(self.domain);
        [0, 1].map(|k| {
            let ([low, high], [from, to]) = (self.domain[k], used[k]);
            [mix(from, low, share).min(from).max(low), mix(to, high, share).max(to).min(high)]
        })
    }

    /// Whether `point` is in the face. Where the answer is wrong, the boundary is within [`Self::rounding`] of it.
    /// See "Inside" in docs/proofs/brep.md.
    pub fn contains(&self, point: Uv) -> bool {
        let (ray, mut inside) = ([[point[0]; 2], [point[1], f64::INFINITY]], false);
        self.tree.search(
            |node| meet(node, &ray),
            |index| {
                inside ^= self.pieces[index].cubic.crosses_ray(point);
                true
            },
        );
        inside
    }
}
