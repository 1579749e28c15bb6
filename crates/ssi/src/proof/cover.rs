//! The chains found so far, indexed so that a cell can ask whether they account for its solutions.
//!
//! This is the single-component test (*Cover* in `docs/proofs.md`).

use certisect_interval::counted::{UNIT, V4};
use certisect_space::Aabb;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::proof::cell::{Cell, Settled};
use crate::proof::chain::Chain;
use crate::proof::line::ThickLine;
use crate::proof::link::{Link, Proof};
use crate::proof::node::{Mark, Node};
use crate::proof::system::{Piece, System};

/// Consecutive claims lie along an arc, so this many share a box that is tested first.
const GROUP: usize = 8;

#[derive(Debug)]
struct Stake {
    /// In the parameters of the bucket's piece.
    bounds: Aabb,
    chain: u32,
    link: u32,
    /// Every solution in `bounds` is on the chain, and not only those in a band.
    whole: bool,
    mirrored: bool,
}

#[derive(Debug, Default)]
struct Bucket {
    claims: Vec<Stake>,
    groups: SmallVec<[Aabb; 1]>,
}

impl Bucket {
    fn push(&mut self, claim: Stake) {
        match self.groups.get_mut(self.claims.len() / GROUP) {
            Some(group) => *group = group.union(claim.bounds),
            None => self.groups.push(claim.bounds),
        }
        self.claims.push(claim);
    }
}

#[derive(Debug, Default)]
pub(crate) struct Claims {
    chains: Vec<Chain>,
    /// The ends of the open chains: those that are stuck, and those outside the domain.
    ends: [Vec<Node>; 2],
    buckets: FxHashMap<Piece, Bucket>,
}

impl Claims {
    pub fn into_chains(self) -> Vec<Chain> {
        self.chains
    }

    pub fn count(&self) -> usize {
        self.chains.len()
    }

    /// Whether a chain besides the first `old` ones passes near a cell.
    pub fn has_new_near(&self, cell: Cell, old: usize) -> bool {
        self.meeting(cell.piece, cell.bounds).any(|claim| claim.chain as usize >= old)
    }

    pub fn add(&mut self, system: &System, chain: Chain) {
        let sides = if system.is_self { &[false, true][..] } else { &[false] };
        for &mirrored in sides {
            for (index, link) in chain.links.iter().enumerate().filter(|(_, link)| !link.claim.is_empty()) {
                self.file(system, link, (self.chains.len(), index), mirrored);
            }
            let ends = [chain.links[0].from.reversed(), chain.links[chain.links.len() - 1].to];
            for (end, stop) in ends.into_iter().zip(chain.stops).filter(|_| !chain.is_closed) {
                let end = end.wrapped(system);
                self.ends[usize::from(stop.is_outside)].push(if mirrored { end.mirrored() } else { end });
            }
        }
        self.chains.push(chain);
    }

    /// Enters a link under every piece that it meets.
    fn file(&mut self, system: &System, link: &Link, (chain, index): (usize, usize), mirrored: bool) {
        let flip = |v: V4| if mirrored { v.mirrored() } else { v };
        let bounds = Aabb { lo: flip(link.claim.lo), hi: flip(link.claim.hi) };
        let claim = |bounds, whole| Stake { bounds, chain: chain as u32, link: index as u32, whole, mirrored };
        if let Proof::Band(band) = &link.proof {
            let [u, v, s, t] = band.strand.piece;
            let piece = if mirrored { [s, t, u, v] } else { [u, v, s, t] };
            return self.buckets.entry(piece).or_default().push(claim(bounds, false));
        }
        let region = bounds.region();
        let parts = [0, 1, 2, 3].map(|k| system.axes[k].parts(region.centre[k], region.radius[k]).unwrap_or_default());
        for (u, v) in parts[0].iter().flat_map(|u| parts[1].iter().map(move |v| (u, v))) {
            for (s, t) in parts[2].iter().flat_map(|s| parts[3].iter().map(move |t| (s, t))) {
                // The claim was shrunk by the fuzz of this move when it was made.
                let shift = V4([u.shift, v.shift, s.shift, t.shift]);
                let moved = Aabb { lo: bounds.lo - shift, hi: bounds.hi - shift };
                self.buckets.entry([u.piece, v.piece, s.piece, t.piece]).or_default().push(claim(moved, true));
            }
        }
    }

    /// The ends that are stuck and, if asked for, those outside the domain. Their tangents point off their chains.
    pub fn ends(&self, outside_too: bool) -> impl Iterator<Item = &Node> {
        self.ends[..1 + usize::from(outside_too)].iter().flatten()
    }

    #[inline]
    fn meeting(&self, piece: Piece, bounds: Aabb) -> impl Iterator<Item = &Stake> {
        let groups = self
            .buckets
            .get(&piece)
            .into_iter()
            .flat_map(|bucket| bucket.groups.iter().zip(bucket.claims.chunks(GROUP)));
        groups
            .filter(move |(group, _)| group.meets(bounds))
            .flat_map(|(_, claims)| claims)
            .filter(move |claim| claim.bounds.meets(bounds))
    }

    fn any_link(&self, system: &System, node: &Mark, test: impl Fn(&Link, &Mark) -> bool) -> bool {
        let node = node.wrapped(system);
        self.meeting(system.locate(node.x), node.enclosure()).any(|claim| {
            let link = &self.chains[claim.chain as usize].links[claim.link as usize];
            test(link, &if claim.mirrored { node.mirrored() } else { node }.near(system, link.centre()))
        })
    }

    /// Whether the solution near `node` is provably on a chain.
    pub fn hold(&self, system: &System, node: &Node) -> bool {
        self.any_link(system, node, |link, mark| link.holds(&Node(*mark)))
    }

    /// Whether it may be.
    pub fn touch(&self, system: &System, node: &Mark) -> bool {
        self.any_link(system, node, Link::touches)
    }

    /// Whether a band passes near `bounds`. No box can be shown to be covered by one.
    pub fn has_band_near(&self, piece: Piece, bounds: Aabb) -> bool {
        self.meeting(piece, bounds).any(|claim| !claim.whole)
    }

    /// Whether one link accounts for every solution of `piece` in `bounds`.
    #[inline]
    pub fn cover_box(&self, piece: Piece, bounds: Aabb) -> bool {
        self.meeting(piece, bounds).any(|claim| claim.whole && claim.bounds.contains(bounds))
    }

    /// Settles a cell for which that holds.
    #[inline]
    pub fn exclude(&self, cell: Cell) -> Result<(), Settled> {
        Settled::when(self.cover_box(cell.piece, cell.bounds))
    }

    /// The stretches of `range` over which the links do not account for the solutions on `line` that are in `cell`.
    ///
    /// There is at least one.
    pub fn uncovered(
        &self,
        Cell { bounds: cell, piece }: Cell,
        line: &ThickLine,
        range: [f64; 2],
    ) -> Result<SmallVec<[[f64; 2]; 2]>, Settled> {
        let region = line.region;
        // A limit below is rounded five times, and twice more on its way to λ, at magnitudes of at most twice these.
        let per_unit = V4::ONE / region.radius;
        let rounding =
            (region.centre.abs() * per_unit + line.centre.abs() + line.slope.abs() + V4::ONE) * (16.0 * UNIT);
        let width = (line.width + rounding).up();
        let per_slope = V4::ONE / line.slope.map(|slope| if slope.abs() < 1e-200 { 1e-200 } else { slope });
        let mut covered = SmallVec::<[[f64; 2]; 8]>::new();
        for claim in self.meeting(piece, cell).filter(|claim| claim.whole) {
            // A side of the claim that is beyond the cell's own constrains nothing.
            let side = |own: V4, cell: V4, sign: f64| {
                let limit = (own - region.centre) * per_unit - line.centre - width * sign;
                V4::from_fn(|k| if (own[k] - cell[k]) * sign >= 0.0 { f64::INFINITY * sign } else { limit[k] })
            };
            let (lower, upper) = (side(claim.bounds.lo, cell.lo, -1.0), side(claim.bounds.hi, cell.hi, 1.0));
            let (first, second) = (lower * per_slope, upper * per_slope);
            let (from, to) = (first.min(second).largest(), -(-first.max(second)).largest());
            if lower.at_most(upper) && from <= to {
                covered.push([from, to]);
            }
        }
        covered.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut open, mut reached) = (SmallVec::new(), range[0]);
        for [from, to] in covered.into_iter().filter(|[from, to]| *from <= range[1] && *to >= range[0]) {
            if from > reached {
                open.push([reached, from]);
            }
            reached = reached.max(to);
            if reached >= range[1] {
                return if open.is_empty() { Err(Settled(())) } else { Ok(open) };
            }
        }
        open.push([reached, range[1]]);
        Ok(open)
    }
}

#[cfg(test)]
mod tests;
