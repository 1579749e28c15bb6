//! The set of solutions at one time, and how a step moves it ("Moving the set" in `docs/proofs/ode-validated.md`).

use certisect_interval::Interval;

use crate::SetForm;
use crate::matrix::Matrix;

/// Once the linear form is this much wider than the plain box, it is replaced by that box.
const RESTART_RATIO: f64 = 4.0;

/// A step as a map: each `y` of the set goes to a point of `centre + shift + slope (y − centre)`.
#[derive(Clone, Debug)]
pub(crate) struct Motion {
    pub shift: Vec<Interval>,
    pub slope: Matrix<Interval>,
    /// Another enclosure of the image.
    pub bounds: Vec<Interval>,
}

impl Motion {
    pub fn new(size: usize) -> Self {
        let vector = vec![Interval::ZERO; size];
        Self { shift: vector.clone(), slope: Matrix::filled(size, Interval::ZERO), bounds: vector }
    }

    /// The width that the slope's uncertainty adds to the image of a box, relative to the box. Only an estimate.
    pub fn blur(&self, region: &[Interval]) -> f64 {
        let added = |i: usize| region.iter().enumerate().map(|(j, x)| self.slope[[i, j]].width() * x.width()).sum();
        let widest = region.iter().map(|x| x.width()).fold(f64::MIN_POSITIVE, f64::max);
        (0..region.len()).map(added).fold(0.0, f64::max) / widest
    }
}

/// Every solution is in `bounds`, and is `centre + carrier a + frame b` for an `a` in `initial` and a `b` in `errors`.
#[derive(Clone, Debug)]
pub(crate) struct Set {
    form: SetForm,
    centre: Vec<f64>,
    carrier: Matrix<f64>,
    initial: Vec<Interval>,
    frame: Matrix<f64>,
    errors: Vec<Interval>,
    bounds: Vec<Interval>,

    // Scratch space.
    moved_carrier: Matrix<Interval>,
    moved_frame: Matrix<Interval>,
    edges: Matrix<f64>,
    inverse_frame: Matrix<Interval>,
    fresh_errors: Vec<Interval>,
    next_errors: Vec<Interval>,
}

impl Set {
    pub fn new(form: SetForm, bounds: Vec<Interval>) -> Self {
        let size = bounds.len();
        let (vector, points) = (vec![Interval::ZERO; size], Matrix::filled(size, 0.0));
        let intervals = Matrix::filled(size, Interval::ZERO);
        let mut set = Self {
            form,
            centre: vec![0.0; size],
            carrier: points.clone(),
            initial: vector.clone(),
            frame: points.clone(),
            errors: vector.clone(),
            bounds,
            moved_carrier: intervals.clone(),
            moved_frame: intervals.clone(),
            edges: points,
            inverse_frame: intervals,
            fresh_errors: vector.clone(),
            next_errors: vector,
        };
        set.restart();
        set
    }

    pub fn centre(&self) -> &[f64] {
        &self.centre
    }

    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// Narrows `motion.bounds` by the linear form of the image, and returns the greatest width of that form.
    pub fn predict(&mut self, motion: &mut Motion) -> f64 {
        self.moved_carrier.assign_product(&motion.slope, &self.carrier);
        self.moved_frame.assign_product(&motion.slope, &self.frame);
        let mut widest = 0.0f64;
        for (i, bound) in motion.bounds.iter_mut().enumerate() {
            let spread = self.moved_carrier.row_times(i, |j| self.initial[j])
                + self.moved_frame.row_times(i, |j| self.errors[j]);
            let image = spread + motion.shift[i] + self.centre[i];
            widest = widest.max(image.width());
            *bound = bound.intersection(image);
        }
        widest
    }

    /// Replaces the set by its image.
    pub fn advance(&mut self, motion: &mut Motion) {
        let linear_width = self.predict(motion);
        self.bounds.copy_from_slice(&motion.bounds);
        let box_width = self.bounds.iter().map(|bound| bound.width()).fold(0.0, f64::max);
        if self.form == SetForm::Box || linear_width > RESTART_RATIO * box_width {
            return self.restart();
        }
        self.carrier.assign(|i, j| self.moved_carrier[[i, j]].mid());
        for (i, centre) in self.centre.iter_mut().enumerate() {
            let next = *centre + motion.shift[i].mid();
            // The two centres nearly cancel the shift, so this order keeps the error at the shift's scale.
            let mut error = Interval::point(*centre) - next + motion.shift[i];
            for (j, &initial) in self.initial.iter().enumerate() {
                error += (self.moved_carrier[[i, j]] - self.carrier[[i, j]]) * initial;
            }
            (*centre, self.fresh_errors[i]) = (next, error);
        }
        self.turn_frame();
        for (i, next) in self.next_errors.iter_mut().enumerate() {
            // The matrices are multiplied first: their product is nearly triangular, and wraps little.
            let turned = |j: usize| self.inverse_frame.row_times(i, |k| self.moved_frame[[k, j]]) * self.errors[j];
            let fresh = self.inverse_frame.row_times(i, |j| self.fresh_errors[j]);
            *next = (0..self.errors.len()).fold(fresh, |sum, j| sum + turned(j));
        }
        std::mem::swap(&mut self.errors, &mut self.next_errors);
    }

    /// Lohner's choice: the first axis follows the longest edge of the moved error box, and so on.
    fn turn_frame(&mut self) {
        let widest = self.errors.iter().map(|error| error.width()).fold(f64::MIN_POSITIVE, f64::max);
        // An edge of no length still has a direction worth following.
        self.edges.assign(|i, j| self.moved_frame[[i, j]].mid() * (self.errors[j].width() / widest + 1e-30));
        self.edges.factorise(&mut self.frame, true);
        if !self.inverse_frame.assign_orthogonal_inverse(&self.frame) {
            self.frame.assign_identity();
            self.inverse_frame.assign(|i, j| Interval::point(f64::from(i == j)));
        }
    }

    fn restart(&mut self) {
        self.carrier.assign_identity();
        self.frame.assign_identity();
        for (i, &bound) in self.bounds.iter().enumerate() {
            self.centre[i] = bound.mid();
            let offset = bound - self.centre[i];
            (self.initial[i], self.errors[i]) =
                if self.form == SetForm::Doubleton { (offset, Interval::ZERO) } else { (Interval::ZERO, offset) };
        }
    }
}
