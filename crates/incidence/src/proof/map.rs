//! Shapes with parameters, as grids of analytic pieces under a tree of boxes (*Shapes as expressions*).

use super::boxes::{Cell, Vector, exactly, extent, length_bound, middle, widened};
use super::model::{Models, between, is_known, line, zeros};
use crate::steer::ALWAYS_BOUNDED;
use certisect_expr::{Expr, Tape};
use certisect_geometry::analytic::{AnalyticCurve, AnalyticSurface, Join, PowerPatch};
use certisect_geometry::known::KnownShape;
use certisect_geometry::{Curve, Settings, Shape, Surface};
use certisect_interval::Interval;
use certisect_space::Tree;
use certisect_space::vector::norm;
use certisect_taylor::Univariate;
use std::array::from_fn;
use std::cell::{OnceCell, RefCell};

/// A map from up to three parameters to model space.
pub(crate) struct Map {
    /// The ends of the pieces, for each parameter.
    pub breaks: Vec<Vec<f64>>,
    /// The pieces' boxes, and the tree over them.
    boxes: Vec<Cell>,
    pub tree: Tree<Cell>,
    source: Source,
    pieces: Vec<OnceCell<Box<Piece>>>,
    /// For an offset, the shape that is offset and the distance.
    base: Option<(Box<Map>, f64)>,
}

enum Source {
    Curve(AnalyticCurve),
    Surface(AnalyticSurface),
    /// The identity on a box. Each side of positive length is a parameter.
    Region(Cell),
}

impl Map {
    /// None for a shape that is given by equations. After an interruption, pieces get the box of the whole shape.
    pub fn new(shape: &Shape, settings: &Settings) -> Option<Self> {
        let whole = shape.bounds()?.intervals();
        let shortcut = |id: usize| (id > ALWAYS_BOUNDED && settings.interrupted().is_some()).then_some(whole);
        let base = match shape {
            Shape::Curve(Curve::Offset(offset)) => Some((offset.base().clone().into(), offset.distance())),
            Shape::Surface(Surface::Offset(offset)) => Some((offset.base().clone().into(), offset.distance())),
            _ => None,
        };
        let base = base.and_then(|(base, distance)| Some((Box::new(Self::new(&base, settings)?), distance.abs())));
        let map = match shape.known() {
            KnownShape::Point(point) => Self::region(exactly(point.position())),
            KnownShape::Curve(curve) => {
                curve.analytic().map(|c| Self::build(vec![c.breaks.clone()], Source::Curve(c), shortcut))?
            }
            KnownShape::Surface(surface) => {
                surface.analytic().map(|s| Self::build(s.breaks.to_vec(), Source::Surface(s), shortcut))?
            }
        };
        Some(Self { base, ..map })
    }

    pub fn region(bounds: Cell) -> Self {
        let breaks = bounds.iter().filter(|side| side.width() > 0.0).map(|side| vec![side.lo(), side.hi()]);
        Self::build(breaks.collect(), Source::Region(bounds), |_| None)
    }

    /// `shortcut` may give a box to use in place of a piece's own.
    fn build(breaks: Vec<Vec<f64>>, source: Source, shortcut: impl Fn(usize) -> Option<Cell>) -> Self {
        let counts = [0, 1].map(|axis| breaks.get(axis).map_or(1, |breaks| breaks.len() - 1));
        let own = |id: usize| match &source {
            Source::Curve(curve) => curve.bounds(id),
            Source::Surface(surface) => surface.bounds(id / counts[1], id % counts[1]),
            Source::Region(bounds) => *bounds,
        };
        let boxes: Vec<Cell> = (0..counts[0] * counts[1]).map(|id| shortcut(id).unwrap_or_else(|| own(id))).collect();
        let (tree, pieces) = (Tree::grid(counts, |id| boxes[id]), boxes.iter().map(|_| OnceCell::new()).collect());
        Self { breaks, boxes, tree, source, pieces, base: None }
    }

    pub fn dimension(&self) -> usize {
        self.breaks.len()
    }

    pub fn is_region(&self) -> bool {
        matches!(self.source, Source::Region(_))
    }

    /// The box of a node of the tree. Node zero is the whole map.
    pub fn bounds(&self, node: usize) -> Cell {
        self.tree.bounds(node).expect("a map has a piece")
    }

    /// The number of pieces along a parameter.
    pub fn count(&self, axis: usize) -> usize {
        self.breaks.get(axis).map_or(1, |breaks| breaks.len() - 1)
    }

    pub fn id(&self, [i, j]: [usize; 2]) -> usize {
        i * self.count(1) + j
    }

    pub fn join(&self, axis: usize, index: usize) -> Join {
        match &self.source {
            Source::Curve(curve) => curve.join(index),
            Source::Surface(surface) => surface.join(axis, index),
            Source::Region(_) => Join::Open,
        }
    }

    /// The shape's own parameters, for a result.
    pub fn parameters(&self, at: &[f64]) -> Option<[f64; 2]> {
        let within = |axis: usize, breaks: &Vec<f64>| at[axis].clamp(breaks[0], breaks[breaks.len() - 1]);
        (!self.is_region()).then(|| from_fn(|axis| self.breaks.get(axis).map_or(0.0, |breaks| within(axis, breaks))))
    }

    pub fn piece(&self, id: usize) -> &Piece {
        self.pieces[id].get_or_init(|| Box::new(self.make_piece([id / self.count(1), id % self.count(1), 0])))
    }

    fn make_piece(&self, index @ [i, j, _]: [usize; 3]) -> Piece {
        let form = match &self.source {
            Source::Curve(curve) => curve.polynomial(i).map_or_else(|| Form::General(curve.piece(i)), Form::Polynomial),
            Source::Surface(surface) => {
                surface.polynomial(i, j).map_or_else(|| Form::General(surface.piece(i, j)), Form::Polynomial)
            }
            Source::Region(bounds) => Form::General(from_fn(|k| match bounds[k].width() > 0.0 {
                true => Expr::variable(bounds[..k].iter().filter(|side| side.width() > 0.0).count()),
                false => Expr::constant(bounds[k].lo()),
            })),
        };
        let (mut domain, mut open) = ([Interval::ZERO; 3], [[false; 2]; 3]);
        for (axis, breaks) in self.breaks.iter().enumerate() {
            let joins = [0, 1].map(|end| self.join(axis, index[axis] + end));
            domain[axis] = Interval::new(breaks[index[axis]], breaks[index[axis] + 1]);
            if joins[0] == Join::Periodic {
                domain[axis] = domain[axis].hull(Interval::TAU + breaks[0]);
            }
            open[axis] = joins.map(|join| join == Join::Open);
        }
        let (dimension, bounds) = (self.dimension(), self.boxes[self.id([i, j])]);
        let base = self.base.as_ref().map(|(base, distance)| (Box::new(base.make_piece(index)), *distance));
        Piece { dimension, domain, open, bounds, form, base, function: OnceCell::new() }
    }
}

/// One analytic piece of a map.
pub(crate) struct Piece {
    pub dimension: usize,
    pub domain: Cell,
    /// For each parameter, whether the shape is not known to continue beyond its low and its high end.
    pub open: [[bool; 2]; 3],
    pub bounds: Cell,
    form: Form,
    base: Option<(Box<Piece>, f64)>,
    function: OnceCell<Function>,
}

#[allow(clippy::large_enum_variant)]
enum Form {
    Polynomial(PowerPatch),
    General([Expr; 3]),
}

/// Enclosures of up to three functions over a box.
#[derive(Clone, Copy)]
pub(crate) struct Jet {
    /// The values at the midpoint of the box.
    pub at_centre: Cell,
    pub range: Cell,
    /// By variable, then function. They are unbounded unless the functions are smooth on the box.
    pub slopes: [Cell; 3],
}

impl Jet {
    pub fn is_smooth(&self) -> bool {
        self.slopes.iter().flatten().chain(&self.at_centre).all(|x| x.is_finite())
    }

    /// A bound on the length of the derivative by one variable.
    pub fn speed(&self, variable: usize) -> f64 {
        length_bound(self.slopes[variable].map(Interval::mag)).get()
    }

    pub fn gradient(&self, function: usize) -> Cell {
        self.slopes.map(|slope| slope[function])
    }
}

impl Piece {
    pub fn is_offset(&self) -> bool {
        self.base.is_some()
    }

    pub fn function(&self) -> &Function {
        self.function.get_or_init(|| match &self.form {
            Form::Polynomial(patch) => Function::new(&patch.expressions(), self.dimension),
            Form::General(coordinates) => Function::new(coordinates, self.dimension),
        })
    }

    /// Encloses the piece, continued analytically, over a box of parameters.
    pub fn jet(&self, cell: Cell) -> Jet {
        let mut jet = match &self.form {
            Form::General(_) if self.is_offset() && self.dimension == 1 => self.function().sharp_jet(cell),
            Form::General(_) => self.function().jet(cell),
            Form::Polynomial(patch) => {
                let jet = patch.jet([cell[0], cell[1]]);
                Jet {
                    at_centre: jet.at_centre,
                    range: jet.range,
                    slopes: [jet.slopes[0], jet.slopes[1], [Interval::ZERO; 3]],
                }
            }
        };
        if !jet.is_smooth() && (0..3).all(|j| cell[j].is_subset(self.domain[j])) {
            // Where the normal of an offset is unknown, its length still is known.
            let near_base = |(base, distance): &(Box<Piece>, f64)| widened(base.jet(cell).range, *distance);
            let limits = self.base.as_ref().map_or(self.bounds, near_base);
            jet.range = from_fn(|k| jet.range[k].intersection(self.bounds[k]).intersection(limits[k]));
        }
        jet
    }
}

/// Up to three expressions, compiled with and without their derivatives.
pub(crate) struct Function {
    pub count: usize,
    variables: usize,
    expressions: Vec<Expr>,
    values: Tape,
    with_slopes: OnceCell<Tape>,
    scratch: RefCell<(Vec<Interval>, Vec<Univariate>)>,
}

impl Function {
    pub fn new(expressions: &[Expr], variables: usize) -> Self {
        let (count, values) = (expressions.len(), Tape::new(expressions));
        let expressions = expressions.to_vec();
        Self { count, variables, expressions, values, with_slopes: OnceCell::new(), scratch: RefCell::default() }
    }

    fn with_slopes(&self) -> &Tape {
        self.with_slopes.get_or_init(|| {
            let slopes = (0..self.variables).flat_map(|j| self.expressions.iter().map(move |e| e.derivative(j)));
            Tape::new(&self.expressions.iter().cloned().chain(slopes).collect::<Vec<_>>())
        })
    }

    /// The values at those points of the box where they are defined.
    pub fn values(&self, cell: Cell) -> Cell {
        let mut values = [Interval::ZERO; 3];
        self.values.evaluate(&cell, &mut self.scratch.borrow_mut().0, &mut values[..self.count]);
        values
    }

    pub fn is_smooth_on(&self, cell: Cell) -> bool {
        self.values.is_smooth_on(&cell, &mut self.scratch.borrow_mut().0)
    }

    pub fn jet(&self, cell: Cell) -> Jet {
        let (centre, count): (Vector, usize) = (middle(cell), self.count);
        let zero = [Interval::ZERO; 3];
        if !self.is_smooth_on(cell) {
            let slopes =
                from_fn(|j| from_fn(|k| if j < self.variables && k < count { Interval::ENTIRE } else { zero[k] }));
            return Jet { at_centre: self.values(exactly(centre)), range: self.values(cell), slopes };
        }
        let mut all = [Interval::ZERO; 12];
        self.with_slopes().evaluate(&cell, &mut self.scratch.borrow_mut().0, &mut all[..count * (1 + self.variables)]);
        let [natural, slopes @ ..]: [Cell; 4] =
            from_fn(|j| from_fn(|k| if k < count { all[j * count + k] } else { zero[k] }));
        let at_centre = if cell == exactly(centre) { natural } else { self.values(exactly(centre)) };
        let mean_value =
            |k: usize| (0..self.variables).fold(at_centre[k], |sum, j| sum + slopes[j][k] * (cell[j] - centre[j]));
        Jet { at_centre, range: from_fn(|k| natural[k].intersection(mean_value(k))), slopes }
    }

    /// The jet of functions of one variable, from Taylor models where plain intervals leave the slopes vague. That is
    /// slower, but the quotients and roots in an offset can cancel so much that no cell is small enough for intervals.
    pub fn sharp_jet(&self, cell: Cell) -> Jet {
        let mut jet = self.jet(cell);
        if cell[0].is_point() || (jet.is_smooth() && extent(jet.slopes[0]) <= norm(middle(jet.slopes[0]))) {
            return jet;
        }
        let path = Models([between([cell[0].lo(), cell[0].hi()]), line(0.0, 0.0), line(0.0, 0.0)]);
        let (values, [slopes, ..]) = (self.along(&path), self.slopes_along(&path));
        // A model is known only if every operation is analytic all along the path.
        if values.0.iter().chain(&slopes.0).all(is_known) {
            let narrowed = |plain: Cell, sharp: Cell| from_fn(|k| plain[k].intersection(sharp[k]));
            (jet.range, jet.slopes[0]) = (narrowed(jet.range, values.range()), narrowed(jet.slopes[0], slopes.range()));
        }
        jet
    }

    /// The values along a path.
    pub fn along(&self, path: &Models) -> Models {
        let mut values = zeros();
        self.values.evaluate(&path.0, &mut self.scratch.borrow_mut().1, &mut values[..self.count]);
        Models(values)
    }

    /// The derivatives along a path, by variable and then function.
    pub fn slopes_along(&self, path: &Models) -> [Models; 3] {
        let (mut all, count) = (zeros::<12>(), self.count);
        let wanted = &mut all[..count * (1 + self.variables)];
        self.with_slopes().evaluate(&path.0, &mut self.scratch.borrow_mut().1, wanted);
        from_fn(|j| Models(from_fn(|k| if k < count { all[(j + 1) * count + k].clone() } else { line(0.0, 0.0) })))
    }
}
