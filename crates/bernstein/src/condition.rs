//! How far a root moves when the coefficients are perturbed.

use crate::coefficient::count;
use crate::{Bernstein, Coefficient, Power};

impl<T: Coefficient> Bernstein<T> {
    /// The condition number of a root in this basis, or `None` unless there is one variable and the multiplicity is
    /// between 1 and the degree.
    ///
    /// For a root x of multiplicity m it is (m! Σ|cᵢ Bᵢ(x)| / |p⁽ᵐ⁾(x)|)^(1/m). A relative change ε in every coefficient
    /// moves the root by about that times ε^(1/m), at most. The figure is an estimate, not a bound.
    pub fn root_condition(&self, root: &T, multiplicity: usize) -> Option<f64> {
        let degree = univariate_degree(self.degrees(), multiplicity)?;
        let (t, s) = (root.magnitude(), count::<T>(1).minus(root).magnitude());
        let mut sizes: Vec<f64> = self.coefficients().iter().map(T::magnitude).collect();
        for _ in 0..degree {
            sizes = sizes.windows(2).map(|pair| s * pair[0] + t * pair[1]).collect();
        }
        Some(self.condition_for(sizes[0], root, multiplicity))
    }

    /// The condition number of a root at which the terms' absolute values sum to `size`.
    fn condition_for(&self, size: f64, root: &T, multiplicity: usize) -> f64 {
        let taylor = (1..=multiplicity).fold(self.clone(), |p, k| p.derivative(0).map(|c| c.over(&count(k))));
        (size / taylor.evaluate(std::slice::from_ref(root)).magnitude()).powf(1.0 / multiplicity as f64)
    }
}

impl<T: Coefficient> Power<T> {
    /// The condition number of a root in this basis. See [`Bernstein::root_condition`].
    pub fn root_condition(&self, root: &T, multiplicity: usize) -> Option<f64> {
        univariate_degree(self.degrees(), multiplicity)?;
        let size = self.map(T::magnitude).evaluate(&[root.magnitude()]);
        Some(self.to_bernstein(&[[count(0), count(1)]]).ok()?.condition_for(size, root, multiplicity))
    }
}

fn univariate_degree(degrees: &[usize], multiplicity: usize) -> Option<usize> {
    match *degrees {
        [degree] if (1..=degree).contains(&multiplicity) => Some(degree),
        _ => None,
    }
}
