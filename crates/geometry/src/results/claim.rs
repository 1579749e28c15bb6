//! What is claimed of one curve or point, as a value that can only be weakened.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

use certisect_interval::counted::Bound;

use crate::Guarantee;

/// A guarantee with its bounds. A contact always has a gap, and a proof is always within its tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Claim {
    error_bound: Bound,
    gap: Option<Bound>,
}

impl Claim {
    /// For a predicate that has shown exactly one true arc, loop or point to be within `error_bound` of the item.
    ///
    /// `None` if that is not within the tolerance. Only the trusted core may call this.
    pub fn proved(error_bound: Bound, tolerance: f64) -> Option<Self> {
        error_bound.is_within(tolerance).then_some(Self { error_bound, gap: None })
    }

    /// The shapes come within `gap`, and the solutions nearby are within `error_bound`.
    pub fn contact(error_bound: Bound, gap: Bound) -> Self {
        Self { error_bound, gap: Some(gap) }
    }

    /// Which of the two it is.
    pub fn guarantee(self) -> Guarantee {
        if self.gap.is_some() { Guarantee::Contact } else { Guarantee::Proved }
    }

    /// How far the solutions are from the item.
    pub fn error_bound(self) -> Bound {
        self.error_bound
    }

    /// How near the shapes come, for a contact.
    pub fn gap(self) -> Option<Bound> {
        self.gap
    }

    /// The claim about the same solutions with a bound of at least `error_bound`. Past the tolerance it is a contact.
    #[must_use]
    pub fn raised_to(self, error_bound: Bound, tolerance: f64) -> Self {
        let error_bound = self.error_bound.max(error_bound);
        let proved = self.gap.is_none().then(|| Self::proved(error_bound, tolerance)).flatten();
        // Both shapes are within the bound of a proved item.
        proved.unwrap_or(Self::contact(error_bound, self.gap.unwrap_or(error_bound * 2.0)))
    }

    /// A contact that also stands for the solutions within `distance`, with a gap of at least `gap`.
    ///
    /// A proved item has a true solution within its bound, so any gap holds for it.
    #[must_use]
    pub fn weakened(self, distance: Bound, gap: f64) -> Self {
        Self::contact(self.error_bound.max(distance), self.gap.unwrap_or(Bound::ZERO).at_least(gap))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_proved_past_the_tolerance() {
        let [small, large, failed] = [1e-7, 1e-5, f64::NAN].map(Bound::counted);
        assert!(Claim::proved(large, 1e-6).is_none() && Claim::proved(failed, 1e-6).is_none());
        let proved = Claim::proved(small, 1e-6).unwrap();
        assert_eq!(proved.raised_to(small * 2.0, 1e-6).guarantee(), Guarantee::Proved);
        for weaker in [proved.raised_to(large, 1e-6), proved.raised_to(failed, 1e-6), proved.weakened(small, 0.0)] {
            assert_eq!(weaker.raised_to(small, 1.0).guarantee(), Guarantee::Contact);
        }
    }
}
