//! In a self-intersection, leaves out the contacts by which sheets are put together.

use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::network::Network;
use crate::proof::span::Span;
use crate::proof::speck::Spot;
use crate::proof::system::System;
use crate::steer;

/// Which contacts of an edge with an edge are no findings.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Joints {
    None,
    /// The sheets belong to two surfaces of one list, and any edge of one may be laid against any of the other.
    AnyEdges,
    /// The sheets are parts of one surface with this domain, or one sheet. Only the two sides of one cut, or of a seam that
    /// is too wide to weld, belong together, and only at equal parameters along it.
    Cuts([[f64; 2]; 2]),
}

impl Joints {
    fn hold(self, system: &System, bounds: Aabb, speeds: V4, reach: f64) -> bool {
        let domain = system.domain();
        let depths = [(bounds.hi - domain.lo) * speeds, (domain.hi - bounds.lo) * speeds];
        let is_on = |k: usize, end: usize| depths[end][k] <= steer::JOINT_REACH * reach;
        match self {
            Self::None => false,
            Self::AnyEdges => [0, 2].into_iter().all(|k| (0..4).any(|wall| is_on(k + wall / 2, wall % 2))),
            Self::Cuts(whole) => [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().any(|(k, end)| {
                let edges = [system.axes[k].domain()[end], system.axes[k + 2].domain()[1 - end]];
                let are_paired = edges[0] == edges[1] || edges == [whole[k][end], whole[k][1 - end]];
                let (ours, theirs) = (1 - k, 3 - k);
                // A parameter may come to rest along the cut, and then has room to differ.
                let speed = |x: V4| speeds[ours].min(system.speeds(&system.jet(x, false))[ours]);
                let is_level = |x: V4| (x[ours] - x[theirs]).abs() * speed(x) <= steer::JOINT_REACH * reach;
                are_paired && is_on(k, end) && is_on(k + 2, 1 - end) && is_level(bounds.lo) && is_level(bounds.hi)
            }),
        }
    }

    pub fn leave_out(self, system: &System, gap: f64, network: &mut Network) {
        if matches!(self, Self::None) {
            return;
        }
        let is_joint = |span: &Span| {
            !span.is_arc()
                && self.hold(system, span.params().bounds(), system.pace(span.piece), span.error().get() + gap)
        };
        network.paths.retain(|path| {
            // The way into a contact point, as at a pole, may leave the edges. That point then stands for it.
            let reach = |span: &Span, spot: &Spot| span.model().bounds().farthest_from(spot.position) + span.error();
            let host = |span: &Span| {
                let spots = path.ends.iter().filter_map(|end| end.spot).map(|index| (index, &network.spots[index]));
                spots
                    .map(|(index, spot)| (index, reach(span, spot), spot.reach))
                    .find(|own| own.1.is_within(steer::OUTSKIRTS * own.2))
            };
            let hosts: Option<Vec<_>> = path.spans().iter().filter(|span| !is_joint(span)).map(host).collect();
            let Some(hosts) = hosts.filter(|hosts| hosts.len() < path.spans().len()) else { return true };
            for (index, radius, _) in hosts {
                network.spots[index].radius = network.spots[index].radius.max(radius);
            }
            false
        });
        let mut kept: Vec<bool> = network
            .spots
            .iter()
            .map(|spot| {
                let speeds = system.pace(system.locate(spot.x));
                !self.hold(system, Aabb::of_points([spot.x]), speeds, spot.radius.get() + spot.reach + gap)
            })
            .collect();
        network.paths.iter().flat_map(|path| path.ends).filter_map(|end| end.spot).for_each(|spot| kept[spot] = true);
        for spot in network.paths.iter_mut().flat_map(|path| &mut path.ends).flat_map(|end| &mut end.spot) {
            *spot = kept[..*spot].iter().filter(|&&kept| kept).count();
        }
        let mut flags = kept.iter();
        network.spots.retain(|_| flags.next() == Some(&true));
    }
}
