//! The end of a proved curve on one pair of faces, and the edges that it crosses there.

use certisect_geometry::{IntersectionCurve, NurbsCurve, Settings};
use certisect_space::ranges::{Ranges, around, hull, meet, widened};

use super::side::{Place, Side};
use crate::cubic::{Position, Uv};
use crate::motion::Motion;
use crate::proof::allowance::{ROUNDING, magnitude};
use crate::proof::joint::{Slab, passage};
use crate::proof::pair::girth;
use crate::steer::{CLIP_BANDS, LONGEST_JOINT, SHALLOWEST, WIDEST_JOINT};

pub(super) struct End {
    pub pair: [usize; 2],
    pub position: Position,
    /// Holds the true end, and whatever of the section lies in the slits there. None if that is not proved.
    pub bounds: Option<Ranges<3>>,
    /// For each side, the edges of its part that may be crossed here.
    pub edges: [Vec<usize>; 2],
}

fn point(curve: &NurbsCurve, side: usize) -> Position {
    curve.point_at(curve.domain()[side])
}

impl End {
    /// The start of the curve, or with `which` 1 its end.
    pub fn new(sides: &[Side; 2], curve: &IntersectionCurve, which: usize, settings: &Settings) -> Self {
        let segment = &curve.segments()[which * (curve.segments().len() - 1)];
        let (pair, position) = ([segment.a_index(), segment.b_index()], point(segment.curve(), which));
        let on: [Option<Uv>; 2] =
            [segment.on_a(), segment.on_b()].map(|on| on.map(|on| point(on, which)).map(|[u, v, _]| [u, v]));
        let own = widened(around([position]), [curve.error_bound() + ROUNDING * magnitude(&position); 3]);
        let mut end = Self { pair, position, bounds: Some(own), edges: Default::default() };
        for side in 0..2 {
            let Some(place) = sides[side].place(pair[side]) else { continue };
            let slab = |radius: f64| sides[1 - side].slab(pair[1 - side], on[1 - side], position, radius);
            if end.cross(side, place, slab, curve.error_bound(), settings).is_none() {
                end.bounds = None;
            }
        }
        end
    }

    /// Takes in the place where the rim of one side's face crosses the other shape, if the rim is near.
    fn cross(
        &mut self,
        side: usize,
        place: Place,
        slab: impl Fn(f64) -> Option<Slab>,
        error: f64,
        settings: &Settings,
    ) -> Option<()> {
        let (instance, part) = (place.instance, &place.instance.part);
        let (skin, local) = (&part.boundary.skins[place.skin], instance.frame.to_local(self.position));
        // Within this of the rim, clipping has proved nothing.
        let band = CLIP_BANDS * (skin.face.edge_error() + error.max(settings.tolerance() / 16.0));
        let Some((arc, t, away)) = skin.nearest_on_rim(local, band + skin.slit) else { return Some(()) };
        let longest = (SHALLOWEST * (band + skin.slit)).min(LONGEST_JOINT * settings.extent().size());
        let mut radii = std::iter::successors(Some(4.0 * (band + skin.slit)), |&radius| {
            (radius < longest).then(|| (4.0 * radius).min(longest))
        });
        let found = radii.find_map(|radius| {
            let Slab { origin, normal, thickness } = slab(radius + away)?;
            let (origin, normal) = (instance.frame.to_local(origin), instance.direction_to_part(normal));
            let slab = Slab { origin, normal, thickness: thickness + instance.rounding() };
            passage(skin, (arc, t), &slab, [band, settings.tolerance() / 1024.0], radius)
        })?;
        if !found.places.is_empty() {
            (girth(&found.bounds) <= WIDEST_JOINT * (band + skin.slit)).then_some(())?;
            let bounds = widened(Motion::out_of(&instance.frame).bounds(&found.bounds), [instance.rounding(); 3]);
            self.bounds = self.bounds.map(|own| hull(own, bounds));
            let is_crossed = |range: [f64; 2]| {
                found.places.iter().any(|[low, high]| *low <= range[0].max(range[1]) && range[0].min(range[1]) <= *high)
            };
            let uses = part.uses(place.skin).iter();
            self.edges[side] = uses.filter(|(range, _)| is_crossed(*range)).map(|(_, edge)| *edge).collect();
        }
        Some(())
    }

    /// Whether the curve may stop here: at the border of an open shell, or of a shape that is no face.
    pub fn is_terminal(&self, sides: &[Side; 2]) -> bool {
        let is_free = |side: usize| match sides[side].place(self.pair[side]) {
            Some(place) => self.edges[side].iter().any(|&edge| place.instance.part.edges[edge].second.is_none()),
            None => self.edges[1 - side].is_empty(),
        };
        is_free(0) || is_free(1)
    }

    /// Whether the faces of the two ends are the same, or share an edge or a vertex that both ends cross.
    pub fn continues(&self, other: &Self, sides: &[Side; 2]) -> bool {
        (0..2).all(|side| {
            let (Some(ours), Some(theirs)) = (sides[side].place(self.pair[side]), sides[side].place(other.pair[side]))
            else {
                return self.pair[side] == other.pair[side];
            };
            let (part, [a, b]) = (&ours.instance.part, [self, other].map(|end| &end.edges[side]));
            let is_near = |vertex: &usize| {
                let vertex = &part.vertices[*vertex];
                let spot = widened(around([ours.instance.frame.to_model(vertex.position)]), [vertex.radius; 3]);
                self.bounds.zip(other.bounds).is_some_and(|(a, b)| {
                    let both = hull(a, b);
                    meet(&widened(both, [girth(&both); 3]), &spot)
                })
            };
            let vertices =
                |edges: &[usize]| edges.iter().flat_map(|&edge| part.edges[edge].vertices).collect::<Vec<_>>();
            let adjoin = || {
                a.iter().any(|edge| b.contains(edge))
                    || vertices(a).iter().filter(|vertex| is_near(vertex)).any(|vertex| vertices(b).contains(vertex))
            };
            ours.number == theirs.number
                && a.iter().chain(b).all(|&edge| part.edges[edge].second.is_some())
                && (ours.skin == theirs.skin || adjoin())
        })
    }
}
