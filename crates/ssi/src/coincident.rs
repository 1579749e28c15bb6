//! Two sheets on one sphere or torus, which charts would have to cover to the last digit.
//!
//! Each is proved to be on the common surface, and one box holds all that they share. So only the boundary is left to
//! find, and only bands along their edges are searched.

use certisect_enclosure::Sheet;
use certisect_geometry::{Elementary, Settings, Surface};
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::elementary::widest_gap;
use crate::guess::likeness::seems_on;
use crate::network::{Network, Patch};
use crate::pair::solve;
use crate::proof::quadric::distance_to_whole;
use crate::proof::system::System;
use crate::search::poles::poles;
use crate::steer;

/// The overlap of two surfaces of one sheet each, if they are on `model` and plainly share one region.
pub(crate) fn overlap(
    system: &System,
    sides: [(&Surface, &Sheet); 2],
    model: &Elementary,
    settings: &Settings,
) -> Option<Network> {
    let goal = 0.5 * widest_gap(settings);
    sides.iter().all(|(surface, _)| seems_on(surface, model, goal)).then_some(())?;
    let [to_a, to_b] = sides.map(|(surface, sheet)| match surface {
        Surface::Elementary(own) if own == model => Some(Bound::ZERO),
        _ => distance_to_whole(sheet, model, goal),
    });
    let (apart, edges) = (to_a? + to_b?, sides.map(|(_, sheet)| edges(sheet)));
    let mut network = solve(system, settings, &bands(system, &edges));
    // On a closed surface the other is one region. Else two boundaries may belong to one ring, or to two regions.
    let is_closed = edges.iter().any(Vec::is_empty);
    let is_one = network.overlaps.len() == 1 || (is_closed && !network.overlaps.is_empty());
    (is_one && network.unresolved.is_empty()).then_some(())?;
    let gap = network.overlaps.iter().map(|own| own.gap).fold(apart, Bound::max);
    let boundary = network.overlaps.drain(..).flat_map(|own| own.boundary).collect();
    let bounds = system.common_bounds().inflated(V4::splat(gap.get()).truncated());
    let rest = if is_closed { Network::default() } else { network };
    Some(Network { overlaps: vec![Patch { bounds, gap, boundary }], ..rest })
}

/// The parameters and their ends at which a sheet has neither a seam nor a pole.
fn edges(sheet: &Sheet) -> Vec<[usize; 2]> {
    let is_edge = |&[k, end]: &[usize; 2]| {
        let axis = &sheet.axes()[k];
        !axis.is_closed() && poles(sheet, k, 0.0).iter().all(|pole| pole.value != axis.domain()[end])
    };
    [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().filter(is_edge).collect()
}

/// Boxes of the unknowns along the edges, which do not overlap. Without edges, one in which to prove a common area.
fn bands(system: &System, edges: &[Vec<[usize; 2]>; 2]) -> Vec<Aabb> {
    let (mut bands, mut rest) = (Vec::new(), Aabb::EVERYTHING);
    for (k, end) in (0..2).flat_map(|side| edges[side].iter().map(move |&[k, end]| (2 * side + k, end))) {
        let (range, mut band) = (system.axes[k].range(end * (system.axes[k].pieces() - 1)), rest);
        let cut = range[end] + steer::EDGE_BAND * (range[1 - end] - range[end]);
        match end {
            0 => (band.hi[k], rest.lo[k]) = (cut, cut),
            _ => (band.lo[k], rest.hi[k]) = (cut, cut),
        }
        bands.push(band);
    }
    if bands.is_empty() {
        for k in 0..2 {
            let [lo, hi] = system.axes[k].range(system.axes[k].pieces() / 2);
            [rest.lo[k], rest.hi[k]] =
                [0.0, steer::EDGE_BAND].map(|share| lo + (crate::limits::CUT + share) * (hi - lo));
        }
        bands.push(rest);
    }
    bands
}
