//! Guesses a span from positions and derivatives at four nodes.

use std::array::from_fn;
use std::sync::LazyLock;

use certisect_interval::counted::{V4, four};
use multiversion::multiversion;

use crate::proof::bezier::{Bezier, DEGREE, POWERS};

/// These minimise the interpolation error `((t² - 1)(t² - a²))²` over the span `[-1, 1]`.
pub(crate) const NODES: [f64; 4] = [-1.0, 1.0 - std::f64::consts::SQRT_2, std::f64::consts::SQRT_2 - 1.0, 1.0];

/// The inverse of the matrix that evaluates control points, and then their derivatives, at the nodes.
static HERMITE: LazyLock<[[f64; 8]; 8]> = LazyLock::new(|| {
    let entry = |row: usize, i: usize| {
        let t = NODES[row % 4];
        let term = |k: usize| if row < 4 { t.powi(k as i32) } else { k as f64 * t.powi(k as i32 - 1) };
        (0..8).map(|k| POWERS[i][k] * term(k)).sum::<f64>()
    };
    let mut rows: [[f64; 16]; 8] =
        from_fn(|row| from_fn(|column| if column < 8 { entry(row, column) } else { f64::from(column - 8 == row) }));
    for column in 0..8 {
        let best = (column..8)
            .fold(column, |best, row| if rows[row][column].abs() > rows[best][column].abs() { row } else { best });
        rows.swap(column, best);
        let pivot = rows[column].map(|value| value / rows[column][column]);
        rows =
            from_fn(|row| if row == column { pivot } else { from_fn(|k| rows[row][k] - rows[row][column] * pivot[k]) });
    }
    rows.map(|row| from_fn(|k| row[8 + k]))
});

impl Bezier {
    /// Passes exactly through the first and last of `points`.
    #[inline]
    pub fn hermite(points: [V4; 4], slopes: [V4; 4]) -> Self {
        hermite(&points, &slopes)
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn hermite(points: &[V4; 4], slopes: &[V4; 4]) -> Bezier {
    // Only what differs from the chord goes through the matrix, so straight lines stay straight.
    let (matrix, chord) = (&*HERMITE, points[3] - points[0]);
    let sag = |k: usize| (points[k] - points[0]) - chord * (0.5 + 0.5 * NODES[k]);
    let (sags, turns) = ([sag(1), sag(2)], four(|k| slopes[k] - chord * 0.5));
    let mut controls = [points[0]; DEGREE + 1];
    for i in 1..DEGREE {
        let mut bend = sags[0] * matrix[i][1] + sags[1] * matrix[i][2];
        for k in 0..4 {
            bend += turns[k] * matrix[i][4 + k];
        }
        controls[i] += chord * (i as f64 / DEGREE as f64) + bend;
    }
    controls[DEGREE] = points[3];
    Bezier(controls)
}
