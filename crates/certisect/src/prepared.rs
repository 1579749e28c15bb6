//! Shapes that are set up once, for many queries.

mod kept;

pub(crate) use kept::Kept;

use crate::merge::merge;
use certisect_brep::Model;
use certisect_geometry::{Bounds, Curve, Error, Intersection, Options, Point, Reason, Settings, Shape};
use certisect_incidence::{self as incidence, Distance};
use certisect_interval::Interval;
use certisect_solid::{Assembly, Location, SolidError};
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, meet};
use certisect_space::vector::{distance, norm};
use std::slice;
use std::time::Duration;

/// A ray goes on this many times as far as any shape can be, so that its far end is clear of them.
const OVERSHOOT: f64 = 1.25;

/// Setting up so many shapes for a distance takes about as long as one search.
const FEW: usize = 32;

/// Shapes or faces under a tree of boxes, which keep what each query works out about them.
///
/// Queries take `&self`, so many threads can share one. Their answers do not depend on earlier ones. It also serves as
/// either side of [`intersect`](crate::intersect) and [`distance`](crate::distance), which then use what it keeps.
///
/// ```
/// use certisect::{Elementary, Frame, Options, Prepared};
///
/// let ring = Prepared::new(&Elementary::torus(Frame::default(), 3.0, 1.0)?)?;
/// assert_eq!(ring.cast([-9.0, 0.0, 0.5], [1.0, 0.0, 0.0], &Options::new())?.points().len(), 4);
///
/// let nearest = ring.project([3.0, 0.0, 5.0], &Options::new())?.expect("the ring has points");
/// assert!(nearest.lower() <= 4.0 && 4.0 <= nearest.upper());
/// # Ok::<(), certisect::Error>(())
/// ```
#[derive(Debug)]
pub struct Prepared {
    shapes: Vec<Shape>,
    content: Content,
    /// The indices of the shapes that have a box, and the boxes.
    bounded: Vec<(usize, Bounds)>,
    tree: Tree<Ranges<3>>,
    unbounded: Vec<usize>,
    extent: Option<Bounds>,
    accuracy: f64,
}

#[derive(Debug)]
enum Content {
    Shapes(Vec<Kept>),
    Faces { model: Model, assembly: Assembly },
}

impl Prepared {
    pub(crate) fn of_shapes(shapes: Vec<Shape>) -> Self {
        let (boxes, kept) = shapes.iter().map(|shape| (shape.bounds(), Kept::new(shape))).unzip();
        Self::of(shapes, boxes, 0.0, Content::Shapes(kept))
    }

    pub(crate) fn of_faces(model: Model, assembly: Assembly) -> Self {
        let (shapes, boxes) =
            model.faces().iter().map(|face| (Shape::from(face.surface().clone()), face.bounds())).unzip();
        Self::of(shapes, boxes, model.accuracy(), Content::Faces { model, assembly })
    }

    fn of(shapes: Vec<Shape>, boxes: Vec<Option<Bounds>>, accuracy: f64, content: Content) -> Self {
        let bounded: Vec<_> = boxes.iter().enumerate().filter_map(|(index, &bounds)| Some((index, bounds?))).collect();
        Self {
            tree: Tree::new(&bounded.iter().map(|(_, bounds)| bounds.ranges()).collect::<Vec<_>>()),
            unbounded: (0..boxes.len()).filter(|&index| boxes[index].is_none()).collect(),
            extent: bounded.iter().map(|&(_, bounds)| bounds).reduce(Bounds::hull),
            shapes,
            content,
            bounded,
            accuracy,
        }
    }

    pub(crate) fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    pub(crate) fn faces(&self) -> Option<(&Model, &Assembly)> {
        if let Content::Faces { model, assembly } = &self.content { Some((model, assembly)) } else { None }
    }

    /// Nothing for faces.
    pub(crate) fn kept(&self) -> &[Kept] {
        if let Content::Shapes(kept) = &self.content { kept } else { &[] }
    }

    /// The solids and open shells, if faces were prepared.
    pub fn assembly(&self) -> Option<&Assembly> {
        self.faces().map(|(_, assembly)| assembly)
    }

    /// Intersects a ray, as the first side, with the shapes. The ray's parameter is the distance, and the points come
    /// nearest first.
    ///
    /// The claims are about a [`Curve::ray`] that ends beyond the shapes, and beyond [`Options::bounds`] if one of them is
    /// unbounded. Its far end is rounded.
    ///
    /// # Errors
    ///
    /// The ray or an option is out of range, or a shape is unbounded and [`Options::bounds`] is not set.
    pub fn cast(
        &self,
        origin: impl Into<[f64; 3]>,
        direction: impl Into<[f64; 3]>,
        options: &Options,
    ) -> Result<Intersection, Error> {
        let (origin, direction) = (origin.into(), direction.into());
        // This names a bad origin before its box is used.
        Curve::ray(origin, direction, 1.0)?;
        let mut extent = self.extent_with(origin);
        if let Some(&index) = self.unbounded.first() {
            let endless = slice::from_ref(&self.shapes[index]);
            extent = extent.hull(options.resolve(endless, endless)?.extent());
        }
        let farthest =
            norm([0, 1, 2].map(|k| extent.ranges()[k].map(|end| (end - origin[k]).abs())).map(|[a, b]| a.max(b)));
        let ray = Curve::ray(origin, direction, if farthest > 0.0 { OVERSHOOT * farthest } else { 1.0 })?;
        let Curve::Nurbs(line) = &ray else { unreachable!("a ray is a spline") };
        let settings = options.clone().or_gap(self.accuracy).resolve_within(extent.hull(line.bounds()))?;
        let ends = [0, 1].map(|end| line.control_points()[end]);
        let near = self.select(|bounds| may_cross(ends, Bounds::new(*bounds).inflated(settings.gap())));
        let (reach, ray) = (line.bounds().inflated(settings.gap() + settings.tolerance()), Shape::from(ray));
        let mut found = match &self.content {
            _ if near.is_empty() => Intersection::empty(settings.tolerance()),
            Content::Shapes(kept) => {
                let part = |&j: &usize| {
                    let found = match self.shapes[j].part_through(reach) {
                        Some(part) => incidence::intersect(&ray, &part, &settings),
                        None => incidence::intersect_prepared(
                            [&ray, &self.shapes[j]],
                            [None, Some(&kept[j].pieces)],
                            &settings,
                        ),
                    };
                    found.reindexed(|_| 0, |_| j)
                };
                merge(near.iter().map(part).filter(|part| !part.is_empty()).collect(), &settings)
            }
            Content::Faces { model, .. } => {
                let found = some_faces(model, &near).intersect_shapes(&[ray], &fixed(options, &settings))?;
                found.swapped().reindexed(|_| 0, |j| near[j])
            }
        };
        nearest_first(&mut found);
        Ok(found)
    }

    /// The [`distance`](crate::distance) from a point, as the first side, to the shapes.
    ///
    /// # Errors
    ///
    /// The point or an option is out of range.
    pub fn project(&self, point: impl Into<[f64; 3]>, options: &Options) -> Result<Option<Distance>, Error> {
        let point = Point::new(point)?;
        self.distance_from(&[point.into()], Bounds::point(point.position()), options)
    }

    /// Whether looking only near the other side pays for the search that finds out how near.
    pub(crate) fn is_large(&self) -> bool {
        self.shapes.len() > FEW && self.unbounded.is_empty()
    }

    /// The distance from shapes that lie within `focus`, as the first side.
    pub(crate) fn distance_from(
        &self,
        query: &[Shape],
        focus: Bounds,
        options: &Options,
    ) -> Result<Option<Distance>, Error> {
        let settings = options.resolve_within(self.extent.into_iter().fold(focus, Bounds::hull))?;
        let among = |near: &[usize]| {
            let found = match &self.content {
                Content::Shapes(kept) => {
                    let (shapes, homes): (Vec<_>, Vec<_>) =
                        near.iter().map(|&j| (self.shapes[j].clone(), &kept[j].pieces)).unzip();
                    settings.install(|| incidence::distance_prepared([query, &shapes], [&[], &homes], &settings))
                }
                Content::Faces { model, .. } => {
                    some_faces(model, near).distance_from_shapes(query, &fixed(options, &settings))?
                }
            };
            Ok::<_, Error>(found.map(|found| found.reindexed(|j| near[j])))
        };
        // The distance to any one shape bounds how far the others need be looked for.
        let first = Vec::from_iter(self.likely_nearest(focus.center()));
        let found = among(&first)?;
        let reach = focus.inflated(found.as_ref().map_or(f64::INFINITY, Distance::upper));
        let near = self.select(|bounds| meet(bounds, &reach.ranges()));
        if near == first { Ok(found) } else { among(&near) }
    }

    /// Where a point is among the solids: inside one, or else at the boundary of one, or outside all.
    ///
    /// Open shells and untrimmed shapes have no inside. See [`Solid::locate`](certisect_solid::Solid::locate).
    ///
    /// # Errors
    ///
    /// The point or an option is out of range.
    pub fn locate(&self, point: impl Into<[f64; 3]>, options: &Options) -> Result<Location, SolidError> {
        let position = Point::new(point)?.position();
        let gap = options.clone().or_gap(self.accuracy).resolve_within(self.extent_with(position))?.gap();
        let (solids, mut known) = (self.assembly().map_or(&[][..], Assembly::solids), Location::Outside);
        for solid in solids.iter().filter(|solid| solid.bounds().inflated(gap).contains(position)) {
            known = match (solid.locate(position, options)?, known) {
                (Location::Inside, _) => return Ok(Location::Inside),
                (Location::Outside, _) | (_, Location::Boundary { .. }) => known,
                (location, _) => location,
            };
        }
        Ok(known)
    }

    fn extent_with(&self, position: [f64; 3]) -> Bounds {
        self.extent.into_iter().fold(Bounds::point(position), Bounds::hull)
    }

    /// The shapes whose boxes are wanted and those without a box, in order.
    fn select(&self, wanted: impl Fn(&Ranges<3>) -> bool) -> Vec<usize> {
        let bounded = self.tree.select(wanted).into_iter().map(|item| self.bounded[item].0);
        let mut indices: Vec<_> = bounded.chain(self.unbounded.iter().copied()).collect();
        indices.sort_unstable();
        indices
    }

    /// A guess, from one descent of the tree.
    fn likely_nearest(&self, position: [f64; 3]) -> Option<usize> {
        let away = |node| {
            let bounds = self.tree.bounds(node)?;
            Some(distance(position, [0, 1, 2].map(|k| position[k].clamp(bounds[k][0], bounds[k][1]))))
        };
        let mut node = away(0).map(|_| 0)?;
        while let Some([left, right]) = self.tree.children(node) {
            node = if away(left) <= away(right) { left } else { right };
        }
        Some(self.bounded[self.tree.item(node)].0)
    }
}

/// The faces share what is worked out about them with the model's.
fn some_faces(model: &Model, indices: &[usize]) -> Model {
    Model::new(indices.iter().map(|&index| model.faces()[index].clone()).collect())
}

/// Options that keep the defaults of the whole model for some of its faces.
fn fixed(options: &Options, settings: &Settings) -> Options {
    let options = options.clone().tolerance(settings.tolerance()).gap(settings.gap());
    // A limit starts anew with each call, and one that has passed must not.
    match settings.interrupted() {
        Some(Reason::MemoryLimit) => options.memory_limit(0),
        Some(_) => options.time_limit(Duration::ZERO),
        None => options,
    }
}

/// False only if the segment is proved to miss the box.
fn may_cross([start, end]: [[f64; 3]; 2], bounds: Bounds) -> bool {
    let within = |k: usize| match bounds.intervals()[k] {
        side if start[k] != end[k] => (side - start[k]) / (Interval::point(end[k]) - start[k]),
        side if side.contains(start[k]) => Interval::ENTIRE,
        _ => Interval::EMPTY,
    };
    !(0..3).map(within).fold(Interval::new(0.0, 1.0), Interval::intersection).is_empty()
}

fn nearest_first(found: &mut Intersection) {
    let along = |index: usize| found.points()[index].on_a().map_or(f64::INFINITY, |[t, _]| t);
    let mut order = Vec::from_iter(0..found.points().len());
    order.sort_by(|&i, &j| along(i).total_cmp(&along(j)));
    found.parts_mut().points = order.iter().map(|&index| found.points()[index].clone()).collect();
    for end in found.all_curves_mut().flat_map(|curve| &mut curve.ends) {
        *end = end.and_then(|old| order.iter().position(|&index| index == old));
    }
}
