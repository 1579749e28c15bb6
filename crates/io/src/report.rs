//! A result with what its writers need to know besides.

use certisect_geometry::{Guarantee, Intersection, IntersectionCurve, Shape};
use certisect_solid::Section;

/// An intersection, ready to be written in any [`OutputFormat`](crate::OutputFormat).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Report<'a> {
    pub(crate) result: &'a Intersection,
    pub(crate) seconds: f64,
    pub(crate) title: &'a str,
    pub(crate) names: [&'a [String]; 2],
    pub(crate) shapes: [&'a [Shape]; 2],
    pub(crate) skipped: &'a [String],
    pub(crate) view: Option<[f64; 3]>,
    pub(crate) section: Option<&'a Section>,
}

impl<'a> Report<'a> {
    /// A report of the result alone.
    pub fn new(result: &'a Intersection) -> Self {
        Self {
            result,
            seconds: 0.0,
            title: "",
            names: [&[]; 2],
            shapes: [&[]; 2],
            skipped: &[],
            view: None,
            section: None,
        }
    }

    /// A report of a section, whose regions JSON lists and a picture hatches.
    pub fn of_section(section: &'a Section) -> Self {
        Self { section: Some(section), ..Self::new(section.intersection()) }
    }

    /// How long the computation took.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// The heading of a picture, and the name of a STEP product.
    pub fn title(self, title: &'a str) -> Self {
        Self { title, ..self }
    }

    /// The names of the shapes or faces of both sides, by index.
    pub fn names(self, a: &'a [String], b: &'a [String]) -> Self {
        Self { names: [a, b], ..self }
    }

    /// Shapes that a picture shows faintly behind the result. For a single pair it adds their parameter domains.
    ///
    /// JSON uses them to give a point on a curve one parameter; without them every point has two.
    pub fn shapes(self, a: &'a [Shape], b: &'a [Shape]) -> Self {
        Self { shapes: [a, b], ..self }
    }

    /// The parts of the input that could not be used, and are therefore missing from the result.
    pub fn skipped(self, skipped: &'a [String]) -> Self {
        Self { skipped, ..self }
    }

    /// Adds to a picture the view along this direction, such as the normal of a stack of sections.
    pub fn view_along(self, direction: [f64; 3]) -> Self {
        Self { view: Some(direction), ..self }
    }

    pub(crate) fn name(&self, side: usize, index: usize) -> Option<&'a str> {
        self.names[side].get(index).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// The names of a pair of shapes as the end of a label; empty if neither has one.
    pub(crate) fn pair_label(&self, a_index: usize, b_index: usize) -> String {
        let names: Vec<_> = [self.name(0, a_index), self.name(1, b_index)].into_iter().flatten().collect();
        if names.is_empty() { String::new() } else { format!(" on {}", names.join(" and ")) }
    }

    /// Every curve, the boundaries of overlaps included, with a label that says what it is.
    pub(crate) fn labelled_curves(&self) -> impl Iterator<Item = (String, &'a IntersectionCurve)> {
        let curves = self.result.curves().iter().enumerate();
        let boundaries = self.result.overlaps().iter().enumerate().flat_map(|(i, overlap)| {
            overlap.boundary().iter().enumerate().map(move |(j, curve)| (format!("overlap {i} boundary {j}"), curve))
        });
        curves
            .map(|(i, curve)| (format!("curve {i} {} {}", curve.kind(), shown_guarantee(curve)), curve))
            .chain(boundaries)
    }

    /// What a format that holds only geometry must say of the parts that it lacks.
    pub(crate) fn caveat(&self) -> Option<String> {
        let (unresolved, skipped) = (self.result.unresolved().len(), self.skipped.len());
        (unresolved + skipped > 0)
            .then(|| format!("incomplete: {unresolved} unresolved, {skipped} skipped in the input"))
    }
}

/// A sewn curve crosses, whatever its bound, and to a reader "contact" would say that the shapes touch.
pub(crate) fn shown_guarantee(curve: &IntersectionCurve) -> Guarantee {
    if curve.is_sewn() { Guarantee::Proved } else { curve.guarantee() }
}

#[cfg(test)]
mod tests;
