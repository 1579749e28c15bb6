//! One problem, with what is known of its answer.

use super::model::Model;
use certisect::{Distance, Intersection};
use serde_json::json;

/// The command that a case is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    Intersect,
    /// Both shapes are the same, and the problem has only the first.
    SelfIntersect,
    Distance,
}

/// The numbers of open curves, closed curves and points.
pub type Counts = [usize; 3];

pub enum Answer {
    Intersection(Intersection),
    Distance(Option<Distance>),
}

#[derive(Clone)]
pub struct Case {
    pub task: Task,
    pub shapes: [Model; 2],
    pub tolerance: f64,
    pub size: f64,
    /// The box to search, if both shapes are unbounded.
    pub window: Option<[[f64; 2]; 3]>,
    /// How far from a tangency the shapes may still meet to rounding, as a part of the size.
    pub blur: f64,
    /// The planted answer.
    pub counts: Option<Counts>,
    /// Points of the planted answer, to within rounding and its effect on the intersection.
    pub planted: Vec<([f64; 3], f64)>,
}

impl Case {
    pub fn swapped(mut self) -> Self {
        self.shapes.reverse();
        self
    }

    pub fn json(&self, about: &str) -> String {
        let mut problem = json!({"about": about, "tolerance": self.tolerance, "a": self.shapes[0].json});
        if self.task != Task::SelfIntersect {
            problem["b"] = self.shapes[1].json.clone();
        }
        if let Some(window) = self.window {
            problem["box"] = json!(window);
        }
        problem.to_string()
    }
}
