//! A surface as a grid of analytic pieces, enclosed with its derivatives over any box of parameters.

use std::array::from_fn;
use std::ops::Range;
use std::sync::OnceLock;

use certisect_expr::Tape;
use certisect_geometry::analytic::{Affine, AnalyticSurface, Join, PowerPatch};
use certisect_geometry::known::KnownKind;
use certisect_geometry::vector::norm;
use certisect_geometry::{Elementary, Surface};
use certisect_interval::Interval;

use crate::hierarchy::Ranges;

pub(crate) type Enclosure = [Interval; 3];
/// The derivatives by u and by v.
pub(crate) type Slopes = [Enclosure; 2];

pub(crate) fn join(a: Enclosure, b: Enclosure) -> Enclosure {
    from_fn(|k| a[k].hull(b[k]))
}

/// An upper bound on the length of every vector in the box.
pub(crate) fn longest(vector: Enclosure) -> f64 {
    let square = vector.iter().fold(Interval::ZERO, |sum, x| sum + x.sqr());
    if square.is_finite() { square.sqrt().hi() } else { f64::INFINITY }
}

#[derive(Debug)]
enum Form {
    Elementary(Elementary, [Enclosure; 3]),
    Polynomial(PowerPatch),
    /// The coordinates, and then their derivatives by u and by v.
    General(Tape),
}

#[derive(Debug)]
struct Piece {
    bounds: Enclosure,
    form: OnceLock<Box<Form>>,
}

#[derive(Debug)]
pub(crate) struct Patchwork {
    surface: Surface,
    analytic: AnalyticSurface,
    pieces: Vec<Piece>,
    /// Whether the pieces are proved to meet along every inner knot line.
    pub is_continuous: bool,
}

impl Patchwork {
    /// None for a surface without parameters.
    pub fn new(surface: &Surface) -> Option<Self> {
        let analytic = surface.analytic()?;
        let [rows, columns] = [0, 1].map(|k| analytic.breaks[k].len() - 1);
        let piece = |id: usize| Piece { bounds: analytic.bounds(id / columns, id % columns), form: OnceLock::new() };
        let is_continuous = (0..2).all(|k| (1..[rows, columns][k]).all(|at| analytic.join(k, at) == Join::Continuous));
        Some(Self {
            surface: surface.clone(),
            pieces: (0..rows * columns).map(piece).collect(),
            analytic,
            is_continuous,
        })
    }

    pub fn breaks(&self, axis: usize) -> &[f64] {
        &self.analytic.breaks[axis]
    }

    pub fn domain(&self) -> Ranges<2> {
        [0, 1].map(|k| [self.breaks(k)[0], self.breaks(k)[self.breaks(k).len() - 1]])
    }

    /// The spans that cover a range of one parameter. The first and the last go on beyond the domain.
    pub fn spans(&self, axis: usize, [low, high]: [f64; 2]) -> Range<usize> {
        let inner = &self.breaks(axis)[1..self.breaks(axis).len() - 1];
        let first = inner.partition_point(|&knot| knot <= low);
        first..inner.partition_point(|&knot| knot < high).max(first) + 1
    }

    pub fn pieces_over(&self, cell: Ranges<2>) -> impl Iterator<Item = [usize; 2]> {
        let columns = self.spans(1, cell[1]);
        self.spans(0, cell[0]).flat_map(move |i| columns.clone().map(move |j| [i, j]))
    }

    fn piece(&self, [i, j]: [usize; 2]) -> &Piece {
        &self.pieces[i * (self.breaks(1).len() - 1) + j]
    }

    /// A box round all the pieces that cover `cell`.
    pub fn bounds_over(&self, cell: Ranges<2>) -> Enclosure {
        self.pieces_over(cell).map(|index| self.piece(index).bounds).fold([Interval::EMPTY; 3], join)
    }

    /// The part of `cell` that lies in one piece.
    pub fn part(&self, index: [usize; 2], cell: Ranges<2>) -> Ranges<2> {
        from_fn(|k| cell[k].map(|end| end.max(self.breaks(k)[index[k]]).min(self.breaks(k)[index[k] + 1])))
    }

    /// Encloses one piece, continued analytically, over `cell`. None unless it is proved smooth there.
    pub fn affine(&self, index @ [i, j]: [usize; 2], cell: Ranges<2>) -> Option<Affine> {
        let form = self.piece(index).form.get_or_init(|| {
            Box::new(match (&self.surface, self.analytic.polynomial(i, j)) {
                (Surface::Elementary(surface), _) => Form::Elementary(*surface, surface.frame().enclosed_axes()),
                (_, Some(patch)) => Form::Polynomial(patch),
                _ => {
                    let position = self.analytic.piece(i, j);
                    let slopes = (0..2).flat_map(|axis| position.iter().map(move |x| x.derivative(axis)));
                    Form::General(Tape::new(&position.iter().cloned().chain(slopes).collect::<Vec<_>>()))
                }
            })
        });
        let cell = cell.map(|[low, high]| Interval::new(low, high));
        let affine = match &**form {
            Form::Elementary(surface, axes) => elementary(surface, axes, cell),
            Form::Polynomial(patch) => patch.affine(cell)?,
            Form::General(tape) => general(tape, cell)?,
        };
        affine.slopes.iter().flatten().chain(&affine.offset).all(|x| x.is_finite()).then_some(affine)
    }
}

/// By the mean value theorem, from the point at the middle of `cell` and every derivative on it.
pub(crate) fn mean_value(centre: Enclosure, slopes: Slopes, cell: [Interval; 2]) -> Affine {
    let tangents = slopes.map(|slope| slope.map(Interval::mid));
    let left: Slopes = from_fn(|j| from_fn(|k| (slopes[j][k] - tangents[j][k]) * (cell[j] - cell[j].mid())));
    let offset = from_fn(|k| centre[k] + left[0][k] + left[1][k]);
    Affine { offset, tangents, slopes, bends: left.map(|left| norm(left.map(Interval::rad))) }
}

fn general(tape: &Tape, cell: [Interval; 2]) -> Option<Affine> {
    let (mut scratch, mut everywhere, mut middle) = (Vec::new(), [[Interval::ZERO; 3]; 3], [[Interval::ZERO; 3]; 3]);
    tape.is_smooth_on(&cell, &mut scratch).then(|| {
        tape.evaluate(&cell, &mut scratch, everywhere.as_flattened_mut());
        tape.evaluate(&cell.map(|side| Interval::point(side.mid())), &mut scratch, middle.as_flattened_mut());
        mean_value(middle[0], [everywhere[1], everywhere[2]], cell)
    })
}

/// By Taylor's theorem with the second derivatives.
fn elementary(surface: &Elementary, axes: &[Enclosure; 3], cell: [Interval; 2]) -> Affine {
    let [centre, du, dv, ..] = derivatives(surface, axes, cell.map(|side| Interval::point(side.mid())));
    let [_, su, sv, uu, uv, vv] = derivatives(surface, axes, cell);
    let (mut affine, [u, v]) = (mean_value(centre, [du, dv], cell), cell.map(|side| side - side.mid()));
    let terms = [(uu, u.sqr() * 0.5), (uv, u * v), (vv, v.sqr() * 0.5)].map(|(second, step)| second.map(|x| x * step));
    affine.offset = from_fn(|k| affine.offset[k] + terms[0][k] + terms[1][k] + terms[2][k]);
    let [uu, uv, vv] = terms.map(|term| norm(term.map(Interval::rad)));
    Affine { slopes: [su, sv], bends: [0.75 * uu + 0.5 * uv, 0.75 * vv + 0.5 * uv], ..affine }
}

/// The position and its derivatives by u, v, uu, uv and vv.
fn derivatives(surface: &Elementary, [x, y, z]: &[Enclosure; 3], [u, v]: [Interval; 2]) -> [Enclosure; 6] {
    let (origin, zero, one) = (surface.frame().origin(), Interval::ZERO, Interval::ONE);
    let ring = |centre: f64, radius: f64| {
        let (sin, cos) = v.sin_cos();
        let (sin, cos) = (sin * radius, cos * radius);
        [[cos + centre, sin], [-sin, cos], [-cos, -sin]]
    };
    // The profile that turns about the axis, as a distance from the axis and a height, with two derivatives.
    let profile = match surface.known() {
        KnownKind::Plane => {
            return [from_fn(|k| x[k] * u + y[k] * v + origin[k]), *x, *y, [zero; 3], [zero; 3], [zero; 3]];
        }
        KnownKind::Cylinder { radius } => [[Interval::point(radius), v], [zero, one], [zero; 2]],
        KnownKind::Cone { radius, half_angle } => {
            let slope = Interval::point(half_angle).tan();
            [[v * slope + radius, v], [slope, one], [zero; 2]]
        }
        KnownKind::Sphere { radius } => ring(0.0, radius),
        KnownKind::Torus { major_radius, minor_radius } => ring(major_radius, minor_radius),
    };
    let (sin, cos) = u.sin_cos();
    let (outward, round): (Enclosure, Enclosure) =
        (from_fn(|k| x[k] * cos + y[k] * sin), from_fn(|k| y[k] * cos - x[k] * sin));
    let [position, dv, vv]: [Enclosure; 3] =
        profile.map(|[radius, height]| from_fn(|k| outward[k] * radius + z[k] * height));
    let [du, uv] = [0, 1].map(|order| round.map(|x| x * profile[order][0]));
    [from_fn(|k| position[k] + origin[k]), du, dv, outward.map(|x| -x * profile[0][0]), uv, vv]
}
