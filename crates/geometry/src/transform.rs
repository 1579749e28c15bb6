//! Affine maps of model space.

use crate::error::{Cause, Error, check_number, check_point, check_positive, in_method};
use crate::{Frame, limits};
use certisect_expr::{BigRational, Expr};
use certisect_space::vector::{add, cross, dot, norm, sub};
use std::array::from_fn;

/// Columns that are orthogonal and equally long to this part count as such. It allows for some thousand compositions.
const SIMILAR: f64 = 1e-12;

/// A map that flattens a cube to less than this part of its columns' product has lost all its digits.
const FLAT: f64 = 1e-14;

const IDENTITY: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// An invertible affine map. The default is the identity.
///
/// The map is its matrix of floats: the constructors round, so a rotation is one only to rounding.
///
/// ```
/// use certisect_geometry::{Curve, Transform};
///
/// let turn = Transform::rotation([0.0; 3], [0.0, 0.0, 1.0], std::f64::consts::FRAC_PI_2)?;
/// let motion = turn.then(&Transform::translation([0.0, 0.0, 5.0])?)?;
/// let [x, y, z] = Curve::line([0.0; 3], [2.0, 0.0, 0.0])?.transformed(&motion)?.point_at(1.0).unwrap();
/// assert!(x.abs() < 1e-15 && [y, z] == [2.0, 5.0]);
/// # Ok::<(), certisect_geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    rows: [[f64; 3]; 3],
    shift: [f64; 3],
}

impl Default for Transform {
    fn default() -> Self {
        Self { rows: IDENTITY, shift: [0.0; 3] }
    }
}

/// From the coordinates in the frame to the model's.
impl From<Frame> for Transform {
    fn from(frame: Frame) -> Self {
        Self { rows: from_fn(|i| frame.axes().map(|axis| axis[i])), shift: frame.origin() }
    }
}

impl Transform {
    /// The map with these rows. The last entry of each is the translation.
    pub fn new(matrix: [[f64; 4]; 3]) -> Result<Self, Error> {
        in_method("Transform::new", || {
            (0..12)
                .try_for_each(|k| check_number(matrix[k / 4][k % 4], format_args!("matrix[{}][{}]", k / 4, k % 4)))?;
            let map = Self { rows: matrix.map(|[x, y, z, _]| [x, y, z]), shift: matrix.map(|row| row[3]) };
            let lengths = map.columns().map(norm);
            let is_regular = lengths.iter().all(|&length| length >= 1.0 / limits::MAGNITUDE)
                && map.determinant().abs() > FLAT * lengths.iter().product::<f64>();
            if is_regular { Ok(map) } else { Err(Error::new("matrix", Cause::Singular)) }
        })
    }

    /// The shift by `offset`.
    pub fn translation(offset: impl Into<[f64; 3]>) -> Result<Self, Error> {
        in_method("Transform::translation", || {
            let shift = offset.into();
            check_point(shift, "offset")?;
            Ok(Self { rows: IDENTITY, shift })
        })
    }

    /// The turn about the line through `origin` along `axis`, anticlockwise by `angle` radians.
    pub fn rotation(origin: impl Into<[f64; 3]>, axis: impl Into<[f64; 3]>, angle: f64) -> Result<Self, Error> {
        in_method("Transform::rotation", || {
            check_number(angle, "angle")?;
            let frame = Frame::new(origin.into(), axis.into())?;
            let (axis, (sin, cos)) = (frame.axes()[2], angle.sin_cos());
            // In this form a coordinate axis that is the axis of the turn stays exactly as it is.
            let turned = IDENTITY.map(|unit| {
                let (once, twice) = (cross(axis, unit), cross(axis, cross(axis, unit)));
                from_fn::<_, 3, _>(|k| unit[k] + sin * once[k] + (1.0 - cos) * twice[k])
            });
            Self::about(frame.origin(), from_fn(|i| turned.map(|column| column[i])))
        })
    }

    /// The enlargement about `origin` by a positive factor.
    pub fn scaling(origin: impl Into<[f64; 3]>, factor: f64) -> Result<Self, Error> {
        in_method("Transform::scaling", || {
            let origin = origin.into();
            check_point(origin, "origin")?;
            check_positive(factor, "factor")?;
            Self::about(origin, IDENTITY.map(|row| row.map(|x| x * factor)))
        })
    }

    /// The mirror image in the plane through `origin` across `axis`.
    pub fn reflection(origin: impl Into<[f64; 3]>, axis: impl Into<[f64; 3]>) -> Result<Self, Error> {
        in_method("Transform::reflection", || {
            let frame = Frame::new(origin.into(), axis.into())?;
            let normal = frame.axes()[2];
            Self::about(frame.origin(), from_fn(|i| from_fn(|j| IDENTITY[i][j] - 2.0 * normal[i] * normal[j])))
        })
    }

    /// This map followed by `next`, rounded.
    pub fn then(&self, next: &Self) -> Result<Self, Error> {
        in_method("Transform::then", || {
            let rows = next.rows.map(|row| self.columns().map(|column| dot(row, column)));
            Self::new(Self { rows, shift: next.point(self.shift) }.matrix())
        })
    }

    /// The rows, as [`new`](Self::new) takes them.
    pub fn matrix(&self) -> [[f64; 4]; 3] {
        from_fn(|i| from_fn(|j| self.rows[i].get(j).copied().unwrap_or(self.shift[i])))
    }

    /// The image of a point, rounded.
    pub fn point(&self, position: impl Into<[f64; 3]>) -> [f64; 3] {
        add(self.direction(position), self.shift)
    }

    /// The image of a difference of points, rounded.
    pub fn direction(&self, direction: impl Into<[f64; 3]>) -> [f64; 3] {
        let direction = direction.into();
        self.rows.map(|row| dot(row, direction))
    }

    fn about(fixed: [f64; 3], rows: [[f64; 3]; 3]) -> Result<Self, Error> {
        Self::new(Self { rows, shift: sub(fixed, rows.map(|row| dot(row, fixed))) }.matrix())
    }

    fn columns(&self) -> [[f64; 3]; 3] {
        from_fn(|j| self.rows.map(|row| row[j]))
    }

    pub(crate) fn determinant(&self) -> f64 {
        dot(self.rows[0], cross(self.rows[1], self.rows[2]))
    }

    /// The factor by which all lengths change, if there is one. That of a rigid motion is exactly one.
    pub(crate) fn similarity(&self) -> Option<f64> {
        let columns = self.columns();
        let factor = Some(norm(columns[0])).filter(|factor| (factor - 1.0).abs() > SIMILAR).unwrap_or(1.0);
        let misfit = |k: usize| dot(columns[k / 3], columns[k % 3]) / (factor * factor) - IDENTITY[k / 3][k % 3];
        (0..9).all(|k| misfit(k).abs() <= 2.0 * SIMILAR).then_some(factor)
    }

    /// Whether planes of constant z stay such planes.
    pub(crate) fn keeps_level(&self) -> bool {
        self.rows[2][..2] == [0.0; 2]
    }

    /// The exact image of a point whose coordinates are expressions.
    pub(crate) fn image(&self, point: &[Expr; 3]) -> [Expr; 3] {
        from_fn(|i| affine(self.rows[i].map(exact), point, exact(self.shift[i])))
    }

    /// Exactly the point whose image is (x, y, z).
    pub(crate) fn preimage(&self) -> [Expr; 3] {
        let rows = self.rows.map(|row| row.map(exact));
        let entry = |i: usize, j: usize| &rows[i % 3][j % 3];
        let cofactor = |i, j| entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 1, j + 2) * entry(i + 2, j + 1);
        let determinant: BigRational = (0..3).map(|j| entry(0, j) * cofactor(0, j)).sum();
        let moved = from_fn(|k| affine([1.0, 0.0, 0.0].map(exact), &[k; 3].map(Expr::variable), exact(-self.shift[k])));
        from_fn(|j| affine(from_fn(|i| cofactor(i, j) / &determinant), &moved, exact(0.0)))
    }
}

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).expect("the entries are finite")
}

/// `factors · point + shift`, without the terms and factors that change nothing.
fn affine(factors: [BigRational; 3], point: &[Expr; 3], shift: BigRational) -> Expr {
    let (zero, one) = (exact(0.0), exact(1.0));
    let terms = factors.into_iter().zip(point).filter(|(factor, _)| *factor != zero);
    let terms = terms.map(|(factor, term)| if factor == one { term.clone() } else { term * Expr::rational(factor) });
    let shift = (shift != zero).then(|| Expr::rational(shift));
    terms.chain(shift).reduce(|sum, term| sum + term).unwrap_or_else(|| Expr::constant(0.0))
}
