//! Finds the pairs of faces that may meet, intersects and clips each, and joins the results.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use certisect_geometry::{
    Bounds, CurveKind, Intersection, IntersectionCurve, IntersectionPoint, Overlap, PointKind, Settings, Shape,
    Surface, parts,
};
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, meet};
use certisect_ssi::{Prepared, intersect_plainly, intersect_prepared, join, name_forms};
use rayon::prelude::*;

use crate::absorb::{Absorber, foot};
use crate::clip::{Clip, LEAST_ERROR};
use crate::member::Member;
use crate::overlap::are_at_an_angle;
use crate::proof::coincide::one_surface;
use crate::proof::cull::{candidates, surroundings};
use crate::proof::screen::{Clearance, Screen};
use crate::proof::surface::{is_embedded, whole_sphere};
use crate::steer::OWN_PAIRS;
use crate::stitch::{Stitch, regrouped};
use crate::stretch::SHORT;

/// The share of the tolerance that the surfaces' curves may use. The rest pays for rounding when they are cut.
const TOLERANCE_SHARE: f64 = 63.0 / 64.0;

/// The default gap for exact shapes, as a share of the largest coordinate: 2⁻⁴⁶.
const ROUNDING_GAP: f64 = 64.0 * f64::EPSILON;

/// The widest gap between faces that a stated accuracy opens, as a share of the model's size, unless their edges are as
/// bad. Some files state an accuracy as coarse as their fillets.
const WIDEST_GAP: f64 = 1e-4;

/// Gaps and bands allow this many times the edge errors, which are only sampled, and to which either face may add.
const EDGE_ERRORS: f64 = 4.0;
/// The longest reach between loose ends, as a share of the model's size. A wider gap is a hole in the model.
const LONGEST_JOIN: f64 = 1e-3;
/// Blur lengthens a curve by up to this many times its error bound.
const BLUR: f64 = 16.0;
/// A result that keeps less than this share of another's length has lost curves.
const MOST: f64 = 0.5;
/// The length of true curves that a contact stands for, with a tenth to spare: two arcs along a valley, and round a
/// touch a loop whose radius is its bound.
const ARCS_OF_A_VALLEY: f64 = 2.2;
const LOOP_OF_A_TOUCH: f64 = 7.0;

/// The shapes of one side, each prepared when a pair first needs it.
pub(crate) struct Side<'a> {
    members: Vec<&'a Member>,
    prepared: Vec<OnceLock<Prepared>>,
}

impl<'a> Side<'a> {
    pub fn new(members: Vec<&'a Member>) -> Self {
        Self { prepared: members.iter().map(|_| OnceLock::new()).collect(), members }
    }

    fn prepared(&self, index: usize, surface: &Surface, settings: &Settings) -> &Prepared {
        // Preparing inside the lock could deadlock: a thread that waits for rayon takes on other pairs.
        self.prepared[index].get().unwrap_or_else(|| {
            let prepared = Prepared::new(surface, settings);
            self.prepared[index].get_or_init(|| prepared)
        })
    }

    fn tree(&self, settings: &Settings) -> Tree<Ranges<3>> {
        Tree::new(&self.members.iter().map(|member| surroundings(member, settings).ranges()).collect::<Vec<_>>())
    }
}

/// `accuracy` is the one that the models state.
pub(crate) fn intersect(
    a: &Side,
    b: &Side,
    accuracy: f64,
    settings: &Settings,
    stitch: Option<&dyn Stitch>,
) -> Intersection {
    let faces = a.tree(settings);
    let pairs_of = |j: usize| candidates(&faces, b.members[j], settings).into_iter().map(move |i| [i, j]);
    // An unbounded shape has no edge for a curve to cross, and the curves of nearby planes must not be confused.
    let (bounded, unbounded): (Vec<_>, Vec<_>) = (0..b.members.len()).partition(|&j| b.members[j].bounds.is_some());
    let mut groups: Vec<Vec<[usize; 2]>> = unbounded.into_iter().map(|j| pairs_of(j).collect()).collect();
    groups.push(bounded.into_iter().flat_map(pairs_of).collect());
    let groups = regrouped(groups, stitch);
    Job { stitch, ..Job::new([a, b], false, &groups, accuracy, settings) }.run(&groups)
}

pub(crate) fn self_intersect(side: &Side, accuracy: f64, settings: &Settings) -> Intersection {
    let faces = side.tree(settings);
    let pairs_of = |j: usize| {
        candidates(&faces, side.members[j], settings).into_iter().filter(move |&i| i <= j).map(move |i| [i, j])
    };
    let groups = [(0..side.members.len()).flat_map(pairs_of).collect()];
    Job::new([side, side], true, &groups, accuracy, settings).run(&groups)
}

struct Job<'a> {
    sides: [&'a Side<'a>; 2],
    is_self: bool,
    settings: &'a Settings,
    /// For one pair of surfaces.
    inner: Settings,
    /// Whether the gap is the one that the models state, and not the caller's.
    is_gap_stated: bool,
    /// With no more gap than rounding causes.
    finest: Settings,
    done: AtomicUsize,
    total: usize,
    stitch: Option<&'a dyn Stitch>,
}

impl<'a> Job<'a> {
    fn new(
        sides: [&'a Side<'a>; 2],
        is_self: bool,
        groups: &[Vec<[usize; 2]>],
        accuracy: f64,
        settings: &'a Settings,
    ) -> Self {
        let inner = settings.without_progress().with_tolerance(settings.tolerance() * TOLERANCE_SHARE);
        let finest = settings.with_gap(settings.gap().min(ROUNDING_GAP * settings.extent().largest_coordinate()));
        Self {
            is_gap_stated: settings.gap() == accuracy,
            sides,
            is_self,
            settings,
            inner,
            finest,
            done: AtomicUsize::new(0),
            total: groups.iter().map(Vec::len).sum(),
            stitch: None,
        }
    }

    fn run(&self, groups: &[Vec<[usize; 2]>]) -> Intersection {
        let joined: Vec<Intersection> =
            groups.par_iter().filter(|pairs| !pairs.is_empty()).map(|pairs| self.group(pairs)).collect();
        let mut all = Intersection::empty(self.settings.tolerance());
        joined.into_iter().for_each(|part| all.append(part));
        all
    }

    fn members(&self, pair: [usize; 2]) -> [&'a Member; 2] {
        [0, 1].map(|side| self.sides[side].members[pair[side]])
    }

    fn group(&self, pairs: &[[usize; 2]]) -> Intersection {
        let found = pairs.par_iter().map(|&pair| (pair, self.pair(pair)));
        let mut parts: Vec<_> = found.filter(|(_, part)| !part.is_empty()).collect();
        let slacks = parts.iter().flat_map(|&(pair, _)| self.members(pair).map(Member::slack));
        let (settings, slack) = (self.settings, slacks.fold(0.0, f64::max));
        let reach =
            |widths: f64| (widths * (slack + settings.tolerance())).min(LONGEST_JOIN * settings.extent().size());
        let surface = |side: usize, index: usize| self.sides[side].members.get(index)?.surface();
        let named = |found| name_forms(found, surface, &self.finest);
        let sewn = self.stitch.map_or(Vec::new(), |stitch| stitch.take(&mut parts, &named, settings));
        // Overlaps stay out of the join, which would charge their boundaries for every wide contact beside them.
        let mut absorber =
            Absorber::new(parts.iter_mut().flat_map(|part| part.1.parts_mut().overlaps.drain(..)).collect());
        for (pair, part) in parts.iter_mut().take_while(|_| settings.interrupted().is_none()) {
            absorber.absorb(part, &Clip { members: self.members(*pair), is_self: self.is_self, settings }, reach(2.0));
        }
        // Cutting forgets which faces a segment is on.
        let parts = parts.into_iter().map(|([i, j], part)| part.reindexed(|_| i, |_| j)).collect();
        let mut joined = join(parts, reach(2.0), &self.finest);
        // Clipping takes short stretches for points, and a stated accuracy may be as coarse as the smallest faces.
        // So the longer reach only joins what the shorter one leaves open.
        let longer = reach(2.0 * SHORT).max(settings.gap());
        if joined.curves().iter().any(|curve| !curve.is_closed()) {
            let curves = joined.parts_mut().curves.extract_if(.., |curve| curve.is_closed()).collect();
            joined = join(vec![joined], longer, &self.finest);
            joined.parts_mut().curves.splice::<_, Vec<_>>(..0, curves);
        }
        joined.parts_mut().overlaps = absorber.overlaps;
        let mut all = named(without_covered_points(joined, longer, settings));
        all.parts_mut().curves.splice(..0, sewn);
        all
    }

    /// A coarse gap is there to find designed contact. Where it only blurs a crossing, or defeats the solver, the
    /// surfaces are resolved as they are.
    fn solve(&self, members: [&Member; 2], gap: f64, solve: impl Fn(&Settings) -> Intersection) -> Intersection {
        let coarse = solve(&self.inner.with_gap(gap));
        let crosses = |curve: &IntersectionCurve| curve.kind() == CurveKind::Transversal;
        // A face that folds has countless crossings of its own below the gap.
        let is_blurred = !std::ptr::eq(members[0], members[1])
            && coarse.points().is_empty()
            && coarse.overlaps().is_empty()
            && coarse.curves().iter().all(crosses)
            && coarse.curves().iter().any(|curve| curve.error_bound() > self.settings.tolerance());
        if self.finest.gap() == gap || self.inner.interrupted().is_some() {
            return coarse;
        }
        let is_chance = |overlap: &Overlap| are_at_an_angle(members, overlap.bounds());
        let overlaps_by_chance = !std::ptr::eq(members[0], members[1])
            && !coarse.overlaps().is_empty()
            && coarse.overlaps().iter().all(is_chance);
        if coarse.is_complete() && !is_blurred && !overlaps_by_chance {
            return coarse;
        }
        let fine = solve(&self.inner.with_gap(self.finest.gap()));
        // Contact along the edge of a surface may vanish without the gap. Blur only lengthens a curve by its error.
        let sharp =
            coarse.curves().iter().map(|curve| (curve.length() - BLUR * curve.error_bound()).max(0.0)).sum::<f64>();
        let is_as_long = fine.curves().iter().map(IntersectionCurve::length).sum::<f64>() > MOST * sharp;
        if fine.is_complete() && (is_as_long || !coarse.is_complete()) { fine } else { coarse }
    }

    fn gap_between(&self, members: [&Member; 2]) -> f64 {
        let widest =
            WIDEST_GAP * self.settings.extent().size() + EDGE_ERRORS * (members[0].slack() + members[1].slack());
        if self.is_gap_stated { self.settings.gap().min(widest.max(self.finest.gap())) } else { self.settings.gap() }
    }

    /// What the screen must prove for a pair to have no findings.
    fn clearance(&self, members: [&Member; 2]) -> Clearance {
        let (gap, tolerance) = (self.gap_between(members), self.settings.tolerance());
        if !self.is_self {
            return Clearance { band: 0.0, margin: gap, parallel_margin: gap };
        }
        let band = gap + EDGE_ERRORS * (members[0].slack() + members[1].slack() + tolerance);
        // Beside a sharp edge, neighbours are within the gap of each other far beyond the band.
        let are_neighbours = std::ptr::eq(members[0], members[1]) || members[0].adjoins(members[1], band);
        let margin = gap.min(LEAST_ERROR * tolerance).max(self.finest.gap());
        Clearance { band, margin, parallel_margin: if are_neighbours { margin } else { gap } }
    }

    fn pair(&self, [i, j]: [usize; 2]) -> Intersection {
        let found = self.screened([i, j]).reindexed(|_| i, |_| j);
        self.settings.report(self.done.fetch_add(1, Ordering::Relaxed) + 1, self.total);
        found
    }

    fn screened(&self, [i, j]: [usize; 2]) -> Intersection {
        let (members, is_one) = (self.members([i, j]), self.is_self && i == j);
        if is_one && members[0].surface().is_some_and(is_embedded) {
            return Intersection::empty(self.settings.tolerance());
        }
        if let Some(found) = (!is_one).then(|| self.plainly(members)).flatten() {
            return found;
        }
        let clipped = |settings: &Settings, gap: f64| {
            self.clipped([i, j], &Clip { members, is_self: self.is_self, settings }, gap)
        };
        let are_faces = members.iter().all(|member| member.bounds.is_some() && member.trim.is_some());
        let screen =
            |clearance| Some((Screen::new(&members[usize::from(is_one)..], clearance, self.settings)?, clearance));
        let is_wanted = are_faces && self.settings.interrupted().is_none();
        let Some((mut screen, clearance)) = is_wanted.then(|| self.clearance(members)).and_then(screen) else {
            return clipped(self.settings, self.settings.gap());
        };
        if let Some(parted) = if is_one { screen.part_briefly(OWN_PAIRS) } else { screen.part(None) } {
            return parted.findings(self.settings.tolerance());
        }
        // A surface against itself needs the whole gap to weld its seams.
        let gap = if is_one { self.settings.gap() } else { clearance.parallel_margin };
        let mut found = clipped(&self.settings.with_gap(self.gap_between(members)), gap);
        screen.drop_parted(&mut found);
        found
    }

    /// The intersection of two faces whose surfaces have a closed form, which takes less than screening them.
    fn plainly(&self, members: [&Member; 2]) -> Option<Intersection> {
        let [a @ Surface::Elementary(_), b @ Surface::Elementary(_)] =
            [members[0].surface()?, members[1].inner_surface()?]
        else {
            return None;
        };
        let are_faces = members.iter().all(|member| member.bounds.is_some() && member.trim.is_some());
        let (gap, settings) = match are_faces {
            true => (self.clearance(members).parallel_margin, &self.settings.with_gap(self.gap_between(members))),
            false => (self.settings.gap(), self.settings),
        };
        let whole = self.one_surface(members, gap).or_else(|| {
            let plainly = |a: &Surface, b: &Surface| intersect_plainly(a, b, &self.inner.with_gap(gap));
            plainly(a, b).or_else(|| {
                // The walls of part of a sphere meet in its poles, where no curve can be told from them.
                let [first, second] = are_faces.then(|| [a, b].map(whole_sphere))?;
                first.as_ref().or(second.as_ref())?;
                plainly(first.as_ref().unwrap_or(a), second.as_ref().unwrap_or(b))
            })
        })?;
        let is_broad = broad_length(&whole, self.settings) > 0.0;
        let found = on_faces(&Clip { members, is_self: self.is_self, settings }, whole);
        // A broad contact may be off a face while its arcs are on it, and the rims of one model take the screen.
        (found.is_complete() && if found.is_empty() { !is_broad } else { !self.is_self }).then_some(found)
    }

    /// The intersection of the whole shapes, cut down to the faces.
    ///
    /// A contact is clipped by its middle. The middle of a broad one can be off a face while arcs that it stands for
    /// are on it, so where much of one is dropped, the surfaces are also resolved as they are.
    fn clipped(&self, pair: [usize; 2], clip: &Clip, gap: f64) -> Intersection {
        let broad = |found: &Intersection| broad_length(found, self.settings);
        let whole = self.of_surfaces(pair, gap);
        let before = broad(&whole);
        let coarse = on_faces(clip, whole);
        if gap <= self.finest.gap() || broad(&coarse) >= MOST * before || !coarse.overlaps().is_empty() {
            return coarse;
        }
        let fine = on_faces(clip, self.of_surfaces(pair, self.finest.gap()));
        let length = |found: &Intersection| found.curves().iter().map(IntersectionCurve::length).sum::<f64>();
        // A valley stands for two arcs, and a touch for a loop as wide as its bound.
        let accounted = ARCS_OF_A_VALLEY * length(&coarse)
            + LOOP_OF_A_TOUCH * coarse.points().iter().map(IntersectionPoint::error_bound).sum::<f64>();
        if fine.is_complete() && length(&fine) > accounted { fine } else { coarse }
    }

    /// The overlap of two faces whose surfaces are plainly the same. Its boundary is left to clipping.
    fn one_surface(&self, [a, b]: [&Member; 2], gap: f64) -> Option<Intersection> {
        let is_elementary = [a, b].iter().all(|member| matches!(member.surface(), Some(Surface::Elementary(_))));
        // Two whole elementary surfaces have a closed form, with its boundary.
        let is_closed_form = !self.is_self && is_elementary && a.is_whole() && b.is_whole();
        let apart = (!is_closed_form && !std::ptr::eq(a, b)).then(|| one_surface([a, b], gap))??;
        let boxes = || a.bounds.into_iter().chain(b.bounds);
        let (bounds, smaller) = (boxes().reduce(Bounds::hull)?, boxes().min_by(|a, b| a.size().total_cmp(&b.size()))?);
        // A sliver is within a coarse gap of any surface through it.
        if !is_elementary && !apart.is_within(self.finest.gap()) && are_at_an_angle([a, b], smaller) {
            return None;
        }
        let overlaps =
            vec![parts::Overlap { bounds, gap: apart.at_least(self.finest.gap()), boundary: Vec::new() }.into()];
        Some(parts::Intersection { overlaps, ..parts::Intersection::new(self.inner.tolerance()) }.into())
    }

    /// The intersection of the whole shapes.
    fn of_surfaces(&self, [i, j]: [usize; 2], gap: f64) -> Intersection {
        let (members, settings) = (self.members([i, j]), &self.inner);
        if let Some(overlap) = self.one_surface(members, gap) {
            return overlap;
        }
        match (settings.interrupted(), &members[0].shape, &members[1].shape) {
            (Some(reason), ..) => Intersection::all_unresolved(settings.tolerance(), settings.extent(), reason),
            (_, Shape::Surface(surface), _) if self.is_self && i == j => self
                .solve(members, gap, |settings| certisect_ssi::self_intersect(std::slice::from_ref(surface), settings)),
            (_, Shape::Surface(a), Shape::Surface(b)) => self.solve(members, gap, |settings| {
                // A surface is prepared once for all its pairs, and so not with the gap of any one.
                let side = |side: usize, index: usize, surface| self.sides[side].prepared(index, surface, &self.inner);
                intersect_prepared(side(0, i, a), side(1, j, b), settings)
            }),
            (_, a, b) => certisect_incidence::intersect(a, b, settings),
        }
    }
}

/// About the length of the contacts that are broader than the tolerance.
fn broad_length(found: &Intersection, settings: &Settings) -> f64 {
    let is_broad = |error_bound: f64| error_bound > settings.tolerance();
    let points = found.points().iter().map(IntersectionPoint::error_bound).filter(|&bound| is_broad(bound));
    let curves = found.curves().iter().filter(|curve| is_broad(curve.error_bound()));
    curves.map(IntersectionCurve::length).chain(points).sum()
}

/// Cuts the intersection of two whole shapes down to their faces.
fn on_faces(clip: &Clip, found: Intersection) -> Intersection {
    let parts::Intersection { curves, points, overlaps, unresolved, tolerance: _ } = found.into_parts();
    let mut keep: Vec<bool> = points.iter().map(|point| clip.admits(point)).collect();
    let mut kept = parts::Intersection { points, ..parts::Intersection::new(clip.settings.tolerance()) };
    for curve in curves {
        clip.add_curve(curve, &mut kept);
    }
    clip.add_overlaps(overlaps, &mut kept);
    for region in unresolved {
        clip.add_unresolved(region.bounds(), region.reason(), &mut kept);
    }
    keep.resize(kept.points.len(), true);
    let mut kept = Intersection::from(kept);
    kept.retain_points(&keep);
    kept
}

/// Drops the points at which one face touches what other faces carry on, and those that several faces report.
fn without_covered_points(mut found: Intersection, reach: f64, settings: &Settings) -> Intersection {
    if found.points().iter().all(|point| point.kind() == PointKind::Branch) {
        return found;
    }
    let curves = || found.curves().iter().chain(found.overlaps().iter().flat_map(|overlap| overlap.boundary()));
    let splines: Vec<_> = curves().flat_map(IntersectionCurve::segments).map(|segment| segment.curve()).collect();
    let spline_tree = Tree::new(&splines.iter().map(|spline| spline.bounds().ranges()).collect::<Vec<_>>());
    let near = |point: &IntersectionPoint| Bounds::point(point.position()).inflated(reach).ranges();
    let point_tree =
        Tree::new(&found.points().iter().map(|point| point.position().map(|x| [x; 2])).collect::<Vec<_>>());
    let mut keep: Vec<bool> = found.points().iter().map(|point| point.kind() == PointKind::Branch).collect();
    curves().flat_map(IntersectionCurve::ends).flatten().for_each(|end| keep[end] = true);
    for (index, point) in found.points().iter().enumerate() {
        let is_on = |spline: usize| foot(splines[spline], point.position(), reach).is_some();
        // Two proved points of one pair of shapes are two points, however close.
        let repeats = |other: usize| {
            let pair = |point: &IntersectionPoint| [point.a_index(), point.b_index()];
            keep[other] && (pair(&found.points()[other]) != pair(point) || point.gap().is_some())
        };
        keep[index] |= settings.interrupted().is_some()
            || !(point_tree.select(|node| meet(node, &near(point))).into_iter().any(repeats)
                || spline_tree.select(|node| meet(node, &near(point))).into_iter().any(is_on));
    }
    found.retain_points(&keep);
    found
}
